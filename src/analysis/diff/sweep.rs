//! Proving that nothing else differs.
//!
//! Each target is asked about as a whole, less what has been reported. Whatever is still rejected
//! is traced to a constraint by the validator, reported and taken out in turn. So no change is
//! missed, however the alignment guessed and whichever routes were left out.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ChangeKind;
use super::direction::{ACCEPTING, Direction, Hit, Verdict, Version};
use super::induction;
use super::suspects::Suspects;
use crate::analysis::parts::{Copies, Descent, Element, Probes, is_conjunctive};
use crate::logic::Premise;
use crate::prover::Reason;
use crate::shapes::{ConstraintId, ShapeId};
use crate::validate::Validator;

/// A target about which it stays open whether anything else differs.
pub(super) struct Doubt {
    pub root: ShapeId,
    pub target: usize,
    pub reason: Reason,
}

/// The graphs that a sweep looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SweepScope {
    /// Any that no hit accounts for.
    Everything,
    /// Those in the old vocabulary: an extension on one route may be breaking on another.
    OldVocabulary,
}

impl SweepScope {
    fn premise(self) -> Premise {
        let vocabulary_of = (self == Self::OldVocabulary).then_some(ACCEPTING);
        Premise { valid_under: Some(ACCEPTING), vocabulary_of }
    }

    /// Whether this sweep has nothing more to learn about a hit.
    fn is_settled(self, hit: &Hit) -> bool {
        self == Self::Everything || hit.verdict.kind != ChangeKind::Extension
    }
}

/// Adds hits until they account for every difference but those at the targets returned.
pub(super) fn run(
    direction: &Direction<'_, '_>,
    suspects: &Suspects,
    hits: &mut Vec<Hit>,
) -> Vec<Doubt> {
    let outline = &direction.rejecting.outline;
    let targets = outline.targets().collect();
    let suspects = suspects.all().collect();
    let mut doubts = sweep_targets(direction, SweepScope::Everything, targets, &suspects, hits);

    let extensions = hits.iter().filter(|hit| hit.verdict.kind == ChangeKind::Extension);
    let extended = outline.above(extensions.map(|hit| hit.element.shape()), |_| true);
    let doubted: FxHashSet<_> = doubts.iter().map(|doubt| (doubt.root, doubt.target)).collect();
    let targets = outline.targets().filter(|t| extended.contains(&t.0) && !doubted.contains(t));
    doubts.extend(sweep_targets(
        direction,
        SweepScope::OldVocabulary,
        targets.collect(),
        &suspects,
        hits,
    ));
    doubts
}

fn sweep_targets(
    direction: &Direction<'_, '_>,
    scope: SweepScope,
    mut targets: Vec<(ShapeId, usize)>,
    suspects: &FxHashSet<Element>,
    hits: &mut Vec<Hit>,
) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    loop {
        let settled: FxHashSet<_> =
            hits.iter().filter(|hit| scope.is_settled(hit)).map(|hit| hit.element).collect();
        targets.retain(|&(root, target)| !settled.contains(&Element::Target(root, target)));
        if let Err(limit) = direction.runner.settings.budget.check() {
            let doubt = |(root, target)| Doubt { root, target, reason: Reason::Limit(limit) };
            doubts.extend(targets.drain(..).map(doubt));
        }
        if targets.is_empty() {
            return doubts;
        }
        let gone = Arc::new(direction.rejecting.constraints_of(settled.iter().copied()));
        let failed = induction::clear(direction, &mut targets, &gone, scope.premise());
        // Whatever differs is nearest to those, and the others may only lead there.
        let mut later = Vec::new();
        if targets.iter().any(|(root, _)| failed.contains(root)) {
            later.extend(targets.extract_if(.., |(root, _)| !failed.contains(root)));
        }
        let is_suspect = |element| suspects.contains(&element) && !settled.contains(&element);
        for outcome in ask_wholes(direction, scope, &targets, &gone, is_suspect) {
            match outcome {
                Ok(hit) => {
                    later.push((hit.route.root, hit.route.target));
                    hits.push(hit);
                }
                Err(doubt) => doubts.push(doubt),
            }
        }
        targets = later;
    }
}

/// A hit or a doubt for each target that, less what is `gone`, is not proved harmless.
fn ask_wholes(
    direction: &Direction<'_, '_>,
    scope: SweepScope,
    targets: &[(ShapeId, usize)],
    gone: &Arc<FxHashSet<ConstraintId>>,
    is_suspect: impl Fn(Element) -> bool,
) -> Vec<Result<Hit, Doubt>> {
    if targets.is_empty() {
        return Vec::new();
    }
    let outline = &direction.rejecting.outline;
    let mut probes = Probes::new(outline.document);
    let rest = probes.prune(outline, gone);
    let documents = [direction.accepting.outline.document, &probes.document];
    let verdicts = direction.runner.run(&documents, targets, |session, &(root, target)| {
        let question = direction.question(root, target, rest.of(root));
        match scope {
            SweepScope::Everything => direction.decide(session, &question),
            SweepScope::OldVocabulary => direction.decide_breaking(session, &question),
        }
    });
    let semantics = &direction.runner.settings.semantics;
    let validator = LazyCell::new(|| Validator::new(&probes.document, semantics));
    let outcome = |(&(root, target), verdict): (_, Option<Verdict>)| match verdict? {
        Verdict { evidence: None, reason: Some(reason), .. } => {
            Some(Err(Doubt { root, target, reason }))
        }
        verdict => {
            let failing = trace(direction, &validator, &rest, root, &verdict);
            let (element, route) = blame(direction.rejecting, root, target, &failing, &is_suspect);
            let (harmless, disregarded) = (Vec::new(), gone.clone());
            Some(Ok(Hit { element, route, verdict, harmless, disregarded }))
        }
    };
    targets.iter().zip(verdicts).filter_map(outcome).collect()
}

/// The required constraints that the verdict's graph fails, from the outermost inwards.
fn trace(
    direction: &Direction<'_, '_>,
    validator: &Validator<'_>,
    rest: &Copies,
    root: ShapeId,
    verdict: &Verdict,
) -> Vec<ConstraintId> {
    let explain = || {
        let (evidence, budget) = (verdict.evidence.as_ref()?, &direction.runner.settings.budget);
        let node = evidence.node()?.as_ref();
        validator.explain(&evidence.data()?, rest.of(root), node, budget).ok()
    };
    let Some(report) = explain() else { return Vec::new() };
    let Some(result) = report.results.first() else { return Vec::new() };
    let causes = report.chain(result, usize::MAX).steps.into_iter().map(|step| step.constraint);
    let mut failing = Vec::new();
    for constraint in [result.constraint].into_iter().chain(causes).map(|id| rest.origin(id)) {
        failing.push(constraint);
        if !is_conjunctive(direction.rejecting.outline.component(constraint)) {
            break;
        }
    }
    failing
}

/// The innermost suspect on the way to a failure, or else its innermost edit, or else its end.
fn blame(
    version: &Version<'_>,
    root: ShapeId,
    target: usize,
    failing: &[ConstraintId],
    is_suspect: impl Fn(Element) -> bool,
) -> (Element, Descent) {
    let whole = Element::Target(root, target);
    let route_to = |element| {
        let route = version.routes(element).find(|r| (r.root, r.target) == (root, target));
        route.unwrap_or(Descent::direct(root, target))
    };
    let inwards: Vec<_> = failing.iter().map(|&id| Element::Constraint(id)).collect();
    let approach = inwards.first().map(|&first| route_to(first).links).unwrap_or_default();
    let steps = approach.iter().map(|link| link.constraint).chain(failing.iter().copied());
    let steps = steps.flat_map(|id| [Element::Shape(id.shape), Element::Constraint(id)]);
    let element = ([whole].into_iter().chain(steps).rfind(|&element| is_suspect(element)))
        .or(inwards.iter().copied().rfind(|&element| version.is_edited(element)))
        .or(inwards.last().copied())
        .unwrap_or(whole);
    (element, route_to(element))
}
