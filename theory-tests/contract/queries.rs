//! The contract on documents that have a query and little else, which tries many more of them.

use fastrand::Rng;
use oxrdf::Triple;
use shapeproof::logic::{Atom, ClassModel, OpaqueAtom, Operator, lower};
use shapeproof::semantics::Semantics;
use shapeproof::shapes::Document;

use super::{UNDECIDED, holds_on};
use crate::case::Fault;
use crate::random::{self, Fragment, document, pick, queries, trees};

const GRAPHS_PER_QUERY: usize = 4;

struct QuerySource {
    select: fn(&mut Rng, bool, bool) -> String,
    ask: fn(&mut Rng) -> String,
}

impl QuerySource {
    /// A shape with a query in one of the places where one can stand.
    fn shape(&self, rng: &mut Rng) -> String {
        let path = pick(rng, &[":p", ":p", "[ sh:inversePath :q ]", "[ sh:zeroOrMorePath :p ]"]);
        let component = ":C a sh:ConstraintComponent ; sh:parameter [ sh:path :u ] ; sh:validator";
        let (select, value) = (self.select, pick(rng, &["1", "01", ":a", "'a'", "[]"]));
        let place = match rng.u8(..8) {
            0 | 1 => format!("sh:in () ; sh:target [ sh:select {} ]", select(rng, true, false)),
            2 => format!("sh:path {path} ; sh:sparql [ sh:select {} ]", select(rng, false, true)),
            3 => {
                format!("sh:path {path} ; :u {value} . {component} [ sh:ask {} ]", (self.ask)(rng))
            }
            4 if rng.bool() => format!(":u {value} . {component} [ sh:ask {} ]", (self.ask)(rng)),
            _ => format!("sh:sparql [ sh:select {} ]", select(rng, false, false)),
        };
        format!(":s a sh:Shape ; sh:targetNode :b ; {place} .")
    }
}

/// Whether the rules have an atom for some query.
pub fn is_relaxed(document: &Document) -> bool {
    let form = lower(&[document], &Semantics::default(), ClassModel::Independent, true);
    form.rules.iter().any(|rule| {
        matches!(rule.operator, Operator::Atom(id) if matches!(
            form.signature[id], Atom::Opaque(OpaqueAtom::Constraint(_) | OpaqueAtom::Target(_))))
    })
}

/// A random graph, in which a few nodes have many values.
fn graph(rng: &mut Rng) -> Vec<Triple> {
    let parts = (0..rng.u8(1..4)).flat_map(|_| random::graph(rng, Fragment::Everything));
    parts.collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

/// Holds the contract against the documents of each seed.
fn check(usual: u64, texts: impl Fn(&mut Rng) -> Vec<String>, must_be_exact: bool) {
    let (seeds, mut faults, mut held) = (random::seeds(usual), Vec::new(), 0);
    for seed in seeds.clone() {
        let rng = &mut Rng::with_seed(seed);
        let texts = texts(rng);
        let documents: Vec<_> = texts.iter().map(|text| document(text)).collect();
        let graphs: Vec<_> = (0..GRAPHS_PER_QUERY).map(|_| graph(rng)).collect();
        let mut report = |kind: &str, detail: &str| {
            faults.push(format!(
                "=== {kind}\nSHAPEPROOF_SEED={seed}\n{}\n{detail}",
                texts.join("\n")
            ));
        };
        if must_be_exact && documents.iter().any(is_relaxed) {
            report("a tree is not translated exactly", "");
        }
        match holds_on(&Vec::from_iter(&documents), &Semantics::default(), rng, graphs) {
            Ok(outcome) => held += u64::from(outcome != UNDECIDED),
            Err(Fault { kind, detail }) => report(kind, &detail),
        }
    }
    let count = faults.len();
    faults.sort_by_key(String::len);
    faults.truncate(8);
    assert!(count == 0, "{count} faults\n{}", faults.join("\n"));
    assert!(held > (seeds.end - seeds.start) / 2, "the validator decided only {held} cases");
}

#[test]
fn a_tree_is_translated_exactly() {
    let source = QuerySource { select: trees::select, ask: trees::ask };
    check(150, |rng| vec![source.shape(rng)], true);
}

/// The second query is the first with one word changed, so that the two are often related by a law.
#[test]
fn any_query_lies_between_its_bounds_and_meets_its_laws() {
    const EDITS: [(&str, &str); 8] = [
        ("?v", "?renamed"),
        ("?v", "?u"),
        ("?u ", "?this "),
        (":q ", ":p "),
        (" != ", " = "),
        ("NOT EXISTS", "EXISTS"),
        ("?u .", "?u ; :q [] ."),
        ("?v .", "?v FILTER (isIRI(?v))"),
    ];
    let source = QuerySource { select: queries::select, ask: queries::ask };
    let pair = |rng: &mut Rng| {
        let (text, (old, new)) = (source.shape(rng), pick(rng, &EDITS));
        vec![text.replacen(old, new, pick(rng, &[1, usize::MAX])), text]
    };
    check(150, pair, false);
}
