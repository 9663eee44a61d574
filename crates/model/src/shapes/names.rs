//! The names of shapes: finding a shape by its name, and naming one that is blank.

use std::collections::VecDeque;

use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNode, Term};

use super::vocabulary::{closest, did_you_mean};
use super::{Document, ShapeId};
use crate::rdf::local_name;

/// A longer literal is left out of the name of a blank shape.
const LONGEST_LITERAL: usize = 40;

/// A name that is not the name of a shape.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{document} has no shape {name}{}", did_you_mean(.suggestion.as_deref()))]
#[non_exhaustive]
pub struct NoSuchShape {
    /// The document, as the user named it.
    pub document: String,
    /// The name as given.
    pub name: String,
    /// A shape with a similar name.
    pub suggestion: Option<String>,
}

impl Document {
    /// The shape with this IRI, `<IRI>` or prefixed name.
    pub fn find_shape(&self, name: &str) -> Result<ShapeId, NoSuchShape> {
        let named = || {
            self.ids().filter_map(|id| match &self[id].node {
                NamedOrBlankNode::NamedNode(iri) => Some((id, iri.as_str())),
                NamedOrBlankNode::BlankNode(_) => None,
            })
        };
        let find = |wanted: &str| named().find(|(_, iri)| *iri == wanted).map(|(id, _)| id);
        let bare = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(name);
        let expanded = self.prefixes.expand(name);
        expanded.and_then(|iri| find(iri.as_str())).or_else(|| find(bare)).ok_or_else(|| {
            let local = closest(local_name(bare), named().map(|(_, iri)| local_name(iri)));
            let similar = named().find(|(_, iri)| Some(local_name(iri)) == local);
            let suggestion = similar.map(|(id, _)| self.shape_name(id));
            NoSuchShape { document: self.name.clone(), name: name.into(), suggestion }
        })
    }

    /// The shape itself if it has a name. Otherwise the nearest named shape that mentions it, or,
    /// if there is none, the outermost blank one.
    pub fn owner(&self, id: ShapeId) -> ShapeId {
        self[id].owner.unwrap_or(id)
    }

    /// A name for messages. A blank shape goes by its owner's.
    pub fn shape_name(&self, id: ShapeId) -> String {
        let owner = &self[self.owner(id)];
        match (&owner.node, &owner.path, owner.targets.first()) {
            (NamedOrBlankNode::NamedNode(iri), ..) => self.prefixes.term(iri),
            (_, _, Some(target)) => format!("[ {} ]", target.selector.display(&self.prefixes)),
            (_, Some(path), _) => format!("[ sh:path {} ]", path.display(&self.prefixes)),
            (blank, ..) => self.opening(blank),
        }
    }

    /// A blank node by the first thing that is said of it, other than its type if there is more.
    fn opening(&self, blank: &NamedOrBlankNode) -> String {
        let graph = &self.graph;
        let about = graph.node(blank.clone()).into_iter().flat_map(|node| graph.about(node));
        let Some(first) = about.min_by_key(|at| graph.iri(at.predicate) == Some(rdf::TYPE)) else {
            return "an empty shape".into();
        };
        let term = |node| match &graph[node] {
            Term::Literal(text) if text.value().len() > LONGEST_LITERAL => "…".into(),
            Term::BlankNode(_) => "…".into(),
            term => self.prefixes.term(term),
        };
        format!("[ {} {} ]", term(first.predicate), term(first.object))
    }

    /// Works out every blank shape's owner.
    pub(super) fn assign_owners(&mut self) {
        let mentions = |id: ShapeId| self[id].constraints.iter().flat_map(|c| c.component.shapes());
        let mut mentioned = vec![false; self.shapes.len()];
        self.ids().flat_map(mentions).for_each(|id| mentioned[id.0 as usize] = true);
        let (named, blank): (Vec<_>, Vec<_>) =
            self.ids().partition(|&id| self[id].node.is_named_node());
        let outermost = blank.into_iter().filter(|id| !mentioned[id.0 as usize]).collect();

        let mut owners = vec![None; self.shapes.len()];
        for roots in [named, outermost] {
            roots.iter().for_each(|&root| owners[root.0 as usize] = Some(root));
            let mut queue = VecDeque::from(roots);
            while let Some(parent) = queue.pop_front() {
                for child in mentions(parent) {
                    if owners[child.0 as usize].is_none() {
                        owners[child.0 as usize] = owners[parent.0 as usize];
                        queue.push_back(child);
                    }
                }
            }
        }
        for (shape, owner) in self.shapes.iter_mut().zip(owners) {
            shape.owner = owner.filter(|_| shape.node.is_blank_node());
        }
    }
}
