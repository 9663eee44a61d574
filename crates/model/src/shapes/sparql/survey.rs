//! One walk over a parsed query, which notes what it uses and makes its made-up names repeatable.

use indexmap::IndexSet;
use oxrdf::{BlankNode, NamedNode, Variable};
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, OrderExpression,
    PropertyPathExpression,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

use super::operands;

/// The parser names the result of each aggregate with 128 random bits, in hexadecimal.
const MADE_UP_NAME_LENGTH: usize = 20;

/// What a query uses.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// The variables that the query returns.
    pub projection: Option<Vec<Variable>>,
    /// The variables that each subquery returns.
    pub subqueries: Vec<Vec<Variable>>,
    pub variables: IndexSet<Variable>,
    /// The variables after `AS`.
    pub assigned: Vec<Variable>,
    /// The variables of each `VALUES`.
    pub tables: Vec<Vec<Variable>>,
    /// The functions that are called by IRI.
    pub functions: Vec<NamedNode>,
    /// The IRIs that stand as predicates, and those that stand anywhere else as terms.
    pub predicates: IndexSet<NamedNode>,
    pub values: IndexSet<NamedNode>,
    pub has_variable_predicate: bool,
    pub has_negated_set: bool,
    pub has_minus: bool,
    /// Whether the two sides of a `MINUS` share no variable.
    pub has_disjoint_minus: bool,
    /// Whether it makes up terms, so that two runs on one graph may differ.
    pub is_volatile: bool,
    pub has_service: bool,
    /// Whether it has `GRAPH` or `FROM`.
    pub names_graphs: bool,
    /// The height of its tree of operators.
    pub height: usize,
}

/// Surveys the query that was parsed from `text`. Afterwards, equal texts give equal queries.
pub fn survey(query: &mut Query, text: &str) -> Survey {
    let mut walk = Surveyor { text, ..Surveyor::default() };
    let (Query::Select { pattern, dataset, .. }
    | Query::Ask { pattern, dataset, .. }
    | Query::Construct { pattern, dataset, .. }
    | Query::Describe { pattern, dataset, .. }) = query;
    walk.survey.names_graphs = dataset.is_some();
    walk.pattern(pattern, 0);
    walk.survey
}

#[derive(Default)]
struct Surveyor<'a> {
    text: &'a str,
    survey: Survey,
    blank_nodes: IndexSet<BlankNode>,
    made_up: IndexSet<Variable>,
}

impl Surveyor<'_> {
    fn descend(&mut self, depth: usize) -> usize {
        self.survey.height = self.survey.height.max(depth + 1);
        depth + 1
    }

    fn pattern(&mut self, pattern: &mut GraphPattern, depth: usize) {
        use GraphPattern::*;
        let depth = self.descend(depth);
        match pattern {
            Bgp { patterns } => {
                // It is evaluated as a chain of joins.
                self.descend(depth + patterns.len());
                for triple in patterns {
                    self.term(&mut triple.subject);
                    self.predicate(&mut triple.predicate);
                    self.term(&mut triple.object);
                }
            }
            Path { subject, path, object } => {
                self.term(subject);
                self.path(path, depth);
                self.term(object);
            }
            Minus { left, right } => {
                let (mut on_left, mut is_shared) = (Vec::new(), false);
                left.on_in_scope_variable(|variable| on_left.push(variable));
                right.on_in_scope_variable(|variable| is_shared |= on_left.contains(&variable));
                self.survey.has_minus = true;
                self.survey.has_disjoint_minus |= !is_shared;
                self.patterns([left, right], depth);
            }
            Join { left, right } | Lateral { left, right } | Union { left, right } => {
                self.patterns([left, right], depth)
            }
            LeftJoin { left, right, expression } => {
                self.patterns([left, right], depth);
                self.expressions(expression, depth);
            }
            Filter { expr, inner } => {
                self.pattern(inner, depth);
                self.expression(expr, depth);
            }
            Graph { name, inner } => {
                self.survey.names_graphs = true;
                if let NamedNodePattern::Variable(variable) = name {
                    self.variable(variable);
                }
                self.pattern(inner, depth);
            }
            Extend { inner, variable, expression } => {
                self.pattern(inner, depth);
                self.expression(expression, depth);
                self.variable(variable);
                self.survey.assigned.push(variable.clone());
            }
            Values { variables, bindings } => {
                self.survey.tables.push(variables.clone());
                for term in bindings.iter().flatten().flatten() {
                    if let GroundTerm::NamedNode(iri) = term {
                        self.survey.values.insert(iri.clone());
                    }
                }
            }
            OrderBy { inner, expression } => {
                self.pattern(inner, depth);
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                    self.expression(key, depth);
                }
            }
            Project { inner, variables } => {
                variables.iter_mut().for_each(|variable| self.variable(variable));
                match self.survey.projection {
                    None => self.survey.projection = Some(variables.clone()),
                    Some(_) => self.survey.subqueries.push(variables.clone()),
                }
                self.pattern(inner, depth);
            }
            Distinct { inner } | Reduced { inner } | Slice { inner, .. } => {
                self.pattern(inner, depth);
            }
            Group { inner, variables, aggregates } => {
                self.pattern(inner, depth);
                variables.iter_mut().for_each(|variable| self.variable(variable));
                for (variable, aggregate) in aggregates {
                    self.variable(variable);
                    if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                        self.expression(expr, depth);
                    }
                }
            }
            Service { inner, .. } => {
                self.survey.has_service = true;
                self.pattern(inner, depth);
            }
        }
    }

    fn patterns(&mut self, patterns: [&mut GraphPattern; 2], depth: usize) {
        patterns.into_iter().for_each(|pattern| self.pattern(pattern, depth));
    }

    fn expression(&mut self, expression: &mut Expression, depth: usize) {
        let depth = self.descend(depth);
        match expression {
            Expression::Variable(variable) | Expression::Bound(variable) => self.variable(variable),
            Expression::NamedNode(iri) => _ = self.survey.values.insert(iri.clone()),
            Expression::Exists(pattern) => self.pattern(pattern, depth),
            Expression::FunctionCall(Function::Custom(name), _) => {
                self.survey.functions.push(name.clone());
            }
            Expression::FunctionCall(function, _) => {
                use Function::{BNode, Now, Rand, StrUuid, Uuid};
                self.survey.is_volatile |= matches!(function, BNode | Now | Rand | StrUuid | Uuid);
            }
            _ => {}
        }
        self.expressions(operands(expression), depth);
    }

    fn expressions<'e>(&mut self, all: impl IntoIterator<Item = &'e mut Expression>, depth: usize) {
        all.into_iter().for_each(|expression| self.expression(expression, depth));
    }

    fn path(&mut self, path: &PropertyPathExpression, depth: usize) {
        use PropertyPathExpression::*;
        let depth = self.descend(depth);
        match path {
            NamedNode(iri) => _ = self.survey.predicates.insert(iri.clone()),
            NegatedPropertySet(iris) => {
                self.survey.has_negated_set = true;
                self.survey.predicates.extend(iris.iter().cloned());
            }
            Reverse(a) | ZeroOrMore(a) | OneOrMore(a) | ZeroOrOne(a) => self.path(a, depth),
            Sequence(a, b) | Alternative(a, b) => {
                self.path(a, depth);
                self.path(b, depth);
            }
        }
    }

    fn term(&mut self, term: &mut TermPattern) {
        match term {
            TermPattern::Variable(variable) => self.variable(variable),
            TermPattern::BlankNode(node) => {
                let (number, _) = self.blank_nodes.insert_full(node.clone());
                *node = BlankNode::new_unchecked(format!("q{number}"));
            }
            TermPattern::NamedNode(iri) => _ = self.survey.values.insert(iri.clone()),
            TermPattern::Literal(_) => {}
        }
    }

    fn predicate(&mut self, predicate: &mut NamedNodePattern) {
        match predicate {
            NamedNodePattern::NamedNode(iri) => _ = self.survey.predicates.insert(iri.clone()),
            NamedNodePattern::Variable(variable) => {
                self.survey.has_variable_predicate = true;
                self.variable(variable);
            }
        }
    }

    fn variable(&mut self, variable: &mut Variable) {
        let name = variable.as_str();
        if name.len() >= MADE_UP_NAME_LENGTH && !self.text.contains(name) {
            let (number, _) = self.made_up.insert_full(variable.clone());
            // No variable that a query spells out has a hyphen.
            *variable = Variable::new_unchecked(format!("aggregate-{number}"));
        } else if !self.survey.variables.contains(variable) {
            self.survey.variables.insert(variable.clone());
        }
    }
}
