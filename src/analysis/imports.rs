//! What an `owl:imports` that was not read does to a comparison.
//!
//! One that both documents have is taken to add the same to both. One that a single document has
//! may hold any shapes, so no proof says that the other document ensures them.

use oxrdf::NamedNode;

use super::Unknown;
use crate::prover::Reason;
use crate::rdf::{Location, ontology_name};
use crate::shapes::Document;

/// The imports that `own` has and could not read, less those of which `other` says the same.
pub(super) fn unmatched<'d>(own: &'d Document, other: &Document) -> Vec<&'d (NamedNode, Location)> {
    let is_shared = |iri: &NamedNode| {
        let name = ontology_name(iri.as_str());
        other.unread_imports.iter().any(|it| ontology_name(it.0.as_str()) == name)
    };
    own.unread_imports.iter().filter(|it| !is_shared(&it.0)).collect()
}

/// Why no proof shows that `premise` implies `conclusion`, if that has shapes that were not read.
pub(super) fn obstacle(premise: &Document, conclusion: &Document) -> Option<Unknown> {
    let (iri, location) = unmatched(conclusion, premise).first().copied()?;
    let what = format!("{iri}, which was not read and is imported");
    Some(Unknown::new(&Reason::Relaxed { what, location: location.clone() }, &[]))
}
