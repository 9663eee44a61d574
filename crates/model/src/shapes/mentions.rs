//! The IRIs that a graph names anywhere, whether or not a constraint uses them.

use std::sync::LazyLock;

use indexmap::{IndexMap, IndexSet};
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use regex::Regex;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::rdf::{Prefixes, namespace};

/// The languages that schemas are written in. Their terms say nothing about the data.
const LANGUAGES: [(&str, &str); 5] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("sh", "http://www.w3.org/ns/shacl#"),
];

/// What a shapes graph or an ontology names.
#[derive(Clone, Debug, Default)]
pub struct Mentions {
    /// Every IRI in a triple or in the text of a query.
    pub all: IndexSet<NamedNode, FxBuildHasher>,
    /// Those whose place shows them to be predicates of the data.
    pub predicates: IndexSet<NamedNode, FxBuildHasher>,
    /// Those whose place shows them to be classes of the data.
    pub classes: IndexSet<NamedNode, FxBuildHasher>,
    /// Those that are the subject of a triple, each with its types.
    pub described: IndexMap<NamedNode, Vec<NamedNode>, FxBuildHasher>,
}

impl Mentions {
    pub fn merge(&mut self, other: &Self) {
        self.all.extend(other.all.iter().cloned());
        self.predicates.extend(other.predicates.iter().cloned());
        self.classes.extend(other.classes.iter().cloned());
        for (iri, types) in &other.described {
            self.described.entry(iri.clone()).or_default().extend(types.iter().cloned());
        }
    }
}

#[derive(Clone, Copy)]
enum NameRole {
    Predicate,
    Class,
}

/// Gathers the mentions of one graph, a triple at a time.
#[derive(Default)]
pub struct MentionReader {
    all: IndexSet<NamedNode, FxBuildHasher>,
    described: IndexMap<NamedNode, Vec<NamedNode>, FxBuildHasher>,
    /// A list or a path here gives its role to all its parts.
    placed: Vec<(NameRole, Term)>,
    parts: FxHashMap<BlankNode, Vec<Term>>,
    /// The predicates of the graph's own triples.
    used: IndexSet<NamedNode, FxBuildHasher>,
    queries: Vec<String>,
    /// The `sh:prefix` and the `sh:namespace` of each declaration.
    declarations: FxHashMap<Term, [String; 2]>,
}

impl MentionReader {
    pub fn add(&mut self, triple: TripleRef<'_>) {
        let (subject, object) = (TermRef::from(triple.subject), triple.object);
        for term in [subject, triple.predicate.into(), object] {
            if let TermRef::NamedNode(iri) = term {
                self.all.insert(iri.into_owned());
            }
        }
        if let TermRef::NamedNode(iri) = subject {
            let types = self.described.entry(iri.into_owned()).or_default();
            if let (oxrdf::vocab::rdf::TYPE, TermRef::NamedNode(class)) = (triple.predicate, object)
            {
                types.push(class.into_owned());
            }
        }
        let Some(predicate) = in_language(triple.predicate.into()) else {
            self.used.insert(triple.predicate.into_owned());
            return;
        };
        for (role, term) in roles(predicate, in_language(object)).into_iter().zip([subject, object])
        {
            self.placed.extend(role.map(|role| (role, term.into_owned())));
        }
        match (predicate, triple.subject, object) {
            (("sh", "select" | "ask" | "construct" | "update"), _, TermRef::Literal(text)) => {
                self.queries.push(text.value().into());
            }
            (("sh", part @ ("prefix" | "namespace")), _, TermRef::Literal(text)) => {
                let declaration = self.declarations.entry(subject.into_owned()).or_default();
                declaration[usize::from(part == "namespace")] = text.value().into();
            }
            (_, NamedOrBlankNodeRef::BlankNode(whole), _) if leads_to_part(predicate) => {
                self.parts.entry(whole.into_owned()).or_default().push(object.into_owned());
            }
            _ => {}
        }
    }

    pub fn finish(mut self, prefixes: &Prefixes) -> Mentions {
        let mut mentions =
            Mentions { all: self.all, described: self.described, ..Mentions::default() };
        self.placed.reverse();
        while let Some((role, term)) = self.placed.pop() {
            match (role, term) {
                (_, Term::BlankNode(whole)) => {
                    let parts = self.parts.remove(&whole).into_iter().flatten();
                    self.placed.extend(parts.rev().map(|part| (role, part)));
                }
                (_, term) if matches!(in_language(term.as_ref()), Some(("rdf", "nil"))) => {}
                (NameRole::Predicate, Term::NamedNode(iri)) => _ = mentions.predicates.insert(iri),
                (NameRole::Class, Term::NamedNode(iri)) => _ = mentions.classes.insert(iri),
                (_, Term::Literal(_)) => {}
            }
        }
        let mut declared: Vec<_> = self.declarations.values().map(|[a, b]| (&**a, &**b)).collect();
        declared.sort_unstable();
        declared.extend(prefixes.iter());
        for (iri, is_predicate) in self.queries.iter().flat_map(|text| names_in(text, &declared)) {
            mentions.predicates.extend(is_predicate.then(|| iri.clone()));
            mentions.all.insert(iri);
        }
        // The graph's own predicates are mostly annotations, but not those of the data's namespaces.
        let of_data = mentions.predicates.iter().chain(&mentions.classes);
        let namespaces: FxHashSet<&str> = of_data.map(|it| namespace(it.as_str())).collect();
        self.used.retain(|predicate| namespaces.contains(namespace(predicate.as_str())));
        mentions.predicates.extend(self.used);
        mentions
    }
}

/// The prefix and the local name of a term of the [`LANGUAGES`].
fn in_language(term: TermRef<'_>) -> Option<(&'static str, &str)> {
    let TermRef::NamedNode(iri) = term else { return None };
    let split = |&(prefix, namespace)| Some((prefix, iri.as_str().strip_prefix(namespace)?));
    LANGUAGES.iter().find_map(split)
}

/// What a triple shows its subject and its object to be.
fn roles(predicate: (&str, &str), object: Option<(&str, &str)>) -> [Option<NameRole>; 2] {
    let (predicate_role, class) = (Some(NameRole::Predicate), Some(NameRole::Class));
    match (predicate, object) {
        (("rdf", "type"), Some(("rdfs" | "owl", "Class"))) => [class, None],
        (("rdf", "type"), Some(("rdf" | "owl", kind))) if kind.ends_with("Property") => {
            [predicate_role, None]
        }
        (("rdf", "type"), None) | (("sh", "class" | "targetClass"), _) => [None, class],
        (("rdfs", "subClassOf") | ("owl", "equivalentClass" | "disjointWith"), _) => [class; 2],
        (("rdfs", "subPropertyOf") | ("owl", "equivalentProperty" | "inverseOf"), _) => {
            [predicate_role; 2]
        }
        (("rdfs", "domain" | "range"), None) => [predicate_role, class],
        (("rdfs", "domain" | "range"), Some(_)) => [predicate_role, None],
        (
            ("owl", "onProperty")
            | ("sh", "path" | "ignoredProperties" | "predicate")
            | ("sh", "targetSubjectsOf" | "targetObjectsOf")
            | ("sh", "equals" | "disjoint" | "lessThan" | "lessThanOrEquals"),
            _,
        ) => [None, predicate_role],
        _ => [None; 2],
    }
}

fn leads_to_part(predicate: (&str, &str)) -> bool {
    matches!(predicate, ("rdf", "first" | "rest") | ("owl", "unionOf" | "intersectionOf"))
        || matches!(predicate, ("sh", name) if name.ends_with("Path"))
}

/// The IRIs in the text of a query, which need not parse, each with whether it stands like a
/// predicate: before an object or an operator of paths.
fn names_in(text: &str, declared: &[(&str, &str)]) -> Vec<(NamedNode, bool)> {
    static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\bPREFIX\s+([\w.-]*):\s*<([^<>\s]*)>").expect("the pattern is valid")
    });
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        let name = r"(?<prefix>[\w.-]*\w)?:(?<local>[\w%-](?:[\w%.-]*[\w%-])?)";
        let ignored = r#""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[?$]\w+|#.*"#;
        Regex::new(&format!(r"<(?<iri>[^<>\s]*)>|{ignored}|{name}")).expect("the pattern is valid")
    });
    static AFTER_PREDICATE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"^\s*([?$<\["'/*+\d]|\|[^|]|[\w-]*:|true|false)"#)
            .expect("the pattern is valid")
    });
    let own = DECLARATION.captures_iter(text).map(|found| found.extract().1.into());
    let prefixes: Vec<(&str, &str)> = own.chain(declared.iter().copied()).collect();
    let body = DECLARATION.replace_all(text, "");
    let name = |token: regex::Captures<'_>| {
        let iri = match token.name("iri") {
            Some(iri) => iri.as_str().to_owned(),
            None => {
                let local = token.name("local")?.as_str();
                let prefix = token.name("prefix").map_or("", |prefix| prefix.as_str());
                format!("{}{local}", prefixes.iter().find(|known| known.0 == prefix)?.1)
            }
        };
        let rest = &body[token.get(0)?.end()..];
        Some((NamedNode::new(iri).ok()?, AFTER_PREDICATE.is_match(rest)))
    };
    TOKEN.captures_iter(&body).filter_map(name).collect()
}

#[cfg(test)]
mod tests {
    use crate::shapes::parse_turtle;

    /// The local names of the predicates, the classes and the rest.
    fn mentions(text: &str) -> [String; 3] {
        let text = format!(
            "PREFIX ex: <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#>
             PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
             PREFIX owl: <http://www.w3.org/2002/07/owl#> {text}"
        );
        let it = parse_turtle("a.ttl", &text).unwrap().mentions;
        let rest = it.all.iter().filter(|&a| !it.predicates.contains(a) && !it.classes.contains(a));
        [it.predicates.iter().collect(), it.classes.iter().collect(), Vec::from_iter(rest)].map(
            |iris| {
                let names = iris.iter().map(|iri| iri.as_str().strip_prefix("http://example.org/"));
                let mut names: Vec<_> = names.flatten().collect();
                names.sort_unstable();
                names.join(" ")
            },
        )
    }

    #[test]
    fn declarations_show_what_a_name_is() {
        let text = "ex:A a owl:Class . ex:p a owl:ObjectProperty . ex:red a ex:B ; ex:code 1 .
            ex:q rdfs:domain [ owl:unionOf ( ex:C ex:D ) ] ; rdfs:seeAlso ex:page .
            ex:S sh:ignoredProperties ( ex:r ) ; sh:path ex:s, ( ex:t [ sh:inversePath ex:u ] ) .";
        assert_eq!(mentions(text), ["code p q r s t u", "A B C D", "S page red"]);
    }

    #[test]
    fn a_query_need_not_parse() {
        let text = r#"ex:S sh:sparql [ sh:select """PREFIX e: <http://example.org/>
            SELECT $this WHERE { $this a e:C; e:p/d:q ?a ; <http://example.org/r> ex:v. # e:no
            FILTER(e:old(?a, "e:text") """ ] .
            ex:S sh:declare [ sh:prefix "d" ; sh:namespace "http://example.org/" ] ."#;
        assert_eq!(mentions(text), ["p q r", "", "C S old v"]);
    }
}
