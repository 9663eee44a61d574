//! Which entries of a diff get only a line under another, so that any report is read in a minute.
//!
//! Entries are folded only among their like: of one kind, standing and severity, and all affecting
//! the data or none. Many that say the same always are. The more that are left, the less they
//! need to have in common.

use std::hash::Hash;

use indexmap::IndexMap;

use crate::analysis::{Change, ChangeKind, Diff, Unknown};
use crate::report::listing::{Entry, Fold, Standing};

/// So many are shown in full even if they say the same, or are harmless and belong together.
const FEW: usize = 2;

/// With more entries than this of one kind, similar ones are folded too.
const MOST_IN_FULL: usize = 10;

/// The indices of some entries, of which the first is shown in full.
type Pile = Vec<usize>;

/// `entries` has the renames, then the changes, and then the notes.
pub(super) fn fold(diff: &Diff, entries: &mut [Entry<'_>]) {
    let first_change = diff.renames.len();
    let change = |index: usize| diff.changes.get(index - first_change);
    let mut classes: IndexMap<_, Vec<Pile>> = IndexMap::new();
    for (index, entry) in entries.iter_mut().enumerate().skip(first_change) {
        let (hits, severity) = change(index).map_or((false, None), |it| {
            (it.hits_data(), it.severity.as_ref().filter(|_| it.kind != ChangeKind::Unknown))
        });
        match change(index).and_then(|it| it.rename) {
            _ if entry.standing == Standing::Accepted => {}
            Some(rename) => entry.folded = Some((rename, Fold::Consequence)),
            None => {
                let class = (entry.rule, entry.standing == Standing::Passing, hits, severity);
                classes.entry(class).or_default().push(vec![index]);
            }
        }
    }
    for ((_, is_harmless, ..), piles) in classes {
        let Some(first) = change(piles[0][0]) else {
            let piles = merged(piles, FEW, |_| Some(()));
            piles.iter().for_each(|pile| mark(entries, pile, false));
            continue;
        };
        let is_unknown = first.kind == ChangeKind::Unknown;
        let head = |pile: &Pile| -> &Change { &diff.changes[pile[0] - first_change] };
        let piles = match is_unknown {
            true => merged(piles, 1, |it| head(it).reason.as_ref().map(Unknown::cause)),
            false => thinned(piles, is_harmless, head),
        };
        piles.iter().for_each(|pile| mark(entries, pile, is_unknown));
    }
}

fn thinned<'d>(
    piles: Vec<Pile>,
    is_harmless: bool,
    head: impl Fn(&Pile) -> &'d Change,
) -> Vec<Pile> {
    let distinct = merged(piles, FEW, |it| Some(&head(it).message));
    let by_shape = |it: &Pile| (it.len() == 1).then(|| &head(it).subject.name);
    let gently = merged(distinct.clone(), if is_harmless { FEW } else { usize::MAX }, by_shape);
    let attempts = [gently, merged(distinct.clone(), 1, by_shape)];
    let few = attempts.into_iter().find(|piles| piles.len() <= MOST_IN_FULL);
    few.unwrap_or_else(|| merged(distinct, 1, |it| Some(&head(it).component)))
}

/// Makes one pile of those that have the same key, if there are more than `most`.
fn merged<K: Hash + Eq>(
    piles: Vec<Pile>,
    most: usize,
    key: impl Fn(&Pile) -> Option<K>,
) -> Vec<Pile> {
    let mut groups: IndexMap<_, Vec<Pile>> = IndexMap::new();
    for pile in piles {
        groups.entry(key(&pile).ok_or(pile[0])).or_default().push(pile);
    }
    let merge = |group: Vec<Pile>| if group.len() > most { vec![group.concat()] } else { group };
    let mut piles: Vec<_> = groups.into_values().flat_map(merge).collect();
    piles.iter_mut().for_each(|pile| pile.sort_unstable());
    piles
}

/// Folds a pile under its first entry.
fn mark(entries: &mut [Entry<'_>], pile: &[usize], is_unknown: bool) {
    let (message, shape) = (entries[pile[0]].message, &entries[pile[0]].subject.name);
    let is_one_shape = pile.iter().all(|&index| entries[index].subject.name == *shape);
    for &index in &pile[1..] {
        let fold = match entries[index].message == message {
            _ if is_unknown => Fold::SameReason,
            true => Fold::Repetition,
            false if is_one_shape => Fold::Companion,
            false => Fold::Similar,
        };
        entries[index].folded = Some((pile[0], fold));
    }
}
