//! The limit on how deep shapes may nest.

use rustc_hash::FxHashSet;

use super::LoadError;
use super::index::ShapeIndex;
use super::vocabulary::{self, Property};
use crate::rdf::SourceNode;

const MAX_DEPTH: usize = 50_000;

/// Refuses a shape that is too many references away from each that has a target or no parent.
pub fn check(index: &ShapeIndex<'_>) -> Result<(), LoadError> {
    if index.shapes.len() <= MAX_DEPTH {
        return Ok(());
    }
    let shapes = || index.shapes.keys().copied();
    let mentioned: FxHashSet<_> = children(index, shapes(), &mut FxHashSet::default()).collect();
    let has_target = |shape: SourceNode| {
        let mut names = index.graph.about(shape).filter_map(|at| index.local(at.predicate));
        names.any(|name| vocabulary::property(name) == Some(Property::Target))
    };
    let mut level: Vec<_> =
        shapes().filter(|shape| !mentioned.contains(shape) || has_target(*shape)).collect();
    let mut reached: FxHashSet<_> = level.iter().copied().collect();
    let mut lists = FxHashSet::default();
    for _ in 0..=MAX_DEPTH {
        let next = children(index, level.into_iter(), &mut lists);
        level = next.filter(|&shape| reached.insert(shape)).collect();
    }
    let Some(cause) = level.iter().find_map(|shape| index.shapes.get(shape)) else { return Ok(()) };
    let message = format!("shapes may be nested {MAX_DEPTH} deep, at most");
    Err(LoadError::Limit { location: index.graph.location(cause), message })
}

/// The shapes that these mention. A list that is in `lists` already is passed over.
fn children<'a>(
    index: &'a ShapeIndex<'_>,
    shapes: impl Iterator<Item = SourceNode> + 'a,
    lists: &'a mut FxHashSet<SourceNode>,
) -> impl Iterator<Item = SourceNode> + 'a {
    let statements = shapes.flat_map(|shape| index.graph.about(shape));
    let mentions = statements.flat_map(|at| match index.local(at.predicate) {
        Some(name) if vocabulary::takes_shape(name) => vec![at],
        Some(name) if vocabulary::takes_shapes(name) && lists.insert(at.object) => {
            index.list(at.object).unwrap_or_default()
        }
        _ => Vec::new(),
    });
    mentions.map(|at| at.object)
}
