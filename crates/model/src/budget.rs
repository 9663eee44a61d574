//! The time and memory that a run may use. Every stage polls the same budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use web_time::Instant;

/// A limit that ended some work before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Time,
    /// The process grew past the memory limit.
    #[error("the memory limit was reached")]
    Memory,
    /// A [`Cancellation`] was used.
    #[error("the run was cancelled")]
    Cancelled,
}

/// Ends calls early, from any thread. What they have not decided by then is unknown.
///
/// Clones share their state, and there is no way back.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// One that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the calls that were given this or a clone, and those that will be.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether this or a clone has been used.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a run has come, in jobs or in focus nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

/// Is told of progress from any thread. The total may grow as answers raise questions.
pub type OnProgress<'a> = &'a (dyn Fn(Progress) + Sync);

/// Reading the size of the process is a system call, so it is done only this often.
const MEMORY_POLL_MILLIS: u64 = 50;

/// A deadline and a memory limit, shared by its clones. The default has neither.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    limits: Option<Arc<Limits>>,
    cancellation: Option<Cancellation>,
    /// The steps that were reported, if anyone wants to know.
    meter: Option<Arc<AtomicUsize>>,
}

#[derive(Debug)]
struct Limits {
    start: Instant,
    time: Option<Duration>,
    memory_bytes: Option<u64>,
    next_memory_poll: AtomicU64,
    out_of_memory: AtomicBool,
}

impl Budget {
    /// A budget whose clock starts now.
    pub fn new(time: Option<Duration>, memory_bytes: Option<u64>) -> Self {
        let limits = Limits {
            start: Instant::now(),
            time,
            memory_bytes,
            next_memory_poll: AtomicU64::new(MEMORY_POLL_MILLIS),
            out_of_memory: AtomicBool::new(false),
        };
        Self { limits: Some(Arc::new(limits)), ..Self::default() }
    }

    /// The same limits, and an end when the caller asks for one.
    pub fn cancelled_by(self, cancellation: &Cancellation) -> Self {
        Self { cancellation: Some(cancellation.clone()), ..self }
    }

    /// The same limits, and a count of steps that starts at zero.
    pub fn metered(&self) -> Self {
        Self { meter: Some(Arc::default()), ..self.clone() }
    }

    pub fn report_steps(&self, steps: usize) {
        self.meter.iter().for_each(|meter| _ = meter.fetch_add(steps, Ordering::Relaxed));
    }

    /// `None` unless the budget is metered.
    pub fn steps(&self) -> Option<usize> {
        self.meter.as_ref().map(|meter| meter.load(Ordering::Relaxed))
    }

    /// Fails once a limit is reached. Costs one reading of the clock.
    pub fn check(&self) -> Result<(), Limit> {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            return Err(Limit::Cancelled);
        }
        let Some(limits) = &self.limits else { return Ok(()) };
        let elapsed = limits.start.elapsed();
        if limits.time.is_some_and(|time| elapsed >= time) {
            return Err(Limit::Time);
        }
        let now = elapsed.as_millis() as u64;
        if let Some(most) = limits.memory_bytes
            && now >= limits.next_memory_poll.load(Ordering::Relaxed)
        {
            limits.next_memory_poll.store(now + MEMORY_POLL_MILLIS, Ordering::Relaxed);
            if resident_bytes().is_some_and(|used| used > most) {
                limits.out_of_memory.store(true, Ordering::Relaxed);
            }
        }
        if limits.out_of_memory.load(Ordering::Relaxed) { Err(Limit::Memory) } else { Ok(()) }
    }
}

/// The resident size of this process, where the system tells it.
pub fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    let kilobytes: u64 = line.trim().strip_suffix("kB")?.trim().parse().ok()?;
    Some(kilobytes * 1024)
}
