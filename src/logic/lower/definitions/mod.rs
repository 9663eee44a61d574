//! The rules of a document's shapes and targets (the normal form of Section 2 of the paper).

mod constraints;
mod languages;
mod queries;
mod trees;

use indexmap::{IndexMap, IndexSet};
use oxrdf::Term;
use oxrdf::vocab::rdfs;
use rustc_hash::{FxHashMap, FxHashSet};

use self::languages::Languages;
use self::queries::QueryRule;
use super::builder::RuleBuilder;
use super::classes::{ClassModel, ClassRules};
use crate::components::Components;
use crate::logic::hierarchy::OwnSubclasses;
use crate::logic::query::{QueryRole, sees_all_triples};
use crate::logic::{
    Axiom, AxiomSet, DocumentId, LoweredDocument, LoweredShape, OpaqueAtom, Origin, Part, Route,
    RuleId, Trigger,
};
use crate::semantics::{Semantics, Severity};
use crate::shapes::{
    self, Component, Constraint, Document, OpaqueKind, Path, Selector, Shape, ShapeId, Subclass,
};

/// What the laws need to know of the definitions, besides their rules.
#[derive(Default)]
pub(super) struct Notes {
    /// By meaning.
    pub queries: IndexMap<String, QueryRule>,
}

pub(super) struct Definitions<'a> {
    pub rules: RuleBuilder,
    pub classes: ClassRules,
    pub languages: Languages,
    pub notes: Notes,
    semantics: &'a Semantics,
    /// The subclass triples that all documents have in their shapes, if those count.
    in_shapes: &'a IndexSet<&'a Subclass>,
    /// Terms whose names trigger axioms.
    anchors: FxHashSet<Term>,
    /// By range of predicates, the rule that a node has none of them.
    lacks: FxHashMap<(usize, usize), RuleId>,
    /// Of the document that is being lowered.
    shapes: Vec<RuleId>,
    own_subclasses: OwnSubclasses<'a>,
}

impl<'a> Definitions<'a> {
    pub fn new(
        documents: &[&'a Document],
        semantics: &'a Semantics,
        in_shapes: &'a IndexSet<&'a Subclass>,
        mut rules: RuleBuilder,
        classes: ClassRules,
    ) -> Self {
        let is_linked = classes.model == ClassModel::Linked;
        let targets = documents.iter().flat_map(|it| &it.shapes).flat_map(|shape| &shape.targets);
        let targeted = targets.flat_map(|target| match &target.selector {
            Selector::Node(term) => vec![term.clone()],
            Selector::Class(class) if is_linked => vec![class.clone().into()],
            Selector::Opaque(it) if let OpaqueKind::Sparql(query) = &it.kind => {
                query.values.iter().cloned().map(Term::from).collect()
            }
            _ => Vec::new(),
        });
        let given = semantics.ontology.iter().chain(in_shapes.iter().copied());
        let subclasses = given.filter(|_| is_linked).map(|pair| pair.0.clone().into());
        let mut languages = Languages::of(documents, &mut rules.signature);
        let mut tags = queries::tags(documents);
        tags.retain(|tag| !languages.mentioned.contains(tag));
        languages.mentioned.extend(tags);
        Self {
            anchors: targeted.chain(subclasses).collect(),
            languages,
            rules,
            classes,
            notes: Notes::default(),
            semantics,
            in_shapes,
            lacks: FxHashMap::default(),
            shapes: Vec::new(),
            own_subclasses: OwnSubclasses::default(),
        }
    }

    pub fn document(&mut self, id: DocumentId, document: &'a Document) -> LoweredDocument {
        self.own_subclasses = OwnSubclasses::of(document, self.semantics, self.in_shapes);
        let constraints = self.shapes(id, document);
        let required = match self.semantics.is_strict(document) {
            true => self.shapes.clone(),
            false => self.above_threshold(id, document, &constraints),
        };
        let mut lowered = LoweredDocument::default();
        for (index, shape) in document.shapes.iter().enumerate() {
            let selectors = shape.targets.iter().enumerate().map(|(part, target)| {
                self.set_origin(id, index, Part::Target(part));
                self.target(document, &target.selector, required[index], &mut lowered.targets)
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
                self.set_origin(id, index, Part::Whole);
                self.shapes[index] = self.rules.declare();
            }
            for &index in members.iter().filter(|&&index| !document.shapes[index].deactivated) {
                let shape = &document.shapes[index];
                let route = self.route(shape);
                for (part, constraint) in shape.constraints.iter().enumerate() {
                    self.set_origin(id, index, Part::Constraint(part));
                    let unshared = self.constraint_on_ontology(document, shape, constraint);
                    let rule =
                        || self.constraint(shape.path.as_ref(), &route, &constraint.component);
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
        let required: Vec<RuleId> = document.shapes.iter().map(|_| self.rules.declare()).collect();
        for (index, shape) in document.shapes.iter().enumerate() {
            self.set_origin(id, index, Part::Whole);
            let counts = Severity::of(&shape.severity) >= self.semantics.severity;
            let route = self.route(shape);
            let parts = shape.constraints.iter().zip(&constraints[index]);
            let parts = parts.map(|(constraint, &rule)| match constraint.component {
                Component::Property(inner) => self
                    .constraint_on_ontology(document, shape, constraint)
                    .unwrap_or_else(|| self.rules.for_all(&route, required[inner.0 as usize])),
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
    fn target(
        &mut self,
        document: &Document,
        selector: &Selector,
        mut required: RuleId,
        theory: &mut AxiomSet,
    ) -> RuleId {
        let (selected, triggers) = match selector {
            _ if !document.ontology.is_empty() && selects_by_subclasses(selector) => {
                let atom = self.rules.opaque(OpaqueAtom::Target(self.own_meaning()), Vec::new());
                (atom, vec![Trigger::truth(atom)])
            }
            Selector::Node(term) => {
                let name = self.rules.name(term);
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
                (self.rules.has(step), vec![Trigger::Step(step)])
            }
            // A node is in the graph if it has an edge, and no atom can trigger that.
            Selector::Opaque(target) if let Some(condition) = target.condition() => {
                let steps = self.rules.signature.data_steps().into_iter();
                let steps: Vec<_> = steps.flat_map(|step| [step, step.inverse()]).collect();
                let edges = steps.iter().map(|&step| self.rules.has(step)).collect();
                let conforms = self.shapes[condition.0 as usize];
                let (in_graph, fails) = (self.rules.or(edges), self.rules.not(conforms));
                required = self.rules.or(vec![fails, required]);
                (
                    self.rules.and(vec![conforms, in_graph]),
                    steps.into_iter().map(Trigger::Step).collect(),
                )
            }
            Selector::Opaque(target) if let OpaqueKind::Sparql(sparql) = &target.kind => {
                let query = QueryRule::of(self, &target.meaning, sparql, QueryRole::Target);
                query.require(&mut self.rules, required, theory);
                return query.finds;
            }
            Selector::Opaque(target) => {
                let mentions = self.rules_of(&target.mentions);
                let atom = self.rules.opaque(OpaqueAtom::Target(target.meaning.clone()), mentions);
                (atom, vec![Trigger::truth(atom)])
            }
        };
        if required != RuleId::TOP {
            theory.axioms.extend(triggers.into_iter().map(|each| Axiom::truth(each, required)));
        }
        selected
    }

    /// The rule for a constraint outside SHACL Core.
    fn opaque(&mut self, path: Option<&Path>, opaque: &shapes::Opaque) -> RuleId {
        if let OpaqueKind::Sparql(sparql) = &opaque.kind {
            let query = QueryRule::of(self, &opaque.meaning, sparql, QueryRole::Constraint(path));
            return self.rules.not(query.finds);
        }
        let mentions = self.rules_of(&opaque.mentions);
        self.rules.opaque(OpaqueAtom::Constraint(opaque.meaning.clone()), mentions)
    }

    fn route(&mut self, shape: &Shape) -> Route {
        shape.path.as_ref().map_or(Route::Stay, |path| Route::of(path, &mut self.rules.signature))
    }

    fn set_origin(&mut self, document: DocumentId, shape: usize, part: Part) {
        self.rules.origin = Some(Origin { document, shape: ShapeId(shape as u32), part });
    }

    fn rules_of(&self, shapes: &[ShapeId]) -> Vec<RuleId> {
        shapes.iter().map(|shape| self.shapes[shape.0 as usize]).collect()
    }

    /// The logic has one `rdfs:subClassOf` for all documents. So where a document has a revision of
    /// the ontology to itself, a constraint that can see those triples is an atom of its own.
    fn constraint_on_ontology(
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
            let mentions = self.rules_of(&constraint.component.shapes());
            self.rules.opaque(OpaqueAtom::Constraint(self.own_meaning()), mentions)
        })
    }

    /// A meaning that no other part of any document has.
    fn own_meaning(&self) -> String {
        format!("{:?}", self.rules.origin)
    }
}

fn selects_by_subclasses(selector: &Selector) -> bool {
    match selector {
        Selector::SubjectsOf(it) | Selector::ObjectsOf(it) => *it == rdfs::SUB_CLASS_OF,
        Selector::Opaque(opaque) => may_see_subclasses(opaque),
        Selector::Node(_) | Selector::Class(_) => false,
    }
}

fn may_see_subclasses(opaque: &shapes::Opaque) -> bool {
    let OpaqueKind::Sparql(query) = &opaque.kind else { return true };
    sees_all_triples(query) || query.predicates.iter().any(|it| *it == rdfs::SUB_CLASS_OF)
}
