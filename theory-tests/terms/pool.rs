//! Awkward terms, and random conditions and patterns to hold against them.

use fastrand::Rng;

/// Lexical forms by datatype, ill-formed ones among them. The types of a group share an order.
pub const GROUPS: [&[(&str, &str)]; 10] = [
    &[
        ("integer", "0 -0 +0 1 01 +1 2 -1 -2 9 10 99 100 127 128 -128 16777217 1.0 x"),
        ("integer", "9007199254740993 99999999999999999999999999999999999999999 -100"),
        ("decimal", "0.0 -.0 .5 0.50 1. 1.0 1.05 -1.5 -0.1 0.1 0.10000000149011612 99.99 1e0 ."),
        ("decimal", "16777217.0 16777219 1.00000005960464477539062500 0.1000000000000000055"),
        ("float", "0 -0 0.1 1 1e0 16777216 16777218 1e-46 1e-45 1e39 INF -INF +INF NaN inf -1.5"),
        ("double", "0 -0e0 0.1 1 .1E1 9007199254740992 1e308 1e309 -1e-400 INF -INF NaN nan 100"),
        ("byte", "0 1 127 128 -128 -129"),
        ("unsignedByte", "-0 255 256 -1"),
        ("negativeInteger", "-1 -0 -01"),
        ("positiveInteger", "0 1 +1"),
    ],
    &[
        ("dateTime", "2000-01-01T00:00:00 1999-12-31T24:00:00 2000-01-01T00:00:00.000"),
        ("dateTime", "2000-01-01T00:00:00Z 2000-01-01T14:00:00Z 2000-01-01T14:00:00.1Z"),
        ("dateTime", "1999-12-31T10:00:00Z 2000-01-01T14:00:00+14:00 1999-12-31T24:00:00-00:00"),
        ("dateTime", "1999-12-31T23:59:59.99 2000-02-29T12:00:00-14:00 2000-01-01T00:00:00.05"),
        ("dateTime", "-0001-12-31T24:00:00 0000-01-01T00:00:00 -0000-01-01T00:00:01 2000-01-01"),
        ("dateTimeStamp", "2000-01-01T00:00:00Z 2000-01-01T00:00:00 10000-01-01T05:30:00+05:30"),
    ],
    &[
        ("date", "2000-01-01 2000-01-02 1999-12-31 2000-01-01Z 2000-01-02+14:00 2000-01-01-10:00"),
        ("date", "2000-02-29 1900-02-29 2000-03-01-14:00 -0044-03-15 -0044-03-16Z 12345-01-01"),
    ],
    &[
        ("time", "00:00:00 24:00:00 24:00:00.0Z 00:00:00Z 23:59:59.9 12:00:00 12:00:00+14:00"),
        ("time", "23:00:00-14:00 24:00:00-05:00 24:00:00+14:00 14:00:00Z 14:00:00.5Z 24:00:01"),
    ],
    &[
        ("gYear", "2000 2001 1999 2000Z 2000+14:00 2000-05:00 -0001 0000 -0000 20000 200"),
        ("gYearMonth", "2000-01 2000-02Z 1999-12-14:00 2000-12 2000-13"),
    ],
    &[
        ("gMonth", "--01 --02 --12 --01Z --01+14:00 --12-14:00 --13"),
        ("gMonthDay", "--01-01 --02-29 --03-01+14:00 --12-31-14:00 --12-31 --01-01+14:00 --02-30"),
        ("gDay", "---01 ---31 ---01+14:00 ---31-14:00 ---15Z ---15 ---32"),
    ],
    &[
        ("duration", "P1M P30D P31D P32D P27D P1Y P12M P365D PT24H P1D -P1D PT0S PT0.5S P1MT1S P"),
        ("dayTimeDuration", "P1D PT1S P400D P1M"),
        ("yearMonthDuration", "P0M P1M -P1Y P1D"),
    ],
    &[("string", " a b aa ab a\n A é 😀 1 01 a\0 http://example.org/a")],
    &[("boolean", "true false 1 0 TRUE")],
    &[
        ("anyURI", "a http://example.org/a"),
        ("hexBinary", " 0a 0A a"),
        ("token", "a a\n"),
        ("language", "en a-"),
        ("unheardOf", "a 1"),
    ],
];

pub const OTHERS: [&str; 12] = [
    "<http://example.org/a>",
    "<http://example.org/b#1>",
    "<https://example.org/é>",
    "<urn:a>",
    "<a:>",
    "a@en",
    "@en",
    "a@en-gb",
    "1@en-gb-x-a",
    "a@eng",
    "b@de",
    "a@x-a",
];

const PATTERNS: [&str; 18] = [
    "^a",
    "a$",
    "^$",
    "^.$",
    "^[0-9]+$",
    r"^\d{1,2}$",
    "0",
    "^-",
    r"\.",
    "[eE]",
    "Z$",
    ":",
    "^h",
    r"\+14:00$",
    "^[ab]{1,2}$",
    r"\ba\b",
    "^(?!.*1)",
    r"^(.)\1",
];

pub fn literals(group: &[(&str, &str)]) -> Vec<String> {
    let forms = |&(datatype, texts): &(&str, &str)| {
        texts.split(' ').map(|text| format!("{text}^{datatype}")).collect::<Vec<_>>()
    };
    group.iter().flat_map(forms).collect()
}

pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

/// A condition, in short form, that has to do with these literals.
pub fn condition(rng: &mut Rng, literals: &[String]) -> String {
    let literal = pick(rng, literals);
    let filter = match rng.u8(..16) {
        0 => {
            format!("kind {}", pick(rng, &["iri", "literal", "blank", "iri literal", "blank iri"]))
        }
        1..=3 => format!("type {}", literal.rsplit('^').next().unwrap()),
        4..=9 => format!("{} {literal}", pick(rng, &["<", "<=", ">=", ">"])),
        10 => format!("{} {}", pick(rng, &["min", "max"]), pick(rng, &[0, 1, 2, 3, 10, 20])),
        11 | 12 => format!("match {}", pick(rng, &PATTERNS)),
        13 => format!("in {literal} {} {}", pick(rng, literals), pick(rng, &OTHERS)),
        14 => format!("languages {}", pick(rng, &["*", "en", "EN-gb", "en de", "x", "en-gb-x"])),
        _ => pick(rng, &["tag en", "tag en-gb", "type http://example.org/datatype1", LANG])
            .to_string(),
    };
    if rng.u8(..3) == 0 { format!("not {filter}") } else { filter }
}

const LANG: &str = "type http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

/// A pattern over the characters of [`ALPHABET`]. It may be ill-formed.
pub fn pattern(rng: &mut Rng, depth: u8) -> String {
    let atoms = [
        "a", "b", "a", ".", "[ab]", "[^a]", r"\n", r"\w", r"\s", "^", "$", r"\b", r"\B", "", r"\1",
        "(?<=a)", "(?<!b)", "(?<=ab)",
    ];
    let (kind, variant) = (rng.u8(..8), rng.usize(..7));
    let mut part = || pattern(rng, depth - 1);
    match kind {
        _ if depth == 0 => pick(rng, &atoms).to_string(),
        0..=2 => format!("{}{}", part(), part()),
        3 => format!("({}|{})", part(), part()),
        4 | 5 => format!("({}){}", part(), ["*", "+", "?", "{2}", "{0,2}", "{2,}", "*?"][variant]),
        6 => format!("(?{}{})", ["=", "!"][variant % 2], part()),
        _ => pick(rng, &atoms).to_string(),
    }
}

pub const ALPHABET: [char; 4] = ['a', 'b', ' ', '\n'];
