//! The durations that meet ranges. Their order is partial and not regular, so this only refutes
//! ranges by transitivity, and otherwise guesses values near the bounds.

use std::cmp::Ordering;

use super::demand::Range;
use super::forms::{Forms, spelled};
use crate::terms::datatype::Datatype;
use crate::terms::duration::neighbours;
use crate::terms::value::Value;
use crate::theory::strings::Region;

const PADDINGS: usize = 16;

/// It is `None` if it is proved that no duration meets the ranges.
pub fn forms(datatype: &Datatype, ranges: &[Range]) -> Option<Forms> {
    let admitted = |value: &Value| ranges.iter().all(|range| range.admits(value));
    let required = || ranges.iter().filter(|range| range.holds);
    if !required().any(|range| admitted(&range.bound))
        && required().any(|beyond| ranges.iter().any(|other| clashes(beyond, other)))
    {
        return None;
    }
    let near = ranges.iter().flat_map(|range| match range.bound {
        Value::Duration(text) => [vec![text.into()], neighbours(text)].concat(),
        _ => Vec::new(),
    });
    let mut hints: Vec<String> = near.chain(["P0M".into()]).collect();
    hints.sort_by_key(String::len);
    // Leading zeros give each value more texts.
    let padded: Vec<String> =
        (1..=PADDINGS).flat_map(|zeros| hints.iter().map(move |hint| pad(hint, zeros))).collect();
    hints.extend(padded);
    let unit = if datatype.name == "yearMonthDuration" { 'M' } else { 'D' };
    Some(Forms {
        series: Some(Box::new(move |n| format!("P{}{unit}", n + 1))),
        hints,
        plain: Vec::new(),
        cover: vec![spelled(&datatype.grammar, &Region::new())],
    })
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
