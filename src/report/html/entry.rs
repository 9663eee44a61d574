//! One message on a page: its headline, source lines, notes and graph.

use crate::rdf::Location;
use crate::report::block::Message;
use crate::report::figure::Figure;
use crate::report::markup::escape;
use crate::report::picture::Picture;
use crate::report::text::{abridged, source_line};
use crate::shapes::Document;

/// How many lines are shown above and below a place.
const CONTEXT_LINES: u32 = 2;
/// How many characters are shown on each side of a place. A whole file can be on one line.
const CONTEXT_CHARS: usize = 160;
/// A larger graph tells more as Turtle than as a drawing.
const MOST_TRIPLES_DRAWN: usize = 300;

pub(super) fn content(block: &Message, sources: &[&Document]) -> String {
    let (kind, title) = (escape(&block.kind), escape(&block.heading()));
    let mut html = format!("<h2><span class=\"kind\">{kind}</span> {title}</h2>\n");
    if !block.places.is_empty() {
        let places = block.places.iter().map(|(location, label)| place(location, label, sources));
        html += &format!("<div class=\"places\">\n{}</div>\n", places.collect::<String>());
    }
    html.extend(block.notes.iter().map(|text| note(text)));
    html.extend(block.figure.as_ref().map(figure));
    html.extend(block.afterwords.iter().map(|text| list(text)));
    html
}

/// A caption, and under it an item on each line.
fn list(text: &str) -> String {
    let mut lines = text.lines().map(|line| escape(line.trim_start()));
    let caption = lines.next().unwrap_or_default();
    let items: String = lines.map(|line| format!("<p>{line}</p>\n")).collect();
    format!(
        "<details open><summary>{caption}</summary><div class=\"folded\">\n{items}</div></details>\n"
    )
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

fn place(location: &Location, label: &str, sources: &[&Document]) -> String {
    let first = location.line.saturating_sub(CONTEXT_LINES);
    let line = |number: u32| {
        let is_main = number == location.line;
        let (line, span) = if is_main {
            source_line(sources, location)?
        } else {
            source_line(sources, &Location::line(&location.file, number))?
        };
        let (before, after) = (last_chars(&line[..span.start]), first_chars(&line[span.end..]));
        let marked = first_chars(&line[span]);
        let marked = if is_main { format!("<mark>{}</mark>", escape(&marked)) } else { marked };
        Some(format!(
            "<span data-line=\"{number}\">{}{marked}{}</span>",
            escape(&before),
            escape(&after)
        ))
    };
    let source = match location.line {
        0 => String::new(),
        main => (first..=main + CONTEXT_LINES).filter_map(line).collect(),
    };
    let source = if source.is_empty() { source } else { format!("<pre>{source}</pre>") };
    format!(
        "<div class=\"place\"><p><code>{}</code> <em>{}</em></p>{source}</div>\n",
        escape(&location.to_string()),
        escape(label)
    )
}

fn first_chars(text: &str) -> String {
    text.char_indices()
        .nth(CONTEXT_CHARS)
        .map_or(text.into(), |(at, _)| format!("{}…", &text[..at]))
}

fn last_chars(text: &str) -> String {
    let cut = text.char_indices().nth_back(CONTEXT_CHARS);
    cut.map_or(text.into(), |(at, _)| format!("…{}", &text[at..]))
}

fn figure(figure: &Figure) -> String {
    let drawing = if figure.triples.len() <= MOST_TRIPLES_DRAWN {
        format!("<div class=\"drawing\">{}</div>", Picture::of(figure).svg())
    } else {
        String::new()
    };
    let turtle = figure.turtle();
    let (prefixes, body) = turtle.split_once("\n\n").unwrap_or(("", &turtle));
    let prefixes = match prefixes {
        "" => String::new(),
        lines => format!("<span class=\"prefixes\">{}</span>\n\n", escape(lines)),
    };
    let body = escape(&abridged(body));
    format!(
        "<figure><figcaption>{}</figcaption>\n{drawing}<pre class=\"turtle\">{prefixes}{body}</pre>\
         </figure>\n{}",
        escape(&figure.caption),
        figure.remark.as_deref().map(note).unwrap_or_default()
    )
}
