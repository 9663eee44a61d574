//! A graph that is not chosen yet: a literal for each triple that it could have.
//!
//! Its nodes are the target nodes and the classes of the signature, and some *slots*, each of which
//! takes one term: an IRI or a blank node of its own, or a term of the pool.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{BlankNode, NamedNode, Term, Triple};
use rustc_hash::FxHashMap;

use super::formula::Cnf;
use super::signature::SearchSpace;
use crate::logic::Vocabulary;
use crate::sat::Lit;
use crate::shapes::Path;
use crate::witness::Judge;
use crate::witness::edit::{is_typing, triple};

/// Up to this many classes may have triples of their own, where shapes can see them.
const MOST_DESCRIBED_CLASSES: usize = 6;

/// Whether each node is related to each other.
pub(super) type Relation = Rc<Vec<Vec<Lit>>>;

pub(super) struct World {
    /// For each node, the terms that it may be.
    pub nodes: Vec<Vec<(Term, Lit)>>,
    pub edges: IndexMap<NamedNode, Relation>,
    paths: FxHashMap<Path, Relation>,
}

/// The nodes that every graph of the world has, which come before the slots.
struct Fixed<'s> {
    signature: &'s SearchSpace,
    terms: IndexSet<Term>,
    classes: IndexSet<Term>,
}

impl<'s> Fixed<'s> {
    fn new(signature: &'s SearchSpace, ontology: &[(NamedNode, NamedNode)]) -> Self {
        let is_seen = signature.sees_types && ontology.len() <= MOST_DESCRIBED_CLASSES;
        let given = ontology.iter().filter(|_| is_seen).flat_map(|(sub, sup)| [sub, sup]);
        let classes: IndexSet<Term> =
            signature.classes.iter().chain(given).cloned().map(Term::from).collect();
        let terms = signature.target_nodes.iter().chain(&classes).cloned().collect();
        Self { signature, terms, classes }
    }

    fn has_few_classes(&self) -> bool {
        self.classes.len() <= MOST_DESCRIBED_CLASSES
    }

    /// Classes that take part in nothing but typing cost next to nothing.
    fn may_be_subject(&self, node: usize) -> bool {
        let signature = self.signature;
        self.terms.get_index(node).is_none_or(|term| {
            signature.target_nodes.contains(term)
                || self.has_few_classes() && (signature.sees_types || signature.has_value(term))
        })
    }

    fn may_be_object(&self, predicate: &NamedNode, node: usize) -> bool {
        let is_value = self.may_be_subject(node) || self.signature.has_value(&self.terms[node]);
        let is_class = || self.terms.get_index(node).is_some_and(|it| self.classes.contains(it));
        match *predicate == rdf::TYPE {
            true => is_class() || self.signature.sees_types && is_value,
            false => is_value,
        }
    }

    fn is(&self, node: usize, iri: &NamedNode) -> bool {
        self.terms.get_index(node).is_some_and(|term| term.as_ref() == iri.into())
    }
}

impl World {
    pub fn new(
        judge: &Judge<'_>,
        signature: &SearchSpace,
        pool: &[Term],
        slots: usize,
        formula: &mut Cnf,
    ) -> Self {
        let ontology = &judge.semantics.ontology;
        let (fixed, always) = (Fixed::new(signature, ontology), formula.constant(true));
        let mut world = Self {
            nodes: fixed.terms.iter().map(|term| vec![(term.clone(), always)]).collect(),
            edges: IndexMap::new(),
            paths: FxHashMap::default(),
        };
        let pool: Vec<&Term> = pool.iter().filter(|&term| !fixed.terms.contains(term)).collect();
        world.add_slots(judge, &pool, slots, formula);

        let subclass =
            (signature.sees_types && fixed.has_few_classes()).then_some(rdfs::SUB_CLASS_OF);
        let typing = subclass.into_iter().chain([rdf::TYPE]).map(NamedNode::from);
        let predicates: IndexSet<_> = signature.predicates.iter().cloned().chain(typing).collect();
        for predicate in predicates {
            let given = if predicate == rdfs::SUB_CLASS_OF { &ontology[..] } else { &[] };
            world.add_edges(predicate, &fixed, given, formula);
        }
        for (node, term) in fixed.terms.iter().enumerate() {
            if !judge.is_legal(term.as_ref()) {
                let is_mentioned = world.is_mentioned(node, formula);
                formula.require(&[!is_mentioned]);
            }
        }
        world
    }

    /// Adds the triples of a predicate, of which the `given` ones are in every graph.
    fn add_edges(
        &mut self,
        predicate: NamedNode,
        fixed: &Fixed<'_>,
        given: &[(NamedNode, NamedNode)],
        formula: &mut Cnf,
    ) {
        let mut rows = Vec::new();
        for from in 0..self.len() {
            let has_triples = self.test(from, formula, |term| !term.is_literal());
            let edge = |to: usize| {
                let is_given =
                    given.iter().any(|(sub, sup)| fixed.is(from, sub) && fixed.is(to, sup));
                if is_given || !fixed.may_be_subject(from) || !fixed.may_be_object(&predicate, to) {
                    return formula.constant(is_given);
                }
                let edge = formula.fresh();
                formula.require(&[!edge, has_triples]);
                edge
            };
            rows.push((0..self.len()).map(edge).collect());
        }
        self.edges.insert(predicate, Rc::new(rows));
    }

    fn add_slots(&mut self, judge: &Judge<'_>, pool: &[&Term], slots: usize, formula: &mut Cnf) {
        let mut takers = vec![Vec::new(); pool.len()];
        for (slot, name) in judge.lexicon().names("node").take(slots).enumerate() {
            let blank = BlankNode::new_unchecked(format!("node{slot}"));
            let mut terms = vec![(name.into(), formula.solver.new_lit_preferring(true))];
            terms.push((blank.into(), formula.fresh()));
            for (&term, takers) in pool.iter().zip(&mut takers) {
                takers.push(formula.fresh());
                terms.push((term.clone(), takers[slot]));
            }
            let choices: Vec<Lit> = terms.iter().map(|&(_, choice)| choice).collect();
            formula.require(&choices);
            formula.require_at_most_one(&choices);
            self.nodes.push(terms);
        }
        takers.iter().for_each(|takers| formula.require_at_most_one(takers));
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the node's term passes a test.
    pub fn test(&self, node: usize, formula: &mut Cnf, test: impl Fn(&Term) -> bool) -> Lit {
        formula.size += self.nodes[node].len() / 4;
        let (passing, failing): (Vec<_>, Vec<_>) =
            self.nodes[node].iter().partition(|(term, _)| test(term));
        match passing.len() <= failing.len() {
            true => formula.any(passing.iter().map(|(_, choice)| *choice)),
            false => !formula.any(failing.iter().map(|(_, choice)| *choice)),
        }
    }

    /// Whether some triple has the node as its subject or object.
    pub fn is_mentioned(&self, node: usize, formula: &mut Cnf) -> Lit {
        let both_ways = |edges: &Relation, other: usize| [edges[node][other], edges[other][node]];
        let edges = self.edges.values();
        formula
            .any(edges.flat_map(|edges| (0..self.len()).flat_map(move |it| both_ways(edges, it))))
    }

    /// Allows only the predicates of a vocabulary, and the classes that it has or that have a
    /// superclass. The judge sees to the rest.
    pub fn keep_to(&self, vocabulary: &Vocabulary, formula: &mut Cnf) {
        let is_named =
            |term: &Term| matches!(term, Term::NamedNode(iri) if vocabulary.classes.contains(iri));
        let named: Vec<Lit> = (0..self.len()).map(|it| self.test(it, formula, is_named)).collect();
        let up = self.edges.get(&NamedNode::from(rdfs::SUB_CLASS_OF));
        let is_class = |node: usize| {
            let above = up.iter().flat_map(|up| up[node].iter().copied().zip(named.clone()));
            let is_below = formula.any_pair(above);
            formula.any([named[node], is_below])
        };
        let classes: Vec<Lit> = (0..self.len()).map(is_class).collect();
        for (predicate, from, to, edge) in self.open_edges(formula) {
            if *predicate == rdfs::SUB_CLASS_OF {
                formula.require(&[!edge, classes[from]]);
            } else if !vocabulary.predicates.contains(predicate) {
                formula.require(&[!edge]);
            }
            if is_typing(predicate) {
                formula.require(&[!edge, classes[to]]);
            }
        }
    }

    /// The triples that are the solver's to choose.
    fn open_edges(&self, formula: &Cnf) -> Vec<(&NamedNode, usize, usize, Lit)> {
        let mut open = Vec::new();
        for (predicate, edges) in &self.edges {
            for (from, row) in edges.iter().enumerate() {
                let is_open =
                    |&(_, &edge): &(_, &Lit)| !formula.is_never(edge) && !formula.is_never(!edge);
                open.extend(
                    row.iter()
                        .enumerate()
                        .filter(is_open)
                        .map(|(to, &edge)| (predicate, from, to, edge)),
                );
            }
        }
        open
    }

    pub fn predicate(&mut self, predicate: &NamedNode, formula: &mut Cnf) -> Relation {
        self.path(&Path::Predicate(predicate.clone()), formula)
    }

    /// The pairs that a path connects.
    pub fn path(&mut self, path: &Path, formula: &mut Cnf) -> Relation {
        if let Some(relation) = self.paths.get(path) {
            return relation.clone();
        }
        let size = self.len();
        let [never, always] = [false, true].map(|value| formula.constant(value));
        formula.size += size * size / 8;
        let relation = match path {
            Path::Predicate(predicate) => match self.edges.get(predicate) {
                Some(edges) => edges.to_vec(),
                None => table(size, |_, _| never),
            },
            Path::Inverse(inner) => {
                let inner = self.path(inner, formula);
                table(size, |from, to| inner[to][from])
            }
            Path::Alternative(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.path(part, formula)).collect();
                table(size, |from, to| formula.any(parts.iter().map(|part| part[from][to])))
            }
            Path::Sequence(parts) => {
                let mut so_far = table(size, |from, to| formula.constant(from == to));
                for part in parts {
                    let next = self.path(part, formula);
                    so_far = table(size, |from, to| {
                        formula.any_pair((0..size).map(|via| (so_far[from][via], next[via][to])))
                    });
                }
                so_far
            }
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
                let mut relation = self.path(inner, formula).to_vec();
                if !matches!(path, Path::ZeroOrOne(_)) {
                    formula.close(&mut relation);
                }
                if !matches!(path, Path::OneOrMore(_)) {
                    (0..size).for_each(|node| relation[node][node] = always);
                }
                relation
            }
        };
        self.paths.entry(path.clone()).or_insert(Rc::new(relation)).clone()
    }

    /// The node's term in the last model, and the literal that chose it.
    pub fn chosen(&self, node: usize, formula: &Cnf) -> &(Term, Lit) {
        let mut terms = self.nodes[node].iter();
        terms.find(|(_, choice)| formula.solver.value(*choice)).expect("each node has a term")
    }

    /// The triples of the last model, and literals that are all true only for this graph.
    pub fn read(&self, formula: &Cnf) -> (Vec<Triple>, Vec<Lit>) {
        let (mut triples, mut choices) = (Vec::new(), Vec::new());
        for (predicate, from, to, edge) in self.open_edges(formula) {
            if formula.solver.value(edge) {
                let (from, to) = (self.chosen(from, formula), self.chosen(to, formula));
                triples.extend(triple(&from.0, predicate, &to.0));
                choices.extend([edge, from.1, to.1]);
            } else {
                choices.push(!edge);
            }
        }
        (triples, choices)
    }
}

pub(super) fn table(size: usize, mut cell: impl FnMut(usize, usize) -> Lit) -> Vec<Vec<Lit>> {
    (0..size).map(|from| (0..size).map(|to| cell(from, to)).collect()).collect()
}
