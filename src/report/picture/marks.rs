//! Which triples a violation is about.

use oxrdf::{TermRef, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Violation;
use crate::shapes::{Path, sh};

type TermRefs<'g> = FxHashSet<TermRef<'g>>;

/// For each triple, whether it leads from a focus node to a value that fails.
pub(super) fn offending(triples: &[Triple], violations: &[&Violation]) -> Vec<bool> {
    let walker = Walker::new(triples);
    let mut marked = vec![false; triples.len()];
    for violation in violations.iter().filter(|violation| !lacks_a_value(violation)) {
        let Some(path) = &violation.edges else { continue };
        let (mut there, mut back) = (FxHashSet::default(), FxHashSet::default());
        let focus = TermRefs::from_iter([violation.node.as_ref()]);
        let values = walker.follow(path, true, &focus, &mut there);
        let failing =
            violation.value.as_ref().map_or(values, |v| TermRefs::from_iter([v.as_ref()]));
        walker.follow(path, false, &failing, &mut back);
        there.intersection(&back).for_each(|&index| marked[index] = true);
    }
    marked
}

/// Whether the fault is a value that is absent, so that no triple is to blame.
pub(super) fn lacks_a_value(violation: &Violation) -> bool {
    ["MinCount", "QualifiedMinCount", "HasValue"]
        .iter()
        .any(|name| violation.component == sh(&format!("{name}ConstraintComponent")))
}

struct Walker<'g> {
    triples: &'g [Triple],
    /// The triples that leave a node (with `true`) and that enter it.
    incident: FxHashMap<(TermRef<'g>, bool), Vec<usize>>,
}

impl<'g> Walker<'g> {
    fn new(triples: &'g [Triple]) -> Self {
        let mut incident: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, triple) in triples.iter().enumerate() {
            incident.entry((triple.subject.as_ref().into(), true)).or_default().push(index);
            incident.entry((triple.object.as_ref(), false)).or_default().push(index);
        }
        Self { triples, incident }
    }

    /// The nodes that a path leads to, forwards or backwards. Notes the triples on the way.
    fn follow(
        &self,
        path: &Path,
        forwards: bool,
        from: &TermRefs<'g>,
        used: &mut FxHashSet<usize>,
    ) -> TermRefs<'g> {
        match path {
            Path::Predicate(predicate) => {
                let steps = from.iter().flat_map(|&node| self.incident.get(&(node, forwards)));
                let steps = steps.flatten().filter(|&&at| self.triples[at].predicate == *predicate);
                let end = |&at: &usize| {
                    used.insert(at);
                    let Triple { subject, object, .. } = &self.triples[at];
                    if forwards { object.as_ref() } else { subject.as_ref().into() }
                };
                steps.map(end).collect()
            }
            Path::Inverse(inner) => self.follow(inner, !forwards, from, used),
            Path::Sequence(parts) => {
                let step = |nodes, part| self.follow(part, forwards, &nodes, used);
                if forwards {
                    parts.iter().fold(from.clone(), step)
                } else {
                    parts.iter().rev().fold(from.clone(), step)
                }
            }
            Path::Alternative(parts) => {
                parts.iter().flat_map(|part| self.follow(part, forwards, from, used)).collect()
            }
            Path::ZeroOrOne(inner) => &self.follow(inner, forwards, from, used) | from,
            Path::ZeroOrMore(inner) => &self.repeat(inner, forwards, from, used) | from,
            Path::OneOrMore(inner) => self.repeat(inner, forwards, from, used),
        }
    }

    fn repeat(
        &self,
        path: &Path,
        forwards: bool,
        from: &TermRefs<'g>,
        used: &mut FxHashSet<usize>,
    ) -> TermRefs<'g> {
        let (mut reached, mut frontier) = (TermRefs::default(), from.clone());
        while !frontier.is_empty() {
            frontier = self.follow(path, forwards, &frontier, used);
            frontier.retain(|&node| reached.insert(node) && !from.contains(&node));
        }
        reached
    }
}
