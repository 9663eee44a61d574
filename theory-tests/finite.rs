//! What holds of finite graphs alone, attacked with finite graphs.
//!
//! Few random documents tell finite graphs from infinite ones, so two more kinds are drawn here:
//! recursion along a predicate in both directions, and counts on both ends of a predicate.

use std::slice::from_ref;

use fastrand::Rng;
use oxrdf::Triple;
use oxrdf::vocab::rdf;
use shapeproof::analysis::{Analysis, Implication, Sides};
use shapeproof::automaton::revert;
use shapeproof::budget::Budget;
use shapeproof::emptiness::{Emptiness, Ending, Problem};
use shapeproof::logic::{Premise, Question};
use shapeproof::prover::{Answer, Prover, Settings, Shortcuts};
use shapeproof::rdf::Graph;
use shapeproof::semantics::Semantics;
use shapeproof::shapes::Document;
use shapeproof::validate::Validator;
use shapeproof::witness::{Judge, Witness, realise, search};

use crate::case::{
    Case, DECIDED, Fault, Outcome, TOO_SLOW, cases, check, conforms, fault, written,
};
use crate::random::{Fragment, document, iri, pick};
use crate::search::counterexample;
use crate::traces::problem;

const IMPLIED: &str = "implied";
const FINITELY_IMPLIED: &str = "implied on finite graphs only";
const NOT_IMPLIED: &str = "not implied";
const UNKNOWN: &str = "unknown";
const LONG_GAME: &str = "given up";

const CLASSES: [&str; 3] = [":A", ":B", ":C"];
const NAMES: [&str; 2] = [":a", ":b"];

/// Cases that have only a seed and a semantics, from which a property draws its own documents.
fn blank_cases(usual: u64) -> impl Iterator<Item = Case> {
    cases(usual, Fragment::Alcio, &DECIDED).map(|case| Case { schemas: Vec::new(), ..case })
}

fn finite(case: &Case) -> Settings {
    Settings { infinite: false, ..case.settings(Shortcuts::ALL) }
}

/// The search for small graphs would hide a game that is wrongly lost, or that gives no graph.
fn by_the_game_alone(case: &Case) -> Settings {
    Settings { max_nodes: 0, ..finite(case) }
}

fn implication_stands(case: &Case, [a, b]: [&Document; 2], settings: &Settings) -> Outcome {
    let implies = |infinite| {
        let settings = Settings { infinite, ..settings.clone() };
        Analysis::new(&[a, b], &settings).implies(Sides::forward(None))
    };
    match implies(false) {
        Implication::Implied => {
            let (word, nodes) = match implies(true).holds() {
                Some(true) => (IMPLIED, 4),
                _ => (FINITELY_IMPLIED, 6),
            };
            let judge = Judge::new(&[a, b], &case.semantics);
            let found = search(&judge, &counterexample(), nodes, &Budget::default()).unwrap();
            let found = found.map(|witness| witness.graph().triples.clone());
            let found =
                found.or_else(|| (word != IMPLIED).then(|| case.find_counterexample(a, b))?);
            found.map_or(Ok(word), |graph| fault("WRONGLY IMPLIED", written(&graph)))
        }
        Implication::NotImplied(graph) => {
            match case.separates(a, b)(&Graph::from_iter(graph.triples.clone())) {
                true => Ok(NOT_IMPLIED),
                false => fault("WRONG COUNTEREXAMPLE", written(&graph.triples)),
            }
        }
        Implication::Unknown(unknown) if unknown.limit.is_some() => fault(TOO_SLOW, ""),
        Implication::Unknown(_) => Ok(UNKNOWN),
        _ => fault("AN INFINITE GRAPH COUNTS", ""),
    }
}

fn decided(outcome: Outcome) -> Outcome {
    outcome.and_then(|word| if word == UNKNOWN { fault("unknown on ALCIO", "") } else { Ok(word) })
}

fn showing(texts: &[String], outcome: Outcome) -> Outcome {
    let shown = |Fault { kind, detail }| Fault { kind, detail: texts.join("---\n") + &detail };
    outcome.map_err(shown)
}

fn drawn_pair_stands(case: &Case, texts: &[String; 2], settings: &Settings) -> Outcome {
    implication_stands(case, [&document(&texts[0]), &document(&texts[1])], settings)
}

#[test]
fn alcio_is_decided_on_finite_graphs() {
    let property = |case: &Case| {
        let documents = case.documents();
        decided(implication_stands(case, [&documents[0], &documents[1]], &finite(case)))
    };
    check(cases(100, Fragment::Alcio, &DECIDED), property).expect(&[IMPLIED, NOT_IMPLIED]);
}

fn path(rng: &mut Rng) -> String {
    let predicate = pick(rng, &[":p", ":p", ":p", ":p", ":q"]);
    if rng.bool() { format!("[ sh:inversePath {predicate} ]") } else { predicate.into() }
}

fn target(rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 => format!("sh:targetNode {}", pick(rng, &NAMES)),
        1 | 2 => format!("sh:targetClass {}", pick(rng, &CLASSES[..2])),
        3 => "sh:targetSubjectsOf :p".into(),
        4 => "sh:targetObjectsOf :p".into(),
        _ => "sh:targetSubjectsOf :p ; sh:targetObjectsOf :p".into(),
    }
}

/// The shapes `:s0` to `:s2`, each of which comes back to itself or to another over an edge.
fn recursive_shapes(rng: &mut Rng) -> Vec<String> {
    let mut shape = |own: u8| {
        let mut step = || {
            let to = format!(":s{}", if rng.u8(..4) == 0 { rng.u8(..3) } else { own });
            let to = if rng.u8(..10) == 0 { format!("[ sh:not {to} ]") } else { to };
            match rng.u8(..3) {
                0 => format!(
                    "[ sh:path {} ; sh:qualifiedValueShape {to} ; sh:qualifiedMinCount 1 ]",
                    path(rng)
                ),
                _ => format!("[ sh:path {} ; sh:node {to} ]", path(rng)),
            }
        };
        let (first, second) = (step(), step());
        let side = match rng.u8(..8) {
            0 => format!("[ sh:hasValue {} ]", pick(rng, &NAMES)),
            1 => format!("[ sh:path {} ; sh:hasValue {} ]", path(rng), pick(rng, &NAMES)),
            2 | 3 => format!("[ sh:class {} ]", pick(rng, &CLASSES[..2])),
            4 | 5 => format!(":s{}", rng.u8(..3)),
            _ => second,
        };
        let side = if rng.u8(..3) == 0 { format!("[ sh:not {side} ]") } else { side };
        let body = match rng.u8(..3) {
            0 => format!("sh:and ( {first} )"),
            1 => format!("sh:and ( {first} {side} )"),
            _ => format!("sh:or ( {first} {side} )"),
        };
        format!(":s{own} {body} .\n")
    };
    (0..3).map(&mut shape).collect()
}

fn claim_about_recursion(rng: &mut Rng) -> String {
    let sign = pick(rng, &["sh:node", "sh:node", "sh:not"]);
    format!("[] {} ; {sign} :s{} .\n", target(rng), rng.u8(..3))
}

/// Half of the conclusions read the shapes along `:p` backwards, which keeps their cycles.
fn recursive_pair(rng: &mut Rng) -> [String; 2] {
    let shapes = recursive_shapes(rng).concat();
    let claims: Vec<_> = (0..rng.u8(1..4)).map(|_| claim_about_recursion(rng)).collect();
    let (forth, back) = ("sh:path :p", "sh:path [ sh:inversePath :p ]");
    let mirrored: Vec<_> = shapes.split(back).map(|part| part.replace(forth, back)).collect();
    let conclusion = match rng.bool() {
        true => claims[0].clone() + &mirrored.join(forth),
        false => claim_about_recursion(rng) + &shapes,
    };
    [claims.concat() + &shapes, conclusion]
}

#[test]
fn recursion_through_inverse_paths_is_decided_on_finite_graphs() {
    let property = |case: &Case| {
        let texts = recursive_pair(&mut case.rng());
        showing(&texts, decided(drawn_pair_stands(case, &texts, &by_the_game_alone(case))))
    };
    check(blank_cases(100), property).expect(&[IMPLIED, FINITELY_IMPLIED, NOT_IMPLIED]);
}

/// One bound, on the instances of a class or at a named node.
fn count(rng: &mut Rng, path: &str, [from, to]: [&str; 2], is_upper: bool) -> String {
    let target = match rng.u8(..8) {
        0 => format!("sh:targetNode {}", pick(rng, &NAMES)),
        _ => format!("sh:targetClass {from}"),
    };
    let values = match rng.u8(..10) {
        0 if !is_upper => return format!("[] {target} ; sh:path {path} ; sh:hasValue :a .\n"),
        0..3 if is_upper => "[ ]".into(),
        1 => format!("[ sh:or ( [ sh:class {to} ] [ sh:class {} ] ) ]", pick(rng, &CLASSES)),
        _ => format!("[ sh:class {to} ]"),
    };
    let (side, number) = (if is_upper { "Max" } else { "Min" }, pick(rng, &[1, 1, 1, 2, 2, 3]));
    format!(
        "[] {target} ; sh:path {path} ; sh:qualifiedValueShape {values} ; sh:qualified{side}Count {number} .\n"
    )
}

/// A lower bound from one class to another, and an upper bound back.
fn counted_step(rng: &mut Rng, [from, to]: [&str; 2]) -> [String; 2] {
    let predicate = pick(rng, &[":p", ":p", ":q"]);
    let mut paths = [predicate.into(), format!("[ sh:inversePath {predicate} ]")];
    rng.shuffle(&mut paths);
    [count(rng, &paths[0], [from, to], false), count(rng, &paths[1], [to, from], true)]
}

fn any_count(rng: &mut Rng) -> String {
    let classes = [pick(rng, &CLASSES), pick(rng, &CLASSES)];
    let both = counted_step(rng, classes);
    pick(rng, &both)
}

/// A cycle of counts with a few more, and one count that may follow.
fn counting_pair(rng: &mut Rng) -> [String; 2] {
    let length = rng.usize(1..=3);
    let ends = |step: usize| [CLASSES[step], CLASSES[(step + 1) % length]];
    let mut counts: Vec<_> = (0..length).flat_map(|step| counted_step(rng, ends(step))).collect();
    counts.extend((0..rng.u8(..3)).map(|_| any_count(rng)));
    [counts.concat(), any_count(rng)]
}

#[test]
fn no_finite_graph_refutes_a_proof_about_counts_and_inverse_paths() {
    let property = |case: &Case| {
        let texts = counting_pair(&mut case.rng());
        showing(&texts, drawn_pair_stands(case, &texts, &finite(case)))
    };
    check(blank_cases(50), property).expect(&[IMPLIED, FINITELY_IMPLIED, NOT_IMPLIED]);
}

/// A graph that is close to regular, so that many counts are tight: `:p` and `:q` each are a few
/// permutations, with some edges missing.
fn regular_graph(rng: &mut Rng) -> Vec<Triple> {
    let nodes = &["a", "b", "u", "v", "w", "x", "y", "z"].map(iri)[..rng.usize(2..=8)];
    let (classes, missing) = (rng.usize(1..=3), pick(rng, &[0, 0, 10, 40]));
    let class = |index: usize| iri(&CLASSES[index % classes][1..]);
    let typed =
        |(index, node): (usize, &_)| Triple::new(Clone::clone(node), rdf::TYPE, class(index));
    let mut triples: Vec<Triple> = nodes.iter().enumerate().map(typed).collect();
    for predicate in ["p", "p", "q"].into_iter().skip(rng.usize(..2)) {
        let mut images = nodes.to_vec();
        if rng.bool() {
            images.rotate_left(1)
        } else {
            rng.shuffle(&mut images)
        }
        let edges = nodes.iter().zip(images).filter(|_| rng.u8(..100) >= missing);
        triples.extend(edges.map(|(from, to)| Triple::new(from.clone(), iri(predicate), to)));
    }
    triples
}

/// Those of some statements that a graph meets, as a document that needs a node of that graph.
fn planted(case: &Case, statements: Vec<String>) -> String {
    let graph = Graph::from_iter(regular_graph(&mut Rng::with_seed(case.seed)));
    let holds = |statement: &String| {
        let document = document(statement);
        conforms(&Validator::new(&document, &case.semantics), &graph)
    };
    let kept: String = statements.into_iter().filter(holds).take(8).collect();
    format!("[] sh:targetNode :a ; sh:class :A .\n{kept}")
}

/// The prover uses finiteness only where a strategy does not fold, which is seldom. These tests use
/// it wherever they can.
fn with_names(case: &Case, document: &Document) -> Problem {
    Problem { names: vec![iri("a").into(), iri("b").into()], ..problem(document, &case.semantics) }
}

/// Gives up a long game, which the prover would put aside for a case split or a small graph.
fn play(search: &mut Emptiness) -> Ending {
    let goal: Vec<_> = search.problem().axioms.inhabited.iter().map(|&it| vec![it]).collect();
    search.solve(&goal, |round| round > 24).expect("so few rounds end in time")
}

fn refinements_keep_a_graph(case: &Case, document: &Document) -> Outcome {
    let (mut problem, mut word) = (with_names(case, document), "nothing to refine");
    let mut cycles = Vec::new();
    for _ in 0..4 {
        let strategy = match play(&mut Emptiness::new(problem.clone())) {
            Ending::Won(strategy) => strategy,
            Ending::GivenUp => return Ok(LONG_GAME),
            _ => return fault("A FINITE GRAPH IS LOST", ""),
        };
        if let Some(&bound) = strategy.ignored_bounds.first() {
            problem.exact_bounds.push(bound);
            word = "kept by an exact bound";
            continue;
        }
        let new = strategy.count_cycles(&problem.automaton).find(|it| !cycles.contains(it));
        let Some(cycle) = new else { break };
        let (automaton, axioms) = revert(&problem.automaton, &problem.axioms, from_ref(&cycle));
        (problem.automaton, problem.axioms) = (automaton.into(), axioms.into());
        cycles.push(cycle);
        word = "kept by a reverted cycle";
    }
    Ok(word)
}

#[test]
fn no_planted_graph_is_lost_to_cycle_reversion_or_to_exact_bounds() {
    let property = |case: &Case| {
        let rng = &mut case.rng();
        let mut step = |_| {
            let classes = [pick(rng, &CLASSES), pick(rng, &CLASSES)];
            counted_step(rng, classes).concat()
        };
        let mut statements: Vec<_> = (0..40).map(&mut step).collect();
        if case.seed.is_multiple_of(2) {
            statements.splice(0..0, (0..8).map(|_| hub(rng)));
        }
        let text = planted(case, statements);
        showing(from_ref(&text), refinements_keep_a_graph(case, &document(&text)))
    };
    check(blank_cases(60), property)
        .expect(&["kept by a reverted cycle", "kept by an exact bound"]);
}

/// A named node that bounds its neighbours, and a node two steps away that needs one of them.
fn hub(rng: &mut Rng) -> String {
    let [start, hub] = [(); 2].map(|()| pick(rng, &NAMES));
    let (class, most) = (pick(rng, &CLASSES), rng.u8(1..3));
    format!(
        "[] sh:targetNode {hub} ; sh:path [ sh:inversePath :p ] ; sh:maxCount {most} .
[] sh:targetNode {start} ; sh:path ( {} {} ) ; sh:qualifiedMinCount 1 ;
    sh:qualifiedValueShape [ sh:class {class} ; sh:property [ sh:path :p ; sh:hasValue {hub} ] ] .\n",
        path(rng),
        path(rng)
    )
}

fn watched_game_is_exact(case: &Case, document: &Document) -> Outcome {
    let mut game = Emptiness::new(Problem { watches_ascents: true, ..with_names(case, document) });
    let premise = Premise { valid_under: Some(0), ..Premise::default() };
    let question = Question { premise, ..Question::default() };
    let judge = Judge::new(&[document], &case.semantics);
    let strategy = match play(&mut game) {
        Ending::Won(strategy) => strategy,
        Ending::GivenUp => return Ok(LONG_GAME),
        _ => {
            let found = search(&judge, &question, 4, &Budget::default()).unwrap();
            let refuted =
                |it: Witness| fault("A FINITE GRAPH IS LOST", written(&it.graph().triples));
            return found.map_or(Ok("lost"), refuted);
        }
    };
    match realise(&judge, &question, &mut game, &strategy) {
        Ok(Ok(_)) if strategy.has_ascents => Ok("folded with ascents"),
        Ok(Ok(_)) => Ok("folded"),
        _ => fault("a won game gives no graph", ""),
    }
}

/// Like [`recursive_shapes`], but a class can end each trace, and the paths zigzag and repeat.
fn guarded_shapes(rng: &mut Rng) -> Vec<String> {
    let mut shape = |own: u8| {
        let (one, other) = (path(rng), path(rng));
        let path = match rng.u8(..4) {
            0 => format!("( [ sh:zeroOrMorePath {one} ] {other} )"),
            1 => format!("( {one} {other} )"),
            2 => "( :p [ sh:inversePath :p ] )".into(),
            _ => format!("[ sh:alternativePath ( {one} {other} ) ]"),
        };
        let guard = format!("[ sh:class {} ]", pick(rng, &CLASSES));
        let guard = if rng.bool() { format!("[ sh:not {guard} ]") } else { guard };
        format!(":s{own} sh:path {path} ; sh:or ( {guard} :s{} ) .\n", rng.u8(..3))
    };
    (0..3).map(&mut shape).collect()
}

#[test]
fn the_game_that_watches_ascents_is_won_exactly_if_there_is_a_finite_graph() {
    // These keep the forest from ending, or from coming back to a named node.
    let endless = |rng: &mut Rng| {
        let [from, to] = [(); 2].map(|()| pick(rng, &CLASSES[..2]));
        format!(
            "[] sh:targetClass {from} ; sh:path {} ; sh:qualifiedMinCount 1 ;
    sh:qualifiedValueShape [ sh:class {to} ; sh:not [ sh:in ( :a :b ) ] ] .\n",
            path(rng)
        )
    };
    let property = |case: &Case| {
        let rng = &mut case.rng();
        let shapes = if rng.bool() { recursive_shapes(rng) } else { guarded_shapes(rng) };
        let mut text = shapes.concat() + "[] sh:targetNode :a ; sh:class :A , :B .\n";
        text.extend((0..rng.u8(1..4)).map(|_| endless(rng)));
        text.extend((0..rng.u8(1..3)).map(|_| claim_about_recursion(rng)));
        showing(from_ref(&text), watched_game_is_exact(case, &document(&text)))
    };
    check(blank_cases(100), property).expect(&["lost", "folded with ascents"]);
}

/// Below an `:A` the trace from `:u` ends, and below a `:B` that from `:v`. A child of both would
/// pass each on to the other.
#[test]
fn nodes_with_one_plan_are_not_folded_together_if_that_closes_an_odd_cycle() {
    let shapes = document(
        "[] sh:targetNode :a ; sh:node :child .
         [] sh:targetClass :C ; sh:node :child .
         [] sh:targetClass :A , :B ; sh:xone ( [ sh:class :A ] [ sh:class :B ] ) ; sh:node :u , :v ;
             sh:property [ sh:path :p ; sh:minCount 1 ; sh:class :C ] .
         :child sh:property [ sh:path :q ; sh:minCount 1 ; sh:class :A ] ,
             [ sh:path :r ; sh:minCount 1 ; sh:class :B ] .
         :u sh:path ( :p [ sh:inversePath :p ] ) ; sh:or ( [ sh:class :A ] :v ) .
         :v sh:path ( :p [ sh:inversePath :p ] ) ; sh:or ( [ sh:class :B ] :u ) .",
    );
    let premise = Premise { valid_under: Some(0), ..Premise::default() };
    let ask = |infinite| {
        let settings = Settings { infinite, max_nodes: 0, ..Settings::default() };
        Prover::new(&[&shapes], &settings)
            .session()
            .ask(&Question { premise, ..Question::default() })
    };
    assert!(matches!(ask(true), Answer::Infinite(_)), "it folds without ranks");
    assert!(matches!(ask(false), Answer::Found(_)));
}

/// With one named node too few for the bound, the first question would be lost too.
#[test]
fn an_exact_bound_allows_as_many_neighbours_as_it_says() {
    let ask = |needed: usize, most: usize| {
        let neighbour = |own: usize| {
            let others: String =
                (0..own).map(|it| format!("; sh:not [ sh:class :C{it} ] ")).collect();
            format!(
                "[] sh:targetNode :a ; sh:path :q ; sh:qualifiedMinCount 1 ; sh:qualifiedValueShape
                 [ sh:node :open ; sh:class :C{own} {others} ] ."
            )
        };
        let shapes = document(&format!(
            "[] sh:targetNode :b ; sh:path [ sh:inversePath :p ] ; sh:maxCount {most} .
             :open sh:not [ sh:in ( :a :b ) ] ; sh:property [ sh:path :p ; sh:hasValue :b ] . {}",
            (0..needed).map(neighbour).collect::<String>()
        ));
        let mut problem = problem(&shapes, &Semantics::default());
        problem.names = vec![iri("a").into(), iri("b").into()];
        let Ending::Won(relaxed) = play(&mut Emptiness::new(problem.clone())) else {
            panic!("the relaxed game is not won")
        };
        problem.exact_bounds.extend(relaxed.ignored_bounds);
        assert_eq!(problem.named_nodes(), 2 + most);
        play(&mut Emptiness::new(problem))
    };
    for most in 1..=3 {
        assert!(matches!([ask(most, most), ask(most + 1, most)], [Ending::Won(_), Ending::Lost]));
    }
}
