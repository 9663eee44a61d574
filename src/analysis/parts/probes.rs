//! Shapes without targets, appended to a document so that a question can name a part of it.
//!
//! No shape of the document refers to a probe, so the same graphs are valid as before.

use oxrdf::BlankNode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mention, Outline, ShapeSet, is_positive};
use crate::shapes::{
    Component, Constraint, ConstraintId, Document, Opaque, Path, Qualified, Shape, ShapeId,
};

/// A document and its probes.
pub struct Probes {
    pub document: Document,
    /// How many shapes are the document's own.
    originals: usize,
}

/// Altered copies of some shapes. Their constraints keep their indices.
pub struct Copies {
    ids: FxHashMap<ShapeId, ShapeId>,
    origins: FxHashMap<ShapeId, ShapeId>,
    /// What the copies refer to in place of some shapes.
    stand_ins: FxHashMap<ShapeId, ShapeId>,
}

impl Copies {
    /// The copy of a shape, or the shape itself if nothing in it was altered.
    pub fn of(&self, shape: ShapeId) -> ShapeId {
        self.ids.get(&shape).copied().unwrap_or(shape)
    }

    /// A constraint that refers to copies and stand-ins wherever nothing negates them.
    pub fn constraint(&self, Constraint { component, location }: &Constraint) -> Constraint {
        let copy = |child| match is_positive(component, child) {
            true => self.stand_ins.get(&child).copied().unwrap_or_else(|| self.of(child)),
            false => child,
        };
        Constraint { component: map_shapes(component, copy), location: location.clone() }
    }

    /// The constraint that this one was copied from.
    pub fn origin(&self, constraint: ConstraintId) -> ConstraintId {
        let shape = self.origins.get(&constraint.shape).copied().unwrap_or(constraint.shape);
        ConstraintId { shape, ..constraint }
    }
}

/// Where the parts of another document stand among the probes.
#[derive(Clone, Copy)]
pub struct Imported {
    offset: u32,
}

impl Imported {
    pub fn shape(self, id: ShapeId) -> ShapeId {
        ShapeId(id.0 + self.offset)
    }

    pub fn constraint(self, id: ConstraintId) -> ConstraintId {
        ConstraintId { shape: self.shape(id.shape), ..id }
    }

    pub fn link(self, link: &Mention) -> Mention {
        Mention { constraint: self.constraint(link.constraint), child: self.shape(link.child) }
    }
}

/// The component that every node meets.
pub const ALWAYS: Component = Component::And(Vec::new());

impl Probes {
    pub fn new(document: &Document) -> Self {
        Self { document: document.clone(), originals: document.shapes.len() }
    }

    pub fn is_probe(&self, shape: ShapeId) -> bool {
        shape.0 as usize >= self.originals
    }

    /// A new shape.
    pub fn add(
        &mut self,
        path: Option<&Path>,
        components: impl IntoIterator<Item = Component>,
    ) -> ShapeId {
        let node = BlankNode::new_unchecked(format!("probe{}", self.document.shapes.len()));
        let constraints = components.into_iter().map(Constraint::from).collect();
        self.document.push(Shape { path: path.cloned(), constraints, ..Shape::new(node) })
    }

    /// "Some value on this path conforms to the shape."
    pub fn some_value(&mut self, path: &Path, shape: ShapeId) -> ShapeId {
        let values = Qualified { shape, siblings: Vec::new() };
        self.add(Some(path), [Component::QualifiedMinCount(values, 1)])
    }

    /// A shape with the path and the severity of another, and these constraints.
    pub fn variant(&mut self, shape: ShapeId, constraints: Vec<Constraint>) -> ShapeId {
        let variant = Shape { constraints, ..bare(&self.document[shape]) };
        self.document.push(variant)
    }

    /// A constraint's shape without its other constraints.
    pub fn only(&mut self, constraint: ConstraintId) -> ShapeId {
        self.variant(constraint.shape, vec![self.document[constraint].clone()])
    }

    /// A constraint's shape with another component in its place.
    pub fn swapped(&mut self, constraint: ConstraintId, component: Component) -> ShapeId {
        let mut constraints = self.document[constraint.shape].constraints.clone();
        constraints[constraint.index as usize].component = component;
        self.variant(constraint.shape, constraints)
    }

    /// The first shape of some conjunctive links, cut down to requiring `last` where they end.
    pub fn narrowed(&mut self, links: &[Mention], last: ShapeId) -> ShapeId {
        links.iter().rev().fold(last, |inner, link| {
            self.variant(link.constraint.shape, vec![self.requiring(link, inner)])
        })
    }

    /// A conjunctive link's constraint, requiring nothing but another shape.
    fn requiring(&self, link: &Mention, shape: ShapeId) -> Constraint {
        let Constraint { component, location } = &self.document[link.constraint];
        let component = match component {
            Component::Property(_) => Component::Property(shape),
            _ => Component::Node(shape),
        };
        Constraint { component, location: location.clone() }
    }

    /// [`Self::narrowed`] for all ways at once: each shape that requires `holder`, cut down to
    /// doing so, and `holder` cut down to `last`.
    pub fn skeleton(
        &mut self,
        outline: &Outline<'_>,
        holder: ShapeId,
        last: Constraint,
    ) -> FxHashMap<ShapeId, ShapeId> {
        let shapes = outline.above([holder], |link| outline.requires(link));
        let copies = self.next_ids(&shapes);
        for shape in shapes {
            let links = outline.children(shape).filter(|link| outline.requires(link));
            let links = links.filter_map(|at| Some(self.requiring(&at, *copies.get(&at.child)?)));
            let constraints = links.chain((shape == holder).then(|| last.clone())).collect();
            self.variant(shape, constraints);
        }
        copies
    }

    /// The ids that copies of these shapes will get, if they are the next to be added.
    fn next_ids(&self, shapes: &ShapeSet) -> FxHashMap<ShapeId, ShapeId> {
        shapes.iter().copied().zip((self.document.shapes.len() as u32..).map(ShapeId)).collect()
    }

    /// The first shape of some links, whole, with `last` in place of the shape where they end.
    pub fn replaced(&mut self, links: &[Mention], last: ShapeId) -> ShapeId {
        links.iter().rev().fold(last, |inner, link| {
            let component = self.redirected(link, inner);
            self.swapped(link.constraint, component)
        })
    }

    /// A link's component with another shape in place of the child.
    pub fn redirected(&self, link: &Mention, to: ShapeId) -> Component {
        let component = &self.document[link.constraint].component;
        map_shapes(component, |shape| if shape == link.child { to } else { shape })
    }

    /// Copies the shapes that lead to one of these constraints, and leaves the constraints out.
    ///
    /// No negation leads to a copy, so a copy is never stricter than its original.
    pub fn prune(&mut self, outline: &Outline<'_>, gone: &FxHashSet<ConstraintId>) -> Copies {
        self.graft(outline, gone, FxHashMap::default())
    }

    /// [`Self::prune`], with other shapes standing in for some wherever nothing negates them.
    pub fn graft(
        &mut self,
        outline: &Outline<'_>,
        gone: &FxHashSet<ConstraintId>,
        stand_ins: FxHashMap<ShapeId, ShapeId>,
    ) -> Copies {
        let mut holders: Vec<_> = gone.iter().map(|constraint| constraint.shape).collect();
        holders.extend(stand_ins.keys());
        holders.sort_unstable();
        let shapes = outline.above(holders, |link| outline.is_positive(link));
        let ids = self.next_ids(&shapes);
        let origins = ids.iter().map(|(&original, &copy)| (copy, original)).collect();
        let copies = Copies { ids, origins, stand_ins };
        for shape in shapes {
            let constraints = outline.constraints(shape).map(|id| match gone.contains(&id) {
                true => ALWAYS.into(),
                false => copies.constraint(&outline.document[id]),
            });
            self.variant(shape, constraints.collect());
        }
        copies
    }

    /// Appends the shapes of another document, without their targets.
    pub fn import(&mut self, other: &Document) -> Imported {
        let imported = Imported { offset: self.document.shapes.len() as u32 };
        for shape in &other.shapes {
            let constraints = shape.constraints.iter().map(|Constraint { component, location }| {
                let component = map_shapes(component, |child| imported.shape(child));
                Constraint { component, location: location.clone() }
            });
            self.document.push(Shape { constraints: constraints.collect(), ..bare(shape) });
        }
        imported
    }
}

/// A shape without its targets and constraints.
pub fn bare(shape: &Shape) -> Shape {
    Shape {
        location: shape.location.clone(),
        path: shape.path.clone(),
        severity: shape.severity.clone(),
        deactivated: shape.deactivated,
        shorthand: shape.shorthand.clone(),
        ..Shape::new(shape.node.clone())
    }
}

/// A component with each shape that it mentions replaced, in the order of [`Component::shapes`].
pub fn map_shapes(component: &Component, mut replace: impl FnMut(ShapeId) -> ShapeId) -> Component {
    let mut all = |shapes: &[ShapeId]| shapes.iter().map(|&s| replace(s)).collect::<Vec<_>>();
    let mut qualified = |values: &Qualified| Qualified {
        shape: all(&[values.shape])[0],
        siblings: all(&values.siblings),
    };
    match component {
        Component::QualifiedMinCount(of, n) => Component::QualifiedMinCount(qualified(of), *n),
        Component::QualifiedMaxCount(of, n) => Component::QualifiedMaxCount(qualified(of), *n),
        Component::And(shapes) => Component::And(all(shapes)),
        Component::Or(shapes) => Component::Or(all(shapes)),
        Component::Xone(shapes) => Component::Xone(all(shapes)),
        Component::Opaque(opaque) => {
            Component::Opaque(Opaque { mentions: all(&opaque.mentions), ..opaque.clone() })
        }
        Component::Not(shape) => Component::Not(replace(*shape)),
        Component::Node(shape) => Component::Node(replace(*shape)),
        Component::Property(shape) => Component::Property(replace(*shape)),
        _ => component.clone(),
    }
}
