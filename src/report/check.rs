//! The reports of `check`.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::block::{Message, Tone, headline};
use super::json;
use super::listing::{Entry, Fold, Listing, Standing};
use crate::analysis::phrase::count;
use crate::analysis::{Check, Finding, Label, Level, OpenQuestion, Rule};

/// How many conflicts of one rule text shows in full.
const SHOWN_IN_FULL: usize = 5;

/// `standings` has one for each finding, and then one for each open question.
pub(crate) fn listing<'a>(check: &'a Check, standings: &[Standing], title: String) -> Listing<'a> {
    let (of_findings, of_questions) = standings.split_at(check.findings.len());
    let mut entries: Vec<_> =
        check.findings.iter().zip(of_findings).map(|(f, s)| finding(f, *s)).collect();
    entries.extend(check.undecided.iter().zip(of_questions).map(|(q, s)| question(q, *s)));

    fold(check, &mut entries);
    Listing { command: "check", title, entries, summary: summary(check, standings) }
}

/// Folds repetitions under the first, and what is beyond the first few of a rule under the last.
fn fold(check: &Check, entries: &mut [Entry<'_>]) {
    let causes: FxHashSet<_> = check.findings.iter().filter_map(|finding| finding.cause).collect();
    let mut first: FxHashMap<_, usize> = FxHashMap::default();
    let mut in_full: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, entry) in entries.iter_mut().enumerate() {
        if entry.standing == Standing::Accepted || entry.folded.is_some() || causes.contains(&index)
        {
            continue;
        }
        let Some(finding) = check.findings.get(index) else {
            let reason = check.undecided[index - check.findings.len()].reason.to_string();
            let under = *first.entry((entry.rule, reason)).or_insert(index);
            entry.folded = (under != index).then_some((under, Fold::SameReason));
            continue;
        };
        // With a conflict to show, one message can stand for different things.
        if finding.labels.len() == 1 || finding.example.is_some() {
            let under = *first.entry((entry.rule, finding.message.clone())).or_insert(index);
            entry.folded = (under != index).then_some((under, Fold::Repetition));
        } else {
            let shown = in_full.entry(entry.rule).or_default();
            entry.folded = shown.get(SHOWN_IN_FULL - 1).map(|&under| (under, Fold::SameRule));
            shown.push(index);
        }
    }
}

pub(crate) fn to_json(check: &Check, standings: &[Standing]) -> Value {
    let (of_findings, of_questions) = standings.split_at(check.findings.len());
    let heading = |rule: Rule, level: Level| {
        json::fields(json!({ "rule": rule.name(), "level": level.name() }))
    };
    let identity = |key: &str, standing: &Standing| {
        json::fields(json!({ "key": key, "accepted": *standing == Standing::Accepted }))
    };
    let findings = check.findings.iter().zip(of_findings).map(|(finding, standing)| {
        let mut fields = heading(finding.rule, finding.level);
        fields.extend(json::about(&finding.subject, &finding.message, &finding.labels));
        fields.extend(json::fields(json!({ "help": finding.help, "cause": finding.cause })));
        fields.extend(json::evidence("example", finding.example.as_ref()));
        fields.extend(identity(&finding.key, standing));
        Value::Object(fields)
    });
    let undecided = check.undecided.iter().zip(of_questions).map(|(open, standing)| {
        let mut fields = heading(open.rule, open.level);
        fields.extend(json::about(&open.subject, &open.message, std::slice::from_ref(&open.label)));
        fields.insert("reason".into(), open.reason.to_string().into());
        fields.extend(identity(&open.key, standing));
        Value::Object(fields)
    });
    json!({ "findings": findings.collect::<Value>(), "undecided": undecided.collect::<Value>() })
}

fn finding(finding: &Finding, standing: Standing) -> Entry<'_> {
    let tone = match finding.level {
        Level::Error => Tone::Bad,
        Level::Warning => Tone::Doubtful,
        Level::Note => Tone::Good,
    };
    let kind = format!("{}[{}]", finding.level.name(), finding.rule.name());
    // A line such as `sh:minCount 1` does not say which property it is about.
    let path = |index, label: &Label| match label.text.rsplit_once(" on ") {
        Some((_, path)) if index > 0 && !finding.message.contains(path) => format!("on {path}"),
        _ => String::new(),
    };
    let block = Message::new(tone, kind, headline(&finding.subject, &finding.message))
        .labelled(&finding.labels, path)
        .evidence("for example", finding.example.as_ref())
        .help(finding.help.clone());
    Entry {
        rule: finding.rule.name(),
        meaning: finding.rule.summary(),
        level: finding.level,
        subject: &finding.subject,
        message: &finding.message,
        labels: &finding.labels,
        anchor: &finding.labels[0].location,
        key: &finding.key,
        standing,
        folded: finding.cause.map(|cause| (cause, Fold::Consequence)),
        block,
    }
}

fn question(open: &OpenQuestion, standing: Standing) -> Entry<'_> {
    let labels = std::slice::from_ref(&open.label);
    let kind = format!("undecided[{}]", open.rule.name());
    let block = Message::new(Tone::Doubtful, kind, headline(&open.subject, &open.message))
        .labelled(labels, |_, _| String::new())
        .reason(Some(&open.reason));
    Entry {
        rule: "undecided",
        meaning: "Whether a rule applies could not be decided.",
        level: if standing == Standing::Open { Level::Warning } else { Level::Note },
        subject: &open.subject,
        message: &open.message,
        labels,
        anchor: &open.label.location,
        key: &open.key,
        standing,
        folded: None,
        block,
    }
}

fn summary(check: &Check, standings: &[Standing]) -> String {
    let is_new = |standing: &&Standing| **standing != Standing::Accepted;
    let new = || check.findings.iter().zip(standings).filter(|(_, standing)| is_new(standing));
    let mut parts: Vec<_> = [Level::Error, Level::Warning, Level::Note]
        .into_iter()
        .map(|level| (level, new().filter(|(finding, _)| finding.level == level).count() as u64))
        .filter(|(_, number)| *number > 0)
        .map(|(level, number)| count(number, level.name()))
        .collect();
    if check.undecided.iter().any(|open| open.reason.limit.is_some()) {
        let so_far =
            if parts.is_empty() { String::new() } else { format!(", with {}", parts.join(", ")) };
        parts = vec![format!("Stopped at a limit before the check was complete{so_far}")];
    } else if parts.is_empty() {
        parts.push("No findings".into());
    }
    let undecided = standings[check.findings.len()..].iter().filter(is_new).count();
    let accepted = standings.len() - standings.iter().filter(is_new).count();
    let mut summary = parts.join(", ");
    if undecided > 0 {
        summary += &format!("; {} undecided", count(undecided as u64, "question"));
    }
    if accepted > 0 {
        summary += &format!("; {accepted} accepted in the baseline");
    }
    summary + "."
}
