//! The triples that every solution of a SPARQL query must match.
//!
//! Filters, optional parts and subqueries are left out, which only lets more graphs through.

use spargebra::Query;
use spargebra::algebra::{GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNodePattern, TermPattern};

use crate::shapes::{Path, Sparql};

/// A taller query has an empty footprint, which keeps the recursion here shallow.
const MOST_HEIGHT: usize = 64;
/// Unions multiply, so a footprint has at most this many ways, each of at most so many links.
const MOST_WAYS: usize = 8;
const MOST_LINKS: usize = 12;

/// A triple pattern, or one with a path.
#[derive(Clone)]
pub(super) struct TriplePath<'q> {
    pub from: &'q TermPattern,
    pub path: Path,
    pub to: &'q TermPattern,
}

/// Each solution matches all links of some way, with the `?this` that it returns.
pub(super) struct Footprint<'q> {
    pub ways: Vec<Vec<TriplePath<'q>>>,
}

impl<'q> Footprint<'q> {
    pub fn of(sparql: &'q Sparql) -> Self {
        match &sparql.query {
            Query::Select { dataset: None, pattern, .. } if sparql.height <= MOST_HEIGHT => {
                Self::below_projection(pattern)
            }
            _ => Self::of_links([]),
        }
    }

    fn below_projection(pattern: &'q GraphPattern) -> Self {
        match pattern {
            GraphPattern::Slice { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner } => Self::below_projection(inner),
            GraphPattern::Project { inner, .. } => Self::of_pattern(inner),
            _ => Self::of_links([]),
        }
    }

    fn of_pattern(pattern: &'q GraphPattern) -> Self {
        match pattern {
            GraphPattern::Bgp { patterns } => Self::of_links(patterns.iter().filter_map(|it| {
                let NamedNodePattern::NamedNode(predicate) = &it.predicate else { return None };
                let path = Path::Predicate(predicate.clone());
                Some(TriplePath { from: &it.subject, path, to: &it.object })
            })),
            GraphPattern::Path { subject: from, path, object: to } => {
                Self::of_links(as_path(path).map(|path| TriplePath { from, path, to }))
            }
            GraphPattern::Join { left, right } => {
                Self::of_pattern(left).and(Self::of_pattern(right))
            }
            GraphPattern::Union { left, right } => {
                Self::of_pattern(left).or(Self::of_pattern(right))
            }
            GraphPattern::LeftJoin { left: inner, .. }
            | GraphPattern::Minus { left: inner, .. }
            | GraphPattern::Filter { inner, .. }
            | GraphPattern::OrderBy { inner, .. } => Self::of_pattern(inner),
            // `GROUP BY` can give a variable a new value, of which the links below say nothing.
            GraphPattern::Extend { inner, variable, .. } => {
                Self::of_pattern(inner).without(&variable.clone().into())
            }
            // Without a key, even no solutions make a group.
            GraphPattern::Group { inner, variables, .. }
                if variables.iter().any(|key| key.as_str() == "this") =>
            {
                Self::of_pattern(inner)
            }
            _ => Self::of_links([]),
        }
    }

    fn of_links(links: impl IntoIterator<Item = TriplePath<'q>>) -> Self {
        Self { ways: vec![links.into_iter().take(MOST_LINKS).collect()] }
    }

    fn without(mut self, end: &TermPattern) -> Self {
        for links in &mut self.ways {
            links.retain(|link| link.from != end && link.to != end);
        }
        self
    }

    fn and(self, other: Self) -> Self {
        if self.ways.len() * other.ways.len() > MOST_WAYS {
            return self;
        }
        let pairs =
            self.ways.iter().flat_map(|a| other.ways.iter().map(move |b| a.iter().chain(b)));
        Self { ways: pairs.map(|links| links.take(MOST_LINKS).cloned().collect()).collect() }
    }

    fn or(mut self, other: Self) -> Self {
        self.ways.extend(other.ways);
        if self.ways.len() > MOST_WAYS { Self::of_links([]) } else { self }
    }
}

/// `None` for a path with a negated set of predicates, which SHACL does not have.
fn as_path(path: &PropertyPathExpression) -> Option<Path> {
    use PropertyPathExpression as P;
    Some(match path {
        P::NamedNode(predicate) => Path::Predicate(predicate.clone()),
        P::Reverse(inner) => Path::Inverse(as_path(inner)?.into()),
        P::Sequence(first, rest) => Path::Sequence(vec![as_path(first)?, as_path(rest)?]),
        P::Alternative(one, other) => Path::Alternative(vec![as_path(one)?, as_path(other)?]),
        P::ZeroOrMore(inner) => Path::ZeroOrMore(as_path(inner)?.into()),
        P::OneOrMore(inner) => Path::OneOrMore(as_path(inner)?.into()),
        P::ZeroOrOne(inner) => Path::ZeroOrOne(as_path(inner)?.into()),
        P::NegatedPropertySet(_) => return None,
    })
}
