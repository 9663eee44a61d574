//! Cycles, and input that is too large or too deep.

use super::*;

fn error(text: &str) -> String {
    try_load(&format!(":S {text} ."), false).unwrap_err().to_string()
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inner + &close.repeat(depth)
}

#[test]
fn cyclic_lists_and_paths_are_errors() {
    let list = "_:l . _:l rdf:first :a ; rdf:rest _:l";
    for parameter in ["sh:in", "sh:or", "sh:path", "sh:languageIn"] {
        let expected = format!("a.ttl:2:19: the list of {parameter} is cyclic");
        assert_eq!(error(&format!("sh:class :C ;  {parameter} {list}")), expected);
    }
    let path = error("a sh:PropertyShape ; sh:path _:p . _:p sh:inversePath ( :a _:p )");
    assert_eq!(path, "a.ttl:2:25: this path is cyclic: it contains itself");
}

#[test]
fn paths_are_bounded_in_depth_and_in_expanded_size() {
    let path =
        |depth| format!("sh:class :C ; sh:path {}", nested("[ sh:inversePath ", ":p", "]", depth));
    assert!(main_shape(&shape(&path(100))).path.is_some());
    assert!(error(&path(101)).contains("nested 100 deep"));
    let doubling =
        (0..60).map(|n| format!(" . _:p{n} sh:alternativePath ( _:p{0} _:p{0} )", n + 1));
    let text = format!(
        "sh:class :C ; sh:path _:p0 {} . _:p60 sh:inversePath :p",
        doubling.collect::<String>()
    );
    assert!(error(&text).contains("10000 parts"));
}

#[test]
fn shapes_are_bounded_in_depth() {
    let chain = |depth| nested("sh:not [ ", "sh:class :C", "]", depth);
    assert_eq!(shape(&chain(50_000)).shapes.len(), 50_001);
    assert!(error(&chain(50_001)).ends_with("shapes may be nested 50000 deep, at most"));
}

#[test]
fn a_list_that_many_shapes_share_is_bounded() {
    let users: String = (0..1000).map(|n| format!(" . :S{n} sh:or _:list")).collect();
    let text = format!(
        "a sh:NodeShape {users} . _:list rdf:first :S ; rdf:rest ( {})",
        ":S ".repeat(6000)
    );
    assert!(error(&text).contains("expand to more than"));
}

#[test]
fn a_deep_extension_is_described_without_recursion() {
    let document = shape(&format!("sh:expression {}", nested("[ :f ", "1", "]", 50_000)));
    assert_eq!(atoms(&document)[0].kind, OpaqueKind::Unsupported);
}

#[test]
fn a_huge_count_keeps_what_can_be_said_of_it() {
    let huge = "9".repeat(30);
    let document = shape(&format!("sh:path :p ; sh:minCount {huge} ; sh:maxCount {huge}"));
    let expected = ["sh:minCount 1000000000000000000", "sh:minCount …", "sh:maxCount …"];
    assert_eq!(constraints(&document), expected);
}

#[test]
fn a_query_that_is_too_deep_or_too_long_is_left_out() {
    let kind = |filter: String| {
        let text = format!("sh:sparql [ sh:select 'SELECT $this {{ FILTER({filter}) }}' ]");
        atoms(&shape(&text)).remove(0).kind
    };
    for filter in
        [nested("(", "1", ")", 60), nested("STR(", "1", ")", 60), nested("1||", "1", "", 450)]
    {
        assert!(matches!(kind(filter), OpaqueKind::Sparql(_)));
    }
    for filter in [
        nested("(", "1", ")", 200_000),
        nested("(", "1", ")", 70),
        nested("!(", "1", ")", 60),
        nested("SUBSTR(", "1", ", 1)", 60),
        nested("1+", "1", "", 49_000),
        nested("1||", "1", "", 33_000),
        nested("!", "1", "", 99_000),
    ] {
        assert!(!matches!(kind(filter), OpaqueKind::Sparql(_)));
    }
}
