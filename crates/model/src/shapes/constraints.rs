//! Reading the constraints of SHACL Core.

use indexmap::IndexSet;
use oxrdf::NamedNode;

use super::draft::{closed_by_types, is_shorthand, read_shorthand};
use super::index::ShapeIndex;
use super::paths::path_of;
use super::reader::{CurrentShape, Fault, MAX_COUNT, Reader, Reading};
use super::sparql::{custom_constraints, read_sparql};
use super::vocabulary::{self, NODE_KINDS, Property, component_of};
use super::{Component, Constraint, DiagnosticKind, LoadError, Path, Qualified, ShapeId};
use crate::rdf::{SourceNode, Statement};
use crate::terms::{Comparison, Filter};

/// The parameters that a component has besides its main one.
fn modifiers(name: &str) -> &'static [&'static str] {
    match name {
        "pattern" => &["flags"],
        "closed" => &["ignoredProperties", "property"],
        "qualifiedMinCount" | "qualifiedMaxCount" => {
            &["qualifiedValueShape", "qualifiedValueShapesDisjoint"]
        }
        _ => &[],
    }
}

/// Whether the standard lets a shape give this parameter several values.
fn may_repeat(name: &str) -> bool {
    vocabulary::takes_shape(name)
        || vocabulary::takes_shapes(name)
        || matches!(
            name,
            "class"
                | "equals"
                | "disjoint"
                | "lessThan"
                | "lessThanOrEquals"
                | "hasValue"
                | "sparql"
        )
}

/// The constraints of the built-in components in the order written, then the others.
pub fn read_constraints(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
) -> Result<Vec<Constraint>, LoadError> {
    let index = reader.index;
    let mut constraints = Vec::new();
    for at in index.graph.about(shape.node) {
        let Some(name) = index.local(at.predicate) else { continue };
        let mut components = Vec::new();
        let outcome = match vocabulary::property(name) {
            _ if is_shorthand(index, name, at) => {
                read_shorthand(reader, shape, name, at).map(|read| components.extend(read))
            }
            Some(Property::Constraint) => read_constraint(reader, shape, name, at, &mut components),
            Some(Property::Extension) => {
                Err(Fault::Unsupported(format!("sh:{name} is not part of SHACL 1.0")))
            }
            _ => continue,
        };
        if let Err(fault) = outcome {
            let statements = parameters(reader.index, shape.node, name, at);
            let opaque = reader.opaque(fault, component_of(name), shape.path, &statements)?;
            components.push(Component::Opaque(opaque));
        }
        constraints.extend(
            components
                .into_iter()
                .map(|component| Constraint { component, location: index.graph.location(at) }),
        );
    }
    constraints.extend(custom_constraints(reader, shape)?);
    Ok(constraints)
}

/// Every statement that the constraint with this main parameter depends on, itself first.
pub fn parameters<'g>(
    index: &ShapeIndex<'g>,
    shape: SourceNode,
    name: &'g str,
    at: &'g Statement,
) -> Vec<&'g Statement> {
    let mut statements = vec![at];
    for &modifier in modifiers(name) {
        let values = index.values(shape, modifier);
        match modifier {
            "property" => {
                statements.extend(values.iter().flat_map(|p| index.values(p.object, "path")));
            }
            "qualifiedValueShapesDisjoint" if !values.is_empty() => {
                // The parents' statements come after this shape's own value, which is repeated
                // so that it can be told from them.
                statements.extend(values);
                statements.extend(index.values(shape, "qualifiedValueShape"));
                statements.extend(sibling_statements(index, shape));
            }
            _ => statements.extend(values),
        }
    }
    statements
}

/// Adds what can be read of one constraint to `read`.
fn read_constraint<'g>(
    reader: &mut Reader<'_, 'g>,
    shape: CurrentShape<'_>,
    name: &'g str,
    at: &'g Statement,
    read: &mut Vec<Component>,
) -> Reading<()> {
    match name {
        "qualifiedMinCount" | "qualifiedMaxCount" => qualified(reader, shape, name, at, read)?,
        "minCount" | "maxCount" => {
            shape.needs_path(name)?;
            let component =
                if name == "minCount" { Component::MinCount } else { Component::MaxCount };
            read_bound(reader, name, at, component, read)?;
        }
        "minLength" | "maxLength" => {
            let filter = if name == "minLength" { Filter::MinLength } else { Filter::MaxLength };
            read_bound(reader, name, at, |length| Component::Filter(filter(length)), read)?;
        }
        "uniqueLang" => {
            if reader.switch(shape.node, name)? {
                shape.needs_path(name)?;
                read.push(Component::UniqueLang);
            }
        }
        "closed" if reader.index.local(at.object) == Some("ByTypes") => {
            reader.at_most_one(shape.node, name)?;
            let ignored = ignored_properties(reader, shape.node)?;
            read.extend(closed_by_types(reader, at, ignored)?);
        }
        "closed" => read.extend(closed(reader, shape.node)?),
        "sparql" => read.extend(read_sparql(reader, shape, at)?.map(Component::Opaque)),
        _ => read.push(read_component(reader, shape, name, at)?),
    }
    if !may_repeat(name) && reader.index.values(shape.node, name)[0].object != at.object {
        reader.take_reading(at, &format!("sh:{name} has more than one value"), "all must hold");
    }
    Ok(())
}

fn read_component(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
    name: &str,
    at: &Statement,
) -> Reading<Component> {
    if matches!(name, "lessThan" | "lessThanOrEquals") {
        shape.needs_path(name)?;
    }
    Ok(match name {
        "class" => Component::Class(reader.iri(at)?),
        "equals" => Component::Equals(reader.iri(at)?),
        "disjoint" => Component::Disjoint(reader.iri(at)?),
        "lessThan" => Component::LessThan(reader.iri(at)?),
        "lessThanOrEquals" => Component::LessThanOrEquals(reader.iri(at)?),
        "hasValue" => Component::HasValue(reader.index.graph[at.object].clone()),
        "not" => Component::Not(reader.shape(at)?),
        "and" => Component::And(shape_list(reader, at)?),
        "or" => Component::Or(shape_list(reader, at)?),
        "xone" => Component::Xone(shape_list(reader, at)?),
        "node" => Component::Node(node_shape(reader, at)?),
        "property" => Component::Property(property_shape(reader, at)?),
        _ => Component::Filter(read_filter(reader, shape.node, name, at)?),
    })
}

fn read_filter(
    reader: &mut Reader<'_, '_>,
    shape: SourceNode,
    name: &str,
    at: &Statement,
) -> Reading<Filter> {
    let index = reader.index;
    let range = |comparison| match index.literal(at.object) {
        Some(bound) => Ok(Filter::Range(comparison, bound.clone())),
        None => Err(reader.expected(at, "a literal")),
    };
    match name {
        "minExclusive" => range(Comparison::Greater),
        "minInclusive" => range(Comparison::GreaterOrEqual),
        "maxExclusive" => range(Comparison::Less),
        "maxInclusive" => range(Comparison::LessOrEqual),
        "datatype" => Ok(Filter::Datatype(reader.iri(at)?)),
        "nodeKind" => NODE_KINDS
            .iter()
            .find(|(kind, _)| index.local(at.object) == Some(kind))
            .map(|(_, kinds)| Filter::Kind(*kinds))
            .ok_or_else(|| reader.expected(at, "one of the six node kinds")),
        "pattern" => reader.pattern(shape, at).map(Filter::Pattern),
        "languageIn" => {
            let ranges = reader.members(at)?.into_iter().map(|at| Ok(reader.string(&at)?.into()));
            ranges.collect::<Reading<_>>().map(Filter::LanguageIn)
        }
        _ => reader.terms(at).map(Filter::In),
    }
}

/// A count or a length. Of one that is too large to hold, a lower bound keeps the part that
/// fits, and an upper bound is true of every graph that can be validated.
fn read_bound(
    reader: &mut Reader<'_, '_>,
    name: &str,
    at: &Statement,
    component: impl Fn(u64) -> Component,
    read: &mut Vec<Component>,
) -> Reading<()> {
    let is_lower = name.starts_with("min") || name.starts_with("qualifiedMin");
    let count = reader.count(at, is_lower)?;
    if count <= MAX_COUNT || is_lower {
        read.push(component(count.min(MAX_COUNT)));
    }
    if count > MAX_COUNT {
        return Err(Fault::Unsupported(format!("sh:{name} is not counted beyond 10^18")));
    }
    Ok(())
}

fn shape_list(reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<Vec<ShapeId>> {
    reader.members(at)?.iter().map(|member| reader.shape(member)).collect()
}

fn node_shape(reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<ShapeId> {
    if reader.index.has(at.object, "path") {
        let fault = "sh:node takes a node shape, and this one has an sh:path";
        reader.take_reading(at, fault, "each value must conform to it");
    }
    reader.shape(at)
}

fn property_shape(reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<ShapeId> {
    let shape = reader.shape(at)?;
    let index = reader.index;
    if !index.has(at.object, "path") && index.graph.about(at.object).next().is_some() {
        let fault = "sh:property takes a shape with an sh:path";
        let reading = if reader.index.constraint_statements(at.object).next().is_none() {
            "this one has no constraints either"
        } else if is_about_focus_node(reader.index, at.object) {
            "this one is read as a node shape"
        } else {
            return Err(Fault::IllFormed(fault.into()));
        };
        reader.take_reading(at, fault, reading);
    }
    Ok(shape)
}

/// Whether a shape has no path by design: it says so, or it only combines shapes with paths.
fn is_about_focus_node(index: &ShapeIndex<'_>, shape: SourceNode) -> bool {
    index.typing(shape, "NodeShape").is_some()
        || index.constraint_statements(shape).all(|(name, at)| {
            let have_paths = |members: Vec<&Statement>| {
                members.iter().all(|member| index.has(member.object, "path"))
            };
            vocabulary::takes_shapes(name) && index.list(at.object).is_ok_and(have_paths)
        })
}

fn qualified(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
    name: &str,
    at: &Statement,
    read: &mut Vec<Component>,
) -> Reading<()> {
    let Some(value) = reader.at_most_one(shape.node, "qualifiedValueShape")? else {
        let message = format!("sh:{name} has no effect without sh:qualifiedValueShape");
        reader.report(DiagnosticKind::NoEffect, at, message);
        return Ok(());
    };
    shape.needs_path(name)?;
    let own = reader.shape(value)?;
    let mut siblings = IndexSet::new();
    if reader.switch(shape.node, "qualifiedValueShapesDisjoint")? {
        let statements = sibling_statements(reader.index, shape.node);
        reader.spend(statements.len(), at)?;
        siblings = statements.iter().map(|at| reader.shape(at)).collect::<Reading<_>>()?;
    }
    let siblings = siblings.into_iter().filter(|&sibling| sibling != own).collect();
    let values = Qualified { shape: own, siblings };
    let component = match name {
        "qualifiedMinCount" => Component::QualifiedMinCount,
        _ => Component::QualifiedMaxCount,
    };
    read_bound(reader, name, at, |count| component(values.clone(), count), read)
}

/// The `sh:qualifiedValueShape` statements of all the properties of a shape's parents.
fn sibling_statements<'g>(index: &ShapeIndex<'g>, shape: SourceNode) -> Vec<&'g Statement> {
    let parents = index.parents.get(&shape).into_iter().flatten();
    let properties = parents.flat_map(|&parent| index.values(parent, "property"));
    properties.flat_map(|p| index.values(p.object, "qualifiedValueShape")).copied().collect()
}

fn closed(reader: &mut Reader<'_, '_>, shape: SourceNode) -> Reading<Option<Component>> {
    let index = reader.index;
    if !reader.switch(shape, "closed")? {
        return Ok(None);
    }
    let mut allowed = IndexSet::new();
    for property in index.values(shape, "property") {
        match path_of(reader, property.object) {
            Ok(Some(Path::Predicate(predicate))) => allowed.extend([predicate]),
            Ok(_) => {}
            Err(Fault::Fatal(error)) => return Err(error.into()),
            // Of two paths neither may be the one meant, but the standard allows both.
            Err(_) => {
                let paths = index.values(property.object, "path");
                allowed.extend(paths.iter().filter_map(|path| index.iri(path.object)));
            }
        }
    }
    allowed.extend(ignored_properties(reader, shape)?);
    Ok(Some(Component::Closed(allowed.into_iter().collect())))
}

fn ignored_properties(reader: &mut Reader<'_, '_>, shape: SourceNode) -> Reading<Vec<NamedNode>> {
    let index = reader.index;
    let mut ignored = Vec::new();
    for (position, at) in index.values(shape, "ignoredProperties").iter().enumerate() {
        if position == 1 {
            let fault = "sh:ignoredProperties has more than one value";
            reader.take_reading(at, fault, "all are ignored");
        }
        if index.graph[at.object].is_named_node() && !index.looks_like_list(at.object) {
            let fault = "sh:ignoredProperties takes a list, written ( … )";
            reader.take_reading(at, fault, "this value is read as its member");
            ignored.push(reader.iri(at)?);
            continue;
        }
        for member in reader.members(at)? {
            ignored.push(reader.iri(&member)?);
        }
    }
    Ok(ignored)
}
