//! A deterministic parity automaton for "no trace that descends forever is bad".
//!
//! It reads the passages from each node to the child that Refuter picks, and pays only for what it
//! meets. Components with no odd cycle have no passages. Those with only odd cycles take turns at a
//! breakpoint set (Miyano and Hayashi). Mixed ones share a Safra tree.

use super::safra::SafraTree;
use super::sequent::merge;
use super::traces::Passage;
use crate::automaton::{Automaton, Cycles};
use crate::mu::StateId;

/// The priority of a step on which the breakpoint set does not run empty.
pub(super) const WAITING: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Monitor {
    /// The traces that have stayed in one odd component since its turn began.
    pub owing: Vec<StateId>,
    tree: SafraTree,
    /// The highest priority of the tree since the last breakpoint.
    unreported: u32,
}

impl Monitor {
    /// The next state, and the priority of the step.
    pub fn step(&self, automaton: &Automaton, passages: &[Passage]) -> (Self, u32) {
        let with = |cycles| {
            passages.iter().filter(move |it| automaton.cycles(it.to) == cycles)
        };
        let (tree, priority) = self.tree.step(with(Cycles::Mixed));
        let unreported = priority.max(self.unreported);
        let mut owing = Vec::new();
        let continued = with(Cycles::Odd).filter(|passage| self.owing.contains(&passage.from));
        merge(&mut owing, continued.map(|passage| passage.to));
        if !owing.is_empty() {
            return (Self { owing, tree, unreported }, WAITING);
        }
        let last = self.owing.first().and_then(|&state| automaton.watch(state));
        let targets = || with(Cycles::Odd).map(|passage| passage.to);
        let next = targets().map(|it| automaton.watch(it)).min_by_key(|&it| (it <= last, it));
        merge(&mut owing, targets().filter(|&state| Some(automaton.watch(state)) == next));
        (Self { owing, tree, unreported: 0 }, unreported + 2)
    }
}
