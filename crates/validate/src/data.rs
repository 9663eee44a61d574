//! The data as one run sees it: the graph together with the ontology.

use oxrdf::TermRef;
use rustc_hash::FxHashMap;

use crate::constants::{Constant, Constants, GivenSubclasses};
use shapeproof_model::rdf::{Graph, TermId, TermTable};
use shapeproof_model::shapes::ShapeId;

/// A term, with one number however many places mention it. The graph's terms come first, then
/// the constants, then the *strangers*: terms that neither has.
pub(crate) type Node = TermId;

/// A shape at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ShapeAtom {
    pub shape: ShapeId,
    pub node: Node,
}

/// One edge, forwards or backwards.
#[derive(Clone, Copy)]
pub(crate) struct PathStep {
    pub predicate: Constant,
    pub inverse: bool,
}

/// Nodes, sorted and distinct. Most often there is one, which needs no allocation.
pub(crate) enum Values {
    One(Node),
    Many(Vec<Node>),
}

impl std::ops::Deref for Values {
    type Target = [Node];

    fn deref(&self) -> &[Node] {
        match self {
            Self::One(node) => std::slice::from_ref(node),
            Self::Many(nodes) => nodes,
        }
    }
}

/// The triples that shapes see, with one number for each term.
pub(crate) struct Data<'a> {
    pub given: &'a Constants,
    pub graph: &'a Graph,
    /// The constants that the graph has, in both directions.
    nodes: FxHashMap<Constant, Node>,
    constants: FxHashMap<Node, Constant>,
    strangers: TermTable,
}

impl<'a> Data<'a> {
    /// Costs as much as the smaller of the graph and the document.
    pub fn new(given: &'a Constants, graph: &'a Graph) -> Self {
        let (ours, theirs) = (&given.terms, graph.terms());
        let nodes: FxHashMap<Constant, Node> = if ours.len() < theirs.len() {
            ours.iter().filter_map(|(id, term)| Some((Constant(id), theirs.id(term)?))).collect()
        } else {
            theirs.iter().filter_map(|(id, term)| Some((Constant(ours.id(term)?), id))).collect()
        };
        let constants = nodes.iter().map(|(&constant, &node)| (node, constant)).collect();
        Self { given, graph, nodes, constants, strangers: TermTable::default() }
    }

    fn first_constant(&self) -> usize {
        self.graph.terms().len()
    }

    fn first_stranger(&self) -> usize {
        self.first_constant() + self.given.terms.len()
    }

    pub fn node(&self, constant: Constant) -> Node {
        self.nodes
            .get(&constant)
            .copied()
            .unwrap_or_else(|| Node::at(self.first_constant() + constant.0.index()))
    }

    pub fn constant(&self, node: Node) -> Option<Constant> {
        match node.index().checked_sub(self.first_constant()) {
            None => self.constants.get(&node).copied(),
            Some(place) => {
                (node.index() < self.first_stranger()).then(|| Constant(TermId::at(place)))
            }
        }
    }

    /// The node of a term, unless it is a stranger that has none yet.
    pub fn find(&self, term: TermRef<'_>) -> Option<Node> {
        let constant = || Some(self.node(Constant(self.given.terms.id(term)?)));
        let stranger = || Some(Node::at(self.first_stranger() + self.strangers.id(term)?.index()));
        self.graph.terms().id(term).or_else(constant).or_else(stranger)
    }

    /// The node of any term.
    pub fn admit(&mut self, term: TermRef<'_>) -> Node {
        self.find(term).unwrap_or_else(|| {
            Node::at(self.first_stranger() + self.strangers.intern(term).index())
        })
    }

    pub fn term(&self, node: Node) -> TermRef<'_> {
        if let Some(place) = node.index().checked_sub(self.first_stranger()) {
            self.strangers.term(TermId::at(place))
        } else if let Some(place) = node.index().checked_sub(self.first_constant()) {
            self.given.terms.term(TermId::at(place))
        } else {
            self.graph.terms().term(node)
        }
    }

    /// The graph's own edges for a step, as (predicate, neighbour).
    pub fn edges(&self, node: Node, step: PathStep) -> &[[Node; 2]] {
        match (self.nodes.get(&step.predicate).copied(), step.inverse) {
            (None, _) => &[],
            (predicate, false) => self.graph.outgoing(node, predicate),
            (predicate, true) => self.graph.incoming(node, predicate),
        }
    }

    /// The nodes one step away.
    pub fn neighbours(&self, node: Node, step: PathStep) -> Values {
        let pairs = self.edges(node, step);
        let in_graph = pairs.iter().map(|&[_, neighbour]| neighbour);
        if step.predicate == Constant::SUBCLASS_OF {
            let in_ontology = self.related(&self.given.ontology, node, step.inverse);
            let mut nodes: Vec<Node> = in_graph.chain(in_ontology).collect();
            nodes.sort_unstable();
            nodes.dedup();
            return Values::Many(nodes);
        }
        match pairs {
            &[[_, only]] => Values::One(only),
            _ => Values::Many(in_graph.collect()),
        }
    }

    pub fn objects(&self, subject: Node, predicate: Constant) -> Values {
        self.neighbours(subject, PathStep { predicate, inverse: false })
    }

    /// The direct superclasses of a node in a hierarchy, or with `inverse` its direct subclasses.
    pub fn related(
        &self,
        hierarchy: &GivenSubclasses,
        node: Node,
        inverse: bool,
    ) -> impl Iterator<Item = Node> {
        let classes =
            self.constant(node).map_or(&[][..], |class| hierarchy.neighbours(class, inverse));
        classes.iter().map(|&class| self.node(class))
    }

    /// The triples that match a pattern, each once.
    pub fn matching(
        &self,
        [subject, predicate, object]: [Option<Node>; 3],
    ) -> impl Iterator<Item = [Node; 3]> {
        let (ontology, p) = (&self.given.ontology, self.node(Constant::SUBCLASS_OF));
        let in_ontology: Box<dyn Iterator<Item = [Node; 3]>> = match (subject, object) {
            _ if predicate.is_some_and(|predicate| predicate != p) => Box::new(std::iter::empty()),
            (Some(s), _) => Box::new(self.related(ontology, s, false).map(move |o| [s, p, o])),
            (_, Some(o)) => Box::new(self.related(ontology, o, true).map(move |s| [s, p, o])),
            (None, None) => {
                Box::new(ontology.pairs.iter().map(move |&[s, o]| [self.node(s), p, self.node(o)]))
            }
        };
        let is_new = move |&triple: &[Node; 3]| {
            object.is_none_or(|object| object == triple[2]) && !self.graph.contains(triple)
        };
        self.graph.matching([subject, predicate, object]).chain(in_ontology.filter(is_new))
    }

    /// Every subject and object, and the nodes given, sorted and distinct.
    pub fn domain(&self, also: impl Iterator<Item = Node>) -> Vec<Node> {
        let mut nodes: Vec<Node> =
            self.matching([None; 3]).flat_map(|[s, _, o]| [s, o]).chain(also).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}
