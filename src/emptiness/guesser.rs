//! Guesses (Definition 3 of the paper), made lazily from both sides.
//!
//! The paper tries every guess. Here one decides only what the named nodes need themselves and what
//! some forest has assumed. If the forest below it loses, a lemma says which part of the guess was
//! to blame. If the forest wins by assuming more, the next guess decides that too, and grants it if
//! it can.
//!
//! A *strict* guess lets the forest assume no state beyond it. That finds small models sooner, and
//! a lenient one finds proofs sooner, so they take turns.
//!
//! # A guess, step by step
//!
//! Can the named node `c` meet `x`, where these are one least fixed point?
//!
//! ```text
//! x = ⟨p⟩y      y = ¬{c} ∧ ⟨p⟩z      z = {c} ∧ x
//! ```
//!
//! 1. The first guess leaves the goal to a root of the forest, which is lost since no node there is
//!    `c`. The second holds `x` at `c`. As `c` cannot meet `y`, it gets a child with demand `{y}`.
//! 2. That child needs a neighbour with `z`. A child of its own is lost, like the root. An edge to
//!    `c` needs `z` there, which the guess lacks. The lemma says that `{y}` is lost while `z` does
//!    not hold at `c`.
//! 3. So the third guess holds `z` too. The child takes the edge to `c`, and Builder wins the
//!    forest. Every transition is met, but the forest has a trace from `x` at `c` to `z` at `c`, and
//!    the guess has one back. The guess justifies itself on an odd cycle.
//! 4. [`Guesser::grants`] finds that cycle and forbids it. The fourth guess denies the forest that
//!    trace, and the child has no move without it. No guess is left, so the answer is no.

use super::Problem;
use super::assumptions::Assumptions;
use super::builder::{Builder, Proposal};
use super::frame::Frame;
use super::lists::merge;
use super::local::Local;
use super::traces::Traces;
use crate::automaton::Fact;
use crate::budget::Limit;
use crate::logic::Claim;
use crate::mu::StateId;

pub(super) struct Guesser {
    local: Local,
    /// The facts that every guess decides.
    asked: Vec<Fact>,
    /// The states among them that nothing has spoken against.
    favoured: Vec<Fact>,
    pub is_strict: bool,
}

impl Guesser {
    pub fn new(problem: &Problem, goal: &[Vec<StateId>]) -> Self {
        let goal = goal.iter().map(|entry| {
            let mut demands = Vec::new();
            merge(&mut demands, entry.iter().copied().filter(|&state| state != StateId::TRUE));
            demands
        });
        let automaton = &problem.automaton;
        let mut local = Local::new(problem, Frame::Guess { goal: goal.collect() });
        for (place, name) in problem.named_places().zip(&problem.names) {
            if let Some(&rule) = automaton.normal_form.names.get(name) {
                let state = automaton.equations.state(rule, Claim::True);
                local.forbid(&[(Fact::Holds(place, state), false)]);
            }
        }
        Self { local, asked: Vec::new(), favoured: Vec::new(), is_strict: true }
    }

    /// A guess that no lemma rules out.
    pub fn next(&mut self, builder: &mut Builder) -> Result<Option<Proposal>, Limit> {
        loop {
            let favoured = if self.is_strict { &[] } else { &self.favoured[..] };
            match builder.guess(&mut self.local, favoured, &self.asked, self.is_strict)? {
                Ok(proposal) => return Ok(Some(proposal)),
                Err(blamed) if blamed.is_empty() => return Ok(None),
                Err(blamed) => self.favoured.retain(|&fact| fact != blamed[0].0),
            }
        }
    }

    /// Whether the guess with these facts already meets all that a forest assumes. If not, the next
    /// guess will decide the assumptions that were in the way.
    pub fn grants(&mut self, problem: &Problem, facts: &[Fact], assumptions: &Assumptions) -> bool {
        let Assumptions { states, traces } = assumptions;
        let facts = [facts, traces].concat();
        let cycles = Traces::new(&problem.automaton, &self.local.frame, &facts).odd_cycles();
        cycles.iter().for_each(|cycle| self.local.forbid(cycle));
        let on_cycles =
            cycles.iter().flatten().map(|value| value.0).filter(|it| traces.contains(it));
        merge(&mut self.asked, on_cycles.chain(states.iter().copied()));
        self.favoured.extend(states);
        states.is_empty() && cycles.is_empty()
    }
}
