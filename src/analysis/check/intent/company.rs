//! The constraints that apply to the same values as a shape does, wherever it is used.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;

use crate::analysis::parts::{Mention, Outline};
use crate::semantics::{Semantics, Severity};
use crate::shapes::{ConstraintId, Path, Selector, ShapeId};

/// The shapes that hold of one node, by their paths.
type ShapesByPath<'d> = FxHashMap<Option<&'d Path>, Vec<ShapeId>>;

/// One use of a shape: as part of a node shape and, if that is said, for one of its targets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Occasion {
    holder: ShapeId,
    target: Option<usize>,
    /// What is milder than this does not count.
    severity: Severity,
}

pub(super) struct Company<'a, 'd> {
    outline: &'a Outline<'d>,
    targeting: FxHashMap<&'d Selector, Vec<ShapeId>>,
    superclasses: FxHashMap<&'a NamedNode, Vec<&'a NamedNode>>,
    known: RefCell<FxHashMap<Occasion, Rc<ShapesByPath<'d>>>>,
}

impl<'a, 'd> Company<'a, 'd> {
    pub fn new(outline: &'a Outline<'d>, semantics: &'a Semantics) -> Self {
        let mut targeting: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (shape, index) in outline.targets() {
            targeting.entry(outline.selector(shape, index)).or_default().push(shape);
        }
        let mut superclasses: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (below, above) in
            semantics.ontology.iter().chain(semantics.own_subclasses(outline.document))
        {
            superclasses.entry(below).or_default().push(above);
        }
        Self { outline, targeting, superclasses, known: RefCell::default() }
    }

    /// For each use of a shape, the constraints on a path from its focus node that hold there too,
    /// and are no milder than `severity`. Its own come first. There is at least one use.
    pub fn on_path(
        &self,
        shape: ShapeId,
        path: Option<&Path>,
        severity: Severity,
    ) -> Vec<Vec<ConstraintId>> {
        let outline = self.outline;
        let constraints = |occasion| {
            let company = self.at(occasion);
            let others =
                company.get(&path).into_iter().flatten().copied().filter(|&it| it != shape);
            let own = (outline.document[shape].path.as_ref() == path).then_some(shape);
            own.into_iter().chain(others).flat_map(|it| outline.constraints(it)).collect()
        };
        let holders = self.holders(shape).into_iter();
        holders.flat_map(|holder| self.occasions(holder, severity)).map(constraints).collect()
    }

    /// The node shapes that a property shape is part of, if it has no other use. Otherwise itself.
    fn holders(&self, shape: ShapeId) -> Vec<ShapeId> {
        let (outline, document) = (self.outline, self.outline.document);
        let parents = outline.parents(shape);
        let is_held = |link: &Mention| {
            outline.is_property(link) && document[link.constraint.shape].path.is_none()
        };
        match document[shape].targets.is_empty()
            && !parents.is_empty()
            && parents.iter().all(is_held)
        {
            true => parents.iter().map(|link| link.constraint.shape).collect(),
            false => vec![shape],
        }
    }

    fn occasions(&self, holder: ShapeId, severity: Severity) -> Vec<Occasion> {
        let targets = 0..self.outline.document[holder].targets.len();
        let occasion = |target| Occasion { holder, target, severity };
        match targets.is_empty() || !self.outline.parents(holder).is_empty() {
            true => vec![occasion(None)],
            false => targets.map(Some).map(occasion).collect(),
        }
    }

    fn at(&self, occasion: Occasion) -> Rc<ShapesByPath<'d>> {
        let Occasion { holder, target, severity } = occasion;
        let (outline, document) = (self.outline, self.outline.document);
        let gather = || {
            let beside = target.map(|index| self.selecting_too(outline.selector(holder, index)));
            let holds = |link: &Mention| {
                let parent = link.constraint.shape;
                let is_as_grave = outline.is_property(link) || outline.severity(parent) >= severity;
                outline.requires(link) && document[parent].path.is_none() && is_as_grave
            };
            let mut shapes = ShapesByPath::default();
            for shape in
                outline.below([holder].into_iter().chain(beside.into_iter().flatten()), holds)
            {
                if outline.severity(shape) >= severity {
                    shapes.entry(document[shape].path.as_ref()).or_default().push(shape);
                }
            }
            Rc::new(shapes)
        };
        self.known.borrow_mut().entry(occasion).or_insert_with(gather).clone()
    }

    /// The shapes with a target that selects all that this one does.
    fn selecting_too(&self, selector: &Selector) -> Vec<ShapeId> {
        let shapes =
            |selector: &Selector| self.targeting.get(selector).cloned().unwrap_or_default();
        let Selector::Class(class) = selector else { return shapes(selector) };
        let (mut classes, mut next) = (IndexSet::from([class]), 0);
        while let Some(&class) = classes.get_index(next) {
            classes.extend(self.superclasses.get(class).into_iter().flatten());
            next += 1;
        }
        classes.into_iter().flat_map(|class| shapes(&Selector::Class(class.clone()))).collect()
    }
}
