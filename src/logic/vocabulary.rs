//! The names that a document mentions.

use indexmap::IndexSet;
use oxrdf::NamedNode;
use oxrdf::vocab::rdf;

use crate::shapes::{Component, Document, Opaque, OpaqueKind, Path, Selector};
use crate::terms::Filter;

/// A graph keeps to a vocabulary if each of its predicates is one of `predicates`, and each object
/// of `rdf:type` and each end of `rdfs:subClassOf` is one of `classes`. The ontology's triples are
/// exempt.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    /// Always includes `rdf:type`.
    pub predicates: IndexSet<NamedNode>,
    /// Includes IRIs that are mentioned as values, since a path can end in `rdf:type`.
    pub classes: IndexSet<NamedNode>,
}

impl Vocabulary {
    pub fn of(document: &Document) -> Self {
        let mut vocabulary = Self::default();
        vocabulary.predicates.insert(rdf::TYPE.into_owned());
        for shape in &document.shapes {
            vocabulary.predicates.extend(shape.path.iter().flat_map(Path::predicates).cloned());
            shape.targets.iter().for_each(|target| vocabulary.add_selector(&target.selector));
            shape.constraints.iter().for_each(|each| vocabulary.add_component(&each.component));
        }
        vocabulary.classes.extend(document.subclasses.iter().flat_map(|(a, b)| [a, b]).cloned());
        vocabulary
    }

    fn add_selector(&mut self, selector: &Selector) {
        match selector {
            Selector::Node(term) => self.add_values([term]),
            Selector::Class(class) => self.classes.extend([class.clone()]),
            Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                self.predicates.insert(predicate.clone());
            }
            Selector::Opaque(opaque) => self.add_opaque(opaque),
        }
    }

    fn add_component(&mut self, component: &Component) {
        match component {
            Component::Class(class) => self.classes.extend([class.clone()]),
            Component::Equals(predicate)
            | Component::Disjoint(predicate)
            | Component::LessThan(predicate)
            | Component::LessThanOrEquals(predicate) => self.predicates.extend([predicate.clone()]),
            Component::Closed(allowed) => self.predicates.extend(allowed.iter().cloned()),
            Component::HasValue(term) => self.add_values([term]),
            Component::Filter(Filter::In(terms)) => self.add_values(terms.iter()),
            Component::Opaque(opaque) => self.add_opaque(opaque),
            _ => {}
        }
    }

    fn add_opaque(&mut self, opaque: &Opaque) {
        if let OpaqueKind::Sparql(query) = &opaque.kind {
            self.predicates.extend(query.predicates.iter().cloned());
            self.classes.extend(query.values.iter().cloned());
        }
    }

    fn add_values<'t>(&mut self, terms: impl IntoIterator<Item = &'t oxrdf::Term>) {
        self.classes.extend(terms.into_iter().filter_map(|term| match term {
            oxrdf::Term::NamedNode(iri) => Some(iri.clone()),
            _ => None,
        }));
    }
}
