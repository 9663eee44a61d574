//! Why the targets may have found no focus node: the data spells a namespace a little differently.

use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use shapeproof_model::rdf::{Graph, local_name, namespace};
use shapeproof_model::shapes::{Document, Selector};

/// The classes and predicates that a document's targets look for.
pub struct Sought<'d> {
    iris: Vec<&'d str>,
    local_names: FxHashSet<&'d str>,
}

impl<'d> Sought<'d> {
    pub fn by(document: &'d Document) -> Self {
        let targets = document.shapes.iter().flat_map(|shape| &shape.targets);
        let iris = targets.filter_map(|target| match &target.selector {
            Selector::Class(iri) | Selector::SubjectsOf(iri) | Selector::ObjectsOf(iri) => {
                Some(iri.as_str())
            }
            Selector::Node(_) | Selector::Opaque(_) => None,
        });
        let iris: Vec<_> = iris.collect();
        Self { local_names: iris.iter().map(|iri| local_name(iri)).collect(), iris }
    }

    /// Whether [`Self::near_miss`] needs the triples of a predicate that the shapes do not use.
    pub fn resembles(&self, predicate: NamedNodeRef<'_>) -> bool {
        self.local_names.contains(local_name(predicate.as_str()))
    }

    /// A namespace or a name in the data, and the one of a target that it nearly matches.
    pub fn near_miss<'g>(&self, graph: &'g Graph) -> Option<(&'g str, &'d str)> {
        let used = graph.triples().map(|triple| match triple.object {
            TermRef::NamedNode(class) if triple.predicate == rdf::TYPE => class.as_str(),
            _ => triple.predicate.as_str(),
        });
        let used: IndexSet<_, FxBuildHasher> = used.collect();
        let by = |part: fn(&str) -> &str| {
            let sought: FxHashMap<_, _> =
                self.iris.iter().map(|&iri| (outline(part(iri)), part(iri))).collect();
            used.iter().map(|iri| part(iri)).find_map(|used| {
                sought.get(&outline(used)).filter(|&&it| it != used).map(|&it| (used, it))
            })
        };
        let namespaces = |(used, sought)| match local_name(used) == local_name(sought) {
            true => (namespace(used), namespace(sought)),
            false => (used, sought),
        };
        by(|iri| iri).map(namespaces).or_else(|| by(namespace))
    }
}

/// An IRI without what is often got wrong: its scheme, case, separators and version.
fn outline(iri: &str) -> String {
    let iri = iri.to_lowercase();
    let rest = iri.split_once("://").map_or(&*iri, |(_, rest)| rest).trim_start_matches("www.");
    let is_version = |segment: &str| {
        let number = segment.trim_start_matches('v');
        number.starts_with(|c: char| c.is_ascii_digit())
            && number.chars().all(|c| c.is_ascii_digit() || ".-_".contains(c))
    };
    let parts = namespace(rest).split(['#', '/', ':']);
    parts.filter(|it| !is_version(it)).chain([local_name(rest)]).collect()
}
