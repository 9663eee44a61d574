//! Positions of the game, and the cores by which whole sets of them are known to be lost.

use super::lists::merge;
use crate::automaton::{ClusterId, Fact, Guess, Place};
use crate::mu::StateId;

/// How a node hangs in the forest, as far as any state can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link {
    /// It has no parent, or no state looks back along the edge.
    Free,
    /// Its parent is a neighbour in this cluster.
    Parent(ClusterId),
    /// It hangs below a named node, which has chosen the edge between them in this cluster.
    Named(Place, ClusterId),
}

/// What is asked of one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sequent {
    /// Sorted, like every list of states or facts in this file.
    pub demands: Vec<StateId>,
    /// The edge to the parent, the traces that come over it, and what the parent has granted.
    pub facts: Vec<Fact>,
    pub link: Link,
    /// An index into the guesses made so far.
    pub guess: usize,
}

/// The part of a sequent that its loss rests on, as in the unsatisfiable core of a SAT problem. It
/// matches the sequents that ask for at least this much, and offer none of the absent facts. A core
/// that is proved lost is a *lemma*.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Core {
    pub demands: Vec<StateId>,
    pub present: Vec<Fact>,
    pub absent: Vec<Fact>,
    pub(super) link: Option<Link>,
}

impl Core {
    pub(super) fn matches(&self, sequent: &Sequent, guess: &Guess) -> bool {
        let value = |&fact: &Fact| match fact.is_guessed() {
            true => guess.value(fact),
            false => Some(sequent.facts.binary_search(&fact).is_ok()),
        };
        self.link.is_none_or(|link| link == sequent.link)
            && self.demands.iter().all(|state| sequent.demands.binary_search(state).is_ok())
            && self.present.iter().all(|fact| value(fact) == Some(true))
            && self.absent.iter().all(|fact| value(fact) == Some(false))
    }

    /// The two demands, if they are all that there is to the core.
    pub fn as_clash(&self) -> Option<[StateId; 2]> {
        let is_bare = self.link.is_none() && self.present.is_empty() && self.absent.is_empty();
        self.demands[..].try_into().ok().filter(|_| is_bare)
    }

    /// Narrows the core to what both match.
    pub(super) fn narrow(&mut self, other: Self) {
        merge(&mut self.demands, other.demands);
        merge(&mut self.present, other.present);
        merge(&mut self.absent, other.absent);
    }

    /// If having a parent was not to blame, no parent can help: in a real graph, the node could be
    /// unravelled as a root, with copies of all its neighbours as children.
    pub(super) fn without_parent(mut self) -> Self {
        if !self.present.iter().any(|fact| fact.mentions(Place::Parent)) {
            self.absent.retain(|fact| !fact.mentions(Place::Parent));
            if !self.absent.iter().any(|fact| matches!(fact, Fact::Edge(..))) {
                self.link = None;
            }
        }
        self
    }
}
