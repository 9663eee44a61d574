//! Rules in normal form.

use super::{AtomId, DocumentId, RoleId};
use crate::shapes::ShapeId;

/// A shape name of the normal form: an index into its rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub(super) u32);

impl RuleId {
    /// The empty conjunction.
    pub const TOP: Self = Self(0);
    /// The empty disjunction.
    pub const BOTTOM: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The body of one rule: a single operator, applied to shape names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RuleBody {
    pub operator: Operator,
    pub operands: Vec<RuleId>,
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Only an opaque atom has operands: the shapes that it may depend on.
    Atom(AtomId),
    Not,
    And,
    Or,
    /// `∃` is the case of one.
    AtLeast(u64, RoleId),
    All(RoleId),
}

/// What it means to come back to a rule forever. A path is evaluated on the graph, so its loops
/// are not shape recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// The semantics of recursion decides.
    Shape,
    /// Inside a repeated path, looking for one value: it was never found.
    Existential,
    /// Inside a repeated path, looking at all values: none was wrong.
    Universal,
}

/// The place in a document that a rule was first made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub document: DocumentId,
    pub shape: ShapeId,
    pub part: Part,
}

/// A part of a shape, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    Constraint(usize),
    Target(usize),
}
