//! The words of the documents: which terms are taken, and which would look at home in a graph.

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::Usage;
use crate::rdf::local_name;
use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Path, Selector, Shape};
use crate::terms::{Comparison, Filter, TermSet, XSD};
use crate::theory::letters;

/// For nodes, where the documents declare no namespace for examples.
const EXAMPLE_NAMESPACE: &str = "http://example.org/";

/// The domains that RFC 2606 sets aside, in which a made-up name cannot pass for a real one.
const RESERVED_DOMAINS: [&str; 6] =
    ["example.org", "example.com", "example.net", "example", "test", "invalid"];

/// What kind of value a property usually has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Usual {
    Resource,
    Literal(NamedNode),
}

/// What the documents say of terms, predicates and classes.
pub(super) struct Lexicon {
    mentioned: FxHashSet<Term>,
    usual: FxHashMap<NamedNode, Usual>,
    expected: FxHashMap<NamedNode, IndexSet<Filter>>,
    /// The predicates whose values `sh:lessThan` and its like compare.
    ordered: FxHashSet<NamedNode>,
    namespace: String,
}

impl Lexicon {
    pub fn new(documents: Vec<&Document>, semantics: &Semantics) -> Self {
        let ontology = semantics.ontology.iter().flat_map(|(sub, sup)| [sub, sup]);
        let mut lexicon = Self {
            mentioned: ontology.map(|class| class.clone().into()).collect(),
            usual: FxHashMap::default(),
            expected: FxHashMap::default(),
            ordered: FxHashSet::default(),
            namespace: namespace(&documents),
        };
        let mut lists = FxHashSet::default();
        for document in documents {
            let Usage { predicates, classes, .. } = Usage::of(document);
            let named = document.mentions.predicates.iter().chain(&document.mentions.classes);
            let iris = predicates.into_iter().chain(classes).chain(named.cloned());
            lexicon.mentioned.extend(iris.map(Term::from));
            for shape in &document.shapes {
                lexicon.add_terms(shape, &mut lists);
                lexicon.add_usual(shape);
                lexicon.add_expected(document, shape);
            }
        }
        lexicon
    }

    /// Many shapes can have one long list, so `lists` has those that were added.
    fn add_terms<'d>(&mut self, shape: &'d Shape, lists: &mut FxHashSet<&'d TermSet>) {
        if let NamedOrBlankNode::NamedNode(name) = &shape.node {
            self.mentioned.insert(name.clone().into());
        }
        for target in &shape.targets {
            if let Selector::Node(term) = &target.selector {
                self.mentioned.insert(term.clone());
            }
        }
        for constraint in &shape.constraints {
            match &constraint.component {
                Component::HasValue(term) => self.mentioned.extend([term.clone()]),
                Component::Filter(Filter::In(terms)) if lists.insert(terms) => {
                    self.mentioned.extend(terms.iter().cloned())
                }
                Component::Filter(Filter::Datatype(iri)) => {
                    self.mentioned.extend([iri.clone().into()])
                }
                _ => {}
            }
        }
    }

    fn add_usual(&mut self, shape: &Shape) {
        let components = || shape.constraints.iter().map(|constraint| &constraint.component);
        let datatype = components().find_map(|component| match component {
            Component::Filter(Filter::Datatype(iri)) => Some(Usual::Literal(iri.clone())),
            _ => None,
        });
        let kind = components().find_map(|component| match component {
            Component::Filter(Filter::Range(_, bound)) => {
                Some(Usual::Literal(bound.datatype().into_owned()))
            }
            Component::Filter(Filter::Kind(kinds)) if !kinds.literal => Some(Usual::Resource),
            Component::Class(_) | Component::Node(_) | Component::Property(_) => {
                Some(Usual::Resource)
            }
            _ => None,
        });
        if let (Some(Path::Predicate(predicate)), Some(usual)) = (&shape.path, datatype.or(kind)) {
            self.usual.entry(predicate.clone()).or_insert(usual);
        }
        // An order is easiest to see on numbers.
        for component in components() {
            if let Component::LessThan(other) | Component::LessThanOrEquals(other) = component {
                self.ordered
                    .extend(shape.path.iter().flat_map(Path::predicates).chain([other]).cloned());
            }
        }
    }

    fn add_expected(&mut self, document: &Document, shape: &Shape) {
        let nested =
            shape.constraints.iter().flat_map(|it| it.component.shapes()).map(|id| &document[id]);
        let shapes = [shape].into_iter().chain(nested.filter(|inner| inner.path.is_none()));
        let filters = shapes.flat_map(|it| &it.constraints).filter_map(|it| match &it.component {
            Component::Filter(filter) => Some(filter.clone()),
            _ => None,
        });
        let filters: Vec<Filter> = filters.collect();
        let classes = shape.targets.iter().filter_map(|target| match &target.selector {
            Selector::Class(role) | Selector::ObjectsOf(role) => Some(role),
            _ => None,
        });
        for role in shape.path.as_ref().map_or_else(|| classes.collect(), Path::predicates) {
            self.expected.entry(role.clone()).or_default().extend(filters.iter().cloned());
        }
    }

    /// The filters that shapes apply to the values of a predicate, or to the instances of a class.
    pub fn expected(&self, role: &NamedNode) -> impl Iterator<Item = &Filter> + use<'_> {
        self.expected.get(role).into_iter().flatten()
    }

    /// Whether a shape or the ontology names the term.
    pub fn mentions(&self, term: &Term) -> bool {
        self.mentioned.contains(term)
    }

    /// What the first property shape to say so expects of this predicate's values.
    pub fn usual(&self, predicate: &NamedNode) -> Option<Usual> {
        let number =
            || self.ordered.contains(predicate).then(|| Usual::Literal(xsd::INTEGER.into()));
        self.usual.get(predicate).cloned().or_else(number)
    }

    /// `stem`, `stem2`, `stem3`, … in a namespace for examples, but for those that are taken. If `stem`
    /// is, as the name of a property often is, the first is `stem1`.
    pub fn names<'a>(&'a self, stem: &'a str) -> impl Iterator<Item = NamedNode> + 'a {
        let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        let is_free = |name: &NamedNode| !self.mentions(&name.clone().into());
        let bare =
            Some(NamedNode::new_unchecked(format!("{}{stem}", self.namespace))).filter(is_free);
        let numbers = (1 + usize::from(bare.is_some())..)
            .map(move |number| format!("{}{stem}{gap}{number}", self.namespace));
        bare.into_iter().chain(numbers.map(NamedNode::new_unchecked).filter(is_free))
    }
}

/// Of the declared namespaces for examples, that of `ex:`, or else the one with the most shapes.
fn namespace(documents: &[&Document]) -> String {
    // A prefix that the documents bind differently cannot be relied on to write a name.
    let is_agreed = |(prefix, namespace): &(&String, &String)| {
        documents.iter().filter_map(|it| it.prefixes.0.get(*prefix)).all(|it| it == *namespace)
    };
    let declared = || documents.iter().flat_map(|document| &document.prefixes.0).filter(is_agreed);
    let is_usable = |namespace: &&String| {
        NamedNodeRef::new(&format!("{namespace}a")).is_ok()
            && namespace.ends_with(['/', '#', ':'])
            && is_for_examples(namespace)
    };
    let example =
        declared().filter(|(prefix, _)| *prefix == "ex").map(|(_, iri)| iri).find(is_usable);
    let mut uses: IndexMap<&str, usize> =
        declared().map(|(_, iri)| iri).filter(is_usable).map(|iri| (iri.as_str(), 0)).collect();
    for shape in documents.iter().flat_map(|document| &document.shapes) {
        if let NamedOrBlankNode::NamedNode(name) = &shape.node
            && let Some(namespace) = name.as_str().strip_suffix(local_name(name.as_str()))
            && let Some(count) = uses.get_mut(namespace)
        {
            *count += 1;
        }
    }
    let busiest =
        uses.into_iter().rev().filter(|&(_, count)| count > 0).max_by_key(|&(_, count)| count);
    let chosen = example.map(String::as_str).or(busiest.map(|(namespace, _)| namespace));
    chosen.unwrap_or(EXAMPLE_NAMESPACE).into()
}

fn is_for_examples(namespace: &str) -> bool {
    let host = namespace.split_once("://").and_then(|(_, rest)| rest.split(['/', '#', ':']).next());
    let is_reserved = |host: &str| {
        let mut above = RESERVED_DOMAINS.iter().filter_map(|domain| host.strip_suffix(domain));
        above.any(|rest| rest.is_empty() || rest.ends_with('.'))
    };
    namespace.starts_with("urn:example:") || host.is_some_and(is_reserved)
}

/// The language tag of a literal, in lower case.
pub(super) fn language(term: &Term) -> Option<String> {
    let Term::Literal(literal) = term else { return None };
    literal.language().map(str::to_ascii_lowercase)
}

/// The plainest literal of a datatype, then the next plainest: `"a"`, `"b"`; `1`, `2`. Where the
/// datatype has an order, they ascend.
pub(super) fn plain_literal(datatype: NamedNodeRef<'_>, place: usize) -> Literal {
    let (number, year) = (place + 1, 2000 + place);
    let text = match datatype.as_str().strip_prefix(XSD) {
        Some("boolean") => place.is_multiple_of(2).to_string(),
        Some("decimal" | "float" | "double") => format!("{number}.0"),
        Some("negativeInteger" | "nonPositiveInteger") => format!("-{number}"),
        Some(name) if is_integer_name(name) => number.to_string(),
        Some("date") => format!("{year}-01-01"),
        Some("dateTime") => format!("{year}-01-01T00:00:00"),
        Some("dateTimeStamp") => format!("{year}-01-01T00:00:00Z"),
        Some("time") => format!("{:02}:00:00", place % 24),
        Some("gYear") => year.to_string(),
        Some("gYearMonth") => format!("{year}-01"),
        Some("gMonth") => format!("--{:02}", place % 12 + 1),
        Some("gMonthDay") => format!("--01-{:02}", place % 31 + 1),
        Some("gDay") => format!("---{:02}", place % 31 + 1),
        Some("duration" | "dayTimeDuration") => format!("P{number}D"),
        Some("yearMonthDuration") => format!("P{number}Y"),
        Some("hexBinary") => format!("{:02X}", number % 256),
        Some("anyURI") => format!("{EXAMPLE_NAMESPACE}{}", letters(place)),
        Some("base64Binary") => letters(place).repeat(4),
        _ => letters(place),
    };
    match datatype {
        rdf::LANG_STRING => Literal::new_language_tagged_literal_unchecked(text, "en"),
        xsd::STRING => Literal::new_simple_literal(text),
        _ => Literal::new_typed_literal(text, datatype),
    }
}

/// The conditions under which a term has the value of this one.
pub(super) fn same_value(literal: &Literal) -> [(Filter, bool); 2] {
    [Comparison::GreaterOrEqual, Comparison::LessOrEqual]
        .map(|it| (Filter::Range(it, literal.clone()), true))
}

fn is_integer_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["integer", "int", "long", "short", "byte"].iter().any(|end| name.ends_with(end))
}
