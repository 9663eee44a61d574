//! Strongly connected components of a graph whose vertices are numbered from zero.

use std::hash::Hash;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// The components of a graph, each after all those that it can reach.
pub struct Components {
    pub members: Vec<Vec<usize>>,
    /// For each vertex, its index into `members`.
    pub of: Vec<usize>,
    /// For each component, whether it contains a cycle.
    pub is_cyclic: Vec<bool>,
}

impl Components {
    pub fn new(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut graph = DiGraph::<(), ()>::with_capacity(vertices, vertices);
        (0..vertices).for_each(|_| _ = graph.add_node(()));
        for (from, to) in edges {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
        // petgraph's Kosaraju is iterative, and its Tarjan is not.
        let members: Vec<Vec<usize>> = petgraph::algo::kosaraju_scc(&graph)
            .into_iter()
            .map(|component| component.into_iter().map(NodeIndex::index).collect())
            .collect();
        let mut of = vec![0; vertices];
        for (component, members) in members.iter().enumerate() {
            members.iter().for_each(|&vertex| of[vertex] = component);
        }
        let mut is_cyclic = vec![false; members.len()];
        for edge in graph.raw_edges() {
            let component = of[edge.source().index()];
            is_cyclic[component] |= component == of[edge.target().index()];
        }
        Self { members, of, is_cyclic }
    }

    /// Those of the graph that some vertices induce. `members` then holds their places in `part`.
    pub fn among<V: Copy + Eq + Hash, S: IntoIterator<Item = V>>(
        part: &[V],
        successors: impl Fn(V) -> S,
    ) -> Self {
        let places: FxHashMap<V, usize> = part.iter().copied().zip(0..).collect();
        let edges = part.iter().enumerate().flat_map(|(from, &vertex)| {
            let inside = successors(vertex).into_iter().filter_map(|to| places.get(&to));
            inside.map(move |&to| (from, to))
        });
        Self::new(part.len(), edges)
    }

    /// The members of each component that contains a cycle.
    pub fn cyclic(&self) -> impl Iterator<Item = &[usize]> {
        let each = self.members.iter().zip(&self.is_cyclic);
        each.filter_map(|(members, is_cyclic)| is_cyclic.then_some(&members[..]))
    }

    pub fn is_on_cycle(&self, vertex: usize) -> bool {
        self.is_cyclic[self.of[vertex]]
    }
}
