//! The game from its first move: guess, saturate, solve, and learn from each loss.

use super::arena::{Arena, Move, PositionId};
use super::assumptions::Assumptions;
use super::guesser::Guesser;
use super::product::{BUILDER, Product};
use super::progress::ranked;
use super::refutation::work_on_traps;
use super::simulation::Simulation;
use super::{Core, Problem, Sequent, Strategy};
use crate::automaton::Place;
use crate::budget::Limit;
use crate::game::{self, Game, Vertex};
use crate::mu::StateId;
use crate::theory::TermTheory;

/// The rounds after which strict guesses first give way to lenient ones. Each turn is as long as all
/// before it.
const FIRST_TURN: u64 = 16;

pub enum Ending {
    Won(Strategy),
    /// The automaton accepts no forest that meets the goal.
    Lost,
    /// Builder lost while he did without some states, which proves nothing.
    LostUnderApproximation,
    GivenUp,
}

/// How one round of solving the game after an opening ends.
enum Round {
    Won(Strategy, Assumptions),
    /// A lemma now rules the opening out.
    Lost,
    /// There are new moves or new lemmas.
    Undecided,
}

/// The work that a search has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub positions: u64,
    pub guesses: u64,
    pub sat_calls: u64,
}

/// Builder's first move: a guess, and what must grow below it.
pub(super) struct Opening {
    pub named: Move,
    /// For each entry of the goal, the named node or the position that meets it.
    pub entries: Vec<Result<Place, PositionId>>,
}

impl Opening {
    fn positions(&self) -> impl Iterator<Item = PositionId> {
        let below_names = self.named.children.iter().map(|child| child.position);
        below_names.chain(self.entries.iter().filter_map(|entry| entry.err()))
    }
}

/// Decides one goal after another, and keeps what it learns.
pub struct Emptiness {
    arena: Arena,
    simulation: Simulation,
    /// For each guess made so far, the positions that it led to. Kept only on request.
    history: Option<Vec<Vec<PositionId>>>,
    guesses: u64,
}

impl Emptiness {
    pub fn new(problem: Problem) -> Self {
        Self {
            arena: Arena::new(problem),
            simulation: Simulation::default(),
            history: None,
            guesses: 0,
        }
    }

    /// A search for a problem that has more names, states, axioms or conditions than this one's. Traces
    /// take other ways there, so it starts with only the lemmas that say nothing of them.
    pub fn narrowed_to(&self, problem: Problem) -> Self {
        let mut search = Self::new(problem);
        let clashes = self.lemmas().iter().filter(|lemma| lemma.as_clash().is_some());
        clashes.for_each(|lemma| search.adopt(lemma.clone()));
        search
    }

    /// Remembers what [`Self::game`] needs.
    pub fn with_history(self) -> Self {
        Self { history: Some(Vec::new()), ..self }
    }

    pub fn problem(&self) -> &Problem {
        &self.arena.builder.problem
    }

    /// The problem, and the theory of terms with all that it has worked out for it.
    pub fn terms(&mut self) -> (&Problem, &mut TermTheory) {
        (&self.arena.builder.problem, &mut self.arena.builder.terms.theory)
    }

    pub fn effort(&self) -> Effort {
        let sat_calls = self.arena.builder.sat_calls;
        Effort { positions: self.arena.size() as u64, guesses: self.guesses, sat_calls }
    }

    /// What has been proved lost, in order.
    pub fn lemmas(&self) -> &[Core] {
        self.arena.builder.lemmas.all()
    }

    /// The positions in the order in which they were reached, each with the core that the search
    /// for better moves has left it.
    pub fn positions(&self) -> impl Iterator<Item = (&Sequent, Option<&Core>)> {
        (0..self.arena.size()).map(|id| (self.arena.sequent(id), self.arena[id].core.as_ref()))
    }

    /// Takes over a lemma from a search with the same problem and no names.
    pub fn adopt(&mut self, lemma: Core) {
        self.arena.builder.lemmas.add_universal(lemma);
    }

    /// Looks for a forest in which, for each entry, some node meets all its states. Before each
    /// round it asks whether to give up.
    pub fn solve(
        &mut self,
        goal: &[Vec<StateId>],
        gives_up: impl Fn(u64) -> bool,
    ) -> Result<Ending, Limit> {
        let Problem { names, excluded, simulation, .. } = self.problem();
        if *simulation && names.is_empty() && excluded.is_empty() {
            goal.iter().try_for_each(|entry| self.simulation.learn(&mut self.arena, entry))?;
        }
        let mut guesser = Guesser::new(self.problem(), goal);
        let mut opening = None;
        for round in (1_u64..).take_while(|&round| !gives_up(round)) {
            if round >= FIRST_TURN && round.is_power_of_two() {
                guesser.is_strict ^= true;
                opening = None;
            }
            if opening.is_none() {
                opening = self.open(&mut guesser)?;
            }
            let Some(current) = opening.take() else {
                let is_free = self.problem().excluded.is_empty();
                return Ok(if is_free { Ending::Lost } else { Ending::LostUnderApproximation });
            };
            match self.play(&current)? {
                Round::Undecided => opening = Some(current),
                Round::Lost => self.remember(&current),
                Round::Won(strategy, assumptions) => {
                    if guesser.grants(self.problem(), &current.named.facts, &assumptions) {
                        self.remember(&current);
                        return Ok(Ending::Won(match self.problem().watches_ascents {
                            true => ranked(self.problem(), strategy)?,
                            false => strategy,
                        }));
                    }
                }
            }
        }
        Ok(Ending::GivenUp)
    }

    fn open(&mut self, guesser: &mut Guesser) -> Result<Option<Opening>, Limit> {
        let Some(mut proposal) = guesser.next(&mut self.arena.builder)? else { return Ok(None) };
        self.guesses += 1;
        let entries = std::mem::take(&mut proposal.entries).into_iter();
        let entries = entries.map(|entry| entry.map_err(|root| self.arena.position(root)));
        Ok(Some(Opening { entries: entries.collect(), named: self.arena.intern(proposal) }))
    }

    /// Solves the game on the moves known so far, and works on what Refuter wins of it.
    fn play(&mut self, opening: &Opening) -> Result<Round, Limit> {
        while !opening.positions().all(|position| self.arena.is_saturated(position)) {
            for position in opening.positions() {
                if !self.arena.saturate(position)? {
                    return Ok(Round::Lost);
                }
            }
        }
        let mut product = Product::default();
        let starts: Vec<Vertex> = opening.positions().map(|it| product.enter(it)).collect();
        product.expand(&self.arena, false)?;
        let solution = game::solve(&product.game, &self.problem().budget)?;
        assert_eq!(game::verify(&product.game, &solution), Ok(()), "the solver is at fault");
        if starts.iter().all(|&start| solution.winner(start) == BUILDER) {
            let (strategy, assumptions) =
                Strategy::new(&self.arena, opening, &product, &solution, &starts);
            return Ok(Round::Won(strategy, assumptions));
        }
        work_on_traps(&mut self.arena, &product, &solution, &starts)?;
        Ok(Round::Undecided)
    }

    fn remember(&mut self, opening: &Opening) {
        self.history.iter_mut().for_each(|history| history.push(opening.positions().collect()));
    }

    /// As much of the game as the goals needed. Builder is Even and starts at vertex 0. Each
    /// of his other vertices comes with its sequent.
    pub fn game(&self) -> Result<(Game, Vec<Option<&Sequent>>), Limit> {
        let mut product = Product::default();
        let start = product.game.add_vertex(BUILDER, 0);
        for positions in self.history.iter().flatten() {
            let reply = product.reply_to(start);
            for &position in positions {
                let to = product.enter(position);
                product.game.add_edge(reply, to);
            }
        }
        product.expand(&self.arena, true)?;
        let sequent = |vertex| Some(self.arena.sequent(product.meaning(vertex)?.0));
        let sequents = product.game.vertices().map(sequent).collect();
        Ok((product.game, sequents))
    }
}
