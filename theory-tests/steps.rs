//! The work that the game does, counted in steps. Each test guards one thing that keeps it small.

mod commands;

use shapeproof::analysis::{Analysis, Implication, Sides};
use shapeproof::prover::{Settings, Shortcuts, Stats};

use crate::case::{Case, DECIDED};
use crate::random::{Fragment, document};

/// The work that it takes to prove that `a` implies `b`.
fn proof(a: &str, b: &str) -> Stats {
    proof_with(Shortcuts::ALL, a, b)
}

/// The same with nothing shared or simulated, so that the game has to go through the recursion.
fn long_proof(a: &str, b: &str) -> Stats {
    proof_with(Shortcuts { sharing: false, ..Shortcuts::ALL }, a, b)
}

fn proof_with(shortcuts: Shortcuts, a: &str, b: &str) -> Stats {
    let [a, b] = [a, b].map(document);
    let settings = Settings { shortcuts, ..Settings::default() };
    let analysis = Analysis::new(&[&a, &b], &settings);
    let answer = analysis.implies(Sides::forward(None));
    assert!(matches!(answer, Implication::Implied), "{answer:?}");
    analysis.stats()
}

fn each(size: usize, part: impl Fn(usize) -> String) -> String {
    (0..size).map(part).collect()
}

/// Asserts that four times the size takes little more than four times the work.
fn assert_linear(size: usize, family: impl Fn(usize) -> Stats) {
    let (small, large) = (family(size), family(4 * size));
    assert!(large.sat_calls <= 5 * small.sat_calls, "{small:?}\n{large:?}");
    assert!(large.positions <= 5 * small.positions, "{small:?}\n{large:?}");
}

#[test]
fn a_count_of_a_million_costs_what_a_count_of_two_does() {
    let work = |count: u64| {
        let a = format!(
            ":s sh:targetClass :A ; sh:property
                [ sh:path :p ; sh:qualifiedValueShape [ sh:class :B ] ; sh:qualifiedMinCount {count} ],
                [ sh:path :p ; sh:qualifiedValueShape [ sh:not [ sh:class :B ] ] ;
                  sh:qualifiedMinCount {count} ] ."
        );
        let stats =
            proof(&a, &format!(":s sh:targetClass :A ; sh:path :p ; sh:minCount {} .", 2 * count));
        (stats.positions, stats.sat_calls)
    };
    assert_eq!(work(1_000_000), work(2));
}

#[test]
fn an_unchanged_recursive_shape_clashes_with_its_negation_at_once() {
    let ring = |stem: &str| {
        let link = |i| format!(":{stem}{i} sh:path :p{i} ; sh:not :{stem}{} .", (i + 1) % 50);
        format!(":{stem}0 sh:targetClass :A . {}", each(50, link))
    };
    assert_eq!(proof(&ring("s"), &ring("t")).positions, 1);
}

#[test]
fn a_reworded_leaf_does_not_send_the_game_through_the_recursion() {
    let ring = |leaf: &str| {
        let link = |i| {
            let [next, other] = [(i + 1) % 40, (3 * i + 2) % 40];
            format!(":s{i} {leaf} ; sh:property [ sh:path :p{i} ; sh:or ( :s{next} :s{other} ) ] .")
        };
        format!(":s0 sh:targetClass :A . {}", each(40, link))
    };
    let stats = proof(&ring("sh:nodeKind sh:IRI"), &ring("sh:not [ sh:nodeKind sh:Literal ]"));
    assert!(stats.sat_calls < 10, "{stats:?}");
}

#[test]
fn a_long_list_of_values_names_no_node() {
    let list = |size| {
        format!(
            ":s sh:targetClass :A ; sh:path :p ; sh:in ({}) .",
            each(size, |i| format!(":v{i} "))
        )
    };
    let (short, long) = (proof(&list(2), &list(3)), proof(&list(2_000), &list(2_001)));
    assert_eq!((long.guesses, long.sat_calls), (short.guesses, short.sat_calls));
}

#[test]
fn a_ring_that_is_loosened_at_one_place_is_gone_round_a_few_times() {
    assert_linear(20, |size| {
        let ring = |most: u8| {
            let link =
                |i| format!(":s{i} sh:property [ sh:path :p ; sh:node :s{} ] .", (i + 1) % size);
            let start = format!(
                ":s0 sh:targetClass :A ; sh:property [ sh:path :q ; sh:maxCount {most} ] ."
            );
            start + &each(size, link)
        };
        long_proof(&ring(1), &ring(2))
    });
}

#[test]
fn choices_beside_an_induction_are_not_tried_one_by_one() {
    assert_linear(10, |size| {
        let choice = |i| {
            format!("; sh:or ( [ sh:path :p ; sh:class :A{i} ] [ sh:path :p ; sh:class :B{i} ] )")
        };
        let endless = "sh:property [ sh:path :p ; sh:minCount 1 ; sh:node :s ]";
        let a = format!(":s sh:targetClass :A ; {endless} {} .", each(size, choice));
        proof(&a, ":s sh:targetClass :A ; sh:class :B .")
    });
}

#[test]
fn classes_that_refer_to_each_other_cost_the_same_each() {
    assert_linear(15, |size| {
        let classes = |most: u8| {
            each(size, |i| {
                let property = |k| {
                    let to = (7 * i + 3 * k + 1) % size;
                    format!(
                        "; sh:property [ sh:path :p{i}_{k} ; sh:node :s{to} ; sh:maxCount {most} ]"
                    )
                };
                format!(":s{i} sh:targetClass :C{i} {} .", each(4, property))
            })
        };
        long_proof(&classes(1), &classes(2))
    });
}

#[test]
fn plain_counts_that_clash_are_refuted_together() {
    let counts = |size, most: u8| {
        let property = |i| format!("; sh:property [ sh:path :p{i} ; sh:maxCount {most} ]");
        format!(":s sh:targetClass :A {} .", each(size, property))
    };
    let calls = |size| proof(&counts(size, 1), &counts(size, 2)).sat_calls;
    assert_eq!(calls(100), calls(2));
}

#[test]
fn the_work_follows_the_states_that_are_reached() {
    let with_others = |size, most: u8| {
        let other =
            |i| format!(":t{i} sh:targetClass :C{i} ; sh:path :p ; sh:minCount 1 ; sh:class :A .");
        format!(":s sh:targetClass :A ; sh:path :p ; sh:maxCount {most} . {}", each(size, other))
    };
    let calls = |size| proof(&with_others(size, 1), &with_others(0, 2)).sat_calls;
    assert_eq!(calls(200), calls(0));
}

#[test]
fn required_values_are_told_apart_without_a_child_for_each_pair() {
    let values = each(20, |i| format!("; sh:hasValue :v{i}"));
    let [a, b] =
        [&values, "; sh:minCount 20"].map(|it| format!(":s sh:targetClass :A ; sh:path :p {it} ."));
    assert_eq!(proof(&a, &b).positions, 1);
}

#[test]
fn a_list_of_target_nodes_names_no_node() {
    let nodes = each(300, |i| format!(":v{i} "));
    let targets = format!(":t sh:class :B {} .", each(300, |i| format!("; sh:targetNode :v{i}")));
    let a = format!("{targets} :s sh:targetClass :A ; sh:path :p ; sh:in ({nodes}) .");
    assert_eq!(proof(&a, ":s sh:targetClass :A ; sh:path :p ; sh:class :B .").guesses, 1);
}

#[test]
fn counts_along_a_sequence_multiply() {
    let a = ":s sh:targetClass :A ; sh:path :p ; sh:maxCount 2 ; sh:property [ sh:path :q ; sh:maxCount 3 ] .";
    assert_eq!(proof(a, ":s sh:targetClass :A ; sh:path (:p :q) ; sh:maxCount 6 .").guesses, 1);
}

/// Recursion and counts along a predicate in both directions, of which the proof needs neither to end.
#[test]
fn a_question_that_needs_no_finiteness_pays_nothing_for_it() {
    let shapes = |most: u8| {
        document(&format!(
            ":s sh:targetClass :A ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:class :A ] ,
                 [ sh:path [ sh:inversePath :p ] ; sh:maxCount {most} ] .
             :t sh:targetClass :B ; sh:path [ sh:inversePath :p ] ; sh:maxCount {most} ; sh:node :t ."
        ))
    };
    for (a, b, holds) in [(1, 2, true), (2, 1, false)] {
        let [a, b] = [a, b].map(shapes);
        let work = |infinite| {
            let settings = Settings { infinite, shortcuts: Shortcuts::NONE, ..Settings::default() };
            let analysis = Analysis::new(&[&a, &b], &settings);
            assert_eq!(analysis.implies(Sides::forward(None)).holds(), Some(holds));
            let Stats { positions, guesses, sat_calls, .. } = analysis.stats();
            (positions, guesses, sat_calls)
        };
        assert_eq!(work(false), work(true));
    }
}

/// Each pair differs within a cycle through negation that has inverse paths and named nodes. They
/// need, in turn: a split into cases, subsumption, and rejecting components without the even priority at the top.
#[test]
fn changes_within_a_cycle_through_negation_are_not_tried_in_every_combination() {
    for seed in [2178, 12984, 17239, 17398] {
        let case = Case::new(seed, Fragment::Alcio, &DECIDED);
        let (documents, settings) = (case.documents(), case.settings(Shortcuts::ALL));
        let analysis = Analysis::new(&[&documents[0], &documents[1]], &settings);
        assert_eq!(analysis.implies(Sides::forward(None)).holds(), Some(true), "{case}");
        assert!(analysis.stats().sat_calls < 4_000, "{:?}\n{case}", analysis.stats());
    }
}
