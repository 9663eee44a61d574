//! Dates, times and their parts, with the partial order of XSD 1.1.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;

use super::numeral::{Numeral, leading_digits};

pub const DAY: i64 = 86_400;
/// The largest offset of a time zone, in seconds.
pub const WIDEST_OFFSET: i64 = 14 * 3600;
/// Stands in for an absent year. It is a leap year, so that `--02-29` exists.
pub const REFERENCE_YEAR: &str = "1972";

/// Which fields a date or time has. Only moments with the same fields are comparable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MomentFields {
    pub year: bool,
    pub month: bool,
    pub day: bool,
    pub time: bool,
}

/// The first instant of a date or time, borrowed from its lexical form.
#[derive(Clone, Copy, Debug)]
pub struct Moment<'a> {
    pub fields: MomentFields,
    pub year: Numeral<'a>,
    /// Seconds since the year began, in UTC if zoned. It may stray into a neighbouring year.
    pub seconds: i64,
    /// The digits of the fraction of a second, without trailing zeros.
    pub fraction: &'a str,
    pub zoned: bool,
}

impl<'a> Moment<'a> {
    pub fn parse(text: &'a str, fields: MomentFields) -> Option<Self> {
        let mut rest = Cursor(text);
        let year = if fields.year { rest.year()? } else { Numeral::integer(REFERENCE_YEAR)? };
        let (mut month, mut day) = (1, 1);
        if fields.month {
            month = rest.field(if fields.year { "-" } else { "--" }, 1, 12)?;
        }
        let lengths = month_lengths(is_leap(year));
        if fields.day {
            let separator = if fields.month { "-" } else { "---" };
            day = rest.field(separator, 1, lengths[month as usize - 1])?;
        }
        let mut seconds = (lengths[..month as usize - 1].iter().sum::<i64>() + day - 1) * DAY;
        let mut fraction = "";
        if fields.time {
            let of_day;
            (of_day, fraction) = rest.time(if fields.day { "T" } else { "" })?;
            // 24:00:00 starts the next day, if there is a day.
            seconds += if fields.day { of_day } else { of_day % DAY };
        }
        let zoned = !rest.0.is_empty();
        if zoned {
            seconds -= rest.offset()?;
        }
        Some(Self { fields, year, seconds, fraction, zoned })
    }

    /// A moment without a zone may be in any zone, so it is ordered against a zoned one only when
    /// they are more than 14 hours apart.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.fields != other.fields {
            return None;
        }
        let ahead = years_ahead(self.year, other.year) + self.seconds - other.seconds;
        let against = |margin: i64| (ahead, self.fraction).cmp(&(margin, other.fraction));
        if self.zoned == other.zoned {
            return Some(against(0));
        }
        Some(against(WIDEST_OFFSET)).filter(|&order| order == against(-WIDEST_OFFSET))
    }
}

/// The seconds from the start of year `b` to the start of year `a`. Two years stand for any more.
fn years_ahead(a: Numeral, b: Numeral) -> i64 {
    let (earlier, later, sign) = match a.cmp(&b) {
        Ordering::Equal => return 0,
        Ordering::Less => (a, b, -1),
        Ordering::Greater => (b, a, 1),
    };
    let adjacent = match (small(earlier), small(later)) {
        (Some(earlier), Some(later)) => later - earlier == 1,
        _ => earlier.whole.len().abs_diff(later.whole.len()) < 2 && big(earlier) + 1 == big(later),
    };
    sign * DAY * if adjacent { 365 + i64::from(is_leap(earlier)) } else { 2 * 365 }
}

fn small(year: Numeral) -> Option<i64> {
    let magnitude = (year.whole.len() < 18).then(|| number(year.whole))?;
    Some(if year.negative { -magnitude } else { magnitude })
}

pub fn big(year: Numeral) -> BigInt {
    let magnitude: BigInt = year.whole.parse().unwrap_or_default();
    if year.negative { -magnitude } else { magnitude }
}

fn number(digits: &str) -> i64 {
    digits.bytes().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
}

fn is_leap(year: Numeral) -> bool {
    let year = number(&year.whole[year.whole.len().saturating_sub(4)..]);
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

pub fn month_lengths(leap: bool) -> [i64; 12] {
    [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

/// The days from the start of year 0 to the start of this year.
pub fn days_before(year: &BigInt) -> BigInt {
    let multiples_before = |n: i32| year.div_ceil(&n.into());
    year * 365 + multiples_before(4) - multiples_before(100) + multiples_before(400)
}

/// The part of a lexical form that is still to be read.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn year(&mut self) -> Option<Numeral<'a>> {
        let (digits, rest) = leading_digits(self.0.strip_prefix('-').unwrap_or(self.0));
        let year = &self.0[..self.0.len() - rest.len()];
        self.0 = rest;
        let padded_to_four = digits.len() == 4 || (digits.len() > 4 && !digits.starts_with('0'));
        Numeral::integer(year).filter(|_| padded_to_four)
    }

    /// Two digits after a separator.
    fn field(&mut self, separator: &str, least: i64, most: i64) -> Option<i64> {
        let digits;
        (digits, self.0) = leading_digits(self.0.strip_prefix(separator)?);
        (digits.len() == 2).then(|| number(digits)).filter(|value| (least..=most).contains(value))
    }

    fn time(&mut self, separator: &str) -> Option<(i64, &'a str)> {
        let minutes = self.field(separator, 0, 24)? * 60 + self.field(":", 0, 59)?;
        let seconds = minutes * 60 + self.field(":", 0, 59)?;
        let mut fraction = "";
        if let Some(rest) = self.0.strip_prefix('.') {
            (fraction, self.0) = Some(leading_digits(rest)).filter(|split| !split.0.is_empty())?;
        }
        Some((seconds, fraction.trim_end_matches('0'))).filter(|&time| time <= (DAY, ""))
    }

    /// The time zone that ends the text, in seconds east of UTC.
    fn offset(&mut self) -> Option<i64> {
        if self.0 == "Z" {
            return Some(0);
        }
        let (separator, sign) = if self.0.starts_with('-') { ("-", -1) } else { ("+", 1) };
        let seconds = self.field(separator, 0, 14)? * 3600 + self.field(":", 0, 59)? * 60;
        (seconds <= WIDEST_OFFSET && self.0.is_empty()).then_some(sign * seconds)
    }
}
