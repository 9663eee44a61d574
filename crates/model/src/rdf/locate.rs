//! Finding triples and nodes in the files of a data graph.

use std::cell::LazyCell;

use bitvec::bitvec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::trail::TripleStart;
use super::{Graph, Location, TermId};

/// Something that a file of data may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Occurrence {
    /// The object of this triple.
    Triple([TermId; 3]),
    /// A node as the subject of its first triple, or if it has none as an object.
    Node(TermId),
}

/// Where each stands first, if the graph was read from files that have it. It takes one pass.
pub fn locate(
    graph: &Graph,
    wanted: impl Iterator<Item = Occurrence>,
) -> FxHashMap<Occurrence, Location> {
    let (mut triples, mut found) = (FxHashSet::default(), FxHashMap::default());
    let [mut in_triple, mut as_subject, mut as_object] =
        [(); 3].map(|()| bitvec![0; graph.terms().len()]);
    for occurrence in wanted {
        match occurrence {
            Occurrence::Triple(triple) if graph.contains(triple) => {
                in_triple.set(triple[0].index(), true);
                triples.insert(triple);
            }
            Occurrence::Node(node) if node.index() < graph.terms().len() => {
                let is_subject = !graph.outgoing(node, None).is_empty();
                if is_subject { &mut as_subject } else { &mut as_object }.set(node.index(), true);
            }
            _ => {}
        }
    }
    if triples.is_empty() && as_subject.not_any() && as_object.not_any() {
        return found;
    }
    let mut all = graph.triple_ids().iter();
    for (file, trail) in &graph.trails {
        let deferred = trail.unplaced.as_ref().map(|text| LazyCell::new(|| text.places()));
        let place = |starts: TripleStart, side: usize| match &deferred {
            None => starts[side].in_file(file),
            Some(places) => {
                let spans = places.get(starts[0].line as usize).copied().unwrap_or_default();
                [spans.subject, spans.object][side].in_file(file)
            }
        };
        for (starts, &triple @ [s, _, o]) in trail.iter().zip(&mut all) {
            if in_triple[s.index()] && triples.contains(&triple) {
                found.insert(Occurrence::Triple(triple), place(starts, 1));
            }
            if as_subject.replace(s.index(), false) {
                found.insert(Occurrence::Node(s), place(starts, 0));
            }
            if as_object.replace(o.index(), false) {
                found.insert(Occurrence::Node(o), place(starts, 1));
            }
        }
    }
    found
}

/// The files that a graph was read from, in order, each with how many of its triples come from there.
pub fn shares_of_files(graph: &Graph) -> impl Iterator<Item = (&str, usize)> {
    graph.trails.iter().map(|(file, trail)| (&**file, trail.len()))
}
