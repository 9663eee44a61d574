//! Children in general: when bounds compete, or an edge can carry several steps.
//!
//! A small SAT problem lists successor types, each better than the earlier ones in some respect: it
//! serves a lower bound that they do not, or is no exception where they are. Whenever there is a
//! new type, [`multiplicities`] tries to make the counts add up.
//!
//! # A count, step by step
//!
//! A node has `≥3 p.A`, `≥3 p.B`, `≤2 p.(A ∧ B)` and `≤4 p.⊤`. Children of their own for each lower
//! bound would be six, so the types are searched. In some order they are these:
//!
//! | type | `≥3 A` | `≥3 B` | `≤2 A ∧ B` | `≤4 ⊤` |
//! |---|---|---|---|---|
//! | `A`, `B` | serves | serves | exception | exception |
//! | `A`, `¬(A ∧ B)` | serves | | | exception |
//! | `B`, `¬(A ∧ B)` | | serves | | exception |
//!
//! 1. The solver first offers a child that is sent `A`, `B` and `¬(A ∧ B)`, the best there could be.
//!    The arena finds it lost, and its lemma makes [`Admission`] refuse it from then on.
//! 2. No one or two of the other types meet all four bounds. With all three, the multiplicities
//!    2, 1, 1 do. The move has three positions as children, and would have for counts of millions.
//!
//! With `≤3 p.⊤` no multiplicities fit and no better type is left. The nogood is then the fewest
//! bounds that cannot be met together, and the node's own solver must do without one of them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::admission::{Admission, Refusal, SuccessorType};
use super::family::{Bound, Family, Offspring, Successors};
use super::lists::minimal;
use super::multiplicities::{Row, multiplicities};
use super::terms::Terms;
use super::{Nogood, Problem};
use crate::budget::Limit;
use crate::logic::Step;
use crate::mu::StateId;
use crate::sat::{Lit, Solver};

pub(super) fn search(
    family: &Family,
    admission: &Admission,
    terms: &mut Terms,
    sat_calls: &mut u64,
) -> Result<Offspring, Limit> {
    let mut types = TypeSearch::new(admission.problem, family);
    types.keep_values_apart(terms)?;
    let outcome = types.search(admission);
    *sat_calls += types.solver.calls();
    outcome
}

/// A bound that the counts must meet.
struct CountedBound<'f> {
    bound: &'f Bound<'f>,
    /// True where a child serves the lower bound, or is an exception to the upper one.
    lit: Lit,
    row: Row,
}

struct TypeSearch<'f> {
    problem: &'f Problem,
    family: &'f Family<'f>,
    solver: Solver,
    steps: IndexMap<Step, Lit, FxBuildHasher>,
    senders: FxHashMap<StateId, Lit>,
    demands: FxHashMap<StateId, Lit>,
    counts: Vec<CountedBound<'f>>,
    /// Assumptions, each with the facts of the parent that justify it.
    premises: Vec<(Lit, Nogood)>,
}

impl<'f> TypeSearch<'f> {
    fn new(problem: &'f Problem, family: &'f Family<'f>) -> Self {
        let mut this = Self {
            problem,
            family,
            solver: Solver::new(&problem.budget),
            steps: IndexMap::default(),
            senders: FxHashMap::default(),
            demands: FxHashMap::default(),
            counts: Vec::new(),
            premises: Vec::new(),
        };
        for &step in &problem.automaton.clusters[family.cluster].steps {
            let lit = this.solver.new_lit();
            this.steps.insert(step, lit);
            problem.axioms.of_step(step.inverse()).iter().for_each(|&it| this.demand(lit, it));
        }
        let serves: Vec<Lit> = family.lowers.iter().map(|lower| this.add_lower(lower)).collect();
        this.solver.add_clause(&serves);
        family.uppers.iter().for_each(|upper| this.add_upper(upper));
        this
    }

    fn demand(&mut self, cause: Lit, state: StateId) {
        if state == StateId::FALSE {
            return self.solver.add_clause(&[!cause]);
        }
        let lit =
            *self.demands.entry(state).or_insert_with(|| self.solver.new_lit_preferring(true));
        self.solver.add_clause(&[!cause, lit]);
    }

    fn sender(&mut self, bound: &Bound) -> Lit {
        let sends = self.solver.new_lit_preferring(true);
        self.senders.insert(bound.state, sends);
        self.demand(sends, bound.operand);
        sends
    }

    fn add_lower(&mut self, bound: &'f Bound) -> Lit {
        let (lit, role) = (self.sender(bound), bound.role);
        let any: Vec<Lit> = role.any.iter().map(|step| self.steps[step]).chain([!lit]).collect();
        self.solver.add_clause(&any);
        role.all.iter().for_each(|step| self.solver.add_clause(&[!lit, self.steps[step]]));
        role.none.iter().for_each(|step| self.solver.add_clause(&[!lit, !self.steps[step]]));
        self.counts.push(CountedBound { bound, lit, row: Row::at_least(bound.left) });
        lit
    }

    fn add_upper(&mut self, bound: &'f Bound) {
        let (sends, lit, role) = (self.sender(bound), self.solver.new_lit(), bound.role);
        for one in &role.any {
            let mut clause = vec![sends, lit];
            clause.extend(role.all.iter().chain([one]).map(|step| !self.steps[step]));
            clause.extend(role.none.iter().map(|step| self.steps[step]));
            self.solver.add_clause(&clause);
        }
        if bound.left == 0 {
            self.premises.push((!lit, bound.reason()));
        } else {
            self.counts.push(CountedBound { bound, lit, row: Row::at_most(bound.left) });
        }
    }

    /// No child serves two bounds whose filters conflict. The game would find that out too, but one
    /// pair at a time, and each `sh:hasValue` is such a bound.
    fn keep_values_apart(&mut self, terms: &mut Terms) -> Result<(), Limit> {
        let is_filter = |lower: &&Bound| self.problem.automaton.filter(lower.operand).is_some();
        let lowers: Vec<&Bound> = self.family.lowers.iter().filter(is_filter).collect();
        for (index, one) in lowers.iter().enumerate() {
            for other in &lowers[..index] {
                if terms.is_conflict(self.problem, &[one.operand, other.operand])? {
                    self.solver.add_clause(&[one, other].map(|it| !self.senders[&it.state]));
                }
            }
        }
        Ok(())
    }

    fn search(&mut self, admission: &Admission) -> Result<Offspring, Limit> {
        let mut successors: Vec<Successors> = Vec::new();
        while self.solve_with(Vec::new())? {
            let ty = self.chosen();
            let sequent = match admission.admit(self.family.owner, &ty) {
                Ok(sequent) => sequent,
                Err(refusal) => {
                    self.refuse(refusal);
                    continue;
                }
            };
            self.add_column(&ty);
            successors.push(Successors { owner: self.family.owner, ty, count: 0, sequent });
            let rows: Vec<&Row> = self.counts.iter().map(|count| &count.row).collect();
            if let Some(counts) = multiplicities(&rows, successors.len(), &self.problem.budget)? {
                let counted = successors.into_iter().zip(counts).filter(|(_, count)| *count > 0);
                return Ok(Ok(counted
                    .map(|(group, count)| Successors { count, ..group })
                    .collect()));
            }
        }
        Ok(Err(vec![self.blame(successors.len())?]))
    }

    fn solve_with(&mut self, mut assumptions: Vec<Lit>) -> Result<bool, Limit> {
        assumptions.extend(self.premises.iter().map(|premise| premise.0));
        self.solver.solve(&assumptions)
    }

    fn chosen(&self) -> SuccessorType {
        let steps = self.steps.iter().filter(|(_, lit)| self.solver.value(**lit));
        let steps: Vec<Step> = steps.map(|(&step, _)| step).collect();
        let bounds = self.family.lowers.iter().chain(&self.family.uppers);
        let sends =
            |it: &&Bound| it.role.matches(&steps) && self.solver.value(self.senders[&it.state]);
        SuccessorType { senders: bounds.filter(sends).map(|bound| bound.state).collect(), steps }
    }

    fn refuse(&mut self, refusal: Refusal) {
        let premise = self.solver.new_lit();
        let mut clause = vec![!premise];
        clause.extend(refusal.demands.iter().map(|state| !self.demands[state]));
        clause.extend(refusal.senders.iter().map(|state| !self.senders[state]));
        clause.extend(refusal.steps.iter().map(|(step, value)| !self.steps[step].signed(*value)));
        self.solver.add_clause(&clause);
        self.premises.push((premise, refusal.context));
    }

    /// Records what a type counts towards, and asks that the next be better somewhere.
    fn add_column(&mut self, ty: &SuccessorType) {
        let mut better = Vec::new();
        for CountedBound { bound, lit, row } in &mut self.counts {
            let sends = ty.senders.contains(&bound.state);
            let counts = if row.is_lower { sends } else { !sends && bound.role.matches(&ty.steps) };
            row.columns.push(counts);
            better.extend((counts != row.is_lower).then_some(lit.signed(row.is_lower)));
        }
        self.solver.add_clause(&better);
    }

    /// The fewest bounds that cannot be met together, and what kept better types out.
    fn blame(&mut self, columns: usize) -> Result<Nogood, Limit> {
        let needed = minimal((0..self.counts.len()).collect(), |indices| {
            let rows: Vec<&Row> = indices.iter().map(|&index| &self.counts[index].row).collect();
            Ok(multiplicities(&rows, columns, &self.problem.budget)?.is_none())
        })?;
        let others = self.counts.iter().enumerate().filter(|(index, _)| !needed.contains(index));
        let waived = others.map(|(_, count)| count.lit.signed(!count.row.is_lower)).collect();
        let has_more = self.solve_with(waived)?;
        debug_assert!(!has_more, "all types were listed");
        let core = self.solver.core();
        let premises = self.premises.iter().filter(|premise| core.contains(&premise.0));
        let bounds = needed.iter().flat_map(|&index| self.counts[index].bound.reason());
        Ok(bounds.chain(premises.flat_map(|premise| premise.1.iter().copied())).collect())
    }
}
