//! Paths as the logic sees them.

use oxrdf::NamedNode;

use super::{Signature, Step};
use crate::shapes::Path;

/// A path with its inverses pushed down to the predicates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Route {
    /// One edge that carries any of these steps, which are sorted.
    Edge(Vec<Step>),
    Sequence(Box<Route>, Box<Route>),
    Alternative(Vec<Route>),
    /// The path of a node shape, which stays where it is.
    Stay,
    OneOrMore(Box<Route>),
}

impl Route {
    pub(super) fn of(path: &Path, signature: &mut Signature) -> Self {
        Self::directed(path, false, signature)
    }

    pub(super) fn along(predicate: &NamedNode, signature: &mut Signature) -> Self {
        Self::Edge(vec![signature.step(predicate)])
    }

    fn directed(path: &Path, inverse: bool, signature: &mut Signature) -> Self {
        let mut route = |path| Self::directed(path, inverse, signature);
        match path {
            Path::Predicate(predicate) => {
                let step = signature.step(predicate);
                Self::Edge(vec![if inverse { step.inverse() } else { step }])
            }
            Path::Inverse(inner) => Self::directed(inner, !inverse, signature),
            Path::Sequence(parts) => {
                let mut parts: Vec<_> = parts.iter().map(route).collect();
                if inverse {
                    parts.reverse();
                }
                Self::sequence(parts)
            }
            Path::Alternative(parts) => Self::alternative(parts.iter().map(route).collect()),
            Path::OneOrMore(inner) => Self::OneOrMore(Box::new(route(inner))),
            Path::ZeroOrMore(inner) => route(inner).zero_or_more(),
            Path::ZeroOrOne(inner) => Self::alternative(vec![Self::Stay, route(inner)]),
        }
    }

    pub(super) fn zero_or_more(self) -> Self {
        Self::Alternative(vec![Self::Stay, Self::OneOrMore(Box::new(self))])
    }

    /// Balanced, so that a long list is no deep recursion.
    fn sequence(mut parts: Vec<Self>) -> Self {
        if parts.len() < 2 {
            return parts.pop().unwrap_or(Self::Stay);
        }
        let rest = parts.split_off(parts.len() / 2);
        Self::Sequence(Box::new(Self::sequence(parts)), Box::new(Self::sequence(rest)))
    }

    /// Flat, with `Stay` first and all single edges as one.
    fn alternative(parts: Vec<Self>) -> Self {
        let (mut stays, mut steps, mut longer) = (false, Vec::new(), Vec::new());
        let flat = parts.into_iter().flat_map(|part| match part {
            Self::Alternative(inner) => inner,
            other => vec![other],
        });
        for part in flat {
            match part {
                Self::Stay => stays = true,
                Self::Edge(more) => steps.extend(more),
                other => longer.push(other),
            }
        }
        steps.sort();
        steps.dedup();
        let edge = (!steps.is_empty()).then_some(Self::Edge(steps));
        let mut parts: Vec<_> =
            stays.then_some(Self::Stay).into_iter().chain(edge).chain(longer).collect();
        if parts.len() == 1 { parts.remove(0) } else { Self::Alternative(parts) }
    }

    /// Every step that the route can take.
    pub fn steps(&self) -> Vec<Step> {
        match self {
            Self::Edge(steps) => steps.clone(),
            Self::Sequence(first, rest) => [first.steps(), rest.steps()].concat(),
            Self::Alternative(parts) => parts.iter().flat_map(Self::steps).collect(),
            Self::Stay => Vec::new(),
            Self::OneOrMore(inner) => inner.steps(),
        }
    }
}
