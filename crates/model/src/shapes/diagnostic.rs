//! What loading has to say about a document that it accepts, and why it refuses one.

use oxrdf::NamedNode;

use super::ShapeId;
use crate::rdf::{Location, ReadError, ReadWarning, ReadWarningKind};

/// Something odd in a document.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub kind: DiagnosticKind,
    /// It names no shape, so that repetitions of one mistake have one message.
    pub message: String,
    pub shape: Option<ShapeId>,
    /// The main one first.
    pub locations: Vec<Location>,
}

/// What a [`Diagnostic`] is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// It breaks a syntax rule of SHACL. With one obvious reading it is read so; without, it is opaque.
    IllFormed { has_reading: bool },
    /// It looks like a term of SHACL and is none, so it constrains nothing.
    /// Baselines know it by `key`: the message with the term that spelling alone suggests.
    UnknownTerm { suggestion: Option<NamedNode>, key: String },
    /// A shape is used and never described, so every node conforms to it.
    UndefinedShape,
    /// It is well-formed, but the standard gives it no effect as written.
    NoEffect,
    /// It belongs to an extension of SHACL that is not evaluated.
    Unsupported,
    /// An `sh:target` is a query, which is an extension that is evaluated.
    QueryTarget,
    /// An `sh:rule` is not applied.
    Rule,
    /// An `sh:entailment` is not applied.
    Entailment,
    /// An import does not resolve.
    Import,
    /// A file in a directory looks like shapes, and was not read.
    PassedOver,
    /// A file is not in the encoding that it should be in.
    Encoding,
    /// An IRI is not valid, or depends on the name of its file.
    Iri,
    /// The document has no shapes.
    NoShapes,
    /// The document has shapes, and none has a target.
    NoTargets,
    /// A statement has a literal as its subject, and is skipped.
    LiteralSubject,
}

impl From<ReadWarning> for Diagnostic {
    fn from(warning: ReadWarning) -> Self {
        let kind = match warning.kind {
            ReadWarningKind::Encoding => DiagnosticKind::Encoding,
            ReadWarningKind::Iri => DiagnosticKind::Iri,
            ReadWarningKind::PassedOver => DiagnosticKind::PassedOver,
            ReadWarningKind::Import => DiagnosticKind::Import,
            ReadWarningKind::LiteralSubject => DiagnosticKind::LiteralSubject,
            ReadWarningKind::Empty => DiagnosticKind::NoShapes,
        };
        Self { kind, message: warning.message, shape: None, locations: vec![warning.location] }
    }
}

/// Why a document could not be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// Its files could not be read as RDF.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A list or a path contains itself.
    #[error("{location}: {message}")]
    Cyclic {
        /// Where a shape uses it.
        location: Location,
        /// What it is.
        message: String,
    },
    /// Something is larger or deeper than a stated limit.
    #[error("{location}: {message}")]
    Limit {
        /// Where the limit was passed.
        location: Location,
        /// Which limit it is.
        message: String,
    },
    /// Loading is strict, and some shapes are ill-formed.
    #[error("{}", .faults.join("\n"))]
    IllFormed {
        /// One line for each kind of fault, with its place.
        faults: Vec<String>,
    },
}
