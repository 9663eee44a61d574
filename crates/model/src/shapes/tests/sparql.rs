//! SHACL-SPARQL.

use super::*;

const DECLARE: &str =
    "sh:prefixes [ sh:declare [ sh:prefix 'x' ; sh:namespace 'http://example.org/' ] ]";

fn select(query: &str) -> String {
    format!("sh:sparql [ {DECLARE} ; sh:select '''{query}''' ]")
}

/// `:K` is a component with these parameters and validators.
fn component(usage: &str, definition: &str) -> String {
    format!("{usage} . :K a sh:ConstraintComponent ; {definition}")
}

fn sparql(opaque: &Opaque) -> &Sparql {
    match &opaque.kind {
        OpaqueKind::Sparql(sparql) => sparql,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_meaning_is_the_resolved_query() {
    let elsewhere = select("SELECT $this { $this x:p [] }").replace("example.org", "example.com");
    let on = |path: &str| format!("sh:path {path} ; {}", select("SELECT $this { $this $PATH [] }"));
    let count = |n| {
        select(&format!("SELECT $this {{ $this x:p ?v }} GROUP BY $this HAVING (COUNT(?v) > {n})"))
    };
    assert_meanings(&[
        &[
            &select("SELECT $this { $this x:p [] }"),
            &select(
                "PREFIX y: <http://example.org/> select ?this # why\nWHERE { ?this y:p _:b . }",
            ),
            &on(":p"),
        ],
        &[&elsewhere],
        &[&on("( :p :q )")],
        &[&count(1), &count(1)],
        &[&count(2)],
        &[&select("SELECT $this { $this x:p _:a , _:a }")],
        &[&select("SELECT $this { $this x:p _:a , _:b }")],
    ]);
}

#[test]
fn a_query_that_reads_the_shapes_graph_means_the_same_only_in_an_isomorphic_one() {
    let query = select("SELECT $this { GRAPH $shapesGraph { $currentShape x:limit ?n } }");
    let with = |rest: &str| format!("{query} ; {rest}");
    assert_meanings(&[
        &[&with(":limit [ :n 1 ] ; :other 2"), &with(":other 2 ; :limit _:b . _:b :n 1")],
        &[&with(":limit [ :n 2 ] ; :other 2")],
        &[&with(":limit [ :n 1 ] ; :other 2 ; rdfs:label 'x'")],
    ]);
    let document = shape(
        "sh:sparql :Q ; sh:node [ sh:sparql :Q ] , [ sh:sparql :Q ; :limit 1 ] .
         :Q sh:select 'SELECT $this { GRAPH $shapesGraph { $currentShape ?p 1 } }'",
    );
    let [a, b, c] = [0, 1, 2].map(|shape| &document.shapes[shape].constraints[0].component);
    assert!(a != b && b != c && a != c);
}

#[test]
fn what_breaks_a_rule_is_never_run() {
    for (query, why) in [
        ("SELECT $this { $this ?p ?o MINUS { $this ?p 1 } }", "may not use MINUS"),
        ("SELECT $this { FILTER EXISTS { SERVICE x:s { ?s ?p ?o } } }", "may not use SERVICE"),
        ("SELECT $this { VALUES $this { 1 } }", "may not assign $this"),
        ("SELECT $this { BIND (1 AS $this) }", "may not assign $this"),
        ("SELECT $this { { SELECT ?o { $this ?p ?o } } }", "subquery must return $this"),
        ("SELECT ?o { $this ?p ?o }", "returns $this"),
        ("ASK { $this ?p ?o }", "takes a SELECT query"),
        ("SELECT $this { $this $PATH ?o }", "needs a shape with an sh:path"),
        ("SELECT $this { $this y:p ?o }", "prefix y: is not declared"),
        ("SELECT $this {\n $this }", "not valid SPARQL at its line 2"),
    ] {
        let document = shape(&select(query));
        assert_eq!(atoms(&document)[0].kind, OpaqueKind::IllFormed, "{query}");
        assert!(messages(&document)[0].contains(why), "{:?}", messages(&document));
    }
    let document = shape(&select("SELECT $this { FILTER (x:f($this)) }"));
    assert_eq!(atoms(&document)[0].kind, OpaqueKind::Unsupported);
}

#[test]
fn what_processors_commonly_accept_is_run_with_a_warning() {
    for (query, meant) in [
        ("SELECT $this { $this :p 1 }", Some("SELECT $this { $this x:p 1 }")),
        (
            "SELECT $this ?v { $this ?p ?v } GROUP BY ?v",
            Some("SELECT $this ?v { $this ?p ?v } GROUP BY $this ?v"),
        ),
        ("SELECT $this { VALUES ?p { x:p } $this ?p 1 }", None),
    ] {
        let document = shape(&select(query));
        assert_eq!(document.diagnostics[0].kind, DiagnosticKind::IllFormed { has_reading: true });
        let expected = shape(&select(meant.unwrap_or(query)));
        assert_eq!(sparql(&atoms(&document)[0]).query, sparql(&atoms(&expected)[0]).query);
    }
}

#[test]
fn prefixes_are_collected_along_imports_and_may_not_clash() {
    let with = |namespace: &str| {
        shape(&format!(
            "sh:sparql [ sh:prefixes :A ; sh:select 'SELECT $this {{ $this x:p 1 }}' ] .
             :A owl:imports :B ; sh:declare [ sh:prefix 'x' ; sh:namespace 'a:' ] .
             :B owl:imports :A ; sh:declare [ sh:prefix 'x' ; sh:namespace '{namespace}' ]"
        ))
    };
    assert_eq!(messages(&with("a:")), [""; 0]);
    assert!(messages(&with("b:"))[0].contains("prefix x: has two namespaces"));
}

#[test]
fn a_deactivated_query_is_no_constraint() {
    let document = shape("sh:sparql [ sh:deactivated true ; sh:select 'broken' ]");
    assert!(constraints(&document).is_empty() && document.diagnostics.is_empty());
}

const ASK: &str = "sh:validator [ sh:ask 'ASK { FILTER ($value != $a) }' ]";

#[test]
fn a_component_applies_where_its_mandatory_parameters_have_values() {
    let one = format!("sh:parameter [ sh:path :a ] ; sh:message 'no' ; {ASK}");
    let two = format!("{one} ; sh:parameter [ sh:path :b ; sh:optional true ]");
    let bindings = |usage: &str, definition: &str| -> Vec<String> {
        let document = shape(&component(usage, definition));
        let show = |(name, value): &(_, _)| format!("{name}={} ", document.prefixes.term(value));
        atoms(&document)
            .iter()
            .map(|atom| sparql(atom).bindings.iter().map(show).collect())
            .collect()
    };
    assert_eq!(bindings(":a 1 , 2", &one), ["?a=1 ", "?a=2 "]);
    assert_eq!(bindings(":a 1", &two), ["?a=1 "]);
    assert_eq!(bindings(":b 2 ; :a 1", &two), ["?a=1 ?b=2 "]);
    assert_eq!(bindings(":b 2", &two), [""; 0]);
    assert_eq!(atoms(&shape(&component(":a 1 , 2", &two)))[0].kind, OpaqueKind::IllFormed);
    assert_eq!(
        sparql(&atoms(&shape(&component(":a 1", &one)))[0]).messages,
        [oxrdf::Literal::from("no")]
    );
    assert_meanings(&[
        &[&component(":a 1", &one), &component(":a 1", &two)],
        &[&component(":a 2", &one)],
        &[&component(":a 1 ; sh:path :p", &one)],
        &[&component(":a 1", &one.replace("!=", "="))],
    ]);
}

#[test]
fn the_validator_is_chosen_by_the_kind_of_shape() {
    let for_nodes =
        "sh:parameter [ sh:path :a ] ; sh:nodeValidator [ sh:select 'SELECT $this {}' ]";
    let is_ask = |usage| {
        let document = shape(&component(usage, &format!("{for_nodes} ; {ASK}")));
        matches!(sparql(&atoms(&document)[0]).query, spargebra::Query::Ask { .. })
    };
    assert!(!is_ask(":a 1") && is_ask(":a 1 ; sh:path :p"));
    let document = shape(&component(":a 1 ; sh:path :p", for_nodes));
    assert!(atoms(&document).is_empty());
    assert_eq!(document.diagnostics[0].kind, DiagnosticKind::NoEffect);
    let script = |name: &str| {
        component(
            ":a 1",
            &format!("sh:parameter [ sh:path :a ] ; sh:validator [ sh:jsFunctionName '{name}' ]"),
        )
    };
    assert_eq!(atoms(&shape(&script("f")))[0].kind, OpaqueKind::Unsupported);
    assert_meanings(&[&[&script("f")], &[&script("g")]]);
}

#[test]
fn targets_are_queries_or_instances_of_target_types() {
    let target = |text: &str| match &main_shape(&shape(text)).targets[1].selector {
        Selector::Opaque(opaque) => opaque.clone(),
        other => panic!("{other:?}"),
    };
    // Nothing is pre-bound here, so MINUS is allowed.
    let plain =
        target("sh:target [ sh:select 'SELECT ?this { ?this ?p 1 MINUS { ?this ?p 2 } }' ]");
    assert_eq!(sparql(&plain).bindings, []);
    let typed = |value: u8| {
        target(&format!(
            "sh:target [ a :T ; :a {value} ] .
             :T sh:parameter [ sh:path :a ] ; sh:select 'SELECT ?this {{ ?this ?p $a }}'"
        ))
    };
    assert_eq!(sparql(&typed(1)).bindings.len(), 1);
    assert_ne!(typed(1).meaning, typed(2).meaning);
}
