//! Decimal numbers of any size, compared on their digits.

use std::cmp::Ordering;

/// A decimal number, borrowed from its lexical form. Equal values have equal fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numeral<'a> {
    /// Never set for zero.
    pub negative: bool,
    /// The digits before the point, without leading zeros.
    pub whole: &'a str,
    /// The digits after the point, without trailing zeros.
    pub fraction: &'a str,
}

impl<'a> Numeral<'a> {
    /// Reads a lexical form of `xsd:decimal`.
    pub fn decimal(text: &'a str) -> Option<Self> {
        let (whole, rest) = leading_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), leading_digits);
        if !rest.is_empty() || (whole.is_empty() && fraction.is_empty()) {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let negative = text.starts_with('-') && !(whole.is_empty() && fraction.is_empty());
        Some(Self { negative, whole, fraction })
    }

    /// Reads a lexical form of `xsd:integer`.
    pub fn integer(text: &'a str) -> Option<Self> {
        Self::decimal(text).filter(|_| !text.as_bytes().contains(&b'.'))
    }
}

impl Ord for Numeral<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let magnitude = |n: &Self| (n.whole.len(), n.whole, n.fraction);
        match (self.negative, other.negative) {
            (false, false) => magnitude(self).cmp(&magnitude(other)),
            (true, true) => magnitude(other).cmp(&magnitude(self)),
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Numeral<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Splits a text after the ASCII digits that it starts with.
pub fn leading_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}
