//! The parity game on the moves that are known so far: the arena, times the monitor.
//!
//! Builder has fewer moves here than in the whole game. So a win is a win, and a loss only says
//! where to look for more moves.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, PositionId};
use super::monitor::{BREAKPOINT, Monitor};
use crate::budget::Limit;
use crate::game::{Game, Player, Vertex};

pub(super) const BUILDER: Player = Player::Even;
pub(super) const REFUTER: Player = Player::Odd;

/// From Builder's vertex, the edges follow the position's moves in order; from Refuter's, they
/// follow the move's children.
#[derive(Default)]
pub(super) struct Product {
    pub game: Game,
    /// Builder's vertices. The priority is that of the step that led there.
    vertices: IndexMap<(PositionId, Monitor, u32), Vertex, FxBuildHasher>,
    expanded: usize,
}

impl Product {
    /// The vertex at which a play enters the position afresh.
    pub fn enter(&mut self, position: PositionId) -> Vertex {
        self.vertex(position, Monitor::default(), BREAKPOINT)
    }

    /// Adds all that the vertices reach, and on request the moves that were given up too.
    pub fn expand(&mut self, arena: &Arena, with_refuted: bool) -> Result<(), Limit> {
        let problem = &arena.builder.problem;
        while let Some(((position, monitor, _), &from)) = self.vertices.get_index(self.expanded) {
            problem.budget.check()?;
            let (position, monitor) = (&arena[*position], monitor.clone());
            self.expanded += 1;
            for known in &position.moves {
                let reply = self.reply_to(from);
                for child in &known.children {
                    let (monitor, priority) = monitor.step(&problem.automaton, &child.passages);
                    let to = self.vertex(child.position, monitor, priority);
                    self.game.add_edge(reply, to);
                }
            }
            for &lost in position.refuted_at.iter().filter(|_| with_refuted) {
                let (reply, to) = (self.reply_to(from), self.enter(lost));
                self.game.add_edge(reply, to);
            }
        }
        Ok(())
    }

    /// A new move of Builder's, after which it is Refuter's turn.
    pub fn reply_to(&mut self, from: Vertex) -> Vertex {
        let reply = self.game.add_vertex(REFUTER, 0);
        self.game.add_edge(from, reply);
        reply
    }

    /// What one of Builder's vertices stands for.
    pub fn meaning(&self, vertex: Vertex) -> Option<(PositionId, &Monitor)> {
        let index = self.vertices.binary_search_by(|_, other| other.cmp(&vertex)).ok()?;
        self.vertices.get_index(index).map(|((position, monitor, _), _)| (*position, monitor))
    }

    /// Which of its edges a vertex takes to get to the other.
    pub fn edge_index(&self, from: Vertex, to: Vertex) -> usize {
        let index = self.game.successors(from).iter().position(|&other| other == to);
        index.expect("a strategy follows edges")
    }

    fn vertex(&mut self, position: PositionId, monitor: Monitor, priority: u32) -> Vertex {
        let entry = self.vertices.entry((position, monitor, priority));
        *entry.or_insert_with(|| self.game.add_vertex(BUILDER, priority))
    }
}
