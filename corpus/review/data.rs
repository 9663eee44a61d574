//! The nodes of `--data` that each change affects.

use serde_json::Value;

use super::{main_shape, report};
use crate::sandbox::pair;

/// Each change's message, with the nodes of the data that it affects.
fn affected(old: &str, new: &str, data: &str) -> Vec<String> {
    let (_, report) = report(&pair(old, new).turtle("data.ttl", data), "--data data.ttl");
    let line = |it: &Value| {
        assert_eq!(it["affected"], it["affectedNodes"].as_array().unwrap().len());
        format!("{} {}", it["message"].as_str().unwrap(), it["affectedNodes"])
            .replace("http://example.org/", "")
    };
    report["changes"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_changes_that_hit_the_data_come_first_with_their_nodes() {
    let old = main_shape(
        "[ sh:path ex:q ; sh:maxCount 2 ], [ sh:path ex:p ; sh:maxCount 2 ], [ sh:path ex:name ; sh:minCount 1 ]",
    );
    let data = r#"ex:a a ex:C ; ex:name "a" ; ex:p 1, 2 . ex:b a ex:C ; ex:name "b" ; ex:p 1, 2 ; ex:q 1 .
        ex:c a ex:C ; ex:p 1 . ex:broken a ex:C ; ex:p 1, 2, 3 ."#;
    let expected = [
        r#"ex:p may now have at most 1 value (was 2) ["a","b"]"#,
        "ex:q may now have at most 1 value (was 2) []",
    ];
    assert_eq!(affected(&old, &old.replace("maxCount 2", "maxCount 1"), data), expected);
}

#[test]
fn nested_edits_new_targets_and_relaxations_have_their_nodes() {
    let old = main_shape("[ sh:path ex:home ; sh:node ex:Home ]")
        + "ex:Home sh:property [ sh:path ex:zip ; sh:minCount 1 ], [ sh:path ex:kind ; sh:in ( 1 2 ) ] .";
    let data =
        "ex:a a ex:C ; ex:home [ ex:kind 2 ] . ex:b a ex:C ; ex:home [ ex:zip 1 ; ex:kind 3 ] .
        ex:d a ex:D ; ex:home [] . ex:e a ex:E ; ex:home [] .";
    let kinds = [r#"ex:kind may no longer be 2 ["a"]"#, r#"ex:kind may now also be 3 ["b"]"#];
    assert_eq!(affected(&old, &old.replace("1 2", "1 3"), data), kinds);
    let targets = [
        r#"the shape now applies to instances of ex:D ["d"]"#,
        r#"the shape now applies to instances of ex:E ["e"]"#,
    ];
    assert_eq!(affected(&old, &old.replace("ex:C", "ex:C, ex:D, ex:E"), data), targets);
}
