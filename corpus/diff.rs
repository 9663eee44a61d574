//! What `diff` reports, and where. The first line of each document is line 2 of its file.

use serde_json::Value;

use crate::sandbox::{Ended, Sandbox};

fn run(old: &str, new: &str, flags: &str) -> Ended {
    let sandbox = Sandbox::new().turtle("old", old).turtle("new", new);
    sandbox.run(&format!("diff old new {flags}"))
}

/// Each change as "kind file:line message", with its main place.
fn changes(old: &str, new: &str, flags: &str) -> Vec<String> {
    let report = run(old, new, &format!("--format json {flags}")).json();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let line = |change: &Value| {
        let place = &change["locations"][0];
        let (kind, message) = (text(&change["kind"]), text(&change["message"]));
        format!("{kind} {}:{} {message}", text(&place["file"]), place["line"])
    };
    report["changes"].as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn assert_edit(old: &str, [from, to]: [&str; 2], expected: &[&str]) {
    assert_eq!(old.matches(from).count(), 1, "{from}");
    let new = old.replace(from, to);
    assert_eq!(changes(old, &new, ""), expected);
    assert_eq!(changes(old, &new, "--no-shortcuts"), expected);
}

const PERSON: &str = "ex:Person sh:targetClass ex:P ;
    sh:property [ sh:path ex:name ; sh:minCount 1 ] ;
    sh:property [ sh:path ex:age ;
        sh:datatype xsd:integer ;
        sh:maxCount 2 ] ;
    sh:property [ sh:path ex:home ; sh:node ex:Address ] .
ex:Address sh:property [ sh:path ex:kind ;
    sh:in ( ex:flat ex:house ) ] .";

#[test]
fn an_edit_is_one_change_for_each_direction_in_which_it_matters() {
    let (tighter, looser) = (["maxCount 2", "maxCount 1"], ["maxCount 2", "maxCount 3"]);
    assert_edit(PERSON, tighter, &["breaking new:6 ex:age may now have at most 1 value (was 2)"]);
    assert_edit(PERSON, looser, &["relaxing new:6 ex:age may now have at most 3 values (was 2)"]);
    assert_edit(PERSON, ["; sh:minCount 1", ""], &["relaxing old:3 ex:name is no longer required"]);
    assert_edit(
        PERSON,
        ["ex:house", "ex:boat"],
        &[
            "breaking new:9 ex:kind may no longer be ex:house",
            "relaxing new:9 ex:kind may now also be ex:boat",
        ],
    );
}

#[test]
fn a_new_property_breaks_only_if_it_is_required() {
    let optional = "[ sh:path ex:nick ; sh:maxCount 1 ] , [ sh:path ex:name";
    let required = "[ sh:path ex:nick ; sh:minCount 1 ] , [ sh:path ex:name";
    let extension = "extension new:3 ex:nick may now have at most 1 value";
    assert_edit(PERSON, ["[ sh:path ex:name", optional], &[extension]);
    assert_edit(
        PERSON,
        ["[ sh:path ex:name", required],
        &["breaking new:3 ex:nick is now required"],
    );
}

#[test]
fn a_refactoring_is_no_change() {
    let new = "ex:Human sh:targetClass ex:P ; rdfs:label \"human\" ; sh:and ( ex:Aged ex:Named ) ;
        sh:property [ sh:path ( ex:home ex:kind ) ; sh:or ( [ sh:hasValue ex:house ] [ sh:hasValue ex:flat ] ) ] .
    ex:Named sh:not [ sh:path ex:name ; sh:maxCount 0 ] .
    ex:Aged sh:property [ sh:path ex:age ; sh:maxCount 2 ], [ sh:path ex:age ; sh:datatype xsd:integer ] .";
    let ended = run(PERSON, new, "--fail-on relaxing");
    let summary = "No change in meaning; 4 constraints proved compatible. Next version: none. \
                   The proof that no old data breaks is checked.\n";
    assert_eq!((ended.code, ended.stdout.as_str()), (0, summary));
}

#[test]
fn an_edit_is_found_among_renamed_shapes() {
    let new = PERSON.replace("ex:Person", "ex:Human").replace("ex:Address", "ex:Place");
    let expected = ["breaking new:9 ex:kind may no longer be ex:house"];
    assert_eq!(changes(PERSON, &new.replace(" ex:house", ""), ""), expected);
}

#[test]
fn a_new_use_of_a_shape_is_one_change() {
    let target = "extension new:2 the shape now applies to instances of ex:Q";
    assert_edit(PERSON, ["ex:P ;", "ex:P, ex:Q ;"], &[target]);
    let reference = "breaking new:3 each value of ex:name must now conform to ex:Address";
    assert_edit(PERSON, ["sh:minCount 1", "sh:minCount 1 ; sh:node ex:Address"], &[reference]);
    let switch = "relaxing new:8 the shape is now deactivated";
    assert_edit(PERSON, ["ex:Address sh:", "ex:Address sh:deactivated true ; sh:"], &[switch]);
}

#[test]
fn severity_matters_only_under_a_threshold() {
    let new = PERSON.replace("sh:minCount 1", "sh:minCount 1 ; sh:severity sh:Warning");
    assert_eq!(changes(PERSON, &new, ""), [""; 0]);
    let expected = ["relaxing new:3 the shape for ex:name now has severity sh:Warning"];
    assert_eq!(changes(PERSON, &new, "--severity violation"), expected);
}

const UNION: &str = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:or (
    [ sh:datatype xsd:string ; sh:maxLength 9 ]
    [ sh:datatype xsd:integer ; sh:minInclusive 0 ]
    [ sh:datatype xsd:integer ; sh:minInclusive 5 ]
) ; sh:not
    [ sh:in ( 1 2 ) ] ] .";

#[test]
fn edits_inside_a_union_are_told_apart() {
    let new =
        UNION.replace("Length 9", "Length 8").replace("ive 0", "ive -1").replace("ive 5", "ive 6");
    let expected = [
        "breaking new:3 each value of ex:p must now have at most 8 characters (was 9), inside sh:or",
        "relaxing new:4 each value of ex:p must now be at least -1 (was 0), inside sh:or",
    ];
    assert_eq!(changes(UNION, &new, ""), expected);
}

#[test]
fn a_new_alternative_is_not_blamed_for_the_edit_beside_it() {
    let new = UNION.replace("Length 9 ]", "Length 8 ] [ sh:nodeKind sh:IRI ]");
    let expected = [
        "breaking new:3 each value of ex:p must now have at most 8 characters (was 9), inside sh:or",
        "relaxing new:2 sh:or on ex:p now also lists [ sh:nodeKind sh:IRI ]",
    ];
    assert_eq!(changes(UNION, &new, ""), expected);
}

#[test]
fn a_loosened_shape_is_not_blamed_for_its_new_use() {
    let new = PERSON.replace("sh:minCount 1", "sh:minCount 1 ; sh:node ex:Address");
    let expected = [
        "breaking new:3 each value of ex:name must now conform to ex:Address",
        "relaxing new:9 ex:kind may now also be ex:boat",
    ];
    assert_eq!(changes(PERSON, &new.replace("ex:house", "ex:house ex:boat"), ""), expected);
}

#[test]
fn the_unions_that_lead_to_an_edit_are_not_reported_again() {
    let old = "ex:A sh:targetClass ex:a ; sh:property [ sh:path ex:p ; sh:or ( ex:A ex:B ) ] ;
        sh:property [ sh:path ex:q ; sh:maxCount 2 ] .
        ex:B sh:targetClass ex:b ; sh:nodeKind sh:IRI ; sh:property [ sh:path ex:r ; sh:or ( ex:B ex:A ) ] .";
    let expected = "breaking new:3 ex:q may now have at most 1 value (was 2)";
    assert_edit(old, ["maxCount 2", "maxCount 1"], &[expected]);
}

#[test]
fn an_edit_in_a_ring_of_shapes_is_not_followed_round_the_ring() {
    let calls_per_shape = |size: usize| {
        let shape = |n: usize| {
            let [next, other] = [1, 2].map(|step| format!("[ sh:node ex:S{} ]", (n + step) % size));
            format!(
                "ex:S{n} sh:targetClass ex:C{n} ; sh:class ex:C{n} ; sh:property [ sh:path ex:p ; sh:or ( {next} {other} ) ] ."
            )
        };
        let ring: String = (0..size).map(shape).collect();
        let with =
            |most| format!("ex:S0 sh:property [ sh:path ex:q ; sh:maxCount {most} ] . {ring}");
        let ended = run(&with(1), &with(2), "--stats --format short");
        assert!(ended.stdout.contains("\n1 relaxing;"), "{ended:?}");
        let line = ended.stderr.lines().find(|line| line.starts_with("SAT calls")).unwrap();
        line.rsplit(' ').next().unwrap().parse::<usize>().unwrap() / size
    };
    // An induction step for each shape in each direction, and little else.
    assert!(calls_per_shape(200) <= 12, "{} SAT calls for each shape", calls_per_shape(200));
}

#[test]
fn a_new_union_is_blamed_even_if_a_member_is_new_too() {
    let union = "sh:minCount 1 ; sh:or ( ex:New ex:Address ) ] ; sh:property [ sh:path ex:age ] .
        ex:New sh:targetClass ex:N ; sh:nodeKind sh:BlankNodeOrIRI . ex:Person sh:property [ sh:path ex:x";
    let message = "breaking new:3 each value of ex:name must now meet sh:or ( ex:New ex:Address )";
    let old = PERSON.replace("ex:Address sh:", "ex:Address sh:nodeKind sh:IRI ; sh:");
    assert_edit(&old, ["sh:minCount 1", union], &[message]);
}

#[test]
fn under_a_negation_a_loosening_breaks() {
    assert_edit(
        UNION,
        ["1 2", "1 2 3"],
        &["breaking new:7 sh:in on ex:p now also lists 3, inside sh:not"],
    );
}

#[test]
fn a_shared_shape_is_reported_once_with_the_targets_that_it_affects() {
    let old = "ex:T sh:property [ sh:path ex:p ; sh:maxCount 2 ] .
        ex:A sh:targetClass ex:a ; sh:node ex:T . ex:B sh:targetClass ex:b ; sh:node ex:T .
        ex:C sh:targetClass ex:c ; sh:node ex:T ; sh:property [ sh:path ex:p ; sh:maxCount 0 ] .";
    let report = run(old, &old.replace("maxCount 2", "maxCount 1"), "--format json").json();
    let [change] = &report["changes"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!(change["targets"], Value::from(["sh:targetClass ex:a", "sh:targetClass ex:b"]));
    assert_eq!(change["shape"], "http://example.org/T");
    assert_eq!(change["path"], "http://example.org/p");
    assert_eq!(change["component"], "http://www.w3.org/ns/shacl#MaxCountConstraintComponent");
}

#[test]
fn a_break_is_found_however_many_nearer_targets_it_spares() {
    let spared = |n| {
        format!(
            "ex:S{n} sh:targetClass ex:c{n} ; sh:node ex:T ; sh:closed true ; sh:ignoredProperties ( rdf:type ) ."
        )
    };
    let old = (0..9).map(spared).collect::<String>()
        + "ex:Far sh:targetClass ex:far ; sh:property [ sh:path ex:q ; sh:node ex:T ] .
           ex:T sh:property [ sh:path ex:p ; sh:maxCount 2 ] .";
    assert_edit(
        &old,
        ["maxCount 2", "maxCount 1"],
        &["breaking new:3 ex:p may now have at most 1 value (was 2)"],
    );
}

#[test]
fn new_recursion_breaks_cyclic_data_unless_cycles_are_accepted() {
    let old = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ;\nsh:nodeKind sh:IRI ] .
        ex:O sh:targetObjectsOf ex:p ; sh:property [ sh:path ex:p ; sh:nodeKind sh:IRI ] .";
    let new = old.replacen("sh:IRI", "sh:IRI ; sh:node ex:S", 1);
    assert_eq!(
        changes(old, &new, ""),
        ["breaking new:3 each value of ex:p must now conform to ex:S"]
    );
    assert_eq!(changes(old, &new, "--recursion greatest"), [""; 0]);
}

#[test]
fn subclasses_in_the_shapes_are_compared_when_they_count() {
    let old = "ex:S sh:targetNode ex:a ; sh:class ex:C . ex:D rdfs:subClassOf ex:C .";
    let new = "ex:S sh:targetNode ex:a ; sh:class ex:C .";
    assert_eq!(changes(old, new, ""), [""; 0]);
    let expected = ["breaking new:2 ex:C, which sh:class refers to, has other subclasses now: \
                     ex:D is no longer below ex:C"];
    assert_eq!(changes(old, new, "--subclasses-in-shapes"), expected);
}

#[test]
fn a_recursive_shape_is_compared_on_the_nodes_that_a_new_subclass_brings_in() {
    let old =
        "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:node ex:S ; sh:maxCount 1 ] .";
    let new = old.replace("1 ]", "1 ; sh:minCount 0 ]") + " ex:D rdfs:subClassOf ex:E .";
    let sandbox = Sandbox::new().turtle("old", old).turtle("new", &new);
    let sandbox = sandbox.turtle("classes", "ex:E rdfs:subClassOf ex:C .");
    let ended =
        sandbox.run("diff old new --subclasses-in-shapes --ontology classes --format short");
    let change = "new:2:6: extension: ex:S: the target for instances of ex:C selects other nodes now: \
         ex:D is now below ex:C";
    assert_eq!(ended.stdout.lines().next(), Some(change));
}

#[test]
fn keys_stay_as_baselines_have_them() {
    let old = "ex:A sh:targetClass ex:C ; sh:nodeKind sh:IRI ; sh:property [ sh:path ex:p ; sh:in ( 1 2 ) ] .";
    let new = "ex:A sh:targetClass ex:C , ex:D ; sh:property [ sh:path ex:p ; sh:in ( 1 ) ] ;
        sh:sparql [ sh:select \"SELECT $this { $this <http://example.org/p> 1 }\" ] .";
    let report = run(old, new, "--format json").json();
    let keys: Vec<_> = report["changes"].as_array().unwrap().iter().map(|c| &c["key"]).collect();
    assert_eq!(
        keys,
        ["14a375ef8fc0b8bd", "00cb1f0112bcadea", "31d49eb0c1978fa3", "6dc0156dff5e4b24"]
    );
}

#[test]
fn each_counterexample_is_valid_under_exactly_the_version_that_it_should_be() {
    let new = PERSON.replace("xsd:integer", "xsd:decimal").replace("ex:name", "ex:label");
    let sandbox = Sandbox::new().turtle("old", PERSON).turtle("new", &new);
    let report = sandbox.run("diff old new --format json").json();
    assert_eq!(report["changes"].as_array().unwrap().len(), 4);
    for change in report["changes"].as_array().unwrap() {
        std::fs::write(sandbox.path().join("g.ttl"), change["counterexample"].as_str().unwrap())
            .unwrap();
        let codes =
            ["old", "new"].map(|name| sandbox.run(&format!("validate --shapes {name} g.ttl")).code);
        assert_eq!(codes, if change["kind"] == "relaxing" { [1, 0] } else { [0, 1] }, "{change}");
    }
}

#[test]
fn the_exit_code_follows_fail_on() {
    let code = |new: &str, level: &str| run(PERSON, new, &format!("--fail-on {level}")).code;
    let levels = ["never", "breaking", "extension", "relaxing"];
    let codes = |from, to| levels.map(|level| code(&PERSON.replace(from, to), level));
    assert_eq!(codes("maxCount 2", "maxCount 1"), [0, 1, 1, 1]);
    assert_eq!(codes("ex:P ;", "ex:P, ex:Q ;"), [0, 0, 1, 1]);
    assert_eq!(codes("maxCount 2", "maxCount 3"), [0, 0, 0, 1]);
}

#[test]
fn what_is_undecided_never_looks_compatible() {
    let late =
        run(PERSON, &PERSON.replace("maxCount 2", "maxCount 1"), "--timeout 0 --format json");
    assert_eq!((late.code, &late.json()["bump"]), (3, &"unknown".into()));
    assert_eq!(late.json()["compatible"], 0);
    let unread = run(
        PERSON,
        &PERSON.replace("maxCount 2", "maxCount 2 ; sh:minCount \"n\""),
        "--format json",
    );
    assert_eq!((unread.code, &unread.json()["changes"][0]["kind"]), (3, &"unknown".into()));
    assert_eq!(run(PERSON, PERSON, "--recursion stable").code, 2);
}
