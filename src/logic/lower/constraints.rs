//! The rule for each constraint component.

use oxrdf::NamedNode;

use super::Lowering;
use crate::logic::{Atom, Role, Route, RuleId, Step};
use crate::shapes::{Component, Qualified, ShapeId};
use crate::terms::{Filter, TermSet};

/// Up to this many anchors in one `sh:in` get a name of their own. More are left to the guess.
const MOST_NAMES_IN_A_SET: usize = 1024;

impl Lowering<'_> {
    /// The rule for a constraint of a shape with this route.
    pub(super) fn constraint(&mut self, route: &Route, component: &Component) -> RuleId {
        let of_each_value = match component {
            Component::Class(class) => {
                let classes = self.class_and_subclasses(class);
                self.rules.or(classes)
            }
            Component::Filter(Filter::In(terms)) => self.one_of(terms),
            Component::Filter(filter) => self.filter(filter.clone()),
            Component::Not(shape) => self.rules.not(self.shapes[shape.0 as usize]),
            Component::And(shapes) => self.rules.and(self.rules_of(shapes)),
            Component::Or(shapes) => self.rules.or(self.rules_of(shapes)),
            Component::Xone(shapes) => self.exactly_one(shapes),
            Component::Node(shape) | Component::Property(shape) => self.shapes[shape.0 as usize],
            Component::Closed(allowed) => self.closed(allowed),

            Component::MinCount(count) => return self.at_least(*count, route, RuleId::TOP),
            Component::MaxCount(count) => return self.at_most(*count, route, RuleId::TOP),
            Component::QualifiedMinCount(values, count) => {
                let counted = self.qualified(values);
                return self.at_least(*count, route, counted);
            }
            Component::QualifiedMaxCount(values, count) => {
                let counted = self.qualified(values);
                return self.at_most(*count, route, counted);
            }
            // A blank node of the shapes graph is in no data graph.
            Component::HasValue(term) if term.is_blank_node() => return RuleId::BOTTOM,
            Component::HasValue(term) => {
                let name = self.name(term);
                self.orders.note_values(route, name);
                return self.exists(route, name);
            }
            Component::UniqueLang => return self.unique_lang(route),
            Component::Equals(other) => return self.pair(route, other, Self::equals),
            Component::Disjoint(other) => return self.pair(route, other, Self::disjoint),
            Component::LessThan(other) => return self.pair(route, other, Self::less_than),
            Component::LessThanOrEquals(other) => {
                return self.pair(route, other, Self::less_than_or_equals);
            }
            Component::Opaque(opaque) => return self.opaque_constraint(route, opaque),
        };
        self.orders.note_values(route, of_each_value);
        self.for_all(route, of_each_value)
    }

    pub(super) fn at_least(&mut self, count: u64, route: &Route, counted: RuleId) -> RuleId {
        match (count, route) {
            (0, _) => RuleId::TOP,
            (1, _) => self.exists(route, counted),
            (_, Route::Stay) => RuleId::BOTTOM,
            (_, Route::Edge(steps)) => self.rules.at_least(count, Role::any_of(steps), counted),
            (_, Route::Alternative(parts))
                if let [Route::Stay, Route::Edge(steps)] = &parts[..] =>
            {
                // The node itself is one more value, unless it is its own neighbour anyway.
                let loops = self.loops(steps);
                let no_loop = self.rules.not(loops);
                let one_less = self.at_least(count - 1, &parts[1], counted);
                let with_itself = self.rules.and(vec![counted, no_loop, one_less]);
                let without_itself = self.at_least(count, &parts[1], counted);
                self.rules.or(vec![with_itself, without_itself])
            }
            _ => self.opaque_count(count, route, counted),
        }
    }

    /// No graph has more than `u64::MAX` nodes.
    pub(super) fn at_most(&mut self, count: u64, route: &Route, counted: RuleId) -> RuleId {
        let Some(one_more) = count.checked_add(1) else { return RuleId::TOP };
        let too_many = self.at_least(one_more, route, counted);
        self.rules.not(too_many)
    }

    fn qualified(&mut self, values: &Qualified) -> RuleId {
        let siblings = self.rules_of(&values.siblings);
        let mut parts: Vec<_> = siblings.into_iter().map(|each| self.rules.not(each)).collect();
        parts.push(self.shapes[values.shape.0 as usize]);
        self.rules.and(parts)
    }

    /// Linear in the number of members: "none before" and "none after" are shared.
    fn exactly_one(&mut self, shapes: &[ShapeId]) -> RuleId {
        let members = self.rules_of(shapes);
        let before = self.none_so_far(members.iter());
        let after = self.none_so_far(members.iter().rev());
        let cases = members.iter().zip(before).zip(after.into_iter().rev());
        let cases = cases.map(|((&it, before), after)| self.rules.and(vec![it, before, after]));
        let cases = cases.collect();
        self.rules.or(cases)
    }

    /// For each member, the rule that none of the earlier ones holds.
    fn none_so_far<'m>(&mut self, members: impl Iterator<Item = &'m RuleId>) -> Vec<RuleId> {
        let mut none = RuleId::TOP;
        let each = members.map(|&member| {
            let fails = self.rules.not(member);
            let longer = self.rules.and(vec![none, fails]);
            std::mem::replace(&mut none, longer)
        });
        each.collect()
    }

    /// A term that triggers axioms is split off, so that choosing it asserts its name.
    fn one_of(&mut self, terms: &TermSet) -> RuleId {
        let (anchors, rest): (Vec<_>, Vec<_>) =
            terms.iter().partition(|&term| self.anchors.contains(term));
        if anchors.len() > MOST_NAMES_IN_A_SET {
            return self.filter(Filter::In(terms.clone()));
        }
        let mut parts: Vec<_> = anchors.iter().map(|term| self.name(term)).collect();
        let rest: TermSet = rest.into_iter().cloned().collect();
        match rest.first() {
            None => {}
            Some(only) if rest.len() == 1 => parts.push(self.name(only)),
            Some(_) => parts.push(self.filter(Filter::In(rest))),
        }
        self.rules.or(parts)
    }

    fn closed(&mut self, allowed: &[NamedNode]) -> RuleId {
        let allowed: Vec<_> = allowed.iter().map(|each| self.rules.signature.step(each)).collect();
        let steps = self.rules.signature.data_steps();
        self.lacks_all_but(&steps, 0, &allowed)
    }

    /// Halves the predicates, so that closed shapes share the ranges in which they allow nothing.
    fn lacks_all_but(&mut self, steps: &[Step], offset: usize, allowed: &[Step]) -> RuleId {
        let allows_none = !allowed.iter().any(|step| steps.binary_search(step).is_ok());
        let range = (offset, steps.len());
        if allows_none && let Some(&rule) = self.lacks.get(&range) {
            return rule;
        }
        let rule = match steps {
            [step] if allows_none => self.rules.all(Role::any_of(&[*step]), RuleId::BOTTOM),
            [] | [_] => RuleId::TOP,
            _ => {
                let (low, high) = steps.split_at(steps.len() / 2);
                let high = self.lacks_all_but(high, offset + low.len(), allowed);
                let low = self.lacks_all_but(low, offset, allowed);
                self.rules.and(vec![low, high])
            }
        };
        if allows_none {
            self.lacks.insert(range, rule);
        }
        rule
    }

    fn pair(
        &mut self,
        route: &Route,
        other: &NamedNode,
        relation: fn(&mut Self, &Route, Step) -> RuleId,
    ) -> RuleId {
        let other = self.rules.signature.step(other);
        relation(self, route, other)
    }

    fn equals(&mut self, route: &Route, other: Step) -> RuleId {
        let parts = match route {
            Route::Stay => {
                vec![self.loops(&[other]), self.at_most(1, &Route::Edge(vec![other]), RuleId::TOP)]
            }
            Route::Edge(steps) => {
                let only_here = Role { none: vec![other], ..Role::any_of(steps) };
                let only_there = Role { none: steps.clone(), ..Role::any_of(&[other]) };
                [only_here, only_there].map(|role| self.rules.all(role, RuleId::BOTTOM)).into()
            }
            _ => return self.opaque_equals(route, other),
        };
        self.rules.and(parts)
    }

    pub(super) fn disjoint(&mut self, route: &Route, other: Step) -> RuleId {
        match route {
            Route::Stay => {
                let loops = self.loops(&[other]);
                self.rules.not(loops)
            }
            Route::Edge(steps) => {
                self.rules.all(Role { all: vec![other], ..Role::any_of(steps) }, RuleId::BOTTOM)
            }
            Route::Alternative(parts) => {
                let parts = parts.iter().map(|part| self.disjoint(part, other)).collect();
                self.rules.and(parts)
            }
            _ => self.opaque_disjoint(route, other),
        }
    }

    fn loops(&mut self, steps: &[Step]) -> RuleId {
        let each =
            steps.iter().map(|step| self.rules.atom(Atom::Loop(step.forwards()), Vec::new()));
        let each = each.collect();
        self.rules.or(each)
    }
}
