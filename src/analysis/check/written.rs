//! The triples of a document beside its shapes, for the rules that look at how it is written.

use oxrdf::{NamedNodeRef, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rdf::{SourceGraph, SourceNode, Statement};
use crate::shapes::{Document, ShapeId, sh};

/// How many blank nodes may lie between a triple and the shape that it is written in.
const FARTHEST: usize = 1000;

/// A shapes graph, with the ways between its nodes and the shapes.
pub(super) struct WrittenShapes<'d> {
    pub graph: &'d SourceGraph,
    document: &'d Document,
    shapes: FxHashMap<SourceNode, ShapeId>,
    /// For each node, the statements that have it as their object.
    uses: FxHashMap<SourceNode, Vec<&'d Statement>>,
    /// The shapes of which loading had something to say.
    odd: FxHashSet<ShapeId>,
}

impl<'d> WrittenShapes<'d> {
    pub fn new(document: &'d Document) -> Self {
        let graph = &*document.graph;
        let shape = |id: ShapeId| Some((graph.node(document[id].node.clone())?, id));
        let mut uses: FxHashMap<_, Vec<_>> = FxHashMap::default();
        graph.statements().iter().for_each(|at| uses.entry(at.object).or_default().push(at));
        let odd = document.diagnostics.iter().filter_map(|it| it.shape).collect();
        Self { graph, document, shapes: document.ids().filter_map(shape).collect(), uses, odd }
    }

    pub fn shape(&self, node: SourceNode) -> Option<ShapeId> {
        self.shapes.get(&node).copied()
    }

    pub fn shape_named(&self, iri: NamedNodeRef<'_>) -> Option<ShapeId> {
        self.shape(self.graph.node(iri)?)
    }

    /// The shape that a triple is about, or in whose brackets it stands.
    pub fn shape_around(&self, at: &Statement) -> Option<ShapeId> {
        let outer = |node: &SourceNode| {
            Some(self.uses.get(node).filter(|_| self.graph[*node].is_blank_node())?[0].subject)
        };
        std::iter::successors(Some(at.subject), outer).take(FARTHEST).find_map(|it| self.shape(it))
    }

    /// The statements that have a shape as their object.
    pub fn uses(&self, shape: ShapeId) -> &[&'d Statement] {
        self.node(shape).and_then(|node| self.uses.get(&node)).map_or(&[], Vec::as_slice)
    }

    /// The first statement that gives a shape a value for `sh:{name}`.
    pub fn parameter(&self, shape: ShapeId, name: &str) -> Option<&'d Statement> {
        let predicate = self.graph.node(sh(name))?;
        self.graph.about(self.node(shape)?).find(|at| at.predicate == predicate)
    }

    /// The statement that gives a shape a query of its own.
    pub fn query(&self, shape: ShapeId) -> Option<&'d Statement> {
        self.parameter(shape, "select").or_else(|| self.parameter(shape, "ask"))
    }

    /// Whether loading has reported something of a shape, which may explain what it lacks.
    pub fn is_odd(&self, shape: ShapeId) -> bool {
        self.odd.contains(&shape)
    }

    /// A statement's predicate and object.
    pub fn show(&self, at: &Statement) -> String {
        format!("{} {}", self.term(at.predicate), self.term(at.object))
    }

    pub fn term(&self, node: SourceNode) -> String {
        match &self.graph[node] {
            Term::BlankNode(_) => "…".into(),
            term => self.document.prefixes.term(term),
        }
    }

    fn node(&self, shape: ShapeId) -> Option<SourceNode> {
        self.graph.node(self.document[shape].node.clone())
    }
}
