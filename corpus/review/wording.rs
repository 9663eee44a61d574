//! How a change and its shape are put into words.

use super::{assert_has, diff, lines, main_shape, report};
use crate::sandbox::pair;

#[test]
fn an_edit_that_matters_both_ways_reads_differently_each_way() {
    let old =
        main_shape("[ sh:path ex:p ; sh:xone ( [ sh:maxInclusive 5 ] [ sh:minInclusive 5 ] ) ]");
    let (_, report) = report(&pair(&old, &old.replace("maxInclusive 5", "maxInclusive 4")), "");
    let [a, b] = &report["changes"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_ne!(a["message"], b["message"]);
}

#[test]
fn a_shape_that_is_named_by_a_hash_goes_by_its_class() {
    let name = "ex:5d6f1c0e8a7b4c3d9e2f1a0b6c5d4e3f";
    let old = main_shape(name) + name + " sh:path ex:p ; sh:maxCount 2 .";
    assert_has(
        &diff(&pair(&old, &old.replace("Count 2", "Count 1")), ""),
        1,
        &["breaking: ex:C: ex:p may now"],
    );
}

#[test]
fn markdown_shows_what_is_gone_where_it_was() {
    let kept = main_shape("[ sh:path ex:p ; sh:minCount 1 ]");
    let gone = "ex:Gone sh:targetClass ex:D ;\n sh:class ex:E .";
    let sandbox = pair(&format!("{kept}{gone}"), &kept);
    let line = &report(&sandbox, "").1["changes"][0]["locations"][0]["line"];
    let item = format!("an instance of `ex:E` (was at `a.ttl:{line}:2`)\n");
    assert_has(&diff(&sandbox, "--format markdown"), 0, &[&item]);
}

#[test]
fn a_constraint_that_gave_way_to_a_union_names_it() {
    let union = "sh:or ( [ sh:nodeKind sh:IRI ] [ sh:class ex:D ] )";
    let old = main_shape("[ sh:path ex:p ; sh:class ex:D ; sh:maxCount 1 ]");
    let (_, report) = report(&pair(&old, &main_shape(&format!("[ sh:path ex:p ; {union} ]"))), "");
    let class = "relaxing: a value of ex:p no longer has to be an instance of ex:D";
    let count = "relaxing: ex:p may now have more than 1 value";
    assert_eq!(lines(&report["changes"]), [&format!("{class} (now {union})"), count]);
}

#[test]
fn a_shape_for_the_ends_of_a_predicate_says_which_nodes_it_is_about() {
    let old = "ex:S sh:targetSubjectsOf ex:p . ex:T sh:targetObjectsOf ex:p ; sh:class ex:C .";
    let new = "ex:S sh:targetSubjectsOf ex:p ; sh:class ex:C . ex:T sh:targetObjectsOf ex:p .";
    assert_eq!(
        lines(&report(&pair(old, new), "").1["changes"]),
        [
            "breaking: each subject of ex:p must now be an instance of ex:C",
            "relaxing: a value of ex:p no longer has to be an instance of ex:C"
        ]
    );
}

#[test]
fn a_decided_edit_of_a_query_says_what_it_does() {
    let select = |value| format!("sh:select 'SELECT $this {{ $this <urn:p> {value} }}'");
    let constraint = |it| format!("ex:S sh:targetClass ex:C ; sh:sparql [ {} ] .", select(it));
    let target = |it| format!("ex:S sh:target [ {} ] ; sh:class ex:C .", select(it));
    let changes = |old: String, new: String| lines(&report(&pair(&old, &new), "").1["changes"]);
    assert_eq!(
        changes(constraint("<urn:a>"), constraint("<urn:b>")),
        [
            "breaking: sh:sparql was edited, and rejects more",
            "relaxing: sh:sparql was edited, and accepts more"
        ]
    );
    assert_eq!(
        changes(target("<urn:a>"), target("<urn:b>")),
        [
            "breaking: the sh:target was edited, and the shape applies to nodes that it did not",
            "relaxing: the sh:target was edited, and the shape no longer applies to some nodes"
        ]
    );
}

#[test]
fn a_query_goes_by_its_name_or_by_its_message_without_links() {
    let select = "sh:select 'SELECT $this { $this a <urn:x> }'";
    let old = format!(
        "ex:S sh:targetClass ex:C ; sh:sparql ex:Q . ex:Q {select} ; sh:message 'No.' .
        ex:T sh:targetClass ex:D ; sh:sparql [ {select} ; sh:message '<https://a.example/> No x.' ] ."
    );
    let ended = diff(&pair(&old, "ex:S sh:targetClass ex:C ."), "--format short");
    assert_has(&ended, 0, &["meet sh:sparql ex:Q\n", "meet sh:sparql \"No x.\"\n"]);
}

#[test]
fn a_short_finding_has_its_repair() {
    let sandbox = pair("ex:S sh:targetClass ex:C ; sh:node ex:Missing .", "");
    let help = sandbox.run("check a.ttl --format json").json()["findings"][0]["help"].clone();
    let ending = format!("; help: {}\n", help.as_str().unwrap());
    assert!(sandbox.run("check a.ttl --format short").stdout.contains(&ending));
}
