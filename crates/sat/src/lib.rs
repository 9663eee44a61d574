//! An incremental SAT solver that stops when the budget does.

use std::cell::Cell;

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use shapeproof_model::budget::{Budget, Limit};

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(batsat::Lit);

impl Lit {
    /// The literal that says that this one has the value.
    pub fn signed(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// A growing set of clauses, solved under assumptions.
pub struct Solver {
    inner: batsat::Solver<Interrupt>,
    budget: Budget,
    scratch: Vec<batsat::Lit>,
    calls: u64,
}

impl Solver {
    /// A solver with no variables.
    pub fn new(budget: &Budget) -> Self {
        let interrupt = Interrupt {
            budget: budget.clone(),
            polls: Cell::new(0),
            fired: Cell::new(false),
            conflicts_left: None,
        };
        Self {
            inner: batsat::Solver::new(SolverOpts::default(), interrupt),
            budget: budget.clone(),
            scratch: Vec::new(),
            calls: 0,
        }
    }

    /// A new variable that is tried false first, so that models are near minimal.
    pub fn new_lit(&mut self) -> Lit {
        self.new_lit_preferring(false)
    }

    /// A new variable that is tried with this value first.
    pub fn new_lit_preferring(&mut self, value: bool) -> Lit {
        Lit(batsat::Lit::new(self.inner.new_var(lbool::new(value), true), true))
    }

    /// Requires one of the literals to be true.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.stage(clause);
        self.inner.add_clause_reuse(&mut self.scratch);
    }

    /// Whether the clauses have a model in which every assumption is true.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Limit> {
        self.calls += 1;
        self.stage(assumptions);
        loop {
            self.budget.check()?;
            let answer = self.inner.solve_limited(&self.scratch);
            if answer != lbool::UNDEF {
                return Ok(answer == lbool::TRUE);
            }
        }
    }

    /// As [`Self::solve`], but gives up with `None` after about this many propagations.
    pub fn solve_within(&mut self, assumptions: &[Lit], most: u64) -> Result<Option<bool>, Limit> {
        self.calls += 1;
        self.stage(assumptions);
        let end = self.propagations() + most;
        let mut answer = lbool::UNDEF;
        while answer == lbool::UNDEF && self.propagations() < end {
            self.budget.check()?;
            self.inner.cb_mut().conflicts_left = Some(CONFLICTS_PER_SLICE);
            answer = self.inner.solve_limited(&self.scratch);
            self.inner.cb_mut().conflicts_left = None;
        }
        Ok((answer != lbool::UNDEF).then_some(answer == lbool::TRUE))
    }

    /// How many literals have been propagated: a measure of work that is the same on every machine.
    pub fn propagations(&self) -> u64 {
        self.inner.num_propagations()
    }

    /// The literal's value in the model that the last call found. A variable made since is false.
    pub fn value(&self, lit: Lit) -> bool {
        let variable = self.inner.get_model().get(lit.0.var().idx() as usize);
        variable.is_some_and(|&value| value == lbool::TRUE) == lit.0.sign()
    }

    /// After a call that found no model: assumptions, as given, that cannot hold together.
    pub fn core(&self) -> Vec<Lit> {
        self.inner.unsat_core().iter().map(|&lit| Lit(!lit)).collect()
    }

    /// How often [`Self::solve`] was called.
    pub fn calls(&self) -> u64 {
        self.calls
    }

    fn stage(&mut self, lits: &[Lit]) {
        self.scratch.clear();
        self.scratch.extend(lits.iter().map(|lit| lit.0));
    }
}

/// batsat asks whether to stop at every decision, which is too often to read the clock.
const DECISIONS_PER_POLL: u32 = 1024;

/// batsat cannot be told to stop after some propagations, so they are counted between slices.
const CONFLICTS_PER_SLICE: u32 = 500;

struct Interrupt {
    budget: Budget,
    polls: Cell<u32>,
    /// batsat asks again while it unwinds, and must get the same answer.
    fired: Cell<bool>,
    conflicts_left: Option<u32>,
}

impl Callbacks for Interrupt {
    fn stop(&self) -> bool {
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get().is_multiple_of(DECISIONS_PER_POLL) && self.budget.check().is_err() {
            self.fired.set(true);
        }
        self.fired.get() || self.conflicts_left == Some(0)
    }

    fn on_new_clause(&mut self, _: &[batsat::Lit], _: batsat::ClauseKind) {
        self.conflicts_left = self.conflicts_left.map(|left| left.saturating_sub(1));
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn models_follow_the_preferred_values() {
        let mut solver = Solver::new(&Budget::default());
        let (a, b, c) = (solver.new_lit(), solver.new_lit_preferring(true), solver.new_lit());
        solver.add_clause(&[!a, c]);
        assert_eq!(solver.solve(&[]), Ok(true));
        assert_eq!([a, b, c, !c].map(|lit| solver.value(lit)), [false, true, false, true]);
        assert_eq!(solver.solve(&[a]), Ok(true));
        assert!(solver.value(c));
        assert_eq!(solver.calls(), 2);
    }

    #[test]
    fn a_core_has_the_signs_of_the_assumptions() {
        let mut solver = Solver::new(&Budget::default());
        let (a, b, c) = (solver.new_lit(), solver.new_lit(), solver.new_lit());
        solver.add_clause(&[!a, c]);
        assert_eq!(solver.solve(&[a, b, !c]), Ok(false));
        let mut core = solver.core();
        core.sort();
        assert_eq!(core, [a, !c]);
        solver.add_clause(&[]);
        assert_eq!(solver.solve(&[b]), Ok(false));
        assert_eq!(solver.core(), []);
    }

    #[test]
    fn a_hard_problem_ends_with_the_budget() {
        let mut solver = Solver::new(&Budget::new(Some(Duration::from_millis(20)), None));
        let holes = 14;
        let pigeons: Vec<Vec<Lit>> =
            (0..=holes).map(|_| (0..holes).map(|_| solver.new_lit()).collect()).collect();
        for (i, pigeon) in pigeons.iter().enumerate() {
            solver.add_clause(pigeon);
            for other in &pigeons[..i] {
                pigeon.iter().zip(other).for_each(|(&a, &b)| solver.add_clause(&[!a, !b]));
            }
        }
        assert_eq!(solver.solve(&[]), Err(Limit::Time));
    }
}
