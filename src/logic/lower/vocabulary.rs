//! The axioms of a graph that keeps to a [`Vocabulary`].

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};

use super::builder::RuleBuilder;
use super::classes::{ClassRules, Classes};
use crate::logic::{Axiom, Route, RuleId, Step, Theory, Trigger, Vocabulary};
use crate::terms::Filter;

pub(super) fn keep_to(
    vocabulary: &Vocabulary,
    rules: &mut RuleBuilder,
    classes: &ClassRules,
) -> Theory {
    let signature = &rules.signature;
    let foreign_steps = signature.data_steps().into_iter().filter(|&step| {
        let predicate = signature.predicate(step);
        *predicate != rdfs::SUB_CLASS_OF && !vocabulary.predicates.contains(predicate)
    });
    let mut axioms: Vec<_> =
        foreign_steps.map(|step| Axiom::truth(Trigger::Step(step), RuleId::BOTTOM)).collect();
    match classes.model {
        // Nothing that is allowed leads up to a foreign class.
        Classes::Independent => {
            let foreign = vocabulary.foreign.iter().filter_map(|it| classes.instances.get(it));
            axioms.extend(foreign.map(|&it| Axiom::truth(Trigger::truth(it), RuleId::BOTTOM)));
        }
        Classes::Linked => axioms.extend(typing_keeps_to(rules, vocabulary)),
    }
    Theory { axioms, inhabited: Vec::new() }
}

fn typing_keeps_to(rules: &mut RuleBuilder, vocabulary: &Vocabulary) -> Vec<Axiom> {
    let [typed, up] =
        [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| rules.signature.step(&it.into_owned()));
    let (named, foreign) = (among(rules, &vocabulary.classes), among(rules, &vocabulary.foreign));
    let is_below = rules.exists(&Route::OneOrMore(Route::Edge(vec![up]).into()), named);
    let is_not_foreign = rules.not(foreign);
    let is_brought_along = rules.and(vec![is_not_foreign, is_below]);
    let is_class = rules.or(vec![named, is_brought_along]);
    let ends = [typed.inverse(), up, up.inverse()];
    let mut axioms = Vec::from(ends.map(|step| Axiom::truth(Trigger::Step(step), is_class)));
    if !vocabulary.has_subclass_predicate() {
        let alternatives =
            vec![among(rules, &vocabulary.in_ontology), has_only(rules, &ends, vocabulary)];
        axioms.push(Axiom::truth(Trigger::Step(up), rules.or(alternatives)));
    }
    axioms
}

/// The node is no target node, and has no edge but along these steps.
fn has_only(rules: &mut RuleBuilder, allowed: &[Step], vocabulary: &Vocabulary) -> RuleId {
    let steps = rules.signature.data_steps().into_iter();
    let others = steps.flat_map(|it| [it, it.inverse()]).filter(|it| !allowed.contains(it));
    let mut uses: Vec<_> = others.map(|step| rules.has(step)).collect();
    uses.push(among(rules, &vocabulary.target_nodes));
    let is_used = rules.or(uses);
    rules.not(is_used)
}

fn among(rules: &mut RuleBuilder, iris: &IndexSet<NamedNode>) -> RuleId {
    if iris.is_empty() {
        return RuleId::BOTTOM;
    }
    rules.filter(Filter::In(iris.iter().cloned().map(Term::from).collect()))
}
