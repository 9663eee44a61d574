//! A shortcut for the sweep: comparing recursive shapes one step at a time.
//!
//! One edit in a recursive component makes every shape of it differ from its partner, and a proof
//! about one then unfolds them all. So each reference to such a shape is replaced, in both
//! versions, by one opaque atom that stands for "conforms to both". If a shape then implies what is
//! left of its partner, whatever the atoms mean, and so does each shape that it refers to, then it
//! implies it outright: by induction on the stages of the least fixed point, and by coinduction for
//! the greatest. Unedited shapes become equal by this, and cost nothing.
//!
//! References under a negation stay as they are, since an induction assumes nothing about them. A
//! step that fails proves nothing, and leaves its targets to the sweep.

use rustc_hash::{FxHashMap, FxHashSet};

use super::direction::{ACCEPTING, Direction, REJECTING, Version};
use crate::analysis::parts::{Copies, Element, Outline, Probes, ShapeSet, some_node};
use crate::logic::{Claim, Condition, Premise, Question};
use crate::prover::Answer;
use crate::shapes::{Component, ConstraintId, Opaque, OpaqueKind, Selector, ShapeId, sh};

/// Drops the targets that, without the constraints that are `gone`, reject nothing new.
/// Returns the shapes whose step failed.
pub(super) fn clear(
    direction: &Direction<'_, '_>,
    targets: &mut Vec<(ShapeId, usize)>,
    gone: &FxHashSet<ConstraintId>,
    premise: Premise,
) -> ShapeSet {
    let (accepting, rejecting) = (&direction.accepting.outline, &direction.rejecting.outline);
    let pairs = recursive_pairs(direction);
    if pairs.is_empty() {
        return ShapeSet::default();
    }
    let (partners, shapes): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
    let (before, assumed) = with_atoms(accepting, &partners, &FxHashSet::default());
    let (after, concluded) = with_atoms(rejecting, &shapes, gone);
    let documents = [&before.document, &after.document];
    let settings = direction.runner.proofs_only();
    let failed =
        direction.runner.run_with(&settings, &documents, &pairs, |session, &(partner, shape)| {
            let node = some_node([
                Condition::Claim(ACCEPTING, partner, Claim::True),
                Condition::Claim(ACCEPTING, assumed.of(partner), Claim::True),
                Condition::Claim(REJECTING, concluded.of(shape), Claim::NotTrue),
            ]);
            let step = Question { premise, ..node };
            (!matches!(session.ask(&step), Answer::Impossible)).then_some(shape)
        });
    let failed: ShapeSet = failed.into_iter().flatten().collect();
    let open = rejecting.above(failed.iter().copied(), |link| rejecting.is_positive(link));
    let proved: ShapeSet = shapes.into_iter().filter(|shape| !open.contains(shape)).collect();
    targets.retain(|&(root, index)| {
        !(proved.contains(&root) && was_targeted(direction.rejecting, root, index))
    });
    failed
}

/// Whether the accepting version has this target on the shape's partner. One that mentions
/// shapes may have changed with them.
fn was_targeted(version: &Version<'_>, root: ShapeId, index: usize) -> bool {
    let selector = version.outline.selector(root, index);
    !version.is_edited(Element::Target(root, index))
        && !matches!(selector, Selector::Opaque(opaque) if !opaque.mentions.is_empty())
}

/// Whether a focus node of an unchanged target conforms to its shape in the accepting version.
/// It need not if a severity is below the threshold, or if classes have other subclasses now.
fn old_targets_hold(direction: &Direction<'_, '_>) -> bool {
    let (before, after) = (&direction.accepting.outline, &direction.rejecting.outline);
    let semantics = &direction.runner.settings.semantics;
    let [old, new] = [before, after]
        .map(|outline| FxHashSet::from_iter(semantics.own_subclasses(outline.document)));
    before.document.ids().all(|shape| before.severity(shape) >= semantics.severity) && old == new
}

/// The named shapes that lead to recursion, each after its partner. None if no edit bears on
/// them, or if there is nothing for an induction to start from.
fn recursive_pairs(direction: &Direction<'_, '_>) -> Vec<(ShapeId, ShapeId)> {
    let (version, outline) = (direction.rejecting, &direction.rejecting.outline);
    if !direction.runner.settings.shortcuts.sharing || !old_targets_hold(direction) {
        return Vec::new();
    }
    let recursive = outline.above_recursion();
    let touched = outline.above(version.edited(direction.accepting), |_| true);
    if !recursive.iter().any(|shape| touched.contains(shape)) {
        return Vec::new();
    }
    let named = recursive.into_iter().filter(|&id| outline.document[id].node.is_named_node());
    named.filter_map(|shape| Some((version.counterparts.shape(shape)?, shape))).collect()
}

/// Copies in which each reference to the n-th of these shapes is the n-th atom.
fn with_atoms(
    outline: &Outline<'_>,
    shapes: &[ShapeId],
    gone: &FxHashSet<ConstraintId>,
) -> (Probes, Copies) {
    let mut probes = Probes::new(outline.document);
    let atom = |(number, &shape)| {
        let opaque = Opaque {
            component: sh("NodeConstraintComponent"),
            meaning: format!("induction hypothesis {number}"),
            mentions: Vec::new(),
            kind: OpaqueKind::Unsupported,
        };
        (shape, probes.add(None, [Component::Opaque(opaque)]))
    };
    let atoms: FxHashMap<_, _> = shapes.iter().enumerate().map(atom).collect();
    let copies = probes.graft(outline, gone, atoms);
    (probes, copies)
}
