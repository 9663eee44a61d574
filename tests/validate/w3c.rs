//! The W3C SHACL test suite. Whole reports are compared, up to the labels of blank nodes.

use std::path::{Path, PathBuf};

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::vocab::rdf;
use oxrdf::{Graph, Literal, NamedNode, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};
use shapeproof::budget::Budget;
use shapeproof::rdf::{ReadOptions, read_triples};
use shapeproof::semantics::Semantics;
use shapeproof::shapes::{LoadOptions, load, sh};
use shapeproof::validate::Validator;

const MANIFEST: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const SUITE: &str = "http://www.w3.org/ns/shacl-test#";

#[test]
fn core() {
    run_suite("core", 98);
}

#[test]
fn sparql() {
    run_suite("sparql", 23);
}

/// What is not supported must be refused, never answered.
#[test]
fn the_draft_of_shacl_1_2() {
    const REFUSED: [&str; 6] = [
        "deactivated-003",
        "memberShape-001",
        "nodeByExpression-001",
        "reifierShape-001",
        "uniqueValuesFor-001",
        "uniqueValuesFor-002",
    ];
    let Some(suite) = crate::outside::outside_data("w3c-shacl-1.2") else { return };
    let files = files_in(suite.join("core"));
    assert_eq!(files.len(), 30);
    for file in files {
        if !REFUSED.iter().any(|name| file.file_stem().unwrap() == *name) {
            assert_eq!(run_test(&file), Some(Ok(())), "{file:?}");
        } else if let Ok(document) = load(&[file.to_str().unwrap()], &LoadOptions::default()) {
            let validator = Validator::new(&document, &Semantics::default());
            let (graph, budget) = (triples(&file).into_iter().collect(), Budget::default());
            let report = validator.validate(&graph, &budget).unwrap();
            assert!(validator.vouch_for(&report, &graph, &budget).is_err(), "{file:?}");
        }
    }
}

fn files_in(suite: PathBuf) -> Vec<PathBuf> {
    let entries = |directory: PathBuf| directory.read_dir().unwrap().map(|it| it.unwrap().path());
    entries(suite).filter(|it| it.is_dir()).flat_map(entries).collect()
}

fn run_suite(name: &str, size: usize) {
    let Some(suites) = crate::outside::outside_data("w3c-shacl") else { return };
    let files = files_in(suites.join(name)).into_iter();
    let outcomes: Vec<_> = files.filter_map(|file| Some((run_test(&file)?, file))).collect();
    let failures: Vec<_> = outcomes
        .iter()
        .filter_map(|(outcome, file)| {
            Some(format!("{}: {}", file.display(), outcome.as_ref().err()?))
        })
        .collect();
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
    assert_eq!(outcomes.len(), size);
}

/// Runs the test that a file describes, if it describes one.
fn run_test(file: &Path) -> Option<Result<(), String>> {
    let manifest = Graph::from_iter(triples(file));
    let object = |namespace: &str, name: &str| {
        let predicate = NamedNode::new_unchecked(format!("{namespace}{name}"));
        Some(manifest.triples_for_predicate(&predicate).next()?.object)
    };
    let sibling = |name: &str| match object(SUITE, name)? {
        TermRef::NamedNode(iri) => Some(file.with_file_name(iri.as_str().rsplit('/').next()?)),
        _ => None,
    };
    let (shapes, data) = (sibling("shapesGraph")?, sibling("dataGraph")?);
    let expected = object(MANIFEST, "result")?;
    let must_fail = expected.to_string() == format!("<{SUITE}Failure>");
    let options = LoadOptions { strict: must_fail, ..LoadOptions::default() };
    Some(match load(&[shapes.to_str()?], &options) {
        Err(_) if must_fail => Ok(()),
        Ok(_) if must_fail => Err("strict loading accepts it".into()),
        Err(error) => Err(error.to_string()),
        Ok(document) => Validator::new(&document, &Semantics::default())
            .detailed()
            .validate(&triples(&data).into_iter().collect(), &Budget::default())
            .map_err(|undecided| undecided.to_string())
            .and_then(|report| compare(&report.triples(|_| None).collect(), &manifest, expected)),
    })
}

fn triples(file: &Path) -> Vec<Triple> {
    let mut triples = Vec::new();
    read_triples(&[file.to_str().unwrap()], &ReadOptions::default(), |it| triples.push(it))
        .unwrap();
    triples
}

fn compare(actual: &Graph, manifest: &Graph, expected: TermRef<'_>) -> Result<(), String> {
    let report = actual.subject_for_predicate_object(rdf::TYPE, &sh("ValidationReport")).unwrap();
    let expected = essence(manifest, resource(expected), |_| true);
    // The suite asks only for the messages that it lists.
    let actual = essence(actual, report, |message| expected.iter().any(|it| it.object == message));
    if actual == expected { Ok(()) } else { Err(format!("expected\n{expected}found\n{actual}")) }
}

/// The report and its results in canonical form, with each path spelt out in a literal.
fn essence(
    graph: &Graph,
    report: NamedOrBlankNodeRef<'_>,
    keeps_message: impl Fn(TermRef<'_>) -> bool,
) -> Graph {
    let results = graph.objects_for_subject_predicate(report, &sh("result")).collect::<Vec<_>>();
    let subjects = results.into_iter().map(resource).chain([report]);
    let mut essence = Graph::new();
    for triple in subjects.flat_map(|subject| graph.triples_for_subject(subject)) {
        if triple.predicate == sh("resultPath") {
            let path = Literal::from(spell(graph, triple.object));
            essence.insert(TripleRef::new(triple.subject, triple.predicate, &path));
        } else if triple.predicate == sh("detail") {
            // The standard leaves details to each processor, and the suite compares none.
        } else if triple.predicate != sh("resultMessage") || keeps_message(triple.object) {
            essence.insert(triple);
        }
    }
    essence.canonicalize(CanonicalizationAlgorithm::Unstable);
    essence
}

fn spell(graph: &Graph, term: TermRef<'_>) -> String {
    let TermRef::BlankNode(node) = term else { return term.to_string() };
    let mut fields: Vec<_> = graph
        .triples_for_subject(node)
        .map(|triple| format!("{} {}", triple.predicate, spell(graph, triple.object)))
        .collect();
    fields.sort();
    format!("[{}]", fields.join("; "))
}

fn resource(term: TermRef<'_>) -> NamedOrBlankNodeRef<'_> {
    match term {
        TermRef::NamedNode(iri) => iri.into(),
        TermRef::BlankNode(blank) => blank.into(),
        TermRef::Literal(literal) => panic!("{literal} is no report or result"),
    }
}
