//! The graphs that answers come with, in a form that needs no document to be read.

use std::fmt;
use std::time::Duration;

use oxrdf::{NamedNode, Term, Triple};
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::rdf::{self, Graph, Location, Prefixes};
use crate::shapes::{Component, ConstraintId, Document, Path, ShapeId};
use crate::validate::{Cause, ChainEnd, Report, ValidationResult, Validator};
use crate::witness::InfiniteModel;
use crate::witness::{Candidate, Witness};

/// The time to explain a graph that was found just before a limit was reached.
const OVERTIME: Duration = Duration::from_millis(500);

/// The most nested shapes that are followed down to the constraint that fails.
const DEEPEST_CAUSE: usize = 1000;

/// A finite graph that the validator has confirmed. It displays as Turtle that stands alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConfirmedGraph {
    /// The triples, without those of the ontology.
    pub triples: Vec<Triple>,
    /// The node that the question was about, if it was about one.
    pub node: Option<Term>,
    /// In a counterexample, the constraint that it breaks.
    pub violation: Option<Box<Violation>>,
    /// The ill-formed and unsupported constraints and targets that confirmation could not run, and
    /// any `sh:entailment`. The graph is what it claims to be only if they allow it.
    pub left_out: Vec<Location>,
    pub(crate) prefixes: Prefixes,
}

impl ConfirmedGraph {
    /// Written with the prefixes of `documents`, of which the first has the say in a clash.
    pub(crate) fn new(witness: &Witness, documents: &[&Document]) -> Self {
        let Candidate { triples, nodes } = witness.graph();
        let entailment = documents.iter().flat_map(|it| &it.entailment).map(|(_, place)| place);
        Self {
            triples: triples.clone(),
            node: nodes.first().cloned(),
            violation: None,
            left_out: witness.left_out().iter().chain(entailment).cloned().collect(),
            prefixes: merged_prefixes(documents),
        }
    }

    /// Asks the validator what is wrong: with `shape` at the node, or else with the whole graph.
    pub(crate) fn explain(
        &mut self,
        validator: &Validator<'_>,
        shape: Option<ShapeId>,
        budget: &Budget,
    ) {
        let data = self.data();
        let report = |budget: &Budget| match shape.zip(self.node.as_ref()) {
            Some((shape, node)) => validator.explain(&data, shape, node.as_ref(), budget),
            None => validator.validate(&data, budget),
        };
        if let Ok(report) = report(budget).or_else(|_| report(&Budget::new(Some(OVERTIME), None)))
            && let Some(result) = report.results.first().or(report.below_threshold.first())
        {
            self.node.get_or_insert_with(|| Term::clone(&result.target_node));
            self.violation = Some(Box::new(Violation::of(result, &report, validator.document())));
        }
    }

    /// Asks the validator where the graph breaks a `suspect`, of all that it may break. If it
    /// breaks none of them, any violation at the node will do.
    pub(crate) fn blame(
        &mut self,
        validator: &Validator<'_>,
        suspect: impl Fn(ConstraintId) -> bool,
        budget: &Budget,
    ) {
        let Ok(report) = validator.validate(&self.data(), budget) else { return };
        let document = validator.document();
        let outer = |result| Violation::of(result, &report, document);
        let direct = report.results.iter().find(|result| suspect(result.constraint));
        let nested = || {
            let mut seen = FxHashSet::default();
            let mut pending: Vec<_> = report.results.iter().flat_map(|r| &r.causes).collect();
            while let Some(&id) = pending.pop() {
                if suspect(report[id].constraint) {
                    return Some(Violation::of_cause(&report[id], document));
                }
                pending.extend(report[id].causes.iter().filter(|&&cause| seen.insert(cause)));
            }
            None
        };
        let any = || report.results.iter().find(|r| Some(&*r.target_node) == self.node.as_ref());
        self.violation =
            direct.map(outer).or_else(nested).or_else(|| any().map(outer)).map(Box::new);
    }

    /// The graph, ready for the validator.
    pub(crate) fn data(&self) -> Graph {
        self.triples.iter().map(Triple::as_ref).collect()
    }
}

impl fmt::Display for ConfirmedGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.triples.is_empty() {
            return f.write_str("# the empty graph\n");
        }
        f.write_str(&rdf::write_turtle(&self.triples, &self.prefixes))
    }
}

/// A constraint that a node does not meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// The shape that has the constraint, or the nearest named shape around it.
    pub shape: String,
    /// The path of the shape, in SPARQL's syntax.
    pub path: Option<String>,
    /// The constraint in short, such as `sh:maxCount 1`.
    pub constraint: String,
    /// Its constraint component.
    pub component: NamedNode,
    /// Where it stands.
    pub location: Location,
    /// The focus node.
    pub node: Term,
    /// The value that fails, if a single one does.
    pub value: Option<Term>,
    /// How it fails.
    pub failure: Failure,
    /// For a constraint that refers to other shapes, the innermost constraint that fails there.
    pub cause: Option<Box<Violation>>,
    /// The edges from the focus node to the values.
    pub(crate) edges: Option<Path>,
}

/// How a constraint is not met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It is false.
    False,
    /// It is false because only a cycle through itself could support it.
    Unfounded,
    /// Recursion leaves it open.
    Undefined,
}

impl Failure {
    fn new(undefined: bool, unfounded: bool) -> Self {
        match (undefined, unfounded) {
            (true, _) => Self::Undefined,
            (false, true) => Self::Unfounded,
            (false, false) => Self::False,
        }
    }
}

impl Violation {
    fn of(result: &ValidationResult, report: &Report, document: &Document) -> Self {
        let chain = report.chain(result, DEEPEST_CAUSE);
        let is_cycle = matches!(chain.end, ChainEnd::Cycle(_));
        let unfounded = is_cycle && chain.steps.iter().any(|step| step.unfounded);
        let (value, failure) = (result.value.as_deref(), Failure::new(result.undefined, unfounded));
        let mut outer = Self::new(document, result.constraint, &result.focus_node, value, failure);
        // Of the members of a union, all fail and none is the cause.
        let is_union = |id: ConstraintId| {
            matches!(document[id].component, Component::Or(_) | Component::Xone(_))
        };
        if !is_union(result.constraint)
            && let Some(step) =
                chain.steps.iter().find(|step| is_union(step.constraint)).or(chain.steps.last())
            && step.constraint != result.constraint
        {
            outer.cause = Some(Box::new(Self::of_cause(step, document)));
        }
        if let (Component::Closed(_), Some(path)) =
            (&document[result.constraint].component, &result.path)
        {
            outer.edges = Some(Path::clone(path));
        }
        outer
    }

    fn of_cause(cause: &Cause, document: &Document) -> Self {
        let failure = Failure::new(cause.undefined, cause.unfounded);
        Self::new(document, cause.constraint, &cause.node, cause.value.as_deref(), failure)
    }

    fn new(
        document: &Document,
        id: ConstraintId,
        node: &Term,
        value: Option<&Term>,
        failure: Failure,
    ) -> Self {
        let path = &document[id.shape].path;
        Self {
            shape: document.shape_name(id.shape),
            path: path.as_ref().map(|path| path.display(&document.prefixes)),
            constraint: document[id].component.display(document),
            component: document[id].component.written_iri(document),
            location: document[id].location.clone(),
            node: node.clone(),
            value: value.cloned(),
            failure,
            cause: None,
            edges: path.clone(),
        }
    }
}

/// An infinite graph, presented finitely. It displays as Turtle, with the repeats in comments.
///
/// The graph is what results from replacing each repeating node by a fresh copy of its original
/// and all that hangs below it, without end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InfiniteGraph {
    /// The triples before any node is replaced.
    pub triples: Vec<Triple>,
    /// The node that the question was about, if it was about one.
    pub node: Option<Term>,
    /// Pairs of a repeating node and its original.
    pub repeats: Vec<(Term, Term)>,
    pub(crate) prefixes: Prefixes,
}

impl InfiniteGraph {
    pub(crate) fn new(model: &InfiniteModel, documents: &[&Document]) -> Self {
        Self {
            triples: model.graph.triples.clone(),
            node: model.graph.nodes.first().cloned(),
            repeats: model.repeats.clone(),
            prefixes: merged_prefixes(documents),
        }
    }

    /// One Turtle comment for each repeat.
    pub(crate) fn comments(&self) -> String {
        let line = |(copy, original): &(Term, Term)| {
            let (copy, original) = (self.prefixes.term(copy), self.prefixes.term(original));
            format!("# {copy} goes on as {original} does, with fresh nodes, without end\n")
        };
        self.repeats.iter().map(line).collect()
    }
}

impl fmt::Display for InfiniteGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", rdf::write_turtle(&self.triples, &self.prefixes), self.comments())
    }
}

pub(super) fn merged_prefixes(documents: &[&Document]) -> Prefixes {
    let mut prefixes = Prefixes::default();
    documents.iter().for_each(|document| prefixes.merge(&document.prefixes));
    // Where the documents suggest no namespace, the nodes of a graph are named in this one.
    prefixes.merge(&[("ex", "http://example.org/")].into_iter().collect());
    prefixes
}
