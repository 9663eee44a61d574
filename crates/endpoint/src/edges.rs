//! Triples that come in bit by bit, and the steps along them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use shapeproof_model::rdf::TermId;

/// One step along a predicate, forwards or backwards. Without a predicate it is along any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct EdgeStep {
    pub predicate: Option<TermId>,
    pub inverse: bool,
}

impl EdgeStep {
    pub const ANY: Self = Self { predicate: None, inverse: false };

    pub fn along(predicate: TermId, inverse: bool) -> Self {
        Self { predicate: Some(predicate), inverse }
    }

    pub fn reversed(self) -> Self {
        Self { inverse: !self.inverse, ..self }
    }

    /// Where it starts and ends on a triple.
    pub fn ends(self, [subject, _, object]: [TermId; 3]) -> [TermId; 2] {
        if self.inverse { [object, subject] } else { [subject, object] }
    }
}

#[derive(Default)]
pub(crate) struct EdgeIndex {
    pub triples: IndexSet<[TermId; 3], FxBuildHasher>,
    neighbours: FxHashMap<(TermId, EdgeStep), Vec<TermId>>,
}

impl EdgeIndex {
    pub fn insert(&mut self, triple: [TermId; 3]) {
        if self.triples.insert(triple) {
            for hop in [false, true].map(|inverse| EdgeStep::along(triple[1], inverse)) {
                let [from, to] = hop.ends(triple);
                self.neighbours.entry((from, hop)).or_default().push(to);
            }
        }
    }

    /// None for [`EdgeStep::ANY`], beyond which no shape looks.
    pub fn neighbours(&self, node: TermId, hop: EdgeStep) -> &[TermId] {
        self.neighbours.get(&(node, hop)).map_or(&[], Vec::as_slice)
    }
}
