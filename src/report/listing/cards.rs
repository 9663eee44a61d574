//! Entries as people read them: each with those that are folded under it.

use indexmap::IndexMap;

use super::{Entry, Fold, Listing};
use crate::analysis::Label;
use crate::analysis::phrase::{count, enumeration};
use crate::report::block::{Message, PLACES_SHOWN, headline};
use crate::report::text::abridged;

/// An entry in full, and those that get a line under it.
pub(super) struct Card<'l, 'a> {
    pub(super) entry: &'l Entry<'a>,
    folds: IndexMap<Fold, Vec<&'l Entry<'a>>>,
}

/// The entries that are folded under one in the same way.
pub(super) struct FoldedLines<'a> {
    pub(super) caption: &'static str,
    /// Each a place, and what there is to say of it.
    pub(super) lines: Vec<(&'a Label, String)>,
    /// How many entries have no line.
    pub(super) more: usize,
}

impl<'a> Listing<'a> {
    pub(super) fn cards(&self) -> Vec<Card<'_, 'a>> {
        let mut cards: IndexMap<usize, Card<'_, '_>> = IndexMap::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, e)| e.is_shown()) {
            match entry.folded.filter(|(under, _)| cards.contains_key(under)) {
                Some((under, fold)) => cards[&under].folds.entry(fold).or_default().push(entry),
                None => drop(cards.insert(index, Card { entry, folds: IndexMap::new() })),
            }
        }
        for card in cards.values_mut() {
            card.folds.sort_by_key(|fold, _| *fold == Fold::Similar);
        }
        cards.into_values().collect()
    }
}

impl<'a> Card<'_, 'a> {
    /// How many entries it stands for.
    pub(super) fn size(&self) -> usize {
        1 + self.folds.values().map(Vec::len).sum::<usize>()
    }

    /// Unless `in_full`, long lists of folded entries are cut.
    pub(super) fn block(&self, in_full: bool) -> Message {
        let mut block = self.entry.block.clone();
        for FoldedLines { caption, lines, more } in self.folded(in_full) {
            let mut text = String::from(caption);
            for (Label { location: place, .. }, what) in lines {
                text += &format!("\n  {place}{}{what}", if what.is_empty() { "" } else { ": " });
            }
            if more > 0 {
                text += &format!("\n  and {more} more, which --verbose shows");
            }
            block.afterwords.push(text);
        }
        block
    }

    /// A page lists every folded entry, since it can scroll.
    pub(super) fn page_block(&self) -> Message {
        let mut block = self.block(true);
        if self.size() > 1 {
            block.tags.push(format!("+{} folded", self.size() - 1));
            let folded = self.folds.values().flatten();
            block.folded.extend(folded.map(|it| (it.block.kind.clone(), it.subject.name.clone())));
        }
        block
    }

    pub(super) fn folded(&self, in_full: bool) -> Vec<FoldedLines<'a>> {
        self.folds
            .iter()
            .map(|(&fold, entries)| lines(fold, self.entry, entries, in_full))
            .collect()
    }
}

fn lines<'a>(
    fold: Fold,
    head: &Entry<'_>,
    entries: &[&Entry<'a>],
    in_full: bool,
) -> FoldedLines<'a> {
    let (caption, shown) = match fold {
        Fold::Repetition => ("likewise:", PLACES_SHOWN),
        Fold::Consequence => ("as a result:", PLACES_SHOWN),
        Fold::SameReason => ("for the same reason:", PLACES_SHOWN),
        Fold::SameRule => ("and, as --verbose shows in full:", usize::MAX),
        Fold::Companion => ("also:", 3 * PLACES_SHOWN),
        Fold::Similar => ("similarly:", PLACES_SHOWN),
    };
    // Among similar entries, those that say the same share a line.
    let mut groups: IndexMap<_, Vec<&Entry<'a>>> = IndexMap::new();
    for (index, entry) in entries.iter().enumerate() {
        let own = (in_full || fold != Fold::Similar).then_some(index);
        groups.entry((own, entry.message, entry.block.tagline())).or_default().push(entry);
    }
    let line = |group: &Vec<&Entry<'a>>| {
        let (entry, block) = (group[0], &group[0].block);
        let tags = if block.tags == head.block.tags { String::new() } else { block.tagline() };
        let ending = block.proviso().to_owned() + &tags;
        let what = match fold {
            Fold::Repetition => entry.subject.name.clone() + &tags,
            Fold::Consequence => format!("{}: {}", block.kind, entry.headline()),
            Fold::Companion => abridged(entry.message) + &ending,
            _ if group.len() > 1 => {
                let shapes = enumeration(group.iter().map(|it| it.subject.name.clone()));
                let places = count(group.len() as u64, "place");
                format!("{}{ending}, at {places} in {shapes}", abridged(entry.message))
            }
            _ => abridged(&headline(entry.subject, entry.message)) + &ending,
        };
        (&entry.labels[0], what)
    };
    let shown = if in_full { usize::MAX } else { shown };
    let more = groups.values().skip(shown).map(Vec::len).sum();
    FoldedLines { caption, lines: groups.values().take(shown).map(line).collect(), more }
}
