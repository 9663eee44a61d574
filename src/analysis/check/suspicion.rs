//! What may be impossible, and the question that tells.

use oxrdf::Term;

use super::Rule;
use super::scope::Scope;
use crate::analysis::parts::{Element, Mention};
use crate::logic::Question;
use crate::prover::Reason;
use crate::shapes::{ConstraintId, ShapeId};
use crate::terms::TermSet;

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

/// How the question about a suspicion ended.
#[derive(Clone)]
pub(super) enum Resolution {
    Possible,
    Impossible(Question),
    Open(Question, Reason),
    /// An alternative is open below something that is open too. That is not worth a word of its
    /// own, and yet it keeps the alternative from being dead everywhere.
    Overshadowed,
}

impl Resolution {
    /// How near it is to a finding, from 0 for what is possible.
    pub fn gravity(&self) -> u8 {
        match self {
            Self::Possible => 0,
            Self::Open(..) => 1,
            Self::Overshadowed => 2,
            Self::Impossible(_) => 3,
        }
    }
}

pub(super) type Resolutions = Vec<(Suspicion, Resolution)>;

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
        /// It ends with the step to that value.
        scope: Scope,
    },
    /// A member of `sh:or` or `sh:xone`.
    Alternative(Mention),
    /// Some members of `sh:in`.
    Members {
        list: ConstraintId,
        dead: TermSet,
        /// Those that this constraint cannot use either, while another with the same list may.
        excused: Vec<Term>,
    },
}

impl Suspicion {
    pub fn rule(&self) -> Rule {
        match self {
            Self::Document => Rule::UnsatisfiableDocument,
            Self::Target(..) => Rule::UnsatisfiableTarget,
            Self::Shape(_) => Rule::UnsatisfiableShape,
            Self::Value { .. } => Rule::ImpossibleValue,
            Self::Alternative(_) | Self::Members { .. } => Rule::DeadAlternative,
        }
    }

    /// The target or the list that it is about.
    pub fn element(&self) -> Option<Element> {
        match *self {
            Self::Target(shape, index) => Some(Element::Target(shape, index)),
            Self::Alternative(link) => Some(Element::Constraint(link.constraint)),
            Self::Members { list, .. } => Some(Element::Constraint(list)),
            Self::Document | Self::Shape(_) | Self::Value { .. } => None,
        }
    }
}
