//! Paths as the logic sees them.

mod language;

use oxrdf::NamedNode;

pub use language::WalkLanguage;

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

    /// The route that leads back from each value.
    pub(super) fn inverse(&self) -> Self {
        match self {
            Self::Edge(steps) => {
                Self::alternative(vec![Self::Edge(steps.iter().map(|it| it.inverse()).collect())])
            }
            Self::Sequence(first, rest) => {
                Self::Sequence(Box::new(rest.inverse()), Box::new(first.inverse()))
            }
            Self::Alternative(parts) => {
                Self::alternative(parts.iter().map(Self::inverse).collect())
            }
            Self::Stay => Self::Stay,
            Self::OneOrMore(inner) => Self::OneOrMore(Box::new(inner.inverse())),
        }
    }

    /// The routes that are taken one after another, however they are grouped.
    pub(super) fn parts(&self) -> Vec<Self> {
        match self {
            Self::Sequence(first, rest) => [first.parts(), rest.parts()].concat(),
            other => vec![other.clone()],
        }
    }

    /// Balanced, so that a long list is no deep recursion.
    pub(super) fn sequence(mut parts: Vec<Self>) -> Self {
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

    /// The same walks, less the one of no length. `None` if that is the only one.
    pub(super) fn moving(&self) -> Option<Self> {
        let parts: Vec<_> = match self {
            Self::Stay => Vec::new(),
            Self::Sequence(first, rest) if self.can_stay() => {
                let at_once = first.moving().map(|it| Self::Sequence(Box::new(it), rest.clone()));
                at_once.into_iter().chain(rest.moving()).collect()
            }
            Self::Edge(_) | Self::Sequence(..) => vec![self.clone()],
            Self::Alternative(parts) => parts.iter().filter_map(Self::moving).collect(),
            Self::OneOrMore(inner) => vec![Self::OneOrMore(Box::new(inner.moving()?))],
        };
        (!parts.is_empty()).then(|| Self::alternative(parts))
    }

    pub(super) fn can_stay(&self) -> bool {
        match self {
            Self::Edge(_) => false,
            Self::Sequence(first, rest) => first.can_stay() && rest.can_stay(),
            Self::Alternative(parts) => parts.iter().any(Self::can_stay),
            Self::Stay => true,
            Self::OneOrMore(inner) => inner.can_stay(),
        }
    }

    /// The steps by which it can arrive at a value.
    pub(super) fn last_steps(&self) -> Vec<Step> {
        match self {
            Self::Sequence(first, rest) if rest.can_stay() => {
                [rest.last_steps(), first.last_steps()].concat()
            }
            Self::Sequence(_, last) | Self::OneOrMore(last) => last.last_steps(),
            Self::Alternative(parts) => parts.iter().flat_map(Self::last_steps).collect(),
            Self::Edge(_) | Self::Stay => self.steps(),
        }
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
