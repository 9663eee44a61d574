//! Writing Turtle for people to read.

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashSet;

use super::Prefixes;
use super::prefixes::bracketed;

/// Turtle that stands alone: the prefixes that it uses, then the triples.
pub fn write_turtle(triples: &[Triple], prefixes: &Prefixes) -> String {
    let used: FxHashSet<&str> = triples
        .iter()
        .flat_map(|triple| {
            let predicate =
                (triple.predicate != rdf::TYPE).then(|| triple.predicate.as_ref().into());
            [Some(triple.subject.as_ref().into()), predicate, Some(triple.object.as_ref())]
        })
        .filter_map(|term| prefixes.used_by(term?))
        .collect();
    let mut text = String::new();
    for (name, namespace) in prefixes.iter().filter(|(name, _)| used.contains(name)) {
        text += &format!("@prefix {name}: {} .\n", bracketed(namespace));
    }
    if !text.is_empty() {
        text.push('\n');
    }
    text + &write_turtle_body(triples, prefixes)
}

/// The triples alone, grouped by subject in order of first mention, with `a` first.
pub fn write_turtle_body(triples: &[Triple], prefixes: &Prefixes) -> String {
    type Properties<'a> = IndexMap<&'a NamedNode, IndexSet<&'a Term>>;
    let mut subjects: IndexMap<&NamedOrBlankNode, Properties<'_>> = IndexMap::new();
    for Triple { subject, predicate, object } in triples {
        subjects.entry(subject).or_default().entry(predicate).or_default().insert(object);
    }
    let mut text = String::new();
    for (subject, mut properties) in subjects {
        properties.sort_by_key(|predicate, _| **predicate != rdf::TYPE);
        let lines = properties.into_iter().map(|(predicate, objects)| {
            let verb = if *predicate == rdf::TYPE { "a".into() } else { prefixes.term(predicate) };
            let objects: Vec<_> = objects.into_iter().map(|object| prefixes.term(object)).collect();
            format!("{verb} {}", objects.join(", "))
        });
        let lines = lines.collect::<Vec<_>>().join(" ;\n    ");
        text += &format!("{} {lines} .\n", prefixes.term(subject.as_ref()));
    }
    text
}
