//! Relations between terms. Against a constant, or between a term and itself, most are filters.

use std::sync::Arc;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use spargebra::algebra::Expression;

use super::{Argument, QueryFormula as F};
use crate::shapes::Path;
use crate::terms::datatype::{Datatype, LexicalFamily};
use crate::terms::value::Value;
use crate::terms::{Comparison, Filter, Kinds, compare};

/// Each holds where its operator is true, and so neither false nor an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TermRelation {
    /// `sameTerm`.
    Same,
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    /// A subject, a predicate and an object.
    Triple,
    /// An expression that is not looked into. Its variables are the arguments, by number.
    Uninterpreted(Arc<Expression>),
}

impl TermRelation {
    pub fn is_symmetric(&self) -> bool {
        matches!(self, Self::Same | Self::Equal | Self::Unequal)
    }

    /// The formula that the arguments stand in the relation.
    pub fn of(&self, arguments: Vec<Argument>) -> F {
        let simpler = match (self, &arguments[..]) {
            (Self::Triple, [from, Argument::Term(predicate), to]) => {
                Some(NamedNode::try_from(predicate.clone()).map_or(F::FALSE, |predicate| {
                    F::link(from.clone(), Path::Predicate(predicate), to.clone())
                }))
            }
            (Self::Triple | Self::Uninterpreted(_), _) => None,
            (_, [one, other]) if one == other => Some(self.with_itself(one)),
            (_, [one, Argument::Term(constant)]) => self.with_constant(one, constant, false),
            (_, [Argument::Term(constant), other]) => self.with_constant(other, constant, true),
            _ => None,
        };
        simpler.unwrap_or_else(|| F::Related(self.clone(), arguments))
    }

    fn with_itself(&self, term: &Argument) -> F {
        match self {
            Self::Same => F::TRUE,
            Self::Equal => is_nan(term).negated(),
            Self::Unequal => is_nan(term),
            Self::LessOrEqual => {
                F::or([is_tagged(term), F::and([has_value(term), is_nan(term).negated()])])
            }
            _ => F::FALSE,
        }
    }

    fn with_constant(&self, term: &Argument, constant: &Term, is_first: bool) -> Option<F> {
        let is_it = F::test(term, Filter::In([constant.clone()].into_iter().collect()));
        let literal = Literal::try_from(constant.clone()).ok();
        let has_tag = literal.as_ref().is_some_and(|it| it.language().is_some());
        let range = |comparison| match &literal {
            Some(bound) if compare(bound.into(), bound.into()).is_some() => {
                F::test(term, Filter::Range(comparison, bound.clone()))
            }
            _ => F::FALSE,
        };
        let value = Value::of_term(constant.as_ref()).filter(|it| !matches!(it, Value::Unordered));
        let is_equal = || match value {
            None | Some(Value::String(_)) => is_it.clone(),
            Some(_) => F::and([Comparison::GreaterOrEqual, Comparison::LessOrEqual].map(range)),
        };
        Some(match self {
            Self::Same => is_it,
            Self::Equal => is_equal(),
            Self::Unequal if literal.is_none() || has_tag => is_it.negated(),
            // Two literals are known to differ only if both have a value.
            Self::Unequal => {
                let both = F::and([F::constant(value.is_some()), has_value(term)]);
                let is_known = F::or([is_literal(term).negated(), is_tagged(term), both]);
                F::and([is_known, is_equal().negated()])
            }
            // Strings with the same tag have an order in queries, and none in filters.
            _ if has_tag => return None,
            Self::Less => range(if is_first { Comparison::Greater } else { Comparison::Less }),
            _ if is_first => range(Comparison::GreaterOrEqual),
            _ => range(Comparison::LessOrEqual),
        })
    }

    /// What is known of the relation by looking at its arguments one by one, and at whether they
    /// are the same term.
    pub fn blurred(&self, arguments: &[Argument]) -> F {
        let literals = || F::and(arguments.iter().map(is_literal));
        let if_different = match self {
            Self::Same => return self.of(arguments.to_vec()),
            Self::Triple => return F::and([is_literal(&arguments[0]).negated(), F::Unknown]),
            Self::Uninterpreted(_) => return F::Unknown,
            Self::Less | Self::LessOrEqual => return F::and([literals(), F::Unknown]),
            Self::Equal => F::and([literals(), F::Unknown]),
            Self::Unequal => F::or([literals().negated(), F::Unknown]),
        };
        let same = F::same(&arguments[0], &arguments[1]);
        let if_same = self.with_itself(&arguments[0]);
        F::or([F::and([same.clone(), if_same]), F::and([same.negated(), if_different])])
    }
}

pub(super) fn is_literal(term: &Argument) -> F {
    F::test(term, Filter::Kind(Kinds { iri: false, blank: false, literal: true }))
}

pub(super) fn is_tagged(term: &Argument) -> F {
    F::test(term, Filter::LanguageIn(vec!["*".into()]))
}

pub(super) fn is_nan(term: &Argument) -> F {
    let both = [xsd::DOUBLE, xsd::FLOAT].map(|it| Literal::new_typed_literal("NaN", it).into());
    F::test(term, Filter::In(both.into_iter().collect()))
}

/// A number other than NaN.
pub(crate) fn is_ordered_number(term: &Argument) -> F {
    let sides = [Comparison::GreaterOrEqual, Comparison::Less];
    F::or(sides.map(|side| F::test(term, Filter::Range(side, 0.into()))))
}

pub(super) fn is_number(term: &Argument) -> F {
    F::or([is_ordered_number(term), is_nan(term)])
}

/// A well-formed literal of a datatype that has an order.
pub(super) fn has_value(term: &Argument) -> F {
    use LexicalFamily::{Boolean, Duration, Moment, Stamp, String};
    let others = Datatype::all()
        .iter()
        .filter(|it| matches!(it.family, String | Boolean | Moment(_) | Stamp | Duration))
        .map(|it| F::test(term, Filter::Datatype(NamedNode::new_unchecked(it.iri()))));
    F::or(others.chain([is_number(term)]))
}
