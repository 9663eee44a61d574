//! The checks that fail under a goal: its own, and those that `sh:property` leads to.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Undecided;
use crate::constraints::{About, Requirement};
use crate::data::{Node, ShapeAtom};
use crate::evaluate::Evaluator;
use crate::plan::CompiledDocument;
use shapeproof_model::shapes::Component;

/// A check that is not known to be true, and its focus node.
pub(crate) struct FailedCheck {
    pub focus: Node,
    pub check: Requirement,
}

impl FailedCheck {
    /// Whether it reaches the severity threshold. `sh:property` is never filtered out.
    pub fn counts(&self, plan: &CompiledDocument<'_>) -> bool {
        let constraint = self.check.constraint;
        plan[constraint.shape].counts
            || matches!(plan.document[constraint].component, Component::Property(_))
    }
}

/// Collects findings, goal after goal.
///
/// The standard reports a property shape once for each way to it. Here it is reported once for
/// each reference, but followed further only once, so that the report cannot grow exponentially.
/// One that is its own property is reported once in all, under the first goal that reaches it.
///
/// Under a threshold, a goal is judged by its findings alone. So where a cycle cannot support itself,
/// an `sh:property` that closes one is a finding too.
#[derive(Default)]
pub(crate) struct FindingsWalk {
    /// The atoms of shapes that are their own property, and whether the walk is still below them.
    recursive: FxHashMap<ShapeAtom, bool>,
    seen: FxHashSet<ShapeAtom>,
    pending: Vec<WalkStep>,
}

enum WalkStep {
    Enter(ShapeAtom),
    Leave(ShapeAtom),
}

impl FindingsWalk {
    pub fn findings(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        goal: ShapeAtom,
    ) -> Result<Vec<FailedCheck>, Undecided> {
        let mut findings = Vec::with_capacity(1);
        self.seen = FxHashSet::default();
        self.pending.push(WalkStep::Enter(goal));
        while let Some(visit) = self.pending.pop() {
            match visit {
                WalkStep::Enter(atom) => self.enter(evaluator, atom, &mut findings)?,
                WalkStep::Leave(atom) => _ = self.recursive.insert(atom, false),
            }
        }
        Ok(findings)
    }

    fn enter(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        atom: ShapeAtom,
        findings: &mut Vec<FailedCheck>,
    ) -> Result<(), Undecided> {
        let plan = evaluator.plan;
        if plan[atom.shape].is_own_property {
            let Entry::Vacant(entry) = self.recursive.entry(atom) else { return Ok(()) };
            entry.insert(true);
            self.pending.push(WalkStep::Leave(atom));
        }
        let reports_cycles = plan.has_threshold && !plan.semantics.grants_cycles();
        let is_first_visit = self.seen.insert(atom);
        let first_inner = self.pending.len();
        for check in evaluator.checks(atom)? {
            let inner = match (&plan.document[check.constraint].component, &check.about) {
                (&Component::Property(shape), &About::Value(node)) => {
                    Some(ShapeAtom { shape, node })
                }
                _ => None,
            };
            match inner.filter(|inner| !reports_cycles || self.recursive.get(inner) != Some(&true))
            {
                Some(inner) => {
                    self.pending.extend(is_first_visit.then_some(WalkStep::Enter(inner)))
                }
                None => findings.push(FailedCheck { focus: atom.node, check }),
            }
        }
        self.pending[first_inner..].reverse();
        Ok(())
    }
}
