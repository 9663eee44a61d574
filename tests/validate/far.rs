//! Paths that lead far, whose values the validator does not list for each focus node.

use fastrand::Rng;
use shapeproof::semantics::Recursion::*;
use shapeproof::semantics::Semantics;

use crate::support::{Case, brave};

const NODES: usize = 48;
const PLUS: &str = "[ sh:oneOrMorePath :p ]";

/// Mostly a list, with shortcuts and some cycles; and an edge `:q` for each walk along it.
fn random_data(rng: &mut Rng) -> String {
    let mut reaches = vec![[false; NODES]; NODES];
    let mut data = String::new();
    let rarity = [2, 10, 60][rng.usize(..3)];
    for (from, row) in reaches.iter_mut().enumerate() {
        let class = if rng.usize(..rarity) == 0 { "Rare" } else { "Usual" };
        data += &format!(":n{from} a :Node , :{class} .\n");
        let jump = (rng.usize(..12) == 0).then(|| (from + rng.usize(..12)).saturating_sub(4));
        for to in jump.into_iter().chain([from + 1]).filter(|&to| to < NODES) {
            row[to] = true;
            data += &format!(":n{from} :p :n{to} .\n");
        }
    }
    let pairs = || (0..NODES).flat_map(|from| (0..NODES).map(move |to| (from, to)));
    for via in 0..NODES {
        pairs().for_each(|(from, to)| reaches[from][to] |= reaches[from][via] && reaches[via][to]);
    }
    let walks = pairs().filter(|&(from, to)| reaches[from][to]);
    data + &walks.map(|(from, to)| format!(":n{from} :q :n{to} .\n")).collect::<String>()
}

#[test]
fn a_long_path_gives_the_results_of_an_edge_for_each_walk() {
    let counted = |shape: &str, bound: &str| format!("sh:qualifiedValueShape {shape} ; {bound}");
    let rare_or_again = "[ sh:or ( [ sh:class :Rare ] [ sh:property :S ] ) ]";
    let again_if_rare = "[ sh:class :Rare ; sh:property :S ]";
    let bodies = [
        "sh:class :Usual ; sh:hasValue :n40".into(),
        "sh:minCount 15 ; sh:maxCount 40".into(),
        "sh:maxCount 15 ; sh:not [ sh:class :Rare ]".into(),
        counted("[ sh:class :Rare ]", "sh:qualifiedMinCount 2 ; sh:qualifiedMaxCount 15"),
        format!("sh:minCount 1 ; sh:node {rare_or_again}"),
        counted(rare_or_again, "sh:qualifiedMinCount 1"),
        counted(rare_or_again, "sh:qualifiedMinCount 3"),
        counted(again_if_rare, "sh:qualifiedMaxCount 0"),
        counted(again_if_rare, "sh:qualifiedMaxCount 1"),
    ];
    for seed in 0..6 {
        let mut case = Case::new("", &random_data(&mut Rng::with_seed(seed)));
        for body in &bodies {
            for semantics in [WellFounded, Greatest, KripkeKleene].map(brave) {
                let [along_path, along_edges] = [PLUS, ":q"].map(|path| {
                    case.set_shapes(&format!(
                        ":S sh:targetClass :Node ; sh:path {path} ; {body} ."
                    ));
                    let report = case.report(&semantics).results.into_iter();
                    report
                        .map(|it| (it.focus_node, it.value, it.constraint, it.undefined))
                        .collect::<Vec<_>>()
                });
                assert!(along_path == along_edges, "seed {seed}, {semantics:?}: {body}");
            }
        }
    }
}

/// Walking the list from each node would take 50 million steps for each shape.
#[test]
fn every_node_of_a_long_list_can_look_at_the_rest() {
    let count = 10_000;
    let data: String = (0..count).map(|n| format!(":n{n} a :Node ; :p :n{} .\n", n + 1)).collect();
    let mut case = Case::new("", &data);
    for (body, results) in [
        (format!("sh:hasValue :n{count} ; sh:minCount 2"), 1),
        ("sh:class :Node".into(), count),
        ("sh:node [ sh:property :S ]".into(), 0),
        ("sh:qualifiedValueShape [ sh:property :S ] ; sh:qualifiedMinCount 1".into(), count),
    ] {
        case.set_shapes(&format!(":S sh:targetClass :Node ; sh:path {PLUS} ; {body} ."));
        assert_eq!(case.report(&Semantics::default()).results.len(), results, "{body}");
    }
}
