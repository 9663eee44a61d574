//! The theory of terms admits each term and each set of terms that a graph has.

use std::cell::RefCell;

use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};
use oxrdf::{NamedNode, Term};
use shapeproof::budget::Budget;
use shapeproof::terms::Filter;
use shapeproof::theory::TermTheory;

use crate::case::{Fault, fault};

/// The theory is asked about this many filters at once, as a search mostly does.
const MOST_FILTERS: usize = 5;

thread_local! {
    /// It keeps its automata, which are most of the cost.
    static THEORY: RefCell<TermTheory> = RefCell::default();
}

/// Sorts the nodes by which of some filters they pass. There must be room for each sort.
pub fn admit(nodes: &IndexSet<Term>, filters: &[&Filter], rng: &mut Rng) -> Result<(), Fault> {
    let count = rng.usize(1..=MOST_FILTERS);
    let filters = rng.choose_multiple(filters, count);
    let mut sorts = IndexMap::<Vec<(Filter, bool)>, Vec<&Term>>::new();
    // The theory leaves invalid IRIs for its caller to count.
    let is_invalid =
        |term: &Term| matches!(term, Term::NamedNode(it) if NamedNode::new(it.as_str()).is_err());
    for term in nodes.iter().filter(|term| !is_invalid(term)) {
        let condition = |it: &&&Filter| Some(((**it).clone(), it.try_accepts(term.as_ref()).ok()?));
        sorts.entry(filters.iter().filter_map(condition).collect()).or_default().push(term);
    }
    THEORY.with_borrow_mut(|theory| {
        for (conditions, terms) in sorts {
            let budget = &Budget::default();
            let found = theory.find(&conditions, terms.len(), budget).unwrap();
            let capacity = theory.capacity(&conditions, terms.len() as u64, budget).unwrap();
            let is_missed = |term: &&Term| found.exhaustive && !found.terms.contains(term);
            if capacity.is_some() || terms.iter().any(is_missed) {
                let detail = format!("{terms:?} meet {conditions:?}: {found:?}, {capacity:?}");
                return fault("the theory of terms has no room for some terms", detail);
            }
        }
        Ok(())
    })
}
