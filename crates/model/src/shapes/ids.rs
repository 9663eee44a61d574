//! The places of shapes and constraints in their document.

/// An index into [`super::Document::shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(pub u32);

/// One constraint of one shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId {
    pub shape: ShapeId,
    /// An index into [`super::Shape::constraints`].
    pub index: u32,
}
