//! Constraints that others imply wherever they apply.
//!
//! All that are reported can be removed together. So a constraint needs, in every place where it
//! is used, reasons that leave it out and that are not themselves reported on its account.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conflict::{ConflictFinder, essence};
use super::{Allegation, Checker, Finding, Results, Rule};
use crate::analysis::parts::{
    ALWAYS, Element, Mention, Probes, ShapeSet, conforms, fails, some_node,
};
use crate::logic::{Condition, Question};
use crate::prover::{Answer, Reason, Session};
use crate::semantics::Severity;
use crate::shapes::{Component, ConstraintId, Selector, ShapeId};

/// A constraint that is used in more places than this is held only against its own shape.
const MOST_USES: usize = 16;

/// A constraint that may be redundant.
struct MaybeRedundant {
    constraint: ConstraintId,
    uses: Vec<Use>,
    /// The gravest that a failure of it can count as.
    severity: Severity,
}

/// One place where a constraint applies.
struct Use {
    /// "The rest holds here, and the constraint does not."
    question: Question,
    /// The same with the constraint left in, for the explainer to take it out.
    to_explain: Question,
}

/// The shapes that each selector is a target of.
type Targeting<'d> = FxHashMap<&'d Selector, Vec<ShapeId>>;

impl Checker<'_> {
    pub(super) fn redundant_constraints(&self, results: &mut Results) {
        if !self.applies(Rule::RedundantConstraint) {
            return;
        }
        // Among constraints that conflict, anything is implied.
        let mut unusable: FxHashSet<_> =
            results.drafts.iter().flat_map(|draft| draft.grounds.clone()).collect();
        let mut probes = Probes::new(self.outline.document);
        let candidates = self.candidates(&unusable, &mut probes);
        let answers = self.runner.run(&[&probes.document], &candidates, is_implied);
        let explainer = ConflictFinder::new(&self.outline, &probes, self.runner);
        let mut open: Vec<_> = candidates.iter().zip(answers).collect();
        open.retain(|(_, is_implied)| !matches!(is_implied, Ok(false)));
        let outcomes = self.runner.map(&open, |(candidate, is_implied)| {
            is_implied.clone().and_then(|_| self.reasons(candidate, &explainer))
        });

        let recursive = self.outline.above_recursion();
        // Of two that imply each other only the later is reported.
        for ((candidate, _), outcome) in open.into_iter().zip(outcomes).rev() {
            match outcome {
                Ok(Some(reasons))
                    if !reasons.iter().any(|reason| unusable.contains(reason))
                        && self.holds_however_read(candidate, &reasons, &recursive) =>
                {
                    unusable.insert(Element::Constraint(candidate.constraint));
                    results.drafts.extend(self.redundant(candidate, &reasons).map(Into::into));
                }
                Ok(_) => {}
                Err(why) => {
                    results.undecided.extend(self.leave_open(self.redundancy(candidate), &why));
                }
            }
        }
    }

    /// What implies a constraint in all its uses. `None` if in one it follows only from itself, as
    /// when two shapes with one target share it.
    fn reasons(
        &self,
        candidate: &MaybeRedundant,
        explainer: &ConflictFinder<'_>,
    ) -> Result<Option<Vec<Element>>, Reason> {
        let path = self.outline.path(candidate.constraint.shape);
        let mut reasons = IndexSet::new();
        for Use { to_explain, .. } in &candidate.uses {
            let conflict = explainer.conflict(to_explain, path, Some(candidate.constraint));
            let Some(conflict) = conflict else {
                return self.runner.settings.budget.check().map(|()| None).map_err(Reason::Limit);
            };
            reasons.extend(conflict);
        }
        Ok(Some(reasons.into_iter().collect()))
    }

    /// Whether the reasons stand in for the constraint under any `--severity`, and without
    /// recursion: what follows by way of that may be what makes it come out as it does.
    fn holds_however_read(
        &self,
        candidate: &MaybeRedundant,
        reasons: &[Element],
        recursive: &ShapeSet,
    ) -> bool {
        let outline = &self.outline;
        let recurs = |id| outline.links(id).any(|link| recursive.contains(&link.child));
        let is_as_grave = |id: ConstraintId| {
            matches!(outline.component(id), Component::Property(_))
                || outline.severity(id.shape) >= candidate.severity
        };
        let essence = essence(&self.outline, reasons).into_iter().filter_map(Element::constraint);
        !essence.chain([candidate.constraint]).any(recurs)
            && reasons.iter().filter_map(|reason| reason.constraint()).all(is_as_grave)
    }

    fn redundant(&self, candidate: &MaybeRedundant, reasons: &[Element]) -> Option<Finding> {
        let mut finding = self.uphold(self.redundancy(candidate))?;
        let shown = essence(&self.outline, reasons).into_iter();
        finding.labels.extend(shown.map(|reason| self.outline.label_with_path(reason)));
        finding.help = Some(match reasons {
            [] => "it holds of every node that it is applied to, and can be removed".into(),
            _ => "it can be removed".into(),
        });
        Some(finding)
    }

    fn redundancy(&self, candidate: &MaybeRedundant) -> Allegation {
        let element = Element::Constraint(candidate.constraint);
        let text = self.outline.label_with_path(element).text;
        self.allege(Rule::RedundantConstraint, element, format!("{text} follows from the rest"))
    }

    fn candidates(
        &self,
        unusable: &FxHashSet<Element>,
        probes: &mut Probes,
    ) -> Vec<MaybeRedundant> {
        let outline = &self.outline;
        let mut targeting = Targeting::default();
        for (shape, index) in outline.targets() {
            targeting.entry(outline.selector(shape, index)).or_default().push(shape);
        }
        (outline.all_constraints())
            .filter(|&id| says_something(outline.component(id)))
            .filter(|&id| !unusable.contains(&Element::Constraint(id)))
            .map(|id| self.candidate(id, &targeting, probes))
            .collect()
    }

    fn candidate(
        &self,
        constraint: ConstraintId,
        targeting: &Targeting<'_>,
        probes: &mut Probes,
    ) -> MaybeRedundant {
        let outline = &self.outline;
        let ways = self.ways_down_to(constraint.shape);
        // A reference other than `sh:property` fails with its own severity.
        let references = ways.iter().flatten().filter(|link| !outline.is_property(link));
        let severities = references.map(|link| outline.severity(link.constraint.shape));
        let severity = severities.fold(outline.severity(constraint.shape), Severity::max);

        let (alone, rest) = (probes.only(constraint), probes.swapped(constraint, ALWAYS));
        let one_use = |links: &Vec<Mention>| {
            let top = links.first().map_or(constraint.shape, |link| link.constraint.shape);
            let (rest, alone) = (probes.replaced(links, rest), probes.narrowed(links, alone));
            let company = self.company(top, targeting);
            let given = |held| some_node([&[conforms(held), fails(alone)][..], &company].concat());
            Use { question: given(rest), to_explain: given(top) }
        };
        MaybeRedundant { constraint, uses: ways.iter().map(one_use).collect(), severity }
    }

    /// What else holds wherever a shape applies, if it is used only for its one target.
    fn company(&self, shape: ShapeId, targeting: &Targeting<'_>) -> Vec<Condition> {
        let targets = &self.outline.document[shape].targets;
        let ([target], []) = (&targets[..], self.outline.parents(shape)) else { return Vec::new() };
        let targeted = targeting.get(&target.selector).into_iter().flatten();
        let others = targeted.filter(|&&other| other != shape).map(|&other| conforms(other));
        [Condition::Selected(0, shape, 0)].into_iter().chain(others).collect()
    }

    /// Each way down to a shape from the nearest shape that may also be used by itself.
    fn ways_down_to(&self, shape: ShapeId) -> Vec<Vec<Mention>> {
        let (outline, document) = (&self.outline, self.outline.document);
        let mut ways = Vec::new();
        let mut pending = vec![(shape, Vec::new())];
        while let Some((top, links)) = pending.pop() {
            let parents = outline.parents(top);
            if ways.len() + pending.len() > MOST_USES || links.len() > MOST_USES {
                return vec![Vec::new()];
            }
            if parents.is_empty()
                || !document[top].targets.is_empty()
                || document[top].node.is_named_node() && document[top].path.is_none()
                || !parents.iter().all(|link| outline.requires(link))
            {
                ways.push(links);
            } else {
                let up = |link: &Mention| (link.constraint.shape, [&[*link], &links[..]].concat());
                pending.extend(parents.iter().rev().map(up));
            }
        }
        ways
    }
}

/// False for references, whose constraints answer for themselves, and for mere documentation.
fn says_something(component: &Component) -> bool {
    use Component::{And, MinCount, Node, Opaque, Property, QualifiedMinCount};
    !matches!(
        component,
        Property(_) | And(_) | Node(_) | Opaque(_) | MinCount(0) | QualifiedMinCount(_, 0)
    )
}

fn is_implied(session: &mut Session<'_, '_>, candidate: &MaybeRedundant) -> Result<bool, Reason> {
    let mut verdict = Ok(true);
    for Use { question, .. } in &candidate.uses {
        match session.ask(question) {
            Answer::Impossible => {}
            Answer::Found(_) | Answer::Infinite(_) => return Ok(false),
            Answer::Unknown(reason) => verdict = verdict.and(Err(reason)),
        }
    }
    verdict
}
