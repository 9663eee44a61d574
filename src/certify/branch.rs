//! The truth of formulas at one node: a tableau that learns from its conflicts.
//!
//! A formula is *assigned* when it is known to hold, and *needed* when something rests on it. Only
//! what is needed is expanded, so the work follows the formulas that a goal reaches.

use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::expansion::{Diligence, Expansions};
use super::ledger::{ClauseId, Ledger};
use crate::checker::{Principle, Prop};

/// How many open members of a clause are looked at to choose one.
const CHOICES: usize = 32;

struct Assignment {
    prop: Prop,
    /// `None` for the sequent and for decisions.
    reason: Option<ClauseId>,
    level: usize,
}

#[derive(Clone, Copy)]
enum Chore {
    /// Make the clause true.
    Meet(ClauseId),
    /// Need the formula, or else its negation.
    Split(Prop),
}

/// A clause that the branch watches.
#[derive(Default)]
struct Watched {
    /// Its members before this one are false for good.
    start: usize,
    /// While this is needed, so is the member that makes the clause true.
    trigger: Option<Prop>,
}

/// The lengths to go back to when a decision is undone.
#[derive(Clone, Copy)]
struct Checkpoint {
    trail: usize,
    needed: usize,
    agenda: usize,
    done: usize,
}

pub(super) struct OpenBranch {
    diligence: Diligence,
    trail: Vec<Assignment>,
    places: FxHashMap<Prop, usize>,
    propagated: usize,
    /// With each, whether it is given, chosen or comes over the edge, and follows from no other.
    pub needed: IndexMap<Prop, bool, FxBuildHasher>,
    expanded: usize,
    agenda: Vec<Chore>,
    done: usize,
    levels: Vec<Checkpoint>,
    watched: FxHashMap<ClauseId, Watched>,
    /// The watched clauses in which a formula's negation stands.
    weakened_by: FxHashMap<Prop, Vec<ClauseId>>,
    /// Formulas that have been expanded since this was last emptied.
    pub news: Vec<Prop>,
    pub steps: usize,
}

/// The clause is false.
pub(super) struct Contradiction(pub ClauseId);

impl OpenBranch {
    /// The formulas must not contradict each other outright.
    pub fn new(sequent: &[Prop], diligence: Diligence) -> Self {
        let (trail, places, needed, agenda, levels, watched, weakened_by, news) =
            Default::default();
        let [propagated, expanded, done, steps] = [0; 4];
        let mut branch = Self {
            diligence,
            trail,
            places,
            propagated,
            needed,
            expanded,
            agenda,
            done,
            levels,
            watched,
            weakened_by,
            news,
            steps,
        };
        for &prop in [Prop::TRUE].iter().chain(sequent) {
            branch.assign(prop, None);
            branch.needed.insert(prop, true);
        }
        branch
    }

    pub fn holds(&self, prop: Prop) -> bool {
        self.places.contains_key(&prop)
    }

    pub fn needs(&self, prop: Prop) -> bool {
        self.needed.contains_key(&prop)
    }

    /// Asks for the clause to be made true. False if a needed formula does that already.
    pub fn demand(&mut self, ledger: &Ledger, id: ClauseId) -> bool {
        let is_new = !ledger[id].iter().any(|&it| self.needs(it));
        self.agenda.extend(is_new.then_some(Chore::Meet(id)));
        is_new
    }

    /// Asks for the formula, or else its negation. False if either is needed already.
    pub fn split(&mut self, prop: Prop) -> bool {
        let is_new = !self.needs(prop) && !self.needs(!prop);
        self.agenda.extend(is_new.then_some(Chore::Split(prop)));
        is_new
    }

    /// Draws all that follows without a choice.
    pub fn propagate(
        &mut self,
        ledger: &mut Ledger,
        expansions: &mut Expansions,
    ) -> Result<(), Contradiction> {
        loop {
            if let Some(&Assignment { prop, .. }) = self.trail.get(self.propagated) {
                self.propagated += 1;
                for place in 0..self.weakened_by.get(&prop).map_or(0, Vec::len) {
                    self.examine(ledger, self.weakened_by[&prop][place])?;
                }
                for lemma in ledger.lemmas(prop) {
                    self.watch(ledger, lemma, None)?;
                }
            } else if let Some((&prop, _)) = self.needed.get_index(self.expanded) {
                self.expanded += 1;
                self.news.push(prop);
                let diligence = self.diligence;
                for it in expansions.of(ledger, prop).iter().filter(|it| it.from <= diligence) {
                    self.watch(ledger, it.clause, it.is_demand.then_some(prop))?;
                    if it.is_demand {
                        self.demand(ledger, it.clause);
                    }
                }
            } else {
                return Ok(());
            }
        }
    }

    /// Does the next chore. False if there is none.
    pub fn choose(&mut self, ledger: &Ledger) -> Result<bool, Contradiction> {
        let Some(&chore) = self.agenda.get(self.done) else { return Ok(false) };
        self.steps += 1;
        let chosen = match chore {
            Chore::Split(prop) => prop.signed(!self.holds(!prop)),
            Chore::Meet(id) => {
                self.watch(ledger, id, None)?;
                let members = ledger[id][self.watched[&id].start..].iter().copied();
                // What has no edge and no neighbour is the easiest to justify.
                let cost =
                    |&it: &Prop| (!self.needs(it), !self.holds(it), ledger.exprs.is_unary(it));
                let open = members.filter(|&it| !self.holds(!it)).take(CHOICES);
                open.min_by_key(cost).ok_or(Contradiction(id))?
            }
        };
        let is_choice = !self.holds(chosen);
        if is_choice {
            let (trail, needed, agenda) = (self.trail.len(), self.needed.len(), self.agenda.len());
            self.levels.push(Checkpoint { trail, needed, agenda, done: self.done });
            self.assign(chosen, None);
        }
        self.done += 1;
        self.needed.entry(chosen).or_insert(true);
        Ok(true)
    }

    /// Learns from a contradiction, and undoes the decision that is to blame. If there is none,
    /// returns the clause that refutes the sequent.
    pub fn resolve(
        &mut self,
        ledger: &mut Ledger,
        Contradiction(mut id): Contradiction,
    ) -> Option<ClauseId> {
        loop {
            let level = ledger[id].iter().map(|&it| self.level_of(!it)).max().unwrap_or(0);
            id = self.trace_back(ledger, id, level);
            let Some(checkpoint) = level.checked_sub(1).map(|below| self.levels[below]) else {
                return Some(id);
            };
            let decision = self.trail[checkpoint.trail].prop;
            if ledger[id].contains(&!decision) {
                let others = ledger[id].iter().filter(|&&it| it != !decision);
                self.go_back(others.map(|&it| self.level_of(!it)).max().unwrap_or(0));
                return self.watch(ledger, id, None).err().and_then(|it| self.resolve(ledger, it));
            }
        }
    }

    fn level_of(&self, prop: Prop) -> usize {
        self.trail[self.places[&prop]].level
    }

    /// Replaces each member of a false clause that was propagated at this level by its reasons.
    fn trace_back(&mut self, ledger: &mut Ledger, id: ClauseId, level: usize) -> ClauseId {
        let (mut members, mut reasons) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        let mut pending: Vec<_> = ledger[id].iter().map(|&it| !it).collect();
        while let Some(prop) = pending.pop() {
            self.steps += 1;
            let place = self.places[&prop];
            match self.trail[place] {
                _ if !seen.insert(prop) => {}
                Assignment { reason: Some(reason), level: own, .. } if own == level => {
                    reasons.push((place, reason));
                    pending.extend(ledger[reason].iter().filter(|&&it| it != prop).map(|&it| !it));
                }
                _ => members.push(!prop),
            }
        }
        if reasons.is_empty() {
            return id;
        }
        reasons.sort_unstable();
        let hints = reasons.into_iter().map(|it| it.1).chain([id]).collect();
        ledger.derive(Principle::Propagation, members, &[], hints)
    }

    fn go_back(&mut self, level: usize) {
        let Checkpoint { trail, needed, agenda, done } = self.levels[level];
        self.levels.truncate(level);
        self.trail.drain(trail..).for_each(|it| _ = self.places.remove(&it.prop));
        self.needed.truncate(needed);
        self.agenda.truncate(agenda);
        (self.propagated, self.expanded, self.done) = (trail, needed, done);
    }

    fn assign(&mut self, prop: Prop, reason: Option<ClauseId>) {
        self.places.insert(prop, self.trail.len());
        self.trail.push(Assignment { prop, reason, level: self.levels.len() });
    }

    fn watch(
        &mut self,
        ledger: &Ledger,
        id: ClauseId,
        trigger: Option<Prop>,
    ) -> Result<(), Contradiction> {
        match self.watched.entry(id) {
            Entry::Occupied(mut known) => known.get_mut().trigger = trigger.or(known.get().trigger),
            Entry::Vacant(new) => {
                new.insert(Watched { start: 0, trigger });
                self.steps += ledger[id].len();
                // A pair is examined whenever its trigger is needed, which is enough.
                let members =
                    if trigger.is_some() && ledger[id].len() <= 2 { &[] } else { &ledger[id] };
                members.iter().for_each(|&it| self.weakened_by.entry(!it).or_default().push(id));
            }
        }
        self.examine(ledger, id)
    }

    /// Assigns the last member of a clause that is not false.
    fn examine(&mut self, ledger: &Ledger, id: ClauseId) -> Result<(), Contradiction> {
        self.steps += 1;
        let (members, places) = (&ledger[id], &self.places);
        let Watched { start, trigger } = self.watched.get_mut(&id).expect("it is watched");
        let is_false_for_good =
            |it: &&Prop| places.get(&!**it).is_some_and(|&at| self.trail[at].level == 0);
        *start += members[*start..].iter().take_while(is_false_for_good).count();
        let mut open = members[*start..].iter().filter(|&&it| !places.contains_key(&!it));
        let (first, trigger) = (open.next().ok_or(Contradiction(id))?, *trigger);
        if open.next().is_none() {
            if !self.holds(*first) {
                self.assign(*first, Some(id));
            }
            if let Some(trigger) = trigger.filter(|&it| self.needs(it)) {
                self.needed.entry(*first).or_insert(!ledger.exprs.is_unary(trigger));
            }
        }
        Ok(())
    }
}
