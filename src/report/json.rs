//! The values that all JSON reports write in the same way.

use oxrdf::{Term, TermRef};
use serde_json::{Map, Value, json};

use crate::analysis::{
    ConfirmedGraph, Evidence, Failure, InfiniteGraph, Label, Subject, Unknown, Violation,
};
use crate::rdf::Location;
use crate::shapes::Path;

/// The fields of an object, in the order in which they were added.
pub(crate) type Fields = Map<String, Value>;

/// The bytes of a report.
pub(crate) fn render(value: &Value) -> String {
    format!("{value:#}\n")
}

/// An IRI as it is, and any other term as in N-Triples.
pub(crate) fn term<'a>(term: impl Into<TermRef<'a>>) -> Value {
    match term.into() {
        TermRef::NamedNode(iri) => iri.as_str().into(),
        other => other.to_string().into(),
    }
}

/// A predicate as its IRI, and any other path as in SPARQL.
pub(crate) fn path(path: Option<&Path>) -> Value {
    match path {
        None => Value::Null,
        Some(Path::Predicate(iri)) => term(iri),
        Some(path) => path.to_string().into(),
    }
}

/// Line and column are null where the file's format gives none.
pub(crate) fn location(location: &Location) -> Value {
    let known = |number: u32| (number > 0).then_some(number);
    json!({ "file": *location.file, "line": known(location.line), "column": known(location.column) })
}

pub(crate) fn locations<'a>(all: impl IntoIterator<Item = &'a Location>) -> Value {
    all.into_iter().map(location).collect()
}

/// An object with a `verdict`, and then the other fields.
pub(super) fn verdict(verdict: &str, fields: Fields) -> Value {
    Value::Object([("verdict".into(), verdict.into())].into_iter().chain(fields).collect())
}

/// The graph under the name `key`, and what is known about it.
pub(super) fn graph(key: &str, graph: &ConfirmedGraph) -> Fields {
    let left_out = (!graph.left_out.is_empty()).then(|| locations(&graph.left_out));
    present([
        (key, Some(graph.to_string().into())),
        ("node", graph.node.as_ref().map(term)),
        ("violation", graph.violation.as_deref().map(violation)),
        ("conditional", left_out.is_some().then_some(true.into())),
        ("leftOut", left_out),
    ])
}

pub(super) fn infinite(graph: &InfiniteGraph) -> Fields {
    present([("infinite", Some(true.into()))]).into_iter().chain(model(graph)).collect()
}

pub(super) fn unknown(unknown: &Unknown) -> Fields {
    let mut fields = present([
        ("reason", Some(unknown.to_string().into())),
        ("locations", unknown.location.as_ref().map(|at| locations([at]))),
    ]);
    fields.extend(unknown.model.iter().flat_map(|graph| model(graph)));
    fields
}

/// The fields that say what an entry is about and where.
pub(super) fn about(subject: &Subject, message: &str, labels: &[Label]) -> Fields {
    let name = Some(subject.name.as_str()).filter(|name| !name.is_empty());

    fields(json!({
        "shape": subject.iri.as_ref().map(|iri| iri.as_str()).or(name),
        "path": path(subject.path.as_ref()),
        "message": message,
        "locations": self::labels(labels),
    }))
}

pub(super) fn labels(labels: &[Label]) -> Value {
    let place = |label: &Label| {
        let mut place = location(&label.location);
        place["text"] = label.text.as_str().into();
        place
    };
    labels.iter().map(place).collect()
}

/// A finite graph under the name `key`, which is null without one.
pub(super) fn evidence(key: &str, evidence: Option<&Evidence>) -> Fields {
    match evidence {
        Some(Evidence::Finite(found)) => graph(key, found),
        Some(Evidence::Infinite(found)) => infinite(found),
        None => [(key.into(), Value::Null)].into_iter().collect(),
    }
}

/// The fields of an object.
pub(super) fn fields(object: Value) -> Fields {
    match object {
        Value::Object(fields) => fields,
        _ => Fields::new(),
    }
}

fn model(graph: &InfiniteGraph) -> Fields {
    let repeat = |(copy, of): &(Term, Term)| json!({ "node": term(copy), "original": term(of) });
    present([
        ("model", Some(graph.to_string().into())),
        ("repeats", Some(graph.repeats.iter().map(repeat).collect())),
        ("node", graph.node.as_ref().map(term)),
    ])
}

fn violation(broken: &Violation) -> Value {
    json!({
        "shape": broken.shape,
        "path": broken.path,
        "constraint": broken.constraint,
        "component": broken.component.as_str(),
        "location": location(&broken.location),
        "focusNode": term(&broken.node),
        "value": broken.value.as_ref().map(term),
        "undefined": broken.failure == Failure::Undefined,
        "cause": broken.cause.as_deref().map(violation),
    })
}

fn present<const N: usize>(fields: [(&str, Option<Value>); N]) -> Fields {
    fields.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect()
}
