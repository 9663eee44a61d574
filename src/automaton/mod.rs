//! The two-way alternating parity tree automaton (Proposition 4 of the paper).
//!
//! Its states are the equations, and their bodies are its transitions. It reads the unravelling of
//! a graph into a forest, and accepts it exactly if the graph meets the equations.
//!
//! A *run* puts states on nodes. A conjunction puts all its operands on the same node, a
//! disjunction one of them, and a modal state sends its operand to neighbours, among which is the
//! parent. A *trace* follows those transitions. It is *bad* if it never ends and the highest
//! priority that recurs on it is odd, and a run is accepting if it has no bad trace.
//!
//! Take `x = A ∨ ⟨p⟩x ∨ ⟨p⁻⟩x` at priority 1: some node with `A` is connected to this one. A run
//! may send `x` to a child, which sends it back up. Every transition is met there, and only the bad
//! trace shows that no `A` was ever found.
//!
//! Nothing is built ahead of the game. This module only works out what the game asks about:
//!
//! | part | question |
//! |---|---|
//! | `priorities` | Where can a bad trace end up? Only in a *rejecting component*. |
//! | `clusters` | Which steps can one edge need to carry together? |
//! | `axioms` | What else must hold where a state or an edge is asserted? |
//! | `guess` | What holds at the named nodes? A forest cannot hold a node twice, so they stand apart, and any node of the forest may have edges to them. |
//! | `reversion` | What follows from a cycle of counts, if the graph is finite? |

mod axioms;
mod clusters;
mod guess;
mod priorities;
mod reversion;

use std::sync::Arc;

use bitvec::vec::BitVec;
use rustc_hash::FxHashSet;

pub use axioms::Axioms;
pub use clusters::{Cluster, ClusterId, Clusters};
pub use guess::{Fact, Guess, Place, Spot, Trace};
pub use priorities::{Cycles, RejectingComponentId};
pub use reversion::{CountCycle, CountedStep, revert};

use crate::components::Components;
use crate::logic::{Atom, FixpointReading, NormalForm, Role};
use crate::mu::{Body, Equations, Modal, StateId};
use crate::terms::Filter;

/// The automaton for some documents. A premise, a goal and a guess complete it.
pub struct Automaton {
    pub normal_form: Arc<NormalForm>,
    pub equations: Equations,
    pub clusters: Clusters,
    /// The theory of terms does not know of these, and a graph can have them.
    pub invalid_iris: Vec<oxrdf::Term>,
    standings: Vec<priorities::StateRank>,
    /// The clusters along which the traces of each rejecting component move.
    moves: FxHashSet<(RejectingComponentId, ClusterId)>,
    weights: Vec<u32>,
    reaches_cycle: BitVec,
    circles_in_place: BitVec,
}

impl Automaton {
    pub fn new(normal_form: NormalForm, reading: FixpointReading) -> Self {
        let equations = Equations::new(&normal_form.rules, reading);
        Self::of(Arc::new(normal_form), equations)
    }

    fn of(normal_form: Arc<NormalForm>, equations: Equations) -> Self {
        let mut automaton = Self {
            clusters: Clusters::new(&normal_form.signature, &equations),
            invalid_iris: normal_form.signature.invalid_iris(),
            standings: priorities::standings(&equations),
            moves: FxHashSet::default(),
            weights: weights(&equations),
            reaches_cycle: BitVec::new(),
            circles_in_place: BitVec::new(),
            normal_form,
            equations,
        };
        let crossing = automaton.equations.states().filter(|&it| automaton.passes_trace(it));
        let moves = crossing
            .filter_map(|it| Some((automaton.rejecting_component(it)?, automaton.cluster(it))));
        automaton.moves = moves.collect();
        automaton.mark_cycles();
        automaton
    }

    fn mark_cycles(&mut self) {
        let recursive: Vec<_> =
            self.equations.states().filter(|&it| self.is_recursive(it)).collect();
        let staying =
            recursive.iter().enumerate().filter(|(_, it)| self.body(**it).modal().is_none());
        let transitions = staying.flat_map(|(from, &state)| {
            let operands = self.body(state).operands().iter();
            operands.filter_map(|to| recursive.binary_search(to).ok()).map(move |to| (from, to))
        });
        let components = Components::new(recursive.len(), transitions);
        for state in self.equations.states() {
            let index = recursive.binary_search(&state);
            let leads_on = |to: &StateId| self.reaches_cycle.get(to.index()).is_some_and(|it| *it);
            let reaches_cycle = index.is_ok() || self.body(state).operands().iter().any(leads_on);
            self.reaches_cycle.push(reaches_cycle);
            self.circles_in_place.push(index.is_ok_and(|index| components.is_on_cycle(index)));
        }
    }

    pub fn body(&self, state: StateId) -> &Body {
        &self.equations[state].body
    }

    /// The parts of a state that is known to be modal.
    pub fn modal(&self, state: StateId) -> Modal {
        self.body(state).modal().expect("the state is modal")
    }

    pub fn role(&self, modal: StateId) -> &Role {
        &self.normal_form.signature[self.modal(modal).role]
    }

    pub fn cluster(&self, modal: StateId) -> ClusterId {
        self.clusters.of(self.role(modal).any[0])
    }

    /// The atom that a state tests, and the value that it asks for.
    pub fn test(&self, state: StateId) -> Option<(&Atom, bool)> {
        match *self.body(state) {
            Body::Test(atom, value) => Some((&self.normal_form.signature[atom], value)),
            _ => None,
        }
    }

    pub fn filter(&self, state: StateId) -> Option<(&Filter, bool)> {
        match self.test(state)? {
            (Atom::Filter(filter), value) => Some((filter, value)),
            _ => None,
        }
    }

    /// Whether the state holds of one term only.
    pub fn is_name(&self, state: StateId) -> bool {
        matches!(self.filter(state), Some((Filter::In(terms), true)) if terms.len() == 1)
    }

    /// The priority, as low as the cycles through the state allow.
    pub fn priority(&self, state: StateId) -> u8 {
        self.standings[state.index()].priority
    }

    pub fn rejecting_component(&self, state: StateId) -> Option<RejectingComponentId> {
        self.standings[state.index()].component
    }

    /// The cycles of its rejecting component. Outside those, any cycle through a state is even.
    pub fn cycles(&self, state: StateId) -> Cycles {
        self.standings[state.index()].cycles
    }

    /// Whether a bad trace can come back to the state forever.
    pub fn is_rejecting(&self, state: StateId) -> bool {
        self.rejecting_component(state).is_some()
    }

    /// Whether a good trace can stay forever among the states that lead back to this one.
    pub fn can_recur(&self, state: StateId) -> bool {
        self.standings[state.index()].can_recur
    }

    pub fn is_recursive(&self, state: StateId) -> bool {
        self.cycles(state) != Cycles::None
    }

    pub fn reaches_cycle(&self, state: StateId) -> bool {
        self.reaches_cycle[state.index()]
    }

    /// Whether a trace can come back to the state without crossing an edge.
    pub fn circles_in_place(&self, state: StateId) -> bool {
        self.circles_in_place[state.index()]
    }

    /// Whether a transition matters to the parity condition.
    pub fn is_traced(&self, from: StateId, to: StateId) -> bool {
        self.is_rejecting(from) && self.rejecting_component(from) == self.rejecting_component(to)
    }

    /// Whether the state is modal, and its transition matters to the parity condition.
    pub fn passes_trace(&self, state: StateId) -> bool {
        self.body(state).modal().is_some_and(|modal| self.is_traced(state, modal.operand))
    }

    /// Whether a trace that crosses an edge in this modal state can come back over the same edge.
    pub fn can_turn_back(&self, modal: StateId) -> bool {
        let back = self.clusters[self.cluster(modal)].inverse;
        self.rejecting_component(modal)
            .is_some_and(|component| self.moves.contains(&(component, back)))
    }

    /// Roughly how many states this one reaches without leaving its node.
    pub fn weight(&self, state: StateId) -> u32 {
        self.weights[state.index()]
    }
}

/// Two passes, since within a component an operand can come after its user.
fn weights(equations: &Equations) -> Vec<u32> {
    let most = equations.states().len() as u32;
    let mut weights = vec![1_u32; most as usize];
    for state in equations.states().chain(equations.states()) {
        if let Body::And(operands) | Body::Or(operands) = &equations[state].body {
            let below = operands.iter().map(|operand| weights[operand.index()]);
            weights[state.index()] = below.fold(1, u32::saturating_add).min(most);
        }
    }
    weights
}
