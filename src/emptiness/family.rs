//! The children of one node in one cluster: what they must add up to, and the plain way to get it.

use std::collections::BTreeMap;

use super::admission::{Admission, Refusal, SuccessorType};
use super::frame::counts_towards;
use super::lists::minimal;
use super::local::LocalSolution;
use super::terms::Terms;
use super::{Nogood, Problem, Sequent, successor_types};
use crate::automaton::{ClusterId, Fact, Place};
use crate::budget::Limit;
use crate::logic::Role;
use crate::mu::{Body, StateId};

/// A successor type with its multiplicity. A count of a million is one of these.
#[derive(Clone)]
pub(super) struct Successors {
    pub owner: Place,
    pub ty: SuccessorType,
    pub count: u64,
    pub sequent: Sequent,
}

/// A modal state, less what the known neighbours have used up of it.
pub(super) struct Bound<'p> {
    pub state: StateId,
    pub role: &'p Role,
    pub operand: StateId,
    /// The witnesses that a lower bound still needs, or the exceptions that an upper one allows.
    pub left: u64,
    place: Place,
    is_lower: bool,
    neighbours: u16,
    counted: u16,
}

impl Bound<'_> {
    /// The facts under which the bound is at least as tight as it is now.
    pub fn reason(&self) -> Nogood {
        if self.is_lower {
            return self.with_fewer_witnesses_than(u64::from(self.counted) + 1);
        }
        let mut reason = vec![(Fact::Holds(self.place, self.state), true)];
        reason.extend((self.counted > 0).then(|| (self.tally(self.counted), true)));
        reason
    }

    fn with_fewer_witnesses_than(&self, count: u64) -> Nogood {
        let mut reason = vec![(Fact::Holds(self.place, self.state), true)];
        let is_possible = count <= u64::from(self.neighbours);
        reason.extend(is_possible.then(|| (self.tally(count as u16), false)));
        reason
    }

    /// The facts under which a lower bound needs more than this many children.
    fn needs_more_than(&self, children: u64) -> Nogood {
        self.with_fewer_witnesses_than(u64::from(self.counted) + self.left - children)
    }

    fn tally(&self, count: u16) -> Fact {
        Fact::Tally { place: self.place, modal: self.state, among: self.neighbours, count }
    }

    /// Whether this bound is about every edge that the other is about.
    fn includes(&self, other: &Self) -> bool {
        let is_plain = self.role.all.is_empty() && self.role.none.is_empty();
        is_plain && other.role.any.iter().all(|step| self.role.any.contains(step))
    }
}

pub(super) struct Family<'p> {
    pub owner: Place,
    pub cluster: ClusterId,
    pub lowers: Vec<Bound<'p>>,
    pub uppers: Vec<Bound<'p>>,
}

/// Children that meet all bounds, or why there are none.
pub(super) type Offspring = Result<Vec<Successors>, Vec<Nogood>>;

impl<'p> Family<'p> {
    /// The families that need children.
    pub fn all(problem: &'p Problem, solution: &LocalSolution) -> Vec<Self> {
        let automaton = &problem.automaton;
        let mut families = BTreeMap::new();
        for is_lower in [true, false] {
            for (place, state) in solution.spots() {
                let modal = match (automaton.body(state), is_lower) {
                    (Body::AtLeast(modal), true) | (Body::AllBut(modal), false) => modal,
                    _ => continue,
                };
                let cluster = automaton.cluster(state);
                if !is_lower && !families.contains_key(&(place, cluster)) {
                    continue;
                }
                let neighbours = solution.frame().neighbours(problem, state);
                let counts =
                    |other: &&Place| solution.has(counts_towards(problem, (place, state), **other));
                let counted = neighbours.iter().filter(counts).count() as u16;
                let left = modal.count.saturating_sub(u64::from(counted));
                if is_lower && left == 0 {
                    continue;
                }
                let family = families.entry((place, cluster)).or_insert_with(|| Self {
                    owner: place,
                    cluster,
                    lowers: Vec::new(),
                    uppers: Vec::new(),
                });
                let bounds = if is_lower { &mut family.lowers } else { &mut family.uppers };
                let (role, operand) = (automaton.role(state), modal.operand);
                let neighbours = neighbours.len() as u16;
                bounds.push(Bound {
                    state,
                    role,
                    operand,
                    left,
                    place,
                    is_lower,
                    neighbours,
                    counted,
                });
            }
        }
        let mut families: Vec<Self> = families.into_values().collect();
        for family in &mut families {
            // A plain count comes last, since the other children may already meet it.
            family.lowers.sort_by_key(|lower| std::cmp::Reverse(lower.operand));
        }
        families
    }

    pub fn children(
        &self,
        admission: &Admission,
        terms: &mut Terms,
        sat_calls: &mut u64,
    ) -> Result<Offspring, Limit> {
        for lower in self.lowers.iter().filter(|lower| lower.left > 1) {
            if let Some(nogood) = self.too_few_terms(admission.problem, terms, lower)? {
                return Ok(Err(vec![nogood]));
            }
        }
        match self.separate_children(admission) {
            Some(outcome) => Ok(outcome),
            None => successor_types::search(self, admission, terms, sat_calls),
        }
    }

    /// Children of one node are different terms.
    fn too_few_terms(
        &self,
        problem: &Problem,
        terms: &mut Terms,
        lower: &Bound,
    ) -> Result<Option<Nogood>, Limit> {
        let mut capacity = |uppers: &[&Bound]| {
            let states = uppers.iter().chain([&lower]).map(|bound| bound.operand).collect();
            terms.capacity(problem, states, lower.left)
        };
        let uppers = self.uppers.iter().filter(|upper| upper.left == 0 && upper.includes(lower));
        let uppers: Vec<&Bound> = uppers.collect();
        let Some(most) = capacity(&uppers)? else { return Ok(None) };
        let uppers = minimal(uppers, |fewer| Ok(capacity(fewer)? == Some(most)))?;
        let reasons = uppers.iter().flat_map(|upper| upper.reason());
        Ok(Some(reasons.chain(lower.needs_more_than(most)).collect()))
    }

    /// Gives each lower bound children of its own, which settles nearly every family.
    fn separate_children(&self, admission: &Admission) -> Option<Offspring> {
        let automaton = &admission.problem.automaton;
        let (mut successors, mut nogoods) = (Vec::<Successors>::new(), Vec::new());
        let mut allowances: Vec<u64> = self.uppers.iter().map(|upper| upper.left).collect();
        let mut is_settled = true;
        for lower in &self.lowers {
            let serving = successors.iter().filter(|group| {
                let is_met = lower.operand == StateId::TRUE
                    || group.sequent.demands.contains(&lower.operand);
                is_met
                    && lower.role.matches(&group.ty.steps)
                    && !automaton.passes_trace(lower.state)
            });
            let count = serving.fold(lower.left, |left, group| left.saturating_sub(group.count));
            if count == 0 {
                continue;
            }
            match self.least_child(admission, lower) {
                Ok((ty, sequent)) => {
                    for (upper, allowance) in self.uppers.iter().zip(&mut allowances) {
                        if upper.role.matches(&ty.steps) && !ty.senders.contains(&upper.state) {
                            is_settled &= *allowance >= count;
                            *allowance = allowance.saturating_sub(count);
                        }
                    }
                    successors.push(Successors { owner: self.owner, ty, count, sequent });
                }
                Err(Some(nogood)) => nogoods.push(nogood),
                Err(None) => is_settled = false,
            }
        }
        if nogoods.is_empty() { is_settled.then_some(Ok(successors)) } else { Some(Err(nogoods)) }
    }

    /// A child for one lower bound, made an exception to upper ones only as far as it must be.
    /// Fails with a nogood if no other child could do better.
    fn least_child(
        &self,
        admission: &Admission,
        lower: &Bound,
    ) -> Result<(SuccessorType, Sequent), Option<Nogood>> {
        let steps = [&lower.role.any[..1], &lower.role.all].concat();
        if !lower.role.matches(&steps) {
            return Err(None);
        }
        let mut uppers: Vec<&Bound> =
            self.uppers.iter().filter(|it| it.role.matches(&steps)).collect();
        uppers.retain(|upper| upper.left == 0 || upper.operand != StateId::FALSE);
        uppers.sort_by_key(|upper| upper.left);
        loop {
            let senders = uppers.iter().chain([&lower]).map(|bound| bound.state).collect();
            let ty = SuccessorType { steps: steps.clone(), senders };
            let refusal = match admission.admit(self.owner, &ty) {
                Ok(sequent) => return Ok((ty, sequent)),
                Err(refusal) => refusal,
            };
            let blamed = blame(admission.problem, &refusal, lower, &uppers);
            if let Some(lenient) = blamed.iter().rfind(|upper| upper.left > 0).map(|it| it.state) {
                uppers.retain(|upper| upper.state != lenient);
                continue;
            }
            let is_forced = lower.role.single().is_some()
                && refusal.steps.iter().all(|&(_, is_present)| is_present)
                && blamed.iter().all(|upper| upper.includes(lower));
            let reasons = blamed.iter().flat_map(|upper| upper.reason());
            let nogood = reasons.chain(lower.needs_more_than(0)).chain(refusal.context);
            return Err(is_forced.then(|| nogood.collect()));
        }
    }
}

/// The upper bounds that gave a refused child what was held against it.
fn blame<'b, 'p>(
    problem: &Problem,
    refusal: &Refusal,
    lower: &Bound,
    uppers: &[&'b Bound<'p>],
) -> Vec<&'b Bound<'p>> {
    let from_edge = problem.axioms.of_step(lower.role.any[0].inverse());
    let demands =
        refusal.demands.iter().filter(|&it| *it != lower.operand && !from_edge.contains(it));
    let by_demand = demands.filter_map(|&it| uppers.iter().find(|upper| upper.operand == it));
    let by_sending = uppers.iter().filter(|upper| refusal.senders.contains(&upper.state));
    by_demand.chain(by_sending).copied().collect()
}
