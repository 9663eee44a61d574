//! The transitions at one node, or at all named nodes, as clauses.
//!
//! A fact gets its variable and its clauses when it is first mentioned, so that the work follows
//! the states that are reached and not the size of the documents. Every variable is tried false
//! first, which makes solutions minimal.

mod clauses;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::frame::Frame;
use super::lemmas::Lemmas;
use super::{Nogood, Problem};
use crate::automaton::{Fact, Guess, Place, Spot};
use crate::budget::Limit;
use crate::logic::RoleId;
use crate::mu::{Body, StateId};
use crate::sat::{Lit, Solver};

pub(super) struct Local {
    pub frame: Frame,
    solver: Solver,
    lits: IndexMap<Fact, Lit, FxBuildHasher>,
    /// How many of `lits` have their clauses.
    defined: usize,
    given: Vec<Fact>,
    /// The options of disjunctions that need children where another option needs none.
    costly: Vec<Lit>,
    /// Whether to spend some more calls on a solution with fewer children.
    pub spares_children: bool,
    fired: FxHashSet<Spot>,
    /// By node and role: the lower bounds, and the upper bounds on all neighbours.
    counts: FxHashMap<(Place, RoleId), [Vec<StateId>; 2]>,
}

/// The facts that are true in one solution.
pub(super) struct LocalSolution<'s> {
    local: &'s Local,
    pub facts: &'s [Fact],
    pub guess: &'s Guess,
}

impl LocalSolution<'_> {
    pub fn frame(&self) -> &Frame {
        &self.local.frame
    }

    pub fn has(&self, fact: Fact) -> bool {
        match self.local.lits.get(&fact) {
            Some(&lit) => self.local.solver.value(lit),
            None => self.guess.value(fact) == Some(true),
        }
    }

    /// The states that it assumes at the named nodes, and that the guess has not decided.
    pub fn assumptions(&self) -> impl Iterator<Item = Fact> {
        let is_open = |&fact: &Fact| {
            matches!(fact, Fact::Holds(Place::Named(_), _)) && self.guess.value(fact).is_none()
        };
        self.local.given.iter().copied().filter(is_open).filter(|&fact| self.has(fact))
    }

    /// The states that were chosen, each with its node.
    pub fn spots(&self) -> impl Iterator<Item = Spot> {
        self.facts.iter().filter_map(|fact| match *fact {
            Fact::Holds(place, state) if self.frame().owns(place) => Some((place, state)),
            _ => None,
        })
    }
}

impl Local {
    pub fn new(problem: &Problem, frame: Frame) -> Self {
        Self {
            frame,
            solver: Solver::new(&problem.budget),
            lits: IndexMap::default(),
            defined: 0,
            given: Vec::new(),
            costly: Vec::new(),
            spares_children: false,
            fired: FxHashSet::default(),
            counts: FxHashMap::default(),
        }
    }

    pub fn size(&self) -> usize {
        self.lits.len()
    }

    /// The true facts of a solution that agrees with the guess and has the `required` facts, which
    /// include all that the parent grants. Or else the values of facts that are to blame.
    pub fn solve(
        &mut self,
        (problem, lemmas): (&Problem, &Lemmas),
        required: &[Fact],
        ruled_out: &[Fact],
        guess: &Guess,
    ) -> Result<Result<Vec<Fact>, Nogood>, Limit> {
        required.iter().chain(ruled_out).for_each(|&fact| _ = self.lit(fact));
        self.define_new_facts(problem, lemmas);
        let fixed = required.iter().map(|&fact| (fact, true));
        let others = self.given.iter().filter(|fact| required.binary_search(fact).is_err());
        let assumed: Vec<(Fact, bool)> = fixed
            .chain(ruled_out.iter().map(|&fact| (fact, false)))
            .chain(others.filter_map(|&fact| Some((fact, fact.is_guessed() && guess.value(fact)?))))
            .collect();
        let signed = |&(fact, value): &(Fact, bool)| self.lits[&fact].signed(value);
        let assumptions: Vec<Lit> = assumed.iter().map(signed).collect();
        let is_solved = match self.spares_children {
            true => self.solver.solve_avoiding(&assumptions, &self.costly)?,
            false => self.solver.solve(&assumptions)?,
        };
        Ok(if is_solved {
            let chosen = self.lits.iter().filter(|(_, lit)| self.solver.value(**lit));
            Ok(chosen.map(|(&fact, _)| fact).collect())
        } else {
            let core: FxHashSet<Lit> = self.solver.core().into_iter().collect();
            Err(assumed.into_iter().filter(|each| core.contains(&signed(each))).collect())
        })
    }

    pub fn solution<'s>(&'s self, facts: &'s [Fact], guess: &'s Guess) -> LocalSolution<'s> {
        LocalSolution { local: self, facts, guess }
    }

    /// Rules out that the facts have all these values.
    pub fn forbid(&mut self, values: &[(Fact, bool)]) {
        let clause: Vec<_> = values.iter().map(|&(fact, it)| !self.lit(fact).signed(it)).collect();
        self.solver.add_clause(&clause);
    }

    /// Adds the axioms that a state is sure to trigger, and says whether any was new.
    pub fn fire(&mut self, problem: &Problem, (place, state): Spot) -> bool {
        let (mut pending, mut is_new) = (vec![state], false);
        while let Some(state) = pending.pop() {
            let consequences = problem.axioms.of_state(state);
            let conjuncts = match problem.automaton.body(state) {
                Body::And(operands) => &operands[..],
                _ => &[],
            };
            if conjuncts.len() + consequences.len() > 0 && self.fired.insert((place, state)) {
                self.holds_all(Fact::Holds(place, state), place, consequences);
                is_new |= !consequences.is_empty();
                pending.extend(conjuncts.iter().chain(consequences));
            }
        }
        is_new
    }

    fn lit(&mut self, fact: Fact) -> Lit {
        // A guess gains nothing by ruling out a trace.
        let is_welcome = matches!((&self.frame, fact), (Frame::Guess { .. }, Fact::Detour(_)));
        *self.lits.entry(fact).or_insert_with(|| self.solver.new_lit_preferring(is_welcome))
    }

    fn implies_one_of(&mut self, premise: Fact, options: impl IntoIterator<Item = Fact>) {
        let mut clause = vec![!self.lit(premise)];
        clause.extend(options.into_iter().map(|fact| self.lit(fact)));
        self.solver.add_clause(&clause);
    }

    fn holds_all(&mut self, premise: Fact, place: Place, states: &[StateId]) {
        let premise = self.lit(premise);
        for &state in states {
            let conclusion = self.lit(Fact::Holds(place, state));
            self.solver.add_clause(&[!premise, conclusion]);
        }
    }
}
