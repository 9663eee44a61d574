//! Core constraints that no tree automaton can check, as opaque atoms with axioms.
//!
//! Each atom is held between a sufficient and a necessary condition that the logic can express.
//! Both hold in every RDF graph, so the axioms remove no real model.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Lowering;
use crate::logic::{Atom, Axiom, Claim, Opaque, Route, RuleId, Step, Trigger};

/// Each count on a route is related to this many others, which keeps the axioms linear.
const MOST_RELATED_COUNTS: usize = 16;
/// A count on a sequence is divided among up to this many nodes in its middle.
const MOST_MIDDLE_NODES: u64 = 4;

#[derive(Default)]
pub(super) struct OpaqueAtoms {
    bounded: FxHashSet<RuleId>,
    counts: IndexMap<Route, Vec<Count>, FxBuildHasher>,
}

#[derive(Clone, Copy)]
struct Count {
    atom: RuleId,
    at_least: u64,
    counted: RuleId,
}

pub(super) struct Bounds {
    pub sufficient: RuleId,
    pub necessary: RuleId,
}

impl Lowering<'_> {
    pub(super) fn opaque_count(&mut self, count: u64, route: &Route, counted: RuleId) -> RuleId {
        self.bounded(Opaque::AtLeast(count, route.clone()), vec![counted], |this, atom| {
            let counts = this.opaque.counts.entry(route.clone()).or_default();
            counts.push(Count { atom, at_least: count, counted });
            this.bounds_of_count(count, route, counted)
        })
    }

    fn bounds_of_count(&mut self, count: u64, route: &Route, counted: RuleId) -> Bounds {
        let (sufficient, necessary) = match route {
            // Few middle nodes with few values each cannot make up the count.
            Route::Sequence(first, rest) => {
                let some = self.exists(rest, counted);
                let behind_one = |this: &mut Self, count| {
                    let many = this.at_least(count, rest, counted);
                    this.exists(first, many)
                };
                let splits = (1..count.min(MOST_MIDDLE_NODES + 1)).map(|middle| {
                    let crowded = behind_one(self, count.div_ceil(middle));
                    let more = self.at_least(middle + 1, first, some);
                    self.rules.or(vec![crowded, more])
                });
                let splits = splits.collect();
                (behind_one(self, count), self.rules.and(splits))
            }
            Route::Alternative(parts) => {
                let moving: Vec<_> = parts.iter().filter(|&part| *part != Route::Stay).collect();
                let left = count - (parts.len() - moving.len()) as u64;
                let share = left.div_ceil(moving.len().max(1) as u64);
                let [all, share] = [count, share].map(|count| {
                    let each = moving.iter().map(|part| self.at_least(count, part, counted));
                    let each = each.collect();
                    self.rules.or(each)
                });
                (all, share)
            }
            Route::OneOrMore(inner) => {
                let many = self.at_least(count, inner, counted);
                (self.reaches(inner, many), self.exists(route, counted))
            }
            Route::Stay | Route::Edge(_) => (RuleId::BOTTOM, RuleId::TOP),
        };
        Bounds { sufficient, necessary }
    }

    /// Of two counts on one route, the larger gives the smaller, or has a value that the smaller
    /// does not count.
    pub(super) fn relate_opaque_counts(&mut self) {
        for (route, counts) in std::mem::take(&mut self.opaque.counts) {
            for larger in &counts {
                let others = counts.iter().filter(|other| other.atom != larger.atom);
                let smaller = others.filter(|other| other.at_least <= larger.at_least);
                for smaller in smaller.take(MOST_RELATED_COUNTS) {
                    if [larger.counted, RuleId::TOP].contains(&smaller.counted) {
                        self.is_necessary(larger.atom, smaller.atom);
                    } else if !self.has_recursive_shapes {
                        // This is the law of the excluded middle, which recursion can break.
                        let uncounted = self.rules.not(smaller.counted);
                        let stray = self.rules.and(vec![larger.counted, uncounted]);
                        let has_stray = self.exists(&route, stray);
                        let either = self.rules.or(vec![smaller.atom, has_stray]);
                        self.is_necessary(larger.atom, either);
                    }
                }
            }
        }
    }

    pub(super) fn opaque_equals(&mut self, route: &Route, other: Step) -> RuleId {
        self.bounded(Opaque::Equals(route.clone(), other), Vec::new(), |this, _| {
            let sides = vec![this.exists(route, RuleId::TOP), this.has(other)];
            let (both, either) = (this.rules.and(sides.clone()), this.rules.or(sides));
            let neither = this.rules.not(either);
            let apart = this.disjoint(route, other);
            let overlap = this.rules.not(apart);
            let overlap = this.rules.and(vec![both, overlap]);
            Bounds { sufficient: neither, necessary: this.rules.or(vec![neither, overlap]) }
        })
    }

    pub(super) fn opaque_disjoint(&mut self, route: &Route, other: Step) -> RuleId {
        self.bounded(Opaque::Disjoint(route.clone(), other), Vec::new(), |this, _| Bounds {
            sufficient: this.one_side_is_empty(route, other),
            necessary: RuleId::TOP,
        })
    }

    pub(super) fn one_side_is_empty(&mut self, route: &Route, other: Step) -> RuleId {
        let sides = vec![self.exists(route, RuleId::TOP), self.has(other)];
        let both = self.rules.and(sides);
        self.rules.not(both)
    }

    pub(super) fn bounded(
        &mut self,
        meaning: Opaque,
        mentions: Vec<RuleId>,
        bounds: impl FnOnce(&mut Self, RuleId) -> Bounds,
    ) -> RuleId {
        let atom = self.rules.atom(Atom::Opaque(meaning), mentions);
        if self.opaque.bounded.insert(atom) {
            let Bounds { sufficient, necessary } = bounds(self, atom);
            self.is_necessary(atom, necessary);
            self.is_sufficient(atom, sufficient);
        }
        atom
    }

    pub(super) fn is_necessary(&mut self, atom: RuleId, necessary: RuleId) {
        if necessary != RuleId::TOP {
            self.passes_on(atom, necessary, [Claim::True, Claim::NotFalse]);
        }
    }

    pub(super) fn is_sufficient(&mut self, atom: RuleId, sufficient: RuleId) {
        if sufficient != RuleId::BOTTOM {
            self.passes_on(atom, sufficient, [Claim::False, Claim::NotTrue]);
        }
    }

    fn passes_on(&mut self, atom: RuleId, rule: RuleId, claims: [Claim; 2]) {
        let axioms =
            claims.map(|claim| Axiom { trigger: Trigger::Claim(atom, claim), rule, claim });
        self.background.axioms.extend(axioms);
    }
}
