//! What a query can see: the data as the default graph, and perhaps the shapes as a named one.

use std::cell::Cell;
use std::convert::Infallible;
use std::rc::Rc;

use oxrdf::{NamedNodeRef, Term, TermRef};
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};

use super::functions::as_written;
use crate::data::{Data, Node};
use shapeproof_model::budget::Budget;
use shapeproof_model::rdf::Graph;

/// The value of `$shapesGraph`.
pub const SHAPES_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:x-shacl:shapesGraph");

/// How many triples a query reads between two readings of the clock.
const TRIPLES_PER_POLL: u32 = 1024;

/// A term, in its one form: a node if it has one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum QueryTerm {
    Node(Node),
    Other(Rc<Term>),
}

type Quads<'a> = Box<dyn Iterator<Item = InternalQuad<QueryTerm>> + 'a>;

/// Once the budget has ended it has no more triples, which ends the query.
#[derive(Clone)]
pub struct Dataset<'a> {
    data: &'a Data<'a>,
    shapes: Option<&'a Graph>,
    budget: &'a Budget,
    until_poll: Rc<Cell<u32>>,
}

impl<'a> Dataset<'a> {
    pub fn new(data: &'a Data<'a>, shapes: Option<&'a Graph>, budget: &'a Budget) -> Self {
        Self { data, shapes, budget, until_poll: Rc::new(Cell::new(TRIPLES_PER_POLL)) }
    }

    fn value(&self, term: TermRef<'_>) -> QueryTerm {
        self.data.find(term).map_or_else(|| QueryTerm::Other(Rc::new(term.into())), QueryTerm::Node)
    }

    fn term<'v>(&'v self, value: &'v QueryTerm) -> TermRef<'v> {
        match value {
            QueryTerm::Node(node) => self.data.term(*node),
            QueryTerm::Other(term) => Term::as_ref(term),
        }
    }

    fn in_data(&self, pattern: [Option<&QueryTerm>; 3]) -> Option<Quads<'a>> {
        let nodes = resolve(pattern, |value| match value {
            QueryTerm::Node(node) => Some(*node),
            QueryTerm::Other(_) => None,
        })?;
        Some(Box::new(
            self.data.matching(nodes).map(|nodes| quad(nodes.map(QueryTerm::Node), None)),
        ))
    }

    fn in_shapes(&self, pattern: [Option<&QueryTerm>; 3]) -> Option<Quads<'a>> {
        let (shapes, this) = (self.shapes?, self.clone());
        let ids = resolve(pattern, |value| shapes.terms().id(self.term(value)))?;
        let name = self.value(SHAPES_GRAPH.into());
        Some(Box::new(shapes.matching(ids).map(move |ids| {
            quad(ids.map(|id| this.value(shapes.terms().term(id))), Some(name.clone()))
        })))
    }

    fn may_go_on(&self) -> bool {
        match self.until_poll.get() {
            0 if self.budget.check().is_err() => return false,
            0 => self.until_poll.set(TRIPLES_PER_POLL),
            left => self.until_poll.set(left - 1),
        }
        true
    }
}

/// The pattern in a graph's own numbers, unless it has a term that the graph lacks.
fn resolve(
    pattern: [Option<&QueryTerm>; 3],
    id: impl Fn(&QueryTerm) -> Option<Node>,
) -> Option<[Option<Node>; 3]> {
    let [s, p, o] = pattern.map(|value| value.map_or(Some(None), |value| id(value).map(Some)));
    Some([s?, p?, o?])
}

fn quad(triple: [QueryTerm; 3], graph_name: Option<QueryTerm>) -> InternalQuad<QueryTerm> {
    let [subject, predicate, object] = triple;
    InternalQuad { subject, predicate, object, graph_name }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = QueryTerm;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&QueryTerm>,
        predicate: Option<&QueryTerm>,
        object: Option<&QueryTerm>,
        graph_name: Option<Option<&QueryTerm>>,
    ) -> impl Iterator<Item = Result<InternalQuad<QueryTerm>, Infallible>> + use<'a> {
        let pattern = [subject, predicate, object];
        let quads = match graph_name {
            Some(None) => self.in_data(pattern),
            Some(Some(name)) if self.term(name) != SHAPES_GRAPH.into() => None,
            // No name stands for all the named graphs.
            Some(Some(_)) | None => self.in_shapes(pattern),
        };
        let this = self.clone();
        quads.into_iter().flatten().take_while(move |_| this.may_go_on()).map(Ok)
    }

    fn internalize_term(&self, term: Term) -> Result<QueryTerm, Infallible> {
        Ok(self.value(term.as_ref()))
    }

    fn externalize_term(&self, value: QueryTerm) -> Result<Term, Infallible> {
        Ok(self.term(&value).into())
    }

    fn externalize_expression_term(&self, value: QueryTerm) -> Result<ExpressionTerm, Infallible> {
        Ok(as_written(self.term(&value)))
    }
}
