//! A solver for one hard call.
//!
//! The incremental solver must keep every variable, and carries the assumptions through each clause
//! that it learns. This one takes them as units, simplifies, and counts.

use batsat::{Lit, SolverInterface, lbool};
use shapeproof_model::budget::{Budget, Limit};

use crate::interrupt::{Batsat, batsat, slice};
use crate::matching::Matching;
use crate::simplify::simplified;

pub(crate) enum Discovery {
    /// Literals that some model has.
    Model(Vec<Lit>),
    NoModel,
}

pub(crate) struct OneOff {
    solver: Batsat,
    matching: Matching,
    /// The variables that simplifying has left.
    kept: Vec<Lit>,
}

impl OneOff {
    /// `variables` has each variable, in order, with the sign that is tried first.
    pub fn new<'c>(
        variables: &[Lit],
        clauses: impl Iterator<Item = &'c [Lit]>,
        budget: &Budget,
    ) -> Self {
        let mut clauses = simplified(variables, clauses);
        let mut matching = Matching::detect(&clauses);
        // batsat takes no empty conflict from a theory.
        clauses.extend(matching.conflict(|_| false));
        let mut is_kept = vec![false; variables.len()];
        clauses.iter().flatten().for_each(|lit| is_kept[lit.var().idx() as usize] = true);
        let mut solver = batsat(budget);
        for (preferred, &is_kept) in variables.iter().zip(&is_kept) {
            solver.new_var(lbool::new(preferred.sign()), is_kept);
        }
        clauses.iter_mut().for_each(|clause| _ = solver.add_clause_reuse(clause));
        let kept = variables.iter().zip(is_kept).filter(|it| it.1).map(|it| *it.0).collect();
        Self { solver, matching, kept }
    }

    /// Goes on for this many conflicts.
    pub fn run(&mut self, conflicts: u64) -> Result<Option<Discovery>, Limit> {
        let answer = slice(&mut self.solver, &mut self.matching, &[], conflicts)?;
        let as_in_model = |&lit: &Lit| lit.apply_sign(self.solver.value_lit(lit) == lbool::TRUE);
        Ok(answer.map(|has_model| match has_model {
            true => Discovery::Model(self.kept.iter().map(as_in_model).collect()),
            false => Discovery::NoModel,
        }))
    }

    pub fn propagations(&self) -> u64 {
        self.solver.num_propagations()
    }
}
