//! How far a candidate is from a witness, and the constraints that stand in between.

use indexmap::IndexSet;
use oxrdf::Term;

use crate::budget::{Budget, Limit};
use crate::logic::{Condition, DocumentId, Question};
use crate::shapes::{Component, ConstraintId, OpaqueKind, Path, ShapeId, Sparql};
use crate::terms::Filter;
use crate::validate::{Site, Undecided};
use crate::witness::{Candidate, Judge, Objection};

/// An unmet condition counts as this many validation results, since to meet it often causes some.
const WEIGHT_OF_A_CONDITION: usize = 4;

/// How many results of the premise, and how many shapes below each fault, are looked at.
const MOST_RESULTS: usize = 3;
const MOST_ATOMS: usize = 400;

/// A shape at a node, and whether it should hold there.
type Expectation = (ShapeId, Term, bool);

/// Something to change at a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Suspect<'d> {
    /// A constraint that should hold, or should fail, at a focus node.
    Constraint { document: DocumentId, id: ConstraintId, focus: Term, holds: bool },
    /// A query that should select the node.
    Target(&'d Sparql, Term),
}

/// A place where the candidate falls short.
#[derive(Clone)]
enum Shortfall {
    /// A constraint fails, at this focus node.
    Result(DocumentId, ConstraintId, Term),
    Unmet(Condition, Term),
    /// The graph is valid under this document.
    Valid(DocumentId),
}

#[derive(Clone)]
pub(super) struct Assessment {
    /// Zero for a witness.
    pub distance: usize,
    /// The share of the distance that the premise has.
    pub results: usize,
    faults: Vec<Shortfall>,
}

/// `None` for a graph that is not RDF, or on which the validator has no answer.
pub(super) fn assess(
    judge: &Judge<'_>,
    question: &Question,
    candidate: &Candidate,
    budget: &Budget,
) -> Result<Option<Assessment>, Limit> {
    let mut hearing = judge.hear(candidate, budget);
    if hearing.check_form(question).is_err() {
        return Ok(None);
    }
    let mut faults = Vec::new();
    let (mut distance, mut results) = (0, 0);
    for (conditions, node) in question.nodes.iter().zip(&candidate.nodes) {
        for &condition in conditions {
            let Err(objection) = hearing.check_condition(condition, node) else { continue };
            distance += WEIGHT_OF_A_CONDITION;
            if let Objection::Broken(blame) = objection.unless_limit()? {
                faults.push(Shortfall::Result(blame.document, blame.constraint, blame.node));
                // Counting the results lets a shape with many faults be mended one at a time.
                let (document, shape) = condition.shape();
                let validator = judge.examiners[document].validator();
                let report = validator.explain(&hearing.graph, shape, node.as_ref(), budget);
                distance += report.map_or(0, |report| report.results.len());
            }
            faults.push(Shortfall::Unmet(condition, node.clone()));
        }
    }
    if let Some(document) = question.invalid_under
        && let Err(objection) = hearing.check_invalid(document)
    {
        objection.unless_limit()?;
        distance += WEIGHT_OF_A_CONDITION;
        faults.push(Shortfall::Valid(document));
    }
    if let Some(document) = question.premise.valid_under {
        let examiner = &judge.examiners[document];
        let report = match examiner.validator().validate(&hearing.graph, budget) {
            Ok(report) => report,
            Err(Undecided::Limit(limit)) => return Err(limit),
            Err(_) => return Ok(None),
        };
        results = report.results.iter().map(|it| report.innermost(it).len().max(1)).sum::<usize>();
        for result in report.results.iter().take(MOST_RESULTS) {
            let blame = examiner.blame(&report, result);
            faults.push(Shortfall::Result(document, blame.constraint, blame.node));
            faults.push(Shortfall::Result(
                document,
                result.constraint,
                (*result.focus_node).clone(),
            ));
        }
    }
    Ok(Some(Assessment { distance: distance + results, results, faults }))
}

/// The constraints that fail, and the relaxed ones on which some fault depends.
pub(super) fn suspects<'d>(
    judge: &Judge<'d>,
    candidate: &Candidate,
    assessment: &Assessment,
) -> IndexSet<Suspect<'d>> {
    let mut suspects = IndexSet::new();
    for fault in &assessment.faults {
        let mut atoms = IndexSet::new();
        let document = match fault {
            Shortfall::Result(document, id, focus) => {
                suspects.insert(Suspect::Constraint {
                    document: *document,
                    id: *id,
                    focus: focus.clone(),
                    holds: true,
                });
                atoms.extend(below(judge, candidate, (*document, *id), focus, true));
                *document
            }
            Shortfall::Unmet(condition, node) => {
                let (document, shape) = condition.shape();
                match *condition {
                    Condition::Selected(.., target) => {
                        let query =
                            Site::Target(shape, target as u32).query(judge.document(document));
                        suspects.extend(query.map(|query| Suspect::Target(query, node.clone())));
                    }
                    Condition::Claim(.., claim) => {
                        atoms.extend([(shape, node.clone(), claim.is_affirmative())])
                    }
                    Condition::Reported(..) => atoms.extend([(shape, node.clone(), false)]),
                }
                document
            }
            Shortfall::Valid(document) => {
                let (shapes, nodes) = (judge.document(*document), candidate.terms());
                let targeted = shapes.ids().filter(|&shape| !shapes[shape].targets.is_empty());
                let pairs = targeted
                    .flat_map(|shape| nodes.iter().map(move |it| (shape, it.into_owned(), false)));
                atoms.extend(pairs.take(MOST_ATOMS));
                *document
            }
        };
        descend(judge, candidate, document, atoms, &mut suspects);
    }
    suspects
}

/// Adds the relaxed constraints of some atoms, and of the atoms below them.
fn descend<'d>(
    judge: &Judge<'d>,
    candidate: &Candidate,
    document: DocumentId,
    mut atoms: IndexSet<Expectation>,
    suspects: &mut IndexSet<Suspect<'d>>,
) {
    for place in 0..MOST_ATOMS {
        let Some((shape, focus, holds)) = atoms.get_index(place).cloned() else { return };
        let own = &judge.document(document)[shape];
        for (constraint, index) in own.constraints.iter().zip(0..).filter(|_| !own.deactivated) {
            let id = ConstraintId { shape, index };
            if is_relaxed(&constraint.component, own.path.as_ref()) {
                suspects.insert(Suspect::Constraint { document, id, focus: focus.clone(), holds });
            }
            atoms.extend(below(judge, candidate, (document, id), &focus, holds));
        }
    }
}

/// The shapes that a constraint asks about, at its values.
fn below(
    judge: &Judge<'_>,
    candidate: &Candidate,
    (document, id): (DocumentId, ConstraintId),
    focus: &Term,
    holds: bool,
) -> Vec<Expectation> {
    let document = judge.document(document);
    let component = &document[id].component;
    let (negated, mut atoms) = (component.negated(), Vec::new());
    for shape in component.shapes() {
        for value in candidate.values(focus, document[id.shape].path.as_ref()) {
            atoms.push((shape, value.clone(), holds != negated.contains(&shape)));
            atoms.extend(matches!(component, Component::Xone(_)).then_some((shape, value, holds)));
        }
    }
    atoms
}

/// Whether the game may be wrong about the component.
fn is_relaxed(component: &Component, path: Option<&Path>) -> bool {
    let is_long = path.is_some_and(|path| !matches!(path, Path::Predicate(_)));
    match component {
        Component::LessThan(_)
        | Component::LessThanOrEquals(_)
        | Component::UniqueLang
        | Component::Equals(_)
        | Component::Disjoint(_)
        | Component::Filter(Filter::Pattern(_)) => true,
        Component::Opaque(opaque) => matches!(opaque.kind, OpaqueKind::Sparql(_)),
        Component::MinCount(_)
        | Component::MaxCount(_)
        | Component::QualifiedMinCount(..)
        | Component::QualifiedMaxCount(..) => is_long,
        _ => false,
    }
}
