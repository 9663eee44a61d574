//! A graph as a report shows it.

use oxrdf::{Term, Triple};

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

    /// Turtle that stands alone.
    pub(crate) fn turtle(&self) -> String {
        if self.triples.is_empty() {
            return "# the empty graph\n".into();
        }
        write_turtle(&self.triples, &self.prefixes) + &self.comments
    }

    /// The caption, and under it the triples without their prefixes.
    pub(crate) fn text(&self) -> String {
        if self.triples.is_empty() {
            return format!("{}: the empty graph", self.caption);
        }
        let turtle = write_turtle_body(&self.triples, &self.prefixes) + &self.comments;
        turtle.lines().fold(format!("{}:", self.caption), |text, line| text + "\n  " + line)
    }
}

/// The remark on constraints that a confirmation could not run, if there are any.
fn left_out(places: &[Location]) -> Option<String> {
    let what = match places.len() {
        0 => return None,
        1 => "the ill-formed or unsupported constraint".into(),
        many => format!("{many} ill-formed or unsupported constraints,"),
    };
    let listed: Vec<_> = places.iter().take(PLACES_LISTED).map(Location::to_string).collect();
    let rest = if places.len() > PLACES_LISTED { ", …" } else { "" };
    Some(format!("confirmation left out {what} at {}{rest}", listed.join(", ")))
}
