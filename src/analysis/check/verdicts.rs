//! From the outcomes of single questions to what can be said of a property or a list as a whole.

use indexmap::{IndexMap, IndexSet};
use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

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

/// One outcome for each member of a group that is not known to be possible.
pub(super) fn each_member(outcomes: IndexMap<Suspicion, Resolution>) -> Resolutions {
    let mut each = Vec::new();
    for (suspicion, outcome) in outcomes {
        match suspicion {
            Suspicion::Members { list, dead, .. } if outcome.gravity() > 0 => {
                each.extend(dead.iter().map(|member| {
                    let (dead, excused) = ([member.clone()].into_iter().collect(), Vec::new());
                    (Suspicion::Members { list, dead, excused }, outcome.clone())
                }))
            }
            _ => each.push((suspicion, outcome)),
        }
    }
    each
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
    /// The members, each with its constraint, that fare better in another use of their cell.
    excused: FxHashSet<(ConstraintId, &'a Term)>,
}

impl<'a> ListUses<'a> {
    pub fn new(outline: &'a Outline<'a>, outcomes: &Resolutions) -> Self {
        let mut gravities = FxHashMap::<ConstraintId, FxHashMap<Term, u8>>::default();
        for (suspicion, outcome) in outcomes.iter().filter(|(_, it)| it.gravity() > 0) {
            if let Some((list, member)) = member(outline, suspicion) {
                gravities.entry(list).or_default().insert(member, outcome.gravity());
            }
        }
        let has_list = |&id: &ConstraintId| {
            use Component::{And, Or, Xone};
            let component = outline.component(id);
            matches!(component, And(_) | Or(_) | Xone(_) | Component::Filter(Filter::In(_)))
        };
        // What was not asked about may well be used.
        let gravity = |list, member| {
            gravities.get(&list).and_then(|it| it.get(member)).copied().unwrap_or_default()
        };
        // For each cell of a list, the mildest outcome among the constraints that have it.
        let mut mildest = FxHashMap::default();
        for list in outline.all_constraints().filter(|it| !gravities.is_empty() && has_list(it)) {
            for (cell, member) in outline.cells(list) {
                let known = mildest.entry(cell).or_insert(u8::MAX);
                *known = gravity(list, member).min(*known);
            }
        }
        let mut excused = FxHashSet::default();
        for &list in gravities.keys() {
            for (cell, member) in outline.cells(list) {
                let is_excused = mildest.get(cell).is_some_and(|&it| it < gravity(list, member));
                excused.extend(is_excused.then_some((list, member)));
            }
        }
        Self { outline, excused }
    }

    /// Whether the suspicion is about a member that fares better in another use of its list.
    pub fn excuses(&self, suspicion: &Suspicion) -> bool {
        let member = member(self.outline, suspicion);
        member.is_some_and(|(list, member)| self.excused.contains(&(list, &member)))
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
    outline: &Outline<'_>,
    impossible: Vec<(Suspicion, Question, bool)>,
    probes: &mut Probes,
) -> Vec<(Suspicion, Question)> {
    let mut merged = Vec::new();
    let mut lists: IndexMap<_, (Vec<_>, Vec<_>, IndexSet<_>, Question)> = IndexMap::new();
    for (suspicion, mut question, is_excused) in impossible {
        let Suspicion::Members { list, dead: members, .. } = suspicion else {
            merged.extend((!is_excused).then_some((suspicion, question)));
            continue;
        };
        // The last condition is the one that says "and it is this member".
        let Some(Condition::Claim(_, probe, _)) = question.nodes[0].pop() else { continue };
        let place = (list, question.nodes[0].clone());
        let (dead, excused, uses, _) =
            lists.entry(place).or_insert((Vec::new(), Vec::new(), IndexSet::new(), question));
        if is_excused {
            excused.extend(members.iter().cloned());
        } else {
            dead.extend(members.iter().cloned());
            uses.insert(probe);
        }
    }
    for ((list, _), (mut dead, excused, uses, mut question)) in lists {
        if let Component::Filter(Filter::In(members)) = outline.component(list) {
            dead.sort_by_cached_key(|member| members.get_index_of(member));
        }
        if !dead.is_empty() {
            let (dead, uses) = (dead.into_iter().collect(), uses.into_iter().collect());
            question.nodes[0].push(conforms(probes.add(None, [Component::Or(uses)])));
            merged.push((Suspicion::Members { list, dead, excused }, question));
        }
    }
    merged
}
