//! A document is equivalent to a rewrite of itself that says the same in other words.
//!
//! The rewrite is chosen so that sharing cannot see through all of it.

use std::collections::BTreeSet;
use std::time::Duration;

use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode};
use shapeproof::analysis::{Analysis, Implication, Sides};
use shapeproof::budget::Budget;
use shapeproof::prover::Settings;
use shapeproof::semantics::{Semantics, Severity};
use shapeproof::shapes::{
    Component, Constraint, Document, LoadOptions, Qualified, Shape, ShapeId, load,
};
use shapeproof::terms::{Filter, Kinds};

use crate::case::{Case, PATIENCE, TOO_SLOW, both_fragments, check, fault, written};
use crate::random::Fragment;

/// A list of up to this many terms is spelled out as a disjunction.
const SHORT_LIST: usize = 8;

struct Rewriter<'d> {
    original: &'d Document,
    new: Document,
}

/// Rewords each constraint, renames each shape, and splits each shape that has targets in two.
/// No negation is put around a reference, since on a cycle two negations do not cancel.
pub fn rewrite(original: &Document) -> Document {
    let mut rewriter = Rewriter { original, new: original.clone() };
    let quoted = quoted_shapes(original);
    for id in original.ids().filter(|id| !quoted.contains(id)) {
        let constraints = original[id].constraints.iter().flat_map(|it| rewriter.reword(id, it));
        rewriter.new[id].constraints = constraints.collect();
    }
    let mut new = rewriter.new;
    for id in original.ids() {
        // A query can read the name of its shape.
        let has_query =
            original[id].constraints.iter().any(|it| matches!(it.component, Component::Opaque(_)));
        if let (NamedOrBlankNode::NamedNode(name), false) =
            (&original[id].node, has_query || quoted.contains(&id))
        {
            new[id].node = NamedNode::new_unchecked(format!("{}-renamed", name.as_str())).into();
        }
        let targets = std::mem::take(&mut new[id].targets);
        let whole = new[id].clone();
        let (first, second) = whole.constraints.split_at(whole.constraints.len() / 2);
        for half in [second, first].into_iter().filter(|_| !targets.is_empty()) {
            new.push(Shape {
                targets: targets.clone(),
                constraints: half.to_vec(),
                ..whole.clone()
            });
        }
    }
    new
}

/// The shapes that an opaque constraint refers to, and all below them. Nothing is known of what it
/// makes of them, so to reword them might change its meaning.
fn quoted_shapes(document: &Document) -> BTreeSet<ShapeId> {
    let components = |id: ShapeId| document[id].constraints.iter().map(|it| &it.component);
    let opaque =
        document.ids().flat_map(components).filter(|it| matches!(it, Component::Opaque(_)));
    let mut pending: Vec<ShapeId> = opaque.flat_map(Component::shapes).collect();
    let mut quoted = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if quoted.insert(id) {
            pending.extend(components(id).flat_map(Component::shapes));
        }
    }
    quoted
}

impl Rewriter<'_> {
    fn shape(&mut self, component: Component) -> ShapeId {
        let node = BlankNode::new_unchecked(format!("rewritten{}", self.new.shapes.len()));
        self.new.push(Shape { constraints: vec![component.into()], ..Shape::new(node) })
    }

    fn any_of(&mut self, members: impl IntoIterator<Item = Component>) -> Component {
        Component::Or(members.into_iter().map(|member| self.shape(member)).collect())
    }

    fn reword(&mut self, shape: ShapeId, constraint: &Constraint) -> Vec<Constraint> {
        let components = match constraint.component.clone() {
            Component::Property(property) => self.pull_out_counts(property),
            other => vec![self.synonym(other, self.original[shape].path.is_some())],
        };
        components
            .into_iter()
            .map(|component| Constraint { component, ..constraint.clone() })
            .collect()
    }

    /// `sh:maxCount n` becomes `sh:not` of `sh:minCount n+1`, beside the rest of the property.
    fn pull_out_counts(&mut self, id: ShapeId) -> Vec<Component> {
        let property = &self.original[id];
        let is_flat =
            property.constraints.iter().all(|it| !matches!(it.component, Component::Property(_)));
        if property.deactivated || !is_flat {
            return vec![Component::Property(id)];
        }
        let (mut components, mut rest) = (Vec::new(), Vec::new());
        for constraint in &property.constraints {
            let opposite = match constraint.component {
                Component::MaxCount(most) => Component::MinCount(most + 1),
                Component::MinCount(least @ 1..) => Component::MaxCount(least - 1),
                _ => {
                    rest.extend(self.reword(id, constraint));
                    continue;
                }
            };
            let opposite = self.shape(opposite);
            self.new[opposite].path = property.path.clone();
            components.push(Component::Not(opposite));
        }
        let rest =
            self.new.push(Shape { constraints: rest, targets: Vec::new(), ..property.clone() });
        components.push(Component::And(vec![rest]));
        components
    }

    fn synonym(&mut self, component: Component, has_path: bool) -> Component {
        match component {
            Component::Filter(Filter::In(terms)) if terms.len() <= SHORT_LIST => {
                self.any_of(terms.iter().rev().cloned().map(Component::HasValue))
            }
            Component::Filter(Filter::Kind(Kinds { iri, blank, literal })) => {
                let others = Kinds { iri: !iri, blank: !blank, literal: !literal };
                Component::Not(self.shape(Component::Filter(Filter::Kind(others))))
            }
            Component::Filter(Filter::LanguageIn(ranges)) => self.any_of(
                ranges.into_iter().map(|it| Component::Filter(Filter::LanguageIn(vec![it]))),
            ),
            Component::Filter(Filter::Datatype(_)) => {
                let literal = Filter::Kind(Kinds { iri: false, blank: false, literal: true });
                Component::And(vec![self.shape(Component::Filter(literal)), self.shape(component)])
            }
            Component::Filter(_) | Component::Class(_) => {
                let plain = self.shape(component);
                Component::Not(self.shape(Component::Not(plain)))
            }
            Component::HasValue(_) if has_path => Component::QualifiedMinCount(
                Qualified { shape: self.shape(component), siblings: Vec::new() },
                1,
            ),
            Component::HasValue(term) => {
                Component::Filter(Filter::In([term].into_iter().collect()))
            }
            Component::Node(shape) => Component::And(vec![shape]),
            Component::Or(members) => self.any_of(members.into_iter().rev().map(Component::Node)),
            Component::Xone(members) => Component::Xone(members.into_iter().rev().collect()),
            other => other,
        }
    }
}

/// What is wrong with the answers in the two directions, if they are not both proofs.
fn unproved(original: &Document, semantics: &Semantics, patience: Duration) -> Option<Implication> {
    let budget = Budget::new(Some(patience), None);
    let settings =
        Settings { semantics: semantics.clone(), infinite: true, budget, ..Settings::default() };
    let rewritten = rewrite(original);
    let answers = Analysis::new(&[original, &rewritten], &settings).equiv(Sides::forward(None));
    [answers.forward, answers.backward]
        .into_iter()
        .filter(|it| it.holds() != Some(true))
        .max_by_key(Implication::holds)
}

#[test]
fn a_random_document_is_equivalent_to_its_rewrite() {
    let property =
        |case: &Case| match unproved(&case.documents()[0], &case.semantics, case.patience) {
            None => Ok("equivalent"),
            Some(Implication::Unknown(unknown)) if unknown.limit.is_some() => fault(TOO_SLOW, ""),
            Some(Implication::Unknown(_)) if case.fragment == Fragment::Core => Ok("unknown"),
            Some(Implication::NotImplied(graph)) => {
                fault("not equivalent", written(&graph.triples))
            }
            Some(other) => fault("not equivalent", format!("{other:?}")),
        };
    // The rewrite moves constraints between shapes, and so changes their severity.
    let cases = both_fragments(40).map(|mut case| {
        case.semantics.severity = Severity::Info;
        case.schemas.truncate(1);
        case
    });
    check(cases, property).expect(&["equivalent"]);
}

#[test]
fn each_published_schema_is_proved_equivalent_to_its_rewrite() {
    let Some(folder) = crate::outside::outside_data("real") else { return };
    let table = std::fs::read_to_string(folder.join("pairs.tsv")).unwrap();
    let schemas: BTreeSet<&str> =
        table.lines().skip(1).flat_map(|row| row.split('\t').skip(1)).collect();
    assert!(!schemas.is_empty());
    let mut faults = Vec::new();
    for schema in schemas {
        let document =
            load(&[folder.join(schema).to_str().unwrap()], &LoadOptions::default()).unwrap();
        let start = std::time::Instant::now();
        match unproved(&document, &Semantics::default(), 6 * PATIENCE) {
            None => {}
            Some(Implication::Unknown(unknown)) => faults.push(format!("{schema}: {unknown}")),
            Some(other) => faults.push(format!("{schema}: {other:?}")),
        }
        println!("{schema}: {:.1?}", start.elapsed());
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
