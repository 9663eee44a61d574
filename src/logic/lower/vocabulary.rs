//! The axioms of a graph that keeps to a [`Vocabulary`].

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};

use super::builder::RuleBuilder;
use super::classes::{ClassModel, ClassRules};
use crate::logic::{Axiom, AxiomSet, Route, RuleId, Step, Trigger, Vocabulary};
use crate::terms::Filter;

pub(super) fn keep_to(
    vocabulary: &Vocabulary,
    rules: &mut RuleBuilder,
    classes: &ClassRules,
) -> AxiomSet {
    let signature = &rules.signature;
    let subclass = signature.find_step(rdfs::SUB_CLASS_OF);
    // Without a step of their own, subclass triples are among those of the unmentioned predicate.
    let stand_in = signature.unmentioned.filter(|_| subclass.is_none());
    let is_foreign = |&step: &Step| {
        Some(step) != subclass.or(stand_in)
            && !vocabulary.predicates.contains(signature.predicate(step))
    };
    let foreign_steps = signature.data_steps().into_iter().filter(is_foreign);
    let mut axioms: Vec<_> =
        foreign_steps.map(|step| Axiom::truth(Trigger::Step(step), RuleId::BOTTOM)).collect();
    if let Some(step) = stand_in {
        let instances = classes.instances.values().copied().collect();
        let subject = may_have_superclass(rules, vocabulary, instances);
        axioms.push(Axiom::truth(Trigger::Step(step), subject));
    }
    match classes.model {
        // Nothing that is allowed leads up to a foreign class.
        ClassModel::Independent => {
            let foreign = vocabulary.foreign.iter().filter_map(|it| classes.instances.get(it));
            axioms.extend(foreign.map(|&it| Axiom::truth(Trigger::truth(it), RuleId::BOTTOM)));
        }
        ClassModel::Linked => axioms.extend(typing_keeps_to(rules, vocabulary)),
    }
    AxiomSet { axioms, inhabited: Vec::new() }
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
        let steps = rules.signature.data_steps().into_iter().flat_map(|it| [it, it.inverse()]);
        let others = steps.filter(|it| !ends.contains(it)).map(|step| rules.has(step)).collect();
        axioms
            .push(Axiom::truth(Trigger::Step(up), may_have_superclass(rules, vocabulary, others)));
    }
    axioms
}

/// The node is a subject in the ontology, or serves as a class alone: it is no target node, and has
/// none of these other uses.
fn may_have_superclass(
    rules: &mut RuleBuilder,
    vocabulary: &Vocabulary,
    mut uses: Vec<RuleId>,
) -> RuleId {
    uses.push(among(rules, &vocabulary.target_nodes));
    let is_used = rules.or(uses);
    let alternatives = vec![among(rules, &vocabulary.in_ontology), rules.not(is_used)];
    rules.or(alternatives)
}

fn among(rules: &mut RuleBuilder, iris: &IndexSet<NamedNode>) -> RuleId {
    if iris.is_empty() {
        return RuleId::BOTTOM;
    }
    rules.filter(Filter::In(iris.iter().cloned().map(Term::from).collect()))
}
