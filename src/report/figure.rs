//! A graph as a report shows it.

use oxrdf::{Term, Triple};

use super::caveats::Caveats;
use super::text::{abridged, printable};
use crate::analysis::{ConfirmedGraph, InfiniteGraph, Violation};
use crate::rdf::{Location, Prefixes, write_turtle, write_turtle_body};

/// The most places that a remark lists.
const PLACES_LISTED: usize = 3;

/// A graph with its caption, which text shows as Turtle and a page also draws.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(crate) caption: String,
    pub(crate) triples: Vec<Triple>,
    pub(crate) prefixes: Prefixes,
    /// Where a drawing starts.
    pub(crate) node: Option<Term>,
    /// What a drawing marks.
    pub(crate) violation: Option<Box<Violation>>,
    /// In an infinite graph, pairs of a repeating node and its original.
    pub(crate) repeats: Vec<(Term, Term)>,
    /// What the reader should know about the graph's confirmation.
    pub(crate) remark: Option<String>,
    /// Turtle comments to follow the triples.
    comments: String,
}

impl Figure {
    pub(crate) fn finite(caption: &str, graph: &ConfirmedGraph) -> Self {
        Self {
            caption: caption.into(),
            triples: graph.triples.clone(),
            prefixes: graph.prefixes.clone(),
            node: graph.node.clone(),
            violation: graph.violation.clone(),
            repeats: Vec::new(),
            remark: left_out(&graph.left_out),
            comments: String::new(),
        }
    }

    pub(crate) fn infinite(caption: &str, graph: &InfiniteGraph) -> Self {
        Self {
            caption: caption.into(),
            triples: graph.triples.clone(),
            prefixes: graph.prefixes.clone(),
            node: graph.node.clone(),
            violation: None,
            repeats: graph.repeats.clone(),
            remark: None,
            comments: graph.comments(),
        }
    }

    /// The end of a headline that rests on this graph.
    pub(super) fn proviso(&self) -> &'static str {
        if self.remark.is_some() { ", but only if what was left out allows it" } else { "" }
    }

    /// For a graph that is written alone: its caveats, after the mark that starts a comment.
    pub(crate) fn caveats(&self, caveats: &Caveats, mark: &str) -> String {
        let remark = self.remark.iter().map(|remark| {
            let line = format!("{mark} {}{}: {remark}", self.caption, self.proviso());
            printable(&line).replace('\n', " ") + "\n"
        });
        remark.chain([caveats.comments(mark)]).collect()
    }

    /// The figure with its caveats among the comments of its Turtle.
    pub(crate) fn commented(&self, caveats: &Caveats) -> Self {
        Self { comments: self.comments.clone() + &self.caveats(caveats, "#"), ..self.clone() }
    }

    /// Turtle that stands alone.
    pub(crate) fn turtle(&self) -> String {
        if self.triples.is_empty() {
            return format!("# the empty graph\n{}", self.comments);
        }
        write_turtle(&self.triples, &self.prefixes) + &self.comments
    }

    /// The caption, and under it the triples without their prefixes.
    pub(crate) fn text(&self) -> String {
        if self.triples.is_empty() {
            return format!("{}: the empty graph", self.caption);
        }
        let turtle = abridged(&write_turtle_body(&self.triples, &self.prefixes)) + &self.comments;
        turtle.lines().fold(format!("{}:", self.caption), |text, line| text + "\n  " + line)
    }
}

/// The remark on constraints that a confirmation could not run, if there are any.
fn left_out(places: &[Location]) -> Option<String> {
    let what = match places.len() {
        0 => return None,
        1 => "what is ill-formed or unsupported".into(),
        many => format!("{many} ill-formed or unsupported parts,"),
    };
    let listed: Vec<_> = places.iter().take(PLACES_LISTED).map(Location::to_string).collect();
    let rest = if places.len() > PLACES_LISTED { ", …" } else { "" };
    Some(format!("confirmation left out {what} at {}{rest}", listed.join(", ")))
}
