//! The bounds of each component and each target.

use super::bounds::{Bounder, Definiendum, ValueQuantifier};
use super::context::{RuleContext, View};
use super::walk::{NodeTest, PredicateStep, Walk};
use super::{counts, queries};
use crate::logic::query::QueryRole;
use crate::shapes::{
    Component, ConstraintId, Opaque, OpaqueKind, Path, Qualified, Selector, ShapeId,
};

/// That validation evaluates the shape at the node.
pub(super) fn visited(bounds: &mut Bounder<'_, '_>, id: ShapeId, view: View) -> ShapeId {
    let outline = bounds.context.outline;
    let targets = &outline.document[id].targets;
    let targeted =
        bounds.junction(false, targets, |bounds, it| selected(bounds, id, &it.selector, view));
    let parents = outline.parents(id).iter().filter(|link| outline.is_property(link));
    let below = bounds.junction(false, parents, |bounds, link| {
        let parent = link.constraint.shape;
        let back = Walk::to_values(outline.document[parent].path.as_ref()).inverse();
        let is_visited = bounds.defined(Definiendum::Visited(parent), view);
        bounds.quantify(ValueQuantifier::Exists, &back, is_visited, view)
    });
    bounds.shapes.or([targeted, below])
}

/// That a target of a shape selects a node of a valid graph. Where a test cannot say that, it is
/// still known that what was selected before conformed.
fn selected(bounds: &mut Bounder<'_, '_>, id: ShapeId, selector: &Selector, view: View) -> ShapeId {
    let RuleContext { outline, productions, semantics, .. } = bounds.context;
    let selected = bounds.test(&NodeTest::selected_by(selector), view);
    let Selector::Opaque(target) = selector else { return selected };
    let is_new = match target.condition() {
        _ if !view.is_upper || !semantics.is_strict(outline.document) => return selected,
        Some(condition) => {
            let steps = productions.predicates().map(|it| Walk::Step(PredicateStep::along(it)));
            let edges = steps.flat_map(|step| [step.inverse(), step]).collect();
            let has_edge =
                bounds.test(&NodeTest::some(Walk::Alternative(edges), NodeTest::TRUE), view);
            let did_not_conform = bounds.shapes.not(condition);
            bounds.shapes.or([has_edge, did_not_conform])
        }
        None => bounds.shapes.constant(productions.change_target(selector)),
    };
    let is_accounted_for = bounds.shapes.or([id, is_new]);
    bounds.shapes.and([selected, is_accounted_for])
}

/// That the constraint holds at the node.
pub(super) fn holds(bounds: &mut Bounder<'_, '_>, id: ConstraintId, view: View) -> ShapeId {
    let outline = bounds.context.outline;
    let (document, component) = (outline.document, outline.component(id));
    if !bounds.context.affects(id) {
        return bounds.shapes.only(id);
    }
    let outer = std::mem::replace(&mut bounds.shapes.location, document[id].location.clone());
    let (path, opposite) = (document[id.shape].path.as_ref(), view.negated());
    let values = &Walk::to_values(path);
    let at_most = |bounds: &mut Bounder<'_, '_>, count: u64, counted| {
        let more = counts::at_least(bounds, count.saturating_add(1), values, counted, opposite);
        bounds.shapes.not(more)
    };
    let holds = match component {
        Component::MinCount(count) => {
            counts::at_least(bounds, *count, values, bounds.shapes.top, view)
        }
        Component::MaxCount(count) => at_most(bounds, *count, bounds.shapes.top),
        Component::QualifiedMinCount(of, count) => {
            let counted = qualified(bounds, of, view);
            counts::at_least(bounds, *count, values, counted, view)
        }
        Component::QualifiedMaxCount(of, count) => {
            let counted = qualified(bounds, of, opposite);
            at_most(bounds, *count, counted)
        }
        Component::HasValue(term) => {
            let is_it = bounds.shapes.is(term);
            bounds.quantify(ValueQuantifier::Exists, values, is_it, view)
        }
        Component::Opaque(opaque) => outside_core(bounds, opaque, path, view),
        _ if *component == Component::UniqueLang || component.paired_predicate().is_some() => {
            let clash = counts::clash(bounds, component, values, opposite);
            bounds.shapes.not(clash)
        }
        _ => {
            let of_each = of_each_value(bounds, component, view);
            bounds.quantify(ValueQuantifier::ForAll, values, of_each, view)
        }
    };
    bounds.shapes.location = outer;
    holds
}

fn of_each_value(bounds: &mut Bounder<'_, '_>, component: &Component, view: View) -> ShapeId {
    match component {
        Component::Class(class) => bounds.test(&NodeTest::Instance(class.clone()), view),
        Component::Not(shape) => bounds.fails(*shape, view),
        Component::Node(shape) | Component::Property(shape) => bounds.shape(*shape, view),
        Component::And(all) => bounds.junction(true, all, |bounds, &it| bounds.shape(it, view)),
        Component::Or(all) => bounds.junction(false, all, |bounds, &it| bounds.shape(it, view)),
        Component::Xone(all) => {
            // Of the members so far: that none holds, and that exactly one does.
            let (mut none, mut one) = (bounds.shapes.top, bounds.shapes.bottom);
            for &member in all {
                let (holds, fails) = (bounds.shape(member, view), bounds.fails(member, view));
                let cases = [bounds.shapes.and([one, fails]), bounds.shapes.and([none, holds])];
                (none, one) = (bounds.shapes.and([none, fails]), bounds.shapes.or(cases));
            }
            one
        }
        Component::Closed(allowed) => {
            let others = bounds.context.productions.predicates().filter(|it| !allowed.contains(it));
            let lacks_others = bounds.junction(true, others, |bounds, other| {
                bounds.step(
                    ValueQuantifier::ForAll,
                    &PredicateStep::along(other),
                    bounds.shapes.bottom,
                    view,
                )
            });
            let given = bounds.shapes.shape(None, component.clone());
            bounds.shapes.and([given, lacks_others])
        }
        filter => bounds.shapes.shape(None, filter.clone()),
    }
}

fn qualified(bounds: &mut Bounder<'_, '_>, values: &Qualified, view: View) -> ShapeId {
    let others = bounds.junction(true, &values.siblings, |bounds, &it| bounds.fails(it, view));
    let own = bounds.shape(values.shape, view);
    bounds.shapes.and([own, others])
}

fn outside_core(
    bounds: &mut Bounder<'_, '_>,
    opaque: &Opaque,
    path: Option<&Path>,
    view: View,
) -> ShapeId {
    match (opaque.in_core(), &opaque.kind) {
        (Some(same), _) => bounds.shape(same, view),
        (_, OpaqueKind::Sparql(query)) => bounds.test(
            &NodeTest::Not(queries::finding(query, QueryRole::Constraint(path)).into()),
            view,
        ),
        _ => bounds.unknown(view),
    }
}
