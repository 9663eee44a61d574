//! Expressions. One is true, false or an error, so "is true" and "is false" are read side by side.

use std::rc::Rc;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, Variable};
use spargebra::algebra::{Expression as E, Function};

use super::patterns::{BoundValue, PatternReader, QueryBindings, SolutionCount, Unreadable};
use super::relations::{has_value, is_literal, is_nan, is_number, is_tagged};
use super::{Argument, QueryFormula as F, TermRelation};
use crate::shapes::operands;
use crate::terms::datatype::Datatype;
use crate::terms::value::Value;
use crate::terms::{Filter, Kinds, Pattern, is_well_formed};

/// The value of an expression, as far as filters can speak of it.
#[derive(Clone)]
enum Operand {
    Error,
    Term(Argument),
    /// `STR`, `LANG` and `DATATYPE` of a term.
    Text(Argument),
    Tag(Argument),
    Datatype(Argument),
    /// `STRLEN` of a term's text, and when that is no error.
    Length(Argument, F),
    Count(Rc<SolutionCount>),
    Other,
}

impl Operand {
    /// The term whose text a function of strings reads, and when that is no error.
    fn text(&self) -> Option<(&Argument, F)> {
        match self {
            Self::Text(term) => Some((term, is_kind(term, true, false, true))),
            Self::Term(term) => {
                let is_plain = F::test(term, Filter::Datatype(xsd::STRING.into()));
                Some((term, F::or([is_plain, is_tagged(term)])))
            }
            _ => None,
        }
    }

    fn string(&self) -> Option<&str> {
        match self {
            Self::Term(Argument::Term(Term::Literal(it))) if it.datatype() == xsd::STRING => {
                Some(it.value())
            }
            Self::Text(Argument::Term(Term::NamedNode(iri))) => Some(iri.as_str()),
            _ => None,
        }
    }

    fn integer(&self) -> Option<i128> {
        let Self::Term(Argument::Term(term)) = self else { return None };
        let Value::Decimal(_, text) = Value::of_term(term.as_ref())? else { return None };
        text.parse::<i64>().ok().map(i128::from)
    }

    /// For a natural number, when it is no error, and when it is at least `least`.
    fn reaches(&self, least: i128) -> Option<(F, F)> {
        let least = u64::try_from(least).unwrap_or(0);
        match self {
            Self::Length(term, is_defined) => {
                Some((is_defined.clone(), F::test(term, Filter::MinLength(least))))
            }
            Self::Count(it) => Some((F::TRUE, it.reaches(least))),
            _ => None,
        }
    }
}

pub(super) struct ConditionReader<'a> {
    patterns: &'a mut PatternReader,
    bindings: &'a QueryBindings,
}

impl<'a> ConditionReader<'a> {
    pub fn new(patterns: &'a mut PatternReader, bindings: &'a QueryBindings) -> Self {
        Self { patterns, bindings }
    }

    /// That the expression has this effective Boolean value.
    pub fn is(&mut self, wanted: bool, expression: &E) -> Result<F, Unreadable> {
        self.patterns.step()?;
        let known = match expression {
            E::Not(inner) => Some(self.is(!wanted, inner)?),
            E::And(one, other) | E::Or(one, other) => {
                let both = [self.is(wanted, one)?, self.is(wanted, other)?];
                let needs_both = matches!(expression, E::And(..)) == wanted;
                Some(if needs_both { F::and(both) } else { F::or(both) })
            }
            E::If(condition, then, otherwise) => Some(F::or([
                F::and([self.is(true, condition)?, self.is(wanted, then)?]),
                F::and([self.is(false, condition)?, self.is(wanted, otherwise)?]),
            ])),
            E::In(term, members) => {
                let is_member = |member| E::Equal(term.clone(), Box::new(member));
                let each = members.iter().map(|it| self.is(wanted, &is_member(it.clone())));
                let each = each.collect::<Result<Vec<_>, _>>()?;
                // As a disjunction either way, which makes one list of the members.
                Some(F::or(each.into_iter().map(|it| it.signed(wanted))).signed(wanted))
            }
            E::Exists(pattern) => {
                let found = self.patterns.exists(pattern, self.bindings);
                Some(found.unwrap_or(F::Unknown).signed(wanted))
            }
            E::Bound(name) => Some(match self.bindings.get(name.as_str()) {
                None => F::constant(!wanted),
                Some(BoundValue::Term(_) | BoundValue::Count(_)) => F::constant(wanted),
                Some(_) => F::Unknown,
            }),
            E::Variable(name)
                if let Some(BoundValue::Computed(it)) = self.bindings.get(name.as_str()) =>
            {
                Some(ConditionReader::new(self.patterns, &it.1).is(wanted, &it.0)?)
            }
            E::Variable(_) | E::Literal(_) => match self.operand(expression) {
                Operand::Error => Some(F::FALSE),
                Operand::Term(Argument::Term(term))
                    if let Some(Value::Boolean(value)) = Value::of_term(term.as_ref()) =>
                {
                    Some(F::constant(value == wanted))
                }
                _ => None,
            },
            E::SameTerm(one, other) => match (self.operand(one), self.operand(other)) {
                (Operand::Error, _) | (_, Operand::Error) => Some(F::FALSE),
                (Operand::Term(a), Operand::Term(b)) if !self.is_computed(one, other) => {
                    Some(F::same(&a, &b).signed(wanted))
                }
                _ => None,
            },
            E::Equal(one, other) => self.equality(wanted, self.operand(one), self.operand(other)),
            E::Less(low, high) | E::Greater(high, low) => {
                order(wanted, true, self.operand(low), self.operand(high))
            }
            E::LessOrEqual(low, high) | E::GreaterOrEqual(high, low) => {
                order(wanted, false, self.operand(low), self.operand(high))
            }
            E::FunctionCall(function, arguments) => self.call(wanted, function, arguments),
            _ => None,
        };
        Ok(known.unwrap_or_else(|| self.uninterpreted(wanted, expression.clone())))
    }

    /// A literal that passes through `BIND` may be written anew.
    fn is_computed(&self, one: &E, other: &E) -> bool {
        [one, other].into_iter().any(|it| {
            matches!(it, E::Variable(name)
                if matches!(self.bindings.get(name.as_str()), Some(BoundValue::Computed(_))))
        })
    }

    fn operand(&self, expression: &E) -> Operand {
        operand(expression, self.bindings)
    }

    fn equality(&self, wanted: bool, one: Operand, other: Operand) -> Option<F> {
        if let (Operand::Term(a), Operand::Term(b)) = (&one, &other) {
            if self.patterns.is_subject(a) || self.patterns.is_subject(b) {
                return Some(F::same(a, b).signed(wanted));
            }
            let relation = if wanted { TermRelation::Equal } else { TermRelation::Unequal };
            return Some(relation.of(vec![a.clone(), b.clone()]));
        }
        let (is_defined, holds) =
            equals_constant(&one, &other).or(equals_constant(&other, &one))?;
        Some(F::and([is_defined, holds.signed(wanted)]))
    }

    fn call(&self, wanted: bool, function: &Function, arguments: &[E]) -> Option<F> {
        let first = self.operand(arguments.first()?);
        let second = arguments.get(1).map(|it| self.operand(it));
        let matching = |source: &str, flags: &str| {
            let (term, is_defined) = first.text()?;
            Some((is_defined, F::test(term, Filter::Pattern(Pattern::new(source, flags).ok()?))))
        };
        let part = || second.as_ref()?.string().map(escaped);
        let (is_defined, holds) = match (function, &first) {
            (_, Operand::Error) => (F::FALSE, F::FALSE),
            (Function::IsIri, Operand::Term(term)) => (F::TRUE, is_kind(term, true, false, false)),
            (Function::IsBlank, Operand::Term(term)) => {
                (F::TRUE, is_kind(term, false, true, false))
            }
            (Function::IsLiteral, Operand::Term(term)) => (F::TRUE, is_literal(term)),
            (Function::IsNumeric, Operand::Term(term)) => (F::TRUE, is_number(term)),
            (Function::LangMatches, Operand::Tag(term)) => {
                let range = second.as_ref()?.string().filter(|range| !range.is_empty())?;
                (is_literal(term), F::test(term, Filter::LanguageIn(vec![range.into()])))
            }
            (Function::StrStarts, _) => matching(&format!("^{}", part()?), "")?,
            (Function::StrEnds, _) => matching(&format!("{}$", part()?), "")?,
            (Function::Contains, _) => matching(&part()?, "")?,
            // Only a pattern that is written in the query is read as `sh:pattern` is.
            (Function::Regex, _) if arguments[1..].iter().all(|it| matches!(it, E::Literal(_))) => {
                let flags = arguments.get(2).map(|it| self.operand(it));
                let flags = flags.as_ref().map_or(Some(""), Operand::string)?;
                matching(second.as_ref()?.string()?, flags)?
            }
            _ => return None,
        };
        Some(F::and([is_defined, holds.signed(wanted)]))
    }

    fn uninterpreted(&mut self, wanted: bool, expression: E) -> F {
        let mut expression = if wanted { expression } else { E::Not(expression.into()) };
        let mut arguments = Vec::new();
        match number_variables(&mut expression, self.bindings, &mut arguments, self.patterns) {
            Ok(()) => TermRelation::Uninterpreted(expression.into()).of(arguments),
            Err(Unreadable) => F::Unknown,
        }
    }
}

fn operand(expression: &E, bindings: &QueryBindings) -> Operand {
    match expression {
        E::NamedNode(iri) => Operand::Term(Argument::Term(iri.clone().into())),
        E::Literal(literal) if is_well_formed(literal.as_ref()) => {
            Operand::Term(Argument::Term(literal.clone().into()))
        }
        E::UnaryMinus(inner) if let Some(number) = operand(inner, bindings).integer() => {
            let negative =
                i64::try_from(-number).map(|it| Argument::Term(Literal::from(it).into()));
            negative.map_or(Operand::Other, Operand::Term)
        }
        E::Variable(name) => match bindings.get(name.as_str()) {
            None => Operand::Error,
            Some(BoundValue::Term(term)) => Operand::Term(term.clone()),
            Some(BoundValue::Computed(it)) => operand(&it.0, &it.1),
            Some(BoundValue::Count(it)) => Operand::Count(it.clone()),
            Some(BoundValue::Unread(_)) => Operand::Other,
        },
        E::FunctionCall(function, arguments) if let [only] = &arguments[..] => {
            match (function, operand(only, bindings)) {
                (_, Operand::Error) => Operand::Error,
                // Processors differ on whether they keep the text and the datatype of `01`.
                (_, Operand::Term(Argument::Term(Term::Literal(it))))
                    if it.language().is_none() && it.datatype() != xsd::STRING =>
                {
                    Operand::Other
                }
                (Function::Str, Operand::Term(term) | Operand::Text(term)) => Operand::Text(term),
                (Function::Lang, Operand::Term(term)) => Operand::Tag(term),
                (Function::Str | Function::LCase, tag @ Operand::Tag(_)) => tag,
                (Function::Datatype, Operand::Term(term)) => Operand::Datatype(term),
                (Function::StrLen, ref text) if let Some((term, is_defined)) = text.text() => {
                    Operand::Length(term.clone(), is_defined)
                }
                _ => Operand::Other,
            }
        }
        _ => Operand::Other,
    }
}

/// When comparing the two is no error, and when they are then equal.
fn equals_constant(one: &Operand, constant: &Operand) -> Option<(F, F)> {
    Some(match (one, constant) {
        (Operand::Error, _) => (F::FALSE, F::FALSE),
        (Operand::Text(_), _) => {
            let pattern = Pattern::new(&format!("^{}$", escaped(constant.string()?)), "").ok()?;
            let (term, is_defined) = one.text()?;
            (is_defined, F::test(term, Filter::Pattern(pattern)))
        }
        (Operand::Tag(term), _) => match constant.string()? {
            "" => (is_literal(term), is_tagged(term).negated()),
            // Processors differ on the case in which they keep a tag.
            tag if tag != tag.to_lowercase() => return None,
            tag => (is_literal(term), F::test(term, Filter::Language(tag.into()))),
        },
        (Operand::Datatype(term), Operand::Term(Argument::Term(Term::NamedNode(datatype)))) => {
            (is_literal(term), has_datatype(term, datatype))
        }
        _ => {
            let number = constant.integer()?;
            let ((is_defined, enough), (_, more)) =
                (one.reaches(number)?, one.reaches(number + 1)?);
            (is_defined, F::and([enough, more.negated()]))
        }
    })
}

/// Unlike `sh:datatype`, this holds of ill-formed literals too, which no filter tells apart.
fn has_datatype(term: &Argument, datatype: &NamedNode) -> F {
    let is_well_formed = F::test(term, Filter::Datatype(datatype.clone()));
    match Datatype::named(datatype.as_str()) {
        _ if *datatype == rdf::LANG_STRING => is_tagged(term),
        Some(_) if *datatype != xsd::STRING => {
            let written = E::FunctionCall(Function::Datatype, vec![numbered(0)]);
            let is_written = E::Equal(written.into(), Box::new(datatype.clone().into()));
            let is_written = TermRelation::Uninterpreted(is_written.into()).of(vec![term.clone()]);
            let is_odd = F::or([has_value(term), is_tagged(term)]).negated();
            F::or([is_well_formed, F::and([is_odd, is_written])])
        }
        _ => is_well_formed,
    }
}

/// That `low < high`, or else `low <= high`, has this value.
fn order(wanted: bool, is_strict: bool, low: Operand, high: Operand) -> Option<F> {
    let gap = i128::from(is_strict);
    let (is_defined, holds) = match (&low, &high) {
        (Operand::Error, _) | (_, Operand::Error) => (F::FALSE, F::FALSE),
        (Operand::Term(low), Operand::Term(high)) => {
            let relation =
                if is_strict == wanted { TermRelation::Less } else { TermRelation::LessOrEqual };
            if wanted {
                return Some(relation.of(vec![low.clone(), high.clone()]));
            }
            let is_nan = |one, other| F::and([is_nan(one), is_number(other)]);
            let is_reversed = relation.of(vec![high.clone(), low.clone()]);
            return Some(F::or([is_reversed, is_nan(low, high), is_nan(high, low)]));
        }
        _ if let Some(least) = low.integer() => high.reaches(least + gap)?,
        _ => {
            let (is_defined, is_beyond) = low.reaches(high.integer()? + 1 - gap)?;
            (is_defined, is_beyond.negated())
        }
    };
    Some(F::and([is_defined, holds.signed(wanted)]))
}

/// Makes the expression a function of `arguments` alone, if it is one.
fn number_variables(
    expression: &mut E,
    bindings: &QueryBindings,
    arguments: &mut Vec<Argument>,
    patterns: &mut PatternReader,
) -> Result<(), Unreadable> {
    use Function::{BNode, Iri, Rand, StrUuid, Uuid};
    patterns.step()?;
    match expression {
        E::Variable(name) => match bindings.get(name.as_str()) {
            None => *expression = E::Coalesce(Vec::new()),
            Some(BoundValue::Term(term)) => {
                *expression = numbered(arguments.len());
                arguments.push(term.clone());
            }
            // The wrapper keeps it apart from the same expression written in place.
            Some(BoundValue::Computed(it)) => {
                let mut value = it.0.clone();
                number_variables(&mut value, &it.1, arguments, patterns)?;
                *expression = E::Coalesce(vec![value]);
            }
            Some(_) => return Err(Unreadable),
        },
        E::Bound(_) | E::Exists(_) | E::FunctionCall(BNode | Iri | Rand | StrUuid | Uuid, _) => {
            return Err(Unreadable);
        }
        _ => {
            let mut inner = operands(expression).into_iter();
            inner.try_for_each(|it| number_variables(it, bindings, arguments, patterns))?;
        }
    }
    Ok(())
}

fn numbered(place: usize) -> E {
    Variable::new_unchecked(place.to_string()).into()
}

fn is_kind(term: &Argument, iri: bool, blank: bool, literal: bool) -> F {
    F::test(term, Filter::Kind(Kinds { iri, blank, literal }))
}

/// The pattern that matches exactly this text.
pub(crate) fn escaped(text: &str) -> String {
    let escape = |c: char| r"\|.-^$?*+{}()[]".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escape).collect()
}
