//! Property paths, where spareval finds other solutions than the standard does.

use oxrdf::{Term, Variable};
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as P};
use spargebra::term::{GroundTerm, TermPattern};

/// A path that is an alternative, a sequence or an inverse, as the patterns of its parts. Each way
/// through these is a solution of its own, which a count can see, and spareval would merge them.
///
/// `steps` is the number of nodes inside sequences that have been named.
pub fn in_parts(pattern: &GraphPattern, steps: &mut usize) -> Option<GraphPattern> {
    let GraphPattern::Path { subject, path, object } = pattern else { return None };
    let part = |from: &TermPattern, path: &P, to: &TermPattern| {
        Box::new(GraphPattern::Path {
            subject: from.clone(),
            path: path.clone(),
            object: to.clone(),
        })
    };
    match path {
        P::Alternative(..) => Some(union(
            alternatives(path).into_iter().map(|it| *part(subject, it, object)).collect(),
        )),
        P::Sequence(first, second) => {
            *steps += 1;
            // No variable that a query spells out has a hyphen.
            let via = Variable::new_unchecked(format!("step-{steps}")).into();
            Some(GraphPattern::Join {
                left: part(subject, first, &via),
                right: part(&via, second, object),
            })
        }
        P::Reverse(inner) => Some(*part(object, inner, subject)),
        _ => None,
    }
}

fn alternatives(path: &P) -> Vec<&P> {
    let (mut alternatives, mut pending) = (Vec::new(), vec![path]);
    while let Some(path) = pending.pop() {
        match path {
            P::Alternative(first, second) => pending.extend([&**second, first]),
            _ => alternatives.push(path),
        }
    }
    alternatives
}

/// Balanced, to spare the stack.
fn union(mut members: Vec<GraphPattern>) -> GraphPattern {
    if members.len() == 1 {
        return members.remove(0);
    }
    let second = members.split_off(members.len() / 2);
    GraphPattern::Union { left: union(members).into(), right: union(second).into() }
}

/// Gives the blank nodes at the ends of a join's paths the names of variables, so that
/// [`with_empty_walk`] can bind them.
pub fn name_blank_ends(members: &mut [GraphPattern]) {
    let paths = members.iter_mut().filter(|it| matches!(it, GraphPattern::Path { .. }));
    let blank: Vec<_> = paths
        .flat_map(nodes)
        .filter(|it| matches!(it, TermPattern::BlankNode(_)))
        .map(|it| it.clone())
        .collect();
    for node in members.iter_mut().flat_map(nodes).filter(|it| blank.contains(it)) {
        *node = Variable::new_unchecked(format!("blank-{node}")).into();
    }
}

fn nodes(pattern: &mut GraphPattern) -> Vec<&mut TermPattern> {
    match pattern {
        GraphPattern::Path { subject, object, .. } => vec![subject, object],
        GraphPattern::Bgp { patterns } => {
            patterns.iter_mut().flat_map(|it| [&mut it.subject, &mut it.object]).collect()
        }
        _ => Vec::new(),
    }
}

/// A path of no length leads from a constant to itself even if no triple mentions it. spareval
/// finds only the others.
pub fn with_empty_walk(pattern: GraphPattern) -> GraphPattern {
    let GraphPattern::Path { subject, path, object } = &pattern else { return pattern };
    let constant = |end: &TermPattern| GroundTerm::try_from(Term::try_from(end.clone()).ok()?).ok();
    let (end, other) =
        if constant(subject).is_some() { (subject, object) } else { (object, subject) };
    let inner = match (constant(end).filter(|_| stays_at_any_term(path)), other) {
        (Some(term), TermPattern::Variable(variable)) => GraphPattern::Values {
            variables: vec![variable.clone()],
            bindings: vec![vec![Some(term)]],
        },
        (Some(_), _) if end == other => GraphPattern::default(),
        _ => return pattern,
    };
    let is_found =
        GraphPattern::Path { subject: end.clone(), path: path.clone(), object: end.clone() };
    let expr = Expression::Not(Expression::Exists(is_found.into()).into());
    let missed = GraphPattern::Filter { expr, inner: inner.into() };
    GraphPattern::Union { left: pattern.into(), right: missed.into() }
}

/// Whether the path leads from a term to itself even if the graph lacks that term.
fn stays_at_any_term(path: &P) -> bool {
    match path {
        P::ZeroOrMore(_) | P::ZeroOrOne(_) => true,
        P::Reverse(inner) | P::OneOrMore(inner) => stays_at_any_term(inner),
        P::Alternative(first, second) => stays_at_any_term(first) || stays_at_any_term(second),
        // The middle of a sequence is a variable, which ranges over the graph.
        P::Sequence(..) | P::NamedNode(_) | P::NegatedPropertySet(_) => false,
    }
}
