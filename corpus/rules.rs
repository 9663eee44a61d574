//! `validate --rules`: what is inferred, in which order, and what a rule that cannot run does.

use crate::sandbox::{Ended, Sandbox};

const LED: &str = "ex:Led sh:targetClass ex:Worker ; sh:path ex:lead ; sh:minCount 1 .";

/// A triple rule, with whatever else follows its object.
pub fn triple(subject: &str, predicate: &str, object: &str) -> String {
    format!(
        "[ a sh:TripleRule ; sh:subject {subject} ; sh:predicate {predicate} ; sh:object {object} ]"
    )
}

/// A SPARQL rule, with whatever else follows its query.
pub fn construct(template: &str, body: &str, more: &str) -> String {
    let query =
        format!("PREFIX ex: <http://example.org/> CONSTRUCT {{ {template} }} WHERE {{ {body} }}");
    format!("[ a sh:SPARQLRule ; sh:construct '''{query}''' ; {more} ]")
}

/// A shape that gives the instances of one class another.
pub fn typing(from: &str, to: &str) -> String {
    format!(
        "ex:{from}{to} sh:targetClass ex:{from} ; sh:rule {} .",
        triple("sh:this", "rdf:type", &format!("ex:{to}"))
    )
}

fn validate(shapes: &str, data: &str, flags: &str) -> Ended {
    let sandbox = Sandbox::new().turtle("a.ttl", shapes).turtle("d.trig", data);
    sandbox.run(&format!("validate -s a.ttl d.trig {flags}"))
}

/// The inferred triples in short, sorted.
fn inferred(shapes: &str, data: &str, flags: &str) -> Vec<String> {
    let sandbox = Sandbox::new().turtle("a.ttl", shapes).turtle("d.ttl", data);
    let ended = sandbox.run(&format!("validate -s a.ttl d.ttl --rules --inferred i.nt {flags}"));
    assert_eq!(ended.code, 0, "{ended:?}");
    let noise = regex::Regex::new(r#"<http://[^>]*[/#]|>| \.$|"|\^\^<[^>]*>"#).unwrap();
    let text = sandbox.read("i.nt").unwrap();
    let mut lines: Vec<_> = text.lines().map(|line| noise.replace_all(line, "").into()).collect();
    lines.sort();
    lines
}

#[test]
fn rules_run_before_validation_and_only_on_request() {
    let (shapes, data) = (format!("{LED}\n{}", typing("Lead", "Worker")), "ex:eve a ex:Lead .");
    let with = validate(&shapes, data, "--rules --format json");
    assert_eq!((with.code, &*with.stderr), (1, ""));
    assert_eq!(with.json()["results"][0]["focusNode"], "http://example.org/eve");
    assert_eq!(with.json()["leftOut"], serde_json::json!([]));
    let without = validate(&shapes, data, "");
    assert_eq!(without.code, 0);
    assert!(
        without.stderr.contains("sh:rule is not applied; only validate --rules"),
        "{without:?}"
    );
    assert!(validate(LED, data, "--rules").stderr.contains("a.ttl has no rule that can run"));
}

#[test]
fn an_inferred_value_stands_at_its_rule() {
    let shapes = format!(
        "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:datatype xsd:string ] ;\n sh:rule {} .",
        triple("sh:this", "ex:p", "1")
    );
    let report = validate(&shapes, "ex:a a ex:C ;\n\n\n ex:p 2 .", "--rules --format json").json();
    let places = report["results"].as_array().unwrap().iter().map(|it| &it["dataLocation"]);
    let places: Vec<_> = places.map(|it| format!("{}:{}", it["file"], it["line"])).collect();
    assert_eq!(places, [r#""d.trig":5"#, r#""a.ttl":3"#]);
}

#[test]
fn the_entailment_regime_of_rules_is_met() {
    let shapes = format!("ex:g sh:entailment sh:Rules . {LED} {}", typing("Lead", "Worker"));
    let data = "ex:eve a ex:Lead ; ex:lead ex:eve .";
    assert_eq!(validate(&shapes, data, "").code, 3);
    let ended = validate(&shapes, data, "--rules");
    assert_eq!((ended.code, &*ended.stderr), (0, ""));
}

#[test]
fn node_expressions_have_their_standard_meaning() {
    let data = "ex:a ex:p 1, 2, ex:b ; ex:q 2, 3 . ex:b ex:q 4 ; a ex:C .";
    let functions = "
        ex:minus sh:select 'SELECT ($x - COALESCE($by, 10) AS ?r) {}' ;
            sh:parameter [ sh:path ex:by ; sh:order 2 ; sh:optional true ], [ sh:path ex:x ; sh:order 1 ] .
        ex:less sh:ask 'ASK { FILTER ($a < $b) }' ; sh:parameter [ sh:path ex:b ], [ sh:path ex:a ] .";
    for (expression, values) in [
        ("sh:this", "a"),
        ("[ sh:path ( ex:p ex:q ) ]", "4"),
        ("[ sh:path ex:q ; sh:nodes ex:b ]", "4"),
        ("[ sh:filterShape [ sh:class ex:C ] ; sh:nodes [ sh:path ex:p ] ]", "b"),
        ("[ sh:intersection ( [ sh:path ex:p ] [ sh:path ex:q ] ) ]", "2"),
        ("[ sh:union ( 7 [ sh:path ex:q ] ) ]", "2 3 7"),
        ("[ ex:minus ( [ sh:path ex:q ] [ sh:path ex:p ] ) ]", "0 1 2"),
        ("[ sh:union ( [ ex:minus ( 30 ) ] [ ex:minus ( 30 1 ) ] ) ]", "20 29"),
        ("[ ex:minus ( [ sh:path ex:none ] 1 ) ]", ""),
        (
            "[ sh:filterShape [ sh:minInclusive 2 ] ; sh:nodes [ ex:minus ( [ sh:path ex:q ] 1 ) ] ]",
            "2",
        ),
        ("[ ex:less ( 1 2 ) ]", "true"),
    ] {
        let shapes = format!(
            "{functions} ex:S sh:targetNode ex:a ; sh:rule {} .",
            triple("sh:this", "ex:r", expression)
        );
        let expected: Vec<_> = values.split_whitespace().map(|it| format!("a r {it}")).collect();
        assert_eq!(inferred(&shapes, data, ""), expected, "{expression}");
    }
    let back = triple("[ sh:path ex:p ]", "[ sh:union ( ex:r 1 ) ]", "sh:this");
    assert_eq!(
        inferred(&format!("ex:S sh:targetNode ex:a ; sh:rule {back} ."), data, ""),
        ["b r a"]
    );
}

#[test]
fn conditions_and_switches_decide_what_fires() {
    let data = "ex:a a ex:C ; ex:p 1 ; ex:next ex:a . ex:b a ex:C .";
    let has = "[ sh:path ex:p ; sh:minCount 1 ; sh:severity sh:Info ]";
    for (of_rule, of_shape, flags, nodes) in [
        ("", "", "", "a b"),
        (&*format!("sh:condition {has}"), "", "--severity violation", "a"),
        (&format!("sh:condition [ sh:not {has} ], [ sh:nodeKind sh:IRI ]"), "", "", "b"),
        (&format!("sh:condition ( {has} [ sh:nodeKind sh:IRI ] )"), "", "", "a"),
        ("sh:condition ex:Ends", "", "", "b"),
        ("sh:condition ex:Ends", "", "--recursion greatest", "a b"),
        ("sh:condition ex:Ends", "", "--recursion supported", "a b"),
        ("sh:deactivated true", "", "", ""),
        ("", "sh:deactivated true", "", ""),
    ] {
        let rule = triple("sh:this", "ex:r", &format!("1 ; {of_rule}"));
        let shapes = format!(
            "ex:Ends sh:path ex:next ; sh:node ex:Ends . ex:S sh:targetClass ex:C ; sh:rule {rule} ; {of_shape} ."
        );
        let expected: Vec<_> = nodes.split_whitespace().map(|it| format!("{it} r 1")).collect();
        assert_eq!(inferred(&shapes, data, flags), expected, "{of_rule} {of_shape} {flags}");
    }
}

#[test]
fn a_rule_sees_only_what_comes_before_it() {
    let first = |more| construct("$this ex:p 1", "", more);
    let default = |more| construct("$this ex:q 1", "FILTER NOT EXISTS { $this ex:p ?p }", more);
    let shape = |name, rules: &str, order| {
        format!("ex:{name} sh:targetNode ex:a ; sh:order {order} ; sh:rule {rules} .")
    };
    let one = |a, b| shape("S", &format!("{}, {}", default(b), first(a)), "0");
    let two = |a, b| shape("S", &first("sh:order -9"), a) + &shape("T", &default(""), b);
    for (shapes, sees) in [
        (one("", ""), false),
        (one("sh:order 2", "sh:order 10"), true),
        (one("sh:order 1.0", "sh:order 1"), false),
        (one("", "sh:order -0.5"), false),
        (two("0", "0"), false),
        (two("-1", "0"), true),
        (two("1", "0"), false),
    ] {
        let expected = &["a p 1", "a q 1"][..if sees { 1 } else { 2 }];
        assert_eq!(inferred(&shapes, "", ""), expected, "{shapes}");
    }
}

#[test]
fn passes_repeat_unless_one_is_asked_for() {
    let shapes = typing("A", "B") + &typing("B", "C");
    assert_eq!(inferred(&shapes, "ex:a a ex:A .", ""), ["a type B", "a type C"]);
    assert_eq!(inferred(&shapes, "ex:a a ex:A .", "--one-pass"), ["a type B"]);
}

#[test]
fn nodes_are_made_once() {
    let data = "ex:a ex:p 1, 2 . _:inferred1 ex:other 1 .";
    let on = |rule| format!("ex:S sh:targetSubjectsOf ex:p ; sh:rule {rule} .");
    let blanks = inferred(&on(construct("$this ex:q [ ex:v ?v ]", "$this ex:p ?v", "")), data, "");
    assert_eq!(blanks.len(), 4, "{blanks:?}");
    assert_ne!(blanks[2], blanks[3]);
    let minted = construct("$this ex:q ?id", "$this ex:p ?v BIND (UUID() AS ?id)", "");
    assert_eq!(inferred(&on(minted), data, "").len(), 2);
}

#[test]
fn a_query_may_subtract_and_borrow_prefixes() {
    let rule = "[ a sh:SPARQLRule ; sh:prefixes ex:g ; sh:construct
        'CONSTRUCT { $this e:r ?v . ?v e:r ?unbound } WHERE { $this e:p ?v MINUS { ?v a ex:C } }' ]";
    let shapes = format!(
        "ex:g sh:declare [ sh:prefix 'e' ; sh:namespace 'http://example.org/'^^xsd:anyURI ] .
         ex:S sh:targetNode ex:a ; sh:rule {rule} ."
    );
    assert_eq!(inferred(&shapes, "ex:a ex:p ex:b, ex:c . ex:b a ex:C .", ""), ["a r c"]);
}

#[test]
fn growth_has_limits() {
    let count = construct("$this ex:n ?m", "$this ex:n ?n BIND (?n + 1 AS ?m)", "");
    let shapes = format!("ex:S sh:targetSubjectsOf ex:n ; sh:rule {count} .");
    for (flags, reason) in [
        ("", "a.ttl:2:33: the rule still makes new terms after 100 passes; --one-pass"),
        ("--max-inferred 5", "more than 5 triples are inferred; --max-inferred"),
    ] {
        let ended = validate(&shapes, "ex:a ex:n 0 .", &format!("--rules {flags}"));
        assert!(ended.code == 3 && ended.stdout.contains(reason), "{ended:?}");
    }
    assert_eq!(inferred(&shapes, "ex:a ex:n 0 .", "--one-pass"), ["a n 1"]);
}

#[test]
fn no_verdict_rests_on_a_rule_that_cannot_run() {
    let with = |more| triple("sh:this", "ex:p", &format!("1 ; {more}"));
    for (rule, reason) in [
        ("[ a sh:JSRule ]".into(), "a rule of type sh:JSRule cannot be run"),
        ("[]".into(), "sh:rule takes an sh:TripleRule or an sh:SPARQLRule"),
        ("'text'".into(), "sh:rule takes an sh:TripleRule or an sh:SPARQLRule"),
        ("[ a sh:TripleRule ; sh:predicate ex:p ]".into(), "the rule needs an sh:subject"),
        (with("sh:object 2"), "sh:object has more than one value"),
        (with("sh:order 'last'"), "sh:order takes a number"),
        (with("sh:deactivated 'perhaps'"), "sh:deactivated takes true or false"),
        (with("sh:condition 1"), "sh:condition takes a shape"),
        (with("sh:condition [ sh:js [] ]"), "sh:js"),
        (triple("sh:this", "ex:p", "[ sh:path ex:q ; sh:limit 1 ]"), "with sh:limit and sh:path"),
        (triple("sh:this", "ex:p", "[ ex:f ( 1 ) ]"), "ex:f is no function in SPARQL"),
        (triple("sh:this", "ex:p", "( 1 2 )"), "sh:object takes a node expression"),
        (triple("sh:this", "ex:p", "_:e") + ". _:e sh:union ( _:e 1 )", "contains itself"),
        (triple("sh:this", "ex:p", "[ sh:path _:p ]") + ". _:p sh:inversePath _:p", "cyclic"),
        (construct("$this ex:p 1", "{", ""), "the query is not valid SPARQL"),
        (construct("$this ex:p 1", "SERVICE ex:s {}", ""), "may not use SERVICE"),
        (construct("$this ex:p 1", "GRAPH ?g {}", ""), "looks into named graphs"),
        ("[ a sh:SPARQLRule ; sh:construct 'ASK {}' ]".into(), "takes a CONSTRUCT query"),
    ] {
        let shapes = format!(
            "ex:T sh:targetNode ex:a ; sh:path ex:q ; sh:maxCount 1 . ex:S sh:targetClass ex:C ; sh:rule {rule} ."
        );
        let reached = "ex:g { ex:a a ex:C }";
        let ended = validate(&shapes, reached, "--rules");
        assert!(ended.code == 3 && ended.stderr.contains(reason), "{rule}: {ended:?}");
        for (data, flags, code) in [
            (reached, "", 0),
            (reached, "--rules --left-out ignore", 0),
            ("ex:a a ex:D .", "--rules", 0),
            ("ex:g { ex:a a ex:C ; ex:q 1, 2 }", "--rules", 1),
        ] {
            assert_eq!(validate(&shapes, data, flags).code, code, "{rule} on {data} with {flags}");
        }
    }
    let shapes = format!("{LED} ex:S sh:targetClass ex:Worker ; sh:rule [] .");
    let report = validate(&shapes, "ex:a a ex:Worker .", "--rules --format json").json();
    assert!(report["conforms"].is_null() && report["leftOut"][0]["kind"] == "rule", "{report}");
    assert_eq!(validate(&shapes, "", "--rules --strict").code, 2);
    assert_eq!(validate(&shapes, "", "--strict").code, 0);
    let untargeted = format!("ex:S sh:target [ a ex:Kind ] ; sh:rule {} .", with(""));
    assert_eq!(validate(&untargeted, "", "--rules").code, 3);
}

#[test]
fn what_is_inferred_of_the_background_stays_there() {
    let sandbox = Sandbox::new()
        .turtle("a.ttl", &format!("{LED} {}", typing("Lead", "Worker")))
        .turtle("d.ttl", "ex:eve a ex:Lead ; ex:knows ex:bob .")
        .turtle("b.ttl", "ex:bob a ex:Lead .");
    let report =
        sandbox.run("validate -s a.ttl d.ttl --background b.ttl --rules --format json").json();
    assert_eq!(report["focusNodes"], 1);
    assert_eq!(report["results"][0]["focusNode"], "http://example.org/eve");
    assert_eq!(report["results"][0]["dataLocation"]["file"], "d.ttl");
    assert_eq!(sandbox.run("validate -s a.ttl d.ttl --rules --inferred d.ttl").code, 2);
}
