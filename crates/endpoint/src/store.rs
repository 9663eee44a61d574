//! Whole answers, from a store that may cut them off without saying so.
//!
//! Every answer is held against a count, which is one row and so fits any row limit.

use indexmap::IndexSet;
use oxrdf::vocab::xsd;
use oxrdf::{NamedNode, Term, Triple};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::Endpoint;
use crate::error::EndpointError::{Incomplete, Unusable};
use crate::error::Fetched;
use crate::rows::RawRow;
use crate::syntax::{blank_filter, is_writable, union};

/// The graph behind an endpoint.
pub struct Store<'a> {
    pub(crate) endpoint: &'a Endpoint<'a>,
    /// The `FROM` clauses.
    dataset: String,
}

/// The distinct values that a pattern gives some of `?s`, `?p` and `?o`. The last is always `?o`.
#[derive(Clone, Copy)]
struct Projection<'q> {
    variables: &'static str,
    pattern: &'q str,
}

impl<'a> Store<'a> {
    /// The merge of these graphs, or without any the default graph. Like a file that is missing, a
    /// graph that has no triple is an error.
    pub fn open(endpoint: &'a Endpoint<'a>, graphs: &[NamedNode]) -> Fetched<Self> {
        let mut dataset = String::new();
        for graph in graphs {
            if !is_writable(graph.as_ref()) {
                return Err(Unusable(format!("a query cannot name the graph {graph}")));
            }
            let alone = Self { endpoint, dataset: format!("FROM {graph} ") };
            if alone.is_empty()? {
                return Err(Unusable(format!("it has no triple in the graph {graph}")));
            }
            dataset += &alone.dataset;
        }
        Ok(Self { endpoint, dataset })
    }

    pub fn is_empty(&self) -> Fetched<bool> {
        Ok(self.count_up_to("?s ?p ?o", 1)? == 0)
    }

    /// The solutions of a pattern, with repeats. The store can stop at `most`.
    pub(crate) fn count_up_to(&self, pattern: &str, most: usize) -> Fetched<usize> {
        self.count(&format!("SELECT ?o WHERE {{ {pattern} }} LIMIT {most}"))
    }

    /// How many values a pattern gives `?o`.
    pub(crate) fn count_nodes(&self, pattern: &str) -> Fetched<usize> {
        self.count(&Projection { variables: "?o", pattern }.query())
    }

    /// The solutions of a pattern, with repeats.
    pub(crate) fn count(&self, pattern: &str) -> Fetched<usize> {
        let query = format!("SELECT (COUNT(*) AS ?count) {}WHERE {{ {pattern} }}", self.dataset);
        match &self.endpoint.ask(&query)?[..] {
            [row] => row.count(),
            _ => None,
        }
        .ok_or_else(|| Incomplete("it did not answer a count with a number".into()))
    }

    /// The values that a pattern gives `?o`.
    pub(crate) fn nodes(&self, pattern: &str) -> Fetched<Vec<Term>> {
        let rows = self.select(Projection { variables: "?o", pattern })?.into_iter();
        let node = |[_, _, node]: [Option<Term>; 3]| node;
        rows.map(|row| node(row.into_terms())).collect::<Option<_>>().ok_or_else(malformed)
    }

    /// The triples of a pattern that binds `?s` and `?o`, and `?p` unless the predicate is given.
    /// Within them, a label stands for one blank node.
    pub(crate) fn triples(
        &self,
        pattern: &str,
        predicate: Option<&NamedNode>,
    ) -> Fetched<Vec<Triple>> {
        let variables = if predicate.is_some() { "?s ?o" } else { "?s ?p ?o" };
        let triple = |row: RawRow| {
            let [s, p, o] = row.into_terms();
            Triple::from_terms(s?, p.or_else(|| predicate.cloned().map(Term::from))?, o?).ok()
        };
        let rows = self.select(Projection { variables, pattern })?;
        rows.into_iter().map(triple).collect::<Option<_>>().ok_or_else(malformed)
    }

    fn select(&self, projection: Projection<'_>) -> Fetched<Vec<RawRow>> {
        let query = projection.query();
        let total = self.count(&query)?;
        if total == 0 {
            return Ok(Vec::new());
        }
        let first = self.page(projection, &query, "")?;
        let size = first.len();
        if size == total {
            return Ok(first);
        }
        drop(first);
        // Sorting is costly, and most stores keep one order without it.
        let sorted = format!("{query} ORDER BY {}", projection.variables);
        for query in [&query, &sorted].into_iter().filter(|_| (1..total).contains(&size)) {
            if let Some(rows) = self.pages(projection, query, size, total)? {
                return Ok(rows);
            }
        }
        Err(Incomplete(format!(
            "it counts {total} rows for a query and sends {size}, and pages do not make up the \
             whole: it has a row or time limit and no lasting order or labels, or the data changed"
        )))
    }

    fn page(&self, projection: Projection<'_>, query: &str, slice: &str) -> Fetched<Vec<RawRow>> {
        let (double, float, boolean) = (xsd::DOUBLE, xsd::FLOAT, xsd::BOOLEAN);
        self.endpoint.ask(&format!(
            "SELECT {} (IF(isLiteral(?o) && DATATYPE(?o) IN ({double}, {float}, {boolean}), \
             STR(?o), ?none) AS ?text) {}WHERE {{ {query} }}{slice}",
            projection.variables, self.dataset,
        ))
    }

    /// All the rows, if pages of some size give as many distinct ones as were counted.
    ///
    /// Each page starts with the last row of the one before. That shows whether the order lasts.
    fn pages(
        &self,
        projection: Projection<'_>,
        query: &str,
        size: usize,
        total: usize,
    ) -> Fetched<Option<Vec<RawRow>>> {
        let mut rows = IndexSet::<RawRow, FxBuildHasher>::default();
        while rows.len() < total {
            let before = rows.len();
            let offset = if size > 1 { before.saturating_sub(1) } else { before };
            let page = self.page(projection, query, &format!(" LIMIT {size} OFFSET {offset}"))?;
            let end = offset + page.len();
            rows.extend(page);
            if rows.len() != end || end <= before {
                return Ok(None);
            }
        }
        let is_whole = rows.len() == total && self.has_lasting_labels(projection, &rows)?;
        Ok(is_whole.then(|| rows.into_iter().collect()))
    }

    /// The standard lets each answer label blank nodes anew. Then pages have more labels than there
    /// are nodes, or fewer, or a row has other labels when it comes alone.
    fn has_lasting_labels(
        &self,
        projection: Projection<'_>,
        rows: &IndexSet<RawRow, FxBuildHasher>,
    ) -> Fetched<bool> {
        let labels: FxHashSet<&str> = rows.iter().flat_map(RawRow::blank_labels).collect();
        if labels.is_empty() {
            return Ok(true);
        }
        let query = projection.query();
        let ends = projection.variables.split(' ').filter(|&it| it != "?p");
        let blank = |end| format!("{{ {query} }} {} BIND({end} AS ?blank)", blank_filter(&[end]));
        let nodes = format!("SELECT DISTINCT ?blank WHERE {{ {} }}", union(ends.map(blank)));
        if self.count(&nodes)? != labels.len() {
            return Ok(false);
        }
        let with_blanks = rows.iter().enumerate().filter(|it| it.1.blank_labels().next().is_some());
        let places: Vec<usize> = with_blanks.map(|(place, _)| place).collect();
        for place in [places[places.len() / 2], places[places.len() - 1]] {
            let alone = self.page(projection, &query, &format!(" LIMIT 1 OFFSET {place}"))?;
            if !alone.first().is_some_and(|row| rows.contains(row)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Projection<'_> {
    fn query(&self) -> String {
        format!("SELECT DISTINCT {} WHERE {{ {} }}", self.variables, self.pattern)
    }
}

fn malformed() -> crate::EndpointError {
    Incomplete("a row of its answer lacks a term, or has one that RDF does not allow there".into())
}
