//! What a whole forest assumes about the named nodes, beyond the guess.

use indexmap::IndexSet;

use super::arena::Move;
use super::frame::Frame;
use super::lists::merge;
use super::traces::Traces;
use super::{Plan, Problem};
use crate::automaton::Fact;

#[derive(Default)]
pub(super) struct Assumptions {
    /// States that the guess has not decided.
    pub states: Vec<Fact>,
    /// The traces that run through the forest from a named node to a named node.
    pub traces: Vec<Fact>,
}

impl Assumptions {
    /// The moves are those of the plans that follow the named nodes'.
    pub fn of(problem: &Problem, plans: &[Plan], moves: &[&Move]) -> Self {
        let (mut assumptions, named) = (Self::default(), problem.named_nodes());
        merge(&mut assumptions.states, moves.iter().flat_map(|it| it.assumptions.iter().copied()));
        let below = |index: usize| plans[named + index].branches.iter().map(|it| it.plan - named);
        let mut above = vec![Vec::new(); moves.len()];
        (0..moves.len()).for_each(|index| below(index).for_each(|child| above[child].push(index)));

        // A least fixed point: the traces that cross a node include those that cross its children.
        let mut crossings: Vec<Vec<Fact>> = vec![Vec::new(); moves.len()];
        let mut pending: IndexSet<_> =
            (0..moves.len()).filter(|&it| !moves[it].traces.is_empty()).collect();
        while let Some(index) = pending.pop() {
            let detours =
                below(index).flat_map(|it| &crossings[it]).map(|it| it.seen_from_parent());
            let facts: Vec<Fact> = moves[index].traces.iter().copied().chain(detours).collect();
            let traces = Traces::new(&problem.automaton, &Frame::Node { parent: None }, &facts);
            let found: Vec<Fact> = traces.crossings().into_iter().map(Fact::Detour).collect();
            if found != crossings[index] {
                crossings[index] = found;
                pending.extend(&above[index]);
            }
        }
        merge(
            &mut assumptions.traces,
            crossings.into_iter().flatten().filter(|it| it.is_guessed()),
        );
        assumptions
    }
}
