//! The reports of `diff`, and of `implies --all`.

mod folding;

use serde_json::{Value, json};

use super::block::{Message, Tone, headline};
use super::json;
use super::listing::{Entry, Listing, Standing};
use crate::analysis::phrase::{argument, count, enumeration_with_rest};
use crate::analysis::{Change, ChangeKind, Diff, Label, Level, Note, NoteKind, Rename};
use crate::rdf::Prefixes;
use crate::shapes::sh;

/// How many `--rename` flags a rename spells out.
const FLAGS_SHOWN: usize = 30;

/// A diff, and all else that its reports need.
pub(crate) struct Review<'a> {
    pub(crate) diff: &'a Diff,
    /// One for each rename, and then one for each change.
    pub(crate) standings: &'a [Standing],
    /// Those of the new version, and then those of the data.
    pub(crate) prefixes: &'a Prefixes,
    /// With data, how many focus nodes the old version has in it, and the new one.
    pub(crate) focus_nodes: Option<[usize; 2]>,
}

impl<'a> Review<'a> {
    fn renames(&self) -> impl Iterator<Item = (&'a Rename, Standing)> {
        self.diff.renames.iter().zip(self.standings.iter().copied())
    }

    fn changes(&self) -> impl Iterator<Item = (&'a Change, Standing)> {
        self.diff.changes.iter().zip(self.standings[self.diff.renames.len()..].iter().copied())
    }

    pub(crate) fn listing(&self, title: String) -> Listing<'a> {
        let Diff { changes, notes, .. } = self.diff;
        // Where all are violations, as in most schemas, saying so of each would be noise.
        let is_marked = changes.iter().flat_map(|it| &it.severity).any(|it| *it != sh("Violation"));
        let renames = self.renames().map(|(it, standing)| rename(it, standing));
        let changes = self.changes().map(|(it, standing)| self.change(it, standing, is_marked));
        // The summary has that one.
        let notes = notes.iter().filter(|it| it.kind != NoteKind::Threshold);
        let mut entries: Vec<_> = renames.chain(changes).chain(notes.map(note)).collect();
        folding::fold(self.diff, &mut entries);
        Listing { command: "diff", title, entries, summary: self.summary() }
    }

    pub(crate) fn to_json(&self) -> Value {
        let change = |(change, standing): (&Change, Standing)| {
            let mut fields = change_to_json(change);
            fields["accepted"] = (standing == Standing::Accepted).into();
            fields
        };
        let rename = |(it, standing): (&Rename, Standing)| {
            let terms =
                it.terms.iter().map(|(a, b)| json!({ "from": a.as_str(), "to": b.as_str() }));
            json!({
                "from": it.from,
                "to": it.to,
                "terms": terms.collect::<Value>(),
                "message": it.message,
                "locations": json::labels(&it.labels),
                "key": it.key,
                "accepted": standing == Standing::Accepted,
            })
        };
        let note = |note: &Note| {
            let mut fields = json::fields(json!({ "kind": note.kind.name() }));
            fields.extend(json::about(&note.subject, &note.message, &note.labels));
            Value::Object(fields)
        };
        let mut report = json!({
            "changes": self.changes().map(change).collect::<Value>(),
            "renames": self.renames().map(rename).collect::<Value>(),
            "notes": self.diff.notes.iter().map(note).collect::<Value>(),
            "bump": self.diff.bump().name(),
            "compatible": self.diff.compatible,
        });
        if let Some([old, new]) = self.focus_nodes {
            report["focusNodes"] = json!({ "old": old, "new": new });
        }
        report
    }

    fn change(&self, change: &'a Change, standing: Standing, is_marked: bool) -> Entry<'a> {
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
                Tone::Novel,
                Level::Note,
                "valid before, invalid now, with names that the old version lacks",
                "Only data with new predicates or classes can have become invalid.",
            ),
            ChangeKind::Relaxing => {
                (Tone::Good, Level::Note, "invalid before, valid now", "Invalid data became valid.")
            }
        };
        let caption = match (&change.conformer, change.kind) {
            (None, _) => caption.into(),
            (Some([node, shape]), ChangeKind::Relaxing) => {
                format!("{node} did not conform to {shape} before, and does now")
            }
            (Some([node, shape]), _) => {
                format!("{node} conformed to {shape} before, and does not now")
            }
        };
        let mut block =
            Message::new(tone, change.kind.name(), headline(&change.subject, &change.message))
                .labelled(&change.labels, version)
                .reason(change.reason.as_ref())
                .evidence(&caption, change.counterexample.as_ref());
        block.legend = Some(meaning);
        block
            .tags
            .extend(change.severity.iter().filter(|_| is_marked).map(|it| self.prefixes.term(it)));
        // The graph shows one target well enough.
        if change.targets.len() > 1 || change.counterexample.is_none() && change.component.is_some()
        {
            let targets =
                enumeration_with_rest(change.targets.iter().cloned(), change.more_targets);
            block = block.note(format!("affects {targets}"));
        }
        if let Some(impact) = &change.impact {
            block.tags.push(count(impact.count as u64, "focus node"));
            let first = impact.first.iter().map(|node| self.prefixes.term(node));
            let nodes = enumeration_with_rest(first, impact.count - impact.first.len());
            block.notes.extend(change.hits_data().then(|| format!("in the data: {nodes}")));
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

    fn summary(&self) -> String {
        let Diff { changes, renames, notes, compatible, .. } = self.diff;
        let own = || changes.iter().filter(|change| change.rename.is_none());
        let mut parts = Vec::new();
        match (renames.len() as u64, changes.len() - own().count()) {
            (0, _) => {}
            (number, 0) => parts.push(count(number, "rename")),
            (number, following) => parts.push(format!(
                "{} with {} as a result",
                count(number, "rename"),
                count(following as u64, "change")
            )),
        }
        use ChangeKind::{Breaking, Extension, Relaxing, Unknown};
        for kind in [Breaking, Extension, Relaxing, Unknown] {
            match (kind, own().filter(|change| change.kind == kind).count()) {
                (_, 0) => {}
                (Extension, number) => parts.push(count(number as u64, kind.name())),
                (_, number) => parts.push(format!("{number} {}", kind.name())),
            }
        }
        let mut text = parts.join(", ");
        match self.standings.iter().filter(|&&standing| standing == Standing::Accepted).count() {
            0 if text.is_empty() => text += "No change in meaning",
            0 => {}
            accepted => text += &format!(" ({accepted} accepted in the baseline)"),
        }
        let (thresholds, notes): (Vec<_>, Vec<_>) =
            notes.iter().partition(|note| note.kind == NoteKind::Threshold);
        text.extend(
            (!notes.is_empty()).then(|| format!("; {}", count(notes.len() as u64, "note"))),
        );
        let (compatible, bump) = (count(*compatible as u64, "constraint"), self.diff.bump().name());
        text += &format!("; {compatible} proved compatible. Next version: {bump}");
        text.extend(thresholds.iter().map(|note| format!("; {}", note.message)));
        if let Some([old, new]) = self.focus_nodes {
            let hits = count(changes.iter().filter(|it| it.hits_data()).count() as u64, "change");
            let nodes = count(new as u64, "focus node");
            text += &format!(". The data is affected by {hits}, and has {nodes}");
            text.extend((old != new).then(|| format!(" (was {old})")));
        }
        text + "."
    }
}

/// The constraints that a profile does not ensure, as a page or a terminal shows them.
pub(crate) fn failure_blocks(
    failures: &Diff,
    caption: &str,
    prefixes: &Prefixes,
    is_for_page: bool,
) -> Vec<Message> {
    let standings = &vec![Standing::Failing; failures.changes.len()];
    let review = Review { diff: failures, standings, prefixes, focus_nodes: None };
    let mut listing = review.listing(String::new());
    for (Entry { block, .. }, change) in listing.entries.iter_mut().zip(&failures.changes) {
        block.legend = None;
        if let Some(figure) = &mut block.figure {
            (block.tone, block.kind, figure.caption) =
                (Tone::Bad, "not implied".into(), caption.into());
        }
        if change.kind == ChangeKind::Extension {
            block.notes.push("it fails only on names that the first document lacks".into());
        }
    }
    listing.blocks(is_for_page)
}

pub(crate) fn change_to_json(change: &Change) -> Value {
    let mut fields = json::fields(json!({ "kind": change.kind.name() }));
    fields.extend(json::about(&change.subject, &change.message, &change.labels));
    fields.extend(json::fields(json!({
        "component": change.component.as_ref().map(json::term),
        "severity": change.severity.as_ref().map(json::term),
        "targets": change.targets,
        "moreTargets": change.more_targets,
    })));
    fields.extend(json::evidence("counterexample", change.counterexample.as_ref()));
    fields.extend(change.reason.iter().map(|why| ("reason".into(), why.to_string().into())));
    fields.extend(change.rename.map(|index| ("rename".into(), index.into())));
    if let Some(impact) = &change.impact {
        let nodes: Value = impact.first.iter().map(json::term).collect();
        fields.extend(json::fields(json!({ "affected": impact.count, "affectedNodes": nodes })));
    }
    fields.insert("key".into(), change.key.as_str().into());
    Value::Object(fields)
}

fn version(_: usize, label: &Label) -> String {
    if label.in_old { "before".into() } else { String::new() }
}

fn rename(rename: &Rename, standing: Standing) -> Entry<'_> {
    let meaning =
        "Names moved to another namespace, and data with the old ones is no longer checked.";

    let flag = |it: &String| format!("--rename {}", argument(it));
    let mut flags: Vec<_> = rename.arguments.iter().take(FLAGS_SHOWN).map(flag).collect();
    flags.extend((rename.arguments.len() > FLAGS_SHOWN).then(|| "…".into()));
    let block = Message::new(Tone::Bad, "rename", &rename.message)
        .labelled(&rename.labels, version)
        .note("data with the old names is no longer checked for them")
        .note(format!("to see the other edits alone, add {}", flags.join(" ")));
    Entry {
        rule: "rename",
        meaning,
        level: Level::Error,
        subject: &rename.subject,
        message: &rename.message,
        labels: &rename.labels,
        anchor: &rename.labels[0].location,
        key: &rename.key,
        standing,
        folded: None,
        block: Message { legend: Some(meaning), ..block },
    }
}

fn note(note: &Note) -> Entry<'_> {
    let meaning = "An edit that does not count towards the next version.";
    let mut block = Message::new(Tone::Aside, "note", headline(&note.subject, &note.message))
        .labelled(&note.labels, version);
    if note.kind == NoteKind::Rule {
        block = block
            .note("`validate --rules` applies rules, and `preserves` tells what they can break");
    }
    if note.kind == NoteKind::NoTarget {
        block = block.note("--all-shapes compares the named shapes that both versions have");
    }
    Entry {
        rule: note.kind.name(),
        meaning,
        level: Level::Note,
        subject: &note.subject,
        message: &note.message,
        labels: &note.labels,
        anchor: &note.anchor,
        key: &note.key,
        standing: Standing::Passing,
        folded: None,
        block: Message { legend: Some(meaning), ..block },
    }
}
