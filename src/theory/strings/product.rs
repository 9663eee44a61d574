//! Several automata run side by side, written out as a graph.

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alphabet::{self, Letter, Plainness};
use super::dfa::{ALWAYS, Dfa, NEVER, ThreadSet};
use crate::budget::{Budget, Limit};

/// Exploring stops after stepping this many threads. A count, unlike a time, keeps answers the
/// same on every machine.
const MAX_WORK: usize = 2_000_000;
/// A state with no more threads than this is stepped through all classes in no time.
const LIGHT_STATE: usize = 64;
/// Counting strings stops after following this many edges.
const MAX_COUNTING_WORK: usize = 20_000_000;

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub class: u32,
    pub target: u32,
}

/// A deterministic automaton that starts in state 0. Every edge leads towards acceptance.
pub struct ProductDfa {
    pub(super) classes: Vec<Letter>,
    /// For each state, in the order of `classes`.
    pub(super) edges: Vec<Vec<Transition>>,
    pub(super) accepting: Vec<usize>,
    /// If not, exploring was cut short and strings may be missing.
    pub(super) complete: bool,
}

impl ProductDfa {
    /// A factor is an index into `dfas`, and whether that automaton must accept or reject.
    pub(super) fn explore(
        dfas: &mut [&mut Dfa],
        factors: &[(usize, bool)],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let classes = alphabet::classes(factors.iter().map(|&(dfa, _)| dfas[dfa].classes.clone()));
        let mut states: IndexSet<Vec<ThreadSet>, FxBuildHasher> = IndexSet::default();
        states.insert(factors.iter().map(|&(dfa, _)| dfas[dfa].start()).collect());
        let (mut edges, mut work) = (Vec::new(), 0);
        while let Some(runs) = states.get_index(edges.len()).filter(|_| work < MAX_WORK).cloned() {
            let weights = factors.iter().zip(&runs).map(|(&(dfa, _), &run)| dfas[dfa].weight(run));
            let weight: usize = weights.sum();
            work += weight * classes.len();
            let mut outgoing = Vec::new();
            for (class, Letter { first, .. }) in (0..).zip(&classes) {
                // Reading the clock costs more than most steps do.
                if class == 0 || weight > LIGHT_STATE {
                    budget.check()?;
                }
                let step = |(&(dfa, accepts), &run): (&(usize, bool), &ThreadSet)| {
                    let hopeless = if accepts { NEVER } else { ALWAYS };
                    Some(dfas[dfa].step(run, *first)).filter(|&next| next != hopeless)
                };
                if let Some(next) = factors.iter().zip(&runs).map(step).collect() {
                    outgoing.push(Transition { class, target: states.insert_full(next).0 as u32 });
                }
            }
            edges.push(outgoing);
        }
        let complete = edges.len() == states.len()
            && factors.iter().all(|&(dfa, _)| !dfas[dfa].has_overflowed);
        edges.resize(states.len(), Vec::new());
        let accepts = |&state: &usize| {
            let mut runs = factors.iter().zip(&states[state]);
            runs.all(|(&(dfa, accepts), &run)| dfas[dfa].accepts(run) == accepts)
        };
        let accepting = (0..states.len()).filter(accepts).collect();
        Ok(Self { classes, edges, accepting, complete }.trimmed())
    }

    fn trimmed(mut self) -> Self {
        let sources = self.sources(Plainness::Any);
        let mut useful = vec![false; self.len()];
        let mut pending = self.accepting.clone();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut useful[state], true) {
                pending.extend(&sources[state]);
            }
        }
        self.edges.iter_mut().for_each(|edges| edges.retain(|edge| useful[edge.target as usize]));
        self
    }

    pub(super) fn len(&self) -> usize {
        self.edges.len()
    }

    /// For each state, those from which a character this plain leads to it.
    pub(super) fn sources(&self, plainness: Plainness) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.len()];
        for (source, edges) in self.edges.iter().enumerate() {
            for edge in edges {
                let known = &mut sources[edge.target as usize];
                if self.class(edge).plainness <= plainness && known.last() != Some(&source) {
                    known.push(source);
                }
            }
        }
        sources
    }

    pub(super) fn class(&self, edge: &Transition) -> &Letter {
        &self.classes[edge.class as usize]
    }

    /// Whether it is proved that no string is accepted.
    pub fn is_empty(&self) -> bool {
        self.complete && self.accepting.is_empty()
    }

    /// How many strings of these lengths are accepted, if that is known and below the cap.
    pub fn count(
        &self,
        lengths: &RangeInclusive<u64>,
        cap: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        if !self.complete {
            return Ok(None);
        }
        let sizes: Vec<u64> = self.classes.iter().map(|class| class.chars.len()).collect();
        let mut ways = FxHashMap::from_iter([(0, 1u64)]);
        let (mut total, mut work) = (0u64, 0);
        for length in 0..=*lengths.end() {
            budget.check()?;
            let has_cycle = length > self.len() as u64;
            if work > MAX_COUNTING_WORK || (has_cycle && *lengths.end() == u64::MAX) {
                return Ok(None);
            }
            let mut next = FxHashMap::default();
            for (state, count) in ways {
                if lengths.contains(&length) && self.accepting.binary_search(&state).is_ok() {
                    total = total.saturating_add(count);
                }
                work += self.edges[state].len();
                for edge in &self.edges[state] {
                    let sum: &mut u64 = next.entry(edge.target as usize).or_default();
                    *sum = sum.saturating_add(count.saturating_mul(sizes[edge.class as usize]));
                }
            }
            if total >= cap || next.is_empty() {
                break;
            }
            ways = next;
        }
        Ok((total < cap).then_some(total))
    }
}
