//! Fewer triples.

use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use oxrdf::{Term, TermRef, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Draft;
use crate::witness::Candidate;
use crate::witness::edit::subject;

/// Above this many triples, they are first dropped in runs.
const FEW_TRIPLES: usize = 32;

/// In a large graph, the values of a property are kept once so many in a row could not go: a count
/// holds them.
const REFUSALS_PER_PROPERTY: usize = 8;
const MANY_TRIPLES: usize = 300;

/// Nodes that look alike to this depth and still cannot be folded are left to the slower steps.
const DEEPEST_LOOK: usize = 8;

impl Draft<'_, '_> {
    /// Drops triples until none can go.
    pub(super) fn shrink(&mut self) {
        let roots = self.roots();
        self.attempt(|graph| graph.around(&roots));
        if self.graph().triples.len() > FEW_TRIPLES && !self.is_spent() {
            if self.may_merge {
                self.fold_copies();
            }
            self.drop_runs();
        }
        while !self.is_spent() && (self.drop_triples() || self.drop_nodes()) {}
    }

    /// Keeps one of each set of nodes that look alike, since an unfolded strategy repeats itself.
    /// It looks one step deeper each time that this is refused.
    fn fold_copies(&mut self) {
        let graph = self.graph().clone();
        let (nodes, descriptions, roots) = (graph.terms(), graph.descriptions(), self.roots());
        let mut colours = self.first_colours(&graph);
        for _ in 0..DEEPEST_LOOK {
            let look = |node: &TermRef<'_>| {
                let own = descriptions.get(node).into_iter().flatten();
                let mut steps: Vec<_> =
                    own.map(|it| (it.predicate.clone(), colours[&it.object.as_ref()])).collect();
                steps.sort_unstable();
                (colours[node], steps)
            };
            colours = first_with_same(&nodes, look);
            let copies = colours.iter().filter(|&(node, &first)| nodes[first] != *node);
            let names: FxHashMap<Term, Term> =
                copies.map(|(&node, &first)| (node.into(), nodes[first].into())).collect();
            let originals =
                graph.without(|triple| names.contains_key(&triple.subject.clone().into()));
            let folded = originals.renamed(&names);
            if names.is_empty()
                || self.is_spent()
                || self.attempt(|_| folded.around(&roots))
                || self.attempt(|_| folded)
            {
                return;
            }
        }
    }

    /// What tells nodes apart before their triples do. The n-th value of a property is only like
    /// other n-th values, which keeps counts as they are.
    fn first_colours<'g>(&self, graph: &'g Candidate) -> FxHashMap<TermRef<'g>, usize> {
        let (mut counts, mut ordinals) = (FxHashMap::<_, usize>::default(), FxHashMap::default());
        for triple in &graph.triples {
            let count = counts.entry((subject(triple), &triple.predicate)).or_default();
            ordinals.entry(triple.object.as_ref()).or_insert((&triple.predicate, *count));
            *count += 1;
        }
        first_with_same(&graph.terms(), |&node| {
            let term = node.into_owned();
            let is_unique = graph.nodes.contains(&term) || self.judge.lexicon().mentions(&term);
            let datatype = match node {
                TermRef::Literal(literal) => Some(literal.datatype()),
                _ => None,
            };
            (
                is_unique.then_some(node),
                node.is_blank_node(),
                datatype,
                ordinals.get(&node).copied(),
            )
        })
    }

    /// Drops halves, then quarters, and so on, for as long as some run can go.
    fn drop_runs(&mut self) {
        let (mut length, mut fruitless_rounds) = (self.graph().triples.len() / 2, 0);
        while length > 2 && fruitless_rounds < 4 {
            fruitless_rounds += 1;
            let mut end = self.graph().triples.len();
            while end > 0 && !self.is_spent() {
                let start = end.saturating_sub(length);
                let run: FxHashSet<Triple> =
                    self.graph().triples[start..end].iter().cloned().collect();
                if self.prune(|triple| run.contains(triple)) {
                    fruitless_rounds = 0;
                }
                end = start.min(self.graph().triples.len());
            }
            length /= 2;
        }
    }

    /// Drops some triples together with all that hangs on them, or else alone.
    fn prune(&mut self, is_dropped: impl Fn(&Triple) -> bool) -> bool {
        let roots = self.roots();
        let rest = self.graph().without(is_dropped);
        let near = rest.around(&roots);
        near.triples.len() < rest.triples.len() && self.attempt(|_| near) || self.attempt(|_| rest)
    }

    /// Tries each triple once, and returns whether any went.
    fn drop_triples(&mut self) -> bool {
        let triples = self.graph().triples.clone();
        let mut present: FxHashSet<Triple> = triples.iter().cloned().collect();
        let mut refusals = FxHashMap::<_, usize>::default();
        for triple in &triples {
            let refused = refusals.entry((&triple.subject, &triple.predicate)).or_default();
            let is_held = *refused >= REFUSALS_PER_PROPERTY && triples.len() > MANY_TRIPLES;
            if is_held || !present.contains(triple) || self.is_spent() {
                continue;
            }
            if self.prune(|other| other == triple) {
                present = self.graph().triples.iter().cloned().collect();
                *refused = 0;
            } else {
                *refused += 1;
            }
        }
        self.graph().triples.len() < triples.len()
    }

    /// Triples that need each other, as under `sh:equals`, can only go together.
    fn drop_nodes(&mut self) -> bool {
        let graph = self.graph().clone();
        let mut degrees = IndexMap::<TermRef<'_>, usize>::new();
        for end in graph.triples.iter().flat_map(|triple| [subject(triple), triple.object.as_ref()])
        {
            *degrees.entry(end).or_default() += 1;
        }
        for (&node, _) in degrees.iter().filter(|(_, degree)| **degree > 1) {
            let touches =
                |triple: &Triple| subject(triple) == node || triple.object.as_ref() == node;
            if !self.is_spent() && self.graph().triples.iter().any(touches) {
                self.prune(touches);
            }
        }
        self.graph().triples.len() < graph.triples.len()
    }
}

/// For each node, the place of the first that has the same key.
fn first_with_same<'g, K: Hash + Eq>(
    nodes: &IndexSet<TermRef<'g>, FxBuildHasher>,
    key: impl Fn(&TermRef<'g>) -> K,
) -> FxHashMap<TermRef<'g>, usize> {
    let mut firsts = FxHashMap::default();
    nodes
        .iter()
        .zip(0..)
        .map(|(node, place)| (*node, *firsts.entry(key(node)).or_insert(place)))
        .collect()
}
