//! Whether a verdict may rest on something that cannot be evaluated.
//!
//! The validator takes such a constraint, a *gap*, to hold. That can hide a failure, and below a
//! negation it can cause one. So a verdict is sure only if it stays when the gaps are undefined.

use std::sync::OnceLock;

use oxrdf::BlankNode;
use rustc_hash::FxHashSet;

use crate::ValidationResult;
use shapeproof_model::shapes::{
    Component, ConstraintId, Document, Opaque, Selector, Shape, ShapeId, sh,
};

/// The components that judge each value by itself, so that they hold where there is none.
const OF_EACH_VALUE: &str = "Class Datatype NodeKind MinExclusive MinInclusive MaxExclusive \
    MaxInclusive MinLength MaxLength Pattern LanguageIn In Not And Or Xone Node";

/// The gaps of a document.
pub(crate) struct Gaps {
    pub any: bool,
    /// Those below a negation.
    pub negated: FxHashSet<ConstraintId>,
    /// The document with each gap undefined.
    pub doubted: OnceLock<Document>,
}

impl Gaps {
    pub fn of(document: &Document) -> Self {
        let components = |shape: ShapeId| document[shape].constraints.iter().map(|c| &c.component);
        let gaps_in = |shape: ShapeId| {
            let places = components(shape).zip(0..).filter(|(it, _)| it.left_out().is_some());
            places.map(move |(_, index)| ConstraintId { shape, index })
        };
        let mut pending: Vec<_> =
            document.ids().flat_map(components).flat_map(Component::negated).collect();
        let mut below_negation = FxHashSet::default();
        while let Some(shape) = pending.pop() {
            if below_negation.insert(shape) {
                pending.extend(components(shape).flat_map(Component::shapes));
            }
        }
        Self {
            any: document.ids().flat_map(gaps_in).next().is_some(),
            negated: below_negation.into_iter().flat_map(gaps_in).collect(),
            doubted: OnceLock::new(),
        }
    }
}

/// Puts a shape that denies itself in the place of each gap.
pub(crate) fn undefined_in(document: &Document) -> Document {
    let mut doubted = document.clone();
    let liar = doubted.push(Shape::new(BlankNode::new_unchecked("undefined")));
    doubted[liar].constraints.push(Component::Not(liar).into());
    for id in document.ids() {
        let mut is_about_focus_node = false;
        for constraint in &mut doubted[id].constraints {
            if let Some(gap) = constraint.component.left_out() {
                is_about_focus_node |= !is_of_each_value(gap);
                constraint.component = Component::Node(liar);
            }
        }
        // Under a path, the liar would be asked about the values, and there may be none.
        if is_about_focus_node && doubted[id].path.is_some() {
            let inner = doubted.push(Shape { targets: Vec::new(), ..doubted[id].clone() });
            doubted[id].path = None;
            doubted[id].constraints =
                vec![Component::Property(inner).into(), Component::Node(liar).into()];
        }
    }
    doubted
}

fn is_of_each_value(gap: &Opaque) -> bool {
    OF_EACH_VALUE.split(' ').any(|name| gap.component == sh(&format!("{name}ConstraintComponent")))
}

/// Whether a result stays, whichever triples are added to the data.
pub(crate) fn survives_inference(result: &ValidationResult, document: &Document) -> bool {
    use Component::{Closed, Disjoint, Filter, LessThan, LessThanOrEquals, MaxCount, UniqueLang};
    // A query may select fewer nodes of a larger graph.
    let mut targets = document.shapes.iter().flat_map(|shape| &shape.targets);
    matches!(
        document[result.constraint].component,
        Filter(_)
            | MaxCount(_)
            | UniqueLang
            | Disjoint(_)
            | LessThan(_)
            | LessThanOrEquals(_)
            | Closed(_)
    ) && !targets.any(|target| matches!(target.selector, Selector::Opaque(_)))
}
