//! SPARQL constraints, components and targets.
//!
//! `rewrite` prepares a query once, `dataset` shows it the data and the shapes graph, and spareval
//! runs it for each focus node. This file maps the solutions to results, as the standard says.

mod comparisons;
mod dataset;
mod functions;
mod loops;
mod paths;
mod pre_bound;
mod rewrite;

use std::sync::{Arc, OnceLock};

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term, TermRef};
use rustc_hash::FxHashMap;
use spareval::{QueryEvaluationError, QueryResults, QuerySolution};
use spargebra::Query;

use super::data::{Data, Node};
use super::{Site, Undecided};
use dataset::{Dataset, SHAPES_GRAPH};
use functions::Trouble;
pub(crate) use pre_bound::RuleQuery;
use rewrite::Prepared;
use shapeproof_model::budget::Budget;
use shapeproof_model::rdf::{Graph, Location};
use shapeproof_model::shapes::{ConstraintId, Document, Sparql};

/// spareval recurses over a query's operators, in frames of up to 20 KB. A taller query than this
/// is therefore run on a stack of its own, which holds the tallest that is read.
const MOST_HEIGHT_IN_PLACE: usize = 48;
const STACK_BYTES: usize = 32 << 20;

/// What a query says about one violation.
pub(super) struct QueryViolation {
    pub value: Option<Term>,
    pub path: Option<NamedNode>,
    pub messages: Vec<Literal>,
}

/// The queries of a document, each prepared when it is first run.
pub(super) struct Queries<'d> {
    pub document: &'d Document,
    prepared: FxHashMap<Site, OnceLock<Result<Prepared, &'static str>>>,
    shapes_graph: OnceLock<Graph>,
}

impl<'d> Queries<'d> {
    pub fn new(document: &'d Document) -> Self {
        let queries = Site::all(document).filter(|site| site.query(document).is_some());
        let prepared = queries.map(|site| (site, OnceLock::new())).collect();
        Self { document, prepared, shapes_graph: OnceLock::new() }
    }

    pub fn sites(&self) -> impl Iterator<Item = Site> {
        self.prepared.keys().copied()
    }
}

/// The violations of a constraint at a focus node that has these values.
pub(super) fn violations(
    queries: &Queries<'_>,
    data: &Data<'_>,
    sparql: &Sparql,
    constraint: ConstraintId,
    focus: Node,
    values: &[Node],
    budget: &Budget,
) -> Result<Vec<QueryViolation>, Undecided> {
    let call = Call { queries, data, sparql, site: Site::Constraint(constraint), budget };
    let shape = &queries.document[constraint.shape];
    // A shape's message overrides that of a component, which is written for every use of it.
    let is_own = sparql.source.is_some() && !sparql.messages.is_empty();
    let templates =
        if is_own || shape.messages.is_empty() { &sparql.messages } else { &shape.messages };
    let messages = |given: &[(&str, TermRef<'_>)], row: Option<&QuerySolution>| {
        let lookup = |name: &str| {
            let selected = row.and_then(|row| row.get(name)).map(Term::as_ref);
            let mut bound = call.bindings(given);
            let term = selected.or_else(|| Some(bound.find(|(known, _)| *known == name)?.1))?;
            Some(match term {
                TermRef::Literal(literal) => literal.value().to_owned(),
                resource => queries.document.prefixes.term(resource),
            })
        };
        templates.iter().map(|template| fill(template, lookup)).collect::<Vec<_>>()
    };

    let this = ("this", data.term(focus));
    let mut violations = Vec::new();
    if matches!(sparql.query, Query::Ask { .. }) {
        for value in values.iter().map(|&value| data.term(value)) {
            let given = [this, ("value", value)];
            if call.run(&given)?.is_empty() {
                let messages = messages(&given, None);
                violations.push(QueryViolation { value: Some(value.into()), path: None, messages });
            }
        }
        return Ok(violations);
    }
    for row in call.run(&[this])? {
        if row.get("failure").is_some_and(is_true) {
            return Err(call.failure("it bound ?failure to true"));
        }
        let value = row.get("value").map(Term::as_ref).or(shape.path.is_none().then_some(this.1));
        let given: Vec<_> = [this].into_iter().chain(value.map(|term| ("value", term))).collect();
        violations.push(QueryViolation {
            value: value.map(Term::from),
            path: row.get("path").and_then(|path| path.clone().try_into().ok()),
            messages: match row.get("message") {
                Some(Term::Literal(message)) => vec![message.clone()],
                _ => messages(&given, Some(&row)),
            },
        });
    }
    Ok(violations)
}

/// The terms that a target selects.
pub(super) fn focus_nodes(
    queries: &Queries<'_>,
    data: &Data<'_>,
    sparql: &Sparql,
    site: Site,
    budget: &Budget,
) -> Result<Vec<Term>, Undecided> {
    let rows = Call { queries, data, sparql, site, budget }.run(&[])?;
    Ok(rows.iter().filter_map(|row| row.get("this").cloned()).collect())
}

/// A query, about to be run on some data.
struct Call<'a> {
    queries: &'a Queries<'a>,
    data: &'a Data<'a>,
    sparql: &'a Sparql,
    site: Site,
    budget: &'a Budget,
}

impl Call<'_> {
    /// The variables that are bound beforehand: those given, and those that every run has.
    fn bindings<'b>(
        &'b self,
        given: &'b [(&'b str, TermRef<'b>)],
    ) -> impl Iterator<Item = (&'b str, TermRef<'b>)> {
        let shape = self.queries.document[self.site.shape()].node.as_ref();
        let context = [("currentShape", shape.into()), ("shapesGraph", SHAPES_GRAPH.into())];
        let parameters = self.sparql.bindings.iter();
        let parameters = parameters.map(|(variable, term)| (variable.as_str(), term.as_ref()));
        given.iter().copied().chain(context).chain(parameters)
    }

    /// The solutions. An `ASK` has one if it is true. Every run of a query gives the same names.
    fn run(&self, given: &[(&str, TermRef<'_>)]) -> Result<Vec<QuerySolution>, Undecided> {
        if self.sparql.height <= MOST_HEIGHT_IN_PLACE {
            return self.run_in_place(given);
        }
        shapeproof_model::stack::with_stack(STACK_BYTES, || self.run_in_place(given))
            .map_err(|cause| self.failure(cause))?
    }

    fn run_in_place(&self, given: &[(&str, TermRef<'_>)]) -> Result<Vec<QuerySolution>, Undecided> {
        let queries = self.queries;
        let prepared = queries.prepared[&self.site].get_or_init(|| {
            Prepared::new(&self.sparql.query, self.bindings(given).map(|(name, _)| name))
        });
        let prepared = prepared.as_ref().map_err(|reason| self.failure(reason))?;

        let trouble = Arc::default();
        let evaluator = prepared.functions.evaluator(&trouble);
        let mut query = evaluator.prepare(&prepared.query);
        for (name, term) in self.bindings(given) {
            if let Some(variable) = prepared.pre_bound(name) {
                query = query.substitute_variable(variable.clone(), term);
            }
        }
        let shapes = prepared.pre_bound("shapesGraph").map(|_| {
            queries.shapes_graph.get_or_init(|| queries.document.graph.triples().collect())
        });
        let rows: Result<_, QueryEvaluationError> =
            match query.execute(Dataset::new(self.data, shapes, self.budget)) {
                Ok(QueryResults::Solutions(rows)) => rows.collect(),
                Ok(_) => unreachable!("a prepared query is a SELECT"),
                Err(error) => Err(error),
            };
        // The dataset falls silent when the budget ends, so the rows may be wrong.
        self.budget.check()?;
        match trouble.get() {
            Some(Trouble::Pattern) => Err(Undecided::Pattern(self.location())),
            Some(Trouble::OutOfRange(term)) => {
                let term = queries.document.prefixes.term(term);
                Err(self.failure(format!("{term} has too many digits for its expressions")))
            }
            None => rows.map_err(|error| self.failure(error)),
        }
    }

    fn location(&self) -> Box<Location> {
        Box::new(self.site.location(self.queries.document).clone())
    }

    fn failure(&self, reason: impl ToString) -> Undecided {
        Undecided::Query { location: self.location(), reason: reason.to_string() }
    }
}

fn is_true(term: &Term) -> bool {
    matches!(term, Term::Literal(literal)
        if literal.datatype() == xsd::BOOLEAN && matches!(literal.value(), "true" | "1"))
}

/// Replaces each `{?name}` and `{$name}` that has a value. What is put in is not read again.
fn fill(template: &Literal, lookup: impl Fn(&str) -> Option<String>) -> Literal {
    let mut pieces = template.value().split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let slot = piece.strip_prefix(['?', '$']).and_then(|slot| slot.split_once('}'));
        match slot.and_then(|(name, rest)| Some((lookup(name)?, rest))) {
            Some((value, rest)) => text.extend([&value, rest]),
            None => text.extend(["{", piece]),
        }
    }
    match template.language() {
        Some(language) => Literal::new_language_tagged_literal_unchecked(text, language),
        None => Literal::new_typed_literal(text, template.datatype()),
    }
}
