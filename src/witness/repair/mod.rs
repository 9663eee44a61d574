//! Mending a candidate that fails only by what the logic relaxes.
//!
//! The game gets the outline of a graph right, and may get wrong an order of values, a count along a
//! long path, or what a query finds. This is a best-first search from that outline: `suspects` says
//! how far a graph is from a witness and which constraints are in the way, and `moves` and `query`
//! propose a few changes for each. `growth` meets a large count in one step.

mod growth;
mod moves;
mod paths;
mod query;
mod sketch;
mod substitutes;
mod suspects;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Candidate, Judge, Witness};
use crate::budget::{Budget, Limit};
use crate::logic::Question;
use crate::theory::TermTheory;
use growth::Growth;
use moves::Moves;
use substitutes::Substitutes;
use suspects::{assess, suspects};

/// How many triples may be validated in all, where each graph counts as some more than it has.
const EFFORT: usize = 200_000;
const EFFORT_PER_GRAPH: usize = 50;

/// How many graphs in a row may be no nearer to a witness than the nearest so far.
const PATIENCE: usize = 300;

/// Looks for a witness a few small changes away from the candidate, in a bounded number of steps.
pub fn repair(
    judge: &Judge<'_>,
    question: &Question,
    candidate: &Candidate,
    budget: &Budget,
) -> Result<Option<Witness>, Limit> {
    let [mut substitutes, for_growth] = [(); 2].map(|()| Substitutes {
        lexicon: judge.lexicon(),
        theory: TermTheory::default(),
        budget,
    });
    let mut growth = Growth::new(judge, question, for_growth);
    // The graphs to go on from: the nearest first, and of those the oldest.
    let mut frontier = BTreeMap::new();
    let mut seen = FxHashSet::default();
    let (mut effort, mut patience, mut nearest) = (0, PATIENCE, usize::MAX);
    let mut proposals = vec![candidate.clone()];
    let mut current = None;
    loop {
        for proposal in std::mem::take(&mut proposals) {
            if !seen.insert(proposal.fingerprint()) {
                continue;
            }
            effort += proposal.triples.len() + EFFORT_PER_GRAPH;
            if effort > EFFORT || patience == 0 {
                return Ok(None);
            }
            patience -= 1;
            let Some(assessment) = assess(judge, question, &proposal, budget)? else { continue };
            let distance = assessment.distance;
            if distance == 0 {
                match judge.confirm(question, proposal, budget) {
                    Ok(witness) => return Ok(Some(witness)),
                    Err(objection) => objection.unless_limit()?,
                };
                continue;
            }
            frontier.insert((distance, seen.len()), (proposal, assessment));
            if distance < nearest {
                (nearest, patience) = (distance, PATIENCE);
                // The graph that led here may have more to offer, should this prove a dead end.
                frontier.extend(current.take());
                break;
            }
        }
        current = frontier.pop_first();
        let Some((_, (graph, assessment))) = &current else { return Ok(None) };
        let mut moves = Moves { graph, substitutes: &mut substitutes, proposals: Vec::new() };
        for suspect in suspects(judge, graph, assessment) {
            if moves.proposals.len() * graph.triples.len() < EFFORT
                && moves.proposals.len() < PATIENCE
            {
                moves.proposals.extend(growth.proposals(graph, assessment, &suspect)?);
                moves.address(judge, &suspect)?;
            }
        }
        proposals = moves.proposals;
    }
}
