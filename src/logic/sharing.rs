//! Merges rules that define the same thing, recursive ones included.
//!
//! Two rules are merged if they are bisimilar: the same operator and sort over operands that are
//! merged in turn. The game that evaluates a rule cannot tell such rules apart, so no truth value
//! changes. What changes is that a shape which both documents have now clashes with its own
//! negation in one step.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Operator, RuleBody, RuleId, Sort};

/// The merged rules, and for each old rule its new name. Constants keep theirs.
pub(super) fn share(rules: &[RuleBody]) -> (Vec<RuleBody>, Vec<RuleId>) {
    let meant = resolve_aliases(rules);
    let classes = Partition::coarsest(rules, &meant);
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

/// Partition refinement that looks again only at rules whose operands have just changed class.
struct Partition {
    class_of: Vec<u32>,
    sizes: Vec<usize>,
}

impl Partition {
    fn coarsest(rules: &[RuleBody], meant: &[usize]) -> Vec<u32> {
        let mut unsettled: Vec<usize> = (0..rules.len()).filter(|&r| meant[r] == r).collect();
        let mut users = vec![Vec::new(); rules.len()];
        for &rule in &unsettled {
            rules[rule].operands.iter().for_each(|used| users[meant[used.index()]].push(rule));
        }
        let mut partition = Self { class_of: vec![0; rules.len()], sizes: vec![unsettled.len()] };
        while !unsettled.is_empty() {
            let mut by_class = IndexMap::<_, IndexMap<_, Vec<_>, FxBuildHasher>>::new();
            for rule in unsettled.drain(..) {
                let body = rename(&rules[rule], |used| RuleId(partition.class_of[meant[used]]));
                let groups = by_class.entry(partition.class_of[rule]).or_default();
                groups.entry(body).or_default().push(rule);
            }
            for (class, groups) in by_class {
                for moved in partition.split(class, groups.into_values().collect()) {
                    unsettled.extend(&users[moved]);
                }
            }
            unsettled.sort_unstable();
            unsettled.dedup();
        }
        partition.class_of
    }

    /// Gives the groups classes of their own, and returns the rules that moved. Each group differs
    /// from the rest of the class, because it has an operand in a class that is new.
    fn split(&mut self, class: u32, mut groups: Vec<Vec<usize>>) -> Vec<usize> {
        if groups.iter().map(Vec::len).sum::<usize>() == self.sizes[class as usize] {
            groups.sort_by_key(Vec::len);
            groups.pop();
        }
        for group in &groups {
            self.sizes[class as usize] -= group.len();
            group.iter().for_each(|&rule| self.class_of[rule] = self.sizes.len() as u32);
            self.sizes.push(group.len());
        }
        groups.concat()
    }
}
