//! What can go wrong, or only look wrong, while reading.

use std::io;

use super::Location;

/// Why some input could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system refused to read a file.
    #[error("{file}: {cause}")]
    Io {
        /// The file, as the user named it.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is not in the format that it should be in.
    #[error("{location}: {message}")]
    Syntax {
        /// Where the parser stopped.
        location: Location,
        /// What it objects to.
        message: String,
    },
    /// A directory holds nothing to read.
    #[error("{0}: there is no RDF file in this directory")]
    NoFiles(String),
    /// `REV:PATH` names nothing that git can show.
    #[error("{spec}: {message}")]
    Git {
        /// The argument as given.
        spec: String,
        /// What is missing, and how to get it.
        message: String,
    },
    /// The base is not an absolute IRI.
    #[error("the base <{iri}> is not an absolute IRI: {reason}")]
    Base {
        /// The base as given.
        iri: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The input is larger or deeper than a stated limit.
    #[error("{location}: {message}")]
    Limit {
        /// Where the limit was passed.
        location: Location,
        /// Which limit it is.
        message: String,
    },
}

impl ReadError {
    pub(crate) fn io(file: &str, cause: io::Error) -> Self {
        Self::Io { file: file.into(), cause }
    }
}

/// Something that was read, but perhaps not as its author meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadWarning {
    pub kind: ReadWarningKind,
    pub message: String,
    pub location: Location,
}

/// What a [`ReadWarning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadWarningKind {
    Encoding,
    Iri,
    /// An import does not resolve.
    Import,
    /// A file in a directory looks like shapes, and was not read.
    PassedOver,
    LiteralSubject,
    /// A file of data has no triples.
    Empty,
}

impl std::fmt::Display for ReadWarning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.location, self.message)
    }
}
