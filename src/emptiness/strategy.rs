//! Builder's winning strategy, as a finite description of a forest.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, Child, Move};
use super::assumptions::Assumptions;
use super::product::Product;
use super::search::Opening;
use super::{Link, Problem, Sequent};
use crate::automaton::{Automaton, CountCycle, CountedStep, Fact, Place, Spot, Trace};
use crate::components::Components;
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
    /// The upper bounds of named nodes that the forest may break by attaching nodes to them.
    pub ignored_bounds: BTreeSet<Spot>,
    /// Whether a trace may go up an edge within a rejecting component.
    pub has_ascents: bool,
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
    /// The upper bounds to which its parent is an exception.
    counting_parent: Vec<StateId>,
    /// The transitions of its traces, if the problem keeps them.
    pub(super) traces: Vec<Trace>,
}

/// Some children with the same plan.
#[derive(Clone, Debug)]
pub struct Branch {
    pub plan: usize,
    pub steps: Vec<Step>,
    pub count: u64,
    /// The modal states that pass their operands to them.
    pub(super) senders: Vec<StateId>,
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
        let apart = problem.named_nodes();
        let number = |reached: &mut IndexSet<_, _>, vertex| apart + reached.insert_full(vertex).0;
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

        let (mut ignored_bounds, mut has_ascents, mut moves) = (BTreeSet::new(), false, Vec::new());
        while let Some(&vertex) = reached.get_index(plans.len() - apart) {
            let (position, _) = product.meaning(vertex).expect("the vertex is Builder's");
            let reply = solution.choice(vertex).expect("Builder wins here");
            let below = product.game.successors(reply).iter().map(|&it| number(&mut reached, it));
            let chosen = &arena[position].moves[product.edge_index(vertex, reply)];
            let plan =
                Plan::new(&problem.automaton, Place::Here, chosen, &below.collect::<Vec<_>>());
            let sequent = arena.sequent(position);
            ignored_bounds.extend(plan.ignored_bounds(arena, sequent));
            has_ascents |= sequent.facts.iter().any(|fact| {
                matches!(*fact, Fact::Holds(Place::Parent, it) if problem.automaton.is_rejecting(it))
            });
            plans.push(plan);
            moves.push(chosen);
        }
        let assumptions = Assumptions::of(problem, &plans, &moves);
        let split = CaseSplit::among(&problem.automaton, &moves);
        (Self { plans, entries, ignored_bounds, has_ascents, split }, assumptions)
    }

    /// The shortest ways in which plans repeat with each child counting its parent. Folding such a
    /// repetition gives some node a neighbour too many.
    pub fn count_cycles(&self, automaton: &Automaton) -> impl Iterator<Item = CountCycle> {
        let counted = |branch: &Branch| -> Vec<(usize, CountedStep)> {
            let bounds = &self.plans[branch.plan].counting_parent;
            let pairs =
                branch.senders.iter().flat_map(|&it| bounds.iter().map(move |&to| (it, to)));
            let steps = pairs.filter_map(|(lower, upper)| {
                CountedStep::new(automaton, lower, branch.count, upper)
            });
            let mut steps: Vec<_> = steps.map(|step| (branch.plan, step)).collect();
            steps.sort();
            steps
        };
        let below: Vec<Vec<_>> = self
            .plans
            .iter()
            .map(|plan| plan.branches.iter().flat_map(counted).collect())
            .collect();
        let edges =
            (0..below.len()).flat_map(|from| below[from].iter().map(move |it| (from, it.0)));
        let components = Components::new(below.len(), edges);
        let starts = (0..below.len()).filter(move |&plan| components.is_on_cycle(plan));
        starts.flat_map(move |start| round_trips(&below, start)).filter_map(CountCycle::new)
    }
}

/// For each edge back to the start, the labels along a shortest cycle that ends in it.
fn round_trips<T: Copy>(below: &[Vec<(usize, T)>], start: usize) -> Vec<Vec<T>> {
    let mut ways: IndexMap<_, _, FxBuildHasher> = IndexMap::from_iter([(start, Vec::new())]);
    let (mut trips, mut next) = (Vec::new(), 0);
    while let Some((&from, way)) = ways.get_index(next) {
        let way = way.clone();
        for &(to, label) in &below[from] {
            let longer = || [&way[..], &[label]].concat();
            trips.extend((to == start).then(longer));
            ways.entry(to).or_insert_with(longer);
        }
        next += 1;
    }
    trips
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
                Fact::Excepts(_, bound, Place::Parent) => plan.counting_parent.push(bound),
                _ => {}
            }
        }
        plan.tests.sort();
        plan.traces.extend(chosen.traces.iter().filter_map(|fact| match *fact {
            Fact::Detour(trace) if place == Place::Here || trace.from.0 == place => Some(trace),
            _ => None,
        }));
        let own = chosen.children.iter().zip(plans).filter(|(child, _)| child.owner == place);
        plan.branches.extend(own.map(|(Child { ty, count, .. }, &plan)| Branch {
            plan,
            steps: ty.steps.clone(),
            count: *count,
            senders: ty.senders.clone(),
        }));
        plan
    }

    fn ignored_bounds(&self, arena: &Arena, sequent: &Sequent) -> impl Iterator<Item = Spot> {
        let Problem { automaton, exact_bounds, .. } = &arena.builder.problem;
        let guess = &arena.builder.guesses[sequent.guess];
        let is_attached = |&&(step, to): &&(Step, Place)| {
            sequent.link != Link::Named(to, automaton.clusters.of(step))
        };
        self.edges.iter().filter(is_attached).flat_map(move |&(step, to)| {
            guess.states_at(to).map(move |state| (to, state)).filter(move |spot @ &(_, state)| {
                matches!(automaton.body(state), Body::AllBut(modal) if modal.count > 0)
                    && automaton.role(state).any.contains(&step.inverse())
                    && !exact_bounds.contains(spot)
            })
        })
    }
}
