//! Filters by kind and by shape: form controls that the style sheet looks at.
//!
//! The control for the n-th kind has the id `kn`, and each entry of that kind has it as a class.
//! Likewise `sn` for shapes, those of the entries folded under it included.

use indexmap::{IndexMap, IndexSet};

use super::class;
use crate::report::block::{Message, Tone};
use crate::report::markup::escape;

/// Each kind, the gravest first, and each shape, with the number of its entries.
pub(super) struct Filters<'p> {
    kinds: IndexMap<(Tone, &'p str), usize>,
    shapes: IndexMap<&'p str, usize>,
}

impl<'p> Filters<'p> {
    pub(super) fn new(entries: &'p [(String, Message)]) -> Self {
        let (mut kinds, mut shapes) = (IndexMap::new(), IndexMap::new());
        for (shape, block) in entries {
            *kinds.entry((block.tone, block.kind.as_str())).or_default() += 1;
            *shapes.entry(shape.as_str()).or_default() += 1;
            for (kind, shape) in &block.folded {
                kinds[&(block.tone, block.kind.as_str())] += usize::from(*kind == block.kind);
                *shapes.entry(shape.as_str()).or_default() += 1;
            }
        }
        kinds.sort_by_key(|(tone, _), _| *tone);
        shapes.sort_keys();
        Self { kinds, shapes }
    }

    /// The number of an entry's kind.
    pub(super) fn kind(&self, block: &Message) -> usize {
        self.kinds.get_index_of(&(block.tone, block.kind.as_str())).unwrap_or_default()
    }

    /// The classes that colour and filter an entry.
    pub(super) fn classes(&self, shape: &str, block: &Message) -> String {
        let shapes =
            [shape].into_iter().chain(block.folded.iter().map(|(_, shape)| shape.as_str()));
        let shapes: IndexSet<_> = shapes.filter_map(|it| self.shapes.get_index_of(it)).collect();
        let shapes: String = shapes.iter().map(|index| format!(" s{index}")).collect();
        format!("{} k{}{shapes}", class(block.tone), self.kind(block))
    }

    pub(super) fn controls(&self) -> String {
        if self.kinds.is_empty() {
            return String::new();
        }
        let mut html = String::from("<nav aria-label=\"filters\">\n");
        for (index, ((tone, kind), count)) in self.kinds.iter().enumerate() {
            html += &format!(
                "<label class=\"{}\"><input type=\"checkbox\" id=\"k{index}\" checked> {} \
                 <b>{count}</b></label>\n",
                class(*tone),
                escape(kind)
            );
        }
        html += "<select aria-label=\"shape\">\n<option id=\"all\">all shapes</option>\n";
        for (index, (shape, count)) in self.shapes.iter().enumerate() {
            let name = if shape.is_empty() { "no single shape".into() } else { escape(shape) };
            html += &format!("<option id=\"s{index}\">{name} ({count})</option>\n");
        }
        html + "</select>\n</nav>\n"
    }

    pub(super) fn style(&self) -> String {
        let hide = |k| {
            format!("nav:has(#k{k}:not(:checked)) + main .k{k} {{ display: none !important; }}\n")
        };
        let show = |s| format!("nav:has(#s{s}:checked) + main .s{s} {{ display: block; }}\n");
        (0..self.kinds.len()).map(hide).chain((0..self.shapes.len()).map(show)).collect()
    }
}
