//! Graphs over the vocabulary of the random documents.

use std::sync::LazyLock;

use fastrand::Rng;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use shapeproof::rdf::Graph;

use super::{AWKWARD_LITERALS, CLASSES, Fragment, LITERALS, chance, iri, pick, triples};

static PLAIN: LazyLock<Vec<Term>> = LazyLock::new(|| terms(&LITERALS));
pub(super) static AWKWARD: LazyLock<Vec<Term>> = LazyLock::new(|| terms(&AWKWARD_LITERALS));
static CLASS_TERMS: LazyLock<Vec<Term>> = LazyLock::new(|| terms(&CLASSES));

fn terms(written: &[&str]) -> Vec<Term> {
    let statement = format!(":s :p {} .", written.join(", "));
    triples(&statement).into_iter().map(|triple| triple.object).collect()
}

/// A graph of up to five subjects, sparse or dense.
pub fn graph(rng: &mut Rng, fragment: Fragment) -> Vec<Triple> {
    let is_core = fragment != Fragment::Alcio;
    let mut subjects: Vec<NamedOrBlankNode> =
        ["a", "b", "x", "y", "z"].map(|name| iri(name).into()).into();
    if is_core {
        subjects.push(BlankNode::new_unchecked("n").into());
        subjects.extend(chance(rng, 20).then(|| iri(pick(rng, &["A", "B"])).into()));
    }
    rng.shuffle(&mut subjects);
    subjects.truncate(rng.usize(1..=5));
    let mut objects: Vec<Term> = subjects.iter().cloned().map(Term::from).collect();
    for _ in 0..if is_core { rng.u8(..5) } else { 0 } {
        let literals = if rng.bool() { &PLAIN } else { &AWKWARD };
        objects.push(pick(rng, literals));
    }
    let (p, q) = (iri("p"), iri("q"));
    let mut triples = Vec::new();
    for _ in 0..rng.usize(1..=subjects.len() * 2 + objects.len()) {
        let class = pick(rng, &CLASS_TERMS);
        let object = pick(rng, &objects);
        let (predicate, object): (NamedNode, Term) = match rng.u8(..if is_core { 24 } else { 20 }) {
            0..9 => (p.clone(), object),
            9..14 => (q.clone(), object),
            14..20 => (rdf::TYPE.into(), class),
            20 => (rdf::TYPE.into(), object),
            21 => (rdfs::SUB_CLASS_OF.into(), if rng.bool() { class } else { object }),
            22 => (iri("other"), object),
            _ => (p.clone(), class),
        };
        let triple = Triple::new(pick(rng, &subjects), predicate, object);
        if !triples.contains(&triple) {
            triples.push(triple);
        }
    }
    triples
}

/// Every graph of at most two triples on the two named nodes and two others, and every graph of
/// three on the first three of them. For Core, also every graph that gives one node a class and
/// one value, or two values of which one is plain.
pub fn tiny_graphs(fragment: Fragment) -> &'static [Graph] {
    static ALCIO: LazyLock<Vec<Graph>> = LazyLock::new(|| {
        let (wide, narrow) = (facts(&["a", "b", "x", "y"]), facts(&["a", "b", "x"]));
        let sets = [0, 1, 2].into_iter().flat_map(|size| subsets(&wide, size));
        sets.chain(subsets(&narrow, 3)).map(Graph::from_iter).collect()
    });
    static CORE: LazyLock<Vec<Graph>> = LazyLock::new(|| {
        let mut graphs = ALCIO.clone();
        let blank = Term::from(BlankNode::new_unchecked("n"));
        for value in PLAIN.iter().chain(&*AWKWARD).chain([&blank]) {
            for predicate in ["p", "q"] {
                let fact = Triple::new(iri("a"), iri(predicate), value.clone());
                let typings =
                    CLASS_TERMS.iter().map(|it| Triple::new(iri("a"), rdf::TYPE, it.clone()));
                let seconds = PLAIN.iter().map(|it| Triple::new(iri("a"), iri("p"), it.clone()));
                let others = typings.chain(seconds).chain([fact.clone()]);
                graphs.extend(others.map(|other| Graph::from_iter([fact.clone(), other])));
            }
        }
        graphs
    });
    match fragment {
        Fragment::Alcio => &ALCIO,
        _ => &CORE,
    }
}

/// Every edge and every typing of these nodes.
fn facts(nodes: &[&str]) -> Vec<Triple> {
    let mut facts = Vec::new();
    for subject in nodes {
        facts.extend(CLASS_TERMS.iter().map(|it| Triple::new(iri(subject), rdf::TYPE, it.clone())));
        for predicate in ["p", "q"] {
            facts.extend(nodes.iter().map(|it| Triple::new(iri(subject), iri(predicate), iri(it))));
        }
    }
    facts
}

fn subsets(facts: &[Triple], size: usize) -> Vec<Vec<Triple>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_at = |last: usize| {
        let rests = subsets(&facts[..last], size - 1).into_iter();
        rests.map(move |rest| [&rest[..], &facts[last..=last]].concat())
    };
    (0..facts.len()).flat_map(ending_at).collect()
}
