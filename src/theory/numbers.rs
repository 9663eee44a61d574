//! The numerals that meet ranges.
//!
//! A decimal is rounded before it meets a float. So a float bound cuts the decimals halfway
//! between two floats, and that place is itself a decimal.

use std::sync::LazyLock;

use num_bigint::BigInt;

use super::demand::Range;
use super::forms::{Forms, spelled};
use super::interval::Interval;
use crate::terms::Pattern;
use crate::terms::datatype::{DECIMAL, Datatype, LexicalFamily};
use crate::terms::numeral::Numeral;
use crate::terms::value::Value;
use crate::theory::strings::{Cut, Form, Region};

/// Every finite double is written exactly with this many digits after the point.
const EXACT_PLACES: usize = 1074;

static PLAIN_INTEGER: LazyLock<Pattern> = LazyLock::new(|| Pattern::whole("0|-?[1-9][0-9]*"));
static PLAIN_DECIMAL: LazyLock<Pattern> =
    LazyLock::new(|| Pattern::whole(r"(?!-0\.0$)-?(0|[1-9][0-9]*)\.(0|[0-9]*[1-9])"));

fn all_numerals() -> Interval<String> {
    Interval::everything(|a, b| Numeral::decimal(a).cmp(&Numeral::decimal(b)))
}

/// The forms of `xsd:decimal` or of an integer type, unless there are none.
pub fn decimals(datatype: &Datatype, ranges: &[Range]) -> Option<Forms> {
    let mut interval = all_numerals();
    if let LexicalFamily::Integer(least, most) = datatype.family {
        for (above, end) in [(true, least), (false, most)] {
            if let Some(end) = end {
                interval.keep(above, Cut { value: end.into(), after: !above });
            }
        }
    }
    for range in ranges {
        match range.bound {
            Value::Decimal(_, text) => {
                let cut = Cut { value: text.into(), after: range.flips_after() };
                interval.keep(range.faces_up() == range.holds, cut);
            }
            Value::Float(_) => Floats::meeting(Width::Single, &[*range])?.narrow(&mut interval),
            _ => Floats::meeting(Width::Double, &[*range])?.narrow(&mut interval),
        }
    }
    let region = interval.region(Form::Number)?;
    let (plain, point) = match datatype.family {
        LexicalFamily::Decimal => (&PLAIN_DECIMAL, ".0"),
        _ => (&PLAIN_INTEGER, ""),
    };
    Some(Forms {
        series: Some(Box::new(move |n| format!("{}{point}", n + 1))),
        hints: Vec::new(),
        plain: vec![spelled(plain, &region)],
        cover: vec![spelled(&datatype.grammar, &region)],
    })
}

/// The forms of `xsd:float` or `xsd:double`, unless there are none.
pub fn floats(width: Width, ranges: &[Range]) -> Option<Forms> {
    static GRAMMARS: LazyLock<[Pattern; 5]> = LazyLock::new(|| {
        let exponent = format!("{DECIMAL}[eE][+-]?[0-9]+");
        ["NaN", "[+-]?INF", DECIMAL, &exponent, r"-.*"].map(Pattern::whole)
    });
    let [nan, infinite, decimal, exponent, negative] = &*GRAMMARS;
    let mut forms = Forms::default();
    if let Some(floats) = Floats::meeting(width, ranges) {
        let mut interval = all_numerals();
        floats.narrow(&mut interval);
        let region = interval.region(Form::Number)?;
        // An automaton cannot weigh digits against an exponent. It can still read the sign.
        let sign = (floats.first > 0 || floats.last < 0)
            .then(|| (Form::Pattern(negative.clone()), floats.last < 0));
        let sign = Region::from_iter(sign);
        forms = Forms {
            series: Some(Box::new(|n| format!("{}.0", n + 1))),
            hints: floats.hints(),
            plain: vec![spelled(&PLAIN_DECIMAL, &region)],
            cover: vec![
                spelled(decimal, &region),
                spelled(infinite, &sign),
                spelled(exponent, &sign),
            ],
        };
    }
    if ranges.iter().all(|range| !range.holds) {
        forms.cover.push(spelled(nan, &Region::new()));
    }
    Some(forms)
}

/// A binary format. Its values are numbered in order, with both zeros at 0.
#[derive(Clone, Copy)]
pub enum Width {
    Single,
    Double,
}

impl Width {
    fn infinity(self) -> i128 {
        match self {
            Self::Single => f32::INFINITY.to_bits().into(),
            Self::Double => f64::INFINITY.to_bits().into(),
        }
    }

    fn nth(self, n: i128) -> f64 {
        let magnitude = match self {
            Self::Single => f32::from_bits(n.unsigned_abs() as u32).into(),
            Self::Double => f64::from_bits(n.unsigned_abs() as u64),
        };
        if n < 0 { -magnitude } else { magnitude }
    }

    fn value(self, float: f64) -> Value<'static> {
        match self {
            Self::Single => Value::Float(float as f32),
            Self::Double => Value::Double(float),
        }
    }

    /// The nth value in units of the last exact place. To rounding, infinity is one step further.
    fn scaled(self, n: i128) -> BigInt {
        if n.abs() == self.infinity() {
            return self.scaled(n - n.signum()) * 2 - self.scaled(n - 2 * n.signum());
        }
        let digits = format!("{:.EXACT_PLACES$}", self.nth(n)).replace('.', "");
        digits.parse().expect("a finite float is written in digits")
    }

    /// The cut between the decimals that round below the nth value and the rest.
    fn cut_before(self, n: i128) -> Cut<String> {
        let halfway: BigInt = (self.scaled(n - 1) + self.scaled(n)) * 5;
        let digits = format!("{:0>1$}", halfway.magnitude(), EXACT_PLACES + 2);
        let (whole, fraction) = digits.split_at(digits.len() - EXACT_PLACES - 1);
        let sign = if n > 0 { "" } else { "-" };
        // A tie goes to the even neighbour.
        Cut {
            value: format!("{sign}{whole}.{}", fraction.trim_end_matches('0')),
            after: n % 2 != 0,
        }
    }
}

/// A run of neighbouring floats that is not empty.
struct Floats {
    width: Width,
    first: i128,
    last: i128,
}

impl Floats {
    fn meeting(width: Width, ranges: &[Range]) -> Option<Self> {
        let (mut first, mut last) = (-width.infinity(), width.infinity());
        for range in ranges {
            let keeps_above = range.faces_up() == range.holds;
            let (mut low, mut high) = (first, last + 1);
            while low < high {
                let middle = (low + high) >> 1;
                if range.admits(&width.value(width.nth(middle))) == keeps_above {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            if keeps_above { first = low } else { last = low - 1 }
        }
        (first <= last).then_some(Self { width, first, last })
    }

    /// Keeps the decimals that round to one of these floats.
    fn narrow(&self, interval: &mut Interval<String>) {
        if self.first > -self.width.infinity() {
            interval.keep(true, self.width.cut_before(self.first));
        }
        if self.last < self.width.infinity() {
            interval.keep(false, self.width.cut_before(self.last + 1));
        }
    }

    /// Round values in or near the run, the shortest first.
    fn hints(&self) -> Vec<String> {
        let (low, high) = (self.width.nth(self.first), self.width.nth(self.last));
        let inner = [low / 2.0 + high / 2.0, low + low.abs(), high - high.abs()];
        let rounded = (0..17).flat_map(|digits| inner.map(|it| format!("{it:.digits$e}")));
        let values = [0.0, low.ceil(), high.floor(), low, high].into_iter();
        let values = values.chain(rounded.filter_map(|text| text.parse().ok()));
        let spell = |value: f64| match self.width {
            Width::Single => format!("{:?}", value as f32 + 0.0).replace("inf", "INF"),
            Width::Double => format!("{:?}", value + 0.0).replace("inf", "INF"),
        };
        let mut hints: Vec<String> = values.filter(|it| !it.is_nan()).map(spell).collect();
        hints.sort_by_key(|hint| (hint.contains(['e', 'I']), hint.len()));
        // The cover is blind to the value of a text with an exponent, so a few are offered here.
        let finite =
            hints.iter().filter_map(|hint| hint.parse().ok().filter(|it: &f64| it.is_finite()));
        let scientific: Vec<String> = finite.take(8).flat_map(with_exponents).collect();
        [hints, scientific].concat()
    }
}

fn with_exponents(value: f64) -> Vec<String> {
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let mut exponents = vec![exponent.to_string()];
    if let Ok(exponent) = exponent.parse::<i32>() {
        exponents.extend([format!("{exponent:+}"), format!("{exponent:+03}")]);
    }
    let pointed = if digits.contains('.') { format!("{digits}0") } else { format!("{digits}.0") };
    let spell =
        |digits: &str, e: char| exponents.iter().map(|it| format!("{digits}{e}{it}")).collect();
    let texts: [Vec<String>; 4] =
        [spell(&pointed, 'E'), spell(digits, 'E'), spell(&pointed, 'e'), spell(digits, 'e')];
    texts.concat()
}
