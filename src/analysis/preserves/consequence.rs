//! The schema consequence: the document without its rules, and without the constraints that may
//! fail after them.

use oxrdf::{NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Preservation;
use crate::analysis::parts::Outline;
use crate::rdf::{SourceGraph, SourceNode, Statement};
use crate::shapes::{Component, ConstraintId, Document, sh};

/// The triples of a shapes graph under which all valid data is valid after the rules.
pub fn consequence(document: &Document, preservation: &Preservation) -> Vec<Triple> {
    let (outline, graph) = (Outline::new(document), &*document.graph);
    let doubtful = preservation.broken.iter().chain(&preservation.unknown).map(|it| it.id);
    let mut gone = FxHashSet::default();
    let mut switched_off = Vec::new();
    let dropped = with_dependants(&outline, doubtful.collect());
    gone.extend(widened_targets(&outline, &dropped).into_iter().map(ends));
    for id in dropped {
        let written = statements_of(document, id);
        let is_whole_shape = |it: &Statement| {
            [sh("path"), sh("deactivated")]
                .iter()
                .any(|name| graph.iri(it.predicate) == Some(name.as_ref()))
        };
        if written.iter().any(|it| is_whole_shape(it)) {
            // The shape has no reading, and without this part it would have another.
            switched_off.push(written[0].subject);
            gone.extend(graph.values(written[0].subject, sh("deactivated").as_ref()).map(ends));
        } else {
            gone.extend(written.into_iter().map(ends));
        }
    }
    let is_about_rules = |it: &&Statement| {
        graph.iri(it.predicate) == Some(sh("rule").as_ref())
            || graph.iri(it.object) == Some(sh("Rules").as_ref())
                && graph.iri(it.predicate) == Some(sh("entailment").as_ref())
    };
    gone.extend(graph.statements().iter().filter(is_about_rules).map(ends));
    let unused = unused_blank_nodes(document, &gone);
    let kept = graph
        .statements()
        .iter()
        .filter(|it| !gone.contains(&ends(it)) && !unused.contains(&it.subject));
    let triple = |it: &Statement| {
        Some(Triple::new(
            graph.resource(it.subject)?,
            graph.iri(it.predicate)?,
            graph[it.object].clone(),
        ))
    };
    let switch = |&shape| {
        Some(Triple::new(graph.resource(shape)?, sh("deactivated"), oxrdf::Literal::from(true)))
    };
    kept.filter_map(triple).chain(switched_off.iter().filter_map(switch)).collect()
}

fn ends(statement: &Statement) -> [SourceNode; 3] {
    [statement.subject, statement.predicate, statement.object]
}

/// Adds the constraints that would ask for more without these: those that negate a shape which they
/// weaken, and those that count on an `sh:property` among them.
fn with_dependants(outline: &Outline<'_>, mut gone: FxHashSet<ConstraintId>) -> Vec<ConstraintId> {
    let document = outline.document;
    loop {
        let weakened = outline.above(gone.iter().map(|id| id.shape), |_| true);
        let properties =
            gone.iter().filter(|&&id| matches!(outline.component(id), Component::Property(_)));
        let with_fewer_properties: FxHashSet<_> = properties.map(|id| id.shape).collect();
        let is_dependant = |id: &ConstraintId| match outline.component(*id) {
            Component::Closed(_) => with_fewer_properties.contains(&id.shape),
            Component::QualifiedMaxCount(of, _)
                if !of.siblings.is_empty() && !with_fewer_properties.is_empty() =>
            {
                true
            }
            Component::Opaque(opaque) => opaque.mentions.iter().any(|it| weakened.contains(it)),
            other => other.negated().iter().any(|it| weakened.contains(it)),
        };
        let before = gone.len();
        let all = document.ids().flat_map(|shape| outline.constraints(shape));
        let more: Vec<_> = all.filter(is_dependant).collect();
        gone.extend(more);
        if gone.len() == before {
            let mut all = Vec::from_iter(gone);
            all.sort_unstable();
            return all;
        }
    }
}

/// Each `sh:targetWhere` that would select other nodes without these constraints.
fn widened_targets<'d>(outline: &Outline<'d>, gone: &[ConstraintId]) -> Vec<&'d Statement> {
    let (document, graph) = (outline.document, &outline.document.graph);
    let weakened = outline.above(gone.iter().map(|id| id.shape), |_| true);
    let weakened: FxHashSet<_> =
        weakened.iter().filter_map(|&it| graph.node(document[it].node.clone())).collect();
    let is_target = |it: &&Statement| graph.iri(it.predicate) == Some(sh("targetWhere").as_ref());
    graph.statements().iter().filter(|it| weakened.contains(&it.object)).filter(is_target).collect()
}

/// The statements that make a constraint. Where it is in doubt which, all that may.
fn statements_of(document: &Document, id: ConstraintId) -> Vec<&Statement> {
    let (graph, constraint) = (&*document.graph, &document[id]);
    let is_here = |it: &&Statement| graph.location(it) == constraint.location;
    let Some(shape) = graph.node(document[id.shape].node.clone()) else {
        return graph.statements().iter().filter(is_here).collect();
    };
    let component = constraint.component.written_iri(document);
    let own = parameters(graph, component.clone().into());
    let mut written: Vec<_> = graph.about(shape).filter(is_here).collect();
    let is_parameter = |it: &Statement| {
        graph.iri(it.predicate).is_some_and(|it| {
            component.as_str().eq_ignore_ascii_case(&format!("{}ConstraintComponent", it.as_str()))
        })
    };
    narrow(&mut written, is_parameter);
    let value: Option<Term> = match &constraint.component {
        Component::Class(class) => Some(class.clone().into()),
        Component::HasValue(value) => Some(value.clone()),
        Component::Node(it) | Component::Not(it) | Component::Property(it) => {
            Some(document[*it].node.clone().into())
        }
        other => other.paired_predicate().cloned().map(Term::from),
    };
    narrow(&mut written, |it| Some(&graph[it.object]) == value.as_ref());
    if own.len() > 1 && matches!(constraint.component, Component::Opaque(_)) {
        written.extend(graph.about(shape).filter(|it| own.contains(&it.predicate)));
    }
    written
}

/// Keeps those that pass the test, if any does.
fn narrow(statements: &mut Vec<&Statement>, test: impl Fn(&Statement) -> bool) {
    if statements.iter().any(|it| test(it)) {
        statements.retain(|it| test(it));
    }
}

/// The predicates of a component that the document defines.
fn parameters(graph: &SourceGraph, component: NamedOrBlankNode) -> Vec<SourceNode> {
    let values =
        |node, name| Vec::from_iter(graph.values(node, sh(name).as_ref()).map(|it| it.object));
    let declarations = graph.node(component).into_iter().flat_map(|it| values(it, "parameter"));
    declarations.flat_map(|it| values(it, "path")).collect()
}

/// The blank nodes that only what is gone led to, other than shapes with targets.
fn unused_blank_nodes(
    document: &Document,
    gone: &FxHashSet<[SourceNode; 3]>,
) -> FxHashSet<SourceNode> {
    let graph = &document.graph;
    let mut uses = FxHashMap::<SourceNode, usize>::default();
    graph.statements().iter().for_each(|it| *uses.entry(it.object).or_default() += 1);
    let targeted = document.shapes.iter().filter(|it| !it.targets.is_empty());
    let targeted: FxHashSet<_> = targeted.filter_map(|it| graph.node(it.node.clone())).collect();
    let (mut pending, mut unused) =
        (Vec::from_iter(gone.iter().map(|it| it[2])), FxHashSet::default());
    while let Some(node) = pending.pop() {
        let left = uses.entry(node).and_modify(|count| *count -= 1).or_default();
        if *left == 0
            && graph[node].is_blank_node()
            && !targeted.contains(&node)
            && unused.insert(node)
        {
            pending.extend(
                graph.about(node).filter(|it| !gone.contains(&ends(it))).map(|it| it.object),
            );
        }
    }
    unused
}
