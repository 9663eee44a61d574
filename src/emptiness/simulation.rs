//! A shortcut: one state implies another if the other can copy its run step by step.
//!
//! Sharing merges what is equal, so one loosened constraint keeps a whole recursive component from
//! being shared, and the game would have to go through it in every combination. A simulation goes
//! through it in pairs. Each pair that it proves is a lemma: the first state clashes with the dual
//! of the second.
//!
//! The relation is a greatest fixed point, explored on demand. That is sound because no step is
//! taken on a cycle within a node, so both traces move on forever, and because the second trace is
//! then good whenever the first is.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::Arena;
use super::lists::merge;
use super::traces::badness;
use super::{Core, Link, Problem, Sequent};
use crate::automaton::Automaton;
use crate::budget::Limit;
use crate::mu::{Body, StateId};

/// The first state implies the second.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    states: [StateId; 2],
    /// Where it matters, the highest priority of each trace since they last crossed an edge.
    priorities: [u8; 2],
}

#[derive(Default)]
struct PairInfo {
    status: PairStatus,
    /// If the pair needs only one reason, those that have not been tried.
    untried: Vec<Pair>,
    /// The pairs that rest on this one.
    users: Vec<usize>,
    /// Whether the game can meet the pair as the demands of a child.
    is_entry: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum PairStatus {
    #[default]
    Unexplored,
    Assumed,
    Failed,
}

enum Reasons {
    All(Vec<Pair>),
    Any(Vec<Pair>),
}

#[derive(Default)]
pub(super) struct Simulation {
    nodes: IndexMap<Pair, PairInfo, FxBuildHasher>,
    pending: Vec<usize>,
}

impl Simulation {
    /// Learns how the recursive states that an entry of the goal leads to imply each other's duals.
    pub fn learn(&mut self, arena: &mut Arena, entry: &[StateId]) -> Result<(), Limit> {
        let problem = arena.builder.problem.clone();
        let automaton = &*problem.automaton;
        let mut explored = Vec::new();
        for states in seeds(&problem, entry) {
            let seed = self.nodes.entry(Pair { states, priorities: [0; 2] });
            let (seed, node) = (seed.index(), seed.or_default());
            node.is_entry = true;
            self.pending.push(seed);
            while let Some(id) = self.pending.pop() {
                let PairInfo { status, users, .. } = &self.nodes[id];
                let is_wanted =
                    users.iter().any(|&user| self.nodes[user].status == PairStatus::Assumed);
                if *status == PairStatus::Unexplored && (is_wanted || id == seed) {
                    // What is left assumed when the budget ends is not proved.
                    self.explore(arena, id).inspect_err(|_| *self = Self::default())?;
                    explored.push(id);
                }
            }
        }
        for (pair, node) in explored.into_iter().filter_map(|id| self.nodes.get_index(id)) {
            let clash = clash(automaton, pair.states);
            if node.status == PairStatus::Assumed
                && node.is_entry
                && !arena.builder.is_known_lost(&clash)
            {
                let lemma = Core { demands: clash.demands, ..Core::default() };
                arena.builder.lemmas.add_universal(lemma);
            }
        }
        Ok(())
    }

    fn explore(&mut self, arena: &mut Arena, id: usize) -> Result<(), Limit> {
        arena.builder.problem.budget.check()?;
        let automaton = arena.builder.problem.automaton.clone();
        let pair = *self.nodes.get_index(id).expect("it was added").0;
        let [first, second] = pair.states;
        self.nodes[id].status = PairStatus::Assumed;
        let clash = clash(&automaton, pair.states);
        if first == second || second == StateId::TRUE || arena.builder.is_known_lost(&clash) {
            return Ok(());
        }
        // Without recursion, the game is quick and sees more.
        if !automaton.reaches_cycle(first) && !automaton.reaches_cycle(second) {
            let position = arena.position(clash);
            if arena.saturate(position)? {
                self.fail(id);
            }
            return Ok(());
        }
        let crosses_edge = pair.states.iter().all(|&it| automaton.body(it).modal().is_some());
        let holds = match reasons(&automaton, pair) {
            Reasons::All(all) => all.into_iter().all(|it| self.rest_on(id, it, crosses_edge)),
            Reasons::Any(mut any) => {
                // An operand that both have is tried first.
                any.sort_by_key(|it| it.states[0] == it.states[1]);
                self.nodes[id].untried = any;
                self.try_another(id)
            }
        };
        if !holds {
            self.fail(id);
        }
        Ok(())
    }

    /// Says whether the reason may still hold.
    fn rest_on(&mut self, user: usize, reason: Pair, is_entry: bool) -> bool {
        let entry = self.nodes.entry(reason);
        let (id, node) = (entry.index(), entry.or_default());
        node.users.push(user);
        node.is_entry |= is_entry;
        self.pending.extend((node.status == PairStatus::Unexplored).then_some(id));
        node.status != PairStatus::Failed
    }

    fn try_another(&mut self, id: usize) -> bool {
        while let Some(reason) = self.nodes[id].untried.pop() {
            if self.rest_on(id, reason, false) {
                return true;
            }
        }
        false
    }

    fn fail(&mut self, id: usize) {
        self.nodes[id].status = PairStatus::Failed;
        let mut shaken = std::mem::take(&mut self.nodes[id].users);
        while let Some(user) = shaken.pop() {
            if self.nodes[user].status == PairStatus::Assumed && !self.try_another(user) {
                self.nodes[user].status = PairStatus::Failed;
                shaken.append(&mut self.nodes[user].users);
            }
        }
    }
}

/// The sequent that is lost if the first state implies the second.
fn clash(automaton: &Automaton, [first, second]: [StateId; 2]) -> Sequent {
    let mut demands = Vec::new();
    merge(&mut demands, [first, automaton.equations.dual(second)]);
    demands.retain(|&state| state != StateId::TRUE);
    Sequent { demands, facts: Vec::new(), link: Link::Free, guess: 0 }
}

/// Each state that the entry asserts or triggers, against each that it denies. The conjuncts of the
/// latter are seeds too, since most of them hold even where one does not.
fn seeds(problem: &Problem, entry: &[StateId]) -> Vec<[StateId; 2]> {
    let Problem { automaton, axioms, .. } = problem;
    let triggered = entry.iter().flat_map(|&state| match automaton.body(state) {
        Body::AtLeast(_) => axioms.of_step(automaton.role(state).any[0]),
        _ => axioms.of_state(state),
    });
    let mut seeds = Vec::new();
    for &first in entry.iter().chain(triggered) {
        for &other in entry.iter().filter(|&&other| other != first) {
            let whole = automaton.equations.dual(other);
            seeds.push([first, whole]);
            if let Body::And(parts) = automaton.body(whole) {
                seeds.extend(parts.iter().filter(|_| first != whole).map(|&part| [first, part]));
            }
        }
    }
    seeds.retain(|states| states.iter().all(|&state| automaton.reaches_cycle(state)));
    seeds
}

fn reasons(automaton: &Automaton, pair: Pair) -> Reasons {
    let [first, second] = pair.states;
    // Unless the first trace must leave its component or the second is safe in its own, the second
    // must do as well between one edge and the next.
    let is_delicate = automaton.can_recur(first) && automaton.is_rejecting(second);
    let priorities = [0, 1].map(|side| {
        let highest = pair.priorities[side].max(automaton.equations[pair.states[side]].priority);
        if is_delicate { highest } else { 0 }
    });
    let on_left = |&operand: &StateId| Pair { states: [operand, second], priorities };
    let on_right = |&operand: &StateId| Pair { states: [first, operand], priorities };
    let can_match = |it: &Pair| match it.states.map(|state| automaton.body(state)) {
        [Body::AtLeast(a), Body::AtLeast(b)] => a.role == b.role && a.count >= b.count,
        [Body::AllBut(a), Body::AllBut(b)] => a.role == b.role && a.count <= b.count,
        [Body::And(_) | Body::Or(_), _] | [_, Body::And(_) | Body::Or(_)] => true,
        [a, b] => a.modal().is_none() && b.modal().is_none(),
    };
    match (automaton.body(first), automaton.body(second)) {
        _ if pair.states.iter().any(|&state| automaton.circles_in_place(state)) => {
            Reasons::Any(Vec::new())
        }
        (_, Body::And(parts)) => Reasons::All(parts.iter().map(on_right).collect()),
        (Body::Or(cases), _) => Reasons::All(cases.iter().map(on_left).collect()),
        (a, b) if let (Some(a), Some(b)) = (a.modal(), b.modal()) => {
            if can_match(&pair) && badness(priorities[1]) <= badness(priorities[0]) {
                Reasons::All(vec![Pair { states: [a.operand, b.operand], priorities: [0; 2] }])
            } else {
                Reasons::Any(Vec::new())
            }
        }
        (a, b) => {
            let parts = if let Body::And(parts) = a { &parts[..] } else { &[] };
            let cases = if let Body::Or(cases) = b { &cases[..] } else { &[] };
            let pairs = parts.iter().map(on_left).chain(cases.iter().map(on_right));
            Reasons::Any(pairs.filter(can_match).collect())
        }
    }
}
