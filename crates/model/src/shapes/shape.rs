//! Reading one shape, and what becomes of it when its path or its switch has no reading.

use oxrdf::NamedNode;

use super::constraints::{parameters, read_constraints};
use super::paths::path_of;
use super::reader::{CurrentShape, Fault, Reader, Reading};
use super::targets::ClassShapes;
use super::targets::read_targets;
use super::vocabulary::sh;
use super::{Component, Constraint, LoadError, Path, Shape};
use crate::rdf::{SourceNode, Statement};

/// The shape at a node, which the statement `cause` makes one.
pub fn read_shape(
    reader: &mut Reader<'_, '_>,
    node: SourceNode,
    cause: &Statement,
    classes: &ClassShapes,
) -> Result<Shape, LoadError> {
    let graph = reader.index.graph;
    reader.current = reader.index.shape(node);
    let mut shape = Shape::new(graph.resource(node).expect("no literal is a shape"));
    shape.location = match graph.about(node).next() {
        Some(_) if cause.subject == node => graph.subject_location(cause),
        Some(first) => graph.subject_location(first),
        None => graph.object_location(cause),
    };
    shape.targets = read_targets(reader, node, classes)?;
    shape.messages = reader.index.messages(node);
    shape.severity = read_severity(reader, node);
    let (name, fault) = match (reader.switch(node, "deactivated"), checked_path(reader, node)) {
        (Ok(deactivated), Ok(path)) => {
            shape.constraints =
                read_constraints(reader, CurrentShape { node, path: path.as_ref() })?;
            return Ok(Shape { deactivated, path, ..shape });
        }
        (deactivated, Err(fault)) => {
            shape.deactivated = deactivated.unwrap_or(false);
            ("path", fault)
        }
        (Err(fault), _) => ("deactivated", fault),
    };
    shape.constraints.push(opaque_shape(reader, node, name, fault)?);
    Ok(shape)
}

/// The path, with a warning if the shape's type says that it has none.
fn checked_path(reader: &mut Reader<'_, '_>, node: SourceNode) -> Reading<Option<Path>> {
    let index = reader.index;
    let path = path_of(reader, node)?;
    let contrary = if path.is_some() { "NodeShape" } else { "PropertyShape" };
    match index.typing(node, contrary) {
        Some(at) if path.is_some() => {
            let fault = "an sh:NodeShape has no sh:path";
            reader.take_reading(at, fault, "this one is read as a property shape");
        }
        // Under sh:property, the fault is reported there.
        Some(at) if !index.parents.contains_key(&node) => {
            let fault = "an sh:PropertyShape needs an sh:path";
            reader.take_reading(at, fault, "this one is read as a node shape");
        }
        _ => {}
    }
    Ok(path)
}

/// One constraint for all of a shape's, when the parameter `name` leaves them without meaning.
fn opaque_shape<'g>(
    reader: &mut Reader<'_, 'g>,
    node: SourceNode,
    name: &'g str,
    fault: Fault,
) -> Result<Constraint, LoadError> {
    let index = reader.index;
    let other = if name == "path" { "deactivated" } else { "path" };
    let mut statements = [index.values(node, name), index.values(node, other)].concat();
    for (name, at) in reader.index.constraint_statements(node) {
        statements.extend(parameters(reader.index, node, name, at));
    }
    let opaque = reader.opaque(fault, sh(name), None, &statements)?;
    let location = index.graph.location(statements[0]);
    Ok(Constraint { component: Component::Opaque(opaque), location })
}

/// Where the severity is in doubt it is the gravest, so that no filter hides the shape.
fn read_severity(reader: &mut Reader<'_, '_>, node: SourceNode) -> NamedNode {
    let (at, fault) = match reader.index.values(node, "severity") {
        [] => return sh("Violation"),
        [only] => match reader.index.iri(only.object) {
            Some(severity) => return severity,
            None => (only, reader.mismatch(only, "an IRI")),
        },
        [_, second, ..] => (second, "sh:severity has more than one value".into()),
    };
    reader.take_reading(at, &fault, "it is read as sh:Violation");
    sh("Violation")
}
