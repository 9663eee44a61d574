//! The reports of `preserves`.

use oxrdf::vocab::rdfs;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::block::{Message, Tone, headline};
use super::json;
use super::listing::{Entry, Fold, Listing, Standing};
use crate::analysis::phrase::{count, enumeration_with_rest};
use crate::analysis::{ConfirmedGraph, ConstraintAfterRules, Level, Preservation, Unknown};
use crate::rdf::{write_turtle, write_turtle_body};

/// How many inferred triples a text shows.
const TRIPLES_SHOWN: usize = 6;
/// How many constraints that one rule breaks are shown in full.
const BREAKS_SHOWN: usize = 5;

/// The result, and all else that its reports need.
pub(crate) struct PreservationView<'a> {
    pub(crate) result: &'a Preservation,
    /// One for each broken constraint, and then one for each unknown one.
    pub(crate) standings: &'a [Standing],
    /// How many rules can run.
    pub(crate) rules: usize,
    /// Why there is no result, if the run was cut off.
    pub(crate) cut_off: Option<&'a Unknown>,
}

impl<'a> PreservationView<'a> {
    fn doubtful(&self) -> impl Iterator<Item = (&'a ConstraintAfterRules, Standing)> {
        self.result.broken.iter().chain(&self.result.unknown).zip(self.standings.iter().copied())
    }

    pub(crate) fn listing(&self, title: String) -> Listing<'a> {
        let mut entries: Vec<_> =
            self.doubtful().map(|(it, standing)| entry(it, standing)).collect();
        // By the rule that is to blame, or by the reason: the last one shown, and how many are.
        let mut shown = FxHashMap::<_, (usize, usize)>::default();
        for (place, (it, _)) in
            self.doubtful().enumerate().filter(|it| it.1.1 != Standing::Accepted)
        {
            let (most, fold) = if it.reason.is_some() {
                (1, Fold::SameReason)
            } else {
                (BREAKS_SHOWN, Fold::Similar)
            };
            let cause = (
                it.labels.get(1).map(|it| &it.location),
                it.reason.as_ref().map(Unknown::to_string),
            );
            match shown.entry(cause).or_default() {
                (last, number) if *number >= most => entries[place].folded = Some((*last, fold)),
                group => *group = (place, group.1 + 1),
            }
        }
        Listing { command: "preserves", title, entries, summary: self.summary() }
    }

    pub(crate) fn to_json(&self) -> Value {
        let doubtful = |is_broken: bool| {
            let own = self.doubtful().filter(|it| it.0.counterexample.is_some() == is_broken);
            own.map(|(it, standing)| doubtful_to_json(it, standing)).collect::<Value>()
        };
        let safe = |it: &ConstraintAfterRules| {
            Value::Object(json::about(&it.subject, &it.message, &it.labels))
        };
        let mut report = json!({
            "verdict": self.result.holds().map_or("unknown", |it| if it { "preserved" } else { "not-preserved" }),
            "broken": doubtful(true),
            "unknown": doubtful(false),
            "safe": self.result.safe.iter().map(safe).collect::<Value>(),
        });
        let first = self.result.unknown.first().and_then(|it| it.reason.as_ref());
        if let Some(reason) = first.filter(|_| self.result.holds().is_none()) {
            report["reason"] = reason.to_string().into();
        }
        report
    }

    fn summary(&self) -> String {
        if let Some(reason) = self.cut_off {
            return format!("Unknown: {reason}.");
        }
        let Preservation { broken, unknown, safe, .. } = self.result;
        let constraints = |all: &[_]| count(all.len() as u64, "constraint");
        let mut text = match self.result.holds() {
            Some(true) => "Preserved: valid data stays valid".into(),
            Some(false) => format!("Not preserved: valid data can break {}", constraints(broken)),
            None => format!("Unknown: valid data may break {}", constraints(unknown)),
        };
        text += &format!(" after {}", count(self.rules as u64, "rule"));
        match self.standings.iter().filter(|&&it| it == Standing::Accepted).count() {
            0 => {}
            accepted => text += &format!(" ({accepted} accepted in the baseline)"),
        }
        if !broken.is_empty() && !unknown.is_empty() {
            text += &format!("; {} unknown", unknown.len());
        }
        text += &format!("; {} proved safe", constraints(safe));
        let limit = unknown.iter().find_map(|it| it.reason.as_ref()?.limit);
        text + &limit.map_or(".".into(), |limit| format!("; {limit}."))
    }
}

fn entry(constraint: &ConstraintAfterRules, standing: Standing) -> Entry<'_> {
    let (rule, tone, level, meaning) = match constraint.counterexample {
        Some(_) => {
            ("broken", Tone::Bad, Level::Error, "Valid data can fail it once the rules have run.")
        }
        None => (
            "unknown",
            Tone::Doubtful,
            Level::Warning,
            "Whether the rules can break it could not be decided.",
        ),
    };
    let remark = |place, _: &_| if place == 0 { String::new() } else { "after this rule".into() };
    let mut block = Message::new(tone, rule, headline(&constraint.subject, &constraint.message))
        .labelled(&constraint.labels, remark)
        .reason(constraint.reason.as_ref());
    if constraint.targets.len() > 1 {
        let targets =
            enumeration_with_rest(constraint.targets.iter().cloned(), constraint.more_targets);
        block = block.note(format!("applies to {targets}"));
    }
    if let Some(graph) = &constraint.counterexample {
        block = block.note(additions(constraint, graph)).graph("valid before the rules", graph);
        if graph.triples.iter().any(|it| it.predicate == rdfs::SUB_CLASS_OF) {
            block
                .afterwords
                .push("if the data has no subclass triples of its own, add --fixed-classes".into());
        }
    }
    Entry {
        rule,
        meaning,
        level,
        subject: &constraint.subject,
        message: &constraint.message,
        labels: &constraint.labels,
        anchor: &constraint.labels[0].location,
        key: &constraint.key,
        standing,
        folded: None,
        block: Message { legend: Some(meaning), ..block },
    }
}

fn additions(constraint: &ConstraintAfterRules, graph: &ConfirmedGraph) -> String {
    let (shown, rest) = constraint.inferred.split_at(constraint.inferred.len().min(TRIPLES_SHOWN));
    let node = graph.violation.as_ref().map(|it| &it.node).or(graph.node.as_ref());
    let place = node.map(|it| format!(" at {}", graph.prefixes.term(it))).unwrap_or_default();
    let more = (!rest.is_empty()).then(|| format!("and {} more", rest.len()));
    let turtle = write_turtle_body(shown, &graph.prefixes);
    let lines = turtle.lines().chain(more.as_deref());
    lines.fold(format!("it fails{place} once they add:"), |text, line| text + "\n  " + line)
}

fn doubtful_to_json(constraint: &ConstraintAfterRules, standing: Standing) -> Value {
    let kind = if constraint.counterexample.is_some() { "breaking" } else { "unknown" };
    let mut fields = json::fields(json!({ "kind": kind }));
    fields.extend(json::about(&constraint.subject, &constraint.message, &constraint.labels));
    fields.extend(json::fields(json!({
        "component": json::term(&constraint.component),
        "severity": json::term(&constraint.severity),
        "targets": constraint.targets,
        "moreTargets": constraint.more_targets,
        "counterexample": null,
    })));
    if let Some(graph) = &constraint.counterexample {
        fields.extend(json::graph("counterexample", graph));
        fields
            .insert("inferred".into(), write_turtle(&constraint.inferred, &graph.prefixes).into());
    }
    fields.extend(constraint.reason.iter().map(|why| ("reason".into(), why.to_string().into())));
    fields.extend(json::fields(
        json!({ "key": constraint.key, "accepted": standing == Standing::Accepted }),
    ));
    Value::Object(fields)
}
