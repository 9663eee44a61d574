//! Questions that are made to fit a graph, so that "there is none" is known to be wrong.
//!
//! Random questions are mostly loose or plainly contradictory. Here a random graph comes first, and
//! the question says all that it can about it: what each shape is at some of its nodes, and every
//! target that it meets. Few other graphs fit, so a prover that loses a model is found out.

use oxrdf::{BlankNode, Term, Triple};
use shapeproof::budget::Budget;
use shapeproof::logic::{Claim, Condition, Premise, Question};
use shapeproof::prover::{Answer, Prover, Reason, Shortcuts};
use shapeproof::rdf::Graph;
use shapeproof::semantics::Truth;
use shapeproof::shapes::{Component, Document, Selector, Shape, ShapeId};
use shapeproof::validate::Validator;

use crate::case::{Case, DECIDED, Outcome, TOO_SLOW, cases, check, fault, written};
use crate::random::{self, Fragment, iri};

/// One thing that is true of the graph.
#[derive(Clone, Debug)]
enum Fact {
    /// Each node that the selector selects conforms to the shape, or with `false` to its negation.
    Target(Selector, ShapeId, bool),
    /// About the node of this entry of the question.
    Claim(usize, ShapeId, Claim),
}

/// The document with no targets but those among the facts, and the question that the facts make.
fn pose(shapes: &Document, facts: &[Fact]) -> (Document, Question) {
    let mut document = shapes.clone();
    document.shapes.iter_mut().for_each(|shape| shape.targets.clear());
    let premise = Premise { valid_under: Some(0), ..Premise::default() };
    let mut question = Question { premise, ..Question::default() };
    for (place, fact) in facts.iter().enumerate() {
        match *fact {
            Fact::Target(ref selector, shape, holds) => {
                let component = if holds { Component::Node(shape) } else { Component::Not(shape) };
                document.push(Shape {
                    targets: vec![selector.clone().into()],
                    constraints: vec![component.into()],
                    ..Shape::new(BlankNode::new_unchecked(format!("target{place}")))
                });
            }
            Fact::Claim(entry, shape, claim) => {
                question.nodes.resize(question.nodes.len().max(entry + 1), Vec::new());
                question.nodes[entry].push(Condition::Claim(0, shape, claim));
            }
        }
    }
    question.nodes.retain(|conditions| !conditions.is_empty());
    (document, question)
}

fn facts(case: &Case, shapes: &Document, triples: &[Triple]) -> Vec<Fact> {
    let rng = &mut case.rng();
    let (graph, budget) = (Graph::from_iter(triples.iter().cloned()), Budget::default());
    let mut nodes: Vec<Term> =
        triples.iter().flat_map(|it| [it.subject.clone().into(), it.object.clone()]).collect();
    rng.shuffle(&mut nodes);
    nodes.truncate(rng.usize(1..=2));
    let mut selectors = Vec::from(["A", "B"].map(|class| Selector::Class(iri(class))));
    selectors.extend(["a", "b"].map(|name| Selector::Node(iri(name).into())));
    selectors.extend(
        ["p", "q"]
            .into_iter()
            .flat_map(|it| [Selector::SubjectsOf(iri(it)), Selector::ObjectsOf(iri(it))]),
    );
    rng.shuffle(&mut selectors);
    selectors.truncate(rng.usize(..=4));

    let validator = Validator::new(shapes, &case.semantics);
    let mut facts = Vec::new();
    for shape in shapes.ids() {
        for (entry, node) in nodes.iter().enumerate() {
            let claims = match validator.truth(&graph, shape, node.as_ref(), &budget).unwrap() {
                Truth::True => &[Claim::True][..],
                Truth::False => &[Claim::False],
                Truth::Undefined => &[Claim::NotTrue, Claim::NotFalse],
            };
            facts.extend(claims.iter().map(|&claim| Fact::Claim(entry, shape, claim)));
        }
        for (selector, holds) in selectors.iter().flat_map(|it| [(it, true), (it, false)]) {
            let target = [Fact::Target(selector.clone(), shape, holds)];
            if Validator::new(&pose(shapes, &target).0, &case.semantics)
                .conforms(&graph, &budget)
                .unwrap()
            {
                facts.extend(target);
                break;
            }
        }
    }
    facts
}

fn planted_question_is_not_refuted(case: &Case) -> Outcome {
    let shapes = case.documents().remove(0);
    let triples = random::graph(&mut case.rng(), case.fragment);
    let ask = |facts: &[Fact]| {
        let ((document, question), settings) =
            (pose(&shapes, facts), case.settings(Shortcuts::ALL));
        Prover::new(&[&document], &settings).session().ask(&question)
    };
    let mut facts = facts(case, &shapes, &triples);
    let answer = ask(&facts);
    let kind = match &answer {
        Answer::Found(_) => return Ok("found"),
        Answer::Infinite(_) => return Ok("found an infinite graph"),
        Answer::Unknown(Reason::Limit(_)) => return fault(TOO_SLOW, written(&triples)),
        Answer::Unknown(_) if case.fragment == Fragment::Core => return Ok("unknown"),
        Answer::Unknown(_) => "unknown on ALCIO",
        Answer::Impossible => "WRONGLY UNSATISFIABLE",
    };
    for place in (0..facts.len()).rev() {
        let fewer = [&facts[..place], &facts[place + 1..]].concat();
        if std::mem::discriminant(&ask(&fewer)) == std::mem::discriminant(&answer) {
            facts = fewer;
        }
    }
    let describe = |fact: &Fact| {
        let (Fact::Target(_, shape, _) | Fact::Claim(_, shape, _)) = fact;
        format!("{fact:?} of the shape at {}\n", shapes[*shape].location)
    };
    fault(kind, facts.iter().map(describe).collect::<String>() + &written(&triples))
}

fn check_planted(fragment: Fragment) {
    let single = |case: Case| Case { schemas: case.schemas[..1].to_vec(), ..case };
    check(cases(100, fragment, &DECIDED).map(single), planted_question_is_not_refuted)
        .expect(&["found"]);
}

#[test]
fn no_planted_alcio_question_is_refuted() {
    check_planted(Fragment::Alcio);
}

#[test]
fn no_planted_core_question_is_refuted() {
    check_planted(Fragment::Core);
}
