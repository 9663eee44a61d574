//! What becomes of a proof once the checker has had its say, and why an implication holds.

use super::parts::{Element, Outline, phrase};
use super::{Label, Unknown};
use crate::budget::Budget;
use crate::certify::{self, Uncertified};
use crate::checker::{Assumed, Certificate, Rejection, Thesis, ThesisKind};
use crate::logic::{self, Claim, Condition, Premise, Question};
use crate::prover::{Prover, Reason, Settings};
use crate::shapes::{Component, ConstraintId, Document, ShapeId};
use crate::terms::Filter;

/// How many targets of a shape without a certificate are searched for a graph that fails them.
const TARGETS_ATTACKED: usize = 2;
/// How many filters the sentence about an assumed step names.
const FILTERS_NAMED: usize = 6;

/// A proof that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckedProof {
    /// What the checker followed.
    pub certificate: Certificate,
    /// The steps that the checker cannot redo, and for which it took the prover's word, in sentences.
    pub assumed: Vec<String>,
}

/// How far a proof can be relied on.
#[derive(Clone, Debug)]
pub enum Scrutiny {
    Checked(CheckedProof),
    /// No certificate was found. Says what rests on the prover alone.
    Unchecked(String),
    /// The user asked for no check.
    Skipped,
}

/// A constraint of the second document, and those of the first that ensure it.
#[derive(Clone, Debug)]
pub struct Assurance {
    pub constraint: Label,
    pub causes: Vec<Label>,
}

/// Has a thesis checked that the game has proved. If prover and checker disagree, it is unknown.
pub fn scrutinise(thesis: &Thesis<'_>, settings: &Settings) -> Result<Scrutiny, Unknown> {
    let checked =
        certify::derive(thesis, &settings.budget).map(|it| verify(thesis, it, &settings.budget));
    let fault = match checked {
        Ok(Ok(proof)) => return Ok(Scrutiny::Checked(proof)),
        Ok(Err(why @ (Rejection::Limit(_) | Rejection::TooCostly)))
        | Err(Uncertified::Beyond(why)) => {
            return Ok(Scrutiny::Unchecked(format!("the whole proof, since {why}")));
        }
        Ok(Err(rejection)) => format!("the checker rejects its certificate ({rejection})"),
        Err(Uncertified::Underived { document, shape, constraint }) => {
            let gap = describe_gap(thesis.documents[document], shape, constraint);
            if !is_refuted(thesis, document, shape, settings) {
                return Ok(Scrutiny::Unchecked(format!(
                    "{gap}, for which no certificate was found"
                )));
            }
            format!("a graph refutes {gap}")
        }
    };
    let reason = format!(
        "a proof was found, but {fault}. This is a bug in shapeproof; please report it with the input"
    );
    Err(Unknown::new(&Reason::Unconfirmed(reason), &[]))
}

/// The checker's answer on a certificate from anywhere.
pub fn verify(
    thesis: &Thesis<'_>,
    certificate: Certificate,
    budget: &Budget,
) -> Result<CheckedProof, Rejection> {
    let assumed = certify::verify(thesis, &certificate, budget)?;
    let assumed = assumed.iter().map(|it| describe_step(it, thesis.documents[0])).collect();
    Ok(CheckedProof { certificate, assumed })
}

/// Why an implication holds, constraint by constraint. `None` if there is no certificate to tell.
pub fn assurances(thesis: &Thesis<'_>, budget: &Budget) -> Option<Vec<Assurance>> {
    let justifications = certify::justify(thesis, budget).ok()?;
    let [premise, conclusion] = [0, 1].map(|side| Outline::new(thesis.documents[side]));
    let each = justifications.into_iter().map(|it| Assurance {
        constraint: label(&conclusion, it.shape, it.constraint),
        causes: it.causes.into_iter().map(|id| label(&premise, id.shape, id)).collect(),
    });
    Some(each.collect())
}

/// As in `ex:PersonShape: sh:maxCount 1 on ex:name`.
fn label(outline: &Outline<'_>, shape: ShapeId, constraint: ConstraintId) -> Label {
    let label = outline.label_with_path(Element::Constraint(constraint));
    Label { text: format!("{}: {}", outline.document.shape_name(shape), label.text), ..label }
}

fn describe_gap(
    document: &Document,
    shape: Option<ShapeId>,
    constraint: Option<ConstraintId>,
) -> String {
    let Some(shape) = shape else { return "the conflict".into() };
    let Label { location, text, .. } = match constraint {
        Some(constraint) => label(&Outline::new(document), shape, constraint),
        None => Label::new(&document[shape].location, document.shape_name(shape)),
    };
    format!("the step that {text} ({location}) holds")
}

fn describe_step(step: &Assumed, speaker: &Document) -> String {
    let (met, failed, count) = match step {
        Assumed::Query(location) => return format!("the translation of the query at {location}"),
        Assumed::Terms { met, failed, count } => (met, failed, count),
    };
    let listed = |verb: &str, filters: &[Filter]| {
        let shown = |it: &Filter| phrase::constraint(speaker, &Component::Filter(it.clone()));
        let mut names: Vec<_> = filters.iter().take(FILTERS_NAMED).map(shown).collect();
        names.extend((filters.len() > FILTERS_NAMED).then(|| "others".into()));
        (!names.is_empty()).then(|| format!("{verb} {}", names.join(" and ")))
    };
    let (subject, verbs) = match count {
        1 => ("no term".into(), ["meets", "fails"]),
        _ => (format!("fewer than {count} terms"), ["meet", "fail"]),
    };
    let parts = [listed(verbs[0], met), listed(verbs[1], failed)];
    format!("{subject} {}", parts.into_iter().flatten().collect::<Vec<_>>().join(", and "))
}

/// Whether a small graph shows the gap to be false. That search does not go through the lowering.
fn is_refuted(
    thesis: &Thesis<'_>,
    side: usize,
    shape: Option<ShapeId>,
    settings: &Settings,
) -> bool {
    let Thesis { kind, documents, shapes, semantics } = thesis;
    let vocabulary_of = (*kind == ThesisKind::Compatible).then_some(0);
    let premise = Premise { valid_under: Some(documents.len() - 1 - side), vocabulary_of };
    let at_a_node = |premise, node| Question { premise, nodes: vec![node], invalid_under: None };
    let questions: Vec<_> = match shape {
        _ if !shapes.is_empty() => {
            let claim =
                |own| if shape.is_some() && own == side { Claim::NotTrue } else { Claim::True };
            let node =
                shapes.iter().enumerate().map(|(own, &it)| Condition::Claim(own, it, claim(own)));
            vec![at_a_node(Premise::default(), node.collect())]
        }
        None => vec![Question { premise, ..Question::default() }],
        Some(shape) => (0..documents[side][shape].targets.len().min(TARGETS_ATTACKED))
            .map(|it| vec![Condition::Selected(side, shape, it), Condition::Reported(side, shape)])
            .map(|node| at_a_node(premise, node))
            .collect(),
    };
    // Where a proof presupposes something of the data, a graph may simply not meet that.
    let prover = Prover::new(documents, settings);
    logic::assumptions(documents, semantics).is_empty()
        && questions.iter().any(|question| {
            prover
                .small_graph(question)
                .is_ok_and(|it| it.is_some_and(|it| it.left_out().is_empty()))
        })
}
