//! Zielonka's algorithm, one strongly connected component at a time, with a stack of its own.
//!
//! In a component, let the highest priority favour player P. Take away P's *attractor* to it, the
//! vertices from which P can force a visit, and solve the rest as a game of its own. If P wins all
//! of that, P wins the whole component. Otherwise what the opponent wins there is won for good,
//! and the remainder is solved afresh.
//!
//! Every set of vertices that this needs is a stretch of one permutation, `order`. A [`Subgame`]
//! is a stretch that is decided followed by one that is open; edges to other vertices do not count.

use std::ops::Range;

use super::arena::Edges;
use super::tarjan::Tarjan;
use super::{Game, Player, Solution, Vertex};
use crate::budget::{Budget, Limit};

/// How many vertices are looked at between two readings of the clock.
const STEPS_PER_CHECK: usize = 1 << 12;

/// Places in `order`: `first..open` is decided, and `open..end` is not.
#[derive(Clone, Copy)]
struct Subgame {
    first: usize,
    open: usize,
    end: usize,
}

enum Subproblem {
    /// Decide the open part, whatever its structure.
    Split(Subgame),
    /// Decide the open part, which is strongly connected.
    Solve(Subgame),
    /// The open part from `rest` on has been solved alone; before it lies `player`'s attractor.
    Resume { subgame: Subgame, rest: usize, player: Player },
}

pub struct Zielonka<'a> {
    game: &'a Game,
    successors: Edges,
    predecessors: Edges,
    components: Tarjan,
    order: Vec<Vertex>,
    /// The inverse of `order`.
    places: Vec<u32>,
    /// For a vertex that may be attracted, how many of its edges still avoid that.
    escapes: Vec<u32>,
    tasks: Vec<Subproblem>,
    winners: Vec<Player>,
    /// Meaningful only where the owner wins.
    choices: Vec<Option<Vertex>>,
    /// The vertices looked at so far, counted once per task.
    pub steps: usize,
}

impl<'a> Zielonka<'a> {
    /// A solver for the game with only these edges.
    pub fn new(game: &'a Game, successors: Edges) -> Self {
        Self {
            game,
            predecessors: successors.reversed(),
            successors,
            components: Tarjan::new(game.len()),
            order: game.vertices().collect(),
            places: (0..game.len() as u32).collect(),
            escapes: vec![0; game.len()],
            tasks: vec![Subproblem::Split(Subgame { first: 0, open: 0, end: game.len() })],
            winners: vec![Player::Even; game.len()],
            choices: vec![None; game.len()],
            steps: 0,
        }
    }

    pub fn run(&mut self, budget: &Budget) -> Result<Solution, Limit> {
        let mut next_check = 0;
        while let Some(task) = self.tasks.pop() {
            if self.steps >= next_check {
                budget.check()?;
                next_check = self.steps + STEPS_PER_CHECK;
            }
            let (Subproblem::Split(subgame)
            | Subproblem::Solve(subgame)
            | Subproblem::Resume { subgame, .. }) = task;
            self.steps += subgame.end - subgame.open;
            match task {
                Subproblem::Split(subgame) => self.split(subgame),
                Subproblem::Solve(subgame) => self.solve(subgame),
                Subproblem::Resume { subgame, rest, player } => self.resume(subgame, rest, player),
            }
        }
        let choices = self.game.vertices().map(|vertex| {
            let owner_wins = self.winners[vertex.index()] == self.game.owner(vertex);
            self.choices[vertex.index()].filter(|_| owner_wins)
        });
        Ok(Solution { choices: choices.collect(), winners: self.winners.clone() })
    }

    fn split(&mut self, Subgame { first, open, mut end }: Subgame) {
        let sizes = self.components.sort(&self.successors, &mut self.order[open..end]);
        for place in open..end {
            self.places[self.order[place].index()] = place as u32;
        }
        for size in sizes.into_iter().rev() {
            self.tasks.push(Subproblem::Solve(Subgame { first, open: end - size, end }));
            end -= size;
        }
    }

    fn solve(&mut self, subgame: Subgame) {
        let open = self.settle(subgame);
        if open == subgame.end {
            return;
        }
        if open > subgame.open {
            return self.tasks.push(Subproblem::Split(Subgame { open, ..subgame }));
        }
        let (player, rest) = self.attract_to_top(open..subgame.end);
        if rest < subgame.end {
            self.tasks.push(Subproblem::Resume { subgame, rest, player });
            self.tasks.push(Subproblem::Split(Subgame { first: rest, open: rest, ..subgame }));
        }
    }

    fn resume(&mut self, subgame: Subgame, rest: usize, player: Player) {
        let mut open = subgame.open;
        for place in rest..subgame.end {
            if self.winners[self.order[place].index()] != player {
                self.move_to(self.order[place], &mut open);
            }
        }
        if open > subgame.open {
            self.tasks.push(Subproblem::Split(Subgame { open, ..subgame }));
        }
    }

    /// Decides every open vertex from which a player can force the play into the part that they
    /// have won, or to a dead end. Gives the place where the open part then begins.
    ///
    /// Afterwards each open vertex has an edge to an open one, and no better edge to a decided one.
    fn settle(&mut self, Subgame { first, open, end }: Subgame) -> usize {
        let mut decided = open;
        for place in open..end {
            let vertex = self.order[place];
            let owner = self.game.owner(vertex);
            self.escapes[vertex.index()] = self.count_edges(vertex, open..end);
            if self.choose_won(vertex, first..open) {
                self.award(vertex, owner, &mut decided);
            } else if self.escapes[vertex.index()] == 0 {
                self.award(vertex, owner.opponent(), &mut decided);
            }
        }
        self.attract(open, decided, end)
    }

    /// Moves the attractor to the highest priorities to the front of `part`, and gives its player
    /// and its end. The player is taken to win it, until `resume` finds otherwise.
    fn attract_to_top(&mut self, part: Range<usize>) -> (Player, usize) {
        let game = self.game;
        let mut highest = [None; 2];
        for &vertex in &self.order[part.clone()] {
            let priority = game.priority(vertex);
            let of_parity = &mut highest[priority as usize % 2];
            *of_parity = Some(priority).max(*of_parity);
        }
        // All priorities above the opponent's highest are as good as the very highest.
        let (player, opposed) = match highest {
            [even, odd] if even > odd => (Player::Even, odd),
            [even, _] => (Player::Odd, even),
        };
        let mut attracted = part.start;
        for place in part.clone() {
            let vertex = self.order[place];
            if Some(game.priority(vertex)) > opposed {
                let mut successors = self.successors.of(vertex).iter().copied();
                self.choices[vertex.index()] = successors.find(|&to| self.lies_in(to, &part));
                self.award(vertex, player, &mut attracted);
            }
        }
        (player, self.attract(part.start, attracted, part.end))
    }

    /// Extends the awarded vertices `start..awarded` to their winners' attractors within
    /// `start..end`, and gives the end of those. `escapes` must count the edges into `start..end`.
    fn attract(&mut self, start: usize, mut awarded: usize, end: usize) -> usize {
        let mut next = start;
        while next < awarded {
            let target = self.order[next];
            let winner = self.winners[target.index()];
            for edge in 0..self.predecessors.of(target).len() {
                let vertex = self.predecessors.of(target)[edge];
                if !self.lies_in(vertex, &(awarded..end)) {
                    continue;
                }
                self.escapes[vertex.index()] -= 1;
                let is_attracted = match self.game.owner(vertex) == winner {
                    true => self.choose_won(vertex, start..awarded),
                    false => self.escapes[vertex.index()] == 0,
                };
                if is_attracted {
                    self.award(vertex, winner, &mut awarded);
                }
            }
            next += 1;
        }
        awarded
    }

    /// Chooses the first edge to a vertex in `part` that the owner has won, if there is one.
    fn choose_won(&mut self, vertex: Vertex, part: Range<usize>) -> bool {
        let owner = self.game.owner(vertex);
        let mut successors = self.successors.of(vertex).iter().copied();
        let choice =
            successors.find(|&to| self.lies_in(to, &part) && self.winners[to.index()] == owner);
        self.choices[vertex.index()] = choice;
        choice.is_some()
    }

    fn count_edges(&self, vertex: Vertex, part: Range<usize>) -> u32 {
        self.successors.of(vertex).iter().filter(|&&to| self.lies_in(to, &part)).count() as u32
    }

    fn lies_in(&self, vertex: Vertex, part: &Range<usize>) -> bool {
        part.contains(&(self.places[vertex.index()] as usize))
    }

    fn award(&mut self, vertex: Vertex, winner: Player, boundary: &mut usize) {
        self.winners[vertex.index()] = winner;
        self.move_to(vertex, boundary);
    }

    /// Swaps a vertex with the one at `boundary`, and moves the boundary past it.
    fn move_to(&mut self, vertex: Vertex, boundary: &mut usize) {
        let displaced = self.order[*boundary];
        self.order.swap(*boundary, self.places[vertex.index()] as usize);
        self.places.swap(vertex.index(), displaced.index());
        *boundary += 1;
    }
}
