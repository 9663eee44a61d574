//! Why a run ends with exit code 2.

use std::io;
use std::path::Path;

use crate::analysis::UnsupportedSemantics;
use crate::rdf::ReadError;
use crate::shapes::{LoadError, NoSuchShape};

#[derive(Debug, thiserror::Error)]
pub(super) enum CliError {
    /// The arguments make no sense, in a way that their parser cannot see.
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    NoSuchShape(#[from] NoSuchShape),
    #[error("--recursion: {0}")]
    Semantics(#[from] UnsupportedSemantics),
    #[error("cannot write to {file}: {cause}")]
    Write { file: String, cause: io::Error },
    #[error("cannot start a thread: {0}")]
    Thread(String),
    #[error("shapeproof has a bug, and this run has no answer; please report it with the input")]
    Bug,
}

impl CliError {
    /// What a failure to write to this file becomes.
    pub(super) fn writing(file: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Write { file: file.display().to_string(), cause }
    }
}
