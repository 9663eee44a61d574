//! Fetches what some nodes reach along an itinerary, a level at a time.

use std::collections::{BTreeMap, BTreeSet};

use oxrdf::{BlankNode, NamedNode, Term, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::blanks::{BlankCoverage, BlankWay};
use crate::edges::{EdgeIndex, EdgeStep};
use crate::error::Fetched;
use crate::itinerary::{Itinerary, Waypoint};
use crate::store::Store;
use crate::syntax::{TERMS_PER_QUERY, address, edge, values};
use shapeproof_model::rdf::{TermId, TermTable};

/// A request takes about as long as so many rows.
const ROWS_PER_REQUEST: usize = 200;

/// The named nodes and literals that have been asked about, and what is known of them.
pub(crate) struct NamedPart<'a> {
    store: &'a Store<'a>,
    /// The store's triples without a blank node.
    pub edges: EdgeIndex,
    asked: FxHashSet<(TermId, EdgeStep)>,
    /// The steps that lead to a blank node too.
    to_blanks: FxHashSet<(TermId, EdgeStep)>,
    accounts: FxHashMap<Option<TermId>, PredicateAccount>,
}

/// A predicate is fetched whole once asking node by node has cost as much, so that a long chain does
/// not take a request for each link.
#[derive(Default)]
struct PredicateAccount {
    spent: usize,
    /// It has at least so many triples.
    least_size: usize,
    is_whole: bool,
}

impl<'a> NamedPart<'a> {
    fn has(&self, node: TermId, hop: EdgeStep) -> bool {
        let is_whole = |predicate| self.accounts.get(&predicate).is_some_and(|it| it.is_whole);
        self.asked.contains(&(node, hop)) || is_whole(hop.predicate) || is_whole(None)
    }

    /// Fetches the edges of one step from these nodes.
    pub fn fetch(&mut self, hop: EdgeStep, nodes: &[TermId], terms: &mut TermTable) -> Fetched<()> {
        let nodes: BTreeSet<_> = nodes.iter().copied().filter(|&it| !self.has(it, hop)).collect();
        let subjects = nodes.iter().map(|&it| terms.term(it));
        let subjects = subjects.filter(|it| hop.inverse || !it.is_literal());
        let addresses: Option<Vec<_>> = subjects.map(address).collect();
        let predicate: Option<NamedNode> =
            hop.predicate.and_then(|it| terms.term(it).into_owned().try_into().ok());
        let any =
            edge("?s", predicate.as_ref().map_or("?p".into(), ToString::to_string), false, "?o");
        let patterns = match addresses {
            Some(iris) if !self.is_cheaper_whole(hop, iris.len(), &any)? => {
                let start = if hop.inverse { "?o" } else { "?s" };
                let batches = iris.chunks(TERMS_PER_QUERY);
                batches.map(|batch| format!("{} {any}", values(start, batch))).collect()
            }
            _ => {
                self.accounts.entry(hop.predicate).or_default().is_whole = true;
                vec![any]
            }
        };
        for pattern in patterns {
            for triple in self.store.triples(&pattern, predicate.as_ref())? {
                self.insert(triple.as_ref(), terms);
            }
        }
        self.asked.extend(nodes.into_iter().map(|node| (node, hop)));
        Ok(())
    }

    fn is_cheaper_whole(&mut self, hop: EdgeStep, nodes: usize, whole: &str) -> Fetched<bool> {
        let account = self.accounts.entry(hop.predicate).or_default();
        account.spent += nodes + nodes.div_ceil(TERMS_PER_QUERY) * ROWS_PER_REQUEST;
        if nodes == 0 || account.spent <= account.least_size.max(10 * ROWS_PER_REQUEST) {
            return Ok(false);
        }
        account.least_size = self.store.count_up_to(whole, 4 * account.spent)?;
        Ok(account.least_size < account.spent)
    }

    fn insert(&mut self, triple: TripleRef<'_>, terms: &mut TermTable) {
        let predicate = terms.intern(triple.predicate.into());
        let ends = [triple.subject.into(), triple.object];
        match ends.map(|it| (!it.is_blank_node()).then(|| terms.intern(it))) {
            [Some(subject), Some(object)] => self.edges.insert([subject, predicate, object]),
            [Some(subject), None] => {
                let hops = [EdgeStep::along(predicate, false), EdgeStep::ANY];
                self.to_blanks.extend(hops.map(|hop| (subject, hop)));
            }
            [None, Some(object)] => {
                _ = self.to_blanks.insert((object, EdgeStep::along(predicate, true)))
            }
            [None, None] => {}
        }
    }
}

/// The part of the store that has been fetched.
pub(crate) struct Crawl<'a> {
    pub terms: TermTable,
    pub itinerary: Itinerary,
    /// Triples that paths see and that the store does not have.
    pub local: EdgeIndex,
    pub named: NamedPart<'a>,
    /// The store's triples with a blank node, from its latest answer.
    pub blank: EdgeIndex,
    coverage: BlankCoverage,
    /// How many terms there were before any came from the store.
    local_terms: usize,
}

/// One walk over what has been fetched.
#[derive(Default)]
struct CrawlPass {
    pending: Vec<(Waypoint, TermId)>,
    seen: FxHashSet<(Waypoint, TermId)>,
    /// The steps from named nodes that have yet to be fetched, with the states that they lead to.
    waiting: BTreeMap<EdgeStep, Vec<(TermId, Waypoint)>>,
    /// How each blank node was first reached.
    ways: FxHashMap<TermId, BlankWay>,
    wanted: BTreeSet<BlankWay>,
}

impl<'a> Crawl<'a> {
    pub fn new(
        store: &'a Store<'a>,
        terms: TermTable,
        itinerary: Itinerary,
        local: EdgeIndex,
    ) -> Self {
        let (edges, asked, to_blanks, accounts) = Default::default();
        Self {
            local_terms: terms.len(),
            terms,
            itinerary,
            local,
            named: NamedPart { store, edges, asked, to_blanks, accounts },
            blank: EdgeIndex::default(),
            coverage: BlankCoverage::default(),
        }
    }

    /// The nodes one step away, as far as they have been fetched.
    pub fn neighbours(&self, node: TermId, hop: EdgeStep) -> impl Iterator<Item = TermId> {
        let parts = [&self.local, &self.named.edges, &self.blank];
        parts.into_iter().flat_map(move |part| part.neighbours(node, hop)).copied()
    }

    /// Whether a step from a named node that has been asked about leads anywhere in the store.
    pub fn leads_on(&self, node: TermId, hop: EdgeStep) -> bool {
        !self.named.edges.neighbours(node, hop).is_empty()
            || self.named.to_blanks.contains(&(node, hop))
    }

    /// The blank nodes at the end of a way of one step.
    pub fn blank_ends(&self, way: &BlankWay) -> Vec<TermId> {
        let hop = way.hops[0];
        let mut ends = match way.anchor {
            Some(anchor) => self.blank.neighbours(anchor, hop).to_vec(),
            None => {
                let triples = self.blank.triples.iter().filter(|it| Some(it[1]) == hop.predicate);
                triples.map(|&triple| hop.ends(triple)[1]).collect()
            }
        };
        ends.retain(|&it| self.terms.term(it).is_blank_node());
        ends
    }

    /// Fetches all that the itinerary visits from these named nodes, and from the blank nodes at the
    /// ends of these ways. What an earlier call found beyond a blank node may get other labels.
    pub fn reach(
        &mut self,
        named: &[(Waypoint, TermId)],
        blank: &[(Waypoint, BlankWay)],
    ) -> Fetched<()> {
        let first_hops = blank.iter().map(|(_, way)| way.hops[0].predicate);
        let predicates: Option<_> = self.itinerary.predicates().chain(first_hops).collect();
        loop {
            let mut pass = CrawlPass { pending: named.to_vec(), ..CrawlPass::default() };
            for (stop, way) in blank {
                self.enter(&mut pass, way.clone(), self.blank_ends(way), *stop);
            }
            self.walk(&mut pass)?;
            if pass.wanted.is_empty() {
                return Ok(());
            }
            let store = self.named.store;
            let triples =
                self.coverage.extend(pass.wanted, predicates.as_ref(), &self.terms, store)?;
            self.replace_blank_part(triples);
        }
    }

    /// Goes as far as it can without asking about blank nodes.
    fn walk(&mut self, pass: &mut CrawlPass) -> Fetched<()> {
        loop {
            while let Some((stop, node)) = pass.pending.pop() {
                if pass.seen.insert((stop, node)) {
                    for &(hop, next) in &self.itinerary.moves[stop] {
                        match hop {
                            Some(hop) => self.step(pass, node, hop, next),
                            None => pass.pending.push((next, node)),
                        }
                    }
                }
            }
            if pass.waiting.is_empty() {
                return Ok(());
            }
            for (hop, steps) in std::mem::take(&mut pass.waiting) {
                self.named.store.endpoint.budget.check()?;
                let nodes: Vec<TermId> = steps.iter().map(|&(node, _)| node).collect();
                self.named.fetch(hop, &nodes, &mut self.terms)?;
                steps.into_iter().for_each(|(node, next)| self.step(pass, node, hop, next));
            }
        }
    }

    fn step(&self, pass: &mut CrawlPass, node: TermId, hop: EdgeStep, next: Waypoint) {
        let is_blank = self.terms.term(node).is_blank_node();
        if !is_blank && !self.named.has(node, hop) {
            return pass.waiting.entry(hop).or_default().push((node, next));
        }
        for part in [&self.local, &self.named.edges] {
            pass.pending.extend(part.neighbours(node, hop).iter().map(|&it| (next, it)));
        }
        let mut way = match pass.ways.get(&node) {
            _ if self.coverage.is_total => BlankWay { anchor: None, hops: Vec::new() },
            Some(way) => way.clone(),
            None if self.named.to_blanks.contains(&(node, hop)) => {
                BlankWay { anchor: Some(node), hops: Vec::new() }
            }
            None => return,
        };
        way.hops.push(hop);
        self.enter(pass, way, self.blank.neighbours(node, hop).to_vec(), next);
    }

    /// Goes on from the ends of a way if it has been fetched, and otherwise asks for it.
    fn enter(&self, pass: &mut CrawlPass, way: BlankWay, ends: Vec<TermId>, stop: Waypoint) {
        if !self.coverage.has(&way) {
            pass.wanted.insert(way);
            return;
        }
        for end in ends {
            if self.terms.term(end).is_blank_node() {
                pass.ways.entry(end).or_insert_with(|| way.clone());
            }
            pass.pending.push((stop, end));
        }
    }

    fn replace_blank_part(&mut self, triples: Vec<Triple>) {
        let (terms, local_terms) = (&mut self.terms, self.local_terms);
        let mut labels = Relabelling::default();
        self.blank = EdgeIndex::default();
        for Triple { subject, predicate, object } in triples {
            let triple = [subject.into(), predicate.into(), object].map(|term| {
                let is_taken =
                    |it: &BlankNode| terms.id(it.into()).is_some_and(|id| id.index() < local_terms);
                let term = labels.apply(term, is_taken);
                terms.intern(term.as_ref())
            });
            self.blank.insert(triple);
        }
    }
}

/// Gives the store's blank nodes labels that any syntax can write.
#[derive(Default)]
pub(crate) struct Relabelling {
    labels: FxHashMap<BlankNode, BlankNode>,
    last: usize,
}

impl Relabelling {
    pub fn apply(&mut self, term: Term, is_taken: impl Fn(&BlankNode) -> bool) -> Term {
        let Term::BlankNode(node) = term else { return term };
        let fresh = || loop {
            self.last += 1;
            let label = BlankNode::new_unchecked(format!("b{}", self.last));
            if !is_taken(&label) {
                break label;
            }
        };
        self.labels.entry(node).or_insert_with(fresh).clone().into()
    }
}
