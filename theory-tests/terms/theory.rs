//! Worked examples of finding and counting terms.

use std::time::Duration;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};

use super::{conditions, meets, term};
use shapeproof::budget::{Budget, Limit};
use shapeproof::terms::Filter;
use shapeproof::theory::{Found, TermTheory};

fn find(short: &str, wanted: usize) -> Found {
    TermTheory::default().find(&conditions(short), wanted, &Budget::default()).unwrap()
}

fn capacity(short: &str) -> Option<u64> {
    TermTheory::default().capacity(&conditions(short), 1_000_000, &Budget::default()).unwrap()
}

#[test]
fn the_plainest_term_comes_first() {
    for (short, expected) in [
        ("", "<http://example.org/a>"),
        ("kind literal", "a"),
        ("kind literal; not type string", "1^integer"),
        ("type date", "2000-01-01^date"),
        ("type dateTimeStamp", "2000-01-01T00:00:00Z^dateTimeStamp"),
        ("type duration", "P1D^duration"),
        ("type boolean", "true^boolean"),
        ("languages de fr", "a@de"),
        ("languages *; not languages en", "a@de"),
        ("> 100^integer", "101^integer"),
        ("> 0^integer; < 1^integer", "0.1^decimal"),
        ("type double; > 0^integer; < 1^integer", "0.5^double"),
        ("type negativeInteger", "-1^negativeInteger"),
        ("< 1990-01-01^date", "1989-12-31^date"),
        (r"match ^[A-Z]{2}-\d{3}$", "AA-000"),
        ("kind iri; match /person/", "<http://example.org/person/>"),
        ("kind iri; match ^mailto:.+@.", "<mailto:a@a>"),
        ("type string; min 3", "aaa"),
        ("type string; max 0", ""),
        ("in b a; not in b", "a"),
    ] {
        assert_eq!(find(short, 1).terms, [term(expected)], "{short}");
    }
}

#[test]
fn conflicts_are_proved() {
    for short in [
        "kind iri; kind literal",
        "type int; type integer",
        "kind blank; min 0",
        "kind iri; not match :",
        "kind iri; match  ",
        "type byte; not <= 127^integer",
        "type integer; > 1^integer; < 2^integer",
        "type integer; >= 5^integer; not > 4.5^decimal",
        ">= 5^integer; not >= 3^integer",
        ">= 5^integer; >= a",
        ">= NaN^double",
        ">= x^integer",
        "type float; > 16777216^integer; < 16777218^integer",
        "type double; > 1^double; < 1.0000000000000002^double",
        "type double; > 0^integer; match ^-",
        "type integer; >= 1000^integer; max 3",
        "type date; > 2000-02-28^date; < 2000-02-29^date",
        "type dateTime; >= 2000-01-01T00:00:00Z^dateTime; not > 1999-01-01T00:00:00^dateTime",
        "type gYear; >= 2000^gYear; match ^1...$",
        "type gMonth; > --12^gMonth",
        "> P1Y^duration; not > P360D^duration",
        ">= P1M^duration; <= P30D^duration",
        "type yearMonthDuration; > P0M^duration; not >= P1M^duration",
        "type yearMonthDuration; > P11M^duration; < P1Y^yearMonthDuration",
        "type yearMonthDuration; >= P32D^duration; <= P58D^duration",
        "type yearMonthDuration; not >= -P1Y^duration; not < -P12M^duration",
        "type yearMonthDuration; > P99999999999999999999Y^duration; < P99999999999999999999Y1M^duration",
        "type yearMonthDuration; > P0M^duration; match ^-",
        "type dayTimeDuration; not >= P1D^duration; not < PT24H^duration",
        "type dayTimeDuration; > P31D^duration; not > P1M^duration",
        "type dayTimeDuration; >= P1M^duration; <= P31D^duration",
        "> a; < a\0",
        "type boolean; > true^boolean",
        "languages en-GB; not languages en",
        "tag en; not languages *",
        "languages en; type string",
        r"match ^\d{4}$; not match ^\d+$",
        "match ^(aa)*$; min 1000001; max 1000001",
        r"match ^(?=.*\d)[a-z]+$",
        r"match (.)\1; not match (.)\1",
        r"match ^(a+)b\1$; not match b",
        "in 01^integer; not >= 1^integer",
    ] {
        assert_eq!(find(short, 1), Found { terms: Vec::new(), exhaustive: true }, "{short}");
    }
}

#[test]
fn narrow_gaps_are_found() {
    for short in [
        ">= 1^integer; <= 1^integer; not in 1^integer",
        "not >= 1^integer; not < 1^integer; type double",
        "kind literal; not type integer; match ^1$; not type string",
        "type decimal; >= 0.1^float; not >= 0.1^decimal",
        "type double; > 1e300^double; max 5",
        "type double; > 5^integer; < 6^integer; match E",
        "type date; > 2000-01-01Z^date; < 2000-01-02Z^date",
        "type date; not >= 2000-01-01^date; not < 2000-01-01^date",
        r"type dateTime; >= 2020-01-01T00:00:00Z^dateTime; match \+05:30$",
        "type time; < 00:00:01^time; match ^2",
        "type duration; not >= P1M^duration; not < P1M^duration",
        "type dayTimeDuration; > P1Y^duration; < P2Y^duration",
        "type dayTimeDuration; > PT0.001S^duration; < PT0.002S^duration",
        "type dayTimeDuration; >= P31D^duration; not >= P1M^duration",
        "type dayTimeDuration; not > P1M^duration; not < P1M^duration; not <= P30DT23H^duration",
        "type yearMonthDuration; not >= P30D^duration; not < P30D^duration",
        "type yearMonthDuration; > -P1Y^duration; < -P10M^duration",
        "languages en; not tag en; not languages en-x",
        r"match ^(\w{3})-\d{5}-\1$",
        r"match (?<=abc)d",
        r"match ^(?=.*[A-Z])(?=.*\d)(?=.*\W).{8,}$",
        "match a.{40}$",
        r"type string; min 20; not match ^(.)\1",
        r"match ^[a-z]{9}$; not match (.).*\1",
        r"type string; match ^((((\b){0,2}){2,}){2,}(?=.b)){9}; not match ^a",
        "type string; min 100000",
        "kind iri; max 2",
    ] {
        let found = find(short, 1).terms;
        assert!(found.len() == 1 && meets(&found[0], &conditions(short)), "{short}");
    }
}

/// A term or a conflict, and never "don't know", for any two ranges on these bounds.
#[test]
fn ranges_on_totally_ordered_durations_are_decided() {
    let bounds = "P0M P1M P2M -P1M P28D P31D -P30D PT0.5S P1MT1S P1Y P365D";
    let ranges = [">", ">=", "<", "<=", "not >", "not >=", "not <", "not <="]
        .map(|it| Vec::from_iter(bounds.split(' ').map(|bound| format!("{it} {bound}^duration"))))
        .concat();
    let literal = |text: String, datatype| Term::from(Literal::new_typed_literal(text, datatype));
    let signed = |n: i32, text: String| format!("{}P{text}", if n < 0 { "-" } else { "" });
    let months = (-15..15).map(|n: i32| signed(n, format!("{}M", n.abs())));
    let days = [-32, -31, -30, -28, 0, 27, 28, 30, 31, 32, 59, 62, 365, 366, 367_i32];
    let days = days.map(|n| ["", "T0.5S"].map(|time| signed(n, format!("{}D{time}", n.abs()))));
    for (name, datatype, texts) in [
        ("yearMonthDuration", xsd::YEAR_MONTH_DURATION, months.collect()),
        ("dayTimeDuration", xsd::DAY_TIME_DURATION, days.concat()),
    ] {
        let pool: Vec<_> = texts.into_iter().map(|it| literal(it, datatype)).collect();
        let pairs = ranges.iter().flat_map(|a| ranges.iter().map(move |b| (a, b)));
        for (a, b) in pairs.step_by(29) {
            let short = format!("type {name}; {a}; {b}");
            let (found, conditions) = (find(&short, 40), conditions(&short));
            if found.exhaustive {
                assert!(!pool.iter().any(|it| meets(it, &conditions)), "{short}");
            } else {
                assert_eq!(found.terms.len(), 40, "{short}");
            }
        }
    }
}

/// The readers let these through, so no proof may rest on there being none.
#[test]
fn ill_formed_literals_and_odd_tags_are_not_ruled_out() {
    for short in [
        "kind literal; match ^x$; not type string; not languages *",
        "languages abcdefghijk",
        "tag a; max 0",
        "kind iri; match #.*#",
    ] {
        let found = find(short, 1);
        assert!(!found.terms.is_empty() || !found.exhaustive, "{short}");
        assert_ne!(capacity(short), Some(0), "{short}");
    }
}

#[test]
fn small_sets_are_counted() {
    for (short, expected) in [
        ("type boolean", Some(4)),
        ("type boolean; > 0^boolean; not in 1^boolean", Some(1)),
        ("type byte", None),
        ("type unsignedByte; match ^(0|[1-9][0-9]*)$", Some(256)),
        ("type string; match ^[A-Z]{4}$", Some(456_976)),
        ("type string; match ^[A-Z]{4}$; not in AAAA aaaa", Some(456_975)),
        ("type string; match ^[A-Z]{5}$", None),
        ("type string; max 0", Some(1)),
        ("max 0", None),
        ("tag en; max 0", Some(1)),
        ("languages en; max 0", None),
        (">= 2000-01-01^date; <= 2000-12-31^date; max 10", Some(366)),
        (">= 2000-01-01Z^date; <= 2000-01-01Z^date", Some(3)),
        ("type double; not >= 0^integer; not < 0^integer", Some(1)),
        ("type gMonth", Some(12 * 1684)),
        ("in a b 1^integer; type string", Some(2)),
        ("kind blank", None),
    ] {
        assert_eq!(capacity(short), expected, "{short}");
    }
}

#[test]
fn long_lists_are_drawn_from_and_avoided() {
    let plainest = find("kind iri", 10_000).terms;
    let list = Filter::In(plainest.iter().cloned().collect());
    let (mut theory, budget) = (TermTheory::default(), Budget::default());
    let inside = [(list.clone(), true)];
    assert_eq!(theory.find(&inside, 2, &budget).unwrap().terms, plainest[..2]);
    assert_eq!(theory.capacity(&inside, 1_000_000, &budget), Ok(Some(10_000)));
    let next = Term::from(NamedNode::new_unchecked("http://example.org/ntq"));
    assert_eq!(theory.find(&[(list, false)], 1, &budget).unwrap().terms, [next]);
}

#[test]
fn what_no_automaton_can_follow_is_not_known() {
    let choices = format!("type string; match ^{}c; not match ^c", "((?=.a)|(?=..b))".repeat(40));
    for short in [
        "type string; match ^a{4000000000}$",
        "type string; min 4000000000",
        &choices,
        r"type string; match ^(a+)b\1$; not match ^(a+)b(\1)$",
    ] {
        assert_eq!(find(short, 1), Found { terms: Vec::new(), exhaustive: false }, "{short}");
    }
}

#[test]
fn a_spent_budget_ends_the_search() {
    let budget = Budget::new(Some(Duration::ZERO), None);
    assert_eq!(TermTheory::default().find(&conditions("match a"), 1, &budget), Err(Limit::Time));
}
