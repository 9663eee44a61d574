//! Ways along the links of an outline: down from the targets, and round in cycles.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Element, Mention, Outline, ShapeSet};
use crate::components::Components;
use crate::shapes::ShapeId;

/// A way from a target down to a shape, along which each shape requires the next.
#[derive(Clone, Debug)]
pub struct Descent {
    pub root: ShapeId,
    /// An index into the root's targets.
    pub target: usize,
    pub links: Vec<Mention>,
}

impl Descent {
    /// The route that ends where it starts.
    pub fn direct(root: ShapeId, target: usize) -> Self {
        Self { root, target, links: Vec::new() }
    }

    /// The target, the shapes and the references that it goes through.
    pub fn steps(&self) -> impl Iterator<Item = Element> {
        let start = [Element::Target(self.root, self.target), Element::Shape(self.root)];
        let step =
            |link: &Mention| [Element::Constraint(link.constraint), Element::Shape(link.child)];
        start.into_iter().chain(self.links.iter().flat_map(step))
    }
}

impl Outline<'_> {
    /// A shortest route to a shape from each target that has one, the shortest first.
    pub fn routes(&self, shape: ShapeId) -> impl Iterator<Item = Descent> {
        let mut down: FxHashMap<ShapeId, Option<Mention>> = [(shape, None)].into_iter().collect();
        let mut queue = VecDeque::from([shape]);
        let routes_of_next_shape = move || {
            let root = queue.pop_front()?;
            for link in self.parents(root).iter().filter(|link| self.requires(link)) {
                if let Entry::Vacant(entry) = down.entry(link.constraint.shape) {
                    entry.insert(Some(*link));
                    queue.push_back(link.constraint.shape);
                }
            }
            let links = || std::iter::successors(down[&root], |link| down[&link.child]).collect();
            let targets = 0..self.document[root].targets.len();
            Some(targets.map(|target| Descent { root, target, links: links() }).collect::<Vec<_>>())
        };
        std::iter::from_fn(routes_of_next_shape).flatten()
    }

    /// A shortest way of one link or more that pass `follow`. Empty if there is none.
    pub fn shortest_way(
        &self,
        from: ShapeId,
        to: ShapeId,
        follow: impl Fn(&Mention) -> bool,
    ) -> Vec<Mention> {
        let mut reached_by: FxHashMap<ShapeId, Mention> = FxHashMap::default();
        let mut queue = VecDeque::from([from]);
        while let Some(shape) = queue.pop_front().filter(|_| !reached_by.contains_key(&to)) {
            for link in self.children(shape).filter(&follow) {
                if let Entry::Vacant(entry) = reached_by.entry(link.child) {
                    entry.insert(link);
                    queue.push_back(link.child);
                }
            }
        }
        let before = |link: &Mention| {
            (link.constraint.shape != from).then(|| reached_by[&link.constraint.shape])
        };
        let mut links: Vec<_> =
            std::iter::successors(reached_by.get(&to).copied(), before).collect();
        links.reverse();
        links
    }

    /// The shapes that depend on themselves or on one that does.
    pub fn above_recursion(&self) -> ShapeSet {
        self.above(self.recursive_groups(self.all_links()).into_iter().flatten(), |_| true)
    }

    /// The groups of shapes that some links join in cycles, each with its targeted and then its
    /// named shapes first.
    pub fn recursive_groups(&self, links: impl Iterator<Item = Mention>) -> Vec<Vec<ShapeId>> {
        let mut shapes = ShapeSet::default();
        let mut vertex = |shape| shapes.insert_full(shape).0;
        let edges: Vec<_> =
            links.map(|link| (vertex(link.constraint.shape), vertex(link.child))).collect();
        let Components { members, is_cyclic, .. } = Components::new(shapes.len(), edges);
        let cyclic = members.into_iter().zip(is_cyclic).filter(|(_, is_cyclic)| *is_cyclic);
        let mut groups: Vec<Vec<ShapeId>> =
            cyclic.map(|(members, _)| members.into_iter().map(|at| shapes[at]).collect()).collect();
        for group in &mut groups {
            group.sort_by_key(|&id| {
                let shape = &self.document[id];
                (shape.targets.is_empty(), shape.node.is_blank_node(), shape.path.is_some(), id)
            });
        }
        groups.sort();
        groups
    }
}
