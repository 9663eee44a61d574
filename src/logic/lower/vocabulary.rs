//! The axioms of a graph that keeps to a [`Vocabulary`].

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};

use super::{Classes, Lowering};
use crate::logic::{Axiom, Route, RuleId, Step, Theory, Trigger, Vocabulary};
use crate::terms::Filter;

impl Lowering<'_> {
    pub(super) fn keep_to(&mut self, vocabulary: &Vocabulary) -> Theory {
        let signature = &self.rules.signature;
        let foreign_steps = signature.data_steps().into_iter().filter(|&step| {
            let predicate = signature.predicate(step);
            *predicate != rdfs::SUB_CLASS_OF && !vocabulary.predicates.contains(predicate)
        });
        let mut axioms: Vec<_> =
            foreign_steps.map(|step| Axiom::truth(Trigger::Step(step), RuleId::BOTTOM)).collect();
        match self.classes {
            // Nothing that is allowed leads up to a foreign class.
            Classes::Independent => {
                let foreign = vocabulary.foreign.iter().filter_map(|it| self.class_rules.get(it));
                axioms.extend(foreign.map(|&it| Axiom::truth(Trigger::truth(it), RuleId::BOTTOM)));
            }
            Classes::Linked => axioms.extend(self.typing_keeps_to(vocabulary)),
        }
        Theory { axioms, inhabited: Vec::new() }
    }

    fn typing_keeps_to(&mut self, vocabulary: &Vocabulary) -> Vec<Axiom> {
        let [typed, up] =
            [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| self.rules.signature.step(&it.into_owned()));
        let (named, foreign) = (self.among(&vocabulary.classes), self.among(&vocabulary.foreign));
        let is_below = self.exists(&Route::OneOrMore(Route::Edge(vec![up]).into()), named);
        let is_not_foreign = self.rules.not(foreign);
        let is_brought_along = self.rules.and(vec![is_not_foreign, is_below]);
        let is_class = self.rules.or(vec![named, is_brought_along]);
        let ends = [typed.inverse(), up, up.inverse()];
        let mut axioms = Vec::from(ends.map(|step| Axiom::truth(Trigger::Step(step), is_class)));
        if !vocabulary.has_subclass_predicate() {
            let alternatives =
                vec![self.among(&vocabulary.in_ontology), self.has_only(&ends, vocabulary)];
            axioms.push(Axiom::truth(Trigger::Step(up), self.rules.or(alternatives)));
        }
        axioms
    }

    /// The node is no target node, and has no edge but along these steps.
    fn has_only(&mut self, allowed: &[Step], vocabulary: &Vocabulary) -> RuleId {
        let steps = self.rules.signature.data_steps().into_iter();
        let others = steps.flat_map(|it| [it, it.inverse()]).filter(|it| !allowed.contains(it));
        let mut uses: Vec<_> = others.map(|step| self.has(step)).collect();
        uses.push(self.among(&vocabulary.target_nodes));
        let is_used = self.rules.or(uses);
        self.rules.not(is_used)
    }

    fn among(&mut self, iris: &IndexSet<NamedNode>) -> RuleId {
        if iris.is_empty() {
            return RuleId::BOTTOM;
        }
        self.filter(Filter::In(iris.iter().cloned().map(Term::from).collect()))
    }
}
