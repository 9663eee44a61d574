//! The checks that fail under a goal: its own, and those that `sh:property` leads to.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Undecided;
use crate::constraints::{About, Check};
use crate::data::Node;
use crate::evaluate::{Atom, Evaluator};
use crate::plan::Plan;
use shapeproof_model::shapes::Component;

/// A check that is not known to be true, and its focus node.
pub(crate) struct Finding {
    pub focus: Node,
    pub check: Check,
}

impl Finding {
    /// Whether it reaches the severity threshold. `sh:property` is never filtered out.
    pub fn counts(&self, plan: &Plan<'_>) -> bool {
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
pub(crate) struct Walk {
    /// The atoms of shapes that are their own property, and whether the walk is still below them.
    recursive: FxHashMap<Atom, bool>,
    seen: FxHashSet<Atom>,
    pending: Vec<Visit>,
}

enum Visit {
    Enter(Atom),
    Leave(Atom),
}

impl Walk {
    pub fn findings(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        goal: Atom,
    ) -> Result<Vec<Finding>, Undecided> {
        let mut findings = Vec::with_capacity(1);
        self.seen = FxHashSet::default();
        self.pending.push(Visit::Enter(goal));
        while let Some(visit) = self.pending.pop() {
            match visit {
                Visit::Enter(atom) => self.enter(evaluator, atom, &mut findings)?,
                Visit::Leave(atom) => _ = self.recursive.insert(atom, false),
            }
        }
        Ok(findings)
    }

    fn enter(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        atom: Atom,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Undecided> {
        let plan = evaluator.plan;
        if plan[atom.shape].is_own_property {
            let Entry::Vacant(entry) = self.recursive.entry(atom) else { return Ok(()) };
            entry.insert(true);
            self.pending.push(Visit::Leave(atom));
        }
        let reports_cycles = plan.has_threshold && !plan.semantics.grants_cycles();
        let is_first_visit = self.seen.insert(atom);
        let first_inner = self.pending.len();
        for check in evaluator.checks(atom)? {
            let inner = match (&plan.document[check.constraint].component, &check.about) {
                (&Component::Property(shape), &About::Value(node)) => Some(Atom { shape, node }),
                _ => None,
            };
            match inner.filter(|inner| !reports_cycles || self.recursive.get(inner) != Some(&true))
            {
                Some(inner) => self.pending.extend(is_first_visit.then_some(Visit::Enter(inner))),
                None => findings.push(Finding { focus: atom.node, check }),
            }
        }
        self.pending[first_inner..].reverse();
        Ok(())
    }
}
