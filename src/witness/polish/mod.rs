//! From a confirmed graph to one that a reader takes in at a glance.
//!
//! Each step proposes a graph, and the judge confirms it before it replaces the last. So a step
//! can be as bold as it likes, and stopping at any point leaves a witness.

mod duties;
mod merge;
mod names;
mod shrink;
mod values;

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{Term, Triple};
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::duties::Duties;
use super::edit::subject;
use super::examiner::Examiner;
use super::{Candidate, Judge, Objection, Witness};
use crate::budget::Budget;
use crate::logic::Question;
use crate::semantics::{Recursion, Semantics};

/// How many triples one stage may have validated, summed over its proposals. That is enough to try
/// each triple of a graph that has about two hundred.
const EFFORT_TO_SHRINK: usize = 100_000;
/// The other stages only please the eye, which takes in no large graph at a glance anyway.
const EFFORT_TO_TIDY: usize = 15_000;
const MOST_TRIPLES_TO_TIDY: usize = 1_500;

/// This many steps of the validator count as one more triple, so that large shapes cost more.
const STEPS_PER_TRIPLE: usize = 16;

/// Makes witnesses small and readable.
pub struct Polisher<'d> {
    judge: Arc<Judge<'d>>,
    thorough: OnceLock<Judge<'d>>,
    lenient: OnceLock<Option<Judge<'d>>>,
}

/// The best witness so far.
#[derive(Clone)]
struct Draft<'a, 'd> {
    judge: &'a Judge<'d>,
    lenient: Option<&'a Judge<'d>>,
    question: &'a Question,
    budget: &'a Budget,
    witness: Witness,
    /// Its triples that are not plainly needed, on first use.
    spare: OnceCell<Rc<IndexSet<Triple, FxBuildHasher>>>,
    /// The fingerprints of the proposals that are no witnesses. Later passes make many of them again.
    refused: FxHashSet<u64>,
    /// Whether proposals must be portable: see [`Self::is_portable`].
    stays_portable: bool,
    /// Whether one was refused for that alone.
    is_held_back: bool,
    /// Whether nodes that look alike may become one.
    may_merge: bool,
    effort_left: usize,
}

impl<'d> Polisher<'d> {
    pub fn new(judge: Arc<Judge<'d>>) -> Self {
        Self { judge, thorough: OnceLock::new(), lenient: OnceLock::new() }
    }

    /// Shrinks a witness until no triple can go, and gives it telling names and plain values.
    /// When the budget ends, it returns the best that it has.
    ///
    /// The result lists what was left out only if it rests on that. A witness that stands whatever
    /// that means stays so.
    pub fn polish(&self, question: &Question, witness: Witness, budget: &Budget) -> Witness {
        if witness.left_out().is_empty() {
            return self.before(&self.judge, question, witness, budget);
        }
        let thorough = self.thorough.get_or_init(|| self.judge.thorough());
        let reheard =
            |it: Witness| thorough.confirm(question, it.graph().clone(), budget).unwrap_or(it);
        match reheard(witness) {
            sure if sure.left_out().is_empty() => self.before(thorough, question, sure, budget),
            doubtful => reheard(self.before(&self.judge, question, doubtful, budget)),
        }
    }

    /// Polishes with this judge to confirm each step.
    fn before(
        &self,
        judge: &Judge<'d>,
        question: &Question,
        witness: Witness,
        budget: &Budget,
    ) -> Witness {
        let start = Draft {
            judge,
            lenient: self.lenient.get_or_init(|| lenient(&self.judge)).as_ref(),
            question,
            budget,
            witness,
            spare: OnceCell::new(),
            refused: FxHashSet::default(),
            stays_portable: false,
            is_held_back: false,
            may_merge: true,
            effort_left: 0,
        };
        let start = Draft { stays_portable: start.is_portable(&start.witness), ..start };
        // A merge can close a cycle that fails by itself, so that the plainer failure is needless.
        let mut draft = start.clone().simplified();
        if draft.is_held_back {
            let unmerged = Draft { may_merge: false, ..start }.simplified();
            draft = if unmerged.is_held_back {
                Draft { stays_portable: false, ..draft }.simplified()
            } else {
                unmerged
            };
        }
        draft.stage(EFFORT_TO_SHRINK, Draft::name_nodes);
        draft.sort();
        draft.witness
    }
}

/// A judge who accepts cyclic data, as most validators do, if it can differ from this one.
fn lenient<'d>(judge: &Judge<'d>) -> Option<Judge<'d>> {
    let has_cycle = |it: &Examiner<'_>| it.document.ids().any(|id| it.validator().is_recursive(id));
    let can_differ =
        judge.semantics.recursion != Recursion::Greatest && judge.examiners.iter().any(has_cycle);
    let semantics = || Semantics { recursion: Recursion::Greatest, ..judge.semantics.clone() };
    can_differ.then(|| Judge::new(&judge.documents(), &semantics()))
}

impl<'a> Draft<'a, '_> {
    fn simplified(mut self) -> Self {
        self.stage(EFFORT_TO_SHRINK, Self::shrink);
        if self.graph().triples.len() > MOST_TRIPLES_TO_TIDY {
            return self;
        }
        let shrunk = self.graph().clone();
        self.stage(EFFORT_TO_TIDY, Self::type_directly);
        self.stage(EFFORT_TO_TIDY, Self::release_names);
        self.stage(EFFORT_TO_TIDY, Self::merge_nodes);
        self.stage(EFFORT_TO_TIDY, Self::simplify_values);
        // Equal values can make nodes alike, and any change can make a triple needless.
        if *self.graph() != shrunk || self.is_held_back {
            self.stage(EFFORT_TO_TIDY, Self::merge_nodes);
            self.is_held_back = false;
            self.stage(EFFORT_TO_SHRINK, Self::shrink);
        }
        self
    }

    /// Runs a step with a fresh allowance of effort.
    fn stage(&mut self, effort: usize, work: impl FnOnce(&mut Self)) {
        if self.budget.check().is_ok() {
            self.effort_left = effort;
            work(self);
        }
    }

    fn graph(&self) -> &Candidate {
        self.witness.graph()
    }

    /// What is plainly asked of `graph`, which is a copy of the present one.
    fn duties<'g>(&self, graph: &'g Candidate) -> Duties<'g>
    where
        'a: 'g,
    {
        Duties::new(self.judge, self.question, graph, &self.roots())
    }

    fn is_spent(&self) -> bool {
        self.effort_left == 0
    }

    /// Keeps a proposal if it is another graph, is confirmed, and leaves out nothing more.
    fn attempt(&mut self, propose: impl FnOnce(&Candidate) -> Candidate) -> bool {
        if self.is_spent() {
            return false;
        }
        let proposal = propose(self.graph());
        self.effort_left = self.effort_left.saturating_sub(self.graph().triples.len() + 1);
        let fingerprint = proposal.fingerprint();
        if proposal == *self.graph() || self.refused.contains(&fingerprint) {
            return false;
        }
        let metered = self.budget.metered();
        let verdict = self.judge.confirm(self.question, proposal, &metered);
        let steps = metered.steps().unwrap_or_default();
        self.budget.report_steps(steps);
        self.effort_left = self.effort_left.saturating_sub(steps / STEPS_PER_TRIPLE);
        match verdict {
            Ok(new) if new.left_out().iter().all(|gap| self.witness.left_out().contains(gap)) => {
                if !self.stays_portable || self.is_portable(&new) {
                    (self.witness, self.spare) = (new, OnceCell::new());
                    return true;
                }
                self.is_held_back = true;
            }
            Err(Objection::Limit(_)) => self.effort_left = 0,
            _ => _ = self.refused.insert(fingerprint),
        }
        false
    }

    /// Whether it is also a witness to a validator that accepts cyclic data, as most do.
    fn is_portable(&self, witness: &Witness) -> bool {
        let confirms = |judge: &Judge<'_>| {
            judge.confirm(self.question, witness.graph().clone(), self.budget).is_ok()
        };
        self.lenient.is_none_or(confirms)
    }

    /// The nodes that the graph is about: the question's, or else the first subject.
    fn roots(&self) -> Vec<Term> {
        let Candidate { triples, nodes } = self.graph();
        match triples.first() {
            Some(first) if nodes.is_empty() => vec![first.subject.clone().into()],
            _ => nodes.clone(),
        }
    }

    /// The roots come first, and each subject's triples stand together, types first.
    fn sort(&mut self) {
        let graph = self.graph().clone();
        let near = graph.connected(&self.roots()).into_iter().map(|place| &graph.triples[place]);
        let ends = near.chain(&graph.triples).flat_map(|it| [subject(it), it.object.as_ref()]);
        let order: IndexSet<_, FxBuildHasher> =
            graph.nodes.iter().map(Term::as_ref).chain(ends).collect();
        self.witness.sort_by_key(|triple| {
            let object = triple.object.to_string();
            let predicate = (triple.predicate != rdf::TYPE, triple.predicate.clone());
            (order.get_index_of(&subject(triple)), predicate, object.len(), object)
        });
    }
}
