//! Positions of the game, and the patterns by which whole sets of them are known to be lost.

use rustc_hash::FxHashMap;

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

/// The sequents that ask for at least this much, and offer none of the absent facts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    pub(super) demands: Vec<StateId>,
    pub(super) present: Vec<Fact>,
    pub(super) absent: Vec<Fact>,
    pub(super) link: Option<Link>,
}

impl Pattern {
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

    /// The two demands, if they are all that there is to the pattern.
    pub fn as_clash(&self) -> Option<[StateId; 2]> {
        let is_bare = self.link.is_none() && self.present.is_empty() && self.absent.is_empty();
        self.demands[..].try_into().ok().filter(|_| is_bare)
    }

    /// Narrows the pattern to what both match.
    pub(super) fn narrow(&mut self, other: Self) {
        merge(&mut self.demands, other.demands);
        merge(&mut self.present, other.present);
        merge(&mut self.absent, other.absent);
    }

    /// If having a parent was not to blame, no parent can help: in a real graph, the node could be
    /// unravelled as a root, with copies of all its neighbours as children.
    fn without_parent(mut self) -> Self {
        if !self.present.iter().any(|fact| fact.mentions(Place::Parent)) {
            self.absent.retain(|fact| !fact.mentions(Place::Parent));
            if !self.absent.iter().any(|fact| matches!(fact, Fact::Edge(..))) {
                self.link = None;
            }
        }
        self
    }
}

/// Adds to a sorted list.
pub(super) fn merge<T: Ord>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    list.extend(more);
    list.sort();
    list.dedup();
}

/// The patterns that are proved lost.
#[derive(Default)]
pub(super) struct Lemmas {
    patterns: Vec<Pattern>,
    /// Each pattern is filed under one of its demands, or under `TRUE` if it has none.
    filed: FxHashMap<StateId, Vec<usize>>,
    /// The pairs of states that no node has together, whether it is named or not.
    clashes: FxHashMap<StateId, Vec<StateId>>,
}

impl Lemmas {
    pub fn add(&mut self, pattern: Pattern) {
        let crowd = |state: &&StateId| self.filed.get(*state).map_or(0, Vec::len);
        let key = pattern.demands.iter().min_by_key(crowd).map_or(StateId::TRUE, |state| *state);
        self.filed.entry(key).or_default().push(self.patterns.len());
        self.patterns.push(pattern.without_parent());
    }

    /// Adds a pattern that was proved with no term set apart as a name.
    pub fn add_universal(&mut self, pattern: Pattern) {
        if let Some([a, b]) = pattern.as_clash() {
            self.clashes.entry(a).or_default().push(b);
            self.clashes.entry(b).or_default().push(a);
        }
        self.add(pattern);
    }

    pub fn clashes_of(&self, state: StateId) -> &[StateId] {
        self.clashes.get(&state).map_or(&[], Vec::as_slice)
    }

    pub fn find(&self, sequent: &Sequent, guess: &Guess) -> Option<&Pattern> {
        let keys = [&StateId::TRUE].into_iter().chain(&sequent.demands);
        let candidates = keys.filter_map(|key| self.filed.get(key)).flatten();
        candidates.map(|&index| &self.patterns[index]).find(|it| it.matches(sequent, guess))
    }

    /// In the order in which they were learned.
    pub fn all(&self) -> &[Pattern] {
        &self.patterns
    }
}
