//! Edges as the logic sees them: an edge carries a set of steps, and a role is a test on that set.

/// A predicate or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Step(u32);

impl Step {
    pub(super) fn forward(predicate: usize) -> Self {
        Self(2 * predicate as u32)
    }

    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    /// The step along the same predicate that goes from subject to object.
    pub fn forwards(self) -> Self {
        Self(self.0 & !1)
    }

    pub(super) fn predicate(self) -> usize {
        self.index() / 2
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An index into the signature's roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoleId(pub(super) u32);

/// The edges that carry one step of `any`, every step of `all` and no step of `none`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Role {
    /// Never empty, so that a role holds only between neighbours.
    pub any: Vec<Step>,
    pub all: Vec<Step>,
    pub none: Vec<Step>,
}

impl Role {
    pub fn any_of(steps: &[Step]) -> Self {
        Self { any: steps.to_vec(), ..Self::default() }
    }

    pub fn matches(&self, edge: &[Step]) -> bool {
        self.any.iter().any(|step| edge.contains(step))
            && self.all.iter().all(|step| edge.contains(step))
            && !self.none.iter().any(|step| edge.contains(step))
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.any.iter().chain(&self.all).chain(&self.none).copied()
    }

    /// The step, if the role asks for one and nothing else.
    pub fn single(&self) -> Option<Step> {
        (self.steps().count() == 1).then(|| self.any[0])
    }
}
