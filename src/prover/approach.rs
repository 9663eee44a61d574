//! The ways in which one question's problem is changed from the most relaxed one.

use std::sync::Arc;

use oxrdf::Term;

use crate::automaton::{CountCycle, Spot, revert};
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
/// Named nodes with open terms are all alike, so the guesses go through their permutations.
const MOST_OPEN_NAMES: u64 = 6;
/// Each cycle of counts adds a fixed point to the game.
const MOST_CYCLES: usize = 8;
/// How many of a strategy's cycles are looked at for one that is new.
const CYCLES_TO_TRY: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Approach {
    pub classes: ClassModel,
    names: Vec<Term>,
    exact_bounds: Vec<Spot>,
    finiteness: Finiteness,
    /// The case that this approach is about. Another approach has the other side of each.
    settled: Vec<CaseSplit>,
    /// What the forest disagreed on before its terms were named.
    split: Option<CaseSplit>,
    excluded: Vec<StateId>,
}

/// What is used of the graph's being finite. Only [`Approach::for_finite_graphs`] adds to it.
#[derive(Clone, Default, PartialEq)]
struct Finiteness {
    watches_ascents: bool,
    cycles: Vec<CountCycle>,
}

impl Approach {
    pub fn new(classes: ClassModel) -> Self {
        Self { classes, ..Self::default() }
    }

    /// The problem, unless it is the most relaxed one for these classes.
    pub fn problem(&self, relaxed: &Problem) -> Option<Problem> {
        let Self { names, exact_bounds, finiteness, excluded, .. } = self.clone();
        let is_plain = names.is_empty() && self.settled.is_empty() && excluded.is_empty();
        if is_plain && finiteness == Finiteness::default() {
            return None;
        }
        let Finiteness { watches_ascents, cycles } = finiteness;
        let mut problem =
            Problem { names, exact_bounds, watches_ascents, excluded, ..relaxed.clone() };
        if !cycles.is_empty() {
            let (automaton, axioms) = revert(&relaxed.automaton, &relaxed.axioms, &cycles);
            (problem.automaton, problem.axioms) = (Arc::new(automaton), Arc::new(axioms));
        }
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
            // Their named nodes come after the names.
            exact_bounds: Vec::new(),
            split,
            ..self.clone()
        })
    }

    /// An approach that keeps the smallest bound which the strategy ignores, if that is small enough.
    pub fn with_exact_bound(&self, problem: &Problem, strategy: &Strategy) -> Option<Self> {
        let allowed = |spot: &&Spot| problem.automaton.modal(spot.1).count;
        let bound = strategy.ignored_bounds.iter().min_by_key(allowed)?;
        let room = MOST_OPEN_NAMES - (problem.named_nodes() - problem.names.len()) as u64;
        let exact_bounds = [&self.exact_bounds[..], &[*bound]].concat();
        (allowed(&bound) <= room).then(|| Self { exact_bounds, ..self.clone() })
    }

    /// An approach that covers the same finite graphs, and may rule out the strategy's forest.
    pub fn for_finite_graphs(&self, problem: &Problem, strategy: &Strategy) -> Option<Self> {
        let mut finiteness = self.finiteness.clone();
        finiteness.watches_ascents |= strategy.has_ascents;
        if finiteness == self.finiteness && finiteness.cycles.len() < MOST_CYCLES {
            let mut cycles = strategy.count_cycles(&problem.automaton).take(CYCLES_TO_TRY);
            finiteness.cycles.extend(cycles.find(|it| !self.finiteness.cycles.contains(it)));
        }
        (finiteness != self.finiteness).then(|| Self { finiteness, ..self.clone() })
    }

    /// Two cases that together cover this one. An axiom tells every copy of a term what holds
    /// there, which often ends the game with no named nodes at all.
    pub fn cases(&self, problem: &Problem) -> Option<[Self; 2]> {
        let may_split = self.excluded.is_empty() && self.settled.len() < MOST_SPLITS;
        let CaseSplit { name, state } = self.split.filter(|_| may_split)?;
        Some([state, problem.automaton.equations.dual(state)].map(|state| Self {
            classes: self.classes,
            // The state may be one that a cycle added.
            finiteness: self.finiteness.clone(),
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
