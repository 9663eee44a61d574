//! Classes, which SHACL defines as `rdf:type/rdfs:subClassOf*` in the data graph.

use indexmap::IndexSet;
use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::logic::{Atom, Axiom, Route, RuleId, Trigger};
use crate::shapes::{Component, Document, Path, Selector};
use crate::validate::Semantics;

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
                Component::Equals(other)
                | Component::Disjoint(other)
                | Component::LessThan(other)
                | Component::LessThanOrEquals(other) => is_typing(other),
                _ => false,
            });
            by_target
                || by_constraint
                || shape.path.iter().flat_map(Path::predicates).any(is_typing)
        })
    }
}

/// The direct subclasses of each class.
#[derive(Default)]
pub struct Hierarchy(FxHashMap<NamedNode, Vec<NamedNode>>);

impl Hierarchy {
    /// From pairs of a subclass and its superclass.
    pub fn new<'p>(pairs: impl IntoIterator<Item = &'p (NamedNode, NamedNode)>) -> Self {
        let mut hierarchy = Self::default();
        for (sub, class) in pairs {
            hierarchy.0.entry(class.clone()).or_default().push(sub.clone());
        }
        hierarchy
    }

    /// The subclass triples by which the document's classes are expanded.
    pub(crate) fn seen_by(document: &Document, semantics: &Semantics) -> Self {
        if semantics.subclasses_in_shapes {
            Self::new(document.subclasses.iter().chain(&semantics.ontology))
        } else {
            Self::default()
        }
    }

    /// The class and everything below it.
    pub fn at_or_below<'h>(&'h self, class: &'h NamedNode) -> IndexSet<&'h NamedNode> {
        let mut found = IndexSet::from([class]);
        let mut next = 0;
        while let Some(&class) = found.get_index(next) {
            found.extend(self.0.get(class).into_iter().flatten());
            next += 1;
        }
        found
    }
}

impl Lowering<'_> {
    /// The rules whose disjunction is the class, as the current document means it.
    pub(super) fn class_and_subclasses(&mut self, class: &NamedNode) -> Vec<RuleId> {
        let classes: Vec<_> = self.hierarchy.at_or_below(class).into_iter().cloned().collect();
        classes.iter().map(|class| self.class(class)).collect()
    }

    /// Unless a shape sees subclass triples, a class that nothing refers to can be left out.
    pub(super) fn ontology(&mut self, sees_subclasses: bool) {
        for (sub, class) in &self.semantics.ontology {
            let axiom = match self.classes {
                Classes::Independent => {
                    Axiom::truth(Trigger::truth(self.class(sub)), self.class(class))
                }
                Classes::Linked => {
                    self.anchors.insert(sub.clone().into());
                    let [sub, class] = [sub, class].map(|iri| self.name(&iri.clone().into()));
                    self.background.inhabited.extend(sees_subclasses.then_some(sub));
                    let up = self.along(rdfs::SUB_CLASS_OF);
                    Axiom::truth(Trigger::truth(sub), self.exists(&up, class))
                }
            };
            self.background.axioms.push(axiom);
        }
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
        let (typed, up) = (self.along(rdf::TYPE), self.along(rdfs::SUB_CLASS_OF));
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

    fn along(&mut self, predicate: oxrdf::NamedNodeRef<'_>) -> Route {
        Route::along(&predicate.into_owned(), &mut self.rules.signature)
    }
}
