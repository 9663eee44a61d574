//! What a result is about, and the places in the files that it points at.

use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedOrBlankNode, Term};

use super::{Element, Outline, phrase};
use crate::rdf::{Location, Statement};
use crate::shapes::{ConstraintId, Path, ShapeId, sh};

/// The shape and the path that a result is about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subject {
    /// The nearest shape that has a name, with the user's prefixes. Empty for a whole document.
    pub name: String,
    /// That shape's IRI, if it has one.
    pub iri: Option<NamedNode>,
    /// The path of the nearest property shape.
    pub path: Option<Path>,
}

/// A place that a result points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Where it is.
    pub location: Location,
    /// What stands there, in short: `sh:maxCount 1`.
    pub text: String,
    /// Whether it is in the older of two documents.
    pub in_old: bool,
}

impl Label {
    pub(crate) fn new(location: &Location, text: String) -> Self {
        Self { location: location.clone(), text, in_old: false }
    }

    /// The label for a document as a whole.
    pub(crate) fn whole_document(name: &str) -> Self {
        Self::new(&Location::line(&name.into(), 0), String::new())
    }
}

impl Outline<'_> {
    pub fn subject(&self, shape: ShapeId) -> Subject {
        let iri = match &self.document[self.document.owner(shape)].node {
            NamedOrBlankNode::NamedNode(iri) => Some(iri.clone()),
            NamedOrBlankNode::BlankNode(_) => None,
        };
        Subject { name: self.document.shape_name(shape), iri, path: self.path(shape).cloned() }
    }

    pub fn label(&self, element: Element) -> Label {
        let document = self.document;
        match element {
            Element::Target(shape, index) => {
                let target = &document[shape].targets[index];
                Label::new(&target.location, target.selector.display(&document.prefixes))
            }
            Element::Shape(shape) => {
                Label::new(&document[shape].location, phrase::shape(document, shape))
            }
            Element::Constraint(id) => {
                Label::new(&document[id].location, phrase::constraint(document, self.component(id)))
            }
        }
    }

    /// A label that can be read without its surroundings: `sh:minCount 1 on ex:name`.
    pub fn label_with_path(&self, element: Element) -> Label {
        let mut label = self.label(element);
        if let Some(path) = element.constraint().and_then(|id| self.path(id.shape)) {
            label.text += &format!(" on {}", path.display(&self.document.prefixes));
        }
        label
    }

    /// Where a shape gives a value to `sh:{name}`.
    pub fn parameter_label(&self, shape: ShapeId, name: &str) -> Option<Label> {
        let (document, parameter) = (self.document, sh(name));
        let graph = &document.graph;
        let node = graph.node(document[shape].node.clone())?;
        let statement = graph.values(node, parameter.as_ref()).next()?;
        let value = match (&document[shape].path, &graph[statement.object]) {
            (Some(path), _) if name == "path" => path.display(&document.prefixes),
            (_, Term::BlankNode(_)) => "…".into(),
            (_, term) => document.prefixes.term(term),
        };
        Some(Label::new(&graph.location(statement), format!("sh:{name} {value}")))
    }

    /// Where a member of a constraint's list stands; failing that, where the constraint does.
    pub fn member_label(&self, constraint: ConstraintId, member: &Term, text: String) -> Label {
        let (graph, location) = (&self.document.graph, &self.document[constraint].location);
        let found = self.listed(constraint).find(|at| graph[at.object] == *member);
        Label::new(found.map(|at| graph.object_location(at)).as_ref().unwrap_or(location), text)
    }

    /// The cells of a constraint's list, each with its member.
    pub fn cells(&self, constraint: ConstraintId) -> impl Iterator<Item = (&Term, &Term)> {
        let graph = &self.document.graph;
        self.listed(constraint).map(|at| (&graph[at.subject], &graph[at.object]))
    }

    /// The `rdf:first` statements of the list that stands where a constraint does.
    fn listed(&self, constraint: ConstraintId) -> impl Iterator<Item = &Statement> {
        let (graph, location) = (&self.document.graph, &self.document[constraint].location);
        let node = graph.node(self.document[constraint.shape].node.clone());
        let parameters = node.into_iter().flat_map(|node| graph.about(node));
        let rest = |&cell: &_| graph.values(cell, rdf::REST).next().map(|at| at.object);
        let cells = move |head: &Statement| {
            std::iter::successors(Some(head.object), rest).take(graph.statements().len())
        };
        (parameters.filter(move |at| graph.location(at) == *location).flat_map(cells))
            .filter_map(|cell| graph.values(cell, rdf::FIRST).next())
    }
}
