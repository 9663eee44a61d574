//! Which shapes refer to which, and which depend on themselves.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use shapeproof_model::components::Components;

use shapeproof_model::shapes::{Component, Document, ShapeId};

/// How a constraint refers to a shape.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reference {
    Property,
    Positive,
    /// Under a negation, at least in part.
    Negative,
}

/// A node for each shape, and an edge for each reference that the validator follows.
pub(crate) struct References(DiGraph<(), Reference>);

/// Shapes that all reach each other.
pub(crate) struct Group {
    /// Sorted.
    pub shapes: Vec<ShapeId>,
    pub is_cycle: bool,
    /// Those that negate a shape of the group.
    pub negating: Vec<ShapeId>,
}

impl References {
    pub fn of(document: &Document) -> Self {
        let mut graph = DiGraph::default();
        document.ids().for_each(|_| _ = graph.add_node(()));
        for shape in document.ids().filter(|&shape| !document[shape].deactivated) {
            let constraints = document[shape].constraints.iter();
            for (inner, how) in constraints.flat_map(|it| references(&it.component)) {
                graph.add_edge(node(shape), node(inner), how);
            }
        }
        Self(graph)
    }

    /// Only the references by `sh:property`.
    pub fn along_properties(&self) -> Self {
        let property = |_, &how: &Reference| (how == Reference::Property).then_some(how);
        Self(self.0.filter_map(|_, _| Some(()), property))
    }

    pub fn inner(&self, outer: ShapeId) -> impl Iterator<Item = ShapeId> {
        self.0.neighbors(node(outer)).map(shape)
    }

    /// Once for each reference.
    pub fn referrers(&self, inner: ShapeId) -> impl Iterator<Item = ShapeId> {
        self.0.neighbors_directed(node(inner), petgraph::Incoming).map(shape)
    }

    /// Each comes after those that it refers to.
    pub fn groups(&self) -> Vec<Group> {
        let ends = self.0.edge_references().map(|it| (it.source().index(), it.target().index()));
        let Components { members, of, is_cyclic } = Components::new(self.0.node_count(), ends);
        let negates_a_member = |&outer: &ShapeId| {
            let mut negative =
                self.0.edges(node(outer)).filter(|it| *it.weight() == Reference::Negative);
            negative.any(|edge| of[edge.target().index()] == of[edge.source().index()])
        };
        let group = |(members, is_cycle): (Vec<usize>, bool)| {
            let mut shapes: Vec<_> = members.into_iter().map(|at| ShapeId(at as u32)).collect();
            shapes.sort_unstable();
            let negating = shapes.iter().copied().filter(negates_a_member).collect();
            Group { shapes, is_cycle, negating }
        };
        members.into_iter().zip(is_cyclic).map(group).collect()
    }
}

fn references(component: &Component) -> Vec<(ShapeId, Reference)> {
    let all = |how| component.shapes().into_iter().map(|shape| (shape, how)).collect();
    match component {
        Component::Property(_) => all(Reference::Property),
        Component::Node(_) | Component::And(_) | Component::Or(_) => all(Reference::Positive),
        Component::Not(_) | Component::Xone(_) | Component::QualifiedMaxCount(..) => {
            all(Reference::Negative)
        }
        Component::QualifiedMinCount(counted, _) => {
            let siblings = counted.siblings.iter().map(|&shape| (shape, Reference::Negative));
            [(counted.shape, Reference::Positive)].into_iter().chain(siblings).collect()
        }
        _ => Vec::new(),
    }
}

fn node(shape: ShapeId) -> NodeIndex {
    NodeIndex::new(shape.0 as usize)
}

fn shape(node: NodeIndex) -> ShapeId {
    ShapeId(node.index() as u32)
}
