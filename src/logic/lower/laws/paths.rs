//! The laws of counts and pairs on paths that are longer than one edge.

use indexmap::IndexMap;

use super::{Bounds, Laws};
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::lower::definitions::Notes;
use crate::logic::{OpaqueAtom, Route, RuleId, Step};

/// Each count on a route is related to this many others, which keeps the axioms linear.
const MOST_RELATED_COUNTS: usize = 16;
/// A count on a sequence is divided among up to this many nodes in its middle.
const MOST_MIDDLE_NODES: u64 = 4;

#[derive(Clone, Copy)]
struct CountAtom {
    atom: RuleId,
    at_least: u64,
    counted: RuleId,
}

pub(super) fn bounds(rules: &mut RuleBuilder, atom: RuleId, meaning: &OpaqueAtom) -> Bounds {
    match meaning {
        OpaqueAtom::AtLeast(count, route) => of_count(rules, *count, route, counted(rules, atom)),
        OpaqueAtom::Equals(route, other) => of_equals(rules, route, *other),
        OpaqueAtom::Disjoint(route, other) => of_disjoint(rules, route, *other),
        _ => Bounds { sufficient: RuleId::BOTTOM, necessary: RuleId::TOP },
    }
}

/// What the atom of a count counts.
fn counted(rules: &RuleBuilder, atom: RuleId) -> RuleId {
    rules.rules[atom.index()].operands[0]
}

fn of_count(rules: &mut RuleBuilder, count: u64, route: &Route, counted: RuleId) -> Bounds {
    let (sufficient, necessary) = match route {
        // Few middle nodes with few values each cannot make up the count.
        Route::Sequence(first, rest) => {
            let some = rules.exists(rest, counted);
            let behind_one = |rules: &mut RuleBuilder, count| {
                let many = rules.at_least(count, rest, counted);
                rules.exists(first, many)
            };
            let splits = (1..count.min(MOST_MIDDLE_NODES + 1)).map(|middle| {
                let crowded = behind_one(rules, count.div_ceil(middle));
                let more = rules.at_least(middle + 1, first, some);
                rules.or(vec![crowded, more])
            });
            let splits = splits.collect();
            (behind_one(rules, count), rules.and(splits))
        }
        Route::Alternative(parts) => {
            let moving: Vec<_> = parts.iter().filter(|&part| *part != Route::Stay).collect();
            let left = count - (parts.len() - moving.len()) as u64;
            let share = left.div_ceil(moving.len().max(1) as u64);
            let [all, share] = [count, share].map(|count| {
                let each = moving.iter().map(|part| rules.at_least(count, part, counted));
                let each = each.collect();
                rules.or(each)
            });
            (all, share)
        }
        Route::OneOrMore(inner) => {
            let many = rules.at_least(count, inner, counted);
            (rules.reaches(inner, many), rules.exists(route, counted))
        }
        Route::Stay | Route::Edge(_) => (RuleId::BOTTOM, RuleId::TOP),
    };
    Bounds { sufficient, necessary }
}

/// Of two counts on one route, the larger gives the smaller, or has a value that the smaller
/// does not count.
pub(super) fn relate(rules: &mut RuleBuilder, laws: &mut Laws, notes: &Notes) {
    let mut by_route = IndexMap::<Route, Vec<CountAtom>>::new();
    for (&atom, meaning) in &rules.opaque {
        if let &OpaqueAtom::AtLeast(at_least, ref route) = meaning {
            let count = CountAtom { atom, at_least, counted: counted(rules, atom) };
            by_route.entry(route.clone()).or_default().push(count);
        }
    }
    for (route, counts) in by_route {
        for larger in &counts {
            let others = counts.iter().filter(|other| other.atom != larger.atom);
            let smaller = others.filter(|other| other.at_least <= larger.at_least);
            for smaller in smaller.take(MOST_RELATED_COUNTS) {
                if [larger.counted, RuleId::TOP].contains(&smaller.counted) {
                    laws.is_necessary(larger.atom, smaller.atom);
                } else if !notes.has_recursive_shapes {
                    // This is the law of the excluded middle, which recursion can break.
                    let uncounted = rules.not(smaller.counted);
                    let stray = rules.and(vec![larger.counted, uncounted]);
                    let has_stray = rules.exists(&route, stray);
                    let either = rules.or(vec![smaller.atom, has_stray]);
                    laws.is_necessary(larger.atom, either);
                }
            }
        }
    }
}

fn of_equals(rules: &mut RuleBuilder, route: &Route, other: Step) -> Bounds {
    let sides = vec![rules.exists(route, RuleId::TOP), rules.has(other)];
    let (both, either) = (rules.and(sides.clone()), rules.or(sides));
    let neither = rules.not(either);
    let apart = rules.disjoint(route, other);
    let overlap = rules.not(apart);
    let overlap = rules.and(vec![both, overlap]);
    Bounds { sufficient: neither, necessary: rules.or(vec![neither, overlap]) }
}

fn of_disjoint(rules: &mut RuleBuilder, route: &Route, other: Step) -> Bounds {
    Bounds { sufficient: one_side_is_empty(rules, route, other), necessary: RuleId::TOP }
}

pub(super) fn one_side_is_empty(rules: &mut RuleBuilder, route: &Route, other: Step) -> RuleId {
    let sides = vec![rules.exists(route, RuleId::TOP), rules.has(other)];
    let both = rules.and(sides);
    rules.not(both)
}
