//! Which constraints of the first document a proof uses, for each constraint of the second.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::{ClauseId, Ledger};
use crate::checker::{EncodedShape, Principle, Prop};
use crate::shapes::{Component, ConstraintId, Document, ShapeId};

/// The constraints that a shape asks of its focus node, through its properties and the shapes that
/// it includes. `is_required` tells whether the severities apply to it.
pub(super) fn demands(
    document: &Document,
    shapes: &[EncodedShape],
    root: ShapeId,
    is_required: bool,
) -> Vec<(ConstraintId, Prop)> {
    let (mut reached, mut next, mut found) = (IndexSet::from([(root, is_required)]), 0, Vec::new());
    while let Some(&(shape, is_required)) = reached.get_index(next) {
        next += 1;
        for (id, prop) in parts(shapes, shape, is_required).filter(|it| it.1 != Prop::TRUE) {
            match &document[id].component {
                component if document[shape].path.is_none() && is_conjunctive(component) => {
                    let stays_required = is_required && matches!(component, Component::Property(_));
                    reached.extend(component.shapes().into_iter().map(|it| (it, stays_required)));
                }
                _ => found.push((id, prop)),
            }
        }
    }
    found
}

fn parts(
    shapes: &[EncodedShape],
    shape: ShapeId,
    is_required: bool,
) -> impl Iterator<Item = (ConstraintId, Prop)> {
    let EncodedShape { constraints, requirements, .. } = &shapes[shape.0 as usize];
    let props = if is_required { requirements } else { constraints };
    props.iter().zip(0..).map(move |(&prop, index)| (ConstraintId { shape, index }, prop))
}

fn is_conjunctive(component: &Component) -> bool {
    matches!(component, Component::Property(_) | Component::Node(_) | Component::And(_))
}

/// Finds the first document's constraints in a proof. A formula can stand for many, so the search
/// goes down from the targets that the proof uses.
pub(super) struct CauseFinder<'a> {
    document: &'a Document,
    shapes: &'a [EncodedShape],
    /// The shapes that each premise is a target of.
    targeted: FxHashMap<Vec<Prop>, ShapeId>,
    /// The shape that is compared, if targets play no part.
    given: Option<ShapeId>,
    parts: FxHashMap<(ShapeId, bool), FxHashMap<Prop, ConstraintId>>,
}

impl<'a> CauseFinder<'a> {
    pub fn new(document: &'a Document, shapes: &'a [EncodedShape], given: Option<ShapeId>) -> Self {
        let premises = shapes.iter().zip(document.ids()).flat_map(|(shape, id)| {
            let selectors = shape.targets.iter().flatten();
            selectors.map(move |&it| (crate::checker::clause([!it, shape.required]), id))
        });
        Self { document, shapes, targeted: premises.collect(), given, parts: FxHashMap::default() }
    }

    /// The innermost constraints that the proof of a clause mentions.
    pub fn find(&mut self, ledger: &Ledger, proof: ClauseId) -> Vec<ConstraintId> {
        let steps: Vec<_> =
            ledger.causes(&[proof]).into_iter().map(|id| ledger.inference(id)).collect();
        let mentioned = steps.iter().flat_map(|it| &it.clause).flat_map(|&it| [it, !it]);
        let unranked = mentioned.map(|it| ledger.exprs.approximant(it).map_or(it, |it| it.1));
        let used: FxHashSet<Prop> = unranked.chain([Prop::FALSE]).collect();
        let premises = steps.iter().filter(|it| it.principle == Principle::Premise);
        let roots = premises.filter_map(|it| Some((*self.targeted.get(&it.clause)?, true)));
        let mut reached: IndexSet<_> = roots.chain(self.given.map(|it| (it, false))).collect();
        let (mut next, mut found) = (0, Vec::new());
        while let Some(&(shape, is_required)) = reached.get_index(next) {
            next += 1;
            for id in self.used_parts(shape, is_required, &used) {
                let component = &self.document[id].component;
                let stays_required = is_required && matches!(component, Component::Property(_));
                let inner = component.shapes().into_iter().map(|it| (it, stays_required));
                let mut inner: Vec<_> = inner.filter(|_| is_conjunctive(component)).collect();
                inner.retain(|&(shape, is_required)| {
                    !self.used_parts(shape, is_required, &used).is_empty()
                });
                // A reference that leads back to a shape on the way is a cause itself.
                if inner.into_iter().filter(|&it| reached.insert(it)).count() == 0 {
                    found.push(id);
                }
            }
        }
        found.sort_by_key(|&id| &self.document[id].location);
        found.dedup();
        found
    }

    fn used_parts(
        &mut self,
        shape: ShapeId,
        is_required: bool,
        used: &FxHashSet<Prop>,
    ) -> Vec<ConstraintId> {
        let own = || {
            parts(self.shapes, shape, is_required)
                .filter(|it| it.1 != Prop::TRUE)
                .map(|it| (it.1, it.0))
                .collect()
        };
        let own = self.parts.entry((shape, is_required)).or_insert_with(own);
        let mut found: Vec<_> = used.iter().filter_map(|it| own.get(it).copied()).collect();
        found.sort_unstable();
        found
    }
}
