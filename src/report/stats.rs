//! The table that `--stats` prints.

use std::time::Duration;

use crate::prover::Stats;

/// The time of each stage, then the prover's counts if there was a prover.
pub(crate) fn table(
    stages: &[(&str, Duration)],
    prover: Option<&Stats>,
    total: Duration,
) -> String {
    let proving = prover.iter().flat_map(|stats| stats.stages.iter().copied());
    let times = stages.iter().copied().chain(proving).chain([("total", total)]);
    let times = times.map(|(name, time)| format!("{name:<16}{:>12.3} s\n", time.as_secs_f64()));
    let counts = prover.iter().flat_map(|stats| {
        [
            ("states", stats.states),
            ("positions", stats.positions),
            ("guesses", stats.guesses),
            ("SAT calls", stats.sat_calls),
        ]
    });
    times.chain(counts.map(|(name, count)| format!("{name:<16}{count:>12}\n"))).collect()
}
