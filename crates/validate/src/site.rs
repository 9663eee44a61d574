//! One name for a constraint or a target.

use shapeproof_model::rdf::Location;
use shapeproof_model::shapes::{
    Component, ConstraintId, Document, Opaque, OpaqueKind, Selector, ShapeId, Sparql,
};

/// A constraint or a target of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Site {
    Constraint(ConstraintId),
    /// The number is an index into [`shapeproof_model::shapes::Shape::targets`].
    Target(ShapeId, u32),
}

impl Site {
    pub(crate) fn all(document: &Document) -> impl Iterator<Item = Self> {
        document.ids().flat_map(|shape| {
            let constraints = (0..document[shape].constraints.len() as u32)
                .map(move |index| Self::Constraint(ConstraintId { shape, index }));
            let targets = 0..document[shape].targets.len() as u32;
            constraints.chain(targets.map(move |place| Self::Target(shape, place)))
        })
    }

    pub(crate) fn shape(self) -> ShapeId {
        let (Self::Constraint(ConstraintId { shape, .. }) | Self::Target(shape, _)) = self;
        shape
    }

    pub fn location(self, document: &Document) -> &Location {
        match self {
            Self::Constraint(id) => &document[id].location,
            Self::Target(shape, place) => &document[shape].targets[place as usize].location,
        }
    }

    /// What stands here, if it is outside SHACL Core or has no reading.
    pub(crate) fn opaque(self, document: &Document) -> Option<&Opaque> {
        match self {
            Self::Constraint(id) => match &document[id].component {
                Component::Opaque(opaque) => Some(opaque),
                _ => None,
            },
            Self::Target(shape, place) => match &document[shape].targets[place as usize].selector {
                Selector::Opaque(opaque) => Some(opaque),
                _ => None,
            },
        }
    }

    /// The shape of the `sh:targetWhere` that stands here.
    pub(crate) fn condition(self, document: &Document) -> Option<ShapeId> {
        self.opaque(document)?.condition()
    }

    /// The query that stands here, if there is one that can be run.
    pub fn query(self, document: &Document) -> Option<&Sparql> {
        match &self.opaque(document)?.kind {
            OpaqueKind::Sparql(query) => Some(query),
            _ => None,
        }
    }
}
