//! Why a call has no result.

use crate::analysis::UnsupportedSemantics;
use crate::rdf::{Location, ReadError};
use crate::shapes::{LoadError, NoSuchShape};
use crate::validate::Undecided;

/// Why a call has no result. An answer of unknown is a result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Shapes could not be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// Data could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A name is not that of a shape.
    #[error(transparent)]
    NoSuchShape(#[from] NoSuchShape),
    /// The analysis cannot be done under the chosen semantics of recursion.
    #[error(transparent)]
    UnsupportedSemantics(#[from] UnsupportedSemantics),
    /// Validation reached a limit, or its verdict rests on something that cannot be run.
    #[error(transparent)]
    Undecided(#[from] Undecided),
    /// The arguments of an invocation make no sense, or its settings or its baseline make none.
    #[error("{0}")]
    Usage(String),
    /// An invocation could not do its work: a file cannot be written, say.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    /// The place at which a file could not be read, if the fault has one.
    pub fn location(&self) -> Option<&Location> {
        match self {
            Self::Read(cause) | Self::Load(LoadError::Read(cause)) => match cause {
                ReadError::Syntax { location, .. } | ReadError::Limit { location, .. } => {
                    Some(location)
                }
                _ => None,
            },
            Self::Load(LoadError::Cyclic { location, .. } | LoadError::Limit { location, .. }) => {
                Some(location)
            }
            _ => None,
        }
    }
}
