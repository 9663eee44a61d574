//! Losing is not the same as not having won yet.
//!
//! Where Refuter wins against the known moves, her strategy ends in traps. Each known move in a trap
//! is blocked, together with all that are no better, and Builder is asked for another. Only if he
//! has none anywhere in the trap is it lost.
//!
//! "No better" compares the child that Refuter picks by a pattern that starts empty and narrows to
//! what that child was lost for. So choices that have nothing to do with the bad trace are never
//! tried one by one.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Pattern;
use super::admission::Block;
use super::arena::{Arena, PositionId};
use super::product::Product;
use super::traps::{Member, Refuter};
use crate::budget::Limit;
use crate::game::{Solution, Vertex};
use crate::mu::StateId;

/// A position in a trap may gain as many moves as it has, and this many more, in one round.
const LOOKAHEAD: usize = 16;

/// Adds a move to each trap, narrows a pattern in it, or proves it lost.
pub(super) fn work_on_traps(
    arena: &mut Arena,
    product: &Product,
    solution: &Solution,
    starts: &[Vertex],
) -> Result<(), Limit> {
    for members in (Refuter { arena, product, solution }).traps(starts) {
        Trap::new(members).examine(arena)?;
    }
    probe_near_the_start(arena, product, solution)
}

/// Traps can go on growing far from the start, where Builder had an easy way round them all along.
/// So each round also asks for another move at an early vertex that has had few such chances.
fn probe_near_the_start(
    arena: &mut Arena,
    product: &Product,
    solution: &Solution,
) -> Result<(), Limit> {
    let refuter = Refuter { arena, product, solution };
    let open = refuter.won().filter(|&(_, position)| !arena.is_lost(position)).zip(1_u64..);
    let first = open.min_by_key(|&((_, position), rank)| {
        rank.saturating_mul(arena[position].probes.saturating_add(1))
    });
    let Some(((vertex, position), _)) = first else { return Ok(()) };
    let children = refuter.answers(vertex).map(|(_, child)| child.position);
    let blocks: Vec<_> = children.map(|it| Block::new([], recursive_part(arena, it))).collect();
    let sequent = arena.sequent(position).clone();
    arena.builder.lift_blocks();
    match arena.builder.propose(&sequent, &blocks)? {
        Ok(proposal) => {
            arena[position].probes = arena[position].probes.saturating_add(1);
            arena.add_move(position, proposal);
        }
        Err(_) => arena[position].probes = u64::MAX,
    }
    Ok(())
}

fn recursive_part(arena: &Arena, position: PositionId) -> Pattern {
    let mut demands = arena.sequent(position).demands.clone();
    demands.retain(|&state| arena.builder.problem.automaton.is_recursive(state));
    Pattern { demands, ..Pattern::default() }
}

struct Trap {
    members: Vec<Member>,
    /// For each position, the members with an answer that leads to it.
    before: FxHashMap<PositionId, Vec<usize>>,
}

impl Trap {
    fn new(members: Vec<Member>) -> Self {
        let mut before = FxHashMap::<_, Vec<_>>::default();
        for (index, member) in members.iter().enumerate() {
            member.answers.iter().for_each(|it| before.entry(it.cover).or_default().push(index));
        }
        Self { members, before }
    }

    fn examine(self, arena: &mut Arena) -> Result<(), Limit> {
        let is_tired = |&it: &usize| arena[self.members[it].position].needed.is_some();
        let (tired, fresh): (Vec<_>, Vec<_>) = (0..self.members.len()).rev().partition(is_tired);
        // A member counts as pending until its turn comes, and for good once it has a way out.
        let mut is_pending = vec![true; self.members.len()];
        for members in [fresh, tired] {
            let (mut pending, mut has_way_out) = (VecDeque::from(members), false);
            while let Some(index) = pending.pop_front() {
                let member = &self.members[index];
                let before = needed(arena, member.position);
                is_pending[index] = !is_cornered(arena, member)?;
                has_way_out |= is_pending[index];
                if needed(arena, member.position) != before {
                    let is_new = |&it: &usize| !std::mem::replace(&mut is_pending[it], true);
                    pending.extend(self.before[&member.position].iter().copied().filter(is_new));
                }
            }
            if has_way_out {
                return Ok(());
            }
        }
        for Member { position, .. } in self.members {
            if !arena.is_lost(position) {
                arena.lose(position, Some(needed(arena, position)));
            }
        }
        Ok(())
    }
}

/// The part of a position's sequent that its loss rests on so far.
fn needed(arena: &Arena, position: PositionId) -> Pattern {
    let any = || Pattern { link: Some(arena.sequent(position).link), ..Pattern::default() };
    arena[position].needed.clone().unwrap_or_else(any)
}

/// Whether Builder has no move that is better than the known ones. If he has, some are added. Where
/// they run out, the position's pattern is narrowed to what was to blame.
fn is_cornered(arena: &mut Arena, Member { position, answers }: &Member) -> Result<bool, Limit> {
    let blocks = answers.iter().map(|it| Block::new(&it.blamed, needed(arena, it.cover)));
    let mut blocks: Vec<Block> = blocks.collect();
    // A cover that has narrowed may have let go of a known move.
    if !answers.iter().zip(&blocks).all(|(it, block)| arena.matches(it.child, &block.child)) {
        return Ok(false);
    }
    let are_in_force = |earlier: &[Block]| earlier.iter().all(|block| blocks.contains(block));
    if arena[*position].cornered_by.as_deref().is_some_and(are_in_force) {
        return Ok(true);
    }
    let blamed: Vec<_> = answers.iter().flat_map(|it| &it.blamed).map(|it| it.from).collect();
    let sequent = arena.sequent(*position).clone();
    arena.builder.lift_blocks();
    while blocks.len() < 2 * answers.len() + LOOKAHEAD {
        match arena.builder.propose(&sequent, &blocks)? {
            Ok(proposal) => arena.add_move(*position, proposal),
            Err(pattern) => {
                let (is_cornered, known) = (blocks.len() == answers.len(), &mut arena[*position]);
                known.needed.get_or_insert_with(|| pattern.clone()).narrow(pattern);
                known.cornered_by = Some(blocks);
                return Ok(is_cornered);
            }
        }
        let Some(block) = likely_answer(arena, *position, &blamed) else { break };
        blocks.push(block);
    }
    Ok(false)
}

/// A new move that passes on the blamed traces will likely be refuted too, at the child with the
/// most recursion in it. Blocking that lets Builder look further in the same round.
fn likely_answer(arena: &Arena, position: PositionId, blamed: &[StateId]) -> Option<Block> {
    let blocks = arena[position].moves.last()?.children.iter().map(|child| {
        let passages = child.passages.iter().filter(|passage| blamed.contains(&passage.from));
        Block::new(passages, recursive_part(arena, child.position))
    });
    blocks.filter(|block| !block.traces.is_empty()).max_by_key(|block| block.child.demands.len())
}
