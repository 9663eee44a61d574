//! Classes, which SHACL defines as `rdf:type/rdfs:subClassOf*` in the data graph.

use indexmap::IndexMap;
use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::FxBuildHasher;

use super::builder::RuleBuilder;
use crate::logic::query::sees_all_triples;
use crate::logic::{Atom, Route, RuleId};
use crate::shapes::{Component, Document, Opaque, OpaqueKind, Path, Selector};

/// How closely classes are modelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ClassModel {
    /// As atoms that have nothing to do with any edge. This is exact unless a shape looks at
    /// `rdf:type` or `rdfs:subClassOf`, and a relaxation if one does.
    #[default]
    Independent,
    /// As the path that they are.
    Linked,
}

impl ClassModel {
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
        fn sees_typing(opaque: &Opaque) -> bool {
            matches!(&opaque.kind, OpaqueKind::Sparql(query)
                if query.predicates.iter().any(is_typing) || sees_all_triples(query))
        }
        selects_by_any_triple(document)
            || document.shapes.iter().any(|shape| {
                let by_target = shape.targets.iter().any(|target| match &target.selector {
                    Selector::SubjectsOf(other) | Selector::ObjectsOf(other) => is_typing(other),
                    Selector::Opaque(opaque) => sees_typing(opaque),
                    _ => false,
                });
                let by_constraint = shape.constraints.iter().any(|each| match &each.component {
                    Component::Closed(_) => true,
                    Component::Opaque(opaque) => sees_typing(opaque),
                    other => other.paired_predicate().is_some_and(is_typing),
                });
                by_target
                    || by_constraint
                    || shape.path.iter().flat_map(Path::predicates).any(is_typing)
            })
    }
}

/// Whether a target can select a node for any triple that it has, whatever the predicate.
pub(super) fn selects_by_any_triple(document: &Document) -> bool {
    let mut targets = document.shapes.iter().flat_map(|shape| &shape.targets);
    targets.any(|target| match &target.selector {
        Selector::Opaque(Opaque { kind: OpaqueKind::Sparql(query), .. }) => sees_all_triples(query),
        Selector::Opaque(opaque) => opaque.condition().is_some(),
        _ => false,
    })
}

/// The rule for being an instance of each class.
pub(super) struct ClassRules {
    pub model: ClassModel,
    pub instances: IndexMap<NamedNode, RuleId, FxBuildHasher>,
    /// If classes are linked, the rule for being at or below each of those, in the same order.
    pub subclasses: Vec<RuleId>,
}

impl ClassRules {
    pub fn new(model: ClassModel) -> Self {
        Self { model, instances: IndexMap::default(), subclasses: Vec::new() }
    }

    pub fn rule(&mut self, rules: &mut RuleBuilder, class: &NamedNode) -> RuleId {
        if let Some(&rule) = self.instances.get(class) {
            return rule;
        }
        let rule = match self.model {
            ClassModel::Independent => rules.atom(Atom::Class(class.clone()), Vec::new()),
            ClassModel::Linked => {
                let ([typed, up], name) = (typing(rules), rules.name(&class.clone().into()));
                let subclass = rules.reaches(&up, name);
                self.subclasses.push(subclass);
                rules.exists(&typed, subclass)
            }
        };
        self.instances.insert(class.clone(), rule);
        rule
    }
}

/// From a node to its types, and from a class to its direct superclasses.
pub(super) fn typing(rules: &mut RuleBuilder) -> [Route; 2] {
    let [typed, up] = [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| rules.signature.step(&it.into()));
    let up = [up].into_iter().chain(rules.signature.subclass_in_shapes).collect();
    [Route::Edge(vec![typed]), Route::Edge(up)]
}
