//! Is every graph that is valid under one document valid under another?

use super::search::Searched;
use super::{Analysis, ConfirmedGraph, InfiniteGraph, Unknown, entailment, imports};
use crate::logic::{Claim, Condition, DocumentId, Premise, Question};
use crate::prover::Prover;
use crate::shapes::ShapeId;
use crate::validate::Validator;

/// Whether one document, or one shape, implies another.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub enum Implication {
    /// It does, and that is proved.
    Implied,
    /// It does not: this graph meets the first and not the second.
    NotImplied(ConfirmedGraph),
    /// It does not, as this infinite graph shows. Only when infinite graphs count.
    NotImpliedInfinite(InfiniteGraph),
    /// There is neither a proof nor a counterexample.
    Unknown(Unknown),
}

impl Implication {
    /// Yes, no, or `None` for unknown.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Implied => Some(true),
            Self::NotImplied(_) | Self::NotImpliedInfinite(_) => Some(false),
            Self::Unknown(_) => None,
        }
    }
}

/// What an implication is about, and in which direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sides {
    pub premise: DocumentId,
    pub conclusion: DocumentId,
    /// One shape of each, to be compared in place of the documents and their targets.
    pub shapes: Option<(ShapeId, ShapeId)>,
}

impl Sides {
    /// From the first document to the second.
    pub fn forward(shapes: Option<(ShapeId, ShapeId)>) -> Self {
        Self { premise: 0, conclusion: 1, shapes }
    }

    pub fn reversed(self) -> Self {
        let shapes = self.shapes.map(|(premise, conclusion)| (conclusion, premise));
        Self { premise: self.conclusion, conclusion: self.premise, shapes }
    }
}

impl Analysis<'_> {
    pub fn implies(&self, sides: Sides) -> Implication {
        let (shapes, questions): (Vec<_>, Vec<_>) = self.obligations(sides).into_iter().unzip();
        let Prover { documents, settings, .. } = &self.prover;
        let conclusion = documents[sides.conclusion];
        match self.search(&questions, &[conclusion, documents[sides.premise]]) {
            Searched::Impossible => entailment::obstacle(documents[sides.premise], conclusion)
                .or_else(|| imports::obstacle(documents[sides.premise], conclusion))
                .map_or(Implication::Implied, Implication::Unknown),
            Searched::Found(index, mut graph) => {
                let validator = Validator::new(conclusion, &settings.semantics);
                graph.explain(&validator, shapes[index], &settings.budget);
                Implication::NotImplied(graph)
            }
            Searched::Infinite(graph) => Implication::NotImpliedInfinite(graph),
            Searched::Unknown(unknown) => Implication::Unknown(unknown),
        }
    }

    /// The ways in which the implication could fail, each with the shape that would.
    fn obligations(&self, sides: Sides) -> Vec<(Option<ShapeId>, Question)> {
        let Sides { premise: a, conclusion: b, shapes } = sides;
        if let Some((s, t)) = shapes {
            let node =
                vec![Condition::Claim(a, s, Claim::True), Condition::Claim(b, t, Claim::NotTrue)];
            return vec![(Some(t), Question { nodes: vec![node], ..Question::default() })];
        }
        let premise = Premise { valid_under: Some(a), ..Premise::default() };
        if !self.prover.is_exact() {
            // With several models or none, there may be no single target to blame.
            return vec![(None, Question { premise, nodes: Vec::new(), invalid_under: Some(b) })];
        }
        let document = self.prover.documents[b];
        let targets = document.ids().filter(|&shape| !document[shape].deactivated);
        targets
            .flat_map(|shape| (0..document[shape].targets.len()).map(move |index| (shape, index)))
            .map(|(shape, index)| {
                let node =
                    vec![Condition::Selected(b, shape, index), Condition::Reported(b, shape)];
                (Some(shape), Question { premise, nodes: vec![node], ..Question::default() })
            })
            .collect()
    }
}
