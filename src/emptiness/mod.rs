//! Emptiness of the automaton as a parity game, built while it is solved (Theorems 5 and 8 of the
//! paper).
//!
//! # Contract
//!
//! [`Emptiness`] is given a goal: lists of states, each to be met by some node. It ends with a
//! [`Strategy`] that describes a forest which meets the goal and the axioms, or with the proof that
//! no graph does. A strategy is only a candidate, and `witness` has the last word on it.
//!
//! # The game
//!
//! *Builder* tries to grow a forest that the automaton accepts, and *Refuter* picks the child to
//! look at next. Builder opens with a *guess* for the named nodes. After that, a position is a
//! [`Sequent`]: the states that one node must meet, and what it may assume of its parent. A *move*
//! is a *solution* of the node's transitions, with the children that it needs. A player who cannot
//! move loses, and Builder loses an endless play if it has a bad trace.
//!
//! The textbook procedure lists every set of states with every move, takes the product with a
//! deterministic *monitor* of the traces, and solves that parity game. It is exponential on every
//! input.
//!
//! # An example
//!
//! Can a node meet both `x = A ∨ ⟨p⟩x`, a least fixed point, and `y = ¬A ∧ [p]y`, a greatest one?
//!
//! 1. The root's sequent is `{x, y}`. Since `y` rules out `A`, the SAT solver picks `⟨p⟩x`.
//! 2. That needs one child, which `[p]y` reaches too. Its sequent is `{x, y}` again, so the arena
//!    is *saturated*: each position has a move whose children are not lost.
//! 3. In the product, the trace from `x` to `x` never ends, and its priority is odd. Refuter wins
//!    against the one known move, and her strategy ends in a *trap*.
//! 4. The move is *blocked* for passing on that trace, and Builder is asked for a better one. He has
//!    none, so the trap is lost, and the *lemma* `{x, y}` rules out every sequent with both states.
//!
//! The harder parts have a trace of their own: a detour in `traces`, a guess in `guesser`, a count in
//! `successor_types`, and a subsumed position in `traps`.
//!
//! # What is saved, and why that is safe
//!
//! - Moves come one at a time. With fewer moves Builder is only weaker, so his win stands, and a
//!   loss counts only once no position in the trap has a better move.
//! - A lost position leaves the part of it that was to blame, as a [`Core`]. A sequent that asks
//!   for more and offers less is no easier.
//! - A child is granted a state of its parent only when a lemma shows that it needs it, and a guess
//!   decides only what some forest has assumed. What is left open is tried before a loss counts.
//! - A descent that grows large starts again with the children in another order, and with solutions
//!   that need fewer of them. It keeps all positions and lemmas, so only the order of work changes.
//!
//! Everything that is learned is a statement about real graphs: it holds of the unravelling of any
//! graph that meets the axioms, labelled with all states that are true and with the choices of a
//! positional strategy that shows it. That is why a lost game is a proof. A problem that watches
//! ascents, or has the axioms of a cycle of counts, learns what holds of finite graphs only, so it
//! gets a search of its own. `docs/finite.md` has the argument.
//!
//! # Parts
//!
//! | part | job |
//! |---|---|
//! | `sequent`, `lemmas` | positions, and the cores of those that are lost |
//! | `frame`, `local`, `upper_bounds`, `traces`, `terms` | solutions for one node |
//! | `family`, `successor_types`, `multiplicities`, `admission` | its children |
//! | `builder` | one move, or the reason why there is none |
//! | `arena` | the positions, each lost or with a move whose children are not |
//! | `monitor`, `safra`, `product` | the parity game on the moves known so far |
//! | `traps`, `blame` | where Refuter wins that game, and by which traces |
//! | `refutation` | a better move, or the proof that there is none |
//! | `guesser`, `assumptions` | the guesses |
//! | `simulation` | lemmas that spare the game the recursion that two documents have in common |
//! | `search`, `strategy` | the loop over all of this, and what a win comes to |
//! | `progress` | which nodes of a won forest can be folded together without closing an odd cycle |

mod admission;
mod arena;
mod assumptions;
mod blame;
mod builder;
mod family;
mod frame;
mod guesser;
mod lemmas;
mod lists;
mod local;
mod monitor;
mod multiplicities;
mod product;
mod progress;
mod refutation;
mod safra;
mod search;
mod sequent;
mod simulation;
mod strategy;
mod successor_types;
mod terms;
mod traces;
mod traps;
mod upper_bounds;

use std::sync::Arc;

use oxrdf::Term;

pub use search::{Effort, Emptiness, Ending};
pub use sequent::{Core, Link, Sequent};
pub use strategy::{Branch, CaseSplit, Plan, Strategy};

use crate::automaton::{Automaton, Axioms, Fact, Place, Spot};
use crate::budget::Budget;
use crate::mu::StateId;
use crate::terms::Filter;

/// What stays fixed while the game is played.
#[derive(Clone)]
pub struct Problem {
    pub automaton: Arc<Automaton>,
    pub axioms: Arc<Axioms>,
    /// The terms that have a node of their own. Any other can be at several nodes of the forest,
    /// which only adds models.
    pub names: Vec<Term>,
    /// Upper bounds at named nodes whose exceptions are named nodes too (the NN-rule of Horrocks and
    /// Sattler, 2005). Each adds as many of those as it allows, with their terms left open.
    pub exact_bounds: Vec<Spot>,
    /// Whether Builder also loses a play along which a bad trace comes up, as none does in a finite
    /// graph. A loss then says nothing of infinite ones.
    pub watches_ascents: bool,
    /// States that Builder does without. With any, the problem is an *under-approximation*: it has
    /// fewer models than the question, so a loss proves nothing.
    pub excluded: Vec<StateId>,
    /// Whether a lost position is cut down to the states that were to blame.
    pub learning: bool,
    /// Whether lemmas are learned by simulation before the game starts.
    pub simulation: bool,
    pub budget: Budget,
}

impl Problem {
    /// What the term of a node in the forest must meet: these tests, and being none of the names.
    pub fn conditions(&self, tests: &[StateId]) -> Vec<(Filter, bool)> {
        let filters = tests.iter().filter_map(|&state| self.automaton.filter(state));
        let taken =
            (!self.names.is_empty()).then(|| Filter::In(self.names.iter().cloned().collect()));
        filters
            .map(|(filter, value)| (filter.clone(), value))
            .chain(taken.map(|it| (it, false)))
            .collect()
    }

    /// How many nodes stand apart from the forest: the names, and then those of the exact bounds.
    pub fn named_nodes(&self) -> usize {
        let each = self.exact_bounds.iter().map(|&(_, bound)| self.automaton.modal(bound).count);
        self.names.len() + each.sum::<u64>() as usize
    }

    fn named_places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.named_nodes() as u16).map(Place::Named)
    }
}

/// Values of facts that no acceptable solution has all together. It becomes a clause.
type Nogood = Vec<(Fact, bool)>;
