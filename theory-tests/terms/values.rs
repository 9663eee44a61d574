//! Lexical spaces and order, against the standards and against a second implementation.

use std::cmp::Ordering::{Equal, Greater, Less};

use fastrand::Rng;

use super::properties::seeds;
use super::{condition, literal, pool, term};
use shapeproof::terms::datatype::{Datatype, LexicalFamily};
use shapeproof::terms::value::Value;
use shapeproof::terms::{compare, is_well_formed};

#[test]
fn lexical_spaces_are_those_of_xsd() {
    let well_formed = "+01^integer -.5^decimal 1.^decimal +INF^double 1e999^float -0^unsignedByte \
        2000-02-29^date -0001-01-01^date 0000-01-01+14:00^date 123456-01-01^date 24:00:00^time \
        --02-29^gMonthDay P1Y2M3DT4H5M6.7S^duration ^hexBinary AQ==^base64Binary x^unheardOf";
    let ill_formed = "^integer 1.0^integer ١^integer 1e0^decimal .^decimal inf^double -NaN^double \
        128^byte 0^positiveInteger TRUE^boolean 1900-02-29^date 01234-01-01^date 2000-1-1^date \
        2000-01-01+14:01^date 24:00:01^time 12:00:60^time 2000-01-01T00:00:00^dateTimeStamp \
        P^duration P1DT^duration P1M^dayTimeDuration a^hexBinary AB==^base64Binary a:b^NCName";
    for (texts, expected) in [(well_formed, true), (ill_formed, false)] {
        for short in texts.split_whitespace() {
            assert_eq!(is_well_formed(literal(short).as_ref()), expected, "{short}");
        }
    }
}

#[test]
fn values_order_as_sparql_says() {
    for (a, b, expected) in [
        ("01^integer", "1.0^decimal", Some(Equal)),
        ("-0^integer", "0^byte", Some(Equal)),
        ("99999999999999999999998^integer", "99999999999999999999999^integer", Some(Less)),
        ("0.1000000000000000000001^decimal", "0.1^decimal", Some(Greater)),
        ("16777217^integer", "16777216^float", Some(Equal)),
        ("0.1^float", "0.1^decimal", Some(Equal)),
        ("0.1^float", "0.1^double", Some(Greater)),
        ("NaN^double", "NaN^double", None),
        ("1^integer", "1", None),
        ("a@en", "a@en", None),
        ("\u{FFFD}", "😀", Some(Less)),
        ("false^boolean", "1^boolean", Some(Less)),
        ("1999-12-31T24:00:00^dateTime", "2000-01-01T00:00:00^dateTime", Some(Equal)),
        ("2000-01-01T14:00:00Z^dateTime", "2000-01-01T00:00:00^dateTime", None),
        ("2000-01-01T14:00:00.1Z^dateTime", "2000-01-01T00:00:00^dateTime", Some(Greater)),
        ("2000-01-01^date", "2000-01-01T00:00:00^dateTime", None),
        (
            "99999999999999999999-12-31-14:00^date",
            "100000000000000000000-01-01+14:00^date",
            Some(Greater),
        ),
        ("24:00:00^time", "00:00:00^time", Some(Equal)),
        ("P1Y^duration", "P12M^yearMonthDuration", Some(Equal)),
        ("P1M^duration", "P30D^duration", None),
        ("P1M^duration", "P32D^duration", Some(Less)),
    ] {
        let (a, b) = (term(a), term(b));
        assert_eq!(compare(a.as_ref(), b.as_ref()), expected, "{a} against {b}");
        assert_eq!(compare(b.as_ref(), a.as_ref()), expected.map(|it| it.reverse()));
    }
}

#[test]
fn filters_follow_the_text_of_shacl() {
    for (filter, value, expected) in [
        ("type integer", "1^int", false),
        ("type integer", "x^integer", false),
        ("in 1^integer", "01^integer", false),
        ("max 1", "😀", true),
        ("min 5", "<urn:a>", true),
        ("languages en", "a@en-GB", true),
        ("languages en", "a@eng", false),
        ("languages *", "a", false),
        ("match ^urn:", "<urn:a>", true),
    ] {
        assert_eq!(
            condition(filter).0.accepts(term(value).as_ref()),
            expected,
            "{filter}, {value}"
        );
    }
}

/// A text of the pool with a character or two changed, and its datatype.
fn mutant(rng: &mut Rng, group: &[(&'static str, &str)]) -> (String, &'static str) {
    let (datatype, texts) = *pool::pick(rng, group);
    let mut text: Vec<char> =
        rng.choice(texts.split(' ').collect::<Vec<_>>()).unwrap().chars().collect();
    for _ in 0..rng.u8(..3) {
        let (place, c) =
            (rng.usize(..=text.len()), *pool::pick(rng, b"00112234599+-.:eEZT_ ") as char);
        let replaced = place..(place + rng.usize(..2)).min(text.len());
        text.splice(replaced, (rng.u8(..5) > 0).then_some(c));
    }
    (text.into_iter().collect(), datatype)
}

/// The filters read a text with a parser and the theory with a grammar, so the two must agree.
#[test]
fn parsers_and_grammars_accept_the_same_texts() {
    for seed in seeds(1000) {
        let mut rng = Rng::with_seed(seed);
        for group in pool::GROUPS.repeat(5) {
            let (text, name) = mutant(&mut rng, group);
            let Some(datatype) = Datatype::all().iter().find(|it| it.name == name) else {
                continue;
            };
            let parsed = Value::parse(&text, datatype).is_some();
            let grammatical = datatype.grammar.matches(&text).unwrap();
            let is_bounded =
                matches!(datatype.family, LexicalFamily::Integer(a, b) if a.or(b).is_some());
            assert!(parsed == grammatical || (is_bounded && grammatical), "{text:?} as {name}");
        }
    }
}

#[test]
fn dates_and_durations_order_as_in_oxigraph() {
    fn order<T: std::str::FromStr + PartialOrd>(
        a: &str,
        b: &str,
    ) -> Option<Option<std::cmp::Ordering>> {
        Some(a.parse::<T>().ok()?.partial_cmp(&b.parse().ok()?))
    }
    let mut compared = 0;
    for seed in seeds(20_000) {
        let mut rng = Rng::with_seed(seed);
        let group = pool::GROUPS[*pool::pick(&mut rng, &[1, 2, 3, 6])];
        let [(a, _), (b, _)] = [(); 2].map(|()| mutant(&mut rng, group));
        let name = group[0].0;
        let [ours_a, ours_b] = [&a, &b].map(|text| literal(&format!("{text}^{name}")));
        let theirs = match name {
            "dateTime" => order::<oxsdatatypes::DateTime>(&a, &b),
            "date" => order::<oxsdatatypes::Date>(&a, &b),
            "time" => order::<oxsdatatypes::Time>(&a, &b),
            _ => order::<oxsdatatypes::Duration>(&a, &b),
        };
        if let Some(theirs) = theirs
            && is_well_formed(ours_a.as_ref())
            && is_well_formed(ours_b.as_ref())
        {
            assert_eq!(compare((&ours_a).into(), (&ours_b).into()), theirs, "{a} against {b}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}
