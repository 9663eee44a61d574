//! The patterns that are proved lost, filed so that a sequent finds those that match it.

use rustc_hash::FxHashMap;

use super::{Pattern, Sequent};
use crate::automaton::Guess;
use crate::mu::StateId;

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
