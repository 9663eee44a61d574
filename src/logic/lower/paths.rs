//! `∃` and `∀` over paths. Each rule made here is a state of the path's automaton.

use super::Lowering;
use crate::logic::{Role, Route, RuleId, Sort};

#[derive(Clone, Copy, PartialEq)]
enum Quantifier {
    Some,
    All,
}

impl Lowering<'_> {
    pub(super) fn exists(&mut self, route: &Route, goal: RuleId) -> RuleId {
        self.quantify(Quantifier::Some, route, goal)
    }

    pub(super) fn for_all(&mut self, route: &Route, goal: RuleId) -> RuleId {
        self.quantify(Quantifier::All, route, goal)
    }

    fn quantify(&mut self, quantifier: Quantifier, route: &Route, goal: RuleId) -> RuleId {
        match route {
            Route::Stay => goal,
            // One rule a step: a role over several would tie their edges together.
            Route::Edge(steps) => {
                let parts = steps.iter().map(|&step| match quantifier {
                    Quantifier::Some => self.rules.at_least(1, Role::any_of(&[step]), goal),
                    Quantifier::All => self.rules.all(Role::any_of(&[step]), goal),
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
        let outer = std::mem::replace(&mut self.rules.sort, sort);
        let star = self.declare();
        let plus = self.quantify(quantifier, route, star);
        let body = self.combine(quantifier, vec![goal, plus]);
        self.rules.define(star, body);
        self.rules.sort = outer;
        (plus, star)
    }

    /// `∃route*.goal` as the very rule that the loop passes through, so that axioms can watch it.
    pub(super) fn reaches(&mut self, route: &Route, goal: RuleId) -> RuleId {
        self.repeat(Quantifier::Some, route, goal).1
    }

    fn combine(&mut self, quantifier: Quantifier, parts: Vec<RuleId>) -> RuleId {
        match quantifier {
            Quantifier::Some => self.rules.or(parts),
            Quantifier::All => self.rules.and(parts),
        }
    }
}
