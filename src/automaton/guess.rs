//! Facts about a run of the automaton around one node, and the guess that fixes them for the
//! named nodes (Definition 3 of the paper).

use crate::logic::Step;
use crate::mu::StateId;

/// A node, as seen from the one whose transitions are being chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    Here,
    Parent,
    /// An index into the names.
    Named(u16),
}

/// A state at a node.
pub type Spot = (Place, StateId);

/// A stretch of a trace, by its ends and its highest priority, the last state's aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Trace {
    pub from: Spot,
    pub to: Spot,
    pub priority: u8,
}

/// One propositional variable of a local solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fact {
    Holds(Place, StateId),
    /// Made by [`Fact::edge`].
    Edge(Place, Step, Place),
    /// A disjunction is justified by this operand. Only within a rejecting component.
    Takes(Place, StateId, StateId),
    /// A modal state passes its operand to this neighbour.
    Sends(Place, StateId, Place),
    /// This neighbour is one of the exceptions that an upper bound allows.
    Excepts(Place, StateId, Place),
    /// Of the first `among` known neighbours, at least `count` count towards the modal state: as
    /// witnesses of a lower bound, or as exceptions to an upper one.
    Tally {
        place: Place,
        modal: StateId,
        among: u16,
        count: u16,
    },
    /// A trace may run like this through the part of the forest that lies further down.
    Detour(Trace),
    /// A trace that is no better than this one runs within the node.
    Runs(Trace),
    /// This entry of the goal is met by a named node.
    Stands(u32, Place),
    /// The moves that one search for a better move must avoid are blocked.
    Avoids(u32),
}

impl Fact {
    /// The one fact for an edge, from whichever end it is seen.
    pub fn edge(from: Place, step: Step, to: Place) -> Self {
        Self::Edge(from, step, to).min(Self::Edge(to, step.inverse(), from))
    }

    pub fn mentions(self, place: Place) -> bool {
        match self {
            Self::Holds(at, _) | Self::Takes(at, ..) | Self::Stands(_, at) => at == place,
            Self::Tally { place: at, .. } => at == place,
            Self::Edge(a, _, b) | Self::Sends(a, _, b) | Self::Excepts(a, _, b) => {
                a == place || b == place
            }
            Self::Detour(trace) | Self::Runs(trace) => trace.from.0 == place || trace.to.0 == place,
            Self::Avoids(_) => false,
        }
    }

    /// Whether the fact is about named nodes alone, and so is a matter for the guess.
    pub fn is_guessed(self) -> bool {
        !self.mentions(Place::Here) && !self.mentions(Place::Parent)
    }

    /// What a child knows of its parent or of the named nodes, in the parent's words.
    pub fn seen_from_parent(self) -> Self {
        let lift =
            |(place, state)| (if place == Place::Parent { Place::Here } else { place }, state);
        match self {
            Self::Holds(Place::Parent, state) => Self::Holds(Place::Here, state),
            Self::Detour(it) => Self::Detour(Trace { from: lift(it.from), to: lift(it.to), ..it }),
            other => other,
        }
    }
}

/// What has been decided about the named nodes: states that hold there, and states and traces that
/// are ruled out. The forest may count on anything else, and the next guess decides what it did
/// count on. Ruling out traces from one named node to another keeps a guess from justifying itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Guess {
    held: Vec<Fact>,
    denied: Vec<Fact>,
    /// Whether every state that does not hold is ruled out.
    is_strict: bool,
}

impl Guess {
    /// From the facts that are true at the named nodes, and those that must be decided.
    pub fn new(facts: &[Fact], asked: &[Fact], is_strict: bool) -> Self {
        let mut held = facts.to_vec();
        held.sort();
        let mut denied = asked.to_vec();
        denied.retain(|fact| held.binary_search(fact).is_err());
        denied.sort();
        held.retain(|fact| matches!(fact, Fact::Holds(..)));
        denied.retain(|fact| !is_strict || !matches!(fact, Fact::Holds(..)));
        Self { held, denied, is_strict }
    }

    pub fn value(&self, fact: Fact) -> Option<bool> {
        let among = |facts: &[Fact], value| facts.binary_search(&fact).is_ok().then_some(value);
        let by_default = (self.is_strict && matches!(fact, Fact::Holds(..))).then_some(false);
        among(&self.held, true).or(by_default).or_else(|| among(&self.denied, false))
    }

    pub fn denied_traces(&self) -> impl Iterator<Item = Trace> {
        self.denied.iter().filter_map(|fact| match *fact {
            Fact::Detour(trace) => Some(trace),
            _ => None,
        })
    }

    pub fn states_at(&self, place: Place) -> impl Iterator<Item = StateId> {
        let start = self.held.partition_point(|&fact| fact < Fact::Holds(place, StateId::TRUE));
        self.held[start..].iter().map_while(move |fact| match *fact {
            Fact::Holds(at, state) if at == place => Some(state),
            _ => None,
        })
    }
}
