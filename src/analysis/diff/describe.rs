//! From an edit that is to blame to the change that is reported.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::change::ChangeOrigin;
use super::direction::{Direction, Edit, Version};
use super::innermost::Culprit;
use super::revision::Revision;
use super::sweep::Doubt;
use super::wording::Written;
use super::{Change, library};
use crate::analysis::parts::{Element, Key, phrase};
use crate::analysis::{Evidence, Label, Unknown};
use crate::rdf::Location;
use crate::shapes::{ConstraintId, Document, Selector, Shape};

/// In a recursive schema, every target can lead to every constraint.
const TARGETS_LISTED: usize = 100;

pub(super) fn change(direction: &Direction<'_, '_>, edit: Edit, blame: Culprit<'_>) -> Change {
    let revision = Revision::new(direction, edit);
    let (mut message, labels) = revision.account();
    let is_open = blame.verdict.evidence.is_none();
    if is_open {
        message = revision.bare_account().unwrap_or(message);
    }
    if let Some(id) = blame.within {
        let operator = Written { outline: &direction.accepting.outline, id }.parameter();
        message += &format!(", inside {operator}");
    }
    if is_open {
        message += if direction.is_forward {
            ", which may reject more"
        } else {
            ", which may accept more"
        };
    }
    let (targets, more_targets) = affected_targets(direction.rejecting, &blame);
    let blamed: Vec<_> = blame.hits.iter().map(|hit| hit.element).collect();
    let mut counterexample = blame.verdict.evidence.map(|graph| marked(direction, graph, edit));
    Change {
        kind: blame.verdict.kind,
        subject: revision.subject(),
        component: Some(revision.component()),
        message,
        anchor: anchor(direction, &labels, revision.element),
        labels,
        targets,
        more_targets,
        conformer: counterexample.as_mut().and_then(library::remove_handles),
        counterexample,
        reason: blame.verdict.reason.map(|reason| Unknown::new(&reason, &direction.speakers)),
        key: revision.key(blame.verdict.kind).finish(),
        severity: direction.rejecting.severity(&blamed),
        rename: None,
        impact: None,
        origin: ChangeOrigin { rejects: direction.is_forward, edited: revision.elements(), blamed },
    }
}

/// The graph, with the place in it where the edit shows.
fn marked(direction: &Direction<'_, '_>, mut evidence: Evidence, edit: Edit) -> Evidence {
    if let Evidence::Finite(graph) = &mut evidence {
        let is_edited = |id: ConstraintId| match edit.rejecting {
            Some(Element::Constraint(edited)) => id == edited,
            other => other.is_some_and(|element| element.shape() == id.shape),
        };
        graph.blame(&direction.rejecting.validator, is_edited, &direction.runner.settings.budget);
    }
    evidence
}

/// The unknown change for a target that could not be compared as a whole.
pub(super) fn doubt(direction: &Direction<'_, '_>, doubt: Doubt) -> Change {
    let (version, rejects) = (direction.rejecting, direction.is_forward);
    let (outline, element) = (&version.outline, Element::Target(doubt.root, doubt.target));
    let (document, selector) = (outline.document, outline.selector(doubt.root, doubt.target));
    let label =
        Label { in_old: !rejects, text: target(document, selector), ..outline.label(element) };
    let nodes = library::handled(document, selector)
        .unwrap_or_else(|| phrase::selected(document, selector));
    let effect = if rejects { "stricter" } else { "looser" };
    let message = format!("the rules for {nodes} may have become {effect}");
    let reason = Unknown::new(&doubt.reason, &direction.speakers);
    let key = Key::new(effect).element(outline, element).finish();
    Change {
        subject: version.subject(doubt.root),
        targets: vec![label.text.clone()],
        anchor: anchor(direction, std::slice::from_ref(&label), element),
        labels: vec![label],
        severity: version.severity(&[element]),
        origin: ChangeOrigin { rejects, edited: [None; 2], blamed: vec![element] },
        ..Change::unknown(&document.name, &message, reason, key)
    }
}

/// A target as it is written, or the shape that is compared without one.
fn target(document: &Document, selector: &Selector) -> String {
    library::handled(document, selector).unwrap_or_else(|| selector.display(&document.prefixes))
}

/// The first label in the new version. With none, `element` is the old version's.
fn anchor(direction: &Direction<'_, '_>, labels: &[Label], element: Element) -> Location {
    if let Some(label) = labels.iter().find(|label| !label.in_old) {
        return label.location.clone();
    }
    let (old, new) = match direction.is_forward {
        true => (direction.accepting, direction.rejecting.outline.document),
        false => (direction.rejecting, direction.accepting.outline.document),
    };
    let enclosing =
        old.outline.above([element.shape()], |link| old.counterparts.shape(link.child).is_none());
    let same_file = |shape: &&Shape| file_name(&shape.location) == file_name(&labels[0].location);
    match enclosing.iter().find_map(|&shape| old.counterparts.shape(shape)) {
        Some(shape) => new[shape].location.clone(),
        None => match new.shapes.iter().find(same_file).or(new.shapes.first()) {
            Some(shape) => Location::line(&shape.location.file, 1),
            None => Label::whole_document(&new.name).location,
        },
    }
}

/// The nearest targets that lead to an edit, and how many more there are.
fn affected_targets(version: &Version<'_>, blame: &Culprit<'_>) -> (Vec<String>, usize) {
    let (outline, document) = (&version.outline, version.outline.document);
    let (mut targets, mut shapes) = (Vec::new(), Vec::new());
    for hit in &blame.hits {
        match hit.element {
            Element::Target(root, index) => targets.push((root, index)),
            element => shapes.push(element.shape()),
        }
    }
    for root in outline.above(shapes, |_| true) {
        targets.extend((0..document[root].targets.len()).map(|index| (root, index)));
    }
    targets.retain(|target| !blame.hits.iter().all(|hit| hit.harmless.contains(target)));
    let selectors: IndexSet<_, FxBuildHasher> =
        targets.into_iter().map(|(root, index)| outline.selector(root, index)).collect();
    let listed = selectors.iter().take(TARGETS_LISTED).map(|each| target(document, each));
    (listed.collect(), selectors.len().saturating_sub(TARGETS_LISTED))
}

fn file_name(location: &Location) -> Option<&str> {
    location.file.rsplit(['/', '\\', ':']).next()
}
