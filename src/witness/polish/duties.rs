//! What the shapes plainly ask of a graph, read off in one walk from the targets.
//!
//! To learn by trial that each of n triples is needed takes n validations. Most are needed for a
//! plain reason, such as an `sh:minCount`, and this spares the judge those proposals. It follows
//! only conjunctions along single predicates. A mistake here can only leave a graph less tidy.

use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedNodeRef, Term, TermRef, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::logic::{Claim, Condition, DocumentId, Question};
use crate::semantics::Severity;
use crate::shapes::{Component, Path, Selector, Shape, ShapeId};
use crate::terms::Filter;
use crate::witness::edit::subject;
use crate::witness::{Candidate, Judge};

/// How far back the reason for a duty is searched for the triple that the duty asks for.
const LONGEST_CYCLE: usize = 64;

/// The proposals that are sure to be refused.
#[derive(Default)]
pub(super) struct Duties<'g> {
    needed: FxHashSet<&'g Triple>,
    /// The constraints on the object of each triple.
    on_object: FxHashMap<&'g Triple, Vec<&'g Component>>,
    pinned: FxHashSet<TermRef<'g>>,
}

/// A node has to conform to a shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Duty<'g> {
    node: TermRef<'g>,
    document: DocumentId,
    shape: ShapeId,
}

/// Why it has to: the duty that passed it on, and the triple that this took or that a target saw.
#[derive(Clone, Copy, Default)]
struct DutySource<'g> {
    from: Option<usize>,
    along: Option<&'g Triple>,
}

struct DutyWalk<'g, 'd> {
    judge: &'g Judge<'d>,
    values: FxHashMap<(TermRef<'g>, NamedNodeRef<'g>), Vec<&'g Triple>>,
    duties: IndexMap<Duty<'g>, DutySource<'g>, FxBuildHasher>,
    found: Duties<'g>,
}

impl<'g> Duties<'g> {
    pub fn new<'d: 'g>(
        judge: &'g Judge<'d>,
        question: &Question,
        graph: &'g Candidate,
        roots: &[Term],
    ) -> Self {
        let (values, duties, found) = Default::default();
        let mut walk = DutyWalk { judge, values, duties, found };
        for triple in &graph.triples {
            walk.values
                .entry((subject(triple), triple.predicate.as_ref()))
                .or_default()
                .push(triple);
        }
        for (node, conditions) in graph.nodes.iter().zip(&question.nodes) {
            for &condition in conditions {
                if let Condition::Claim(document, shape, Claim::True) = condition {
                    walk.add(Duty { node: node.as_ref(), document, shape }, DutySource::default());
                }
            }
        }
        question.premise.valid_under.into_iter().for_each(|it| walk.add_targets(it, graph));
        let mut duties = walk.finish();
        // A subject that hangs on a triple of its own goes with that triple, and so do its duties.
        let mut reached: FxHashSet<_> = roots.iter().map(Term::as_ref).collect();
        for triple in graph.connected(roots).into_iter().map(|place| &graph.triples[place]) {
            if reached.insert(subject(triple)) {
                duties.needed.remove(triple);
            }
            reached.insert(triple.object.as_ref());
        }
        duties
    }

    /// Whether the graph is no witness without this triple, or without its object.
    pub fn needs(&self, triple: &Triple) -> bool {
        self.needed.contains(triple)
    }

    /// Whether the triple may have this object, which has no triples of its own.
    pub fn allows(&self, triple: &Triple, object: &Term) -> bool {
        self.on_object.get(triple).into_iter().flatten().all(|component| match component {
            Component::Filter(filter) => filter.try_accepts(object.as_ref()) != Ok(false),
            Component::HasValue(value) => *value != triple.object,
            _ => true,
        })
    }

    /// Whether the graph needs this very term: a constraint lists it, or a target asks for triples
    /// about it.
    pub fn pins(&self, term: TermRef<'_>) -> bool {
        self.pinned.contains(&term)
    }
}

impl<'g> DutyWalk<'g, '_> {
    fn shape(&self, duty: Duty<'g>) -> &'g Shape {
        &self.judge.document(duty.document)[duty.shape]
    }

    fn add(&mut self, duty: Duty<'g>, source: DutySource<'g>) {
        let shape = self.shape(duty);
        if !shape.deactivated && Severity::of(&shape.severity) >= self.judge.semantics.severity {
            self.duties.entry(duty).or_insert(source);
        }
    }

    fn add_targets(&mut self, document: DocumentId, graph: &'g Candidate) {
        let examiner = &self.judge.examiners[document];
        let mut add = |selector, node, along| {
            for &shape in examiner.targeting(selector) {
                self.add(Duty { node, document, shape }, DutySource { from: None, along });
            }
        };
        for node in graph.descriptions().into_keys() {
            add(Selector::Node(node.into_owned()), node, None);
        }
        for triple in &graph.triples {
            let (predicate, along) = (&triple.predicate, Some(triple));
            add(Selector::SubjectsOf(predicate.clone()), subject(triple), along);
            add(Selector::ObjectsOf(predicate.clone()), triple.object.as_ref(), along);
            if let (true, Term::NamedNode(class)) = (*predicate == rdf::TYPE, &triple.object) {
                for class in examiner.with_superclasses([class.clone()]) {
                    add(Selector::Class(class), subject(triple), along);
                }
            }
        }
    }

    fn finish(mut self) -> Duties<'g> {
        let mut done = 0;
        while let Some((&duty, &source)) = self.duties.get_index(done) {
            match &self.shape(duty).path {
                None => self.of_value(done, duty.node, source.along, None),
                Some(Path::Predicate(predicate)) => self.of_property(done, duty, predicate),
                Some(_) => {}
            }
            done += 1;
        }
        self.found
    }

    fn of_property(&mut self, place: usize, duty: Duty<'g>, predicate: &'g NamedNode) {
        let Some(triples) = self.values.get(&(duty.node, predicate.as_ref())).cloned() else {
            return;
        };
        for constraint in &self.shape(duty).constraints {
            for &triple in &triples {
                let is_needed = match &constraint.component {
                    Component::MinCount(least) | Component::QualifiedMinCount(_, least) => {
                        triples.len() as u64 <= *least
                    }
                    Component::HasValue(value) => *value == triple.object,
                    _ => false,
                };
                if is_needed {
                    self.need(place, triple);
                }
            }
        }
        for triple in triples {
            self.of_value(place, triple.object.as_ref(), Some(triple), Some(triple));
        }
    }

    /// The constraints on one value, which is the object of `arrival` if it is that of any triple.
    /// `step` leads to it from the focus node.
    fn of_value(
        &mut self,
        place: usize,
        node: TermRef<'g>,
        arrival: Option<&'g Triple>,
        step: Option<&'g Triple>,
    ) {
        let duty = *self.duties.get_index(place).expect("it was added").0;
        let arrival = arrival.filter(|triple| triple.object.as_ref() == node);
        for constraint in &self.shape(duty).constraints {
            let component = &constraint.component;
            match component {
                Component::Node(_) | Component::Property(_) | Component::And(_) => {
                    for shape in component.shapes() {
                        let source = DutySource { from: Some(place), along: step.or(arrival) };
                        self.add(Duty { node, shape, ..duty }, source);
                    }
                }
                Component::Class(_) => {
                    let types = self.values.get(&(node, rdf::TYPE));
                    if let Some(&[only]) = types.map(Vec::as_slice) {
                        self.need(place, only);
                    }
                }
                Component::Filter(Filter::In(_)) => _ = self.found.pinned.insert(node),
                Component::HasValue(value) if value.as_ref() == node => {
                    self.found.pinned.insert(node);
                }
                _ => {}
            }
            if let Some(triple) = arrival
                && matches!(component, Component::Filter(_) | Component::HasValue(_))
            {
                self.found.on_object.entry(triple).or_default().push(component);
            }
        }
    }

    /// Marks a triple that a duty asks for, unless the duty may go with it or with its object.
    fn need(&mut self, place: usize, triple: &'g Triple) {
        let before = |&place: &usize| self.duties[place].from;
        let mut start = place;
        for place in std::iter::successors(Some(place), before).take(LONGEST_CYCLE) {
            let ends = self.duties[place].along.map(|it| [subject(it), it.object.as_ref()]);
            if ends.is_some_and(|ends| ends.contains(&triple.object.as_ref())) {
                return;
            }
            start = place;
        }
        self.found.needed.insert(triple);
        if let Some((first, DutySource { from: None, along: None })) = self.duties.get_index(start)
            && self.judge.examiners[first.document]
                .targeting(Selector::Node(first.node.into_owned()))
                .contains(&first.shape)
        {
            self.found.pinned.insert(first.node);
        }
    }
}
