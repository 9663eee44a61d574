//! Lowers documents to rules.
//!
//! **Contract.** Take any finite RDF graph that meets the [`super::assumptions`], and change its
//! language tags as [`super::StandIns`] says, which changes no value. Add the subclass triples that
//! count for all documents, read each predicate that the signature lacks as its one fresh predicate,
//! and give each atom the value that the validator finds. Then each rule of a shape or a target has
//! the validator's value at each node, the background theory holds, and a document's target theory
//! holds exactly if the graph is valid under it.
//!
//! So no graph is lost. Models that no graph gives come from opaque atoms, from classes while they
//! are [`Classes::Independent`], and from clashes on tags that are not counted.
//! `theory-tests/contract` tests the contract.

mod builder;
mod classes;
mod constraints;
mod languages;
mod opaque;
mod orders;
mod paths;
mod queries;
mod vocabulary;

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use classes::Classes;

use self::builder::RuleBuilder;
use super::hierarchy::{OwnSubclasses, shared_subclasses};
use super::{
    Atom, Axiom, DocumentId, LoweredDocument, LoweredShape, NormalForm, Origin, Part, Role, Route,
    RuleId, Step, Theory, Trigger, Vocabulary,
};
use crate::components::Components;
use crate::semantics::{Semantics, Severity};
use crate::shapes::{Component, Document, Selector, ShapeId, Subclass};
use crate::terms::{Filter, Kinds};

/// The normal form of some documents. With `sharing`, equal definitions become one rule.
pub fn lower(
    documents: &[&Document],
    semantics: &Semantics,
    classes: Classes,
    sharing: bool,
) -> NormalForm {
    let vocabularies = Vocabulary::of_each(documents, semantics);
    let mut lowering = Lowering::new(documents, &vocabularies, semantics, classes, sharing);
    let lowered = documents.iter().enumerate().map(|(id, each)| lowering.document(id, each));
    let mut documents: Vec<_> = lowered.collect();
    for (document, vocabulary) in documents.iter_mut().zip(&vocabularies) {
        document.vocabulary = lowering.keep_to(vocabulary);
    }
    lowering.relate_opaque_counts();
    lowering.relate_orders();
    let Lowering { rules, background, names, languages, has_cycles, .. } = lowering;
    let mut normal_form = NormalForm {
        signature: rules.signature,
        rules: rules.rules,
        origins: rules.origins,
        background,
        documents,
        names,
        tags: languages.mentioned,
        stand_ins: languages.stand_ins,
    };
    // The builder has already merged what is not recursive.
    if sharing && has_cycles {
        normal_form.share();
    }
    normal_form
}

struct Lowering<'a> {
    semantics: &'a Semantics,
    classes: Classes,
    /// The subclass triples that all documents have in their shapes, if those count.
    shared_subclasses: IndexSet<&'a Subclass>,
    rules: RuleBuilder,
    background: Theory,
    /// Terms whose names trigger axioms.
    anchors: IndexSet<Term, FxBuildHasher>,
    names: IndexMap<Term, RuleId, FxBuildHasher>,
    class_rules: IndexMap<NamedNode, RuleId, FxBuildHasher>,
    languages: languages::Languages,
    opaque: opaque::OpaqueAtoms,
    orders: orders::Orders,
    /// By range of predicates, the rule that a node has none of them.
    lacks: FxHashMap<(usize, usize), RuleId>,
    has_cycles: bool,
    has_recursive_shapes: bool,
    /// Of the document that is being lowered.
    shapes: Vec<RuleId>,
    own_subclasses: OwnSubclasses<'a>,
}

impl<'a> Lowering<'a> {
    fn new(
        documents: &[&'a Document],
        vocabularies: &[Vocabulary],
        semantics: &'a Semantics,
        classes: Classes,
        sharing: bool,
    ) -> Self {
        let mut rules = RuleBuilder::new(sharing);
        let mut anchors = IndexSet::default();
        // `sh:closed` ranges over all predicates, so they are fixed before any rule is made.
        for (document, vocabulary) in documents.iter().zip(vocabularies) {
            vocabulary.predicates.iter().for_each(|each| _ = rules.signature.step(each));
            for target in document.shapes.iter().flat_map(|shape| &shape.targets) {
                match (&target.selector, classes) {
                    (Selector::Node(term), _) => anchors.extend([term.clone()]),
                    (Selector::Class(iri), Classes::Linked) => anchors.extend([iri.clone().into()]),
                    _ => {}
                }
            }
        }
        rules.signature.step(&rdf::TYPE.into_owned());
        let sees_subclasses = rules.signature.find_step(rdfs::SUB_CLASS_OF).is_some();
        if classes == Classes::Linked {
            rules.signature.step(&rdfs::SUB_CLASS_OF.into_owned());
        }
        rules.signature.fresh_step("otherProperty");
        let shared_subclasses = shared_subclasses(documents, semantics);
        if classes == Classes::Linked && !shared_subclasses.is_empty() {
            let step = rules.signature.fresh_step("subClassInShapes");
            rules.signature.subclass_in_shapes = Some(step);
        }

        let mut lowering = Self {
            semantics,
            classes,
            shared_subclasses,
            languages: languages::Languages::of(documents, &mut rules.signature),
            rules,
            background: Theory::default(),
            anchors,
            names: IndexMap::default(),
            class_rules: IndexMap::default(),
            opaque: opaque::OpaqueAtoms::default(),
            orders: orders::Orders::default(),
            lacks: FxHashMap::default(),
            has_cycles: false,
            has_recursive_shapes: false,
            shapes: Vec::new(),
            own_subclasses: OwnSubclasses::default(),
        };
        for step in lowering.rules.signature.forward_steps() {
            lowering.exclude_literals(Trigger::Step(step));
        }
        lowering.given_subclasses(sees_subclasses);
        lowering
    }

    fn document(&mut self, id: DocumentId, document: &'a Document) -> LoweredDocument {
        self.own_subclasses = OwnSubclasses::of(document, self.semantics, &self.shared_subclasses);
        let constraints = self.shapes(id, document);
        let required = match self.semantics.severity {
            Severity::Info => self.shapes.clone(),
            _ => self.above_threshold(id, document, &constraints),
        };
        let mut lowered = LoweredDocument::default();
        for (index, shape) in document.shapes.iter().enumerate() {
            let selectors = shape.targets.iter().enumerate().map(|(part, target)| {
                self.set_origin(id, index, Part::Target(part));
                let unshared = self.target_on_ontology(document, &target.selector);
                let selector = unshared.as_ref().unwrap_or(&target.selector);
                self.target(selector, required[index], &mut lowered.targets)
            });
            let selectors = selectors.collect();
            let (rule, required) = (self.shapes[index], required[index]);
            lowered.shapes.push(LoweredShape { rule, required, selectors });
        }
        self.rules.origin = None;
        lowered
    }

    /// Gives each shape its rule, and returns the rules of its constraints.
    fn shapes(&mut self, id: DocumentId, document: &Document) -> Vec<Vec<RuleId>> {
        let active = document.shapes.iter().enumerate().filter(|(_, shape)| !shape.deactivated);
        let references = active.flat_map(|(from, shape)| {
            let used = shape.constraints.iter().flat_map(|each| each.component.shapes());
            used.map(move |to| (from, to.0 as usize))
        });
        let components = Components::new(document.shapes.len(), references);
        self.shapes = vec![RuleId::TOP; document.shapes.len()];
        let mut constraints = vec![Vec::new(); document.shapes.len()];
        for (members, &is_cyclic) in components.members.iter().zip(&components.is_cyclic) {
            for &index in members.iter().filter(|_| is_cyclic) {
                self.has_recursive_shapes = true;
                self.set_origin(id, index, Part::Whole);
                self.shapes[index] = self.declare();
            }
            for &index in members.iter().filter(|&&index| !document.shapes[index].deactivated) {
                let shape = &document.shapes[index];
                let route = self.route(shape);
                for (part, constraint) in shape.constraints.iter().enumerate() {
                    self.set_origin(id, index, Part::Constraint(part));
                    let unshared = self.constraint_on_ontology(document, shape, constraint);
                    let rule = || self.constraint(&route, &constraint.component);
                    constraints[index].push(unshared.unwrap_or_else(rule));
                }
                self.set_origin(id, index, Part::Whole);
                let body = self.rules.and(constraints[index].clone());
                if is_cyclic {
                    self.rules.define(self.shapes[index], body);
                } else {
                    self.shapes[index] = body;
                }
            }
        }
        constraints
    }

    /// For each shape, the constraints that count among those reached through `sh:property` alone.
    /// A cycle of `sh:property` is recursion here as anywhere.
    fn above_threshold(
        &mut self,
        id: DocumentId,
        document: &Document,
        constraints: &[Vec<RuleId>],
    ) -> Vec<RuleId> {
        let required: Vec<RuleId> = document.shapes.iter().map(|_| self.declare()).collect();
        for (index, shape) in document.shapes.iter().enumerate() {
            self.set_origin(id, index, Part::Whole);
            let counts = Severity::of(&shape.severity) >= self.semantics.severity;
            let route = self.route(shape);
            let parts = shape.constraints.iter().zip(&constraints[index]);
            let parts = parts.map(|(constraint, &rule)| match constraint.component {
                Component::Property(inner) => self
                    .constraint_on_ontology(document, shape, constraint)
                    .unwrap_or_else(|| self.for_all(&route, required[inner.0 as usize])),
                _ if counts => rule,
                _ => RuleId::TOP,
            });
            let parts = parts.collect();
            let body = self.rules.and(parts);
            self.rules.define(required[index], body);
        }
        required
    }

    /// Adds a target to Θ, and returns the rule for the nodes that it selects.
    fn target(&mut self, selector: &Selector, required: RuleId, theory: &mut Theory) -> RuleId {
        let (selected, triggers) = match selector {
            Selector::Node(term) => {
                let name = self.name(term);
                theory.inhabited.push(name);
                (name, vec![Trigger::truth(name)])
            }
            Selector::Class(class) => {
                let classes = self.class_and_subclasses(class);
                let triggers = classes.iter().map(|&class| Trigger::truth(class)).collect();
                (self.rules.or(classes), triggers)
            }
            Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                let step = self.rules.signature.step(predicate);
                let is_object = matches!(selector, Selector::ObjectsOf(_));
                let step = if is_object { step.inverse() } else { step };
                (self.has(step), vec![Trigger::Step(step)])
            }
            Selector::Opaque(target) => {
                let atom = self.opaque_target(target);
                (atom, vec![Trigger::truth(atom)])
            }
        };
        if required != RuleId::TOP {
            theory.axioms.extend(triggers.into_iter().map(|each| Axiom::truth(each, required)));
        }
        selected
    }

    fn route(&mut self, shape: &crate::shapes::Shape) -> Route {
        shape.path.as_ref().map_or(Route::Stay, |path| Route::of(path, &mut self.rules.signature))
    }

    fn set_origin(&mut self, document: DocumentId, shape: usize, part: Part) {
        self.rules.origin = Some(Origin { document, shape: ShapeId(shape as u32), part });
    }

    fn declare(&mut self) -> RuleId {
        self.has_cycles = true;
        self.rules.declare()
    }

    fn rules_of(&self, shapes: &[ShapeId]) -> Vec<RuleId> {
        shapes.iter().map(|shape| self.shapes[shape.0 as usize]).collect()
    }

    fn filter(&mut self, filter: Filter) -> RuleId {
        self.rules.atom(Atom::Filter(filter), Vec::new())
    }

    fn name(&mut self, term: &Term) -> RuleId {
        let rule = self.rules.atom(Atom::name(term), Vec::new());
        self.names.insert(term.clone(), rule);
        rule
    }

    fn has(&mut self, step: Step) -> RuleId {
        self.rules.at_least(1, Role::any_of(&[step]), RuleId::TOP)
    }

    /// A literal is never a subject.
    fn exclude_literals(&mut self, trigger: Trigger) {
        let resource = self.filter(Filter::Kind(Kinds { iri: true, blank: true, literal: false }));
        self.background.axioms.push(Axiom::truth(trigger, resource));
    }
}
