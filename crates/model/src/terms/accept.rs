//! Whether a term meets a filter, by the textual definitions of SHACL.

use std::cmp::Ordering;

use oxrdf::TermRef;

use super::value::{Value, is_well_formed};
use super::{Comparison, Filter, MatchUndecided};

/// Up to this size, scanning a set is quicker than copying a term to look it up.
const SMALL_SET: usize = 12;

impl Filter {
    /// Whether the term is known to meet the filter.
    ///
    /// Where a false answer must mean that it does not, use [`Self::try_accepts`].
    pub fn accepts(&self, term: TermRef<'_>) -> bool {
        self.try_accepts(term) == Ok(true)
    }

    /// Whether the term meets the filter. Only a pattern can leave that undecided.
    pub fn try_accepts(&self, term: TermRef<'_>) -> Result<bool, MatchUndecided> {
        self.prepare().try_accepts(term)
    }

    /// Reads the bound of a range once, to test many terms.
    pub fn prepare(&self) -> PreparedFilter<'_> {
        let bound = match self {
            Self::Range(_, bound) => Value::of_term(bound.into()),
            _ => None,
        };
        PreparedFilter { filter: self, bound }
    }
}

/// A filter that is ready to test many terms.
#[derive(Clone, Copy, Debug)]
pub struct PreparedFilter<'a> {
    filter: &'a Filter,
    bound: Option<Value<'a>>,
}

impl PreparedFilter<'_> {
    /// As [`Filter::try_accepts`].
    pub fn try_accepts(&self, term: TermRef<'_>) -> Result<bool, MatchUndecided> {
        let (text, literal) = match term {
            TermRef::NamedNode(iri) => (Some(iri.as_str()), None),
            TermRef::Literal(literal) => (Some(literal.value()), Some(literal)),
            TermRef::BlankNode(_) => (None, None),
        };
        let length = || text.map(|text| text.chars().count() as u64);
        let tag = || literal.and_then(|literal| literal.language());
        Ok(match self.filter {
            Filter::Kind(kinds) => match term {
                TermRef::NamedNode(_) => kinds.iri,
                TermRef::BlankNode(_) => kinds.blank,
                TermRef::Literal(_) => kinds.literal,
            },
            Filter::Datatype(datatype) => {
                literal.is_some_and(|it| it.datatype() == *datatype && is_well_formed(it))
            }
            Filter::Range(comparison, _) => {
                let order = self.bound.and_then(|bound| Value::of_term(term)?.compare(&bound));
                comparison.holds(order)
            }
            Filter::MinLength(least) => length().is_some_and(|length| length >= *least),
            Filter::MaxLength(most) => length().is_some_and(|length| length <= *most),
            Filter::Pattern(pattern) => text.map_or(Ok(false), |text| pattern.matches(text))?,
            Filter::LanguageIn(ranges) => {
                tag().is_some_and(|tag| ranges.iter().any(|range| language_matches(tag, range)))
            }
            Filter::Language(wanted) => tag().is_some_and(|tag| tag.eq_ignore_ascii_case(wanted)),
            Filter::In(set) if set.len() <= SMALL_SET => set.iter().any(|it| it.as_ref() == term),
            Filter::In(set) => set.contains(&term.into_owned()),
        })
    }
}

impl Comparison {
    /// Whether a result of [`compare`](super::compare) is in this relation.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        order.is_some_and(match self {
            Self::Less => Ordering::is_lt,
            Self::LessOrEqual => Ordering::is_le,
            Self::GreaterOrEqual => Ordering::is_ge,
            Self::Greater => Ordering::is_gt,
        })
    }
}

/// SPARQL's `langMatches`: the basic filtering of RFC 4647.
pub fn language_matches(tag: &str, range: &str) -> bool {
    range == "*"
        || tag.split_at_checked(range.len()).is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
        })
}
