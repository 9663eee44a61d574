//! A picture in Graphviz's language.

use super::{NodeStyle, Picture};

const MARKED: &str = r##", color="#cf222e", fontcolor="#cf222e", penwidth=2"##;

impl Picture {
    pub(crate) fn dot(&self) -> String {
        let mut dot = String::from("digraph {\n  rankdir=LR\n");
        dot += "  node [shape=box, fontname=monospace]\n  edge [fontname=monospace]\n";
        for (index, node) in self.nodes.iter().enumerate() {
            let typing = node.typing().map(|line| format!("\\n{}", escape(&line)));
            let label = escape(&node.name) + &typing.unwrap_or_default();
            let style = match node.form {
                NodeStyle::Resource => "rounded",
                NodeStyle::Literal => "solid",
                NodeStyle::Missing => "dashed",
            };
            let mark = if node.marked { MARKED } else { "" };
            dot += &format!("  n{index} [label=\"{label}\", style={style}{mark}]\n");
        }
        for edge in &self.edges {
            let (from, to, label) = (edge.from, edge.to, escape(&edge.label));
            let style = if edge.dashed { ", style=dashed" } else { "" };
            let mark = if edge.marked { MARKED } else { "" };
            dot += &format!("  n{from} -> n{to} [label=\"{label}\"{style}{mark}]\n");
        }
        dot + "}\n"
    }
}

/// Graphviz reads backslash escapes in a label, and HTML entities too.
fn escape(label: &str) -> String {
    label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
