//! The search for a clause that refutes a sequent: a stack of nodes, each a neighbour of the last.
//!
//! A node's `branch` settles its formulas, and its `inspection` then asks about terms, neighbours
//! and inductions. Each answer is kept, so a node that has asked is simply inspected again.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::branch::{Contradiction, OpenBranch};
use super::expansion::{Diligence, Expansions};
use super::inspection::{Findings, Inspection, Interruption};
use super::ledger::{ClauseId, Ledger};
use super::support::SetOfSupport;
use super::terms::TermClauses;
use crate::budget::{Budget, Limit};
use crate::checker::{Approximant, Expr, Induction, Principle, Prop};

/// How many edges a glance follows.
const GLANCE_DEPTH: usize = 3;
const STEPS_PER_POLL: usize = 1 << 12;

/// Formulas that are to be refuted together, and how.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Request {
    /// In descending order, which puts the second document's first.
    sequent: Vec<Prop>,
    tactic: Tactic,
    diligence: Diligence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tactic {
    Goal,
    Neighbour,
    /// As one more hypothesis of this induction.
    Suppose(Induction),
    /// By a new induction on the rank of this formula.
    Induct(Prop),
}

#[derive(Clone)]
pub(super) enum SequentStatus {
    Refuted(ClauseId),
    /// No refutation was found, which proves nothing.
    Open(Rc<OpenNeighbour>),
}

/// What the node before must know of a neighbour that was not refuted.
#[derive(Default)]
pub(super) struct OpenNeighbour {
    /// What it needs to hold at the node before.
    pub wishes: Vec<Prop>,
    /// How the two are related.
    pub links: Vec<Prop>,
    pub filters: Vec<Prop>,
    /// Whether each chain of reasons that was followed from it has ended, so that no induction helps.
    pub is_founded: bool,
}

/// What the nodes of a search share.
pub(super) struct Knowledge {
    pub ledger: Ledger,
    pub expansions: Expansions,
    pub terms: TermClauses,
    /// That of the node in hand.
    pub diligence: Diligence,
    /// For each named node, the formulas that some copy of it has been given.
    pub at_names: FxHashMap<Prop, indexmap::IndexSet<Prop>>,
    pub support: SetOfSupport,
    /// With each, whether it was given while its node was still on the stack.
    replies: FxHashMap<Request, (SequentStatus, bool)>,
    /// How many nodes on the stack are only glanced at.
    depth: usize,
}

struct Visit {
    request: Request,
    branch: OpenBranch,
    findings: Findings,
    /// Its hypothesis, and a formula that has a rank in it.
    supposed: Option<(ClauseId, Prop)>,
    /// How many requests had been left open before it.
    open_before: usize,
}

pub(super) struct Deriver {
    pub knowledge: Knowledge,
    left_open: Vec<Request>,
    inductions: u32,
    budget: Budget,
}

impl Knowledge {
    /// The reply, or else the interruption that gets it.
    pub fn ask(
        &mut self,
        mut sequent: Vec<Prop>,
        tactic: Tactic,
    ) -> Result<SequentStatus, Interruption> {
        sequent.retain(|&it| it != Prop::TRUE);
        sequent.sort_unstable_by(|a, b| b.cmp(a));
        sequent.dedup();
        let pair = sequent.windows(2).find(|pair| pair[0] == !pair[1]);
        if let Some(clash) =
            pair.or(sequent.last_chunk().filter(|it| **it == [Prop::FALSE]).map(|it| &it[..]))
        {
            let id = self.ledger.axiom(Principle::Propagation, clash.iter().map(|&it| !it), &[]);
            return Ok(SequentStatus::Refuted(id));
        }
        let is_aside = (self.diligence, tactic) == (Diligence::Focused, Tactic::Neighbour)
            && !sequent.iter().any(|&it| self.support.contains(&self.ledger.exprs, it));
        let diligence = if is_aside { Diligence::Glance } else { self.diligence };
        let request = Request { sequent, tactic, diligence };
        match self.replies.get_mut(&request) {
            Some((SequentStatus::Refuted(id), _)) if !self.ledger.stands(*id) => {}
            Some((reply, is_relied_on)) => {
                *is_relied_on = true;
                return Ok(reply.clone());
            }
            None if diligence == Diligence::Glance && self.depth > GLANCE_DEPTH => {
                return Ok(SequentStatus::Open(Rc::default()));
            }
            None => {}
        }
        Err(Interruption::Ask(request))
    }
}

impl Deriver {
    pub fn new(
        ledger: Ledger,
        expansions: Expansions,
        support: SetOfSupport,
        budget: &Budget,
    ) -> Self {
        let (terms, diligence) = (TermClauses::new(budget), Diligence::Glance);
        let (replies, at_names) = Default::default();
        let knowledge = Knowledge {
            ledger,
            expansions,
            terms,
            diligence,
            at_names,
            support,
            replies,
            depth: 0,
        };
        Self { knowledge, left_open: Vec::new(), inductions: 0, budget: budget.clone() }
    }

    /// A clause that denies some of the formulas, if one is found within the steps that are `left`.
    pub fn refute(
        &mut self,
        sequent: &[Prop],
        diligence: Diligence,
        left: &mut usize,
    ) -> Result<Option<ClauseId>, Limit> {
        let mut stack = Vec::<Visit>::new();
        let mut next_poll = *left;
        while *left > 0 {
            if *left <= next_poll {
                self.budget.check()?;
                next_poll = left.saturating_sub(STEPS_PER_POLL);
            }
            let glanced =
                stack.iter().rev().take_while(|it| it.request.diligence == Diligence::Glance);
            self.knowledge.depth = glanced.count();
            self.knowledge.diligence = stack.last().map_or(diligence, |it| it.request.diligence);
            let Some(visit) = stack.last_mut() else {
                match self.knowledge.ask(sequent.to_vec(), Tactic::Goal) {
                    Ok(SequentStatus::Refuted(id)) => return Ok(Some(id)),
                    Ok(SequentStatus::Open(_)) => return Ok(None),
                    Err(Interruption::Ask(goal)) => stack.push(self.enter(goal)),
                    Err(_) => unreachable!("a question is only interrupted to be asked"),
                }
                continue;
            };
            let outcome = self.advance(visit);
            let steps = 1 + std::mem::take(&mut visit.branch.steps);
            self.budget.report_steps(steps);
            *left = left.saturating_sub(steps);
            let reply = match outcome {
                Ok(sketch) => SequentStatus::Open(sketch.into()),
                Err(Interruption::Changed) => continue,
                Err(Interruption::Limit(limit)) => return Err(limit),
                Err(Interruption::Ask(request)) => {
                    stack.push(self.enter(request));
                    continue;
                }
                Err(Interruption::False(id)) => {
                    visit.findings.start_over();
                    match visit.branch.resolve(&mut self.knowledge.ledger, Contradiction(id)) {
                        Some(id) => SequentStatus::Refuted(id),
                        None => continue,
                    }
                }
            };
            let visit = stack.pop().expect("it was just advanced");
            self.leave(visit, reply);
        }
        let before = stack.first().map_or(self.left_open.len(), |it| it.open_before);
        stack.into_iter().rev().for_each(|it| self.leave(it, SequentStatus::Open(Rc::default())));
        self.forget_open(before);
        Ok(None)
    }

    /// One choice, or else one inspection.
    fn advance(&mut self, visit: &mut Visit) -> Result<OpenNeighbour, Interruption> {
        let Visit { request, branch, findings, .. } = visit;
        let Knowledge { ledger, expansions, .. } = &mut self.knowledge;
        branch.propagate(ledger, expansions)?;
        let (knowledge, tactic) = (&mut self.knowledge, request.tactic);
        let mut inspection = Inspection { knowledge, branch, findings, tactic };
        // Until then, a neighbour that comes round again must be free to meet its hypothesis.
        if inspection.before_choices()? {
            inspection
                .knowledge
                .replies
                .insert(request.clone(), (SequentStatus::Open(Rc::default()), false));
        }
        if inspection.branch.choose(&inspection.knowledge.ledger)? {
            inspection.findings.start_over();
            return Err(Interruption::Changed);
        }
        inspection.run()
    }

    fn enter(&mut self, request: Request) -> Visit {
        let Knowledge { ledger, expansions, replies, .. } = &mut self.knowledge;
        let (mut sequent, mut reply) =
            (request.sequent.clone(), SequentStatus::Open(Rc::default()));
        let induction = match request.tactic {
            Tactic::Goal | Tactic::Neighbour => None,
            Tactic::Suppose(induction) => Some(induction),
            Tactic::Induct(focus) => {
                self.inductions += 1;
                let priority = ledger.exprs.priority(focus);
                let induction = Induction { number: self.inductions, priority };
                sequent.retain(|&it| it != focus);
                let below = Approximant { induction, is_strict: true };
                sequent.insert(0, ledger.exprs.add(Expr::Within(below, focus)));
                Some(induction)
            }
        };
        let supposed = induction.map(|induction| {
            let hypothesis = ledger.suppose(induction, &sequent);
            if request.tactic == Tactic::Suppose(induction) {
                reply = SequentStatus::Refuted(hypothesis);
            }
            sequent = rebound(ledger, &sequent, Approximant { induction, is_strict: false });
            let ranked = sequent.iter().find(|&&it| ledger.exprs.innermost(it) == Some(induction));
            (hypothesis, *ranked.expect("a hypothesis is about a rank"))
        });
        if request.tactic != Tactic::Neighbour {
            replies.insert(request.clone(), (reply, false));
        }
        let mut branch = OpenBranch::new(&sequent, request.diligence);
        for it in expansions.everywhere.iter().filter(|it| it.from <= request.diligence) {
            branch.demand(ledger, it.clause);
        }
        let open_before = self.left_open.len();
        Visit { request, branch, findings: Findings::default(), supposed, open_before }
    }

    fn leave(&mut self, visit: Visit, mut reply: SequentStatus) {
        if let Some((hypothesis, ranked)) = visit.supposed {
            reply = self.settle(hypothesis, ranked, visit.request.tactic, reply);
        } else if let SequentStatus::Refuted(id) = reply {
            self.knowledge.ledger.learn(id);
        }
        let earlier = self.knowledge.replies.insert(visit.request.clone(), (reply.clone(), false));
        match (reply, earlier) {
            (SequentStatus::Open(_), _) => self.left_open.push(visit.request),
            // Others may have been left open only because this one was taken to be.
            (SequentStatus::Refuted(_), Some((SequentStatus::Open(_), true))) => {
                self.forget_open(visit.open_before)
            }
            _ => {}
        }
    }

    fn forget_open(&mut self, kept: usize) {
        for request in self.left_open.drain(kept..) {
            self.knowledge.replies.remove(&request);
        }
    }

    /// Turns the reply for the next rank into that for the hypothesis.
    fn settle(
        &mut self,
        hypothesis: ClauseId,
        ranked: Prop,
        tactic: Tactic,
        reply: SequentStatus,
    ) -> SequentStatus {
        let ledger = &mut self.knowledge.ledger;
        let induction = ledger.exprs.innermost(ranked).expect("it has a rank");
        let proof = match reply {
            SequentStatus::Refuted(proof) if !ledger.is_open_within(proof, induction) => proof,
            _ => {
                match tactic {
                    Tactic::Induct(_) => ledger.abandon(hypothesis),
                    _ => ledger.withdraw(hypothesis),
                }
                return SequentStatus::Open(Rc::default());
            }
        };
        ledger.step_up(hypothesis, proof);
        if let Tactic::Induct(_) = tactic {
            return SequentStatus::Refuted(ledger.complete(hypothesis, ranked));
        }
        // The part that the proof needed makes a stronger hypothesis.
        let core: Vec<_> = ledger[proof].iter().map(|&it| !it).collect();
        let strongest = match rebound(ledger, &core, Approximant { induction, is_strict: true }) {
            below if below == core => {
                ledger.learn(proof);
                proof
            }
            below if below.len() == ledger[hypothesis].len() => hypothesis,
            below => {
                let stronger = ledger.suppose(induction, &below);
                ledger.step_up(stronger, proof);
                stronger
            }
        };
        SequentStatus::Refuted(strongest)
    }
}

/// The formulas, with this bound on their ranks in its induction.
fn rebound(ledger: &mut Ledger, props: &[Prop], bound: Approximant) -> Vec<Prop> {
    let each = props.iter().map(|&prop| match ledger.exprs.approximant(prop) {
        Some((old, inner)) if old.induction == bound.induction => {
            ledger.exprs.add(Expr::Within(bound, inner))
        }
        _ => prop,
    });
    each.collect()
}
