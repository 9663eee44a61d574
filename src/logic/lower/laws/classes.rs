//! The laws of subjects, classes and the subclass triples that come from outside the data.

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdfs;

use super::Laws;
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::lower::classes::{ClassModel, ClassRules, typing};
use crate::logic::{Route, RuleId, Trigger};
use crate::shapes::Subclass;
use crate::terms::{Filter, Kinds};

const RESOURCE: Filter = Filter::Kind(Kinds { iri: true, blank: true, literal: false });

impl Laws {
    /// A literal is never a subject.
    pub fn of_rdf(&mut self, rules: &mut RuleBuilder) {
        let resource = rules.filter(RESOURCE);
        rules.signature.forward_steps().for_each(|step| self.add(Trigger::Step(step), resource));
    }

    /// No literal is an instance. A linked class is also carried back down from its name to every
    /// instance, so that its targets fire even where only the triples were asserted.
    pub fn of_classes(&mut self, rules: &mut RuleBuilder, classes: &ClassRules) {
        let resource = rules.filter(RESOURCE);
        classes.instances.values().for_each(|&rule| self.add(Trigger::truth(rule), resource));
        for ((class, &instance), &subclass) in classes.instances.iter().zip(&classes.subclasses) {
            self.add(Trigger::truth(rules.name(&class.clone().into())), subclass);
            for (route, rule) in typing(rules).iter().zip([instance, subclass]) {
                let down = Route::Edge(route.steps().iter().map(|step| step.inverse()).collect());
                self.add(Trigger::truth(subclass), rules.for_all(&down, rule));
            }
        }
    }

    /// Unless a shape sees subclass triples, a class that nothing refers to can be left out.
    pub fn of_subclasses(
        &mut self,
        rules: &mut RuleBuilder,
        classes: &mut ClassRules,
        ontology: &[Subclass],
        in_shapes: &IndexSet<&Subclass>,
        sees_subclasses: bool,
    ) {
        if classes.model == ClassModel::Independent {
            for (sub, class) in ontology.iter().chain(in_shapes.iter().copied()) {
                self.add(Trigger::truth(classes.rule(rules, sub)), classes.rule(rules, class));
            }
            return;
        }
        let up = Route::along(&rdfs::SUB_CLASS_OF.into(), &mut rules.signature);
        for pair in ontology {
            let [sub, _] = self.has_edge(rules, pair, &up);
            self.background.inhabited.extend(sees_subclasses.then_some(sub));
        }
        let Some(step) = rules.signature.subclass_in_shapes else { return };
        let (up, mut above) = (Route::Edge(vec![step]), IndexMap::<_, Vec<_>>::new());
        for pair in in_shapes {
            let [sub, class] = self.has_edge(rules, pair, &up);
            above.entry(sub).or_default().push(class);
        }
        // Unlike the ontology's predicate, this one has no other edges.
        self.add(Trigger::Step(step), rules.or(above.keys().copied().collect()));
        for (sub, classes) in above {
            let listed = rules.or(classes);
            self.add(Trigger::truth(sub), rules.for_all(&up, listed));
        }
    }

    /// Says that the subclass has an edge to its superclass, and returns their names.
    fn has_edge(&mut self, rules: &mut RuleBuilder, pair: &Subclass, up: &Route) -> [RuleId; 2] {
        let [sub, class] = [&pair.0, &pair.1].map(|iri| rules.name(&iri.clone().into()));
        self.add(Trigger::truth(sub), rules.exists(up, class));
        [sub, class]
    }
}
