//! Drawing a graph, with what is wrong in it marked.
//!
//! A [`Picture`] says which boxes and arrows there are. [`Picture::dot`] leaves their places to
//! Graphviz; for [`Picture::svg`], `outline` gives each arrow a row.

mod dot;
mod marks;
mod outline;
mod svg;

use oxrdf::vocab::rdf;
use oxrdf::{Term, TermRef};
use rustc_hash::FxHashMap;

use super::figure::Figure;
use crate::analysis::Violation;

/// The boxes and arrows of a graph. The first box is where the reader should start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Picture {
    nodes: Vec<PictureNode>,
    edges: Vec<Arrow>,
}

#[derive(Clone, Debug)]
struct PictureNode {
    name: String,
    /// Written in the box, since an arrow to each would crowd out the rest.
    classes: Vec<String>,
    form: NodeStyle,
    marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NodeStyle {
    Resource,
    Literal,
    /// A value that should be there and is not.
    Missing,
}

#[derive(Clone, Debug)]
struct Arrow {
    from: usize,
    to: usize,
    label: String,
    marked: bool,
    /// Whether it is no triple of the graph.
    dashed: bool,
}

struct PictureBuilder<'f> {
    figure: &'f Figure,
    picture: Picture,
    boxes: FxHashMap<TermRef<'f>, usize>,
}

impl Picture {
    pub(crate) fn of(figure: &Figure) -> Self {
        let mut builder =
            PictureBuilder { figure, picture: Self::default(), boxes: FxHashMap::default() };
        let violations: Vec<&Violation> =
            std::iter::successors(figure.violation.as_deref(), |outer| outer.cause.as_deref())
                .collect();
        for node in figure.node.iter().chain(violations.iter().map(|violation| &violation.node)) {
            builder.node(node.as_ref());
        }
        let marked = marks::offending(&figure.triples, &violations);
        for (triple, marked) in figure.triples.iter().zip(marked) {
            builder.triple(triple, marked);
        }
        violations.into_iter().for_each(|violation| builder.violation(violation));
        for (copy, original) in &figure.repeats {
            builder.repeat(copy, original);
        }
        builder.picture
    }
}

impl<'f> PictureBuilder<'f> {
    fn node(&mut self, term: TermRef<'f>) -> usize {
        if let Some(&node) = self.boxes.get(&term) {
            return node;
        }
        let node = self.fresh_node(term);
        self.boxes.insert(term, node);
        node
    }

    fn fresh_node(&mut self, term: TermRef<'_>) -> usize {
        let form = if term.is_literal() { NodeStyle::Literal } else { NodeStyle::Resource };
        self.push(self.figure.prefixes.term(term), form)
    }

    fn push(&mut self, name: String, form: NodeStyle) -> usize {
        let marked = form == NodeStyle::Missing;
        self.picture.nodes.push(PictureNode { name, classes: Vec::new(), form, marked });
        self.picture.nodes.len() - 1
    }

    fn triple(&mut self, triple: &'f oxrdf::Triple, marked: bool) {
        let prefixes = &self.figure.prefixes;
        let (from, object) = (self.node(triple.subject.as_ref().into()), triple.object.as_ref());
        if triple.predicate == rdf::TYPE && object.is_named_node() && !marked {
            return self.picture.nodes[from].classes.push(prefixes.term(object));
        }
        // A literal gets a box for each use, unless it is itself a focus node.
        let is_plain_value = object.is_literal() && !self.boxes.contains_key(&object);
        let to = if is_plain_value { self.fresh_node(object) } else { self.node(object) };
        let label = prefixes.term(&triple.predicate);
        self.picture.edges.push(Arrow { from, to, label, marked, dashed: false });
    }

    fn violation(&mut self, violation: &'f Violation) {
        let from = self.node(violation.node.as_ref());
        self.picture.nodes[from].marked = true;
        if let Some(label) = violation.path.clone().filter(|_| marks::lacks_a_value(violation)) {
            let to = self.push(format!("missing: {}", violation.constraint), NodeStyle::Missing);
            self.picture.edges.push(Arrow { from, to, label, marked: true, dashed: true });
        }
    }

    fn repeat(&mut self, copy: &'f Term, original: &'f Term) {
        let (from, to) = (self.node(copy.as_ref()), self.node(original.as_ref()));
        let label = "goes on as".into();
        self.picture.edges.push(Arrow { from, to, label, marked: false, dashed: true });
    }
}

impl PictureNode {
    /// The second line of the box, if it has one.
    fn typing(&self) -> Option<String> {
        (!self.classes.is_empty()).then(|| format!("a {}", self.classes.join(", ")))
    }
}
