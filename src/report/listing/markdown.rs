//! Markdown, for release notes and comments on pull requests.

use indexmap::IndexMap;

use super::Listing;
use super::cards::{Card, FoldedLines};
use super::prose::{code, longest_run_of_backticks};
use crate::analysis::Label;
use crate::report::caveats::{Caveats, Remark};
use crate::report::text::{abridged, printable};

/// In bytes. A comment on GitHub holds 65,536 characters, and a bot adds a few of its own.
const LONGEST_REPORT: usize = 60_000;
/// In characters, as they are written before their markup.
const LONGEST_LINE: usize = 600;
const LONGEST_DETAILS: usize = 4000;
const REMARKS_SHOWN: usize = 10;

impl Listing<'_> {
    /// What does not fit is left out from the end: first details, and then whole entries.
    pub(crate) fn markdown(&self, caveats: &Caveats) -> String {
        let (title, summary) =
            (code(&clipped(&self.title, LONGEST_LINE)), caveats.closing(&self.summary));
        let mut text = format!("## shapeproof {}: {title}\n\n{summary}\n", self.command);
        text += &remarks(caveats);
        let cards = self.cards();
        let mut room = LONGEST_REPORT.saturating_sub(text.len());
        let mut fits = |part: &str| room.checked_sub(part.len()).map(|left| room = left).is_some();
        let items = items(&cards);
        let listed = items.iter().take_while(|(_, item)| fits(item)).count();
        let mut is_whole = true;
        for (card, item) in &items[..listed] {
            let details = Some(details(card)).filter(|it| fits(it));
            is_whole &= details.is_some();
            text += item;
            text.extend(details);
        }
        match items[listed..].iter().map(|(card, _)| card.size()).sum::<usize>() {
            0 if is_whole => text,
            0 => {
                text + "\nSome details are left out of a report this long; `--format html` has them.\n"
            }
            more => text + &format!("\n{more} more do not fit here; `--format html` has them.\n"),
        }
    }
}

/// Each card without its details, the gravest first, after the headings that it is the first under.
fn items<'c, 'l, 'a>(cards: &'c [Card<'l, 'a>]) -> Vec<(&'c Card<'l, 'a>, String)> {
    let mut sections: IndexMap<_, IndexMap<&str, Vec<_>>> = IndexMap::new();
    for card @ Card { entry, .. } in cards {
        let section =
            (entry.level, entry.block.tone, entry.block.kind.as_str(), entry.block.legend);
        sections.entry(section).or_default().entry(&entry.subject.name).or_default().push(card);
    }
    sections.sort_by_key(|(level, tone, ..), _| (*level, *tone));
    let mut items = Vec::new();
    for ((.., kind, legend), shapes) in sections {
        let mut text = format!("\n### {}\n", prose(kind));
        text.extend(legend.map(|meaning| format!("\n{meaning}\n")));
        for (shape, cards) in shapes {
            text +=
                &if shape.is_empty() { "\n".into() } else { format!("\n**{}**\n\n", code(shape)) };
            for card @ Card { entry, .. } in cards {
                let what = abridged(entry.message) + entry.block.proviso();
                let tags: String = entry
                    .block
                    .tags
                    .iter()
                    .map(|tag| format!(" {}", code(&format!("[{tag}]"))))
                    .collect();
                text += &format!("- {}{tags} {}\n", prose(&what), place(&entry.labels[0]));
                items.push((card, std::mem::take(&mut text) + &folded(card)));
            }
        }
    }
    items
}

/// They come first, since a long comment is cut at its end.
fn remarks(caveats: &Caveats) -> String {
    let remarks = caveats.remarks();
    let item = |remark: &Remark| format!("- **{}**: {}\n", remark.kind, prose(&remark.text));
    let mut list: String = remarks.iter().take(REMARKS_SHOWN).map(item).collect();
    if let more @ 1.. = remarks.len().saturating_sub(REMARKS_SHOWN) {
        list += &format!("- and {more} more, which `--format html` has\n");
    }
    if list.is_empty() { list } else { format!("\n{list}") }
}

fn folded(card: &Card<'_, '_>) -> String {
    let mut text = String::new();
    for FoldedLines { caption, lines, more } in card.folded(false) {
        text += &format!("  - {caption}\n");
        text.extend(
            lines.iter().map(|(label, what)| format!("    - {} {}\n", prose(what), place(label))),
        );
        text.extend(
            (more > 0).then(|| format!("    - and {more} more, which `--verbose` shows\n")),
        );
    }
    text
}

fn details(card: &Card<'_, '_>) -> String {
    let details =
        clipped(&card.entry.details_beyond(&card.entry.labels[0].location), LONGEST_DETAILS);
    if details.is_empty() {
        return details;
    }
    let fence = "`".repeat(longest_run_of_backticks(&details).max(2) + 1);
    let body: String = printable(&details).lines().map(|line| format!("  {line}\n")).collect();
    // After a list, the tag would be taken for more of its last item.
    let gap = if card.size() > 1 { "\n" } else { "" };
    format!(
        "{gap}  <details><summary>details</summary>\n\n  {fence}\n{body}  {fence}\n\n  </details>\n"
    )
}

fn clipped(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

fn prose(text: &str) -> String {
    super::prose::marked_up(&clipped(text, LONGEST_LINE))
}

/// What is gone has its place in the old version, and says so.
fn place(label: &Label) -> String {
    let version = if label.in_old { "was at " } else { "" };
    format!("({version}{})", code(&label.location.to_string()))
}
