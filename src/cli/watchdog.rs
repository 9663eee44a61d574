//! Ends a run that outlasts its limits, whichever stage it is in.
//!
//! The stages poll the budget and stop by themselves, so that what they have found is reported.
//! But a parser, a query or a read from a pipe may never poll. So the command runs on a thread of
//! its own, and the main thread answers unknown in its place once the limits are well passed.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::journal::Journal;
use super::output::Output;
use super::{CliError, Command, ExitStatus, Run, machine};
use crate::budget::Budget;

const POLL: Duration = Duration::from_millis(25);

/// How long after the deadline a command may take to report what it has. A longer run has more.
fn grace(time: Duration) -> Duration {
    (time / 10).clamp(Duration::from_secs(1), Duration::from_secs(5))
}

/// Returns as soon as there is an answer: the process need not wait for its memory to be freed.
pub(super) fn supervise(command: Arc<dyn Command>) -> Result<ExitStatus, CliError> {
    let options = command.options();
    let time = options.timeout.map_or(Some(command.default_timeout()), |given| given.0);
    let memory = options.memory.map_or_else(machine::default_memory_limit, |given| given.0);
    let budget = Budget::new(time, memory);
    let last_resort = Budget::new(
        time.map(|time| time.saturating_add(grace(time))),
        memory.map(|bytes| bytes.saturating_add(bytes / 8)),
    );

    let threads = machine::threads(options.threads);
    let stack = machine::stack_bytes(threads + 1);
    let pool = rayon::ThreadPoolBuilder::new().stack_size(stack).num_threads(threads);
    pool.build_global().map_err(|error| CliError::Thread(error.to_string()))?;

    let output = Arc::new(Output::new(options));
    let journal = Arc::new(Journal::new(options));
    let (end, ended) = mpsc::channel();
    let work = {
        let (command, output, journal) = (command.clone(), output.clone(), journal.clone());
        move || {
            let run = Run::new(&*command, budget, &output, &journal, &end);
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| command.run(&run)));
            if let Err(error) = outcome.unwrap_or(Err(CliError::Bug)) {
                // Nobody listens if the run was cut off.
                end.send(Err(error)).ok();
            }
        }
    };
    let worker = thread::Builder::new().name("shapeproof".into()).stack_size(stack);
    worker.spawn(work).map_err(|error| CliError::Thread(error.to_string()))?;

    loop {
        match ended.recv_timeout(POLL) {
            Ok(outcome) => return outcome,
            Err(mpsc::RecvTimeoutError::Disconnected) => return Err(CliError::Bug),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
        }
        if let Err(limit) = last_resort.check()
            && output.claim()
        {
            return output
                .write(command.cut_off(limit, &journal.caveats(false)))
                .map(|()| ExitStatus::Unknown);
        }
    }
}
