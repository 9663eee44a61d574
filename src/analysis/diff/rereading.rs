//! Notes on what the same two versions give when a flag has them read in another way.

use rustc_hash::FxHashSet;

use super::alignment::align;
use super::direction::Version;
use super::{Change, ChangeKind, Diff, Note, NoteKind, diff, renames};
use crate::analysis::parts::Element;
use crate::analysis::{Evidence, Label, OnProgress, Subject, UnsupportedSemantics};
use crate::prover::Settings;
use crate::semantics::{Semantics, Severity};
use crate::shapes::{Document, LoadOptions};
use crate::validate::Validator;

/// Adds notes on what would differ if only violations counted: the next version, and the changes
/// that a warning hides by rejecting the same data.
pub fn weigh_violations(
    found: &mut Diff,
    [old, new]: [&Document; 2],
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<(), UnsupportedSemantics> {
    let mut strict = settings.clone();
    strict.semantics.severity = Severity::Violation;
    let severities = [old, new].into_iter().flat_map(|it| &it.shapes);
    let counted = settings.semantics.severity..Severity::Violation;
    let matters = severities.map(|it| Severity::of(&it.severity)).any(|it| counted.contains(&it));
    if !matters || !found.renames.is_empty() || settings.budget.check().is_err() {
        return Ok(());
    }
    if found.changes.is_empty() && !is_edited([old, new], &strict.semantics) {
        return Ok(());
    }
    // What was valid stays so when fewer results count, so one violation settles it.
    let validator = Validator::new(new, &strict.semantics);
    let breaks = found.changes.iter().filter(|it| it.kind == ChangeKind::Breaking);
    let mut graphs = breaks.filter_map(|it| it.counterexample.as_ref().and_then(Evidence::data));
    if graphs.any(|graph| validator.conforms(&graph, &settings.budget) == Ok(false)) {
        return Ok(());
    }
    let other = diff(old, new, &strict, on_progress)?;
    let edit = |it: &Change| (it.origin.edited, it.origin.rejects);
    let known: FxHashSet<_> = found.changes.iter().map(edit).collect();
    // An edit of sh:severity itself has its note.
    let is_switch = |it: &Change| matches!(it.origin.edited[1], Some(Element::Shape(_)));
    let hidden = (other.changes.iter()).filter(|it| {
        it.kind != ChangeKind::Unknown && !is_switch(it) && !known.contains(&edit(it))
    });
    found.notes.extend(hidden.map(|it| note(NoteKind::ViolationsOnly, "--severity violation", it)));
    if other.bump() != found.bump() {
        let bump = other.bump().name();
        let message = format!("with --severity violation, the next version is {bump}");
        let labels = vec![Label::whole_document(&new.name)];
        found.notes.push(Note::new(NoteKind::Threshold, Subject::default(), message, labels));
    }
    Ok(())
}

/// Adds a note for each edit that passes for an extension only because its names have moved.
pub fn weigh_renames(
    found: &mut Diff,
    [old, new]: [&Document; 2],
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<(), UnsupportedSemantics> {
    let extensions =
        found.changes.iter().filter(|it| it.kind == ChangeKind::Extension && it.rename.is_none());
    let suspects: FxHashSet<_> = extensions.flat_map(|it| &it.origin.blamed).copied().collect();
    if found.renames.is_empty() || suspects.is_empty() || settings.budget.check().is_err() {
        return Ok(());
    }
    let renaming = renames::undoing(&found.renames);
    let Ok(moved) = old.renamed(&renaming, &LoadOptions::default()) else { return Ok(()) };
    let other = diff(&moved, new, settings, on_progress)?;
    let hidden = other.changes.iter().filter(|it| {
        it.kind == ChangeKind::Breaking && it.origin.blamed.iter().any(|it| suspects.contains(it))
    });
    found.notes.extend(hidden.map(|it| note(NoteKind::BehindRename, "--rename", it)));
    Ok(())
}

fn note(kind: NoteKind, flag: &str, change: &Change) -> Note {
    let what = match change.kind {
        ChangeKind::Extension => "an extension",
        other => other.name(),
    };
    let message = format!("{}; with {flag}, that is {what}", change.message);
    let note = Note::new(kind, change.subject.clone(), message, change.labels.clone());
    Note { anchor: change.anchor.clone(), ..note }
}

/// Whether some shape or target is written otherwise.
fn is_edited([old, new]: [&Document; 2], semantics: &Semantics) -> bool {
    let [of_old, of_new] = align([old, new], semantics);
    let versions = [Version::new(old, of_old, semantics), Version::new(new, of_new, semantics)];
    [0, 1].into_iter().any(|side| {
        let (own, other) = (&versions[side], &versions[1 - side]);
        let mut targets = own.outline.targets().map(|(shape, at)| Element::Target(shape, at));
        !own.edited(other).is_empty() || targets.any(|it| own.is_edited(it))
    })
}
