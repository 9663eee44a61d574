//! Following a path in a candidate, and laying a new one.

use indexmap::IndexSet;
use oxrdf::{Term, TermRef, Triple};
use rustc_hash::FxHashSet;

use crate::shapes::Path;
use crate::witness::Candidate;
use crate::witness::edit::{subject, triple};

type Reached<'a> = IndexSet<TermRef<'a>>;

impl Candidate {
    /// The value nodes of a focus node, as far as the candidate's own triples go.
    pub(super) fn values(&self, focus: &Term, path: Option<&Path>) -> Vec<Term> {
        let Some(path) = path else { return vec![focus.clone()] };
        let mut walk = PathWalker { triples: &self.triples, entered: FxHashSet::default() };
        walk.follow([focus.as_ref()].into(), path, false).into_iter().map(Term::from).collect()
    }
}

struct PathWalker<'a> {
    triples: &'a [Triple],
    /// A part of the path is entered at a node only once, or nested loops would take exponential time.
    entered: FxHashSet<(*const Path, TermRef<'a>)>,
}

impl<'a> PathWalker<'a> {
    fn follow(&mut self, mut from: Reached<'a>, path: &Path, backwards: bool) -> Reached<'a> {
        from.retain(|&node| self.entered.insert((path, node)));
        match path {
            _ if from.is_empty() => from,
            Path::Predicate(predicate) => {
                let edges = self.triples.iter().filter(|triple| triple.predicate == *predicate);
                let ends = edges.map(|it| (subject(it), it.object.as_ref()));
                let steps =
                    ends.map(|(start, end)| if backwards { (end, start) } else { (start, end) });
                steps.filter(|(start, _)| from.contains(start)).map(|(_, end)| end).collect()
            }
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
            Path::ZeroOrOne(inner) => &from | &self.follow(from.clone(), inner, backwards),
            Path::ZeroOrMore(inner) => &from | &self.repeat(from.clone(), inner, backwards),
            Path::OneOrMore(inner) => self.repeat(from, inner, backwards),
        }
    }

    fn repeat(&mut self, mut frontier: Reached<'a>, path: &Path, backwards: bool) -> Reached<'a> {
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
    use oxrdf::NamedNode;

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
