//! The tree of a pattern, with its flags already applied.

use crate::terms::chars::CharSet;

/// Laziness is left out: it changes where a pattern matches, not whether it does.
#[derive(Clone, Debug)]
pub enum Syntax {
    Chars(CharSet),
    Sequence(Vec<Syntax>),
    Choice(Vec<Syntax>),
    Repeat {
        body: Box<Syntax>,
        min: u32,
        max: Option<u32>,
    },
    Group {
        number: usize,
        body: Box<Syntax>,
    },
    /// What the group last matched, or nothing if it has not matched.
    BackReference {
        group: usize,
        ignore_case: bool,
    },
    Start,
    End,
    WordBoundary {
        negated: bool,
    },
    Look {
        behind: bool,
        negated: bool,
        body: Box<Syntax>,
    },
}

impl Syntax {
    pub fn children(&self) -> &[Syntax] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { body, .. } | Self::Group { body, .. } | Self::Look { body, .. } => {
                std::slice::from_ref(body)
            }
            _ => &[],
        }
    }

    /// Whether this node or one below it passes the test.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    /// Whether a match can take up any text.
    pub fn may_read(&self) -> bool {
        match self {
            Self::Chars(_) | Self::BackReference { .. } => true,
            Self::Look { .. } => false,
            _ => self.children().iter().any(Self::may_read),
        }
    }

    /// The groups that back-references name, in order, each once.
    pub fn referenced_groups(&self) -> Vec<usize> {
        let mut groups = match self {
            Self::BackReference { group, .. } => vec![*group],
            _ => self.children().iter().flat_map(Self::referenced_groups).collect(),
        };
        groups.sort_unstable();
        groups.dedup();
        groups
    }
}
