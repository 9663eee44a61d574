//! The partial order of durations, and the two total orders within it.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;

use super::moment::{DAY, days_before, month_lengths};

/// XSD orders two durations when adding them to the first day of each of these months does.
const REFERENCE_MONTHS: [(i32, i32); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

/// Compares two well-formed lexical forms of `xsd:duration`.
pub fn compare(a: &str, b: &str) -> Option<Ordering> {
    let places = places(a).max(places(b));
    let (a, b) = (Duration::parse(a, places)?, Duration::parse(b, places)?);
    let orders = REFERENCE_MONTHS.map(|start| a.after(start).cmp(&b.after(start)));
    orders.iter().all(|&order| order == orders[0]).then_some(orders[0])
}

/// Durations at and around a well-formed one: a month, a day, a second and an instant away.
pub fn neighbours(text: &str) -> Vec<String> {
    let places = places(text) + 1;
    let Some(this) = Duration::parse(text, places) else { return Vec::new() };
    let (second, day) = (&this.ticks_per_second, &this.ticks_per_second * DAY);
    let mut near = vec![(this.months.clone(), this.ticks.clone())];
    for sign in [1, -1] {
        for step in [&day, second, &1.into()] {
            near.push((this.months.clone(), &this.ticks + step * sign));
        }
        near.push((&this.months + sign, this.ticks.clone()));
        // About as long in days alone or in months alone, for the types that have only those.
        let days = &this.months * 146_097 / 4800 + &this.ticks / &day;
        near.extend([0, 1, 4].map(|more| (BigInt::ZERO, (&days + more * sign) * &day)));
        near.extend([0, 1, 2].map(|more| (&days * 4800 / 146_097 + more * sign, BigInt::ZERO)));
    }
    near.iter().filter_map(|(months, ticks)| spell(months, ticks, places)).collect()
}

/// The values of a totally ordered type, numbered in order from zero.
#[derive(Clone, Copy)]
pub enum Ruler {
    /// Those of `xsd:yearMonthDuration`.
    Months,
    /// Those of `xsd:dayTimeDuration` whose seconds have so many digits after the point.
    Ticks { places: usize },
}

impl Ruler {
    /// Ticks so fine that there is one between any two lengths that the durations can have.
    pub fn between<'a>(durations: impl Iterator<Item = &'a str>) -> Self {
        Self::Ticks { places: durations.map(places).max().unwrap_or(0) + 1 }
    }

    pub fn nth(self, n: &BigInt) -> String {
        let text = match self {
            Self::Months if *n == BigInt::ZERO => Some("P0M".into()),
            Self::Months => spell(n, &BigInt::ZERO, 0),
            Self::Ticks { places } => spell(&BigInt::ZERO, n, places),
        };
        text.expect("one number has one sign")
    }

    /// The numbers of some round values, the largest first. The last is one.
    pub fn units(self) -> Vec<BigInt> {
        let Self::Ticks { places } = self else { return vec![1.into()] };
        let second = BigInt::from(10).pow(places as u32);
        vec![&second * DAY, second, 1.into()]
    }

    /// Within a few marks, the least and the greatest length that a well-formed duration can have.
    pub fn measure(self, text: &str) -> Option<[BigInt; 2]> {
        let places = if let Self::Ticks { places } = self { places } else { places(text) };
        let (this, zero) = (Duration::parse(text, places)?, Duration::parse("P0D", places)?);
        let mut lengths = REFERENCE_MONTHS.map(|start| this.after(start) - zero.after(start));
        lengths.sort();
        let [least, .., greatest] = lengths;
        Some([least, greatest].map(|ticks| match self {
            Self::Months => ticks * 4800 / (&this.ticks_per_second * DAY * 146_097),
            Self::Ticks { .. } => ticks,
        }))
    }
}

/// A duration has one sign, so months and ticks that disagree have no lexical form.
fn spell(months: &BigInt, ticks: &BigInt, places: usize) -> Option<String> {
    let signs = [months.sign(), ticks.sign()];
    let negative = signs.contains(&Sign::Minus);
    if negative && signs.contains(&Sign::Plus) {
        return None;
    }
    let (seconds, fraction) = ticks.magnitude().div_rem(&BigUint::from(10u8).pow(places as u32));
    let (days, seconds) = seconds.div_rem(&(DAY as u32).into());
    let seconds = format!("{seconds}.{fraction:0places$}");
    let seconds = seconds.trim_end_matches('0').trim_end_matches('.');
    let parts = [format!("{}M", months.magnitude()), format!("{days}D"), format!("T{seconds}S")];
    let parts: String =
        parts.into_iter().filter(|it| !["0M", "0D", "T0S"].contains(&&**it)).collect();
    let sign = if negative { "-" } else { "" };
    Some(if parts.is_empty() { "P0D".into() } else { format!("{sign}P{parts}") })
}

/// How many digits the fraction of a second has.
fn places(text: &str) -> usize {
    text.split_once('.').map_or(0, |(_, rest)| rest.len() - "S".len())
}

/// Months and ticks, where a tick is small enough to measure the fraction of a second.
struct Duration {
    months: BigInt,
    ticks: BigInt,
    ticks_per_second: BigInt,
}

impl Duration {
    fn parse(text: &str, places: usize) -> Option<Self> {
        let ticks_per_second = BigInt::from(10).pow(places.try_into().ok()?);
        let (mut months, mut ticks) = (BigInt::ZERO, BigInt::ZERO);
        let mut in_time = false;
        for part in text.split_inclusive(|c: char| c.is_ascii_uppercase()) {
            let (amount, unit) = part.split_at(part.len() - 1);
            let (whole, fraction) = amount.split_once('.').unwrap_or((amount, ""));
            let scaled = || {
                let padding = "0".repeat(places - fraction.len());
                format!("0{whole}{fraction}{padding}").parse::<BigInt>().ok()
            };
            match unit {
                "T" => in_time = true,
                "Y" => months += whole.parse::<BigInt>().ok()? * 12,
                "M" if !in_time => months += whole.parse::<BigInt>().ok()?,
                "D" => ticks += scaled()? * DAY,
                "H" => ticks += scaled()? * 3600,
                "M" => ticks += scaled()? * 60,
                "S" => ticks += scaled()?,
                _ => {}
            }
        }
        let sign = if text.starts_with('-') { -1 } else { 1 };
        Some(Self { months: months * sign, ticks: ticks * sign, ticks_per_second })
    }

    /// The ticks from the start of year 0 to this duration after the start of a month.
    fn after(&self, (year, month): (i32, i32)) -> BigInt {
        let months: BigInt = &self.months + year * 12 + month - 1;
        let (year, month) = months.div_mod_floor(&12.into());
        let start = days_before(&year);
        let leap = days_before(&(year + 1)) - &start == 366.into();
        let lengths = (0..).zip(month_lengths(leap));
        let days: i64 = lengths.filter(|&(m, _)| month > m.into()).map(|(_, days)| days).sum();
        (start + days) * DAY * &self.ticks_per_second + &self.ticks
    }
}
