//! Tests on nodes and walks between them: the one form in which rules, targets and queries are read.
//!
//! This is propositional dynamic logic. Its steps do not say yet which graph they are taken in.

use std::sync::Arc;

use oxrdf::{NamedNode, Term};

use super::queries;
use crate::logic::query::QueryRole;
use crate::shapes::{Component, NodeExpression, OpaqueKind, Path, Selector, ShapeId};

/// Something that a node meets or does not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum NodeTest {
    /// It cannot be said.
    Unknown,
    /// A component that is read in the given graph, whatever the rules add.
    Given(Component),
    Instance(NamedNode),
    Conforms(ShapeId),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    /// The walk leads to at least so many nodes that meet the test.
    Reaches(u64, Walk, Box<Self>),
}

/// A relation between nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Walk {
    Step(PredicateStep),
    /// Stays at a node that meets the test.
    Test(Arc<NodeTest>),
    /// From any node to this one.
    Jump(Term),
    /// From any node to any.
    Anywhere,
    /// Any relation at all.
    Unknown,
    Sequence(Vec<Self>),
    Alternative(Vec<Self>),
    /// Once or more. It has only steps inside.
    Repeated(Box<Self>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PredicateStep {
    pub predicate: NamedNode,
    pub is_inverse: bool,
}

impl PredicateStep {
    pub fn along(predicate: impl Into<NamedNode>) -> Self {
        Self { predicate: predicate.into(), is_inverse: false }
    }

    pub fn path(&self) -> Path {
        let forward = Path::Predicate(self.predicate.clone());
        if self.is_inverse { Path::Inverse(forward.into()) } else { forward }
    }
}

impl NodeTest {
    pub const TRUE: Self = Self::And(Vec::new());

    pub fn is(term: &Term) -> Self {
        Self::Given(Component::HasValue(term.clone()))
    }

    pub fn some(walk: Walk, test: Self) -> Self {
        Self::Reaches(1, walk, test.into())
    }

    /// That a target selects the node.
    pub fn selected_by(selector: &Selector) -> Self {
        let edge = |predicate: &NamedNode| Walk::Step(PredicateStep::along(predicate.clone()));
        match selector {
            Selector::Node(term) => Self::is(term),
            Selector::Class(class) => Self::Instance(class.clone()),
            Selector::SubjectsOf(predicate) => Self::some(edge(predicate), Self::TRUE),
            Selector::ObjectsOf(predicate) => Self::some(edge(predicate).inverse(), Self::TRUE),
            Selector::Opaque(target) => match (&target.kind, target.condition()) {
                (OpaqueKind::Sparql(query), _) => queries::finding(query, QueryRole::Target),
                // No test says that a node is in the graph.
                (_, Some(shape)) => Self::And(vec![Self::Conforms(shape), Self::Unknown]),
                _ => Self::Unknown,
            },
        }
    }

    /// Whether it is plain that no node is known to meet it.
    fn is_never_sure(&self) -> bool {
        match self {
            Self::Unknown => true,
            Self::And(all) => all.iter().any(Self::is_never_sure),
            Self::Or(all) => all.iter().all(Self::is_never_sure),
            Self::Reaches(1.., walk, test) => walk.is_never_sure() || test.is_never_sure(),
            _ => false,
        }
    }
}

impl Walk {
    pub const STAY: Self = Self::Sequence(Vec::new());

    pub fn test(test: NodeTest) -> Self {
        Self::Test(test.into())
    }

    /// From a focus node to the values of a shape with this path.
    pub fn to_values(path: Option<&Path>) -> Self {
        path.map_or(Self::STAY, Self::along)
    }

    pub fn along(path: &Path) -> Self {
        let optional = |walk| Self::Alternative(vec![Self::STAY, walk]);
        match path {
            Path::Predicate(predicate) => Self::Step(PredicateStep::along(predicate.clone())),
            Path::Inverse(inner) => Self::along(inner).inverse(),
            Path::Sequence(all) => Self::Sequence(all.iter().map(Self::along).collect()),
            Path::Alternative(all) => Self::Alternative(all.iter().map(Self::along).collect()),
            Path::ZeroOrOne(inner) => optional(Self::along(inner)),
            Path::OneOrMore(inner) => Self::Repeated(Self::along(inner).into()),
            Path::ZeroOrMore(inner) => optional(Self::Repeated(Self::along(inner).into())),
        }
    }

    /// From a focus node to the nodes of an expression.
    pub fn evaluating(expression: &NodeExpression) -> Self {
        let then = |first, second| Self::Sequence(vec![Self::evaluating(first), second]);
        match expression {
            NodeExpression::Focus => Self::STAY,
            NodeExpression::Constant(term) => Self::Jump(term.clone()),
            NodeExpression::Path(nodes, path) => then(nodes, Self::along(path)),
            NodeExpression::Filter(nodes, shape) => {
                then(nodes, Self::test(NodeTest::Conforms(*shape)))
            }
            NodeExpression::Union(all) => {
                Self::Alternative(all.iter().map(Self::evaluating).collect())
            }
            NodeExpression::Intersection(all) => {
                let is_inhabited = |it| NodeTest::some(Self::evaluating(it), NodeTest::TRUE);
                let tests = all[1..].iter().map(is_inhabited).chain([NodeTest::Unknown]);
                Self::Sequence(vec![
                    Self::test(NodeTest::And(tests.collect())),
                    Self::evaluating(&all[0]),
                ])
            }
            NodeExpression::Call(function, arguments) => {
                let needed = arguments.iter().zip(&function.parameters).filter(|it| !it.1.1);
                let tests = needed.map(|it| NodeTest::some(Self::evaluating(it.0), NodeTest::TRUE));
                Self::Sequence(vec![Self::test(NodeTest::And(tests.collect())), Self::Unknown])
            }
        }
    }

    pub fn inverse(&self) -> Self {
        match self {
            Self::Step(step) => {
                Self::Step(PredicateStep { is_inverse: !step.is_inverse, ..step.clone() })
            }
            Self::Jump(term) => {
                Self::Sequence(vec![Self::test(NodeTest::is(term)), Self::Anywhere])
            }
            Self::Sequence(all) => Self::Sequence(all.iter().rev().map(Self::inverse).collect()),
            Self::Alternative(all) => Self::Alternative(all.iter().map(Self::inverse).collect()),
            Self::Repeated(inner) => Self::Repeated(inner.inverse().into()),
            Self::Test(_) | Self::Anywhere | Self::Unknown => self.clone(),
        }
    }

    /// The path that it is, if it has only steps, and `is_plain` holds of their predicates.
    pub fn as_path(&self, is_plain: &dyn Fn(&NamedNode) -> bool) -> Option<Path> {
        let each =
            |all: &[Self]| all.iter().map(|it| it.as_path(is_plain)).collect::<Option<Vec<_>>>();
        match self {
            Self::Step(step) => is_plain(&step.predicate).then(|| step.path()),
            Self::Repeated(inner) => Some(Path::OneOrMore(inner.as_path(is_plain)?.into())),
            Self::Alternative(all) => match &all[..] {
                [stay, Self::Repeated(inner)] if *stay == Self::STAY => {
                    Some(Path::ZeroOrMore(inner.as_path(is_plain)?.into()))
                }
                [stay, inner] if *stay == Self::STAY => {
                    Some(Path::ZeroOrOne(inner.as_path(is_plain)?.into()))
                }
                _ => joined(each(all)?, Path::Alternative),
            },
            Self::Sequence(all) => joined(each(all)?, Path::Sequence),
            _ => None,
        }
    }

    /// The predicates of its own steps, without those in its tests.
    pub fn predicates(&self) -> Vec<&NamedNode> {
        match self {
            Self::Step(step) => vec![&step.predicate],
            Self::Sequence(all) | Self::Alternative(all) => {
                all.iter().flat_map(Self::predicates).collect()
            }
            Self::Repeated(inner) => inner.predicates(),
            _ => Vec::new(),
        }
    }

    /// Whether it is plain that it is not known to relate any nodes.
    pub fn is_never_sure(&self) -> bool {
        match self {
            Self::Unknown => true,
            Self::Test(test) => test.is_never_sure(),
            Self::Sequence(all) => all.iter().any(Self::is_never_sure),
            Self::Alternative(all) => all.iter().all(Self::is_never_sure),
            _ => false,
        }
    }
}

/// A sequence or an alternative, which needs no operator for one member, and has none for none.
pub(super) fn joined(mut paths: Vec<Path>, operator: fn(Vec<Path>) -> Path) -> Option<Path> {
    if paths.len() > 1 { Some(operator(paths)) } else { paths.pop() }
}
