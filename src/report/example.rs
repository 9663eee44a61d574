//! The reports of `example`.

use serde_json::{Value, json};

use super::block::{Message, Tone, headline};
use super::caveats::Caveats;
use super::figure::Figure;
use super::html::Page;
use super::text::{Printer, printable};
use super::{json, sat};
use crate::analysis::phrase::count;
use crate::analysis::{Breach, Breaches, Evidence, Example, Gap, Satisfiability};
use crate::shapes::Document;

/// `shape` is the name of the shape, if the question was about one.
pub(crate) fn blocks(example: &Example, shape: Option<&str>) -> Vec<Message> {
    let wish = match shape {
        Some(shape) => format!("a node that conforms to {shape}"),
        None if example.forbidden.is_empty() => "a focus node for each target".into(),
        None => "a focus node for each target that is meant to have one".into(),
    };
    let satisfiable = sat::with_graph(&example.answer, format!("a valid graph with {wish}"));
    let verdict = match &example.answer {
        Satisfiability::Satisfiable(graph) => satisfiable.graph("for example", graph),
        Satisfiability::SatisfiableInfinite(graph) => {
            satisfiable.infinite_graph("for example", graph)
        }
        Satisfiability::Unsatisfiable => {
            let advice = match shape {
                Some(_) => {
                    "`shapeproof check` shows the constraints that conflict, unless one plainly forbids it"
                }
                None => "`shapeproof check` shows the constraints that conflict",
            };
            Message::new(Tone::Bad, "unsatisfiable", format!("no valid graph has {wish}"))
                .note(advice)
        }
        Satisfiability::Unknown(unknown) => {
            Message::unknown(&format!("cannot tell whether a valid graph has {wish}"), unknown)
        }
    };
    let gap = |gap: &Gap| {
        let (tone, kind) = match gap.reason {
            None => (Tone::Bad, "unsatisfiable"),
            Some(_) => (Tone::Doubtful, "unknown"),
        };
        let title = headline(&gap.subject, &format!("no focus node for {}", gap.label.text));
        Message::new(tone, kind, title).at(&gap.label.location, "").reason(gap.reason.as_ref())
    };
    let partial = example.partial.iter().map(|graph| {
        Message::new(
            Tone::Doubtful,
            "partial",
            "a valid graph with a focus node for each other target",
        )
        .evidence("for example", Some(graph))
    });
    let passed_over = |verdict: Message, gap: &Gap| {
        let what = headline(&gap.subject, &gap.label.text);
        verdict.note(format!(
            "passed over, since its nodes are plainly forbidden: {}: {what}",
            gap.label.location
        ))
    };
    let verdict = example.forbidden.iter().fold(verdict, passed_over);
    [verdict].into_iter().chain(example.gaps.iter().map(gap)).chain(partial).collect()
}

pub(crate) fn to_json(example: &Example) -> Value {
    let mut report = sat::to_json(&example.answer);
    if !example.gaps.is_empty() {
        report["missing"] = example.gaps.iter().map(gap_to_json).collect();
        report["partial"] = example.partial.as_ref().map(ToString::to_string).into();
    }
    if !example.forbidden.is_empty() {
        report["forbidden"] = example.forbidden.iter().map(gap_to_json).collect();
    }
    report
}

/// Yes if every constraint was broken or is proved unbreakable.
pub(crate) fn holds(breaches: &Breaches) -> Option<bool> {
    breaches.gaps.iter().all(|gap| gap.reason.is_none()).then_some(true)
}

fn breach_blocks(breaches: &Breaches) -> Vec<Message> {
    let broken = breaches.breaches.iter().map(|breach| {
        let others = if breach.alone { "and nothing else" } else { "among others" };
        let caption = format!("this breaks it{}, {others}", at_absent_node(&breach.graph));
        Message::new(Tone::Good, "invalid", headline(&breach.subject, &breach.label.text))
            .at(&breach.label.location, "")
            .evidence(&caption, Some(&breach.graph))
    });
    let unbroken = breaches.gaps.iter().map(|gap| {
        let (kind, what) = match gap.reason {
            None => ("unbreakable", "no graph breaks"),
            Some(_) => ("unknown", "found no graph that breaks"),
        };
        let title = headline(&gap.subject, &format!("{what} {}", gap.label.text));
        Message::new(Tone::Doubtful, kind, title)
            .at(&gap.label.location, "")
            .reason(gap.reason.as_ref())
    });
    broken.chain(unbroken).collect()
}

fn breach_summary(breaches: &Breaches) -> String {
    let broken = breaches.breaches.len();
    let all = count((broken + breaches.gaps.len()) as u64, "constraint");
    format!("An invalid graph for {broken} of {all}.")
}

pub(crate) fn breaches_to_text(
    breaches: &Breaches,
    printer: Printer<'_>,
    caveats: &Caveats,
) -> String {
    let blocks: String = breach_blocks(breaches).iter().map(|b| printer.block(b) + "\n").collect();
    blocks + &caveats.text(&breach_summary(breaches))
}

pub(crate) fn breaches_to_html(
    breaches: &Breaches,
    document: &Document,
    caveats: &Caveats,
) -> String {
    let subjects = breaches.breaches.iter().map(|breach| &breach.subject);
    let subjects = subjects.chain(breaches.gaps.iter().map(|gap| &gap.subject));
    let page = Page {
        title: format!("invalid graphs: {}", document.name),
        summary: breach_summary(breaches),
        tone: holds(breaches).map_or(Tone::Doubtful, |_| Tone::Good),
        entries: subjects
            .map(|subject| subject.name.clone())
            .zip(breach_blocks(breaches))
            .collect(),
        sources: &[document],
        caveats,
    };
    page.render()
}

pub(crate) fn breaches_to_json(breaches: &Breaches) -> Value {
    let breach = |breach: &Breach| {
        let labels = std::slice::from_ref(&breach.label);
        let mut fields = json::about(&breach.subject, &breach.label.text, labels);
        fields.extend(json::fields(
            json!({ "component": json::term(&breach.component), "alone": breach.alone }),
        ));
        fields.extend(json::evidence("example", Some(&breach.graph)));
        Value::Object(fields)
    };
    json!({
        "verdict": if holds(breaches).is_some() { "satisfiable" } else { "unknown" },
        "invalid": breaches.breaches.iter().map(breach).collect::<Value>(),
        "missing": breaches.gaps.iter().map(gap_to_json).collect::<Value>(),
    })
}

/// A name and a content for a file of each graph.
pub(crate) fn breach_files(
    breaches: &Breaches,
    caveats: &Caveats,
) -> impl Iterator<Item = (String, String)> {
    let digits = breaches.breaches.len().to_string().len();
    breaches.breaches.iter().zip(1..).map(move |(Breach { subject, label, graph, .. }, number)| {
        let words = label.text.split(|c: char| !c.is_ascii_alphanumeric());
        let parameter: String = words.skip(1).take(1).flat_map(str::chars).take(32).collect();
        let what = headline(subject, &label.text);
        let comment = format!("{}: {what}{}", label.location, at_absent_node(graph));
        let comment = printable(&comment).replace('\n', " ");
        let caveats = match graph {
            Evidence::Finite(graph) => Figure::finite("it does so", graph).caveats(caveats, "#"),
            Evidence::Infinite(_) => caveats.comments("#"),
        };
        let text = format!("# Breaks {comment}\n{graph}{caveats}");
        (format!("{number:0digits$}-{parameter}.ttl"), text)
    })
}

/// " at ex:node", if no triple has the focus node, so that the graph does not show it.
fn at_absent_node(evidence: &Evidence) -> String {
    let Evidence::Finite(graph) = evidence else { return String::new() };
    let absent = graph.node.as_ref().filter(|&node| {
        !graph.triples.iter().any(|it| it.object == *node || *node == it.subject.clone().into())
    });
    absent.map(|node| format!(" at {}", graph.prefixes.term(node))).unwrap_or_default()
}

fn gap_to_json(gap: &Gap) -> Value {
    let mut fields = json::about(&gap.subject, &gap.label.text, std::slice::from_ref(&gap.label));
    fields.insert("reason".into(), gap.reason.as_ref().map(ToString::to_string).into());
    Value::Object(fields)
}
