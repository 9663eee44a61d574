//! Every change in meaning between two versions of a document.
//!
//! The `alignment` guesses which parts of the text were edited. Then, in each `direction`:
//!
//! 1. `suspects` asks of each edit whether it rejects a graph that the other version accepts.
//! 2. `sweep` proves that nothing else does, or finds what does. `induction` spares it the
//!    unfolding of recursive shapes.
//! 3. `innermost` follows a constraint with operands down to the edit that is to blame.
//! 4. `describe` makes a change of that edit, from what its `revision` says was done to the text.
//!
//! Every verdict comes from the prover. The text only says where to look first and whom to blame.
//!
//! `renames` and `notes` then add what a reviewer needs beyond meaning. On request, `library` gives
//! targets to the shapes that have none, `impact` holds the changes against some data, and
//! `rereading` notes what another flag would show.

mod alignment;
mod change;
mod describe;
mod direction;
mod fingerprint;
mod hybrid;
mod impact;
mod induction;
mod innermost;
mod library;
mod notes;
mod renames;
mod rereading;
mod revision;
mod suspects;
mod sweep;
mod unread;
mod wording;

pub use change::{Bump, Change, ChangeKind, Diff, Note, NoteKind, Rename};
pub use impact::measure;
pub use library::target_all_shapes;
pub use rereading::{weigh_renames, weigh_violations};

use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{Key, is_conjunctive, phrase};
use super::runner::Runner;
use super::{Label, OnProgress, UnsupportedSemantics, entailment};
use crate::budget::Limit;
use crate::prover::{Reason, Settings};
use crate::shapes::Document;
use alignment::Counterparts;
use direction::{Direction, Hit, Version};
use sweep::Doubt;

/// What the search in one direction found.
struct OneWay {
    changes: Vec<Change>,
    /// How many constraints were proved to reject nothing new.
    compatible: usize,
    /// The limit that left an edit or a target open, once for each.
    cut_short: Vec<Limit>,
}

/// Compares two versions of a document.
pub fn diff(
    old: &Document,
    new: &Document,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Diff, UnsupportedSemantics> {
    let (runner, semantics) = (Runner::new(settings, on_progress)?, &settings.semantics);
    let respelt = old.prefixes.yielding_to(&new.prefixes);
    let respelt = respelt.map(|prefixes| Document { prefixes, ..old.clone() });
    let old = respelt.as_ref().unwrap_or(old);
    let [of_old, of_new] = alignment::align([old, new], semantics);
    let (older, newer) =
        (Version::new(old, of_old, semantics), Version::new(new, of_new, semantics));
    let speakers = [new, old];
    let compare = |accepting, rejecting, is_forward| {
        let (runner, vocabulary) = (&runner, OnceLock::new());
        one_way(&Direction { accepting, rejecting, is_forward, speakers, runner, vocabulary })
    };
    let (forward, backward) =
        rayon::join(|| compare(&older, &newer, true), || compare(&newer, &older, false));
    let OneWay { mut changes, mut compatible, mut cut_short } = forward;
    changes.extend(backward.changes);
    cut_short.extend(backward.cut_short);
    tell_directions_apart(&mut changes);
    group_by_shape(&mut changes);
    changes.extend(unfinished(new, &cut_short));
    changes.extend(unread::edit(old, new));
    if let Some(change) = inference(old, new) {
        changes.push(change);
        compatible = 0;
    }
    let (renames, mut notes) = renames::find([&older, &newer], &mut changes, semantics);
    notes.extend(notes::find([&older, &newer], &changes));
    for note in &mut notes {
        let place = note.labels.iter().find(|label| !label.in_old).cloned();
        note.anchor = place.unwrap_or_else(|| Label::whole_document(&new.name)).location;
    }
    Ok(Diff { changes, renames, notes, compatible, stats: runner.into_stats() })
}

/// Each constraint of `base` that `profile` does not ensure, or may not. That is half of a diff in
/// which nothing has a counterpart.
pub fn failures(
    profile: &Document,
    base: &Document,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Diff, UnsupportedSemantics> {
    let runner = Runner::new(settings, on_progress)?;
    let [accepting, rejecting] =
        &[profile, base].map(|it| Version::new(it, Counterparts::default(), &settings.semantics));
    let direction = Direction {
        accepting,
        rejecting,
        is_forward: true,
        speakers: [base, profile],
        runner: &runner,
        vocabulary: OnceLock::new(),
    };
    let OneWay { mut changes, mut compatible, cut_short } = one_way(&direction);
    for change in &mut changes {
        let verb = if change.counterexample.is_some() { "is not" } else { "may not be" };
        let element = change.origin.blamed[0];
        let what = match element.constraint() {
            Some(_) => rejecting.outline.label_with_path(element).text,
            None => format!("what is asked at {}", change.labels[0].text),
        };
        change.message = format!("{what} {verb} ensured");
    }
    group_by_shape(&mut changes);
    changes.extend(unfinished(base, &cut_short));
    changes.extend(unread::failure(profile, base));
    if let Some(change) = inference(profile, base) {
        changes.push(change);
        compatible = 0;
    }
    let (renames, notes) = Default::default();
    Ok(Diff { changes, renames, notes, compatible, stats: runner.into_stats() })
}

fn one_way(direction: &Direction<'_, '_>) -> OneWay {
    let suspects = suspects::find(direction.accepting, direction.rejecting);
    let mut hits = suspects::examine(direction, &suspects);
    let mut doubts = sweep::run(direction, &suspects, &mut hits);
    let compatible = count_compatible(direction.rejecting, &hits, &doubts);
    let mut blames: Vec<_> = innermost::culprits(direction, &hits).into_iter().collect();
    let mut cut_short = Vec::new();
    let mut is_cut_short = |reason: Option<&Reason>| {
        let Some(&Reason::Limit(limit)) = reason else { return false };
        cut_short.push(limit);
        true
    };
    doubts.retain(|doubt| !is_cut_short(Some(&doubt.reason)));
    blames.retain(|(_, it)| {
        it.verdict.evidence.is_some() || !is_cut_short(it.verdict.reason.as_ref())
    });
    let describe = |(edit, blame)| describe::change(direction, edit, blame);
    let mut changes: Vec<_> = blames.into_par_iter().map(describe).collect();
    changes.extend(doubts.into_iter().map(|doubt| describe::doubt(direction, doubt)));
    OneWay { changes, compatible, cut_short }
}

/// Once a limit is reached it ends every question, and saying so once is enough.
fn unfinished(new: &Document, cut_short: &[Limit]) -> Option<Change> {
    let open = phrase::count(cut_short.len() as u64, "question");
    let message = format!("the comparison stopped with {open} open");
    Some(Change::unknown(
        &new.name,
        &message,
        (*cut_short.first()?).into(),
        Key::new("limit").finish(),
    ))
}

/// A difference in what the two infer is an unknown change.
fn inference(old: &Document, new: &Document) -> Option<Change> {
    let regimes = |it: &Document| Vec::from_iter(it.entailment.iter().map(|it| it.0.to_string()));
    let key = Key::new("entailment").text(&regimes(old).join(" ")).text(&regimes(new).join(" "));
    let message = "the two versions may infer different triples";
    Some(Change::unknown(&new.name, message, entailment::obstacle(old, new)?, key.finish()))
}

/// Where an edit matters both ways and reads the same, says which way each change goes.
fn tell_directions_apart(changes: &mut [Change]) {
    let reading = |it: &Change, rejects: bool| (it.origin.edited, it.message.clone(), rejects);
    let all: FxHashSet<_> = changes.iter().map(|it| reading(it, it.origin.rejects)).collect();
    for change in changes.iter_mut().filter(|it| all.contains(&reading(it, !it.origin.rejects))) {
        change.message +=
            if change.origin.rejects { ", which rejects more" } else { ", which accepts more" };
    }
}

/// The required constraints that demand something themselves, and that the sweep cleared.
fn count_compatible(version: &Version<'_>, hits: &[Hit], doubts: &[Doubt]) -> usize {
    let outline = &version.outline;
    // What a hit or a doubt leads to was taken out of the sweep, or not cleared by it.
    let blamed = version.constraints_of(hits.iter().map(|hit| hit.element));
    let mut open: Vec<_> = doubts.iter().map(|doubt| doubt.root).collect();
    open.extend(hits.iter().flat_map(|hit| match hit.element.constraint() {
        Some(id) if is_conjunctive(outline.component(id)) => outline.component(id).shapes(),
        Some(_) => Vec::new(),
        None => vec![hit.element.shape()],
    }));
    let open = outline.below(open, |link| outline.requires(link));
    let affected = outline.above(blamed.iter().map(|id| id.shape), |_| true);
    let is_affected = |id| outline.component(id).shapes().iter().any(|s| affected.contains(s));
    (outline.required_constraints().into_iter())
        .filter(|id| !is_conjunctive(outline.component(*id)))
        .filter(|id| !blamed.contains(id) && !open.contains(&id.shape) && !is_affected(*id))
        .count()
}

/// Orders shapes by their gravest change and its place, and the changes of a shape likewise.
fn group_by_shape(changes: &mut [Change]) {
    let rank = |change: &Change| {
        let label = &change.labels[0];
        (change.kind, label.in_old, label.location.clone())
    };
    changes.sort_by_cached_key(rank);
    let mut first: FxHashMap<String, usize> = FxHashMap::default();
    for (position, change) in changes.iter().enumerate() {
        first.entry(change.subject.name.clone()).or_insert(position);
    }
    changes.sort_by_cached_key(|change| first[&change.subject.name]);
}
