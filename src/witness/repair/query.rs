//! The changes that may make a SPARQL query find something else: more triples, fewer, or other terms.

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs, xsd};
use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple};
use rustc_hash::FxHashMap;
use spargebra::Query;

use super::moves::{FEW, Moves};
use super::sketch::{Sketch, Way};
use crate::budget::Limit;
use crate::logic::query::{Argument, FOCUS, QueryFormula, QueryRole, finds};
use crate::shapes::Sparql;
use crate::terms::{Comparison, Filter, compare};
use crate::witness::edit::{subject, triple};
use crate::witness::lexicon::same_value;

type Bindings = FxHashMap<Argument, Term>;

impl Moves<'_, '_> {
    /// Adds the proposals for a query at a focus node that has these values.
    pub fn query(&mut self, query: &Sparql, focus: &Term, values: &[Term]) -> Result<(), Limit> {
        // A target finds a node as a constraint would, and an `ASK` judges a value as it would a node.
        let sketch = Sketch::of(&match finds(query, QueryRole::Constraint(None)) {
            QueryFormula::Unknown => finds(query, QueryRole::Target),
            formula => formula,
        });
        let value = values.first().filter(|_| matches!(query.query, Query::Ask { .. }));
        let bound = Bindings::from_iter([(FOCUS.into(), value.unwrap_or(focus).clone())]);
        for reuse in [true, false] {
            sketch.ways.iter().for_each(|way| self.instantiate(way, bound.clone(), reuse));
        }
        for clause in &sketch.clauses {
            let way = sketch.ways.first().into_iter().flatten().chain(clause).cloned().collect();
            self.instantiate(&way, bound.clone(), true);
        }
        let (predicates, near) =
            (sketch.predicates(), self.graph.around(std::slice::from_ref(focus)));
        let seen = near.triples.iter().filter(|it| predicates.contains(&it.predicate));
        let seen: Vec<&Triple> = seen.take(2 * FEW).collect();
        let objects = seen.iter().filter(|it| it.predicate != rdf::TYPE).map(|it| &it.object);
        let terms: IndexSet<&Term> =
            [focus].into_iter().chain(values.iter().take(FEW)).chain(objects).collect();
        if sketch.compares_values {
            self.number(terms.iter().copied().filter(|term| term.is_literal()));
        }
        for &term in &terms {
            self.vary(term, &sketch, &terms)?;
        }
        let typings = seen.iter().filter(|it| it.predicate == rdf::TYPE);
        typings.for_each(|typing| self.type_by_subclass(typing));
        self.proposals.extend(seen.iter().map(|&cut| self.graph.without(|triple| triple == cut)));
        Ok(())
    }

    /// Makes some terms comparable at once: as numbers that rise, that fall, and that are all equal.
    fn number<'t>(&mut self, terms: impl Iterator<Item = &'t Term> + Clone) {
        let spellings: [fn(usize) -> String; 3] =
            [|it| it.to_string(), |it| format!("-{it}"), |it| format!("{}1", "0".repeat(it))];
        for spelling in spellings {
            let numbers =
                (0..).map(|it| Literal::new_typed_literal(spelling(it), xsd::INTEGER).into());
            self.proposals.push(self.graph.renamed(&terms.clone().cloned().zip(numbers).collect()));
        }
    }

    /// Keeps a node an instance of its class, and hides that from a query that forbids direct ones.
    fn type_by_subclass(&mut self, typing: &Triple) {
        let Some(subclass) = self.new_names("Subclass").next() else { return };
        let link = triple(&subclass, &rdfs::SUB_CLASS_OF.into(), &typing.object);
        self.proposals.push(self.graph.redirected(typing, &subclass).plus(link));
    }

    /// Other terms for one that a query looks at.
    fn vary(&mut self, term: &Term, sketch: &Sketch, peers: &IndexSet<&Term>) -> Result<(), Limit> {
        for filter in sketch.filters.iter().filter(|it| !matches!(it, Filter::In(_))).take(2 * FEW)
        {
            self.revalue(term, &[(filter.clone(), !filter.accepts(term.as_ref()))])?;
        }
        let of_another_kind = match term.is_named_node() {
            true => {
                Some(BlankNode::new_unchecked(format!("node{}", self.graph.terms().len())).into())
            }
            false => self.new_nodes().next(),
        };
        self.proposals.extend(of_another_kind.map(|new| self.graph.replaced(term, &new)));
        let others = sketch.constants.iter().take(2 * FEW).chain(peers.iter().copied());
        for other in others.filter(|it| *it != term) {
            match other {
                Term::NamedNode(other) if sketch.compares_text && term.is_named_node() => {
                    for new in self.substitutes.sharing_a_start(self.graph, term, other)? {
                        self.proposals.push(self.graph.replaced(term, &new));
                    }
                }
                Term::Literal(bound) if compare(other.as_ref(), other.as_ref()).is_some() => {
                    for comparison in [Comparison::Less, Comparison::Greater] {
                        self.revalue(term, &[(Filter::Range(comparison, bound.clone()), true)])?;
                    }
                    if sketch.compares_values {
                        self.revalue(term, &same_value(bound))?;
                    }
                }
                _ => {}
            }
            self.proposals.push(self.graph.replaced(term, other));
        }
        Ok(())
    }

    /// Adds the triples of a pattern. A variable becomes a new node, or with `reuse` a present one
    /// where that saves a triple.
    fn instantiate(&mut self, way: &Way, mut bound: Bindings, reuse: bool) {
        let steps = without_stays(way, &bound);
        let mut triples = Vec::new();
        let mut new_nodes = self.new_nodes();
        for (place, (from, predicate, to)) in steps.iter().enumerate() {
            let (start, end) = (term_of(from, &bound), term_of(to, &bound));
            let fits = |it: &&Triple| {
                it.predicate == *predicate
                    && start.as_ref().is_none_or(|start| subject(it) == start.as_ref())
                    && end.as_ref().is_none_or(|end| it.object == *end)
            };
            let present = self.graph.triples.iter().filter(|_| reuse).find(fits);
            let is_leaf = steps.iter().all(|step| step.0 != *to);
            let start =
                start.or(present.map(|it| it.subject.clone().into())).or_else(|| new_nodes.next());
            let end = end
                .or(present.map(|it| it.object.clone()))
                .or_else(|| self.usual_value(predicate, place).filter(|_| is_leaf));
            if let (Some(start), Some(end)) = (start, end.or_else(|| new_nodes.next())) {
                triples.extend(triple(&start, predicate, &end));
                bound.extend([(from.clone(), start), (to.clone(), end)]);
            }
        }
        drop(new_nodes);
        self.proposals.push(self.graph.plus(triples));
    }
}

fn term_of(end: &Argument, bound: &Bindings) -> Option<Term> {
    end.term().or(bound.get(end)).cloned()
}

/// The way with no step of no length: the two ends of such a step get one name.
fn without_stays(way: &Way, bound: &Bindings) -> Vec<(Argument, NamedNode, Argument)> {
    let (stays, steps): (Vec<_>, Vec<_>) =
        way.iter().partition(|(_, predicate, _)| predicate.is_none());
    let aliases: FxHashMap<&Argument, &Argument> = stays
        .iter()
        .map(|(from, _, to)| if term_of(from, bound).is_some() { (to, from) } else { (from, to) })
        .collect();
    // Aliases can form a cycle.
    let resolve =
        |end| (1..FEW).fold(end, |end, _| aliases.get(end).copied().unwrap_or(end)).clone();
    steps
        .iter()
        .filter_map(|(from, predicate, to)| Some((resolve(from), predicate.clone()?, resolve(to))))
        .collect()
}
