//! The terms and the subclass triples that come from the document and the ontology.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, TermRef};
use rustc_hash::FxHashMap;

use shapeproof_model::rdf::{TermId, TermTable};

/// A term of the document or the ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Constant(pub TermId);

impl Constant {
    pub const TYPE: Self = Self(TermId(0));
    pub const SUBCLASS_OF: Self = Self(TermId(1));
}

/// The terms of the document and the ontology, and the subclass triples among them.
#[derive(Default)]
pub(crate) struct Constants {
    pub terms: TermTable,
    /// Part of every data graph.
    pub ontology: GivenSubclasses,
    /// Seen only by `sh:class` and class targets.
    pub own_subclasses: GivenSubclasses,
}

impl Constants {
    pub fn new() -> Self {
        let mut constants = Self::default();
        assert_eq!(
            [constants.add(rdf::TYPE), constants.add(rdfs::SUB_CLASS_OF)],
            [Constant::TYPE, Constant::SUBCLASS_OF]
        );
        constants
    }

    pub fn add<'a>(&mut self, term: impl Into<TermRef<'a>>) -> Constant {
        Constant(self.terms.intern(term.into()))
    }
}

/// Subclass triples that come from outside the data graph.
#[derive(Default)]
pub(crate) struct GivenSubclasses {
    /// Distinct, as (subclass, superclass).
    pub pairs: Vec<[Constant; 2]>,
    above: FxHashMap<Constant, Vec<Constant>>,
    below: FxHashMap<Constant, Vec<Constant>>,
}

impl GivenSubclasses {
    pub fn new(pairs: &[(NamedNode, NamedNode)], constants: &mut Constants) -> Self {
        let mut pairs: Vec<_> =
            pairs.iter().map(|(sub, sup)| [constants.add(sub), constants.add(sup)]).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut hierarchy = Self::default();
        for &[sub, sup] in &pairs {
            hierarchy.above.entry(sub).or_default().push(sup);
            hierarchy.below.entry(sup).or_default().push(sub);
        }
        Self { pairs, ..hierarchy }
    }

    /// The direct superclasses, or with `inverse` the direct subclasses.
    pub fn neighbours(&self, class: Constant, inverse: bool) -> &[Constant] {
        if inverse { &self.below } else { &self.above }.get(&class).map_or(&[], Vec::as_slice)
    }
}
