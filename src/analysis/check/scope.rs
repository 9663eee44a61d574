//! Where something is impossible. A message claims no more than its scope.

use crate::analysis::parts::{Outline, Probes, phrase};
use crate::shapes::{Component, ShapeId};

/// From a node to another, or to more knowledge about the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ScopeStep {
    /// To a value on the path of this property shape.
    Along(ShapeId),
    /// The node conforms to a shape that it need not: an alternative, or a qualified value shape.
    Conforms(ShapeId),
}

/// The nodes that some steps lead to from those of a shape.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    /// The targets at whose focus nodes the steps start. With none, wherever the shape applies.
    pub targets: Vec<usize>,
    pub steps: Vec<ScopeStep>,
}

impl Scope {
    /// The nodes that the constraints of a shape are about, from the shape that it is written in.
    pub fn of_constraints(outline: &Outline<'_>, shape: ShapeId) -> Self {
        let (document, owner) = (outline.document, outline.document.owner(shape));
        let along =
            |shape: ShapeId| document[shape].path.is_some().then_some(ScopeStep::Along(shape));
        let mut steps = Vec::from_iter(along(owner));
        if owner != shape {
            for link in outline.shortest_way(owner, shape, |to| document.owner(to.child) == owner) {
                steps.extend((!outline.requires(&link)).then_some(ScopeStep::Conforms(link.child)));
                steps.extend(along(link.child));
            }
        }
        Self { targets: Vec::new(), steps }
    }

    /// Whether data can stay out of the scope by choosing another shape to conform to.
    pub fn is_conditional(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, ScopeStep::Conforms(_)))
    }

    /// The same paths, whatever the nodes on them conform to.
    pub fn unconditional(&self) -> Self {
        let steps = self.steps.iter().copied().filter(|step| matches!(step, ScopeStep::Along(_)));
        Self { targets: self.targets.clone(), steps: steps.collect() }
    }
}

/// The shape of the nodes from which all the steps can be taken.
pub(super) fn probe(
    outline: &Outline<'_>,
    probes: &mut Probes,
    steps: &[ScopeStep],
) -> Option<ShapeId> {
    steps.iter().rev().try_fold(None, |inner, step| {
        Some(Some(match (*step, inner) {
            (ScopeStep::Along(shape), None) => {
                probes.add(outline.path(shape), [Component::MinCount(1)])
            }
            (ScopeStep::Along(shape), Some(inner)) => {
                probes.some_value(outline.path(shape)?, inner)
            }
            (ScopeStep::Conforms(shape), None) => shape,
            (ScopeStep::Conforms(shape), Some(inner)) => {
                probes.add(None, [Component::And(vec![shape, inner])])
            }
        }))
    })?
}

/// The node that some steps end at: "value of ex:p at a node that conforms to ex:S".
pub(super) fn noun(outline: &Outline<'_>, steps: &[ScopeStep]) -> String {
    let document = outline.document;
    let mut nodes = Vec::new();
    for at_node in steps.chunk_by(|_, next| matches!(next, ScopeStep::Conforms(_))) {
        let (mut node, mut shapes) = ("node".to_owned(), Vec::new());
        for step in at_node {
            match *step {
                ScopeStep::Along(shape) => {
                    let path = outline.path(shape).map(|path| path.display(&document.prefixes));
                    node = format!("value of {}", path.unwrap_or_default());
                }
                ScopeStep::Conforms(shape) => shapes.push(phrase::shape(document, shape)),
            }
        }
        if !shapes.is_empty() {
            node += &format!(" that conforms to {}", shapes.join(" and "));
        }
        nodes.push(node);
    }
    nodes
        .into_iter()
        .rev()
        .reduce(|inner, outer| inner + " at a " + &outer)
        .unwrap_or("node".into())
}
