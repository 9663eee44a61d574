//! The `rdfs:subClassOf` triples of a shapes graph or an ontology, as pairs of IRIs.

use indexmap::IndexSet;
use oxrdf::vocab::rdfs;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNodeRef, Term, TripleRef};
use rustc_hash::FxHashMap;

/// A subclass and its superclass.
pub type Subclass = (NamedNode, NamedNode);

/// Gathers the subclass triples of one graph.
#[derive(Default)]
pub struct SubclassReader {
    from_iris: Vec<(NamedNode, Term)>,
    from_blanks: FxHashMap<BlankNode, Vec<Term>>,
}

impl SubclassReader {
    pub fn add(&mut self, triple: TripleRef<'_>) {
        if triple.predicate != rdfs::SUB_CLASS_OF {
            return;
        }
        let above = triple.object.into_owned();
        match triple.subject {
            NamedOrBlankNodeRef::NamedNode(iri) => self.from_iris.push((iri.into_owned(), above)),
            NamedOrBlankNodeRef::BlankNode(blank) => {
                self.from_blanks.entry(blank.into_owned()).or_default().push(above);
            }
        }
    }

    /// No data can name a blank node of this graph, so a chain through some becomes one pair.
    pub fn finish(self) -> Vec<Subclass> {
        let mut pairs = IndexSet::new();
        for (subclass, first) in &self.from_iris {
            let (mut reached, mut next) = (IndexSet::from([first]), 0);
            while let Some(&term) = reached.get_index(next) {
                match term {
                    Term::NamedNode(class) => _ = pairs.insert((subclass.clone(), class.clone())),
                    Term::BlankNode(blank) => {
                        reached.extend(self.from_blanks.get(blank).into_iter().flatten());
                    }
                    Term::Literal(_) => {}
                }
                next += 1;
            }
        }
        pairs.into_iter().collect()
    }
}
