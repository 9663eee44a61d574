//! What the library must share with the command. Its examples are tested where they stand.

use shapeproof::{Error, Options, Shapes};

fn parse(text: &str) -> Shapes {
    let prefixes = "PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX ex: <http://example.org/>";
    Shapes::parse("shapes.ttl", &format!("{prefixes} {text}"), &Options::new()).unwrap()
}

#[test]
fn deep_shapes_need_no_large_stack_of_the_caller() {
    const DEPTH: usize = 5_000;
    let nested = |length: u32| {
        let (open, close) = ("[ sh:not ".repeat(DEPTH), "]".repeat(DEPTH));
        parse(&format!(
            "ex:S sh:targetObjectsOf ex:p ; sh:node {open} [ sh:maxLength {length} ] {close} ."
        ))
    };
    let (short, long, options) = (nested(1), nested(2), Options::new());
    assert_eq!(shapeproof::implies(&short, &long, &options).holds(), Some(true));
    assert_eq!(shapeproof::implies(&long, &short, &options).holds(), Some(false));
    assert_eq!(shapeproof::diff(&short, &long, &options).unwrap().changes.len(), 1);
    assert!(shapeproof::validate(&short, [], &options).unwrap().conforms);
}

#[test]
fn a_query_that_cannot_be_run_never_looks_like_conformance() {
    let query = "SELECT $this { FILTER <urn:function>($this) }";
    let shapes = parse(&format!("ex:S sh:targetNode 1 ; sh:sparql [ sh:select '{query}' ] ."));
    let outcome = shapeproof::validate(&shapes, [], &Options::new());
    assert!(matches!(outcome, Err(Error::Undecided(_))), "{outcome:?}");
}
