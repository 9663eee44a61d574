//! `sh:lessThan` and `sh:lessThanOrEquals`, as opaque atoms with the laws of an order.
//!
//! SPARQL rounds a decimal to compare it with a float, so its order is not transitive. Most laws
//! therefore hold only where the values are compared *alike*: all are floats, all are doubles, or
//! none is either.

use std::collections::VecDeque;

use indexmap::IndexSet;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode};

use super::{Bounds, Laws};
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::{Atom, OpaqueAtom, Operator, Route, RuleId, Step};
use crate::terms::Comparison::{self, Greater, GreaterOrEqual, Less, LessOrEqual};
use crate::terms::{Filter, Kinds, can_compare, is_clearly_less, is_number};

/// Orders are chained this many times in all.
const MOST_CHAINS: usize = 128;
/// Each side of an order is held against this many bounds, and as many datatypes.
const MOST_LANDMARKS: usize = 4;
/// They are looked for in this many rules.
const MOST_RULES_SEARCHED: usize = 256;

/// Each value of `lower` is less than each value of `upper`, or else no greater.
#[derive(Clone)]
struct Order {
    lower: Route,
    upper: Step,
    is_strict: bool,
}

impl Order {
    fn sides(&self) -> [Route; 2] {
        [self.lower.clone(), Route::Edge(vec![self.upper])]
    }
}

/// What the documents say of one side's values. It only picks which laws are worth stating.
#[derive(Default)]
struct Landmarks {
    bounds: IndexSet<Literal>,
    datatypes: IndexSet<NamedNode>,
}

pub(super) fn of_strict(rules: &mut RuleBuilder, lower: &Route, upper: Step) -> Bounds {
    let weaker = vec![rules.less_than_or_equals(lower, upper), rules.disjoint(lower, upper)];
    Bounds { sufficient: one_side_is_empty(rules, lower, upper), necessary: rules.and(weaker) }
}

pub(super) fn of_weak(rules: &mut RuleBuilder, lower: &Route, upper: Step) -> Bounds {
    let empty = one_side_is_empty(rules, lower, upper);
    let literal = rules.filter(Filter::Kind(Kinds { iri: false, blank: false, literal: true }));
    let comparable = on_all_sides(rules, &[lower.clone(), Route::Edge(vec![upper])], literal);
    Bounds { sufficient: empty, necessary: rules.or(vec![empty, comparable]) }
}

/// States the laws among the orders of all documents, and between each and its sides' values.
pub(super) fn relate(rules: &mut RuleBuilder, laws: &mut Laws) {
    OrderLaws { rules, laws }.state();
}

struct OrderLaws<'a> {
    rules: &'a mut RuleBuilder,
    laws: &'a mut Laws,
}

impl OrderLaws<'_> {
    /// The orders among the opaque atoms from this index on.
    fn orders(&self, start: usize) -> Vec<(Order, RuleId)> {
        let each = self.rules.opaque[start..].iter().filter_map(|(&atom, meaning)| {
            let (OpaqueAtom::LessThan(lower, upper) | OpaqueAtom::LessThanOrEquals(lower, upper)) =
                meaning
            else {
                return None;
            };
            let is_strict = matches!(meaning, OpaqueAtom::LessThan(..));
            Some((Order { lower: lower.clone(), upper: *upper, is_strict }, atom))
        });
        each.collect()
    }

    fn state(&mut self) {
        self.chain_orders();
        for (order, atom) in self.orders(0) {
            let [below, above] = order.sides().map(|side| self.landmarks(&side));
            for bound in below.bounds.union(&above.bounds) {
                self.carry_bound(&order, atom, bound);
            }
            for (low, high) in pairs(&below.bounds, &above.bounds) {
                self.separate(&order, atom, low, high);
            }
            for (low, high) in pairs(&below.datatypes, &above.datatypes) {
                if !order.is_strict && !can_compare(low.as_ref(), high.as_ref()) {
                    self.rule_out(&order, atom, [low, high].map(|it| Filter::Datatype(it.clone())));
                }
            }
        }
    }

    /// Extends each order, the new ones too, by each written one that begins where it ends.
    fn chain_orders(&mut self) {
        let written = self.orders(0);
        let (mut pending, mut chains) = (VecDeque::from(written.clone()), 0);
        while let Some((first, atom)) = pending.pop_front() {
            let (known, middle) = (self.rules.opaque.len(), Route::Edge(vec![first.upper]));
            let seconds = written.iter().filter(|(second, _)| second.lower == middle);
            for &(ref second, other) in seconds.take(MOST_CHAINS - chains) {
                let follows = self.chain(&first, second);
                let through = vec![other, self.rules.has(first.upper)];
                let through = self.rules.and(through);
                let law = self.rules.implication(through, follows);
                self.laws.is_necessary(atom, law);
                chains += 1;
            }
            pending.extend(self.orders(known));
        }
    }

    /// What follows from two orders with a value between them.
    fn chain(&mut self, first: &Order, second: &Order) -> RuleId {
        let is_strict = first.is_strict || second.is_strict;
        let (lower, upper) = (&first.lower, second.upper);
        // Rounding can make two values equal, and never swaps them.
        if is_strict && *lower == Route::Edge(vec![upper]) {
            let some = self.rules.has(upper);
            return self.rules.not(some);
        }
        let weak = self.rules.less_than_or_equals(lower, upper);
        let whole = if is_strict { self.rules.less_than(lower, upper) } else { weak };
        let alike = self.are_compared_alike(&[first.sides(), second.sides()].concat());
        let law = self.rules.implication(alike, whole);
        let always = if first.is_strict && second.is_strict { weak } else { RuleId::TOP };
        self.rules.and(vec![law, always])
    }

    /// Transitivity, with a bound in the place of one value.
    fn carry_bound(&mut self, order: &Order, atom: RuleId, bound: &Literal) {
        let sides @ [lower, upper] = &order.sides();
        let alike = match bound.datatype() {
            xsd::FLOAT | xsd::DOUBLE => {
                let same = self.rules.filter(Filter::Datatype(bound.datatype().into_owned()));
                on_all_sides(self.rules, sides, same)
            }
            _ if is_number(bound.as_ref()) => self.are_compared_alike(sides),
            _ => RuleId::TOP,
        };
        let mut range =
            |comparison: Comparison| self.rules.filter(Filter::Range(comparison, bound.clone()));
        let [less, at_most, at_least, greater] =
            [Less, LessOrEqual, GreaterOrEqual, Greater].map(&mut range);
        // A value on one side, and what it asks of all on the other; then values that are in order.
        let (carried, in_order): (&[_], &[_]) = if order.is_strict {
            (
                &[(lower, at_least, upper, greater), (upper, at_most, lower, less)],
                &[(less, at_least), (at_most, greater)],
            )
        } else {
            (
                &[
                    (lower, at_least, upper, at_least),
                    (lower, greater, upper, greater),
                    (upper, at_most, lower, at_most),
                    (upper, less, lower, less),
                ],
                &[(at_most, at_least)],
            )
        };
        for &(side, value, other_side, others) in carried {
            let given = vec![alike, self.rules.exists(side, value)];
            let (given, follows) = (self.rules.and(given), self.rules.for_all(other_side, others));
            let law = self.rules.implication(given, follows);
            self.laws.is_necessary(atom, law);
        }
        for &(low, high) in in_order {
            let given =
                vec![alike, self.rules.for_all(lower, low), self.rules.for_all(upper, high)];
            let given = self.rules.and(given);
            self.laws.is_sufficient(atom, given);
        }
    }

    /// Two bounds with room between them order the values beyond them, however those are rounded.
    fn separate(&mut self, order: &Order, atom: RuleId, low: &Literal, high: &Literal) {
        let ranges = |of_low, of_high| {
            [Filter::Range(of_low, low.clone()), Filter::Range(of_high, high.clone())]
        };
        if is_clearly_less(low.as_ref(), high.as_ref()) {
            let within =
                self.on_each_side(order, RuleBuilder::for_all, ranges(LessOrEqual, GreaterOrEqual));
            self.laws.is_sufficient(atom, within);
        } else if !order.is_strict && is_clearly_less(high.as_ref(), low.as_ref()) {
            self.rule_out(order, atom, ranges(GreaterOrEqual, LessOrEqual));
        }
    }

    /// The order fails if each side has a value that passes its filter.
    fn rule_out(&mut self, order: &Order, atom: RuleId, filters: [Filter; 2]) {
        let both = self.on_each_side(order, RuleBuilder::exists, filters);
        let law = self.rules.not(both);
        self.laws.is_necessary(atom, law);
    }

    /// On each side, some or all values pass that side's filter.
    fn on_each_side(
        &mut self,
        order: &Order,
        quantify: fn(&mut RuleBuilder, &Route, RuleId) -> RuleId,
        filters: [Filter; 2],
    ) -> RuleId {
        let sides = order.sides().into_iter().zip(filters).map(|(side, filter)| {
            let filter = self.rules.filter(filter);
            quantify(self.rules, &side, filter)
        });
        let sides = sides.collect();
        self.rules.and(sides)
    }

    fn are_compared_alike(&mut self, sides: &[Route]) -> RuleId {
        let [float, double] = [xsd::FLOAT, xsd::DOUBLE]
            .map(|it| self.rules.filter(Filter::Datatype(it.into_owned())));
        let either = self.rules.or(vec![float, double]);
        let cases =
            [self.rules.not(either), float, double].map(|it| on_all_sides(self.rules, sides, it));
        self.rules.or(cases.into())
    }

    fn landmarks(&mut self, side: &Route) -> Landmarks {
        let mut found = Landmarks::default();
        let side = self.rules.routes.id(side);
        let tests = self.rules.routes[side].tests.iter();
        let mut reached: IndexSet<RuleId> = tests.map(|&(_, rule)| rule).collect();
        for index in 0..MOST_RULES_SEARCHED {
            let Some(rule) = reached.get_index(index) else { break };
            let rule = &self.rules.rules[rule.index()];
            match rule.operator {
                Operator::And | Operator::Or | Operator::Not => reached.extend(&rule.operands),
                Operator::Atom(atom) if let Atom::Filter(filter) = &self.rules.signature[atom] => {
                    found.add(filter);
                }
                _ => {}
            }
        }
        found.bounds.truncate(MOST_LANDMARKS);
        found.datatypes.truncate(MOST_LANDMARKS);
        found
    }
}

impl Landmarks {
    fn add(&mut self, filter: &Filter) {
        match filter {
            Filter::Datatype(datatype) => self.datatypes.extend([datatype.clone()]),
            Filter::Range(_, bound) => self.bounds.extend([bound.clone()]),
            Filter::In(terms) => {
                let first = terms.iter().take(MOST_LANDMARKS).cloned();
                self.bounds.extend(first.filter_map(|term| Literal::try_from(term).ok()));
            }
            _ => {}
        }
    }
}

fn one_side_is_empty(rules: &mut RuleBuilder, route: &Route, other: Step) -> RuleId {
    let sides = vec![rules.exists(route, RuleId::TOP), rules.has(other)];
    let both = rules.and(sides);
    rules.not(both)
}

fn on_all_sides(rules: &mut RuleBuilder, sides: &[Route], rule: RuleId) -> RuleId {
    let each = sides.iter().map(|side| rules.for_all(side, rule)).collect();
    rules.and(each)
}

fn pairs<'t, T>(a: &'t IndexSet<T>, b: &'t IndexSet<T>) -> impl Iterator<Item = (&'t T, &'t T)> {
    a.iter().flat_map(move |a| b.iter().map(move |b| (a, b)))
}
