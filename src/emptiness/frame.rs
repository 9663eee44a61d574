//! The nodes that one solution speaks for, and the neighbours that they know.

use super::Problem;
use crate::automaton::{ClusterId, Fact, Place, Spot};
use crate::mu::{Body, StateId};

/// Whose transitions are chosen.
pub(super) enum Frame {
    /// Those of the named nodes. Each entry of the goal lists states that some node must meet.
    Guess { goal: Vec<Vec<StateId>> },
    /// Those of one node of the forest, which sees its parent in this cluster.
    Node { parent: Option<ClusterId> },
}

impl Frame {
    pub fn owns(&self, place: Place) -> bool {
        matches!(self, Self::Guess { .. }) || place == Place::Here
    }

    /// Whether somebody else decides the fact.
    pub fn is_given(&self, fact: Fact) -> bool {
        match fact {
            Fact::Holds(place, _) => !self.owns(place),
            Fact::Edge(..) => fact.mentions(Place::Parent),
            Fact::Sends(from, ..) => from == Place::Parent,
            Fact::Detour(trace) => !self.owns(trace.from.0) && !self.owns(trace.to.0),
            _ => false,
        }
    }

    /// The nodes besides children that a modal state can count. Unless its cluster is counted, a
    /// copy of the parent does as well as the parent.
    pub fn neighbours(&self, problem: &Problem, modal: StateId) -> Vec<Place> {
        let mut places = Vec::new();
        if let Self::Node { parent } = *self {
            let id = problem.automaton.cluster(modal);
            let cluster = &problem.automaton.clusters[id];
            places.extend((parent == Some(id) && cluster.is_counted).then_some(Place::Parent));
            places.extend(cluster.has_loops.then_some(Place::Here));
        }
        places.extend(problem.named_places());
        places
    }
}

/// The fact that a known neighbour counts towards a modal state.
pub(super) fn counts_towards(problem: &Problem, (place, modal): Spot, other: Place) -> Fact {
    match problem.automaton.body(modal) {
        Body::AtLeast(_) => Fact::Sends(place, modal, other),
        _ => Fact::Excepts(place, modal, other),
    }
}
