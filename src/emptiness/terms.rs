//! The theory of terms, beside the SAT solver: are there terms for the nodes of the forest?

use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::minimal;
use super::local::LocalSolution;
use super::{Nogood, Problem};
use crate::automaton::{Fact, Place};
use crate::budget::Limit;
use crate::mu::{Body, StateId};
use crate::terms::Filter;
use crate::theory::TermTheory;

/// A count of terms looks into this many cases of the disjunctions, and then gives up.
const MOST_CASES: usize = 256;

#[derive(Default)]
pub(super) struct Terms {
    pub theory: TermTheory,
    conflicts: FxHashMap<Vec<StateId>, bool>,
    capacities: FxHashMap<(Vec<StateId>, u64), Option<u64>>,
}

impl Terms {
    /// Tests that no term passes together, at a node of the solution whose term is open.
    pub fn conflict(
        &mut self,
        problem: &Problem,
        solution: &LocalSolution,
    ) -> Result<Option<Nogood>, Limit> {
        let open = problem.named_places().skip(problem.names.len()).chain([Place::Here]);
        for place in open.filter(|&place| solution.frame().owns(place)) {
            let states = solution.spots().filter(|spot| spot.0 == place).map(|spot| spot.1);
            let mut tests: Vec<_> =
                states.filter(|&it| problem.automaton.filter(it).is_some()).collect();
            tests.sort();
            if self.is_conflict(problem, &tests)? {
                let needed = minimal(tests, |tests| self.is_conflict(problem, tests))?;
                return Ok(Some(
                    needed.into_iter().map(|it| (Fact::Holds(place, it), true)).collect(),
                ));
            }
        }
        Ok(None)
    }

    /// A bound on the number of terms that can meet the states, if one below `wanted` is proved.
    pub fn capacity(
        &mut self,
        problem: &Problem,
        states: Vec<StateId>,
        wanted: u64,
    ) -> Result<Option<u64>, Limit> {
        let key = (states, wanted);
        if let Some(&known) = self.capacities.get(&key) {
            return Ok(known);
        }
        let capacity = self.count_by_cases(problem, &key.0, wanted)?;
        self.capacities.insert(key, capacity);
        Ok(capacity)
    }

    fn count_by_cases(
        &mut self,
        problem: &Problem,
        states: &[StateId],
        wanted: u64,
    ) -> Result<Option<u64>, Limit> {
        let automaton = &problem.automaton;
        let (mut total, mut cases) = (0, vec![states.to_vec()]);
        for _ in 0..MOST_CASES {
            let Some(mut pending) = cases.pop() else { return Ok(Some(total)) };
            let (mut tests, mut choices, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
            while let Some(state) = pending.pop() {
                match automaton.body(state) {
                    _ if !seen.insert(state) => {}
                    Body::And(operands) => pending.extend(operands),
                    Body::Or(operands) => choices.push((operands.len(), state)),
                    _ => tests.extend(automaton.filter(state).map(|_| state)),
                }
            }
            let conditions = problem.conditions(&tests);
            let valid = self.theory.capacity(&conditions, wanted - total, &problem.budget)?;
            let count = valid.map(|count| count + invalid_iris_that_fit(problem, &conditions));
            if let Some(count) = count.filter(|&count| count < wanted - total) {
                total += count;
                continue;
            }
            choices.sort_by(|a, b| b.cmp(a));
            let Some((_, choice)) = choices.pop() else { return Ok(None) };
            tests.extend(choices.iter().map(|choice| choice.1));
            let operands = automaton.body(choice).operands();
            cases.extend(operands.iter().map(|&operand| [&tests[..], &[operand]].concat()));
        }
        Ok(None)
    }

    pub fn is_conflict(&mut self, problem: &Problem, tests: &[StateId]) -> Result<bool, Limit> {
        if let Some(&known) = self.conflicts.get(tests) {
            return Ok(known);
        }
        let conditions = problem.conditions(tests);
        let found = self.theory.find(&conditions, 1, &problem.budget)?;
        let is_conflict = found.terms.is_empty()
            && found.exhaustive
            && invalid_iris_that_fit(problem, &conditions) == 0;
        self.conflicts.insert(tests.to_vec(), is_conflict);
        Ok(is_conflict)
    }
}

/// How many of the documents' invalid IRIs may meet the conditions.
fn invalid_iris_that_fit(problem: &Problem, conditions: &[(Filter, bool)]) -> u64 {
    let may_fit = |iri: &&oxrdf::Term| {
        conditions
            .iter()
            .all(|(filter, value)| filter.try_accepts(iri.as_ref()).ok() != Some(!value))
    };
    problem.automaton.invalid_iris.iter().filter(may_fit).count() as u64
}
