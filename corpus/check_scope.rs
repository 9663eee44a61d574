//! `check` claims no more than it has proved: each message says where it holds.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Each finding as its level, its shape and its message.
#[track_caller]
fn assert_says(document: &str, flags: &str, code: i32, expected: &[&str]) {
    let ended =
        Sandbox::new().turtle("a.ttl", document).run(&format!("check a.ttl --format json {flags}"));
    let report = ended.json();
    let line = |finding: &Value| {
        let [level, shape, message] =
            ["level", "shape", "message"].map(|f| finding[f].as_str().unwrap());
        format!("{level}: {}: {message}", shape.replace("http://example.org/", "ex:"))
    };
    let findings: Vec<_> = report["findings"].as_array().unwrap().iter().map(line).collect();
    assert_eq!(findings, expected, "{report:#}");
    assert_eq!((ended.code, &report["undecided"]), (code, &json!([])));
}

fn help(document: &str) -> Value {
    let report = Sandbox::new().turtle("a.ttl", document).run("check a.ttl --format json").json();
    assert!(report["findings"][0].is_object());
    report["findings"][0]["help"].clone()
}

const IN_ONE_ALTERNATIVE: &str = "ex:A sh:targetClass ex:A1 ;
    sh:property [ sh:path ex:p ; sh:datatype xsd:string ] ;
    sh:or ( [ sh:path ex:p ; sh:datatype xsd:integer ] [ sh:path ex:q ; sh:minCount 1 ] ) .";

const FOR_ONE_TARGET: &str = "ex:S sh:targetClass ex:C , ex:D ;
        sh:property [ sh:path ex:p ; sh:datatype xsd:string ] .
    ex:T sh:targetClass ex:D ; sh:property [ sh:path ex:p ; sh:datatype xsd:integer ] .";

const SHARED_LIST: &str = "ex:L sh:targetClass ex:L1 ;
        sh:property [ sh:path ex:p ; sh:in ex:list ; sh:datatype xsd:integer ] ,
            [ sh:path ex:q ; sh:in ex:list ; sh:nodeKind sh:Literal ] .
    ex:list rdf:first 1 ; rdf:rest ( \"x\" ex:y ) .";

#[test]
fn a_value_that_one_alternative_rules_out_is_a_warning_that_names_it() {
    let message = "warning: ex:A: ex:p can never have a value at a node that conforms to \
                   [ sh:path ex:p ; sh:datatype xsd:integer ]";
    assert_says(IN_ONE_ALTERNATIVE, "", 0, &[message]);
    assert_says(&IN_ONE_ALTERNATIVE.replace("sh:or", "sh:xone"), "", 0, &[message]);
    assert_says(IN_ONE_ALTERNATIVE, "--fail-on warning", 1, &[message]);
    assert_says(
        IN_ONE_ALTERNATIVE,
        "--rule impossible-value=off --rule misleading-union=off",
        0,
        &[],
    );
}

#[test]
fn a_value_that_is_impossible_in_every_alternative_is_an_error() {
    let document = "ex:S sh:targetClass ex:C ; sh:closed true ; sh:ignoredProperties ( rdf:type ) ;
        sh:or ( [ sh:path ex:p ; sh:maxCount 1 ] [ sh:class ex:D ] ) .";
    assert_says(document, "", 1, &["error: ex:S: ex:p can never have a value"]);
}

#[test]
fn a_value_that_a_qualified_shape_rules_out_is_a_warning_that_names_it() {
    let document = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:q ;
        sh:property [ sh:path ex:p ; sh:datatype xsd:string ] ; sh:qualifiedMinCount 1 ;
        sh:qualifiedValueShape [ sh:property [ sh:path ex:p ; sh:datatype xsd:integer ] ] ] .";
    let message = "warning: ex:S: ex:p can never have a value at a value of ex:q that conforms to \
                   [ sh:property [ sh:path ex:p ; sh:datatype xsd:integer ] ]";
    assert_says(document, "", 0, &[message]);

    let counted_twice = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:q ;
        sh:qualifiedMinCount 1 ; sh:qualifiedMaxCount 2 ;
        sh:qualifiedValueShape [ sh:path ex:p ; sh:minLength 2 ; sh:maxLength 1 ] ] .";
    let message = "warning: ex:S: ex:p can never have a value at a node that conforms to \
                   [ sh:path ex:p ; sh:minLength 2 ; sh:maxLength 1 ]";
    assert_says(counted_twice, "", 0, &[message]);
}

#[test]
fn a_nested_property_is_named_with_the_way_to_it() {
    let document = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:r ; sh:property [
        sh:path ex:q ; sh:node [ sh:property [ sh:path ex:p ; sh:minLength 2 ; sh:maxLength 1 ] ] ] ] .";
    let message = "error: ex:S: ex:p can never have a value at a value of ex:q at a value of ex:r";
    assert_says(document, "", 1, &[message]);
}

#[test]
fn the_targets_are_named_unless_they_are_all_that_a_shape_applies_to() {
    let on_t = "error: ex:T: ex:p can never have a value";
    let on_s = "error: ex:S: ex:p can never have a value for instances of ex:D";
    assert_says(FOR_ONE_TARGET, "", 1, &[on_s, on_t]);
    for other_use in ["ex:S sh:targetNode ex:a .", "ex:U sh:targetClass ex:C ; sh:node ex:S ."] {
        let document = FOR_ONE_TARGET.replace("ex:C , ", "") + other_use;
        assert_says(&document, "", 1, &[on_s, on_t]);
    }
    let for_both = format!("{FOR_ONE_TARGET} ex:T sh:targetClass ex:C .");
    assert_says(&for_both, "", 1, &["error: ex:S: ex:p can never have a value", on_t]);
    let for_two = format!("{on_s} and subjects of ex:q");
    let more = "ex:S sh:targetSubjectsOf ex:q . ex:T sh:targetSubjectsOf ex:q .";
    assert_says(&format!("{FOR_ONE_TARGET} {more}"), "", 1, &[&for_two, on_t]);
}

#[test]
fn a_member_that_is_dead_in_one_alternative_is_said_to_be_so() {
    let document = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ;
        sh:or ( [ sh:datatype xsd:integer ; sh:in ( 1 \"x\" ) ] [ sh:datatype xsd:string ] ) ] .";
    let message = "warning: ex:S: sh:in lists \"x\", which no value of ex:p that conforms to \
                   [ sh:datatype xsd:integer ; sh:in ( 1 \"x\" ) ] can be";
    assert_says(document, "", 0, &[message]);
}

#[test]
fn a_member_of_a_shared_list_is_dead_only_if_no_constraint_can_use_it() {
    let dead = |path| format!("warning: ex:L: sh:in lists ex:y, which no value of {path} can be");
    assert_says(SHARED_LIST, "", 0, &[&dead("ex:p"), &dead("ex:q")]);
    for user in
        ["sh:in ex:list", "sh:not [ sh:in ex:list ]", "sh:in [ rdf:first 2 ; rdf:rest ex:list ]"]
    {
        let document = format!("{SHARED_LIST} ex:M sh:targetObjectsOf ex:r ; {user} .");
        assert_says(&document, "", 0, &[]);
    }
    let unused = format!("{SHARED_LIST} ex:M sh:deactivated true ; sh:in ex:list .");
    assert_says(&unused, "", 0, &[&dead("ex:p"), &dead("ex:q")]);
}

#[test]
fn an_alternative_of_a_shared_list_is_dead_only_if_no_constraint_can_use_it() {
    let document = "ex:S sh:targetClass ex:C ;
            sh:property [ sh:path ex:p ; sh:or ex:list ; sh:nodeKind sh:IRI ] .
        ex:list rdf:first [ sh:datatype xsd:date ] ; rdf:rest ( [ sh:class ex:D ] ) .";
    let dead = "warning: ex:S: no value of ex:p can use the alternative [ sh:datatype xsd:date ]";
    assert_says(document, "", 0, &[dead]);
    let shared = format!("{document} ex:S sh:property [ sh:path ex:q ; sh:or ex:list ] .");
    assert_says(&shared, "", 0, &[]);
}

#[test]
fn what_a_threshold_lets_through_is_neither_impossible_nor_dead() {
    let conjunction =
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:datatype xsd:date ] ,
        [ sh:path ex:p ; sh:and ( [ sh:nodeKind sh:IRI ] ) ; sh:severity sh:Warning ] .";
    assert_says(conjunction, "", 1, &["error: ex:S: ex:p can never have a value"]);
    assert_says(conjunction, "--severity violation", 0, &[]);

    let shared = "ex:P sh:path ex:p ; sh:in ( 1 ex:y ) .
        ex:A sh:targetClass ex:C ; sh:property ex:P , [ sh:path ex:p ; sh:nodeKind sh:IRI ] .
        ex:B sh:targetNode ex:b ;
            sh:property ex:P , [ sh:path ex:p ; sh:nodeKind sh:IRI ; sh:severity sh:Warning ] .";
    assert_says(shared, "", 0, &["warning: ex:P: sh:in lists 1, which no value of ex:p can be"]);
    assert_says(shared, "--severity violation", 0, &[]);
}

#[test]
fn a_flag_is_advised_only_where_it_would_help() {
    let with = |constraint| {
        format!(
            "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:datatype xsd:date ; {constraint} ] ."
        )
    };
    let direct = with("] , [ sh:path ex:p ; sh:nodeKind sh:IRI ; sh:severity sh:Warning");
    assert!(help(&direct).as_str().unwrap().contains("--severity violation"));
    let nested = with("sh:node [ sh:nodeKind sh:IRI ; sh:severity sh:Warning ]");
    assert!(!help(&nested).as_str().unwrap().contains("--severity"));

    let recursive = "ex:S sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:node ex:S ] .";
    assert!(help(recursive).as_str().unwrap().contains("--recursion greatest"));
    let hopeless = "ex:S sh:nodeKind sh:IRI ;
        sh:property [ sh:path ex:p ; sh:nodeKind sh:Literal ; sh:node ex:S ] .";
    assert!(!help(hopeless).as_str().unwrap().contains("--recursion"));
}

#[test]
fn a_baseline_of_the_first_release_accepts_what_is_worded_more_narrowly() {
    let accepted: [(&str, &[&str]); 3] = [
        (IN_ONE_ALTERNATIVE, &["29b8241386095152"]),
        (FOR_ONE_TARGET, &["3f9eddaea4794782", "d721fc07768fa94a"]),
        (SHARED_LIST, &["dd5c3898cf7b37b8", "90b3cb55e4aa9946"]),
    ];
    for (document, keys) in accepted {
        let entries: Vec<_> = keys.iter().map(|key| json!({ "key": key })).collect();
        let baseline = json!({ "version": 1, "check": entries }).to_string();
        let sandbox = Sandbox::new().turtle("a.ttl", document).file("known.json", baseline);
        let ended = sandbox.run("check a.ttl --baseline known.json --fail-on warning");
        let summary = format!("No findings; {} accepted in the baseline.\n", keys.len());
        assert_eq!((ended.code, ended.stdout, ended.stderr), (0, summary, String::new()));
    }
}
