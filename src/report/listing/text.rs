//! Text for people, in which related entries are folded, and one line each for editors.

use super::{Entry, Listing};
use crate::report::block::{Message, legend};
use crate::report::caveats::Caveats;
use crate::report::text::{Printer, printable};

/// Fewer entries than this explain themselves.
const LEAST_FOR_LEGEND: usize = 4;

impl Listing<'_> {
    /// What follows from an entry or repeats it is listed under that entry.
    pub(crate) fn text(&self, printer: Printer<'_>, caveats: &Caveats) -> String {
        let cards = self.cards();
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
            let Message { kind, help, .. } = &entry.block;
            let mut line = format!("{}: {kind}: {}", entry.labels[0].location, entry.headline());
            line.extend(help.iter().map(|help| format!("; help: {help}")));
            printable(&line).replace('\n', " ") + "\n"
        };
        self.shown().map(line).collect::<String>() + &caveats.text(&self.summary)
    }
}
