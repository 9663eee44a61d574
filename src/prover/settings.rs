//! How questions are read and how hard they are tried.

use crate::budget::Budget;
use crate::semantics::Semantics;

#[derive(Clone, Debug)]
pub struct Settings {
    pub semantics: Semantics,
    /// Whether infinite graphs count.
    pub infinite: bool,
    /// The largest graph that the bounded search tries.
    pub max_nodes: usize,
    /// The round at which a game is put aside for the bounded search, for a split into cases, or for
    /// one with the nodes that every valid graph has.
    pub long_game: u64,
    pub shortcuts: Shortcuts,
    pub budget: Budget,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            semantics: Semantics::default(),
            infinite: false,
            max_nodes: 6,
            long_game: 32,
            shortcuts: Shortcuts::ALL,
            budget: Budget::default(),
        }
    }
}

/// Simplifications that change no answer. Tests turn them off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcuts {
    /// Merge equal definitions, and relate similar ones by simulation.
    pub sharing: bool,
    /// Keep only the part of a lost position that was to blame.
    pub learning: bool,
}

impl Shortcuts {
    pub const ALL: Self = Self { sharing: true, learning: true };
    pub const NONE: Self = Self { sharing: false, learning: false };
}
