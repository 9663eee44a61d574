//! Builder: asks the SAT solver for a solution until one stands up to every check.
//!
//! Solutions are never listed. Each that fails gives nogoods, which rule out all that would fail
//! for the same reason.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::admission::{Admission, Block};
use super::family::{Family, Successors};
use super::frame::Frame;
use super::lemmas::Lemmas;
use super::lists::merge;
use super::local::{Local, LocalSolution};
use super::terms::Terms;
use super::traces::{Passage, Traces};
use super::upper_bounds::broken_upper_bounds;
use super::{Core, Link, Nogood, Problem, Sequent};
use crate::automaton::{ClusterId, Fact, Guess, Place};
use crate::budget::Limit;
use crate::mu::{Body, StateId};

/// Each solver reserves some megabytes of address space.
const MOST_SOLVERS: usize = 24;
/// Sequents with no heavier state than this share one solver.
const LIGHT_WEIGHT: u32 = 24;
/// Every call assigns every variable, so a solver that has served many sequents is started afresh.
const SPARE_VARIABLES: usize = 600;

/// A solution that is sound in itself, and none of whose children is known to lose.
pub(super) struct Proposal {
    /// The tests and the edges that it chose. For a guess or a name, all its states too.
    pub facts: Vec<Fact>,
    /// The states that it assumes at the named nodes, and that the guess has not decided.
    pub assumptions: Vec<Fact>,
    /// Its traces, if there are named nodes for them to run between, or they are to be ranked.
    pub traces: Vec<Fact>,
    pub successors: Vec<Successors>,
    pub passages: Vec<Passage>,
    /// For a guess: where each entry of the goal is met.
    pub entries: Vec<Result<Place, Sequent>>,
}

/// Sequents with the same heaviest state are alike, and share what their solver has learned.
type SolverKey = (Option<StateId>, Option<ClusterId>);

pub(super) struct Builder {
    pub problem: Problem,
    pub lemmas: Lemmas,
    pub guesses: IndexSet<Guess, FxBuildHasher>,
    pub terms: Terms,
    pub sat_calls: u64,
    /// Set while the arena grows fast, when a needless child costs more than the calls to avoid it.
    pub spares_children: bool,
    /// A cache, with the most recently used solver last.
    solvers: IndexMap<SolverKey, Local, FxBuildHasher>,
    heaviest: FxHashMap<StateId, (u32, StateId)>,
    /// The number of the current [`Fact::Avoids`], on which all clauses from blocks depend.
    guards: u32,
}

/// What one search for a solution starts from.
#[derive(Default)]
struct Task<'t> {
    demands: &'t [StateId],
    required: Vec<Fact>,
    ruled_out: Vec<Fact>,
    /// `None` while the guess itself is made.
    guess: Option<usize>,
    asked: &'t [Fact],
    is_strict: bool,
    blocks: &'t [Block],
}

impl Builder {
    pub fn new(problem: Problem) -> Self {
        Self {
            lemmas: Lemmas::default(),
            guesses: IndexSet::from_iter([Guess::default()]),
            terms: Terms::default(),
            sat_calls: 0,
            spares_children: false,
            solvers: IndexMap::default(),
            heaviest: FxHashMap::default(),
            guards: 0,
            problem,
        }
    }

    pub fn is_known_lost(&self, sequent: &Sequent) -> bool {
        self.lemmas.find(sequent, &self.guesses[sequent.guess]).is_some()
    }

    /// A guess that no lemma rules out, and that has the facts; or else some that it cannot have.
    /// It decides the facts that were asked for.
    pub fn guess(
        &mut self,
        local: &mut Local,
        facts: &[Fact],
        asked: &[Fact],
        is_strict: bool,
    ) -> Result<Result<Proposal, Nogood>, Limit> {
        self.solve(local, &Task { required: facts.to_vec(), asked, is_strict, ..Task::default() })
    }

    /// Forgets what followed from the blocks so far.
    pub fn lift_blocks(&mut self) {
        self.guards += 1;
    }

    /// A move that avoids the blocks, or the part of the sequent that leaves none. The blocks must
    /// include all that were given since they were last lifted.
    pub fn propose(
        &mut self,
        sequent: &Sequent,
        blocks: &[Block],
    ) -> Result<Result<Proposal, Core>, Limit> {
        let Sequent { demands, facts, link, guess } = sequent;
        let mut task = Task { demands, guess: Some(*guess), blocks, ..Task::default() };
        let held = demands.iter().map(|&state| Fact::Holds(Place::Here, state));
        let guard = (!blocks.is_empty()).then_some(Fact::Avoids(self.guards));
        merge(&mut task.required, held.chain(facts.iter().copied()).chain(guard));
        if let Link::Named(place, cluster) = *link {
            let steps = self.problem.automaton.clusters[cluster].steps.iter();
            task.ruled_out.extend(steps.map(|&step| Fact::edge(Place::Here, step, place)));
            task.ruled_out.retain(|edge| !facts.contains(edge));
        }

        let (key, mut local) = self.take_solver(sequent);
        demands.iter().for_each(|&state| _ = local.fire(&self.problem, (Place::Here, state)));
        local.spares_children = self.spares_children;
        let outcome = self.solve(&mut local, &task)?;
        self.solvers.insert(key, local);
        Ok(outcome.map_err(|blamed| self.core(sequent, blamed)))
    }

    fn core(&self, sequent: &Sequent, blamed: Nogood) -> Core {
        let mut core = Core { link: Some(sequent.link), ..Core::default() };
        for (fact, value) in blamed {
            match fact {
                Fact::Avoids(_) => {}
                Fact::Holds(Place::Here, state) => core.demands.push(state),
                _ if value => core.present.push(fact),
                _ => core.absent.push(fact),
            }
        }
        if !self.problem.learning {
            core.demands.clone_from(&sequent.demands);
        }
        core
    }

    fn solve(&mut self, local: &mut Local, task: &Task) -> Result<Result<Proposal, Nogood>, Limit> {
        loop {
            self.sat_calls += 1;
            let given = &self.guesses[task.guess.unwrap_or(0)];
            let facts = match local.solve(
                (&self.problem, &self.lemmas),
                &task.required,
                &task.ruled_out,
                given,
            )? {
                Ok(facts) => facts,
                Err(blamed) => return Ok(Err(blamed)),
            };
            if self.fire_axioms(local, &facts) {
                continue;
            }
            match self.examine(local, &facts, task)? {
                Ok(proposal) => return Ok(Ok(proposal)),
                Err(nogoods) => nogoods.iter().for_each(|it| local.forbid(it)),
            }
        }
    }

    fn fire_axioms(&self, local: &mut Local, facts: &[Fact]) -> bool {
        let mut is_new = false;
        for &fact in facts {
            if let Fact::Holds(place, state) = fact
                && local.frame.owns(place)
                && !self.problem.axioms.of_state(state).is_empty()
            {
                is_new |= local.fire(&self.problem, (place, state));
            }
        }
        is_new
    }

    fn examine(
        &mut self,
        local: &Local,
        facts: &[Fact],
        task: &Task,
    ) -> Result<Result<Proposal, Vec<Nogood>>, Limit> {
        let guess = task.guess.unwrap_or_else(|| {
            self.guesses.insert_full(Guess::new(facts, task.asked, task.is_strict)).0
        });
        let Self { problem, lemmas, guesses, terms, sat_calls, guards, .. } = self;
        let solution = local.solution(facts, &guesses[guess]);
        let traces = Traces::new(&problem.automaton, &local.frame, facts);
        let mut nogoods = broken_upper_bounds(problem, &solution);
        nogoods.extend(terms.conflict(problem, &solution)?);
        nogoods.extend(traces.odd_cycles());
        nogoods.extend(traces.missing_detours(&solution));
        if !nogoods.is_empty() {
            return Ok(Err(nogoods));
        }

        let (blocks, guard) = (task.blocks, Fact::Avoids(*guards));
        let mut passages = traces.descents(task.demands);
        if problem.watches_ascents {
            passages.extend(traces.ascents(&solution));
        }
        let admission = Admission {
            problem,
            solution: &solution,
            guess,
            passages: &passages,
            lemmas,
            blocks,
            guard,
        };
        let mut successors = Vec::new();
        for family in Family::all(problem, &solution) {
            match family.children(&admission, terms, sat_calls)? {
                Ok(more) => successors.extend(more),
                Err(more) => nogoods.extend(more),
            }
        }
        let entries = entries(&admission, &mut nogoods);
        if !nogoods.is_empty() {
            nogoods.extend(admission.unknown_traces(&nogoods));
            return Ok(Err(nogoods));
        }
        let facts = if task.guess.is_some() { visible(problem, &solution) } else { facts.to_vec() };
        let assumptions = solution.assumptions().collect();
        let keeps_traces = !problem.names.is_empty() || problem.watches_ascents;
        let traces = if keeps_traces { traces.as_facts() } else { Vec::new() };
        Ok(Ok(Proposal { facts, assumptions, traces, successors, passages, entries }))
    }

    fn take_solver(&mut self, sequent: &Sequent) -> (SolverKey, Local) {
        let heaviest = sequent.demands.iter().map(|&state| self.heaviest_below(state)).max();
        let heaviest = heaviest.filter(|&(weight, _)| weight > LIGHT_WEIGHT);
        let parent = if let Link::Parent(cluster) = sequent.link { Some(cluster) } else { None };
        let key = (heaviest.map(|it| it.1), parent);
        let room = SPARE_VARIABLES + 8 * heaviest.map_or(0, |it| it.0 as usize);
        let kept = self.solvers.shift_remove(&key).filter(|local| local.size() <= room);
        if self.solvers.len() >= MOST_SOLVERS {
            self.solvers.shift_remove_index(0);
        }
        (key, kept.unwrap_or_else(|| Local::new(&self.problem, Frame::Node { parent })))
    }

    /// Of the states that are sure to hold where this one does, the one that takes the most clauses,
    /// with its [weight](crate::automaton::Automaton::weight).
    fn heaviest_below(&mut self, state: StateId) -> (u32, StateId) {
        let Problem { automaton, axioms, .. } = &self.problem;
        *self.heaviest.entry(state).or_insert_with(|| {
            let (mut pending, mut seen) = (vec![state], FxHashSet::default());
            while let Some(state) = pending.pop() {
                if seen.insert(state) {
                    pending.extend(axioms.of_state(state));
                    if let Body::And(operands) = automaton.body(state) {
                        pending.extend(operands);
                    }
                }
            }
            seen.into_iter().map(|it| (automaton.weight(it), it)).fold((0, state), Ord::max)
        })
    }
}

/// Each entry of the goal is met by a named node, or else by the root of a tree.
fn entries(admission: &Admission, nogoods: &mut Vec<Nogood>) -> Vec<Result<Place, Sequent>> {
    let Frame::Guess { goal } = admission.solution.frame() else { return Vec::new() };
    let places = || admission.problem.named_places();
    let mut entries = Vec::new();
    for (entry, demands) in (0..).zip(goal) {
        match places().find(|&place| admission.solution.has(Fact::Stands(entry, place))) {
            Some(place) => entries.push(Ok(place)),
            None => match admission.admit_root(demands) {
                Ok(sequent) => entries.push(Err(sequent)),
                Err(mut nogood) => {
                    nogood.extend(places().map(|place| (Fact::Stands(entry, place), false)));
                    nogoods.push(nogood);
                }
            },
        }
    }
    entries
}

/// What a move keeps of a solution: its tests and edges, from which the graph is built, and the
/// bounds that count its parent. At a node with a name it keeps every state, so that
/// [`super::CaseSplit`] can compare the copies of a term.
fn visible(problem: &Problem, solution: &LocalSolution) -> Vec<Fact> {
    let has_name = solution.spots().any(|spot| problem.automaton.is_name(spot.1));
    let tests = solution.spots().filter(|it| has_name || problem.automaton.test(it.1).is_some());
    let others = solution.facts.iter().copied().filter(|&fact| match fact {
        Fact::Edge(..) => !fact.mentions(Place::Parent),
        Fact::Excepts(place, bound, Place::Parent) => solution.has(Fact::Holds(place, bound)),
        _ => false,
    });
    tests.map(|(place, state)| Fact::Holds(place, state)).chain(others).collect()
}
