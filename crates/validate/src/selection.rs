//! Narrowing a run to some shapes, some nodes, or a part of the graph.

use oxrdf::Term;
use rustc_hash::FxHashSet;

use crate::data::{Data, Node};
use shapeproof_model::rdf::Graph;
use shapeproof_model::shapes::ShapeId;

/// Which goals a run has. The default is all that the targets ask for.
///
/// With both shapes and nodes, each of the nodes is held to each of the shapes, and targets play no
/// part.
#[derive(Clone, Debug, Default)]
pub struct GoalSelection {
    /// If there are any, only their targets count.
    pub shapes: Vec<ShapeId>,
    /// If there are any, the targets select no others.
    pub nodes: Vec<Term>,
    /// How many triples at the end of the graph are background, which gives no focus nodes.
    pub background: usize,
}

/// The goals that may fail, for a graph that has only what those reach. The others are known to hold.
#[derive(Clone, Debug)]
pub struct Shortlist {
    pub goals: Vec<(ShapeId, Term)>,
    /// How many distinct nodes all the goals have.
    pub focus_nodes: usize,
}

impl GoalSelection {
    pub fn ignores_targets(&self) -> bool {
        !self.shapes.is_empty() && !self.nodes.is_empty()
    }

    pub(crate) fn has_targets_of(&self, shape: ShapeId) -> bool {
        self.shapes.is_empty() || self.nodes.is_empty() && self.shapes.contains(&shape)
    }

    /// The triples that give focus nodes, and the others.
    pub(crate) fn split<'g>(&self, graph: &'g Graph) -> (&'g [[Node; 3]], &'g [[Node; 3]]) {
        graph.triple_ids().split_at(graph.len() - self.background)
    }

    /// The nodes among which `sh:targetWhere` selects, sorted. Those that the data merely refers to,
    /// and the background describes, belong to the background.
    pub(crate) fn domain(&self, data: &Data<'_>) -> Vec<Node> {
        let mut nodes = data.domain(std::iter::empty());
        if let (in_front, behind @ [_, ..]) = self.split(data.graph) {
            let described: FxHashSet<Node> = behind.iter().map(|triple| triple[0]).collect();
            let objects = in_front.iter().map(|triple| triple[2]);
            let subjects = in_front.iter().map(|triple| triple[0]);
            let own: FxHashSet<Node> =
                subjects.chain(objects.filter(|it| !described.contains(it))).collect();
            nodes.retain(|node| own.contains(node));
        }
        if !self.nodes.is_empty() {
            let chosen: FxHashSet<Node> =
                self.nodes.iter().filter_map(|term| data.find(term.as_ref())).collect();
            nodes.retain(|node| chosen.contains(node));
        }
        nodes
    }
}
