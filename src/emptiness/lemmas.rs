//! The cores that are proved lost, filed so that a sequent finds those that match it.

use rustc_hash::FxHashMap;

use super::{Core, Sequent};
use crate::automaton::Guess;
use crate::mu::StateId;

#[derive(Default)]
pub(super) struct Lemmas {
    cores: Vec<Core>,
    /// Each core is filed under one of its demands, or under `TRUE` if it has none.
    filed: FxHashMap<StateId, Vec<usize>>,
    /// The pairs of states that no node has together, whether it is named or not.
    clashes: FxHashMap<StateId, Vec<StateId>>,
}

impl Lemmas {
    pub fn add(&mut self, core: Core) {
        let crowd = |state: &&StateId| self.filed.get(*state).map_or(0, Vec::len);
        let key = core.demands.iter().min_by_key(crowd).map_or(StateId::TRUE, |state| *state);
        self.filed.entry(key).or_default().push(self.cores.len());
        self.cores.push(core.without_parent());
    }

    /// Adds a core that was proved with no term set apart as a name.
    pub fn add_universal(&mut self, core: Core) {
        if let Some([a, b]) = core.as_clash() {
            self.clashes.entry(a).or_default().push(b);
            self.clashes.entry(b).or_default().push(a);
        }
        self.add(core);
    }

    pub fn clashes_of(&self, state: StateId) -> &[StateId] {
        self.clashes.get(&state).map_or(&[], Vec::as_slice)
    }

    pub fn find(&self, sequent: &Sequent, guess: &Guess) -> Option<&Core> {
        let keys = [&StateId::TRUE].into_iter().chain(&sequent.demands);
        let candidates = keys.filter_map(|key| self.filed.get(key)).flatten();
        candidates.map(|&index| &self.cores[index]).find(|it| it.matches(sequent, guess))
    }

    /// In the order in which they were learned.
    pub fn all(&self) -> &[Core] {
        &self.cores
    }
}
