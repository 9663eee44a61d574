//! The reports of `sat`.

use oxrdf::Term;
use serde_json::Value;

use super::block::{Message, Tone};
use super::json::{self, Fields};
use crate::analysis::Satisfiability;
use crate::rdf::Prefixes;

/// `shape` is the name of the shape, if the question was about one.
pub(crate) fn block(answer: &Satisfiability, document: &str, shape: Option<&str>) -> Message {
    let claim = match shape {
        Some(shape) => format!("node can conform to {shape}"),
        None => format!("graph is valid under {document}"),
    };
    let caption = |node: &Option<Term>, prefixes: &Prefixes| match node {
        Some(node) => format!("{} conforms", prefixes.term(node)),
        None => format!("valid under {document}"),
    };
    let satisfiable = with_graph(answer, format!("some {claim}"));
    match answer {
        Satisfiability::Satisfiable(graph) if shape.is_none() && graph.triples.is_empty() => {
            satisfiable
                .note("`shapeproof check` tells whether each target can have a focus node")
                .graph(&caption(&None, &graph.prefixes), graph)
        }
        Satisfiability::Satisfiable(graph) => {
            satisfiable.graph(&caption(&graph.node, &graph.prefixes), graph)
        }
        Satisfiability::SatisfiableInfinite(graph) => {
            satisfiable.infinite_graph(&caption(&graph.node, &graph.prefixes), graph)
        }
        Satisfiability::Unsatisfiable => {
            Message::new(Tone::Bad, "unsatisfiable", format!("no {claim}"))
                .note("`shapeproof check` shows the constraints that conflict")
        }
        Satisfiability::Unknown(unknown) => {
            Message::unknown(&format!("cannot tell whether any {claim}"), unknown)
        }
    }
}

/// The headline of an answer that has a graph. One that rests on something left out is no yes.
pub(super) fn with_graph(answer: &Satisfiability, title: String) -> Message {
    match answer.holds() {
        Some(true) => Message::new(Tone::Good, "satisfiable", title),
        _ => Message::new(Tone::Doubtful, "unknown", title),
    }
}

pub(crate) fn to_json(answer: &Satisfiability) -> Value {
    match answer {
        Satisfiability::Satisfiable(graph) if answer.holds().is_none() => {
            let mut fields = json::graph("example", graph);
            let reason = "the graph is valid only if what was left out allows it";
            fields.insert("reason".into(), reason.into());
            json::verdict("unknown", fields)
        }
        Satisfiability::Satisfiable(graph) => {
            json::verdict("satisfiable", json::graph("example", graph))
        }
        Satisfiability::SatisfiableInfinite(graph) => {
            json::verdict("satisfiable", json::infinite(graph))
        }
        Satisfiability::Unsatisfiable => json::verdict("unsatisfiable", Fields::new()),
        Satisfiability::Unknown(unknown) => json::verdict("unknown", json::unknown(unknown)),
    }
}
