//! Causes and their consequences.
//!
//! One finding follows from another if its grounds include all of the other's: mend the cause, and
//! the conflict that was shown for the consequence is gone too.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Finding, Rule};
use crate::analysis::Label;
use crate::analysis::parts::Element;

/// A finding whose place among the others is not yet known.
pub(super) struct DraftFinding {
    pub finding: Finding,
    /// What brings it about. A finding without grounds is neither cause nor consequence.
    pub grounds: BTreeSet<Element>,
}

impl From<Finding> for DraftFinding {
    fn from(finding: Finding) -> Self {
        Self { finding, grounds: BTreeSet::new() }
    }
}

/// Drops repetitions, and puts each cause, the gravest first, right before its consequences.
pub(super) fn arrange(mut drafts: Vec<DraftFinding>) -> Vec<Finding> {
    drafts.sort_by_cached_key(|DraftFinding { finding, grounds }| {
        (finding.level, grounds.len(), finding.rule, finding.labels[0].location.clone())
    });
    let mut seen = FxHashSet::default();
    drafts.retain(|DraftFinding { finding, grounds }| {
        let Label { location, text, .. } = &finding.labels[0];
        // One conflict at one place is one finding, however many scopes it shows in.
        let what = if text.is_empty() { &finding.message } else { text };
        grounds.is_empty()
            || seen.insert((finding.rule, location.clone(), what.clone(), grounds.clone()))
    });

    let causes = causes(&drafts);
    let mut order: Vec<usize> = (0..drafts.len()).collect();
    order.sort_by_key(|&index| {
        let (cause, own) = (causes[index].unwrap_or(index), &drafts[index]);
        let first = &drafts[cause].finding;
        let place = (first.level, first.rule, &first.labels[0].location);
        (place, cause, causes[index].is_some(), own.grounds.len(), index)
    });
    let mut positions = vec![0; drafts.len()];
    order.iter().enumerate().for_each(|(position, &index)| positions[index] = position);

    let mut findings: Vec<_> = (drafts.into_iter().zip(causes).zip(&positions))
        .map(|((draft, cause), position)| {
            (position, Finding { cause: cause.map(|index| positions[index]), ..draft.finding })
        })
        .collect();
    findings.sort_by_key(|(position, _)| *position);
    findings.into_iter().map(|(_, finding)| finding).collect()
}

/// For each draft, the first one before it that it follows from and that has no cause itself.
fn causes(drafts: &[DraftFinding]) -> Vec<Option<usize>> {
    let mut roots_by_least_ground: FxHashMap<Element, Vec<usize>> = FxHashMap::default();
    let mut causes = Vec::with_capacity(drafts.len());
    for (index, DraftFinding { finding, grounds }) in drafts.iter().enumerate() {
        let candidates = grounds.iter().filter_map(|ground| roots_by_least_ground.get(ground));
        let cause = (candidates.flatten().copied())
            .filter(|&root| can_cause(drafts[root].finding.rule, finding.rule))
            .filter(|&root| drafts[root].grounds.is_subset(grounds))
            .min();
        if let (None, Some(&least)) = (cause, grounds.first()) {
            roots_by_least_ground.entry(least).or_default().push(index);
        }
        causes.push(cause);
    }
    causes
}

/// What is read off the text has no cause. It leaves a shape emptier than it looks, which can make
/// a constraint vacuous and nothing impossible.
fn can_cause(cause: Rule, consequence: Rule) -> bool {
    !consequence.is_textual() && (!cause.is_textual() || consequence == Rule::VacuousConstraint)
}
