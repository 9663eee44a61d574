//! The command `validate` and its reports.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::sandbox::Sandbox;

const LINK: &str = "ex:Link sh:targetNode ex:n0 ; sh:property ex:Next , ex:Label .
    ex:Next sh:path ex:next ; sh:node ex:Link . ex:Label sh:path ex:label ; sh:minCount 1 .";

/// Links from `ex:n0`, the last of which leads to `ex:n{last}`.
fn links(count: usize, last: usize) -> String {
    let next = |n: usize| if n + 1 == count { last } else { n + 1 };
    (0..count).map(|n| format!("ex:n{n} ex:label {n} ; ex:next ex:n{} .\n", next(n))).collect()
}

fn sandbox(shapes: &str, data: &str) -> Sandbox {
    Sandbox::new().turtle("s.ttl", shapes).turtle("d.ttl", data)
}

#[test]
fn a_result_names_its_next_cause_and_a_capped_chain() {
    let ended = sandbox(LINK, &links(50, 50)).run("validate -s s.ttl d.ttl --format json");
    let result = &ended.json()["results"][0];
    let cause = json!({
        "focusNode": "http://example.org/n1",
        "path": "http://example.org/next",
        "value": "http://example.org/n2",
        "sourceShape": "http://example.org/Next",
        "component": "http://www.w3.org/ns/shacl#NodeConstraintComponent",
    });
    assert_eq!((ended.code, &result["cause"]), (1, &cause));
    let lines = result["explanation"].as_array().unwrap();
    assert_eq!(lines[8..], ["… 41 more steps", "because at ex:n50: ex:label has no value"]);
}

#[test]
fn a_cycle_is_spelt_out_unless_it_is_long() {
    for (count, flags, ending) in [
        (1, "", "only supported by the cycle ex:n0 → ex:n0"),
        (3, "", "only supported by the cycle ex:n1 → ex:n2 → ex:n0 → ex:n1"),
        (99, "", "ex:n7 → ex:n8 → … → ex:n1"),
        (1, "--recursion kripke-kleene", "undefined, as it depends on the cycle ex:n0 → ex:n0"),
    ] {
        let ended =
            sandbox(LINK, &links(count, 0)).run(&format!("validate -s s.ttl d.ttl {flags}"));
        assert!(ended.stdout.lines().any(|line| line.ends_with(ending)), "{ended:?}");
    }
}

#[test]
fn the_assignment_has_every_node() {
    let sandbox = sandbox("ex:S sh:targetNode ex:a ; sh:not ex:S .", "ex:a ex:unseen 1 .");
    let ended = sandbox.run("validate -s s.ttl d.ttl --assignment --format json");
    let entry =
        |node| json!({ "shape": "http://example.org/S", "node": node, "value": "undefined" });
    let one = "\"1\"^^<http://www.w3.org/2001/XMLSchema#integer>";
    assert_eq!(ended.json()["assignment"], json!([entry("http://example.org/a"), entry(one)]));
    assert_eq!(sandbox.run("validate -s s.ttl d.ttl --assignment --format turtle").code, 2);
}

#[test]
fn users_text_stays_text_in_every_format() {
    let shapes =
        r#"ex:S sh:targetObjectsOf ex:p ; sh:maxLength 1 ; sh:message "a\n\"b\u001b[0m" ."#;
    let sandbox = sandbox(shapes, r#"ex:a ex:p "x\" .\n\u001b" , <urn:with\u0020space> ."#);
    let run = |format| sandbox.run(&format!("validate -s s.ttl d.ttl --format {format}"));
    assert!(!run("text").stdout.contains('\u{1b}'));
    assert_eq!(run("json").json()["results"][0]["message"], "a\n\"b\u{1b}[0m");
    let turtle = run("turtle").stdout;
    let triples = oxttl::TurtleParser::new().lenient().for_slice(&turtle).map(Result::unwrap);
    let values = triples.filter(|triple| triple.predicate.as_str().ends_with("#value"));
    let values: Vec<_> = values.map(|triple| triple.object.to_string()).collect();
    assert_eq!(values, [r#""x\" .\n\u001B""#, "<urn:with space>"]);
}

#[test]
fn what_was_left_out_is_part_of_the_verdict() {
    let sandbox = sandbox("ex:S sh:targetNode ex:a ; sh:minLength \"n\" .", "");
    let ended = sandbox.run("validate -s s.ttl d.ttl --quiet");
    assert!(ended.code == 3 && ended.stdout.contains("left out: s.ttl:2"), "{ended:?}");
    assert_eq!(
        sandbox.run("validate -s s.ttl d.ttl --format json").json()["leftOut"][0]["line"],
        2
    );
}

#[test]
fn a_query_that_fails_is_unknown() {
    let query = "SELECT $this { FILTER <urn:function>($this) }";
    let sandbox =
        sandbox(&format!("ex:S sh:targetNode 1 ; sh:sparql [ sh:select '{query}' ] ."), "");
    let ended = sandbox.run("validate -s s.ttl d.ttl --format json");
    assert_eq!((ended.code, &ended.json()["conforms"]), (3, &json!(null)));
    assert!(
        ended.json()["reason"].as_str().unwrap().starts_with("s.ttl:2")
            && ended.stderr.contains("<urn:function>")
    );
}

#[test]
fn a_failure_that_rests_on_a_refused_query_is_unknown() {
    let negated = "sh:not [ sh:sparql [ sh:select 'SELECT $this { FILTER <urn:f>($this) }' ] ]";
    for (more, code) in [("", 3), ("; sh:class ex:C", 1)] {
        let sandbox = sandbox(&format!("ex:S sh:targetNode 1 ; {negated} {more} ."), "");
        assert_eq!(sandbox.run("validate -s s.ttl d.ttl").code, code, "{more}");
    }
}

#[test]
fn a_large_file_gives_one_report_zipped_or_not_and_at_any_number_of_threads() {
    let shapes =
        "ex:S sh:targetSubjectsOf ex:next ; sh:path ex:label ; sh:pattern '[^7]..$|^.?.$' .";
    let sandbox = sandbox(shapes, &links(50_000, 0));
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(sandbox.read("d.ttl").unwrap().as_bytes()).unwrap();
    let sandbox = sandbox.file("d.ttl.gz", zipped.finish().unwrap());
    let plain = sandbox.run("validate -s s.ttl d.ttl --threads 1");
    assert!(plain.stdout.ends_with("5000 results under s.ttl, with 50000 focus nodes\n"));
    assert!(plain.stderr.is_empty());
    let mut unzipped = sandbox.run("validate -s s.ttl d.ttl.gz --threads 3");
    unzipped.stdout = unzipped.stdout.replace("d.ttl.gz:", "d.ttl:");
    assert_eq!(unzipped, plain);
}
