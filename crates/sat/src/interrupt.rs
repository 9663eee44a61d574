//! Stops batsat when the budget or a slice of conflicts is used up.

use std::cell::Cell;

use batsat::{Callbacks, Lit, SolverInterface, SolverOpts, Theory, lbool};
use shapeproof_model::budget::{Budget, Limit};

/// batsat asks whether to stop at every decision, which is too often to read the clock.
const DECISIONS_PER_POLL: u32 = 1024;

pub(crate) type Batsat = batsat::Solver<Interrupt>;

pub(crate) fn batsat(budget: &Budget) -> Batsat {
    let interrupt = Interrupt {
        budget: budget.clone(),
        polls: Cell::new(0),
        fired: Cell::new(false),
        conflicts_left: 0,
    };
    batsat::Solver::new(SolverOpts::default(), interrupt)
}

/// Whether there is a model, or `None` after this many conflicts.
pub(crate) fn slice(
    solver: &mut Batsat,
    theory: &mut impl Theory,
    assumptions: &[Lit],
    conflicts: u64,
) -> Result<Option<bool>, Limit> {
    solver.cb().budget.check()?;
    solver.cb_mut().conflicts_left = conflicts;
    solver.cb().fired.set(false);
    let answer = solver.solve_limited_th(theory, assumptions);
    Ok((answer != lbool::UNDEF).then_some(answer == lbool::TRUE))
}

pub(crate) struct Interrupt {
    budget: Budget,
    polls: Cell<u32>,
    /// batsat asks again while it unwinds, and must get the same answer.
    fired: Cell<bool>,
    conflicts_left: u64,
}

impl Callbacks for Interrupt {
    fn stop(&self) -> bool {
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get().is_multiple_of(DECISIONS_PER_POLL) && self.budget.check().is_err() {
            self.fired.set(true);
        }
        self.fired.get() || self.conflicts_left == 0
    }

    fn on_new_clause(&mut self, _: &[Lit], _: batsat::ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }
}
