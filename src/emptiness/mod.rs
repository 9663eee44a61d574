//! Emptiness of the automaton as a parity game, built while it is solved.
//!
//! Builder tries to grow a forest that the automaton accepts, and Refuter picks the child to look
//! at next. Builder first makes a guess for the named nodes. After that, a position is a *sequent*:
//! the states that one node must meet, and what it may assume of its parent. A move is a solution
//! of the node's transitions, with the children that it needs.
//!
//! | part | job |
//! |---|---|
//! | `local`, `checks`, `traces`, `terms` | solutions for one node |
//! | `family`, `kinds`, `multiplicities`, `admission` | its children |
//! | `builder` | one move, or the reason why there is none |
//! | `arena` | the positions, each lost or with a move whose children are not |
//! | `monitor`, `safra`, `product` | the parity game on the moves known so far |
//! | `traps`, `blame` | where Refuter wins that game, and by which traces |
//! | `refutation` | a better move, or the proof that there is none |
//! | `guesser`, `wishes` | the guesses |
//! | `simulation` | lemmas that spare the game the recursion that two documents have in common |
//! | `search` | the loop over all of this |
//!
//! Everything that is learned is a statement about real graphs: it holds of the unravelling of any
//! graph that meets the axioms, labelled with all states that are true and with the choices of a
//! positional strategy that shows it. That is why a lost game is a proof.

mod admission;
mod arena;
mod blame;
mod builder;
mod checks;
mod family;
mod guesser;
mod kinds;
mod local;
mod monitor;
mod multiplicities;
mod product;
mod refutation;
mod safra;
mod search;
mod sequent;
mod simulation;
mod strategy;
mod terms;
mod traces;
mod traps;
mod wishes;

use std::sync::Arc;

use oxrdf::Term;

pub use search::{Effort, Ending, Search};
pub use sequent::{Link, Pattern, Sequent};
pub use strategy::{Branch, Dispute, Plan, Strategy};

use crate::automaton::{Automaton, Axioms, Fact, Place};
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
    /// States that Builder does without. This removes models, so a loss then proves nothing.
    pub shunned: Vec<StateId>,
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

    fn named_places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.names.len() as u16).map(Place::Named)
    }
}

/// Values of facts that no acceptable solution has all together.
type Objection = Vec<(Fact, bool)>;
