//! The semantics of recursion, for tests that try them all.

use shapeproof::semantics::Recursion;

pub const EVERY_RECURSION: [Recursion; 6] = [
    Recursion::WellFounded,
    Recursion::Greatest,
    Recursion::KripkeKleene,
    Recursion::Stable,
    Recursion::Supported,
    Recursion::SupportedPartial,
];
