//! Stratification: which rules are recursive, and which can be undefined.

use super::{Operator, RuleBody, RuleId, Sort};
use crate::components::Components;

/// The readings of recursion for which the game is a decision procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixpointReading {
    WellFounded,
    Greatest,
    KripkeKleene,
}

/// The dependency structure of a set of rules.
pub struct Strata {
    components: Components,
    is_total: Vec<bool>,
}

impl Strata {
    pub fn new(rules: &[RuleBody], reading: FixpointReading) -> Self {
        let dependencies = rules.iter().enumerate().flat_map(|(from, rule)| {
            rule.operands.iter().map(move |operand| (from, operand.index()))
        });
        let components = Components::new(rules.len(), dependencies);
        let mut is_total = vec![true; components.members.len()];
        for (component, members) in components.members.iter().enumerate() {
            is_total[component] = members.iter().map(|&member| &rules[member]).all(|rule| {
                let leaves_cycles_open = match (reading, rule.operator) {
                    (FixpointReading::KripkeKleene, _) => rule.sort == Sort::Shape,
                    // Nothing is known of how an opaque atom depends on its operands.
                    (_, Operator::Not | Operator::Atom(_)) => true,
                    _ => false,
                };
                rule.operands.iter().map(|operand| components.of[operand.index()]).all(|other| {
                    if other == component { !leaves_cycles_open } else { is_total[other] }
                })
            });
        }
        Self { components, is_total }
    }

    /// Whether the rule is true or false at every node of every graph.
    pub fn is_total(&self, rule: RuleId) -> bool {
        self.is_total[self.components.of[rule.index()]]
    }

    pub fn is_recursive(&self, rule: RuleId) -> bool {
        self.components.is_on_cycle(rule.index())
    }

    /// Every rule, after those that it depends on unless they also depend on it.
    pub fn bottom_up(&self) -> impl Iterator<Item = RuleId> {
        self.components.members.iter().flatten().map(|&index| RuleId(index as u32))
    }
}
