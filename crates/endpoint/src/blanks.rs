//! The triples that have a blank node.
//!
//! A label means something only within one answer, and no query can name it. So a blank node is
//! asked for by the way that leads to it, and whenever more is wanted, all of it is asked for again
//! in one query. If that query would grow too large, it asks for every blank node instead.

use std::collections::{BTreeMap, BTreeSet};

use oxrdf::Triple;

use crate::edges::EdgeStep;
use crate::error::{EndpointError, Fetched};
use crate::store::Store;
use crate::syntax::{TERMS_PER_QUERY, address, blank_filter, edge, joined, union, values};
use shapeproof_model::rdf::{TermId, TermTable};

const MOST_ROUNDS: usize = 8;
const MOST_BRANCHES: usize = 32;
const MOST_ANCHORS: usize = 20 * TERMS_PER_QUERY;

/// The last edges of the walks that start at an anchor and pass through blank nodes alone. A walk of
/// one step ends at one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BlankWay {
    /// Without one, the walks start anywhere.
    pub anchor: Option<TermId>,
    pub hops: Vec<EdgeStep>,
}

/// Which triples with a blank node have been asked for.
#[derive(Default)]
pub(crate) struct BlankCoverage {
    ways: BTreeSet<BlankWay>,
    rounds: usize,
    pub is_total: bool,
}

impl BlankCoverage {
    pub fn has(&self, way: &BlankWay) -> bool {
        self.is_total || self.ways.contains(way)
    }

    /// The triples of these ways and of all earlier ones. Only `predicates` matter, if they are given.
    pub fn extend(
        &mut self,
        ways: BTreeSet<BlankWay>,
        predicates: Option<&BTreeSet<TermId>>,
        terms: &TermTable,
        store: &Store<'_>,
    ) -> Fetched<Vec<Triple>> {
        self.ways.extend(ways);
        self.rounds += 1;
        if let Some(pattern) = self.pattern(terms) {
            match store.triples(&pattern, None) {
                Err(EndpointError::Unusable(_) | EndpointError::Failed(_)) => {}
                outcome => return outcome,
            }
        }
        self.is_total = true;
        let only = predicates.filter(|it| it.len() <= TERMS_PER_QUERY).map(|predicates| {
            format!("FILTER(?p IN ({}))", joined(predicates.iter().map(|&it| terms.term(it)), ", "))
        });
        let only = only.unwrap_or_default();
        store.triples(&format!("?s ?p ?o {} {only}", blank_filter(&["?s", "?o"])), None)
    }

    fn pattern(&self, terms: &TermTable) -> Option<String> {
        if self.rounds > MOST_ROUNDS || self.ways.len() > MOST_ANCHORS {
            return None;
        }
        let mut anchors = BTreeMap::<&[EdgeStep], Vec<_>>::new();
        let mut branches = Vec::new();
        for BlankWay { anchor, hops } in &self.ways {
            match *anchor {
                Some(anchor) => anchors.entry(hops).or_default().push(address(terms.term(anchor))?),
                None => branches.push(walk(hops, terms).1),
            }
        }
        for (hops, anchors) in anchors {
            let (start, walk) = walk(hops, terms);
            let batches = anchors.chunks(TERMS_PER_QUERY);
            branches.extend(batches.map(|batch| format!("{} {walk}", values(&start, batch))));
        }
        (branches.len() <= MOST_BRANCHES).then(|| union(branches))
    }
}

/// The variable at which a walk starts, and a pattern in which its last edge is `?s ?p ?o`.
fn walk(hops: &[EdgeStep], terms: &TermTable) -> (String, String) {
    let (last, before) = hops.split_last().expect("a way has a step");
    let mut nodes: Vec<String> = (0..before.len()).map(|place| format!("?b{place}")).collect();
    nodes.extend(if last.inverse { ["?o", "?s"] } else { ["?s", "?o"] }.map(String::from));
    let edges = hops.iter().zip(nodes.windows(2)).map(|(hop, ends)| {
        let predicate = hop.predicate.map_or("?p".into(), |it| terms.term(it).to_string());
        edge(&ends[0], predicate, hop.inverse, &ends[1])
    });
    let blank = nodes[1..hops.len().max(2)].iter().map(|node| blank_filter(&[node]));
    let named = last.predicate.map(|it| format!("BIND({} AS ?p)", terms.term(it)));
    (nodes[0].clone(), joined(edges.chain(blank).chain(named), " "))
}
