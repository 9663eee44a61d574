//! Notes on edits that change no verdict, and the shapes that no target reaches.

use serde_json::json;

use super::{assert_has, diff, lines, main_shape, report};
use crate::sandbox::{Sandbox, pair};

#[test]
fn a_raised_severity_gets_a_note() {
    let old = main_shape("[ sh:path ex:p ; sh:minCount 1 ; sh:severity sh:Warning ]");
    let (code, report) = report(&pair(&old, &old.replace("Warning", "Violation")), "");
    assert_eq!((code, &report["changes"]), (0, &json!([])));
    let notes = [
        "severity: ex:p now has severity sh:Violation (was sh:Warning)",
        "threshold: with --severity violation, the next version is major",
    ];
    assert_eq!(lines(&report["notes"]), notes);
}

#[test]
fn a_new_warning_is_marked_as_one() {
    let old = main_shape("[ sh:path ex:p ; sh:nodeKind sh:IRI ]");
    let warning = "[ sh:path ex:p ; sh:maxCount 0 ; sh:severity sh:Warning ]";
    let sandbox = pair(&old, &(old.clone() + &main_shape(warning)));
    for format in ["text", "markdown", "html", "short"] {
        let parts = ["[sh:Warning]", "with --severity violation, the next version is none"];
        assert_has(&diff(&sandbox, &format!("--format {format}")), 1, &parts);
    }
    assert_eq!(
        report(&sandbox, "").1["changes"][0]["severity"],
        "http://www.w3.org/ns/shacl#Warning"
    );
    // Behind sh:node, it is the outer shape that has the result.
    let nested = pair(&old, &format!("{old} ex:Main sh:node [ sh:property {warning} ] ."));
    let (_, report) = report(&nested, "");
    assert_eq!(report["changes"][0]["severity"], "http://www.w3.org/ns/shacl#Violation");
    assert_eq!(report["notes"], json!([]));
}

fn library(part: &str, edited: &str) -> Sandbox {
    let main = main_shape("[ sh:path ex:name ; sh:minCount 1 ]");
    pair(
        &format!("{main} ex:Part a sh:NodeShape ; {part} ."),
        &format!("{main} ex:Part a sh:NodeShape ; {edited} ."),
    )
}

#[test]
fn a_shape_without_a_target_gets_a_note_or_is_compared_on_request() {
    let sandbox = library(
        "sh:property [ sh:path ex:size ; sh:maxCount 2 ]",
        "sh:property [ sh:path ex:size ; sh:maxCount 1 ]",
    );
    let (code, plain) = report(&sandbox, "");
    assert_eq!(
        lines(&plain["notes"]),
        ["no-target: the shape was edited, and no target leads to it"]
    );
    assert_eq!((code, &plain["notes"][0]["shape"]), (0, &json!("http://example.org/Part")));
    let (code, all) = report(&sandbox, "--all-shapes");
    assert_eq!(lines(&all["changes"]), ["breaking: ex:size may now have at most 1 value (was 2)"]);
    assert_eq!((code, &all["notes"]), (1, &json!([])));
    assert!(!all.to_string().contains("urn:"), "{all:#}");
}

#[test]
fn a_library_is_compared_on_literals_too_and_closing_it_is_no_break() {
    assert_has(
        &diff(&library("sh:maxInclusive 5", "sh:maxInclusive 4"), "--all-shapes"),
        1,
        &["5 conformed to ex:Part before"],
    );
    let closed = "sh:closed true ; sh:ignoredProperties ( rdf:type rdfs:subClassOf ex:name )";
    let (code, report) = report(&library("sh:closed false", closed), "--all-shapes");
    assert_eq!((code, &report["bump"]), (0, &json!("minor")), "{report:#}");
}

#[test]
fn rules_and_default_values_get_notes_only_if_they_were_edited() {
    let old = main_shape("[ sh:path ex:p ; sh:maxCount 1 ; sh:defaultValue 1 ]")
        + "ex:Main sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; sh:object ex:A ] .
           [] a sh:NodeShape ; sh:class ex:Unused . ex:Spare a sh:NodeShape ; sh:class ex:B .";
    let notes = |from, to| lines(&report(&pair(&old, &old.replace(from, to)), "").1["notes"]);
    assert_eq!(notes("ex:Main", "ex:Renamed"), [""; 0]);
    assert_eq!(notes("ex:Spare", "ex:Renamed"), [""; 0]);
    assert_eq!(notes("ex:A ", "ex:B "), ["rule: sh:rule was edited, and rules are not compared"]);
    let default = "default-value: sh:defaultValue 1 on ex:p became sh:defaultValue 2, which validation does not use";
    assert_eq!(notes("Value 1", "Value 2"), [default]);
}

#[test]
fn a_query_with_a_severity_is_not_taken_for_a_shape_of_some_base() {
    let query = r#"ex:Q sh:severity sh:Warning ; sh:select "SELECT $this { }" ."#;
    let old = main_shape("[ sh:path ex:p ; sh:minCount 1 ]");
    assert_eq!(report(&pair(&old, &(old.clone() + query)), "").1["notes"], json!([]));
}

#[test]
fn an_unused_shape_is_not_called_edited_for_an_edit_in_what_it_refers_to() {
    let version = |most| {
        main_shape(&format!("[ sh:path ex:p ; sh:maxCount {most} ]"))
            + "[] sh:path ex:q ; sh:node ex:Main ; sh:maxCount 1 ."
    };
    assert_eq!(report(&pair(&version(1), &version(2)), "").1["notes"], json!([]));
}

#[test]
fn a_violation_that_gave_way_to_another_kind_of_warning_gets_a_note() {
    let old = main_shape("[ sh:path ex:p ; sh:nodeKind sh:IRI ]");
    let new = main_shape(
        "[ sh:path ex:p ; sh:not [ sh:nodeKind sh:BlankNodeOrLiteral ] ; sh:severity sh:Warning ],
        [ sh:path ex:p ; sh:nodeKind sh:IRIOrLiteral ]",
    );
    let (code, found) = report(&pair(&old, &new), "");
    assert_eq!((code, &found["changes"]), (0, &json!([])));
    assert_eq!(
        lines(&found["notes"]),
        [
            "violations-only: a value of ex:p no longer has to be an IRI (now sh:IRIOrLiteral); \
             with --severity violation, that is relaxing",
            "threshold: with --severity violation, the next version is minor"
        ]
    );
}

#[test]
fn a_misspelt_term_gets_a_note_only_where_it_is_new() {
    let version = |name: &str, extra: &str| {
        format!(
            "ex:{name} sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:Class ex:D ],
            [ sh:path ex:q ; sh:maxCount 1 ; {extra} ] ."
        )
    };
    let notes = |new: String| report(&pair(&version("S", ""), &new), "").1["notes"].clone();
    assert_eq!(notes(version("T", "")), json!([]));
    let added = notes(version("S", "sh:Class ex:D"));
    let note = "unknown-term: a term was added: sh:Class is not a SHACL property, so it constrains \
                nothing; did you mean sh:class?";
    assert_eq!(lines(&added), [note]);
    assert_eq!(added[0]["path"], "http://example.org/q");
}
