//! SHACL-SPARQL beyond the W3C's tests.

use std::time::Duration;

use shapeproof::budget::{Budget, Limit};
use shapeproof::semantics::Semantics;
use shapeproof::validate::{Undecided, Validator};

use crate::support::{Case, iri};

const PROLOGUE: &str = "PREFIX : <urn:ex:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> \
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>";

fn select(query: &str, data: &str) -> Case {
    let shapes =
        format!(":S sh:targetClass :C ; sh:sparql [ sh:select '''{PROLOGUE} {query}''' ] .");
    Case::new(&shapes, data)
}

fn results(query: &str, data: &str) -> Vec<String> {
    select(query, data).results(&Semantics::default())
}

#[test]
fn dates_compare_by_value() {
    let data = ":a a :C ; :from '2020-02-01'^^xsd:date ; :to '2020-01-01'^^xsd:date .
        :b a :C ; :from '2020-02-01'^^xsd:date ; :to '2020-03-01'^^xsd:date .";
    let query = "SELECT $this { $this :from ?from ; :to ?to FILTER (?from > ?to) }";
    assert_eq!(results(query, data), [":a :a"]);
}

#[test]
fn the_focus_node_reaches_groups_subqueries_and_negations() {
    let data = ":a a :C ; :p 1 , 2 . :b a :C ; :p 1 . :c a :C . [] a :D ; :p 1 , 2 , 3 .";
    for (query, expected) in [
        ("SELECT $this { $this :p ?x } GROUP BY $this HAVING (COUNT(?x) > 1)", ":a :a"),
        ("SELECT $this { FILTER NOT EXISTS { $this :p [] } }", ":c :c"),
        ("SELECT $this { OPTIONAL { $this :p ?x } FILTER (!bound(?x)) }", ":c :c"),
        (
            "SELECT $this ?value { { SELECT $this (SUM(?x) AS ?value) { $this :p ?x }
                GROUP BY $this } FILTER (?value > 1) }",
            ":a 3",
        ),
    ] {
        assert_eq!(results(query, data), [expected], "{query}");
    }
}

/// Joins become loops in another order, which no filter and no `OPTIONAL` may notice.
#[test]
fn a_group_does_not_see_the_variables_beside_it() {
    let data = ":a a :C ; :p :b ; :q :c . :b :r :d . :c :s :e .";
    for (pattern, count) in [
        ("$this :p ?x { $this :q ?y FILTER (bound(?x)) }", 0),
        ("{ $this :q ?y FILTER (!bound(?x)) } $this :p ?x", 1),
        ("$this :p ?x { $this :q ?y OPTIONAL { ?y :s ?x } }", 0),
        ("$this :p ?x OPTIONAL { ?x :r ?y FILTER (?x = :c) } FILTER (!bound(?y))", 1),
        ("$this :p ?x OPTIONAL { ?x :s ?y } OPTIONAL { ?x :r ?y } FILTER (?y = :d)", 1),
        ("?y :r [] . $this :p [ :r ?z ] ; :p ?y . { ?x :r ?z } UNION { ?x :s :e }", 2),
        ("$this :p/:r|:q ?x . ?y :s* ?x", 2),
    ] {
        let query = format!("SELECT $this {{ {pattern} }}");
        assert_eq!(results(&query, data).len(), count, "{pattern}");
    }
}

#[test]
fn a_regex_is_read_as_a_pattern_is() {
    let query =
        "SELECT $this ?value { $this :p ?value FILTER regex(?value, '^[a-z-[aeiou]]$', 'i') }";
    assert_eq!(results(query, ":a a :C ; :p 'B'@en , 'a' , 'b'^^:d , :b ."), [":a \"B\"@en"]);
}

#[test]
fn an_expression_sees_a_literal_as_it_is_written_and_computes_with_its_value() {
    let data = ":a a :C ; :p '01'^^xsd:int ; :q 1.50 , 10.0 , 9.0 ; :on '1'^^xsd:boolean .";
    for pattern in [
        "$this :p ?x FILTER (datatype(?x) = xsd:int && str(?x) = '01' && !sameTerm(?x, 1))",
        "$this :p ?x FILTER (?x = 1 && ?x + 1 = 2 && ?x IN (0, 1) && isNumeric(?x))",
        "{ FILTER ('1'^^xsd:boolean) } { FILTER (IF(true, 01, 0)) } FILTER (true)",
        "$this :q ?x FILTER regex(str(?x), '[.]..$')",
        "$this :p ?x BIND (IF(?x, COALESCE(?none, ?x), 1 + 1) AS ?y) FILTER (str(?y) = '01')",
        "$this :p ?x FILTER (IF(?x, COALESCE(?none, ?x), 0) < 2)",
        "$this :on ?x FILTER (?x) OPTIONAL { $this :p ?y FILTER (?x) } FILTER bound(?y)",
        "{ SELECT $this ?x { $this :q ?x } ORDER BY DESC(?x) LIMIT 1 } FILTER (?x = 10)",
        "{ SELECT $this (MAX(?x) + SUM(?x) AS ?y) { $this :q ?x } GROUP BY $this } FILTER (?y = 30.5)",
        "{ SELECT $this (SAMPLE(?x) AS ?y) { $this :p ?x } GROUP BY $this } FILTER (str(?y) = '01')",
    ] {
        assert_eq!(results(&format!("SELECT $this {{ {pattern} }}"), data).len(), 1, "{pattern}");
    }
}

#[test]
fn a_number_that_expressions_cannot_hold_is_never_passed_over() {
    let run = |filter: &str, value: &str| {
        let query = format!("SELECT $this {{ $this :p ?x FILTER ({filter}) }}");
        let case = select(&query, &format!(":a a :C ; :p {value} ."));
        case.try_report(&Semantics::default()).map(|report| report.conforms).ok()
    };
    for value in ["100000000000000000000", "6.0000000000000000000001"] {
        assert_eq!(run("?x + 0 > 5", value), None);
        assert_eq!(run("strlen(str(?x)) > 5", value), Some(false));
    }
    for value in ["'6'^^xsd:token", "'six'^^xsd:integer", "'6'^^:d", "'6'^^xsd:anyURI"] {
        assert_eq!(run("?x > 5", value), Some(true), "{value}");
    }
}

#[test]
fn a_path_of_no_length_starts_at_a_constant_that_the_data_lacks() {
    for (pattern, expected) in [
        (":z :p* ?value", &[":a :z"][..]),
        ("?value (:q|^:p?) :z", &[":a :z"]),
        (":z :p* :z", &[":a :a"]),
        (":b :p* ?value", &[":a :b"]),
        (":z :p* []", &[":a :a"]),
        ("_:end :p* :z . :z :q? _:end", &[":a :a"]),
        (":z :p* [ :p ?value ]", &[]),
        (":b :p* [ ^:p ?value ]", &[":a :a"]),
        (":z :p+ ?value", &[]),
        (":z :p* :y", &[]),
        ("$this :p ?value . :z :p* ?value", &[]),
    ] {
        let query = format!("SELECT $this ?value {{ {pattern} }}");
        assert_eq!(results(&query, ":a a :C ; :p :b ."), expected, "{pattern}");
    }
}

#[test]
fn an_aggregate_sees_each_way_along_a_path_and_the_text_of_any_term() {
    let data = ":a a :C ; :p :b , :c ; :q :b . :b :r 10 . :c :r 10 .";
    for (aggregate, pattern, expected) in [
        ("COUNT(?x)", "$this :p|:q ?x", 3),
        ("COUNT(?x)", "?x ^(:p/:r|:q) $this", 3),
        ("COUNT(?x)", "$this (:p|:q)+ ?x", 2),
        ("STRLEN(GROUP_CONCAT(?x))", "$this :p/:r ?x", 5),
    ] {
        let query = format!("SELECT $this ({aggregate} AS ?value) {{ {pattern} }} GROUP BY $this");
        assert_eq!(results(&query, data), [format!(":a {expected}")], "{query}");
    }
}

#[test]
fn a_query_sees_the_ontology() {
    let case =
        select("SELECT $this { $this a/rdfs:subClassOf+ :E }", ":a a :C . :C rdfs:subClassOf :D .");
    assert!(case.conforms(&Semantics::default()));
    assert!(!case.conforms(&Semantics { ontology: vec![(iri("D"), iri("E"))], ..<_>::default() }));
}

#[test]
fn a_target_selects_any_term() {
    let shapes = format!(
        ":S sh:maxInclusive 2 ; sh:target [ a sh:SPARQLTarget ;
            sh:select '''{PROLOGUE} SELECT ?this {{ [] :p ?x BIND (?x + 1 AS ?this) }}''' ] ."
    );
    assert_eq!(Case::new(&shapes, ":a :p 1 , 2 .").results(&Semantics::default()), ["3 3"]);
}

#[test]
fn messages_are_filled_in_once() {
    let shapes = ":Short a sh:ConstraintComponent ; sh:parameter [ sh:path :most ] ;
            sh:validator [ a sh:SPARQLAskValidator ; sh:message '{$this}: {?value} > {$most} {?x} {'@en ;
                sh:ask 'ASK { FILTER (strlen($value) <= $most) }' ] .
        :S sh:targetNode :a ; sh:path :p ; :most 3 .";
    let report = Case::new(shapes, ":a :p 'abc' , '{$most}' .").report(&Semantics::default());
    let messages: Vec<_> = report.results.iter().map(|it| it.messages[0].to_string()).collect();
    assert_eq!(messages, ["\":a: {$most} > 3 {?x} {\"@en"]);
}

#[test]
fn a_query_that_cannot_be_run_is_never_taken_to_pass() {
    for query in [
        "SELECT $this { SERVICE <urn:ex:endpoint> { $this ?p ?o } }",
        "SELECT $this { FILTER EXISTS { SERVICE SILENT <urn:ex:endpoint> { $this ?p ?o } } }",
        "SELECT $this FROM :graph { $this ?p ?o }",
        "SELECT $this { FILTER :function($this) }",
        "SELECT $this ?failure { BIND (true AS ?failure) }",
    ] {
        match select(query, ":a a :C .").try_report(&Semantics::default()) {
            Ok(report) => assert_eq!(report.left_out.len(), 1, "{query}"),
            Err(undecided) => assert!(undecided.to_string().starts_with("shapes.ttl:2"), "{query}"),
        }
    }
}

#[test]
fn an_endless_query_ends_with_the_budget() {
    let data: String = (0..100).map(|n| format!(":n{n} :p {n} .")).collect();
    let product = "?a :p ?b . ?c :p ?d . ?e :p ?f . ?g :p ?h . ?i :p ?j . ?k :p ?l";
    let query = format!("SELECT $this {{ {product} FILTER (?b + ?l < 0) }}");
    let case = select(&query, &format!(":a a :C . {data}"));
    let budget = Budget::new(Some(Duration::from_millis(50)), None);
    let answer =
        Validator::new(&case.document, &Semantics::default()).conforms(&case.graph, &budget);
    assert_eq!(answer, Err(Undecided::Limit(Limit::Time)));
}

#[test]
fn the_longest_chains_that_are_read_fit_a_small_stack() {
    for pattern in [44, 480].into_iter().flat_map(chains) {
        let query = format!("SELECT $this {{ {pattern} }}");
        assert_eq!(results(&query, ":a a :C ; :p :a ."), [":a :a"], "{pattern}");
    }
}

fn chains(length: usize) -> [String; 7] {
    let chain = |link: &str, between: &str| vec![link; length].join(between);
    [
        format!("$this :p|{} ?x", chain(":q", "|")),
        format!("$this :p ?x FILTER ({})", chain("?x = :a", "||")),
        format!("$this :p ?x FILTER (0 < {})", chain("1", "+")),
        format!("{{ $this :p ?x }} UNION {}", chain("{ $this :q ?x }", " UNION ")),
        format!("$this :q|({}) ?x", chain(":p", "/")),
        chain("$this :p ?x", " . "),
        format!("$this :p ?x {}", chain("OPTIONAL { $this :p ?y }", " ")),
    ]
}
