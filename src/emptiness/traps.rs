//! Where Refuter's winning strategy ends: sets of vertices that a play never leaves, and in which
//! every play has a bad trace.
//!
//! Many positions differ only in what their loss does not rest on. So a position that matches the
//! core of another is *subsumed* by it: a play that gets there goes on from the other, and the trap
//! has one member for all of them.
//!
//! # A subsumed position, step by step
//!
//! Can a node meet the least fixed point `x = (⟨p⟩x ∨ ⟨q⟩x) ∧ [p]A ∧ [q]B`?
//!
//! 1. Builder takes `⟨p⟩x`. He gets to `P = {x, A}`, whose one known move leads to `P` again and
//!    passes on the odd trace of `x`. So `P` alone is a trap.
//! 2. That move is blocked, and Builder finds another, to `Q = {x, B}`. With that blocked too he has
//!    none, and the SAT solver blames `x` alone. So the core of `P` is `{x}`. But `P` is not lost
//!    yet, since nothing is known of `Q`.
//! 3. In the next round Refuter wins `Q` too. It matches the core `{x}`, in the same state of the
//!    monitor, so `P` subsumes it. The trap is still `P` alone, and both moves lead back to it.
//! 4. Builder has no third move, so `P` is lost. The lemma `{x}` rules out `Q` and the root, though
//!    neither was a member of a trap.
//!
//! This is sound because the proof about `P` uses only its core, and so holds of `Q` as well.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arena::{Arena, Child, PositionId};
use super::blame::{Leg, TrapVertex, blame};
use super::product::{Product, REFUTER};
use super::traces::Passage;
use crate::components::Components;
use crate::game::{Solution, Vertex};

/// One of Builder's vertices in a trap.
pub(super) struct TrapMember {
    pub position: PositionId,
    /// One for each known move.
    pub replies: Vec<Reply>,
}

/// The child that Refuter picks.
pub(super) struct Reply {
    pub child: PositionId,
    /// The member that the play goes on from, which is the child unless that is subsumed.
    pub subsumer: PositionId,
    /// The passages to the child that bad traces need.
    pub blamed: Vec<Passage>,
}

/// A solved game, read as Refuter's strategy.
pub(super) struct Refuter<'r> {
    pub arena: &'r Arena,
    pub product: &'r Product,
    pub solution: &'r Solution,
}

type Subsumers = FxHashMap<Vertex, Vertex>;

impl<'r> Refuter<'r> {
    /// Builder's vertices that she wins, each with its position.
    pub fn won(&self) -> impl Iterator<Item = (Vertex, PositionId)> {
        let won = self.product.game.vertices().filter(|&it| self.solution.winner(it) == REFUTER);
        won.filter_map(|vertex| Some((vertex, self.product.meaning(vertex)?.0)))
    }

    /// For each known move at a vertex that she wins, the vertex and the child that she goes to.
    pub fn replies(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, &'r Child)> {
        let Self { arena, product, solution } = *self;
        let moves = product.meaning(vertex).into_iter().flat_map(move |it| &arena[it.0].moves);
        product.game.successors(vertex).iter().zip(moves).map(move |(&reply, known)| {
            let to = solution.choice(reply).expect("Refuter wins here");
            (to, &known.children[product.edge_index(reply, to)])
        })
    }

    /// The traps that plays from the starts end in. Subsumption can close an even cycle, and if
    /// that leaves no trap, she does without it.
    pub fn traps(&self, starts: &[Vertex]) -> Vec<Vec<TrapMember>> {
        let traps = self.traps_with(&self.subsumers(), starts);
        if traps.is_empty() { self.traps_with(&Subsumers::default(), starts) } else { traps }
    }

    /// Each vertex is subsumed by the oldest position whose core it matches, in the same state of the monitor.
    fn subsumers(&self) -> Subsumers {
        let Self { arena, product, .. } = *self;
        let mut won: Vec<_> = self.won().collect();
        won.sort_by_key(|&(_, position)| position);
        let (mut subsumers, mut offers) = (Subsumers::default(), FxHashMap::<_, Vec<_>>::default());
        for (vertex, position) in won {
            let monitor = product.meaning(vertex).map(|meaning| meaning.1);
            let offers = offers.entry((monitor, product.game.priority(vertex))).or_default();
            match offers.iter().find(|&&(_, core)| arena.matches(position, core)) {
                Some(&(subsumer, _)) => _ = subsumers.insert(vertex, subsumer),
                None => offers.extend(arena[position].core.as_ref().map(|it| (vertex, it))),
            }
        }
        subsumers
    }

    fn traps_with(&self, subsumers: &Subsumers, starts: &[Vertex]) -> Vec<Vec<TrapMember>> {
        let subsumer = |vertex| *subsumers.get(&vertex).unwrap_or(&vertex);
        let starts = starts.iter().filter(|&&start| self.solution.winner(start) == REFUTER);
        let mut reached: IndexSet<Vertex, FxBuildHasher> = starts.map(|&it| subsumer(it)).collect();
        let mut legs: Vec<Vec<(usize, &Child)>> = Vec::new();
        while let Some(&vertex) = reached.get_index(legs.len()) {
            let replies = self.replies(vertex);
            legs.push(replies.map(|(to, it)| (reached.insert_full(subsumer(to)).0, it)).collect());
        }
        let edges = (0..legs.len()).flat_map(|from| legs[from].iter().map(move |it| (from, it.0)));
        let components = Components::new(legs.len(), edges);
        let traps = components.cyclic().filter_map(|members| {
            let mut members = members.to_vec();
            members.sort();
            let mut inner = Vec::new();
            for (from, &member) in members.iter().enumerate() {
                for &(to, child) in &legs[member] {
                    inner.push(Leg { from, to: members.binary_search(&to).ok()?, child });
                }
            }
            self.trap(members.iter().map(|&member| reached[member]), &inner)
        });
        traps.collect()
    }

    fn trap(&self, inside: impl Iterator<Item = Vertex>, legs: &[Leg]) -> Option<Vec<TrapMember>> {
        let (mut members, mut vertices) = (Vec::new(), Vec::new());
        for vertex in inside {
            let (position, monitor) = self.product.meaning(vertex)?;
            vertices.push(TrapVertex { monitor, priority: self.product.game.priority(vertex) });
            members.push(TrapMember { position, replies: Vec::new() });
        }
        let blamed = blame(&self.arena.builder.problem.automaton, &vertices, legs)?;
        for (leg, blamed) in legs.iter().zip(blamed) {
            let (child, blamed) = (leg.child.position, blamed.into_iter().cloned().collect());
            let subsumer = members[leg.to].position;
            members[leg.from].replies.push(Reply { child, subsumer, blamed });
        }
        Some(members)
    }
}
