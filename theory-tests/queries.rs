//! The rules of SPARQL queries: what they prove, and that no graph breaks them.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use oxrdf::vocab::rdf;
use oxrdf::{Term, Triple};
use shapeproof::analysis::{Analysis, ChangeKind, Sides};
use shapeproof::budget::Budget;
use shapeproof::logic::{Claim, Condition, Question};
use shapeproof::prover::{Answer, Prover, Settings};
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Recursion, Semantics};
use shapeproof::validate::Validator;

use crate::case::written;
use crate::random::{self, Fragment, NAMESPACE, document, iri, pick};

fn select(query: &str) -> String {
    format!("[ sh:select '''PREFIX : <{NAMESPACE}> {query}''' ]")
}

fn sparql(pattern: &str) -> String {
    format!("sh:sparql {}", select(&format!("SELECT $this {{ {pattern} }}")))
}

/// The changes that come of adding a query for this pattern to a shape.
fn changes(shape: &str, pattern: &str) -> Vec<ChangeKind> {
    let old = document(&format!(":s sh:targetClass :A ; {shape} ."));
    let new = document(&format!(":s sh:targetClass :A ; {shape} ; {} .", sparql(pattern)));
    let diff = shapeproof::analysis::diff(&old, &new, &Settings::default(), &|_| {}).unwrap();
    diff.changes.iter().map(|change| change.kind).collect()
}

#[test]
fn a_query_finds_nothing_where_its_triples_cannot_be() {
    let mutual = "$this :p ?that . ?that :p $this";
    assert_eq!(changes("sh:property [ sh:path :p ; sh:nodeKind sh:Literal ]", mutual), []);
    assert_eq!(changes("sh:closed true ; sh:ignoredProperties ( rdf:type )", mutual), []);
    assert_eq!(changes("sh:property [ sh:path :q ]", mutual), [ChangeKind::Extension]);
    assert_eq!(changes("sh:property [ sh:path :p ]", mutual), [ChangeKind::Breaking]);
}

#[test]
fn the_names_in_an_old_query_are_in_the_old_vocabulary() {
    for (old, new) in [
        ("$this :pay ?pay FILTER (?pay > 10)", "$this :pay ?pay FILTER (?pay > 5)"),
        ("$this :p ?x FILTER NOT EXISTS { ?x :q/:r ?y }", "$this :r ?x"),
        ("$this a ?type FILTER (?type = :B && ?type = :C)", "$this a :B"),
        ("$this ?any ?x, ?y FILTER (?any = :p && ?x != ?y)", "$this :p ?x"),
    ] {
        assert_eq!(changes(&sparql(old), new), [ChangeKind::Breaking], "{old}");
    }
}

#[test]
fn a_query_needs_no_triple_that_it_can_do_without() {
    let none = "sh:property [ sh:path :p ; sh:maxCount 0 ], [ sh:path :q ]";
    for pattern in [
        "OPTIONAL { $this :p ?x }",
        "FILTER NOT EXISTS { $this :p ?x }",
        "{ $this :p ?x } UNION { $this :q ?x }",
        "$this :p* ?x",
        "$this !:p ?x",
    ] {
        assert_eq!(changes(none, pattern), [ChangeKind::Breaking], "{pattern}");
    }
}

/// The last two are past a cap: on height, and on the cases of a join. All are breaking, and a cap
/// may cost that answer but must not give another.
#[test]
fn a_reading_that_is_cut_short_proves_nothing_false() {
    let none = "sh:property [ sh:path :p ; sh:maxCount 0 ], [ sh:path :q ]";
    let union =
        |ways: usize| format!("{} {{ $this :q ?x }}", "{ $this :p ?x } UNION ".repeat(ways - 1));
    for pattern in [
        union(9),
        union(70),
        union(3).repeat(2),
        "$this :q ?x . ".repeat(13),
        union(140),
        union(3).repeat(5),
    ] {
        let kinds = changes(none, &pattern);
        assert!(matches!(kinds[..], [ChangeKind::Breaking | ChangeKind::Unknown]), "{pattern}");
    }
}

#[test]
fn a_class_that_may_have_no_direct_instance_has_one_through_a_subclass() {
    let is_abstract = sparql("$this a ?type FILTER (?type = :A)");
    let document = document(&format!(":s sh:targetClass :A ; {is_abstract} ."));
    let example = shapeproof::analysis::example(&document, None, &Settings::default(), &|_| {});
    assert_eq!(example.unwrap().answer.holds(), Some(true));
}

fn pattern(rng: &mut Rng, depth: u8) -> String {
    const ENDS: [&str; 7] = ["?this", "?this", "?u", "?u", "?v", "[]", ":a"];
    const PATHS: [&str; 9] = [":p", ":p", ":q", "^:p", ":p/:q", ":p*", "^(:p|:q)+", "!:p", "?any"];
    let kind = rng.u8(..if depth == 0 { 4 } else { 14 });
    let (from, path, to) = (pick(rng, &ENDS), pick(rng, &PATHS), pick(rng, &ENDS));
    let [one, other] =
        [(); 2].map(|()| if kind < 4 { String::new() } else { pattern(rng, depth - 1) });
    match kind {
        0..3 => format!("{from} {path} {to} ."),
        3 => format!("{from} a :A ."),
        4..9 => format!("{one} {other}"),
        9 => format!("{{ {one} }} UNION {{ {other} }}"),
        10 => format!("{one} OPTIONAL {{ {other} }}"),
        11 => format!("{one} FILTER NOT EXISTS {{ {other} }}"),
        12 => format!("{one} {{ SELECT ?this {{ {other} }} }}"),
        _ => format!("{one} {{ SELECT ?this (COUNT(*) AS ?n) {{ {other} }} GROUP BY ?this }}"),
    }
}

/// A shape for each node, which under `greatest` allows no edge and no class that the node lacks.
fn likenesses(triples: &[Triple]) -> (String, BTreeSet<String>) {
    let (typings, edges): (Vec<_>, Vec<_>) =
        triples.iter().partition(|it| it.predicate == rdf::TYPE);
    let subjects = triples.iter().map(|it| it.subject.to_string());
    let nodes: BTreeSet<_> = subjects.chain(edges.iter().map(|it| it.object.to_string())).collect();
    let mut text = String::new();
    for node in &nodes {
        let is_a = |it: &&Triple| it.subject.to_string() == *node && it.object == iri("A").into();
        write!(text, "{node} a sh:NodeShape").unwrap();
        text += if typings.iter().any(is_a) { "" } else { " ; sh:not [ sh:class :A ]" };
        text += if *node == iri("a").to_string() { "" } else { " ; sh:not [ sh:hasValue :a ]" };
        for predicate in [iri("p"), iri("q")] {
            let ends = edges.iter().filter(|it| it.predicate == predicate);
            let ends: Vec<_> =
                ends.map(|it| [it.subject.to_string(), it.object.to_string()]).collect();
            let paths = [predicate.to_string(), format!("[ sh:inversePath {predicate} ]")];
            for (side, path) in paths.iter().enumerate() {
                let next = ends.iter().filter(|it| it[side] == *node).map(|it| &it[1 - side][..]);
                let next = next.collect::<Vec<_>>().join(" ");
                write!(text, " ; sh:property [ sh:path {path} ; sh:or ( {next} ) ]").unwrap();
            }
        }
        text += " .\n";
    }
    (text, nodes)
}

#[test]
fn no_solution_of_a_query_is_proved_impossible() {
    let semantics = Semantics { recursion: Recursion::Greatest, ..Semantics::default() };
    let settings = Settings { semantics, max_nodes: 0, ..Settings::default() };
    let (seeds, mut found, mut ruled_out) = (random::seeds(1000), 0, 0);
    for seed in seeds.clone() {
        let rng = &mut Rng::with_seed(seed);
        let (triples, pattern) = (random::graph(rng, Fragment::Alcio), pattern(rng, 2));
        let query = select(&format!("SELECT ?this {{ {pattern} }}"));
        let (likenesses, nodes) = likenesses(&triples);
        let targets = Vec::from_iter(nodes).join(", ");
        let document = document(&format!(
            "{likenesses} :constraint sh:sparql {query} ; sh:targetNode {targets} .
             :target a sh:NodeShape ; sh:target {query} ; sh:in () ."
        ));
        let validator = Validator::new(&document, &settings.semantics);
        let report = validator.validate(&Graph::from_iter(triples.clone()), &Budget::default());
        let report = report.unwrap();
        let (prover, node) = (Prover::new(&[&document], &settings), &triples[0].subject);
        let [constraint, target, likeness] = [":constraint", ":target", &node.to_string()]
            .map(|name| document.find_shape(name).unwrap());
        for (shape, finds) in [
            (constraint, Condition::Claim(0, constraint, Claim::False)),
            (target, Condition::Selected(0, target, 0)),
        ] {
            let is_found = report.results.iter().any(|result| {
                result.constraint.shape == shape && *result.focus_node == Term::from(node.clone())
            });
            let nodes = vec![vec![Condition::Claim(0, likeness, Claim::True), finds]];
            let answer = prover.session().ask_briefly(&Question { nodes, ..Question::default() });
            let is_ruled_out = matches!(answer, Answer::Impossible);
            assert!(!(is_found && is_ruled_out), "seed {seed}: {pattern}\n{}", written(&triples));
            (found, ruled_out) = (found + u64::from(is_found), ruled_out + u64::from(is_ruled_out));
        }
    }
    println!("{found} queries had a solution, and {ruled_out} were proved to have none");
    assert!(found.min(ruled_out) >= (seeds.end - seeds.start) / 10, "{found}, {ruled_out}");
}

#[test]
fn counts_of_single_solutions_and_walks_to_a_constant_are_decided() {
    let having = |pattern: &str, test: &str| {
        let query = format!("SELECT $this {{ {pattern} }} GROUP BY $this HAVING ({test})");
        format!("sh:sparql {}", select(&query))
    };
    let at_most =
        |path: &str, most: u8| format!("sh:property [ sh:path {path} ; sh:maxCount {most} ]");
    let with_parameter = format!(
        ":v :a . :C a sh:ConstraintComponent ; sh:parameter [ sh:path :v ] ; sh:nodeValidator {}",
        select("SELECT $this { $this :p $v } GROUP BY $this HAVING (COUNT($v) = 1)")
    );
    let is_used = "sh:property [ sh:path :r ; sh:minCount 1 ]";
    let stars = "( [ sh:zeroOrMorePath :p ] [ sh:zeroOrMorePath :q ] )";
    for (query, core) in [
        (having("OPTIONAL { $this :p ?v }", "COUNT(*) > 1"), at_most(":p", 1)),
        (having("OPTIONAL { $this :p ?v }", "COUNT(*) = 0"), "sh:and ()".into()),
        (having("OPTIONAL { $this :p :a }", "COUNT(*) != 1"), "sh:and ()".into()),
        (having("$this :p ?v", "COUNT(DISTINCT $this) = 1"), at_most(":p", 0)),
        (with_parameter, "sh:not [ sh:path :p ; sh:hasValue :a ]".into()),
        (
            format!("{is_used} ; {}", sparql("$this :p*/:q* :a")),
            format!("{is_used} ; sh:not [ sh:path {stars} ; sh:hasValue :a ]"),
        ),
    ] {
        let [query, core] =
            [query, core].map(|it| document(&format!(":s sh:targetNode :b ; {it} .")));
        let settings = Settings::default();
        let answer = Analysis::new(&[&query, &core], &settings).equiv(Sides::forward(None));
        assert_eq!(answer.holds(), Some(true), "{answer:?}");
    }
}
