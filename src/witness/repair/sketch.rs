//! What a SPARQL query looks for, read loosely: enough to guess a graph in which it finds something.

use indexmap::IndexSet;
use oxrdf::{BlankNode, NamedNode, Term};
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNodePattern, TermPattern};

use crate::shapes::operands;
use crate::terms::Pattern;

/// Unions multiply, so only this many ways through a query are kept.
const MOST_WAYS: usize = 8;

/// Triples with variables.
pub(super) type Way = Vec<(TermPattern, NamedNode, TermPattern)>;

#[derive(Default)]
pub(super) struct Sketch {
    /// Ways in which the query's patterns can match.
    pub ways: Vec<Way>,
    /// Ways in which its inner patterns can match: those of `EXISTS`, `MINUS` and `OPTIONAL`.
    pub clauses: Vec<Way>,
    /// The terms in its expressions.
    pub constants: IndexSet<Term>,
    pub patterns: Vec<Pattern>,
    /// Whether it compares the text of one term with another's.
    pub compares_text: bool,
    /// How many nodes inside paths have been named.
    inner_nodes: u128,
}

impl Sketch {
    pub fn of(query: &Query) -> Self {
        let (Query::Select { pattern, .. }
        | Query::Ask { pattern, .. }
        | Query::Construct { pattern, .. }
        | Query::Describe { pattern, .. }) = query;
        let mut sketch = Self::default();
        sketch.ways = sketch.pattern(&mut pattern.clone());
        sketch
    }

    pub fn predicates(&self) -> IndexSet<&NamedNode> {
        self.ways.iter().chain(&self.clauses).flatten().map(|(_, predicate, _)| predicate).collect()
    }

    fn pattern(&mut self, pattern: &mut GraphPattern) -> Vec<Way> {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                let fixed = patterns.iter().filter_map(|it| match &it.predicate {
                    NamedNodePattern::NamedNode(iri) => {
                        Some((it.subject.clone(), iri.clone(), it.object.clone()))
                    }
                    NamedNodePattern::Variable(_) => None,
                });
                vec![fixed.collect()]
            }
            GraphPattern::Path { subject, path, object } => self.path(subject, path, object),
            GraphPattern::Join { left, right } => join(&self.pattern(left), &self.pattern(right)),
            GraphPattern::Union { left, right } => either(self.pattern(left), self.pattern(right)),
            GraphPattern::LeftJoin { left, right, expression } => {
                expression.iter_mut().for_each(|expression| self.expression(expression));
                self.clause(right);
                self.pattern(left)
            }
            GraphPattern::Minus { left, right } => {
                self.clause(right);
                self.pattern(left)
            }
            GraphPattern::Filter { inner, expr: expression }
            | GraphPattern::Extend { inner, expression, .. } => {
                self.expression(expression);
                self.pattern(inner)
            }
            GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. }
            | GraphPattern::Group { inner, .. } => self.pattern(inner),
            _ => vec![Vec::new()],
        }
    }

    fn clause(&mut self, pattern: &mut GraphPattern) {
        let ways = self.pattern(pattern);
        self.clauses.extend(ways);
    }

    fn path(
        &mut self,
        from: &TermPattern,
        path: &PropertyPathExpression,
        to: &TermPattern,
    ) -> Vec<Way> {
        use PropertyPathExpression as P;
        match path {
            P::NamedNode(predicate) => vec![vec![(from.clone(), predicate.clone(), to.clone())]],
            P::Reverse(inner) => self.path(to, inner, from),
            P::Sequence(first, second) => {
                self.inner_nodes += 1;
                let via = BlankNode::new_from_unique_id(self.inner_nodes).into();
                join(&self.path(from, first, &via), &self.path(&via, second, to))
            }
            P::Alternative(first, second) => {
                either(self.path(from, first, to), self.path(from, second, to))
            }
            P::OneOrMore(inner) => self.path(from, inner, to),
            P::ZeroOrMore(inner) | P::ZeroOrOne(inner) => either(
                vec![vec![(from.clone(), same_node(), to.clone())]],
                self.path(from, inner, to),
            ),
            P::NegatedPropertySet(_) => vec![Vec::new()],
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        match expression {
            Expression::NamedNode(iri) => self.constants.extend([iri.clone().into()]),
            Expression::Literal(literal) => self.constants.extend([literal.clone().into()]),
            Expression::Exists(pattern) => self.clause(pattern),
            Expression::FunctionCall(function, arguments) => self.call(function, arguments),
            _ => {}
        }
        operands(expression).into_iter().for_each(|operand| self.expression(operand));
    }

    fn call(&mut self, function: &Function, arguments: &[Expression]) {
        let text = |place: usize| match arguments.get(place) {
            Some(Expression::Literal(literal)) => Some(literal.value()),
            _ => None,
        };
        let (source, flags) = match (function, text(1)) {
            (Function::Regex, Some(source)) => (source.to_owned(), text(2).unwrap_or_default()),
            (Function::StrStarts, Some(start)) => (format!("^{}", escaped(start)), ""),
            (Function::StrEnds, Some(end)) => (format!("{}$", escaped(end)), ""),
            (Function::Contains, Some(part)) => (escaped(part), ""),
            (Function::StrStarts | Function::Contains, None) => return self.compares_text = true,
            _ => return,
        };
        self.patterns.extend(Pattern::new(&source, flags));
    }
}

/// In a [`Way`], the predicate of a step of no length.
pub(super) fn same_node() -> NamedNode {
    NamedNode::new_unchecked("")
}

/// The pattern that matches exactly this text.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| r"\|.-^$?*+{}()[]".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escape).collect()
}

fn join(left: &[Way], right: &[Way]) -> Vec<Way> {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
    pairs.take(MOST_WAYS).collect()
}

fn either(left: Vec<Way>, right: Vec<Way>) -> Vec<Way> {
    left.into_iter().chain(right).take(MOST_WAYS).collect()
}
