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

mod alignment;
mod change;
mod describe;
mod direction;
mod fingerprint;
mod hybrid;
mod induction;
mod innermost;
mod revision;
mod suspects;
mod sweep;
mod wording;

pub use change::{Bump, Change, ChangeKind, Diff};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::parts::{Key, is_conjunctive};
use super::runner::Runner;
use super::{OnProgress, UnsupportedSemantics, entailment};
use crate::prover::{Reason, Settings};
use crate::shapes::Document;
use direction::{Direction, Hit, Version};
use sweep::Doubt;

/// Compares two versions of a document.
pub fn diff(
    old: &Document,
    new: &Document,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Diff, UnsupportedSemantics> {
    let runner = Runner::new(settings, on_progress)?;
    let [of_old, of_new] = alignment::align([old, new], &settings.semantics);
    let older = Version::new(old, of_old, &settings.semantics);
    let newer = Version::new(new, of_new, &settings.semantics);
    let compare = |accepting, rejecting, is_forward| {
        changes(&Direction {
            accepting,
            rejecting,
            is_forward,
            speakers: [new, old],
            runner: &runner,
        })
    };
    let ((mut changes, mut compatible), (relaxing, _)) =
        rayon::join(|| compare(&older, &newer, true), || compare(&newer, &older, false));
    changes.extend(relaxing);
    group_by_shape(&mut changes);
    if let Some(reason) = entailment::obstacle(old, new) {
        let regimes =
            |it: &Document| Vec::from_iter(it.entailment.iter().map(|it| it.0.to_string()));
        let key =
            Key::new("entailment").text(&regimes(old).join(" ")).text(&regimes(new).join(" "));
        let message = "the two versions may infer different triples";
        changes.push(Change::unknown(&new.name, message, reason, key.finish()));
        compatible = 0;
    }
    Ok(Diff { changes, compatible, stats: runner.into_stats() })
}

/// The changes, and how many constraints were proved to reject nothing new.
fn changes(direction: &Direction<'_, '_>) -> (Vec<Change>, usize) {
    let suspects = suspects::find(direction.accepting, direction.rejecting);
    let mut hits = suspects::examine(direction, &suspects);
    let doubts = sweep::run(direction, &suspects, &mut hits);
    let compatible = count_compatible(direction.rejecting, &hits, &doubts);
    let blames: Vec<_> = innermost::culprits(direction, &hits).into_iter().collect();
    let mut changes: Vec<_> = blames
        .into_par_iter()
        .map(|(edit, blame)| describe::change(direction, edit, blame))
        .collect();
    // Once a limit is reached it ends every question, and saying so once is enough.
    let (cut_short, doubts): (Vec<_>, Vec<_>) =
        doubts.into_iter().partition(|doubt| matches!(doubt.reason, Reason::Limit(_)));
    let others = cut_short.len().saturating_sub(1);
    changes.extend(doubts.into_iter().map(|doubt| describe::doubt(direction, doubt, 0)));
    changes.extend(
        cut_short.into_iter().next().map(|doubt| describe::doubt(direction, doubt, others)),
    );
    (changes, compatible)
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
