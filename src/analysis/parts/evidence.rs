//! The graph that comes with a change, a finding or an example.

use std::fmt;

use oxrdf::Term;

use crate::analysis::{ConfirmedGraph, InfiniteGraph};
use crate::logic::Question;
use crate::prover::{Answer, Reason, Session};
use crate::rdf::Graph;
use crate::shapes::Document;
use crate::validate::Undecided;

/// A graph that shows a result to be real.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// One that the validator has confirmed.
    Finite(ConfirmedGraph),
    /// An infinite one. Only when infinite graphs count.
    Infinite(InfiniteGraph),
}

impl Evidence {
    /// The graph of an answer, polished and in the names of `speakers`. `None` if there is none.
    pub(crate) fn of(
        answer: Answer,
        question: &Question,
        session: &mut Session<'_, '_>,
        speakers: &[&Document],
    ) -> Result<Option<Self>, Reason> {
        Ok(Some(match answer {
            Answer::Impossible => return Ok(None),
            Answer::Unknown(reason) => return Err(reason),
            Answer::Found(witness) => {
                Self::Finite(ConfirmedGraph::new(&session.polish(question, witness), speakers))
            }
            Answer::Infinite(model) => Self::Infinite(InfiniteGraph::new(&model, speakers)),
        }))
    }

    /// [`Self::of`] the answer to a question.
    pub(crate) fn find(
        question: &Question,
        session: &mut Session<'_, '_>,
        speakers: &[&Document],
    ) -> Result<Option<Self>, Reason> {
        Self::of(session.ask(question), question, session, speakers)
    }

    /// A finite graph, ready for the validator.
    pub(crate) fn data(&self) -> Option<Graph> {
        match self {
            Self::Finite(graph) => Some(graph.data()),
            Self::Infinite(_) => None,
        }
    }

    /// The node that it is about.
    pub fn node(&self) -> Option<&Term> {
        match self {
            Self::Finite(graph) => graph.node.as_ref(),
            Self::Infinite(graph) => graph.node.as_ref(),
        }
    }
}

/// Turtle that stands alone.
impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(graph) => graph.fmt(f),
            Self::Infinite(graph) => graph.fmt(f),
        }
    }
}

/// Why a graph counts for nothing when the validator could not judge it.
pub fn unconfirmed(undecided: Undecided) -> Reason {
    match undecided {
        Undecided::Limit(limit) => Reason::Limit(limit),
        undecided => Reason::Unconfirmed(undecided.to_string()),
    }
}

/// Why a graph counts for nothing when it fails a probe, and not the document as written.
pub fn accepted() -> Reason {
    Reason::Unconfirmed("the validator accepts the graph found".into())
}
