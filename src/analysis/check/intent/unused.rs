//! What is written for results that never come.
//!
//! A shape *reports* if a target leads to it through `sh:property` alone. Each result is of one of
//! its own constraints, and has its own messages and severity. Any other reference gives one result
//! for all that fails below it.

use std::cmp::Reverse;

use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, NamedOrBlankNode};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Defect;
use crate::analysis::check::Rule;
use crate::analysis::check::terms::TermNature;
use crate::analysis::check::written::WrittenShapes;
use crate::analysis::parts::{Element, Mention, Outline, ShapeSet, phrase};
use crate::rdf::Statement;
use crate::semantics::Severity;
use crate::shapes::{Component, ConstraintId, Selector, ShapeId};

/// Whether a shape has a constraint that can give a result in its name.
fn has_results(outline: &Outline<'_>, shape: ShapeId) -> bool {
    let is_silent =
        |id| matches!(outline.component(id), Component::Property(_) | Component::MinCount(0));
    !outline.constraints(shape).all(is_silent)
}

fn reporting(outline: &Outline<'_>) -> ShapeSet {
    outline.below_targets(|link| outline.is_property(link))
}

/// The property shapes of a shape that has no results of its own, if they have some and lack
/// `sh:{name}`.
fn heirs(outline: &Outline<'_>, shape: ShapeId, name: &str) -> Vec<ShapeId> {
    let children = outline.children(shape).map(|link| link.child);
    let lacks =
        |&it: &ShapeId| has_results(outline, it) && outline.parameter_label(it, name).is_none();
    if has_results(outline, shape) { Vec::new() } else { children.filter(lacks).collect() }
}

pub(super) fn messages(outline: &Outline<'_>, written: &WrittenShapes<'_>) -> Vec<Defect> {
    let (document, reporting) = (outline.document, reporting(outline));
    let words = |shape: ShapeId| {
        let never = "this sh:message can never be shown";
        if outline.children(shape).next().is_none() {
            let help = match &document[shape].path {
                Some(path) => format!(
                    "to report every value of {}, add sh:maxCount 0; to report that it has none, sh:minCount 1",
                    path.display(&document.prefixes)
                ),
                None => "add the constraint that it is about; sh:in () reports every node".into(),
            };
            return Some([
                format!("{never}, because its shape has no constraint that can fail"),
                help,
            ]);
        }
        // Below another reference, some validators show a message among the details of a result.
        let only_reports = reporting.contains(&shape)
            && outline.parents(shape).iter().all(|link| outline.is_property(link));
        (only_reports && !heirs(outline, shape, "message").is_empty()).then(|| {
            let message = format!("{never}, because sh:property does not pass it on");
            [message, "move it to the property shapes that it is about".into()]
        })
    };
    let is_shape_in_use = |&id: &ShapeId| {
        let is_used = !document[id].targets.is_empty() || !outline.parents(id).is_empty();
        is_used && !document[id].deactivated && !written.is_odd(id) && written.query(id).is_none()
    };
    (outline.in_force().into_iter())
        .filter(|&id| !document[id].messages.is_empty() && !has_results(outline, id))
        .filter(is_shape_in_use)
        .filter_map(|id| {
            Defect::of_parameter(Rule::UnusedMessage, outline, (id, "message"), words(id)?)
        })
        .collect()
}

pub(super) fn severities(outline: &Outline<'_>) -> Vec<Defect> {
    let (document, reporting) = (outline.document, reporting(outline));
    let severity = |shape: ShapeId| document.prefixes.term(&document[shape].severity);
    let required = reporters(outline, &reporting, |link| outline.requires(link));
    let invited = reporters(outline, &reporting, |link| outline.invites(link));
    let defect = |shape, words| {
        Defect::of_parameter(Rule::UnusedSeverity, outline, (shape, "severity"), words)
    };
    let not_passed_on = |shape| {
        let heirs = heirs(outline, shape, "severity");
        let first = *heirs.first().filter(|_| reporting.contains(&shape))?;
        let message = format!(
            "sh:property does not pass {} on, so the results of {} have sh:Violation",
            severity(shape),
            phrase::enumeration(heirs.iter().map(|&it| property_name(outline, it)))
        );
        let help = format!("give each property shape sh:severity {}", severity(shape));
        Some(defect(shape, [message, help])?.beside([outline.label(Element::Shape(first))]))
    };
    let hidden = |shape| {
        // A shape that reports elsewhere may well serve as a mere condition here.
        // And a union with a message of its own is written to speak for its members.
        let is_mute = |union: &&ConstraintId| document[union.shape].messages.is_empty();
        let optional = invited.get(&shape).filter(|it| is_mute(it) && !reporting.contains(&shape));
        let references = required.get(&shape).into_iter().chain(optional);
        let reference = *references.min_by_key(|it| Reverse(outline.severity(it.shape)))?;
        if outline.severity(reference.shape) <= outline.severity(shape)
            || !has_results(outline, shape)
        {
            return None;
        }
        let (label, mild) =
            (outline.label_with_path(Element::Constraint(reference)), severity(shape));
        let message = format!(
            "{mild} is lost under {}, for which {} reports {} all the same",
            label.text,
            document.shape_name(reference.shape),
            severity(reference.shape)
        );
        let help = format!(
            "only sh:property keeps a severity: lead from a target to this shape by that alone, or give sh:severity {mild} to the shape that refers to it"
        );
        Some(defect(shape, [message, help])?.beside([label]))
    };
    (outline.in_force().into_iter())
        .filter(|&shape| outline.severity(shape) < Severity::Violation)
        .filter_map(|shape| not_passed_on(shape).or_else(|| hidden(shape)))
        .collect()
}

fn property_name(outline: &Outline<'_>, shape: ShapeId) -> String {
    let path = outline.path(shape).map(|path| path.display(&outline.document.prefixes));
    path.unwrap_or_else(|| phrase::shape(outline.document, shape))
}

/// For each shape that links which pass `follow` lead to from a reference other than `sh:property`
/// in a reporting shape, the gravest such reference.
fn reporters(
    outline: &Outline<'_>,
    reporting: &ShapeSet,
    follow: impl Fn(&Mention) -> bool,
) -> FxHashMap<ShapeId, ConstraintId> {
    let links = reporting.iter().flat_map(|&shape| outline.children(shape));
    let mut links: Vec<_> = links.filter(|it| !outline.is_property(it) && follow(it)).collect();
    links.sort_by_key(|link| Reverse(outline.severity(link.constraint.shape)));
    let mut reporters = FxHashMap::default();
    for Mention { constraint, child } in links {
        let is_new = |shape| !reporters.contains_key(&shape);
        let start = is_new(child).then_some(child);
        let reached = outline.below(start, |link| follow(link) && is_new(link.child));
        reporters.extend(reached.into_iter().map(|shape| (shape, constraint)));
    }
    reporters
}

/// The outermost shapes that no target leads to.
pub(super) fn shapes(outline: &Outline<'_>, written: &WrittenShapes<'_>) -> Vec<Defect> {
    let document = outline.document;
    // A file without targets is a library, of which a document may take any part.
    let files: FxHashSet<_> = outline
        .targets()
        .map(|(shape, index)| &document[shape].targets[index].location.file)
        .collect();
    // Rules, parameters and deactivated shapes have uses for shapes that are no links.
    let has_excuse = |&id: &ShapeId| {
        let shape = &document[id];
        !shape.targets.is_empty()
            || shape.deactivated
            || written.is_odd(id)
            || written.parameter(id, "rule").is_some()
            || written.uses(id).len() > outline.parents(id).len()
            || !files.contains(&shape.location.file)
    };
    let mut reached = outline.below(document.ids().filter(has_excuse), |_| true);
    let mut unreached: Vec<_> = document.ids().filter(|id| !reached.contains(id)).collect();
    unreached
        .sort_by_key(|&id| (!outline.parents(id).is_empty(), document[id].node.is_blank_node()));
    let mut defects = Vec::new();
    for shape in unreached {
        if reached.contains(&shape) || outline.constraints(shape).next().is_none() {
            continue;
        }
        let parts = outline.below([shape], |link| !reached.contains(&link.child));
        reached.extend(&parts);
        let help = match document[shape].path {
            Some(_) => "list it under sh:property of a shape that has a target, or remove it",
            None => "give it a target such as sh:targetClass, use it with sh:node, or remove it",
        };
        let words = ["no target leads to this shape, so it is never applied".into(), help.into()];
        let defect = Defect::of(Rule::UnusedShape, outline, Element::Shape(shape), words);
        let unless_blamed = parts.into_iter().map(Element::Shape).collect();
        defects.push(Defect { unless_blamed, ..defect });
    }
    defects
}

/// `rdfs:subClassOf` between shapes, where the two are not also classes that the data has.
pub(super) fn inheritance(outline: &Outline<'_>, written: &WrittenShapes<'_>) -> Vec<Defect> {
    let document = outline.document;
    let classes = |shape: ShapeId| {
        document[shape].targets.iter().filter_map(|target| match &target.selector {
            Selector::Class(class) => Some(class),
            _ => None,
        })
    };
    let targeted: FxHashSet<_> = document.ids().flat_map(classes).collect();
    let iri = |shape: ShapeId| match &document[shape].node {
        NamedOrBlankNode::NamedNode(iri) => Some(iri),
        NamedOrBlankNode::BlankNode(_) => None,
    };
    let is_class = |iri: &NamedNode| {
        targeted.contains(iri) || TermNature::of(iri.as_ref(), document).is_some()
    };
    let defect = |at: &Statement| {
        let (heir, base) = (written.shape(at.subject)?, written.shape(at.object)?);
        let (heir_iri, base_iri) = (iri(heir)?, iri(base)?);
        let follows_classes = |below: &NamedNode| {
            classes(base)
                .any(|it| it == below || document.subclasses.contains(&(below.clone(), it.clone())))
        };
        if is_class(heir_iri) && is_class(base_iri)
            || document[heir].deactivated
            || outline.constraints(base).next().is_none()
            || classes(heir).any(follows_classes)
            || outline.at_same_node([heir]).contains(&base)
        {
            return None;
        }
        let name = document.prefixes.term(base_iri);
        let words = [
            format!("rdfs:subClassOf relates classes, so this shape inherits nothing from {name}"),
            format!("did you mean sh:node {name}?"),
        ];
        Some(Defect::of_statement(
            Rule::SubclassOfShape,
            outline,
            written,
            (at, base_iri.as_str()),
            words,
        ))
    };
    written.graph.with_predicate(rdfs::SUB_CLASS_OF).filter_map(defect).collect()
}
