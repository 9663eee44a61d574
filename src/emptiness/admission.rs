//! Whether a child may still be tried, and if not, what its parent would have to change.

use super::lemmas::Lemmas;
use super::lists::merge;
use super::local::LocalSolution;
use super::traces::{Passage, sender};
use super::{Core, Link, Nogood, Problem, Sequent};
use crate::automaton::{Fact, Place, Trace};
use crate::logic::Step;
use crate::mu::StateId;

/// What a parent chooses about a child: the edge, and which of its modal states reach over it.
#[derive(Clone, Debug)]
pub(super) struct SuccessorType {
    /// The edge to it. Not empty.
    pub steps: Vec<Step>,
    /// The modal states that pass their operands to it.
    pub senders: Vec<StateId>,
}

/// Moves that are no better than a known one: they pass traces that are at least as bad to a child
/// that is at least as hard.
#[derive(PartialEq, Eq)]
pub(super) struct Block {
    /// Each ends in the modal state that sends it to the child, or else at the parent.
    pub traces: Vec<Trace>,
    pub child: Core,
}

impl Block {
    pub fn new<'p>(passages: impl IntoIterator<Item = &'p Passage>, child: Core) -> Self {
        let mut traces = Vec::new();
        merge(&mut traces, passages.into_iter().map(|passage| passage.trace));
        Self { traces, child }
    }
}

/// No child is admitted that has these demands, senders and steps, in this context.
#[derive(Default)]
pub(super) struct Refusal {
    pub demands: Vec<StateId>,
    pub senders: Vec<StateId>,
    pub steps: Vec<(Step, bool)>,
    pub context: Nogood,
}

pub(super) struct Admission<'a> {
    pub problem: &'a Problem,
    pub solution: &'a LocalSolution<'a>,
    /// The index of the solution's guess.
    pub guess: usize,
    pub passages: &'a [Passage],
    pub lemmas: &'a Lemmas,
    pub blocks: &'a [Block],
    /// The fact under which the blocks are in force.
    pub guard: Fact,
}

impl Admission<'_> {
    /// The child's sequent. It is granted only what it is known to need, so that many parents can
    /// share it.
    pub fn admit(&self, owner: Place, ty: &SuccessorType) -> Result<Sequent, Refusal> {
        for &step in &ty.steps {
            let mut needed =
                self.problem.axioms.of_step(step).iter().map(|&it| Fact::Holds(owner, it));
            if let Some(missing) = needed.find(|&fact| !self.solution.has(fact)) {
                let (steps, context) = (vec![(step, true)], vec![(missing, false)]);
                return Err(Refusal { steps, context, ..Refusal::default() });
            }
        }
        let mut sequent = self.sequent(owner, ty);
        loop {
            let lemma = self.lemmas.find(&sequent, self.solution.guess);
            let block =
                self.blocks.iter().find(|it| lemma.is_none() && self.hits(it, ty, &sequent));
            let Some(core) = lemma.or(block.map(|block| &block.child)) else {
                return Ok(sequent);
            };
            let offered = core.absent.iter().filter(|&&fact| self.can_grant(fact));
            let offered: Vec<Fact> = offered.copied().collect();
            if offered.is_empty() {
                let mut refusal = refusal(core);
                if let Some(block) = block {
                    refusal.senders.extend(block.traces.iter().filter_map(sender));
                    let runs = block.traces.iter().map(|&trace| Fact::Runs(trace));
                    refusal.context.extend(runs.chain([self.guard]).map(|fact| (fact, true)));
                }
                return Err(refusal);
            }
            merge(&mut sequent.facts, offered);
        }
    }

    /// The sequent of an entry of the goal, or the facts of the guess that rule it out.
    pub fn admit_root(&self, demands: &[StateId]) -> Result<Sequent, Nogood> {
        let sequent = Sequent {
            demands: demands.to_vec(),
            facts: Vec::new(),
            link: Link::Free,
            guess: self.guess,
        };
        match self.lemmas.find(&sequent, self.solution.guess) {
            Some(lemma) => Err(refusal(lemma).context),
            None => Ok(sequent),
        }
    }

    fn sequent(&self, owner: Place, ty: &SuccessorType) -> Sequent {
        let Problem { automaton, axioms, names, .. } = self.problem;
        let back = automaton.clusters.of(ty.steps[0].inverse());
        let (link, parent) = match owner {
            Place::Named(_) => (Link::Named(owner, back), owner),
            _ if automaton.clusters[back].is_seen => (Link::Parent(back), Place::Parent),
            _ => (Link::Free, Place::Parent),
        };
        let (mut demands, mut facts) = (Vec::new(), Vec::new());
        for &step in &ty.steps {
            demands.extend(axioms.of_step(step.inverse()));
            facts.extend((link != Link::Free).then(|| Fact::edge(parent, step, Place::Here)));
        }
        let can_return = |modal| {
            automaton.passes_trace(modal) && (!names.is_empty() || automaton.can_turn_back(modal))
        };
        let returning = ty.senders.iter().filter(|&&modal| can_return(modal));
        merge(&mut facts, returning.map(|&modal| Fact::Sends(parent, modal, Place::Here)));
        let operands = ty.senders.iter().map(|&modal| automaton.modal(modal).operand);
        merge(&mut demands, operands.filter(|&operand| operand != StateId::TRUE));
        Sequent { demands, facts, link, guess: self.guess }
    }

    fn hits(&self, block: &Block, ty: &SuccessorType, sequent: &Sequent) -> bool {
        let is_passed = |trace: &Trace| {
            sender(trace).is_none_or(|it| ty.senders.contains(&it))
                && self.passage(*trace).is_some()
        };
        block.child.matches(sequent, self.solution.guess) && block.traces.iter().all(is_passed)
    }

    /// Tells the solver of the traces that nogoods blame and that it does not know to run. A
    /// block then holds against every way that a trace has been seen to take.
    pub fn unknown_traces(&self, nogoods: &[Nogood]) -> Vec<Nogood> {
        let mut unknown = Vec::new();
        merge(
            &mut unknown,
            nogoods.iter().flatten().filter_map(|&(fact, _)| match fact {
                Fact::Runs(trace) if !self.solution.has(fact) => Some(trace),
                _ => None,
            }),
        );
        let each = unknown.into_iter().filter_map(|trace| {
            let way = self.passage(trace)?.facts.iter().map(|&fact| (fact, true));
            Some(way.chain([(Fact::Runs(trace), false)]).collect())
        });
        each.collect()
    }

    fn passage(&self, trace: Trace) -> Option<&Passage> {
        self.passages.iter().find(|passage| passage.is_no_better_than(trace))
    }

    fn can_grant(&self, fact: Fact) -> bool {
        matches!(fact, Fact::Holds(..) | Fact::Detour(_))
            && fact.mentions(Place::Parent)
            && self.solution.has(fact.seen_from_parent())
    }
}

/// A child's core in its parent's words.
fn refusal(core: &Core) -> Refusal {
    let mut refusal = Refusal { demands: core.demands.clone(), ..Refusal::default() };
    for (facts, value) in [(&core.present, true), (&core.absent, false)] {
        for &fact in facts {
            match fact {
                Fact::Edge(_, back, _) => refusal.steps.push((back.inverse(), value)),
                Fact::Sends(_, modal, _) => refusal.senders.push(modal),
                _ => refusal.context.push((fact.seen_from_parent(), value)),
            }
        }
    }
    refusal
}
