//! Repeated diagnostics, said once.

use indexmap::IndexMap;

use super::{Diagnostic, Document};
use crate::rdf::Location;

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
