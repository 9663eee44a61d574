//! The choices that decide, with the document, whether a graph is valid.

use crate::shapes::{Document, Shape, Subclass};

/// How shapes that depend on themselves are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recursion {
    /// Truth must be founded on the data: a cycle that supports only itself is false.
    #[default]
    WellFounded,
    /// A cycle that nothing refutes is true, as in ShEx.
    Greatest,
    /// A cycle is undefined unless the data settles it.
    KripkeKleene,
    /// Total assignments in which every truth is founded.
    Stable,
    /// Total assignments that agree with every definition.
    Supported,
    /// Partial assignments in which every assigned value is justified.
    SupportedPartial,
}

impl Recursion {
    /// Whether every graph has exactly one model.
    #[doc(hidden)]
    pub fn has_one_model(self) -> bool {
        matches!(self, Self::WellFounded | Self::Greatest | Self::KripkeKleene)
    }

    /// Whether a model must give every shape a value at every node, so that there may be none.
    #[doc(hidden)]
    pub fn is_total(self) -> bool {
        matches!(self, Self::Stable | Self::Supported)
    }
}

/// The lowest severity that makes a graph invalid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Every result counts, even one of the severities `sh:Debug` and `sh:Trace` of SHACL 1.2.
    Debug = -1,
    /// Every other result counts, as in the standard.
    #[default]
    Info,
    /// Warnings and violations count.
    Warning,
    /// Only violations count.
    Violation,
}

impl Severity {
    /// The level of an `sh:severity`. A custom one counts as a violation.
    #[doc(hidden)]
    pub fn of(severity: &oxrdf::NamedNode) -> Self {
        match severity.as_str().strip_prefix("http://www.w3.org/ns/shacl#") {
            Some("Debug" | "Trace") => Self::Debug,
            Some("Info") => Self::Info,
            Some("Warning") => Self::Warning,
            _ => Self::Violation,
        }
    }
}

/// Everything besides the document that decides whether a graph is valid.
#[derive(Clone, Debug, Default)]
pub struct Semantics {
    pub recursion: Recursion,
    /// Where there can be several models, all must satisfy the targets.
    pub cautious: bool,
    pub severity: Severity,
    /// `rdfs:subClassOf` triples that are in every data graph.
    pub ontology: Vec<Subclass>,
    /// Whether `sh:class` and class targets also follow the document's own subclass triples.
    /// Paths do not see those triples.
    pub subclasses_in_shapes: bool,
}

impl Semantics {
    /// Whether a focus node has to conform to its shape, whatever the severities.
    pub fn is_strict(&self, document: &Document) -> bool {
        let counts = |shape: &Shape| Severity::of(&shape.severity) >= self.severity;
        self.severity <= Severity::Info && document.shapes.iter().all(counts)
    }

    /// The subclass triples that count for this document, besides those of [`Self::ontology`].
    pub fn own_subclasses<'d>(&self, document: &'d Document) -> impl Iterator<Item = &'d Subclass> {
        let in_shapes = if self.subclasses_in_shapes { &document.subclasses[..] } else { &[] };
        in_shapes.iter().chain(&document.ontology)
    }

    /// Whether a cycle without negation, which nothing refutes, counts as true.
    pub fn grants_cycles(&self) -> bool {
        match self.recursion {
            Recursion::Greatest => true,
            Recursion::Supported | Recursion::SupportedPartial => !self.cautious,
            Recursion::WellFounded | Recursion::KripkeKleene | Recursion::Stable => false,
        }
    }
}

/// Whether a node conforms to a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Truth {
    /// It does not.
    False,
    /// Recursion leaves the question open. Such a node is not valid.
    Undefined,
    /// It does.
    True,
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl std::ops::Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Undefined => Self::Undefined,
            Self::True => Self::False,
        }
    }
}
