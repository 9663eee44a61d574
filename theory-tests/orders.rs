//! The laws of `sh:lessThan`: what they prove, and that no values break them.

use fastrand::Rng;
use shapeproof::analysis::Analysis;
use shapeproof::budget::Budget;
use shapeproof::logic::{Claim, Condition, Question};
use shapeproof::prover::{Answer, Prover, Settings};
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Semantics, Truth};
use shapeproof::validate::Validator;

use crate::random::{self, document, pick};

const PATHS: [&str; 3] = [":p", ":q", ":r"];

/// Values that rounding or a time zone makes hard to order, by lexical form and datatype.
const SCALES: [&[(&str, &str)]; 3] = [
    &[
        ("16777216", "integer"),
        ("16777217", "integer"),
        ("16777218", "long"),
        ("16777216", "float"),
        ("16777218", "float"),
        ("16777216.5", "double"),
        ("16777217", "double"),
        ("16777217.0000000001", "decimal"),
        ("16777230", "integer"),
        ("NaN", "double"),
    ],
    &[
        ("0.1", "decimal"),
        ("0.1", "float"),
        ("0.1", "double"),
        ("0.100000000000000000001", "decimal"),
        ("0.100000001", "decimal"),
        ("1", "integer"),
        ("1", "float"),
    ],
    &[
        ("2000-01-01T00:00:00", "dateTime"),
        ("2000-01-01T00:00:00Z", "dateTime"),
        ("2000-01-01T14:00:00Z", "dateTimeStamp"),
        ("2000-01-01T15:00:00", "dateTime"),
        ("2000-01-02T06:00:00Z", "dateTime"),
        ("2000-01-01", "date"),
        ("a", "string"),
    ],
];

/// Whether a node can meet each constraint, given after its path, and fail each that begins with `!`.
fn is_satisfiable(constraints: &[&str]) -> Option<bool> {
    let each = constraints.iter().map(|constraint| match constraint.strip_prefix('!') {
        Some(denied) => format!("; sh:not [ sh:path {denied} ]"),
        None => format!("; sh:property [ sh:path {constraint} ]"),
    });
    let document = document(&format!(":s a sh:NodeShape {} .", each.collect::<String>()));
    Analysis::new(&[&document], &Settings::default()).sat(0, document.find_shape(":s").ok()).holds()
}

#[test]
fn values_cannot_go_round_in_a_circle() {
    let p = ":p ; sh:minCount 1 ; sh:lessThan :q";
    assert_eq!(is_satisfiable(&[p, ":q ; sh:minCount 1 ; sh:lessThanOrEquals :p"]), Some(false));
    assert_eq!(is_satisfiable(&[p, ":q ; sh:lessThan :p"]), Some(true));
    let q = ":q ; sh:minCount 1 ; sh:lessThan :r";
    assert_eq!(is_satisfiable(&[p, q, ":r ; sh:minCount 1 ; sh:lessThan :p"]), Some(false));
}

#[test]
fn orders_chain_through_a_value() {
    for datatype in ["xsd:integer", "xsd:double", "xsd:dateTime"] {
        let [p, q, r, t] = [
            ":p ; sh:lessThanOrEquals :q",
            ":q ; sh:lessThan :r",
            ":r ; sh:minCount 1 ; sh:lessThanOrEquals :t",
            ":t",
        ]
        .map(|constraint| format!("{constraint} ; sh:datatype {datatype}"));
        let broken = [&p[..], &q, &r, &t, "!:p ; sh:lessThan :t"];
        assert_eq!(is_satisfiable(&broken), Some(true), "{datatype}");
        let with_middle = [&broken[..], &[":q ; sh:minCount 1"]].concat();
        assert_eq!(is_satisfiable(&with_middle), Some(false), "{datatype}");
    }
}

#[test]
fn ranges_that_lie_apart_decide_an_order() {
    let (low, high) = ("sh:minCount 1 ; sh:maxInclusive 5", "sh:minCount 1 ; sh:minInclusive 10");
    let is_possible =
        |p, q, order| is_satisfiable(&[&format!(":p ; {p}"), &format!(":q ; {q}"), order]);
    assert_eq!(is_possible(low, high, "!:p ; sh:lessThan :q"), Some(false));
    assert_eq!(is_possible(high, low, ":p ; sh:lessThanOrEquals :q"), Some(false));
    assert_eq!(is_possible(low, high, ":p ; sh:lessThan :q"), Some(true));
    assert_eq!(is_possible("sh:hasValue 5", "sh:hasValue 3", ":p ; sh:lessThan :q"), Some(false));
}

#[test]
fn an_order_carries_a_bound_to_the_other_side() {
    let p = ":p ; sh:minCount 1 ; sh:datatype xsd:integer ; sh:minInclusive 0 ; sh:lessThan :q";
    let q = ":q ; sh:datatype xsd:integer";
    assert_eq!(is_satisfiable(&[p, q, "!:q ; sh:minInclusive 1"]), Some(false));
    assert_eq!(is_satisfiable(&[p, q, "!:q ; sh:minInclusive 2"]), Some(true));
}

#[test]
fn a_date_is_not_before_a_date_with_a_time() {
    let p = ":p ; sh:minCount 1 ; sh:datatype xsd:date ; sh:lessThan :q";
    let either =
        ":q ; sh:minCount 1 ; sh:or ( [ sh:datatype xsd:dateTime ] [ sh:datatype xsd:date ] )";
    assert_eq!(is_satisfiable(&[p, ":q ; sh:minCount 1 ; sh:datatype xsd:dateTime"]), Some(false));
    assert_eq!(is_satisfiable(&[p, either]), Some(true));
}

/// Some constraints on the three paths, and a node with a value or two for each.
fn planted(rng: &mut Rng) -> (Vec<String>, Graph) {
    let scale = pick(rng, &SCALES);
    let (mut constraints, mut triples) = (Vec::new(), Vec::new());
    for path in PATHS {
        for _ in 0..1 + rng.usize(..6) / 5 {
            let (text, datatype) = pick(rng, scale);
            let iri = format!("http://www.w3.org/2001/XMLSchema#{datatype}");
            let value =
                oxrdf::Literal::new_typed_literal(text, oxrdf::NamedNode::new(iri).unwrap());
            triples.push(oxrdf::Triple::new(random::iri("x"), random::iri(&path[1..]), value));
            constraints.push(format!("{path} ; sh:datatype xsd:{datatype}"));
        }
        for _ in 0..2 {
            let (text, datatype) = pick(rng, scale);
            for range in ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"] {
                constraints.push(format!("{path} ; sh:{range} '{text}'^^xsd:{datatype}"));
            }
        }
        constraints.push(format!("{path} ; sh:minCount 1"));
        for other in PATHS.into_iter().filter(|&other| other != path) {
            constraints.push(format!("{path} ; sh:lessThan {other}"));
            constraints.push(format!("{path} ; sh:lessThanOrEquals {other}"));
        }
    }
    (constraints, Graph::from_iter(triples))
}

#[test]
fn all_that_is_true_of_some_values_is_never_proved_impossible() {
    for seed in random::seeds(150) {
        let (constraints, graph) = planted(&mut Rng::with_seed(seed));
        let shapes =
            constraints.iter().enumerate().map(|(i, it)| format!(":s{i} sh:path {it} .\n"));
        let text: String = shapes.collect();
        let (document, node) = (document(&text), random::iri("x"));
        let validator = Validator::new(&document, &Semantics::default());
        let standing = |shape| {
            let truth = validator.truth(&graph, shape, node.as_ref().into(), &Budget::default());
            let holds = truth.unwrap() == Truth::True;
            Condition::Claim(0, shape, if holds { Claim::True } else { Claim::False })
        };
        let nodes = vec![document.ids().map(standing).collect()];
        let prover = Prover::new(&[&document], &Settings { max_nodes: 0, ..Settings::default() });
        let answer = prover.session().ask_briefly(&Question { nodes, ..Question::default() });
        let graph: Vec<_> = graph.triples().map(|triple| triple.to_string()).collect();
        assert!(!matches!(answer, Answer::Impossible), "seed {seed}\n{text}{graph:#?}");
    }
}
