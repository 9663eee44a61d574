//! The laws of constraints and targets outside SHACL Core.
//!
//! A query finds nothing at a node that lacks its [`Footprint`]. That proves many queries harmless,
//! and has the game supply valid nodes for the others to look at.

use oxrdf::Variable;
use oxrdf::vocab::rdf;
use spargebra::Query;
use spargebra::term::TermPattern;

use crate::logic::footprint::{Footprint, TriplePath};
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::lower::classes::ClassRules;
use crate::logic::{Route, RuleId};
use crate::shapes::{OpaqueKind, Path};

/// What holds of every node that a constraint finds fault with, or that a target selects.
pub(super) fn may_find(
    rules: &mut RuleBuilder,
    classes: &mut ClassRules,
    route: &Route,
    kind: &OpaqueKind,
) -> RuleId {
    let OpaqueKind::Sparql(sparql) = kind else { return RuleId::TOP };
    if matches!(sparql.query, Query::Ask { .. }) {
        return rules.exists(route, RuleId::TOP);
    }
    let this = Variable::new_unchecked("this").into();
    let footprint = Footprint::of(sparql);
    let tree = |links: &Vec<TriplePath<'_>>| {
        tree_from(rules, classes, &this, None, links, &mut Vec::new())
    };
    let trees = footprint.ways.iter().map(tree).collect();
    rules.or(trees)
}

/// What the links ask of a node, less the one that led there. A link that closes a cycle counts
/// at both its ends, and asks nothing of the other.
fn tree_from<'q>(
    rules: &mut RuleBuilder,
    classes: &mut ClassRules,
    node: &'q TermPattern,
    arrival: Option<usize>,
    links: &[TriplePath<'q>],
    visited: &mut Vec<&'q TermPattern>,
) -> RuleId {
    match node {
        TermPattern::NamedNode(iri) => return rules.name(&iri.clone().into()),
        // Processors differ on whether a literal matches others of its value.
        TermPattern::Literal(_) => return RuleId::TOP,
        _ if visited.contains(&node) => return RuleId::TOP,
        _ => visited.push(node),
    }
    let mut branches = Vec::new();
    for (index, &TriplePath { from, ref path, to }) in links.iter().enumerate() {
        let (path, other) = match (path, to) {
            _ if Some(index) == arrival || ![from, to].contains(&node) => continue,
            (Path::Predicate(typed), TermPattern::NamedNode(class)) if *typed == rdf::TYPE => {
                branches.push(classes.rule(rules, class));
                continue;
            }
            _ if from == node => (path.clone(), to),
            _ => (Path::Inverse(path.clone().into()), from),
        };
        let route = Route::of(&path, &mut rules.signature);
        let beyond = tree_from(rules, classes, other, Some(index), links, visited);
        branches.push(rules.exists(&route, beyond));
    }
    rules.and(branches)
}
