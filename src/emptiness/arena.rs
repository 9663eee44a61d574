//! The positions that have been reached, and the moves that are known from each.
//!
//! The arena grows depth first until it is *saturated*: every position in reach is lost for want of
//! a move, or has one whose children are not lost. If no trace is watched, that decides the game.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::admission::{Block, Kind};
use super::builder::{Builder, Proposal};
use super::traces::Passage;
use super::{Pattern, Problem, Sequent};
use crate::automaton::{Fact, Place};
use crate::budget::Limit;

pub(super) type PositionId = usize;

/// Some equal children of a move.
pub(super) struct Child {
    pub position: PositionId,
    pub owner: Place,
    pub kind: Kind,
    pub count: u64,
    pub passages: Vec<Passage>,
}

pub(super) struct Move {
    pub facts: Vec<Fact>,
    pub wishes: Vec<Fact>,
    pub traces: Vec<Fact>,
    pub children: Vec<Child>,
}

#[derive(Default)]
pub(super) struct Position {
    pub moves: Vec<Move>,
    /// For each move that was given up, the child that was lost.
    pub refuted_at: Vec<PositionId>,
    /// The part of the sequent that was to blame when searches for more moves came to an end.
    pub needed: Option<Pattern>,
    /// The blocks under which the last of those searches did.
    pub cornered_by: Option<Vec<Block>>,
    /// How often it was asked for another move outside a trap.
    pub probes: u64,
    status: Status,
    /// The positions that have had this one as a child.
    users: Vec<PositionId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Open,
    /// On the stack, where a child may lean on it.
    Active,
    /// On the stack, and something below it has changed.
    Disturbed,
    Saturated,
    Lost,
}

pub(super) struct Arena {
    pub builder: Builder,
    positions: IndexMap<Sequent, Position, FxBuildHasher>,
}

impl std::ops::Index<PositionId> for Arena {
    type Output = Position;

    fn index(&self, id: PositionId) -> &Position {
        &self.positions[id]
    }
}

impl std::ops::IndexMut<PositionId> for Arena {
    fn index_mut(&mut self, id: PositionId) -> &mut Position {
        &mut self.positions[id]
    }
}

impl Arena {
    pub fn new(problem: Problem) -> Self {
        Self { builder: Builder::new(problem), positions: IndexMap::default() }
    }

    pub fn size(&self) -> usize {
        self.positions.len()
    }

    pub fn is_lost(&self, id: PositionId) -> bool {
        self[id].status == Status::Lost
    }

    pub fn is_saturated(&self, id: PositionId) -> bool {
        self[id].status == Status::Saturated
    }

    pub fn sequent(&self, id: PositionId) -> &Sequent {
        self.positions.get_index(id).expect("positions are never removed").0
    }

    pub fn matches(&self, id: PositionId, pattern: &Pattern) -> bool {
        let sequent = self.sequent(id);
        pattern.matches(sequent, &self.builder.guesses[sequent.guess])
    }

    pub fn position(&mut self, sequent: Sequent) -> PositionId {
        let entry = self.positions.entry(sequent);
        let id = entry.index();
        entry.or_default();
        id
    }

    /// The move that a proposal amounts to, with a position for each child.
    pub fn intern(&mut self, proposal: Proposal) -> Move {
        let children = proposal.broods.into_iter().map(|brood| {
            let passages =
                proposal.passages.iter().filter(|it| brood.kind.senders.contains(&it.sender));
            Child {
                passages: passages.cloned().collect(),
                position: self.position(brood.sequent),
                owner: brood.owner,
                kind: brood.kind,
                count: brood.count,
            }
        });
        let children = children.collect();
        let Proposal { facts, wishes, traces, .. } = proposal;
        Move { facts, wishes, traces, children }
    }

    pub fn add_move(&mut self, id: PositionId, proposal: Proposal) {
        let new = self.intern(proposal);
        new.children.iter().for_each(|child| self.positions[child.position].users.push(id));
        self[id].moves.push(new);
        if self[id].status == Status::Saturated {
            self[id].status = Status::Open;
            self.disturb_users(id);
        }
    }

    /// Records that the position is lost, and with it all that the pattern matches.
    pub fn lose(&mut self, id: PositionId, pattern: Option<Pattern>) {
        pattern.into_iter().for_each(|pattern| self.builder.lemmas.add(pattern));
        self[id].status = Status::Lost;
        self.disturb_users(id);
    }

    /// Saturates all that the position reaches, and says whether it is still not lost.
    pub fn saturate(&mut self, start: PositionId) -> Result<bool, Limit> {
        let mut stack = Vec::new();
        let outcome = self.descend(start, &mut stack);
        for (id, _) in stack {
            self[id].status = Status::Open;
            self.disturb_users(id);
        }
        outcome.map(|()| self[start].status != Status::Lost)
    }

    fn descend(
        &mut self,
        start: PositionId,
        stack: &mut Vec<(PositionId, Vec<PositionId>)>,
    ) -> Result<(), Limit> {
        let mut next = Some(start);
        loop {
            if let Some(id) = next.take().filter(|&id| self[id].status == Status::Open) {
                self[id].status = Status::Disturbed;
                stack.push((id, Vec::new()));
            }
            let Some((id, waiting)) = stack.last_mut() else { return Ok(()) };
            match self[*id].status {
                Status::Disturbed => *waiting = self.review(*id)?,
                Status::Active if !waiting.is_empty() => next = waiting.pop(),
                Status::Active => {
                    self[*id].status = Status::Saturated;
                    stack.pop();
                }
                _ => _ = stack.pop(),
            }
        }
    }

    /// Brings a position's moves up to date, and returns their children. Each child gets its first
    /// move before any is followed further, since most that are lost are lost at once.
    fn review(&mut self, id: PositionId) -> Result<Vec<PositionId>, Limit> {
        'moves: while self.ensure_move(id)? {
            let children = self[id].moves.iter().flat_map(|it| &it.children);
            let children: Vec<_> = children.rev().map(|child| child.position).collect();
            for &child in children.iter().rev() {
                if self[child].status == Status::Open && !self.ensure_move(child)? {
                    continue 'moves;
                }
            }
            self[id].status = Status::Active;
            return Ok(children);
        }
        Ok(Vec::new())
    }

    /// Gives up the moves that have a lost child, and finds another if none is left.
    fn ensure_move(&mut self, id: PositionId) -> Result<bool, Limit> {
        self.builder.problem.budget.check()?;
        if self.builder.is_known_lost(self.sequent(id)) {
            self.lose(id, None);
            return Ok(false);
        }
        for known in std::mem::take(&mut self[id].moves) {
            match known.children.iter().find(|child| self[child.position].status == Status::Lost) {
                Some(child) => self[id].refuted_at.push(child.position),
                None => self[id].moves.push(known),
            }
        }
        if self[id].moves.is_empty() {
            let sequent = self.positions.get_index(id).expect("positions are never removed").0;
            match self.builder.propose(sequent, &[])? {
                Ok(proposal) => self.add_move(id, proposal),
                Err(pattern) => self.lose(id, Some(pattern)),
            }
        }
        Ok(self[id].status != Status::Lost)
    }

    /// Whatever was saturated by way of this position must be looked at again.
    fn disturb_users(&mut self, id: PositionId) {
        let mut pending = self[id].users.clone();
        while let Some(user) = pending.pop() {
            let user = &mut self.positions[user];
            match user.status {
                Status::Active => user.status = Status::Disturbed,
                Status::Saturated => {
                    user.status = Status::Open;
                    pending.extend(&user.users);
                }
                _ => {}
            }
        }
    }
}
