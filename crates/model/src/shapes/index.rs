//! The shapes graph as SHACL looks at it: parameters, lists, classes, and which nodes are shapes.

use indexmap::IndexMap;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::ShapeId;
use super::vocabulary::{self, NAMESPACE, Property, sh};
use crate::rdf::{SourceGraph, SourceNode, Statement};

/// Why a node is not a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotAList {
    Malformed,
    Cyclic,
}

pub struct ShapeIndex<'g> {
    pub graph: &'g SourceGraph,
    /// The values of SHACL's properties, by subject and local name.
    parameters: FxHashMap<(SourceNode, &'g str), Vec<&'g Statement>>,
    subclasses: FxHashMap<SourceNode, Vec<SourceNode>>,
    instances: FxHashMap<SourceNode, Vec<SourceNode>>,
    /// Every shape, in order of first mention, with a statement that makes it one.
    pub shapes: IndexMap<SourceNode, &'g Statement, FxBuildHasher>,
    /// For each property shape, the shapes that have it under `sh:property`.
    pub parents: FxHashMap<SourceNode, Vec<SourceNode>>,
    custom_parameters: FxHashSet<SourceNode>,
}

impl<'g> ShapeIndex<'g> {
    /// It has no shapes until [`Self::find_shapes`].
    pub fn new(graph: &'g SourceGraph) -> Self {
        let mut index = Self {
            graph,
            parameters: FxHashMap::default(),
            subclasses: FxHashMap::default(),
            instances: FxHashMap::default(),
            shapes: IndexMap::default(),
            parents: FxHashMap::default(),
            custom_parameters: FxHashSet::default(),
        };
        for statement @ &Statement { subject, predicate, object, .. } in graph.statements() {
            if let Some(name) = index.local(predicate) {
                index.parameters.entry((subject, name)).or_default().push(statement);
                if name == "property" {
                    index.parents.entry(object).or_default().push(subject);
                }
            } else if graph.iri(predicate) == Some(rdf::TYPE) {
                index.instances.entry(object).or_default().push(subject);
            } else if graph.iri(predicate) == Some(rdfs::SUB_CLASS_OF) {
                index.subclasses.entry(object).or_default().push(subject);
            }
        }
        index
    }

    /// Follows the standard's definition of a shape, given the parameters of the document's own
    /// components.
    pub fn find_shapes(&mut self, custom_parameters: FxHashSet<SourceNode>) {
        self.custom_parameters = custom_parameters;
        let graph = self.graph;
        let declared = self.declared_shapes();
        let mut cells = FxHashSet::default();
        let mut found = Vec::new();
        for statement in graph.statements() {
            let name = self.local(statement.predicate).unwrap_or_default();
            let role = vocabulary::property(name).unwrap_or(Property::Other);
            if !matches!(role, Property::Annotation | Property::Other)
                || declared.contains(&statement.subject)
                || self.is_custom_parameter(statement.predicate)
            {
                found.push((statement.subject, statement));
            }
            if vocabulary::takes_shape(name) {
                found.push((statement.object, statement));
            } else if vocabulary::takes_shapes(name) {
                // A broken list still mentions shapes, so this does not ask for a sound one.
                let mut pending = vec![statement.object];
                while let Some(cell) = pending.pop() {
                    if cells.insert(cell) {
                        found.extend(graph.values(cell, rdf::FIRST).map(|s| (s.object, s)));
                        pending.extend(graph.values(cell, rdf::REST).map(|s| s.object));
                    }
                }
            }
        }
        for (node, statement) in found.into_iter().filter(|(node, _)| !graph[*node].is_literal()) {
            let known = self.shapes.entry(node).or_insert(statement);
            if known.subject != node && statement.subject == node {
                *known = statement;
            }
        }
        self.shapes.sort_unstable_keys();
    }

    pub fn is_custom_parameter(&self, predicate: SourceNode) -> bool {
        self.custom_parameters.contains(&predicate)
    }

    /// The main parameters of a shape's constraints, with their local names if they are SHACL's.
    pub fn constraint_statements(
        &self,
        shape: SourceNode,
    ) -> impl Iterator<Item = (&'g str, &'g Statement)> {
        self.graph.about(shape).filter_map(|at| {
            if self.is_custom_parameter(at.predicate) {
                return Some(("", at));
            }
            let name = self.local(at.predicate)?;
            let role = vocabulary::property(name)?;
            matches!(role, Property::Constraint | Property::Extension).then_some((name, at))
        })
    }

    /// The nodes whose type says that they are shapes.
    pub fn declared_shapes(&self) -> FxHashSet<SourceNode> {
        self.instances_of(&[sh("NodeShape"), sh("PropertyShape"), sh("ShapeClass")])
    }

    /// The nodes whose type says that they are classes.
    pub fn classes(&self) -> FxHashSet<SourceNode> {
        let owl_class = NamedNode::new_unchecked("http://www.w3.org/2002/07/owl#Class");
        self.instances_of(&[rdfs::CLASS.into(), owl_class, sh("ShapeClass")])
    }

    /// The instances of these classes and of their subclasses.
    pub fn instances_of(&self, classes: &[NamedNode]) -> FxHashSet<SourceNode> {
        let mut pending: Vec<_> =
            classes.iter().filter_map(|c| self.graph.node(c.clone())).collect();
        let mut visited = FxHashSet::default();
        let mut instances = FxHashSet::default();
        while let Some(class) = pending.pop() {
            if visited.insert(class) {
                instances.extend(self.instances.get(&class).into_iter().flatten());
                pending.extend(self.subclasses.get(&class).into_iter().flatten());
            }
        }
        instances
    }

    pub fn shape(&self, node: SourceNode) -> Option<ShapeId> {
        self.shapes.get_index_of(&node).map(|index| ShapeId(index as u32))
    }

    /// The local name of an IRI in the SHACL namespace.
    pub fn local(&self, node: SourceNode) -> Option<&'g str> {
        self.graph.iri(node)?.as_str().strip_prefix(NAMESPACE)
    }

    /// The statements that give `subject` a value for the SHACL property with this local name.
    pub fn values(&self, subject: SourceNode, name: &'g str) -> &[&'g Statement] {
        self.parameters.get(&(subject, name)).map_or(&[], Vec::as_slice)
    }

    pub fn has(&self, subject: SourceNode, name: &'g str) -> bool {
        !self.values(subject, name).is_empty()
    }

    /// The statement that gives `subject` the type of SHACL with this local name.
    pub fn typing(&self, subject: SourceNode, name: &str) -> Option<&'g Statement> {
        self.graph.values(subject, rdf::TYPE).find(|at| self.local(at.object) == Some(name))
    }

    pub fn iri(&self, node: SourceNode) -> Option<NamedNode> {
        self.graph.iri(node).map(NamedNodeRef::into_owned)
    }

    pub fn literal(&self, node: SourceNode) -> Option<&'g Literal> {
        match &self.graph[node] {
            Term::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The text of a literal or an IRI.
    pub fn text(&self, node: SourceNode) -> Option<&'g str> {
        self.literal(node).map(Literal::value).or_else(|| Some(self.graph.iri(node)?.as_str()))
    }

    pub fn messages(&self, subject: SourceNode) -> Vec<Literal> {
        let messages = self.values(subject, "message").iter();
        messages.filter_map(|statement| self.literal(statement.object).cloned()).collect()
    }

    /// Whether a node is empty or has a first member, as a list does.
    pub fn looks_like_list(&self, node: SourceNode) -> bool {
        self.graph.iri(node) == Some(rdf::NIL)
            || self.graph.values(node, rdf::FIRST).next().is_some()
    }

    /// The `rdf:first` statements of a list.
    pub fn list(&self, mut cell: SourceNode) -> Result<Vec<&'g Statement>, NotAList> {
        let only = |cell, predicate| {
            let mut values = self.graph.values(cell, predicate);
            values.next().filter(|_| values.next().is_none()).ok_or(NotAList::Malformed)
        };
        let mut members = Vec::new();
        let mut visited = FxHashSet::default();
        while self.graph.iri(cell) != Some(rdf::NIL) {
            if !visited.insert(cell) {
                return Err(NotAList::Cyclic);
            }
            members.push(only(cell, rdf::FIRST)?);
            cell = only(cell, rdf::REST)?.object;
        }
        Ok(members)
    }

    /// A term for a message. Blank nodes have no names that the user would know.
    pub fn show(&self, node: SourceNode) -> String {
        const MOST_CHARACTERS: usize = 80;
        match &self.graph[node] {
            Term::BlankNode(_) if self.looks_like_list(node) => "( … )".into(),
            Term::BlankNode(_) => "[ … ]".into(),
            Term::NamedNode(iri) if *iri == rdf::NIL => "( )".into(),
            Term::NamedNode(iri) => self.graph.prefixes.term(iri),
            literal => {
                let text = self.graph.prefixes.term(literal);
                let cut = text.char_indices().nth(MOST_CHARACTERS);
                cut.map_or_else(|| text.clone(), |(at, _)| format!("{}…", &text[..at]))
            }
        }
    }

    /// A statement's predicate and object, for a message.
    pub fn show_statement(&self, statement: &Statement) -> String {
        format!("{} {}", self.show(statement.predicate), self.show(statement.object))
    }
}
