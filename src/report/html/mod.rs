//! One page that stands alone.
//!
//! It has no script and loads nothing, so it works wherever a build server or a mail program shows
//! it.

mod entry;
mod filters;

use filters::Filters;
use rustc_hash::FxHashMap;

use super::block::{Message, Tone, legend};
use super::caveats::{Caveats, Remark};
use super::markup::escape;
use super::picture::Picture;
use crate::shapes::Document;

const STYLE: &str = include_str!("page.css");

/// Fewer entries than this are their own overview.
const LEAST_FOR_OVERVIEW: usize = 4;

const MOST_CAVEATS_OPEN: usize = 5;

/// A report, ready to be written as a page.
pub(super) struct Page<'a> {
    pub(super) title: String,
    /// The result in a sentence or two.
    pub(super) summary: String,
    pub(super) tone: Tone,
    /// Each with the name of its shape, or an empty one.
    pub(super) entries: Vec<(String, Message)>,
    pub(super) sources: &'a [&'a Document],
    pub(super) caveats: &'a Caveats,
}

/// The page for a verdict. The first block gives it.
pub(crate) fn verdict(blocks: &[Message], sources: &[&Document], caveats: &Caveats) -> String {
    let [first, rest @ ..] = blocks else { return String::new() };
    // The header says all that a bare verdict has to say.
    let is_bare = first.figure.is_none() && first.places.is_empty() && first.notes.is_empty();
    let shape = |block: &Message| Some(block.figure.as_ref()?.violation.as_ref()?.shape.clone());
    let entry = |block: &Message| (shape(block).unwrap_or_default(), block.clone());
    let names: Vec<_> = sources.iter().map(|document| document.name.as_str()).collect();
    let page = Page {
        title: match names[..] {
            [] => first.kind.clone(),
            _ => format!("{}: {}", first.kind, names.join(" and ")),
        },
        summary: first.title.clone(),
        tone: first.tone,
        entries: if is_bare { rest } else { blocks }.iter().map(entry).collect(),
        sources,
        caveats,
    };
    page.render()
}

impl Page<'_> {
    pub(super) fn render(&self) -> String {
        let filters = Filters::new(&self.entries);
        let article = |(index, (shape, block)): (usize, &(String, Message))| {
            let (classes, content) =
                (filters.classes(shape, block), entry::content(block, self.sources));
            format!("<article id=\"e{index}\" class=\"{classes}\">\n{content}</article>\n")
        };
        format!(
            include_str!("page.html"),
            title = escape(&self.title),
            style = [STYLE, Picture::style(), &filters.style()].concat(),
            tone = class(self.tone),
            summary = escape(&self.summary),
            caveats = self.legend() + &self.caveats(),
            filters = filters.controls(),
            overview = self.overview(&filters),
            entries = self.entries.iter().enumerate().map(article).collect::<String>(),
            version = env!("CARGO_PKG_VERSION"),
        )
    }

    fn legend(&self) -> String {
        let item = |(block, meaning): (&Message, &str)| {
            let (class, kind) = (class(block.tone), escape(&block.kind));
            format!("<p class=\"{class}\"><span class=\"kind\">{kind}</span> {meaning}</p>\n")
        };
        let items: String =
            legend(self.entries.iter().map(|it| &it.1)).into_iter().map(item).collect();
        if items.is_empty() { items } else { format!("<div class=\"legend\">\n{items}</div>\n") }
    }

    /// They stand above the filters, which do not hide them.
    fn caveats(&self) -> String {
        let item = |it: &Remark| format!("<li><b>{}</b> {}</li>\n", it.kind, escape(&it.text));
        let items: String = self.caveats.remarks().iter().map(item).collect();
        let closing = self.caveats.closing("");
        let heading = if closing.is_empty() { "Warnings" } else { &closing };
        if items.is_empty() {
            return items;
        }
        // A long list would push the answer off the screen.
        let open = if self.caveats.remarks().len() <= MOST_CAVEATS_OPEN { " open" } else { "" };
        format!(
            "<details{open} class=\"doubtful\"><summary>{heading}</summary><ul>\n{items}</ul></details>\n"
        )
    }

    /// A link to each entry, the gravest first.
    fn overview(&self, filters: &Filters<'_>) -> String {
        if self.entries.len() < LEAST_FOR_OVERVIEW {
            return String::new();
        }
        let mut entries: Vec<_> = self.entries.iter().enumerate().collect();
        entries.sort_by_key(|(_, (_, block))| filters.kind(block));
        // A name is shortened only if no other would then read the same.
        let mut briefs: FxHashMap<_, Option<&String>> = FxHashMap::default();
        for (shape, _) in &self.entries {
            briefs.entry(brief(shape)).or_insert(Some(shape)).take_if(|other| *other != shape);
        }
        let name = |shape: &String| {
            Some(brief(shape)).filter(|it| briefs[it].is_some()).unwrap_or(shape.clone())
        };
        let item = |(index, (shape, block)): (usize, &(String, Message))| {
            let heading = block.heading();
            let (classes, kind) = (filters.classes(shape, block), escape(&block.kind));
            let title = match heading.strip_prefix(shape) {
                Some(rest) => format!("<span>{}</span>{}", escape(&name(shape)), escape(rest)),
                None => escape(&heading),
            };
            format!(
                "<li class=\"{classes}\"><a href=\"#e{index}\"><b>{kind}</b> {title}</a></li>\n"
            )
        };
        let items: String = entries.into_iter().map(item).collect();
        format!("<details open><summary>Overview</summary><ul>\n{items}</ul></details>\n")
    }
}

/// A shape's name, without the namespace if it is an IRI in full.
fn brief(shape: &str) -> String {
    let is_iri = shape.starts_with('<') && shape.ends_with('>') && !shape.contains(' ');
    match shape.trim_end_matches(['>', '#', '/']).rfind(['#', '/']) {
        Some(at) if is_iri => format!("<…{}", &shape[at..]),
        _ => shape.into(),
    }
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Bad => "bad",
        Tone::Doubtful => "doubtful",
        Tone::Novel => "novel",
        Tone::Good => "good",
        Tone::Aside => "aside",
    }
}
