//! The unknowns that docs/coverage.md explains for documents whose queries are trees.

use shapeproof::analysis::Unknown;
use shapeproof::shapes::{Component, Document, Path, Shape};

use crate::case::{Outcome, fault};

/// The kind of an unknown, by what stands at the place that it blames.
pub fn kind_of(unknown: &Unknown, documents: &[&Document]) -> Outcome {
    if unknown.model.is_some() {
        return Ok("unknown: only an infinite graph");
    }
    let is_blamed = |location| unknown.location.as_ref() == Some(location);
    let mut kinds = documents.iter().flat_map(|document| &document.shapes).flat_map(|shape| {
        let targets = shape.targets.iter().filter(|it| is_blamed(&it.location));
        let constraints = shape.constraints.iter().filter(|it| is_blamed(&it.location));
        let gaps = targets.filter(|it| it.selector.is_left_out()).map(|_| LEFT_OUT);
        gaps.chain(constraints.filter_map(|it| kind_of_constraint(shape, &it.component)))
    });
    kinds.next().map_or_else(|| fault("an unknown that is not explained", unknown), Ok)
}

const LEFT_OUT: &str = "unknown: something is left out";

fn kind_of_constraint(shape: &Shape, component: &Component) -> Option<&'static str> {
    use Component as C;
    let is_long = |may_stay| shape.path.as_ref().is_some_and(|it| !is_one_step(it, may_stay));
    let is_opaque = match component {
        C::Opaque(opaque) => return opaque.is_left_out().then_some(LEFT_OUT),
        C::LessThan(_) | C::LessThanOrEquals(_) => return Some("unknown: an order"),
        C::UniqueLang => return Some("unknown: sh:uniqueLang"),
        C::MinCount(2..) | C::QualifiedMinCount(_, 2..) => is_long(true),
        C::MaxCount(1..) | C::QualifiedMaxCount(_, 1..) | C::Disjoint(_) => is_long(true),
        C::Equals(_) => is_long(false),
        _ => false,
    };
    is_opaque.then_some("unknown: a count or a pair on a long path")
}

fn is_one_step(path: &Path, may_stay: bool) -> bool {
    match path {
        Path::Predicate(_) => true,
        Path::Inverse(inner) => is_one_step(inner, may_stay),
        Path::ZeroOrOne(inner) => may_stay && is_one_step(inner, may_stay),
        Path::Alternative(parts) => parts.iter().all(|part| is_one_step(part, may_stay)),
        Path::Sequence(_) | Path::ZeroOrMore(_) | Path::OneOrMore(_) => false,
    }
}
