//! Which shape, constraint and target of one version became which of the other.
//!
//! This is a guess from names and structure. It decides where a change is reported and in what
//! words, never whether there is one. Only this is relied on: an unchanged target has the selector
//! of its partner.

use std::collections::VecDeque;
use std::mem::discriminant;

use oxrdf::NamedNode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fingerprint::{component_hash, fingerprints, hash, kind, unordered};
use crate::analysis::parts::{Element, constraints_of};
use crate::logic::Hierarchy;
use crate::semantics::{Semantics, Severity};
use crate::shapes::{Component, ConstraintId, Document, Selector, ShapeId};

/// What the elements of one version are in the other.
#[derive(Default)]
pub(super) struct Counterparts {
    partners: FxHashMap<Element, Element>,
    /// The elements whose partner says the same, references aside.
    unchanged: FxHashSet<Element>,
    /// Property shapes that have no partner only because their path was edited.
    repathed: FxHashMap<ShapeId, ShapeId>,
}

impl Counterparts {
    pub fn of(&self, element: Element) -> Option<Element> {
        self.partners.get(&element).copied()
    }

    pub fn shape(&self, shape: ShapeId) -> Option<ShapeId> {
        self.of(Element::Shape(shape)).map(Element::shape)
    }

    pub fn constraint(&self, constraint: ConstraintId) -> Option<ConstraintId> {
        self.of(Element::Constraint(constraint))?.constraint()
    }

    pub fn is_unchanged(&self, element: Element) -> bool {
        self.unchanged.contains(&element)
    }

    pub fn with_other_path(&self, shape: ShapeId) -> Option<ShapeId> {
        self.repathed.get(&shape).copied()
    }
}

/// The counterparts of the old version's elements, and those of the new one's.
pub(super) fn align(documents: [&Document; 2], semantics: &Semantics) -> [Counterparts; 2] {
    let mut aligner = Aligner {
        documents,
        fingerprints: [0, 1].map(|side| fingerprints(documents[side], documents[1 - side])),
        sides: Default::default(),
        pending: VecDeque::new(),
    };
    aligner.match_roots();
    let mut matched = Vec::new();
    while let Some(pair) = aligner.pending.pop_front() {
        aligner.match_targets(pair);
        aligner.match_contents(pair);
        matched.push(pair);
    }
    for pair in matched {
        aligner.match_across_properties(pair);
    }
    aligner.mark_unchanged(semantics);
    aligner.sides
}

/// Whatever comes in twos here has the old version first, and a `side` is an index into it.
struct Aligner<'d> {
    documents: [&'d Document; 2],
    fingerprints: [Vec<u64>; 2],
    sides: [Counterparts; 2],
    /// Partners whose contents have yet to be matched.
    pending: VecDeque<[ShapeId; 2]>,
}

/// What two things must agree on to be paired, given the side of each. `None` pairs with nothing.
type Likeness<'a, T> = &'a dyn Fn(usize, T) -> Option<u64>;

impl Aligner<'_> {
    /// Pairs shapes by their names, and the others that have targets by those and what they say.
    fn match_roots(&mut self) {
        let shape = |side: usize, id: ShapeId| &self.documents[side][id];
        let targets = |side, id| {
            let targets = &shape(side, id).targets;
            (!targets.is_empty()).then(|| unordered(targets.iter().map(|t| hash(&t.selector))))
        };
        let pairs = pair_up(
            self.documents.map(|document| document.ids().collect()),
            &[
                &|side, id| Some(&shape(side, id).node).filter(|n| n.is_named_node()).map(hash),
                &|side, id| Some(hash((targets(side, id)?, self.fingerprint(side, id)))),
                &targets,
                &|side, id| targets(side, id).map(|_| self.fingerprint(side, id)),
            ],
        );
        pairs.into_iter().for_each(|pair| self.match_shapes(pair));
    }

    fn match_shapes(&mut self, pair: [ShapeId; 2]) {
        if (0..2).any(|side| self.is_taken(side, pair[side])) {
            return;
        }
        if self.documents[0][pair[0]].path == self.documents[1][pair[1]].path {
            self.record(pair.map(Element::Shape));
            self.pending.push_back(pair);
        } else {
            self.sides[0].repathed.insert(pair[0], pair[1]);
            self.sides[1].repathed.insert(pair[1], pair[0]);
        }
    }

    fn match_targets(&mut self, shapes: [ShapeId; 2]) {
        let targets = |side: usize| &self.documents[side][shapes[side]].targets;
        let pairs = pair_up(
            [0, 1].map(|side| (0..targets(side).len()).collect()),
            &[&|side, index| Some(hash(&targets(side)[index].selector)), &|side, index| {
                Some(hash(discriminant(&targets(side)[index].selector)))
            }],
        );
        for pair in pairs {
            self.record([0, 1].map(|side| Element::Target(shapes[side], pair[side])));
        }
    }

    /// Pairs the constraints of two partners, those of a deactivated shape included.
    fn match_contents(&mut self, shapes: [ShapeId; 2]) {
        let all = [0, 1].map(|side| {
            let (shape, count) =
                (shapes[side], self.documents[side][shapes[side]].constraints.len());
            (0..count as u32).map(|index| ConstraintId { shape, index }).collect::<Vec<_>>()
        });
        let property = |side: usize, id: ConstraintId| match self.documents[side][id].component {
            Component::Property(shape) => Some(shape),
            _ => None,
        };
        let only = |is_property: bool| {
            [0, 1].map(|side| {
                let wanted = |id: &_| property(side, *id).is_some() == is_property;
                all[side].iter().copied().filter(wanted).collect()
            })
        };
        let mut pairs = self.pair_shapes(only(true), &|side, id| property(side, id), false);
        pairs.extend(self.pair_constraints(only(false), &|_, _| Some(0)));
        for pair in pairs {
            self.match_constraints(pair);
        }
    }

    fn match_constraints(&mut self, pair: [ConstraintId; 2]) {
        let components = [0, 1].map(|side| &self.documents[side][pair[side]].component);
        let children = components.map(Component::shapes);
        for shapes in self.pair_shapes(children.clone(), &|_, shape| Some(shape), true) {
            self.match_shapes(shapes);
        }
        // A property whose path was edited is one property gone and another one come.
        let is_other_property = matches!(components[0], Component::Property(_))
            && self.sides[0].shape(children[0][0]) != Some(children[1][0]);
        if !is_other_property {
            self.record(pair.map(Element::Constraint));
        }
    }

    /// Pairs what is left in the property shapes of one path, which may have been split or merged.
    fn match_across_properties(&mut self, shapes: [ShapeId; 2]) {
        let left = [0, 1].map(|side| {
            let document = self.documents[side];
            let properties = document[shapes[side]].constraints.iter();
            let properties = properties.filter_map(|each| match each.component {
                Component::Property(shape) => Some(shape),
                _ => None,
            });
            properties
                .flat_map(|shape| constraints_of(document, shape))
                .filter(|&id| self.sides[side].constraint(id).is_none())
                .filter(|&id| document[id].component.shapes().is_empty())
                .collect()
        });
        let path = |side: usize, id: ConstraintId| Some(hash(&self.documents[side][id.shape].path));
        for pair in self.pair_constraints(left, &path) {
            self.record(pair.map(Element::Constraint));
        }
    }

    /// Pairs things by the shapes that they stand for. With `leftovers`, unlike shapes too.
    fn pair_shapes<T: Copy>(
        &self,
        items: [Vec<T>; 2],
        shape_of: &dyn Fn(usize, T) -> Option<ShapeId>,
        leftovers: bool,
    ) -> Vec<[T; 2]> {
        let free = |side, item| {
            let id = shape_of(side, item).filter(|&id| !self.is_taken(side, id))?;
            Some((id, &self.documents[side][id]))
        };
        let same_length = items[0].len() == items[1].len();
        let contents = |side, item, by: &dyn Fn(&Component) -> u64| {
            let (_, shape) = free(side, item)?;
            Some(unordered(shape.constraints.iter().map(|each| by(&each.component))))
        };
        let path = |side, item| free(side, item)?.1.path.as_ref();
        pair_up(
            items,
            &[
                &|side, item| self.shared_name(side, shape_of(side, item)?).map(hash),
                &|side, item| Some(self.fingerprint(side, free(side, item)?.0)),
                &|side, item| Some(hash((path(side, item)?, contents(side, item, &kind)?))),
                &|side, item| path(side, item).map(hash),
                &|side, item| contents(side, item, &|each| self.deep_hash(side, each)),
                &|side, item| contents(side, item, &kind).filter(|_| leftovers),
                &|side, item| free(side, item).filter(|_| leftovers && same_length).map(|_| 0),
            ],
        )
    }

    /// Pairs constraints of one kind that agree on `group`, the most alike first.
    fn pair_constraints(
        &self,
        constraints: [Vec<ConstraintId>; 2],
        group: Likeness<'_, ConstraintId>,
    ) -> Vec<[ConstraintId; 2]> {
        let component = |side: usize, id: ConstraintId| &self.documents[side][id].component;
        pair_up(
            constraints,
            &[
                &|side, id| Some(hash((group(side, id)?, self.shallow_hash(side, id)?))),
                &|side, id| {
                    Some(hash((group(side, id)?, self.deep_hash(side, component(side, id)))))
                },
                &|side, id| Some(hash((group(side, id)?, kind(component(side, id))))),
            ],
        )
    }

    fn mark_unchanged(&mut self, semantics: &Semantics) {
        let [before, after] = self.documents.map(|each| Hierarchy::seen_by(each, semantics));
        let is_reclassed =
            |class: &NamedNode| before.at_or_below(class) != after.at_or_below(class);
        let [old, new] = self.documents;
        let counts = |severity| Severity::of(severity) >= semantics.severity;
        let is_same = |pair: &(&Element, &Element)| match (*pair.0, *pair.1) {
            (Element::Shape(a), Element::Shape(b)) => {
                old[a].deactivated == new[b].deactivated
                    && counts(&old[a].severity) == counts(&new[b].severity)
            }
            (Element::Target(a, i), Element::Target(b, j)) => {
                let selector = &old[a].targets[i].selector;
                *selector == new[b].targets[j].selector
                    && !matches!(selector, Selector::Class(class) if is_reclassed(class))
            }
            (Element::Constraint(a), Element::Constraint(b)) => {
                self.shallow_hash(0, a).is_some_and(|hash| self.shallow_hash(1, b) == Some(hash))
                    && !matches!(&old[a].component, Component::Class(c) if is_reclassed(c))
            }
            _ => false,
        };
        let same: Vec<_> =
            self.sides[0].partners.iter().filter(is_same).map(|(&a, &b)| (a, b)).collect();
        self.sides[0].unchanged.extend(same.iter().map(|pair| pair.0));
        self.sides[1].unchanged.extend(same.iter().map(|pair| pair.1));
    }

    fn record(&mut self, [old, new]: [Element; 2]) {
        self.sides[0].partners.insert(old, new);
        self.sides[1].partners.insert(new, old);
    }

    fn is_taken(&self, side: usize, shape: ShapeId) -> bool {
        self.sides[side].shape(shape).is_some() || self.sides[side].with_other_path(shape).is_some()
    }

    /// The old version's id for a shape that has a partner.
    fn shared_name(&self, side: usize, shape: ShapeId) -> Option<ShapeId> {
        self.sides[side].shape(shape).map(|partner| if side == 0 { shape } else { partner })
    }

    fn fingerprint(&self, side: usize, shape: ShapeId) -> u64 {
        self.fingerprints[side][shape.0 as usize]
    }

    /// Equal for constraints that say the same of partners. `None` if a shape has no partner.
    fn shallow_hash(&self, side: usize, id: ConstraintId) -> Option<u64> {
        let component = &self.documents[side][id].component;
        let all_shared = component.shapes().iter().all(|&s| self.shared_name(side, s).is_some());
        all_shared.then(|| component_hash(component, |s| hash(self.shared_name(side, s))))
    }

    fn deep_hash(&self, side: usize, component: &Component) -> u64 {
        component_hash(component, |shape| self.fingerprint(side, shape))
    }
}

/// Pairs the items of two lists, by each likeness in turn, and within one in order.
fn pair_up<T: Copy>(mut items: [Vec<T>; 2], likenesses: &[Likeness<'_, T>]) -> Vec<[T; 2]> {
    let mut pairs = Vec::new();
    for likeness in likenesses {
        if items.iter().any(Vec::is_empty) {
            break;
        }
        let mut waiting: FxHashMap<u64, VecDeque<usize>> = FxHashMap::default();
        for (position, &item) in items[1].iter().enumerate() {
            if let Some(key) = likeness(1, item) {
                waiting.entry(key).or_default().push_back(position);
            }
        }
        let mut taken = vec![false; items[1].len()];
        let [old, new] = &mut items;
        old.retain(|&item| {
            let partner = likeness(0, item).and_then(|key| waiting.get_mut(&key)?.pop_front());
            if let Some(position) = partner {
                taken[position] = true;
                pairs.push([item, new[position]]);
            }
            partner.is_none()
        });
        let mut taken = taken.into_iter();
        new.retain(|_| taken.next() == Some(false));
    }
    pairs
}
