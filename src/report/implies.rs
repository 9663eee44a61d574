//! The reports of `implies` and `equiv`.

use serde_json::Value;

use super::block::{Message, Tone};
use super::json::{self, Fields};
use crate::analysis::phrase::count;
use crate::analysis::{Assurance, ConfirmedGraph, Diff, Equivalence, Implication, Label};
use crate::rdf::Prefixes;

/// What was compared, in the user's words.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    pub(crate) premise: String,
    pub(crate) conclusion: String,
    /// Whether they name shapes, and not documents.
    pub(crate) are_shapes: bool,
}

impl Names {
    fn reversed(&self) -> Self {
        Self { premise: self.conclusion.clone(), conclusion: self.premise.clone(), ..*self }
    }

    /// What a counterexample shows.
    fn caption(&self, node: Option<String>) -> String {
        let Self { premise, conclusion, are_shapes } = self;
        match node {
            Some(node) if *are_shapes => {
                format!("{node} conforms to {premise} and not to {conclusion}")
            }
            _ => format!("valid under {premise}, invalid under {conclusion}"),
        }
    }
}

pub(crate) fn block(implication: &Implication, names: &Names) -> Message {
    let Names { premise, conclusion, are_shapes } = names;
    let denial = format!("{premise} does not imply {conclusion}");
    match implication {
        Implication::Implied => {
            let title = if *are_shapes {
                format!("every node that conforms to {premise} conforms to {conclusion}")
            } else {
                format!("every graph that is valid under {premise} is valid under {conclusion}")
            };
            Message::new(Tone::Good, "implied", title)
        }
        Implication::NotImplied(graph) => {
            let node = graph.node.as_ref().map(|node| graph.prefixes.term(node));
            Message::new(Tone::Bad, "not implied", headline(graph, premise).unwrap_or(denial))
                .violation(graph)
                .graph(&names.caption(node), graph)
        }
        Implication::NotImpliedInfinite(graph) => {
            let node = graph.node.as_ref().map(|node| graph.prefixes.term(node));
            Message::new(Tone::Bad, "not implied", denial + " on infinite graphs")
                .infinite_graph(&names.caption(node), graph)
        }
        Implication::Unknown(unknown) => Message::unknown(
            &format!("cannot tell whether {premise} implies {conclusion}"),
            unknown,
        ),
    }
}

/// The verdict, and then each constraint that does not follow.
pub(crate) fn failure_blocks(
    implication: &Implication,
    failures: &Diff,
    names: &Names,
    prefixes: &Prefixes,
    is_for_page: bool,
) -> Vec<Message> {
    let shown = failures.changes.iter().filter(|it| it.counterexample.is_some()).count();
    let mut blocks =
        super::diff::failure_blocks(failures, &names.caption(None), prefixes, is_for_page);
    let verdict = match (shown, failures.changes.len() - shown) {
        (0, _) => block(implication, names),
        (_, open) => {
            let Names { premise, conclusion, .. } = names;
            let shown = count(shown as u64, "constraint");
            let mut title = format!("{premise} does not ensure {shown} of {conclusion}");
            title.extend((open > 0).then(|| format!(", and {open} more are unknown")));
            Message::new(Tone::Bad, "not implied", title)
        }
    };
    blocks.insert(0, verdict);
    blocks
}

/// For each constraint of the conclusion, those of the premise that ensure it.
pub(crate) fn assurance_notes(assurances: Option<&[Assurance]>) -> Vec<String> {
    let Some(assurances) = assurances else {
        return vec!["the causes are not known, since they come from a certificate".into()];
    };
    let placed = |it: &Label| format!("{} ({})", it.text, it.location);
    let note = |Assurance { constraint, causes }: &Assurance| {
        let causes: Vec<_> = causes.iter().map(placed).collect();
        match causes.is_empty() {
            true => format!("{}\n  holds without any constraint", placed(constraint)),
            false => format!("{}\n  follows from {}", placed(constraint), causes.join("\n  and ")),
        }
    };
    assurances.iter().map(note).collect()
}

pub(crate) fn assurances_to_json(assurances: &[Assurance]) -> Value {
    let entry = |it: &Label| serde_json::json!({ "constraint": it.text, "location": json::location(&it.location) });
    let each = assurances.iter().map(|it| {
        let mut own = entry(&it.constraint);
        own["ensuredBy"] = it.causes.iter().map(entry).collect();
        own
    });
    each.collect()
}

fn headline(graph: &ConfirmedGraph, premise: &str) -> Option<String> {
    let violation = graph.violation.as_ref()?;
    let (shape, constraint) = (&violation.shape, &violation.constraint);
    let on = violation.path.as_ref().map(|path| format!(" on {path}")).unwrap_or_default();
    Some(format!("{shape}: {constraint}{on} does not follow from {premise}"))
}

/// The verdict, and then each direction unless both hold.
pub(crate) fn equivalence_blocks(equivalence: &Equivalence, names: &Names) -> Vec<Message> {
    let Names { premise: a, conclusion: b, are_shapes } = names;
    let Equivalence { forward, backward } = equivalence;
    let mut verdict = match (equivalence.holds(), forward.holds(), backward.holds()) {
        (Some(true), ..) => {
            let same = if *are_shapes { "nodes conform to" } else { "graphs are valid under" };
            return vec![Message::new(
                Tone::Good,
                "equivalent",
                format!("the same {same} {a} and {b}"),
            )];
        }
        (None, ..) => Message::new(
            Tone::Doubtful,
            "unknown",
            format!("cannot tell whether {a} and {b} differ"),
        ),
        (Some(false), forward, backward) => {
            let title = match (forward, backward) {
                (Some(true), _) => format!("{a} is stricter than {b}"),
                (_, Some(true)) => format!("{b} is stricter than {a}"),
                (Some(false), Some(false)) => format!("neither of {a} and {b} implies the other"),
                _ => format!("{a} and {b} differ"),
            };
            Message::new(Tone::Bad, "not equivalent", title)
        }
    };
    let (forward, backward) = (block(forward, names), block(backward, &names.reversed()));
    verdict.title += forward.proviso().max(backward.proviso());
    vec![verdict, forward, backward]
}

pub(crate) fn to_json(implication: &Implication) -> Value {
    match implication {
        Implication::Implied => json::verdict("implied", Fields::new()),
        Implication::NotImplied(graph) => {
            json::verdict("not-implied", json::graph("counterexample", graph))
        }
        Implication::NotImpliedInfinite(graph) => {
            json::verdict("not-implied", json::infinite(graph))
        }
        Implication::Unknown(unknown) => json::verdict("unknown", json::unknown(unknown)),
    }
}

pub(crate) fn equivalence_to_json(equivalence: &Equivalence) -> Value {
    let verdict = match equivalence.holds() {
        Some(true) => "equivalent",
        Some(false) => "not-equivalent",
        None => "unknown",
    };
    serde_json::json!({
        "verdict": verdict,
        "forward": to_json(&equivalence.forward),
        "backward": to_json(&equivalence.backward),
    })
}
