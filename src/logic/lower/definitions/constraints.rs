//! The rule for each constraint component.

use oxrdf::NamedNode;

use super::Definitions;
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::{Role, Route, RuleId, Step};
use crate::shapes::{Component, Path, Qualified, ShapeId};
use crate::terms::{Filter, TermSet};

/// Up to this many anchors in one `sh:in` get a name of their own. More are left to the guess.
const MOST_NAMES_IN_A_SET: usize = 1024;

impl Definitions<'_> {
    /// The rule for a constraint of a shape with this path, and its route.
    pub(super) fn constraint(
        &mut self,
        shape_path: Option<&Path>,
        route: &Route,
        component: &Component,
    ) -> RuleId {
        let of_each_value = match component {
            Component::Class(class) => {
                let classes = self.class_and_subclasses(class);
                self.rules.or(classes)
            }
            Component::Filter(Filter::In(terms)) => self.one_of(terms),
            Component::Filter(filter) => self.rules.filter(filter.clone()),
            Component::Not(shape) => self.rules.not(self.shapes[shape.0 as usize]),
            Component::And(shapes) => self.rules.and(self.rules_of(shapes)),
            Component::Or(shapes) => self.rules.or(self.rules_of(shapes)),
            Component::Xone(shapes) => self.exactly_one(shapes),
            Component::Node(shape) | Component::Property(shape) => self.shapes[shape.0 as usize],
            Component::Closed(allowed) => self.closed(allowed),

            Component::MinCount(count) => return self.rules.at_least(*count, route, RuleId::TOP),
            Component::MaxCount(count) => return self.rules.at_most(*count, route, RuleId::TOP),
            Component::QualifiedMinCount(values, count) => {
                let counted = self.qualified(values);
                return self.rules.at_least(*count, route, counted);
            }
            Component::QualifiedMaxCount(values, count) => {
                let counted = self.qualified(values);
                return self.rules.at_most(*count, route, counted);
            }
            // A blank node of the shapes graph is in no data graph.
            Component::HasValue(term) if term.is_blank_node() => return RuleId::BOTTOM,
            Component::HasValue(term) => {
                let name = self.rules.name(term);
                return self.rules.exists(route, name);
            }
            Component::UniqueLang => return self.languages.unique_lang(&mut self.rules, route),
            Component::Equals(other) => return self.pair(route, other, RuleBuilder::equals),
            Component::Disjoint(other) => return self.pair(route, other, RuleBuilder::disjoint),
            Component::LessThan(other) => return self.pair(route, other, RuleBuilder::less_than),
            Component::LessThanOrEquals(other) => {
                return self.pair(route, other, RuleBuilder::less_than_or_equals);
            }
            Component::Opaque(opaque) if let Some(same) = opaque.in_core() => {
                return self.shapes[same.0 as usize];
            }
            Component::Opaque(opaque) => return self.opaque(shape_path, opaque),
        };
        self.rules.for_all(route, of_each_value)
    }

    /// The rules whose disjunction is the class, as the current document means it.
    pub(super) fn class_and_subclasses(&mut self, class: &NamedNode) -> Vec<RuleId> {
        let entries = self.own_subclasses.entries_into(class);
        entries.iter().map(|class| self.classes.rule(&mut self.rules, class)).collect()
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
    pub(super) fn one_of(&mut self, terms: &TermSet) -> RuleId {
        let (anchors, rest): (Vec<_>, Vec<_>) =
            terms.iter().partition(|&term| self.anchors.contains(term));
        if anchors.len() > MOST_NAMES_IN_A_SET || anchors.is_empty() && rest.len() > 1 {
            return self.rules.filter(Filter::In(terms.clone()));
        }
        let mut parts: Vec<_> = anchors.iter().map(|term| self.rules.name(term)).collect();
        let rest: TermSet = rest.into_iter().cloned().collect();
        match rest.first() {
            None => {}
            Some(only) if rest.len() == 1 => parts.push(self.rules.name(only)),
            Some(_) => parts.push(self.rules.filter(Filter::In(rest))),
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
        relation: fn(&mut RuleBuilder, &Route, Step) -> RuleId,
    ) -> RuleId {
        let other = self.rules.signature.step(other);
        relation(&mut self.rules, route, other)
    }
}
