//! Operators along paths. The rules for `∃` and `∀` are the states of the path's automaton.

use super::RuleBuilder;
use crate::logic::{Atom, OpaqueAtom, Role, Route, RuleId, Sort, Step};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Some,
    All,
}

impl RuleBuilder {
    pub fn exists(&mut self, route: &Route, goal: RuleId) -> RuleId {
        self.routes.note_test(route, Quantifier::Some, goal);
        self.quantify(Quantifier::Some, route, goal)
    }

    pub fn for_all(&mut self, route: &Route, goal: RuleId) -> RuleId {
        self.routes.note_test(route, Quantifier::All, goal);
        self.quantify(Quantifier::All, route, goal)
    }

    fn quantify(&mut self, quantifier: Quantifier, route: &Route, goal: RuleId) -> RuleId {
        match route {
            Route::Stay => goal,
            // One rule a step: a role over several would tie their edges together.
            Route::Edge(steps) => {
                let parts = steps.iter().map(|&step| match quantifier {
                    Quantifier::Some => self.count(1, Role::any_of(&[step]), goal),
                    Quantifier::All => self.all(Role::any_of(&[step]), goal),
                });
                let parts = parts.collect();
                self.combine(quantifier, parts)
            }
            Route::Sequence(first, rest) => {
                let rest = self.quantify(quantifier, rest, goal);
                self.quantify(quantifier, first, rest)
            }
            Route::Alternative(parts) => {
                let parts =
                    parts.iter().map(|each| self.quantify(quantifier, each, goal)).collect();
                self.combine(quantifier, parts)
            }
            Route::OneOrMore(inner) => self.repeat(quantifier, inner, goal).0,
        }
    }

    /// The rules for `route+` and for `route*`, each of which is defined by the other.
    fn repeat(&mut self, quantifier: Quantifier, route: &Route, goal: RuleId) -> (RuleId, RuleId) {
        let sort = if quantifier == Quantifier::Some { Sort::Existential } else { Sort::Universal };
        let outer = std::mem::replace(&mut self.sort, sort);
        let star = self.declare();
        let plus = self.quantify(quantifier, route, star);
        let body = self.combine(quantifier, vec![goal, plus]);
        self.define(star, body);
        self.sort = outer;
        (plus, star)
    }

    /// `∃route*.goal` as the very rule that the loop passes through, so that axioms can be triggered by it.
    pub fn reaches(&mut self, route: &Route, goal: RuleId) -> RuleId {
        self.repeat(Quantifier::Some, route, goal).1
    }

    fn combine(&mut self, quantifier: Quantifier, parts: Vec<RuleId>) -> RuleId {
        match quantifier {
            Quantifier::Some => self.or(parts),
            Quantifier::All => self.and(parts),
        }
    }

    pub fn at_least(&mut self, count: u64, route: &Route, counted: RuleId) -> RuleId {
        self.routes.note_count(route, count);
        match (count, route) {
            (0, _) => RuleId::TOP,
            (1, _) => self.exists(route, counted),
            (_, Route::Stay) => RuleId::BOTTOM,
            (_, Route::Edge(steps)) => self.count(count, Role::any_of(steps), counted),
            (_, Route::Alternative(parts))
                if let [Route::Stay, Route::Edge(steps)] = &parts[..] =>
            {
                // The node itself is one more value, unless it is its own neighbour anyway.
                let loops = self.loops(steps);
                let no_loop = self.not(loops);
                let one_less = self.at_least(count - 1, &parts[1], counted);
                let with_itself = self.and(vec![counted, no_loop, one_less]);
                let without_itself = self.at_least(count, &parts[1], counted);
                self.or(vec![with_itself, without_itself])
            }
            _ => {
                self.routes.note_test(route, Quantifier::Some, counted);
                self.on_route(route, |route| OpaqueAtom::AtLeast(count, route), vec![counted])
            }
        }
    }

    /// No graph has more than `u64::MAX` nodes.
    pub fn at_most(&mut self, count: u64, route: &Route, counted: RuleId) -> RuleId {
        let Some(one_more) = count.checked_add(1) else { return RuleId::TOP };
        let too_many = self.at_least(one_more, route, counted);
        self.not(too_many)
    }

    pub fn equals(&mut self, route: &Route, other: Step) -> RuleId {
        let parts = match route {
            Route::Stay => {
                vec![self.loops(&[other]), self.at_most(1, &Route::Edge(vec![other]), RuleId::TOP)]
            }
            Route::Edge(steps) => {
                let only_here = Role { none: vec![other], ..Role::any_of(steps) };
                let only_there = Role { none: steps.clone(), ..Role::any_of(&[other]) };
                [only_here, only_there].map(|role| self.all(role, RuleId::BOTTOM)).into()
            }
            _ => return self.on_route(route, |it| OpaqueAtom::Equals(it, other), Vec::new()),
        };
        self.and(parts)
    }

    pub fn disjoint(&mut self, route: &Route, other: Step) -> RuleId {
        match route {
            Route::Stay => {
                let loops = self.loops(&[other]);
                self.not(loops)
            }
            Route::Edge(steps) => {
                self.all(Role { all: vec![other], ..Role::any_of(steps) }, RuleId::BOTTOM)
            }
            Route::Alternative(parts) => {
                let parts = parts.iter().map(|part| self.disjoint(part, other)).collect();
                self.and(parts)
            }
            _ => {
                let itself = route.can_stay().then(|| self.disjoint(&Route::Stay, other));
                let others = route.moving().map(|moving| {
                    self.on_route(&moving, |it| OpaqueAtom::Disjoint(it, other), Vec::new())
                });
                self.and(itself.into_iter().chain(others).collect())
            }
        }
    }

    pub fn less_than(&mut self, lower: &Route, upper: Step) -> RuleId {
        self.on_route(lower, |it| OpaqueAtom::LessThan(it, upper), Vec::new())
    }

    pub fn less_than_or_equals(&mut self, lower: &Route, upper: Step) -> RuleId {
        self.on_route(lower, |it| OpaqueAtom::LessThanOrEquals(it, upper), Vec::new())
    }

    /// An opaque atom that routes with the same language share.
    pub fn on_route(
        &mut self,
        route: &Route,
        meaning: impl FnOnce(Route) -> OpaqueAtom,
        mentions: Vec<RuleId>,
    ) -> RuleId {
        let route = self.routes.shared(route);
        self.opaque(meaning(route), mentions)
    }

    fn loops(&mut self, steps: &[Step]) -> RuleId {
        let each = steps.iter().map(|step| self.atom(Atom::Loop(step.forwards()), Vec::new()));
        let each = each.collect();
        self.or(each)
    }
}
