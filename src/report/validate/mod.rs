//! The reports of `validate`. They are written as they are made, since results come by the million.

pub(crate) mod escape;
mod found;
mod json;
mod listing;
mod text;
mod turtle;
mod wording;

use oxrdf::Term;
use rustc_hash::FxHashMap;

pub(crate) use listing::ResultList;

use super::block::Tone;
use super::caveats::Caveats;
use super::json::{Fields, location};
use crate::rdf::{Location, Occurrence, Prefixes};
use crate::semantics::{Semantics, Severity, Truth};
use crate::shapes::{Document, ShapeId};
use crate::validate::{Report, ValidationResult};

/// A run of the validator, with what is needed to put it in words.
pub(crate) struct ValidationView<'a> {
    pub(crate) report: &'a Report,
    pub(crate) assignment: Option<&'a [(ShapeId, Term, Truth)]>,
    pub(crate) document: &'a Document,
    pub(crate) semantics: &'a Semantics,
    /// Those of the document and of the data.
    pub(crate) prefixes: &'a Prefixes,
    pub(crate) caveats: &'a Caveats,
    /// Where the data has what the results are about.
    pub(crate) data_locations: &'a FxHashMap<Occurrence, Location>,
}

impl ValidationView<'_> {
    fn results(&self) -> impl Iterator<Item = &ValidationResult> {
        self.report.results.iter().chain(&self.report.below_threshold)
    }

    fn data_location(&self, result: &ValidationResult) -> Option<&Location> {
        self.data_locations.get(&result.occurrence?)
    }

    /// The fields of JSON that a report has even if it gives no verdict.
    pub(crate) fn scope(&self) -> Fields {
        let reached = self.report.left_out.iter().map(|it| location(it.location(self.document)));
        let count = ("focusNodes".into(), self.report.focus_nodes.into());
        [count].into_iter().chain(self.caveats.fields(&reached.collect::<Vec<_>>())).collect()
    }
}

/// The colour and the name of a result's severity.
fn grade(result: &ValidationResult) -> (Tone, &'static str) {
    match Severity::of(&result.source.severity) {
        Severity::Warning => (Tone::Doubtful, "warning"),
        Severity::Info => (Tone::Good, "info"),
        _ => (Tone::Bad, "violation"),
    }
}

fn truth_name(truth: Truth) -> &'static str {
    match truth {
        Truth::False => "false",
        Truth::Undefined => "undefined",
        Truth::True => "true",
    }
}
