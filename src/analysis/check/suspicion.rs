//! What may be impossible, and the question that tells.

use oxrdf::Term;

use super::Rule;
use crate::analysis::parts::{Element, Link};
use crate::logic::Question;
use crate::shapes::{ConstraintId, ShapeId};

/// A graph that ought to exist.
pub(super) struct Situation {
    pub question: Question,
    /// What is wrong if there is none; `None` if another situation speaks for it.
    pub suspicion: Option<Suspicion>,
    /// Each asks for more, so a graph for one of them serves here too.
    pub children: Vec<Situation>,
}

impl Situation {
    pub fn leaf(question: Question, suspicion: Suspicion) -> Self {
        Self { question, suspicion: Some(suspicion), children: Vec::new() }
    }
}

/// What may be impossible.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Suspicion {
    Document,
    Target(ShapeId, usize),
    Shape(ShapeId),
    /// A value for the path of `property`, at or below a node that conforms to `root`.
    Value {
        root: ShapeId,
        property: ShapeId,
    },
    /// A member of `sh:or` or `sh:xone`.
    Alternative(Link),
    /// Some members of `sh:in`.
    Members(ConstraintId, Vec<Term>),
}

impl Suspicion {
    pub fn rule(&self) -> Rule {
        match self {
            Self::Document => Rule::UnsatisfiableDocument,
            Self::Target(..) => Rule::UnsatisfiableTarget,
            Self::Shape(_) => Rule::UnsatisfiableShape,
            Self::Value { .. } => Rule::ImpossibleValue,
            Self::Alternative(_) | Self::Members(..) => Rule::DeadAlternative,
        }
    }

    /// The target or the list that it is about.
    pub fn element(&self) -> Option<Element> {
        match *self {
            Self::Target(shape, index) => Some(Element::Target(shape, index)),
            Self::Alternative(link) => Some(Element::Constraint(link.constraint)),
            Self::Members(list, _) => Some(Element::Constraint(list)),
            Self::Document | Self::Shape(_) | Self::Value { .. } => None,
        }
    }
}
