//! A finite graph, as the logic sees it.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use oxrdf::{Term, Triple};
use shapeproof::logic::{Role, Route, Signature, Step};

use crate::random::iri;

pub fn ends(triple: &Triple) -> [Term; 2] {
    [triple.subject.clone().into(), triple.object.clone()]
}

/// Nodes are known by their place.
pub struct Structure {
    pub nodes: IndexSet<Term>,
    /// For each node, its neighbours with the steps that lead to each.
    edges: Vec<BTreeMap<usize, Vec<Step>>>,
}

impl Structure {
    /// The ends of the triples and some more nodes. Every predicate that the signature lacks is
    /// read as its one fresh predicate.
    pub fn new(
        signature: &Signature,
        triples: &[Triple],
        more: impl IntoIterator<Item = Term>,
    ) -> Self {
        let nodes: IndexSet<Term> = triples.iter().flat_map(ends).chain(more).collect();
        let mut structure = Self { edges: vec![BTreeMap::new(); nodes.len()], nodes };
        let fresh = signature.find_step(iri("otherProperty1").as_ref());
        for triple in triples {
            let step = signature.find_step(triple.predicate.as_ref()).or(fresh).unwrap();
            structure.add_edge(triple, step);
        }
        structure
    }

    /// Joins the ends of a triple by a step.
    pub fn add_edge(&mut self, triple: &Triple, step: Step) {
        let [from, to] = ends(triple).map(|end| self.nodes.insert_full(end).0);
        self.edges.resize(self.nodes.len(), BTreeMap::new());
        self.edges[from].entry(to).or_default().push(step);
        self.edges[to].entry(from).or_default().push(step.inverse());
    }

    /// Joins each node to each value of a route, by the step that stands for that route.
    pub fn add_bridges(&mut self, signature: &Signature) {
        for (&step, route) in &signature.bridges {
            for from in self.places() {
                for to in self.values(from, route) {
                    self.edges[from].entry(to).or_default().push(step);
                    self.edges[to].entry(from).or_default().push(step.inverse());
                }
            }
        }
    }

    pub fn places(&self) -> std::ops::Range<usize> {
        0..self.nodes.len()
    }

    pub fn neighbours(&self, node: usize, role: &Role) -> impl Iterator<Item = usize> {
        self.edges[node].iter().filter(|(_, edge)| role.matches(edge)).map(|(&other, _)| other)
    }

    pub fn along(&self, node: usize, step: Step) -> BTreeSet<usize> {
        let edges = self.edges[node].iter();
        edges.filter(|(_, edge)| edge.contains(&step)).map(|(&other, _)| other).collect()
    }

    /// The nodes that a route leads to.
    pub fn values(&self, node: usize, route: &Route) -> BTreeSet<usize> {
        let from_each = |nodes: &BTreeSet<usize>, route| -> BTreeSet<usize> {
            nodes.iter().flat_map(|&node| self.values(node, route)).collect()
        };
        match route {
            Route::Stay => [node].into(),
            Route::Edge(steps) => steps.iter().flat_map(|&step| self.along(node, step)).collect(),
            Route::Sequence(first, rest) => from_each(&self.values(node, first), rest),
            Route::Alternative(parts) => {
                parts.iter().flat_map(|part| self.values(node, part)).collect()
            }
            Route::OneOrMore(inner) => {
                let mut reached = self.values(node, inner);
                let mut newest = reached.clone();
                while !newest.is_empty() {
                    newest = &from_each(&newest, inner) - &reached;
                    reached.extend(&newest);
                }
                reached
            }
        }
    }
}
