//! Proofs have certificates, and the checker accepts none that states something false.

mod faults;
mod published;
mod reading;
mod scale;
mod tampering;

use shapeproof::analysis::{Analysis, Sides};
use shapeproof::budget::Budget;
use shapeproof::certify::{self, Uncertified};
use shapeproof::checker::{Certificate, Principle, Thesis, ThesisKind};
use shapeproof::prover::Shortcuts;
use shapeproof::semantics::Semantics;
use shapeproof::shapes::Document;

use crate::case::{Case, DECIDED, Outcome, cases, check, fault};
use crate::random::Fragment;

/// The search for a certificate takes longest where there is none.
const STRIDE_OF_NO_PROOFS: u64 = 16;

const CHECKED: &str = "checked";
const BY_INDUCTION: &str = "checked, by induction";
const ASSUMING: &str = "checked, with an assumed step";
pub const UNCHECKED: &str = "not checked";

pub fn thesis<'a>(
    kind: ThesisKind,
    documents: &[&'a Document],
    semantics: &'a Semantics,
) -> Thesis<'a> {
    Thesis { kind, documents: documents.to_vec(), shapes: Vec::new(), semantics }
}

/// Derives a certificate, and has it checked as it reads from its text.
pub fn certify(thesis: &Thesis<'_>) -> Outcome {
    let budget = &Budget::default();
    let text = match certify::derive(thesis, budget) {
        Ok(certificate) => certificate.to_string(),
        Err(Uncertified::Underived { .. } | Uncertified::Beyond(_)) => return Ok(UNCHECKED),
    };
    let certificate: Certificate = text.parse().or_else(|error| fault("unreadable", error))?;
    let mut steps = certificate.proofs.iter().flat_map(|it| &it.steps);
    match certify::verify(thesis, &certificate, budget) {
        Err(rejection) => fault("rejected", format!("{rejection}\n{text}")),
        Ok(assumed) if !assumed.is_empty() => Ok(ASSUMING),
        Ok(_) if steps.any(|it| it.principle == Principle::Induction) => Ok(BY_INDUCTION),
        Ok(_) => Ok(CHECKED),
    }
}

/// A certificate should be found for each proof, and must not be for anything false.
fn agrees_with_the_prover(case: &Case) -> Outcome {
    let documents = case.documents();
    let documents = [&documents[0], &documents[1]];
    let settings =
        shapeproof::prover::Settings { infinite: false, ..case.settings(Shortcuts::ALL) };
    let answer = Analysis::new(&documents, &settings).implies(Sides::forward(None));
    let is_presupposing = !shapeproof::logic::assumptions(&documents, &case.semantics).is_empty();
    if answer.holds() != Some(true) && !case.seed.is_multiple_of(STRIDE_OF_NO_PROOFS) {
        return Ok("no proof");
    }
    let outcome = certify(&thesis(ThesisKind::Implied, &documents, &case.semantics))?;
    match (answer.holds(), outcome) {
        (Some(true), UNCHECKED) => {
            println!("{UNCHECKED}: {case}");
            Ok(outcome)
        }
        (Some(true), _) => Ok(outcome),
        (_, UNCHECKED) => Ok("no proof"),
        (Some(false), _) if !is_presupposing => {
            fault("a certificate of something false", format!("{answer:?}"))
        }
        _ => Ok("a certificate, though the prover has no proof"),
    }
}

fn most_proofs_are_checked(usual: u64, fragment: Fragment) {
    let tally = check(cases(usual, fragment, &DECIDED), agrees_with_the_prover);
    let checked: usize = [CHECKED, BY_INDUCTION, ASSUMING].map(|it| tally.count(it)).iter().sum();
    assert!(tally.count(UNCHECKED) * 9 <= checked, "fewer than nine in ten proofs are checked");
    tally.expect(&[CHECKED, "no proof"]);
}

#[test]
fn proofs_in_alcio_are_checked() {
    most_proofs_are_checked(100, Fragment::Alcio);
}

#[test]
fn proofs_in_core_are_checked() {
    most_proofs_are_checked(150, Fragment::Core);
}

#[test]
fn proofs_about_queries_are_checked() {
    most_proofs_are_checked(60, Fragment::Trees);
}
