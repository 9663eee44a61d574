//! Safra's trees with Piterman's names, for traces in components with cycles of both parities.
//!
//! The automaton that is determinised follows one trace. At some point it commits to an odd
//! priority: from then on the trace meets no higher one, and meets that one again and again.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::traces::{Passage, Thread};

/// More than any tree has nodes.
const NAMES: u32 = 1 << 24;

/// Where a trace is, and the odd priority that it has committed to.
type CommittedTrace = (Thread, u8);

/// For each run, the names of the nodes that hold it, from below the root downwards. An older node
/// has a smaller name. Every run is in the root, since a trace can commit at any time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct SafraTree(BTreeMap<CommittedTrace, Vec<u32>>);

impl SafraTree {
    /// The next tree, and a priority that is odd if a bad trace has made progress.
    pub fn step<'p>(&self, passages: impl Iterator<Item = &'p Passage>) -> (Self, u32) {
        let moved = self.follow(passages).into_iter();
        let mut next: BTreeMap<CommittedTrace, Vec<u32>> =
            moved.map(|(run, it)| (run, it.0)).collect();

        // A node flashes when all its runs have moved on to its children, which it then absorbs.
        let holds_own_run: Vec<u32> = next.values().filter_map(|it| it.last().copied()).collect();
        let mut flashed = NAMES;
        for nodes in next.values_mut() {
            if let Some(depth) = nodes.iter().position(|name| !holds_own_run.contains(name)) {
                flashed = flashed.min(nodes[depth]);
                nodes.truncate(depth + 1);
            }
        }
        let mut alive: Vec<u32> = next.values().flatten().copied().collect();
        alive.sort();
        alive.dedup();
        let died =
            (0..self.size()).find(|name| alive.binary_search(name).is_err()).unwrap_or(NAMES);
        for name in next.values_mut().flatten() {
            *name = alive.partition_point(|other| other < name) as u32;
        }
        let priority = 2 * (NAMES - died.min(flashed)) - u32::from(flashed < died);
        (Self(next), priority)
    }

    /// The passages by which runs stay in the node whose flash has this priority. If that is the
    /// highest to recur, a bad trace uses no others in the end.
    pub fn feeding<'p>(
        &self,
        passages: impl Iterator<Item = &'p Passage>,
        priority: u32,
    ) -> Vec<&'p Passage> {
        let name = NAMES - priority.div_ceil(2);
        let moved = self.follow(passages).into_values();
        moved.filter_map(|(nodes, passage)| nodes.contains(&name).then_some(passage)).collect()
    }

    /// For each run after the step, the nodes that hold it and the passage that put it there.
    fn follow<'p>(
        &self,
        passages: impl Iterator<Item = &'p Passage>,
    ) -> BTreeMap<CommittedTrace, (Vec<u32>, &'p Passage)> {
        let (size, mut next) = (self.size(), BTreeMap::new());
        for passage in passages {
            // The priorities of a rejecting component end at 3.
            for odd in [1, 3].into_iter().filter(|&odd| passage.trace.priority <= odd) {
                let mut nodes = self.0.get(&(passage.from, odd)).cloned().unwrap_or_default();
                if passage.trace.priority == odd {
                    nodes.push(size + nodes.last().map_or(0, |parent| parent + 1));
                }
                let known = next.entry((passage.to, odd)).or_insert((Vec::new(), passage));
                if seniority(&nodes, &known.0) == Ordering::Less {
                    *known = (nodes, passage);
                }
            }
        }
        next.retain(|_, (nodes, _)| !nodes.is_empty());
        next
    }

    /// The number of nodes below the root.
    fn size(&self) -> u32 {
        self.0.values().flatten().max().map_or(0, |name| name + 1)
    }
}

/// A run that could be in two places stays in the older branch, and as deep as it can.
fn seniority(a: &[u32], b: &[u32]) -> Ordering {
    let first_difference = a.iter().zip(b).map(|(a, b)| a.cmp(b)).find(|order| order.is_ne());
    first_difference.unwrap_or(b.len().cmp(&a.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::{Place, Trace};
    use crate::components::Components;
    use crate::mu::StateId;

    const STATES: [StateId; 2] = [StateId::TRUE, StateId::FALSE];

    /// Whether some trace through the endlessly repeated word is bad.
    fn has_bad_trace(word: &[Vec<Passage>]) -> bool {
        let arcs = word.iter().enumerate().flat_map(|(time, passages)| {
            let next = (time + 1) % word.len();
            let arc = move |it: &Passage| {
                let [from, to] = [it.from, it.to].map(|thread| thread.state().index());
                (2 * time + from, 2 * next + to, it.trace.priority)
            };
            passages.iter().map(arc)
        });
        let arcs: Vec<_> = arcs.collect();
        arcs.iter().filter(|arc| arc.2 % 2 == 1).any(|&(from, to, highest)| {
            let low = arcs.iter().filter(|arc| arc.2 <= highest).map(|arc| (arc.0, arc.1));
            let components = Components::new(2 * word.len(), low);
            components.of[from] == components.of[to]
        })
    }

    fn highest_recurring_priority(word: &[Vec<Passage>]) -> u32 {
        let (mut tree, mut laps) = (SafraTree::default(), Vec::<(SafraTree, u32)>::new());
        loop {
            if let Some(start) = laps.iter().position(|lap| lap.0 == tree) {
                return laps[start..].iter().map(|lap| lap.1).max().unwrap();
            }
            let (first, mut highest) = (tree.clone(), 0);
            for passages in word {
                let (next, priority) = tree.step(passages.iter());
                (tree, highest) = (next, highest.max(priority));
            }
            laps.push((first, highest));
        }
    }

    #[test]
    fn the_priority_is_odd_exactly_if_a_trace_is_bad() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut bad = 0;
        for _ in 0..3000 {
            let mut letter = |_| {
                let pairs = STATES.into_iter().flat_map(|from| STATES.map(|to| (from, to)));
                let passages = pairs.map(|(from, to)| Passage {
                    from: Thread::Down(from),
                    to: Thread::Down(to),
                    trace: Trace {
                        from: (Place::Here, from),
                        to: (Place::Here, to),
                        priority: rng.u8(..7),
                    },
                    facts: Vec::new(),
                });
                passages.filter(|passage| passage.trace.priority <= 4).collect()
            };
            let word: Vec<Vec<Passage>> = (0..3).map(&mut letter).collect();
            let is_bad = has_bad_trace(&word);
            assert_eq!(highest_recurring_priority(&word) % 2 == 1, is_bad, "{word:?}");
            bad += usize::from(is_bad);
        }
        assert!((300..2700).contains(&bad), "{bad}");
    }
}
