//! The values of literals, and how SPARQL orders them.

use std::cmp::Ordering;

use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};

use super::datatype::{DATE_TIME, Datatype, LexicalFamily};
use super::duration;
use super::moment::Moment;
use super::numeral::Numeral;

/// Orders two terms as SPARQL's `<`, `<=` and `>` do.
///
/// It is `None` when all three are false or errors: for terms that are not literals, ill-formed
/// literals, NaN, datatypes without a common order, and dates that a time zone could reorder.
pub fn compare(a: TermRef<'_>, b: TermRef<'_>) -> Option<Ordering> {
    Value::of_term(a)?.compare(&Value::of_term(b)?)
}

/// Whether all that is at most `a` is less than all that is at least `b`. Between numbers, that
/// takes more room than rounding to a float can close.
pub fn is_clearly_less(a: LiteralRef<'_>, b: LiteralRef<'_>) -> bool {
    let rounded = |it: LiteralRef<'_>| Some(Value::of_term(it.into())?.as_double()? as f32);
    compare(a.into(), b.into()) == Some(Ordering::Less)
        && rounded(a).zip(rounded(b)).is_none_or(|(a, b)| a.next_up().next_up() < b)
}

pub fn is_number(literal: LiteralRef<'_>) -> bool {
    Value::of_term(literal.into()).is_some_and(|value| value.as_double().is_some())
}

/// Whether any literal of one datatype can be ordered against one of the other.
pub fn can_compare(a: NamedNodeRef<'_>, b: NamedNodeRef<'_>) -> bool {
    let scale = |datatype: NamedNodeRef<'_>| match Datatype::named(datatype.as_str())?.family {
        LexicalFamily::Integer(..) | LexicalFamily::Float | LexicalFamily::Double => {
            Some(LexicalFamily::Decimal)
        }
        LexicalFamily::Stamp => Some(LexicalFamily::Moment(DATE_TIME)),
        LexicalFamily::Unordered => None,
        other => Some(other),
    };
    scale(a).zip(scale(b)).is_some_and(|(a, b)| a == b)
}

/// Whether the lexical form belongs to the datatype. Every form belongs to an unknown datatype.
pub fn is_well_formed(literal: LiteralRef<'_>) -> bool {
    match Datatype::named(literal.datatype().as_str()) {
        Some(datatype) => Value::parse(literal.value(), datatype).is_some(),
        None => literal.language().is_some() || literal.datatype() != rdf::LANG_STRING,
    }
}

/// The value of a well-formed literal of a known datatype.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    String(&'a str),
    Boolean(bool),
    /// With its lexical form, from which it is rounded to meet a float or a double.
    Decimal(Numeral<'a>, &'a str),
    Float(f32),
    Double(f64),
    Moment(Moment<'a>),
    Duration(&'a str),
    Unordered,
}

impl<'a> Value<'a> {
    pub fn of_term(term: TermRef<'a>) -> Option<Self> {
        let TermRef::Literal(literal) = term else { return None };
        Self::parse(literal.value(), Datatype::named(literal.datatype().as_str())?)
    }

    pub fn parse(text: &'a str, datatype: &Datatype) -> Option<Self> {
        let grammatical = || datatype.grammar.matches(text) == Ok(true);
        Some(match datatype.family {
            LexicalFamily::String => Self::String(text),
            LexicalFamily::Boolean => match text {
                "true" | "1" => Self::Boolean(true),
                "false" | "0" => Self::Boolean(false),
                _ => return None,
            },
            LexicalFamily::Decimal => Self::Decimal(Numeral::decimal(text)?, text),
            LexicalFamily::Integer(least, most) => {
                let value = Numeral::integer(text)?;
                let within = least.and_then(Numeral::integer).is_none_or(|least| least <= value)
                    && most.and_then(Numeral::integer).is_none_or(|most| value <= most);
                within.then_some(Self::Decimal(value, text))?
            }
            LexicalFamily::Float => Self::Float(is_float(text).then(|| text.parse().ok())??),
            LexicalFamily::Double => Self::Double(is_float(text).then(|| text.parse().ok())??),
            LexicalFamily::Moment(fields) => Self::Moment(Moment::parse(text, fields)?),
            LexicalFamily::Stamp => {
                Self::Moment(Moment::parse(text, DATE_TIME).filter(|m| m.zoned)?)
            }
            LexicalFamily::Duration => grammatical().then_some(Self::Duration(text))?,
            LexicalFamily::Unordered => grammatical().then_some(Self::Unordered)?,
        })
    }

    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Decimal(a, _), Self::Decimal(b, _)) => Some(a.cmp(b)),
            (Self::String(a), Self::String(b)) => Some(a.cmp(b)),
            (Self::Boolean(a), Self::Boolean(b)) => Some(a.cmp(b)),
            (Self::Moment(a), Self::Moment(b)) => a.compare(b),
            (Self::Duration(a), Self::Duration(b)) => duration::compare(a, b),
            (Self::Double(_), _) | (_, Self::Double(_)) => {
                self.as_double()?.partial_cmp(&other.as_double()?)
            }
            _ => self.as_float()?.partial_cmp(&other.as_float()?),
        }
    }

    /// The value as it meets an `xsd:float`. A double is never narrowed.
    pub fn as_float(&self) -> Option<f32> {
        match *self {
            Self::Decimal(_, text) => text.parse().ok(),
            Self::Float(value) => Some(value),
            _ => None,
        }
    }

    /// The value as it meets an `xsd:double`.
    pub fn as_double(&self) -> Option<f64> {
        match *self {
            Self::Decimal(_, text) => text.parse().ok(),
            Self::Float(value) => Some(value.into()),
            Self::Double(value) => Some(value),
            _ => None,
        }
    }
}

/// Rust reads the same numerals as XSD, but more spellings of infinity and NaN.
fn is_float(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit() || c == '.')
        || matches!(text, "INF" | "+INF" | "-INF" | "NaN")
}
