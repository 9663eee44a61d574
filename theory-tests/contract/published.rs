//! The contract on published schemas, with graphs made from their examples and counterexamples.

use std::time::Duration;

use fastrand::Rng;
use oxrdf::Triple;
use shapeproof::analysis::{self, Analysis, Evidence, Implication, Satisfiability, Sides};
use shapeproof::budget::Budget;
use shapeproof::prover::Settings;
use shapeproof::semantics::{Semantics, Severity};
use shapeproof::shapes::{Document, LoadOptions, load};

use super::{GRAPHS_PER_CASE, UNDECIDED, holds_on};
use crate::case::{DECIDED, Fault};
use crate::random::{self, pick};

/// A search that takes longer gives the graphs that it has by then.
const TIME_TO_SEARCH: Duration = Duration::from_secs(2);
/// Of a larger example, each graph takes this many triples in a row.
const MOST_TRIPLES: usize = 40;

/// The counterexamples in both directions, each version's example, and the new one's breaches.
fn examples(documents: &[&Document; 2]) -> [Vec<Vec<Triple>>; 3] {
    let settings =
        || Settings { budget: Budget::new(Some(TIME_TO_SEARCH), None), ..Settings::default() };
    let finite = |evidence| match evidence {
        Evidence::Finite(graph) => Some(graph.triples),
        _ => None,
    };
    let sides = [Sides::forward(None), Sides::forward(None).reversed()].into_iter();
    let counterexamples =
        sides.filter_map(|sides| match Analysis::new(documents, &settings()).implies(sides) {
            Implication::NotImplied(graph) => Some(graph.triples),
            _ => None,
        });
    let valid = documents.iter().filter_map(|document| {
        let example = analysis::example(document, None, &settings(), &|_| {}).unwrap();
        match example.answer {
            Satisfiability::Satisfiable(graph) => Some(graph.triples),
            _ => example.partial.and_then(finite),
        }
    });
    let breaches = analysis::breaches(documents[1], None, &settings(), &|_| {}).unwrap().breaches;
    let invalid = breaches.into_iter().filter_map(|breach| finite(breach.graph));
    [counterexamples.collect(), valid.collect(), invalid.collect()]
}

fn part(rng: &mut Rng, triples: &[Triple]) -> Vec<Triple> {
    let start = rng.usize(..=triples.len().saturating_sub(MOST_TRIPLES));
    triples[start..].iter().take(MOST_TRIPLES).cloned().collect()
}

fn the_contract_holds_on_pairs_in(folder: &str) {
    let Some(folder) = crate::outside::outside_data(folder) else { return };
    let table = std::fs::read_to_string(folder.join("pairs.tsv")).unwrap();
    let (mut faults, mut held) = (Vec::new(), 0);
    for (place, row) in table.lines().enumerate().skip(1) {
        let row: Vec<_> = row.split('\t').collect();
        let read = |path| load(&[folder.join(path).to_str().unwrap()], &LoadOptions::default());
        let (old, new) = match (read(row[1]), read(row[2])) {
            (Ok(old), Ok(new)) => (old, new),
            (Err(error), _) | (_, Err(error)) => {
                faults.push(format!("{}: {error}", row[0]));
                continue;
            }
        };
        let mut kinds = Vec::from(examples(&[&old, &new]));
        println!("{}: {:?} graphs", row[0], kinds.iter().map(Vec::len).collect::<Vec<_>>());
        kinds.retain(|graphs| !graphs.is_empty());
        if kinds.is_empty() {
            kinds.push(vec![Vec::new()]);
        }
        for seed in random::seeds(2) {
            let rng = &mut Rng::with_seed(seed ^ ((place as u64) << 32));
            let semantics = Semantics {
                recursion: pick(rng, &DECIDED),
                severity: pick(rng, &[Severity::Info, Severity::Info, Severity::Violation]),
                subclasses_in_shapes: rng.bool(),
                ..Semantics::default()
            };
            let graphs = kinds.iter().cycle().take(GRAPHS_PER_CASE).map(|graphs| {
                let graph = &graphs[rng.usize(..graphs.len())];
                part(rng, graph)
            });
            let graphs: Vec<_> = graphs.collect();
            let outcome = holds_on(&[&old, &new], &semantics, rng, graphs);
            held += usize::from(outcome.as_ref().is_ok_and(|it| *it != UNDECIDED));
            if let Err(Fault { kind, detail }) = outcome {
                println!("=== {kind}\nSHAPEPROOF_SEED={seed}: {semantics:?}\n{detail}");
                faults.push(format!("{}: {kind}", row[0]));
            }
        }
    }
    println!("the contract held in {held} cases");
    assert!(faults.is_empty() && held > 0, "{}", faults.join("\n"));
}

#[test]
fn the_contract_holds_on_published_versions() {
    the_contract_holds_on_pairs_in("real");
}

#[test]
fn the_contract_holds_on_published_commits() {
    the_contract_holds_on_pairs_in("commits");
}
