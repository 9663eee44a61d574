//! One conjunctive query implies another that maps into it (Chandra and Merlin, 1977).
//!
//! The search for the map also looks into unions, counts and negations. It is sound, not complete.

use indexmap::IndexSet;

use super::{Argument, FOCUS, QueryFormula as F};

/// The search gives up after this many steps.
const MOST_STEPS: usize = 2000;

/// Whether the goal is known to hold wherever the given formula does.
pub(crate) fn entails(given: &F, goal: &F) -> bool {
    let mut next = FOCUS + 1;
    let [given, goal] = [given, goal].map(|it| it.renamed_apart(&mut next));
    HomomorphismSearch { steps: 0 }.entails(&given, &goal)
}

struct HomomorphismSearch {
    steps: usize,
}

impl HomomorphismSearch {
    fn entails(&mut self, given: &F, goal: &F) -> bool {
        self.steps += 1;
        match (given, goal) {
            _ if self.steps > MOST_STEPS => return false,
            (F::Or(cases), _) => return cases.iter().all(|case| self.entails(case, goal)),
            (_, F::And(goals)) => return goals.iter().all(|goal| self.entails(given, goal)),
            _ => {}
        }
        let facts = facts(given);
        let is_met = match goal {
            F::Or(goals) => goals.iter().any(|goal| self.entails(given, goal)),
            F::Exists(variables, parts) => {
                let rest = F::exists(variables[1..].to_vec(), F::and(parts.clone()));
                let terms: IndexSet<Argument> =
                    facts.iter().flat_map(|it| it.arguments()).collect();
                terms.iter().any(|term| self.entails(given, &rest.with(variables[0], term)))
            }
            _ => facts.iter().any(|fact| self.gives(fact, goal)),
        };
        is_met || facts.iter().any(|fact| matches!(fact, F::Or(_)) && self.entails(fact, goal))
    }

    fn gives(&mut self, fact: &F, goal: &F) -> bool {
        match (fact, goal) {
            (F::Unknown, _) => false,
            (F::Not(denied), F::Not(goal)) => self.entails(goal, denied),
            (F::AtLeast(more, own, counted), F::AtLeast(count, variable, goal)) => {
                more >= count && self.entails(counted, &goal.with(*variable, &(*own).into()))
            }
            (F::Related(one, these), F::Related(other, those)) if one.is_symmetric() => {
                one == other && (these == those || these.iter().eq(those.iter().rev()))
            }
            _ => fact == goal,
        }
    }
}

/// The conjuncts, with each variable of an `Exists` taken for the term that it stands for.
fn facts(formula: &F) -> Vec<&F> {
    match formula {
        F::And(parts) | F::Exists(_, parts) => parts.iter().flat_map(facts).collect(),
        fact => vec![fact],
    }
}
