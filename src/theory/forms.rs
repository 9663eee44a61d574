//! The texts of a sort that may meet the ranges.

use std::sync::LazyLock;

use super::demand::Range;
use super::interval::Interval;
use super::{durations, moments, numbers};
use crate::terms::Pattern;
use crate::terms::datatype::{DATE_TIME, Datatype, LexicalFamily};
use crate::terms::value::Value;
use crate::theory::strings::{Cut, Form, Region};

pub const EXAMPLE: &str = "http://example.org/";

/// The nth of the plainest texts, whatever the conditions.
pub type Series = Box<dyn Fn(usize) -> String>;

/// Where to look for texts, in this order. Only the cover bears on soundness.
#[derive(Default)]
pub struct Forms {
    pub series: Option<Series>,
    /// Guesses drawn from the bounds.
    pub hints: Vec<String>,
    /// The texts that a person would write.
    pub plain: Vec<Region>,
    /// Every text of the sort that meets the ranges is in one of these, and all are well-formed.
    pub cover: Vec<Region>,
}

/// A part of a region: the texts of a grammar.
pub fn spelled(grammar: &Pattern, region: &Region) -> Region {
    [(Form::Pattern(grammar.clone()), true)].into_iter().chain(region.iter().cloned()).collect()
}

pub fn iris() -> Forms {
    static GRAMMARS: LazyLock<[Pattern; 4]> = LazyLock::new(|| {
        let path = r"([A-Za-z0-9\-._~!$&'()*+,;=:@/?\xA0-\uD7FF]|%[0-9A-Fa-f]{2})*";
        let scheme = r"[A-Za-z][A-Za-z0-9+.\-]*";
        let grammars = [
            format!(r"http://example\.org/{path}(#{path})?"),
            format!(
                r"(https?://[a-z0-9][a-z0-9.\-]*(/{path})?|(urn|mailto):[a-z]{path})(#{path})?"
            ),
            format!(r"{scheme}:{path}(#{path})?"),
            // Wider than RFC 3987: all that Turtle can write as an absolute IRI.
            format!(r#"{scheme}:[^\x00-\x20<>"{{}}|^`\\]*"#),
        ];
        grammars.map(|grammar| Pattern::whole(&grammar))
    });
    let [example, web, strict, any] = GRAMMARS.each_ref().map(|it| spelled(it, &Region::new()));
    Forms {
        series: Some(Box::new(|n| format!("{EXAMPLE}{}", letters(n)))),
        hints: Vec::new(),
        plain: vec![example, web, strict],
        cover: vec![any],
    }
}

pub fn texts(region: Region) -> Forms {
    let (plain, cover) = (vec![region.clone()], vec![region]);
    Forms { series: Some(Box::new(letters)), hints: Vec::new(), plain, cover }
}

pub fn literals(datatype: &'static Datatype, ranges: &[Range]) -> Forms {
    let family = datatype.family;
    let (ranges, foreign): (Vec<Range>, Vec<Range>) =
        ranges.iter().partition(|range| can_compare(family, &range.bound));
    if foreign.iter().any(|range| range.holds) {
        return Forms::default();
    }
    let cover = vec![spelled(&datatype.grammar, &Region::new())];
    let forms = match family {
        LexicalFamily::String => strings(&ranges),
        LexicalFamily::Boolean => {
            Some(Forms { hints: vec!["true".into(), "false".into()], cover, ..Forms::default() })
        }
        LexicalFamily::Decimal | LexicalFamily::Integer(..) => numbers::decimals(datatype, &ranges),
        LexicalFamily::Float => numbers::floats(numbers::Width::Single, &ranges),
        LexicalFamily::Double => numbers::floats(numbers::Width::Double, &ranges),
        LexicalFamily::Moment(fields) => Some(moments::forms(datatype, fields, &ranges)),
        LexicalFamily::Stamp => Some(moments::forms(datatype, DATE_TIME, &ranges)),
        LexicalFamily::Duration => durations::forms(datatype, &ranges),
        LexicalFamily::Unordered => {
            let series: fn(usize) -> String = match datatype.name {
                "anyURI" => |n| format!("{EXAMPLE}{}", letters(n)),
                "language" => |n| if n == 0 { "en".into() } else { letters(n + 25) },
                "hexBinary" => |n| format!("{n:02X}"),
                "base64Binary" => |n| format!("{:a>4}", letters(n)),
                _ => letters,
            };
            Some(Forms { series: Some(Box::new(series)), cover, ..Forms::default() })
        }
    };
    forms.unwrap_or_default()
}

/// Whether some value of the family is ordered against the bound.
fn can_compare(family: LexicalFamily, bound: &Value) -> bool {
    match (family, bound) {
        (
            LexicalFamily::Decimal
            | LexicalFamily::Integer(..)
            | LexicalFamily::Float
            | LexicalFamily::Double,
            _,
        ) => bound.as_double().is_some_and(|bound| !bound.is_nan()),
        (LexicalFamily::Moment(fields), Value::Moment(bound)) => fields == bound.fields,
        (LexicalFamily::Stamp, Value::Moment(bound)) => bound.fields == DATE_TIME,
        (LexicalFamily::String, Value::String(_))
        | (LexicalFamily::Boolean, Value::Boolean(_))
        | (LexicalFamily::Duration, Value::Duration(_)) => true,
        _ => false,
    }
}

fn strings(ranges: &[Range]) -> Option<Forms> {
    let mut interval = Interval::everything(String::cmp);
    for range in ranges {
        if let Value::String(bound) = range.bound {
            let cut = Cut { value: bound.into(), after: range.flips_after() };
            interval.keep(range.faces_up() == range.holds, cut);
        }
    }
    interval.region(Form::Text).map(texts)
}

/// a, b, …, z, aa, ab, …
pub fn letters(n: usize) -> String {
    let prefix = if n < 26 { String::new() } else { letters(n / 26 - 1) };
    format!("{prefix}{}", char::from(b'a' + (n % 26) as u8))
}
