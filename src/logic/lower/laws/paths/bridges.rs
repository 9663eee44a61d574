//! One edge in the place of a long route.
//!
//! The *bridge* of a route is a step that no data has, with an edge from each node to each of its
//! values. Any graph can be given those edges. On a bridge, counts and pairs are exact, so the game
//! adds up qualified counts, runs out of listed terms and carries constraints over `sh:equals` as it
//! does on a predicate.
//!
//! No tree can say that a bridge ends at the very nodes at which its route does. The laws say that
//! the same tests succeed on both, and that bridges include one another as their languages do.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::{FAILS, HOLDS, counted, is_never_false};
use crate::logic::lower::builder::{Quantifier, RouteId, RuleBuilder};
use crate::logic::lower::laws::Laws;
use crate::logic::{Claim, OpaqueAtom, Role, Route, RuleId, Step, Trigger, WalkLanguage};

/// A bridge is held to its route by this many tests, and includes this many other bridges.
const MOST_TESTS: usize = 24;
const MOST_NARROWER: usize = 16;

struct Bridge {
    id: RouteId,
    route: Route,
    step: Step,
    /// The claims about atoms that a missing edge could make true.
    upper_bounds: Vec<Trigger>,
}

pub(super) fn build(rules: &mut RuleBuilder, laws: &mut Laws) {
    let mut bridges = IndexMap::<RouteId, Bridge>::new();
    for (atom, meaning) in rules.opaque.clone() {
        let (OpaqueAtom::AtLeast(_, route)
        | OpaqueAtom::Equals(route, _)
        | OpaqueAtom::Disjoint(route, _)) = &meaning
        else {
            continue;
        };
        let id = rules.routes.id(route);
        let bridge = bridges.entry(id).or_insert_with(|| {
            let step = rules.signature.add_bridge(route);
            Bridge { id, route: route.clone(), step, upper_bounds: Vec::new() }
        });
        rules.origin = rules.origins[atom.index()];
        bridge.carry(rules, laws, atom, &meaning);
    }
    if bridges.is_empty() {
        return;
    }
    rules.origin = None;
    let languages: Vec<_> = bridges.keys().map(|&id| rules.routes[id].language.as_ref()).collect();
    let (inclusions, endings) = (WalkLanguage::inclusions(&languages), routes_by_last_step(rules));
    for (bridge, narrower) in bridges.values().zip(inclusions) {
        let narrower: Vec<_> =
            narrower.iter().take(MOST_NARROWER).map(|&it| &bridges[it]).collect();
        let tests = bridge.tests(rules, &endings);
        bridge.tie(rules, laws, &narrower, &tests);
    }
}

/// The routes of whose values the documents ask something.
fn routes_by_last_step(rules: &RuleBuilder) -> FxHashMap<Step, Vec<RouteId>> {
    let mut routes = FxHashMap::<_, Vec<_>>::default();
    for id in rules.routes.ids().filter(|&id| !rules.routes[id].tests.is_empty()) {
        for step in rules.routes[id].spellings[0].last_steps() {
            routes.entry(step).or_default().push(id);
        }
    }
    routes
}

impl Bridge {
    fn edge(&self) -> Route {
        Route::Edge(vec![self.step])
    }

    /// The atom has the value of its constraint on the bridge.
    fn carry(&mut self, rules: &mut RuleBuilder, laws: &mut Laws, atom: RuleId, of: &OpaqueAtom) {
        let (twin, claims): (_, &[_]) = match *of {
            OpaqueAtom::AtLeast(count, _) => {
                (rules.at_least(count, &self.edge(), counted(rules, atom)), &FAILS)
            }
            OpaqueAtom::Equals(_, other) => (rules.equals(&self.edge(), other), &Claim::ALL),
            OpaqueAtom::Disjoint(_, other) => (rules.disjoint(&self.edge(), other), &HOLDS),
            _ => return,
        };
        laws.is_necessary(atom, twin);
        laws.is_sufficient(atom, twin);
        self.upper_bounds.extend(claims.iter().map(|&claim| Trigger::Claim(atom, claim)));
    }

    /// What the documents ask of the route's values, and then of other values that a last step
    /// reaches: nested property shapes ask there.
    fn tests(
        &self,
        rules: &RuleBuilder,
        endings: &FxHashMap<Step, Vec<RouteId>>,
    ) -> IndexSet<(Quantifier, RuleId)> {
        let last_steps = self.route.last_steps();
        let akin = last_steps.iter().filter_map(|step| endings.get(step)).flatten();
        let asked = [&self.id].into_iter().chain(akin).flat_map(|&id| &rules.routes[id].tests);
        [(Quantifier::Some, RuleId::TOP)]
            .into_iter()
            .chain(asked.copied().take(MOST_TESTS))
            .collect()
    }

    /// States that each edge leads to a value, and that each value has an edge.
    fn tie(
        &self,
        rules: &mut RuleBuilder,
        laws: &mut Laws,
        narrower: &[&Self],
        tests: &IndexSet<(Quantifier, RuleId)>,
    ) {
        let (mut only_values, mut all_values) = (Vec::new(), Vec::new());
        for &(quantifier, test) in tests {
            // A value that passes a test for one, or fails a test for all.
            let [on_route, on_bridge] = [&self.route, &self.edge()].map(|route| match quantifier {
                Quantifier::Some => rules.exists(route, test),
                Quantifier::All => {
                    let all = rules.for_all(route, test);
                    rules.not(all)
                }
            });
            only_values.push(rules.implication(on_bridge, on_route));
            all_values.push(rules.implication(on_route, on_bridge));
        }
        let language = rules.routes[self.id].language.clone();
        let singles = language.iter().flat_map(WalkLanguage::single_steps).collect::<Vec<_>>();
        let mut within =
            [&singles[..], &Vec::from_iter(narrower.iter().map(|it| it.step))].concat();
        within.sort();
        if !within.is_empty() {
            let outside = Role { none: vec![self.step], ..Role::any_of(&within) };
            all_values.push(rules.all(outside, RuleId::BOTTOM));
            let parts = narrower.iter().map(|it| it.route.clone()).chain([Route::Edge(singles)]);
            if language.is_some()
                && language == WalkLanguage::of(&Route::Alternative(parts.collect()))
            {
                let uncovered = Role { none: within, ..Role::any_of(&[self.step]) };
                only_values.push(rules.all(uncovered, RuleId::BOTTOM));
            }
        }
        let [only_values, all_values] = [only_values, all_values].map(|each| rules.and(each));
        is_never_false(laws, Trigger::Step(self.step), only_values);
        self.upper_bounds.iter().for_each(|&trigger| is_never_false(laws, trigger, all_values));
    }
}
