//! Markdown, for release notes and comments on pull requests.

use indexmap::IndexMap;

use super::{Entry, Listing};
use crate::report::caveats::{Caveats, Remark};
use crate::report::text::printable;

/// Graphs are left out of a longer report. A comment on GitHub holds 65,536 characters.
const LONGEST_WITH_GRAPHS: usize = 60_000;
const REMARKS_SHOWN: usize = 30;

impl Listing<'_> {
    pub(crate) fn markdown(&self, caveats: &Caveats) -> String {
        let full = self.sections(true, caveats);
        if full.len() <= LONGEST_WITH_GRAPHS {
            return full;
        }
        self.sections(false, caveats)
            + "\nDetails are left out of a report this long; `--format html` has them.\n"
    }

    fn sections(&self, with_details: bool, caveats: &Caveats) -> String {
        let mut sections: IndexMap<_, IndexMap<&str, Vec<&Entry<'_>>>> = IndexMap::new();
        for entry in self.shown() {
            let section = sections.entry((entry.level, entry.block.kind.as_str())).or_default();
            section.entry(&entry.subject.name).or_default().push(entry);
        }
        sections.sort_by_key(|(level, _), _| *level);
        let mut text = format!(
            "## shapeproof {}: {}\n\n{}\n",
            self.command,
            code(&self.title),
            caveats.closing(&self.summary)
        );
        text += &remarks(caveats);
        for ((_, kind), shapes) in sections {
            text += &format!("\n### {}\n", prose(kind));
            for (shape, entries) in shapes {
                text += &if shape.is_empty() {
                    "\n".into()
                } else {
                    format!("\n**{}**\n\n", code(shape))
                };
                text.extend(entries.into_iter().map(|entry| item(entry, with_details)));
            }
        }
        text
    }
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

fn item(entry: &Entry<'_>, with_details: bool) -> String {
    let line = format!(
        "- {}{} ({})\n",
        prose(entry.message),
        entry.block.proviso(),
        code(&entry.anchor.to_string())
    );
    let details = if with_details { entry.details() } else { String::new() };
    if details.is_empty() {
        return line;
    }
    let fence = "`".repeat(longest_run_of_backticks(&details).max(2) + 1);
    let body: String = printable(&details).lines().map(|line| format!("  {line}\n")).collect();
    format!(
        "{line}  <details><summary>details</summary>\n\n  {fence}\n{body}  {fence}\n\n  </details>\n"
    )
}

/// A sentence in which each word that could be taken for markup, a link or a mention is code.
fn prose(text: &str) -> String {
    let is_plain = |word: &&str| {
        let word = word.trim_start_matches('(').trim_end_matches([',', ';', ')']);
        word.starts_with(char::is_alphanumeric)
            && word.chars().all(|c| c.is_alphanumeric() || c == '-')
    };
    let words: Vec<_> = text.split(' ').collect();
    let runs = words.chunk_by(|a, b| is_plain(a) == is_plain(b)).map(|run| {
        let text = run.join(" ");
        if is_plain(&run[0]) {
            return text;
        }
        // A comma after a name, and the end of a remark in brackets, belong to the sentence.
        let closes_remark = text.ends_with(')') && !text.ends_with(" )") && !text.contains('(');
        let (name, end) =
            text.split_at(text.len() - usize::from(text.ends_with([',', ';']) || closes_remark));
        code(name) + end
    });
    runs.collect::<Vec<_>>().join(" ")
}

/// Text in a code span, which nothing in the text can end.
fn code(text: &str) -> String {
    let text = printable(text).replace('\n', " ");
    match longest_run_of_backticks(&text) {
        0 if text.is_empty() => text,
        0 => format!("`{text}`"),
        run => format!("{fence} {text} {fence}", fence = "`".repeat(run + 1)),
    }
}

fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::prose;

    #[test]
    fn names_and_markup_become_code() {
        assert_eq!(
            prose("ex:p must now be ex:a, ex:b (was ex:c)"),
            "`ex:p` must now be `ex:a, ex:b` (was `ex:c`)"
        );
        assert_eq!(prose("match \"<b>`*\" for @all"), "match `` \"<b>`*\" `` for `@all`");
        assert_eq!(prose("a\n# b"), "`a #` b");
    }
}
