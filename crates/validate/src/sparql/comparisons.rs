//! Comparisons in queries, by the same values and the same order as SHACL's ranges.
//!
//! spareval has a value for `"300"^^xsd:byte` and none for a long decimal, orders an IRI against
//! itself, and takes a comparison with NaN for an error. So its operators become calls of these.

use std::cmp::Ordering;

use oxrdf::{Literal, NamedNode, Term};
use spareval::QueryEvaluator;
use spargebra::algebra::{Expression, Function};

use shapeproof_model::terms::value::Value;

const EQUAL: &str = "urn:x-shapeproof:equal";
const LESS: &str = "urn:x-shapeproof:less";
const LESS_OR_EQUAL: &str = "urn:x-shapeproof:lessOrEqual";
const IS_NUMERIC: &str = "urn:x-shapeproof:isNumeric";

/// Replaces the expression by a call, if it is a comparison or `isNumeric`.
pub fn replace(expression: &mut Expression) {
    use Expression as E;
    let take = |operand: &mut E| std::mem::replace(operand, E::Coalesce(Vec::new()));
    let (name, arguments) = match expression {
        E::Equal(one, other) => (EQUAL, vec![take(one), take(other)]),
        E::Less(low, high) | E::Greater(high, low) => (LESS, vec![take(low), take(high)]),
        E::LessOrEqual(low, high) | E::GreaterOrEqual(high, low) => {
            (LESS_OR_EQUAL, vec![take(low), take(high)])
        }
        E::FunctionCall(Function::IsNumeric, arguments) => (IS_NUMERIC, std::mem::take(arguments)),
        _ => return,
    };
    *expression = E::FunctionCall(Function::Custom(NamedNode::new_unchecked(name)), arguments);
}

/// What `IN` stands for. Balanced, to spare the stack.
pub fn is_any_of(term: &Expression, members: &[Expression]) -> Expression {
    match members {
        [] => Literal::from(false).into(),
        [only] => Expression::Equal(term.clone().into(), only.clone().into()),
        _ => {
            let (first, second) = members.split_at(members.len() / 2);
            Expression::Or(is_any_of(term, first).into(), is_any_of(term, second).into())
        }
    }
}

/// Gives an evaluator the functions that [`replace`] calls.
pub fn define(evaluator: QueryEvaluator) -> QueryEvaluator {
    type Test = fn(&[Term]) -> Option<bool>;
    let tests: [(&str, Test); 4] = [
        (EQUAL, |terms| are_equal(&terms[0], &terms[1])),
        (LESS, |terms| are_in_order(&terms[0], &terms[1], Ordering::is_lt)),
        (LESS_OR_EQUAL, |terms| are_in_order(&terms[0], &terms[1], Ordering::is_le)),
        (IS_NUMERIC, |terms| Some(is_number(&terms[0]))),
    ];
    tests.into_iter().fold(evaluator, |evaluator, (name, test)| {
        let call = move |terms: &[Term]| Some(Literal::from(test(terms)?).into());
        evaluator.with_custom_function(NamedNode::new_unchecked(name), call)
    })
}

/// `None` is a type error: two literals without a value may or may not stand for the same.
fn are_equal(one: &Term, other: &Term) -> Option<bool> {
    let is_only_itself = |term: &Term| !term.is_literal() || tagged(term).is_some();
    match (value(one), value(other)) {
        (Some(one), Some(other)) => Some(one.compare(&other) == Some(Ordering::Equal)),
        _ if is_only_itself(one) || is_only_itself(other) => Some(one == other),
        _ => (one == other).then_some(true),
    }
}

fn are_in_order(low: &Term, high: &Term, is_right: fn(Ordering) -> bool) -> Option<bool> {
    if let (Some((low, tag)), Some((high, other_tag))) = (tagged(low), tagged(high)) {
        return (tag == other_tag).then(|| is_right(low.cmp(high)));
    }
    match value(low)?.compare(&value(high)?) {
        Some(order) => Some(is_right(order)),
        None => (is_number(low) && is_number(high)).then_some(false),
    }
}

fn value(term: &Term) -> Option<Value<'_>> {
    Value::of_term(term.as_ref()).filter(|value| !matches!(value, Value::Unordered))
}

fn is_number(term: &Term) -> bool {
    value(term).is_some_and(|value| value.as_double().is_some())
}

fn tagged(term: &Term) -> Option<(&str, &str)> {
    let Term::Literal(literal) = term else { return None };
    Some((literal.value(), literal.language()?))
}
