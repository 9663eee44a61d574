//! The lowest priorities that give each cycle the same parity, and the rejecting components.
//!
//! A trace ends up in one strongly connected set of states. If the highest priority there is even,
//! the trace is either good, or ends up in a smaller such set without that priority. So only the
//! largest sets whose highest priority is odd, the *rejecting components*, can hold a bad trace
//! (after Carton and Maceiras, 1999). Of the states that say "not true" and "not false", those sets
//! have odd cycles alone, paths aside.

use crate::components::Components;
use crate::mu::{Equations, StateId};

/// A strongly connected set of states whose highest priority is odd, and which lies in no larger
/// one. Every bad trace ends up in one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RejectingComponentId(u32);

/// The parities of some cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cycles {
    #[default]
    None,
    Even,
    Odd,
    Mixed,
}

impl Cycles {
    fn of_parity(priority: u8) -> Self {
        if priority % 2 == 1 { Self::Odd } else { Self::Even }
    }

    fn and(self, other: Self) -> Self {
        if self == other { self } else { Self::Mixed }
    }
}

/// What the cycles of the automaton mean for one state.
#[derive(Clone, Copy, Default)]
pub(super) struct StateRank {
    pub priority: u8,
    pub component: Option<RejectingComponentId>,
    /// The cycles of its rejecting component. Without one, any cycle through the state is even.
    pub cycles: Cycles,
    /// Whether a good trace can come back to it forever.
    pub can_recur: bool,
}

pub(super) fn standings(equations: &Equations) -> Vec<StateRank> {
    let states: Vec<StateId> = equations.states().collect();
    let standings = vec![StateRank::default(); states.len()];
    let mut ranking = PriorityCompression { equations, standings, components: 0 };
    for members in cyclic_sets(equations, &states) {
        let (_, cycles) = ranking.rank(&members);
        ranking.update(&members, |it| it.can_recur = cycles != Cycles::Odd);
    }
    ranking.standings
}

struct PriorityCompression<'e> {
    equations: &'e Equations,
    standings: Vec<StateRank>,
    components: u32,
}

impl PriorityCompression<'_> {
    /// Gives the members of a strongly connected set their standing. Returns its highest priority,
    /// and what cycles it has.
    fn rank(&mut self, members: &[StateId]) -> (u8, Cycles) {
        let given = |state: &StateId| self.equations[*state].priority;
        let top = members.iter().map(given).max().unwrap_or(0);
        let lower: Vec<StateId> = members.iter().copied().filter(|it| given(it) < top).collect();
        let (mut highest, mut cycles) = (top % 2, Cycles::of_parity(top));
        for inner in cyclic_sets(self.equations, &lower) {
            let (priority, inner_cycles) = self.rank(&inner);
            highest = highest.max(priority + (priority + top) % 2);
            cycles = cycles.and(inner_cycles);
        }
        let unranked =
            StateRank { priority: highest, cycles: Cycles::Even, ..StateRank::default() };
        self.update(members, |it| {
            if it.cycles == Cycles::None {
                *it = unranked;
            }
        });
        if top % 2 == 1 {
            let component = Some(RejectingComponentId(self.components));
            self.components += 1;
            self.update(members, |it| *it = StateRank { component, cycles, ..*it });
        }
        (highest, cycles)
    }

    fn update(&mut self, states: &[StateId], change: impl Fn(&mut StateRank)) {
        states.iter().for_each(|state| change(&mut self.standings[state.index()]));
    }
}

/// The strongly connected sets with a cycle among these sorted states, each sorted.
fn cyclic_sets(equations: &Equations, states: &[StateId]) -> Vec<Vec<StateId>> {
    let transitions = states.iter().enumerate().flat_map(|(from, &state)| {
        let operands = equations[state].body.operands().iter();
        operands.filter_map(move |to| Some((from, states.binary_search(to).ok()?)))
    });
    let components = Components::new(states.len(), transitions);
    let sets = components.cyclic().map(|members| {
        let mut set: Vec<StateId> = members.iter().map(|&index| states[index]).collect();
        set.sort();
        set
    });
    sets.collect()
}
