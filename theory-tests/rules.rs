//! What `preserves` says of random documents with rules, held against running them on small graphs.

use std::time::Duration;

use fastrand::Rng;
use oxrdf::Triple;
use oxrdf::vocab::rdfs;
use rayon::prelude::*;
use shapeproof::analysis::{ConstraintAfterRules, Preservation, RuleScope, consequence, preserves};
use shapeproof::budget::Budget;
use shapeproof::prover::{Settings, Shortcuts};
use shapeproof::rdf::{Graph, Prefixes, write_turtle};
use shapeproof::semantics::{Recursion, Semantics, Severity};
use shapeproof::shapes::{Document, LoadOptions, parse_turtle};
use shapeproof::validate::{Report, RuleEngine, RuleLimits, Validator};

use crate::random::{self, Fragment, NAMESPACE, pick};

const PATIENCE: Duration = Duration::from_secs(1);
const GRAPHS_PER_DOCUMENT: usize = 300;

const TARGETS: [&str; 6] = [
    "sh:targetClass :A",
    "sh:targetClass :B",
    "sh:targetSubjectsOf :p",
    "sh:targetSubjectsOf :q",
    "sh:targetObjectsOf :p",
    "sh:targetNode :a",
];
const CONDITIONS: [&str; 8] = [
    ":s0",
    "[ sh:not :s0 ]",
    "[ sh:class :A ]",
    "[ sh:not [ sh:class :B ] ]",
    "[ sh:path :p ; sh:maxCount 0 ]",
    "[ sh:path :q ; sh:minCount 1 ]",
    "[ sh:path :p ; sh:class :A ]",
    "[ sh:path :q ; sh:maxCount 1 ]",
];
const PATHS: [&str; 7] =
    [":p", ":q", ":q", "[ sh:inversePath :p ]", "( :p :q )", "[ sh:oneOrMorePath :q ]", "rdf:type"];
const CONSTANTS: [&str; 6] = [":a", ":b", "1", "2", "\"a\"", "\"a\"@en"];
const PATTERNS: [&str; 12] = [
    "$this :q ?y",
    "?y :p $this",
    "$this :p ?x . ?x :p ?y",
    "$this :p ?x . ?x :q ?y",
    "?x :p $this . ?x :q ?y",
    "$this :p ?y . ?y :q $this",
    "{ $this :p ?y } UNION { ?y :q $this }",
    "$this :p* ?y",
    "?y a :B",
    ":a :p ?y",
    "$this :p ?x OPTIONAL { ?x :q ?y }",
    "$this :q ?x BIND (STR(?x) AS ?y)",
];
const REFINEMENTS: [&str; 8] = [
    "?y a :A",
    "FILTER (isIRI(?y))",
    "FILTER (?y > 1)",
    "FILTER (lang(?y) = \"en\")",
    "FILTER (?y != $this)",
    "FILTER NOT EXISTS { $this :p ?z }",
    "FILTER NOT EXISTS { ?y a :B }",
    "MINUS { ?y :q ?z }",
];
const TEMPLATES: [&str; 11] = [
    "$this :p ?y",
    "$this :p ?y",
    "$this :q ?y",
    "?y :p $this",
    "?y a :A",
    "$this a :B",
    "$this a ?y",
    "$this :p 1 . ?x :q ?y",
    "$this :p [ :q ?y ]",
    "$this ?y :a",
    "?y rdfs:subClassOf :B",
];

fn expression(rng: &mut Rng, depth: u8) -> String {
    let kind = rng.u8(..if depth == 0 { 6 } else { 10 });
    let (path, condition) = (pick(rng, &PATHS), pick(rng, &CONDITIONS));
    match kind {
        0 => "sh:this".into(),
        1 | 2 => pick(rng, &CONSTANTS).into(),
        3..6 => format!("[ sh:path {path} ]"),
        6 => format!("[ sh:path {path} ; sh:nodes {} ]", expression(rng, 0)),
        7 => format!("[ sh:filterShape {condition} ; sh:nodes {} ]", expression(rng, 0)),
        8 => format!("[ sh:union ( {} {} ) ]", expression(rng, 0), expression(rng, 0)),
        _ => format!("[ sh:intersection ( {} {} ) ]", expression(rng, 0), expression(rng, 0)),
    }
}

fn rule(rng: &mut Rng) -> String {
    let subject = if rng.u8(..4) == 0 { expression(rng, 1) } else { "sh:this".into() };
    let triple = |predicate, object| {
        format!(
            "a sh:TripleRule ; sh:subject {subject} ; sh:predicate {predicate} ; sh:object {object}"
        )
    };
    let action = match rng.u8(..10) {
        0..3 => triple("rdf:type", pick(rng, &[":A", ":B"]).to_owned()),
        3..6 => triple(pick(rng, &[":p", ":q"]), expression(rng, 1)),
        _ => {
            let (template, pattern) = (pick(rng, &TEMPLATES), pick(rng, &PATTERNS));
            let refinement = if rng.bool() { pick(rng, &REFINEMENTS) } else { "" };
            let prefixes = format!(
                "PREFIX : <{NAMESPACE}> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>"
            );
            format!(
                "a sh:SPARQLRule ; sh:construct '''{prefixes} CONSTRUCT {{ {template} }} {{ {pattern} . {refinement} }}'''"
            )
        }
    };
    let condition =
        (rng.u8(..3) == 0).then(|| format!("; sh:condition {}", pick(rng, &CONDITIONS)));
    format!("[ {action} ; sh:order {} {} ]", rng.u8(..2), condition.unwrap_or_default())
}

/// A random document with rules, and how it is read.
struct RuleCase {
    text: String,
    document: Document,
    semantics: Semantics,
    scope: RuleScope,
}

impl RuleCase {
    fn new(rng: &mut Rng) -> Self {
        use Fragment::{Alcio, Core, Everything, Trees};
        let fragment = pick(rng, &[Alcio, Core, Core, Core, Trees, Everything]);
        let mut text = random::schema(rng, fragment).to_string();
        for place in 0..pick(rng, &[1, 1, 2, 3]) {
            let (shape, target) = (rng.usize(..=place), pick(rng, &TARGETS));
            let order =
                if shape == place { format!("; sh:order {}", rng.u8(..2)) } else { String::new() };
            text += &format!("\n:r{shape} {target} ; sh:rule {} {order} .", rule(rng));
        }
        let mut document = random::document(&text);
        document.adopt_rules(&LoadOptions::default()).unwrap();
        let semantics = Semantics {
            recursion: if rng.u8(..4) == 0 { Recursion::Greatest } else { Recursion::WellFounded },
            severity: pick(rng, &[Severity::Info, Severity::Info, Severity::Violation]),
            ontology: random::subclasses(rng),
            subclasses_in_shapes: rng.bool(),
            ..Semantics::default()
        };
        let scope = RuleScope { one_pass: rng.u8(..4) == 0, fixed_classes: rng.u8(..4) == 0 };
        Self { text, document, semantics, scope }
    }

    /// The random graphs, and the parts of the counterexamples, which are near the edge.
    fn graphs(&self, rng: &mut Rng, result: &Preservation) -> Vec<Vec<Triple>> {
        let random = |_| {
            let mut triples = random::graph(rng, Fragment::Core);
            triples.truncate(pick(rng, &[1, 2, 3, 4, 99]));
            triples
        };
        let mut graphs: Vec<_> = (0..GRAPHS_PER_DOCUMENT).map(random).collect();
        let found = result.broken.iter().flat_map(|it| &it.counterexample);
        let grown = found
            .flat_map(|it| graphs[..20].iter().map(|more| [&it.triples[..], &more[..1]].concat()));
        graphs.extend(grown.collect::<Vec<_>>());
        graphs.retain(|it| {
            !self.scope.fixed_classes || it.iter().all(|it| it.predicate != rdfs::SUB_CLASS_OF)
        });
        graphs
    }

    /// Panics at a wrong answer. Returns how many graphs were valid and gained a triple.
    fn audit(&self, rng: &mut Rng, result: &Preservation, seed: u64) -> usize {
        let Self { text, document, semantics, scope } = self;
        let (validator, budget) = (Validator::new(document, semantics), &Budget::default());
        let limits = RuleLimits { one_pass: scope.one_pass, max_inferred: Some(500) };
        let engine = RuleEngine::new(document, semantics, limits);
        let after = |triples: &[Triple]| -> Option<(Graph, Report)> {
            let mut graph: Graph = triples.iter().cloned().collect();
            let before = validator.validate(&graph, budget).ok().filter(|it| it.conforms)?;
            validator.vouch_for(&before, &graph, budget).ok()?;
            engine
                .run(&mut graph, 0, budget)
                .ok()
                .filter(|it| it.doubt.is_none() && !it.triples.is_empty())?;
            let report = validator.validate(&graph, budget).ok()?;
            Some((graph, report))
        };
        let context = |triples: &[Triple]| {
            format!(
                "seed {seed}, {scope:?}, {semantics:?}\n{text}\non\n{}",
                write_turtle(triples, &document.prefixes)
            )
        };
        for broken in &result.broken {
            let triples = &broken.counterexample.as_ref().unwrap().triples;
            let fails = after(triples)
                .is_some_and(|it| it.1.results.iter().any(|it| it.constraint == broken.id));
            assert!(fails, "{} is not shown: {}", broken.message, context(triples));
        }
        let written = write_turtle(&consequence(document, result), &Prefixes::default());
        let still_holding = parse_turtle("consequence.ttl", &written).unwrap();
        let lenient = Validator::new(&still_holding, semantics);
        let mut tried = 0;
        for triples in self.graphs(rng, result) {
            let Some((graph, report)) = after(&triples).filter(|it| it.1.left_out.is_empty())
            else {
                continue;
            };
            tried += 1;
            for failure in &report.results {
                let is_listed = result
                    .broken
                    .iter()
                    .chain(&result.unknown)
                    .any(|it| it.id == failure.constraint);
                assert!(
                    is_listed,
                    "{} is not safe: {}",
                    document[failure.constraint].location,
                    context(&triples)
                );
            }
            assert!(
                report.conforms || result.holds() != Some(true),
                "not preserved: {}",
                context(&triples)
            );
            assert_ne!(
                lenient.conforms(&graph, budget),
                Ok(false),
                "{written}\ndoes not hold: {}",
                context(&triples)
            );
        }
        tried
    }
}

#[test]
fn no_small_graph_refutes_what_is_proved_safe() {
    let counts = |seed| {
        let rng = &mut Rng::with_seed(seed);
        let case = RuleCase::new(rng);
        let settings = Settings {
            semantics: case.semantics.clone(),
            shortcuts: if seed % 8 == 0 { Shortcuts::NONE } else { Shortcuts::ALL },
            max_nodes: 3,
            budget: Budget::new(Some(PATIENCE), None),
            ..Settings::default()
        };
        let result = preserves(&case.document, case.scope, &settings, &|_| ()).unwrap();
        let is_late =
            |it: &&ConstraintAfterRules| it.reason.as_ref().is_some_and(|it| it.limit.is_some());
        let (late, graphs) =
            (result.unknown.iter().filter(is_late).count(), case.audit(rng, &result, seed));
        [result.safe.len(), result.broken.len(), result.unknown.len() - late, late, graphs]
    };
    let sum = |a: [usize; 5], b: [usize; 5]| std::array::from_fn(|at| a[at] + b[at]);
    let [safe, broken, unknown, late, graphs] =
        random::seeds(60).into_par_iter().map(counts).reduce(|| [0; 5], sum);
    println!("{safe} safe, {broken} broken, {unknown} unknown, {late} late; {graphs} graphs tried");
    assert!(safe > unknown && broken > 0 && graphs > safe, "the test shows little");
}
