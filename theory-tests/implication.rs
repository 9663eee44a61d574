//! The prover's answers, attacked with graphs and held against each other.

use oxrdf::Triple;
use shapeproof::analysis::{Analysis, Implication, Sides};
use shapeproof::budget::Budget;
use shapeproof::logic::{Claim, Condition, Premise, Question};
use shapeproof::prover::{Answer, Prover, Reason, Settings, Shortcuts};
use shapeproof::rdf::Graph;
use shapeproof::shapes::Document;
use shapeproof::witness::{Candidate, Judge, search};

use crate::case::{
    Case, DECIDED, Fault, Outcome, SEARCHED, TOO_SLOW, both_fragments, cases, check, fault, written,
};
use crate::explained;
use crate::random::{self, Fragment};
use crate::search::counterexample;

/// The size up to which the bounded search attacks a proof.
const ATTACK_NODES: usize = 4;

fn implies(
    case: &Case,
    a: &Document,
    b: &Document,
    shortcuts: Shortcuts,
) -> Result<Implication, Fault> {
    let settings = case.settings(shortcuts);
    match Analysis::new(&[a, b], &settings).implies(Sides::forward(None)) {
        Implication::Unknown(unknown) if unknown.limit.is_some() => {
            fault(TOO_SLOW, format!("{shortcuts:?}"))
        }
        Implication::Unknown(unknown) if settings.infinite => fault("unknown on ALCIO", unknown),
        answer => Ok(answer),
    }
}

fn bounded_search(
    case: &Case,
    documents: &[&Document],
    question: &Question,
) -> Option<Vec<Triple>> {
    let found =
        search(&Judge::new(documents, &case.semantics), question, ATTACK_NODES, &Budget::default());
    Some(found.expect("there is no limit")?.graph().triples.clone())
}

fn answer_stands(case: &Case) -> Outcome {
    let documents = case.documents();
    let (a, b) = (&documents[0], &documents[1]);
    let attack = || {
        // The bounded search cannot see into a query.
        let search = || bounded_search(case, &[a, b], &counterexample());
        let found = (case.fragment != Fragment::Trees).then(search).flatten();
        found.or_else(|| case.find_counterexample(a, b))
    };
    match implies(case, a, b, Shortcuts::ALL)? {
        Implication::Implied => {
            attack().map_or(Ok("implied"), |graph| fault("WRONGLY IMPLIED", written(&graph)))
        }
        Implication::NotImplied(graph) => {
            match case.separates(a, b)(&Graph::from_iter(graph.triples.clone())) {
                true => Ok("not implied"),
                false => fault("WRONG COUNTEREXAMPLE", written(&graph.triples)),
            }
        }
        Implication::Unknown(unknown) => match attack() {
            Some(graph) => {
                fault("unknown despite a small graph", format!("{unknown}\n{}", written(&graph)))
            }
            None if case.fragment == Fragment::Trees => explained::kind_of(&unknown, &[a, b]),
            None if unknown.model.is_some() => Ok("unknown: only an infinite graph"),
            None if unknown.location.is_some() => Ok("unknown: a relaxed constraint"),
            None => Ok("unknown"),
        },
        _ => match attack() {
            Some(graph) => fault("infinite despite a small graph", written(&graph)),
            None if has_inverse(case) => Ok("not implied, by an infinite graph"),
            None => fault("infinite without inverse paths", ""),
        },
    }
}

/// Without these, a question that has a graph has a finite one.
fn has_inverse(case: &Case) -> bool {
    case.schemas.iter().any(|schema| {
        ["sh:inversePath", "sh:targetObjectsOf"].iter().any(|it| schema.to_string().contains(it))
    })
}

#[test]
fn alcio_is_always_decided_and_no_graph_refutes_a_proof() {
    check(cases(100, Fragment::Alcio, &DECIDED), answer_stands).expect(&["implied", "not implied"]);
}

#[test]
fn core_is_unknown_only_without_a_small_graph_and_no_graph_refutes_a_proof() {
    check(cases(100, Fragment::Core, &DECIDED), answer_stands).expect(&["implied", "not implied"]);
}

#[test]
fn tree_queries_are_unknown_only_without_a_small_graph_and_no_graph_refutes_a_proof() {
    check(cases(40, Fragment::Trees, &DECIDED), answer_stands).expect(&["implied", "not implied"]);
}

#[test]
fn no_graph_refutes_a_proof_where_there_are_several_models() {
    check(cases(60, Fragment::Alcio, &SEARCHED), answer_stands).expect(&["implied", "not implied"]);
}

/// Any mix of claims about the named shapes, at one or two nodes, with or without a premise.
fn random_question(case: &Case, documents: &[&Document]) -> Question {
    let rng = &mut case.rng();
    let mut condition = || {
        let id = rng.usize(..2);
        let shape = documents[id].find_shape(&format!(":s{}", rng.u8(..3)));
        let claim = Claim::ALL[rng.usize(..4)];
        shape
            .or_else(|_| documents[id].find_shape(":s0"))
            .ok()
            .map(|shape| Condition::Claim(id, shape, claim))
    };
    let mut nodes = vec![[condition(), condition()].into_iter().flatten().collect()];
    nodes.extend(condition().filter(|_| case.seed.is_multiple_of(4)).map(|it| vec![it]));
    let premise = Premise {
        valid_under: (!case.seed.is_multiple_of(3)).then_some(0),
        vocabulary_of: case.seed.is_multiple_of(5).then_some(0),
    };
    Question { premise, nodes, invalid_under: None }
}

fn claims_stand(case: &Case) -> Outcome {
    let documents = case.documents();
    let documents = [&documents[0], &documents[1]];
    let (question, settings) = (random_question(case, &documents), case.settings(Shortcuts::ALL));
    let judge = Judge::new(&documents, &case.semantics);
    let fits = |graph: &Graph| {
        let triples = graph.triples().map(|triple| triple.into_owned()).collect();
        let nodes =
            ["x", "a"].into_iter().take(question.nodes.len()).map(|it| random::iri(it).into());
        judge
            .confirm(&question, Candidate { triples, nodes: nodes.collect() }, &Budget::default())
            .is_ok()
    };
    let refute = |word, kind| match bounded_search(case, &documents, &question)
        .or_else(|| case.find_graph(fits))
    {
        Some(graph) => fault(kind, format!("{question:?}\n{}", written(&graph))),
        None => Ok(word),
    };
    match Prover::new(&documents, &settings).session().ask(&question) {
        Answer::Found(_) => Ok("satisfiable"),
        Answer::Impossible => refute("unsatisfiable", "WRONGLY UNSATISFIABLE"),
        Answer::Infinite(_) => {
            refute("satisfiable by an infinite graph", "infinite despite a small graph")
        }
        Answer::Unknown(Reason::Limit(_)) => fault(TOO_SLOW, format!("{question:?}")),
        Answer::Unknown(reason) if settings.infinite => {
            fault("unknown on ALCIO", format!("{question:?}\n{reason}"))
        }
        Answer::Unknown(_) => refute("unknown", "unknown despite a small graph"),
    }
}

#[test]
fn no_graph_refutes_that_alcio_claims_are_unsatisfiable() {
    check(cases(100, Fragment::Alcio, &DECIDED), claims_stand)
        .expect(&["satisfiable", "unsatisfiable"]);
}

#[test]
fn no_graph_refutes_that_core_claims_are_unsatisfiable() {
    check(cases(100, Fragment::Core, &DECIDED), claims_stand)
        .expect(&["satisfiable", "unsatisfiable"]);
}

/// With sharing, a document and its disguise are one. Without it, the game has to find that out.
#[test]
fn implication_is_reflexive_under_renaming_and_reordering() {
    let single =
        both_fragments(50).map(|case| Case { schemas: case.schemas[..1].to_vec(), ..case });
    let property = |case: &Case| {
        let a = case.schemas[0].document("a.ttl");
        let b = case.schemas[0].disguised(&mut case.rng()).document("b.ttl");
        if implies(case, &a, &b, Shortcuts::ALL)?.holds() != Some(true) {
            return fault("not reflexive", "");
        }
        match implies(case, &a, &b, Shortcuts::NONE)?.holds() {
            Some(true) => Ok("implied"),
            Some(false) => fault("NOT REFLEXIVE WITHOUT SHORTCUTS", ""),
            None => Ok("unknown without shortcuts"),
        }
    };
    check(single, property).expect(&["implied"]);
}

#[test]
fn disguises_and_shortcuts_change_no_answer() {
    let property = |case: &Case| {
        let documents = case.documents();
        let rng = &mut case.rng();
        let [a, b] = [0, 1].map(|place| case.schemas[place].disguised(rng).document("c.ttl"));
        let mut answers = vec![implies(case, &a, &b, Shortcuts::ALL)?.holds()];
        for (sharing, learning) in [(true, true), (true, false), (false, true), (false, false)] {
            answers.push(
                implies(case, &documents[0], &documents[1], Shortcuts { sharing, learning })?
                    .holds(),
            );
        }
        match [true, false].map(|answer| answers.contains(&Some(answer))) {
            [true, true] => fault("THE ANSWERS DIFFER", format!("{answers:?}")),
            [true, false] => Ok("implied"),
            [false, true] => Ok("not implied"),
            [false, false] => Ok("unknown"),
        }
    };
    check(both_fragments(50), property).expect(&["implied", "not implied"]);
}

/// A premise that reaches `:a` twice, and asks different things of it. Its graphs are too large for
/// a search among the named nodes, which would forestall the split.
fn with_two_ways_to_a_name(case: &Case) -> Document {
    let rng = &mut case.rng();
    let shapes = [":s0", "[ sh:class :A ]", "[ sh:class :C ]"];
    let [one, other, denied] = [(); 3].map(|()| random::pick(rng, &shapes));
    random::document(&format!(
        "{} [] sh:targetNode :b ; sh:property [ sh:path :p ; sh:hasValue :a ; sh:or ( {one} {other} ) ] ,
            [ sh:path :q ; sh:hasValue :a ; sh:not {denied} ] , [ sh:path :r ; sh:minCount 9 ] .",
        case.schemas[0]
    ))
}

/// Few random games go on for long enough to be split, so here each is split as soon as it can be.
#[test]
fn splitting_into_cases_changes_no_answer() {
    let property = |case: &Case| {
        let documents = [with_two_ways_to_a_name(case), case.schemas[1].document("b.ttl")];
        let usual = case.settings(Shortcuts::ALL);
        let at_once = Settings { long_game: 1, max_nodes: 0, ..usual.clone() };
        let [usual, at_once] = [usual, at_once].map(|settings| {
            let analysis = Analysis::new(&[&documents[0], &documents[1]], &settings);
            (analysis.implies(Sides::forward(None)).holds(), analysis.stats().splits > 0)
        });
        let ((usual, _), (at_once, is_split)) = (usual, at_once);
        match usual.zip(at_once) {
            Some((true, true)) if is_split => Ok("implied after a split"),
            Some((false, false)) if is_split => Ok("not implied after a split"),
            Some((true, true)) => Ok("implied"),
            Some((false, false)) => Ok("not implied"),
            Some(answers) => fault("THE ANSWERS DIFFER", format!("{answers:?}")),
            None => Ok("unknown"),
        }
    };
    check(both_fragments(50), property)
        .expect(&["implied after a split", "not implied after a split"]);
}

#[test]
fn implication_is_transitive() {
    let with_third = |mut case: Case| {
        let mut simpler = case.schemas[1].simplifications();
        case.rng().shuffle(&mut simpler);
        let third = simpler.into_iter().find(|it| it.is_well_formed());
        case.schemas.push(third.unwrap_or_else(|| case.schemas[0].clone()));
        case
    };
    let property = |case: &Case| {
        let documents = case.documents();
        let holds = |from: usize, to: usize| {
            Ok(implies(case, &documents[from], &documents[to], Shortcuts::ALL)?.holds())
        };
        if holds(0, 1)? != Some(true) || holds(1, 2)? != Some(true) {
            return Ok("no chain");
        }
        match holds(0, 2)? {
            Some(false) => fault("NOT TRANSITIVE", ""),
            Some(true) => Ok("a chain"),
            None => Ok("unknown"),
        }
    };
    check(both_fragments(60).map(with_third), property).expect(&["a chain"]);
}
