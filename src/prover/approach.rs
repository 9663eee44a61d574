//! The ways in which one question's problem is changed from the most relaxed one.

use std::sync::Arc;

use oxrdf::Term;

use crate::emptiness::{CaseSplit, Problem, Strategy};
use crate::logic::ClassModel;
use crate::mu::StateId;
use crate::shapes::Document;
use crate::terms::Filter;
use crate::witness::Setback;

/// A guess has a variable for each edge between named nodes.
const MOST_NAMES: usize = 200;
/// Each split doubles the number of games.
const MOST_SPLITS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Approach {
    pub classes: ClassModel,
    names: Vec<Term>,
    /// The case that this approach is about. Another approach has the other side of each.
    settled: Vec<CaseSplit>,
    /// What the forest disagreed on before its terms were named.
    split: Option<CaseSplit>,
    excluded: Vec<StateId>,
}

impl Approach {
    pub fn new(classes: ClassModel) -> Self {
        Self { classes, ..Self::default() }
    }

    /// The problem, unless it is the most relaxed one for these classes.
    pub fn problem(&self, relaxed: &Problem) -> Option<Problem> {
        if self.names.is_empty() && self.settled.is_empty() && self.excluded.is_empty() {
            return None;
        }
        let (names, excluded) = (self.names.clone(), self.excluded.clone());
        let mut problem = Problem { names, excluded, ..relaxed.clone() };
        for &CaseSplit { name, state } in &self.settled {
            Arc::make_mut(&mut problem.axioms).add(name, state);
        }
        Some(problem)
    }

    /// A more exact approach, if what kept a strategy from giving a graph can be made exact.
    pub fn refined(
        &self,
        documents: &[&Document],
        strategy: &Strategy,
        more_names: impl FnOnce() -> Vec<Term>,
    ) -> Option<Self> {
        if self.classes != ClassModel::needed_by(documents) {
            return Some(Self::new(ClassModel::Linked));
        }
        let more = more_names();
        let names = [&self.names[..], &more].concat();
        let split = self.split.or(strategy.split);
        (!more.is_empty() && names.len() <= MOST_NAMES).then(|| Self {
            names,
            split,
            ..self.clone()
        })
    }

    /// Two cases that together cover this one. An axiom tells every copy of a term what holds
    /// there, which often ends the game with no named nodes at all.
    pub fn cases(&self, problem: &Problem) -> Option<[Self; 2]> {
        let may_split = self.excluded.is_empty() && self.settled.len() < MOST_SPLITS;
        let CaseSplit { name, state } = self.split.filter(|_| may_split)?;
        Some([state, problem.automaton.equations.dual(state)].map(|state| Self {
            classes: self.classes,
            settled: [&self.settled[..], &[CaseSplit { name, state }]].concat(),
            ..Self::default()
        }))
    }

    pub fn under_approximated(&self, states: &[StateId]) -> Self {
        Self { excluded: [&self.excluded[..], states].concat(), ..self.clone() }
    }
}

/// The contested terms. If nothing else can be to blame, also the members of the small sets that
/// the strategy uses: folding can hide that the forest has one of those many times.
pub(super) fn names_to_add(
    problem: &Problem,
    strategy: &Strategy,
    setback: &Setback,
    suspects: &[Vec<StateId>],
) -> Vec<Term> {
    let mut terms = setback.contested.clone();
    if terms.is_empty() && suspects.is_empty() {
        let tests = strategy.plans[problem.names.len()..].iter().flat_map(|plan| &plan.tests);
        for &state in tests {
            if let Some((Filter::In(members), true)) = problem.automaton.filter(state)
                && members.len() <= MOST_NAMES / 4
            {
                terms.extend(members.iter().cloned());
            }
        }
    }
    // The lowering relies on the tags that no document mentions being interchangeable.
    let tags = &problem.automaton.normal_form.tags;
    terms.retain(|term| match term {
        Term::Literal(it) => {
            it.language().is_none_or(|tag| tags.contains(&tag.to_ascii_lowercase()))
        }
        _ => true,
    });
    terms.into_iter().filter(|term| !problem.names.contains(term)).collect()
}
