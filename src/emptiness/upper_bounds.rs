//! Upper bounds over the edges that a solution has chosen to known neighbours.
//!
//! There are few such edges and many bounds, so a clause is made only when a solution breaks it.

use std::collections::BTreeMap;

use super::local::LocalSolution;
use super::{Nogood, Problem};
use crate::automaton::{Fact, Place};
use crate::logic::Step;
use crate::mu::{Body, StateId};

pub(super) fn broken_upper_bounds(problem: &Problem, solution: &LocalSolution) -> Vec<Nogood> {
    let mut edges: BTreeMap<(Place, Place), Vec<Step>> = BTreeMap::new();
    for &fact in solution.facts {
        if let Fact::Edge(from, step, to) = fact {
            edges.entry((from, to)).or_default().push(step);
            edges.entry((to, from)).or_default().push(step.inverse());
        }
    }
    let mut nogoods = Vec::new();
    for (&(from, to), steps) in &edges {
        let is_owned = solution.frame().owns(from);
        let states: Vec<StateId> = if is_owned {
            solution.spots().filter(|spot| spot.0 == from).map(|spot| spot.1).collect()
        } else {
            solution.guess.states_at(from).collect()
        };
        for state in states {
            let Body::AllBut(modal) = problem.automaton.body(state) else { continue };
            let role = problem.automaton.role(state);
            // A named node cannot count the nodes of the forest that attach themselves to it. Unless
            // its exceptions are named too, they all may be: the one relaxation that the game makes.
            let has_exceptions =
                modal.count > 0 && (is_owned || !problem.exact_bounds.contains(&(from, state)));
            if !role.matches(steps) || (has_exceptions && !is_owned) {
                continue;
            }
            let mut ways = vec![Fact::Sends(from, state, to)];
            ways.extend(has_exceptions.then_some(Fact::Excepts(from, state, to)));
            if !ways.iter().any(|&way| solution.has(way)) {
                let edge = |value| move |&step| (Fact::edge(from, step, to), value);
                let one = role.any.iter().find(|step| steps.contains(step));
                let mut nogood = vec![(Fact::Holds(from, state), true)];
                nogood.extend(one.into_iter().chain(&role.all).map(edge(true)));
                nogood.extend(role.none.iter().map(edge(false)));
                nogood.extend(ways.into_iter().map(|way| (way, false)));
                nogoods.push(nogood);
            } else if has_exceptions {
                nogoods.extend(too_many_exceptions(problem, solution, from, state));
            }
        }
    }
    nogoods
}

fn too_many_exceptions(
    problem: &Problem,
    solution: &LocalSolution,
    place: Place,
    modal: StateId,
) -> Option<Nogood> {
    let neighbours = solution.frame().neighbours(problem, modal);
    let excepted = neighbours.iter().filter(|&&it| solution.has(Fact::Excepts(place, modal, it)));
    let allowed = problem.automaton.modal(modal).count;
    (excepted.count() as u64 > allowed).then(|| {
        let (among, count) = (neighbours.len() as u16, allowed as u16 + 1);
        vec![(Fact::Holds(place, modal), true), (Fact::Tally { place, modal, among, count }, true)]
    })
}
