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

#[test]
fn a_verdict_that_rests_on_what_was_left_out_is_given_only_on_request() {
    let ignoring = Options::new().left_out(shapeproof::LeftOut::Ignore);
    let nothing = parse("ex:S sh:targetNode 1 .");
    for text in ["sh:minLength 'x'", "sh:entailment <http://www.w3.org/ns/entailment/RDFS>"] {
        let shapes = parse(&format!("ex:S sh:targetNode 1 ; {text} ."));
        assert_eq!(shapes.left_out().len(), 1);
        let outcome = shapeproof::validate(&shapes, [], &Options::new());
        assert!(matches!(outcome, Err(Error::Undecided(_))), "{outcome:?}");
        let report = shapeproof::validate(&shapes, [], &ignoring).unwrap();
        assert_eq!((report.conforms, report.focus_nodes), (true, 1));
        assert_eq!(shapeproof::implies(&nothing, &shapes, &Options::new()).holds(), None);
        assert_eq!(shapeproof::implies(&nothing, &shapes, &ignoring).holds(), Some(true));
    }
}

#[test]
fn assumptions_come_from_subclasses_that_only_one_document_sees() {
    let shape = "ex:S sh:targetClass ex:C ; sh:nodeKind sh:IRI .";
    let below = "ex:D <http://www.w3.org/2000/01/rdf-schema#subClassOf> ex:C .";
    let (a, b) = (parse(&format!("{shape} {below}")), parse(shape));
    let options = Options::new().subclasses_in_shapes(true);
    assert!(shapeproof::assumptions(&a, &b, &options)[0].contains("ex:C"));
    assert!(shapeproof::assumptions(&a, &a, &options).is_empty());
}
