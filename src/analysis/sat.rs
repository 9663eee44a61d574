//! Is any graph valid under a document, or can any node conform to a shape?

use super::search::Searched;
use super::{Analysis, ConfirmedGraph, InfiniteGraph, Unknown};
use crate::logic::{Claim, Condition, DocumentId, Question};
use crate::shapes::ShapeId;

/// Whether a document, or a shape, can be satisfied.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub enum Satisfiability {
    /// It can: this graph does, as far as its [`left_out`](ConfirmedGraph::left_out) allow.
    Satisfiable(ConfirmedGraph),
    /// It can, as this infinite graph shows. Only when infinite graphs count.
    SatisfiableInfinite(InfiniteGraph),
    /// It cannot, and that is proved.
    Unsatisfiable,
    /// There is neither a proof nor an example.
    Unknown(Unknown),
}

impl Satisfiability {
    /// Yes, no, or `None` for unknown. A graph that is valid only if something left out allows it
    /// is no yes.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Satisfiable(graph) if !graph.left_out.is_empty() => None,
            Self::Satisfiable(_) | Self::SatisfiableInfinite(_) => Some(true),
            Self::Unsatisfiable => Some(false),
            Self::Unknown(_) => None,
        }
    }
}

impl Analysis<'_> {
    /// With a shape, the document's targets play no part.
    pub fn sat(&self, document: DocumentId, shape: Option<ShapeId>) -> Satisfiability {
        let mut question = Question::default();
        match shape {
            Some(shape) => {
                question.nodes.push(vec![Condition::Claim(document, shape, Claim::True)])
            }
            None => question.premise.valid_under = Some(document),
        }
        match self.search(&[question], &[self.prover.documents[document]]) {
            Searched::Impossible => Satisfiability::Unsatisfiable,
            Searched::Found(_, graph) => Satisfiability::Satisfiable(graph),
            Searched::Infinite(graph) => Satisfiability::SatisfiableInfinite(graph),
            Searched::Unknown(unknown) => Satisfiability::Unknown(unknown),
        }
    }
}
