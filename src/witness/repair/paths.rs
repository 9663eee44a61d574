//! Following a path in a candidate, and laying a new one.

use indexmap::IndexMap;
use oxrdf::{NamedNode, Term, TermRef, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shapes::Path;
use crate::witness::Candidate;
use crate::witness::edit::{subject, triple};

/// Nodes, each with the last hop of a walk to it.
type Reached<'a> = IndexMap<TermRef<'a>, Option<usize>>;

impl Candidate {
    /// The value nodes of a focus node, as far as the candidate's own triples go.
    pub(super) fn values(&self, focus: &Term, path: Option<&Path>) -> Vec<Term> {
        let Some(path) = path else { return vec![focus.clone()] };
        Walks::new(self, focus, path).values.into_keys().map(Term::from).collect()
    }
}

/// One triple of a walk.
#[derive(Clone)]
pub(super) struct Hop {
    pub triple: Triple,
    is_backwards: bool,
    previous: Option<usize>,
}

impl Hop {
    pub fn start(&self) -> TermRef<'_> {
        ends(&self.triple, self.is_backwards).0
    }

    pub fn end(&self) -> TermRef<'_> {
        ends(&self.triple, self.is_backwards).1
    }

    /// The triple for the same hop between other nodes.
    pub fn between(&self, start: &Term, end: &Term) -> Option<Triple> {
        let (subject, object) = if self.is_backwards { (end, start) } else { (start, end) };
        triple(subject, &self.triple.predicate, object)
    }
}

fn ends(triple: &Triple, backwards: bool) -> (TermRef<'_>, TermRef<'_>) {
    let (start, end) = (subject(triple), triple.object.as_ref());
    if backwards { (end, start) } else { (start, end) }
}

/// The walks along a path from one node, as a tree with one walk to each value.
pub(super) struct Walks<'a> {
    /// Each comes after the one before it.
    pub hops: Vec<Hop>,
    values: Reached<'a>,
}

impl<'a> Walks<'a> {
    pub fn new(graph: &'a Candidate, focus: &'a Term, path: &'a Path) -> Self {
        let (mut walker, predicates) = (PathWalker::default(), path.predicates());
        let triples = graph.triples.iter().enumerate();
        for (place, triple) in triples.filter(|(_, it)| predicates.contains(&&it.predicate)) {
            for backwards in [false, true] {
                let exit = (ends(triple, backwards).0, &triple.predicate, backwards);
                walker.exits.entry(exit).or_default().push((place, triple));
            }
        }
        let values = walker.follow([(focus.as_ref(), None)].into(), path, false);
        Self { hops: walker.hops, values }
    }

    /// The hops of the walk to a value, the last first.
    pub fn back_from(&self, value: &Term) -> impl Iterator<Item = usize> {
        let last = self.values.iter().find(|it| *it.0 == value.as_ref()).and_then(|it| *it.1);
        std::iter::successors(last, |&hop| self.hops[hop].previous)
    }

    /// The hops that come after one.
    pub fn branch(&self, root: usize) -> Vec<&Hop> {
        let mut inside = FxHashSet::from_iter([root]);
        let after = self.hops.iter().enumerate().filter(|&(place, hop)| {
            hop.previous.is_some_and(|it| inside.contains(&it)) && inside.insert(place)
        });
        after.map(|(_, hop)| hop).collect()
    }
}

/// A node, a predicate, and whether it is followed backwards.
type Exit<'a> = (TermRef<'a>, &'a NamedNode, bool);

#[derive(Default)]
struct PathWalker<'a> {
    /// Each triple comes with its place in the graph.
    exits: FxHashMap<Exit<'a>, Vec<(usize, &'a Triple)>>,
    /// A part of the path is entered at a node only once, or nested loops would take exponential time.
    entered: FxHashSet<(*const Path, TermRef<'a>)>,
    hops: Vec<Hop>,
}

impl<'a> PathWalker<'a> {
    fn follow(&mut self, mut from: Reached<'a>, path: &'a Path, backwards: bool) -> Reached<'a> {
        from.retain(|&node, _| self.entered.insert((path, node)));
        match path {
            _ if from.is_empty() => from,
            Path::Predicate(predicate) => self.hop(&from, predicate, backwards),
            Path::Inverse(inner) => self.follow(from, inner, !backwards),
            Path::Sequence(parts) if backwards => {
                parts.iter().rfold(from, |at, part| self.follow(at, part, true))
            }
            Path::Sequence(parts) => {
                parts.iter().fold(from, |at, part| self.follow(at, part, false))
            }
            Path::Alternative(parts) => {
                parts.iter().flat_map(|part| self.follow(from.clone(), part, backwards)).collect()
            }
            Path::ZeroOrOne(inner) => {
                from.clone().into_iter().chain(self.follow(from, inner, backwards)).collect()
            }
            Path::ZeroOrMore(inner) => {
                from.clone().into_iter().chain(self.repeat(from, inner, backwards)).collect()
            }
            Path::OneOrMore(inner) => self.repeat(from, inner, backwards),
        }
    }

    fn hop(&mut self, from: &Reached<'a>, along: &'a NamedNode, is_backwards: bool) -> Reached<'a> {
        let exits = from.keys().filter_map(|&node| self.exits.get(&(node, along, is_backwards)));
        let mut triples: Vec<_> = exits.flatten().copied().collect();
        triples.sort_by_key(|&(place, _)| place);
        let mut reached = Reached::new();
        for (_, triple) in triples {
            let (start, end) = ends(triple, is_backwards);
            reached.entry(end).or_insert_with(|| {
                self.hops.push(Hop {
                    triple: triple.clone(),
                    is_backwards,
                    previous: from[&start],
                });
                Some(self.hops.len() - 1)
            });
        }
        reached
    }

    fn repeat(
        &mut self,
        mut frontier: Reached<'a>,
        path: &'a Path,
        backwards: bool,
    ) -> Reached<'a> {
        let mut reached = Reached::new();
        while !frontier.is_empty() {
            frontier = self.follow(frontier, path, backwards);
            reached.extend(&frontier);
        }
        reached
    }
}

/// Triples that lead from one node to another along a path.
pub(super) fn lay(
    from: &Term,
    path: &Path,
    to: &Term,
    new_nodes: &mut dyn Iterator<Item = Term>,
    triples: &mut Vec<Triple>,
) {
    match path {
        Path::Predicate(predicate) => triples.extend(triple(from, predicate, to)),
        Path::Inverse(inner) => lay(to, inner, from, new_nodes, triples),
        Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            lay(from, inner, to, new_nodes, triples)
        }
        Path::Alternative(parts) => {
            parts.iter().take(1).for_each(|it| lay(from, it, to, new_nodes, triples))
        }
        Path::Sequence(parts) => {
            let mut stops = vec![from.clone()];
            stops.extend(new_nodes.take(parts.len().saturating_sub(1)).chain([to.clone()]));
            for (part, ends) in parts.iter().zip(stops.windows(2)) {
                lay(&ends[0], part, &ends[1], new_nodes, triples);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_loops_are_followed_once() {
        let [a, b, p] = ["urn:a", "urn:b", "urn:p"].map(NamedNode::new_unchecked);
        let edge =
            |from: &NamedNode, to: &NamedNode| Triple::new(from.clone(), p.clone(), to.clone());
        let graph = Candidate { triples: vec![edge(&a, &b), edge(&b, &a)], nodes: Vec::new() };
        let path = (0..90).fold(Path::Predicate(p), |path, _| Path::OneOrMore(path.into()));
        assert_eq!(graph.values(&a.clone().into(), Some(&path)), [b.into(), Term::from(a)]);
    }
}
