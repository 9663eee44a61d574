//! Comparing shapes that no target reaches, by giving each a target that can select any node.
//!
//! That target is the objects of a predicate of the shape's own, its *handle*. Closed shapes allow
//! the handles and no path has one, so a graph says the same without those triples.

use oxrdf::{NamedNode, NamedOrBlankNode};
use rustc_hash::FxHashMap;

use crate::analysis::parts::Outline;
use crate::analysis::{ConfirmedGraph, Evidence, InfiniteGraph};
use crate::shapes::{Component, Document, Selector, Target};

/// A handle is this and the IRI of its shape.
const HANDLE: &str = "urn:shapeproof:focus-of:";

/// Gives a target to each named shape that both versions have, unless targets reach it in both.
pub fn target_all_shapes(documents: [&mut Document; 2]) {
    let [before, after] = [&*documents[0], &*documents[1]].map(|document| {
        let reached = Outline::new(document).below_targets(|_| true);
        let named = document.ids().filter_map(|id| match &document[id].node {
            NamedOrBlankNode::NamedNode(name) => Some((name.clone(), (id, reached.contains(&id)))),
            NamedOrBlankNode::BlankNode(_) => None,
        });
        named.collect::<Vec<_>>()
    });
    let before: FxHashMap<_, _> = before.into_iter().collect();
    let handled = after.into_iter().filter_map(|(name, (new, is_reached))| {
        let &(old, was_reached) = before.get(&name)?;
        let handle = NamedNode::new_unchecked(format!("{HANDLE}{}", name.as_str()));
        (!is_reached || !was_reached).then_some((handle, [old, new]))
    });
    let handled: Vec<_> = handled.collect();
    for (side, document) in documents.into_iter().enumerate() {
        for (handle, ids) in &handled {
            let shape = &mut document[ids[side]];
            let selector = Selector::ObjectsOf(handle.clone());
            shape.targets.push(Target { selector, location: shape.location.clone() });
        }
        for constraint in document.shapes.iter_mut().flat_map(|shape| &mut shape.constraints) {
            if let Component::Closed(allowed) = &mut constraint.component {
                allowed.extend(handled.iter().map(|(handle, _)| handle.clone()));
            }
        }
    }
}

/// The name of the shape that a target was added to, if it is such a target.
pub(super) fn handled(document: &Document, selector: &Selector) -> Option<String> {
    let Selector::ObjectsOf(predicate) = selector else { return None };
    Some(document.prefixes.iri(predicate.as_str().strip_prefix(HANDLE)?))
}

/// Takes the handles out of a graph. Returns the node that the first selected, and its shape.
pub(super) fn remove_handles(evidence: &mut Evidence) -> Option<[String; 2]> {
    let (Evidence::Finite(ConfirmedGraph { triples, prefixes, .. })
    | Evidence::Infinite(InfiniteGraph { triples, prefixes, .. })) = evidence;
    let handles: Vec<_> =
        triples.extract_if(.., |it| it.predicate.as_str().starts_with(HANDLE)).collect();
    let first = handles.first()?;
    Some([prefixes.term(&first.object), prefixes.iri(&first.predicate.as_str()[HANDLE.len()..])])
}
