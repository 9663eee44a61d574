//! A deterministic parity automaton for "no trace that follows the play forever is bad".
//!
//! It reads the passages from each node to the child that Refuter picks, and pays only for what it
//! meets. Only states in rejecting components have passages. The components with only odd cycles
//! take turns at a breakpoint set (Miyano and Hayashi). Mixed ones share a Safra tree.
//!
//! Which priorities recur on a trace does not depend on the end from which it is read, so one that
//! ascends is just another thread.

use super::lists::merge;
use super::safra::SafraTree;
use super::traces::{Passage, Thread};
use crate::automaton::{Automaton, Cycles};

/// The priority of a step on which the breakpoint set does not run empty.
const WAITING: u32 = 1;
/// The priority of a step on which it does. That of the tree is added to it.
pub(super) const BREAKPOINT: u32 = 2;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Monitor {
    /// The traces that have stayed in one odd component since its turn began.
    owing: Vec<Thread>,
    tree: SafraTree,
    /// The highest priority of the tree since the last breakpoint.
    unreported: u32,
}

impl Monitor {
    /// The next state, and the priority of the step.
    pub fn step(&self, automaton: &Automaton, passages: &[Passage]) -> (Self, u32) {
        let (tree, priority) = self.tree.step(within(Cycles::Mixed, automaton, passages));
        let unreported = priority.max(self.unreported);
        let mut owing: Vec<Thread> = self.still_owing(passages).iter().map(|it| it.to).collect();
        if !owing.is_empty() {
            return (Self { owing, tree, unreported }, WAITING);
        }
        let turn =
            |it: Thread| (automaton.rejecting_component(it.state()), matches!(it, Thread::Up(_)));
        let last = self.owing.first().copied().map(turn);
        let targets = || within(Cycles::Odd, automaton, passages).map(|passage| passage.to);
        let next = targets().map(turn).min_by_key(|&it| (Some(it) <= last, it));
        merge(&mut owing, targets().filter(|&thread| Some(turn(thread)) == next));
        (Self { owing, tree, unreported: 0 }, BREAKPOINT + unreported)
    }

    /// The passages of one step that a bad trace needs, in a play in which this odd priority is the
    /// highest to recur.
    pub fn followed<'p>(
        &self,
        automaton: &Automaton,
        passages: &'p [Passage],
        priority: u32,
    ) -> Vec<&'p Passage> {
        match priority {
            WAITING => self.still_owing(passages),
            _ => {
                self.tree.feeding(within(Cycles::Mixed, automaton, passages), priority - BREAKPOINT)
            }
        }
    }

    /// One passage to each state that goes on owing, in the order of those states.
    fn still_owing<'p>(&self, passages: &'p [Passage]) -> Vec<&'p Passage> {
        let mut owed: Vec<_> = passages.iter().filter(|it| self.owing.contains(&it.from)).collect();
        owed.sort_by_key(|passage| (passage.to, passage.facts.len()));
        owed.dedup_by_key(|passage| passage.to);
        owed
    }
}

fn within<'p>(
    cycles: Cycles,
    automaton: &Automaton,
    passages: &'p [Passage],
) -> impl Iterator<Item = &'p Passage> {
    passages.iter().filter(move |passage| automaton.cycles(passage.to.state()) == cycles)
}
