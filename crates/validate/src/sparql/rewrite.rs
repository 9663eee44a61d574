//! Preparing a query to be run for many focus nodes.
//!
//! spareval hands the pre-bound values down to every pattern, which is the standard's pre-binding
//! as long as no projection or grouping hides them. One walk over the query sees to that, turns
//! joins into `loops`, mends `paths`, and puts `functions` in the places where spareval would
//! misread a term.

use std::mem::take;

use oxrdf::Variable;
use oxrdf::vocab::xsd;
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern, OrderExpression,
};
use spargebra::term::TermPattern;

use super::comparisons::{self, is_any_of};
use super::functions::Functions;
use super::loops::{Known, after, cost, ends, takes_input};
use super::paths::{in_parts, name_blank_ends, with_empty_walk};
use shapeproof_model::shapes::operands;

/// A `SELECT` that is ready to run.
pub struct Prepared {
    pub query: Query,
    pub functions: Functions,
    pre_bound: Vec<Variable>,
}

impl Prepared {
    /// Prepares a query for which these names can be bound, or says why it is refused.
    pub fn new<'n>(
        query: &Query,
        names: impl Iterator<Item = &'n str>,
    ) -> Result<Self, &'static str> {
        let (pattern, base_iri) = match query {
            _ if query.dataset().is_some() => return Err("FROM is not supported"),
            Query::Select { pattern, base_iri, .. } => (pattern.clone(), base_iri.clone()),
            Query::Ask { pattern, base_iri, .. } => {
                let inner = Box::new(pattern.clone());
                (GraphPattern::Slice { inner, start: 0, length: Some(1) }, base_iri.clone())
            }
            _ => return Err("only SELECT and ASK are supported"),
        };
        let mentioned = mentioned_names(query);
        let names = names.filter(|&name| mentioned.contains(name));
        let mut rewriter = Rewriter {
            pre_bound: names.map(Variable::new_unchecked).collect(),
            functions: Functions::default(),
            steps: 0,
        };
        let mut variables = Vec::new();
        pattern.on_in_scope_variable(|variable| add(&mut variables, variable));
        let mut pattern = GraphPattern::Project { inner: Box::new(pattern), variables };
        let known = rewriter.pre_bound.iter().cloned().map(TermPattern::from).collect();
        rewriter.pattern(&mut pattern, &known);
        let Rewriter { pre_bound, functions, .. } = rewriter;
        Ok(Self { query: Query::Select { dataset: None, pattern, base_iri }, functions, pre_bound })
    }

    /// The variable of this name, if it is to be bound.
    pub fn pre_bound(&self, name: &str) -> Option<&Variable> {
        self.pre_bound.iter().find(|variable| variable.as_str() == name)
    }
}

/// The names of all the variables. One that only stands in a string does no harm.
fn mentioned_names(query: &Query) -> FxHashSet<String> {
    let ends_name = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_';
    let text = query.to_string();
    text.split('?')
        .skip(1)
        .filter_map(|rest| rest.split(ends_name).next())
        .map(Into::into)
        .collect()
}

fn add(variables: &mut Vec<Variable>, variable: &Variable) {
    if !variables.contains(variable) {
        variables.push(variable.clone());
    }
}

/// What an operator wants of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OperandKind {
    /// The term as it is written: `"01"^^xsd:int`.
    Term,
    /// What it stands for: 1.
    Value,
}

struct Rewriter {
    pre_bound: Vec<Variable>,
    functions: Functions,
    /// How many nodes inside paths have been named.
    steps: usize,
}

impl Rewriter {
    fn pattern(&mut self, pattern: &mut GraphPattern, known: &Known) {
        use GraphPattern as P;
        match pattern {
            P::Bgp { .. } | P::Path { .. } | P::Join { .. } => self.join(pattern, known),
            P::LeftJoin { left, right, expression } => {
                let is_loop = takes_input(right);
                let (after_left, after_both) = (after(left, known), after(right, known));
                self.pattern(left, known);
                self.pattern(right, if is_loop { &after_left } else { known });
                if let Some(expression) = expression {
                    self.expression(expression, OperandKind::Value, &(&after_left | &after_both));
                }
                if is_loop {
                    let left = take(left);
                    *pattern = P::Lateral { left, right: Box::new(take(pattern)) };
                }
            }
            P::Lateral { left, right } => {
                self.pattern(right, &after(left, known));
                self.pattern(left, known);
            }
            P::Union { left, right } | P::Minus { left, right } => {
                self.pattern(left, known);
                self.pattern(right, known);
            }
            P::Filter { inner, expr } => {
                self.expression(expr, OperandKind::Value, &after(inner, known));
                self.pattern(inner, known);
            }
            P::Extend { inner, expression, .. } => {
                self.expression(expression, OperandKind::Term, &after(inner, known));
                self.pattern(inner, known);
            }
            P::OrderBy { inner, expression: keys } => {
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in keys {
                    self.expression(key, OperandKind::Value, known);
                }
                self.pattern(inner, known);
            }
            P::Project { inner, variables } => {
                self.pre_bound.iter().for_each(|variable| add(variables, variable));
                self.pattern(inner, known);
            }
            P::Group { inner, aggregates, .. } => {
                for (_, aggregate) in aggregates {
                    if let AggregateExpression::FunctionCall { name, expr, .. } = aggregate {
                        self.aggregate(name, expr, known);
                    }
                }
                self.pattern(inner, known);
                // The empty pattern gives back the values that grouping drops.
                *pattern = P::Join { left: Box::default(), right: Box::new(take(pattern)) };
            }
            P::Graph { inner, .. }
            | P::Distinct { inner }
            | P::Reduced { inner }
            | P::Slice { inner, .. } => self.pattern(inner, known),
            // A query with `SERVICE` is refused when it is read.
            P::Values { .. } | P::Service { .. } => {}
        }
    }

    /// Joins the members that must be read in full, and loops over the others.
    fn join(&mut self, pattern: &mut GraphPattern, known: &Known) {
        let (mut loops, mut whole) = (Vec::new(), Vec::new());
        let mut pending = vec![take(pattern)];
        while let Some(member) = pending.pop() {
            match member {
                GraphPattern::Join { left, right } => pending.extend([*right, *left]),
                GraphPattern::Bgp { patterns } if !patterns.is_empty() => loops.extend(
                    patterns.into_iter().map(|one| GraphPattern::Bgp { patterns: vec![one] }),
                ),
                member if takes_input(&member) => loops.push(member),
                member => whole.push(member),
            }
        }
        name_blank_ends(&mut loops);
        let mut joined: Option<GraphPattern> = None;
        let mut so_far = known.clone();
        for mut member in whole {
            so_far = after(&member, &so_far);
            self.pattern(&mut member, known);
            joined = Some(match joined {
                Some(left) => GraphPattern::Join { left: left.into(), right: member.into() },
                None => member,
            });
        }
        while let Some(place) = (0..loops.len()).min_by_key(|&place| cost(&loops[place], &so_far)) {
            let mut member = loops.remove(place);
            let next = after(&member, &so_far);
            if let Some(parts) = in_parts(&member, &mut self.steps) {
                member = parts;
                self.pattern(&mut member, &so_far);
            } else if ends(&member).is_some() {
                member = with_empty_walk(member);
            } else if member != GraphPattern::default() {
                self.pattern(&mut member, &so_far);
            }
            so_far = next;
            joined = Some(match joined {
                Some(left) => GraphPattern::Lateral { left: left.into(), right: member.into() },
                None => member,
            });
        }
        *pattern = joined.unwrap_or_default();
    }

    fn aggregate(&mut self, name: &AggregateFunction, operand: &mut Expression, known: &Known) {
        // spareval would join only strings, where other processors take the text of any term.
        if matches!(name, AggregateFunction::GroupConcat { .. }) {
            *operand = Expression::FunctionCall(Function::Str, vec![operand.clone()]);
        }
        let is_of_terms = matches!(name, AggregateFunction::Count | AggregateFunction::Sample);
        self.expression(
            operand,
            if is_of_terms { OperandKind::Term } else { OperandKind::Value },
            known,
        );
    }

    fn expression(&mut self, expression: &mut Expression, wanted: OperandKind, known: &Known) {
        use Expression as E;
        use Function as F;
        if let E::In(term, members) = expression {
            *expression = is_any_of(term, members);
        }
        let (first, others) = match expression {
            E::Exists(pattern) => return self.pattern(pattern, known),
            // A string is its own value, and `REPLACE` compiles a constant pattern only once.
            E::Literal(text) if text.datatype() == xsd::STRING => return,
            E::Variable(_) | E::Literal(_) if wanted == OperandKind::Value => {
                return *expression = Functions::value_of(expression.clone());
            }
            E::If(..) => (OperandKind::Value, wanted),
            E::Coalesce(_) => (wanted, wanted),
            E::SameTerm(..)
            | E::Equal(..)
            | E::Less(..)
            | E::LessOrEqual(..)
            | E::Greater(..)
            | E::GreaterOrEqual(..)
            | E::FunctionCall(
                F::Str
                | F::Datatype
                | F::Lang
                | F::IsIri
                | F::IsBlank
                | F::IsLiteral
                | F::IsNumeric,
                _,
            ) => (OperandKind::Term, OperandKind::Term),
            _ => (OperandKind::Value, OperandKind::Value),
        };
        self.functions.compile_regex(expression);
        comparisons::replace(expression);
        for (place, operand) in operands(expression).into_iter().enumerate() {
            self.expression(operand, if place == 0 { first } else { others }, known);
        }
    }
}
