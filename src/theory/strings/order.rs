//! Automata that compare a string, a numeral or a date with a constant.

use super::nfa::{ACCEPT, Nfa, NfaStateId, REJECT};
use super::{ClockReading, Cut};
use crate::terms::chars::{CharSet, END};
use crate::terms::numeral::Numeral;

/// Where to go once the part read is known to be below, equal to or above the constant.
#[derive(Clone, Copy)]
struct Exits {
    below: NfaStateId,
    equal: NfaStateId,
    above: NfaStateId,
}

impl Exits {
    fn above<T>(cut: &Cut<T>) -> Self {
        Self { below: REJECT, equal: if cut.after { REJECT } else { ACCEPT }, above: ACCEPT }
    }

    fn then(self, equal: NfaStateId) -> Self {
        Self { equal, ..self }
    }
}

pub fn texts_above(cut: &Cut<String>) -> Nfa {
    Nfa::build(|nfa| {
        let exits = Exits::above(cut);
        let end = nfa.branch(&[(CharSet::any(), exits.above)], exits.equal);
        text(nfa, &cut.value, exits.then(end))
    })
}

pub fn numbers_above(cut: &Cut<String>) -> Nfa {
    Nfa::build(|nfa| signed(nfa, &cut.value, Exits::above(cut)))
}

pub fn moments_above(cut: &Cut<ClockReading>) -> Nfa {
    Nfa::build(|nfa| {
        let exits = Exits::above(cut);
        let fraction = fraction(nfa, &cut.value.fraction, exits);
        let fields = text(nfa, &cut.value.fields, exits.then(fraction));
        cut.value.year.as_ref().map_or(fields, |year| signed(nfa, year, exits.then(fields)))
    })
}

/// Compares as many characters as the constant has.
fn text(nfa: &mut Nfa, constant: &str, exits: Exits) -> NfaStateId {
    constant.chars().rfold(exits.equal, |next, c| {
        let higher = CharSet::from_ranges(std::iter::once(c as u32 + 1..END));
        nfa.branch(&[(CharSet::one(c), next), (higher, exits.above)], exits.below)
    })
}

fn signed(nfa: &mut Nfa, constant: &str, exits: Exits) -> NfaStateId {
    let constant = Numeral::decimal(constant).expect("a cut among numbers is at a numeral");
    let is_zero = constant.whole.is_empty() && constant.fraction.is_empty();
    let mut magnitude = |exits: Exits| {
        let fraction = fraction(nfa, constant.fraction, exits);
        whole(nfa, constant.whole, exits.then(fraction))
    };
    let plus = if constant.negative { exits.above } else { magnitude(exits) };
    let minus = if constant.negative || is_zero {
        magnitude(Exits { below: exits.above, above: exits.below, ..exits })
    } else {
        exits.below
    };
    nfa.branch(&[(CharSet::one('-'), minus), (CharSet::one('+'), plus)], plus)
}

/// The digits before the point. The first that differs decides, unless the lengths do.
fn whole(nfa: &mut Nfa, digits: &str, exits: Exits) -> NfaStateId {
    let any = CharSet::between('0', '9');
    let ends = [exits.below, exits.equal, exits.above];
    let [mut below, mut equal, mut above] =
        ends.map(|exit| nfa.branch(&[(any.clone(), exits.above)], exit));
    for digit in digits.chars().rev() {
        equal = nfa.branch(&around(digit, Exits { below, equal, above }), exits.below);
        below = nfa.branch(&[(any.clone(), below)], exits.below);
        above = nfa.branch(&[(any.clone(), above)], exits.below);
    }
    nfa.cycle(|nfa, again| vec![nfa.branch(&[(CharSet::one('0'), again)], equal)])
}

/// The point, if there is one, and the digits after it.
fn fraction(nfa: &mut Nfa, digits: &str, exits: Exits) -> NfaStateId {
    let zeros =
        nfa.cycle(|nfa, again| vec![nfa.branch(&around('0', exits.then(again)), exits.equal)]);
    let first = (digits.chars())
        .rfold(zeros, |next, digit| nfa.branch(&around(digit, exits.then(next)), exits.below));
    let absent = if digits.is_empty() { exits.equal } else { exits.below };
    nfa.branch(&[(CharSet::one('.'), first)], absent)
}

fn around(digit: char, exits: Exits) -> [(CharSet, NfaStateId); 3] {
    let (zero, digit) = ('0' as u32, digit as u32);
    let arms = [
        (zero..digit, exits.below),
        (digit..digit + 1, exits.equal),
        (digit + 1..zero + 10, exits.above),
    ];
    arms.map(|(range, next)| (CharSet::from_ranges([range]), next))
}
