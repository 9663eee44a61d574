//! The bounded search: is there a witness among the graphs of a few nodes?
//!
//! It finds the finite graphs that a strategy does not fold into, and under the stable and
//! supported semantics it is the only procedure. It proves nothing when it fails, so it is free to
//! leave out what is unlikely to matter.
//!
//! 1. `signature` and `pool` choose the predicates, classes and terms.
//! 2. `world` makes a literal for each triple among a few nodes.
//! 3. `encoder` says what each shape comes to at each node, in the gates of a `circuit`.
//! 4. `goals` adds the question.
//! 5. Each model is read off as a graph and put before the judge. One that is refused is ruled out.
//!
//! Work is counted in steps and not in time, so the answer is the same on every machine.

mod circuit;
mod classes;
mod constraints;
mod encoder;
mod formula;
mod goals;
mod pool;
mod signature;
mod world;

use circuit::SatCircuit;
use encoder::Encoder;
use formula::Cnf;
use goals::{Certainty, Goals};
use signature::SearchSpace;
use world::World;

use super::{Candidate, Judge, Witness, repair};
use crate::budget::{Budget, Limit};
use crate::logic::Question;

/// The steps of a whole search. A step is a literal written or propagated.
const STEPS: usize = 3_000_000;

/// Where there can be several models, the search is all that there is.
const STEPS_WITHOUT_A_GAME: usize = 6 * STEPS;

/// How many graphs of one size the judge may refuse at each level.
const REFUSALS: usize = 48;

/// How many of the refused graphs of a search are given to [`repair`].
const REPAIRS: usize = 3;

struct BoundedSearch<'a, 'd> {
    judge: &'a Judge<'d>,
    question: &'a Question,
    budget: &'a Budget,
    repairs_left: usize,
}

/// Looks for a witness that has up to `max_nodes` nodes besides target nodes and classes,
/// smaller ones first. `None` says only that it found none.
pub fn search(
    judge: &Judge<'_>,
    question: &Question,
    max_nodes: usize,
    budget: &Budget,
) -> Result<Option<Witness>, Limit> {
    let signature = SearchSpace::of(judge, question);
    let pool = pool::pool(judge, &signature, max_nodes, budget)?;
    let mut search = BoundedSearch { judge, question, budget, repairs_left: REPAIRS };
    let has_one_model = judge.semantics.recursion.has_one_model();
    let mut steps_left = if has_one_model { STEPS } else { STEPS_WITHOUT_A_GAME };
    for slots in 0..=max_nodes {
        budget.check()?;
        let mut formula = Cnf::new(budget);
        let world = World::new(judge, &signature, &pool, slots, &mut formula);
        let circuit = SatCircuit::new(formula, judge.semantics.recursion);
        let mut encoder = Encoder::new(judge, world, circuit, steps_left);
        let goals = Goals::encode(&mut encoder, question);
        if encoder.is_too_large() {
            break;
        }
        // To show that a size is too small can cost more than to find a graph of the next.
        let spare = steps_left - encoder.circuit.formula.size;
        let levels = Certainty::all(&judge.semantics);
        let share = spare / if slots == max_nodes { 1 } else { 3 } / levels.len();
        for &level in levels {
            if let Some(witness) = search.at_level(&mut encoder, &goals, level, share)? {
                return Ok(Some(witness));
            }
        }
        steps_left = steps_left.saturating_sub(encoder.steps());
    }
    Ok(None)
}

impl BoundedSearch<'_, '_> {
    /// Puts models before the judge until it confirms one, or so many steps are taken.
    fn at_level(
        &mut self,
        encoder: &mut Encoder<'_, '_>,
        goals: &Goals,
        level: Certainty,
        allowance: usize,
    ) -> Result<Option<Witness>, Limit> {
        let (end, mut refusals) = (encoder.steps() + allowance, 0);
        while refusals < REFUSALS && encoder.steps() < end {
            let propagations = (end - encoder.steps()) as u64;
            let solver = &mut encoder.circuit.formula.solver;
            if solver.solve_within(&goals.assumptions(level), propagations)? != Some(true) {
                break;
            }
            if encoder.circuit.forbid_bad_cycles() {
                continue;
            }
            let (world, formula) = (&encoder.world, &mut encoder.circuit.formula);
            let (triples, mut choices) = world.read(formula);
            let mut nodes = Vec::new();
            for places in &goals.places {
                let node = places.iter().position(|&place| formula.solver.value(place));
                let node = node.expect("each entry has a node");
                let (term, choice) = world.chosen(node, formula);
                nodes.push(term.clone());
                choices.extend([places[node], *choice]);
            }
            if let Some(witness) = self.submit(Candidate { triples, nodes })? {
                return Ok(Some(witness));
            }
            formula.require(&choices.iter().map(|&choice| !choice).collect::<Vec<_>>());
            refusals += 1;
        }
        Ok(None)
    }

    fn submit(&mut self, candidate: Candidate) -> Result<Option<Witness>, Limit> {
        match self.judge.confirm(self.question, candidate.clone(), self.budget) {
            Ok(witness) => return Ok(Some(witness)),
            Err(objection) => objection.unless_limit()?,
        };
        let Some(left) = self.repairs_left.checked_sub(1) else { return Ok(None) };
        self.repairs_left = left;
        repair(self.judge, self.question, &candidate, self.budget)
    }
}
