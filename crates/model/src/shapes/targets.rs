//! Reading targets.

use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::FxHashSet;

use super::index::ShapeIndex;
use super::reader::{Fault, Reader, Reading};
use super::sparql::sparql_target;
use super::vocabulary::{self, Property, sh};
use super::{DiagnosticKind, LoadError, Selector, Target};
use crate::rdf::{SourceNode, Statement};

/// The shapes that are also classes.
pub struct ClassShapes {
    /// Those whose type says that they are shapes. They target their own instances.
    declared: FxHashSet<SourceNode>,
    /// Those that have properties and no such type, which was probably forgotten.
    undeclared: FxHashSet<SourceNode>,
}

impl ClassShapes {
    pub fn new(index: &ShapeIndex<'_>) -> Self {
        let owl_class = NamedNode::new_unchecked("http://www.w3.org/2002/07/owl#Class");
        let classes = index.instances_of(&[rdfs::CLASS.into(), owl_class, sh("ShapeClass")]);
        let shapes = index.declared_shapes();
        let (declared, mut undeclared): (_, FxHashSet<_>) =
            classes.into_iter().partition(|class| shapes.contains(class));
        undeclared.retain(|&class| index.has(class, "property"));
        Self { declared, undeclared }
    }
}

pub fn read_targets(
    reader: &mut Reader<'_, '_>,
    shape: SourceNode,
    classes: &ClassShapes,
) -> Result<Vec<Target>, LoadError> {
    let graph = reader.index.graph;
    let mut targets: Vec<Target> = Vec::new();
    for at in graph.about(shape) {
        let Some(name) = reader.index.local(at.predicate) else { continue };
        if vocabulary::property(name) == Some(Property::Target) {
            let selector = match read_selector(reader, name, at) {
                Ok(selector) => selector,
                Err(fault) => Selector::Opaque(reader.opaque(fault, sh(name), None, &[at])?),
            };
            targets.push(Target { selector, location: graph.location(at) });
        }
    }
    if classes.declared.contains(&shape)
        && let Some(at) = graph.values(shape, rdf::TYPE).next()
    {
        match reader.index.iri(shape).map(Selector::Class) {
            Some(selector) if targets.iter().any(|target| target.selector == selector) => {}
            Some(selector) => targets.push(Target { selector, location: graph.location(at) }),
            None => {
                let fault = "a shape that is a class needs an IRI";
                reader.take_reading(at, fault, "no data can name this class");
            }
        }
    }
    if targets.is_empty() && classes.undeclared.contains(&shape) {
        let message = "this class is no sh:NodeShape, so it does not target its instances";
        let at = graph.values(shape, rdf::TYPE).next().expect("a class has a type");
        reader.report(DiagnosticKind::NoEffect, at, message.into());
    }
    Ok(targets)
}

fn read_selector(reader: &mut Reader<'_, '_>, name: &str, at: &Statement) -> Reading<Selector> {
    let value = &reader.index.graph[at.object];
    match name {
        "targetNode" if value.is_blank_node() => Err(reader.expected(at, "an IRI or a literal")),
        "targetNode" => Ok(Selector::Node(value.clone())),
        "targetClass" => reader.iri(at).map(Selector::Class),
        "targetSubjectsOf" => reader.iri(at).map(Selector::SubjectsOf),
        "targetObjectsOf" => reader.iri(at).map(Selector::ObjectsOf),
        "target" => sparql_target(reader, at).map(Selector::Opaque),
        _ => Err(Fault::Unsupported(format!("sh:{name} is not part of SHACL 1.0"))),
    }
}
