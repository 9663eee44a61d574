//! What `sh:entailment` does to a comparison.
//!
//! A document that has it judges the data together with inferred triples, which no stage computes.
//! Where both documents infer the same, they judge one graph, and a proof about all graphs stands.
//! Otherwise they judge different graphs, and it says nothing.

use super::{Change, ChangeKind, Diff, Label, OnProgress, Unknown};
use super::{Subject, UnsupportedSemantics};
use crate::prover::{Reason, Settings};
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

/// Compares two versions of a document. A difference in what they infer is an unknown change.
pub fn diff(
    old: &Document,
    new: &Document,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Diff, UnsupportedSemantics> {
    let mut diff = super::diff::diff(old, new, settings, on_progress)?;
    if let Some(unknown) = obstacle(old, new) {
        let label = Label::whole_document(&new.name);
        let regimes =
            |it: &Document| Vec::from_iter(it.entailment.iter().map(|it| it.0.to_string()));
        diff.compatible = 0;
        diff.changes.push(Change {
            kind: ChangeKind::Unknown,
            subject: Subject::default(),
            component: None,
            message: "the two versions may infer different triples".into(),
            anchor: label.location.clone(),
            labels: vec![label],
            targets: Vec::new(),
            more_targets: 0,
            counterexample: None,
            reason: Some(unknown),
            key: super::parts::Key::new("entailment")
                .text(&regimes(old).join(" "))
                .text(&regimes(new).join(" "))
                .finish(),
        });
    }
    Ok(diff)
}
