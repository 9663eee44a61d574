//! The positions that have been reached, and the moves that are known from each.
//!
//! The arena grows depth first until it is *saturated*: every position in reach is lost for want of
//! a move, or has one whose children are not lost. Without rejecting components, that decides the
//! game.
//!
//! # Status
//!
//! | from | to | when |
//! |---|---|---|
//! | `Open` | `Disturbed` | `descend` puts it on the stack |
//! | `Disturbed` | `Active` | `review` has left it a move, and given each child one |
//! | `Active` | `Saturated` | All its children have been descended into |
//! | `Active` | `Disturbed` | A child was lost or reopened |
//! | `Saturated` | `Open` | A child was lost or reopened, or it got another move |
//! | `Active`, `Disturbed` | `Open` | A limit or a restart ended the descent |
//! | any | `Lost` | It has no move, a lemma matches it, or its trap is closed |
//!
//! # Invariants
//!
//! | invariant | broken by | restored by |
//! |---|---|---|
//! | A lost position matches a lemma, and stays lost. *Proofs rest on this.* | Nothing | `lose` asserts it |
//! | A trap is lost only when no member has a move outside its blocks. *Proofs rest on this.* | A core that narrows, and so weakens blocks | `refutation` asks again the members that lead there, and asserts it |
//! | A saturated position has a move, and each child of its moves is saturated or on the stack. *Strategies rest on this.* | `lose`, and `add_move` | `disturb_users` reopens all that leaned on the position, and `descend` asserts it |
//! | `users` has every position with a move to this one | `add_move` | `add_move`. It may also have former users, which costs only a second look. |

use std::hash::BuildHasher;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::admission::{Block, SuccessorType};
use super::builder::{Builder, Proposal};
use super::traces::{Passage, sender};
use super::{Core, Problem, Sequent};
use crate::automaton::{Fact, Place};
use crate::budget::Limit;

/// How many positions a descent may add before the first restart. It doubles at every fourth.
const FIRST_DESCENT: usize = 200;

pub(super) type PositionId = usize;

/// Some equal children of a move.
pub(super) struct Child {
    pub position: PositionId,
    pub owner: Place,
    pub ty: SuccessorType,
    pub count: u64,
    pub passages: Vec<Passage>,
}

pub(super) struct Move {
    pub facts: Vec<Fact>,
    pub assumptions: Vec<Fact>,
    pub traces: Vec<Fact>,
    pub children: Vec<Child>,
}

#[derive(Default)]
pub(super) struct Position {
    pub moves: Vec<Move>,
    /// For each move that was given up, the child that was lost.
    pub refuted_at: Vec<PositionId>,
    /// The part of the sequent that was to blame each time that searches for more moves came to an end.
    pub core: Option<Core>,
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
    /// On the stack. A descendant that leads back here counts it as saturated.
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

    pub fn matches(&self, id: PositionId, core: &Core) -> bool {
        let sequent = self.sequent(id);
        core.matches(sequent, &self.builder.guesses[sequent.guess])
    }

    pub fn position(&mut self, sequent: Sequent) -> PositionId {
        let entry = self.positions.entry(sequent);
        let id = entry.index();
        entry.or_default();
        id
    }

    /// The move that a proposal amounts to, with a position for each child.
    pub fn intern(&mut self, proposal: Proposal) -> Move {
        let children = proposal.successors.into_iter().map(|group| {
            let passages = proposal.passages.iter().filter(|it| match sender(&it.trace) {
                Some(modal) => group.ty.senders.contains(&modal),
                None => group.sequent.facts.contains(&Fact::Holds(Place::Parent, it.to.state())),
            });
            Child {
                passages: passages.cloned().collect(),
                position: self.position(group.sequent),
                owner: group.owner,
                ty: group.ty,
                count: group.count,
            }
        });
        let children = children.collect();
        let Proposal { facts, assumptions, traces, .. } = proposal;
        Move { facts, assumptions, traces, children }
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

    /// Records that the position is lost, and with it all that the core matches.
    pub fn lose(&mut self, id: PositionId, core: Option<Core>) {
        core.into_iter().for_each(|core| self.builder.lemmas.add(core));
        assert!(self.builder.is_known_lost(self.sequent(id)), "a position is lost without a lemma");
        self[id].status = Status::Lost;
        self.disturb_users(id);
    }

    /// Saturates all that the position reaches, and says whether it is still not lost.
    pub fn saturate(&mut self, start: PositionId) -> Result<bool, Limit> {
        for restarts in 0.. {
            let mut stack = Vec::new();
            let outcome = self.descend(start, restarts, &mut stack);
            for (id, _) in stack {
                self[id].status = Status::Open;
                self.disturb_users(id);
            }
            outcome?;
            if self[start].status != Status::Open {
                break;
            }
        }
        Ok(self[start].status != Status::Lost)
    }

    /// One child may take very long to saturate while the next is lost after a few steps. So a
    /// descent stops once the arena has grown enough, and the next takes children in another order.
    fn descend(
        &mut self,
        start: PositionId,
        restarts: usize,
        stack: &mut Vec<(PositionId, Vec<PositionId>)>,
    ) -> Result<(), Limit> {
        let mut next = Some(start);
        let most = self.size() + (FIRST_DESCENT << (restarts / 4));
        self.builder.spares_children = restarts > 0;
        while self.size() < most {
            if let Some(id) = next.take().filter(|&id| self[id].status == Status::Open) {
                self[id].status = Status::Disturbed;
                stack.push((id, Vec::new()));
            }
            let Some((id, waiting)) = stack.last_mut() else { return Ok(()) };
            match self[*id].status {
                Status::Disturbed => {
                    *waiting = self.review(*id)?;
                    if restarts > 0 {
                        waiting.sort_by_key(|&child| shuffled(child, restarts));
                    }
                }
                Status::Active if !waiting.is_empty() => next = waiting.pop(),
                Status::Active => {
                    debug_assert!(self.may_be_saturated(*id));
                    self[*id].status = Status::Saturated;
                    stack.pop();
                }
                _ => _ = stack.pop(),
            }
        }
        Ok(())
    }

    fn may_be_saturated(&self, id: PositionId) -> bool {
        let moves = &self[id].moves;
        let mut children = moves.iter().flat_map(|it| &it.children).map(|it| &self[it.position]);
        !moves.is_empty() && children.all(|it| !matches!(it.status, Status::Open | Status::Lost))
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
                Err(core) => self.lose(id, Some(core)),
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

/// A rank that looks random and is the same in every run.
fn shuffled(id: PositionId, seed: usize) -> u64 {
    FxBuildHasher.hash_one((id, seed)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
