//! Runs batches of questions, and keeps count of the progress and the work.

use std::sync::{Mutex, PoisonError};

use crate::budget::{OnProgress, Progress};
use crate::prover::{Prover, Session, Settings, Stats};
use crate::semantics::Recursion;
use crate::shapes::Document;

/// A semantics was asked for under which nothing can be proved about a single constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this analysis needs the well-founded or the greatest semantics of recursion")]
#[non_exhaustive]
pub struct UnsupportedSemantics;

/// One run of `diff`, `check` or `example`, which may take several provers.
pub(super) struct Runner<'a> {
    pub settings: &'a Settings,
    on_progress: OnProgress<'a>,
    tally: Mutex<(Progress, Stats)>,
}

impl<'a> Runner<'a> {
    pub fn new(
        settings: &'a Settings,
        on_progress: OnProgress<'a>,
    ) -> Result<Self, UnsupportedSemantics> {
        if !matches!(settings.semantics.recursion, Recursion::WellFounded | Recursion::Greatest) {
            return Err(UnsupportedSemantics);
        }
        let tally = Mutex::new((Progress { done: 0, total: 0 }, Stats::default()));
        Ok(Self { settings, on_progress, tally })
    }

    /// Lowers the documents once, and does every job. The results are in order.
    pub fn run<J: Sync, R: Send>(
        &self,
        documents: &[&Document],
        jobs: &[J],
        work: impl Fn(&mut Session<'_, '_>, &J) -> R + Sync,
    ) -> Vec<R> {
        self.run_with(self.settings, documents, jobs, work)
    }

    /// [`Self::run`] under other settings.
    pub fn run_with<J: Sync, R: Send>(
        &self,
        settings: &Settings,
        documents: &[&Document],
        jobs: &[J],
        work: impl Fn(&mut Session<'_, '_>, &J) -> R + Sync,
    ) -> Vec<R> {
        if jobs.is_empty() {
            return Vec::new();
        }
        self.advance(0, jobs.len());
        let prover = Prover::new(documents, settings);
        let counted = |session: &mut Session<'_, '_>, job: &J| {
            let result = work(session, job);
            self.advance(1, 0);
            result
        };
        let results = prover.run(jobs, counted, |_| false);
        self.add_stats(prover.stats());
        results
    }

    /// Does every job on all cores, for jobs that make provers of their own.
    pub fn map<J: Sync, R: Send>(&self, jobs: &[J], work: impl Fn(&J) -> R + Sync) -> Vec<R> {
        use rayon::prelude::*;
        self.advance(0, jobs.len());
        jobs.par_iter().map(&work).inspect(|_| self.advance(1, 0)).collect()
    }

    /// Lends out a session for a few questions that are not jobs of their own.
    pub fn with_session<R>(
        &self,
        settings: &Settings,
        documents: &[&Document],
        work: impl FnOnce(&mut Session<'_, '_>) -> R,
    ) -> R {
        let prover = Prover::new(documents, settings);
        let result = work(&mut prover.session());
        self.add_stats(prover.stats());
        result
    }

    /// The settings for questions of which it matters only whether they are impossible.
    pub fn proofs_only(&self) -> Settings {
        Settings { max_nodes: 0, ..self.settings.clone() }
    }

    pub fn into_stats(self) -> Stats {
        self.tally.into_inner().unwrap_or_else(PoisonError::into_inner).1
    }

    fn advance(&self, done: usize, added: usize) {
        let progress = &mut self.tally.lock().unwrap_or_else(PoisonError::into_inner).0;
        progress.done += done;
        progress.total += added;
        (self.on_progress)(*progress);
    }

    fn add_stats(&self, more: Stats) {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner).1.add(more);
    }
}
