//! A data graph: interned terms, and triples of their ids.

mod index;
mod insert;
mod lexer;
mod read;
#[cfg(test)]
mod read_tests;
mod scanner;
mod table;

use std::hint::black_box;
use std::sync::{Arc, OnceLock};

use bitvec::bitvec;
use oxrdf::{NamedOrBlankNodeRef, TermRef, Triple, TripleRef};

use super::trail::Trail;
use index::TripleIndex;
pub use read::Intake;
pub use table::{TermId, TermTable};

const SUBJECT: usize = 0;
const PREDICATE: usize = 1;
const OBJECT: usize = 2;

/// The longest rows whose objects are warmed up, at the first step and at the second. Shapes often
/// look into a small record, such as an address, and less often into all of a large one.
const MOST_OBJECTS_WARMED: [usize; 2] = [32, 6];

/// A set of triples, in order of first insertion.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    terms: TermTable,
    triples: Vec<[TermId; 3]>,
    by_subject: TripleIndex,
    /// Only inverse paths and queries need these two.
    by_object: OnceLock<TripleIndex>,
    by_predicate: OnceLock<TripleIndex>,
    /// The files that it was read from. Their trails, one after another, are those of the triples.
    pub(super) trails: Vec<(Arc<str>, Trail)>,
}

/// The triples of a graph that is not indexed yet.
#[derive(Default)]
struct GraphBuilder {
    terms: TermTable,
    triples: Vec<[TermId; 3]>,
    trails: Vec<(Arc<str>, Trail)>,
}

impl GraphBuilder {
    fn add(&mut self, triple: TripleRef<'_>) {
        let terms = [triple.subject.into(), triple.predicate.into(), triple.object];
        self.triples.push(terms.map(|term| self.terms.intern(term)));
    }

    fn finish(self) -> Graph {
        let Self { terms, mut triples, mut trails } = self;
        let by_subject = TripleIndex::new(terms.len(), &triples, [SUBJECT, PREDICATE, OBJECT]);
        if by_subject.len() < triples.len() {
            let mut seen = bitvec![0; by_subject.len()];
            let mut is_repeat = bitvec![0; 0];
            triples.retain(|&[s, p, o]| {
                let is_new = !by_subject.had_repeats(s)
                    || by_subject.place(s, [p, o]).is_some_and(|place| !seen.replace(place, true));
                is_repeat.push(!is_new);
                is_new
            });
            let mut marks = is_repeat.as_bitslice();
            for (_, trail) in &mut trails {
                let of_file;
                (of_file, marks) = marks.split_at(trail.len());
                trail.remove(of_file);
            }
        }
        Graph { terms, triples, by_subject, trails, ..Graph::default() }
    }
}

impl FromIterator<Triple> for Graph {
    fn from_iter<I: IntoIterator<Item = Triple>>(triples: I) -> Self {
        let mut builder = GraphBuilder::default();
        triples.into_iter().for_each(|triple| builder.add(triple.as_ref()));
        builder.finish()
    }
}

impl<'a> FromIterator<TripleRef<'a>> for Graph {
    fn from_iter<I: IntoIterator<Item = TripleRef<'a>>>(triples: I) -> Self {
        let mut builder = GraphBuilder::default();
        triples.into_iter().for_each(|triple| builder.add(triple));
        builder.finish()
    }
}

impl Graph {
    /// The triples, each once.
    pub fn triples(&self) -> impl Iterator<Item = TripleRef<'_>> {
        self.triples.iter().map(|ids| match ids.map(|id| self.terms.term(id)) {
            [TermRef::NamedNode(s), TermRef::NamedNode(p), o] => TripleRef::new(s, p, o),
            [TermRef::BlankNode(s), TermRef::NamedNode(p), o] => {
                TripleRef::new(NamedOrBlankNodeRef::from(s), p, o)
            }
            _ => unreachable!("only triples are added"),
        })
    }

    /// How many triples there are.
    pub fn len(&self) -> usize {
        self.triples.len()
    }

    /// Whether there is no triple.
    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
    }

    pub fn terms(&self) -> &TermTable {
        &self.terms
    }

    pub fn triple_ids(&self) -> &[[TermId; 3]] {
        &self.triples
    }

    /// A subject's (predicate, object) pairs, sorted: all of them, or those of one predicate.
    pub fn outgoing(&self, subject: TermId, predicate: Option<TermId>) -> &[[TermId; 2]] {
        let index = &self.by_subject;
        predicate.map_or_else(|| index.row(subject), |predicate| index.run(subject, predicate))
    }

    /// An object's (predicate, subject) pairs, sorted: all of them, or those of one predicate.
    pub fn incoming(&self, object: TermId, predicate: Option<TermId>) -> &[[TermId; 2]] {
        let index = self.by_object.get_or_init(|| self.index([OBJECT, PREDICATE, SUBJECT]));
        predicate.map_or_else(|| index.row(object), |predicate| index.run(object, predicate))
    }

    /// A predicate's (subject, object) pairs, sorted.
    pub(crate) fn pairs(&self, predicate: TermId) -> &[[TermId; 2]] {
        self.by_predicate.get_or_init(|| self.index([PREDICATE, SUBJECT, OBJECT])).row(predicate)
    }

    /// Brings into the cache what lies one or two steps from some subjects. See
    /// [`TermTable::warm_up`].
    pub fn warm_up(&self, subjects: impl Iterator<Item = TermId>) {
        let mut nodes: Vec<_> = subjects.collect();
        for most in MOST_OBJECTS_WARMED {
            let rows: Vec<_> = nodes.iter().map(|&node| self.by_subject.row(node)).collect();
            black_box(
                rows.iter().filter_map(|row| row.first()).fold(0, |sum, pair| sum ^ pair[0].0),
            );
            nodes.clear();
            for row in rows.into_iter().filter(|row| row.len() <= most) {
                nodes.extend(row.iter().map(|&[_, object]| object));
            }
            self.terms.touch(&nodes);
        }
    }

    /// For each term, the place of the first triple that has it as its subject, if there is one.
    pub fn first_places(&self) -> Vec<u32> {
        let mut places = vec![u32::MAX; self.terms.len()];
        for (place, [subject, ..]) in self.triples.iter().enumerate().rev() {
            places[subject.index()] = place as u32;
        }
        places
    }

    pub fn contains(&self, [s, p, o]: [TermId; 3]) -> bool {
        self.by_subject.place(s, [p, o]).is_some()
    }

    /// The triples that agree with a pattern wherever it has a term.
    pub fn matching(
        &self,
        pattern: [Option<TermId>; 3],
    ) -> Box<dyn Iterator<Item = [TermId; 3]> + '_> {
        match pattern {
            [Some(s), Some(p), Some(o)] => {
                Box::new(self.contains([s, p, o]).then_some([s, p, o]).into_iter())
            }
            [Some(s), predicate, object] => {
                let triples = self.outgoing(s, predicate).iter().map(move |&[p, o]| [s, p, o]);
                Box::new(triples.filter(move |&[.., o]| object.is_none_or(|object| object == o)))
            }
            [None, predicate, Some(o)] => {
                Box::new(self.incoming(o, predicate).iter().map(move |&[p, s]| [s, p, o]))
            }
            [None, Some(p), None] => Box::new(self.pairs(p).iter().map(move |&[s, o]| [s, p, o])),
            [None, None, None] => Box::new(self.triples.iter().copied()),
        }
    }

    fn index(&self, order: [usize; 3]) -> TripleIndex {
        TripleIndex::new(self.terms.len(), &self.triples, order)
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::vocab::xsd;
    use oxrdf::{BlankNode, Literal, NamedNode, Term};

    use super::*;

    fn iri(name: &str) -> NamedNode {
        NamedNode::new_unchecked(name)
    }

    #[test]
    fn terms_with_the_same_text_stay_distinct() {
        let objects: [Term; 7] = [
            iri("a1").into(),
            BlankNode::new_unchecked("a1").into(),
            Literal::new_simple_literal("a1").into(),
            Literal::new_typed_literal("a1", xsd::TOKEN).into(),
            Literal::new_typed_literal("a1", iri("en")).into(),
            Literal::new_language_tagged_literal_unchecked("a1", "en").into(),
            Literal::new_simple_literal("").into(),
        ];
        let graph: Graph =
            objects.iter().map(|o| Triple::new(iri("s"), iri("p"), o.clone())).collect();
        assert!(graph.triples().map(|triple| triple.object.into_owned()).eq(objects));
    }

    #[test]
    fn a_repeated_triple_keeps_its_first_place() {
        let triple = |(s, o)| Triple::new(iri(s), iri("p"), iri(o));
        let graph: Graph = [("b", "a"), ("a", "c"), ("b", "a"), ("a", "b"), ("a", "c")]
            .map(triple)
            .into_iter()
            .collect();
        assert!(
            graph
                .triples()
                .map(TripleRef::into_owned)
                .eq([("b", "a"), ("a", "c"), ("a", "b")].map(triple))
        );
        let [a, b, c, p] =
            ["a", "b", "c", "p"].map(|name| graph.terms().id(iri(name).as_ref().into()).unwrap());
        assert_eq!(graph.outgoing(a, Some(p)), [[p, b], [p, c]]);
        assert_eq!(graph.incoming(a, None), [[p, b]]);
        assert_eq!(graph.pairs(p), [[b, a], [a, b], [a, c]]);
        assert!(graph.outgoing(TermId(99), None).is_empty());
    }
}
