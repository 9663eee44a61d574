//! The bounded search and the polish, held against the validator on every tiny graph.

use oxrdf::Triple;
use shapeproof::budget::Budget;
use shapeproof::logic::{Premise, Question};
use shapeproof::rdf::Graph;
use shapeproof::semantics::Recursion;
use shapeproof::witness::{Candidate, Judge, Polisher, search};

use crate::case::{Case, DECIDED, Outcome, SEARCHED, cases, check, fault, written};
use crate::random::Fragment;

/// A graph that is valid under document 0 and not under document 1.
pub fn counterexample() -> Question {
    let premise = Premise { valid_under: Some(0), ..Premise::default() };
    Question { premise, nodes: Vec::new(), invalid_under: Some(1) }
}

fn search_finds_what_enumeration_finds(case: &Case) -> Outcome {
    let documents = case.documents();
    let (a, b) = (&documents[0], &documents[1]);
    let judge = Judge::new(&[a, b], &case.semantics);
    match search(&judge, &counterexample(), 4, &Budget::default()).expect("there is no limit") {
        Some(witness)
            if case.separates(a, b)(&witness.graph().triples.iter().cloned().collect()) =>
        {
            Ok("found")
        }
        Some(witness) => fault("not a counterexample", written(&witness.graph().triples)),
        None => match case.find_counterexample(a, b) {
            Some(graph) => fault("the search misses a graph", written(&graph)),
            None => Ok("none"),
        },
    }
}

fn check_search(fragment: Fragment, recursions: &[Recursion]) {
    check(cases(60, fragment, recursions), search_finds_what_enumeration_finds)
        .expect(&["found", "none"]);
}

#[test]
fn the_search_is_complete_on_small_graphs_for_alcio() {
    check_search(Fragment::Alcio, &DECIDED);
}

#[test]
fn the_search_is_complete_on_small_graphs_for_core() {
    check_search(Fragment::Core, &DECIDED);
}

#[test]
fn the_search_finds_small_graphs_where_there_are_several_models() {
    check_search(Fragment::Alcio, &SEARCHED);
}

#[test]
fn no_triple_of_a_polished_witness_can_be_removed() {
    let property = |case: &Case| {
        let documents = case.documents();
        let separates = case.separates(&documents[0], &documents[1]);
        let is_witness = |triples: &[Triple]| separates(&Graph::from_iter(triples.iter().cloned()));
        let rng = &mut case.rng();
        let mut graphs = (0..200).map(|_| crate::random::graph(rng, case.fragment));
        let Some(triples) = graphs.find(|triples| is_witness(triples)) else {
            return Ok("no witness");
        };

        let judge = Judge::new(&[&documents[0], &documents[1]], &case.semantics);
        let (question, budget) = (counterexample(), Budget::default());
        let witness =
            match judge.confirm(&question, Candidate { triples, nodes: Vec::new() }, &budget) {
                Ok(witness) => Polisher::new(judge.into()).polish(&question, witness, &budget),
                Err(objection) => return fault("a witness is refused", objection),
            };
        let triples = &witness.graph().triples;
        let can_go =
            |place: usize| is_witness(&[&triples[..place], &triples[place + 1..]].concat());
        match is_witness(triples) {
            false => fault("no longer a witness", written(triples)),
            true if (0..triples.len()).any(can_go) => fault("a triple can go", written(triples)),
            true => Ok("polished"),
        }
    };
    check(cases(300, Fragment::Core, &[DECIDED, SEARCHED].concat()), property)
        .expect(&["polished"]);
}
