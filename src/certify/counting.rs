//! The neighbours that a node's lower bounds ask for, against its upper bounds.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::branch::OpenBranch;
use super::expansion::Diligence;
use super::inspection::{Findings, Inspected, Interruption, constant, law_between};
use super::ledger::ClauseId;
use super::search::{Knowledge, OpenNeighbour, SequentStatus, Tactic};
use super::terms::Authority;
use crate::checker::{Expr, Principle, Prop};

/// How many lower bounds, and how many upper ones, are held against each other.
const MOST_BOUNDS: usize = 24;

/// A needed count: at least so many, or fewer than that.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tally {
    prop: Prop,
    count: u64,
    along: Prop,
    such: Prop,
}

/// That no neighbour is like this, with the upper bounds that it takes.
struct Absence {
    clause: ClauseId,
    upper: Vec<Tally>,
    /// What it takes of the node itself, negated.
    context: Vec<Prop>,
}

pub(super) struct Census<'a> {
    pub knowledge: &'a mut Knowledge,
    pub branch: &'a mut OpenBranch,
    pub findings: &'a mut Findings,
}

impl Census<'_> {
    /// Looks at the neighbours that a needed formula bears on.
    pub fn look_at(&mut self, prop: Prop) -> Inspected {
        let Some(bound) = self.tally(prop) else { return Ok(()) };
        let lower = if prop.is_positive() { vec![bound] } else { self.lower_beside(bound, false) };
        lower.into_iter().try_for_each(|it| self.provide(it))
    }

    fn tally(&self, prop: Prop) -> Option<Tally> {
        let Expr::AtLeast { count, along, such } = self.knowledge.ledger.exprs[prop] else {
            return None;
        };
        self.branch.needs(prop).then_some(Tally { prop, count, along, such })
    }

    fn links(&mut self, prop: Prop) -> Rc<[Prop]> {
        self.knowledge.expansions.links(&mut self.knowledge.ledger.exprs, prop)
    }

    /// The lower bounds along the same relations as an upper one, or along any.
    fn lower_beside(&mut self, upper: Tally, includes_any: bool) -> Vec<Tally> {
        let (links, lower) = (self.links(upper.along), &self.findings.lower);
        let mut all: Vec<Prop> = match includes_any && upper.along == Prop::TRUE {
            true => lower.values().flatten().copied().collect(),
            false => links.iter().filter_map(|it| lower.get(it)).flatten().copied().collect(),
        };
        self.branch.steps += all.len();
        all.sort_unstable_by(|a, b| b.cmp(a));
        all.dedup();
        all.into_iter().filter_map(|it| self.tally(it)).take(MOST_BOUNDS).collect()
    }

    fn upper_along(&mut self, links: &[Prop]) -> Vec<Tally> {
        let keys = links.iter().chain([&Prop::TRUE]);
        let all: IndexSet<Prop> =
            keys.filter_map(|it| self.findings.upper.get(it)).flatten().copied().collect();
        self.branch.steps += all.len() + 1;
        all.into_iter().filter_map(|it| self.tally(it)).collect()
    }

    fn demand(&mut self, id: Option<ClauseId>) -> Inspected {
        let is_new = id.is_some_and(|id| self.branch.demand(&self.knowledge.ledger, id));
        if is_new { Err(Interruption::Changed) } else { Ok(()) }
    }

    fn provide(&mut self, lower: Tally) -> Inspected {
        let is_guess = lower.along == Prop::TRUE
            && matches!(self.knowledge.ledger.exprs[lower.such], Expr::And(_));
        if is_guess {
            return self.pass_on(lower);
        }
        let neighbour = match self.neighbour(&[lower], &[])? {
            Ok(neighbour) => neighbour,
            Err(absence) => return Err(self.conflict(&[lower], vec![absence])),
        };
        self.bound_terms(lower, &neighbour)?;
        self.bound_steps(lower)?;
        let mut upper = self.upper_along(&neighbour.links);
        upper.retain(|it| it.count > 1);
        upper.sort_by_key(|it| it.count);
        upper.truncate(MOST_BOUNDS);
        let singles = upper.chunks(1);
        singles
            .chain((2..=upper.len()).map(|end| &upper[..end]))
            .try_for_each(|it| self.fit(lower, it))
    }

    /// What is guessed of a named node goes on to the node before, and must not be denied too.
    fn pass_on(&mut self, guess: Tally) -> Inspected {
        let ledger = &mut self.knowledge.ledger;
        let members = ledger.exprs[guess.such].operands();
        let name = *members
            .iter()
            .find(|&&it| matches!(ledger.exprs[it], Expr::Filter(_)))
            .expect("it names a node");
        let denied = ledger.exprs.and(members.iter().map(|&it| it.signed(it == name)));
        let denied = ledger.exprs.at_least(1, Prop::TRUE, denied);
        if let Some(other) = self.tally(denied) {
            let Knowledge { ledger, terms, .. } = self.knowledge;
            let unique = terms.scarcity(ledger, vec![name], 2, Authority::Checker)?;
            self.demand(unique)?;
            let twice = self.knowledge.ledger.exprs.at_least(2, Prop::TRUE, name);
            let upper = Vec::from_iter(self.tally(!twice));
            let steps = [(&[guess][..], &upper[..]), (&[other], &upper), (&[guess, other], &[])];
            let steps =
                steps.into_iter().map(|(lower, upper)| Ok(self.neighbour(lower, upper)?.err()));
            if let Some(steps) = steps.collect::<Inspected<Option<Vec<_>>>>()? {
                return Err(self.conflict(&[guess, other], steps));
            }
        }
        let law = constant(&mut self.knowledge.ledger, guess.prop);
        self.demand(Some(law))
    }

    /// Adds the upper bound that there are only so many terms like the neighbour.
    fn bound_terms(&mut self, lower: Tally, neighbour: &OpenNeighbour) -> Inspected {
        let Knowledge { ledger, terms, diligence, .. } = self.knowledge;
        let (cap, authority) = match *diligence {
            Diligence::Glance => (lower.count, Authority::Checker),
            Diligence::Focused | Diligence::Routine => (lower.count, Authority::Expert),
            _ => (lower.count.max(4), Authority::Expert),
        };
        if cap == 1 {
            return Ok(());
        }
        let bound = terms.scarcity(ledger, neighbour.filters.clone(), cap, authority)?;
        let is_count = |id: &ClauseId| matches!(ledger[*id], [only] if matches!(ledger.exprs[only], Expr::AtLeast { .. }));
        let bound = bound.filter(is_count);
        self.demand(bound)
    }

    /// Many values of a sequence take many first steps, or many values behind one.
    fn bound_steps(&mut self, lower: Tally) -> Inspected {
        let Expr::Then(first, _) = self.knowledge.ledger.exprs[lower.along] else { return Ok(()) };
        let links = self.links(first);
        let upper = self.upper_along(&links).into_iter();
        for upper in
            upper.filter(|it| lower.count > 1 && (it.along, it.such) == (first, Prop::TRUE))
        {
            let law = law_between(&mut self.knowledge.ledger, lower.prop, upper.prop);
            self.demand(law)?;
        }
        Ok(())
    }

    /// Looks for lower bounds, this one among them, that ask for more than these upper ones allow.
    fn fit(&mut self, lower: Tally, upper: &[Tally]) -> Inspected {
        let allowed: u128 = upper.iter().map(|it| u128::from(it.count - 1)).sum();
        let mut rivals = vec![lower];
        for &bound in upper {
            let beside = self.lower_beside(bound, true);
            rivals.extend(Vec::from_iter(beside.into_iter().filter(|it| !rivals.contains(it))));
        }
        let total = |bounds: &[Tally]| bounds.iter().map(|it| u128::from(it.count)).sum::<u128>();
        if total(&rivals) <= allowed {
            return Ok(());
        }
        rivals[1..].sort_by_key(|it| std::cmp::Reverse(it.count));
        let (mut chosen, mut covers, mut aparts, mut overlapping) =
            (vec![], vec![], vec![], vec![]);
        'rivals: for rival in rivals {
            let cover = match self.neighbour(&[rival], upper)? {
                Err(cover) => cover,
                Ok(_) if rival == lower => return Ok(()),
                Ok(_) => continue,
            };
            let mut own = Vec::new();
            for &earlier in &chosen {
                let Err(apart) = self.neighbour(&[rival, earlier], &[])? else {
                    overlapping.push(rival);
                    continue 'rivals;
                };
                own.push(apart);
            }
            chosen.push(rival);
            covers.push(cover);
            aparts.extend(own);
            if total(&chosen) > allowed {
                covers.extend(aparts);
                return Err(self.conflict(&chosen, covers));
            }
        }
        if self.knowledge.diligence >= Diligence::Thorough
            && total(&chosen) + total(&overlapping) > allowed
        {
            self.merge(lower, &overlapping)?;
        }
        Ok(())
    }

    /// Decides whether one neighbour serves two lower bounds. If none does, they are apart.
    fn merge(&mut self, lower: Tally, others: &[Tally]) -> Inspected {
        let exprs = &mut self.knowledge.ledger.exprs;
        let conjuncts = |it: Prop| match &exprs[it] {
            Expr::And(members) if it.is_positive() => members.clone(),
            _ => vec![it],
        };
        let both = |other: &Tally| {
            [[lower.along, other.along], [lower.such, other.such]]
                .map(|it| it.map(conjuncts).concat())
        };
        for [along, such] in others.iter().map(both).collect::<Vec<_>>() {
            let (along, such) = (exprs.and(along), exprs.and(such));
            if along != Prop::TRUE && self.branch.split(exprs.at_least(1, along, such)) {
                return Err(Interruption::Changed);
            }
        }
        Ok(())
    }

    /// A neighbour that all of `lower` count, and none of `upper`, nor any bound that allows none.
    fn neighbour(
        &mut self,
        lower: &[Tally],
        upper: &[Tally],
    ) -> Inspected<Result<Rc<OpenNeighbour>, Absence>> {
        let own: Vec<Prop> = lower.iter().flat_map(|it| [it.along, it.such]).collect();
        let mut links: Vec<Prop> =
            lower.iter().flat_map(|it| self.links(it.along).to_vec()).collect();
        let (mut bounds, mut context) = (FxHashMap::default(), Vec::new());
        let mut last = None;
        loop {
            let size = bounds.len() + context.len();
            let none = self.upper_along(&links).into_iter().filter(|it| it.count == 1);
            for bound in none.chain(upper.iter().copied()) {
                let counted = self.knowledge.ledger.exprs.and([bound.along, bound.such]);
                let tightest: &mut Tally = bounds.entry(counted).or_insert(bound);
                if bound.count < tightest.count {
                    *tightest = bound;
                }
            }
            if let Some(neighbour) = last.take() {
                let OpenNeighbour { wishes, .. } = Rc::as_ref(&neighbour);
                let denied = wishes.iter().filter(|&&it| self.branch.holds(!it));
                let denied = denied.map(|&it| self.knowledge.ledger.exprs.swap(!it));
                context.extend(Vec::from_iter(denied.filter(|it| !context.contains(it))));
                if bounds.len() + context.len() == size {
                    let exprs = &self.knowledge.ledger.exprs;
                    let may_recur =
                        |&it: &Prop| exprs.is_recursive(it) || exprs.innermost(it).is_some();
                    self.findings.may_go_round |= own.iter().chain(bounds.keys()).any(may_recur)
                        && (!neighbour.is_founded || wishes.iter().any(may_recur));
                    let new = wishes.iter().filter(|&&it| self.branch.split(it)).count();
                    return if new > 0 { Err(Interruption::Changed) } else { Ok(Ok(neighbour)) };
                }
            }
            let sequent = bounds.keys().map(|&it| !it).chain(own.iter().chain(&context).copied());
            match self.knowledge.ask(sequent.collect(), Tactic::Neighbour)? {
                SequentStatus::Open(neighbour) => {
                    links.extend(&neighbour.links);
                    last = Some(neighbour);
                }
                SequentStatus::Refuted(clause) => {
                    let ledger = &mut self.knowledge.ledger;
                    let mut absence = Absence { clause, upper: Vec::new(), context: Vec::new() };
                    let others = ledger[clause].iter().copied().filter(|&it| !own.contains(&!it));
                    for prop in others.collect::<Vec<_>>() {
                        match bounds.get(&prop) {
                            Some(&bound) => absence.upper.push(bound),
                            None => absence.context.push(ledger.exprs.swap(prop)),
                        }
                    }
                    return Ok(Err(absence));
                }
            }
        }
    }

    /// The steps are those that the checker asks for: a cover of each bound, then each two apart.
    fn conflict(&mut self, lower: &[Tally], steps: Vec<Absence>) -> Interruption {
        let upper: IndexSet<Prop> =
            steps.iter().flat_map(|it| &it.upper).map(|it| it.prop).collect();
        let bounds: Vec<Prop> = lower.iter().map(|it| it.prop).chain(upper).collect();
        let context = steps.iter().flat_map(|it| &it.context).copied();
        let (members, from) =
            (bounds.iter().map(|&it| !it).chain(context), steps.iter().map(|it| it.clause));
        let ledger = &mut self.knowledge.ledger;
        let id = ledger.derive(Principle::Count, members, &bounds, from.collect());
        ledger.learn(id);
        Interruption::False(id)
    }
}
