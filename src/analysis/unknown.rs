//! The reason for an unknown, in a form that needs no document to be read.

use std::fmt;

use super::InfiniteGraph;
use crate::budget::Limit;
use crate::prover::Reason;
use crate::rdf::Location;
use crate::shapes::Document;

/// Why a question has no answer. It displays as a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unknown {
    /// The limit that was reached, if that is why.
    pub limit: Option<Limit>,
    /// The constraint that the logic does not capture exactly, if that is why.
    pub location: Option<Location>,
    /// The infinite graph that was found in place of a finite one, if that is why.
    pub model: Option<Box<InfiniteGraph>>,
    reason: String,
    /// The reason without its place.
    cause: String,
}

impl Unknown {
    pub(crate) fn new(reason: &Reason, documents: &[&Document]) -> Self {
        let cause = match reason {
            Reason::Relaxed { what, .. } => what.clone(),
            _ => reason.to_string(),
        };
        let mut unknown =
            Self { limit: None, location: None, model: None, reason: reason.to_string(), cause };
        match reason {
            Reason::Limit(limit) => unknown.limit = Some(*limit),
            Reason::Relaxed { location, .. } => unknown.location = Some(location.clone()),
            Reason::OnlyInfinite(model) => {
                unknown.model = Some(Box::new(InfiniteGraph::new(model, documents)));
            }
            _ => {}
        }
        unknown
    }

    /// Equal for unknowns that have one kind of reason, wherever it stands.
    #[doc(hidden)]
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl From<Limit> for Unknown {
    fn from(limit: Limit) -> Self {
        Self::new(&Reason::Limit(limit), &[])
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}
