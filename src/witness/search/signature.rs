//! The predicates, classes and terms that a small witness could have a use for.
//!
//! A triple is of use only if a shape that has to hold asks for it, or a shape that has to fail
//! looks at it. So a question about one corner of a large schema is searched in that corner.

use indexmap::IndexSet;
use oxrdf::{NamedNode, Term};
use rustc_hash::FxHashSet;

use crate::logic::query::may_be_empty;
use crate::logic::{Condition, DocumentId, Question};
use crate::shapes::{Component, Path, Selector, ShapeId};
use crate::terms::Filter;
use crate::witness::Judge;
use crate::witness::edit::is_typing;

/// Past these numbers, what lies further from the question is left out of the search.
const MOST_PREDICATES: usize = 48;
const MOST_CLASSES: usize = 48;
const MOST_TARGET_NODES: usize = 24;

/// How many predicates are offered for breaking one `sh:closed`.
const INTRUDERS: usize = 4;

#[derive(Default)]
pub(super) struct SearchSpace {
    pub predicates: IndexSet<NamedNode>,
    pub classes: IndexSet<NamedNode>,
    pub target_nodes: IndexSet<Term>,
    /// Whether a path or a target sees `rdf:type` or `rdfs:subClassOf` as it sees any predicate.
    pub sees_types: bool,
    /// The shapes that may be evaluated at some node, each with whether it has to hold.
    pub shapes: IndexSet<(DocumentId, ShapeId, bool)>,
    /// The IRIs that those shapes have as values.
    values: FxHashSet<NamedNode>,
}

impl SearchSpace {
    pub fn of(judge: &Judge<'_>, question: &Question) -> Self {
        let mut signature = Self::default();
        for &condition in question.nodes.iter().flatten() {
            let (id, shape) = condition.shape();
            match condition {
                Condition::Selected(.., target) => {
                    signature.enable(&judge.document(id)[shape].targets[target].selector);
                }
                Condition::Claim(.., claim) => signature.reach(id, shape, claim.is_affirmative()),
                Condition::Reported(..) => signature.reach(id, shape, false),
            }
        }
        if let Some(id) = question.invalid_under {
            let document = judge.document(id);
            for shape in document.ids() {
                for target in &document[shape].targets {
                    signature.enable(&target.selector);
                    signature.reach(id, shape, false);
                }
            }
        }
        for (id, examiner) in judge.examiners.iter().enumerate() {
            for &shape in examiner.validator().paradoxical() {
                signature.reach(id, shape, true);
                signature.reach(id, shape, false);
            }
        }
        let mut before = None;
        while before != Some(signature.size()) {
            before = Some(signature.size());
            signature.fire_targets(judge, question);
            let mut done = 0;
            while let Some(&(id, shape, holds)) = signature.shapes.get_index(done) {
                signature.visit(judge, question, (id, shape), holds);
                done += 1;
            }
        }
        signature
    }

    /// Whether a shape has the term as a value.
    pub fn has_value(&self, term: &Term) -> bool {
        matches!(term, Term::NamedNode(iri) if self.values.contains(iri))
    }

    fn size(&self) -> usize {
        self.predicates.len()
            + self.classes.len()
            + self.shapes.len()
            + self.values.len()
            + usize::from(self.sees_types)
    }

    fn reach(&mut self, document: DocumentId, shape: ShapeId, holds: bool) {
        self.shapes.insert((document, shape, holds));
    }

    fn add_predicate(&mut self, predicate: &NamedNode) {
        self.sees_types |= is_typing(predicate);
        if self.predicates.len() < MOST_PREDICATES {
            self.predicates.insert(predicate.clone());
        }
    }

    fn add_class(&mut self, class: &NamedNode) {
        if self.classes.len() < MOST_CLASSES {
            self.classes.insert(class.clone());
        }
    }

    /// Lets the target select something.
    fn enable(&mut self, selector: &Selector) {
        match selector {
            Selector::Node(term) if self.target_nodes.len() < MOST_TARGET_NODES => {
                self.target_nodes.insert(term.clone());
            }
            Selector::Class(class) => self.add_class(class),
            Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                self.add_predicate(predicate);
            }
            Selector::Node(_) | Selector::Opaque(_) => {}
        }
    }

    /// Reaches the shapes of the premise whose targets can select something.
    fn fire_targets(&mut self, judge: &Judge<'_>, question: &Question) {
        let Some(id) = question.premise.valid_under else { return };
        let examiner = &judge.examiners[id];
        let types = self.classes.iter().chain(self.values.iter().filter(|_| self.sees_types));
        let inhabited = examiner.with_superclasses(types.cloned());
        for shape in examiner.document.ids() {
            for target in &examiner.document[shape].targets {
                let fires = match &target.selector {
                    Selector::Node(_) | Selector::Opaque(_) => true,
                    Selector::Class(class) => inhabited.contains(class),
                    Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                        self.predicates.contains(predicate) || is_typing(predicate)
                    }
                };
                if fires {
                    if !matches!(target.selector, Selector::Class(_)) {
                        self.enable(&target.selector);
                    }
                    self.reach(id, shape, true);
                }
            }
        }
    }

    /// Adds what a shape could use to hold, or to fail, and reaches the shapes below it.
    fn visit(
        &mut self,
        judge: &Judge<'_>,
        question: &Question,
        (id, shape): (DocumentId, ShapeId),
        holds: bool,
    ) {
        let shape = &judge.document(id)[shape];
        let components = || shape.constraints.iter().map(|constraint| &constraint.component);
        if shape.deactivated {
            return;
        }
        let steps = shape.path.as_ref().map(Path::predicates).unwrap_or_default();
        if components().any(|component| wants_values(component, holds)) {
            steps.iter().for_each(|predicate| self.add_predicate(predicate));
        }
        self.sees_types |= steps.iter().any(|predicate| is_typing(predicate));
        let has_values = shape.path.as_ref().is_none_or(may_be_empty)
            || steps.iter().any(|&step| self.predicates.contains(step) || is_typing(step));
        for component in components().filter(|_| has_values) {
            match component {
                Component::Class(class) if holds => self.add_class(class),
                Component::Equals(other) => self.add_predicate(other),
                Component::Disjoint(other)
                | Component::LessThan(other)
                | Component::LessThanOrEquals(other) => match holds {
                    true => self.sees_types |= is_typing(other),
                    false => self.add_predicate(other),
                },
                Component::Closed(allowed) if !holds => self.intrude(judge, question, allowed),
                Component::HasValue(term) => self.add_values([term]),
                Component::Filter(Filter::In(terms)) => self.add_values(terms.iter()),
                _ => {}
            }
            let negated = component.negated();
            // Both `sh:xone` and an upper bound with siblings use a shape in both senses.
            let is_mixed = matches!(component, Component::Xone(_))
                || matches!(component, Component::QualifiedMaxCount(it, _) if !it.siblings.is_empty());
            for inner in component.shapes() {
                self.reach(id, inner, holds != negated.contains(&inner));
                if is_mixed {
                    self.reach(id, inner, holds);
                }
            }
        }
    }

    fn add_values<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.values.extend(terms.into_iter().filter_map(|term| term.clone().try_into().ok()));
    }

    /// Predicates that break `sh:closed`: a new one, and some that the premise may allow.
    fn intrude(&mut self, judge: &Judge<'_>, question: &Question, allowed: &[NamedNode]) {
        let premise = question.premise;
        let conditions = question.nodes.iter().flatten().map(|condition| condition.shape().0);
        let documents =
            premise.valid_under.into_iter().chain(premise.vocabulary_of).chain(conditions);
        let reached =
            self.shapes.iter().flat_map(|&(id, shape, _)| &judge.document(id)[shape].constraints);
        let elsewhere = reached.flat_map(|constraint| match &constraint.component {
            Component::Closed(others) => &others[..],
            _ => &[],
        });
        let known = documents.flat_map(|id| &judge.vocabulary(id).predicates);
        let mut intruders =
            IndexSet::<NamedNode>::from_iter(judge.lexicon().names("otherProperty").next());
        for predicate in elsewhere.chain(known).filter(|predicate| !allowed.contains(predicate)) {
            if intruders.len() > INTRUDERS {
                break;
            }
            intruders.insert(predicate.clone());
        }
        intruders.iter().for_each(|predicate| self.add_predicate(predicate));
    }
}

/// Whether more values can help the component to hold, or to fail.
fn wants_values(component: &Component, holds: bool) -> bool {
    match component {
        Component::MinCount(least) | Component::QualifiedMinCount(_, least) => holds && *least > 0,
        Component::HasValue(_) => holds,
        Component::Equals(_) => true,
        _ => !holds,
    }
}
