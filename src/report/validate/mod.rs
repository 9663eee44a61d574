//! The reports of `validate`. They are written as they are made, since results come by the million.

mod json;
mod text;
mod turtle;
mod wording;

use oxrdf::Term;

use crate::rdf::{Location, Prefixes};
use crate::shapes::{Document, ShapeId};
use crate::validate::{Report, Semantics, Truth, ValidationResult};

/// A run of the validator, with what is needed to put it in words.
pub(crate) struct Validation<'a> {
    pub(crate) report: &'a Report,
    pub(crate) assignment: Option<&'a [(ShapeId, Term, Truth)]>,
    pub(crate) document: &'a Document,
    pub(crate) semantics: &'a Semantics,
    /// Those of the document and of the data.
    pub(crate) prefixes: &'a Prefixes,
}

impl Validation<'_> {
    fn results(&self) -> impl Iterator<Item = &ValidationResult> {
        self.report.results.iter().chain(&self.report.below_threshold)
    }

    /// Where the constraints and targets stand that could not be evaluated.
    fn left_out(&self) -> impl Iterator<Item = &Location> {
        self.report.left_out.iter().map(|site| site.location(self.document))
    }
}

fn truth_name(truth: Truth) -> &'static str {
    match truth {
        Truth::False => "false",
        Truth::Undefined => "undefined",
        Truth::True => "true",
    }
}
