//! Text for people, in which related entries are folded, and one line each for editors.

use indexmap::IndexMap;

use super::{Entry, Fold, Listing};
use crate::report::block::{Message, PLACES_SHOWN};
use crate::report::caveats::Caveats;
use crate::report::text::{Printer, printable};

/// The entries that are listed under another.
type Folds<'l, 'a> = IndexMap<Fold, Vec<&'l Entry<'a>>>;

impl Listing<'_> {
    /// Unless `unfolded`, what follows from an entry or repeats it is listed under that entry.
    pub(crate) fn text(&self, printer: Printer<'_>, unfolded: bool, caveats: &Caveats) -> String {
        let mut blocks: IndexMap<usize, (Message, Folds<'_, '_>)> = IndexMap::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, e)| e.is_shown()) {
            match entry.folded.filter(|(under, _)| !unfolded && blocks.contains_key(under)) {
                Some((under, fold)) => blocks[&under].1.entry(fold).or_default().push(entry),
                None => drop(blocks.insert(index, (entry.block.clone(), IndexMap::new()))),
            }
        }
        let render = |(mut block, folds): (Message, Folds<'_, '_>)| {
            let notes = folds.iter().map(|(fold, entries)| fold_note(*fold, entries));
            block.afterwords.extend(notes);
            printer.block(&block) + "\n"
        };
        blocks.into_values().map(render).collect::<String>() + &caveats.text(&self.summary)
    }

    /// One line for each entry, as compilers write them for editors.
    pub(crate) fn short(&self, caveats: &Caveats) -> String {
        let line = |entry: &Entry<'_>| {
            let line =
                format!("{}: {}: {}", entry.labels[0].location, entry.block.kind, entry.headline());
            printable(&line).replace('\n', " ") + "\n"
        };
        self.shown().map(line).collect::<String>() + &caveats.text(&self.summary)
    }
}

fn fold_note(fold: Fold, entries: &[&Entry<'_>]) -> String {
    let line = |entry: &&Entry<'_>| {
        let place = &entry.labels[0].location;
        match fold {
            Fold::Repetition if entry.subject.name.is_empty() => format!("\n  {place}"),
            Fold::Repetition => format!("\n  {place}: {}", entry.subject.name),
            Fold::Consequence => format!("\n  {place}: {}: {}", entry.block.kind, entry.headline()),
            Fold::SameReason | Fold::SameRule => format!("\n  {place}: {}", entry.headline()),
            Fold::Companion => format!("\n  {place}: {}{}", entry.message, entry.block.proviso()),
        }
    };
    let (caption, shown) = match fold {
        Fold::Repetition => ("likewise:", PLACES_SHOWN),
        Fold::Consequence => ("as a result:", PLACES_SHOWN),
        Fold::SameReason => ("for the same reason:", PLACES_SHOWN),
        Fold::SameRule => ("and, as --verbose shows in full:", usize::MAX),
        Fold::Companion => ("also:", usize::MAX),
    };
    let more = entries.len().saturating_sub(shown);
    let more = (more > 0).then(|| format!("\n  and {more} more, which --verbose shows"));
    [caption.into()].into_iter().chain(entries.iter().take(shown).map(line)).chain(more).collect()
}
