//! Where a path leads from many focus nodes, with each part of the graph walked once.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use rustc_hash::FxHashMap;
use shapeproof_model::components::Components;

use crate::circuit::Wire;
use crate::data::{Data, Node};
use crate::pages::Pages;
use crate::path::{END, PathAutomaton, PathState, START};

/// The number of a region within its [`Reachability`].
pub(crate) type RegionId = usize;

/// Pairs of a state and a node that all lead to each other.
struct ReachRegion {
    /// The nodes at which the path can end here.
    values: Box<[Node]>,
    /// The regions one move away. They have lower numbers.
    next: Box<[RegionId]>,
}

/// The strongly connected components of the product of a path's automaton and the graph, as far as
/// they have been asked for.
#[derive(Default)]
pub(crate) struct Reachability {
    region_of: Pages<PathState, u32>,
    regions: Vec<ReachRegion>,
}

impl Reachability {
    /// The region in which the walks from a focus node begin.
    pub fn start(&mut self, automaton: &PathAutomaton, data: &Data<'_>, focus: Node) -> RegionId {
        if !self.has_started_at(focus) {
            self.explore(automaton, data, focus);
        }
        self.region((START, focus))
    }

    /// No move leads to the start state, so only a focus node is paired with it.
    pub fn has_started_at(&self, focus: Node) -> bool {
        self.region_of.get(START, focus).is_some()
    }

    fn region(&self, (state, node): (PathState, Node)) -> RegionId {
        *self.region_of.get(state, node).expect("the pair has been explored") as RegionId
    }

    /// No old pair leads to a new one, so the new pairs form regions among themselves.
    fn explore(&mut self, automaton: &PathAutomaton, data: &Data<'_>, focus: Node) {
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([(START, focus)]);
        let (mut moves, mut done) = (Vec::new(), 0);
        while let Some(&from) = found.get_index(done) {
            automaton.for_each_move(data, from, |pair| {
                if self.region_of.get(pair.0, pair.1).is_none() {
                    moves.push((done, found.insert_full(pair).0));
                }
            });
            done += 1;
        }
        for members in Components::new(found.len(), moves).members {
            let (id, pairs) = (self.regions.len(), members.iter().map(|&member| found[member]));
            pairs
                .clone()
                .for_each(|(state, node)| *self.region_of.slot(state, node) = Some(id as u32));
            let mut next = Vec::new();
            for pair in pairs.clone() {
                automaton.for_each_move(data, pair, |to| next.push(self.region(to)));
            }
            next.retain(|&other| other != id);
            next.sort_unstable();
            next.dedup();
            let values = pairs.filter(|&(state, _)| state == END).map(|(_, node)| node).collect();
            self.regions.push(ReachRegion { values, next: next.into() });
        }
    }

    /// A region's summary, which `summarise` makes of its values and the summaries of the next
    /// regions. Each is made once, and kept in `known`.
    pub fn fold<T: Clone, E>(
        &self,
        start: RegionId,
        known: &mut Vec<Option<T>>,
        mut summarise: impl FnMut(&[Node], Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        known.resize(self.regions.len(), None);
        let mut pending = vec![start];
        while let Some(&id) = pending.last() {
            let ReachRegion { values, next } = &self.regions[id];
            let height = pending.len();
            if known[id].is_none() {
                pending.extend(next.iter().filter(|&&next| known[next].is_none()));
                if pending.len() > height {
                    continue;
                }
                let below = next.iter().filter_map(|&next| known[next].clone()).collect();
                known[id] = Some(summarise(values, below)?);
            }
            pending.pop();
        }
        Ok(known[start].clone().expect("the start is summarised last"))
    }
}

/// The lowest telling values, sorted. Along a list, regions share theirs.
pub(crate) type Sample = Rc<[Node]>;

/// What is known about the path of one shape.
#[derive(Default)]
pub(crate) struct Far {
    pub reach: Reachability,
    /// By constraint, and then by region.
    pub samples: FxHashMap<u32, Vec<Option<Sample>>>,
    pub wires: FxHashMap<u32, Vec<Option<Wire>>>,
}
