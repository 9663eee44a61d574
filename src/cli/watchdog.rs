//! Ends a run that outlasts its limits, whichever stage it is in.
//!
//! The stages poll the budget and stop by themselves, so that what they have found is reported.
//! But a parser, a query or a read from a pipe may never poll. So the command runs on threads of
//! its own, and the calling thread answers unknown in its place once the limits are well passed.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::journal::Journal;
use super::output::Output;
use super::{CliError, Command, ExitStatus, Run, machine, written};
use crate::budget::{Budget, resident_bytes};

const POLL: Duration = Duration::from_millis(25);

/// How long after the deadline a command may take to report what it has. A longer run has more.
fn grace(time: Duration) -> Duration {
    (time / 10).clamp(Duration::from_secs(1), Duration::from_secs(5))
}

/// Returns as soon as there is an answer: the process need not wait for its memory to be freed.
pub(super) fn supervise(
    command: Arc<dyn Command>,
    output: &Arc<Output>,
) -> Result<ExitStatus, CliError> {
    let (budget, last_resort) = budgets(&*command);
    let journal = Arc::new(Journal::new(command.options()));
    let (end, ended) = mpsc::channel();
    let work = {
        let (command, output, journal) = (command.clone(), output.clone(), journal.clone());
        move || {
            let run = Run::new(&*command, budget, &output, &journal, &end);
            let answer = || written::check(&*command).and_then(|()| command.run(&run));
            let outcome = panic::catch_unwind(AssertUnwindSafe(answer));
            if let Err(error) = outcome.unwrap_or(Err(CliError::Bug)) {
                // Nobody listens if the run was cut off.
                end.send(Err(error)).ok();
            }
        }
    };
    if cfg!(target_family = "wasm") {
        // With one thread, it falls to the host to end a run that does not stop.
        work();
        return ended.try_recv().unwrap_or(Err(CliError::Bug));
    }
    // A pool of its own leaves a host's global one alone. Its threads end when the work does.
    let threads = machine::threads(command.options().threads);
    let pool = rayon::ThreadPoolBuilder::new().stack_size(machine::stack_bytes(threads));
    let pool = pool.num_threads(threads).thread_name(|_| "shapeproof".into()).build();
    pool.map_err(|error| CliError::Thread(error.to_string()))?.spawn(work);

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

/// The limits that the stages poll, and those at which the run is cut off.
fn budgets(command: &dyn Command) -> (Budget, Budget) {
    let options = command.options();
    let time = options.timeout.map_or(Some(command.default_timeout()), |given| given.0);
    let memory = options.memory.map_or_else(machine::default_memory_limit, |given| given.0);
    let host = options.host.get();
    let of_host = host.and_then(|_| resident_bytes()).unwrap_or(0);
    let budget = |time, memory: Option<u64>| {
        let budget = Budget::new(time, memory.map(|bytes| bytes.saturating_add(of_host)));
        host.into_iter().fold(budget, |budget, host| budget.cancelled_by(&host.cancellation))
    };
    let later = time.map(|time| time.saturating_add(grace(time)));
    (budget(time, memory), budget(later, memory.map(|bytes| bytes.saturating_add(bytes / 8))))
}
