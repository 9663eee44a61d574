//! The translation means what the validator computes.
//!
//! The equations are evaluated on a finite graph as a parity game, and the unfolded formula by
//! iterating its fixed points. Neither shares code with the validator.

use fastrand::Rng;
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{Term, Triple};
use shapeproof::automaton::Automaton;
use shapeproof::budget::Budget;
use shapeproof::game::{self, Game, Player, Vertex};
use shapeproof::logic::{Atom, AtomId, Claim, ClassModel, FixpointReading, RoleId, RuleId, lower};
use shapeproof::mu::{Body, Fixpoint, Formula, StateId};
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Recursion, Semantics, Truth};
use shapeproof::shapes::Document;
use shapeproof::validate::Validator;

use crate::random::{self, Fragment, iri};
use crate::structure::Structure;

const READINGS: [(Recursion, FixpointReading); 3] = [
    (Recursion::WellFounded, FixpointReading::WellFounded),
    (Recursion::Greatest, FixpointReading::Greatest),
    (Recursion::KripkeKleene, FixpointReading::KripkeKleene),
];

/// An automaton's states on a finite graph.
struct Evaluation<'a> {
    automaton: &'a Automaton,
    triples: &'a [Triple],
    graph: Structure,
}

impl<'a> Evaluation<'a> {
    fn new(automaton: &'a Automaton, triples: &'a [Triple]) -> Self {
        let named = ["a", "b"].map(|name| iri(name).into());
        let graph = Structure::new(&automaton.normal_form.signature, triples, named);
        Self { automaton, triples, graph }
    }

    fn neighbours(&self, node: usize, role: RoleId) -> Vec<usize> {
        self.graph.neighbours(node, &self.automaton.normal_form.signature[role]).collect()
    }

    fn passes(&self, node: usize, atom: AtomId) -> bool {
        let term = &self.graph.nodes[node];
        match &self.automaton.normal_form.signature[atom] {
            Atom::Class(class) => self.triples.iter().any(|it| {
                let is_typing = it.predicate == rdf::TYPE && it.object == class.clone().into();
                is_typing && Term::from(it.subject.clone()) == *term
            }),
            Atom::Filter(filter) => filter.accepts(term.as_ref()),
            Atom::Loop(step) => self.graph.along(node, *step).contains(&node),
            Atom::Opaque(_) => panic!("documents with opaque atoms are left out"),
        }
    }

    /// By state and node, whether Even wins the evaluation game under these priorities.
    fn evaluate(&self, priority: impl Fn(StateId) -> u8) -> Vec<Vec<bool>> {
        let (equations, mut game) = (&self.automaton.equations, Game::default());
        let mut add = |state| game.add_vertex(Player::Even, priority(state).into());
        let vertices: Vec<Vec<Vertex>> = equations
            .states()
            .map(|it| self.graph.nodes.iter().map(|_| add(it)).collect())
            .collect();
        for (state, node) in equations
            .states()
            .flat_map(|it| (0..self.graph.nodes.len()).map(move |node| (it, node)))
        {
            let body = &equations[state].body;
            let options: Vec<Vertex> = match body.modal() {
                Some(it) => self
                    .neighbours(node, it.role)
                    .iter()
                    .map(|&to| vertices[it.operand.index()][to])
                    .collect(),
                None => body.operands().iter().map(|it| vertices[it.index()][node]).collect(),
            };
            let needed = match body {
                Body::Test(atom, value) => usize::from(self.passes(node, *atom) != *value),
                Body::And(_) => options.len(),
                Body::Or(_) => 1,
                Body::AtLeast(modal) => modal.count as usize,
                Body::AllBut(modal) => options.len().saturating_sub(modal.count as usize),
            };
            // Even names enough options, and Odd picks one of them.
            for chosen in subsets(&options, needed) {
                let reply = game.add_vertex(Player::Odd, 0);
                game.add_edge(vertices[state.index()][node], reply);
                chosen.into_iter().for_each(|to| game.add_edge(reply, to));
            }
        }
        let solution = game::solve(&game, &Budget::default()).unwrap();
        let wins =
            |row: &Vec<Vertex>| row.iter().map(|&it| solution.winner(it) == Player::Even).collect();
        vertices.iter().map(wins).collect()
    }

    /// The nodes that satisfy a formula, as bits.
    fn extension(&self, formula: &Formula, scope: &mut Vec<(RuleId, bool, u64)>) -> u64 {
        let every = (1 << self.graph.nodes.len()) - 1;
        let those = |test: &dyn Fn(usize) -> bool| {
            (0..self.graph.nodes.len()).map(|it| u64::from(test(it)) << it).sum()
        };
        let among = |node, role, set: u64| {
            self.neighbours(node, role).iter().filter(|&it| set >> it & 1 == 1).count() as u64
        };
        match formula {
            Formula::Test(atom, value) => those(&|node| self.passes(node, *atom) == *value),
            Formula::And(parts) => {
                parts.iter().fold(every, |set, it| set & self.extension(it, scope))
            }
            Formula::Or(parts) => parts.iter().fold(0, |set, it| set | self.extension(it, scope)),
            Formula::AtLeast(count, role, inner) => {
                let set = self.extension(inner, scope);
                those(&|node| among(node, *role, set) >= *count)
            }
            Formula::AllBut(count, role, inner) => {
                let set = self.extension(inner, scope);
                those(&|node| among(node, *role, !set) <= *count)
            }
            Formula::Variable(rule, sign) => {
                scope.iter().rfind(|it| (it.0, it.1) == (*rule, *sign)).unwrap().2
            }
            Formula::Bind(fixpoint, rule, sign, body) => {
                let mut set = if *fixpoint == Fixpoint::Least { 0 } else { every };
                loop {
                    scope.push((*rule, *sign, set));
                    let next = self.extension(body, scope);
                    scope.pop();
                    if std::mem::replace(&mut set, next) == next {
                        return set;
                    }
                }
            }
        }
    }
}

fn subsets(items: &[Vertex], size: usize) -> Vec<Vec<Vertex>> {
    match items.split_first() {
        _ if size == 0 => vec![Vec::new()],
        Some((&first, rest)) if size <= items.len() => {
            let with = subsets(rest, size - 1).into_iter().map(|more| [vec![first], more].concat());
            with.chain(subsets(rest, size)).collect()
        }
        _ => Vec::new(),
    }
}

fn symbols(formula: &Formula) -> usize {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => 1 + parts.iter().map(symbols).sum::<usize>(),
        Formula::AtLeast(.., it) | Formula::AllBut(.., it) | Formula::Bind(.., it) => {
            1 + symbols(it)
        }
        _ => 1,
    }
}

struct Case {
    description: String,
    document: Document,
    semantics: Semantics,
    reading: FixpointReading,
    automaton: Automaton,
    triples: Vec<Triple>,
}

/// Both fragments under each reading, with sharing on and off.
fn cases(usual: u64) -> impl Iterator<Item = Case> {
    random::seeds(usual).filter_map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let (fragment, classes) =
            [(Fragment::Alcio, ClassModel::Independent), (Fragment::Core, ClassModel::Linked)]
                [rng.usize(..2)];
        let (recursion, reading) = READINGS[rng.usize(..READINGS.len())];
        let semantics = Semantics { recursion, ..Semantics::default() };
        let schema = random::schema(&mut rng, fragment);
        let document = schema.document("a.ttl");
        let automaton =
            Automaton::new(lower(&[&document], &semantics, classes, rng.bool()), reading);
        let triples = random::graph(&mut rng, fragment);
        let is_relaxed = |state| {
            matches!(
                automaton.test(state),
                Some((Atom::Opaque(_) | Atom::Filter(shapeproof::terms::Filter::Language(_)), _))
            )
        };
        let description = format!("seed {seed}, {recursion:?}\n{schema}\n{triples:#?}");
        (!automaton.equations.states().any(is_relaxed)).then(|| Case {
            description,
            document,
            semantics,
            reading,
            automaton,
            triples,
        })
    })
}

#[test]
fn the_equations_give_the_validators_model_in_all_four_claims() {
    let mut seen = IndexSet::new();
    for Case { description, document, semantics, automaton, triples, .. } in cases(400) {
        let evaluation = Evaluation::new(&automaton, &triples);
        let holds = evaluation.evaluate(|state| automaton.equations[state].priority);
        let (validator, graph) =
            (Validator::new(&document, &semantics), Graph::from_iter(triples.clone()));
        for (shape, lowered) in document.ids().zip(&automaton.normal_form.documents[0].shapes) {
            for (node, term) in evaluation.graph.nodes.iter().enumerate() {
                let truth =
                    validator.truth(&graph, shape, term.as_ref(), &Budget::default()).unwrap();
                let (is_true, is_false) = (truth == Truth::True, truth == Truth::False);
                let claimed = Claim::ALL
                    .map(|it| holds[automaton.equations.state(lowered.rule, it).index()][node]);
                assert_eq!(
                    claimed,
                    [is_true, is_false, !is_true, !is_false],
                    "{shape:?} at {term}, {description}"
                );
                seen.insert(truth);
            }
        }
    }
    assert_eq!(seen.len(), 3, "the cases should meet every truth value");
}

#[test]
fn compressing_the_priorities_changes_no_winner() {
    for Case { description, automaton, triples, .. } in cases(300) {
        let evaluation = Evaluation::new(&automaton, &triples);
        let original = evaluation.evaluate(|state| automaton.equations[state].priority);
        assert!(
            original == evaluation.evaluate(|state| automaton.priority(state)),
            "{description}"
        );
    }
}

#[test]
fn the_unfolded_formula_equals_the_equations() {
    let mut compared = 0;
    for Case { description, reading, automaton, triples, .. } in cases(300) {
        let evaluation = Evaluation::new(&automaton, &triples);
        let holds = evaluation.evaluate(|state| automaton.equations[state].priority);
        let form = &automaton.normal_form;
        let claims = Claim::ALL.map(|claim| (form.documents[0].shapes[0].rule, claim));
        let Ok(formulas) = Formula::of_claims(&form.rules, reading, &claims) else { continue };
        // Iterating nested fixed points takes time exponential in their depth.
        for (formula, (rule, claim)) in formulas.iter().zip(claims).filter(|it| symbols(it.0) < 80)
        {
            let set = evaluation.extension(formula, &mut Vec::new());
            let satisfies: Vec<bool> =
                (0..evaluation.graph.nodes.len()).map(|it| set >> it & 1 == 1).collect();
            assert_eq!(
                satisfies,
                holds[automaton.equations.state(rule, claim).index()],
                "{claim:?}, {description}"
            );
            compared += 1;
        }
    }
    assert!(compared > 0);
}
