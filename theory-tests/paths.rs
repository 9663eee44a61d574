//! Counts and pairs on long paths: what their laws prove, and that no graph breaks them.

use fastrand::Rng;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, Term, Triple};
use shapeproof::analysis::{Analysis, Implication, Sides};
use shapeproof::budget::Budget;
use shapeproof::logic::{Claim, ClassModel, Condition, Operator, Question, lower};
use shapeproof::prover::{Answer, Prover, Settings};
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Semantics, Truth};
use shapeproof::shapes::Document;
use shapeproof::validate::Validator;

use crate::case::{DECIDED, Fault};
use crate::contract::holds_on;
use crate::random::{self, iri, pick};

/// Turtle in which a path can be `[^ :p ]`, `[+ :p ]`, `[* :p ]`, `[? :p ]` or `[| ( :p :q ) ]`.
fn document(turtle: &str) -> Document {
    let signs = ["[^", "[+", "[*", "[?", "[|"];
    let names = ["inverse", "oneOrMore", "zeroOrMore", "zeroOrOne", "alternative"];
    let spell = |text: String, (sign, name)| text.replace(sign, &format!("[ sh:{name}Path"));
    random::document(&signs.into_iter().zip(names).fold(turtle.into(), spell))
}

/// Constraints on the node `:x`. Each is given after its path, and `&` parts them.
fn at_x(constraints: &str) -> Document {
    let each = constraints.split('&').map(|it| format!("; sh:property [ sh:path {it} ]"));
    document(&format!(":s sh:targetNode :x {} .", each.collect::<String>()))
}

fn implies(premise: &str, conclusion: &str) -> Implication {
    let documents = [at_x(premise), at_x(conclusion)];
    Analysis::new(&documents.each_ref(), &Settings::default()).implies(Sides::forward(None))
}

/// Each premise implies the first conclusion after it, and has a counterexample to the second.
fn assert_tight(rows: &[[&str; 3]]) {
    let expected =
        rows.iter().flat_map(|[given, yes, no]| [(given, yes, true), (given, no, false)]);
    let wrong = expected.filter_map(|(premise, conclusion, holds)| {
        let found = implies(premise, conclusion).holds();
        (found != Some(holds)).then(|| format!("{premise}  =>  {conclusion}: {found:?}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn paths_with_the_same_walks_are_the_same() {
    for (a, b) in [
        ("( :p :q :r :t )", "( ( :p :q :r ) :t )"),
        ("( :p [| ( :q :r ) ] )", "[| ( ( :p :r ) ( :p :q ) ) ]"),
        ("[+ :p ]", "( [* :p ] :p )"),
        ("[* :p ]", "( [* :p ] [* :p ] )"),
        ("[* [| ( :p :q ) ] ]", "[* ( [* :p ] [* :q ] ) ]"),
        ("( :p [* ( :q :p ) ] )", "( [* ( :p :q ) ] :p )"),
        ("[^ ( :p [+ :q ] ) ]", "( [+ [^ :q ] ] [^ :p ] )"),
    ] {
        for constraint in [
            "sh:minCount 3",
            "sh:maxCount 2",
            "sh:equals :u",
            "sh:disjoint :u",
            "sh:lessThan :u",
            "sh:uniqueLang true",
        ] {
            let [a, b] = [a, b].map(|path| format!("{path} ; {constraint}"));
            assert_eq!([implies(&a, &b).holds(), implies(&b, &a).holds()], [Some(true); 2], "{a}");
        }
    }
}

#[test]
fn a_constraint_passes_between_a_path_and_one_that_it_includes() {
    for (narrow, wide) in [
        (":p", "[+ :p ]"),
        ("( :p :p )", "[+ :p ]"),
        ("( :p :q )", "( [* :p ] [| ( :q :r ) ] )"),
        ("[^ :p ]", "( [^ :p ] [? :q ] )"),
    ] {
        for (constraint, from, to) in [
            ("sh:maxCount 2", wide, narrow),
            ("sh:minCount 3", narrow, wide),
            ("sh:qualifiedValueShape [ sh:class :A ] ; sh:qualifiedMaxCount 1", wide, narrow),
            ("sh:disjoint :u", wide, narrow),
        ] {
            let [from, to] = [from, to].map(|path| format!("{path} ; {constraint}"));
            assert_eq!(implies(&from, &to).holds(), Some(true), "{from} => {to}");
            assert_eq!(implies(&to, &from).holds(), Some(false), "{to} => {from}");
        }
    }
    assert_tight(&[
        [
            "( [* :p ] :q ) ; sh:uniqueLang true",
            ":q ; sh:uniqueLang true & ( :p :q ) ; sh:uniqueLang true",
            "( :q :p ) ; sh:uniqueLang true & :p ; sh:uniqueLang true",
        ],
        ["[+ :p ] ; sh:lessThan :q", "( :p :p ) ; sh:lessThanOrEquals :q", ":r ; sh:lessThan :q"],
        [
            "( :p :r ) ; sh:disjoint :u & ( :q :r ) ; sh:disjoint :u",
            "( [| ( :p :q ) ] :r ) ; sh:disjoint :u",
            "( [| ( :p :q :t ) ] :r ) ; sh:disjoint :u",
        ],
        [
            "( :p :r ) ; sh:maxCount 2 & ( :q :r ) ; sh:maxCount 3",
            "( [| ( :p :q ) ] :r ) ; sh:maxCount 5",
            "( [| ( :p :q ) ] :r ) ; sh:maxCount 4",
        ],
    ]);
}

#[test]
fn the_values_of_a_long_path_are_counted_as_those_of_a_predicate() {
    assert_tight(&[
        ["( :p :q ) ; sh:in ( 1 2 3 )", "( :p :q ) ; sh:maxCount 3", "( :p :q ) ; sh:maxCount 2"],
        [
            ":p ; sh:property [ sh:path :q ; sh:datatype xsd:boolean ]",
            "( :p :q ) ; sh:maxCount 4",
            "( :p :q ) ; sh:maxCount 3",
        ],
        ["[+ :p ] ; sh:hasValue :a, :b", "[+ :p ] ; sh:minCount 2", "[+ :p ] ; sh:minCount 3"],
        [
            "( :p :q ) ; sh:hasValue :a ; sh:maxCount 1",
            "( :p :q ) ; sh:in ( :a )",
            "( :p :q ) ; sh:in ( :b )",
        ],
        [
            "( :p :q ) ; sh:qualifiedValueShape [ sh:nodeKind sh:IRI ] ; sh:qualifiedMinCount 2 &
             ( :p :q ) ; sh:qualifiedValueShape [ sh:nodeKind sh:Literal ] ; sh:qualifiedMinCount 3",
            "( :p :q ) ; sh:minCount 5",
            "( :p :q ) ; sh:minCount 6",
        ],
        [
            "( :p :q ) ; sh:in ( 'a'@en 'b'@en 'c'@de ) ; sh:uniqueLang true",
            "( :p :q ) ; sh:maxCount 2",
            "( :p :q ) ; sh:maxCount 1",
        ],
    ]);
}

#[test]
fn equals_carries_constraints_from_one_side_to_the_other() {
    assert_tight(&[
        [
            "( :p :q ) ; sh:equals :r & :r ; sh:class :A",
            ":p ; sh:property [ sh:path :q ; sh:class :A ]",
            ":p ; sh:class :A",
        ],
        [
            "[+ :p ] ; sh:equals :r ; sh:hasValue :a ; sh:nodeKind sh:IRI",
            ":r ; sh:hasValue :a ; sh:nodeKind sh:BlankNodeOrIRI",
            ":p ; sh:hasValue :a",
        ],
        [
            "( :p :q ) ; sh:equals :r & :r ; sh:minCount 7 ; sh:maxCount 9",
            "( :p :q ) ; sh:minCount 7 ; sh:maxCount 9",
            "( :p :q ) ; sh:maxCount 8",
        ],
        ["( :p :q ) ; sh:equals :r, :t", ":r ; sh:equals :t", ":r ; sh:disjoint :t"],
        [
            "( :p :q ) ; sh:equals :r & :r ; sh:disjoint :t ; sh:uniqueLang true",
            "( :p :q ) ; sh:disjoint :t ; sh:uniqueLang true",
            "( :p :q ) ; sh:disjoint :r",
        ],
    ]);
}

#[test]
fn counts_on_the_parts_of_a_sequence_multiply() {
    assert_tight(&[
        [
            ":p ; sh:maxCount 10 ; sh:property [ sh:path :q ; sh:maxCount 3 ]",
            "( :p :q ) ; sh:maxCount 30",
            "( :p :q ) ; sh:maxCount 29",
        ],
        [
            "( :p :q ) ; sh:maxCount 6 ; sh:property [ sh:path :r ; sh:maxCount 1 ]",
            "( :p :q :r ) ; sh:maxCount 6",
            "( :p :q :r ) ; sh:maxCount 5",
        ],
        [
            ":p ; sh:minCount 3 ; sh:property [ sh:path :q ; sh:minCount 2 ;
                sh:property [ sh:path [^ :q ] ; sh:maxCount 1 ] ]",
            "( :p :q ) ; sh:minCount 6",
            "( :p :q ) ; sh:minCount 7",
        ],
        [
            ":p ; sh:maxCount 2 ; sh:property [ sh:path :p ; sh:maxCount 0 ]",
            "[+ :p ] ; sh:maxCount 2",
            "[* :p ] ; sh:maxCount 2",
        ],
    ]);
}

#[test]
fn a_key_is_the_same_as_a_count_on_the_way_back() {
    let one_a = "sh:qualifiedValueShape [ sh:class :A ] ; sh:qualifiedMaxCount 1";
    assert_tight(&[
        [
            "( :p :q ) ; sh:property [ sh:path [^ ( :p :q ) ] ; sh:maxCount 1 ]",
            "( :p :q [^ :q ] [^ :p ] ) ; sh:maxCount 1",
            "( :p [^ :p ] ) ; sh:maxCount 1",
        ],
        [
            &format!("rdf:type ; sh:hasValue :A & :p ; sh:property [ sh:path [^ :p ] ; {one_a} ]"),
            &format!("( :p [^ :p ] ) ; {one_a}"),
            "( :p [^ :p ] ) ; sh:maxCount 1",
        ],
    ]);
}

#[test]
fn large_counts_get_counterexamples_of_about_the_size_that_they_need() {
    let each = |constraint: &str| format!("[* :p ] ; sh:property [ sh:path {constraint} ]");
    let class = "sh:qualifiedValueShape [ sh:class :A ] ; sh:qualifiedMaxCount";
    for (premise, conclusion, triples) in [
        ("( :p :q ) ; sh:maxCount 2000".into(), "( :p :q ) ; sh:maxCount 1000".into(), 1002),
        (each(":q ; sh:maxCount 1"), "( :p :q ) ; sh:maxCount 40".into(), 82),
        (each(":p ; sh:maxCount 1"), "[+ :p ] ; sh:maxCount 200".into(), 201),
        ("( :p :q ) ; sh:datatype xsd:date".into(), "( :p :q ) ; sh:maxCount 400".to_owned(), 402),
        (format!("( :p :q ) ; {class} 60"), format!("( :p :q ) ; {class} 50"), 103),
        (":p ; sh:maxCount 1".into(), "( :p [^ :p ] ) ; sh:maxCount 100".into(), 101),
    ] {
        let Implication::NotImplied(graph) = implies(&premise, &conclusion) else {
            panic!("no counterexample to {premise} => {conclusion}");
        };
        // So large a graph is not shrunk to the end.
        let found = graph.triples.len();
        assert!((triples..triples + 10).contains(&found), "{premise} => {conclusion}: {found}");
    }
}

#[test]
fn many_values_are_made_equal_to_those_of_a_predicate() {
    let iris = "sh:qualifiedValueShape [ sh:nodeKind sh:IRI ] ; sh:qualifiedMinCount 12";
    for (premise, conclusion) in [
        ("( :p :q ) ; sh:equals :r & :r ; sh:class :A".into(), "( :p :q ) ; sh:maxCount 50"),
        ("( :p :q ) ; sh:equals :r".into(), ":r ; sh:maxCount 50"),
        (format!("( :p :p ) ; sh:equals :r ; {iris}"), ":p ; sh:nodeKind sh:IRI"),
        (
            "( :p [| ( :p :q ) ] ) ; sh:equals :r & ( :p :p :q ) ; sh:minCount 3".into(),
            "( :p :q ) ; sh:maxCount 12",
        ),
    ] {
        assert_eq!(implies(&premise, conclusion).holds(), Some(false), "{premise} => {conclusion}");
    }
}

#[test]
fn many_languages_make_no_more_counts_on_a_long_path() {
    let counts = |ranges: usize| {
        let ranges: String = ('a'..='z').take(ranges).map(|it| format!("'e{it}' ")).collect();
        let document = at_x(&format!("( :p :q ) ; sh:uniqueLang true ; sh:languageIn ( {ranges})"));
        let form = lower(&[&document], &Semantics::default(), ClassModel::Independent, true);
        form.rules.iter().filter(|rule| matches!(rule.operator, Operator::AtLeast(..))).count()
    };
    assert_eq!(counts(24), counts(4));
}

#[test]
fn the_laws_grow_in_step_with_the_shapes() {
    let size = |shapes: usize| {
        let each = (0..shapes).map(|n| {
            format!(
                "( :p{n} :q ) ; sh:maxCount 1 ; sh:class :C{n} & ( :p :q ) ; sh:maxCount {n} &
                 ( :p [+ :q{n} ] ) ; sh:disjoint :q ; sh:uniqueLang true"
            )
        });
        let document = at_x(&each.collect::<Vec<_>>().join("&"));
        let form = lower(&[&document], &Semantics::default(), ClassModel::Independent, true);
        let operands: usize = form.rules.iter().map(|rule| 1 + rule.operands.len()).sum();
        operands + form.background.axioms.len()
    };
    assert!(size(400) < 5 * size(100));
}

/// Paths that often include one another, or lead back.
const PATHS: [&str; 16] = [
    ":p",
    ":q",
    "[^ :p ]",
    "[^ :q ]",
    "[| ( :p :q ) ]",
    "( :p :q )",
    "( :p :p )",
    "( :p :p :q )",
    "( :p [| ( :p :q ) ] )",
    "[| ( ( :p :q ) ( :p :p ) ) ]",
    "( :p [^ :p ] )",
    "( [^ :q ] [| ( :q :p ) ] )",
    "[+ :p ]",
    "[* :p ]",
    "( [* :p ] :p )",
    "( [* :p ] [? :q ] )",
];

/// Shapes with one constraint each. Some use the first two, or negate them.
fn shapes(rng: &mut Rng, count: usize, is_recursive: bool) -> String {
    let paths = [(); 5].map(|()| pick(rng, &PATHS));
    let mut text = String::new();
    for shape in 0..count {
        let recursive = ["sh:node :s0", "sh:not :s0", "sh:node :s1", "sh:not :s1"];
        let plain = ["sh:class :A", "sh:nodeKind sh:IRI", "sh:in ( :x :y 1 )", "sh:in ( :x )"];
        let tests = if is_recursive && rng.bool() { recursive } else { plain };
        let (test, other, n) = (pick(rng, &tests), pick(rng, &[":p", ":q"]), rng.u8(1..5));
        let constraint = match rng.u8(..12) {
            0 => format!("sh:minCount {n}"),
            1 | 2 => format!("sh:maxCount {}", n.div_ceil(2)),
            3 | 4 => format!("sh:qualifiedValueShape [ {test} ] ; sh:qualifiedMinCount {n}"),
            5 => format!("sh:qualifiedValueShape [ {test} ] ; sh:qualifiedMaxCount {}", n / 2),
            6 => format!("sh:equals {other}"),
            7 => format!("sh:disjoint {other}"),
            8 => "sh:uniqueLang true".into(),
            9 => format!("sh:lessThanOrEquals {other}"),
            _ => test.into(),
        };
        text += &format!(":s{shape} sh:path {} ; {constraint} .\n", pick(rng, &paths));
    }
    text
}

fn graph(rng: &mut Rng) -> Vec<Triple> {
    let subjects = &["x", "y", "z", "v", "w"].map(iri)[..rng.usize(2..=5)];
    let tagged = ["a", "b"].map(|it| Literal::new_language_tagged_literal_unchecked(it, "de"));
    let literals = tagged.into_iter().chain([1, 2].map(Literal::from)).map(Term::from);
    let objects: Vec<Term> = subjects.iter().cloned().map(Term::from).chain(literals).collect();
    let triple = |rng: &mut Rng| match (pick(rng, subjects), rng.u8(..7)) {
        (subject, 0) => Triple::new(subject, rdf::TYPE, iri("A")),
        (subject, 1..4) => Triple::new(subject, iri("p"), pick(rng, subjects)),
        (subject, 4) => Triple::new(subject, iri("p"), pick(rng, &objects)),
        (subject, _) => Triple::new(subject, iri("q"), pick(rng, &objects)),
    };
    (0..rng.usize(3..16)).map(|_| triple(rng)).collect()
}

#[test]
fn the_laws_of_paths_keep_the_contract() {
    for seed in random::seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let text = shapes(rng, 12, seed % 2 == 1);
        let semantics = Semantics { recursion: pick(rng, &DECIDED), ..Semantics::default() };
        let graphs: Vec<_> = (0..6).map(|_| graph(rng)).collect();
        if let Err(Fault { kind, detail }) = holds_on(&[&document(&text)], &semantics, rng, graphs)
        {
            panic!("seed {seed}, {:?}: {kind}\n{text}{detail}", semantics.recursion);
        }
    }
}

/// Random graphs seldom have as many values as a product of two counts.
#[test]
fn products_of_counts_keep_the_contract_on_trees() {
    let totals = (2..=13).map(|n| format!("( :p :q ) ; sh:minCount {n} &"));
    let parts = ":p ; sh:minCount 2 ; sh:maxCount 6 & :q ; sh:maxCount 2 & [^ :q ] ; sh:maxCount 1";
    let document = at_x(&(totals.collect::<String>() + parts));
    let tree = |middles: usize, values: usize| {
        let each =
            (0..middles * values).map(|n| format!(":x :p :m{0} . :m{0} :q {n} .", n / values));
        random::triples(&each.collect::<Vec<_>>().join("\n"))
    };
    for seed in random::seeds(6) {
        let trees = (1..=7).flat_map(|middles| (1..=3).map(move |values| tree(middles, values)));
        let rng = &mut Rng::with_seed(seed);
        if let Err(fault) = holds_on(&[&document], &Semantics::default(), rng, trees) {
            panic!("seed {seed}: {}\n{}", fault.kind, fault.detail);
        }
    }
}

/// The contract ends at the rules. This takes the game over bridges too.
#[test]
fn all_that_is_true_of_a_node_is_never_proved_impossible() {
    for seed in random::seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let (text, triples) = (shapes(rng, 6, seed % 4 == 3), graph(rng));
        let (document, graph) = (document(&text), Graph::from_iter(triples.clone()));
        let validator = Validator::new(&document, &Semantics::default());
        let standing = |shape| {
            let truth =
                validator.truth(&graph, shape, iri("x").as_ref().into(), &Budget::default());
            let holds = truth.unwrap() == Truth::True;
            Condition::Claim(0, shape, if holds { Claim::True } else { Claim::NotTrue })
        };
        let nodes = vec![document.ids().map(standing).collect()];
        let prover = Prover::new(&[&document], &Settings { max_nodes: 0, ..Settings::default() });
        let answer = prover.session().ask_briefly(&Question { nodes, ..Question::default() });
        assert!(!matches!(answer, Answer::Impossible), "seed {seed}\n{text}{triples:#?}");
    }
}
