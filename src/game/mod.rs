//! Parity games and their solver. Nothing here knows of SHACL.
//!
//! Two players move a token along the edges of a graph; the owner of a vertex picks the next one.
//! A player who cannot move loses. [`Player::Even`] wins an endless play if the highest priority
//! that it meets infinitely often is even. Every vertex is won by one of the two, with a strategy
//! that looks only at the current vertex: [`solve()`] finds both, and [`verify()`] checks them.

mod arena;
mod pgsolver;
mod solution;
mod tarjan;
#[cfg(test)]
mod tests;
mod verify;
mod zielonka;

pub use arena::{Game, Player, Vertex};
pub use pgsolver::PgSolverError;
pub use solution::{Solution, solve};
pub use verify::{SolutionFlaw, verify};
