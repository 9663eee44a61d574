//! The traces within one solution.
//!
//! A trace that leaves for a child and comes back is an arc here, through the detour that this
//! node granted. One that ends at the parent or at a named node needs a detour in turn. So every
//! cycle shows up at the highest node that it visits, and only traces that descend forever are
//! left to the monitor. For finite graphs, so are those that have been ascending forever.
//!
//! # A detour, step by step
//!
//! Can a node meet `x`, where `x = ⟨p⟩y` and `y = [p⁻]x` are one least fixed point?
//!
//! 1. The root holds `x`, and asks for a child with demand `{y}`.
//! 2. The child must send `x` up its edge, and its sequent does not say that the parent has `x`. It
//!    is lost, and the lemma lists "`x` at the parent" as absent.
//! 3. The root does have `x`, so it *grants* that, which makes a new sequent.
//! 4. Now every transition of the child is met. But a trace comes down from `x` at the parent and
//!    returns there at priority 1, and the parent has granted no such detour.
//!    [`Traces::missing_detours`] objects, and this child is lost for want of it.
//! 5. The root adds the detour to its solution, as an arc from `x` to `x`. That arc is an odd cycle
//!    within one node, which [`Traces::odd_cycles`] forbids. No solution is left: the answer is no.
//!
//! Under a greatest fixed point the arc is even, so the root grants it and Builder wins.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Nogood;
use super::frame::Frame;
use super::local::LocalSolution;
use crate::automaton::{Automaton, Fact, Place, Spot, Trace};
use crate::components::Components;
use crate::mu::{Body, StateId};

/// A trace on an edge of the forest, by the state that it takes to the other end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Thread {
    Down(StateId),
    Up(StateId),
}

impl Thread {
    pub fn state(self) -> StateId {
        let (Self::Down(state) | Self::Up(state)) = self;
        state
    }
}

/// A trace between the edge above this node and an edge below it. Plays go down, so they follow
/// one that goes up from its end to its start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Passage {
    /// On the edge above.
    pub from: Thread,
    /// On the edge below.
    pub to: Thread,
    /// The part that this node decides: up to the modal state that goes down, or up to the parent.
    pub trace: Trace,
    /// What makes it possible.
    pub facts: Vec<Fact>,
}

impl Passage {
    pub fn is_no_better_than(&self, trace: Trace) -> bool {
        (self.trace.from, self.trace.to) == (trace.from, trace.to)
            && badness(self.trace.priority) >= badness(trace.priority)
    }
}

/// The modal state that takes a passage's trace to a child, unless the trace goes up.
pub(super) fn sender(trace: &Trace) -> Option<StateId> {
    (trace.to.0 == Place::Here).then_some(trace.to.1)
}

struct Arc {
    trace: Trace,
    because: Fact,
}

pub(super) struct Traces<'t> {
    automaton: &'t Automaton,
    frame: &'t Frame,
    /// Sorted by their start.
    arcs: Vec<Arc>,
}

/// Each spot that is reached, with each highest priority on the way, and the way back.
struct Reach(IndexMap<(Spot, u8), Option<(usize, Fact)>, FxBuildHasher>);

impl<'t> Traces<'t> {
    pub fn new(automaton: &'t Automaton, frame: &'t Frame, facts: &[Fact]) -> Self {
        let mut arcs = Vec::new();
        for &because in facts {
            let mut transition = |from: Spot, to: Spot| {
                if automaton.is_traced(from.1, to.1) {
                    let trace = Trace { from, to, priority: automaton.priority(from.1) };
                    arcs.push(Arc { trace, because });
                }
            };
            match because {
                Fact::Holds(place, state) if frame.owns(place) && automaton.is_rejecting(state) => {
                    if let Body::And(operands) = automaton.body(state) {
                        operands.iter().for_each(|&it| transition((place, state), (place, it)));
                    }
                }
                Fact::Takes(place, state, operand) => transition((place, state), (place, operand)),
                Fact::Sends(from, modal, to) => {
                    transition((from, modal), (to, automaton.modal(modal).operand));
                }
                Fact::Detour(trace) if frame.owns(trace.from.0) || frame.owns(trace.to.0) => {
                    arcs.push(Arc { trace, because });
                }
                _ => {}
            }
        }
        arcs.sort_by_key(|arc| arc.trace);
        Self { automaton, frame, arcs }
    }

    /// For each odd priority, one cycle from each component in which that priority is the highest.
    pub fn odd_cycles(&self) -> Vec<Nogood> {
        let is_inner = |trace: Trace| self.frame.owns(trace.from.0) && self.frame.owns(trace.to.0);
        let inner: Vec<&Arc> = self.arcs.iter().filter(|arc| is_inner(arc.trace)).collect();
        let spots: IndexSet<Spot, FxBuildHasher> =
            inner.iter().flat_map(|arc| [arc.trace.from, arc.trace.to]).collect();
        let index = |spot: Spot| spots.get_index_of(&spot).expect("both ends were collected");
        let ends = |arc: &&Arc| (index(arc.trace.from), index(arc.trace.to));
        let highest = inner.iter().map(|arc| arc.trace.priority).max().unwrap_or(0);
        let mut nogoods = Vec::new();
        for odd in (1..=highest).step_by(2) {
            let low = inner.iter().filter(|arc| arc.trace.priority <= odd);
            let components = Components::new(spots.len(), low.map(ends));
            let mut is_done = vec![false; components.members.len()];
            for arc in inner.iter().filter(|arc| arc.trace.priority == odd) {
                let (from, to) = ends(arc);
                let component = components.of[from];
                if component == components.of[to] && !is_done[component] {
                    is_done[component] = true;
                    let reach = self.reach(arc.trace.to, odd);
                    let back = reach.0.keys().position(|&(spot, _)| spot == arc.trace.from);
                    let facts = reach.facts(back.expect("the arc lies on a cycle"));
                    nogoods.push(facts.chain([arc.because]).map(|it| (it, true)).collect());
                }
            }
        }
        nogoods
    }

    /// The traces that come from outside and leave again without a detour for them. One that
    /// touches a named node needs none unless the guess rules out a trace that it could be part of.
    pub fn missing_detours(&self, solution: &LocalSolution) -> Vec<Nogood> {
        let denied: Vec<Trace> = solution.guess.denied_traces().collect();
        let may_start =
            |from: Spot| from.0 == Place::Parent || denied.iter().any(|it| it.from == from);
        let matters = |trace: Trace| match (trace.from.0, trace.to.0) {
            (_, Place::Parent) => true,
            (Place::Parent, _) => denied.iter().any(|it| it.to == trace.to),
            _ => denied.contains(&trace),
        };
        let mut nogoods = Vec::new();
        self.each_crossing(may_start, |trace, reach, index| {
            if matters(trace) && !solution.has(Fact::Detour(trace)) {
                let path = reach.facts(index).map(|fact| (fact, true));
                nogoods.push(path.chain([(Fact::Detour(trace), false)]).collect());
            }
        });
        nogoods
    }

    /// The worst trace from each spot outside to each other.
    pub fn crossings(&self) -> Vec<Trace> {
        let mut traces = Vec::new();
        self.each_crossing(|_| true, |trace, _, _| traces.push(trace));
        traces
    }

    /// Facts from which the same traces can be rebuilt.
    pub fn as_facts(&self) -> Vec<Fact> {
        self.arcs.iter().map(|arc| Fact::Detour(arc.trace)).collect()
    }

    fn each_crossing(
        &self,
        may_start: impl Fn(Spot) -> bool,
        mut visit: impl FnMut(Trace, &Reach, usize),
    ) {
        let is_outside = |spot: Spot| !self.frame.owns(spot.0);
        let mut entries: Vec<Spot> = self.arcs.iter().map(|arc| arc.trace.from).collect();
        entries.dedup();
        for from in entries.into_iter().filter(|&spot| is_outside(spot) && may_start(spot)) {
            let reach = self.reach(from, u8::MAX);
            for (to, priority, index) in reach.worst(1, |spot| is_outside(spot).then_some(0)) {
                visit(Trace { from, to, priority }, &reach, index);
            }
        }
    }

    /// The worst trace from each demand to each modal state that it can leave the node by.
    pub fn descents(&self, demands: &[StateId]) -> Vec<Passage> {
        let automaton = self.automaton;
        let mut passages = Vec::new();
        for &from in demands.iter().filter(|&&state| automaton.is_rejecting(state)) {
            let reach = self.reach((Place::Here, from), u8::MAX);
            let leaves = |(place, state): Spot| {
                (place == Place::Here && automaton.passes_trace(state))
                    .then(|| automaton.priority(state))
            };
            for (trace, facts) in reach.worst_from_here(from, leaves) {
                let to = Thread::Down(automaton.modal(trace.to.1).operand);
                passages.push(Passage { from: Thread::Down(from), to, trace, facts });
            }
        }
        passages
    }

    /// The worst trace from each state of the node to each state that it can reach at the parent.
    pub fn ascents(&self, solution: &LocalSolution) -> Vec<Passage> {
        let mut passages = Vec::new();
        if self.arcs.iter().all(|arc| arc.trace.to.0 != Place::Parent) {
            return passages;
        }
        for start in solution.spots().filter(|spot| self.automaton.is_rejecting(spot.1)) {
            let arrives = |(place, _): Spot| (place == Place::Parent).then_some(0);
            for (trace, facts) in self.reach(start, u8::MAX).worst_from_here(start.1, arrives) {
                let (from, to) = (Thread::Up(trace.to.1), Thread::Up(start.1));
                passages.push(Passage { from, to, trace, facts });
            }
        }
        passages
    }

    /// Follows arcs up to a priority, and stops where a trace leaves the frame.
    fn reach(&self, start: Spot, ceiling: u8) -> Reach {
        let mut found = IndexMap::default();
        // A trace that comes from outside may end where it began, so its start is kept apart.
        found.insert((start, if self.frame.owns(start.0) { 0 } else { u8::MAX }), None);
        let mut next = 0;
        while let Some((&(spot, so_far), _)) = found.get_index(next) {
            if next == 0 || self.frame.owns(spot.0) {
                let so_far = if next == 0 { 0 } else { so_far };
                let first = self.arcs.partition_point(|arc| arc.trace.from < spot);
                for arc in self.arcs[first..].iter().take_while(|arc| arc.trace.from == spot) {
                    if arc.trace.priority <= ceiling {
                        let key = (arc.trace.to, so_far.max(arc.trace.priority));
                        found.entry(key).or_insert(Some((next, arc.because)));
                    }
                }
            }
            next += 1;
        }
        Reach(found)
    }
}

impl Reach {
    fn facts(&self, index: usize) -> impl Iterator<Item = Fact> {
        std::iter::successors(self.0[index], |&(before, _)| self.0[before]).map(|step| step.1)
    }

    /// The worst traces of a search that began at this state of the node, each with its facts.
    fn worst_from_here(
        &self,
        start: StateId,
        end: impl Fn(Spot) -> Option<u8>,
    ) -> impl Iterator<Item = (Trace, Vec<Fact>)> {
        self.worst(0, end).into_iter().map(move |(to, priority, index)| {
            let facts = self.facts(index).chain([Fact::Holds(Place::Here, start)]).collect();
            (Trace { from: (Place::Here, start), to, priority }, facts)
        })
    }

    /// For each spot that `end` accepts, the worst priority of a way to it and that way's index.
    /// `end` gives the priority that the spot itself adds.
    fn worst(&self, skip: usize, end: impl Fn(Spot) -> Option<u8>) -> Vec<(Spot, u8, usize)> {
        let mut worst: FxHashMap<Spot, (u8, usize)> = FxHashMap::default();
        for (index, &(spot, so_far)) in self.0.keys().enumerate().skip(skip) {
            if let Some(priority) = end(spot).map(|last| last.max(so_far)) {
                let known = worst.entry(spot).or_insert((priority, index));
                if badness(priority) > badness(known.0) {
                    *known = (priority, index);
                }
            }
        }
        let mut ways: Vec<_> = worst.into_iter().map(|(spot, it)| (spot, it.0, it.1)).collect();
        ways.sort();
        ways
    }
}

/// The order in which Refuter prefers priorities (the reward order): … 4 < 2 < 0 < 1 < 3 …. A bad
/// trace stays bad when a stretch of it is replaced by one that is higher in this order.
pub(super) fn badness(priority: u8) -> i16 {
    if priority % 2 == 1 { i16::from(priority) } else { -i16::from(priority) }
}
