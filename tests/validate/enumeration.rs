//! The validator against the definitions, and the semantics against each other.

use fastrand::Rng;
use oxrdf::Term;
use shapeproof::budget::Budget;
use shapeproof::semantics::Recursion::*;
use shapeproof::semantics::{Semantics, Severity, Truth};
use shapeproof::shapes::ShapeId;
use shapeproof::validate::Validator;

use crate::definitions::{Assignment, World, extends};
use crate::recursions::EVERY_RECURSION;
use crate::support::{Case, brave, cautious, iri};

/// `SHAPEPROOF_WORLDS` asks for a longer run.
fn worlds() -> impl Iterator<Item = (World, Case, String)> {
    let count = std::env::var("SHAPEPROOF_WORLDS").map_or(400, |count| count.parse().unwrap());
    (0..count).map(|seed| {
        let world = World::random(&mut Rng::with_seed(seed));
        let (shapes, data) = (world.shapes(), world.data());
        let case = Case::new(&shapes, &data);
        (world, case, format!("seed {seed}\n{shapes}{data}"))
    })
}

fn atoms(world: &World) -> impl Iterator<Item = (String, String)> {
    let at_each_node =
        |name| (0..world.nodes).map(move |at| (format!("s{name}"), format!("n{at}")));
    (0..world.bodies.len()).flat_map(at_each_node)
}

fn assignment(world: &World, case: &Case, semantics: &Semantics) -> Assignment {
    let validator = Validator::new(&case.document, semantics);
    let entries = validator.assignment(&case.graph, &Budget::default()).unwrap();
    let truth = |(shape, node): (String, String)| {
        let is_it = |(id, term, _): &&(ShapeId, Term, Truth)| {
            case.document[*id].node == iri(&shape).into() && *term == Term::from(iri(&node))
        };
        entries.iter().find(is_it).unwrap().2
    };
    atoms(world).map(truth).collect()
}

/// What all the models say of an atom, if there are any and they agree.
fn consensus(models: &[Assignment], atom: usize) -> Truth {
    let first = models.first().map(|model| model[atom]);
    first.filter(|&it| models.iter().all(|model| model[atom] == it)).unwrap_or(Truth::Undefined)
}

#[test]
fn each_semantics_meets_its_definition() {
    for (world, case, shown) in worlds() {
        let faithful = world.faithful_assignments();
        for recursion in EVERY_RECURSION {
            let models = world.models(recursion, &faithful);
            let good = models.iter().filter(|model| world.meets_targets(model)).count();
            let (bold, wary) = (brave(recursion), cautious(recursion));
            let shown = format!("{recursion:?}, {shown}");
            assert_eq!(case.conforms(&bold), good > 0, "brave {shown}");
            assert_eq!(case.conforms(&wary), good > 0 && good == models.len(), "cautious {shown}");

            let mut agreed = Vec::new();
            for (atom, (shape, node)) in atoms(&world).enumerate() {
                agreed.push(consensus(&models, atom));
                let can_hold = models.iter().any(|model| model[atom] == Truth::True);
                let hoped = if can_hold { Truth::True } else { agreed[atom] };
                let found = [&bold, &wary].map(|semantics| case.truth(semantics, &shape, &node));
                assert_eq!(found, [hoped, agreed[atom]], "{shape} at {node}, {shown}");
            }
            if !models.is_empty() {
                assert_eq!(assignment(&world, &case, &wary), agreed, "cautious {shown}");
                let chosen = assignment(&world, &case, &bold);
                assert!(models.contains(&chosen), "{chosen:?}, brave {shown}");
                assert_eq!(world.meets_targets(&chosen), good > 0, "{chosen:?}, brave {shown}");
            }
        }
        let has_faithful = faithful.iter().any(|assignment| world.meets_targets(assignment));
        assert_eq!(case.conforms(&brave(SupportedPartial)), has_faithful, "{shown}");
    }
}

#[test]
fn the_semantics_relate_as_the_theory_says() {
    // Whatever is valid under the first is valid under the second.
    let inclusions = [
        (brave(KripkeKleene), brave(WellFounded)),
        (brave(KripkeKleene), brave(Greatest)),
        (brave(WellFounded), brave(SupportedPartial)),
        (brave(Greatest), brave(SupportedPartial)),
        (brave(Stable), brave(Supported)),
        (brave(Supported), brave(SupportedPartial)),
        (cautious(Stable), brave(Stable)),
        (cautious(Supported), brave(Supported)),
    ];
    let mut is_strict = inclusions.each_ref().map(|_| false);
    for (world, case, shown) in worlds() {
        for ((stronger, weaker), is_strict) in inclusions.iter().zip(&mut is_strict) {
            let (first, second) = (case.conforms(stronger), case.conforms(weaker));
            assert!(!first || second, "{stronger:?} and {weaker:?}, {shown}");
            *is_strict |= first != second;
        }
        let model = |recursion| assignment(&world, &case, &brave(recursion));
        let (founded, kleene) = (model(WellFounded), model(KripkeKleene));
        assert!(extends(&founded, &kleene) && extends(&model(Greatest), &kleene), "{shown}");
        assert!(extends(&model(Stable), &founded), "{shown}");
        if !founded.contains(&Truth::Undefined) {
            assert_eq!(assignment(&world, &case, &cautious(Stable)), founded, "{shown}");
        }
        let verdicts =
            [cautious(SupportedPartial), brave(KripkeKleene)].map(|it| case.conforms(&it));
        assert_eq!(verdicts[0], verdicts[1], "{shown}");
    }
    assert_eq!(is_strict, is_strict.map(|_| true), "the worlds are too tame");
}

/// The filtered shapes are copies of the whole ones. In a supported model a copy on a cycle can
/// differ from its original, which can only help the targets.
#[test]
fn a_threshold_that_filters_no_result_changes_nothing() {
    for (world, _, shown) in worlds() {
        let unused = ":Mild a sh:NodeShape ; sh:severity sh:Warning .";
        let case = Case::new(&(world.shapes() + unused), &world.data());
        for semantics in EVERY_RECURSION.into_iter().flat_map(|it| [brave(it), cautious(it)]) {
            let strict = Semantics { severity: Severity::Violation, ..semantics.clone() };
            let (with, without) = (case.conforms(&strict), case.conforms(&semantics));
            let may_help =
                matches!(strict.recursion, Supported | SupportedPartial) && !strict.cautious;
            assert!(with == without || with && may_help, "{strict:?}, {shown}");
        }
    }
}

#[test]
fn every_cause_is_real_and_a_cycle_of_false_causes_is_unfounded() {
    for (_, case, shown) in worlds() {
        for semantics in [WellFounded, Greatest, KripkeKleene].map(brave) {
            let validator = Validator::new(&case.document, &semantics);
            let report = case.report(&semantics);
            for &first in report.results.iter().flat_map(|result| &result.causes) {
                let (root, distance) = report.root(first);
                assert_eq!(report.main_causes(first).nth(distance), Some(root), "{shown}");
                for cause in report.main_causes(first).take(distance + 1).map(|id| &report[id]) {
                    let (shape, node) = (cause.constraint.shape, Term::as_ref(&cause.node));
                    let truth = validator.truth(&case.graph, shape, node, &Budget::default());
                    let expected = if cause.undefined { Truth::Undefined } else { Truth::False };
                    assert_eq!(truth, Ok(expected), "{cause:?}, {shown}");
                }
                let root = &report[root];
                let is_cycle = !root.causes.is_empty();
                assert_eq!(is_cycle, root.undefined || root.unfounded, "{root:?}, {shown}");
            }
        }
    }
}
