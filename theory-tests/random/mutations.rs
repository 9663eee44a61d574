//! Small changes to a graph, made of the words that some documents use.

use fastrand::Rng;
use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use shapeproof::shapes::{Component, Document, Path, Selector};
use shapeproof::terms::Filter;

use super::graphs::AWKWARD;
use super::{chance, iri, pick, tags};

/// The words of some documents.
pub struct Pool {
    predicates: Vec<NamedNode>,
    classes: Vec<NamedNode>,
    values: Vec<Term>,
    ranges: Vec<String>,
    /// The predicates whose values must differ in language.
    labels: Vec<NamedNode>,
}

impl Pool {
    pub fn of(documents: &[&Document]) -> Self {
        let mut pool = Self {
            predicates: vec![iri("other")],
            classes: vec![iri("A"), iri("Other")],
            values: vec![iri("a").into()],
            ranges: vec!["nl".into()],
            labels: Vec::new(),
        };
        for document in documents {
            pool.classes.extend(document.subclasses.iter().flat_map(|(a, b)| [a, b]).cloned());
            for shape in &document.shapes {
                if let Some(Path::Predicate(predicate)) = &shape.path {
                    pool.predicates.push(predicate.clone());
                    if shape.constraints.iter().any(|it| it.component == Component::UniqueLang) {
                        pool.labels.push(predicate.clone());
                    }
                }
                for target in &shape.targets {
                    match &target.selector {
                        Selector::Node(term) => pool.values.push(term.clone()),
                        Selector::Class(class) => pool.classes.push(class.clone()),
                        _ => {}
                    }
                }
                shape.constraints.iter().for_each(|it| pool.add(&it.component));
            }
        }
        // No data has a blank node of the shapes, or a tag that Turtle cannot write.
        pool.values.retain(|term| !term.is_blank_node());
        let is_subtag =
            |it: &str| !it.is_empty() && it.chars().all(|letter| letter.is_ascii_alphanumeric());
        pool.ranges.retain(|range| range.split('-').all(is_subtag));
        pool
    }

    fn add(&mut self, component: &Component) {
        match component {
            Component::Class(class) => self.classes.push(class.clone()),
            Component::HasValue(term) => self.values.push(term.clone()),
            Component::Filter(Filter::In(terms)) => self.values.extend(terms.iter().cloned()),
            Component::Filter(Filter::Range(_, bound)) => self.values.push(bound.clone().into()),
            Component::Filter(Filter::LanguageIn(ranges)) => self.ranges.extend(ranges.clone()),
            _ => {}
        }
    }

    /// The graph after up to six changes.
    pub fn mutate(&self, rng: &mut Rng, mut triples: Vec<Triple>) -> Vec<Triple> {
        for _ in 0..rng.u8(..=6) {
            self.change(rng, &mut triples);
        }
        IndexSet::<Triple>::from_iter(triples).into_iter().collect()
    }

    fn change(&self, rng: &mut Rng, triples: &mut Vec<Triple>) {
        let class = pick(rng, &self.classes);
        if triples.is_empty() {
            return triples.push(Triple::new(iri("a"), rdf::TYPE, class));
        }
        let place = rng.usize(..triples.len());
        let (Triple { subject, predicate, object }, other) =
            (triples[place].clone(), pick(rng, triples));
        if !self.labels.is_empty() && chance(rng, 25) {
            let predicate = pick(rng, &self.labels);
            return triples.extend(self.labels(rng, &subject, &predicate));
        }
        let predicate = if rng.bool() { predicate } else { pick(rng, &self.predicates) };
        let value = match rng.u8(..4) {
            0 => pick(rng, &AWKWARD),
            1 => pick(rng, &self.values),
            2 => other.subject.into(),
            _ => other.object,
        };
        match rng.u8(..9) {
            0 => _ = triples.swap_remove(place),
            1 => triples[place].object = value,
            2 | 3 => triples.push(Triple::new(subject, predicate, value)),
            4 => {
                let subject = NamedOrBlankNode::try_from(value).unwrap_or(subject);
                triples.push(Triple::new(subject, predicate, object));
            }
            5 => triples.push(Triple::new(subject, rdf::TYPE, class)),
            6 | 7 => triples.push(Triple::new(class, rdfs::SUB_CLASS_OF, pick(rng, &self.classes))),
            _ => triples.extend(self.labels(rng, &subject, &predicate)),
        }
    }

    /// Two values with tags, which are most often the same.
    fn labels(&self, rng: &mut Rng, node: &NamedOrBlankNode, predicate: &NamedNode) -> [Triple; 2] {
        let [one, other] = [(); 2].map(|()| {
            let range = pick(rng, &self.ranges);
            if chance(rng, 25) { range } else { tags::child(rng, &range) }.to_ascii_lowercase()
        });
        [("a", &one), ("b", if chance(rng, 25) { &other } else { &one })].map(|(text, tag)| {
            let value = Literal::new_language_tagged_literal_unchecked(text, tag);
            Triple::new(node.clone(), predicate.clone(), value)
        })
    }
}
