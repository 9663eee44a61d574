//! What `sh:entailment` does to a comparison.
//!
//! A document that has it judges the data together with inferred triples, which no stage computes.
//! Where both documents infer the same, they judge one graph, and a proof about all graphs stands.
//! Otherwise they judge different graphs, and it says nothing.

use super::Unknown;
use crate::prover::Reason;
use crate::shapes::{Document, sh};

/// Why no proof relates the two documents, if they may infer different triples.
pub(super) fn obstacle(a: &Document, b: &Document) -> Option<Unknown> {
    let unmatched = |own: &Document, other: &Document| {
        // Under `sh:Rules`, each document infers by rules of its own.
        let is_shared = |regime| {
            other.entailment.iter().any(|it| it.0 == regime) && regime != sh("Rules").into()
        };
        let (regime, location) = own.entailment.iter().find(|it| !is_shared(it.0.clone()))?;
        let what = format!("sh:entailment {}", own.prefixes.term(regime));
        Some(Unknown::new(&Reason::Relaxed { what, location: location.clone() }, &[]))
    };
    unmatched(b, a).or_else(|| unmatched(a, b))
}
