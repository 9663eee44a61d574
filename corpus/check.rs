//! What `check` reports, and what it blames. The first line of a document is line 2 of its file.

use serde_json::Value;

use crate::sandbox::{Ended, Sandbox};

fn run(document: &str, flags: &str) -> Ended {
    Sandbox::new().turtle("a.ttl", document).run(&format!("check a.ttl {flags}"))
}

/// Each finding as its rule, the lines that it points at, and the index of its cause.
#[track_caller]
fn assert_findings(document: &str, flags: &str, expected: &[&str]) {
    let line = |finding: &Value| {
        let places = finding["locations"].as_array().unwrap().iter();
        let lines: String = places.map(|place| format!(" {}", place["line"])).collect();
        let cause = finding["cause"].as_u64().map(|index| format!(" after {index}"));
        format!("{}{lines}{}", finding["rule"].as_str().unwrap(), cause.unwrap_or_default())
    };
    for shortcuts in ["", "--no-shortcuts"] {
        let report = run(document, &format!("--format json {flags} {shortcuts}")).json();
        let findings: Vec<_> = report["findings"].as_array().unwrap().iter().map(line).collect();
        assert_eq!(findings, expected, "{report:#}");
        assert_eq!(report["undecided"], Value::Array(Vec::new()));
    }
}

const CASCADE: &str = "ex:Order sh:targetClass ex:O ; sh:property [ sh:path ex:gift ;
        sh:class ex:I ] .
    ex:Item sh:targetClass ex:I ; sh:property [ sh:path ex:code ;
        sh:minCount 1 ;
        sh:maxLength 40 ;
        sh:nodeKind sh:IRI ;
        sh:datatype xsd:anyURI ] .";

#[test]
fn a_conflict_is_smallest_and_comes_before_what_follows_from_it() {
    let expected = [
        "unsatisfiable-shape 4 5 7 8",
        "unsatisfiable-target 4 5 7 8 after 0",
        "impossible-value 2 3 4 5 7 8 after 0",
    ];
    assert_findings(CASCADE, "", &expected);
}

#[test]
fn text_folds_a_cascade_under_its_cause() {
    let headlines = |flags| run(CASCADE, flags).stdout.matches("-->").count();
    assert_eq!((headlines(""), headlines("--verbose")), (1, 3));
    assert!(run(CASCADE, "").stdout.contains("ex:Order: ex:gift can never have a value"));
}

#[test]
fn a_conflict_reaches_across_files() {
    let sandbox = Sandbox::new()
        .turtle(
            "a.ttl",
            "ex:A sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:datatype xsd:date ] .",
        )
        .turtle("b.ttl", "ex:B sh:targetObjectsOf ex:p ; sh:nodeKind sh:IRI .");
    assert_eq!(sandbox.run("check a.ttl").code, 0);
    let report = sandbox.run("check a.ttl b.ttl --format json").json();
    let places = report["findings"][0]["locations"].as_array().unwrap().iter();
    let texts: Vec<_> = places
        .map(|place| format!("{} {}", place["file"], place["text"]).replace('"', ""))
        .collect();
    let expected = [
        "a.ttl sh:path ex:p",
        "a.ttl sh:datatype xsd:date on ex:p",
        "b.ttl sh:targetObjectsOf ex:p",
        "b.ttl sh:nodeKind sh:IRI",
    ];
    assert_eq!(texts, expected);
}

#[test]
fn an_unsatisfiable_document_hides_no_other_defect_and_invents_none() {
    let document = "ex:A sh:targetNode ex:a ;
        sh:nodeKind sh:Literal .
        ex:B sh:targetClass ex:B ; sh:property [ sh:path ex:p ; sh:class ex:C ] ;
        sh:property [ sh:path ex:q ; sh:minLength 2 ; sh:maxLength 1 ] .";
    let expected = [
        "unsatisfiable-target 2 3",
        "unsatisfiable-document 2 3 after 0",
        "impossible-value 5 5 5",
    ];
    assert_findings(document, "", &expected);
}

#[test]
fn an_ontology_can_make_a_document_unsatisfiable() {
    let document = "ex:A sh:targetSubjectsOf rdfs:subClassOf ; sh:nodeKind sh:BlankNode .
        ex:B sh:targetClass ex:B ; sh:nodeKind sh:IRI .";
    let sandbox = Sandbox::new().turtle("a.ttl", document);
    let sandbox = sandbox.turtle("classes.ttl", "ex:x rdfs:subClassOf ex:y .");
    let report = sandbox.run("check a.ttl --ontology classes.ttl --format json").json();
    let [finding] = &report["findings"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!(finding["rule"], "unsatisfiable-document");
}

#[test]
fn a_conflict_is_found_under_a_target_that_mentions_a_shape() {
    let document = "ex:S sh:target [ a ex:Custom ; ex:shape ex:T ] ;
        sh:nodeKind sh:IRI ;
        sh:datatype xsd:date .
        ex:U sh:class ex:C . ex:V sh:class ex:C . ex:T sh:class ex:D .";
    let expected = ["unsatisfiable-shape 2 3 4", "unsatisfiable-target 2 3 4 after 0"];
    assert_findings(
        document,
        "--rule unsatisfiable-document=off --rule unused-shape=off",
        &expected,
    );
}

#[test]
fn a_value_that_only_gets_a_warning_is_possible_under_a_threshold() {
    for target in ["sh:targetNode ex:a", "sh:targetClass ex:C"] {
        let document = format!(
            "ex:A {target} ; sh:property [ sh:path ex:p ; sh:datatype xsd:date ] ,
            [ sh:path ex:p ; sh:nodeKind sh:IRI ; sh:severity sh:Warning ] ."
        );
        assert_findings(&document, "", &["impossible-value 2 2 3"]);
        assert_findings(&document, "--severity violation", &[]);
    }
}

#[test]
fn a_closed_shape_forbids_the_properties_that_it_inherits() {
    let document = "ex:Base sh:property [ sh:path ex:p ; sh:maxCount 1 ] ;
        sh:property [ sh:path ex:q ; sh:maxCount 1 ] .
        ex:S sh:targetNode ex:a ; sh:node ex:Base ; sh:closed true .";
    assert_findings(document, "", &["impossible-value 2 4", "impossible-value 3 4"]);
}

#[test]
fn what_is_plainly_deliberate_is_no_finding() {
    let document = "ex:A sh:targetClass ex:C ; sh:node ex:B ;
        sh:property [ sh:path ex:p ; sh:maxCount 0 ; sh:datatype xsd:date ; sh:class ex:D ] ,
            [ sh:path ex:q ; sh:datatype xsd:date ] , [ sh:path ex:r ; sh:in () ] ,
            [ sh:path ex:s ; sh:minCount 0 ] , [ sh:path ex:t ; sh:node ex:Nothing ] .
        ex:B sh:property [ sh:path ex:q ; sh:maxCount 0 ] .
        ex:Nothing sh:not [] .
        ex:Gone sh:targetSubjectsOf ex:old ; sh:property [ sh:path ex:old ; sh:maxCount 0 ] .
        ex:Off sh:targetClass ex:E ; sh:deactivated true ;
            sh:property [ sh:path ex:p ; sh:minLength 2 ; sh:maxLength 1 ; sh:pattern \"\" ] .";
    assert_findings(document, "", &[]);
}

#[test]
fn an_alternative_is_dead_only_if_it_is_dead_everywhere() {
    let document = "ex:P sh:path ex:p ; sh:or (
        [ sh:datatype xsd:date ]
        [ sh:class ex:C ] ) .
        ex:A sh:targetClass ex:A ; sh:property ex:P , [ sh:path ex:p ; sh:nodeKind sh:IRI ] .";
    assert_findings(document, "", &["dead-alternative 3 3 5"]);
    assert_findings(&format!("{document} ex:B sh:targetClass ex:B ; sh:property ex:P ."), "", &[]);
    let negated = format!("{document} ex:B sh:targetClass ex:B ; sh:not [ sh:property ex:P ] .");
    assert_findings(&negated, "", &[]);
}

#[test]
fn an_alternative_is_not_dead_while_one_of_its_uses_is_undecided() {
    let document = "ex:P sh:path ex:p ; sh:or ( [ sh:datatype xsd:date ] [ sh:class ex:C ] ) .
        ex:A sh:targetClass ex:A ; sh:property ex:P , [ sh:path ex:p ; sh:nodeKind sh:IRI ] .
        ex:B sh:targetClass ex:B ; sh:property ex:P ;
            sh:sparql [ sh:select \"SELECT $this { FILTER (1 + 1 = 2) }\" ] .";
    let report = run(document, "--format json").json();
    assert_eq!(report["findings"], Value::Array(Vec::new()));
    let message = "cannot tell whether any valid graph has instances of ex:B";
    assert_eq!(report["undecided"][1]["message"], message);
}

#[test]
fn the_dead_members_of_one_list_are_one_finding() {
    let document = "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:in ( 1
        20 \"x\" ) ;
        sh:maxInclusive 9 ] .";
    assert_findings(document, "", &["dead-alternative 3 4"]);
    assert!(
        run(document, "")
            .stdout
            .contains("sh:in lists 20 and \"x\", which no value of ex:p can be")
    );
}

#[test]
fn a_misspelling_is_the_cause_of_the_union_that_it_empties() {
    let document = "ex:S sh:targetNode ex:a ; sh:or ( [ sh:class ex:C ]
        [ sh:dataType xsd:date ] ) .";
    assert_findings(document, "", &["unknown-term 3", "vacuous-constraint 2 3 after 0"]);
}

#[test]
fn a_misspelling_is_not_the_cause_of_a_conflict() {
    let document = "ex:S sh:targetClass ex:C ;
        sh:property [ sh:path [ sh:inversePath ex:p ] ; sh:maxcount 1 ] .
        ex:O sh:targetObjectsOf ex:p ; sh:nodeKind sh:Literal .";
    let expected = ["unknown-term 3", "impossible-value 3 4 4"];
    assert_findings(document, "--rule unknown-term=error", &expected);
}

#[test]
fn a_pattern_is_vacuous_if_it_matches_every_string() {
    let with = |pattern| format!("ex:S sh:targetNode ex:a ; sh:pattern \"{pattern}\" .");
    assert_findings(&with("[a-z]*"), "", &["vacuous-constraint 2"]);
    assert_findings(&with("^[a-z]*$|:"), "", &[]);
}

#[test]
fn recursion_is_judged_by_the_semantics_in_force() {
    let optional = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ;\nsh:node ex:S ] .";
    assert_findings(optional, "", &["recursion-rejects-cycles 3"]);
    assert_findings(optional, "--recursion greatest", &[]);
    let required = optional.replace("ex:p ;", "ex:p ; sh:minCount 1 ;");
    assert!(run(&required, "").stdout.contains("the recursion has no base case"));
    assert_findings(&required, "--recursion greatest", &[]);
    let negated = optional.replace("sh:node", "sh:not");
    assert_findings(&negated, "", &["recursion-can-be-undefined 3"]);
}

#[test]
fn a_long_cycle_is_shown_on_one_node() {
    let shape =
        |n| format!("ex:S{n} sh:property [ sh:path ex:p ; sh:node ex:S{} ] .", (n + 1) % 300);
    let report = run(&(0..300).map(shape).collect::<String>(), "--format json").json();
    assert!(
        report["findings"][0]["example"]
            .as_str()
            .unwrap()
            .ends_with("\n\nex:node ex:p ex:node .\n")
    );
}

#[test]
fn redundancy_is_reported_on_request_and_once_for_a_pair() {
    let document = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:datatype xsd:date ;
        sh:nodeKind sh:Literal ;
        sh:maxCount 1 ] .
        ex:T sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] .";
    assert_findings(document, "", &[]);
    assert_findings(document, "--notes", &["redundant-constraint 3 2", "redundant-constraint 5 4"]);
}

#[test]
fn a_shared_constraint_is_redundant_only_if_it_is_so_in_every_use() {
    let document = "ex:P sh:path ex:p ; sh:maxCount 2 .
        ex:A sh:targetClass ex:a ; sh:property ex:P , [ sh:path ex:p ; sh:maxCount 1 ] .
        ex:B sh:targetClass ex:b ; sh:property ex:P .";
    let with = |rest| format!("{document}\n{rest}");
    assert_findings(&with("ex:C sh:targetClass ex:b ; sh:property ex:P ."), "--notes", &[]);
    let equal = with("ex:B sh:property [ sh:path ex:p ; sh:maxCount 2 ] .");
    assert_findings(&equal, "--notes", &["redundant-constraint 5 2"]);
    let stricter = with("ex:B sh:property [ sh:path ex:p ; sh:maxCount 1 ] .");
    assert_findings(
        &stricter,
        "--notes",
        &["overruled-constraint 2 3 5", "redundant-constraint 2 3 5"],
    );
}

#[test]
fn what_only_gets_a_warning_makes_no_violation_redundant() {
    let document = "ex:A sh:targetObjectsOf ex:p ; sh:nodeKind sh:BlankNodeOrIRI .
        ex:B sh:targetObjectsOf ex:p ; sh:and ( [ sh:nodeKind sh:IRI ] ) .";
    assert_findings(document, "--notes", &["redundant-constraint 2 3"]);
    assert_findings(&format!("{document} ex:B sh:severity sh:Warning ."), "--notes", &[]);
}

#[test]
fn what_keeps_a_recursion_defined_is_not_redundant() {
    let document = "ex:S sh:targetNode ex:a ; sh:not [ sh:not ex:S ; sh:disjoint ex:q ] .";
    assert_findings(document, "--notes --rule recursion-can-be-undefined=off", &[]);
}

#[test]
fn keys_stay_as_baselines_have_them() {
    let document = r#"ex:A sh:targetClass ex:C ; sh:nodekind sh:IRI ; sh:node ex:Missing ;
        sh:property [ sh:path ( ex:p [ sh:inversePath ex:q ] ) ; sh:minLength 2 ; sh:maxLength 1 ] ,
            [ sh:path ex:q ; sh:in ( 1 "x" ) ; sh:datatype xsd:integer ; sh:pattern "a*" ] ,
            [ sh:path ex:r ; sh:nodeKind sh:IRI ; sh:or ( [ sh:nodeKind sh:Literal ] ex:A ) ] .
        ex:B sh:property [ sh:path ex:s ; sh:minCount "n" ; sh:qualifiedValueShape ex:A ] ."#;
    let report = run(document, "--format json --rule unused-shape=off").json();
    let findings = report["findings"].as_array().unwrap().iter();
    let keys: Vec<_> = findings.map(|f| [&f["rule"], &f["key"]]).collect();
    let expected = [
        ["ill-formed", "54b566e8f259942f"],
        ["impossible-value", "c607e97a70541399"],
        ["unknown-term", "b1f043296a7039e5"],
        ["undefined-shape", "595babd669785314"],
        ["dead-alternative", "22874445d42cd1bb"],
        ["dead-alternative", "701d09253ae5134d"],
        ["vacuous-constraint", "87c5c8d61466a247"],
        ["vacuous-constraint", "ca6bd5032845e4f0"],
        ["recursion-rejects-cycles", "fb5f880b9deb2ef0"],
    ];
    assert_eq!(keys, expected);
}

#[test]
fn the_exit_code_follows_the_levels() {
    let code = |flags| run("ex:S sh:targetClass ex:C ; sh:mincount 1 .", flags).code;
    assert_eq!(code(""), 0);
    assert_eq!(code("--fail-on warning"), 1);
    assert_eq!(code("--rule unknown-term=error"), 1);
    assert_eq!(code("--rule unknown-term=off --fail-on note"), 0);
    assert_eq!(code("--rule unknown-words=off"), 2);
    assert_eq!(run(CASCADE, "--fail-on never").code, 0);
}

#[test]
fn a_run_that_is_out_of_time_still_reports_what_it_has() {
    assert_eq!(run(CASCADE, "--timeout 0").code, 3);
    let ended = run(&CASCADE.replace("40", "\"n\""), "--timeout 0 --format json");
    assert_eq!((ended.code, &ended.json()["findings"][0]["rule"]), (1, &"ill-formed".into()));
    assert_ne!(ended.json()["undecided"], Value::Array(Vec::new()));
}
