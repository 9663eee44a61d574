//! A count on a route, between counts on its parts.

use indexmap::IndexSet;

use super::{HOLDS, counted, is_never_false};
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::lower::laws::{Bounds, Laws};
use crate::logic::{Route, RuleId, Trigger, WalkLanguage};

/// A count on a sequence is divided among each number of middle nodes up to this one, and among as
/// many numbers that the documents give for each side.
const FEW: usize = 4;
/// A longer sequence is only halved.
const MOST_PARTS: usize = 8;

/// At least `count` values meet `counted`, where `count` is above one.
#[derive(Clone, Copy)]
struct LowerBound {
    atom: RuleId,
    count: u64,
    counted: RuleId,
    /// Only a count that a document has is taken apart in more ways than one.
    is_written: bool,
}

pub(super) fn bounds(
    rules: &mut RuleBuilder,
    laws: &mut Laws,
    atom: RuleId,
    count: u64,
    route: &Route,
) -> Bounds {
    let is_written = rules.routes.is_written(atom);
    let bound = LowerBound { atom, count, counted: counted(rules, atom), is_written };
    let mut spellings = vec![route.clone()];
    if is_written {
        let id = rules.routes.id(route);
        spellings.extend(rules.routes[id].spellings.iter().skip(1).take(FEW).cloned());
    }
    let each = spellings.iter().map(|route| bound.on(rules, laws, route)).collect();
    tightest(rules, each)
}

fn tightest(rules: &mut RuleBuilder, each: Vec<Bounds>) -> Bounds {
    let (sufficient, necessary) = each.iter().map(|it| (it.sufficient, it.necessary)).unzip();
    Bounds { sufficient: rules.or(sufficient), necessary: rules.and(necessary) }
}

/// The first few `n` for which a document asks whether a route has `n` values.
fn written_counts(rules: &mut RuleBuilder, route: &Route) -> Vec<u64> {
    let id = rules.routes.id(route);
    rules.routes[id].counts.iter().take(FEW).copied().collect()
}

impl LowerBound {
    fn on(self, rules: &mut RuleBuilder, laws: &mut Laws, route: &Route) -> Bounds {
        let Self { count, counted, .. } = self;
        match route {
            Route::Sequence(..) => {
                let cuts = self.cuts(rules, route);
                let each = cuts.iter().map(|(first, rest)| self.across(rules, laws, first, rest));
                let each = each.collect();
                tightest(rules, each)
            }
            Route::Alternative(parts) => {
                let moving: Vec<_> = parts.iter().filter(|&part| *part != Route::Stay).collect();
                let left = count - (parts.len() - moving.len()) as u64;
                let share = left.div_ceil(moving.len().max(1) as u64);
                let [sufficient, necessary] = [count, share].map(|count| {
                    let each = moving.iter().map(|part| rules.at_least(count, part, counted));
                    let each = each.collect();
                    rules.or(each)
                });
                Bounds { sufficient, necessary }
            }
            Route::OneOrMore(inner) => {
                let many = rules.at_least(count, inner, counted);
                let some = rules.exists(route, counted);
                let further = rules.exists(inner, some);
                Bounds {
                    sufficient: rules.reaches(inner, many),
                    necessary: rules.or(vec![many, further]),
                }
            }
            Route::Stay | Route::Edge(_) => {
                let exactly = rules.at_least(count, route, counted);
                Bounds { sufficient: exactly, necessary: exactly }
            }
        }
    }

    /// A sequence as two routes: cut after its first part, and wherever a document counts a side.
    fn cuts(self, rules: &mut RuleBuilder, sequence: &Route) -> Vec<(Route, Route)> {
        let parts = sequence.parts();
        let cut =
            |at| (Route::sequence(parts[..at].to_vec()), Route::sequence(parts[at..].to_vec()));
        if parts.len() > MOST_PARTS {
            return vec![cut(parts.len() / 2)];
        }
        let others = (2..parts.len()).filter(|_| self.is_written).map(cut);
        let counted = others.filter(|(first, rest)| {
            [first, rest].into_iter().any(|side| !written_counts(rules, side).is_empty())
        });
        [cut(1)].into_iter().chain(counted).collect()
    }

    fn across(
        self,
        rules: &mut RuleBuilder,
        laws: &mut Laws,
        first: &Route,
        rest: &Route,
    ) -> Bounds {
        let Self { count, counted, .. } = self;
        let some = rules.exists(rest, counted);
        let mut middles: IndexSet<u64> = (1..=FEW as u64).collect();
        middles.extend(written_counts(rules, first).iter().map(|too_many| too_many - 1));
        middles.extend(written_counts(rules, rest).iter().map(|it| (count - 1) / (it - 1)));
        // Few middle nodes with few values each cannot make up the count.
        let splits = middles.iter().filter(|&middle| (1..count).contains(middle)).map(|&middle| {
            let crowded = behind(rules, 1, first, count.div_ceil(middle), rest, counted);
            let more = rules.at_least(middle + 1, first, some);
            rules.or(vec![crowded, more])
        });
        let mut necessary: Vec<_> = splits.collect();
        necessary.push(self.with_a_return(rules, laws, first, rest));
        let sufficient =
            vec![behind(rules, 1, first, count, rest, counted), self.apart(rules, first, rest)];
        Bounds { sufficient: rules.or(sufficient), necessary: rules.and(necessary) }
    }

    /// Where each middle node leads back to the node itself, as under `p/^p`, a second value has it
    /// for a sibling.
    fn with_a_return(
        self,
        rules: &mut RuleBuilder,
        laws: &mut Laws,
        first: &Route,
        rest: &Route,
    ) -> RuleId {
        let languages = WalkLanguage::of(rest).zip(WalkLanguage::of(&first.inverse()));
        if !languages.is_some_and(|(onwards, back)| onwards.includes(&back)) {
            return RuleId::TOP;
        }
        let [two, one] = [(2, RuleId::TOP), (1, self.counted)]
            .map(|(count, counted)| rules.at_least(count, rest, counted));
        let shared = rules.and(vec![two, one]);
        let pair = behind(rules, 1, first, 2, rest, self.counted);
        let counts_itself = rules.implication(self.counted, pair);
        for claim in HOLDS.into_iter().filter(|_| self.counted != RuleId::TOP) {
            is_never_false(laws, Trigger::Claim(self.atom, claim), counts_itself);
        }
        rules.exists(first, shared)
    }

    /// Values that each lie behind one middle node alone add up.
    fn apart(self, rules: &mut RuleBuilder, first: &Route, rest: &Route) -> RuleId {
        let back = rest.inverse();
        if !self.is_written || !written_counts(rules, &back).contains(&2) {
            return RuleId::BOTTOM;
        }
        let unshared = vec![self.counted, rules.at_most(1, &back, RuleId::TOP)];
        let unshared = rules.and(unshared);
        let middles = written_counts(rules, first).into_iter().chain([self.count]);
        let each = middles.map(|middle| {
            behind(rules, middle, first, self.count.div_ceil(middle), rest, unshared)
        });
        let each = each.collect();
        rules.or(each)
    }
}

/// So many middle nodes have so many values each.
fn behind(
    rules: &mut RuleBuilder,
    middles: u64,
    first: &Route,
    values: u64,
    rest: &Route,
    counted: RuleId,
) -> RuleId {
    let many = rules.at_least(values, rest, counted);
    rules.at_least(middles, first, many)
}
