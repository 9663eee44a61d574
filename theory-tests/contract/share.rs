//! How many of the published queries are translated exactly.

use std::collections::{BTreeMap, BTreeSet};

use shapeproof::shapes::{
    Component, Document, LoadOptions, Opaque, OpaqueKind, Selector, Shape, load,
};

use super::queries::is_relaxed;

/// For each query that the validator can run, its meaning and a shape that has nothing else.
fn queries(shape: &Shape) -> Vec<(&str, Shape)> {
    let runs = |opaque: &Opaque| matches!(opaque.kind, OpaqueKind::Sparql(_));
    let bare = || Shape { path: shape.path.clone(), ..Shape::new(shape.node.clone()) };
    let constraints = shape.constraints.iter().filter_map(|it| match &it.component {
        Component::Opaque(query) if runs(query) => {
            Some((&query.meaning[..], Shape { constraints: vec![it.clone()], ..bare() }))
        }
        _ => None,
    });
    let targets = shape.targets.iter().filter_map(|it| match &it.selector {
        Selector::Opaque(query) if runs(query) => {
            Some((&query.meaning[..], Shape { targets: vec![it.clone()], ..bare() }))
        }
        _ => None,
    });
    constraints.chain(targets).collect()
}

#[test]
fn most_published_queries_are_trees() {
    let (mut seen, mut tally) = (BTreeSet::new(), BTreeMap::<String, [usize; 2]>::new());
    for folder in ["real", "commits"] {
        let Some(folder) = crate::outside::outside_data(folder) else { return };
        let table = std::fs::read_to_string(folder.join("pairs.tsv")).unwrap();
        let rows = table.lines().skip(1);
        let versions: BTreeSet<_> = rows.flat_map(|row| row.split('\t').skip(1).take(2)).collect();
        for version in versions {
            let path = folder.join(version);
            let document = load(&[path.to_str().unwrap()], &LoadOptions::default()).unwrap();
            for (meaning, shape) in document.shapes.iter().flat_map(queries) {
                if seen.insert(meaning.to_owned()) {
                    let alone = Document { shapes: vec![shape], ..Document::new(version) };
                    let project = version.split('/').next().unwrap().to_owned();
                    let [exact, all] = tally.entry(project).or_default();
                    (*exact, *all) = (*exact + usize::from(!is_relaxed(&alone)), *all + 1);
                }
            }
        }
    }
    let [exact, all] = [0, 1].map(|place| tally.values().map(|it| it[place]).sum::<usize>());
    println!("{exact} of {all} different queries are exact: {tally:?}");
    assert!(4 * exact >= 3 * all && all > 0);
}
