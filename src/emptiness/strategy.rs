//! Builder's winning strategy, as a finite description of a forest.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, Child, Move};
use super::assumptions::Assumptions;
use super::product::Product;
use super::search::Opening;
use super::{Link, Sequent};
use crate::automaton::{Automaton, Fact, Place};
use crate::game::{Solution, Vertex};
use crate::logic::Step;
use crate::mu::{Body, StateId};

/// A forest that the automaton accepts. It can be infinite, since a plan can lie below itself.
#[derive(Clone, Debug)]
pub struct Strategy {
    /// Those of the named nodes come first, in the order of the names.
    pub plans: Vec<Plan>,
    /// For each entry of the goal, the plan of a node that meets it.
    pub entries: Vec<usize>,
    /// An upper bound of a named node that the forest may break by attaching nodes to it.
    pub ignored_bound: Option<StateId>,
    pub split: Option<CaseSplit>,
}

/// A state that holds at one node of the forest and fails at another, though both are one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CaseSplit {
    /// The state that says which term.
    pub name: StateId,
    pub state: StateId,
}

impl CaseSplit {
    /// The one on the simplest state.
    fn among(automaton: &Automaton, moves: &[&Move]) -> Option<Self> {
        let mut claimed = BTreeSet::new();
        for chosen in moves {
            let states = chosen.facts.iter().filter_map(|fact| match *fact {
                Fact::Holds(Place::Here, state) => Some(state),
                _ => None,
            });
            for name in states.clone().filter(|&state| automaton.is_name(state)) {
                claimed.extend(states.clone().map(|state| (state, name)));
            }
        }
        let is_contradicted = |&&(state, name): &&(StateId, StateId)| {
            automaton.equations.contraries(state).iter().any(|&it| claimed.contains(&(it, name)))
        };
        claimed.iter().find(is_contradicted).map(|&(state, name)| Self { name, state })
    }
}

/// What to make of one node.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The states that say which atoms hold.
    pub tests: Vec<StateId>,
    /// Edges to the node itself and to named nodes.
    pub edges: Vec<(Step, Place)>,
    pub branches: Vec<Branch>,
}

/// Some children with the same plan.
#[derive(Clone, Debug)]
pub struct Branch {
    pub plan: usize,
    pub steps: Vec<Step>,
    pub count: u64,
}

impl Strategy {
    pub(super) fn new(
        arena: &Arena,
        opening: &Opening,
        product: &Product,
        solution: &Solution,
        starts: &[Vertex],
    ) -> (Self, Assumptions) {
        let problem = &arena.builder.problem;
        let mut reached: IndexSet<Vertex, FxBuildHasher> = IndexSet::default();
        let number = |reached: &mut IndexSet<_, _>, vertex| {
            problem.names.len() + reached.insert_full(vertex).0
        };
        let firsts: Vec<usize> = starts.iter().map(|&it| number(&mut reached, it)).collect();
        let named = problem
            .named_places()
            .map(|place| Plan::new(&problem.automaton, place, &opening.named, &firsts));
        let mut plans: Vec<Plan> = named.collect();
        let mut roots = firsts[opening.named.children.len()..].iter().copied();
        let entries = opening.entries.iter().filter_map(|entry| match *entry {
            Ok(Place::Named(name)) => Some(usize::from(name)),
            _ => roots.next(),
        });
        let entries = entries.collect();

        let (mut ignored_bound, mut moves) = (None, Vec::new());
        while let Some(&vertex) = reached.get_index(plans.len() - problem.names.len()) {
            let (position, _) = product.meaning(vertex).expect("the vertex is Builder's");
            let reply = solution.choice(vertex).expect("Builder wins here");
            let below = product.game.successors(reply).iter().map(|&it| number(&mut reached, it));
            let chosen = &arena[position].moves[product.edge_index(vertex, reply)];
            let plan =
                Plan::new(&problem.automaton, Place::Here, chosen, &below.collect::<Vec<_>>());
            ignored_bound =
                ignored_bound.or_else(|| plan.ignored_bound(arena, arena.sequent(position)));
            plans.push(plan);
            moves.push(chosen);
        }
        let assumptions = Assumptions::of(problem, &plans, &moves);
        let split = CaseSplit::among(&problem.automaton, &moves);
        (Self { plans, entries, ignored_bound, split }, assumptions)
    }
}

impl Plan {
    /// The part of a move that is about one node, given the plan of each child.
    fn new(automaton: &Automaton, place: Place, chosen: &Move, plans: &[usize]) -> Self {
        let mut plan = Self::default();
        for &fact in &chosen.facts {
            match fact {
                Fact::Holds(at, state) if at == place && automaton.test(state).is_some() => {
                    plan.tests.push(state)
                }
                Fact::Edge(from, step, to) if from == place => plan.edges.push((step, to)),
                _ => {}
            }
        }
        plan.tests.sort();
        let own = chosen.children.iter().zip(plans).filter(|(child, _)| child.owner == place);
        plan.branches.extend(own.map(|(Child { ty, count, .. }, &plan)| Branch {
            plan,
            steps: ty.steps.clone(),
            count: *count,
        }));
        plan
    }

    fn ignored_bound(&self, arena: &Arena, sequent: &Sequent) -> Option<StateId> {
        let automaton = &arena.builder.problem.automaton;
        let guess = &arena.builder.guesses[sequent.guess];
        let is_attached = |&&(step, to): &&(Step, Place)| {
            sequent.link != Link::Named(to, automaton.clusters.of(step))
        };
        self.edges.iter().filter(is_attached).find_map(|&(step, to)| {
            guess.states_at(to).find(|&state| {
                matches!(automaton.body(state), Body::AllBut(modal) if modal.count > 0)
                    && automaton.role(state).any.contains(&step.inverse())
            })
        })
    }
}
