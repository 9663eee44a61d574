//! A shape cannot justify itself by any way round: through a child and back, through named nodes,
//! or down forever. Random documents seldom depend on just one of these, so each has a case here.
//!
//! The worked examples in the documentation of `emptiness` are followed here too, step by step.

use shapeproof::automaton::{Automaton, Axioms, Fact, Place, Trace};
use shapeproof::budget::Budget;
use shapeproof::emptiness::{Emptiness, Ending, Problem};
use shapeproof::logic::{Claim, ClassModel, Condition, FixpointReading, Premise, Question, lower};
use shapeproof::mu::StateId;
use shapeproof::prover::{Answer, Prover, Settings, Shortcuts};
use shapeproof::semantics::{Recursion, Semantics};
use shapeproof::shapes::Document;

use crate::case::PATIENCE;
use crate::random::{document, iri};

/// The most relaxed problem for the graphs that are valid under a document.
pub fn problem(document: &Document, semantics: &Semantics) -> Problem {
    let reading = match semantics.recursion {
        Recursion::Greatest => FixpointReading::Greatest,
        Recursion::KripkeKleene => FixpointReading::KripkeKleene,
        _ => FixpointReading::WellFounded,
    };
    let rules = lower(&[document], semantics, ClassModel::Independent, true);
    let automaton = Automaton::new(rules, reading);
    let premise = Premise { valid_under: Some(0), ..Premise::default() };
    Problem {
        axioms: Axioms::new(&automaton, premise).into(),
        automaton: automaton.into(),
        names: Vec::new(),
        exact_bounds: Vec::new(),
        watches_ascents: false,
        excluded: Vec::new(),
        learning: true,
        simulation: false,
        budget: Budget::new(Some(PATIENCE), None),
    }
}

/// Asserts that `:s` is never true in the well-founded model, even on an infinite graph, and that
/// under the greatest reading it can be.
fn assert_unfounded(shapes: &str) {
    let document = document(shapes);
    let is_true = Condition::Claim(0, document.find_shape(":s").unwrap(), Claim::True);
    let question = Question { nodes: vec![vec![is_true]], ..Question::default() };
    for shortcuts in [Shortcuts::ALL, Shortcuts::NONE] {
        let answer = |recursion| {
            let semantics = Semantics { recursion, ..Semantics::default() };
            let settings = Settings { semantics, shortcuts, infinite: true, ..Settings::default() };
            Prover::new(&[&document], &settings).session().ask(&question)
        };
        let (least, greatest) = (answer(Recursion::WellFounded), answer(Recursion::Greatest));
        assert!(matches!(least, Answer::Impossible), "{least:?}");
        assert!(matches!(greatest, Answer::Found(_)), "{greatest:?}");
    }
}

#[test]
fn a_trace_that_goes_down_and_comes_back_is_a_cycle() {
    assert_unfounded(
        ":s sh:path :p ; sh:minCount 1 ; sh:property [ sh:path [ sh:inversePath :p ] ; sh:node :s ] .",
    );
}

#[test]
fn a_trace_that_returns_to_a_named_node_is_a_cycle() {
    assert_unfounded(
        ":s sh:hasValue :a ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:node :t ] .
         :t sh:not [ sh:hasValue :a ] ; sh:property [ sh:path :q ; sh:minCount 1 ; sh:node :s ] .",
    );
}

#[test]
fn a_trace_that_a_named_node_sends_to_all_who_point_at_it_is_a_cycle() {
    assert_unfounded(
        ":s sh:property [ sh:path :p ; sh:hasValue :a ; sh:node :t ] .
         :t sh:path [ sh:inversePath :p ] ; sh:node :s .",
    );
}

#[test]
fn a_trace_that_descends_forever_through_a_repeated_path_is_bad() {
    assert_unfounded(
        ":s sh:property [ sh:path ( [ sh:zeroOrMorePath :p ] :q ) ; sh:minCount 1 ; sh:node :s ] .",
    );
}

/// The game for some shapes, in which `:c` is a named node if they mention it.
struct Example {
    document: Document,
    problem: Problem,
}

impl Example {
    fn new(shapes: &str, recursion: Recursion) -> Self {
        let document = document(shapes);
        let mut problem = problem(&document, &Semantics { recursion, ..Semantics::default() });
        problem.names.extend(shapes.contains(":c ").then(|| iri("c").into()));
        Self { document, problem }
    }

    fn state(&self, shape: &str, claim: Claim) -> StateId {
        let Automaton { normal_form, equations, .. } = &*self.problem.automaton;
        let shape = self.document.find_shape(shape).unwrap();
        let (rule, claim) = normal_form.claim(Condition::Claim(0, shape, claim));
        equations.state(rule, claim)
    }

    fn states<const N: usize>(&self, shapes: [&str; N]) -> [StateId; N] {
        shapes.map(|shape| self.state(shape, Claim::True))
    }

    /// The search for a node with these states, after so many rounds or at its end.
    fn after(&self, rounds: u64, goal: &[StateId]) -> (Emptiness, Ending) {
        let mut search = Emptiness::new(self.problem.clone());
        let ending = search.solve(&[goal.to_vec()], |round| round > rounds).unwrap();
        (search, ending)
    }
}

fn at_least(count: u64, path: &str, shape: &str) -> String {
    format!("[ sh:path {path} ; sh:qualifiedValueShape {shape} ; sh:qualifiedMinCount {count} ]")
}

fn sorted<const N: usize>(mut states: [StateId; N]) -> Vec<StateId> {
    states.sort();
    states.into()
}

/// The demands of each lemma, and the facts whose absence it rests on.
fn lemmas(search: &Emptiness) -> Vec<(Vec<StateId>, Vec<Fact>)> {
    search.lemmas().iter().map(|it| (it.demands.clone(), it.absent.clone())).collect()
}

fn odd_detour(place: Place, from: StateId, to: StateId) -> Fact {
    Fact::Detour(Trace { from: (place, from), to: (place, to), priority: 1 })
}

/// From `emptiness::traces`.
#[test]
fn a_detour_step_by_step() {
    let down = at_least(1, ":p", ":y");
    let shapes = format!(":x sh:property {down} . :y sh:path [ sh:inversePath :p ] ; sh:node :x .");
    let example = Example::new(&shapes, Recursion::WellFounded);
    let [x, y] = example.states([":x", ":y"]);
    let (search, ending) = example.after(2, &[x]);
    let granted = Fact::Holds(Place::Parent, x);
    let children = search.positions().filter(|(it, _)| it.demands == [y]);
    assert_eq!(Vec::from_iter(children.map(|(it, _)| it.facts.contains(&granted))), [false, true]);
    let detour = odd_detour(Place::Parent, x, x);
    assert_eq!(
        lemmas(&search),
        [(vec![y], vec![granted]), (vec![y], vec![detour]), (vec![x], vec![])]
    );
    assert!(matches!(ending, Ending::Lost));

    let greatest = Example::new(&shapes, Recursion::Greatest);
    assert!(matches!(greatest.after(1, &greatest.states([":x"])).1, Ending::Won(_)));
}

/// From `emptiness::guesser`.
#[test]
fn a_guess_step_by_step() {
    let shapes = format!(
        ":x sh:property {} . :y sh:not :name ; sh:property {} .
         :z sh:node :name , :x . :name sh:hasValue :c .",
        at_least(1, ":p", ":y"),
        at_least(1, ":p", ":z")
    );
    let example = Example::new(&shapes, Recursion::WellFounded);
    let [name, x, y, z] = example.states([":name", ":x", ":y", ":z"]);
    let c = Place::Named(0);
    let learned = [
        vec![(vec![name], vec![])],
        vec![(vec![z], vec![]), (vec![y], vec![Fact::Holds(c, z)])],
        vec![],
        vec![(vec![y], vec![odd_detour(c, x, z)])],
    ];
    for guesses in 1..=learned.len() {
        let (search, _) = example.after(guesses as u64, &[name, x]);
        assert_eq!(search.effort().guesses, guesses as u64);
        assert_eq!(lemmas(&search), learned[..guesses].concat());
    }
    assert!(matches!(example.after(5, &[name, x]).1, Ending::Lost));
}

/// From `emptiness::successor_types`.
#[test]
fn a_count_step_by_step() {
    let play = |unit: u64, most: u64| {
        let shapes = format!(
            ":a sh:class :A . :b sh:class :B . :both sh:and ( :a :b ) .
             :x sh:property {} , {} , [ sh:path :p ; sh:maxCount {} ] ,
                 [ sh:path :p ; sh:qualifiedValueShape :both ; sh:qualifiedMaxCount {} ] .",
            at_least(3 * unit, ":p", ":a"),
            at_least(3 * unit, ":p", ":b"),
            most * unit,
            2 * unit
        );
        let example = Example::new(&shapes, Recursion::WellFounded);
        let (search, ending) = example.after(2, &example.states([":x"]));
        (example, search, ending)
    };
    for unit in [1, 1_000_000] {
        let (example, search, Ending::Won(strategy)) = play(unit, 4) else { panic!("it is lost") };
        let ([a, b], not_both) =
            (example.states([":a", ":b"]), example.state(":both", Claim::False));
        let children: Vec<_> = search.positions().skip(1).map(|it| it.0.demands.clone()).collect();
        let best = sorted([a, b, not_both]);
        assert_eq!(lemmas(&search), [(best.clone(), vec![])]);
        assert_eq!(children, [best, sorted([a, b]), sorted([b, not_both]), sorted([a, not_both])]);
        let counts: Vec<_> = strategy.plans[0].branches.iter().map(|it| it.count).collect();
        assert_eq!(counts, [2 * unit, unit, unit]);
    }
    assert!(matches!(play(1, 3).2, Ending::Lost));
}

/// From `emptiness::traps`.
#[test]
fn a_subsumed_position_step_by_step() {
    let shapes = format!(
        ":x sh:or ( {} {} ) ; sh:property [ sh:path :p ; sh:node :a ] , [ sh:path :q ; sh:node :b ] .
         :a sh:class :A . :b sh:class :B .",
        at_least(1, ":p", ":x"),
        at_least(1, ":q", ":x")
    );
    let example = Example::new(&shapes, Recursion::WellFounded);
    let [x, a, b] = example.states([":x", ":a", ":b"]);
    let positions = [(vec![x], None), (sorted([x, a]), Some(vec![x])), (sorted([x, b]), None)];
    for (rounds, learned) in [(1, vec![]), (2, vec![(vec![x], vec![])])] {
        let (search, _) = example.after(rounds, &[x]);
        let cores = search
            .positions()
            .map(|(it, core)| (it.demands.clone(), core.map(|core| core.demands.clone())));
        assert_eq!((cores.collect(), lemmas(&search)), (positions.to_vec(), learned));
    }
    assert!(matches!(example.after(4, &[x]).1, Ending::Lost));
}
