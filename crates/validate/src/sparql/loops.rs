//! Which joins may be run as nested loops, and in what order.
//!
//! spareval's joins read both sides in full, so that `$this a ?c . ?c ?p ?o` would scan the graph
//! for each focus node. Joins with triple patterns therefore become loops, the pattern with the
//! most known ends first.

use rustc_hash::FxHashSet;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern};

/// The variables and blank nodes that are likely to have a value. It only guides the order of loops.
pub type Known = FxHashSet<TermPattern>;

/// Whether giving the pattern some values only selects among its solutions. That is not so where a
/// filter or an `OPTIONAL` could notice them.
pub fn takes_input(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { .. } | GraphPattern::Path { .. } => true,
        GraphPattern::Join { left, right } | GraphPattern::Union { left, right } => {
            takes_input(left) && takes_input(right)
        }
        GraphPattern::Graph { inner, .. } => takes_input(inner),
        _ => false,
    }
}

/// The subject and the object of a single triple or path.
pub fn ends(pattern: &GraphPattern) -> Option<[&TermPattern; 2]> {
    match pattern {
        GraphPattern::Path { subject, object, .. } => Some([subject, object]),
        GraphPattern::Bgp { patterns } if patterns.len() == 1 => {
            Some([&patterns[0].subject, &patterns[0].object])
        }
        _ => None,
    }
}

/// What is known once the pattern has matched.
pub fn after(pattern: &GraphPattern, known: &Known) -> Known {
    let mut known = known.clone();
    pattern.on_in_scope_variable(|variable| _ = known.insert(variable.clone().into()));
    known.extend(ends(pattern).into_iter().flatten().filter(|end| is_open(end)).cloned());
    known
}

fn is_open(end: &TermPattern) -> bool {
    matches!(end, TermPattern::Variable(_) | TermPattern::BlankNode(_))
}

/// A rank, by how many solutions a pattern is likely to have. A constant object is often a class
/// with many instances, so an end that comes from the focus node is worth more.
pub fn cost(pattern: &GraphPattern, known: &Known) -> u8 {
    let Some([subject, object]) = ends(pattern) else { return 3 };
    let is_given = |end| !is_open(end) || known.contains(end);
    let has_predicate = !matches!(pattern, GraphPattern::Bgp { patterns }
        if matches!(patterns[0].predicate, NamedNodePattern::Variable(_)));
    match (is_given(subject), is_given(object)) {
        (true, true) => 0,
        (true, false) => 1,
        (false, true) if is_open(object) => 2,
        (false, true) => 4,
        (false, false) if has_predicate => 5,
        (false, false) => 6,
    }
}
