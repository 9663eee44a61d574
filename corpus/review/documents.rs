//! What makes up each side: overlays, revisions, imports and subclasses.

use serde_json::json;

use super::{assert_has, diff, lines, main_shape, report};
use crate::sandbox::{Sandbox, pair};

const BASE: &str =
    "ex:Base sh:targetClass ex:D ; sh:property ex:Name . ex:Name sh:path ex:name ; sh:minCount 1 .";

#[test]
fn an_overlay_gets_a_note_without_its_base_and_a_change_with_it() {
    let old = main_shape("[ sh:path ex:p ; sh:class ex:A ]");
    let sandbox =
        pair(&old, &format!("{old} ex:Name sh:deactivated true .")).turtle("base.ttl", BASE);
    let (code, alone) = report(&sandbox, "");
    let note = "undefined-shape: sh:deactivated true was added, and the shape is not defined here; \
                --with adds the files that define it";
    assert_eq!((code, lines(&alone["notes"])), (0, vec![note.to_owned()]));
    let (code, whole) = report(&sandbox, "--with base.ttl");
    assert_eq!(lines(&whole["changes"]), ["relaxing: the shape for ex:name is now deactivated"]);
    assert_eq!((code, &whole["notes"]), (0, &json!([])));
    let implies = |flag| sandbox.run(&format!("implies a.ttl a.ttl {flag} base.ttl")).code;
    assert_eq!(["--with", "--with-old", "--with-new"].map(implies), [0, 0, 1]);
}

#[test]
fn a_tracked_base_is_read_at_the_revision_of_its_side() {
    let sandbox = pair("", "").turtle("base.ttl", BASE).committed();
    let sandbox = sandbox.turtle("base.ttl", &BASE.replace("Count 1", "Count 2"));
    assert_has(
        &sandbox.run("diff HEAD:a.ttl a.ttl --with base.ttl"),
        1,
        &["at least 2 values (was 1)", "HEAD:base.ttl"],
    );
}

#[test]
fn a_revision_alone_means_the_same_path_there() {
    let shape = |most| main_shape(&format!("[ sh:path ex:p ; sh:maxCount {most} ]"));
    let sandbox = Sandbox::new()
        .turtle("shapes/a.ttl", &shape(2))
        .committed()
        .turtle("shapes/a.ttl", &shape(1));
    for new in ["shapes", "shapes/a.ttl", "./shapes/"] {
        assert_has(&sandbox.run(&format!("diff HEAD {new}")), 1, &["(was 2)", "HEAD:shapes/a.ttl"]);
    }
    assert_eq!(crate::sandbox::run_in(&sandbox.path().join("shapes"), "diff HEAD a.ttl").code, 1);
    assert_eq!(sandbox.run("diff no-such-thing shapes").code, 2);
    assert_eq!(sandbox.turtle("fresh.ttl", "").run("diff HEAD fresh.ttl").code, 2);
}

fn importing(iris: &str) -> String {
    format!(
        "ex:o <http://www.w3.org/2002/07/owl#imports> {iris} . ex:S sh:targetClass ex:C ; sh:class ex:D ."
    )
}

#[test]
fn another_import_that_is_not_read_is_an_unknown_change() {
    let sandbox = pair(&importing("<urn:kept>, <urn:v1>"), &importing("<urn:v2>, <urn:kept>"));
    let (code, found) = report(&sandbox, "");
    let change = "unknown: among the imports that were not read, the document now has <urn:v2>, \
                  and no longer has <urn:v1>";
    assert_eq!((code, lines(&found["changes"])), (3, vec![change.to_owned()]));
    for command in ["diff", "implies", "implies --all", "equiv"] {
        let run = |flags: &str| sandbox.run(&format!("{command} a.ttl b.ttl {flags}"));
        assert_has(&run(""), 3, &["<urn:v2>, which was not read"]);
        assert_eq!(run("--left-out ignore").code, 0, "{command}");
    }
    let sandbox = sandbox.turtle("v.ttl", "");
    assert_eq!(diff(&sandbox, "--import urn:v1=v.ttl --import urn:v2=v.ttl").code, 0);

    // A baseline accepts these imports, and not the next.
    assert_eq!(diff(&sandbox, "--write-baseline known.json").code, 0);
    assert_eq!(diff(&sandbox, "--baseline known.json").code, 0);
    let sandbox = sandbox.turtle("b.ttl", &importing("<urn:v3>, <urn:kept>"));
    assert_eq!(diff(&sandbox, "--baseline known.json").code, 3);
}

#[test]
fn an_import_that_is_not_read_matters_only_where_it_could_ask_for_more() {
    let codes = |a: &str, b: &str| {
        let sandbox = pair(&importing(a), &importing(b));
        ["diff", "implies", "implies --all", "equiv"]
            .map(|command| sandbox.run(&format!("{command} a.ttl b.ttl")).code)
    };
    assert_eq!(codes("<urn:a>, <urn:b#>", "<urn:b>, <urn:a>"), [0, 0, 0, 0]);
    assert_eq!(codes("<urn:a>, <urn:b>", "<urn:a>"), [3, 0, 0, 3]);
    assert_eq!(codes("<urn:a>", "<urn:a>, <urn:b>"), [3, 3, 3, 3]);
    assert_eq!(codes("<urn:a>", "<urn:a>, sh:"), [0, 0, 0, 0]);
}

#[test]
fn subclass_triples_get_a_hint_only_if_counting_them_could_matter() {
    let is_hinted = |triple: &str| {
        let shapes = format!(
            "ex:S sh:targetClass ex:C ; sh:class ex:D . ex:T sh:targetClass ex:E . {triple} ."
        );
        diff(&pair(&shapes, &shapes), "").stderr.contains("--subclasses-in-shapes")
    };
    assert!(!is_hinted("ex:T rdfs:subClassOf ex:S"));
    assert!(is_hinted("ex:E rdfs:subClassOf ex:C") && is_hinted("ex:F rdfs:subClassOf ex:D"));
}
