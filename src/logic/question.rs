//! The one kind of question that every command is reduced to: is there a graph like this?

use crate::shapes::ShapeId;

/// An index into the documents that are analysed together.
pub type DocumentId = usize;

/// A description of a graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Question {
    pub premise: Premise,
    /// For each entry, some node meets all of its conditions. One node may serve several entries.
    pub nodes: Vec<Vec<Condition>>,
    /// The graph as a whole is not valid under this document. Where a semantics has several
    /// models, or none, there may be no single node to blame.
    pub invalid_under: Option<DocumentId>,
}

/// What holds of the graph as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Premise {
    /// The graph is valid under this document.
    pub valid_under: Option<DocumentId>,
    /// The graph keeps to the [`super::Vocabulary`] of this document.
    pub vocabulary_of: Option<DocumentId>,
}

/// What holds of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The shape's target with this index selects the node.
    Selected(DocumentId, ShapeId, usize),
    /// The shape has this standing at the node, whatever its severity.
    Claim(DocumentId, ShapeId, Claim),
    /// As a focus node of the shape, the node would make the graph invalid.
    Reported(DocumentId, ShapeId),
}

impl Condition {
    /// The shape that the condition is about.
    pub fn shape(self) -> (DocumentId, ShapeId) {
        let (Self::Selected(document, shape, _)
        | Self::Claim(document, shape, _)
        | Self::Reported(document, shape)) = self;
        (document, shape)
    }
}

/// What can be said of a three-valued shape at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Claim {
    True,
    False,
    NotTrue,
    NotFalse,
}

impl Claim {
    pub const ALL: [Self; 4] = [Self::True, Self::False, Self::NotTrue, Self::NotFalse];

    /// The claim about `t` that amounts to this claim about `¬t`.
    pub fn under_negation(self) -> Self {
        match self {
            Self::True => Self::False,
            Self::False => Self::True,
            Self::NotTrue => Self::NotFalse,
            Self::NotFalse => Self::NotTrue,
        }
    }

    /// The claim that holds exactly where this one does not.
    pub fn dual(self) -> Self {
        match self {
            Self::True => Self::NotTrue,
            Self::False => Self::NotFalse,
            Self::NotTrue => Self::True,
            Self::NotFalse => Self::False,
        }
    }

    /// Whether a conjunction stays a conjunction under this claim.
    pub fn is_affirmative(self) -> bool {
        matches!(self, Self::True | Self::NotFalse)
    }
}
