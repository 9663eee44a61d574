//! The subclass triples that the documents bring, and what proofs assume about them.

use indexmap::IndexSet;
use oxrdf::vocab::rdfs;
use oxrdf::{Term, Triple};
use shapeproof::semantics::Semantics;
use shapeproof::shapes::{Document, Subclass};

pub struct Subclasses {
    /// Those that every document has.
    shared: Vec<Triple>,
    /// The classes to which the data is assumed to add no superclass.
    settled: IndexSet<Term>,
}

pub fn as_triples<'s>(pairs: impl IntoIterator<Item = &'s Subclass>) -> Vec<Triple> {
    let pairs = pairs.into_iter().cloned();
    pairs.map(|(sub, class)| Triple::new(sub, rdfs::SUB_CLASS_OF, class)).collect()
}

/// The classes, and all that the triples put above them.
pub fn at_or_above(classes: impl IntoIterator<Item = Term>, triples: &[Triple]) -> IndexSet<Term> {
    let (mut found, mut next) = (IndexSet::from_iter(classes), 0);
    while let Some(class) = found.get_index(next).cloned() {
        let is_up = |it: &&Triple| {
            class.as_ref() == it.subject.as_ref().into() && it.predicate == rdfs::SUB_CLASS_OF
        };
        found.extend(triples.iter().filter(is_up).map(|it| it.object.clone()));
        next += 1;
    }
    found
}

impl Subclasses {
    pub fn of(documents: &[&Document], semantics: &Semantics) -> Self {
        let own = |document| semantics.own_subclasses(document).collect::<IndexSet<_>>();
        let each: Vec<_> = documents.iter().copied().map(own).collect();
        let all: IndexSet<_> = each.iter().flatten().copied().collect();
        let (shared, mut unshared): (Vec<_>, Vec<_>) =
            all.iter().copied().partition(|pair| each.iter().all(|own| own.contains(pair)));
        unshared.retain(|pair| !semantics.ontology.contains(pair));
        let is_stated = !shapeproof::logic::assumptions(documents, semantics).is_empty();
        assert_eq!(is_stated, !unshared.is_empty(), "an assumption is stated where one is made");
        let given = as_triples(all.into_iter().chain(&semantics.ontology));
        let settled = at_or_above(unshared.iter().map(|pair| pair.1.clone().into()), &given);
        Self { shared: as_triples(shared), settled }
    }

    pub fn is_assumed_away(&self, triple: &Triple) -> bool {
        triple.predicate == rdfs::SUB_CLASS_OF
            && self.settled.contains(&Term::from(triple.subject.clone()))
    }

    /// The shared triples that a chain from one of the nodes can use.
    pub fn shared_above(&self, nodes: impl IntoIterator<Item = Term>) -> Vec<Triple> {
        let reached = at_or_above(nodes, &self.shared);
        let is_reached = |it: &&Triple| reached.contains(&Term::from(it.subject.clone()));
        self.shared.iter().filter(is_reached).cloned().collect()
    }
}
