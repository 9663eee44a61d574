//! One page that stands alone.
//!
//! It has no script and loads nothing, so it works wherever a build server or a mail program shows
//! it. The filters are form controls that its style sheet looks at.

mod entry;

use indexmap::IndexMap;

use super::block::{Block, Tone};
use super::markup::escape;
use super::picture::Picture;
use crate::shapes::Document;

const STYLE: &str = include_str!("page.css");

/// Fewer entries than this are their own overview.
const LEAST_FOR_OVERVIEW: usize = 4;

/// A report, ready to be written as a page.
pub(super) struct Page<'a> {
    pub(super) title: String,
    /// The result in a sentence or two.
    pub(super) summary: String,
    pub(super) tone: Tone,
    /// Each with the name of its shape, or an empty one.
    pub(super) entries: Vec<(String, Block)>,
    pub(super) sources: &'a [&'a Document],
}

/// The page for a verdict. The first block gives it.
pub(crate) fn verdict(blocks: &[Block], sources: &[&Document]) -> String {
    let [first, rest @ ..] = blocks else { return String::new() };
    // The header says all that a bare verdict has to say.
    let is_bare = first.figure.is_none() && first.places.is_empty() && first.notes.is_empty();
    let shape = |block: &Block| Some(block.figure.as_ref()?.violation.as_ref()?.shape.clone());
    let entry = |block: &Block| (shape(block).unwrap_or_default(), block.clone());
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
    };
    page.render()
}

impl Page<'_> {
    pub(super) fn render(&self) -> String {
        let mut kinds: IndexMap<&str, (Tone, usize)> = IndexMap::new();
        let mut shapes: IndexMap<&str, usize> = IndexMap::new();
        for (shape, block) in &self.entries {
            kinds.entry(&block.kind).or_insert((block.tone, 0)).1 += 1;
            *shapes.entry(shape).or_default() += 1;
        }
        kinds.sort_by_key(|_, (tone, _)| *tone);
        shapes.sort_keys();
        let (mut overview, mut entries) = (String::new(), String::new());
        for (index, (shape, block)) in self.entries.iter().enumerate() {
            let kind = kinds.get_index_of(block.kind.as_str()).unwrap_or_default();
            let shape = shapes.get_index_of(shape.as_str()).unwrap_or_default();
            let classes = format!("{} k{kind} s{shape}", class(block.tone));
            let (kind, title) = (escape(&block.kind), escape(&block.title));
            overview += &format!(
                "<li class=\"{classes}\"><a href=\"#e{index}\"><b>{kind}</b> {title}</a></li>\n"
            );
            let content = entry::content(block, self.sources);
            entries +=
                &format!("<article id=\"e{index}\" class=\"{classes}\">\n{content}</article>\n");
        }
        if self.entries.len() >= LEAST_FOR_OVERVIEW {
            entries = format!(
                "<details open><summary>Overview</summary><ul>\n{overview}</ul></details>\n{entries}"
            );
        }
        format!(
            include_str!("page.html"),
            title = escape(&self.title),
            style = [STYLE, Picture::style(), &filter_rules(kinds.len(), shapes.len())].concat(),
            tone = class(self.tone),
            summary = escape(&self.summary),
            filters =
                if self.entries.is_empty() { String::new() } else { filters(&kinds, &shapes) },
            entries = entries,
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}

fn filters(kinds: &IndexMap<&str, (Tone, usize)>, shapes: &IndexMap<&str, usize>) -> String {
    let mut html = String::from("<nav aria-label=\"filters\">\n");
    for (index, (kind, (tone, count))) in kinds.iter().enumerate() {
        html += &format!(
            "<label class=\"{}\"><input type=\"checkbox\" id=\"k{index}\" checked> {} \
             <b>{count}</b></label>\n",
            class(*tone),
            escape(kind)
        );
    }
    html += "<select aria-label=\"shape\">\n<option id=\"all\">all shapes</option>\n";
    for (index, (shape, count)) in shapes.iter().enumerate() {
        let name = if shape.is_empty() { "no single shape".into() } else { escape(shape) };
        html += &format!("<option id=\"s{index}\">{name} ({count})</option>\n");
    }
    html + "</select>\n</nav>\n"
}

fn filter_rules(kinds: usize, shapes: usize) -> String {
    let hide =
        |k| format!("nav:has(#k{k}:not(:checked)) + main .k{k} {{ display: none !important; }}\n");
    let show = |s| format!("nav:has(#s{s}:checked) + main .s{s} {{ display: block; }}\n");
    (0..kinds).map(hide).chain((0..shapes).map(show)).collect()
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Bad => "bad",
        Tone::Doubtful => "doubtful",
        Tone::Good => "good",
    }
}
