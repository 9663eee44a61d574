//! From the outcomes of single questions to what can be said of a property or a list as a whole.

use indexmap::IndexMap;
use oxrdf::Term;
use rustc_hash::FxHashMap;

use super::Rule;
use super::suspicion::{Resolution, Resolutions, Suspicion};
use crate::analysis::parts::{Outline, Probes, conforms};
use crate::logic::{Condition, Question};
use crate::shapes::{Component, ConstraintId};
use crate::terms::Filter;

/// One outcome for each suspicion. An alternative has to be possible only in one use of its shape.
pub(super) fn combine(outcomes: Resolutions) -> IndexMap<Suspicion, Resolution> {
    let mut combined: IndexMap<Suspicion, Resolution> = IndexMap::new();
    for (suspicion, outcome) in outcomes {
        let prevails = combined.get(&suspicion).is_none_or(|known| match suspicion.rule() {
            Rule::DeadAlternative => outcome.gravity() < known.gravity(),
            _ => outcome.gravity() > known.gravity(),
        });
        if prevails {
            combined.insert(suspicion, outcome);
        }
    }
    combined
}

/// Keeps the gravest outcome for each property of a shape, in its widest scope, and with all the
/// targets under which it comes about.
pub(super) fn merge_values(outline: &Outline<'_>, outcomes: Resolutions) -> Resolutions {
    let mut merged = Vec::new();
    let mut properties: IndexMap<_, Vec<_>> = IndexMap::new();
    for (suspicion, outcome) in outcomes {
        match suspicion {
            Suspicion::Value { root, property, scope } => {
                properties.entry((root, property)).or_default().push((scope, outcome))
            }
            _ => merged.push((suspicion, outcome)),
        }
    }
    for ((root, property), mut cases) in properties {
        cases.sort_by_key(|(scope, outcome)| {
            (std::cmp::Reverse(outcome.gravity()), scope.is_conditional(), scope.steps.len())
        });
        let (mut scope, outcome) = cases.remove(0);
        cases.retain(|case| case.0.steps == scope.steps && case.1.gravity() == outcome.gravity());
        scope.targets.extend(cases.into_iter().flat_map(|(other, _)| other.targets));
        scope.targets.sort_unstable();
        scope.targets.dedup();
        let has_all_targets = scope.targets.len() == outline.document[root].targets.len();
        if has_all_targets && outline.parents(root).is_empty() {
            scope.targets.clear();
        }
        merged.push((Suspicion::Value { root, property, scope }, outcome));
    }
    merged
}

/// Which members of lists are of use to some constraint. Several constraints can have one list, or
/// one tail of a list, and a member that any of them needs cannot be taken out.
pub(super) struct ListUses<'a> {
    outline: &'a Outline<'a>,
    /// For each cell of a list, the mildest outcome among the constraints that have it.
    mildest: FxHashMap<&'a Term, u8>,
}

impl<'a> ListUses<'a> {
    pub fn new(outline: &'a Outline<'a>, outcomes: &IndexMap<Suspicion, Resolution>) -> Self {
        let mut gravities = FxHashMap::default();
        for (suspicion, outcome) in outcomes {
            gravities.extend(member(outline, suspicion).map(|member| (member, outcome.gravity())));
        }
        let has_list = |&id: &ConstraintId| {
            use Component::{And, Or, Xone};
            let component = outline.component(id);
            matches!(component, And(_) | Or(_) | Xone(_) | Component::Filter(Filter::In(_)))
        };
        let mut mildest = FxHashMap::default();
        for list in outline.all_constraints().filter(has_list) {
            for (cell, member) in outline.cells(list) {
                // What was not asked about may well be used.
                let gravity = gravities.get(&(list, member.clone())).copied().unwrap_or_default();
                let known = mildest.entry(cell).or_insert(gravity);
                *known = gravity.min(*known);
            }
        }
        Self { outline, mildest }
    }

    /// Whether the suspicion is about a member that fares better in another use of its list.
    pub fn excuses(&self, suspicion: &Suspicion, outcome: &Resolution) -> bool {
        let Some((list, member)) = member(self.outline, suspicion) else { return false };
        let mut cells = self.outline.cells(list).filter(|(_, held)| **held == member);
        cells.any(|(cell, _)| self.mildest.get(cell).is_some_and(|&it| it < outcome.gravity()))
    }
}

fn member(outline: &Outline<'_>, suspicion: &Suspicion) -> Option<(ConstraintId, Term)> {
    match suspicion {
        Suspicion::Alternative(link) => {
            Some((link.constraint, outline.document[link.child].node.clone().into()))
        }
        Suspicion::Members { list, dead, .. } => Some((*list, dead.first()?.clone())),
        _ => None,
    }
}

/// Makes one suspicion of the dead members of each `sh:in`, with the question "any of them?".
/// Each suspicion comes with whether another use of its list excuses it.
pub(super) fn merge_members(
    impossible: Vec<(Suspicion, Question, bool)>,
    probes: &mut Probes,
) -> Vec<(Suspicion, Question)> {
    let mut merged = Vec::new();
    let mut lists: IndexMap<_, (Vec<_>, Vec<_>, Vec<_>, Question)> = IndexMap::new();
    for (suspicion, mut question, is_excused) in impossible {
        let Suspicion::Members { list, dead: members, .. } = suspicion else {
            merged.extend((!is_excused).then_some((suspicion, question)));
            continue;
        };
        // The last condition is the one that says "and it is this member".
        let Some(Condition::Claim(_, probe, _)) = question.nodes[0].pop() else { continue };
        let place = (list, question.nodes[0].clone());
        let (dead, excused, uses, _) =
            lists.entry(place).or_insert((Vec::new(), Vec::new(), Vec::new(), question));
        if is_excused {
            excused.extend(members);
        } else {
            dead.extend(members);
            uses.push(probe);
        }
    }
    for ((list, _), (dead, excused, uses, mut question)) in lists {
        if !dead.is_empty() {
            question.nodes[0].push(conforms(probes.add(None, [Component::Or(uses)])));
            merged.push((Suspicion::Members { list, dead, excused }, question));
        }
    }
    merged
}
