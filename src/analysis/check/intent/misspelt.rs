//! Terms and namespaces that look like those of RDF, RDFS, OWL or XSD, and are not.

use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Defect;
use crate::analysis::check::Rule;
use crate::analysis::check::terms::{VOCABULARIES, W3cVocabulary};
use crate::analysis::check::written::WrittenShapes;
use crate::analysis::parts::Outline;
use crate::rdf::{Prefixes, SourceNode, local_name};
use crate::shapes::closest;

/// Names from other languages, which spelling alone does not lead back from.
const BORROWED: [(&str, &str); 10] = [
    ("uri", "anyURI"),
    ("url", "anyURI"),
    ("iri", "anyURI"),
    ("bool", "boolean"),
    ("number", "decimal"),
    ("text", "string"),
    ("timestamp", "dateTimeStamp"),
    ("year", "gYear"),
    ("description", "comment"),
    ("title", "label"),
];

/// What is wrong with an IRI.
#[derive(Clone)]
struct Misspelling<'d> {
    /// The IRI, or the namespace if it is that which is wrong.
    part: &'d str,
    is_namespace: bool,
    words: [String; 2],
}

pub(super) fn terms(outline: &Outline<'_>, written: &WrittenShapes<'_>) -> Vec<Defect> {
    let (graph, prefixes) = (written.graph, &outline.document.prefixes);
    let judge = |node: SourceNode| match &graph[node] {
        // Some people add terms of their own to these namespaces.
        Term::NamedNode(iri) => misspelling(iri.as_str(), prefixes)
            .filter(|it| it.is_namespace || graph.about(node).next().is_none()),
        Term::Literal(literal) => misspelling(literal.datatype().as_str(), prefixes),
        Term::BlankNode(_) => None,
    };
    let (mut verdicts, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let mut defects = Vec::new();
    for at in graph.statements() {
        for node in [at.predicate, at.object] {
            let Some(it) = verdicts.entry(node).or_insert_with(|| judge(node)) else { continue };
            // One declaration of a prefix repairs a whole file.
            if !it.is_namespace || seen.insert((it.part, graph.location(at).file)) {
                let (place, words) = ((at, it.part), it.words.clone());
                defects.push(Defect::of_statement(
                    Rule::MisspeltTerm,
                    outline,
                    written,
                    place,
                    words,
                ));
            }
        }
    }
    defects
}

fn misspelling<'d>(iri: &'d str, prefixes: &Prefixes) -> Option<Misspelling<'d>> {
    if let Some((vocabulary, name)) = W3cVocabulary::of(iri) {
        if name.is_empty() || vocabulary.has(name) {
            return None;
        }
        let message = format!("{} is not a term of {}", prefixes.iri(iri), vocabulary.name);
        let help = match meant(vocabulary, name) {
            Some(meant) => format!("did you mean {}?", prefixes.iri(&meant)),
            None => "use a term that it has, or one of another namespace".into(),
        };
        return Some(Misspelling { part: iri, is_namespace: false, words: [message, help] });
    }
    let (vocabulary, namespace) = near_namespace(iri)?;
    let message = format!(
        "<{namespace}> is not the namespace of {}, so {} is no term of it",
        vocabulary.name,
        prefixes.iri(iri)
    );
    let help = format!("did you mean <{}>?", vocabulary.namespace);
    Some(Misspelling { part: namespace, is_namespace: true, words: [message, help] })
}

/// The same name in another of the vocabularies, or else the nearest in this one, or in any.
fn meant(vocabulary: &W3cVocabulary, name: &str) -> Option<String> {
    let name = BORROWED.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map_or(name, |it| it.1);
    let iri = |it: &W3cVocabulary, name: &str| format!("{}{name}", it.namespace);
    let same = |it: &W3cVocabulary| {
        it.names().find(|known| known.eq_ignore_ascii_case(name)).map(|name| iri(it, name))
    };
    let near = |it: &W3cVocabulary| closest(name, it.names()).map(|name| iri(it, name));
    let all = || [vocabulary].into_iter().chain(&VOCABULARIES);
    all().find_map(same).or_else(|| all().find_map(near))
}

/// The vocabulary that an IRI has a name of, if its namespace is at the W3C and differs from the
/// right one only in its scheme, host, digits, case or punctuation. With that namespace.
fn near_namespace(iri: &str) -> Option<(&'static W3cVocabulary, &str)> {
    let letters = |namespace: &str| {
        let (_, path) = namespace.split_once("w3.org").or(namespace.split_once("w3c.org"))?;
        Some(path.chars().filter(char::is_ascii_alphabetic).collect::<String>().to_lowercase())
    };
    letters(iri)?;
    VOCABULARIES.iter().find_map(|vocabulary| {
        // Without its `#`, a namespace runs into the name.
        let names = vocabulary.names().filter(|name| local_name(iri).ends_with(name));
        let mut namespaces = names.map(|name| &iri[..iri.len() - name.len()]);
        Some((vocabulary, namespaces.find(|it| letters(it) == letters(vocabulary.namespace))?))
    })
}
