//! Losing is not the same as not having won yet.
//!
//! Where Refuter wins against the known moves, her strategy ends in traps. Each known move in a trap
//! is blocked, together with all that are no better, and Builder is asked for another. Only if he
//! has none anywhere in the trap is it lost.
//!
//! "No better" compares the child that Refuter picks by a core that starts empty and narrows to
//! what that child was lost for. So choices that have nothing to do with the bad trace are never
//! tried one by one.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Core;
use super::admission::Block;
use super::arena::{Arena, PositionId};
use super::product::Product;
use super::traces::Thread;
use super::traps::{Refuter, Reply, TrapMember};
use crate::budget::Limit;
use crate::game::{Solution, Vertex};

/// A position in a trap may gain as many moves as it has, and this many more, in one round.
const LOOKAHEAD: usize = 16;

/// Adds a move to each trap, narrows a core in it, or proves it lost.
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
    let children = refuter.replies(vertex).map(|(_, child)| child.position);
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

fn recursive_part(arena: &Arena, position: PositionId) -> Core {
    let mut demands = arena.sequent(position).demands.clone();
    demands.retain(|&state| arena.builder.problem.automaton.is_recursive(state));
    Core { demands, ..Core::default() }
}

struct Trap {
    members: Vec<TrapMember>,
    /// For each position, the members with a reply that leads to it.
    before: FxHashMap<PositionId, Vec<usize>>,
}

impl Trap {
    fn new(members: Vec<TrapMember>) -> Self {
        let mut before = FxHashMap::<_, Vec<_>>::default();
        for (index, member) in members.iter().enumerate() {
            member.replies.iter().for_each(|it| before.entry(it.subsumer).or_default().push(index));
        }
        Self { members, before }
    }

    fn examine(self, arena: &mut Arena) -> Result<(), Limit> {
        // A member that has never run out of moves is the likelier to have a way out.
        let has_core = |&it: &usize| arena[self.members[it].position].core.is_some();
        let (asked, fresh): (Vec<_>, Vec<_>) = (0..self.members.len()).rev().partition(has_core);
        // A member counts as pending until its turn comes, and for good once it has a way out.
        let mut is_pending = vec![true; self.members.len()];
        // Several members can have one position, which remembers only the last one's blocks.
        let mut last_blocks = Vec::from_iter(self.members.iter().map(|_| None));
        for members in [fresh, asked] {
            let (mut pending, mut has_way_out) = (VecDeque::from(members), false);
            while let Some(index) = pending.pop_front() {
                let member = &self.members[index];
                let before = core_of(arena, member.position);
                last_blocks[index] = blocks_of(arena, member);
                is_pending[index] = !is_cornered(arena, member)?;
                has_way_out |= is_pending[index];
                if core_of(arena, member.position) != before {
                    let is_new = |&it: &usize| !std::mem::replace(&mut is_pending[it], true);
                    pending.extend(self.before[&member.position].iter().copied().filter(is_new));
                }
            }
            if has_way_out {
                return Ok(());
            }
        }
        let blocks = self.members.iter().map(|member| blocks_of(arena, member));
        assert!(blocks.eq(last_blocks), "a member of a trap was not asked again");
        for TrapMember { position, .. } in self.members {
            if !arena.is_lost(position) {
                arena.lose(position, Some(core_of(arena, position)));
            }
        }
        Ok(())
    }
}

/// The part of a position's sequent that its loss rests on so far.
fn core_of(arena: &Arena, position: PositionId) -> Core {
    let any = || Core { link: Some(arena.sequent(position).link), ..Core::default() };
    arena[position].core.clone().unwrap_or_else(any)
}

/// A block for each known move. `None` if a subsumer's core has narrowed so that the child no
/// longer matches it, which makes that move a way out.
fn blocks_of(arena: &Arena, member: &TrapMember) -> Option<Vec<Block>> {
    let block = |reply: &Reply| {
        let core = core_of(arena, reply.subsumer);
        arena.matches(reply.child, &core).then(|| Block::new(&reply.blamed, core))
    };
    member.replies.iter().map(block).collect()
}

/// Whether Builder is known to have no move outside the member's blocks. A trap is lost only when
/// this holds of all its members at once.
fn is_closed(arena: &Arena, member: &TrapMember) -> bool {
    let known = arena[member.position].cornered_by.as_ref().zip(blocks_of(arena, member));
    known.is_some_and(|(earlier, blocks)| earlier.iter().all(|block| blocks.contains(block)))
}

/// Whether Builder has no move that is better than the known ones. If he has, some are added. Where
/// they run out, the position's core is narrowed to what was to blame.
fn is_cornered(arena: &mut Arena, member: &TrapMember) -> Result<bool, Limit> {
    if is_closed(arena, member) {
        return Ok(true);
    }
    let TrapMember { position, replies } = member;
    let Some(mut blocks) = blocks_of(arena, member) else { return Ok(false) };
    let blamed: Vec<_> = replies.iter().flat_map(|it| &it.blamed).map(|it| it.from).collect();
    let sequent = arena.sequent(*position).clone();
    arena.builder.lift_blocks();
    while blocks.len() < 2 * replies.len() + LOOKAHEAD {
        match arena.builder.propose(&sequent, &blocks)? {
            Ok(proposal) => arena.add_move(*position, proposal),
            Err(core) => {
                let (is_cornered, known) = (blocks.len() == replies.len(), &mut arena[*position]);
                known.core.get_or_insert_with(|| core.clone()).narrow(core);
                known.cornered_by = Some(blocks);
                return Ok(is_cornered);
            }
        }
        let Some(block) = likely_reply(arena, *position, &blamed) else { break };
        blocks.push(block);
    }
    Ok(false)
}

/// A new move that passes on the blamed traces will likely be refuted too, at the child with the
/// most recursion in it. Blocking that lets Builder look further in the same round.
fn likely_reply(arena: &Arena, position: PositionId, blamed: &[Thread]) -> Option<Block> {
    let blocks = arena[position].moves.last()?.children.iter().map(|child| {
        let passages = child.passages.iter().filter(|passage| blamed.contains(&passage.from));
        Block::new(passages, recursive_part(arena, child.position))
    });
    blocks.filter(|block| !block.traces.is_empty()).max_by_key(|block| block.child.demands.len())
}
