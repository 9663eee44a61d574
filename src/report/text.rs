//! Blocks as text for a terminal, in the manner of a compiler.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use indexmap::IndexMap;

use super::block::{Message, Tone};
use super::figure::Figure;
use super::markup::changes_layout;
use crate::rdf::Location;
use crate::shapes::Document;

/// The most characters of a literal that are shown whole, and how many of a longer one are.
const LONGEST_LITERAL: usize = 120;
const LITERAL_START: usize = 40;
/// Only a name that was invented to be long is longer.
const LONGEST_NAME: usize = 1000;

/// Renders blocks, with the source lines of some documents.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'d> {
    pub(crate) documents: &'d [&'d Document],
    pub(crate) colour: bool,
}

impl<'d> Printer<'d> {
    /// The block, ending in a line break.
    pub(crate) fn block(&self, block: &Message) -> String {
        let level = match block.tone {
            Tone::Bad => Level::ERROR,
            Tone::Doubtful => Level::WARNING,
            Tone::Novel => Level::INFO,
            Tone::Good => Level::NOTE,
            Tone::Aside => Level::HELP,
        };
        let title = level.with_name(block.kind.as_str()).primary_title(block.heading());
        let (group, unplaced) = self.with_places(Group::with_title(title), block);
        let figure = block.figure.as_ref().map(Figure::text);
        let remark = block.figure.iter().flat_map(|figure| &figure.remark);
        let notes = unplaced.into_iter().chain(&block.notes).chain(&figure).chain(remark);
        let notes = notes.chain(&block.afterwords);
        let group =
            group.elements(notes.map(|note| Level::NOTE.no_name().message(printable(note))));
        let renderer = if self.colour { Renderer::styled() } else { Renderer::plain() };
        // The renderer disarms the control characters of ASCII in titles and source lines, not these.
        renderer.render(&[group]).replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "\u{fffd}") + "\n"
    }

    /// Adds a snippet for each line with places. Also returns the labels that have no line to stand
    /// under.
    fn with_places<'b>(
        &self,
        mut group: Group<'b>,
        block: &'b Message,
    ) -> (Group<'b>, Vec<&'b String>)
    where
        'd: 'b,
    {
        let mut unplaced = Vec::new();
        let mut lines: IndexMap<_, Vec<_>> = IndexMap::new();
        for (index, place) in block.places.iter().enumerate() {
            lines.entry((&place.0.file, place.0.line)).or_default().push((index, place));
        }
        for places in lines.into_values() {
            let (_, (location, _)) = places[0];
            let file = printable(&location.file);
            if let Some((line, _)) = source_line(self.documents, location) {
                let marks = places.into_iter().filter_map(|(index, (location, label))| {
                    let kind =
                        if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                    let label = (!label.is_empty()).then(|| printable(label));
                    Some(kind.span(source_line(self.documents, location)?.1).label(label))
                });
                let snippet = Snippet::source(line).line_start(location.line as usize);
                group = group.element(snippet.path(file).annotations(marks));
            } else {
                let origin = Origin::path(file);
                group = group.element(match location.line as usize {
                    0 => origin,
                    line => origin.line(line).char_column(location.column as usize),
                });
                let labels = places.into_iter().map(|(_, (_, label))| label);
                unplaced.extend(labels.filter(|label| !label.is_empty()));
            }
        }
        (group, unplaced)
    }

    /// The blocks, with an empty line between them.
    pub(crate) fn blocks(&self, blocks: &[Message]) -> String {
        blocks.iter().map(|block| self.block(block)).collect::<Vec<_>>().join("\n")
    }
}

/// The line of a location, and the bytes of it that the location covers.
pub(super) fn source_line<'d>(
    documents: &[&'d Document],
    location: &Location,
) -> Option<(&'d str, Range<usize>)> {
    let line = documents.iter().find_map(|document| document.source_line(location))?;
    let byte =
        |column: u32| line.char_indices().nth(column as usize).map_or(line.len(), |(byte, _)| byte);
    let first = location.column.saturating_sub(1);
    Some((line, byte(first)..byte(first.saturating_add(location.width))))
}

/// The text without the control and direction characters that a terminal would obey, line breaks aside.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_obeyed = |c: char| c.is_control() && !matches!(c, '\n' | '\t') || changes_layout(c);
    if text.contains(is_obeyed) { text.replace(is_obeyed, "\u{fffd}").into() } else { text.into() }
}

/// The text with each long string or name cut down to a part and its length.
pub(super) fn abridged(text: &str) -> String {
    let name = |word: &str| match Vec::from_iter(word.char_indices()) {
        chars if chars.len() > LONGEST_NAME => {
            let (start, end) = (chars[LITERAL_START].0, chars[chars.len() - LITERAL_START].0);
            format!("{}… ({} characters) …{}", &word[..start], chars.len(), &word[end..])
        }
        _ => word.into(),
    };
    with_short_strings(text).split_inclusive([' ', '\n']).map(name).collect()
}

fn with_short_strings(text: &str) -> String {
    let (mut shown, mut rest) = (String::new(), text);
    while let Some((before, string)) = rest.split_once('"') {
        // Where each character starts, and at last the closing quote.
        let next = |&at: &usize| match string[at..].chars().next()? {
            '"' | '\n' => None,
            '\\' if string[at + 1..].starts_with('u') => string.get(at..at + 6).map(|_| at + 6),
            '\\' => Some(at + 1 + string[at + 1..].chars().next()?.len_utf8()),
            other => Some(at + other.len_utf8()),
        };
        let starts: Vec<_> = std::iter::successors(Some(0), next).collect();
        let length = starts.len() - 1;
        let Some(after) = string[starts[length]..].strip_prefix('"') else { break };
        shown += &match length {
            ..=LONGEST_LITERAL => format!("{before}\"{}\"", &string[..starts[length]]),
            _ => format!("{before}\"{}… ({length} characters)\"", &string[..starts[LITERAL_START]]),
        };
        rest = after;
    }
    shown + rest
}
