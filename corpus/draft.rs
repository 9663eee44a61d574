//! The parts of the SHACL 1.2 draft that reduce to Core.

use crate::sandbox::{Sandbox, pair};

/// The exit code, which is the same with the shortcuts off.
fn code(sandbox: &Sandbox, arguments: &str) -> i32 {
    let [on, off] = ["", "--no-shortcuts"].map(|flag| sandbox.run(&format!("{arguments} {flag}")));
    assert_eq!(on.code, off.code, "{on:?} and {off:?}");
    on.code
}

fn on_p(constraint: &str) -> String {
    format!("ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; {constraint} ] .")
}

#[test]
fn shorthand_means_what_core_spells_out() {
    for (short, long) in [
        ("sh:class ( ex:A ex:B )", "sh:or ( [ sh:class ex:B ] [ sh:class ex:A ] )"),
        (
            "sh:datatype ( xsd:string xsd:int )",
            "sh:or ( [ sh:datatype xsd:string ] [ sh:datatype xsd:int ] )",
        ),
        ("sh:nodeKind ( sh:IRI sh:Literal sh:TripleTerm )", "sh:nodeKind sh:IRIOrLiteral"),
        (
            "sh:someValue [ sh:class ex:A ]",
            "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 1",
        ),
        (
            "sh:singleLine true",
            r#"sh:not [ sh:nodeKind sh:Literal ; sh:pattern "\\n|\\r|\f|\u000B" ]"#,
        ),
        (
            "sh:rootClass ex:A",
            "sh:nodeKind sh:IRI ; sh:property [ sh:path [ sh:zeroOrMorePath rdfs:subClassOf ] ; sh:hasValue ex:A ]",
        ),
    ] {
        assert_eq!(code(&pair(&on_p(short), &on_p(long)), "equiv a.ttl b.ttl"), 0, "{short}");
        let added = pair(&on_p("sh:singleLine false"), &on_p(short));
        let ended = added.run("diff a.ttl b.ttl --format json");
        let parameter = short.split([':', ' ']).nth(1).unwrap();
        let changes = ended.json()["changes"].as_array().unwrap().clone();
        assert_eq!((ended.code, changes.len()), (1, 1), "{ended:?}");
        let component = changes[0]["component"].as_str().unwrap().to_lowercase();
        assert!(component.contains(&parameter.to_lowercase()), "{component}");
        assert_eq!(
            added.run("check b.ttl --format json").json()["findings"],
            serde_json::json!([])
        );
    }
}

#[test]
fn a_pair_takes_any_path() {
    for relation in ["equals", "disjoint"] {
        for other in ["( ex:q ex:r )", "[ sh:inversePath ex:q ]"] {
            let swapped =
                format!("ex:S sh:targetClass ex:C ; sh:path {other} ; sh:{relation} ex:p .");
            let sandbox = pair(&on_p(&format!("sh:{relation} {other}")), &swapped);
            assert_eq!(code(&sandbox, "equiv a.ttl b.ttl"), 0, "{relation} {other}");
        }
    }
    for (constraint, valid, invalid) in [
        (
            "sh:path ex:p ; sh:lessThan ( ex:q ex:r )",
            "ex:p 1 ; ex:q [ ex:r 2 ]",
            "ex:p 1 ; ex:q [ ex:r 1 ]",
        ),
        (
            "sh:path ex:p ; sh:lessThanOrEquals ( ex:q ex:r )",
            "ex:p 1 ; ex:q [ ex:r 1.0 ]",
            "ex:p 1 ; ex:q [ ex:r 'a' ]",
        ),
        (
            "sh:path ex:p ; sh:equals ( ex:q ex:r )",
            "ex:p 1 ; ex:q [ ex:r 1 ]",
            "ex:p 1 ; ex:q [ ex:r 01 ]",
        ),
        (
            "sh:path ( ex:p ex:p ) ; sh:disjoint [ sh:zeroOrMorePath ex:q ]",
            "ex:p [ ex:p 1 ]",
            "ex:p ex:x",
        ),
        ("sh:equals ( ex:q ex:r )", "ex:q [ ex:r ex:x ]", "ex:q [ ex:r ex:x, 1 ]"),
        ("sh:equals ( ex:q ex:r )", "ex:q ex:x ; ex:r ex:x", "ex:q 1"),
        ("sh:disjoint [ sh:oneOrMorePath ex:q ]", "ex:q [ ex:q 1 ]", "ex:q [ ex:q ex:x ]"),
    ] {
        let codes = [valid, invalid].map(|data| {
            let shapes = format!("ex:S sh:targetNode ex:x ; {constraint} .");
            pair(&shapes, &format!("ex:x {data} .")).run("validate -s a.ttl b.ttl").code
        });
        assert_eq!(codes, [0, 1], "{constraint}");
    }
}

#[test]
fn a_target_can_be_a_condition() {
    let named = "sh:path ex:name ; sh:minCount 1 .";
    let where_ = |condition: &str| format!("ex:S sh:targetWhere [ {condition} ] ; {named}");
    for (condition, target) in [
        ("sh:class ex:C", "sh:targetClass ex:C"),
        ("sh:path ex:p ; sh:minCount 1", "sh:targetSubjectsOf ex:p"),
        ("sh:path [ sh:inversePath ex:p ] ; sh:minCount 1", "sh:targetObjectsOf ex:p"),
    ] {
        let sandbox = pair(&where_(condition), &format!("ex:S {target} ; {named}"));
        assert_eq!(code(&sandbox, "equiv a.ttl b.ttl"), 0, "{condition}");
    }
    // A node target selects its node even if no triple has it.
    let at_x = pair(&where_("sh:hasValue ex:x"), &format!("ex:S sh:targetNode ex:x ; {named}"));
    assert_eq!(
        ["a.ttl b.ttl", "b.ttl a.ttl"].map(|it| code(&at_x, &format!("implies {it}"))),
        [1, 0]
    );

    let adult = |age| format!("sh:path ex:age ; sh:minCount 1 ; sh:minInclusive {age}");
    let widened = pair(&where_(&adult(21)), &where_(&adult(18)));
    assert_eq!(
        ["a.ttl b.ttl", "b.ttl a.ttl"].map(|it| code(&widened, &format!("diff {it}"))),
        [1, 0]
    );
}

#[test]
fn a_condition_that_may_be_undefined_is_left_out() {
    for condition in ["sh:not ex:W", "sh:path ex:p ; sh:minCount 'x'"] {
        let shapes = format!("ex:S sh:targetWhere ex:W ; sh:class ex:C . ex:W {condition} .");
        let ended = pair(&shapes, "ex:x ex:p 1 .").run("validate -s a.ttl b.ttl");
        assert!(ended.code == 3 && ended.stderr.contains("sh:targetWhere"), "{ended:?}");
    }
}

#[test]
fn a_node_may_have_the_properties_of_its_types() {
    let classes =
        "ex:A a rdfs:Class, sh:NodeShape ; sh:closed sh:ByTypes ; sh:property [ sh:path ex:a ] .
        ex:B a rdfs:Class ; rdfs:subClassOf ex:A .
        ex:OfB a sh:NodeShape ; sh:targetClass ex:B ; sh:node [ sh:property [ sh:path ex:b ] ] .";
    for (data, expected) in [
        ("a ex:A ; ex:a 1", 0),
        ("a ex:A ; ex:b 1", 1),
        ("a ex:A, ex:B ; ex:a 1 ; ex:b 1", 0),
        ("a ex:A, ex:B ; ex:c 1", 1),
    ] {
        let ended = pair(classes, &format!("ex:x {data} .")).run("validate -s a.ttl b.ttl");
        assert_eq!(ended.code, expected, "{data}: {ended:?}");
    }
    let moved = pair(&classes.replace("ex:a ]", "ex:a ], [ sh:path ex:b ]"), classes);
    assert_eq!(
        ["a.ttl b.ttl", "b.ttl a.ttl"].map(|it| code(&moved, &format!("diff {it}"))),
        [1, 0]
    );
}

#[test]
fn results_for_debugging_make_no_graph_invalid() {
    for severity in ["Debug", "Trace"] {
        let mild = on_p(&format!("sh:minCount 1 ; sh:severity sh:{severity}"));
        let sandbox = pair(&on_p(""), &mild).turtle("data.ttl", "ex:x a ex:C .");
        assert_eq!(code(&sandbox, "equiv a.ttl b.ttl"), 0);
        let report = sandbox.run("validate -s b.ttl data.ttl --format json").json();
        assert_eq!(
            (&report["conforms"], report["results"].as_array().unwrap().len()),
            (&true.into(), 1)
        );
        let raised = pair(&mild, &on_p("sh:minCount 1 ; sh:severity sh:Info"));
        assert_eq!(code(&raised, "diff a.ttl b.ttl"), 1);
    }
}
