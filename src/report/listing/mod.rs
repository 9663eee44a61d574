//! What the reports of `diff` and `check` share: a list of entries, and the formats of CI systems.

mod cards;
mod github;
mod junit;
mod markdown;
mod prose;
mod sarif;
mod text;

use super::block::{Message, PLACES_SHOWN, Tone, headline};
use super::caveats::Caveats;
use super::html::Page;
use super::text::abridged;
use crate::analysis::{Label, Level, Subject};
use crate::rdf::Location;
use crate::shapes::Document;
use cards::Card;

/// The result of `diff` or `check`.
pub(crate) struct Listing<'a> {
    pub(crate) command: &'static str,
    /// The documents, as the user named them.
    pub(crate) title: String,
    pub(crate) entries: Vec<Entry<'a>>,
    /// The result in a sentence or two.
    pub(crate) summary: String,
}

/// A change, a finding or an open question.
pub(crate) struct Entry<'a> {
    /// The kind of change, or the rule.
    pub(crate) rule: &'static str,
    /// What that means, in a sentence.
    pub(crate) meaning: &'static str,
    pub(crate) level: Level,
    pub(crate) subject: &'a Subject,
    pub(crate) message: &'a str,
    pub(crate) labels: &'a [Label],
    /// Where to show it in the files as they are now.
    pub(crate) anchor: &'a Location,
    pub(crate) key: &'a str,
    pub(crate) standing: Standing,
    /// The earlier entry under which text lists this one, and how the two are related.
    pub(crate) folded: Option<(usize, Fold)>,
    /// The entry in full.
    pub(crate) block: Message,
}

/// What an entry means for the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It makes the run fail.
    Failing,
    /// It could have made the run fail, and was not decided.
    Open,
    /// It is only reported.
    Passing,
    /// The baseline has it.
    Accepted,
}

/// Why an entry is not shown in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    /// It says the same of another place.
    Repetition,
    /// It follows from the other.
    Consequence,
    /// It is one of many of its kind in one shape.
    Companion,
    /// It is undecided for the same reason.
    SameReason,
    /// It is one of many findings of one rule.
    SameRule,
    /// It is one of many edits of one sort.
    Similar,
}

impl Entry<'_> {
    fn is_shown(&self) -> bool {
        self.standing != Standing::Accepted
    }

    /// The shape's name and the message.
    fn headline(&self) -> String {
        abridged(&headline(self.subject, self.message))
            + self.block.proviso()
            + &self.block.tagline()
    }

    /// All that the block says below its headline, without source lines.
    fn details(&self) -> String {
        self.details_beyond(self.anchor)
    }

    /// The details, for a reader who has been told of one place.
    fn details_beyond(&self, known: &Location) -> String {
        let is_news = |label: &&Label| label.location != *known;
        let places = self.labels.iter().filter(is_news).take(PLACES_SHOWN);
        let places = places.map(|label| format!("{}: {}", label.location, abridged(&label.text)));
        let figure = self.block.figure.iter().flat_map(|f| [Some(f.text()), f.remark.clone()]);
        let lines: Vec<_> =
            places.chain(self.block.notes.clone()).chain(figure.flatten()).collect();
        lines.join("\n")
    }
}

impl Listing<'_> {
    /// With every entry in full.
    pub(crate) fn unfolded(mut self) -> Self {
        self.entries.iter_mut().for_each(|entry| entry.folded = None);
        self
    }

    pub(crate) fn html(&self, sources: &[&Document], caveats: &Caveats) -> String {
        let page = Page {
            title: format!("{}: {}", self.command, self.title),
            summary: self.summary.clone(),
            tone: self.shown().map(|entry| entry.block.tone).min().unwrap_or(Tone::Good),
            entries: self
                .cards()
                .iter()
                .map(|it| (it.entry.subject.name.clone(), it.page_block()))
                .collect(),
            sources,
            caveats,
        };
        page.render()
    }

    /// The entries as a page or a terminal shows them, with a line for each that is folded.
    pub(crate) fn blocks(&self, is_for_page: bool) -> Vec<Message> {
        let block =
            |card: &Card<'_, '_>| if is_for_page { card.page_block() } else { card.block(true) };
        self.cards().iter().map(block).collect()
    }

    fn shown(&self) -> impl Iterator<Item = &Entry<'_>> {
        self.entries.iter().filter(|entry| entry.is_shown())
    }
}
