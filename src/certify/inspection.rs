//! What is asked of a node once its formulas are settled: that a term fits, that its relations to
//! the node before agree, that its neighbours can exist, and that its recursion can end.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::branch::{Contradiction, OpenBranch};
use super::counting::Census;
use super::expansion::{Diligence, own_laws, witness};
use super::ledger::{ClauseId, Ledger};
use super::search::{Knowledge, OpenNeighbour, Request, SequentStatus, Tactic};
use super::terms::Authority;
use crate::budget::Limit;
use crate::checker::{Expr, Exprs, Induction, Principle, Prop, laws};
use crate::components::Components;
use crate::terms::Filter;

/// How many formulas of one node an induction is tried on.
const MOST_INDUCTIONS: usize = 4;
/// How many named nodes one list of terms is split into, and how many a goal's graph is given.
const MOST_ANCHORS: usize = 32;

/// Why an inspection did not come to its end.
pub(super) enum Interruption {
    /// The branch has more to do.
    Changed,
    /// This clause is false in the branch.
    False(ClauseId),
    Ask(Request),
    Limit(Limit),
}

impl From<Contradiction> for Interruption {
    fn from(Contradiction(id): Contradiction) -> Self {
        Self::False(id)
    }
}

impl From<Limit> for Interruption {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

pub(super) type Inspected<T = ()> = Result<T, Interruption>;
type Props = IndexSet<Prop, FxBuildHasher>;

/// The formulas that a branch has needed at some time, by sort.
#[derive(Default)]
pub(super) struct Findings {
    filters: Props,
    /// Relations to the node before, of either sign.
    relations: Props,
    /// The formulas of `sh:uniqueLang` and of the orders.
    pairs: Props,
    /// Counts by the relations that they count along. `TRUE` has those that can count along any.
    pub lower: FxHashMap<Prop, Props>,
    pub upper: FxHashMap<Prop, Props>,
    has_tried_hypothesis: bool,
    /// How many of the last needed formulas have had their neighbours looked at.
    passed: usize,
    /// Whether a chain of reasons may go on without end through one of those neighbours.
    pub may_go_round: bool,
}

impl Findings {
    pub fn start_over(&mut self) {
        (self.passed, self.may_go_round) = (0, false);
    }
}

pub(super) struct Inspection<'a> {
    pub knowledge: &'a mut Knowledge,
    pub branch: &'a mut OpenBranch,
    pub findings: &'a mut Findings,
    pub tactic: Tactic,
}

impl Inspection<'_> {
    /// A neighbour whose ranks have gone down is first tried as a hypothesis, without its edge.
    /// True once, when that is over.
    pub fn before_choices(&mut self) -> Inspected<bool> {
        let is_due = self.tactic == Tactic::Neighbour && !self.findings.has_tried_hypothesis;
        if is_due {
            let exprs = &self.knowledge.ledger.exprs;
            let roots: Vec<_> = self.roots().filter(|&it| exprs.is_unary(it)).collect();
            let bounds = roots.iter().filter_map(|&it| Some(exprs.approximant(it)?.0));
            let mut lowered: Vec<_> =
                bounds.filter(|it| it.is_strict).map(|it| it.induction).collect();
            lowered.sort_unstable();
            lowered.dedup();
            lowered.retain(|_| self.knowledge.diligence > Diligence::Glance);
            for induction in lowered {
                self.suppose(induction, &roots)?;
            }
            self.findings.has_tried_hypothesis = true;
        }
        Ok(is_due)
    }

    pub fn run(&mut self) -> Inspected<OpenNeighbour> {
        self.sort_news();
        let Findings { filters, relations, .. } = self.findings;
        let [filters, relations] = [filters, relations].map(|props| {
            props.retain(|&it| self.branch.needs(it));
            Vec::from_iter(props.iter().copied())
        });
        if self.findings.passed == 0 {
            self.branch.steps += filters.len() + relations.len();
            self.term(&filters, Authority::Checker)?;
            self.lists(&filters)?;
            self.laws_between(&relations)?;
            self.node_before(&relations)?;
        }
        while let Some(place) = self.branch.needed.len().checked_sub(self.findings.passed + 1) {
            let prop = *self.branch.needed.get_index(place).expect("it is within the length").0;
            self.branch.steps += 1;
            let (knowledge, branch) = (&mut *self.knowledge, &mut *self.branch);
            Census { knowledge, branch, findings: self.findings }.look_at(prop)?;
            self.findings.passed += 1;
        }
        let mut is_founded = true;
        if self.knowledge.diligence > Diligence::Glance {
            self.term(&filters, Authority::Expert)?;
            let suspects = self.unfounded();
            self.recursion(&suspects)?;
            is_founded = suspects.is_empty() && !self.findings.may_go_round;
        }
        if self.knowledge.diligence >= Diligence::Thorough {
            self.named_nodes(&filters)?;
        }
        let exprs = &self.knowledge.ledger.exprs;
        let wishes = self.branch.needed.keys().filter_map(|&it| match exprs[it] {
            Expr::Swap(inner) if exprs.is_unary(inner) => Some(inner.signed(it.is_positive())),
            _ => None,
        });
        let links = relations.into_iter().filter(|it| it.is_positive()).collect();
        Ok(OpenNeighbour { wishes: wishes.collect(), links, filters, is_founded })
    }

    fn needed(&self, props: &Props) -> Vec<Prop> {
        props.iter().copied().filter(|&it| self.branch.needs(it)).collect()
    }

    /// The needed formulas from which the others follow.
    fn roots(&self) -> impl Iterator<Item = Prop> {
        self.branch.needed.iter().filter_map(|(&prop, is_root)| is_root.then_some(prop))
    }

    fn sort_news(&mut self) {
        let (Knowledge { ledger, expansions, .. }, findings) =
            (&mut *self.knowledge, &mut *self.findings);
        for prop in self.branch.news.drain(..) {
            let exprs = &mut ledger.exprs;
            let is_relation = *expansions.links(exprs, prop) == [prop.unsigned()];
            match exprs[prop] {
                Expr::Filter(_) => _ = findings.filters.insert(prop),
                Expr::Clash(_) | Expr::Disorder { .. } => _ = findings.pairs.insert(prop),
                Expr::AtLeast { along, .. } => {
                    let links = expansions.links(exprs, along);
                    let is_loose =
                        links.is_empty() || links.iter().any(|&it| is_outside(exprs, it));
                    let counts =
                        if prop.is_positive() { &mut findings.lower } else { &mut findings.upper };
                    for &key in if is_loose { &[Prop::TRUE] } else { &links[..] } {
                        counts.entry(key).or_default().insert(prop);
                    }
                }
                _ if is_relation => _ = findings.relations.insert(prop),
                _ => {}
            }
        }
    }

    /// Asks for all the clauses to be made true.
    fn demand(&mut self, clauses: impl IntoIterator<Item = ClauseId>) -> Inspected {
        let new = clauses.into_iter().filter(|&id| self.branch.demand(&self.knowledge.ledger, id));
        if new.count() > 0 { Err(Interruption::Changed) } else { Ok(()) }
    }

    fn split(&mut self, props: impl IntoIterator<Item = Prop>) -> Inspected {
        let new = props.into_iter().filter(|&it| self.branch.split(it));
        if new.count() > 0 { Err(Interruption::Changed) } else { Ok(()) }
    }

    fn term(&mut self, filters: &[Prop], authority: Authority) -> Inspected {
        let Knowledge { ledger, terms, .. } = self.knowledge;
        let conflict = terms.scarcity(ledger, filters.to_vec(), 1, authority)?;
        conflict.map_or(Ok(()), |id| Err(Interruption::False(id)))
    }

    /// A member of a list may be a term at which a premise starts.
    fn lists(&mut self, filters: &[Prop]) -> Inspected {
        let Knowledge { ledger, expansions, diligence, .. } = &*self.knowledge;
        let is_plausible = |anchor: &&Prop| {
            let (term, mut met) = (only_term(&ledger.exprs, **anchor), filters.iter());
            met.any(|&it| match (&ledger.exprs[it], term) {
                (Expr::Filter(Filter::In(terms)), Some(term)) => {
                    it.is_positive() && terms.contains(term)
                }
                _ => false,
            })
        };
        if *diligence == Diligence::Glance || !filters.iter().any(|&it| is_list(&ledger.exprs, it))
        {
            return Ok(());
        }
        self.branch.steps += expansions.anchors.len();
        let anchors = expansions.anchors.iter().filter(is_plausible).take(MOST_ANCHORS);
        self.split(anchors.map(|&it| !it).collect::<Vec<_>>())
    }

    fn laws_between(&mut self, relations: &[Prop]) -> Inspected {
        let (pairs, ledger) = (self.needed(&self.findings.pairs), &mut self.knowledge.ledger);
        let denied =
            relations.iter().filter(|&&it| !it.is_positive() && is_outside(&ledger.exprs, it));
        let denied: Vec<_> = denied.copied().collect();
        let mut found = Vec::new();
        for (given, denied) in [(relations, &denied), (&pairs, &pairs)] {
            for &one in given.iter().filter(|it| it.is_positive()) {
                for &other in denied.iter().filter(|it| !it.is_positive()) {
                    found.extend(law_between(ledger, one, other));
                    self.branch.steps += 1;
                }
            }
        }
        if relations.contains(&Prop::SAME) {
            let all = self.branch.needed.keys().filter(|it| it.unsigned() != Prop::SAME);
            found.extend(all.filter_map(|&it| law_between(ledger, Prop::SAME, it)));
            self.branch.steps += found.len();
        }
        self.demand(found)
    }

    /// The node before is a neighbour too, and the upper bounds count it.
    fn node_before(&mut self, relations: &[Prop]) -> Inspected {
        let is_counted = self.knowledge.diligence > Diligence::Glance;
        for &link in relations.iter().filter(|it| it.is_positive() && is_counted) {
            let back = self.knowledge.ledger.exprs.swap(link);
            let on = |counts: &FxHashMap<Prop, Props>, key| {
                counts.get(&key).map(|it| self.needed(it)).unwrap_or_default()
            };
            let upper = [back, Prop::TRUE].map(|key| on(&self.findings.upper, key)).concat();
            let lower = on(&self.findings.lower, back);
            let ledger = &mut self.knowledge.ledger;
            let (mut laws, mut sorts) = (Vec::new(), Vec::new());
            for bound in upper {
                match ledger.exprs[bound] {
                    Expr::AtLeast { along: Prop::TRUE, .. } => {}
                    Expr::AtLeast { count: 1, .. } => laws.push(witness(ledger, !bound)),
                    _ => sorts.push(bound),
                }
            }
            self.demand(laws)?;
            if sorts.is_empty() || link == Prop::SAME {
                continue;
            }
            let exprs = &mut self.knowledge.ledger.exprs;
            let sorts =
                Vec::from_iter(sorts.into_iter().chain(lower).map(|it| exprs[it].operands()[1]));
            let before = Vec::from_iter(sorts.iter().map(|&it| exprs.swap(it)));
            self.split(before.iter().copied())?;
            let own =
                sorts.iter().zip(&before).map(|(sort, &it)| sort.signed(self.branch.holds(it)));
            let ledger = &mut self.knowledge.ledger;
            let described = ledger.exprs.and(own.chain([back]));
            let some = ledger.exprs.at_least(1, described, Prop::TRUE);
            let law = witness(ledger, some);
            self.demand([law])?;
        }
        Ok(())
    }

    /// The needed formulas that may rest on an endless chain of reasons. Those that are reasons for
    /// each other at this node come first.
    fn unfounded(&mut self) -> Vec<Prop> {
        let (Knowledge { ledger, expansions, .. }, needed) =
            (&mut *self.knowledge, &self.branch.needed);
        let mut reasons = Vec::new();
        for (from, &prop) in needed.keys().enumerate() {
            for it in expansions.of(ledger, prop).iter().filter(|it| it.is_demand) {
                let members = ledger[it.clause].iter().filter_map(|it| needed.get_index_of(it));
                reasons.extend(members.map(|to| (from, to)));
            }
        }
        self.branch.steps += needed.len();
        let components = Components::new(needed.len(), reasons);
        let each = needed.keys().zip(&components.of);
        let (local, mut others): (Vec<_>, Vec<_>) =
            each.partition(|it| components.is_cyclic[*it.1]);
        others.retain(|_| self.findings.may_go_round);
        local.into_iter().chain(others).map(|it| *it.0).collect()
    }

    /// Tries to refute the node by induction on each suspect whose chain of reasons must end.
    fn recursion(&mut self, suspects: &[Prop]) -> Inspected {
        let (exprs, roots) = (&self.knowledge.ledger.exprs, Vec::from_iter(self.roots()));
        let around = IndexSet::<_>::from_iter(roots.iter().filter_map(|&it| exprs.innermost(it)));
        let may_nest =
            around.len() < if self.knowledge.diligence == Diligence::Routine { 1 } else { 2 };
        let tactics = suspects.iter().filter_map(|&prop| {
            let is_root = self.branch.needed[&prop];
            let (bound, inner) = exprs.approximant(prop).unzip();
            let priority = exprs.priority(inner.unwrap_or(prop));
            match bound {
                Some(bound) if bound.induction.priority == priority => {
                    let is_tried =
                        is_root && self.findings.has_tried_hypothesis && exprs.is_unary(prop);
                    (bound.is_strict && !is_tried)
                        .then_some((Tactic::Suppose(bound.induction), prop))
                }
                _ => (may_nest && priority % 2 == 1)
                    .then_some((Tactic::Induct(inner.unwrap_or(prop)), prop)),
            }
        });
        for (tactic, prop) in tactics.take(MOST_INDUCTIONS).collect::<Vec<_>>() {
            match tactic {
                Tactic::Suppose(induction) => {
                    self.suppose(induction, &[&roots[..], &[prop]].concat())?
                }
                _ => self.try_to_refute(roots.clone(), tactic)?,
            }
        }
        Ok(())
    }

    /// Tries the formulas as a hypothesis, which may keep only the ranks below its own bound.
    fn suppose(&mut self, induction: Induction, props: &[Prop]) -> Inspected {
        let exprs = &self.knowledge.ledger.exprs;
        let fit = props.iter().filter_map(|&prop| match exprs.approximant(prop) {
            Some((bound, _)) if bound.induction == induction && bound.is_strict => Some(prop),
            Some((bound, inner)) if bound.induction >= induction => Some(inner),
            _ => (exprs.innermost(prop) < Some(induction)).then_some(prop),
        });
        self.try_to_refute(fit.collect(), Tactic::Suppose(induction))
    }

    fn try_to_refute(&mut self, sequent: Vec<Prop>, tactic: Tactic) -> Inspected {
        match self.knowledge.ask(sequent, tactic)? {
            SequentStatus::Refuted(id) => Err(Interruption::False(id)),
            SequentStatus::Open(_) => Ok(()),
        }
    }

    /// The terms at which premises start are in every graph. Where it comes to that, each copy of a
    /// named node tells the goal's node what holds there, so that two copies cannot disagree.
    fn named_nodes(&mut self, filters: &[Prop]) -> Inspected {
        let Knowledge { ledger, expansions, at_names, diligence, .. } = &mut *self.knowledge;
        let mut laws = Vec::new();
        if self.tactic == Tactic::Goal {
            for &anchor in expansions.anchors.iter().take(MOST_ANCHORS) {
                let exists = ledger.exprs.at_least(1, Prop::TRUE, anchor);
                laws.extend(own_laws(ledger, exists, |law| law == [exists]));
            }
        }
        let name = filters.iter().find(|&&it| only_term(&ledger.exprs, it).is_some());
        let Some(&name) = name.filter(|_| *diligence == Diligence::Exhaustive) else {
            return self.demand(laws);
        };
        let (exprs, given) = (&mut ledger.exprs, at_names.entry(name).or_default());
        let is_telling = |&it: &Prop| {
            let is_global = matches!(exprs[it], Expr::AtLeast { along: Prop::TRUE, .. });
            let is_plain = exprs.is_unary(it) && exprs.innermost(it).is_none() && !is_global;
            is_plain && !matches!(exprs[it], Expr::Filter(_) | Expr::And(_))
        };
        given.extend(self.branch.needed.keys().copied().filter(is_telling));
        let given = Vec::from_iter(given.iter().copied().take(MOST_ANCHORS));
        self.demand(laws)?;
        self.split(given.iter().copied())?;
        let (ledger, mut laws) = (&mut self.knowledge.ledger, Vec::new());
        for prop in given {
            let described = ledger.exprs.and([name, prop.signed(self.branch.holds(prop))]);
            let somewhere = ledger.exprs.at_least(1, Prop::TRUE, described);
            let [here, constant] = [witness(ledger, somewhere), constant(ledger, somewhere)];
            laws.extend([here, constant].map(|it| ledger.mirror(it)));
        }
        self.demand(laws)
    }
}

/// The law that a count of all terms is the same at the node before.
pub(super) fn constant(ledger: &mut Ledger, count: Prop) -> ClauseId {
    own_laws(ledger, count, |law| law.contains(&!count))[0]
}

/// The law that relates two formulas, which may both be about the edge backwards.
pub(super) fn law_between(ledger: &mut Ledger, one: Prop, other: Prop) -> Option<ClauseId> {
    if let (Expr::Swap(one), Expr::Swap(other)) = (&ledger.exprs[one], &ledger.exprs[other]) {
        let forwards = law_between(ledger, *one, *other)?;
        return Some(ledger.mirror(forwards));
    }
    let law = laws::between(&mut ledger.exprs, one, other)?;
    Some(ledger.axiom(Principle::Law, law, &[one, other]))
}

fn is_outside(exprs: &Exprs, link: Prop) -> bool {
    let forwards = if let Expr::Swap(inner) = exprs[link] { inner } else { link };
    matches!(exprs[forwards], Expr::EdgeOutside(_))
}

fn is_list(exprs: &Exprs, prop: Prop) -> bool {
    prop.is_positive() && matches!(&exprs[prop], Expr::Filter(Filter::In(terms)) if terms.len() > 1)
}

fn only_term(exprs: &Exprs, prop: Prop) -> Option<&oxrdf::Term> {
    match &exprs[prop] {
        Expr::Filter(Filter::In(terms)) if prop.is_positive() && terms.len() == 1 => terms.first(),
        _ => None,
    }
}
