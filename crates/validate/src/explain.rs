//! From findings to results, each with its causes.
//!
//! An atom that is not true has one cause, however many results lead to it, so the causes of a
//! report take linear space. A false atom is blamed on the check that made it false first. Ranks
//! therefore never rise along a chain, and it closes into a cycle only in an unfounded set or among
//! undefined atoms.

use std::sync::Arc;

use oxrdf::Term;
use rustc_hash::FxHashMap;

use crate::circuit::Wire;
use crate::constraints::{About, Requirement};
use crate::data::{Node, ShapeAtom, Values};
use crate::evaluate::Evaluator;
use crate::findings::FailedCheck;
use crate::fixpoint::Rank;
use crate::pages::Pages;
use crate::report::SharedSource;
use crate::run::RunFindings;
use crate::{
    Cause, CauseId, Particulars, Report, ResultSource, Site, Undecided, ValidationResult,
    particulars,
};
use shapeproof_model::semantics::Truth;
use shapeproof_model::shapes::{Component, ConstraintId, Path, Qualified, ShapeId};

pub(crate) fn report(
    evaluator: &mut Evaluator<'_>,
    outcome: RunFindings,
    is_detailed: bool,
) -> Result<Report, Undecided> {
    let plan = evaluator.plan;
    let mut report = Report {
        conforms: outcome.conforms(plan),
        left_out: evaluator.left_out.iter().copied().collect(),
        is_detailed,
        ..Report::default()
    };
    let mut explainer = Explainer {
        evaluator,
        is_detailed,
        terms: Pages::default(),
        origins: FxHashMap::default(),
        ids: Pages::default(),
        blamed: Vec::new(),
    };
    for atom in outcome.paradoxes {
        let (finding, _) = explainer.main_finding(atom, &[])?;
        report.results.push(ValidationResult { paradox: true, ..explainer.result(atom, finding)? });
    }
    for mut failure in outcome.failures {
        // All that is wrong is a cycle of `sh:property`, or has been reported for an earlier goal.
        if failure.findings.is_empty() {
            failure.findings.push(explainer.main_finding(failure.goal, &outcome.values)?.0);
        }
        for finding in failure.findings {
            let results = if finding.counts(plan) {
                &mut report.results
            } else {
                &mut report.below_threshold
            };
            results.push(explainer.result(failure.goal, finding)?);
        }
    }
    while let Some(&atom) = explainer.blamed.get(report.causes.len()) {
        report.causes.push(explainer.cause(atom)?);
    }
    Ok(Report { sources: explainer.origins, ..report })
}

struct Explainer<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    is_detailed: bool,
    terms: Pages<(), Arc<Term>>,
    origins: FxHashMap<ConstraintId, SharedSource>,
    ids: Pages<ShapeId, CauseId>,
    /// The atom of each cause.
    blamed: Vec<ShapeAtom>,
}

impl Explainer<'_, '_> {
    fn result(
        &mut self,
        goal: ShapeAtom,
        finding: FailedCheck,
    ) -> Result<ValidationResult, Undecided> {
        let SharedSource { source, path, messages } = self.source(&finding.check);
        let culprits = self.culprits(&finding)?;
        Ok(ValidationResult {
            focus_node: self.term(finding.focus),
            path,
            value: self.value(&finding.check),
            source,
            messages,
            constraint: finding.check.constraint,
            target_node: self.term(goal.node),
            undefined: finding.check.holds != Wire::FALSE,
            paradox: false,
            causes: self.cause_ids(culprits),
            particulars: self.particulars(&finding)?,
            occurrence: (self.is_detailed)
                .then(|| particulars::occurrence(self.evaluator, goal, &finding)),
        })
    }

    fn cause(&mut self, mut atom: ShapeAtom) -> Result<Cause, Undecided> {
        let (plan, shape) = (self.evaluator.plan, atom.shape);
        loop {
            let (finding, culprits) = self.main_finding(atom, &[])?;
            let FailedCheck { focus, check } = &finding;
            match (&plan.document[check.constraint].component, &culprits[..]) {
                // As in results, `sh:property` itself is no news.
                (Component::Property(_), &[inner]) if !plan[inner.shape].is_own_property => {
                    atom = inner
                }
                (Component::Node(_), &[inner])
                    if self.is_detailed && plan.document[atom.shape].shorthand.is_some() =>
                {
                    atom = inner
                }
                _ => {
                    let particulars =
                        match (self.is_detailed.then(|| self.source(check)), &check.about) {
                            (
                                Some(SharedSource { path, messages, .. }),
                                About::Triple(_) | About::Solution(_),
                            ) => Some(Box::new(Particulars::Own { path, messages })),
                            _ => self.particulars(&finding)?,
                        };
                    return Ok(Cause {
                        shape,
                        constraint: check.constraint,
                        node: self.term(*focus),
                        value: self.value(check),
                        undefined: check.holds != Wire::FALSE,
                        unfounded: self.evaluator.rank(atom).unfounded,
                        causes: self.cause_ids(culprits),
                        particulars,
                    });
                }
            }
        }
    }

    fn particulars(
        &mut self,
        finding: &FailedCheck,
    ) -> Result<Option<Box<Particulars>>, Undecided> {
        if !self.is_detailed {
            return Ok(None);
        }
        Ok(particulars::of(self.evaluator, finding)?.map(Box::new))
    }

    /// The check that best explains why an atom is not true, and its culprits. Checks that are true
    /// in the `chosen` values come last.
    fn main_finding(
        &mut self,
        atom: ShapeAtom,
        chosen: &[Truth],
    ) -> Result<(FailedCheck, Vec<ShapeAtom>), Undecided> {
        let mut explanations = Vec::new();
        for check in self.evaluator.checks(atom)? {
            let is_excused = (check.holds.gate() as usize) < chosen.len()
                && check.holds.read(chosen) == Truth::True;
            let finding = FailedCheck { focus: atom.node, check };
            let culprits = self.culprits(&finding)?;
            let rank = match finding.check.holds {
                Wire::FALSE => {
                    culprits.first().map_or_else(Rank::default, |&last| self.evaluator.rank(last))
                }
                _ => Rank::NEVER,
            };
            explanations.push(((is_excused, rank), (finding, culprits)));
        }
        let best = explanations.into_iter().min_by_key(|(key, _)| *key);
        Ok(best.expect("an atom that is not true has a check that is not").1)
    }

    /// The atoms to blame for a check, the last to fail first.
    ///
    /// An undefined check is blamed on all the undefined atoms that it reads. A false one is blamed
    /// on the earliest false atoms that suffice to make it false.
    fn culprits(&mut self, finding: &FailedCheck) -> Result<Vec<ShapeAtom>, Undecided> {
        let FailedCheck { focus, check } = finding;
        let component = &self.evaluator.plan.document[check.constraint].component;
        let undefined = check.holds != Wire::FALSE;
        // A reader has never seen the shapes that a shorthand is spelt out with.
        let is_spelt_out = self.is_detailed
            && !matches!(component, Component::QualifiedMinCount(..))
            && component.shorthand(self.evaluator.plan.document).is_some();
        if is_spelt_out
            || matches!(component, Component::Opaque(_))
            || component.shapes().is_empty()
        {
            return Ok(Vec::new());
        }
        let nodes = match check.about {
            About::Value(value) => Some(Values::One(value)),
            // To blame every value of a path that leads far would take quadratic space.
            _ => self
                .evaluator
                .near_values(ShapeAtom { shape: check.constraint.shape, node: *focus })?,
        };
        let Some(nodes) = nodes else { return Ok(Vec::new()) };
        let shapes = match component {
            Component::QualifiedMinCount(counted, least) if !undefined => {
                return self.uncounted(counted, *least, &nodes);
            }
            Component::QualifiedMaxCount(..) if !undefined => return Ok(Vec::new()),
            _ => component.shapes(),
        };
        let mut culprits = Vec::new();
        for atom in nodes
            .iter()
            .flat_map(|&node| shapes.iter().map(move |&shape| ShapeAtom { shape, node }))
        {
            let holds = self.evaluator.holds(atom)?;
            if holds != Wire::TRUE && undefined == (holds != Wire::FALSE) {
                culprits.push(atom);
            }
        }
        culprits.sort_by_key(|&atom| self.evaluator.rank(atom));
        culprits.truncate(match component {
            _ if undefined => usize::MAX,
            Component::And(_) => 1,
            Component::Xone(members) if culprits.len() < members.len() => 0,
            _ => usize::MAX,
        });
        culprits.sort_by_key(|&atom| std::cmp::Reverse(self.evaluator.rank(atom)));
        Ok(culprits)
    }

    /// The culprits of a count that is too low: of the first values that were ruled out, those that
    /// fail the shape. The others conform to a sibling.
    fn uncounted(
        &mut self,
        counted: &Qualified,
        least: u64,
        values: &[Node],
    ) -> Result<Vec<ShapeAtom>, Undecided> {
        let mut ruled_out = Vec::new();
        for &node in values {
            let siblings = counted.siblings.iter().map(|&sibling| (sibling, Wire::TRUE));
            let mut reasons = Vec::new();
            for (shape, excluding) in siblings.chain([(counted.shape, Wire::FALSE)]) {
                let atom = ShapeAtom { shape, node };
                if self.evaluator.holds(atom)? == excluding {
                    reasons.push((self.evaluator.rank(atom), excluding == Wire::TRUE, atom));
                }
            }
            ruled_out.extend(reasons.into_iter().min());
        }
        ruled_out.sort_unstable();
        ruled_out.truncate((values.len() as u64 + 1).saturating_sub(least) as usize);
        ruled_out.sort_by_key(|&(rank, ..)| std::cmp::Reverse(rank));
        Ok(ruled_out
            .into_iter()
            .filter_map(|(_, is_sibling, atom)| (!is_sibling).then_some(atom))
            .collect())
    }

    fn cause_ids(&mut self, culprits: Vec<ShapeAtom>) -> Box<[CauseId]> {
        let id = |atom: ShapeAtom| {
            *self.ids.slot(atom.shape, atom.node).get_or_insert_with(|| {
                self.blamed.push(atom);
                CauseId(self.blamed.len() as u32 - 1)
            })
        };
        culprits.into_iter().map(id).collect()
    }

    fn term(&mut self, node: Node) -> Arc<Term> {
        let data = self.evaluator.data;
        self.terms
            .slot((), node)
            .get_or_insert_with(|| Arc::new(data.term(node).into_owned()))
            .clone()
    }

    fn value(&mut self, check: &Requirement) -> Option<Arc<Term>> {
        match &check.about {
            About::Focus | About::Clash(_) => None,
            &About::Value(value) | &About::Pair { value, .. } | &About::Triple([.., value]) => {
                Some(self.term(value))
            }
            About::Solution(solution) => solution.value.clone().map(Arc::new),
        }
    }

    /// That of the constraint, with the path and the messages that `sh:closed` or a query gives.
    fn source(&mut self, check: &Requirement) -> SharedSource {
        let mut shared = self.origin(check.constraint);
        let predicate = match &check.about {
            &About::Triple([_, predicate, _]) => {
                self.evaluator.data.term(predicate).into_owned().try_into().ok()
            }
            About::Solution(solution) => {
                shared.messages = solution.messages.clone().into();
                solution.path.clone()
            }
            _ => None,
        };
        shared.path = predicate.map(|it| Arc::new(Path::Predicate(it))).or(shared.path);
        shared
    }

    fn origin(&mut self, constraint: ConstraintId) -> SharedSource {
        let document = self.evaluator.plan.document;
        let new_origin = || {
            let (shape, component) = (&document[constraint.shape], &document[constraint].component);
            let query = Site::Constraint(constraint).query(document);
            let source = ResultSource {
                shape: shape.node.clone(),
                component: component.written_iri(document),
                constraint: query.and_then(|query| query.source.clone()),
                severity: shape.severity.clone(),
            };
            SharedSource {
                source: Arc::new(source),
                path: shape.path.clone().map(Arc::new),
                messages: shape.messages.clone().into(),
            }
        };
        self.origins.entry(constraint).or_insert_with(new_origin).clone()
    }
}
