//! Why each step holds.
//!
//! The invariant: each clause is true of every two terms, in every graph that meets the premises,
//! for all bounds of the inductions at which the hypotheses that it is *open* to are true.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use shapeproof_model::budget::{Budget, Limit};
use shapeproof_model::rdf::Location;
use shapeproof_model::terms::Filter;

use crate::certificate::{Abbreviation, Certificate, Connective, Principle, Proof, ProofStep};
use crate::laws;
use crate::logic::{Approximant, Expr, Exprs, Induction, Prop, clause};
use crate::shapes::QuerySite;
use crate::terms::FilterSet;
use crate::thesis::{Encoding, QueryLaw, Thesis};

/// A proof may take this much work, and [`WORK_PER_NUMBER`] more for each number in it.
const FREE_WORK: usize = 1 << 26;
const WORK_PER_NUMBER: usize = 64;
/// How many inductions a clause may be open to.
const DEEPEST_NESTING: usize = 8;

/// Answers what the checker cannot work out. A certificate can put a question, and never an answer.
pub trait Expert {
    /// Whether fewer than `count` terms pass the filters.
    fn has_fewer(&mut self, filters: &FilterSet<'_>, count: u64) -> Result<bool, Limit>;

    /// What these queries mean, in formulas.
    fn translate(&mut self, queries: &[&QuerySite<'_>], exprs: &mut Exprs) -> Vec<QueryLaw>;
}

/// A step for which the checker took the expert's word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Assumed {
    /// Fewer than `count` terms meet the first filters and fail the others.
    Terms { met: Vec<Filter>, failed: Vec<Filter>, count: u64 },
    /// The translation of the query that stands there.
    Query(Location),
}

/// Why a certificate does not prove a thesis. The thesis may still be true.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It is for the question of this command, which does not fit what was given.
    #[error("it is a certificate of `{}`, which does not fit the arguments", .0)]
    OtherQuestion(&'static str),
    /// Its formulas are not those of these documents.
    #[error("it was made for other documents or flags")]
    OtherDocuments,
    /// The step with this number, counted from 1, does not follow.
    #[error("step {0} does not follow")]
    WrongStep(usize),
    /// Its steps leave something to be shown, for the shape that stands there.
    #[error("it does not show {}", .0.as_ref().map_or("the conflict".into(), |it| format!("that the shape at {it} holds")))]
    Incomplete(Option<Location>),
    /// Its steps take far more work than their size accounts for.
    #[error("its steps take too much work for its size")]
    TooCostly,
    /// The semantics of recursion gives these documents several models, or none.
    #[error("no certificate covers this recursion under this semantics")]
    SeveralModels,
    /// The documents differ in `sh:entailment`.
    #[error("the documents may infer different triples")]
    Entailment,
    /// The document that is to follow imports something that was not read, and the other does not.
    #[error("one document has an import that was not read")]
    UnreadImport,
    /// A limit ended the check.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Accepts a certificate if it proves the thesis, and says what was assumed for that.
pub fn check(
    thesis: &Thesis<'_>,
    certificate: &Certificate,
    expert: &mut dyn Expert,
    budget: &Budget,
) -> Result<Vec<Assumed>, Rejection> {
    let (parts, mut assumed) = (thesis.parts(), IndexSet::new());
    if certificate.kind != thesis.kind {
        return Err(Rejection::OtherQuestion(certificate.kind.command()));
    }
    if certificate.proofs.len() != parts.len() {
        return Err(Rejection::OtherDocuments);
    }
    for (part, proof) in parts.iter().zip(&certificate.proofs) {
        let encoding = part.encode(&proof.same)?;
        let goals = encoding.goals.clone();
        let mut checker = StepChecker::new(encoding, proof, expert)?;
        checker.follow(proof, budget)?;
        if let Some(goal) = goals.iter().find(|it| !checker.has_shown(&it.clause())) {
            let shape = goal.shape.map(|id| &part.documents[1][id]);
            return Err(Rejection::Incomplete(shape.map(|it| it.location.clone())));
        }
        assumed.extend(checker.assumed);
    }
    Ok(assumed.into_iter().collect())
}

/// A step that has been checked.
struct Established {
    clause: Vec<Prop>,
    /// The inductions whose hypotheses it rests on, in order.
    open: Vec<Induction>,
    /// The induction that it completes.
    completes: Option<Induction>,
}

struct StepChecker<'e> {
    exprs: Exprs,
    expert: &'e mut dyn Expert,
    /// What the certificate's own formulas are.
    abbreviations: Vec<Prop>,
    known: usize,
    /// The premises, and the clauses of up to two formulas that are open to no induction.
    shown: FxHashSet<Vec<Prop>>,
    /// The expert's clauses, with where their queries stand.
    translations: FxHashMap<Vec<Prop>, Vec<Location>>,
    steps: Vec<Established>,
    /// `None` once the induction is complete.
    hypotheses: FxHashMap<Induction, Option<Vec<usize>>>,
    assumed: IndexSet<Assumed>,
    most_work: usize,
}

impl<'e> StepChecker<'e> {
    fn new(
        encoding: Encoding<'_>,
        proof: &Proof,
        expert: &'e mut dyn Expert,
    ) -> Result<Self, Rejection> {
        let Encoding { mut exprs, premises, coherence, queries, .. } = encoding;
        let places = IndexSet::<_>::from_iter(&proof.queries);
        let sites = places.into_iter().map(|&place| queries.get(place as usize));
        let sites = sites.collect::<Option<Vec<_>>>().ok_or(Rejection::OtherDocuments)?;
        let as_clause = |[given, then]: [Prop; 2]| clause([!given, then]);
        let translations = expert.translate(&sites, &mut exprs).into_iter().map(|law| {
            let locations = law.about.iter().map(|&place| sites[place].location.clone());
            (as_clause(law.implication), locations.collect())
        });
        let translations = translations.collect();
        if exprs.count() != proof.known as usize {
            return Err(Rejection::OtherDocuments);
        }
        Ok(Self {
            known: exprs.count(),
            most_work: exprs.work + FREE_WORK + WORK_PER_NUMBER * proof.size(),
            exprs,
            expert,
            abbreviations: Vec::new(),
            shown: premises.into_iter().map(as_clause).chain(coherence).collect(),
            translations,
            steps: Vec::new(),
            hypotheses: FxHashMap::default(),
            assumed: IndexSet::new(),
        })
    }

    fn follow(&mut self, proof: &Proof, budget: &Budget) -> Result<(), Rejection> {
        for abbreviation in &proof.abbreviations {
            let prop = self.spell_out(abbreviation).ok_or(Rejection::OtherDocuments)?;
            self.abbreviations.push(prop);
        }
        for (index, step) in proof.steps.iter().enumerate() {
            if index % 256 == 255 {
                budget.check()?;
            }
            let established = self.establish(step);
            if self.exprs.work > self.most_work {
                return Err(Rejection::TooCostly);
            }
            // The expert says no when it runs out of time.
            let wrong =
                || budget.check().map_or_else(Into::into, |()| Rejection::WrongStep(index + 1));
            let established = established.ok_or_else(wrong)?;
            if established.open.is_empty() && established.clause.len() <= 2 {
                self.shown.insert(established.clause.clone());
            }
            self.steps.push(established);
        }
        Ok(())
    }

    /// A goal has up to two formulas.
    fn has_shown(&self, goal: &[Prop]) -> bool {
        let is_trivial =
            goal.contains(&Prop::TRUE) || matches!(*goal, [one, other] if one == !other);
        is_trivial || goal.chunks(1).chain([goal, &[]]).any(|part| self.shown.contains(part))
    }

    /// What the certificate's numbers stand for.
    fn resolve(&self, props: &[Prop]) -> Option<Vec<Prop>> {
        let resolve = |&prop: &Prop| match prop.index().checked_sub(self.known) {
            None => Some(prop),
            Some(own) => Some(self.abbreviations.get(own)?.signed(prop.is_positive())),
        };
        props.iter().map(resolve).collect()
    }

    fn spell_out(&mut self, abbreviation: &Abbreviation) -> Option<Prop> {
        let (operands, exprs) = (self.resolve(&abbreviation.operands)?, &mut self.exprs);
        Some(match (abbreviation.connective, &operands[..]) {
            (Connective::And, _) => exprs.and(operands),
            (Connective::Swap, &[only]) => exprs.swap(only),
            (Connective::AtLeast(count), &[along, such]) => exprs.at_least(count, along, such),
            (Connective::Reach, &[along, such]) if exprs.is_unary(such) => exprs.reach(along, such),
            (Connective::Within(bound), &[only])
                if bound.induction.priority % 2 == 1
                    && exprs.innermost(only) < Some(bound.induction) =>
            {
                exprs.add(Expr::Within(bound, only))
            }
            _ => return None,
        })
    }

    fn establish(&mut self, step: &ProofStep) -> Option<Established> {
        let (stated, about) = (clause(self.resolve(&step.clause)?), self.resolve(&step.about)?);
        let from: Vec<_> = step.from.iter().map(|&place| place as usize).collect();
        let (mut open, mut completes) = (Vec::new(), None);
        for &place in &from {
            let earlier = self.steps.get(place)?;
            self.exprs.work += earlier.clause.len();
            open.extend(&earlier.open);
        }
        if self.exprs.work > self.most_work {
            return None;
        }
        let holds = match (step.principle, &about[..], &from[..]) {
            (Principle::Premise, [], []) => self.is_premise(&stated),
            (Principle::Conjunction, &[it], []) => self.by_conjunction(&stated, it),
            (Principle::Definition, &[it], []) => {
                subsumes(&[!it, laws::unfold(&mut self.exprs, it)?], &stated)
            }
            (Principle::Law, &[it], []) => {
                laws::of(&mut self.exprs, it).iter().any(|law| subsumes(law, &stated))
            }
            (Principle::Law, &[one, other], []) => {
                subsumes(&laws::between(&mut self.exprs, one, other)?, &stated)
            }
            (Principle::Terms, [], []) => self.by_terms(&stated)?,
            (Principle::Symmetry, [], &[place]) => {
                let swapped = self.steps[place].clause.iter().map(|&it| self.exprs.swap(it));
                subsumes(&swapped.collect::<Vec<_>>(), &stated)
            }
            (Principle::Propagation, [], _) => self.by_propagation(&stated, &from),
            (Principle::Count, ..) => self.by_counting(&stated, &about, &from)?,
            (Principle::Hypothesis, [], []) => {
                open.push(self.suppose(&stated)?);
                true
            }
            (Principle::Induction, &[any], _) => {
                let induction = self.exprs.innermost(any)?;
                open.retain(|&it| it != induction);
                completes = Some(induction);
                stated == [Prop::TRUE] && self.by_induction(induction, &from)?
            }
            (Principle::Conclusion, [], &[completion, place]) => {
                let induction = self.steps[completion].completes?;
                open.retain(|&it| it != induction);
                subsumes(&self.rebound(place, induction, None)?, &stated)
            }
            _ => false,
        };
        open.sort_unstable();
        open.dedup();
        // What leaves an induction may rest on none inside it, whose hypotheses could mention its bound.
        let left = completes.or_else(|| self.steps[*from.first()?].completes);
        let is_nested = left.is_none_or(|left| open.iter().all(|&it| it < left));
        let is_right = holds && is_nested && open.len() <= DEEPEST_NESTING;
        is_right.then_some(Established { clause: stated, open, completes })
    }

    fn is_premise(&mut self, stated: &[Prop]) -> bool {
        if self.shown.contains(stated) {
            return true;
        }
        let Some(locations) = self.translations.get(stated) else { return false };
        self.assumed.extend(locations.iter().cloned().map(Assumed::Query));
        true
    }

    /// A conjunction gives each of its members, and all of them give it.
    fn by_conjunction(&self, stated: &[Prop], it: Prop) -> bool {
        let Expr::And(members) = &self.exprs[it] else { return false };
        let has = |prop: Prop| stated.binary_search(&prop).is_ok();
        has(!it)
            && match it.is_positive() {
                true => stated.iter().any(|prop| members.binary_search(prop).is_ok()),
                false => members.iter().all(|&member| has(!member)),
            }
    }

    /// The clause is of filters that no term fails together, or denies a count of terms.
    fn by_terms(&mut self, stated: &[Prop]) -> Option<bool> {
        let (count, conditions) = match *stated {
            [only] if let Expr::AtLeast { count, such, .. } = self.exprs[only] => {
                let members = match &self.exprs[such] {
                    Expr::And(members) if such.is_positive() => members.clone(),
                    _ => vec![such],
                };
                (!only.is_positive()).then_some((count, members))?
            }
            _ => (1, stated.iter().map(|&it| !it).collect()),
        };
        let mut filters = FilterSet::default();
        for &condition in &conditions {
            let Expr::Filter(filter) = &self.exprs[condition] else { return None };
            if condition.is_positive() { &mut filters.met } else { &mut filters.failed }
                .push(filter);
        }
        let work = self.exprs.work + filters.cost();
        let is_plain = work > self.most_work || filters.most().is_some_and(|most| most < count);
        if !is_plain {
            self.expert.has_fewer(&filters, count).ok()?.then_some(())?;
            let [met, failed] =
                [filters.met, filters.failed].map(|it| it.into_iter().cloned().collect());
            self.assumed.insert(Assumed::Terms { met, failed, count });
        }
        self.exprs.work = work;
        Some(work <= self.most_work)
    }

    /// If the clause is false, each of the others in turn has one way left to hold, until one has none.
    fn by_propagation(&self, stated: &[Prop], from: &[usize]) -> bool {
        let mut denied: FxHashSet<_> = stated.iter().copied().chain([Prop::FALSE]).collect();
        if stated.iter().any(|&it| denied.contains(&!it)) {
            return true;
        }
        for &place in from {
            let mut ways = self.steps[place].clause.iter().filter(|it| !denied.contains(it));
            match (ways.next(), ways.next()) {
                (None, _) => return true,
                (Some(&only), None) => denied.insert(!only),
                _ => return false,
            };
        }
        false
    }

    /// The bounds on counts cannot hold together at a node at which the clause is false.
    ///
    /// There is a step for each lower bound, that what it counts is counted by an upper bound. Then
    /// there is one for each two lower bounds, that no term is counted by both. The lower bounds
    /// must add up to more than the upper ones. Each step may leave out the terms of which an upper
    /// bound allows none, and may use what is known of the node.
    fn by_counting(&mut self, stated: &[Prop], bounds: &[Prop], from: &[usize]) -> Option<bool> {
        let (mut needed, mut allowed, mut lower) = (0u128, 0u128, Vec::new());
        let (mut bounded, mut excluded) = (FxHashSet::default(), FxHashSet::default());
        for &bound in bounds {
            let Expr::AtLeast { count, along, such } = self.exprs[bound] else { return None };
            stated.binary_search(&!bound).ok()?;
            if bound.is_positive() {
                needed += u128::from(count);
                lower.push([!along, !such]);
            } else {
                allowed += u128::from(count - 1);
                if count == 1 { &mut excluded } else { &mut bounded }
                    .insert(self.exprs.and([along, such]));
            }
        }
        for &prop in stated {
            excluded.extend(self.exprs.is_unary(prop).then(|| self.exprs.swap(prop)));
        }
        let mut steps = from.iter().map(|&place| &self.steps[place].clause);
        let mut next_has_only = |is_expected: &dyn Fn(&Prop) -> bool| {
            steps
                .next()
                .is_some_and(|it| it.iter().all(|it| is_expected(it) || excluded.contains(it)))
        };
        let is_covered =
            lower.iter().all(|own| next_has_only(&|it| own.contains(it) || bounded.contains(it)));
        let mut pairs = lower
            .iter()
            .enumerate()
            .flat_map(|(at, one)| lower[..at].iter().map(move |it| (one, it)));
        let is_disjoint =
            pairs.all(|(one, other)| next_has_only(&|it| one.contains(it) || other.contains(it)));
        Some(needed > allowed && is_covered && is_disjoint)
    }

    /// A hypothesis denies that some formulas hold with ranks below the bound of its induction.
    fn suppose(&mut self, stated: &[Prop]) -> Option<Induction> {
        let induction = stated.iter().filter_map(|&it| self.exprs.innermost(it)).max()?;
        let bound = Approximant { induction, is_strict: true };
        let mut ranked = stated.iter().filter(|&&it| self.exprs.innermost(it) == Some(induction));
        let is_fit = ranked.all(|&it| self.exprs.approximant(!it).is_some_and(|it| it.0 == bound));
        self.hypotheses
            .entry(induction)
            .or_insert(Some(Vec::new()))
            .as_mut()?
            .push(self.steps.len());
        is_fit.then_some(induction)
    }

    /// Each hypothesis has been shown for the ranks up to the bound. Then all of them hold
    /// for every bound, since a least counterexample has a highest rank.
    fn by_induction(&mut self, induction: Induction, from: &[usize]) -> Option<bool> {
        let hypotheses = self.hypotheses.insert(induction, None).unwrap_or(Some(Vec::new()))?;
        (hypotheses.len() == from.len()).then_some(())?;
        let up_to = Approximant { induction, is_strict: false };
        for (hypothesis, &place) in hypotheses.into_iter().zip(from) {
            let goal = self.rebound(hypothesis, induction, Some(up_to))?;
            subsumes(&self.steps[place].clause, &goal).then_some(())?;
        }
        Some(true)
    }

    /// A clause with another bound for the ranks that it denies. With none, it is the clause for a
    /// bound above all ranks.
    fn rebound(
        &mut self,
        place: usize,
        induction: Induction,
        bound: Option<Approximant>,
    ) -> Option<Vec<Prop>> {
        let (own, exprs) = (&self.steps[place].clause, &mut self.exprs);
        exprs.work += own.len();
        let each = own.iter().map(|&prop| match exprs.approximant(!prop) {
            Some((old, inner)) if old.induction == induction => {
                Some(!bound.map_or(inner, |bound| exprs.add(Expr::Within(bound, inner))))
            }
            _ => (exprs.innermost(prop) < Some(induction)).then_some(prop),
        });
        each.collect::<Option<Vec<_>>>().map(clause)
    }
}

/// Whether the second, which is sorted, has all that the first has.
fn subsumes(derived: &[Prop], stated: &[Prop]) -> bool {
    derived.iter().all(|it| *it == Prop::FALSE || stated.binary_search(it).is_ok())
}
