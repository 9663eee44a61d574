//! Hashes that are equal for things that are written alike, whatever their order.
//!
//! They serve only the guesses of the alignment, and are never stored.

use std::hash::{BuildHasher, Hash};
use std::mem::discriminant;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::parts::map_shapes;
use crate::shapes::{Component, Constraint, Document, Shape, ShapeId};

/// How many references deep a fingerprint looks.
const DEPTH: usize = 4;

/// For each shape, a hash of its name if the other version has that too, or else of what it says.
pub(super) fn fingerprints(document: &Document, other: &Document) -> Vec<u64> {
    let nodes = other.shapes.iter().map(|shape| &shape.node);
    let shared: FxHashSet<_> = nodes.filter(|node| node.is_named_node()).collect();
    (0..DEPTH).fold(vec![0; document.shapes.len()], |inner, _| {
        let of = |c: &Constraint| component_hash(&c.component, |shape| inner[shape.0 as usize]);
        let fingerprint = |shape: &Shape| match shared.contains(&shape.node) {
            true => hash(&shape.node),
            false => hash((&shape.path, unordered(shape.constraints.iter().map(of)))),
        };
        document.shapes.iter().map(fingerprint).collect()
    })
}

/// A hash of what a component says, given one for each shape that it mentions.
pub(super) fn component_hash(component: &Component, shape: impl Fn(ShapeId) -> u64) -> u64 {
    let all = |shapes: &[ShapeId]| unordered(shapes.iter().map(|&each| shape(each)));
    match component {
        Component::Closed(allowed) => unordered(allowed.iter().map(hash)),
        Component::QualifiedMinCount(values, count)
        | Component::QualifiedMaxCount(values, count) => {
            hash((discriminant(component), count, shape(values.shape), all(&values.siblings)))
        }
        Component::Opaque(opaque) => {
            hash((&opaque.meaning, opaque.mentions.iter().map(|&s| shape(s)).collect::<Vec<_>>()))
        }
        _ => hash((map_shapes(component, |_| ShapeId(0)), all(&component.shapes()))),
    }
}

/// A hash of the component without its parameters.
pub(super) fn kind(component: &Component) -> u64 {
    hash(component.iri())
}

pub(super) fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

pub(super) fn unordered(hashes: impl Iterator<Item = u64>) -> u64 {
    let mut hashes: Vec<_> = hashes.collect();
    hashes.sort_unstable();
    hash(hashes)
}
