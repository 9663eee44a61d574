//! Unions with a member that describes properties and requires none, so that it holds for a node
//! that has nothing to do with it.

use std::cell::LazyCell;

use indexmap::IndexSet;

use super::Defect;
use super::company::Company;
use crate::analysis::check::Rule;
use crate::analysis::parts::{Element, Outline, is_conjunctive, phrase, spare_node, unconfirmed};
use crate::analysis::runner::Runner;
use crate::rdf::Graph;
use crate::semantics::{Severity, Truth};
use crate::shapes::{Component, ConstraintId, Path, ShapeId};
use crate::terms::Filter;
use crate::validate::Validator;

pub(super) fn lax_members(
    outline: &Outline<'_>,
    company: &Company<'_, '_>,
    runner: &Runner<'_>,
) -> Vec<Defect> {
    let (document, settings) = (outline.document, runner.settings);
    let validator = LazyCell::new(|| Validator::new(document, &settings.semantics));
    let (nothing, node) = (Graph::from_iter::<[oxrdf::TripleRef<'_>; 0]>([]), spare_node());
    let mut defects = Vec::new();
    for id in outline.all_constraints() {
        let (Component::Or(members) | Component::Xone(members)) = outline.component(id) else {
            continue;
        };
        let (mut lax, mut doubt) = (Vec::new(), None);
        for member in suspects(outline, company, id, members) {
            match validator.truth(&nothing, member, node.as_ref(), &settings.budget) {
                Ok(Truth::True) => lax.push(member),
                Ok(_) => {}
                Err(undecided) => doubt = Some((member, unconfirmed(undecided))),
            }
        }
        match doubt {
            _ if !lax.is_empty() => defects.push(defect(outline, id, &lax)),
            Some((member, why)) => {
                defects.push(Defect { doubt: Some(why), ..defect(outline, id, &[member]) })
            }
            None => {}
        }
    }
    defects
}

/// The members that only describe properties, none of which is required beside the union.
fn suspects(
    outline: &Outline<'_>,
    company: &Company<'_, '_>,
    union: ConstraintId,
    members: &[ShapeId],
) -> Vec<ShapeId> {
    let described: Vec<_> = members.iter().map(|&it| described_paths(outline, it)).collect();
    // Members about the very same properties choose among sorts of values, which may be optional.
    if described.iter().all(|paths| *paths == described[0]) {
        return Vec::new();
    }
    let is_required = |path: &&Path| {
        let has_minimum = |constraints: &Vec<ConstraintId>| {
            constraints.iter().any(|&id| matches!(outline.component(id), Component::MinCount(1..)))
        };
        outline.document[union.shape].path.is_none()
            && company.on_path(union.shape, Some(path), Severity::Info).iter().all(has_minimum)
    };
    let suspect = |(&member, paths): (&ShapeId, Option<IndexSet<&Path>>)| {
        paths.filter(|paths| !paths.is_empty() && !paths.iter().any(is_required)).map(|_| member)
    };
    members.iter().zip(described).filter_map(suspect).collect()
}

/// The paths of a shape that says nothing of the node itself, and that is not written as a condition.
fn described_paths<'d>(outline: &Outline<'d>, member: ShapeId) -> Option<IndexSet<&'d Path>> {
    let mut paths = IndexSet::new();
    for shape in outline.at_same_node([member]) {
        let mut components = outline.constraints(shape).map(|id| outline.component(id));
        match &outline.document[shape].path {
            None if components.all(is_conjunctive) => {}
            Some(path) if !components.any(is_condition) => _ = paths.insert(path),
            _ => return None,
        }
    }
    Some(paths)
}

/// Whether a constraint is how one writes "unless", which is meant to hold where there is no value.
fn is_condition(component: &Component) -> bool {
    matches!(
        component,
        Component::MaxCount(0)
            | Component::QualifiedMaxCount(_, 0)
            | Component::Not(_)
            | Component::Filter(Filter::In(_) | Filter::Range(..))
            | Component::Opaque(_)
    ) || component.paired_predicate().is_some()
}

fn defect(outline: &Outline<'_>, union: ConstraintId, lax: &[ShapeId]) -> Defect {
    let document = outline.document;
    let names = phrase::enumeration(lax.iter().map(|&it| phrase::shape(document, it)));
    let bare = "for a node with no values at all";
    let message = match (outline.component(union), lax.len()) {
        (Component::Or(_), 1) => {
            format!("{names} holds {bare}, so sh:or accepts such a node, even a literal")
        }
        (Component::Or(_), _) => {
            format!("{names} hold {bare}, so sh:or accepts such a node, even a literal")
        }
        (_, 1) => format!(
            "{names} holds {bare}, and sh:xone lets a node use another member only if it breaks this one"
        ),
        (_, count) => format!(
            "{count} members of sh:xone hold {bare}, so only a node that breaks {} of them can conform",
            if count == 2 { "one" } else { "all but one" }
        ),
    };
    let help = "sh:minCount 1 is probably missing: require in each member the property that tells it from the others";
    let label = |&it: &ShapeId| {
        outline.member_label(union, &document[it].node.clone().into(), phrase::shape(document, it))
    };
    let element = Element::Constraint(union);
    let defect = Defect::of(Rule::LaxAlternative, outline, element, [message, help.into()])
        .beside(lax.iter().map(label));
    Defect { unless_blamed: Some(element), ..defect }
}
