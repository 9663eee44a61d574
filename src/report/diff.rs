//! The reports of `diff`.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::block::{Message, Tone, headline};
use super::json;
use super::listing::{Entry, Fold, Listing, Standing};
use crate::analysis::phrase::{count, enumeration_with_rest};
use crate::analysis::{Change, ChangeKind, Diff, Label, Level};

/// Of more changes than this that one shape has of one harmless kind, text shows one in full.
const HARMLESS_SHOWN: usize = 2;

/// `standings` has one for each change.
pub(crate) fn listing<'a>(diff: &'a Diff, standings: &[Standing], title: String) -> Listing<'a> {
    let mut alike: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, change) in diff.changes.iter().enumerate() {
        if matches!(standings[index], Standing::Passing) {
            alike.entry((&change.subject.name, change.kind)).or_default().push(index);
        }
    }
    let mut entries: Vec<_> =
        diff.changes.iter().zip(standings).map(|(c, s)| entry(c, *s)).collect();
    for group in alike.values().filter(|group| group.len() > HARMLESS_SHOWN) {
        group[1..]
            .iter()
            .for_each(|&index| entries[index].folded = Some((group[0], Fold::Companion)));
    }
    Listing { command: "diff", title, entries, summary: summary(diff, standings) }
}

pub(crate) fn to_json(diff: &Diff, standings: &[Standing]) -> Value {
    let change = |(change, standing): (&Change, &Standing)| {
        let mut fields = json::fields(json!({ "kind": change.kind.name() }));
        fields.extend(json::about(&change.subject, &change.message, &change.labels));
        fields.extend(json::fields(json!({
            "component": change.component.as_ref().map(json::term),
            "targets": change.targets,
            "moreTargets": change.more_targets,
        })));
        fields.extend(json::evidence("counterexample", change.counterexample.as_ref()));
        fields.extend(change.reason.iter().map(|why| ("reason".into(), why.to_string().into())));
        fields.extend(json::fields(
            json!({ "key": change.key, "accepted": *standing == Standing::Accepted }),
        ));
        Value::Object(fields)
    };
    json!({
        "changes": diff.changes.iter().zip(standings).map(change).collect::<Value>(),
        "bump": diff.bump().name(),
        "compatible": diff.compatible,
    })
}

fn entry(change: &Change, standing: Standing) -> Entry<'_> {
    let (tone, level, caption, meaning) = match change.kind {
        ChangeKind::Breaking => (
            Tone::Bad,
            Level::Error,
            "valid before, invalid now",
            "Data in the old vocabulary was valid, and is not now.",
        ),
        ChangeKind::Unknown => (
            Tone::Doubtful,
            Level::Warning,
            "at least an extension, as this was valid and is not now",
            "Whether the meaning changed could not be decided.",
        ),
        ChangeKind::Extension => (
            Tone::Good,
            Level::Note,
            "valid before, invalid now, with names that the old version lacks",
            "Only data with new predicates or classes can have become invalid.",
        ),
        ChangeKind::Relaxing => {
            (Tone::Good, Level::Note, "invalid before, valid now", "Invalid data became valid.")
        }
    };
    let version = |_, label: &Label| if label.in_old { "before".into() } else { String::new() };
    let mut block =
        Message::new(tone, change.kind.name(), headline(&change.subject, &change.message))
            .labelled(&change.labels, version)
            .reason(change.reason.as_ref())
            .evidence(caption, change.counterexample.as_ref());
    // The graph shows one target well enough.
    if change.targets.len() > 1 || change.counterexample.is_none() && change.component.is_some() {
        block = block.note(format!(
            "affects {}",
            enumeration_with_rest(change.targets.iter().cloned(), change.more_targets)
        ));
    }
    Entry {
        rule: change.kind.name(),
        meaning,
        level: if standing == Standing::Failing { Level::Error } else { level },
        subject: &change.subject,
        message: &change.message,
        labels: &change.labels,
        anchor: &change.anchor,
        key: &change.key,
        standing,
        folded: None,
        block,
    }
}

fn summary(diff: &Diff, standings: &[Standing]) -> String {
    let kinds =
        [ChangeKind::Breaking, ChangeKind::Extension, ChangeKind::Relaxing, ChangeKind::Unknown];
    let tally = kinds.into_iter().filter_map(|kind| {
        match (kind, diff.changes.iter().filter(|change| change.kind == kind).count()) {
            (_, 0) => None,
            (ChangeKind::Extension, number) => Some(count(number as u64, kind.name())),
            (_, number) => Some(format!("{number} {}", kind.name())),
        }
    });
    let mut tally = tally.collect::<Vec<_>>().join(", ");
    match standings.iter().filter(|&&standing| standing == Standing::Accepted).count() {
        0 if tally.is_empty() => tally += "No change in meaning",
        0 => {}
        accepted => tally += &format!(" ({accepted} accepted in the baseline)"),
    }
    let compatible = count(diff.compatible as u64, "constraint");
    format!("{tally}; {compatible} proved compatible. Next version: {}.", diff.bump().name())
}
