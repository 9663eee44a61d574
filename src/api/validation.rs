//! The outcome of validation, in a form that needs no document to be read.

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term};

use super::Error;
use crate::budget::Budget;
use crate::rdf::{Graph, Location};
use crate::shapes::{Document, Path};
use crate::validate::{self, Report, Validator};

/// What the standard calls a validation report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Validation {
    /// Whether the graph is valid.
    pub conforms: bool,
    /// What makes it invalid, and then the results whose severity is too low to do so.
    pub results: Vec<ValidationResult>,
    /// The ill-formed and unsupported constraints and targets that were reached and could not be
    /// run. The verdict does not rest on them.
    pub left_out: Vec<Location>,
    /// How many distinct nodes the targets select. With none, nothing was validated.
    pub focus_nodes: usize,
}

/// One `sh:ValidationResult`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValidationResult {
    /// `sh:focusNode`.
    pub focus_node: Term,
    /// `sh:resultPath`.
    pub path: Option<Path>,
    /// `sh:value`.
    pub value: Option<Term>,
    /// `sh:sourceShape`.
    pub source_shape: NamedOrBlankNode,
    /// `sh:sourceConstraintComponent`.
    pub component: NamedNode,
    /// `sh:resultSeverity`.
    pub severity: NamedNode,
    /// `sh:resultMessage`: the document's own messages, if it has any.
    pub messages: Vec<Literal>,
    /// Where the constraint stands.
    pub location: Location,
    /// Whether recursion leaves the constraint open, and does not make it false.
    pub undefined: bool,
}

impl Validation {
    /// Fails if the verdict would rest on something that was left out.
    pub(super) fn of(
        validator: &Validator<'_>,
        graph: &Graph,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let report = validator.validate(graph, budget)?;
        validator.vouch_for(&report, graph, budget)?;
        Ok(Self::new(&report, validator.document()))
    }

    fn new(report: &Report, document: &Document) -> Self {
        let result = |result: &validate::ValidationResult| ValidationResult {
            focus_node: Term::clone(&result.focus_node),
            path: result.path.as_deref().cloned(),
            value: result.value.as_deref().cloned(),
            source_shape: result.source.shape.clone(),
            component: result.source.component.clone(),
            severity: result.source.severity.clone(),
            messages: result.messages.to_vec(),
            location: document[result.constraint].location.clone(),
            undefined: result.undefined,
        };
        Self {
            conforms: report.conforms,
            focus_nodes: report.focus_nodes,
            results: report.results.iter().chain(&report.below_threshold).map(result).collect(),
            left_out: report.left_out.iter().map(|site| site.location(document).clone()).collect(),
        }
    }
}
