//! The constraint components and target types that a document defines, and their parameters.

use indexmap::IndexMap;
use oxrdf::Variable;
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::ShapeIndex;
use super::vocabulary::{self, sh};
use crate::rdf::{SourceGraph, SourceNode, Statement};

/// A constraint component or a target type.
pub struct Template {
    pub node: SourceNode,
    pub parameters: Vec<Parameter>,
    /// Whether a parameter is missing from `parameters` because it names no predicate.
    pub has_broken_parameter: bool,
}

pub struct Parameter {
    pub predicate: SourceNode,
    /// The predicate's local name, if a variable can have it.
    pub variable: Option<Variable>,
    pub is_optional: bool,
}

impl Template {
    pub fn new(index: &ShapeIndex<'_>, node: SourceNode) -> Self {
        let declarations = index.values(node, "parameter");
        let parameter = |declaration: SourceNode| {
            let [path] = index.values(declaration, "path") else { return None };
            let mut optional = index.values(declaration, "optional").iter();
            Some(Parameter {
                predicate: path.object,
                variable: variable(index.graph.iri(path.object)?.as_str()),
                is_optional: optional.any(|at| index.text(at.object) == Some("true")),
            })
        };
        let parameters: Vec<_> =
            declarations.iter().filter_map(|at| parameter(at.object)).collect();
        Self { node, has_broken_parameter: parameters.len() < declarations.len(), parameters }
    }
}

/// The longest XML name at the end of an IRI, as a variable.
fn variable(iri: &str) -> Option<Variable> {
    let tail = iri.rsplit(|c: char| !c.is_alphanumeric() && !"_-.".contains(c)).next()?;
    Variable::new(tail.trim_start_matches(|c: char| !c.is_alphabetic() && c != '_')).ok()
}

/// A document's own constraint components.
#[derive(Default)]
pub struct Templates {
    templates: Vec<Template>,
    /// For each predicate, the templates that have it as a parameter.
    by_parameter: FxHashMap<SourceNode, Vec<usize>>,
}

impl Templates {
    pub fn new(index: &ShapeIndex<'_>) -> Self {
        let mut nodes: Vec<_> =
            index.instances_of(&[sh("ConstraintComponent")]).into_iter().collect();
        // SHACL's vocabulary and DASH describe the built-in components too.
        nodes.retain(|&node| {
            index.iri(node).and_then(|iri| vocabulary::parameter_of(&iri)).is_none()
        });
        nodes.sort_unstable();
        let templates: Vec<_> = nodes.into_iter().map(|node| Template::new(index, node)).collect();
        let mut by_parameter: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (place, template) in templates.iter().enumerate() {
            for parameter in &template.parameters {
                by_parameter.entry(parameter.predicate).or_default().push(place);
            }
        }
        Self { templates, by_parameter }
    }

    pub fn parameters(&self) -> FxHashSet<SourceNode> {
        self.by_parameter.keys().copied().collect()
    }

    /// The components to whose mandatory parameters a shape gives values, with all that it gives.
    pub fn used_by<'g>(
        &self,
        graph: &'g SourceGraph,
        shape: SourceNode,
    ) -> Vec<(&Template, Vec<&'g Statement>)> {
        let mut used: IndexMap<usize, Vec<_>> = IndexMap::new();
        for at in graph.about(shape) {
            for &place in self.by_parameter.get(&at.predicate).into_iter().flatten() {
                used.entry(place).or_default().push(at);
            }
        }
        let used = used.into_iter().map(|(place, given)| (&self.templates[place], given));
        used.filter(|(template, given)| {
            let mut mandatory = template.parameters.iter().filter(|p| !p.is_optional);
            mandatory.all(|parameter| given.iter().any(|at| at.predicate == parameter.predicate))
        })
        .collect()
    }
}
