//! The order in which constraints and targets are suspected of being part of a conflict.
//!
//! It is a search for shortest paths from the question, along references and to the targets that a
//! mentioned term can trigger. In the end it yields all that can matter, so distances only decide
//! which conflict is found, and how soon.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use oxrdf::{NamedNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ConflictFinder;
use crate::analysis::parts::{Element, Outline, constraints_of, is_positive};
use crate::logic::{Claim, Condition, Question};
use crate::semantics::Semantics;
use crate::shapes::{Component, Constraint, ConstraintId, Path, Selector, Shape, ShapeId};
use crate::terms::Filter;

/// How far away a property is that must have a value, and one that need not.
const REQUIRED_PROPERTY: u32 = 1;
const OPTIONAL_PROPERTY: u32 = 4;

/// The targets that a class, a predicate or a node can bring into play.
#[derive(Default)]
pub(super) struct Triggers<'a> {
    targets: FxHashMap<Term, Vec<Element>>,
    superclasses: FxHashMap<&'a NamedNode, Vec<&'a NamedNode>>,
}

impl<'a> Triggers<'a> {
    pub fn new(outline: &Outline<'a>, semantics: &'a Semantics) -> Self {
        let mut triggers = Self::default();
        for (shape, index) in outline.targets() {
            if let Some(term) = selector_term(outline.selector(shape, index)) {
                triggers.targets.entry(term).or_default().push(Element::Target(shape, index));
            }
        }
        let own = semantics.own_subclasses(outline.document);
        for (subclass, class) in semantics.ontology.iter().chain(own) {
            triggers.superclasses.entry(subclass).or_default().push(class);
        }
        triggers
    }
}

fn selector_term(selector: &Selector) -> Option<Term> {
    match selector {
        Selector::Node(term) => Some(term.clone()),
        Selector::Class(iri) | Selector::SubjectsOf(iri) | Selector::ObjectsOf(iri) => {
            Some(iri.clone().into())
        }
        Selector::Opaque(_) => None,
    }
}

/// The constraints and targets that can bear on a question, the nearest first.
pub(super) struct Relevance<'a> {
    explainer: &'a ConflictFinder<'a>,
    /// The path that the question is about.
    path: Option<&'a Path>,
    /// Whether the question is about valid graphs.
    follows_targets: bool,
    /// By distance, and then by age.
    queue: BinaryHeap<Reverse<(u32, usize, Element)>>,
    seen: FxHashSet<Element>,
    mentioned: FxHashSet<Term>,
    /// Whether the targets that nothing triggers have been queued too, or play no part.
    has_all_targets: bool,
}

impl<'a> Relevance<'a> {
    pub fn new(
        explainer: &'a ConflictFinder<'a>,
        question: &Question,
        path: Option<&'a Path>,
    ) -> Self {
        let follows_targets = question.premise.valid_under.is_some();
        let (queue, seen, mentioned) = Default::default();
        let mut ranking = Self {
            explainer,
            path,
            follows_targets,
            queue,
            seen,
            mentioned,
            has_all_targets: !follows_targets,
        };
        let outline = explainer.outline;
        for condition in question.nodes.iter().flatten() {
            match *condition {
                Condition::Claim(_, shape, Claim::True) => ranking.push(0, Element::Shape(shape)),
                Condition::Selected(_, shape, index) => {
                    if let Some(term) = selector_term(outline.selector(shape, index)) {
                        ranking.mention(1, term);
                    }
                }
                _ => {}
            }
        }
        let distance = if question.nodes.is_empty() { 0 } else { 2 * OPTIONAL_PROPERTY };
        for (shape, index) in outline.targets().filter(|_| follows_targets) {
            if matches!(outline.selector(shape, index), Selector::Node(_)) {
                ranking.push(distance, Element::Target(shape, index));
            }
        }
        ranking
    }

    fn push(&mut self, distance: u32, element: Element) {
        if !self.seen.contains(&element) {
            self.queue.push(Reverse((distance, self.seen.len(), element)));
        }
    }

    /// Brings in the targets that a term can trigger.
    fn mention(&mut self, distance: u32, term: Term) {
        let Triggers { targets, superclasses } = &self.explainer.triggers;
        let mut pending = if self.follows_targets { vec![term] } else { Vec::new() };
        while let Some(term) = pending.pop() {
            if !self.mentioned.insert(term.clone()) {
                continue;
            }
            for &target in targets.get(&term).into_iter().flatten() {
                self.push(distance, target);
            }
            if let Term::NamedNode(class) = &term {
                let above = superclasses.get(class).into_iter().flatten();
                pending.extend(above.map(|&class| class.clone().into()));
            }
        }
    }

    fn enter_shape(&mut self, distance: u32, shape: ShapeId) {
        let document = &self.explainer.probes.document;
        for predicate in document[shape].path.iter().flat_map(Path::predicates) {
            self.mention(distance + 1, predicate.clone().into());
        }
        for constraint in constraints_of(document, shape) {
            let further = match document[constraint].component {
                Component::Property(property) => self.property_distance(&document[property]),
                _ => 0,
            };
            self.push(distance + further, Element::Constraint(constraint));
        }
    }

    fn property_distance(&self, property: &Shape) -> u32 {
        let requires_value = |constraint: &Constraint| {
            use Component::{HasValue, MinCount, QualifiedMinCount};
            matches!(constraint.component, MinCount(1..) | QualifiedMinCount(_, 1..) | HasValue(_))
        };
        match property.constraints.iter().any(requires_value) {
            _ if property.path.as_ref() == self.path => 0,
            true => REQUIRED_PROPERTY,
            false => OPTIONAL_PROPERTY,
        }
    }

    fn enter_constraint(&mut self, distance: u32, constraint: ConstraintId) {
        let component = &self.explainer.probes.document[constraint].component;
        match component {
            Component::Class(iri) | Component::Equals(iri) => {
                self.mention(distance + 1, iri.clone().into())
            }
            Component::HasValue(term) => self.mention(distance + 1, term.clone()),
            Component::Filter(Filter::In(terms)) => {
                terms.iter().for_each(|term| self.mention(distance + 1, term.clone()))
            }
            _ => {}
        }
        let further = u32::from(matches!(component, Component::Node(_)));
        for child in component.shapes().into_iter().filter(|&child| is_positive(component, child)) {
            self.push(distance + further, Element::Shape(child));
        }
    }
}

impl Iterator for Relevance<'_> {
    type Item = Element;

    fn next(&mut self) -> Option<Element> {
        loop {
            if self.queue.is_empty() && !std::mem::replace(&mut self.has_all_targets, true) {
                for (shape, index) in self.explainer.outline.targets() {
                    self.push(0, Element::Target(shape, index));
                }
            }
            let Reverse((distance, _, element)) = self.queue.pop()?;
            if !self.seen.insert(element) {
                continue;
            }
            match element {
                Element::Shape(shape) => self.enter_shape(distance, shape),
                Element::Target(shape, _) => self.push(distance, Element::Shape(shape)),
                Element::Constraint(constraint) => self.enter_constraint(distance, constraint),
            }
            if !matches!(element, Element::Shape(_))
                && !self.explainer.probes.is_probe(element.shape())
            {
                return Some(element);
            }
        }
    }
}
