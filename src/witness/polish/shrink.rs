//! Fewer triples.

use std::hash::Hash;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{Term, TermRef, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Draft;
use crate::witness::Candidate;
use crate::witness::edit::subject;

/// Above this many triples, they are first dropped in runs.
const FEW_TRIPLES: usize = 32;

/// Up to this many inherited types are tried one by one, so that a node may keep the wider class.
const FEW_TYPES: usize = 2;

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
        self.drop_inherited_types();
        if self.graph().triples.len() > FEW_TRIPLES && !self.is_spent() {
            if self.may_merge {
                self.fold_copies();
            }
            self.drop_runs();
        }
        while !self.is_spent() && (self.drop_triples() || self.drop_nodes()) {}
    }

    /// The game gives a node every class that the ontology puts above its own.
    fn drop_inherited_types(&mut self) {
        let examiner = &self.judge.examiners[self.question.premise.valid_under.unwrap_or(0)];
        let mut inherited = FxHashSet::default();
        for own in self.graph().descriptions().values() {
            let types = own.iter().filter_map(|&triple| match &triple.object {
                Term::NamedNode(class) if triple.predicate == rdf::TYPE => Some((triple, class)),
                _ => None,
            });
            let above = types.clone().flat_map(|(_, class)| examiner.superclasses(class));
            let above = examiner.with_superclasses(above.cloned());
            inherited.extend(types.filter(|it| above.contains(it.1)).map(|it| it.0.clone()));
        }
        if inherited.len() > FEW_TYPES {
            self.attempt(|graph| graph.without(|triple| inherited.contains(triple)));
        }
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
        let asked: FxHashSet<_> = graph.nodes.iter().collect();
        first_with_same(&graph.terms(), |&node| {
            let term = node.into_owned();
            let is_unique = asked.contains(&term) || self.judge.lexicon().mentions(&term);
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

    /// The triples that are not plainly needed.
    fn spare_triples(&self) -> Rc<IndexSet<Triple, FxBuildHasher>> {
        Rc::clone(self.spare.get_or_init(|| {
            let duties = self.duties(self.graph());
            Rc::new(self.graph().triples.iter().filter(|it| !duties.needs(it)).cloned().collect())
        }))
    }

    /// Drops halves, then quarters, and so on, for as long as some run can go.
    fn drop_runs(&mut self) {
        let mut spare = self.spare_triples();
        let (mut length, mut fruitless_rounds) = (spare.len() / 2, 0);
        while length > 2 && fruitless_rounds < 4 {
            fruitless_rounds += 1;
            let mut end = spare.len();
            while end > 0 && !self.is_spent() {
                let run = end.saturating_sub(length)..end;
                if self.prune(|it| spare.get_index_of(it).is_some_and(|at| run.contains(&at))) {
                    (spare, fruitless_rounds) = (self.spare_triples(), 0);
                }
                end = run.start.min(spare.len());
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
        let mut spare = self.spare_triples();
        let mut refusals = FxHashMap::<_, usize>::default();
        for triple in &triples {
            let refused = refusals.entry((&triple.subject, &triple.predicate)).or_default();
            let is_held = *refused >= REFUSALS_PER_PROPERTY && triples.len() > MANY_TRIPLES;
            if is_held || !spare.contains(triple) || self.is_spent() {
                continue;
            }
            if self.prune(|other| other == triple) {
                spare = self.spare_triples();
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
        let mut degrees = IndexMap::<TermRef<'_>, usize, FxBuildHasher>::default();
        for end in graph.triples.iter().flat_map(|triple| [subject(triple), triple.object.as_ref()])
        {
            *degrees.entry(end).or_default() += 1;
        }
        let spare = self.spare_triples();
        for triple in graph.triples.iter().filter(|it| !spare.contains(*it)) {
            degrees[&triple.object.as_ref()] = 0;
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
