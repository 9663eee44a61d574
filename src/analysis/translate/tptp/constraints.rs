//! What each constraint component and each target says of the focus node `X`.

use oxrdf::NamedNode;

use super::counts::{LargeCounts, exactly_one};
use super::formula::*;
use super::graph::{GraphView, PathRelation};
use super::terms::TermRelations;
use super::theory::{FoTheory, Weakening};
use crate::shapes::{Component, Opaque, OpaqueKind, Qualified, Selector, Shape, ShapeId};

/// What a formula says of something that can be true, undefined or false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FoClaim {
    True,
    NotFalse,
}

impl FoClaim {
    /// `¬s` is true where `s` is not even "not false", and the other way round.
    fn under_negation(self) -> Self {
        if self == Self::True { Self::NotFalse } else { Self::True }
    }
}

/// By [`FoClaim`]. A shape that is never undefined has one relation for both.
#[derive(Clone, Default)]
pub(super) struct ShapeRelations(pub [RelationName; 2]);

impl ShapeRelations {
    pub fn at(&self, claim: FoClaim, term: &FoTerm) -> FoFormula {
        atom(&self.0[claim as usize], &[term])
    }

    pub fn can_be_undefined(&self) -> bool {
        self.0[0] != self.0[1]
    }
}

/// What the formulas of both documents have in common.
#[derive(Default)]
pub(super) struct FoContext {
    pub theory: FoTheory,
    pub terms: TermRelations,
    pub counts: LargeCounts,
}

pub(super) struct ConstraintWriter<'a> {
    pub context: &'a mut FoContext,
    pub view: &'a GraphView,
    /// By [`ShapeId`].
    pub shapes: &'a [ShapeRelations],
}

impl ConstraintWriter<'_> {
    pub fn path(&mut self, shape: &Shape) -> PathRelation {
        let written = shape.path.as_ref().map(|it| self.view.path(&mut self.context.theory, it));
        written.unwrap_or(PathRelation::Identity)
    }

    pub fn constraint(
        &mut self,
        path: &PathRelation,
        component: &Component,
        claim: FoClaim,
    ) -> FoFormula {
        let (FoContext { theory, terms, counts }, view) = (&mut *self.context, self.view);
        let shapes = self.shapes;
        let holds = |id: &ShapeId, claim, at: &FoTerm| shapes[id.0 as usize].at(claim, at);
        let fails =
            |id: &ShapeId, claim: FoClaim, at: &FoTerm| not(holds(id, claim.under_negation(), at));
        let is_counted = |counted: &Qualified, claim, value: &FoTerm| {
            let siblings = counted.siblings.iter().map(|it| fails(it, claim, value));
            let own = [path.leads(X, value), holds(&counted.shape, claim, value)];
            and(own.into_iter().chain(siblings))
        };
        let is_value = |term: &FoTerm| path.leads(X, term);
        let is_other = |predicate: &NamedNode, term| view.step(predicate).leads(X, term);
        let of_each = match component {
            Component::MinCount(least) => {
                return counts.at_least(theory, (*least).into(), is_value);
            }
            Component::MaxCount(most) => {
                return not(counts.at_least(theory, u128::from(*most) + 1, is_value));
            }
            Component::QualifiedMinCount(counted, least) => {
                let is_counted = |value: &FoTerm| is_counted(counted, claim, value);
                return counts.at_least(theory, (*least).into(), is_counted);
            }
            Component::QualifiedMaxCount(counted, most) => {
                let is_counted = |it: &FoTerm| is_counted(counted, claim.under_negation(), it);
                return not(counts.at_least(theory, u128::from(*most) + 1, is_counted));
            }
            // A blank node of the shapes is none of the data.
            Component::HasValue(term) if term.is_blank_node() => return FALSE,
            Component::HasValue(term) => return is_value(&terms.value(term)),
            Component::UniqueLang => {
                let clash = and([is_value(Y), is_value(Z), terms.same_language(theory, Y, Z)]);
                return for_all(&[Y, Z], implies(clash, equal(Y, Z)));
            }
            Component::Equals(other) => return for_all(&[Y], iff(is_value(Y), is_other(other, Y))),
            Component::Opaque(opaque) => return self.opaque("constraint", opaque, claim),
            Component::Disjoint(other) => not(is_other(other, value_of(path))),
            Component::LessThan(other) | Component::LessThanOrEquals(other) => {
                theory.weaken(Weakening::Terms);
                let is_strict = matches!(component, Component::LessThan(_));
                let in_order = terms.in_order(is_strict, value_of(path), Z);
                for_all(&[Z], implies(is_other(other, Z), in_order))
            }
            Component::Class(class) => {
                view.instance(theory).leads(value_of(path), &constant(class.clone()))
            }
            Component::Filter(filter) => terms.passes(theory, filter, value_of(path)),
            Component::Node(shape) | Component::Property(shape) => {
                holds(shape, claim, value_of(path))
            }
            Component::Not(shape) => fails(shape, claim, value_of(path)),
            Component::And(all) => and(all.iter().map(|it| holds(it, claim, value_of(path)))),
            Component::Or(any) => or(any.iter().map(|it| holds(it, claim, value_of(path)))),
            Component::Xone(members) => {
                let value = value_of(path);
                let both = |it| [holds(it, claim, value), fails(it, claim, value)];
                exactly_one(theory, value, members.iter().map(both))
            }
            Component::Closed(allowed) => {
                let object = &further_variables(1)[0];
                let is_allowed = or(allowed.iter().map(|it| equal(Z, &constant(it.clone()))));
                let triple = atom(&view.triple, &[value_of(path), Z, object]);
                for_all(&[Z, object], implies(triple, is_allowed))
            }
        };
        each_value(path, of_each)
    }

    /// That each node which the target selects is in a relation.
    pub fn target(&mut self, selector: &Selector, required: &str) -> FoFormula {
        let (FoContext { theory, terms, .. }, view) = (&mut *self.context, self.view);
        let is_selected = match selector {
            Selector::Node(term) => return atom(required, &[&terms.value(term)]),
            Selector::Class(class) => view.instance(theory).leads(X, &constant(class.clone())),
            Selector::SubjectsOf(predicate) => exists(&[Y], view.step(predicate).leads(X, Y)),
            Selector::ObjectsOf(predicate) => exists(&[Y], view.step(predicate).leads(Y, X)),
            Selector::Opaque(target) if let Some(shape) = target.condition() => {
                and([view.has_node(), self.shapes[shape.0 as usize].at(FoClaim::True, X)])
            }
            Selector::Opaque(target) => self.opaque("target", target, FoClaim::True),
        };
        for_all(&[X], implies(is_selected, atom(required, &[X])))
    }

    /// A relation without axioms. It is the same one wherever all that it can depend on is the same.
    fn opaque(&mut self, noun: &str, opaque: &Opaque, claim: FoClaim) -> FoFormula {
        let seen = match opaque.kind {
            OpaqueKind::Sparql(_) => atom(&self.view.triple, &[X, Y, Z]),
            _ => self.view.subclass.leads(X, Y),
        };
        let mentioned = opaque.mentions.iter().map(|shape| &self.shapes[shape.0 as usize]);
        let both = [claim, claim.under_negation()];
        let inputs = mentioned.flat_map(|shape| both.map(|claim| shape.at(claim, X)));
        let key = (format!("{noun} {}", opaque.meaning), and(inputs.chain([seen])));
        self.context.theory.weaken(Weakening::Opaque);
        atom(&self.context.theory.relation(noun, key).0, &[X])
    }
}

/// The variable of which [`each_value`] speaks.
pub(super) fn value_of(path: &PathRelation) -> &'static FoTerm {
    if matches!(path, PathRelation::Identity) { X } else { Y }
}

pub(super) fn each_value(path: &PathRelation, condition: FoFormula) -> FoFormula {
    match path {
        PathRelation::Identity => condition,
        _ => for_all(&[Y], implies(path.leads(X, Y), condition)),
    }
}
