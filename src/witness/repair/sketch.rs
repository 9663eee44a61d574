//! What a query's formula looks for, read loosely: enough to guess a graph in which it finds something.

use indexmap::IndexSet;
use oxrdf::{NamedNode, Term};
use spargebra::algebra::{Expression, Function};

use crate::logic::query::{Argument, FOCUS, QueryFormula, QueryVariable, TermRelation, escaped};
use crate::shapes::{Path, operands};
use crate::terms::{Filter, Pattern};

/// Unions multiply, so only this many ways through a query are kept.
const MOST_WAYS: usize = 8;
/// A count is met with up to this many values.
const MOST_COPIES: u64 = 4;

/// Triples with variables. One without a predicate is a step of no length.
pub(super) type Way = Vec<(Argument, Option<NamedNode>, Argument)>;

#[derive(Default)]
pub(super) struct Sketch {
    /// Ways in which the formula can hold.
    pub ways: Vec<Way>,
    /// Ways in which the parts that it negates can hold.
    pub clauses: Vec<Way>,
    /// The terms that it compares others with.
    pub constants: IndexSet<Term>,
    pub filters: IndexSet<Filter>,
    /// Whether it compares the text of one term with another's, and whether their values.
    pub compares_text: bool,
    pub compares_values: bool,
    next_variable: QueryVariable,
}

impl Sketch {
    pub fn of(formula: &QueryFormula) -> Self {
        let mut sketch = Self { next_variable: FOCUS + 1, ..Self::default() };
        let formula = formula.renamed_apart(&mut sketch.next_variable);
        sketch.ways = sketch.formula(&formula);
        sketch
    }

    pub fn predicates(&self) -> IndexSet<&NamedNode> {
        self.ways.iter().chain(&self.clauses).flatten().filter_map(|it| it.1.as_ref()).collect()
    }

    fn formula(&mut self, formula: &QueryFormula) -> Vec<Way> {
        match formula {
            QueryFormula::Link(from, path, to) => return self.path(from, path, to),
            QueryFormula::And(parts) | QueryFormula::Exists(_, parts) => {
                return join(parts.iter().map(|part| self.formula(part)));
            }
            QueryFormula::Or(parts) => return either(parts.iter().map(|part| self.formula(part))),
            QueryFormula::AtLeast(count, variable, body) => {
                let one = QueryFormula::at_least(1, *variable, QueryFormula::clone(body));
                return join((0..MOST_COPIES.min(*count)).map(|_| {
                    let copy = one.renamed_apart(&mut self.next_variable);
                    self.formula(&copy)
                }));
            }
            QueryFormula::Not(inner) => {
                let ways = self.formula(inner);
                self.clauses.extend(ways.into_iter().filter(|way| !way.is_empty()));
            }
            QueryFormula::Test(_, filter) => self.filter(filter),
            QueryFormula::Related(relation, arguments) => {
                self.constants.extend(arguments.iter().filter_map(Argument::term).cloned());
                match relation {
                    TermRelation::Uninterpreted(expression) => {
                        self.compares_text |= arguments.len() > 1;
                        self.expression(&mut Expression::clone(expression));
                    }
                    TermRelation::Same | TermRelation::Triple => {}
                    _ => self.compares_values = true,
                }
            }
            QueryFormula::InGraph(_) | QueryFormula::Unknown => {}
        }
        vec![Vec::new()]
    }

    fn filter(&mut self, filter: &Filter) {
        match filter {
            Filter::In(terms) => self.constants.extend(terms.iter().cloned()),
            Filter::Range(_, bound) => self.constants.extend([bound.clone().into()]),
            _ => {}
        }
        self.filters.insert(filter.clone());
    }

    fn path(&mut self, from: &Argument, path: &Path, to: &Argument) -> Vec<Way> {
        let step = |predicate| vec![vec![(from.clone(), predicate, to.clone())]];
        match path {
            Path::Predicate(predicate) => step(Some(predicate.clone())),
            Path::Inverse(inner) => self.path(to, inner, from),
            Path::Sequence(parts) => {
                let first = self.next_variable;
                self.next_variable += parts.len().saturating_sub(1);
                let inner = (first..self.next_variable).map(Argument::from);
                let ends: Vec<_> =
                    [from.clone()].into_iter().chain(inner).chain([to.clone()]).collect();
                join(
                    parts
                        .iter()
                        .zip(ends.windows(2))
                        .map(|(it, ends)| self.path(&ends[0], it, &ends[1])),
                )
            }
            Path::Alternative(parts) => either(parts.iter().map(|part| self.path(from, part, to))),
            Path::OneOrMore(inner) => self.path(from, inner, to),
            Path::ZeroOrMore(inner) | Path::ZeroOrOne(inner) => {
                either([step(None), self.path(from, inner, to)].into_iter())
            }
        }
    }

    /// Takes the constants and the patterns of an expression that the formula does not look into.
    fn expression(&mut self, expression: &mut Expression) {
        match expression {
            Expression::NamedNode(iri) => self.constants.extend([iri.clone().into()]),
            Expression::Literal(literal) => self.constants.extend([literal.clone().into()]),
            Expression::FunctionCall(function, arguments) => {
                self.filters.extend(pattern(function, arguments).map(Filter::Pattern));
            }
            _ => {}
        }
        operands(expression).into_iter().for_each(|operand| self.expression(operand));
    }
}

fn pattern(function: &Function, arguments: &[Expression]) -> Option<Pattern> {
    let text = |place: usize| match arguments.get(place) {
        Some(Expression::Literal(literal)) => Some(literal.value()),
        _ => None,
    };
    let (source, flags) = match function {
        Function::Regex => (text(1)?.to_owned(), text(2).unwrap_or_default()),
        Function::StrStarts => (format!("^{}", escaped(text(1)?)), ""),
        Function::StrEnds => (format!("{}$", escaped(text(1)?)), ""),
        Function::Contains => (escaped(text(1)?), ""),
        _ => return None,
    };
    Pattern::new(&source, flags).ok()
}

fn join(parts: impl Iterator<Item = Vec<Way>>) -> Vec<Way> {
    parts.fold(vec![Vec::new()], |left, right| {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
        pairs.take(MOST_WAYS).collect()
    })
}

/// Every part is looked at, for its constants.
fn either(parts: impl Iterator<Item = Vec<Way>>) -> Vec<Way> {
    let ways: IndexSet<Way> = parts.flatten().collect();
    ways.into_iter().take(MOST_WAYS).collect()
}
