//! From a constraint that rejects to the edit inside it that is to blame.
//!
//! An `sh:or`, an `sh:not` or a qualified count changes its meaning when a shape within it does.
//! To tell which of several edits matters, each is applied alone to the accepting version's
//! constraint. It is to blame if one graph fails both that hybrid and the real constraint.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::direction::{Direction, Edit, Hit, Verdict, Version};
use super::hybrid::{Hybrids, Inner};
use crate::analysis::parts::{Element, Mention, Probes, ShapeSet, is_conjunctive};
use crate::logic::{Claim, Condition, DocumentId};
use crate::shapes::{ConstraintId, ShapeId};

/// Where the hybrids stand among the documents. They would pollute either version's vocabulary.
const HYBRIDS: DocumentId = 2;

/// How many edits within one constraint are told apart, the nearest first.
const EDITS_TRIED: usize = 64;

/// In how many of the constraints that contain it an edit is tried.
const CONTEXTS_TRIED: usize = 4;

/// What is known of one edit.
pub(super) struct Culprit<'h> {
    pub verdict: Verdict,
    /// The constraint of the accepting version that the edit is an operand of, if any.
    pub within: Option<ConstraintId>,
    /// The hits that it accounts for.
    pub hits: Vec<&'h Hit>,
}

/// The edits that are to blame so far.
#[derive(Default)]
struct Blames<'h>(IndexMap<Edit, Culprit<'h>>);

impl<'h> Blames<'h> {
    fn add(&mut self, edit: Edit, within: Option<ConstraintId>, verdict: Verdict, hit: &'h Hit) {
        match self.0.get_mut(&edit) {
            Some(blame) => {
                if blame.verdict.merge(verdict) {
                    blame.within = within;
                }
                blame.hits.push(hit);
            }
            None => drop(self.0.insert(edit, Culprit { verdict, within, hits: vec![hit] })),
        }
    }

    /// Lets an edit that is at least as grave as a hit account for it.
    fn absorb(&mut self, edit: Edit, hit: &'h Hit) -> bool {
        let blame = self.0.get_mut(&edit).filter(|blame| {
            blame.verdict.is_final()
                || !hit.verdict.is_final() && blame.verdict.kind <= hit.verdict.kind
        });
        blame.map(|blame| blame.hits.push(hit)).is_some()
    }
}

/// Lays each hit at the door of one edit or more.
pub(super) fn culprits<'h>(
    direction: &Direction<'_, '_>,
    hits: &'h [Hit],
) -> IndexMap<Edit, Culprit<'h>> {
    let touched = direction
        .accepting
        .outline
        .above(direction.accepting.edited(direction.rejecting), |_| true);
    let mut blames = Blames::default();
    let mut unclear = Vec::new();
    for hit in hits {
        let inner = edits_within(direction, hit, &touched);
        match inner.as_slice() {
            [] => blames.add(
                edit_at(direction.rejecting, hit.element),
                None,
                hit.verdict.clone(),
                hit,
            ),
            [only] => {
                blames.add(only.edit, operator(direction.accepting, only), hit.verdict.clone(), hit)
            }
            _ => unclear.push((hit, inner)),
        }
    }
    let trials = trials(&unclear, &blames);
    for ((hit, inner), verdict) in trials.iter().zip(try_alone(direction, &trials)) {
        if let Some(verdict) = verdict.filter(|verdict| verdict.evidence.is_some()) {
            blames.add(inner.edit, operator(direction.accepting, inner), verdict, hit);
        }
    }
    for (hit, inner) in &unclear {
        let absorbers = inner.iter().filter(|inner| blames.absorb(inner.edit, hit)).count();
        if absorbers == 0 {
            blames.add(edit_at(direction.rejecting, hit.element), None, hit.verdict.clone(), hit);
        }
    }
    blames.0
}

fn edit_at(version: &Version<'_>, element: Element) -> Edit {
    Edit { accepting: version.counterparts.of(element), rejecting: Some(element) }
}

/// The innermost union, negation or count that an edit is in.
fn operator(version: &Version<'_>, inner: &Inner) -> Option<ConstraintId> {
    let link = inner.descent.iter().rfind(|link| !version.outline.requires(link));
    link.map(|link| link.constraint)
}

/// The edits that may have changed what a hit means, if it has operands and a partner.
fn edits_within(direction: &Direction<'_, '_>, hit: &Hit, touched: &ShapeSet) -> Vec<Inner> {
    if direction.runner.settings.budget.check().is_err() {
        return Vec::new();
    }
    let (version, outline) = (direction.accepting, &direction.accepting.outline);
    let partner = direction.rejecting.counterparts.of(hit.element).and_then(Element::constraint);
    let Some(top) = partner.filter(|&id| !is_conjunctive(outline.component(id))) else {
        return Vec::new();
    };
    // Outside negations, a constraint that is gone or was disregarded rejects nothing.
    let may_reject = |now: Option<Element>, is_positive: bool| {
        let is_disregarded =
            |now: Element| now.constraint().is_some_and(|id| hit.disregarded.contains(&id));
        !is_positive || now.is_some_and(|now| !is_disregarded(now))
    };
    // The shapes that targets require answer for themselves, unless it took the sweep to tell.
    let is_suspect = hit.element.constraint().is_some_and(|id| hit.disregarded.contains(&id));
    let mut edits = Vec::new();
    let mut seen = FxHashSet::default();
    let mut queue = VecDeque::from([(top, Vec::new(), true)]);
    while let Some((id, descent, is_positive)) =
        queue.pop_front().filter(|_| edits.len() < EDITS_TRIED)
    {
        let own = Element::Constraint(id);
        let partner = version.counterparts.of(own);
        let is_dropped_whole = partner.is_none() && version.is_mere_introduction(id);
        if version.is_edited(own)
            && !is_dropped_whole
            && (id == top || may_reject(partner, is_positive))
        {
            let edit = Edit { accepting: Some(own), rejecting: partner };
            edits.push(Inner { edit, descent: descent.clone(), addition: Vec::new() });
        }
        let kept = partner.and_then(Element::constraint);
        let kept = kept.map(|id| direction.rejecting.outline.component(id).shapes());
        for child in outline.component(id).shapes() {
            let is_kept = (version.counterparts.shape(child).zip(kept.as_ref()))
                .is_some_and(|(partner, kept)| kept.contains(&partner));
            let link = Mention { constraint: id, child };
            let is_positive = is_positive && outline.is_positive(&link);
            let is_elsewhere = is_suspect && is_positive && version.required.contains(&child);
            if (is_kept || is_dropped_whole)
                && touched.contains(&child)
                && !is_elsewhere
                && seen.insert((child, is_positive))
            {
                let descent = [descent.as_slice(), &[link]].concat();
                let own = edits_of_shape(direction.accepting, direction.rejecting, child, &descent)
                    .into_iter();
                edits.extend(own.filter(|inner| may_reject(inner.edit.rejecting, is_positive)));
                queue.extend(
                    outline.constraints(child).map(|id| (id, descent.clone(), is_positive)),
                );
            }
        }
    }
    edits
}

/// Whether a shape was switched on or off, and what was added to it.
fn edits_of_shape(
    accepting: &Version<'_>,
    rejecting: &Version<'_>,
    shape: ShapeId,
    descent: &[Mention],
) -> Vec<Inner> {
    let Some(partner) = accepting.counterparts.shape(shape) else { return Vec::new() };
    let outline = &rejecting.outline;
    let inner =
        |at, addition| Inner { edit: edit_at(rejecting, at), descent: descent.into(), addition };
    let was_deactivated = accepting.outline.document[shape].deactivated;
    if was_deactivated != outline.document[partner].deactivated {
        return vec![inner(Element::Shape(partner), Vec::new())];
    }
    let mut edits = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![(partner, Vec::new())];
    while let Some((holder, links)) = pending.pop() {
        let added = |id: &_| rejecting.counterparts.constraint(*id).is_none();
        for constraint in outline.constraints(holder).filter(added) {
            if !rejecting.is_mere_introduction(constraint) {
                edits.push(inner(Element::Constraint(constraint), links.clone()));
                continue;
            }
            for child in outline.component(constraint).shapes() {
                let links = [links.as_slice(), &[Mention { constraint, child }]].concat();
                pending.extend(seen.insert(child).then_some((child, links)));
            }
        }
    }
    edits
}

/// The edits that are worth trying alone, each with the hit that it may account for.
fn trials<'u, 'h>(
    unclear: &'u [(&'h Hit, Vec<Inner>)],
    blames: &Blames<'_>,
) -> Vec<(&'h Hit, &'u Inner)> {
    let mut contexts: FxHashMap<Edit, usize> = FxHashMap::default();
    let shown = unclear.iter().filter(|(hit, _)| hit.verdict.evidence.is_some());
    shown
        .flat_map(|(hit, inner)| inner.iter().map(|inner| (*hit, inner)))
        .filter(|(_, inner)| !blames.0.get(&inner.edit).is_some_and(|b| b.verdict.is_final()))
        .filter(|(_, inner)| {
            let tried = contexts.entry(inner.edit).or_default();
            *tried += 1;
            *tried <= CONTEXTS_TRIED
        })
        .collect()
}

/// For each trial, whether one graph fails both the real constraint and the hybrid.
fn try_alone(direction: &Direction<'_, '_>, trials: &[(&Hit, &Inner)]) -> Vec<Option<Verdict>> {
    if trials.is_empty() || direction.runner.settings.budget.check().is_err() {
        return Vec::new();
    }
    let (accepting, rejecting) =
        (direction.accepting.outline.document, direction.rejecting.outline.document);
    let mut probes = Probes::new(rejecting);
    let mut hybrids = Hybrids::new(accepting, direction.rejecting);
    let mut questions = Vec::with_capacity(trials.len());
    for (Hit { element, route, .. }, inner) in trials {
        let constraint = element.constraint().expect("only constraints have edits within");
        let real = probes.only(constraint);
        let real = probes.narrowed(&route.links, real);
        let hybrid = hybrids.add(constraint.shape, inner);
        let hybrid = hybrids.probes.narrowed(&route.links, hybrid);
        let mut question = direction.question(route.root, route.target, real);
        question.nodes[0].push(Condition::Claim(HYBRIDS, hybrid, Claim::NotTrue));
        questions.push(question);
    }
    let documents = [accepting, &probes.document, &hybrids.probes.document];
    direction
        .runner
        .run(&documents, &questions, |session, question| direction.decide(session, question))
}
