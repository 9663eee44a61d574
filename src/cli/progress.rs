//! The progress bars.

use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use web_time::Instant;

use crate::budget::{OnProgress, Progress};

/// Fewer focus nodes are done before a bar could be read.
const FEWEST_SHOWN: usize = 10_000;

/// An analysis that is done sooner shows no bar.
const QUIET_SPELL: Duration = Duration::from_millis(500);

/// A line on standard error, if that is a terminal.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub(super) fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        Self(bar.with_style(style("{spinner} {msg}")).with_finish(ProgressFinish::AndClear))
    }

    /// Does the work of an analysis, with a bar if it takes a while.
    pub(super) fn proving<T>(quiet: bool, work: impl FnOnce(OnProgress<'_>) -> T) -> T {
        let (bar, start) = (Self::new(quiet), Instant::now());
        bar.0.set_style(style("proving {wide_bar} {human_pos}/{human_len}"));
        work(&|Progress { done, total }| {
            if start.elapsed() >= QUIET_SPELL {
                bar.0.update(|state| {
                    state.set_len(total as u64);
                    state.set_pos(done as u64);
                });
            }
        })
    }

    pub(super) fn reading(&self, triples: usize) {
        self.0.set_message(format!("reading: {} triples", HumanCount(triples as u64)));
        self.0.tick();
    }

    #[cfg(feature = "endpoint")]
    pub(super) fn querying(&self, requests: u64, bytes: u64) {
        let (requests, bytes) = (HumanCount(requests), indicatif::HumanBytes(bytes));
        self.0.set_message(format!("querying: request {requests}, {bytes} received"));
        self.0.tick();
    }

    pub(super) fn validating(&self, progress: Progress) {
        if progress.total < FEWEST_SHOWN {
            return;
        }
        if self.0.length() != Some(progress.total as u64) {
            self.0.set_length(progress.total as u64);
            self.0.set_style(style("validating {wide_bar} {human_pos}/{human_len} focus nodes"));
        }
        self.0.set_position(progress.done as u64);
    }

    /// Makes room for other output.
    pub(super) fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.0.suspend(write)
    }

    pub(super) fn clear(&self) {
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are constants")
}
