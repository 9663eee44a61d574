//! Adding shapes to a document as formulas: constants are folded, and equal shapes are one.

use oxrdf::{Literal, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::parts::{ALWAYS, Probes};
use crate::rdf::Location;
use crate::shapes::{Component, ConstraintId, Document, Path, Qualified, ShapeId};
use crate::terms::Filter;

/// How many shapes are looked into to tell the value at a constant.
const MOST_SHAPES_EVALUATED: usize = 256;

pub(super) struct ShapeBuilder {
    probes: Probes,
    pub top: ShapeId,
    pub bottom: ShapeId,
    /// Where the constraints that it makes next are said to stand.
    pub location: Location,
    known: FxHashMap<(Option<Path>, Component), ShapeId>,
    isolated: FxHashMap<ConstraintId, ShapeId>,
    /// The disjunctions that can still gain members.
    declared: FxHashSet<ShapeId>,
}

impl ShapeBuilder {
    pub fn new(document: &Document) -> Self {
        let mut probes = Probes::new(document);
        let (top, bottom) =
            (probes.add(None, [ALWAYS]), probes.add(None, [Component::Or(Vec::new())]));
        let (location, known, isolated, declared) = Default::default();
        Self { probes, top, bottom, location, known, isolated, declared }
    }

    pub fn finish(self) -> Document {
        self.probes.document
    }

    pub fn constant(&self, holds: bool) -> ShapeId {
        if holds { self.top } else { self.bottom }
    }

    /// A shape with one constraint.
    pub fn shape(&mut self, path: Option<&Path>, component: Component) -> ShapeId {
        if let Component::Filter(Filter::Language(tag)) = &component {
            // The lowering keeps apart only the tags that some term has.
            let example = Literal::new_language_tagged_literal_unchecked("", tag);
            self.shape(None, Component::HasValue(example.into()));
        }
        *self.known.entry((path.cloned(), component)).or_insert_with_key(|(_, component)| {
            let shape = self.probes.add(path, [component.clone()]);
            let added = &mut self.probes.document[shape];
            (added.location, added.constraints[0].location) =
                (self.location.clone(), self.location.clone());
            shape
        })
    }

    /// One of the document's own constraints, alone.
    pub fn only(&mut self, constraint: ConstraintId) -> ShapeId {
        *self.isolated.entry(constraint).or_insert_with(|| self.probes.only(constraint))
    }

    pub fn is(&mut self, term: &Term) -> ShapeId {
        self.shape(None, Component::HasValue(term.clone()))
    }

    pub fn one_of(&mut self, terms: impl IntoIterator<Item = Term>) -> ShapeId {
        let mut terms = terms.into_iter().peekable();
        match terms.peek() {
            Some(_) => self.shape(None, Component::Filter(Filter::In(terms.collect()))),
            None => self.bottom,
        }
    }

    pub fn not(&mut self, shape: ShapeId) -> ShapeId {
        if shape == self.top || shape == self.bottom {
            return self.constant(shape == self.bottom);
        }
        self.shape(None, Component::Not(shape))
    }

    pub fn and(&mut self, members: impl IntoIterator<Item = ShapeId>) -> ShapeId {
        self.junction(true, members)
    }

    pub fn or(&mut self, members: impl IntoIterator<Item = ShapeId>) -> ShapeId {
        self.junction(false, members)
    }

    pub fn junction(
        &mut self,
        is_all: bool,
        members: impl IntoIterator<Item = ShapeId>,
    ) -> ShapeId {
        let (neutral, decisive) = (self.constant(is_all), self.constant(!is_all));
        let mut members: Vec<_> = members.into_iter().filter(|&it| it != neutral).collect();
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [] => neutral,
            [only] => only,
            _ if members.contains(&decisive) => decisive,
            _ => self
                .shape(None, if is_all { Component::And(members) } else { Component::Or(members) }),
        }
    }

    pub fn at_least(&mut self, count: u64, path: &Path, shape: ShapeId) -> ShapeId {
        if count == 0 || shape == self.bottom {
            return self.constant(count == 0);
        }
        let values = Qualified { shape, siblings: Vec::new() };
        self.shape(Some(path), Component::QualifiedMinCount(values, count))
    }

    pub fn for_all(&mut self, path: &Path, shape: ShapeId) -> ShapeId {
        if shape == self.top { shape } else { self.shape(Some(path), Component::Node(shape)) }
    }

    /// A shape that holds nowhere until it is widened, and can be referred to before that.
    pub fn declare(&mut self) -> ShapeId {
        let shape = self.probes.add(None, [Component::Or(Vec::new())]);
        self.declared.insert(shape);
        shape
    }

    pub fn widen(&mut self, declared: ShapeId, by: ShapeId) {
        if let Component::Or(members) = &mut self.probes.document[declared].constraints[0].component
        {
            members.push(by);
        }
    }

    /// Whether a term conforms to a shape, if it is plain that no triple has a say.
    pub fn value_at(&self, shape: ShapeId, term: &Term) -> Option<bool> {
        self.evaluate(shape, term, &mut { MOST_SHAPES_EVALUATED })
    }

    fn evaluate(&self, id: ShapeId, term: &Term, fuel: &mut usize) -> Option<bool> {
        *fuel = fuel.checked_sub(1)?;
        let shape = &self.probes.document[id];
        if shape.deactivated {
            return Some(true);
        } else if shape.path.is_some() || self.declared.contains(&id) {
            return None;
        }
        let values = shape.constraints.iter().map(|constraint| match &constraint.component {
            Component::Filter(filter) => filter.try_accepts(term.as_ref()).ok(),
            Component::HasValue(value) => Some(value == term),
            Component::Not(inner) => self.evaluate(*inner, term, fuel).map(|holds| !holds),
            Component::Node(inner) => self.evaluate(*inner, term, fuel),
            Component::And(all) => {
                kleene(true, all.iter().map(|&it| self.evaluate(it, term, fuel)))
            }
            Component::Or(all) => {
                kleene(false, all.iter().map(|&it| self.evaluate(it, term, fuel)))
            }
            _ => None,
        });
        kleene(true, values)
    }
}

/// The conjunction or the disjunction of values that may be unknown.
fn kleene(is_all: bool, values: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(is_all);
    for value in values {
        match value {
            Some(holds) if holds != is_all => return value,
            Some(_) => {}
            None => result = None,
        }
    }
    result
}
