//! Text for people, in which related entries are folded, and one line each for editors.

use super::{Entry, Listing};
use crate::report::block::legend;
use crate::report::caveats::Caveats;
use crate::report::text::{Printer, printable};

/// Fewer entries than this explain themselves.
const LEAST_FOR_LEGEND: usize = 4;

impl Listing<'_> {
    /// Unless `unfolded`, what follows from an entry or repeats it is listed under that entry.
    pub(crate) fn text(&self, printer: Printer<'_>, unfolded: bool, caveats: &Caveats) -> String {
        let cards = self.cards(unfolded);
        let mut text: String =
            cards.iter().map(|it| printer.block(&it.block(false)) + "\n").collect();
        let legend = legend(cards.iter().map(|card| &card.entry.block));
        if cards.len() >= LEAST_FOR_LEGEND && !legend.is_empty() {
            text.extend(legend.iter().map(|(it, meaning)| format!("{:>11}  {meaning}\n", it.kind)));
            text.push('\n');
        }
        text + &caveats.text(&self.summary)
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
