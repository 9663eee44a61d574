//! Which traces make the plays in a trap bad.
//!
//! A move is blocked for the traces that it passes on, so the fewer are blamed, the more moves one
//! block rules out. The monitor knows which it has followed. Of those, only the ones that can go on
//! forever within the trap are kept.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::arena::Child;
use super::monitor::Monitor;
use super::traces::Passage;
use crate::automaton::Automaton;
use crate::components::Components;

/// One of Builder's vertices in a trap.
pub(super) struct TrapVertex<'t> {
    pub monitor: &'t Monitor,
    pub priority: u32,
}

/// A move and Refuter's answer to it, between two vertices.
pub(super) struct Leg<'t> {
    pub from: usize,
    pub to: usize,
    pub child: &'t Child,
}

/// For each leg, some of its passages, such that every play has a bad trace that ends up using only
/// these. `None` if the highest recurring priority of some play is even.
pub(super) fn blame<'t>(
    automaton: &Automaton,
    vertices: &[TrapVertex],
    legs: &[Leg<'t>],
) -> Option<Vec<Vec<&'t Passage>>> {
    let mut blamed = vec![Vec::new(); legs.len()];
    for highest in vertices.iter().map(|vertex| vertex.priority).collect::<BTreeSet<_>>() {
        let is_low =
            |leg: &&Leg| vertices[leg.from].priority.max(vertices[leg.to].priority) <= highest;
        let low = legs.iter().filter(is_low).map(|leg| (leg.from, leg.to));
        let components = Components::new(vertices.len(), low);
        let mut recurs = vec![false; components.members.len()];
        for vertex in (0..vertices.len()).filter(|&it| vertices[it].priority == highest) {
            recurs[components.of[vertex]] = true;
        }
        for (leg, blamed) in legs.iter().zip(&mut blamed) {
            let component = components.of[leg.from];
            if recurs[component] && component == components.of[leg.to] {
                if highest % 2 == 0 {
                    return None;
                }
                let monitor = vertices[leg.from].monitor;
                blamed.extend(monitor.followed(automaton, &leg.child.passages, highest));
            }
        }
    }
    keep_endless(legs, &mut blamed);
    Some(blamed)
}

fn keep_endless(legs: &[Leg], blamed: &mut [Vec<&Passage>]) {
    let mut ends = IndexSet::<_, FxBuildHasher>::default();
    let mut arcs = Vec::new();
    for (leg, passages) in legs.iter().zip(&*blamed) {
        arcs.extend(passages.iter().map(|it| {
            (ends.insert_full((leg.from, it.from)).0, ends.insert_full((leg.to, it.to)).0)
        }));
    }
    let components = Components::new(ends.len(), arcs.iter().copied());
    let mut is_on_cycle = arcs.iter().map(|arc| components.of[arc.0] == components.of[arc.1]);
    for passages in blamed {
        passages.retain(|_| is_on_cycle.next() == Some(true));
    }
}
