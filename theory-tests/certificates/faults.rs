//! What becomes of a wrong proof.
//!
//! All that the check learns from the prover is that it claims a thesis. So to have a false thesis
//! scrutinised is to put back any fault that would prove it. These three were proved by 0.1.0.

use shapeproof::analysis::{Scrutiny, scrutinise};
use shapeproof::checker::ThesisKind;
use shapeproof::prover::Settings;

use super::thesis;
use crate::random::document;

/// Why the answer is unknown, or else what it lists as assumed.
fn objection(a: &str, b: &str, subclasses_in_shapes: bool) -> Result<String, String> {
    let ([a, b], mut settings) = ([a, b].map(document), Settings::default());
    settings.semantics.subclasses_in_shapes = subclasses_in_shapes;
    match scrutinise(&thesis(ThesisKind::Implied, &[&a, &b], &settings.semantics), &settings) {
        Err(unknown) => Err(unknown.to_string()),
        Ok(Scrutiny::Unchecked(gap)) => Ok(gap),
        Ok(other) => panic!("{other:?}"),
    }
}

#[test]
fn a_stand_in_tag_that_matches_a_range_is_caught() {
    let a = r#":S sh:targetNode :x ; sh:path :p ; sh:languageIn ( "en" ) ; sh:pattern "^[ab]$" ;
        sh:not [ sh:languageIn ( "en-gb" "en-x" ) ] , [ sh:in ( "a"@en ) ] ."#;
    let b = ":S sh:targetNode :x ; sh:path :p ; sh:uniqueLang true .";
    let text = objection(a, b, false).unwrap_err();
    assert!(text.contains("a graph refutes the step that :S: sh:uniqueLang true on :p"), "{text}");
    assert!(text.contains("please report it"), "{text}");
}

#[test]
fn a_chain_of_subclasses_that_goes_on_in_the_data_is_caught() {
    let a = ":B rdfs:subClassOf :C . :S sh:targetNode :x ; sh:class :D .";
    let b = ":B rdfs:subClassOf :C . :S sh:targetNode :x ;
        sh:path ( rdf:type [ sh:zeroOrMorePath rdfs:subClassOf ] ) ; sh:hasValue :D .";
    let (Ok(text) | Err(text)) = objection(a, b, true);
    assert!(text.contains("the step that :S: sh:hasValue :D"), "{text}");
}

#[test]
fn a_query_that_binds_this_again_is_caught() {
    let a = ":S sh:targetSubjectsOf :p ; sh:nodeKind sh:IRI .";
    let b = r#":S sh:nodeKind sh:IRI ; sh:target [ a sh:SPARQLTarget ; sh:select
        "SELECT ?this WHERE { ?this <http://example.org/p> ?o } GROUP BY (STR(?o) AS ?this)" ] ."#;
    let (Ok(text) | Err(text)) = objection(a, b, false);
    assert!(text.contains("the step that :S: sh:nodeKind sh:IRI"), "{text}");
}
