//! Reading the constraints of SHACL Core.

use indexmap::IndexSet;
use oxrdf::NamedNode;

use super::reader::{CurrentShape, Fault, Reader, Reading};
use super::values::MAX_COUNT;
use super::vocabulary::{self, NODE_KINDS, Property, component_of};
use super::{Component, Constraint, DiagnosticKind, LoadError, Path, Qualified, ShapeId};
use crate::rdf::{SourceNode, Statement};
use crate::terms::{Comparison, Filter, Pattern};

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

impl<'g> Reader<'_, 'g> {
    /// The constraints of the built-in components in the order written, then the others.
    pub fn constraints(&mut self, shape: CurrentShape<'_>) -> Result<Vec<Constraint>, LoadError> {
        let index = self.index;
        let mut constraints = Vec::new();
        for at in index.graph.about(shape.node) {
            let Some(name) = index.local(at.predicate) else { continue };
            let mut components = Vec::new();
            let outcome = match vocabulary::property(name) {
                Some(Property::Constraint) => self.constraint(shape, name, at, &mut components),
                Some(Property::Extension) => {
                    Err(Fault::Unsupported(format!("sh:{name} is not part of SHACL 1.0")))
                }
                _ => continue,
            };
            if let Err(fault) = outcome {
                let statements = self.parameters(shape.node, name, at);
                let opaque = self.opaque(fault, component_of(name), shape.path, &statements)?;
                components.push(Component::Opaque(opaque));
            }
            constraints.extend(
                components
                    .into_iter()
                    .map(|component| Constraint { component, location: index.graph.location(at) }),
            );
        }
        constraints.extend(self.custom_constraints(shape)?);
        Ok(constraints)
    }

    /// Every statement that the constraint with this main parameter depends on, itself first.
    pub fn parameters(
        &self,
        shape: SourceNode,
        name: &'g str,
        at: &'g Statement,
    ) -> Vec<&'g Statement> {
        let index = self.index;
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
                    statements.extend(self.sibling_statements(shape));
                }
                _ => statements.extend(values),
            }
        }
        statements
    }

    /// Adds what can be read of one constraint to `read`.
    fn constraint(
        &mut self,
        shape: CurrentShape<'_>,
        name: &'g str,
        at: &'g Statement,
        read: &mut Vec<Component>,
    ) -> Reading<()> {
        match name {
            "qualifiedMinCount" | "qualifiedMaxCount" => self.qualified(shape, name, at, read)?,
            "minCount" | "maxCount" => {
                self.needs_path(shape, name)?;
                let component =
                    if name == "minCount" { Component::MinCount } else { Component::MaxCount };
                self.bound(name, at, component, read)?;
            }
            "minLength" | "maxLength" => {
                let filter =
                    if name == "minLength" { Filter::MinLength } else { Filter::MaxLength };
                self.bound(name, at, |length| Component::Filter(filter(length)), read)?;
            }
            "uniqueLang" => {
                if self.switch(shape.node, name)? {
                    self.needs_path(shape, name)?;
                    read.push(Component::UniqueLang);
                }
            }
            "closed" => read.extend(self.closed(shape.node, at)?),
            "sparql" => read.extend(self.sparql(shape, at)?.map(Component::Opaque)),
            _ => read.push(self.component(shape, name, at)?),
        }
        if !may_repeat(name) && self.index.values(shape.node, name)[0].object != at.object {
            self.take_reading(at, &format!("sh:{name} has more than one value"), "all must hold");
        }
        Ok(())
    }

    fn component(
        &mut self,
        shape: CurrentShape<'_>,
        name: &str,
        at: &Statement,
    ) -> Reading<Component> {
        if matches!(name, "class" | "datatype" | "nodeKind")
            && self.index.looks_like_list(at.object)
        {
            return Err(Fault::Unsupported(format!(
                "sh:{name} with a list is not part of SHACL 1.0"
            )));
        }
        if matches!(name, "lessThan" | "lessThanOrEquals") {
            self.needs_path(shape, name)?;
        }
        Ok(match name {
            "class" => Component::Class(self.iri(at)?),
            "equals" => Component::Equals(self.iri(at)?),
            "disjoint" => Component::Disjoint(self.iri(at)?),
            "lessThan" => Component::LessThan(self.iri(at)?),
            "lessThanOrEquals" => Component::LessThanOrEquals(self.iri(at)?),
            "hasValue" => Component::HasValue(self.index.graph[at.object].clone()),
            "not" => Component::Not(self.shape(at)?),
            "and" => Component::And(self.shapes(at)?),
            "or" => Component::Or(self.shapes(at)?),
            "xone" => Component::Xone(self.shapes(at)?),
            "node" => Component::Node(self.node_shape(at)?),
            "property" => Component::Property(self.property_shape(at)?),
            _ => Component::Filter(self.filter(shape.node, name, at)?),
        })
    }

    fn filter(&mut self, shape: SourceNode, name: &str, at: &Statement) -> Reading<Filter> {
        let index = self.index;
        let range = |comparison| match index.literal(at.object) {
            Some(bound) => Ok(Filter::Range(comparison, bound.clone())),
            None => Err(self.expected(at, "a literal")),
        };
        match name {
            "minExclusive" => range(Comparison::Greater),
            "minInclusive" => range(Comparison::GreaterOrEqual),
            "maxExclusive" => range(Comparison::Less),
            "maxInclusive" => range(Comparison::LessOrEqual),
            "datatype" => Ok(Filter::Datatype(self.iri(at)?)),
            "nodeKind" => NODE_KINDS
                .iter()
                .find(|(kind, _)| index.local(at.object) == Some(kind))
                .map(|(_, kinds)| Filter::Kind(*kinds))
                .ok_or_else(|| self.expected(at, "one of the six node kinds")),
            "pattern" => self.pattern(shape, at).map(Filter::Pattern),
            "languageIn" => {
                let ranges = self.members(at)?.into_iter().map(|at| Ok(self.string(&at)?.into()));
                ranges.collect::<Reading<_>>().map(Filter::LanguageIn)
            }
            _ => {
                let members = self.list(at)?.into_iter().map(|at| &index.graph[at.object]);
                // The data has blank nodes of its own, and a counterexample could not name these.
                Ok(Filter::In(members.filter(|term| !term.is_blank_node()).cloned().collect()))
            }
        }
    }

    /// A statement for each member of a list, as though it were the parameter's own value.
    fn members(&mut self, at: &Statement) -> Reading<Vec<Statement>> {
        Ok(self.list(at)?.into_iter().map(|member| at.with_object(member.object)).collect())
    }

    fn needs_path(&self, shape: CurrentShape<'_>, name: &str) -> Reading<()> {
        match shape.path {
            Some(_) => Ok(()),
            None => Err(Fault::IllFormed(format!("sh:{name} needs a shape with an sh:path"))),
        }
    }

    /// A count or a length. Of one that is too large to hold, a lower bound keeps the part that
    /// fits, and an upper bound is true of every graph that can be validated.
    fn bound(
        &mut self,
        name: &str,
        at: &Statement,
        component: impl Fn(u64) -> Component,
        read: &mut Vec<Component>,
    ) -> Reading<()> {
        let is_lower = name.starts_with("min") || name.starts_with("qualifiedMin");
        let count = self.count(at, is_lower)?;
        if count <= MAX_COUNT || is_lower {
            read.push(component(count.min(MAX_COUNT)));
        }
        if count > MAX_COUNT {
            return Err(Fault::Unsupported(format!("sh:{name} is not counted beyond 10^18")));
        }
        Ok(())
    }

    fn pattern(&mut self, shape: SourceNode, at: &Statement) -> Reading<Pattern> {
        let source = self.string(at)?;
        let flags = self.at_most_one(shape, "flags")?.map_or(Ok(""), |at| self.string(at))?;
        let compiled = self.patterns.entry((source, flags));
        compiled.or_insert_with(|| Pattern::new(source, flags)).clone().map_err(|reason| {
            Fault::IllFormed(format!("{} is not valid: {reason}", self.index.show_statement(at)))
        })
    }

    fn shapes(&mut self, at: &Statement) -> Reading<Vec<ShapeId>> {
        self.members(at)?.iter().map(|member| self.shape(member)).collect()
    }

    fn node_shape(&mut self, at: &Statement) -> Reading<ShapeId> {
        if self.index.has(at.object, "path") {
            let fault = "sh:node takes a node shape, and this one has an sh:path";
            self.take_reading(at, fault, "each value must conform to it");
        }
        self.shape(at)
    }

    fn property_shape(&mut self, at: &Statement) -> Reading<ShapeId> {
        let shape = self.shape(at)?;
        let index = self.index;
        if !index.has(at.object, "path") && index.graph.about(at.object).next().is_some() {
            let fault = "sh:property takes a shape with an sh:path";
            let reading = if self.constraint_statements(at.object).next().is_none() {
                "this one has no constraints either"
            } else if self.is_about_focus_node(at.object) {
                "this one is read as a node shape"
            } else {
                return Err(Fault::IllFormed(fault.into()));
            };
            self.take_reading(at, fault, reading);
        }
        Ok(shape)
    }

    /// Whether a shape has no path by design: it says so, or it only combines shapes with paths.
    fn is_about_focus_node(&self, shape: SourceNode) -> bool {
        let index = self.index;
        index.typing(shape, "NodeShape").is_some()
            || self.constraint_statements(shape).all(|(name, at)| {
                let have_paths = |members: Vec<&Statement>| {
                    members.iter().all(|member| index.has(member.object, "path"))
                };
                vocabulary::takes_shapes(name) && index.list(at.object).is_ok_and(have_paths)
            })
    }

    /// The main parameters of a shape's constraints, with their local names if they are SHACL's.
    pub fn constraint_statements(
        &self,
        shape: SourceNode,
    ) -> impl Iterator<Item = (&'g str, &'g Statement)> {
        self.index.graph.about(shape).filter_map(|at| {
            if self.index.components.is_parameter(at.predicate) {
                return Some(("", at));
            }
            let name = self.index.local(at.predicate)?;
            let role = vocabulary::property(name)?;
            matches!(role, Property::Constraint | Property::Extension).then_some((name, at))
        })
    }

    fn qualified(
        &mut self,
        shape: CurrentShape<'_>,
        name: &str,
        at: &Statement,
        read: &mut Vec<Component>,
    ) -> Reading<()> {
        let Some(value) = self.at_most_one(shape.node, "qualifiedValueShape")? else {
            let message = format!("sh:{name} has no effect without sh:qualifiedValueShape");
            self.report(DiagnosticKind::NoEffect, at, message);
            return Ok(());
        };
        self.needs_path(shape, name)?;
        let own = self.shape(value)?;
        let mut siblings = IndexSet::new();
        if self.switch(shape.node, "qualifiedValueShapesDisjoint")? {
            let statements = self.sibling_statements(shape.node);
            self.spend(statements.len(), at)?;
            siblings = statements.iter().map(|at| self.shape(at)).collect::<Reading<_>>()?;
        }
        let siblings = siblings.into_iter().filter(|&sibling| sibling != own).collect();
        let values = Qualified { shape: own, siblings };
        let component = match name {
            "qualifiedMinCount" => Component::QualifiedMinCount,
            _ => Component::QualifiedMaxCount,
        };
        self.bound(name, at, |count| component(values.clone(), count), read)
    }

    /// The `sh:qualifiedValueShape` statements of all the properties of a shape's parents.
    fn sibling_statements(&self, shape: SourceNode) -> Vec<&'g Statement> {
        let index = self.index;
        let parents = index.parents.get(&shape).into_iter().flatten();
        let properties = parents.flat_map(|&parent| index.values(parent, "property"));
        properties.flat_map(|p| index.values(p.object, "qualifiedValueShape")).copied().collect()
    }

    fn closed(&mut self, shape: SourceNode, at: &Statement) -> Reading<Option<Component>> {
        let index = self.index;
        if index.local(at.object) == Some("ByTypes") {
            return Err(Fault::Unsupported("sh:closed sh:ByTypes is not part of SHACL 1.0".into()));
        }
        if !self.switch(shape, "closed")? {
            return Ok(None);
        }
        let mut allowed = IndexSet::new();
        for property in index.values(shape, "property") {
            match self.path_of(property.object) {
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
        allowed.extend(self.ignored_properties(shape)?);
        Ok(Some(Component::Closed(allowed.into_iter().collect())))
    }

    fn ignored_properties(&mut self, shape: SourceNode) -> Reading<Vec<NamedNode>> {
        let index = self.index;
        let mut ignored = Vec::new();
        for (position, at) in index.values(shape, "ignoredProperties").iter().enumerate() {
            if position == 1 {
                let fault = "sh:ignoredProperties has more than one value";
                self.take_reading(at, fault, "all are ignored");
            }
            if index.graph[at.object].is_named_node() && !index.looks_like_list(at.object) {
                let fault = "sh:ignoredProperties takes a list, written ( … )";
                self.take_reading(at, fault, "this value is read as its member");
                ignored.push(self.iri(at)?);
                continue;
            }
            for member in self.members(at)? {
                ignored.push(self.iri(&member)?);
            }
        }
        Ok(ignored)
    }
}
