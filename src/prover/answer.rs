//! The ways in which a search can end.

use std::fmt;

use crate::budget::Limit;
use crate::rdf::Location;
use crate::witness::{InfiniteModel, Witness};

/// Whether there is a graph that fits a question.
#[derive(Clone, Debug)]
pub enum Answer {
    /// There is none: the emptiness game is lost.
    Impossible,
    /// Here is one, and the validator has confirmed it.
    Found(Witness),
    /// There is an infinite one. Only when infinite graphs count.
    Infinite(InfiniteModel),
    Unknown(Reason),
}

/// Why a question has no answer.
#[derive(Clone, Debug)]
pub enum Reason {
    Limit(Limit),
    /// The game was won only because the logic does not capture this constraint exactly.
    Relaxed {
        /// What it is, in plain words.
        what: String,
        location: Location,
    },
    /// An infinite graph fits, and the search found no finite one.
    OnlyInfinite(InfiniteModel),
    /// The semantics has no decision procedure, and the search of small graphs found none.
    NoSmallGraph {
        nodes: usize,
    },
    /// A graph seems to fit, and could not be built or checked; says why.
    Unconfirmed(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(limit) => limit.fmt(f),
            Self::Relaxed { what, location } => {
                write!(f, "the answer depends on {what} at {location}")
            }
            Self::OnlyInfinite(_) => f.write_str("only an infinite graph was found"),
            Self::NoSmallGraph { nodes } => write!(
                f,
                "the question cannot be decided under this semantics, and a search among graphs \
                 of up to {nodes} nodes found none that settles it"
            ),
            Self::Unconfirmed(why) => f.write_str(why),
        }
    }
}
