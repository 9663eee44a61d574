//! How the shapes of a document hang together.
//!
//! A *link* is a constraint's mention of a shape. A shape *requires* the child of a link that is
//! `sh:node`, `sh:property` or `sh:and`. A deactivated shape has no constraints, links or targets.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::semantics::Severity;
use crate::shapes::{Component, ConstraintId, Document, Path, Selector, ShapeId};

/// Shapes, in the order in which they were reached.
pub type ShapeSet = IndexSet<ShapeId, FxBuildHasher>;

/// A part of a document that can be blamed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Element {
    /// The number is an index into the shape's targets.
    Target(ShapeId, usize),
    Shape(ShapeId),
    Constraint(ConstraintId),
}

impl Element {
    pub fn shape(self) -> ShapeId {
        match self {
            Self::Target(shape, _) | Self::Shape(shape) => shape,
            Self::Constraint(constraint) => constraint.shape,
        }
    }

    pub fn constraint(self) -> Option<ConstraintId> {
        match self {
            Self::Constraint(constraint) => Some(constraint),
            _ => None,
        }
    }
}

/// A constraint, and one shape that it mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mention {
    pub constraint: ConstraintId,
    pub child: ShapeId,
}

/// Whether the component does nothing but require shapes of every value.
pub fn is_conjunctive(component: &Component) -> bool {
    matches!(component, Component::Node(_) | Component::Property(_) | Component::And(_))
}

/// Whether more nodes conforming to `child` can only help to meet the component.
pub fn is_positive(component: &Component, child: ShapeId) -> bool {
    match component {
        Component::QualifiedMinCount(values, _) => values.shape == child,
        _ => is_conjunctive(component) || matches!(component, Component::Or(_)),
    }
}

/// The constraints that a shape imposes: none if it is deactivated.
pub fn constraints_of(
    document: &Document,
    shape: ShapeId,
) -> impl Iterator<Item = ConstraintId> + use<> {
    let count = if document[shape].deactivated { 0 } else { document[shape].constraints.len() };
    (0..count as u32).map(move |index| ConstraintId { shape, index })
}

/// A document with its references indexed in both directions.
pub struct Outline<'d> {
    pub document: &'d Document,
    parents: Vec<Vec<Mention>>,
    /// What [`Self::path`] answers.
    paths: Vec<Option<&'d Path>>,
}

impl<'d> Outline<'d> {
    pub fn new(document: &'d Document) -> Self {
        let mut parents = vec![Vec::new(); document.shapes.len()];
        for link in document.ids().flat_map(|shape| links_of(document, shape)) {
            parents[link.child.0 as usize].push(link);
        }
        Self { document, paths: paths(document, &parents), parents }
    }

    pub fn component(&self, constraint: ConstraintId) -> &'d Component {
        &self.document[constraint].component
    }

    pub fn selector(&self, shape: ShapeId, index: usize) -> &'d Selector {
        &self.document[shape].targets[index].selector
    }

    pub fn severity(&self, shape: ShapeId) -> Severity {
        Severity::of(&self.document[shape].severity)
    }

    pub fn constraints(&self, shape: ShapeId) -> impl Iterator<Item = ConstraintId> + use<> {
        constraints_of(self.document, shape)
    }

    /// The links that start at a shape.
    pub fn children(&self, shape: ShapeId) -> impl Iterator<Item = Mention> + use<'d> {
        links_of(self.document, shape)
    }

    /// The links that start at a constraint.
    pub fn links(&self, constraint: ConstraintId) -> impl Iterator<Item = Mention> + use<> {
        links_from(self.document, constraint)
    }

    /// The links that end at a shape.
    pub fn parents(&self, shape: ShapeId) -> &[Mention] {
        &self.parents[shape.0 as usize]
    }

    /// Whether the link's shape requires the child of each of its values.
    pub fn requires(&self, link: &Mention) -> bool {
        is_conjunctive(self.component(link.constraint))
    }

    /// Whether the link is `sh:property`, the one that `--severity` looks through.
    pub fn is_property(&self, link: &Mention) -> bool {
        matches!(self.component(link.constraint), Component::Property(_))
    }

    /// Whether more nodes conforming to the child can only help the link's shape.
    pub fn is_positive(&self, link: &Mention) -> bool {
        is_positive(self.component(link.constraint), link.child)
    }

    /// Whether conforming to the child is a way, or part of the way, to meet the constraint.
    pub fn invites(&self, link: &Mention) -> bool {
        self.is_positive(link) || matches!(self.component(link.constraint), Component::Xone(_))
    }

    /// The given shapes, and those that they require of the very same node.
    pub fn at_same_node(&self, from: impl IntoIterator<Item = ShapeId>) -> ShapeSet {
        let stays = |link: &Mention| self.document[link.constraint.shape].path.is_none();
        self.below(from, |link| self.requires(link) && stays(link))
    }

    /// The targets of the shapes that are not deactivated.
    pub fn targets(&self) -> impl Iterator<Item = (ShapeId, usize)> + use<'d> {
        let document = self.document;
        let active = document.ids().filter(|&shape| !document[shape].deactivated);
        active.flat_map(|shape| (0..document[shape].targets.len()).map(move |at| (shape, at)))
    }

    /// The given shapes, and those that they lead to over links that pass `follow`.
    pub fn below(
        &self,
        from: impl IntoIterator<Item = ShapeId>,
        follow: impl Fn(&Mention) -> bool,
    ) -> ShapeSet {
        closure(from, |shape| self.children(shape).filter(&follow).map(|link| link.child))
    }

    /// The given shapes, and those that lead to them over links that pass `follow`.
    pub fn above(
        &self,
        from: impl IntoIterator<Item = ShapeId>,
        follow: impl Fn(&Mention) -> bool,
    ) -> ShapeSet {
        closure(from, |shape| {
            self.parents(shape).iter().filter(|link| follow(link)).map(|link| link.constraint.shape)
        })
    }

    /// In the order written, the shapes that are not merely part of a deactivated one.
    pub fn in_force(&self) -> ShapeSet {
        let document = self.document;
        let stands_alone =
            |&id: &ShapeId| document.owner(id) == id || !document[id].targets.is_empty();
        let mut shapes = self.below(document.ids().filter(stands_alone), |_| true);
        shapes.sort_unstable();
        shapes
    }

    /// The shapes that targets lead to over links that pass `follow`.
    pub fn below_targets(&self, follow: impl Fn(&Mention) -> bool) -> ShapeSet {
        self.below(self.targets().map(|(root, _)| root), follow)
    }

    /// The shapes that some target requires.
    pub fn required_shapes(&self) -> ShapeSet {
        self.below_targets(|link| self.requires(link))
    }

    /// Their constraints, in the order written.
    pub fn required_constraints(&self) -> Vec<ConstraintId> {
        let mut shapes = self.required_shapes();
        shapes.sort_unstable();
        shapes.into_iter().flat_map(|shape| self.constraints(shape)).collect()
    }

    /// The constraints of the shapes that are in force.
    pub fn all_constraints(&self) -> impl Iterator<Item = ConstraintId> {
        self.in_force().into_iter().flat_map(|shape| self.constraints(shape))
    }

    /// The links of the shapes that are in force.
    pub fn all_links(&self) -> impl Iterator<Item = Mention> {
        self.in_force().into_iter().flat_map(|shape| self.children(shape))
    }

    /// The path whose values a shape is about: its own, or that of the shape it is written in.
    pub fn path(&self, shape: ShapeId) -> Option<&'d Path> {
        self.paths[shape.0 as usize]
    }
}

/// Hands each path down to the blank shapes that are written inside its shape.
fn paths<'d>(document: &'d Document, parents: &[Vec<Mention>]) -> Vec<Option<&'d Path>> {
    let mut paths: Vec<_> = document.shapes.iter().map(|shape| shape.path.as_ref()).collect();
    let mut pending: Vec<_> = document.ids().filter(|&id| document[id].path.is_some()).collect();
    while let Some(outer) = pending.pop() {
        for Mention { child, .. } in links_of(document, outer) {
            let at = child.0 as usize;
            let is_inside =
                document[child].node.is_blank_node() && parents[at][0].constraint.shape == outer;
            if is_inside && paths[at].is_none() {
                paths[at] = paths[outer.0 as usize];
                pending.push(child);
            }
        }
    }
    paths
}

fn links_of(document: &Document, shape: ShapeId) -> impl Iterator<Item = Mention> {
    constraints_of(document, shape).flat_map(|constraint| links_from(document, constraint))
}

fn links_from(
    document: &Document,
    constraint: ConstraintId,
) -> impl Iterator<Item = Mention> + use<> {
    let children = document[constraint].component.shapes();
    children.into_iter().map(move |child| Mention { constraint, child })
}

fn closure<I: Iterator<Item = ShapeId>>(
    from: impl IntoIterator<Item = ShapeId>,
    next: impl Fn(ShapeId) -> I,
) -> ShapeSet {
    let mut reached: ShapeSet = from.into_iter().collect();
    let mut visited = 0;
    while let Some(&shape) = reached.get_index(visited) {
        reached.extend(next(shape));
        visited += 1;
    }
    reached
}
