//! Why a candidate is not a witness.

use oxrdf::Term;

use crate::budget::Limit;
use crate::logic::{Condition, DocumentId};
use crate::rdf::Location;
use crate::shapes::ConstraintId;
use crate::validate::Undecided;

/// The first thing that the judge found wrong with a candidate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Objection {
    /// Time or memory ran out, so nothing is known.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A query or a pattern could not be run on this graph.
    #[error(transparent)]
    Undecided(Undecided),
    /// The candidate has more or fewer nodes than the question has entries.
    #[error("the graph names {given} nodes where {wanted} were asked for")]
    NodeCount { given: usize, wanted: usize },
    /// No data file can hold this term.
    #[error("{0} cannot stand in a data graph")]
    NotRdf(Term),
    /// The graph must keep to a vocabulary, which lacks this predicate or class.
    #[error("{0} is outside the vocabulary")]
    OutsideVocabulary(Term),
    /// A constraint fails that has to hold.
    #[error("{} breaks {} at {}", .0.node, .0.written, .0.location)]
    Broken(Box<Blame>),
    /// A node does not meet a condition, and no constraint is to blame: a target passes it over,
    /// or a shape holds that has to fail.
    #[error("{node} {} at {location}", unmet(.condition))]
    Unmet { node: Term, condition: Condition, location: Box<Location> },
    /// The graph is valid under a document under which it has to be invalid, or the reverse.
    #[error("the graph is {} under {name}", if *.valid { "valid" } else { "invalid" })]
    Verdict { name: String, valid: bool },
    /// The graph fails only if a constraint that cannot be run is taken to hold.
    #[error("the failure rests on {} at {}, which cannot be evaluated", .0.written, .0.location)]
    RestsOnLeftOut(Box<Blame>),
}

/// A constraint at a node: the innermost cause of a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blame {
    pub document: DocumentId,
    pub constraint: ConstraintId,
    pub location: Location,
    /// The constraint in short: `sh:maxCount 1`.
    pub written: String,
    /// The focus node.
    pub node: Term,
}

impl Objection {
    /// The constraint that is responsible, if one is.
    pub fn blame(&self) -> Option<&Blame> {
        match self {
            Self::Broken(blame) | Self::RestsOnLeftOut(blame) => Some(blame),
            _ => None,
        }
    }

    /// Fails if this says nothing about the graph, because the budget ended.
    pub fn unless_limit(self) -> Result<Self, Limit> {
        match self {
            Self::Limit(limit) => Err(limit),
            objection => Ok(objection),
        }
    }
}

impl From<Undecided> for Objection {
    fn from(undecided: Undecided) -> Self {
        match undecided {
            Undecided::Limit(limit) => Self::Limit(limit),
            undecided => Self::Undecided(undecided),
        }
    }
}

fn unmet(condition: &Condition) -> &'static str {
    match condition {
        Condition::Selected(..) => "is not selected by the target",
        Condition::Claim(_, _, claim) if claim.is_affirmative() => "does not conform to the shape",
        Condition::Claim(..) | Condition::Reported(..) => "does not fail the shape",
    }
}
