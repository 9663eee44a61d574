//! One graph for many properties of a wide shape.
//!
//! A question about one property costs as much as the whole shape, so n of them cost n². But
//! properties seldom get in each other's way, and a node that has a value for each shows them all.

use rustc_hash::FxHashSet;

use super::Rule;
use super::suspicion::Situation;
use crate::logic::{Condition, Question};

/// Fewer situations than this are asked about one by one.
const SMALLEST_GROUP: usize = 32;

/// The leaves of a tree that a graph has been seen for, by the condition that sets each apart.
#[derive(Default)]
pub(super) struct Shown(FxHashSet<Condition>);

impl Shown {
    /// Asks about the first leaf below each property at once, then about the second, and so on.
    pub fn in_groups(tree: &Situation, mut is_possible: impl FnMut(&Question) -> bool) -> Self {
        // The alternatives of the node itself may well exclude each other.
        let properties = tree.children.iter().filter(|child| {
            child.suspicion.as_ref().is_none_or(|it| it.rule() != Rule::DeadAlternative)
        });
        let mut groups: Vec<Vec<Condition>> = Vec::new();
        for leaves in properties.map(leaves) {
            groups.resize(groups.len().max(leaves.len()), Vec::new());
            groups.iter_mut().zip(leaves).for_each(|(group, leaf)| group.push(leaf));
        }
        let mut shown = Self::default();
        let mut pending: Vec<&[Condition]> = groups.iter().map(Vec::as_slice).collect();
        while let Some(group) = pending.pop() {
            if group.len() < SMALLEST_GROUP {
                continue;
            }
            let mut question = tree.question.clone();
            question.nodes[0].extend(group);
            if is_possible(&question) {
                shown.0.extend(group);
            } else {
                pending.extend(<[_; 2]>::from(group.split_at(group.len() / 2)));
            }
        }
        shown
    }

    pub fn has(&self, leaf: &Situation) -> bool {
        own_condition(leaf).is_some_and(|condition| self.0.contains(&condition))
    }
}

/// What a situation asks beyond the top of its tree.
fn own_condition(situation: &Situation) -> Option<Condition> {
    situation.question.nodes.first()?.last().copied()
}

fn leaves(situation: &Situation) -> Vec<Condition> {
    match &situation.children[..] {
        [] => own_condition(situation).into_iter().collect(),
        children => children.iter().flat_map(leaves).collect(),
    }
}
