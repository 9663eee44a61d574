//! Subclass triples from the data, an ontology or the shapes, and what counts as old vocabulary.

use crate::sandbox::Sandbox;

const OWL: &str = "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n";
const NAMED: &str = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:name ; sh:minCount 1 ] .";

fn pair(a: &str, b: &str) -> Sandbox {
    Sandbox::new().turtle("a.ttl", &format!("{OWL}{a}")).turtle("b.ttl", &format!("{OWL}{b}"))
}

/// The exit code, which is the same with the shortcuts off.
fn code(sandbox: &Sandbox, arguments: &str) -> i32 {
    let [on, off] = ["", "--no-shortcuts"].map(|flag| sandbox.run(&format!("{arguments} {flag}")));
    assert_eq!(on.code, off.code, "{on:?} and {off:?}");
    on.code
}

fn kinds(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let report = sandbox.run(&format!("diff {arguments} --format json")).json();
    let changes = report["changes"].as_array().unwrap().iter();
    changes.map(|change| change["kind"].as_str().unwrap().into()).collect()
}

#[test]
fn a_chain_may_start_in_the_shapes_and_go_on_in_the_data() {
    let at_x = "ex:B rdfs:subClassOf ex:C . ex:S sh:targetNode ex:x ;";
    let by_path = "sh:path ( rdf:type [ sh:zeroOrMorePath rdfs:subClassOf ] ) ; sh:hasValue ex:D .";
    let sandbox = pair(&format!("{at_x} sh:class ex:D ."), &format!("{at_x} {by_path}"));
    assert_eq!(code(&sandbox, "implies a.ttl b.ttl"), 0);
    assert_eq!(code(&sandbox, "implies b.ttl a.ttl --subclasses-in-shapes"), 0);
    assert_eq!(code(&sandbox, "implies a.ttl b.ttl --subclasses-in-shapes -o graph.ttl"), 1);
    let validate = |shapes| format!("validate -s {shapes} graph.ttl --subclasses-in-shapes");
    assert_eq!(["a.ttl", "b.ttl"].map(|shapes| sandbox.run(&validate(shapes)).code), [0, 1]);
}

#[test]
fn check_knows_of_such_chains() {
    let shapes = "ex:B rdfs:subClassOf ex:C . ex:S sh:targetClass ex:B ; sh:class ex:D ;
        sh:property [ sh:path rdf:type ; sh:in ( ex:B ) ;
                      sh:property [ sh:path rdfs:subClassOf ; sh:maxCount 0 ] ] .";
    let sandbox = pair(shapes, "");
    assert_eq!(code(&sandbox, "check a.ttl"), 1);
    assert_eq!(code(&sandbox, "check a.ttl --subclasses-in-shapes"), 0);
}

#[test]
fn a_chain_may_pass_through_blank_nodes() {
    let chain = "ex:A rdfs:subClassOf _:one . _:one rdfs:subClassOf _:two .
                 _:two rdfs:subClassOf _:one, ex:D .";
    let [a, b] = ["ex:A", "ex:D"].map(|class| {
        format!("{chain} ex:S sh:targetClass ex:C ; sh:path ex:p ; sh:class {class} .")
    });
    let sandbox = pair(&a, &b).turtle("data.ttl", "ex:x a ex:C ; ex:p [ a ex:A ] .");
    for (flags, expected) in [("", 1), ("--ontology a.ttl", 0), ("--subclasses-in-shapes", 0)] {
        assert_eq!(code(&sandbox, &format!("implies a.ttl b.ttl {flags}")), expected, "{flags}");
        assert_eq!(code(&sandbox, &format!("validate -s b.ttl data.ttl {flags}")), expected);
    }
}

#[test]
fn whatever_the_old_version_names_is_old_vocabulary() {
    let on_age = "ex:S sh:property [ sh:path ex:age ; sh:maxCount 1 ] .";
    let on_person = "ex:T sh:targetClass ex:Person ; sh:nodeKind sh:IRI .";
    let closed = "ex:S sh:closed true ; sh:ignoredProperties ( rdf:type ) .";
    let query = |body| {
        format!(
            r#"ex:Q sh:sparql [ sh:select
               "PREFIX e: <http://example.org/> SELECT $this WHERE {{ {body} }}" ] ."#
        )
    };
    let cases = [
        ("ex:Person a rdfs:Class .".into(), on_person),
        ("ex:p rdfs:range [ owl:unionOf ( ex:Person ex:C ) ] .".into(), on_person),
        ("ex:Person rdfs:label \"person\" .".into(), on_person),
        (query("$this a e:Person"), on_person),
        ("ex:age a owl:DatatypeProperty .".into(), on_age),
        ("ex:age a owl:DatatypeProperty .".into(), closed),
        ("ex:U sh:closed false ; sh:ignoredProperties ( ex:age ) .".into(), closed),
        (query("$this e:age ?age FILTER(e:tooOld(?age))"), on_age),
        (query("$this e:age ?age FILTER("), closed),
    ];
    for (naming, edit) in cases {
        let edited = format!("{NAMED} {edit}");
        assert_eq!(kinds(&pair(NAMED, &edited), "a.ttl b.ttl"), ["extension"], "{edit}");
        let named = pair(&format!("{NAMED} {naming}"), &format!("{edited} {naming}"));
        assert_eq!(kinds(&named, "a.ttl b.ttl"), ["breaking"], "{naming}");
        let beside = pair(NAMED, &edited).turtle("o.ttl", &format!("{OWL}{naming}"));
        assert_eq!(kinds(&beside, "a.ttl b.ttl --ontology o.ttl"), ["breaking"], "{naming}");
    }
}

#[test]
fn annotations_and_shapes_are_no_predicates_of_the_data() {
    let old = format!("{NAMED} ex:S a sh:NodeShape ; rdfs:label \"s\" . ex:C a owl:Class .");
    let new = format!("{old} ex:S sh:closed true ; sh:ignoredProperties ( rdf:type ) .");
    assert_eq!(kinds(&pair(&old, &new), "a.ttl b.ttl"), ["extension"]);
}

#[test]
fn a_subclass_that_the_data_brings_along_is_no_new_vocabulary() {
    // Every valid instance is one of a subclass.
    let abstract_class =
        "ex:S sh:targetClass ex:C ; sh:not [ sh:path rdf:type ; sh:hasValue ex:C ] ;
                          sh:property [ sh:path ex:p ; sh:maxCount 2 ] .";
    let sandbox = pair(abstract_class, &abstract_class.replace("maxCount 2", "maxCount 1"));
    assert_eq!(kinds(&sandbox, "a.ttl b.ttl"), ["breaking"]);

    let listed = format!("{NAMED} ex:S sh:property [ sh:path rdf:type ; sh:in ( ex:C ) ] .");
    assert_eq!(kinds(&pair(NAMED, &listed), "a.ttl b.ttl"), ["breaking"]);
}

#[test]
fn a_class_that_only_the_new_version_names_is_new() {
    let new = format!(
        "{NAMED} ex:T sh:targetClass ex:New ; sh:closed true ; sh:ignoredProperties ( rdf:type ) ."
    );
    assert_eq!(kinds(&pair(NAMED, &new), "a.ttl b.ttl"), ["extension"]);
}

fn revised_ontology(shapes: &str, was: &str, now: &str) -> Sandbox {
    let before = Sandbox::new().turtle("a.ttl", shapes).turtle("o.ttl", was).committed();
    before.turtle("o.ttl", now)
}

const REVISED: &str = "HEAD:a.ttl a.ttl --ontology o.ttl";
const WITHOUT_ROBOTS: &str = "ex:D rdfs:subClassOf ex:C . ex:Robot a rdfs:Class .";
const WITH_ROBOTS: &str = "ex:D rdfs:subClassOf ex:C . ex:Robot rdfs:subClassOf ex:D .";

#[test]
fn each_side_has_the_ontology_of_its_revision() {
    let sandbox = revised_ontology(NAMED, WITHOUT_ROBOTS, WITH_ROBOTS);
    let ended = sandbox.run(&format!("diff {REVISED}"));
    assert_eq!(ended.code, 1);
    assert!(ended.stdout.contains("ex:Robot is now below ex:C"), "{ended:?}");
    assert_eq!(code(&sandbox, &format!("implies {REVISED}")), 1);
    assert_eq!(code(&sandbox, "implies a.ttl HEAD:a.ttl --ontology o.ttl"), 0);
    assert_eq!(code(&sandbox, "equiv HEAD:a.ttl a.ttl --ontology HEAD:o.ttl"), 0);

    let back = revised_ontology(NAMED, WITH_ROBOTS, WITHOUT_ROBOTS).run(&format!("diff {REVISED}"));
    assert!(back.code == 0 && back.stdout.contains("ex:Robot is no longer below ex:C"), "{back:?}");

    let unnamed = revised_ontology(NAMED, "ex:D rdfs:subClassOf ex:C .", WITH_ROBOTS);
    assert_eq!(kinds(&unnamed, REVISED), ["extension"]);
}

#[test]
fn an_ontology_may_be_newer_than_the_revision() {
    let sandbox = Sandbox::new().turtle("a.ttl", NAMED).committed();
    let sandbox = sandbox.turtle("o.ttl", WITH_ROBOTS).committed();
    assert_eq!(kinds(&sandbox, "HEAD~:a.ttl a.ttl --ontology o.ttl"), ["extension"]);
}

#[test]
fn what_looks_at_the_triples_of_a_revised_ontology_is_not_proved_unchanged() {
    let on_path = "ex:S sh:targetSubjectsOf ex:p ; sh:not [
        sh:path ( rdf:type [ sh:zeroOrMorePath rdfs:subClassOf ] ) ; sh:hasValue ex:D ] .";
    let in_target = "ex:S sh:targetSubjectsOf rdfs:subClassOf ; sh:in ( ex:D ) .";
    let nested = "ex:S sh:targetNode ex:Robot ; sh:path rdfs:subClassOf ; sh:severity sh:Info ;
        sh:property [ sh:path ex:p ; sh:minCount 1 ] .";
    let in_query = r#"ex:S sh:targetNode ex:Robot ;
        sh:sparql [ sh:select "SELECT $this WHERE { $this ?p <http://example.org/D> }" ] ."#;
    for shapes in [on_path, in_target, nested, in_query] {
        let sandbox = revised_ontology(shapes, WITHOUT_ROBOTS, WITH_ROBOTS);
        for command in ["diff", "implies"] {
            let ended = sandbox.run(&format!("{command} {REVISED} --severity violation"));
            assert!([1, 3].contains(&ended.code), "{shapes}: {ended:?}");
        }
    }
}

#[test]
fn a_closed_shape_sees_the_triples_of_the_ontology() {
    let old = "ex:S sh:targetNode ex:B ; sh:nodeKind sh:IRI .";
    let new = format!("{old} ex:S sh:closed true ; sh:ignoredProperties ( rdf:type ) .");
    let sandbox = pair(old, &new).turtle("o.ttl", "ex:B rdfs:subClassOf ex:A .");
    assert_eq!(kinds(&sandbox, "a.ttl b.ttl --ontology o.ttl"), ["breaking"]);
    assert_eq!(kinds(&sandbox, "a.ttl b.ttl"), ["extension"]);
}
