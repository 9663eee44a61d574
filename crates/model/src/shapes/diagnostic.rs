//! What loading has to say about a document that it accepts, and why it refuses one.

use indexmap::IndexMap;
use oxrdf::NamedNode;

use super::{Document, ShapeId};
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
    UnknownTerm { suggestion: Option<NamedNode> },
    /// A shape is used and never described, so every node conforms to it.
    UndefinedShape,
    /// It is well-formed, but the standard gives it no effect as written.
    NoEffect,
    /// It belongs to an extension of SHACL that is not evaluated.
    Unsupported,
    /// An `owl:imports` does not resolve, or a file that looks like shapes is passed over.
    Import,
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
            ReadWarningKind::Import => DiagnosticKind::Import,
            ReadWarningKind::LiteralSubject => DiagnosticKind::LiteralSubject,
            ReadWarningKind::Empty => DiagnosticKind::NoShapes,
        };
        Self { kind, message: warning.message, shape: None, locations: vec![warning.location] }
    }
}

/// Diagnostics that say the same thing in different places.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DiagnosticGroup<'a> {
    pub first: &'a Diagnostic,
    pub repeats: Vec<&'a Diagnostic>,
}

/// Groups repeated diagnostics, in order of their first occurrence.
pub fn group_diagnostics<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
) -> Vec<DiagnosticGroup<'a>> {
    let mut groups: IndexMap<_, DiagnosticGroup<'a>> = IndexMap::new();
    for diagnostic in diagnostics {
        groups
            .entry((&diagnostic.kind, &diagnostic.message))
            .and_modify(|group| group.repeats.push(diagnostic))
            .or_insert(DiagnosticGroup { first: diagnostic, repeats: Vec::new() });
    }
    groups.into_values().collect()
}

impl DiagnosticGroup<'_> {
    /// One line: the first place, its shape, the message, and how often it repeats.
    pub fn display(&self, document: &Document) -> String {
        let Diagnostic { message, shape, locations, .. } = self.first;
        let place = locations.first().map(Location::to_string);
        let shape = shape.map(|shape| document.shape_name(shape));
        let parts: Vec<_> = place.into_iter().chain(shape).chain([message.clone()]).collect();
        match self.repeats.len() {
            0 => parts.join(": "),
            more => format!("{} (and {more} more like it)", parts.join(": ")),
        }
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
