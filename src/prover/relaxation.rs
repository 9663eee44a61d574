//! Tracing a won game that gave no graph back to the constraint that the logic relaxed.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::Reason;
use crate::automaton::Automaton;
use crate::emptiness::{Problem, Strategy};
use crate::logic::{Atom, OpaqueAtom, Origin, Part};
use crate::mu::StateId;
use crate::shapes::{Component, Document, OpaqueKind, Selector, Target};
use crate::terms::Filter;
use crate::theory::is_regular;
use crate::witness::{MOST_EDGES, Objection, Setback};

/// The states whose truth the strategy only assumed, as those that assume a constraint to hold and
/// those that assume one to fail. The group that fits the validator's objection comes first.
pub(super) fn suspects(
    problem: &Problem,
    strategy: &Strategy,
    setback: &Setback,
) -> Vec<Vec<StateId>> {
    let automaton = &problem.automaton;
    let tests = strategy.plans.iter().flat_map(|plan| &plan.tests);
    let opaque =
        tests.filter(|&&state| matches!(automaton.test(state), Some((Atom::Opaque(_), _))));
    let is_hard = |state: &&StateId| match automaton.filter(**state) {
        Some((Filter::Pattern(pattern), _)) => !is_regular(pattern),
        _ => false,
    };
    let mut termless: Vec<_> = setback.without_term.iter().filter(is_hard).collect();
    if termless.is_empty() {
        termless.extend(&setback.without_term);
    }
    let states: IndexSet<StateId> = termless.into_iter().chain(opaque).copied().collect();
    let (holding, failing): (Vec<_>, Vec<_>) =
        states.into_iter().partition(|&state| automaton.test(state).is_some_and(|test| test.1));
    let breaks_premise = matches!(setback.rejected, Some((_, Objection::Broken(_))));
    let groups = if breaks_premise { [holding, failing] } else { [failing, holding] };
    groups.into_iter().filter(|group| !group.is_empty()).collect()
}

/// The states that take a constraint to hold which the validator cannot run.
pub(super) fn left_out_states(documents: &[&Document], automaton: &Automaton) -> Vec<StateId> {
    let shapes = documents.iter().flat_map(|document| &document.shapes);
    let gaps = shapes.flat_map(|shape| &shape.constraints).filter_map(|it| it.component.left_out());
    let meanings: FxHashSet<_> = gaps.map(|gap| &gap.meaning).collect();
    let is_gap = |&state: &StateId| match automaton.test(state) {
        Some((Atom::Opaque(OpaqueAtom::Constraint(meaning)), true)) => meanings.contains(meaning),
        _ => false,
    };
    automaton.equations.states().filter(is_gap).collect()
}

pub(super) fn explain(
    documents: &[&Document],
    problem: &Problem,
    strategy: &Strategy,
    setback: &Setback,
    suspects: &[Vec<StateId>],
) -> Reason {
    let objection = setback.rejected.as_ref().map(|rejected| &rejected.1);
    let blamed = objection.and_then(Objection::blame).map(|blame| Origin {
        document: blame.document,
        shape: blame.constraint.shape,
        part: Part::Constraint(blame.constraint.index as usize),
    });
    let origin = |state: &StateId| {
        problem.automaton.normal_form.origins[problem.automaton.equations[*state].rule.index()]
    };
    let is_opaque = |origin: &Origin| match origin.part {
        Part::Constraint(index) => {
            let constraint = &documents[origin.document][origin.shape].constraints[index];
            matches!(constraint.component, Component::Opaque(_))
        }
        _ => false,
    };
    let ignored = strategy.ignored_bounds.iter().map(|(_, bound)| bound);
    let culprit = blamed
        .filter(is_opaque)
        .or_else(|| suspects.iter().flatten().chain(ignored).find_map(origin))
        .or(blamed);
    match (culprit, objection) {
        (Some(origin), _) => relaxed(documents[origin.document], origin),
        (None, Some(objection)) => {
            Reason::Unconfirmed(format!("no graph that was tried could be confirmed: {objection}"))
        }
        (None, None) => Reason::Unconfirmed(format!(
            "the graph that was found is too large to confirm: the limit is {MOST_EDGES} triples"
        )),
    }
}

fn relaxed(document: &Document, origin: Origin) -> Reason {
    let shape = &document[origin.shape];
    let described = |kind: &OpaqueKind, noun| match kind {
        OpaqueKind::Sparql(_) => format!("the SPARQL {noun}"),
        OpaqueKind::Where => format!("the {noun}"),
        OpaqueKind::IllFormed => format!("the ill-formed {noun}"),
        OpaqueKind::Unsupported => format!("the unsupported {noun}"),
    };
    let (what, location) = match origin.part {
        Part::Whole => (document.shape_name(origin.shape), &shape.location),
        Part::Target(index) => match &shape.targets[index] {
            target @ Target { selector: Selector::Opaque(opaque), .. } => {
                (described(&opaque.kind, "target"), &target.location)
            }
            target => ("the target".into(), &target.location),
        },
        Part::Constraint(index) => {
            let constraint = &shape.constraints[index];
            let written = constraint.component.display(document);
            let what = match &constraint.component {
                Component::Opaque(it) => format!("{} {written}", described(&it.kind, "constraint")),
                _ => written,
            };
            (what, &constraint.location)
        }
    };
    Reason::Relaxed { what, location: location.clone() }
}
