//! Files to graphs, with source positions.
//!
//! [`sources`] turns what the user names into files, and [`Input`] opens and decodes one. Its triples
//! then go one of three ways:
//!
//! - shapes are kept with their text and positions, in a [`SourceGraph`];
//! - data is numbered and indexed, in a [`Graph`];
//! - [`read_triples`] streams them.
//!
//! All three get the same triples from the same bytes, and refuse the same syntax. [`Prefixes`] and
//! [`write_turtle`] write terms and triples out again.

mod byte_set;
mod catalog;
mod dash;
mod decode;
mod directory;
mod error;
mod flaw;
mod foreign;
mod format;
mod git;
mod graph;
mod imports;
mod input;
mod iris;
mod json_ld;
mod json_positions;
mod labels;
mod literal_subjects;
mod locate;
mod location;
mod parse;
mod pitfalls;
mod positions;
mod prefixes;
mod references;
mod renaming;
mod ruler;
mod source;
mod source_file;
mod source_graph;
#[cfg(test)]
mod tests;
mod tokens;
mod trail;
mod turtle;
mod unplaced;
mod xml;
mod xml_literal;
mod xml_positions;

pub use error::ReadError;
pub use error::{ReadWarning, ReadWarningKind};
pub use format::Format;
pub use graph::{Graph, Intake, TermId, TermTable};
pub use imports::{OWL_IMPORTS, ontology_name};
pub use input::read_triples;
use input::{Input, ReadSummary};
pub use locate::{Occurrence, locate, shares_of_files};
pub use location::Location;
pub use prefixes::Prefixes;
pub use prefixes::{bracketed, local_name, namespace};
pub use renaming::Renaming;
pub use source::{Provided, ReadOptions, at_revision_of};
pub use source::{Source, sources};
pub use source_graph::{SourceGraph, SourceNode, Statement};
pub use turtle::{write_turtle, write_turtle_body};
