//! Problems on which a plain search takes exponentially many steps.

use shapeproof::analysis::{Analysis, Sides};
use shapeproof::prover::{Settings, Shortcuts, Stats};

use crate::case::{Case, DECIDED};
use crate::random::{Fragment, document};

fn decide(shapes: &str) -> (Option<bool>, Stats) {
    let document = document(shapes);
    let analysis = Analysis::new(&[&document], &Settings::default());
    (analysis.sat(0, None).holds(), analysis.stats())
}

/// Without counting, this would not end.
#[test]
fn more_alternatives_than_exclusive_classes_are_counted() {
    let seated = |guests: usize, seats: usize| {
        let mut shapes = String::from(":s sh:targetNode :party .");
        let class = |guest, seat| format!("[ sh:class :G{guest}S{seat} ]");
        for guest in 0..guests {
            let options: String = (0..seats).map(|seat| class(guest, seat)).collect();
            shapes += &format!(":s sh:or ( {options} ) .");
            for (other, seat) in (0..guest).flat_map(|it| (0..seats).map(move |seat| (it, seat))) {
                let both = class(guest, seat) + &class(other, seat);
                shapes += &format!(":s sh:not [ sh:and ( {both} ) ] .");
            }
        }
        decide(&shapes).0
    };
    assert_eq!(seated(15, 14), Some(false));
    assert_eq!(seated(8, 8), Some(true));
}

/// Each node has two children that differ in a class, which all below them inherit.
#[test]
fn a_lost_child_is_found_behind_a_huge_one_that_wins() {
    const DEPTH: usize = 16;
    let every = |shape: &str| format!("sh:property [ sh:path :p ; sh:node {shape} ]");
    for at_leaves in ["sh:class :C0", "sh:not [ sh:class :C0 ]"] {
        let mut shapes = String::from(":s0 sh:targetNode :root .");
        for level in 0..DEPTH {
            let next = level + 1;
            for (name, test) in [("yes", "sh:node"), ("no", "sh:not")] {
                shapes += &format!(
                    ":s{level} sh:property [ sh:path :p ; sh:qualifiedMinCount 1 ;
                        sh:qualifiedValueShape :{name}{level}_{next} ] ."
                );
                for depth in next..=DEPTH {
                    shapes += &format!(":{name}{level}_{depth} {test} [ sh:class :C{level} ] .");
                    let below = every(&format!(":{name}{level}_{}", depth + 1));
                    shapes.extend(
                        (depth < DEPTH).then(|| format!(":{name}{level}_{depth} {below} .")),
                    );
                }
            }
            shapes += &format!(":s{level} {} .", every(&format!(":s{next}")));
        }
        let (holds, stats) = decide(&format!("{shapes} :s{DEPTH} {at_leaves} ."));
        assert_eq!(holds, Some(false));
        assert!(stats.positions < 1 << (DEPTH - 3), "{stats:?}");
    }
}

/// The game about the second document alone is very long, and the first has an impossible target node.
#[test]
fn a_long_game_ends_at_a_node_that_every_valid_graph_must_have() {
    let case = Case::new(13015, Fragment::Trees, &DECIDED);
    let (documents, settings) = (case.documents(), case.settings(Shortcuts::ALL));
    let analysis =
        Analysis::new(&[&documents[0], &documents[1]], &Settings { long_game: 4, ..settings });
    assert_eq!(analysis.implies(Sides::forward(None)).holds(), Some(true));
    assert!(analysis.stats().positions < 2000, "{:?}", analysis.stats());
}
