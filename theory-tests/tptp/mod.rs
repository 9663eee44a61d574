//! The first-order export, held against the validator on graphs and against counterexamples by E.

mod structure;

use oxrdf::vocab::rdfs;
use oxrdf::{Term, Triple};
use shapeproof::analysis::translate::tptp::{FoProblem, FoSide, Weakening};
use shapeproof::analysis::{Analysis, Implication, Sides};
use shapeproof::budget::Budget;
use shapeproof::components::Components;
use shapeproof::prover::Shortcuts;
use shapeproof::rdf::Graph;
use shapeproof::semantics::Truth;
use shapeproof::shapes::{Document, ShapeId, Subclass};
use shapeproof::validate::Validator;

use self::structure::FoStructure;
use crate::case::{Case, DECIDED, Outcome, SEARCHED, check, fault, written};
use crate::eprover;
use crate::random::{self, Fragment};

const GRAPHS_PER_CASE: usize = 3;

/// Every fragment, under every semantics.
fn cases(usual: u64) -> impl Iterator<Item = Case> {
    let fragments = [Fragment::Alcio, Fragment::Core, Fragment::Core, Fragment::Everything];
    let recursions = [DECIDED, SEARCHED].concat();
    random::seeds(usual).map(move |seed| Case::new(seed, fragments[seed as usize % 4], &recursions))
}

/// Some have revisions of the ontology to themselves, and some are compared by one shape each.
fn pair(case: &Case) -> ([Document; 2], Option<(ShapeId, ShapeId)>) {
    let (rng, mut documents) = (&mut case.rng(), case.documents());
    if case.fragment == Fragment::Everything && rng.u8(..3) == 0 {
        documents.iter_mut().for_each(|it| it.ontology = random::subclasses(rng));
    }
    let [one, other] = [0, 1].map(|side| documents[side].find_shape(":s0").ok());
    (documents.try_into().unwrap(), one.zip(other).filter(|_| rng.u8(..5) == 0))
}

fn sides(documents: &[Document; 2], shapes: Option<(ShapeId, ShapeId)>) -> [FoSide<'_>; 2] {
    [(&documents[0], shapes.map(|it| it.0)), (&documents[1], shapes.map(|it| it.1))]
}

fn implies(case: &Case, [a, b]: [FoSide<'_>; 2]) -> Implication {
    let settings = case.settings(Shortcuts::ALL);
    Analysis::new(&[a.0, b.0], &settings).implies(Sides::forward(a.1.zip(b.1)))
}

/// By the validator, whether a side is met: by the graph, or else by each of these nodes.
fn meets(case: &Case, side: FoSide<'_>, graph: &Graph, nodes: &[Term]) -> Option<Vec<bool>> {
    let (validator, budget) = (Validator::new(side.0, &case.semantics), &Budget::default());
    let Some(shape) = side.1 else { return Some(vec![validator.conforms(graph, budget).ok()?]) };
    let truths = nodes.iter().map(|node| validator.truth(graph, shape, node.as_ref(), budget));
    truths.map(|truth| Some(truth.ok()? == Truth::True)).collect()
}

fn as_triples<'a>(pairs: impl IntoIterator<Item = &'a Subclass>) -> Vec<Triple> {
    let triple =
        |(sub, class): &Subclass| Triple::new(sub.clone(), rdfs::SUB_CLASS_OF, class.clone());
    pairs.into_iter().map(triple).collect()
}

/// Without one, the axioms leave `rdfs:subClassOf*` no choice.
fn has_cycle_of_classes(triples: &[Triple]) -> bool {
    let links: Vec<_> = triples.iter().filter(|it| it.predicate == rdfs::SUB_CLASS_OF).collect();
    let next = |link: &Triple| {
        let is_next = |it: &&&Triple| Term::from(it.subject.clone()) == link.object;
        links.iter().filter(is_next).copied().collect::<Vec<_>>()
    };
    Components::among(&links, next).cyclic().next().is_some()
}

fn graphs_are_judged_alike(case: &Case) -> Outcome {
    let ((documents, shapes), rng) = (pair(case), &mut case.rng());
    let [a, b] = sides(&documents, shapes);
    let mut graphs: Vec<_> =
        (0..GRAPHS_PER_CASE).map(|_| random::graph(rng, case.fragment)).collect();
    if let Implication::NotImplied(graph) = implies(case, [a, b]) {
        graphs[0] = graph.triples;
    }
    // A random graph seldom separates two documents, so each is also tried alone.
    let nothing = Document::new("nothing");
    let (a, b) = match case.seed % 3 {
        0 => (a, None),
        1 if shapes.is_none() => ((&nothing, None), Some(b)),
        _ => (a, Some(b)),
    };
    let (problem, mut outcome) = (FoProblem::new(a, b, &case.semantics), "nothing to compare");
    for triples in graphs {
        let data = [triples.clone(), as_triples(&case.semantics.ontology)].concat();
        let mut structure = FoStructure::new(&problem, &data);
        let nodes = Vec::from_iter(structure.domain.iter().cloned());
        let graph = Graph::from_iter(triples.clone());
        let meets_b =
            b.map_or(Some(vec![false; nodes.len() + 1]), |b| meets(case, b, &graph, &nodes));
        let Some((meets_a, meets_b)) = meets(case, a, &graph, &nodes).zip(meets_b) else {
            continue;
        };
        let separates = meets_a.iter().zip(meets_b).any(|(&a, b)| a && !b);
        let own = as_triples(documents.iter().flat_map(|it| case.semantics.own_subclasses(it)));
        let is_exact = !has_cycle_of_classes(&[data, own].concat())
            && problem
                .weakened
                .keys()
                .all(|it| matches!(it, Weakening::Terms | Weakening::Classes));
        if (separates || is_exact) && structure.has_countermodel() != separates {
            let kind = if separates { "A COUNTEREXAMPLE IS LOST" } else { "weakened in silence" };
            return fault(kind, format!("{}\n{problem}", written(&triples)));
        }
        outcome = match (separates, is_exact) {
            (false, true) => "no countermodel",
            (true, true) => "a countermodel",
            (true, false) => "a countermodel, weakened",
            (false, false) => outcome,
        };
    }
    Ok(outcome)
}

#[test]
fn each_counterexample_is_a_countermodel_and_no_other_graph_unless_a_weakening_is_listed() {
    check(cases(60), graphs_are_judged_alike).expect(&[
        "no countermodel",
        "a countermodel",
        "a countermodel, weakened",
    ]);
}

#[test]
fn e_proves_no_false_implication() {
    let property = |case: &Case| {
        let (documents, shapes) = pair(case);
        let [a, b] = sides(&documents, shapes);
        let problem = FoProblem::new(a, Some(b), &case.semantics).to_string();
        match (implies(case, [a, b]).holds(), eprover::proves(&problem)) {
            (Some(false), true) => fault("E PROVES A FALSE IMPLICATION", problem),
            (Some(false), false) => Ok("not implied"),
            (Some(true), true) => Ok("implied, and proved by E"),
            (Some(true), false) => Ok("implied"),
            (None, true) => Ok("unknown, and proved by E"),
            (None, false) => Ok("unknown"),
        }
    };
    if eprover::is_installed() {
        check(cases(60), property).expect(&["not implied", "implied, and proved by E"]);
    }
}
