//! Keys that identify a change or a finding in a baseline.
//!
//! A key depends on no line, file name, order of writing or label of a blank shape, and on no hash
//! that a compiler or a library is free to change. Users have keys stored, so neither the hash nor
//! any text that goes into it may change.

use oxrdf::NamedOrBlankNode;

use super::{Element, Outline};
use crate::shapes::{Component, Document, Selector, ShapeId};
use crate::terms::Filter;

/// How many levels of blank shapes go into a key.
const DEPTH: usize = 3;

/// A key in the making: the 64-bit FNV-1a hash of some texts.
#[derive(Clone, Copy)]
pub struct Key(u64);

impl Key {
    pub fn new(text: &str) -> Self {
        Self(0xcbf2_9ce4_8422_2325).text(text)
    }

    pub fn text(self, text: &str) -> Self {
        // No text contains the byte 0xff, so it tells where one ends.
        let bytes = text.bytes().chain([0xff]);
        Self(
            bytes.fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }

    /// Adds the named shape that a shape is written in, and its path.
    pub fn place(self, outline: &Outline<'_>, shape: ShapeId) -> Self {
        let owner = &outline.document[outline.document.owner(shape)];
        let key = match &owner.node {
            NamedOrBlankNode::NamedNode(iri) => self.text(iri.as_str()),
            _ => self.set(owner.targets.iter().map(|target| selector(&target.selector))),
        };
        key.text(&outline.path(shape).map(ToString::to_string).unwrap_or_default())
    }

    /// Adds where an element is written, and what it says.
    pub fn element(self, outline: &Outline<'_>, element: Element) -> Self {
        let document = outline.document;
        self.place(outline, element.shape()).set([match element {
            Element::Target(shape, index) => selector(outline.selector(shape, index)),
            Element::Shape(_) => Self::new("shape"),
            Element::Constraint(id) => component(document, &document[id].component, DEPTH),
        }])
    }

    /// Adds what a shape is called or, if it is blank, what it says.
    pub fn shape(self, document: &Document, id: ShapeId) -> Self {
        self.set([shape(document, id, DEPTH)])
    }

    /// Adds some keys, whatever their order.
    pub fn set(self, keys: impl IntoIterator<Item = Self>) -> Self {
        let mut hashes: Vec<_> = keys.into_iter().map(|key| key.0).collect();
        hashes.sort_unstable();
        hashes.into_iter().fold(self, |key, hash| key.text(&Self(hash).finish()))
    }

    pub fn finish(self) -> String {
        format!("{:016x}", self.0)
    }
}

fn selector(selector: &Selector) -> Key {
    match selector {
        Selector::Node(term) => Key::new("node").text(&term.to_string()),
        Selector::Class(iri) => Key::new("class").text(iri.as_str()),
        Selector::SubjectsOf(iri) => Key::new("subjects").text(iri.as_str()),
        Selector::ObjectsOf(iri) => Key::new("objects").text(iri.as_str()),
        Selector::Opaque(opaque) => Key::new("opaque").text(&opaque.meaning),
    }
}

fn shape(document: &Document, id: ShapeId, depth: usize) -> Key {
    let shape = &document[id];
    if let NamedOrBlankNode::NamedNode(iri) = &shape.node {
        return Key::new(iri.as_str());
    }
    let constraints = shape.constraints.iter().filter(|_| depth > 0);
    Key::new(&shape.path.as_ref().map(ToString::to_string).unwrap_or_default())
        .set(constraints.map(|each| component(document, &each.component, depth - 1)))
}

fn component(document: &Document, component: &Component, depth: usize) -> Key {
    let term =
        |term: &oxrdf::Term| if term.is_blank_node() { "[]".into() } else { term.to_string() };
    let values: Vec<String> = match component {
        Component::Class(iri)
        | Component::Equals(iri)
        | Component::Disjoint(iri)
        | Component::LessThan(iri)
        | Component::LessThanOrEquals(iri)
        | Component::Filter(Filter::Datatype(iri)) => vec![iri.to_string()],
        Component::MinCount(number)
        | Component::MaxCount(number)
        | Component::QualifiedMinCount(_, number)
        | Component::QualifiedMaxCount(_, number) => vec![number.to_string()],
        Component::Filter(Filter::Range(_, bound)) => vec![bound.to_string()],
        Component::Filter(Filter::In(terms)) => terms.iter().map(term).collect(),
        Component::Filter(Filter::LanguageIn(ranges)) => ranges.clone(),
        // The other filters are written without prefixes.
        Component::Filter(_) => vec![component.display(document)],
        Component::Closed(allowed) => allowed.iter().map(ToString::to_string).collect(),
        Component::HasValue(value) => vec![term(value)],
        Component::Opaque(opaque) => vec![opaque.meaning.clone()],
        _ => Vec::new(),
    };
    Key::new(component.iri().as_str())
        .set(values.iter().map(|value| Key::new(value)))
        .set(component.shapes().into_iter().map(|id| shape(document, id, depth)))
}
