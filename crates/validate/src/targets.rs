//! The focus nodes of a document's targets.

use oxrdf::{NamedNode, Term, TermRef};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::classes::Instances;
use crate::constants::{Constant, Constants};
use crate::data::{Data, Node, ShapeAtom};
use crate::sparql::{self, Queries};
use crate::{GoalSelection, Site, Undecided};
use shapeproof_model::budget::Budget;
use shapeproof_model::rdf::Graph;
use shapeproof_model::shapes::{Document, Selector, ShapeId};

/// The targets of the active shapes, filed under what sets them off, so that a graph meets only
/// those that select something.
#[derive(Default)]
pub(crate) struct TargetIndex {
    nodes: Vec<(ShapeId, Constant)>,
    classes: FxHashMap<Constant, Vec<ShapeId>>,
    /// With the position in a triple of the focus node.
    predicates: FxHashMap<Constant, Vec<(ShapeId, usize)>>,
    opaque: Vec<Site>,
    /// Those of `sh:targetWhere`, which take the evaluator.
    pub conditional: Vec<Site>,
}

impl TargetIndex {
    pub fn new(document: &Document, constants: &mut Constants) -> Self {
        let mut index = Self::default();
        for id in document.ids().filter(|&id| !document[id].deactivated) {
            for (target, place) in document[id].targets.iter().zip(0..) {
                match &target.selector {
                    Selector::Node(term) => index.nodes.push((id, constants.add(term))),
                    Selector::Class(class) => {
                        index.classes.entry(constants.add(class)).or_default().push(id)
                    }
                    Selector::SubjectsOf(predicate) => {
                        index.predicates.entry(constants.add(predicate)).or_default().push((id, 0))
                    }
                    Selector::ObjectsOf(predicate) => {
                        index.predicates.entry(constants.add(predicate)).or_default().push((id, 2))
                    }
                    Selector::Opaque(it) if it.condition().is_some() => {
                        index.conditional.push(Site::Target(id, place))
                    }
                    Selector::Opaque(_) => index.opaque.push(Site::Target(id, place)),
                }
            }
        }
        index
    }
}

/// The goals, sorted and distinct, and the targets that have no reading.
pub(crate) fn goals(
    index: &TargetIndex,
    queries: &Queries<'_>,
    selection: &GoalSelection,
    data: &mut Data<'_>,
    classes: &Instances,
    budget: &Budget,
) -> Result<(Vec<ShapeAtom>, Vec<Site>), Undecided> {
    let chosen: FxHashSet<Node> =
        selection.nodes.iter().map(|it| data.admit(it.as_ref())).collect();
    if selection.ignores_targets() {
        let at_each = |&shape| chosen.iter().map(move |&node| ShapeAtom { shape, node });
        return Ok((in_order(selection.shapes.iter().flat_map(at_each).collect()), Vec::new()));
    }
    let graph = data.graph;
    let (foreground, _) = selection.split(graph);
    let typed = (selection.background > 0).then(|| Instances::stated_in(foreground, data));
    let classes = typed.as_ref().unwrap_or(classes);
    let mut goals: Vec<ShapeAtom> = index
        .nodes
        .iter()
        .map(|&(shape, term)| ShapeAtom { shape, node: data.node(term) })
        .collect();
    for class in classes.inhabited() {
        for &shape in
            data.constant(class).and_then(|class| index.classes.get(&class)).into_iter().flatten()
        {
            budget.check()?;
            goals.extend(classes.instances(class).map(|node| ShapeAtom { shape, node }));
        }
    }
    if !index.predicates.is_empty() {
        let mut select = |triple: [Node; 3]| {
            let targets =
                data.constant(triple[1]).and_then(|predicate| index.predicates.get(&predicate));
            goals.extend(
                targets
                    .into_iter()
                    .flatten()
                    .map(|&(shape, position)| ShapeAtom { shape, node: triple[position] }),
            );
        };
        foreground.iter().copied().for_each(&mut select);
        if index.predicates.contains_key(&Constant::SUBCLASS_OF) {
            // Those of the ontology come after the graph's.
            data.matching([None; 3]).skip(graph.len()).for_each(select);
        }
    }
    let (mut left_out, mut parts) = (Vec::new(), None);
    for &site in index.opaque.iter().filter(|site| selection.has_targets_of(site.shape())) {
        let Some(query) = site.query(queries.document) else {
            left_out.push(site);
            continue;
        };
        let select = |data: &Data<'_>| sparql::focus_nodes(queries, data, query, site, budget);
        let mut selected = select(data)?;
        if selection.background > 0 {
            // A query may need both parts to find a node. It loses those that the background alone gives.
            let select_in = |part: &Graph| select(&Data::new(data.given, part));
            let [in_front, behind] = parts.get_or_insert_with(|| split(graph, foreground.len()));
            let mut lost: FxHashSet<Term> = select_in(behind)?.into_iter().collect();
            select_in(in_front)?.iter().for_each(|term| _ = lost.remove(term));
            selected.retain(|term| !lost.contains(term));
        }
        for term in selected {
            goals.push(ShapeAtom { shape: site.shape(), node: data.admit(term.as_ref()) });
        }
    }
    goals.retain(|goal| {
        selection.has_targets_of(goal.shape) && (chosen.is_empty() || chosen.contains(&goal.node))
    });
    Ok((in_order(goals), left_out))
}

pub(crate) fn in_order(mut goals: Vec<ShapeAtom>) -> Vec<ShapeAtom> {
    goals.sort_unstable();
    goals.dedup();
    goals
}

/// The first so many triples, and the others.
fn split(graph: &Graph, at: usize) -> [Graph; 2] {
    [graph.triples().take(at).collect(), graph.triples().skip(at).collect()]
}

/// Whether the target at a place of a shape selects a term, even if the shape is deactivated.
pub(crate) fn selects(
    queries: &Queries<'_>,
    data: &Data<'_>,
    classes: &Instances,
    (shape, place): (ShapeId, usize),
    term: TermRef<'_>,
    budget: &Budget,
) -> Result<bool, Undecided> {
    let (document, site) = (queries.document, Site::Target(shape, place as u32));
    let with_node = |iri: &NamedNode| data.find(term).zip(data.find(iri.into()));
    let has = |pattern| data.matching(pattern).next().is_some();
    Ok(match &document[shape].targets[place].selector {
        Selector::Node(named) => named.as_ref() == term,
        Selector::Class(class) => {
            with_node(class).is_some_and(|(node, class)| classes.is_instance(data, node, class))
        }
        Selector::SubjectsOf(p) => with_node(p).is_some_and(|(s, p)| has([Some(s), Some(p), None])),
        Selector::ObjectsOf(p) => with_node(p).is_some_and(|(o, p)| has([None, Some(p), Some(o)])),
        Selector::Opaque(_) => match site.query(document) {
            Some(query) => sparql::focus_nodes(queries, data, query, site, budget)?
                .iter()
                .any(|it| it.as_ref() == term),
            None => false,
        },
    })
}
