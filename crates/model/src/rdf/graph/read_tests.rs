//! The scanner against the general parser: whatever the first reads, the second reads alike.

use oxrdf::dataset::CanonicalizationAlgorithm;

use super::read::{Intake, scan_file};
use super::{Graph, GraphBuilder};
use crate::rdf::{Input, ReadOptions, Source};

const TURTLE: &str = r#"@prefix ex: <http://example.org/> . # a comment that ends in a dot.
PREFIX : <http://example.org/empty#>
@prefix a: <a/> . prefix true: <urn:true:>
ex:s a ex:C , a:b ; ex:p true , false, true:x ;; ex:q 1, -2.5, +3e4, .5E-1, 7.
ex:s.t ex:p ex:a.b:c , ex:%41\~x , ex:été , : , :1 , ex:x..y.
<s> <#p> <../o> , <http://example.org/a/../b?q=%20#f> , <http://example.org/\u00e9> , <> .
<s> <#p> <http://example.org/a/../b> , <file:/./a> , <x-1.a+b:c/..> .
_:x ex:p _:x.y , _:b1 , [] , [ ex:p [ ex:q () ] ; ] , ( 1 ( "a" ) [ a ex:C ] ) .
[ ex:p 'its' ] .
"#;

const STRINGS: &str = r#"@prefix ex: <http://example.org/> .
[ ex:p "" , 'a"b' , "t\t\"\\\u00e9\U0001F600 é"@EN-gb , "1"^^ex:d , "2"^^<http://example.org/d> ] .
( ex:a ) ex:p """one.
ex:not ex:a ex:triple .
"two" ""three""", '''x''' .
@base <http://example.com/base/> . BASE <deeper/>
@prefix ex: <other#> .
[] ex:p <o> , "s"^^<http://www.w3.org/2001/XMLSchema#string>.
"#;

const LINES: &str = r#"<http://a/s> <http://a/p#q> <http://a/o/./x> . # comment
_:x <http://a/p> "a\n\u00e9"@en-US .

_:x.y <urn:p> "1"^^<http://a/d>.
<s> <#p> "1"^^<../d> .
<http://a/\u00e9> <urn:p> _:b1 .
"#;

const QUADS: &str = "<urn:s> <urn:p> \"o\" <urn:g> .\n_:s <urn:p> _:o _:g .\n<urn:s> <urn:p> _:o .";

const SAMPLES: [(&str, &str); 4] =
    [("a.ttl", TURTLE), ("a.ttl", STRINGS), ("a.nt", LINES), ("a.nq", QUADS)];

fn open(name: &str, text: &str) -> Option<Input> {
    Input::open(Source::text(name, text, &ReadOptions::default()).unwrap()).ok()
}

fn scanned(name: &str, text: &str, block_bytes: usize) -> Option<Graph> {
    let mut graph = GraphBuilder::default();
    scan_file(open(name, text)?, 0, block_bytes, Intake::default(), &mut graph)?;
    Some(graph.finish())
}

fn parsed(name: &str, text: &str) -> Option<Graph> {
    let mut triples = Vec::new();
    open(name, text)?.read(0, &ReadOptions::default(), |triple| triples.push(triple)).ok()?;
    Some(triples.into_iter().collect())
}

fn canonical(graph: &Graph) -> oxrdf::Graph {
    let mut graph: oxrdf::Graph = graph.triples().collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

#[test]
fn blocks_of_any_size_give_the_graph_of_the_general_parser() {
    for (name, text) in SAMPLES {
        let whole = scanned(name, text, 1 << 20).unwrap_or_else(|| panic!("stuck in {text}"));
        assert_eq!(canonical(&whole), canonical(&parsed(name, text).unwrap()));
        for block_bytes in 1..text.len() {
            let cut = scanned(name, text, block_bytes).unwrap();
            assert!(cut.triples().eq(whole.triples()), "in blocks of {block_bytes}: {text}");
        }
    }
}

#[test]
fn damaged_text_is_read_alike_or_left_to_the_general_parser() {
    let marks: Vec<char> = " \n.,;:#<>\"'\\@^_-+%/[](){}|?*=~aeu01é×\u{b7}\0".chars().collect();
    let mut rng = fastrand::Rng::with_seed(7);
    let mut read = 0;
    for (name, text) in SAMPLES.iter().cycle().take(8_000) {
        let mut chars: Vec<char> = text.chars().collect();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..chars.len());
            let replacement = rng.bool().then(|| marks[rng.usize(..marks.len())]);
            chars.splice(at..chars.len().min(at + rng.usize(..3)), replacement);
        }
        let text = String::from_iter(chars);
        if let Some(graph) = scanned(name, &text, 1 << 12) {
            let expected = parsed(name, &text).unwrap_or_else(|| panic!("not RDF: {text}"));
            assert_eq!(canonical(&graph), canonical(&expected), "{text}");
            read += 1;
        }
    }
    assert!(read > 1_000, "only {read} texts were scanned");
}

#[test]
fn a_large_file_keeps_the_wanted_triples_whoever_reads_it() {
    let lines = (0..20_000).map(|n| format!("<urn:s{n}> <urn:p{}> [ <urn:p0> {n} ] .\n", n % 2));
    let body: String = lines.collect();
    let directory = tempfile::tempdir().unwrap();
    let read = |ending: &str| {
        let file = directory.path().join("large.trig");
        std::fs::write(&file, format!("{body}{ending}")).unwrap();
        let subjects = &[oxrdf::NamedNode::new_unchecked("urn:s7")];
        let intake =
            Intake { keeps: &|iri| iri.as_str() == "urn:p0", subjects, ..Intake::default() };
        Graph::read(&[file.to_str().unwrap()], &ReadOptions::default(), intake)
    };
    assert_eq!(read("").unwrap().0.len(), 30_001);
    assert_eq!(read("<urn:g> { <urn:s> <urn:p0> 1 }").unwrap().0.len(), 30_002);
    let error = read("<urn:s> <urn:p0> , .\n").unwrap_err().to_string();
    assert!(error.contains("large.trig:20001"), "{error}");
}

#[test]
fn blocks_of_any_size_give_the_places_of_the_general_parser() {
    let sorted = |summary: crate::rdf::ReadSummary| {
        let mut starts: Vec<_> = summary.trail.iter().collect();
        starts.sort_unstable();
        starts
    };
    for (name, text) in SAMPLES {
        let parsed = open(name, text).unwrap().read(0, &ReadOptions::default(), drop).unwrap();
        let expected = sorted(parsed);
        assert!(!expected.is_empty() && expected.as_flattened().iter().all(|it| it.line > 0));
        for bytes in 1..=text.len() {
            let (input, graph) = (open(name, text).unwrap(), &mut GraphBuilder::default());
            let (_, scanned) = scan_file(input, 0, bytes, Intake::default(), graph).unwrap();
            assert_eq!(sorted(scanned), expected, "in blocks of {bytes}: {text}");
        }
    }
}
