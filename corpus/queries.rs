//! Proofs and counterexamples about SPARQL queries.

use serde_json::Value;

use crate::sandbox::{Sandbox, pair};

const FLAGS: [&str; 2] = ["", "--no-shortcuts"];
const NEEDS_Q: &str = "sh:property [ sh:path ex:q ; sh:minCount 1 ]";

fn quoted(query: &str) -> String {
    format!(
        "'''PREFIX ex: <http://example.org/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> {query} '''"
    )
}

/// A constraint whose query goes on after `SELECT $this`.
fn select(rest: &str) -> String {
    format!("sh:sparql [ sh:select {} ]", quoted(&format!("SELECT $this {rest}")))
}

fn sparql(pattern: &str) -> String {
    select(&format!("{{ {pattern} }}"))
}

fn on_p(constraints: &str) -> String {
    format!("sh:property [ sh:path ex:p ; {constraints} ]")
}

fn of_class(constraints: &str) -> String {
    format!("ex:S a sh:NodeShape ; sh:targetClass ex:C ; {constraints} .")
}

fn of_query(pattern: &str) -> String {
    let query = quoted(&format!("SELECT ?this {{ {pattern} }}"));
    format!(
        "ex:S a sh:NodeShape ; sh:target [ a sh:SPARQLTarget ; sh:select {query} ] ; {NEEDS_Q} ."
    )
}

fn assert_separates(sandbox: &Sandbox, graph: &str) {
    let codes = ["a.ttl", "b.ttl"].map(|it| sandbox.run(&format!("validate -s {it} {graph}")).code);
    assert_eq!(codes, [0, 1], "{:?}", sandbox.read(graph));
}

#[track_caller]
fn assert_implies(a: &str, b: &str) {
    for flag in FLAGS {
        let ended = pair(a, b).run(&format!("implies a.ttl b.ttl {flag}"));
        assert_eq!(ended.code, 0, "{a}\n{b}\n{ended:?}");
    }
}

/// A graph that `validate` accepts under the first document and rejects under the second.
#[track_caller]
fn counterexample(a: &str, b: &str) -> String {
    let [graph, _] = FLAGS.map(|flag| {
        let sandbox = pair(a, b);
        let ended = sandbox.run(&format!("implies a.ttl b.ttl -o graph.ttl {flag}"));
        assert_eq!(ended.code, 1, "{a}\n{b}\n{ended:?}");
        assert_separates(&sandbox, "graph.ttl");
        sandbox.read("graph.ttl").unwrap()
    });
    graph
}

#[track_caller]
fn assert_equivalent(one: &str, other: &str) {
    let (one, other) = (of_class(one), of_class(other));
    assert_implies(&one, &other);
    assert_implies(&other, &one);
}

/// Returns a graph that only the weaker constraints accept.
#[track_caller]
fn assert_stronger(stronger: &str, weaker: &str) -> String {
    let (stronger, weaker) = (of_class(stronger), of_class(weaker));
    assert_implies(&stronger, &weaker);
    counterexample(&weaker, &stronger)
}

/// The counterexample of the one change, which is breaking.
#[track_caller]
fn breaking_change(old: &str, new: &str) -> String {
    let [graph, _] = FLAGS.map(|flag| {
        let sandbox = pair(&of_class(old), &of_class(new));
        let ended = sandbox.run(&format!("diff a.ttl b.ttl --format json {flag}"));
        let report = ended.json();
        let [change] = &report["changes"].as_array().unwrap()[..] else { panic!("{report:#}") };
        assert_eq!((ended.code, change["kind"].as_str()), (1, Some("breaking")), "{report:#}");
        let graph = change["counterexample"].as_str().unwrap_or_else(|| panic!("{change:#}"));
        assert_separates(&sandbox.file("graph.ttl", graph), "graph.ttl");
        graph.to_owned()
    });
    graph
}

fn checked(constraints: &str) -> [(i32, Value); 2] {
    FLAGS.map(|flag| {
        let ended =
            pair(&of_class(constraints), "").run(&format!("check a.ttl --format json {flag}"));
        (ended.code, ended.json())
    })
}

fn needs_finnish() -> String {
    sparql("$this ex:p ?any FILTER NOT EXISTS { $this ex:p ?v FILTER (LANG(?v) = 'fi') }")
}

#[test]
fn a_negated_pattern_is_a_least_count() {
    assert_equivalent(&sparql("FILTER NOT EXISTS { $this ex:p ?v }"), &on_p("sh:minCount 1"));
    let unbound = sparql("$this ex:p ?v OPTIONAL { ?v ex:q ?w } FILTER (!bound(?w))");
    assert_equivalent(&unbound, &on_p(NEEDS_Q));
}

#[test]
fn two_terms_and_a_group_are_counts() {
    let two_terms = sparql("$this ex:p ?a, ?b FILTER (!sameTerm(?a, ?b))");
    assert_equivalent(&two_terms, &on_p("sh:maxCount 1"));
    let more = select("{ $this ex:p ?v } GROUP BY $this HAVING (COUNT(?v) > 2)");
    assert_equivalent(&more, &on_p("sh:maxCount 2"));
    let fewer = select("{ OPTIONAL { $this ex:p ?v } } GROUP BY $this HAVING (COUNT(?v) < 2)");
    assert_equivalent(&fewer, &on_p("sh:minCount 2"));
}

#[test]
fn a_node_without_values_is_in_no_group() {
    let fewer = select("{ $this ex:p ?v } GROUP BY $this HAVING (COUNT(?v) < 2)");
    let graph = assert_stronger(&on_p("sh:minCount 2"), &fewer);
    assert!(!graph.contains("ex:p"), "{graph}");
}

#[test]
fn a_key_is_a_count_on_the_way_back() {
    let is_shared = sparql("$this ex:p ?key . ?other ex:p ?key FILTER (?other != $this)");
    assert_equivalent(
        &is_shared,
        &on_p("sh:property [ sh:path [ sh:inversePath ex:p ] ; sh:maxCount 1 ]"),
    );
}

#[test]
fn two_values_are_not_two_terms() {
    let two_values = of_class(&sparql("$this ex:p ?a, ?b FILTER (?a != ?b)"));
    let one_term = of_class(&on_p("sh:maxCount 1"));
    let graph = counterexample(&one_term, &two_values);
    assert!(graph.contains("NaN"), "{graph}");
    counterexample(&two_values, &one_term);
    assert_implies(&of_class(&on_p("sh:maxCount 1 ; sh:datatype xsd:integer")), &two_values);
}

#[test]
fn a_filter_that_is_an_error_gives_no_result() {
    assert_stronger(&on_p("sh:minInclusive 0"), &sparql("$this ex:p ?v FILTER (?v < 0)"));
    assert_stronger(&on_p("sh:minInclusive 0"), &sparql("$this ex:p ?v FILTER (!(?v >= 0))"));
}

#[test]
fn only_nan_is_neither_below_a_number_nor_at_least_that() {
    let [below, not_above] =
        ["?v < 0", "!(?v >= 0)"].map(|it| sparql(&format!("$this ex:p ?v FILTER ({it})")));
    let graph = assert_stronger(&not_above, &below);
    assert!(graph.contains("NaN"), "{graph}");
}

#[test]
fn a_bound_in_a_query_can_be_loosened() {
    let [ten, twenty] = [10, 20].map(|it| sparql(&format!("$this ex:p ?v FILTER (?v > {it})")));
    assert_stronger(&ten, &twenty);
}

#[test]
fn one_value_on_two_predicates_is_a_pair() {
    assert_equivalent(&sparql("$this ex:p ?v . $this ex:q ?v"), &on_p("sh:disjoint ex:q"));
    let only =
        |one, other| format!("{{ $this {one} ?v FILTER NOT EXISTS {{ $this {other} ?v }} }}");
    let differ = sparql(&format!("{} UNION {}", only("ex:p", "ex:q"), only("ex:q", "ex:p")));
    assert_equivalent(&differ, &on_p("sh:equals ex:q"));
}

#[test]
fn an_order_in_a_query_has_the_laws_of_an_order() {
    let (in_core, in_query) =
        (on_p("sh:lessThanOrEquals ex:q"), sparql("$this ex:p ?a ; ex:q ?b FILTER (?a > ?b)"));
    assert_stronger(&in_core, &in_query);
    let numbers =
        "sh:property [ sh:path [ sh:alternativePath ( ex:p ex:q ) ] ; sh:datatype xsd:integer ]";
    assert_equivalent(&format!("{numbers} ; {in_core}"), &format!("{numbers} ; {in_query}"));
}

#[test]
fn a_cycle_is_shared_up_to_names_and_order_and_lies_under_its_tree() {
    let triangle = sparql("$this ex:p ?a . ?a ex:q ?b . ?b ex:r $this");
    assert_equivalent(&triangle, &sparql("?y ex:r $this . $this ex:p ?x . ?x ex:q ?y"));
    assert_stronger(&sparql("$this ex:p ?a . ?a ex:q ?b"), &triangle);
    assert_stronger(&triangle, &sparql("$this ex:p ?a . ?a ex:q ?b ; ex:s [] . ?b ex:r $this"));
}

#[test]
fn an_expression_that_is_not_read_is_shared_up_to_names() {
    let [one, renamed, other] = ["?a + ?b > 3", "?x + ?y > 3", "?a + ?b > 4"].map(|filter| {
        let [first, second] = if filter.contains("?a") { ["?a", "?b"] } else { ["?x", "?y"] };
        sparql(&format!("$this ex:p {first} ; ex:q {second} FILTER ({filter})"))
    });
    assert_equivalent(&one, &renamed);
    assert_ne!(pair(&of_class(&other), &of_class(&one)).run("implies a.ttl b.ttl").code, 0);
}

#[test]
fn a_target_by_type_misses_the_instances_of_subclasses() {
    let (by_class, by_type) = (of_class(NEEDS_Q), of_query("?this a ex:C"));
    assert_implies(&by_class, &by_type);
    let graph = counterexample(&by_type, &by_class);
    assert!(graph.contains("subClassOf"), "{graph}");
    let by_path = of_query("?this a/<http://www.w3.org/2000/01/rdf-schema#subClassOf>* ex:C");
    assert_implies(&by_class, &by_path);
    assert_implies(&by_path, &by_class);
}

#[test]
fn a_target_can_be_narrowed() {
    let (all, named) = (of_query("?this a ex:C"), of_query("?this a ex:C FILTER (isIRI(?this))"));
    assert_implies(&all, &named);
    let graph = counterexample(&named, &all);
    assert!(graph.contains("_:") || graph.contains('['), "{graph}");
}

#[test]
fn a_target_may_list_nodes_that_no_triple_mentions() {
    let (listed, by_node) =
        (of_query("VALUES ?this { ex:a }"), format!("ex:S sh:targetNode ex:a ; {NEEDS_Q} ."));
    assert_implies(&listed, &by_node);
    assert_implies(&by_node, &listed);
    counterexample("", &listed);
}

#[test]
fn an_ask_component_is_a_filter() {
    let component = "ex:Short a sh:ConstraintComponent ; sh:parameter [ sh:path ex:atMost ] ;
        sh:validator [ sh:ask 'ASK { FILTER (STRLEN(STR($value)) <= $atMost) }' ] .";
    let at_most =
        |length| format!("{component} {}", of_class(&on_p(&format!("ex:atMost {length}"))));
    let in_core = of_class(&on_p("sh:maxLength 3"));
    assert_implies(&at_most(3), &in_core);
    assert_implies(&in_core, &at_most(3));
    counterexample(&at_most(4), &in_core);
}

#[test]
fn what_only_feeds_the_message_changes_nothing() {
    let optionals: String =
        (0..9).map(|it| format!("OPTIONAL {{ ?v ex:label{it} ?l{it} }} ")).collect();
    let verbose =
        sparql(&format!("$this ex:p ?v {optionals} BIND (CONCAT('no ', STR(?v)) AS ?message)"));
    assert_equivalent(&verbose, &on_p("sh:maxCount 0"));
}

#[test]
fn a_tag_in_a_query_counts_for_unique_languages() {
    let only_finnish = sparql("$this ex:p ?v FILTER (!(isLiteral(?v) && LANG(?v) = 'fi'))");
    assert_stronger(
        &format!("{only_finnish} ; {}", on_p("sh:uniqueLang true")),
        &on_p("sh:maxCount 1"),
    );
}

#[test]
fn a_query_compares_by_the_values_that_ranges_have() {
    for (filter, value, code) in [
        ("?v > 5", "100000000000000000000", 1),
        ("?v > 5", "'300'^^xsd:byte", 0),
        ("isNumeric(?v)", "'300'^^xsd:byte", 0),
        ("!(?v > 5)", "'NaN'^^xsd:double", 1),
        ("?v <= ?v", "ex:a", 0),
        ("?v NOT IN ()", "ex:a", 1),
    ] {
        let shapes = of_class(&sparql(&format!("$this ex:p ?v FILTER ({filter})")));
        let sandbox = pair(&shapes, &format!("ex:x a ex:C ; ex:p {value} ."));
        assert_eq!(sandbox.run("validate -s a.ttl b.ttl").code, code, "{filter} at {value}");
    }
}

#[test]
fn an_edit_beside_a_language_rule_is_decided() {
    let old = format!(
        "{} ; {} ; sh:property [ sh:path ex:q ; sh:nodeKind sh:IRI",
        on_p("sh:minCount 1"),
        needs_finnish()
    );
    let graph = breaking_change(&format!("{old} ]"), &format!("{old} ; sh:maxCount 1 ]"));
    assert!(graph.contains("@fi"), "{graph}");
}

#[test]
fn an_edit_beside_an_abstract_class_is_decided() {
    let is_abstract = sparql("$this a ?t FILTER (?t = ex:C)");
    let [old, new] = ["sh:maxCount 1", "sh:maxCount 1 ; sh:minCount 1"]
        .map(|counts| format!("{is_abstract} ; {}", on_p(counts)));
    let graph = breaking_change(&old, &new);
    assert!(graph.contains("subClassOf"), "{graph}");
}

#[test]
fn check_decides_all_beside_a_language_rule() {
    for (code, report) in checked(&format!("{} ; {}", on_p("sh:minCount 1"), needs_finnish())) {
        assert_eq!((code, &report["undecided"]), (0, &Value::from([(); 0])), "{report:#}");
    }
}

#[test]
fn check_finds_a_conflict_between_a_query_and_core() {
    let plain = on_p("sh:minCount 1 ; sh:datatype xsd:string");
    for (code, report) in checked(&format!("{plain} ; {}", needs_finnish())) {
        assert_eq!(code, 1, "{report:#}");
        let finding = report["findings"][0].to_string();
        assert!(
            ["sh:sparql", "sh:datatype", "sh:minCount"].iter().all(|it| finding.contains(it)),
            "{finding}"
        );
    }
}
