//! Asking about each edit on its own.
//!
//! This finds nearly every change at the cost of a small question or two. It need not be complete,
//! since the sweep follows.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::direction::{Direction, Hit, REJECTING, Version};
use crate::analysis::parts::{Descent, Element, Mention, Probes, is_conjunctive};
use crate::logic::{Condition, Question};
use crate::prover::{Answer, Session};
use crate::shapes::{Component, ConstraintId, ShapeId};

/// How many of the targets that lead to a suspect are asked about. The sweep covers the others.
const ROUTES_ASKED: usize = 4;

/// How many routes are looked at in search of those to ask about.
const ROUTES_SEEN: usize = 64;

/// The elements of the rejecting version that targets require, and that may reject more.
#[derive(Default)]
pub(super) struct Suspects {
    /// Edited constraints that demand something themselves, and unions and the like with an edit
    /// inside.
    pub demands: Vec<Element>,
    /// Edited targets, references and switches, which put known shapes to a new use.
    pub uses: Vec<Element>,
}

impl Suspects {
    pub fn all(&self) -> impl Iterator<Item = Element> {
        self.demands.iter().chain(&self.uses).copied()
    }
}

/// A suspect, and what to ask on each route to it.
struct Job {
    element: Element,
    questions: Vec<(Question, Descent)>,
    /// Whether there are no other routes.
    is_exhaustive: bool,
}

pub(super) fn find(accepting: &Version<'_>, rejecting: &Version<'_>) -> Suspects {
    let outline = &rejecting.outline;
    let hides_edit = hides_edit(accepting, rejecting);
    let has_partner = |element: &Element| rejecting.counterparts.shape(element.shape()).is_some();
    let targets = outline.targets().map(|(shape, index)| Element::Target(shape, index));
    let shapes = outline.document.ids().filter(|shape| rejecting.required.contains(shape));
    let shapes: Vec<_> = shapes.filter(|&shape| !outline.document[shape].deactivated).collect();
    let frames = targets.chain(shapes.iter().map(|&shape| Element::Shape(shape)));
    let uses = frames.filter(has_partner).filter(|&frame| rejecting.is_edited(frame)).collect();

    let mut suspects = Suspects { uses, ..Suspects::default() };
    for id in shapes.into_iter().flat_map(|shape| outline.constraints(shape)) {
        let (element, component) = (Element::Constraint(id), outline.component(id));
        match (rejecting.is_edited(element), is_conjunctive(component)) {
            (true, false) => suspects.demands.push(element),
            (true, true) if !rejecting.is_mere_introduction(id) => suspects.uses.push(element),
            (false, false) if outline.links(id).any(|link| hides_edit(&link)) => {
                suspects.demands.push(element);
            }
            _ => {}
        }
    }
    suspects
}

/// Whether a link leads to an edit that is not a suspect in its own right. One in a shape that
/// targets require is, unless a negation turns it round.
fn hides_edit(accepting: &Version<'_>, rejecting: &Version<'_>) -> impl Fn(&Mention) -> bool {
    let outline = &rejecting.outline;
    let edited = rejecting.edited(accepting);
    let touched = outline.above(edited.iter().copied(), |_| true);
    let negates_edit =
        move |link: &Mention| !outline.is_positive(link) && touched.contains(&link.child);
    let holds_one = |&shape: &ShapeId| {
        edited.contains(&shape) || outline.children(shape).any(|link| negates_edit(&link))
    };
    let is_operand = |shape: &ShapeId| !rejecting.required.contains(shape);
    let holders = outline.document.ids().filter(is_operand).filter(holds_one);
    let hiding = outline.above(holders, |link| is_operand(&link.constraint.shape));
    move |link| hiding.contains(&link.child) || negates_edit(link)
}

/// The suspects that are not proved harmless on their nearest targets.
pub(super) fn examine(direction: &Direction<'_, '_>, suspects: &Suspects) -> Vec<Hit> {
    let elements: Vec<_> = suspects.all().collect();
    if elements.is_empty() {
        return Vec::new();
    }
    let disregarded = Arc::new(elements.iter().filter_map(|e| e.constraint()).collect());
    let mut probes = Probes::new(direction.rejecting.outline.document);
    let isolated = isolate(direction.accepting, direction.rejecting, &elements, &mut probes);
    let uses = suspects.uses.iter().copied().collect();
    let job = |(&element, isolated)| job(direction, element, isolated, &uses, &mut probes);
    let jobs: Vec<_> = elements.iter().zip(isolated).map(job).collect();
    let documents = [direction.accepting.outline.document, &probes.document];
    let hits = direction
        .runner
        .run(&documents, &jobs, |session, job| examine_one(direction, session, job, &disregarded));
    hits.into_iter().flatten().collect()
}

/// The questions "does the element reject here, both as it is and as `isolated`?".
fn job(
    direction: &Direction<'_, '_>,
    element: Element,
    isolated: Option<ShapeId>,
    uses: &FxHashSet<Element>,
    probes: &mut Probes,
) -> Job {
    let real = element.constraint().map_or(element.shape(), |id| probes.only(id));
    // Where a shape is newly used, even a loosened constraint rejects: blame the use.
    let is_fair = |route: &Descent| {
        direction.rejecting.counterparts.of(element).is_none()
            || !route.steps().any(|step| step != element && uses.contains(&step))
    };
    let mut routes = direction.rejecting.routes(element).take(ROUTES_SEEN).filter(is_fair);
    let questions = routes.by_ref().take(ROUTES_ASKED).map(|route| {
        let mut question =
            direction.question(route.root, route.target, probes.narrowed(&route.links, real));
        let isolated = isolated.map(|last| probes.narrowed(&route.links, last));
        question.nodes[0].extend(isolated.map(|probe| Condition::Reported(REJECTING, probe)));
        (question, route)
    });
    Job { element, questions: questions.collect(), is_exhaustive: routes.next().is_none() }
}

/// Each element that refers to shapes, as it would be without the other suspects: the shapes
/// that targets require are as the accepting version has them.
fn isolate(
    accepting: &Version<'_>,
    rejecting: &Version<'_>,
    elements: &[Element],
    probes: &mut Probes,
) -> Vec<Option<ShapeId>> {
    let outline = &rejecting.outline;
    let refers = |element: &Element| {
        element.constraint().is_none_or(|id| outline.links(id).next().is_some())
    };
    if !elements.iter().any(refers) {
        return vec![None; elements.len()];
    }
    let imported = probes.import(accepting.outline.document);
    let unedited = |shape| Some(imported.shape(rejecting.counterparts.shape(shape)?));
    let stand_ins = rejecting.required.iter().filter_map(|&shape| Some((shape, unedited(shape)?)));
    let rest = probes.graft(outline, &FxHashSet::default(), stand_ins.collect());
    let isolated = |element: &Element| {
        let constraints = match element.constraint() {
            _ if !refers(element) => return None,
            Some(id) => vec![match outline.component(id) {
                // The constraints of its new members are suspects themselves.
                Component::And(members) => {
                    Component::And(members.iter().filter_map(|&id| unedited(id)).collect()).into()
                }
                _ => rest.constraint(&outline.document[id]),
            }],
            None => probes.document[unedited(element.shape())?].constraints.clone(),
        };
        Some(probes.variant(element.shape(), constraints))
    };
    elements.iter().map(isolated).collect()
}

/// The verdict on the first route that has one. The others are asked whether they are spared.
fn examine_one(
    direction: &Direction<'_, '_>,
    session: &mut Session<'_, '_>,
    job: &Job,
    disregarded: &Arc<FxHashSet<ConstraintId>>,
) -> Option<Hit> {
    let mut harmless = Vec::new();
    let mut questions = job.questions.iter();
    let (verdict, route) = questions.find_map(|(question, route)| {
        let verdict = direction.decide(session, question);
        harmless.extend(verdict.is_none().then_some((route.root, route.target)));
        Some((verdict?, route.clone()))
    })?;
    let mut hit =
        Hit { element: job.element, route, verdict, harmless, disregarded: disregarded.clone() };
    for (question, route) in questions {
        let is_harmless = match hit.verdict.reason {
            // An answer on another route may settle what is unknown.
            Some(_) => direction.decide(session, question).is_none_or(|verdict| {
                if hit.verdict.merge(verdict) {
                    hit.route = route.clone();
                }
                false
            }),
            None => job.is_exhaustive && matches!(session.ask(question), Answer::Impossible),
        };
        hit.harmless.extend(is_harmless.then_some((route.root, route.target)));
    }
    Some(hit)
}
