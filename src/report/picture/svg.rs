//! A picture as SVG. All lengths are pixels.

use super::outline::{self, PictureRow};
use super::{Arrow, NodeStyle, Picture, PictureNode};
use crate::report::markup::escape;
use crate::report::text::abridged;

const STYLE: &str = include_str!("picture.css");

const MARGIN: usize = 6;
const LINE_HEIGHT: usize = 15;
const BOX_PADDING: usize = 9;
const ROW_GAP: usize = 12;
/// How far into a box the line starts from which its edges branch.
const TRUNK_INSET: usize = 14;
/// The room on each side of an edge's label.
const LABEL_PADDING: usize = 13;
const LANE_WIDTH: usize = 12;
/// Longer labels are cut; the whole text shows when the pointer rests on one.
const LONGEST_LABEL: usize = 44;

/// Where a row stands. `left` and `right` are those of its box; without one, the end of its label.
#[derive(Clone, Copy, Debug, Default)]
struct RowBox {
    left: usize,
    right: usize,
    top: usize,
    bottom: usize,
}

impl RowBox {
    fn middle(self) -> usize {
        self.top.midpoint(self.bottom)
    }
}

impl Picture {
    /// A file that stands alone.
    pub(crate) fn svg_document(&self, description: &str) -> String {
        let description = match description {
            "" => String::new(),
            text => format!("<desc>\n{}</desc>\n", escape(text)),
        };
        self.svg_with(&format!("{description}<style>\n{STYLE}</style>\n"))
    }

    /// An element for a page that has [`Self::style`].
    pub(crate) fn svg(&self) -> String {
        self.svg_with("")
    }

    pub(crate) fn style() -> &'static str {
        STYLE
    }

    fn svg_with(&self, head: &str) -> String {
        let rows = outline::rows(self);
        let (frames, boxes) = self.frames(&rows);
        let mut width = frames.iter().map(|frame| frame.right).max().unwrap_or(0);
        let mut height = frames.last().map_or(0, |frame| frame.bottom);
        // Marked edges are drawn after the others, with which they share a trunk.
        let (mut plain, mut marked, mut nodes) = (String::new(), String::new(), String::new());
        for (row, &frame) in rows.iter().zip(&frames) {
            if let Some((edge, parent)) = row.branch {
                let edge = &self.edges[edge];
                let detour = (!row.has_box).then(|| {
                    width += LANE_WIDTH;
                    (width, boxes[row.node])
                });
                let layer = if edge.marked { &mut marked } else { &mut plain };
                *layer += &arrow(edge, edge.from == parent, boxes[parent], frame, detour);
            }
            if row.has_box {
                nodes += &node_box(&self.nodes[row.node], frame);
            }
        }
        if rows.is_empty() {
            const EMPTY: &str = "the empty graph";
            (width, height) = (MARGIN + text_width(EMPTY), MARGIN + LINE_HEIGHT);
            nodes = text(EMPTY, "aside", width.midpoint(MARGIN), LINE_HEIGHT);
        }
        let (width, height) = (width + MARGIN, height + MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" role=\"img\" \
             aria-label=\"the graph, drawn\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n{head}{plain}{marked}{nodes}</svg>\n"
        )
    }

    /// The frame of each row, and that of each node's box.
    fn frames(&self, rows: &[PictureRow]) -> (Vec<RowBox>, Vec<RowBox>) {
        let mut boxes = vec![RowBox::default(); self.nodes.len()];
        let mut top = MARGIN;
        let place = |row: &PictureRow| {
            let left = row.branch.map_or(MARGIN, |(edge, parent)| {
                let label = text_width(&self.edges[edge].label) + 2 * LABEL_PADDING;
                boxes[parent].left + TRUNK_INSET + label
            });
            let lines = if row.has_box { lines(&self.nodes[row.node]) } else { Vec::new() };
            let width = lines.iter().map(|line| text_width(line) + 2 * BOX_PADDING).max();
            let right = left + width.map_or(0, |width| width.max(2 * TRUNK_INSET));
            let bottom = top + lines.len().max(1) * LINE_HEIGHT + BOX_PADDING;
            let frame = RowBox { left, right, top, bottom };
            if row.has_box {
                boxes[row.node] = frame;
            }
            top = bottom + ROW_GAP;
            frame
        };
        (rows.iter().map(place).collect(), boxes)
    }
}

/// Down from the parent's box and along the row. With a detour, on to a lane at the right, where
/// nothing else stands, and from there back to a box in another row.
fn arrow(
    edge: &Arrow,
    is_forwards: bool,
    parent: RowBox,
    row: RowBox,
    detour: Option<(usize, RowBox)>,
) -> String {
    let (trunk, y) = (parent.left + TRUNK_INSET, row.middle());
    let start = format!("M{trunk} {}V{}q0 6 6 6", parent.bottom, y - 6);
    let (rest, head) = match detour {
        Some((lane, to)) => {
            let (x, end) = (to.right, to.middle());
            (format!("H{lane}V{end}H{}", x + 6), format!("M{x} {end}l8 -4v8z"))
        }
        None if is_forwards => {
            (format!("H{}", row.left - 6), format!("M{} {y}l-8 -4v8z", row.left))
        }
        None => (format!("H{}", row.left), format!("M{} {y}l8 -4v8z", trunk + 4)),
    };
    let classes = classes("edge", [("marked", edge.marked), ("dashed", edge.dashed)]);
    let label = text(&edge.label, "label", trunk.midpoint(row.left), y - 5);
    format!(
        "<g class=\"{classes}\"><path class=\"line\" d=\"{start}{rest}\"/>\
         <path class=\"head\" d=\"{head}\"/>{label}</g>\n"
    )
}

fn node_box(node: &PictureNode, RowBox { left, right, top, bottom }: RowBox) -> String {
    let flags = [
        ("literal", node.form == NodeStyle::Literal),
        ("dashed", node.form == NodeStyle::Missing),
        ("marked", node.marked),
    ];
    let (width, height) = (right - left, bottom - top);
    let radius = if node.form == NodeStyle::Resource { 10 } else { 2 };
    let mut svg = format!(
        "<g class=\"{}\"><rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
         rx=\"{radius}\"/>",
        classes("node", flags)
    );
    for (number, (line, class)) in (1..).zip(lines(node).iter().zip(["name", "aside"])) {
        svg += &text(line, class, left.midpoint(right), top + number * LINE_HEIGHT + 1);
    }
    svg + "</g>\n"
}

fn lines(node: &PictureNode) -> Vec<String> {
    [node.name.clone()].into_iter().chain(node.typing()).collect()
}

fn classes<const N: usize>(first: &str, flags: [(&str, bool); N]) -> String {
    flags.iter().filter(|(_, is_set)| *is_set).fold(first.into(), |all, (name, _)| all + " " + name)
}

/// Centred on `x`.
fn text(whole: &str, class: &str, x: usize, baseline: usize) -> String {
    let shown = shortened(whole);
    let title = if shown == whole {
        String::new()
    } else {
        format!("<title>{}</title>", escape(&abridged(whole)))
    };
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{baseline}\">{}{title}</text>", escape(&shown))
}

/// Keeps both ends: an IRI tells most at its end, and a literal at its start.
fn shortened(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() <= LONGEST_LABEL {
        return text.into();
    }
    let (start, end) = (LONGEST_LABEL / 3, LONGEST_LABEL - LONGEST_LABEL / 3 - 1);
    chars[..start].iter().chain(&['…']).chain(&chars[chars.len() - end..]).collect()
}

/// In a monospaced font of 12 pixels, where East Asian characters and emoji take two cells.
fn text_width(text: &str) -> usize {
    let cells: usize = shortened(text).chars().map(|c| if c < '\u{2e80}' { 1 } else { 2 }).sum();
    (cells * 29).div_ceil(4)
}
