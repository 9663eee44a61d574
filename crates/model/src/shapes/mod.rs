//! From a graph to a typed document, with diagnostics.
//!
//! [`load()`] reads files into a graph, finds the shapes in it, and reads each shape's path, targets
//! and constraints. Nothing that could constrain is dropped: what cannot be read becomes an
//! [`Opaque`] constraint, with a [`Diagnostic`] that says why.

mod constraints;
mod depth;
mod diagnostic;
mod display;
mod document;
mod draft;
mod groups;
mod ids;
mod index;
mod left_out;
mod lints;
mod load;
mod meaning;
mod mentions;
mod names;
mod paths;
mod reader;
mod rules;
mod shape;
mod sparql;
mod subclasses;
mod targets;
mod templates;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use diagnostic::{Diagnostic, DiagnosticKind, LoadError};
pub use document::*;
pub use groups::group_diagnostics;
pub use ids::{ConstraintId, ShapeId};
pub use left_out::{LeftOut, Omitted};
pub use load::{LoadOptions, load, parse_turtle, parse_turtle_with};
pub use mentions::{MentionReader, Mentions};
pub use names::NoSuchShape;
pub use rules::{Construct, InferenceRule, NodeExpression, RuleAction, RuleSet, SparqlFunction};
pub use sparql::operands;
pub use subclasses::{Subclass, SubclassReader};
pub use vocabulary::{closest, sh};
