//! `diff` and `check` split one question into many. The parts must add up to the whole.

use shapeproof::analysis::{self, Analysis, Bump, ChangeKind, Evidence, Rule, Rules, Sides};
use shapeproof::budget::Budget;
use shapeproof::logic::{Claim, Condition, Premise, Question};
use shapeproof::prover::{Answer, Prover, Settings};
use shapeproof::semantics::Recursion;
use shapeproof::shapes::{Document, ShapeId};

use crate::case::{Case, Outcome, PATIENCE, cases, check, fault};
use crate::random::Fragment;

const SEMANTICS: [Recursion; 2] = [Recursion::WellFounded, Recursion::Greatest];

fn settings(case: &Case) -> Settings {
    let budget = Budget::new(Some(PATIENCE), None);
    Settings { semantics: case.semantics.clone(), max_nodes: 2, budget, ..Settings::default() }
}

fn targets(document: &Document) -> impl Iterator<Item = (ShapeId, usize)> {
    let active = document.ids().filter(|&shape| !document[shape].deactivated);
    active.flat_map(|shape| (0..document[shape].targets.len()).map(move |index| (shape, index)))
}

fn diff_is_the_sum_of_its_changes(case: &Case) -> Outcome {
    let (documents, settings) = (case.documents(), settings(case));
    let [old, new] = [&documents[0], &documents[1]];
    let diff = analysis::diff(old, new, &settings, &|_| ()).expect("the semantics is supported");
    for change in &diff.changes {
        let separates = match change.kind {
            ChangeKind::Relaxing => case.separates(new, old),
            _ => case.separates(old, new),
        };
        if let Some(Evidence::Finite(graph)) = &change.counterexample
            && !separates(&graph.triples.iter().cloned().collect())
        {
            return fault("a counterexample is none", &change.message);
        }
    }
    if diff.changes.iter().any(|change| change.kind == ChangeKind::Unknown) {
        return Ok("unknown");
    }
    let analysis = Analysis::new(&[old, new], &settings);
    for (sides, relaxes) in [(Sides::forward(None), false), (Sides::forward(None).reversed(), true)]
    {
        let differs = diff.changes.iter().any(|c| (c.kind == ChangeKind::Relaxing) == relaxes);
        if analysis.implies(sides).holds() == Some(differs) {
            return fault("diff and implies disagree", format!("{:#?}", diff.changes));
        }
    }
    let prover = Prover::new(&[old, new], &settings);
    let breaks = |(shape, index)| {
        let nodes = vec![vec![Condition::Selected(1, shape, index), Condition::Reported(1, shape)]];
        let premise = Premise { valid_under: Some(0), vocabulary_of: Some(0) };
        matches!(
            prover.session().ask(&Question { premise, nodes, ..Question::default() }),
            Answer::Found(_)
        )
    };
    if diff.bump() != Bump::Major && targets(new).any(breaks) {
        return fault("a break is missed", format!("{:#?}", diff.changes));
    }
    Ok(diff.bump().name())
}

#[test]
fn diff_has_a_change_exactly_where_implies_says_no() {
    let all = [Fragment::Core, Fragment::Alcio].map(|fragment| cases(100, fragment, &SEMANTICS));
    check(all.into_iter().flatten(), diff_is_the_sum_of_its_changes)
        .expect(&["major", "minor", "none"]);
}

#[test]
fn renaming_and_reordering_are_no_change() {
    let property = |case: &Case| {
        let old = case.schemas[0].document("a.ttl");
        let new = case.schemas[0].disguised(&mut case.rng()).document("b.ttl");
        let diff = analysis::diff(&old, &new, &settings(case), &|_| ()).expect("it is supported");
        match diff.changes.first() {
            Some(change) => fault("a disguise is a change", format!("{change:#?}")),
            None => Ok("none"),
        }
    };
    check(cases(150, Fragment::Core, &SEMANTICS), property).expect(&["none"]);
}

fn findings_hold_of_the_whole(case: &Case) -> Outcome {
    let (document, settings) = (case.schemas[0].document("a.ttl"), settings(case));
    let report = analysis::check(&document, &Rules::with_notes(), &settings, &|_| ());
    let findings = report.expect("the semantics is supported").findings;
    let is_reported =
        |rule, place: &_| findings.iter().any(|f| f.rule == rule && f.labels[0].location == *place);

    let prover = Prover::new(&[&document], &settings);
    let is_possible = |valid_under, condition| {
        let premise = Premise { valid_under, vocabulary_of: None };
        let question = Question { premise, nodes: vec![vec![condition]], ..Question::default() };
        matches!(prover.session().ask(&question), Answer::Found(_))
    };
    for (shape, index) in targets(&document) {
        if is_reported(Rule::UnsatisfiableTarget, &document[shape].targets[index].location)
            && is_possible(Some(0), Condition::Selected(0, shape, index))
            || is_reported(Rule::UnsatisfiableShape, &document[shape].location)
                && is_possible(None, Condition::Claim(0, shape, Claim::True))
        {
            return fault("what is reported as impossible is not", format!("{findings:#?}"));
        }
    }

    let mut lean = document.clone();
    for shape in &mut lean.shapes {
        shape.constraints.retain(|each| !is_reported(Rule::RedundantConstraint, &each.location));
    }
    if Analysis::new(&[&document, &lean], &settings).equiv(Sides::forward(None)).holds()
        == Some(false)
    {
        return fault("the redundant constraints are needed", format!("{findings:#?}"));
    }
    Ok(match findings.iter().map(|finding| finding.rule).max() {
        Some(Rule::RedundantConstraint) => "redundant",
        Some(_) => "faulty",
        None => "clean",
    })
}

#[test]
fn what_check_calls_impossible_is_and_what_it_calls_redundant_can_go() {
    check(cases(100, Fragment::Core, &SEMANTICS), findings_hold_of_the_whole).expect(&[
        "redundant",
        "faulty",
        "clean",
    ]);
}
