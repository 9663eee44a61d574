//! Reading one query: its `$PATH`, the rules of pre-binding, and what it means.

use indexmap::IndexSet;
use oxrdf::{Term, Variable};
use spargebra::Query;

use super::parse::parse;
use super::prefixes::query_prefixes;
use super::survey::Survey;
use super::text::{grouped_by_this, outline, with_path};
use crate::rdf::{SourceNode, Statement};
use crate::shapes::Path;
use crate::shapes::index::ShapeIndex;
use crate::shapes::meaning::{Fingerprint, quoted};
use crate::shapes::reader::{Fault, Reader, Reading};
use crate::terms::XSD;

pub const NO_DATASET: &str = "a query with FROM cannot be run";
const NO_SERVICE: &str = "a query may not use SERVICE";
const NO_MINUS: &str = "a query with pre-bound variables may not use MINUS";

/// A query, and where it is used.
pub struct QueryUse<'a> {
    /// Its `sh:select` or `sh:ask`.
    pub text: &'a Statement,
    pub shape: SourceNode,
    pub path: Option<&'a Path>,
    pub is_target: bool,
    /// The parameters of its component or target type, with the values that they have here.
    pub arguments: &'a [(Variable, Option<SourceNode>)],
}

/// A query has a meaning even if it cannot be run, and two that differ only in spelling share it.
pub struct Resolved {
    pub query: Reading<(Query, Survey)>,
    pub meaning: String,
}

pub(super) fn read_query(reader: &mut Reader<'_, '_>, usage: &QueryUse<'_>) -> Reading<Resolved> {
    let written = reader.string(usage.text)?;
    let outline = outline(written);
    let text = match usage.path {
        Some(path @ Path::Predicate(_)) => with_path(written, &path.to_string()),
        Some(path) => with_path(written, &format!("({path})")),
        None => written.into(),
    };
    reader.spend(text.len() / size_of::<Term>(), usage.text)?;
    let prefixes = query_prefixes(reader.index, usage.text, &outline)?;
    let parsed = parse_as_meant(reader, usage, &text, &prefixes.all);
    Ok(match prefixes.account_for(reader, usage.text, parsed) {
        Ok((query, survey)) => Resolved {
            meaning: format!("{query:?}{}", context_of(reader, usage, Some(&survey))),
            query: match outline.has_path_variable && usage.path.is_none() {
                true => Err(Fault::IllFormed("$PATH needs a shape with an sh:path".into())),
                false => check(reader, usage, &query, &survey).map(|()| (query, survey)),
            },
        },
        Err(fault) => Resolved {
            meaning: format!("{text:?} {:?}{}", prefixes.all, context_of(reader, usage, None)),
            query: Err(fault),
        },
    })
}

/// Where `$this` is substituted before parsing, a query may return it without grouping by it.
fn parse_as_meant(
    reader: &mut Reader<'_, '_>,
    usage: &QueryUse<'_>,
    text: &str,
    prefixes: &[(&str, &str)],
) -> Reading<(Query, Survey)> {
    parse(text, prefixes).or_else(|fault| {
        let grouped = grouped_by_this(text);
        if usage.is_target || grouped == text {
            return Err(fault);
        }
        let parsed = parse(&grouped, prefixes).map_err(|_| fault)?;
        let fault = "the query returns $this without grouping by it";
        reader.take_reading(usage.text, fault, "$this is added to GROUP BY");
        Ok(parsed)
    })
}

/// The standard's rules for queries with pre-bound variables, and what cannot be run.
fn check(
    reader: &mut Reader<'_, '_>,
    usage: &QueryUse<'_>,
    query: &Query,
    survey: &Survey,
) -> Reading<()> {
    let is_ask = is_ask(reader.index, usage);
    match query {
        _ if survey.has_service => return refuse(NO_SERVICE),
        Query::Ask { .. } if is_ask => {}
        _ if is_ask => return refuse("sh:ask takes an ASK query"),
        Query::Select { .. } if survey.projection.iter().any(|all| has(all, "this")) => {}
        _ => return refuse("sh:select takes a SELECT query that returns $this"),
    }
    let mut bound: Vec<_> = usage.arguments.iter().map(|(name, _)| name.as_str()).collect();
    bound.extend((!usage.is_target).then_some("this"));
    bound.extend(is_ask.then_some("value"));
    check_pre_binding(reader, usage.text, &bound, survey)
}

/// The query of a rule or a function, in which these names are pre-bound.
pub fn read_pre_bound(
    reader: &mut Reader<'_, '_>,
    text: &Statement,
    bound: &[&str],
) -> Reading<(Query, Survey)> {
    let written = reader.string(text)?;
    reader.spend(written.len() / size_of::<Term>(), text)?;
    let prefixes = query_prefixes(reader.index, text, &outline(written))?;
    let (query, mut survey) = prefixes.account_for(reader, text, parse(written, &prefixes.all))?;
    if survey.has_service {
        return refuse(NO_SERVICE);
    }
    if query.dataset().is_some() {
        return Err(Fault::Unsupported(NO_DATASET.into()));
    }
    if survey.has_minus && !survey.has_disjoint_minus && !bound.is_empty() {
        survey.has_minus = false;
        reader.take_reading(text, NO_MINUS, "they are bound on both of its sides");
    }
    check_pre_binding(reader, text, bound, &survey)?;
    Ok((query, survey))
}

fn check_pre_binding(
    reader: &mut Reader<'_, '_>,
    text: &Statement,
    bound: &[&str],
    survey: &Survey,
) -> Reading<()> {
    for name in bound {
        if !survey.subqueries.iter().all(|returned| has(returned, name)) {
            return refuse(&format!("a subquery must return ${name}, which is pre-bound"));
        }
    }
    if survey.has_minus && !bound.is_empty() {
        return refuse(NO_MINUS);
    }
    for name in bound.iter().chain(&["shapesGraph", "currentShape"]) {
        if has(&survey.assigned, name) || survey.tables.iter().any(|table| has(table, name)) {
            return refuse(&format!("a query may not assign ${name}, which is pre-bound"));
        }
    }
    // The only functions that SPARQL itself calls by IRI are the casts.
    if let Some(function) = survey.functions.iter().find(|f| !f.as_str().starts_with(XSD)) {
        let function = reader.index.graph.prefixes.term(function);
        return Err(Fault::Unsupported(format!("{function} is not a function of SPARQL")));
    }
    if !survey.tables.is_empty() && !bound.is_empty() {
        let fault = "a query with pre-bound variables may not use VALUES";
        reader.take_reading(text, fault, "this one names none of them, so it is run");
    }
    Ok(())
}

fn refuse<T>(fault: &str) -> Reading<T> {
    Err(Fault::IllFormed(fault.into()))
}

fn has(variables: &[Variable], name: &str) -> bool {
    variables.iter().any(|variable| variable.as_str() == name)
}

fn is_ask(index: &ShapeIndex<'_>, usage: &QueryUse<'_>) -> bool {
    index.local(usage.text.predicate) == Some("ask")
}

/// Everything but the query that its results depend on. Without a survey, that is a guess.
fn context_of(
    reader: &mut Reader<'_, '_>,
    usage: &QueryUse<'_>,
    survey: Option<&Survey>,
) -> String {
    let graph = reader.index.graph;
    let text = reader.index.text(usage.text.object).unwrap_or_default();
    let uses = |name: &str| match survey {
        Some(survey) => survey.variables.iter().any(|variable| variable.as_str() == name),
        None => text.contains(name),
    };
    let reads_shapes = uses("shapesGraph")
        || survey.is_some_and(|survey| {
            let mut functions = survey.functions.iter().filter_map(|f| graph.node(f.clone()));
            survey.names_graphs || functions.any(|f| graph.about(f).next().is_some())
        });
    let mut context = format!(" target={}", usage.is_target);
    if is_ask(reader.index, usage) {
        context += &format!(" path={:?}", usage.path.map(Path::to_string));
    }
    let whole =
        reads_shapes.then(|| reader.fingerprint.get_or_init(|| Fingerprint::new(reader.index)));
    context.extend(whole.map(|whole| format!(" graph={}", whole.digest)));
    let arguments = usage.arguments.iter().filter_map(|(name, at)| Some((name.as_str(), (*at)?)));
    let shape = uses("currentShape").then_some(("currentShape", usage.shape));
    let mut blanks = IndexSet::new();
    for (name, node) in arguments.chain(shape) {
        let value = match (&graph[node], whole) {
            (_, Some(whole)) => whole.name(reader.index, node),
            (Term::BlankNode(_), None) => format!("_:{}", blanks.insert_full(node).0),
            (term, None) => quoted(term),
        };
        context += &format!(" ?{name}={value}");
    }
    context
}
