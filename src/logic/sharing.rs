//! Merges rules that define the same thing, recursive ones included.
//!
//! Two rules are merged if they are bisimilar: the same operator and sort over operands that are
//! merged in turn. The game that evaluates a rule cannot tell such rules apart, so no truth value
//! changes. What changes is that a shape which both documents have now clashes with its own
//! negation in one step.

use rustc_hash::FxHashMap;

use super::{Operator, RuleBody, RuleId, Sort, coarsest_partition};

/// The merged rules, and for each old rule its new name. Constants keep theirs.
pub(super) fn share(rules: &[RuleBody]) -> (Vec<RuleBody>, Vec<RuleId>) {
    let meant = resolve_aliases(rules);
    let members: Vec<usize> = (0..rules.len()).filter(|&rule| meant[rule] == rule).collect();
    let mut users = vec![Vec::new(); rules.len()];
    for &rule in &members {
        rules[rule].operands.iter().for_each(|used| users[meant[used.index()]].push(rule));
    }
    let classes = coarsest_partition(members, &users, |rule, class_of| {
        rename(&rules[rule], |used| RuleId(class_of[meant[used]]))
    });
    let mut names = FxHashMap::default();
    let mut representatives = Vec::new();
    let mut name_of = |rule: usize| {
        *names.entry(classes[meant[rule]]).or_insert_with(|| {
            representatives.push(meant[rule]);
            RuleId(representatives.len() as u32 - 1)
        })
    };
    let renamed: Vec<RuleId> = (0..rules.len()).map(&mut name_of).collect();
    let merged = representatives.iter().map(|&rule| rename(&rules[rule], |old| renamed[old]));
    (merged.collect(), renamed)
}

fn rename(rule: &RuleBody, name_of: impl Fn(usize) -> RuleId) -> RuleBody {
    let mut operands: Vec<_> = rule.operands.iter().map(|old| name_of(old.index())).collect();
    if matches!(rule.operator, Operator::And | Operator::Or) {
        operands.sort();
        operands.dedup();
    }
    RuleBody { operands, ..*rule }
}

/// For each rule `s ← t`, the rule that `t` comes down to. A shape stays in front of a path, where
/// it marks the recursion, and one rule of a cycle of aliases stays too.
fn resolve_aliases(rules: &[RuleBody]) -> Vec<usize> {
    let alias_of = |rule: &RuleBody| match (rule.operator, &rule.operands[..]) {
        (Operator::And, [body]) => {
            let same_cycles = rule.sort != Sort::Shape || rules[body.index()].sort == Sort::Shape;
            same_cycles.then_some(body.index())
        }
        _ => None,
    };
    let mut meant: Vec<Option<usize>> = vec![None; rules.len()];
    let mut chain = Vec::new();
    for start in 0..rules.len() {
        let mut rule = start;
        let end = loop {
            if let Some(end) = meant[rule] {
                break end;
            }
            meant[rule] = Some(rule);
            chain.push(rule);
            rule = alias_of(&rules[rule]).unwrap_or(rule);
        };
        chain.drain(..).for_each(|alias| meant[alias] = Some(end));
    }
    meant.into_iter().flatten().collect()
}
