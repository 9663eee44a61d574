//! A progress measure for a won forest, so that it can be folded into a finite graph.
//!
//! A folded node has several parents, and a trace can come down from one and go up to another. That
//! can close an odd cycle which the forest does not have. So each state at each node gets a *rank*
//! for each odd priority: how often a trace from there can meet it before a higher one. No
//! transition up to that priority raises the rank, and one with that priority lowers it. Folding
//! only nodes with equal ranks keeps that so, and then no cycle is odd.
//!
//! The ranks are bounded if no bad trace descends or ascends (Bojańczyk, 2002).

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Problem, Strategy};
use crate::automaton::{Place, Spot};
use crate::budget::Limit;
use crate::mu::StateId;

/// Beyond this many plans, the graph would be too large to be of use.
const MOST_PLANS: usize = 20_000;

/// By state and odd priority. A rank that is missing is zero.
type Ranks = BTreeMap<(StateId, u8), u32>;

/// A state at the nodes that have one ranked plan.
type RankedSpot = (usize, StateId);

struct Measure<'m> {
    problem: &'m Problem,
    strategy: &'m Strategy,
    /// A node's ranks depend on its plan, and on the ranks of the states that it sends up.
    ranks: IndexMap<(usize, Ranks), Ranks, FxBuildHasher>,
    has_risen: bool,
}

/// The same forest, with one plan for each way in which a plan's nodes are ranked.
pub(super) fn ranked(problem: &Problem, strategy: Strategy) -> Result<Strategy, Limit> {
    let roots = (0..problem.named_nodes()).chain(strategy.entries.iter().copied());
    let roots: IndexSet<usize, FxBuildHasher> = roots.collect();
    let ranks = roots.iter().map(|&plan| ((plan, Ranks::new()), Ranks::new())).collect();
    let mut measure = Measure { problem, strategy: &strategy, ranks, has_risen: false };
    loop {
        let mut reached: IndexSet<usize, FxBuildHasher> = (0..roots.len()).collect();
        let mut plans = Vec::new();
        while let Some(&id) = reached.get_index(plans.len()) {
            problem.budget.check()?;
            let mut plan = strategy.plans[measure.key(id).0].clone();
            for (branch, child) in plan.branches.iter_mut().zip(measure.update(id)) {
                branch.plan = reached.insert_full(child).0;
            }
            plans.push(plan);
            if measure.ranks.len() > MOST_PLANS {
                return Ok(strategy);
            }
        }
        if !std::mem::take(&mut measure.has_risen) {
            let entries = strategy.entries.iter().filter_map(|it| roots.get_index_of(it)).collect();
            return Ok(Strategy { plans, entries, ..strategy });
        }
    }
}

impl Measure<'_> {
    fn key(&self, id: usize) -> &(usize, Ranks) {
        self.ranks.get_index(id).expect("it was added").0
    }

    /// Raises the ranks along each transition of a ranked plan. Returns those of its branches.
    fn update(&mut self, id: usize) -> Vec<usize> {
        let (automaton, plans) = (&self.problem.automaton, &self.strategy.plans);
        let (plan, above) = self.key(id).clone();
        let find = |(place, state): Spot| match place {
            Place::Here => Some((id, state)),
            Place::Named(name) => Some((usize::from(name), state)),
            Place::Parent => None,
        };
        for trace in &plans[plan].traces {
            let Some(from) = find(trace.from) else { continue };
            let end = find(trace.to).map_or(&above, |(to, _)| &self.ranks[to]);
            self.raise(from, trace.priority, of_state(end, trace.to.1));
        }
        let mut children = Vec::new();
        for branch in &plans[plan].branches {
            let ends = || plans[branch.plan].traces.iter().map(|trace| trace.to);
            let mut above = self.ranks[id].clone();
            above.retain(|&(state, _), _| ends().any(|end| end == (Place::Parent, state)));
            let entry = self.ranks.entry((branch.plan, above));
            let child = entry.index();
            entry.or_default();
            for &modal in branch.senders.iter().filter(|&&it| automaton.passes_trace(it)) {
                let end = of_state(&self.ranks[child], automaton.modal(modal).operand);
                self.raise((id, modal), automaton.priority(modal), end);
            }
            children.push(child);
        }
        children
    }

    fn raise(&mut self, (id, state): RankedSpot, priority: u8, end: [(u8, u32); 2]) {
        for (odd, rank) in end.into_iter().filter(|&(odd, _)| priority <= odd) {
            let rank = rank + u32::from(priority == odd);
            if rank > self.ranks[id].get(&(state, odd)).copied().unwrap_or(0) {
                self.ranks[id].insert((state, odd), rank);
                self.has_risen = true;
            }
        }
    }
}

/// The priorities of a rejecting component end at 3.
fn of_state(ranks: &Ranks, state: StateId) -> [(u8, u32); 2] {
    [1, 3].map(|odd| (odd, ranks.get(&(state, odd)).copied().unwrap_or(0)))
}
