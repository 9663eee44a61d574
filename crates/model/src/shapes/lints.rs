//! Warnings about what is in the shapes graph and does not become a constraint.

use oxrdf::vocab::rdf;
use rustc_hash::FxHashMap;

use super::DiagnosticKind;
use super::index::ShapeIndex;
use super::reader::Reader;
use super::vocabulary::{self, NODE_KINDS, PATH_OPERATORS, ValueForm, did_you_mean, sh};
use crate::rdf::{SourceNode, Statement};

/// Namespaces that are written for SHACL's by mistake.
const NEAR_NAMESPACES: [&str; 5] = [
    "https://www.w3.org/ns/shacl#",
    "http://www.w3.org/ns/shacl/",
    "https://www.w3.org/ns/shacl/",
    "http://w3.org/ns/shacl#",
    "http://www.w3.org/ns/shacl",
];

const DASH: &str = "http://datashapes.org/dash#";

/// What constrains or targets only where DASH's own definitions are in the shapes graph.
const DASH_TERMS: &str = "ShapeClass closedByTypes coExistsWith hasValueIn hasValueWithClass \
    indexed nonRecursive reifiableBy rootClass singleLine stem subSetOf symmetric \
    uniqueValueForClass uriStart";

pub fn lint(reader: &mut Reader<'_, '_>) {
    reader.current = None;
    let mut verdicts = FxHashMap::default();
    for at in reader.index.graph.statements() {
        let form = value_form(reader.index, at.object);
        for (node, value) in [(at.predicate, Some(form)), (at.object, None)] {
            let verdict = verdicts.entry((node, value));
            let verdict = verdict.or_insert_with(|| unknown_term(reader.index, node, value));
            if let Some((kind, message)) = verdict.clone() {
                reader.report(kind, at, message);
            }
        }
        if let Some(name) = reader.index.local(at.predicate) {
            lint_parameter(reader, name, at);
            lint_relative_iris(reader, name, at);
        }
    }
}

fn value_form(index: &ShapeIndex<'_>, value: SourceNode) -> ValueForm {
    match index.local(value) {
        Some(name) if NODE_KINDS.iter().any(|(kind, _)| *kind == name) => ValueForm::NodeKind,
        _ if index.graph[value].is_literal() => ValueForm::Literal,
        _ if index.looks_like_list(value) => ValueForm::List,
        _ => ValueForm::Resource,
    }
}

/// A term that stands as a predicate comes with the form of its `value`.
fn unknown_term(
    index: &ShapeIndex<'_>,
    node: SourceNode,
    value: Option<ValueForm>,
) -> Option<(DiagnosticKind, String)> {
    let (graph, as_predicate) = (index.graph, value.is_some());
    let iri = graph.iri(node)?.as_str();
    if index.is_custom_parameter(node) {
        return None;
    }
    if iri.strip_prefix(DASH).is_some_and(|name| DASH_TERMS.split(' ').any(|term| term == name))
        && graph.about(node).next().is_none()
    {
        let term = index.show(node);
        let message = format!("{term} has no effect, because DASH is not among the files");
        return Some((DiagnosticKind::NoEffect, message));
    }
    let is_near = |near: &&str| {
        iri.strip_prefix(near).is_some_and(|name| !name.is_empty() && vocabulary::is_known(name))
    };
    if let Some(near) = NEAR_NAMESPACES.into_iter().find(is_near) {
        let message = format!(
            "<{near}> is not SHACL's namespace, so its terms constrain nothing; did you mean <{}>?",
            vocabulary::NAMESPACE
        );
        let suggestion = Some(sh(&iri[near.len()..]));
        return Some((DiagnosticKind::UnknownTerm { suggestion, key: message.clone() }, message));
    }
    let name = index.local(node)?;
    let is_known = match as_predicate {
        true => vocabulary::property(name).is_some(),
        // Some people name their own shapes in SHACL's namespace.
        false => vocabulary::is_known(name) || graph.about(node).next().is_some(),
    };
    if is_known {
        return None;
    }
    let message = |meant: Option<&str>| {
        format!(
            "{} is not a {}{}",
            index.show(node),
            if as_predicate { "SHACL property, so it constrains nothing" } else { "SHACL term" },
            did_you_mean(meant.map(|name| graph.prefixes.term(&sh(name))).as_deref())
        )
    };
    let by_spelling = vocabulary::suggestion(name, as_predicate);
    let meant = value.and_then(|form| vocabulary::property_taking(form, name)).or(by_spelling);
    let kind = DiagnosticKind::UnknownTerm { suggestion: meant.map(sh), key: message(by_spelling) };
    Some((kind, message(meant)))
}

fn lint_parameter(reader: &mut Reader<'_, '_>, name: &str, at: &Statement) {
    let index = reader.index;
    let lacks = |others: &[&'static str]| !others.iter().any(|o| index.has(at.subject, o));
    let is_blank = |at: &&Statement| index.graph[at.object].is_blank_node();
    let (kind, message) = match name {
        "rule" => {
            (DiagnosticKind::Rule, "sh:rule is not applied; only validate --rules applies it")
        }
        "entailment" => (DiagnosticKind::Entailment, "sh:entailment is not applied"),
        "flags" if lacks(&["pattern"]) => {
            (DiagnosticKind::NoEffect, "sh:flags has no effect without sh:pattern")
        }
        "qualifiedValueShape" if lacks(&["qualifiedMinCount", "qualifiedMaxCount"]) => (
            DiagnosticKind::NoEffect,
            "sh:qualifiedValueShape has no effect without sh:qualifiedMinCount or sh:qualifiedMaxCount",
        ),
        "hasValue" if is_blank(&at) => (
            DiagnosticKind::NoEffect,
            "sh:hasValue has a blank node or a list as its value, which no data can match",
        ),
        "in" if index.list(at.object).unwrap_or_default().iter().any(is_blank) => (
            DiagnosticKind::NoEffect,
            "sh:in has a blank node or a list as a member, which no data can match",
        ),
        _ if PATH_OPERATORS.contains(&name) && has_stray_constraint(reader.index, at.subject) => {
            (DiagnosticKind::NoEffect, "a constraint inside the brackets of a path has no effect")
        }
        _ if vocabulary::takes_shape(name) => return lint_reference(reader, at, at.object),
        _ if vocabulary::takes_shapes(name) => {
            for member in index.list(at.object).unwrap_or_default() {
                lint_reference(reader, at, member.object);
            }
            return;
        }
        _ => return,
    };
    reader.report(kind, at, message.into());
}

/// Whether a part of a path has a constraint, and no path of its own that it could be about.
fn has_stray_constraint(index: &ShapeIndex<'_>, part: SourceNode) -> bool {
    index.graph[part].is_blank_node()
        && !index.has(part, "path")
        && index.constraint_statements(part).next().is_some()
}

fn lint_relative_iris(reader: &mut Reader<'_, '_>, name: &str, at: &Statement) {
    let index = reader.index;
    if !vocabulary::takes_data_terms(name) && !PATH_OPERATORS.contains(&name) {
        return;
    }
    let is_list = index.looks_like_list(at.object);
    let members = is_list.then(|| index.list(at.object).ok()).flatten().unwrap_or_default();
    if [at].into_iter().chain(members).any(|at| index.graph.depends_on_file_name(at)) {
        let message =
            "this relative IRI changes with the name of its file; declare @base or use --base";
        reader.report(DiagnosticKind::Iri, at, message.into());
    }
}

pub fn lint_reference(reader: &mut Reader<'_, '_>, at: &Statement, shape: SourceNode) {
    let index = reader.index;
    let describes = |statement: &Statement| {
        index.local(statement.predicate).is_some()
            || index.graph.iri(statement.predicate) == Some(rdf::TYPE)
                && index.local(statement.object).is_some()
    };
    let is_defined = index.shapes.get(&shape).is_none_or(|cause| cause.subject == shape)
        || index.graph.about(shape).any(describes);
    if !is_defined && index.graph[shape].is_named_node() {
        let name = index.show(shape);
        let message = format!("the shape {name} is not defined, so every node conforms to it");
        reader.report(DiagnosticKind::UndefinedShape, at, message);
    }
}
