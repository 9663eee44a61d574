//! The work done so far.

use std::time::Duration;

use crate::emptiness::Effort;

#[derive(Clone, Debug, Default)]
pub struct Stats {
    /// Time per stage, summed over threads.
    pub stages: Vec<(&'static str, Duration)>,
    pub states: u64,
    pub positions: u64,
    pub guesses: u64,
    pub sat_calls: u64,
    /// The games that were given up for two cases.
    pub splits: u64,
}

impl Stats {
    pub(super) fn add_time(&mut self, stage: &'static str, time: Duration) {
        match self.stages.iter_mut().find(|known| known.0 == stage) {
            Some(known) => known.1 += time,
            None => self.stages.push((stage, time)),
        }
    }

    pub(super) fn add_effort(&mut self, before: Effort, after: Effort) {
        self.positions += after.positions - before.positions;
        self.guesses += after.guesses - before.guesses;
        self.sat_calls += after.sat_calls - before.sat_calls;
    }

    pub(crate) fn add(&mut self, more: Self) {
        more.stages.into_iter().for_each(|(stage, time)| self.add_time(stage, time));
        self.states += more.states;
        self.positions += more.positions;
        self.guesses += more.guesses;
        self.sat_calls += more.sat_calls;
        self.splits += more.splits;
    }
}
