//! Answers that rest on what random documents seldom or never have.

use shapeproof::analysis::{Analysis, Sides};
use shapeproof::prover::Settings;
use shapeproof::semantics::{Recursion, Semantics, Severity};

use crate::random::{document, iri};

fn implies(settings: &Settings, a: &str, b: &str) -> Option<bool> {
    let [a, b] = [a, b].map(document);
    Analysis::new(&[&a, &b], settings).implies(Sides::forward(None)).holds()
}

#[test]
fn an_invalid_iri_that_a_document_requires_is_a_counterexample() {
    let a = ":s sh:targetClass :A ; sh:path :p ; sh:nodeKind sh:IRI ; sh:hasValue <http://e/a b> .";
    let b = r#":s sh:targetClass :A ; sh:path :p ; sh:not [ sh:pattern " " ] ."#;
    assert_eq!(implies(&Settings::default(), a, b), Some(false));
}

#[test]
fn an_invalid_iri_that_is_a_class_is_a_counterexample() {
    let types = |constraint| {
        format!(":s sh:targetClass <http://e/a b> ; sh:path rdf:type ; {constraint} .")
    };
    let (a, b) = (types("sh:nodeKind sh:IRI"), types(r#"sh:not [ sh:pattern " " ]"#));
    assert_eq!(implies(&Settings::default(), &a, &b), Some(false));
}

#[test]
fn no_data_has_a_blank_node_of_the_shapes() {
    let a = ":s sh:targetClass :A ; sh:path :p ; sh:hasValue [] .";
    assert_eq!(implies(&Settings::default(), a, ":s sh:targetClass :A ; sh:in () ."), Some(true));
}

#[test]
fn a_cycle_of_property_shapes_is_recursion_at_every_severity() {
    let cycle = ":s sh:targetClass :A ; sh:path :p ; sh:property :s .";
    for severity in [Severity::Info, Severity::Warning, Severity::Violation] {
        for (recursion, accepts_cycles) in [
            (Recursion::WellFounded, false),
            (Recursion::Greatest, true),
            (Recursion::KripkeKleene, false),
        ] {
            let semantics = Semantics { recursion, severity, ..Semantics::default() };
            let settings = Settings { semantics, ..Settings::default() };
            assert_eq!(implies(&settings, "", cycle), Some(accepts_cycles), "{settings:?}");
        }
    }
}

/// One value of `:p` wants `:a` in a class and one of `:q` would rather have it outside, or the other
/// way round. Only one side of the split has a counterexample.
#[test]
fn a_split_into_cases_loses_neither_case() {
    let at_once = Settings { long_game: 1, max_nodes: 0, ..Settings::default() };
    let wants = |path, shape: &str| {
        format!("sh:property [ sh:path {path} ; sh:hasValue :a ; sh:node {shape} ]")
    };
    let (inside, outside) = ("[ sh:class :B ]", "[ sh:not [ sh:class :B ] ]");
    let otherwise = "[ sh:path :r ; sh:minCount 1 ; sh:nodeKind sh:BlankNode ]";
    let is_empty = |first, second: &str| {
        let a =
            format!(":s sh:targetClass :A ; {} ; {} .", wants(":p", first), wants(":q", second));
        implies(&at_once, &a, ":s sh:targetClass :A ; sh:in () .")
    };
    for (first, second) in [(inside, outside), (outside, inside)] {
        assert_eq!(is_empty(first, second), Some(true));
        for either in [[second, otherwise], [otherwise, second]] {
            let either = format!("[ sh:or ( {} ) ]", either.join(" "));
            assert_eq!(is_empty(first, &either), Some(false), "{first} {either}");
        }
    }
}

#[test]
fn a_target_that_selects_any_node_selects_those_of_the_ontology() {
    let ontology = vec![(iri("B"), iri("A"))];
    let settings = Settings {
        semantics: Semantics { ontology, ..Semantics::default() },
        ..Settings::default()
    };
    for target in [
        r#"sh:target [ sh:select "SELECT ?this { ?this <http://example.org/q>* [] }" ]"#,
        "sh:targetWhere [ sh:nodeKind sh:IRI ]",
    ] {
        for (refused, is_empty) in [(":A", true), (":B", true), (":C", false)] {
            let a = format!(":s {target} ; sh:not [ sh:hasValue {refused} ] .");
            let answer = implies(&settings, &a, ":t sh:targetSubjectsOf :p ; sh:in () .");
            assert_eq!(answer, Some(is_empty), "{a}");
        }
    }
}
