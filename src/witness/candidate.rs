//! A graph before the validator has seen it.

use oxrdf::{Term, Triple};

/// A graph that may answer a question.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Candidate {
    /// Without the ontology's triples, which the validator adds.
    pub triples: Vec<Triple>,
    /// One node for each entry of the question's `nodes`.
    pub nodes: Vec<Term>,
}
