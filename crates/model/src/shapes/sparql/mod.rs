//! Reading SHACL-SPARQL: constraints, components and targets that are defined by a query.
//!
//! Each becomes an [`Opaque`] whose meaning is its resolved query, so that renaming a prefix or
//! rewording a comment changes nothing. The validator runs those that break no rule.

mod operands;
mod parse;
mod prefixes;
mod query;
mod survey;
mod text;

use std::sync::Arc;

use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term, Variable};
use spargebra::Query;

use super::index::ShapeIndex;
use super::reader::{CurrentShape, Fault, Reader, Reading};
use super::templates::Template;
use super::vocabulary::{component_of, sh};
use super::{Component, Constraint, DiagnosticKind, LoadError, Opaque, OpaqueKind, Sparql};
use crate::rdf::{SourceNode, Statement};
pub use operands::operands;
pub use query::{NO_DATASET, read_pre_bound};
use query::{QueryUse, read_query};
use survey::Survey;

/// Names that a parameter may not have, because queries use them for something else.
const RESERVED: [&str; 6] = ["this", "shapesGraph", "currentShape", "path", "PATH", "value"];

/// The constraint of an `sh:sparql` statement, unless it is deactivated.
pub fn read_sparql(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
    at: &Statement,
) -> Reading<Option<Opaque>> {
    let source = reader.index.graph.resource(at.object);
    let source = source.ok_or_else(|| reader.expected(at, "a node with an sh:select"))?;
    if reader.switch(at.object, "deactivated")? {
        return Ok(None);
    }
    let text = reader.at_most_one(at.object, "select")?;
    let text = text.ok_or_else(|| reader.expected(at, "a node with an sh:select"))?;
    let CurrentShape { node: shape, path } = shape;
    let usage = QueryUse { text, shape, path, is_target: false, arguments: &[] };
    let mut opaque = atom(reader, &usage, component_of("sparql"), at, None)?;
    if let OpaqueKind::Sparql(sparql) = &mut opaque.kind {
        Arc::make_mut(sparql).source = Some(source.into_owned());
    }
    Ok(Some(opaque))
}

/// A query of our own making, with full IRIs.
pub fn own_query(text: &str) -> Reading<Sparql> {
    let (query, survey) = parse::parse(text, &[])?;
    Ok(Sparql::new(query, survey, Vec::new(), Vec::new()))
}

/// The target of an `sh:target` statement, if it is a query or an instance of a target type.
pub fn sparql_target(reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<Opaque> {
    let index = reader.index;
    let mut types = index.graph.values(at.object, rdf::TYPE).map(|at| at.object);
    let (holder, arguments) = match types.find(|&class| index.has(class, "select")) {
        Some(class) if !index.has(at.object, "select") => {
            (class, arguments_of(reader.index, &Template::new(index, class), at.object, None)?)
        }
        _ => (at.object, Vec::new()),
    };
    const NOT_CORE: &str = "sh:target is not part of SHACL 1.0";
    let text = reader.at_most_one(holder, "select")?;
    let text = text.ok_or_else(|| Fault::Unsupported(NOT_CORE.into()))?;
    let usage =
        QueryUse { text, shape: at.subject, path: None, is_target: true, arguments: &arguments };
    let opaque = atom(reader, &usage, sh("target"), at, None)?;
    if matches!(opaque.kind, OpaqueKind::Sparql(_)) {
        let message =
            format!("{NOT_CORE}; its query is read and run, and other processors may ignore it");
        reader.report(DiagnosticKind::QueryTarget, at, message);
    }
    Ok(opaque)
}

/// A shape's constraints of the components that the document itself defines.
pub fn custom_constraints(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
) -> Result<Vec<Constraint>, LoadError> {
    let index = reader.index;
    let mut constraints = Vec::new();
    for (template, given) in reader.templates.used_by(index.graph, shape.node) {
        let component = index.iri(template.node).unwrap_or_else(|| sh("ConstraintComponent"));
        // Each value of a component's only parameter is a constraint of its own.
        let size = if template.parameters.len() == 1 { 1 } else { given.len() };
        for given in given.chunks(size) {
            let opaque = match custom_constraint(reader, shape, template, &component, given) {
                Ok(None) => continue,
                Ok(Some(opaque)) => opaque,
                Err(fault) => {
                    let definition = given[0].with_object(template.node);
                    let statements = [given, &[&definition]].concat();
                    reader.opaque(fault, component.clone(), shape.path, &statements)?
                }
            };
            let location = index.graph.location(given[0]);
            constraints.push(Constraint { component: Component::Opaque(opaque), location });
        }
    }
    Ok(constraints)
}

fn custom_constraint(
    reader: &mut Reader<'_, '_>,
    CurrentShape { node: shape, path }: CurrentShape<'_>,
    template: &Template,
    component: &NamedNode,
    given: &[&Statement],
) -> Reading<Option<Opaque>> {
    let index = reader.index;
    let (own, other, kind) = match path {
        Some(_) => ("propertyValidator", "nodeValidator", "property"),
        None => ("nodeValidator", "propertyValidator", "node"),
    };
    let name = index.show(template.node);
    let validators = [own, "validator"].map(|role| index.values(template.node, role));
    // The standard leaves the choice open. This one does not depend on the order of writing.
    let text = validators.iter().find_map(|validators| {
        let queries = validators.iter().flat_map(|validator| {
            ["select", "ask"].into_iter().flat_map(|form| index.values(validator.object, form))
        });
        queries.min_by_key(|at| index.text(at.object))
    });
    let Some(text) = text else {
        if validators.iter().all(|all| all.is_empty()) && index.has(template.node, other) {
            let message = format!("{name} has no validator for {kind} shapes, so it has no effect");
            reader.report(DiagnosticKind::NoEffect, given[0], message);
            return Ok(None);
        }
        return Err(Fault::Unsupported(format!("{name} has no validator in SPARQL")));
    };
    let only = (template.parameters.len() == 1).then_some(given[0].object);
    let arguments = arguments_of(reader.index, template, shape, only)?;
    let usage = QueryUse { text, shape, path, is_target: false, arguments: &arguments };
    atom(reader, &usage, component.clone(), given[0], Some(template.node)).map(Some)
}

/// What `subject` gives each parameter of a template, or `only` for its one parameter.
fn arguments_of(
    index: &ShapeIndex<'_>,
    template: &Template,
    subject: SourceNode,
    only: Option<SourceNode>,
) -> Reading<Vec<(Variable, Option<SourceNode>)>> {
    let refuse =
        |fault: String| Err(Fault::IllFormed(format!("in {}, {fault}", index.show(template.node))));
    if template.has_broken_parameter {
        return refuse("a parameter does not have one IRI as its sh:path".into());
    }
    let mut arguments: Vec<(Variable, _)> = Vec::new();
    for parameter in &template.parameters {
        let shown = index.show(parameter.predicate);
        let is_free = |name: &Variable| {
            !RESERVED.contains(&name.as_str()) && arguments.iter().all(|(n, _)| n != name)
        };
        let Some(name) = parameter.variable.clone().filter(is_free) else {
            return refuse(format!("the name of the parameter {shown} cannot be a variable"));
        };
        let mut values =
            index.graph.about(subject).filter(|at| at.predicate == parameter.predicate);
        let value = match (only, values.next(), values.next()) {
            (Some(_), ..) => only,
            (_, None, _) if !parameter.is_optional => {
                return refuse(format!("the parameter {shown} needs a value"));
            }
            (_, value, None) => value.map(|at| at.object),
            _ => return refuse(format!("the parameter {shown} has more than one value")),
        };
        arguments.push((name, value));
    }
    arguments.sort_by(|(a, _), (b, _)| a.cmp(b));
    Ok(arguments)
}

/// The atom for a query that is used at `at`. Its messages default to those of `template`.
fn atom(
    reader: &mut Reader<'_, '_>,
    usage: &QueryUse<'_>,
    component: NamedNode,
    at: &Statement,
    template: Option<SourceNode>,
) -> Reading<Opaque> {
    let index = reader.index;
    let resolved = read_query(reader, usage)?;
    let kind = match resolved.query {
        Ok((query, survey)) => {
            let bindings = usage.arguments.iter();
            let bindings = bindings
                .filter_map(|(name, value)| Some((name.clone(), index.graph[(*value)?].clone())))
                .collect();
            let mut messages = index.messages(usage.text.subject);
            if messages.is_empty() {
                messages.extend(template.into_iter().flat_map(|node| index.messages(node)));
            }
            OpaqueKind::Sparql(Arc::new(Sparql::new(query, survey, bindings, messages)))
        }
        Err(fault) => reader.leave_out(fault, at)?,
    };
    Ok(Opaque { component, meaning: resolved.meaning, mentions: Vec::new(), kind })
}

impl Sparql {
    pub(super) fn new(
        query: Query,
        survey: Survey,
        bindings: Vec<(Variable, Term)>,
        messages: Vec<Literal>,
    ) -> Self {
        let has_open_predicate = survey.has_variable_predicate || survey.has_negated_set;
        let is_volatile = survey.is_volatile;
        let Survey { height, mut predicates, mut values, has_variable_predicate, .. } = survey;
        values
            .extend(bindings.iter().filter_map(|(_, term)| NamedNode::try_from(term.clone()).ok()));
        if has_variable_predicate {
            predicates.extend(values.iter().cloned());
        }
        let [predicates, values] = [predicates, values].map(Vec::from_iter);
        Self {
            query,
            height,
            predicates,
            values,
            has_open_predicate,
            is_volatile,
            bindings,
            source: None,
            messages,
        }
    }
}
