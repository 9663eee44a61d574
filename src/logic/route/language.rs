//! A route as a regular language, whose letters are steps.
//!
//! The values of a route are the ends of the walks that spell its words. So in every graph, equal
//! languages have the same values, and a smaller language has no others.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Route;
use crate::logic::Step;

/// No language is made of a route that is written with more steps, or that needs more states.
const MOST_STEPS: usize = 256;
const MOST_STATES: usize = 128;
/// Each language is compared with this many others, which keeps the work linear.
const MOST_COMPARISONS: usize = 64;

/// The minimal deterministic automaton, with its states in a fixed order: equal languages are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WalkLanguage(Vec<WalkState>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct WalkState {
    accepts: bool,
    next: BTreeMap<Step, usize>,
}

impl WalkLanguage {
    /// `None` if the route is too large.
    pub fn of(route: &Route) -> Option<Self> {
        if route.steps().len() > MOST_STEPS {
            return None;
        }
        let mut automaton = Thompson(vec![Vec::new(); 2]);
        automaton.connect(START, route, END);
        Some(Self(minimised(&automaton.determinised()?)))
    }

    pub fn includes(&self, narrow: &Self) -> bool {
        let mut pairs = IndexSet::from([(0, 0)]);
        let mut done = 0;
        while let Some(&(here, there)) = pairs.get_index(done) {
            let (here, there) = (&self.0[here], &narrow.0[there]);
            if there.accepts && !here.accepts {
                return false;
            }
            for (step, &next) in &there.next {
                let Some(&own) = here.next.get(step) else { return false };
                pairs.insert((own, next));
            }
            done += 1;
        }
        true
    }

    /// The words of one letter, in order.
    pub fn single_steps(&self) -> Vec<Step> {
        let first = self.0[0].next.iter();
        first.filter(|&(_, &next)| self.0[next].accepts).map(|(&step, _)| step).collect()
    }

    fn letters(&self) -> BTreeSet<Step> {
        self.0.iter().flat_map(|state| state.next.keys().copied()).collect()
    }

    /// For each language, the places of others that it is found to include.
    pub fn inclusions(languages: &[Option<&Self>]) -> Vec<Vec<usize>> {
        let known = || languages.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)));
        let mut users = FxHashMap::<Step, Vec<_>>::default();
        for (place, language) in known() {
            for letter in language.letters() {
                users.entry(letter).or_default().push((place, language));
            }
        }
        let mut narrower = vec![Vec::new(); languages.len()];
        for (place, narrow) in known() {
            // A wider language has all its letters, the rarest too.
            let rarest = narrow.letters().iter().map(|it| &users[it]).min_by_key(|it| it.len());
            for &(other, wide) in rarest.into_iter().flatten().take(MOST_COMPARISONS) {
                if other != place && wide.includes(narrow) {
                    narrower[other].push(place);
                }
            }
        }
        narrower
    }
}

const START: usize = 0;
const END: usize = 1;

/// A nondeterministic automaton: the moves of each state, with or without a step.
struct Thompson(Vec<Vec<(Option<Step>, usize)>>);

impl Thompson {
    fn new_state(&mut self) -> usize {
        self.0.push(Vec::new());
        self.0.len() - 1
    }

    /// Adds no move into `from` and none out of `to`, so alternatives can share them.
    fn connect(&mut self, from: usize, route: &Route, to: usize) {
        match route {
            Route::Stay => self.0[from].push((None, to)),
            Route::Edge(steps) => self.0[from].extend(steps.iter().map(|&it| (Some(it), to))),
            Route::Sequence(first, rest) => {
                let middle = self.new_state();
                self.connect(from, first, middle);
                self.connect(middle, rest, to);
            }
            Route::Alternative(parts) => parts.iter().for_each(|it| self.connect(from, it, to)),
            Route::OneOrMore(inner) => {
                let (before, after) = (self.new_state(), self.new_state());
                self.0[from].push((None, before));
                self.connect(before, inner, after);
                self.0[after].extend([(None, before), (None, to)]);
            }
        }
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                pending.extend(self.0[state].iter().filter(|it| it.0.is_none()).map(|it| it.1));
            }
        }
        reached
    }

    /// The subset construction. States come in the order of the least word that leads to each.
    fn determinised(&self) -> Option<Vec<WalkState>> {
        let mut subsets = IndexSet::from([self.closure(vec![START])]);
        let mut states = Vec::new();
        while let Some(subset) = subsets.get_index(states.len()) {
            let (accepts, mut targets) = (subset.contains(&END), BTreeMap::<_, Vec<_>>::new());
            for &(step, to) in subset.iter().flat_map(|&state| &self.0[state]) {
                step.into_iter().for_each(|step| targets.entry(step).or_default().push(to));
            }
            let number = |(step, to)| (step, subsets.insert_full(self.closure(to)).0);
            states.push(WalkState { accepts, next: targets.into_iter().map(number).collect() });
            if subsets.len() > MOST_STATES {
                return None;
            }
        }
        Some(states)
    }
}

/// Moore's refinement. Classes keep the order of their first states.
fn minimised(states: &[WalkState]) -> Vec<WalkState> {
    let mut class_of = vec![0; states.len()];
    loop {
        let mut classes = IndexSet::new();
        let class = |WalkState { accepts, next }: &WalkState| {
            let next = next.iter().map(|(&step, &to)| (step, class_of[to])).collect();
            classes.insert_full(WalkState { accepts: *accepts, next }).0
        };
        let refined: Vec<_> = states.iter().map(class).collect();
        if refined == class_of {
            return classes.into_iter().collect();
        }
        class_of = refined;
    }
}
