//! Property paths, compiled to automata.

use rustc_hash::FxHashSet;

use crate::constants::Constants;
use crate::data::{Data, Node, PathStep, Values};
use shapeproof_model::shapes::Path;

/// A state of a path's automaton.
pub(crate) type PathState = u32;

pub(crate) const START: PathState = 0;
pub(crate) const END: PathState = 1;

/// A compiled path.
pub(crate) enum CompiledPath {
    Step(PathStep),
    Automaton(PathAutomaton),
}

/// Accepts the walks from [`START`] to [`END`].
pub(crate) struct PathAutomaton {
    /// For each state, where it leads: along an edge, or staying at the node.
    moves: Vec<Vec<(Option<PathStep>, PathState)>>,
}

impl CompiledPath {
    pub fn new(path: &Path, constants: &mut Constants) -> Self {
        let mut moves = vec![Vec::new(); 2];
        let mut pending = vec![(path, false, START, END)];
        while let Some((path, inverse, from, to)) = pending.pop() {
            let mut new_state = || {
                moves.push(Vec::new());
                (moves.len() - 1) as PathState
            };
            match path {
                Path::Predicate(iri) => moves[from as usize]
                    .push((Some(PathStep { predicate: constants.add(iri), inverse }), to)),
                Path::Inverse(inner) => pending.push((inner, !inverse, from, to)),
                Path::Alternative(members) => {
                    pending.extend(members.iter().map(|member| (member, inverse, from, to)))
                }
                Path::Sequence(members) => {
                    let mut here = from;
                    for place in 0..members.len() {
                        let member =
                            &members[if inverse { members.len() - 1 - place } else { place }];
                        let next = new_state();
                        pending.push((member, inverse, here, next));
                        here = next;
                    }
                    moves[here as usize].push((None, to));
                }
                Path::ZeroOrOne(inner) => {
                    pending.push((inner, inverse, from, to));
                    moves[from as usize].push((None, to));
                }
                Path::ZeroOrMore(inner) | Path::OneOrMore(inner) => {
                    // The loop has states of its own, so that no other alternative can enter it.
                    let (before, after) = (new_state(), new_state());
                    pending.push((inner, inverse, before, after));
                    moves[from as usize].push((None, before));
                    moves[after as usize].extend([(None, before), (None, to)]);
                    if matches!(path, Path::ZeroOrMore(_)) {
                        moves[from as usize].push((None, to));
                    }
                }
            }
        }
        match moves[START as usize][..] {
            [(Some(step), END)] => Self::Step(step),
            _ => Self::Automaton(PathAutomaton { moves }),
        }
    }

    /// The nodes that the path leads to, unless finding them takes more than about `most` moves.
    /// One step is always taken.
    pub fn values(&self, data: &Data<'_>, focus: Node, most: usize) -> Option<Values> {
        let automaton = match self {
            Self::Step(step) => return Some(data.neighbours(focus, *step)),
            Self::Automaton(automaton) => automaton,
        };
        let mut seen = FxHashSet::from_iter([(START, focus)]);
        let mut pending = vec![(START, focus)];
        let mut values = Vec::new();
        let mut moves_left = most;
        while let Some((state, node)) = pending.pop() {
            if state == END {
                values.push(node);
            }
            for (step, _) in &automaton.moves[state as usize] {
                let moves = step.map_or(1, |step| data.edges(node, step).len().max(1));
                moves_left = moves_left.checked_sub(moves)?;
            }
            automaton.for_each_move(data, (state, node), |next| {
                pending.extend(seen.insert(next).then_some(next));
            });
        }
        values.sort_unstable();
        Some(Values::Many(values))
    }

    /// The triple by which a walk comes to one of the values, unless that walk is empty or finding
    /// it takes more than about `most` moves.
    pub fn last_triple(
        &self,
        data: &Data<'_>,
        focus: Node,
        value: Node,
        most: usize,
    ) -> Option<[Node; 3]> {
        let triple = |from, step: PathStep, to| {
            let predicate = data.node(step.predicate);
            if step.inverse { [to, predicate, from] } else { [from, predicate, to] }
        };
        let automaton = match self {
            Self::Step(step) => return Some(triple(focus, *step, value)),
            Self::Automaton(automaton) => automaton,
        };
        let mut seen = FxHashSet::from_iter([(START, focus)]);
        let mut pending = vec![(START, focus, None)];
        let mut moves_left = most;
        while let Some((state, node, last)) = pending.pop() {
            if (state, node) == (END, value) {
                return last;
            }
            for &(step, to) in &automaton.moves[state as usize] {
                let moves = step.map_or(1, |step| data.edges(node, step).len().max(1));
                moves_left = moves_left.checked_sub(moves)?;
                let reached = step.map_or(Values::One(node), |step| data.neighbours(node, step));
                for &next in reached.iter().filter(|&&next| seen.insert((to, next))) {
                    pending.push((to, next, step.map(|step| triple(node, step, next)).or(last)));
                }
            }
        }
        None
    }
}

impl PathAutomaton {
    /// Visits where one move leads from a state at a node.
    pub fn for_each_move(
        &self,
        data: &Data<'_>,
        (state, node): (PathState, Node),
        mut visit: impl FnMut((PathState, Node)),
    ) {
        for &(step, to) in &self.moves[state as usize] {
            let reached = step.map_or(Values::One(node), |step| data.neighbours(node, step));
            reached.iter().for_each(|&node| visit((to, node)));
        }
    }
}
