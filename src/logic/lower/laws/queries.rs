//! The laws of queries.

use oxrdf::Term;
use oxrdf::vocab::rdf;

use super::Laws;
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::lower::classes::{ClassModel, ClassRules};
use crate::logic::lower::definitions::Notes;
use crate::logic::query::{Argument, QueryFormula, entails};
use crate::logic::{Route, Trigger};
use crate::shapes::Path;

/// Each query is compared with this many others that could map into it.
const MOST_COMPARISONS: usize = 16;

/// Of two queries that are no trees, one may find every node that the other finds. Two that differ
/// only in the names of their variables and the order of their patterns get this law both ways.
pub(super) fn relate(laws: &mut Laws, notes: &Notes) {
    let relaxed = notes.queries.values().filter(|query| query.relaxation.is_some());
    let relaxed: Vec<_> = relaxed.map(|query| (query, paths(&query.formula))).collect();
    for (given, available) in &relaxed {
        let others = relaxed.iter().filter(|(other, needed)| {
            other.finds != given.finds && needed.iter().all(|path| available.contains(path))
        });
        for (other, _) in others.take(MOST_COMPARISONS) {
            if entails(&given.formula, &other.formula) {
                laws.is_necessary(given.finds, other.finds);
            }
        }
    }
}

/// A node that a query finds to have a type is an instance of it. Linked classes say so themselves.
pub(super) fn of_types(
    rules: &mut RuleBuilder,
    classes: &mut ClassRules,
    laws: &mut Laws,
    notes: &Notes,
) {
    let queries = notes.queries.values().filter(|_| classes.model == ClassModel::Independent);
    for leaf in queries.flat_map(|query| query.formula.leaves()).collect::<Vec<_>>() {
        if let QueryFormula::Link(_, Path::Predicate(predicate), Argument::Term(object)) = leaf
            && let Term::NamedNode(class) = object
            && *predicate == rdf::TYPE
        {
            let (typed, name) = (Route::along(predicate, &mut rules.signature), rules.name(object));
            laws.add(Trigger::truth(rules.exists(&typed, name)), classes.rule(rules, class));
        }
    }
}

fn paths(formula: &QueryFormula) -> Vec<&Path> {
    let paths = formula.leaves().into_iter().filter_map(|leaf| match leaf {
        QueryFormula::Link(_, path, _) => Some(path),
        _ => None,
    });
    paths.collect()
}
