//! Small changes to a candidate. Each makes a new one, which has yet to be confirmed.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedOrBlankNode, Term, TermRef, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Candidate;

/// The triples of each subject, in order of first mention.
pub(super) type Descriptions<'a> = IndexMap<TermRef<'a>, Vec<&'a Triple>, FxBuildHasher>;

pub(super) fn subject(triple: &Triple) -> TermRef<'_> {
    triple.subject.as_ref().into()
}

/// Whether its objects are classes.
pub(super) fn is_typing(predicate: &NamedNode) -> bool {
    *predicate == rdf::TYPE || *predicate == rdfs::SUB_CLASS_OF
}

/// The triple, unless its subject is a literal.
pub(super) fn triple(subject: &Term, predicate: &NamedNode, object: &Term) -> Option<Triple> {
    let subject = NamedOrBlankNode::try_from(subject.clone()).ok()?;
    Some(Triple::new(subject, predicate.clone(), object.clone()))
}

impl Candidate {
    /// The question's nodes, then each subject and object, once.
    pub(super) fn terms(&self) -> IndexSet<TermRef<'_>, FxBuildHasher> {
        let ends = self.triples.iter().flat_map(|triple| [subject(triple), triple.object.as_ref()]);
        self.nodes.iter().map(Term::as_ref).chain(ends).collect()
    }

    pub(super) fn descriptions(&self) -> Descriptions<'_> {
        let mut descriptions = Descriptions::default();
        for triple in &self.triples {
            descriptions.entry(subject(triple)).or_default().push(triple);
        }
        descriptions
    }

    /// The same for graphs that differ only in the order of their triples.
    pub(super) fn fingerprint(&self) -> u64 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let triples = self.triples.iter().map(|triple| hasher.hash_one(triple));
        triples.fold(hasher.hash_one(&self.nodes), u64::wrapping_add)
    }

    /// The same nodes in a graph of these triples.
    pub(super) fn with_triples(&self, triples: impl IntoIterator<Item = Triple>) -> Self {
        let distinct: IndexSet<Triple, FxBuildHasher> = triples.into_iter().collect();
        Self { triples: distinct.into_iter().collect(), nodes: self.nodes.clone() }
    }

    pub(super) fn plus(&self, more: impl IntoIterator<Item = Triple>) -> Self {
        self.with_triples(self.triples.iter().cloned().chain(more))
    }

    pub(super) fn without(&self, is_dropped: impl Fn(&Triple) -> bool) -> Self {
        let triples = self.triples.iter().filter(|triple| !is_dropped(triple)).cloned().collect();
        Self { triples, nodes: self.nodes.clone() }
    }

    /// With another object in one triple.
    pub(super) fn redirected(&self, old: &Triple, object: &Term) -> Self {
        self.with_objects(&FxHashMap::from_iter([(old, object)]))
    }

    /// With other objects in some triples.
    pub(super) fn with_objects(&self, objects: &FxHashMap<&Triple, &Term>) -> Self {
        self.with_triples(self.triples.iter().map(|triple| match objects.get(triple) {
            Some(&object) => Triple { object: object.clone(), ..triple.clone() },
            None => triple.clone(),
        }))
    }

    /// With other terms for some subjects and objects. Those that get the same term merge, and one
    /// that becomes a literal loses its own triples.
    pub(super) fn renamed(&self, names: &FxHashMap<Term, Term>) -> Self {
        let name = |term: &Term| names.get(term).unwrap_or(term).clone();
        let rename = |old: &Triple| {
            triple(&name(&old.subject.clone().into()), &old.predicate, &name(&old.object))
        };
        let nodes = self.nodes.iter().map(name).collect();
        Self { nodes, ..self.with_triples(self.triples.iter().filter_map(rename)) }
    }

    pub(super) fn replaced(&self, old: &Term, new: &Term) -> Self {
        self.renamed(&FxHashMap::from_iter([(old.clone(), new.clone())]))
    }

    /// The places of the triples that are connected to the roots, nearest first. A class or a
    /// literal does not connect those that point to it, unless it is a root.
    pub(super) fn connected(&self, roots: &[Term]) -> Vec<usize> {
        let mut incident = FxHashMap::<TermRef<'_>, [Vec<usize>; 2]>::default();
        let mut reached: IndexSet<_, FxBuildHasher> = roots.iter().map(Term::as_ref).collect();
        for (place, triple) in self.triples.iter().enumerate() {
            incident.entry(subject(triple)).or_default()[0].push(place);
            let is_shared = triple.predicate == rdf::TYPE || triple.object.is_literal();
            if !is_shared || reached.contains(&triple.object.as_ref()) {
                incident.entry(triple.object.as_ref()).or_default()[1].push(place);
            }
        }
        let (mut places, mut seen, mut done) = (Vec::new(), FxHashSet::default(), 0);
        while let Some(node) = reached.get_index(done) {
            done += 1;
            for &place in incident.get(node).into_iter().flatten().flatten() {
                if seen.insert(place) {
                    places.push(place);
                    let triple = &self.triples[place];
                    reached.extend([subject(triple), triple.object.as_ref()]);
                }
            }
        }
        places
    }

    /// Only what is connected to the roots.
    pub(super) fn around(&self, roots: &[Term]) -> Self {
        let triples = self.connected(roots).into_iter().map(|place| self.triples[place].clone());
        Self { triples: triples.collect(), nodes: self.nodes.clone() }
    }
}
