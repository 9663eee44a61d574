//! The rules of SHACL Advanced Features: `sh:rule`, with its node expressions and functions.
//!
//! They are read with every document, and what is odd about them is kept apart until a run adopts
//! them. So a fault in a rule never stops a command that does not apply it.

mod expressions;
mod read;

use std::sync::Arc;

use oxrdf::{NamedNode, Term, Variable};
use spargebra::term::{NamedNodePattern, TriplePattern};

use super::{Diagnostic, Path, ShapeId, Sparql};
use crate::rdf::Location;
pub use read::read_rules;

/// The rules of a document that can fire: those that are active, on an active shape with a target.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    /// By the order of their shapes, then by shape, then by their own order.
    pub all: Vec<InferenceRule>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) is_adopted: bool,
}

impl RuleSet {
    /// Those that cannot be read or run.
    pub fn left_out(&self) -> impl Iterator<Item = &InferenceRule> {
        self.all.iter().filter(|rule| rule.is_left_out())
    }
}

/// One value of `sh:rule`.
#[derive(Clone, Debug)]
pub struct InferenceRule {
    /// The shape whose targets give the focus nodes.
    pub shape: ShapeId,
    pub location: Location,
    /// The `sh:order` of the shape, and that of the rule.
    pub shape_order: f64,
    pub order: f64,
    pub conditions: Vec<ShapeId>,
    pub action: RuleAction,
}

/// What a rule infers at a focus node.
#[derive(Clone, Debug)]
pub enum RuleAction {
    /// Each combination of a subject, a predicate and an object.
    Triple(Box<[NodeExpression; 3]>),
    Construct(Construct),
    /// It cannot be read or run. Its triples have these predicates, if that much is known.
    LeftOut(Option<Vec<NamedNode>>),
}

/// A `CONSTRUCT` query.
#[derive(Clone, Debug)]
pub struct Construct {
    pub template: Vec<TriplePattern>,
    /// Its `WHERE`, as a `SELECT` of all the variables.
    pub body: Arc<Sparql>,
}

/// The nodes that belong to a focus node.
#[derive(Clone, Debug)]
pub enum NodeExpression {
    Focus,
    Constant(Term),
    /// The values of the path at any of the nodes.
    Path(Box<Self>, Path),
    /// Those of the nodes that conform to the shape.
    Filter(Box<Self>, ShapeId),
    Intersection(Vec<Self>),
    Union(Vec<Self>),
    /// The results for each combination of arguments.
    Call(Arc<SparqlFunction>, Vec<Self>),
}

/// An `sh:SPARQLFunction`.
#[derive(Debug)]
pub struct SparqlFunction {
    /// In the order of the arguments, each with whether it is optional.
    pub parameters: Vec<(Variable, bool)>,
    pub body: Arc<Sparql>,
    /// What a `SELECT` returns. An `ASK` returns a boolean.
    pub result: Option<Variable>,
}

impl InferenceRule {
    pub fn is_left_out(&self) -> bool {
        matches!(self.action, RuleAction::LeftOut(_))
    }

    /// Whether, within one pass, the other sees what this one infers.
    pub fn precedes(&self, other: &Self) -> bool {
        self.shape_order < other.shape_order
            || self.shape == other.shape && self.order < other.order
    }

    /// The predicates of what it infers, unless they depend on the data.
    pub fn predicates(&self) -> Option<Vec<NamedNode>> {
        match &self.action {
            RuleAction::Triple(parts) => match &parts[1] {
                NodeExpression::Constant(term) => {
                    Some(term.clone().try_into().into_iter().collect())
                }
                _ => None,
            },
            RuleAction::Construct(construct) => {
                let constant = |triple: &TriplePattern| match &triple.predicate {
                    NamedNodePattern::NamedNode(predicate) => Some(predicate.clone()),
                    NamedNodePattern::Variable(_) => None,
                };
                construct.template.iter().map(constant).collect()
            }
            RuleAction::LeftOut(predicates) => predicates.clone(),
        }
    }

    /// Its node expressions, with all that are nested in them.
    pub fn expressions(&self) -> Vec<&NodeExpression> {
        let RuleAction::Triple(parts) = &self.action else { return Vec::new() };
        let mut all: Vec<_> = parts.iter().collect();
        let mut next = 0;
        while let Some(&expression) = all.get(next) {
            next += 1;
            all.extend(expression.operands());
        }
        all
    }

    /// Its query, or those of its functions.
    pub fn queries(&self) -> Vec<&Sparql> {
        if let RuleAction::Construct(construct) = &self.action {
            return vec![&construct.body];
        }
        let bodies = self.expressions().into_iter().filter_map(|expression| match expression {
            NodeExpression::Call(function, _) => Some(&*function.body),
            _ => None,
        });
        bodies.collect()
    }
}

impl NodeExpression {
    fn operands(&self) -> &[Self] {
        match self {
            Self::Focus | Self::Constant(_) => &[],
            Self::Path(nodes, _) | Self::Filter(nodes, _) => std::slice::from_ref(nodes),
            Self::Intersection(all) | Self::Union(all) | Self::Call(_, all) => all,
        }
    }
}
