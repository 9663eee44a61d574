//! The subset construction, carried out only for the steps that are asked for.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use super::nfa::{ACCEPT, Nfa, NfaState, NfaStateId};

/// A state of the deterministic automaton: a set of threads.
pub type ThreadSet = u32;
/// Accepts no text.
pub const NEVER: ThreadSet = 0;
/// Accepts every text.
pub const ALWAYS: ThreadSet = 1;

/// Lookaheads in a choice multiply threads. No one step may make more than this many.
const MAX_THREADS: usize = 1 << 18;

/// One way through the automaton.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct NfaThread {
    state: NfaStateId,
    /// The lookaheads passed and not yet settled, sorted, with whether each must accept.
    promises: Vec<(ThreadSet, bool)>,
}

const ACCEPTED: NfaThread = NfaThread { state: ACCEPT, promises: Vec::new() };

impl NfaThread {
    /// The thread with one more promise, unless that is already broken.
    fn promising(mut self, run: ThreadSet, accepts: bool) -> Option<Self> {
        if run == NEVER || run == ALWAYS {
            return (accepts == (run == ALWAYS)).then_some(self);
        }
        if self.promises.contains(&(run, !accepts)) {
            return None;
        }
        if let Err(place) = self.promises.binary_search(&(run, accepts)) {
            self.promises.insert(place, (run, accepts));
        }
        Some(self)
    }
}

pub struct Dfa {
    nfa: Nfa,
    pub classes: Alphabet,
    runs: IndexSet<Vec<NfaThread>, FxBuildHasher>,
    /// For each run, whether it accepts if the text ends there.
    accepting: Vec<bool>,
    steps: FxHashMap<(ThreadSet, u32), ThreadSet>,
    entries: FxHashMap<(NfaStateId, Option<char>), ThreadSet>,
    /// A step made too many threads. No step since then is to be trusted.
    pub has_overflowed: bool,
}

impl Dfa {
    pub fn new(nfa: Nfa) -> Self {
        Self {
            classes: Alphabet::refining(nfa.sets.iter().map(Alphabet::of_set)),
            nfa,
            runs: [Vec::new(), vec![ACCEPTED]].into_iter().collect(),
            accepting: vec![false, true],
            steps: FxHashMap::default(),
            entries: FxHashMap::default(),
            has_overflowed: false,
        }
    }

    pub fn start(&mut self) -> ThreadSet {
        self.enter(self.nfa.start, None)
    }

    pub fn accepts(&self, run: ThreadSet) -> bool {
        self.accepting[run as usize]
    }

    /// How much it takes to store the run and to step it.
    pub fn weight(&self, run: ThreadSet) -> usize {
        self.runs[run as usize].iter().map(|thread| 1 + thread.promises.len()).sum()
    }

    pub fn step(&mut self, run: ThreadSet, c: char) -> ThreadSet {
        let key = (run, self.classes.class_of(c as u32));
        if let Some(&next) = self.steps.get(&key) {
            return next;
        }
        let mut moved = Vec::new();
        for NfaThread { state, promises } in self.runs[run as usize].clone() {
            let state = match self.nfa.states[state as usize] {
                NfaState::Accept => ACCEPT,
                NfaState::Read { set, next } if self.nfa.sets[set].contains(c) => next,
                _ => continue,
            };
            let bare = NfaThread { state, promises: Vec::new() };
            moved.extend(promises.into_iter().try_fold(bare, |thread, (promised, accepts)| {
                thread.promising(self.step(promised, c), accepts)
            }));
        }
        let next = self.close(moved, Some(c));
        self.steps.insert(key, next);
        next
    }

    fn enter(&mut self, state: NfaStateId, last: Option<char>) -> ThreadSet {
        if let Some(&run) = self.entries.get(&(state, last)) {
            return run;
        }
        let run = self.close(vec![NfaThread { state, promises: Vec::new() }], last);
        self.entries.insert((state, last), run);
        run
    }

    /// Follows the threads until each has to read, given the character read last.
    fn close(&mut self, mut pending: Vec<NfaThread>, last: Option<char>) -> ThreadSet {
        let mut seen = FxHashSet::default();
        let mut resting = Vec::new();
        while let Some(thread) = pending.pop() {
            self.has_overflowed |= seen.len() > MAX_THREADS;
            if self.has_overflowed {
                return NEVER;
            }
            if thread == ACCEPTED {
                return ALWAYS;
            }
            if !seen.insert(thread.clone()) {
                continue;
            }
            let at = |state| NfaThread { state, promises: thread.promises.clone() };
            match self.nfa.states[thread.state as usize] {
                NfaState::Accept | NfaState::Read { .. } => resting.push(thread),
                NfaState::Fork(ref ways) => pending.extend(ways.iter().copied().map(at)),
                NfaState::Ahead { test, negated, next } => {
                    pending.extend(at(next).promising(self.enter(test, last), !negated));
                }
                NfaState::Behind { set, negated, next } => {
                    if last.is_some_and(|c| self.nfa.sets[set].contains(c)) != negated {
                        pending.push(at(next));
                    }
                }
            }
        }
        resting.sort_unstable();
        let accepting = resting.iter().any(|NfaThread { state, promises }| {
            *state == ACCEPT && promises.iter().all(|&(run, accepts)| self.accepts(run) == accepts)
        });
        let (run, is_new) = self.runs.insert_full(resting);
        if is_new {
            self.accepting.push(accepting);
        }
        run as ThreadSet
    }
}
