//! An incremental SAT solver that stops when the budget does.

mod interrupt;
mod matching;
mod one_off;
mod simplify;
#[cfg(test)]
mod tests;

use batsat::{EmptyTheory, SolverInterface, lbool};
use shapeproof_model::budget::{Budget, Limit};

use interrupt::{Batsat, batsat, slice};
use one_off::{Discovery, OneOff};

/// After this many conflicts a call counts as hard.
const CONFLICTS_PER_SLICE: u64 = 500;
/// Each costs a call.
const MOST_CONCESSIONS: usize = 6;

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
    inner: Batsat,
    budget: Budget,
    /// Each variable, with the sign that is tried first.
    variables: Vec<batsat::Lit>,
    /// The clauses, each followed by `UNDEF`. batsat does not give them back.
    clauses: Vec<batsat::Lit>,
    scratch: Vec<batsat::Lit>,
    calls: u64,
    one_off_propagations: u64,
}

impl Solver {
    /// A solver with no variables.
    pub fn new(budget: &Budget) -> Self {
        Self {
            inner: batsat(budget),
            budget: budget.clone(),
            variables: Vec::new(),
            clauses: Vec::new(),
            scratch: Vec::new(),
            calls: 0,
            one_off_propagations: 0,
        }
    }

    /// A new variable that is tried false first, so that models are near minimal.
    pub fn new_lit(&mut self) -> Lit {
        self.new_lit_preferring(false)
    }

    /// A new variable that is tried with this value first.
    pub fn new_lit_preferring(&mut self, value: bool) -> Lit {
        let lit = Lit(batsat::Lit::new(self.inner.new_var(lbool::new(value), true), true));
        self.variables.push(lit.signed(value).0);
        lit
    }

    /// Requires one of the literals to be true.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.stage(clause);
        self.clauses.extend(self.scratch.iter().chain([&batsat::Lit::UNDEF]));
        self.inner.add_clause_reuse(&mut self.scratch);
    }

    /// Whether the clauses have a model in which every assumption is true.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Limit> {
        match self.solve_within(assumptions, 1)? {
            Some(answer) => Ok(answer),
            None => self.solve_hard(assumptions, CONFLICTS_PER_SLICE),
        }
    }

    /// As [`Self::solve`], but first tries for a model without the unwanted literals, and gives in
    /// on those that stand in the way.
    pub fn solve_avoiding(&mut self, assumptions: &[Lit], unwanted: &[Lit]) -> Result<bool, Limit> {
        let wishes = unwanted.iter().map(|&lit| !lit);
        let mut all: Vec<Lit> = assumptions.iter().copied().chain(wishes).collect();
        for _ in 0..MOST_CONCESSIONS {
            match self.solve_within(&all, 1)? {
                Some(true) => return Ok(true),
                Some(false) => {}
                None => break,
            }
            let core = self.core();
            match all[assumptions.len()..].iter().rposition(|lit| core.contains(lit)) {
                Some(last) => _ = all.remove(assumptions.len() + last),
                None => return Ok(false),
            }
        }
        self.solve(assumptions)
    }

    /// Takes turns with a [`OneOff`]. What that finds makes the call an easy one, so the model or
    /// the core always comes from the incremental solver.
    fn solve_hard(&mut self, assumptions: &[Lit], mut conflicts: u64) -> Result<bool, Limit> {
        self.stage(assumptions);
        let clauses = self.clauses.split_inclusive(|&lit| lit == batsat::Lit::UNDEF);
        let clauses = clauses.map(|it| &it[..it.len() - 1]).chain(self.scratch.chunks(1));
        let mut one_off = OneOff::new(&self.variables, clauses, &self.budget);
        let finding = loop {
            if let Some(finding) = one_off.run(conflicts)? {
                break finding;
            }
            if let Some(answer) = self.search(conflicts)? {
                return Ok(answer);
            }
            conflicts = conflicts.saturating_mul(2);
        };
        self.one_off_propagations += one_off.propagations();
        if let Discovery::Model(values) = &finding {
            self.scratch.extend(values);
        } else {
            self.add_clause(&assumptions.iter().map(|&lit| !lit).collect::<Vec<_>>());
            self.stage(assumptions);
        }
        loop {
            if let Some(answer) = self.search(u64::MAX)? {
                assert_eq!(answer, matches!(finding, Discovery::Model(_)), "the solvers disagree");
                return Ok(answer);
            }
        }
    }

    /// As [`Self::solve`], but gives up with `None` after about this many propagations.
    pub fn solve_within(&mut self, assumptions: &[Lit], most: u64) -> Result<Option<bool>, Limit> {
        self.calls += 1;
        self.stage(assumptions);
        let end = self.propagations() + most;
        let mut answer = None;
        while answer.is_none() && self.propagations() < end {
            answer = self.search(CONFLICTS_PER_SLICE)?;
        }
        Ok(answer)
    }

    /// Solves under the staged assumptions, for this many conflicts.
    fn search(&mut self, conflicts: u64) -> Result<Option<bool>, Limit> {
        slice(&mut self.inner, &mut EmptyTheory::new(), &self.scratch, conflicts)
    }

    /// How many literals have been propagated: a measure of work that is the same on every machine.
    pub fn propagations(&self) -> u64 {
        self.inner.num_propagations() + self.one_off_propagations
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
