//! The durations that meet ranges.
//!
//! Months alone are totally ordered, and so are days and seconds alone: there, ranges leave a run of
//! neighbouring values. The order of `xsd:duration` is partial, so its ranges are only refuted by
//! transitivity. None of the orders is regular, so values are also guessed near the bounds.

use std::cmp::Ordering;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;

use super::demand::Range;
use super::forms::{Forms, Series, spelled};
use crate::terms::Pattern;
use crate::terms::datatype::Datatype;
use crate::terms::duration::{Ruler, neighbours};
use crate::terms::value::Value;
use crate::theory::strings::{Form, Region};

/// Leading zeros give each value more texts: so many for a guess, and so many in a series.
const PADDINGS: usize = 16;
const MOST_ZEROS: usize = 4096;

/// It is `None` if it is proved that no duration meets the ranges.
pub fn forms(datatype: &Datatype, ranges: &[Range]) -> Option<Forms> {
    let run = |ruler| DurationRun::meeting(ruler, ranges).map(|it| (it.series(), it.sign()));
    let (series, region): (Series, _) = match datatype.name {
        "yearMonthDuration" => run(Ruler::Months)?,
        "dayTimeDuration" => run(Ruler::between(ranges.iter().filter_map(bound)))?,
        _ if is_refuted(ranges) => return None,
        _ => (Box::new(|n| format!("P{}D", n + 1)), Region::new()),
    };
    Some(Forms {
        series: Some(series),
        hints: hints(ranges),
        plain: Vec::new(),
        cover: vec![spelled(&datatype.grammar, &region)],
    })
}

fn bound<'a>(range: &Range<'a>) -> Option<&'a str> {
    let Value::Duration(text) = range.bound else { return None };
    Some(text)
}

/// Neighbouring values of a ruler, at least one. A missing end is infinitely far.
struct DurationRun {
    ruler: Ruler,
    first: Option<BigInt>,
    last: Option<BigInt>,
}

impl DurationRun {
    fn meeting(ruler: Ruler, ranges: &[Range]) -> Option<Self> {
        let (mut firsts, mut lasts) = (Vec::new(), Vec::new());
        for range in ranges {
            let Some([least, greatest]) = bound(range).and_then(|it| ruler.measure(it)) else {
                continue;
            };
            // The order is transitive, so a range changes its answer just once along the ruler.
            let keeps_above = range.faces_up() == range.holds;
            let is_above = |n: &_| range.admits(&Value::Duration(&ruler.nth(n))) == keeps_above;
            let mut cut = if range.faces_up() { greatest } else { least };
            while is_above(&cut) {
                cut -= 1;
            }
            while !is_above(&cut) {
                cut += 1;
            }
            if keeps_above { firsts.push(cut) } else { lasts.push(cut - 1) }
        }
        Self::new(ruler, firsts.into_iter().max(), lasts.into_iter().min())
    }

    fn new(ruler: Ruler, first: Option<BigInt>, last: Option<BigInt>) -> Option<Self> {
        let is_empty = matches!((&first, &last), (Some(first), Some(last)) if first > last);
        (!is_empty).then_some(Self { ruler, first, last })
    }

    /// What an automaton can read of the value.
    fn sign(&self) -> Region {
        static NEGATIVE: LazyLock<Pattern> = LazyLock::new(|| Pattern::whole("-.*"));
        let is_positive = self.first.as_ref().is_some_and(|first| *first > BigInt::ZERO);
        let is_negative = self.last.as_ref().is_some_and(|last| *last < BigInt::ZERO);
        let sign = (Form::Pattern(NEGATIVE.clone()), is_negative);
        Region::from_iter((is_positive || is_negative).then_some(sign))
    }

    /// The multiples of the largest unit that has any in the run, from the one that is nearest to
    /// that unit. Once they run out, they come again with one more leading zero.
    fn series(&self) -> Series {
        let multiples = |unit: BigInt| {
            let first = self.first.as_ref().map(|first| first.div_ceil(&unit));
            let last = self.last.as_ref().map(|last| last.div_floor(&unit));
            Some((Self::new(self.ruler, first, last)?, unit))
        };
        let (Self { ruler, first, last }, unit) =
            self.ruler.units().into_iter().find_map(multiples).expect("the last unit is one");
        let start = first.iter().fold(BigInt::from(1), |start, first| start.max(first.clone()));
        let start = last.iter().fold(start, |start, last| start.min(last.clone()));
        let (direction, end) = if last.as_ref() == Some(&start) { (-1, first) } else { (1, last) };
        let length = end.and_then(|end| usize::try_from((end - &start) * direction + 1).ok());
        Box::new(move |n| {
            let (zeros, n) = n.div_rem(&length.unwrap_or(usize::MAX));
            let value = (&start + BigInt::from(n) * direction) * &unit;
            pad(&ruler.nth(&value), zeros.min(MOST_ZEROS))
        })
    }
}

fn hints(ranges: &[Range]) -> Vec<String> {
    let near = ranges.iter().filter_map(bound).flat_map(|it| [vec![it.into()], neighbours(it)]);
    let mut hints: Vec<String> = near.flatten().chain(["P0M".into()]).collect();
    hints.sort_by_key(String::len);
    let padded: Vec<String> =
        (1..=PADDINGS).flat_map(|zeros| hints.iter().map(move |hint| pad(hint, zeros))).collect();
    [hints, padded].concat()
}

fn is_refuted(ranges: &[Range]) -> bool {
    let admitted = |value: &Value| ranges.iter().all(|range| range.admits(value));
    let required = || ranges.iter().filter(|range| range.holds);
    !required().any(|range| admitted(&range.bound))
        && required().any(|beyond| ranges.iter().any(|other| clashes(beyond, other)))
}

/// Whether every value strictly beyond the bound of the first range is refused by the other.
fn clashes(beyond: &Range, other: &Range) -> bool {
    let inwards = if beyond.faces_up() { Ordering::Greater } else { Ordering::Less };
    let order = beyond.bound.compare(&other.bound);
    match (other.faces_up() == beyond.faces_up(), other.holds) {
        (true, false) => order == Some(inwards) || order == Some(Ordering::Equal),
        (false, true) => order != Some(inwards.reverse()),
        _ => false,
    }
}

fn pad(text: &str, zeros: usize) -> String {
    let (start, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
    format!("{start}{}{rest}", "0".repeat(zeros))
}
