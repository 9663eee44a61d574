//! The other tests are only as good as their cases, so the generators are tested too.

use std::collections::BTreeSet;

use fastrand::Rng;
use shapeproof::budget::Budget;
use shapeproof::rdf::Graph;
use shapeproof::semantics::Semantics;
use shapeproof::shapes::{Component, Document, Path, ShapeId};
use shapeproof::validate::Validator;

use crate::random::{self, Fragment, Schema};

fn documents(fragment: Fragment) -> impl Iterator<Item = Document> {
    let schemas = (0..300).flat_map(move |seed| random::pair(&mut Rng::with_seed(seed), fragment));
    schemas.map(|schema| {
        assert!(schema.is_well_formed(), "{schema}");
        schema.document("a.ttl")
    })
}

fn components(document: &Document) -> impl Iterator<Item = &Component> {
    document.shapes.iter().flat_map(|shape| &shape.constraints).map(|it| &it.component)
}

fn reaches(document: &Document, from: ShapeId, to: ShapeId) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(shape) = pending.pop() {
        if seen.insert(shape) {
            pending.extend(document[shape].constraints.iter().flat_map(|it| it.component.shapes()));
        }
    }
    seen.contains(&to)
}

#[test]
fn alcio_documents_often_have_inverses_named_nodes_and_negative_cycles_together() {
    let has_all = |document: &Document| {
        let negates_itself = |id: ShapeId| {
            document[id].constraints.iter().any(
                |it| matches!(it.component, Component::Not(inner) if reaches(document, inner, id)),
            )
        };
        document.shapes.iter().any(|shape| matches!(shape.path, Some(Path::Inverse(_))))
            && components(document).any(|it| matches!(it, Component::HasValue(_)))
            && document.ids().any(negates_itself)
    };
    let count = documents(Fragment::Alcio).filter(has_all).count();
    assert!(count >= 90, "only {count} of 600");
}

#[test]
fn core_documents_use_all_29_components_and_all_7_path_forms() {
    let (mut seen, mut forms) = (BTreeSet::new(), std::collections::HashSet::new());
    for document in documents(Fragment::Core) {
        seen.extend(components(&document).map(Component::iri));
        forms.extend(document.shapes.iter().flat_map(|it| &it.path).map(std::mem::discriminant));
    }
    assert_eq!(seen.len(), 29, "{seen:?}");
    assert_eq!(forms.len(), 7);
}

#[test]
fn a_disguise_keeps_the_meaning() {
    for seed in random::seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let schema = random::schema(rng, Fragment::Core);
        let documents = [schema.document("a.ttl"), schema.disguised(rng).document("b.ttl")];
        let validators = documents.each_ref().map(|it| Validator::new(it, &Semantics::default()));
        for _ in 0..20 {
            let graph = Graph::from_iter(random::graph(rng, Fragment::Core));
            let [a, b] = validators.each_ref().map(|it| it.conforms(&graph, &Budget::default()));
            assert_eq!(a, b, "seed {seed}:\n{schema}");
        }
    }
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let has_class = |schemas: &[Schema]| schemas[0].to_string().contains("sh:class");
    let pairs = (0..).map(|seed| random::pair(&mut Rng::with_seed(seed), Fragment::Alcio));
    for pair in pairs.filter(|pair| has_class(pair)).take(10) {
        let text: String =
            Schema::shrink(pair.into(), has_class).iter().map(Schema::to_string).collect();
        assert_eq!(text.matches("sh:class").count(), 1, "{text}");
        assert!(!text.contains("sh:target"), "{text}");
    }
}

#[test]
fn the_tiny_graphs_are_all_there() {
    // 40 facts on four nodes, and 24 on three.
    assert_eq!(random::tiny_graphs(Fragment::Alcio).len(), 1 + 40 + 780 + 2024);
}
