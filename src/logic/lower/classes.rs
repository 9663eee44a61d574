//! Classes, which SHACL defines as `rdf:type/rdfs:subClassOf*` in the data graph.

use indexmap::IndexMap;
use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};

use super::Lowering;
use crate::logic::{Atom, Axiom, Opaque, Route, RuleId, Trigger};
use crate::shapes::{
    self, Component, Constraint, Document, OpaqueKind, Path, Selector, Shape, Subclass, sh,
};

/// How closely classes are modelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Classes {
    /// As atoms that have nothing to do with any edge. This is exact unless a shape looks at
    /// `rdf:type` or `rdfs:subClassOf`, and a relaxation if one does.
    #[default]
    Independent,
    /// As the path that they are.
    Linked,
}

impl Classes {
    /// The plainest model of classes that is exact for the documents.
    pub fn needed_by(documents: &[&Document]) -> Self {
        let is_seen = documents.iter().any(|document| Self::are_visible_to(document));
        if is_seen { Self::Linked } else { Self::Independent }
    }

    /// Whether a shape can see the triples that make a node an instance.
    fn are_visible_to(document: &Document) -> bool {
        fn is_typing(predicate: &NamedNode) -> bool {
            *predicate == rdf::TYPE || *predicate == rdfs::SUB_CLASS_OF
        }
        document.shapes.iter().any(|shape| {
            let by_target = shape.targets.iter().any(|target| match &target.selector {
                Selector::SubjectsOf(other) | Selector::ObjectsOf(other) => is_typing(other),
                _ => false,
            });
            let by_constraint = shape.constraints.iter().any(|each| match &each.component {
                Component::Closed(_) => true,
                other => other.paired_predicate().is_some_and(is_typing),
            });
            by_target
                || by_constraint
                || shape.path.iter().flat_map(Path::predicates).any(is_typing)
        })
    }
}

impl Lowering<'_> {
    /// The rules whose disjunction is the class, as the current document means it.
    pub(super) fn class_and_subclasses(&mut self, class: &NamedNode) -> Vec<RuleId> {
        let classes = self.own_subclasses.entries_into(class);
        classes.iter().map(|class| self.class(class)).collect()
    }

    /// The laws of the subclass triples that count for every document. Unless a shape sees subclass
    /// triples, a class that nothing refers to can be left out.
    pub(super) fn given_subclasses(&mut self, sees_subclasses: bool) {
        let (ontology, in_shapes) = (&self.semantics.ontology, self.shared_subclasses.clone());
        if self.classes == Classes::Independent {
            for (sub, class) in ontology.iter().chain(in_shapes) {
                let axiom = Axiom::truth(Trigger::truth(self.class(sub)), self.class(class));
                self.background.axioms.push(axiom);
            }
            return;
        }
        let up = self.along(rdfs::SUB_CLASS_OF);
        for pair in ontology {
            let sub = self.has_edge(pair, &up);
            self.background.inhabited.extend(sees_subclasses.then_some(sub));
        }
        let Some(step) = self.rules.signature.subclass_in_shapes else { return };
        let up = Route::Edge(vec![step]);
        let mut above = IndexMap::<RuleId, Vec<RuleId>>::new();
        for pair in in_shapes {
            let (sub, class) = (self.has_edge(pair, &up), self.name(&pair.1.clone().into()));
            above.entry(sub).or_default().push(class);
        }
        // Unlike the ontology's predicate, this one has no other edges.
        let subject = self.rules.or(above.keys().copied().collect());
        self.background.axioms.push(Axiom::truth(Trigger::Step(step), subject));
        for (sub, classes) in above {
            let listed = self.rules.or(classes);
            let axiom = Axiom::truth(Trigger::truth(sub), self.for_all(&up, listed));
            self.background.axioms.push(axiom);
        }
    }

    /// Says that the subclass has an edge to its superclass, and returns its name.
    fn has_edge(&mut self, (sub, class): &Subclass, up: &Route) -> RuleId {
        self.anchors.insert(sub.clone().into());
        let [sub, class] = [sub, class].map(|iri| self.name(&iri.clone().into()));
        let axiom = Axiom::truth(Trigger::truth(sub), self.exists(up, class));
        self.background.axioms.push(axiom);
        sub
    }

    /// The logic has one `rdfs:subClassOf` for all documents. So where a document has a revision of
    /// the ontology to itself, a constraint that can see those triples is an atom of its own.
    pub(super) fn constraint_on_ontology(
        &mut self,
        document: &Document,
        shape: &Shape,
        constraint: &Constraint,
    ) -> Option<RuleId> {
        if document.ontology.is_empty() {
            return None;
        }
        let is_seen = match &constraint.component {
            Component::Opaque(opaque) => may_see_subclasses(opaque),
            other => other.paired_predicate().is_some_and(|it| *it == rdfs::SUB_CLASS_OF),
        };
        let mut steps = shape.path.iter().flat_map(Path::predicates);
        (is_seen || steps.any(|step| *step == rdfs::SUB_CLASS_OF)).then(|| {
            let atom = Atom::Opaque(Opaque::Constraint(format!("{:?}", self.rules.origin)));
            self.rules.atom(atom, self.rules_of(&constraint.component.shapes()))
        })
    }

    /// Likewise for a target.
    pub(super) fn target_on_ontology(
        &self,
        document: &Document,
        selector: &Selector,
    ) -> Option<Selector> {
        let is_seen = match selector {
            Selector::SubjectsOf(it) | Selector::ObjectsOf(it) => *it == rdfs::SUB_CLASS_OF,
            Selector::Opaque(opaque) => may_see_subclasses(opaque),
            Selector::Node(_) | Selector::Class(_) => false,
        };
        (is_seen && !document.ontology.is_empty()).then(|| {
            Selector::Opaque(shapes::Opaque {
                component: sh("target"),
                meaning: format!("{:?}", self.rules.origin),
                mentions: Vec::new(),
                kind: OpaqueKind::Unsupported,
            })
        })
    }

    pub(super) fn class(&mut self, class: &NamedNode) -> RuleId {
        if let Some(&rule) = self.class_rules.get(class) {
            return rule;
        }
        let rule = match self.classes {
            Classes::Independent => self.rules.atom(Atom::Class(class.clone()), Vec::new()),
            Classes::Linked => self.linked_class(class),
        };
        self.exclude_literals(Trigger::truth(rule));
        self.class_rules.insert(class.clone(), rule);
        rule
    }

    /// The axioms carry the class back down from its name to every instance, so that its targets
    /// fire even where only the triples were asserted.
    fn linked_class(&mut self, class: &NamedNode) -> RuleId {
        let typed = self.along(rdf::TYPE);
        let mut up = self.along(rdfs::SUB_CLASS_OF).steps();
        up.extend(self.rules.signature.subclass_in_shapes);
        let up = Route::Edge(up);
        let name = self.name(&class.clone().into());
        let subclass = self.reaches(&up, name);
        let instance = self.exists(&typed, subclass);
        self.background.axioms.push(Axiom::truth(Trigger::truth(name), subclass));
        for (route, rule) in [(typed, instance), (up, subclass)] {
            let down = Route::Edge(route.steps().iter().map(|step| step.inverse()).collect());
            let all_below = self.for_all(&down, rule);
            self.background.axioms.push(Axiom::truth(Trigger::truth(subclass), all_below));
        }
        instance
    }

    pub(super) fn along(&mut self, predicate: oxrdf::NamedNodeRef<'_>) -> Route {
        Route::along(&predicate.into_owned(), &mut self.rules.signature)
    }
}

fn may_see_subclasses(opaque: &shapes::Opaque) -> bool {
    let OpaqueKind::Sparql(query) = &opaque.kind else { return true };
    query.has_open_predicate || query.predicates.iter().any(|it| *it == rdfs::SUB_CLASS_OF)
}
