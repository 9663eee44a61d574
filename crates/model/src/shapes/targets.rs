//! Reading targets.

use oxrdf::vocab::rdf;
use rustc_hash::FxHashSet;

use super::index::ShapeIndex;
use super::reader::{Reader, Reading};
use super::sparql::sparql_target;
use super::vocabulary::{self, Property, sh};
use super::{
    Diagnostic, DiagnosticKind, Document, LoadError, Opaque, OpaqueKind, Selector, Target,
};
use crate::components::Components;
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
        let shapes = index.declared_shapes();
        let (declared, mut undeclared): (_, FxHashSet<_>) =
            index.classes().into_iter().partition(|class| shapes.contains(class));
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
        _ => Ok(Selector::Opaque(Opaque {
            component: sh(name),
            meaning: name.into(),
            mentions: vec![reader.shape(at)?],
            kind: OpaqueKind::Where,
        })),
    }
}

/// Leaves out each `sh:targetWhere` whose shape may be neither true nor false at a node, and returns
/// a diagnostic for it.
pub fn leave_out_open_conditions(document: &mut Document) -> Vec<Diagnostic> {
    let condition = |target: &Target| match &target.selector {
        Selector::Opaque(opaque) => opaque.condition(),
        _ => None,
    };
    if !document.shapes.iter().flat_map(|shape| &shape.targets).any(|it| condition(it).is_some()) {
        return Vec::new();
    }
    let components =
        |shape: usize| document.shapes[shape].constraints.iter().map(|it| &it.component);
    let inner = |shape| components(shape).flat_map(|it| it.shapes()).map(|id| id.0 as usize);
    let count = document.shapes.len();
    let groups =
        Components::new(count, (0..count).flat_map(|it| inner(it).map(move |to| (it, to))));
    let mut is_open = vec![false; count];
    for &shape in groups.members.iter().flatten() {
        is_open[shape] = groups.is_on_cycle(shape)
            || components(shape).any(|it| it.left_out().is_some())
            || inner(shape).any(|it| is_open[it]);
    }
    let mut diagnostics = Vec::new();
    for id in document.ids() {
        for target in &mut document[id].targets {
            if condition(target).is_some_and(|shape| is_open[shape.0 as usize])
                && let Selector::Opaque(opaque) = &mut target.selector
            {
                opaque.kind = OpaqueKind::Unsupported;
                let message = "the shape of sh:targetWhere is recursive, or has a constraint that \
                               is left out; proofs treat it as unknown, and validation leaves it out";
                let (kind, locations) =
                    (DiagnosticKind::Unsupported, vec![target.location.clone()]);
                diagnostics.push(Diagnostic {
                    kind,
                    message: message.into(),
                    shape: Some(id),
                    locations,
                });
            }
        }
    }
    diagnostics
}
