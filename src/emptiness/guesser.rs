//! Guesses, made lazily from both sides.
//!
//! A guess decides only what the named nodes need themselves and what some forest has counted on.
//! If the forest below it loses, a lemma says which part of the guess was to blame. If the forest
//! wins by counting on more, the next guess decides that too, and grants it if it can.
//!
//! A *strict* guess lets the forest count on no state beyond it. That finds small models sooner,
//! and a lenient one finds proofs sooner, so they take turns.

use super::Problem;
use super::builder::{Builder, Proposal};
use super::frame::Frame;
use super::lists::merge;
use super::local::Local;
use super::traces::Traces;
use super::wishes::Wishes;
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

    /// Whether the guess with these facts can stand with all that a forest wishes for. If not, the
    /// next guess will decide the wishes that were in the way.
    pub fn grants(&mut self, problem: &Problem, facts: &[Fact], wishes: &Wishes) -> bool {
        let Wishes { states, traces } = wishes;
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
