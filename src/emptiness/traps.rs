//! Where Refuter's winning strategy ends: sets of vertices that a play never leaves, and in which
//! every play has a bad trace.
//!
//! Many positions differ only in what their loss does not rest on. So a position that has all that
//! another was found to need is *covered*: a play that gets there goes on from the other, and the
//! trap has one member for all of them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arena::{Arena, Child, PositionId};
use super::blame::{Leg, Stop, blame};
use super::product::{Product, REFUTER};
use super::traces::Passage;
use crate::game::{Solution, Vertex};
use crate::logic::Components;

/// One of Builder's vertices in a trap.
pub(super) struct Member {
    pub position: PositionId,
    /// One for each known move.
    pub answers: Vec<Answer>,
}

/// The child that Refuter picks.
pub(super) struct Answer {
    pub child: PositionId,
    /// The member that the play goes on from, which is the child if nothing covers it.
    pub cover: PositionId,
    /// The passages to the child that bad traces need.
    pub blamed: Vec<Passage>,
}

/// A solved game, read as Refuter's strategy.
pub(super) struct Refuter<'r> {
    pub arena: &'r Arena,
    pub product: &'r Product,
    pub solution: &'r Solution,
}

type Covers = FxHashMap<Vertex, Vertex>;

impl<'r> Refuter<'r> {
    /// Builder's vertices that she wins, each with its position.
    pub fn won(&self) -> impl Iterator<Item = (Vertex, PositionId)> {
        let won = self.product.game.vertices().filter(|&it| self.solution.winner(it) == REFUTER);
        won.filter_map(|vertex| Some((vertex, self.product.meaning(vertex)?.0)))
    }

    /// For each known move at a vertex that she wins, the vertex and the child that she goes to.
    pub fn answers(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, &'r Child)> {
        let Self { arena, product, solution } = *self;
        let moves = product.meaning(vertex).into_iter().flat_map(move |it| &arena[it.0].moves);
        product.game.successors(vertex).iter().zip(moves).map(move |(&reply, known)| {
            let to = solution.choice(reply).expect("Refuter wins here");
            (to, &known.children[product.edge_index(reply, to)])
        })
    }

    /// The traps that plays from the starts end in. A cover can close an even cycle, and if that
    /// leaves no trap, she does without covers.
    pub fn traps(&self, starts: &[Vertex]) -> Vec<Vec<Member>> {
        let traps = self.traps_with(&self.covers(), starts);
        if traps.is_empty() { self.traps_with(&Covers::default(), starts) } else { traps }
    }

    /// A cover is the oldest position that will do, in the same state of the monitor.
    fn covers(&self) -> Covers {
        let Self { arena, product, .. } = *self;
        let mut won: Vec<_> = self.won().collect();
        won.sort_by_key(|&(_, position)| position);
        let (mut covers, mut offers) = (Covers::default(), FxHashMap::<_, Vec<_>>::default());
        for (vertex, position) in won {
            let monitor = product.meaning(vertex).map(|meaning| meaning.1);
            let offers = offers.entry((monitor, product.game.priority(vertex))).or_default();
            match offers.iter().find(|&&(_, needed)| arena.matches(position, needed)) {
                Some(&(cover, _)) => _ = covers.insert(vertex, cover),
                None => offers.extend(arena[position].needed.as_ref().map(|it| (vertex, it))),
            }
        }
        covers
    }

    fn traps_with(&self, covers: &Covers, starts: &[Vertex]) -> Vec<Vec<Member>> {
        let cover = |vertex| *covers.get(&vertex).unwrap_or(&vertex);
        let starts = starts.iter().filter(|&&start| self.solution.winner(start) == REFUTER);
        let mut reached: IndexSet<Vertex, FxBuildHasher> = starts.map(|&it| cover(it)).collect();
        let mut legs: Vec<Vec<(usize, &Child)>> = Vec::new();
        while let Some(&vertex) = reached.get_index(legs.len()) {
            let answers = self.answers(vertex);
            legs.push(answers.map(|(to, it)| (reached.insert_full(cover(to)).0, it)).collect());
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

    fn trap(&self, vertices: impl Iterator<Item = Vertex>, legs: &[Leg]) -> Option<Vec<Member>> {
        let (mut members, mut stops) = (Vec::new(), Vec::new());
        for vertex in vertices {
            let (position, monitor) = self.product.meaning(vertex)?;
            stops.push(Stop { monitor, priority: self.product.game.priority(vertex) });
            members.push(Member { position, answers: Vec::new() });
        }
        let blamed = blame(&self.arena.builder.problem.automaton, &stops, legs)?;
        for (leg, blamed) in legs.iter().zip(blamed) {
            let (child, blamed) = (leg.child.position, blamed.into_iter().cloned().collect());
            let cover = members[leg.to].position;
            members[leg.from].answers.push(Answer { child, cover, blamed });
        }
        Some(members)
    }
}
