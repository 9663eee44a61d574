//! The functions that a prepared query calls where spareval's own would misread a term.
//!
//! spareval turns each literal that an expression reads into its value, so that `STR(1.50)` would
//! be `"1.5"` and the datatype of an `xsd:int` would be `xsd:integer`. The dataset therefore hands
//! literals over as they are written, and an operator that wants the value asks for it by a call.
//! `REGEX` with a constant pattern becomes a call too, so that it is compiled once and read as
//! `sh:pattern` is.

use std::sync::{Arc, OnceLock};

use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, NamedNode, NamedNodeRef, Term, TermRef};
use spareval::{ExpressionTerm, QueryEvaluator};
use spargebra::algebra::{Expression, Function};

use shapeproof_model::terms::{Pattern, compare};

const VALUE_OF: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:x-shapeproof:value");

/// Why a function had no answer. A query would take that for a type error, and drop the solution.
pub enum Trouble {
    Pattern,
    /// A number or a date is beyond what spareval can hold.
    OutOfRange(Term),
}

/// The functions of one query.
#[derive(Default)]
pub struct Functions {
    patterns: Vec<(NamedNode, Pattern)>,
}

impl Functions {
    pub fn value_of(operand: Expression) -> Expression {
        Expression::FunctionCall(Function::Custom(VALUE_OF.into()), vec![operand])
    }

    /// Replaces the expression if it is a call of `REGEX` with a constant pattern.
    pub fn compile_regex(&mut self, expression: &mut Expression) {
        if let Expression::FunctionCall(function @ Function::Regex, arguments) = expression
            && let Some(pattern) = constant_pattern(arguments)
        {
            let name = format!("urn:x-shapeproof:regex:{}", self.patterns.len());
            let name = NamedNode::new_unchecked(name);
            self.patterns.push((name.clone(), pattern));
            *function = Function::Custom(name);
            arguments.truncate(1);
        }
    }

    /// An evaluator that has the functions, and notes their first trouble. Its optimiser is off,
    /// because it takes pre-bound variables to be unbound.
    pub fn evaluator(&self, trouble: &Arc<OnceLock<Trouble>>) -> QueryEvaluator {
        let noted = trouble.clone();
        // spareval takes the value of whatever a function returns.
        let value_of = move |arguments: &[Term]| {
            let term = arguments.first()?;
            if is_out_of_range(term) {
                noted.get_or_init(|| Trouble::OutOfRange(term.clone()));
            }
            Some(term.clone())
        };
        let mut evaluator = super::comparisons::define(QueryEvaluator::new())
            .without_optimizations()
            .with_custom_function(VALUE_OF.into(), value_of);
        for (name, pattern) in &self.patterns {
            let (pattern, noted) = (pattern.clone(), trouble.clone());
            evaluator = evaluator.with_custom_function(name.clone(), move |arguments| {
                let [Term::Literal(text)] = arguments else { return None };
                if text.language().is_none() && text.datatype() != xsd::STRING {
                    return None;
                }
                let matches = pattern.matches(text.value());
                let matches = matches.map_err(|_| noted.get_or_init(|| Trouble::Pattern)).ok()?;
                Some(Literal::from(matches).into())
            });
        }
        evaluator
    }
}

/// A term for an expression: its value if that gives the term back, and otherwise its text.
pub fn as_written(term: TermRef<'_>) -> ExpressionTerm {
    let value = ExpressionTerm::from(term.into_owned());
    match term {
        TermRef::Literal(literal) if Term::from(value.clone()).as_ref() != term => {
            let (value, datatype) = (literal.value().into(), literal.datatype().into());
            ExpressionTerm::OtherTypedLiteral { value, datatype }
        }
        _ => value,
    }
}

/// Whether the term has a place in some order besides that of strings, and spareval cannot read it.
fn is_out_of_range(term: &Term) -> bool {
    let is_comparable = |other| compare(term.as_ref(), other).is_some();
    matches!(term.clone().into(), ExpressionTerm::OtherTypedLiteral { .. })
        && is_comparable(term.as_ref())
        && !is_comparable(LiteralRef::new_simple_literal("").into())
}

fn constant_pattern(arguments: &[Expression]) -> Option<Pattern> {
    fn string(expression: &Expression) -> Option<&str> {
        match expression {
            Expression::Literal(text) if text.datatype() == xsd::STRING => Some(text.value()),
            _ => None,
        }
    }
    Pattern::new(string(arguments.get(1)?)?, arguments.get(2).map_or(Some(""), string)?).ok()
}
