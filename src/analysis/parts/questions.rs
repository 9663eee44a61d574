//! Shorthand for questions to a prover whose first document is the one in hand.

use oxrdf::{NamedNode, Term};

use crate::logic::{Claim, Condition, Premise, Question};
use crate::shapes::ShapeId;

/// "The graph is valid."
pub const VALID: Premise = Premise { valid_under: Some(0), vocabulary_of: None };

/// "Some node, in any graph, meets all of these."
pub fn some_node(conditions: impl IntoIterator<Item = Condition>) -> Question {
    Question { nodes: vec![conditions.into_iter().collect()], ..Question::default() }
}

/// "The shape is true at the node."
pub fn conforms(shape: ShapeId) -> Condition {
    Condition::Claim(0, shape, Claim::True)
}

/// "The shape is false or undefined at the node."
pub fn fails(shape: ShapeId) -> Condition {
    Condition::Claim(0, shape, Claim::NotTrue)
}

/// A name for a node that a question has to point at.
pub fn spare_node() -> Term {
    NamedNode::new_unchecked("http://example.org/node").into()
}
