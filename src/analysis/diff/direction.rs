//! One direction of a comparison: what one version accepts and the other rejects.

use std::sync::{Arc, OnceLock};

use oxrdf::NamedNode;
use rustc_hash::FxHashSet;

use super::ChangeKind;
use super::alignment::Counterparts;
use crate::analysis::parts::{
    Descent, Element, Outline, ShapeSet, accepted, is_conjunctive, some_node, unconfirmed,
};
use crate::analysis::runner::Runner;
use crate::analysis::{Evidence, Subject};
use crate::logic::{Condition, DocumentId, Hierarchy, Premise, Question, Vocabulary};
use crate::prover::{Answer, Reason, Session};
use crate::rdf::local_name;
use crate::semantics::Semantics;
use crate::shapes::{ConstraintId, Document, Selector, ShapeId};
use crate::validate::Validator;

/// Where the two versions stand among the documents of every prover.
pub(super) const ACCEPTING: DocumentId = 0;
pub(super) const REJECTING: DocumentId = 1;

/// A version, and what its elements are in the other one.
pub(super) struct Version<'d> {
    pub outline: Outline<'d>,
    pub counterparts: Counterparts,
    /// The shapes that targets require.
    pub required: ShapeSet,
    /// The shapes whose own results a validation report has.
    reporting: ShapeSet,
    pub hierarchy: Hierarchy<'d>,
    pub validator: Validator<'d>,
}

impl<'d> Version<'d> {
    pub fn new(
        document: &'d Document,
        counterparts: Counterparts,
        semantics: &'d Semantics,
    ) -> Self {
        let (outline, validator) = (Outline::new(document), Validator::new(document, semantics));
        let hierarchy = Hierarchy::seen_by(document, semantics);
        let reporting = outline.below_targets(|link| outline.is_property(link));
        Self {
            required: outline.required_shapes(),
            reporting,
            outline,
            counterparts,
            hierarchy,
            validator,
        }
    }

    /// A shape whose name is a hash goes by the nearest target class, or by a better name above it.
    pub fn subject(&self, shape: ShapeId) -> Subject {
        let (outline, document) = (&self.outline, self.outline.document);
        let subject = outline.subject(shape);
        if !subject.iri.as_ref().is_some_and(is_hash) {
            return subject;
        }
        let better = |shape: ShapeId| {
            let class = document[shape].targets.iter().find_map(|it| match &it.selector {
                Selector::Class(class) => Some(document.prefixes.term(class)),
                _ => None,
            });
            let own = outline.subject(shape);
            class.or(own.iri.filter(|iri| !is_hash(iri)).map(|_| own.name))
        };
        match outline.above([shape], |_| true).into_iter().find_map(better) {
            Some(name) => Subject { name, ..subject },
            None => subject,
        }
    }

    /// The gravest severity of the results that these elements can cause. Behind anything but
    /// `sh:property`, that is the severity of the shape that refers to them.
    pub fn severity(&self, elements: &[Element]) -> Option<NamedNode> {
        let outline = &self.outline;
        let mut shapes = Vec::new();
        for &element in elements {
            let reported = self.reported_for(element).into_iter();
            let own = reported.filter(|&id| !outline.links(id).any(|it| outline.is_property(&it)));
            shapes.extend(own.map(|id| id.shape));
        }
        let constraints = elements.iter().filter(|it| !matches!(it, Element::Target(..)));
        let above = outline.above(constraints.map(|it| it.shape()), |_| true);
        let links = above.iter().flat_map(|&shape| outline.parents(shape));
        shapes.extend(links.filter(|it| !outline.is_property(it)).map(|it| it.constraint.shape));
        shapes.retain(|shape| self.reporting.contains(shape));

        let gravest = shapes.into_iter().max_by_key(|&shape| outline.severity(shape));
        Some(outline.document[gravest.or(elements.first().map(|it| it.shape()))?].severity.clone())
    }

    /// The constraints that a validation report names when an element rejects a node.
    fn reported_for(&self, element: Element) -> Vec<ConstraintId> {
        let outline = &self.outline;
        let shapes = match element.constraint() {
            Some(id) => {
                outline.links(id).filter(|it| outline.is_property(it)).map(|it| it.child).collect()
            }
            None => vec![element.shape()],
        };
        let shapes = outline.below(shapes, |link| outline.is_property(link));
        shapes
            .into_iter()
            .flat_map(|it| outline.constraints(it))
            .chain(element.constraint())
            .collect()
    }

    pub fn is_edited(&self, element: Element) -> bool {
        !self.counterparts.is_unchanged(element)
    }

    /// Whether a constraint only introduces shapes that the other version lacks, so that there is
    /// always something further in to blame.
    pub fn is_mere_introduction(&self, constraint: ConstraintId) -> bool {
        let component = self.outline.component(constraint);
        is_conjunctive(component)
            && component.shapes().iter().all(|&child| self.counterparts.shape(child).is_none())
    }

    /// The shapes that hold an edit.
    pub fn edited(&self, other: &Self) -> ShapeSet {
        let holds_edit = |version: &Self, shape| {
            let mut constraints = version.outline.constraints(shape).map(Element::Constraint);
            version.is_edited(Element::Shape(shape)) || constraints.any(|c| version.is_edited(c))
        };
        let edited = self.outline.document.ids().filter(|&shape| {
            holds_edit(self, shape)
                || self.counterparts.shape(shape).is_some_and(|partner| holds_edit(other, partner))
        });
        edited.collect()
    }

    /// The routes on which an element takes effect.
    pub fn routes(&self, element: Element) -> impl Iterator<Item = Descent> {
        let own = match element {
            Element::Target(root, target) => Some(Descent::direct(root, target)),
            _ => None,
        };
        let others = own.is_none().then(|| self.outline.routes(element.shape()));
        own.into_iter().chain(others.into_iter().flatten())
    }

    /// The constraints that some elements stand for.
    pub fn constraints_of(
        &self,
        elements: impl Iterator<Item = Element>,
    ) -> FxHashSet<ConstraintId> {
        let mut constraints = FxHashSet::default();
        for element in elements {
            match element {
                Element::Target(..) => {}
                Element::Shape(id) => constraints.extend(self.outline.constraints(id)),
                Element::Constraint(id) => constraints.extend([id]),
            }
        }
        constraints
    }
}

/// Whether a name ends in a digest or a UUID.
fn is_hash(name: &NamedNode) -> bool {
    let mut runs = local_name(name.as_str()).split(|c: char| !c.is_ascii_hexdigit() && c != '-');
    runs.any(|run| run.len() >= 16 && run.contains(|c: char| c.is_ascii_digit()))
}

/// The search for graphs that are valid under one version and not under the other.
pub(super) struct Direction<'a, 'd> {
    pub accepting: &'a Version<'d>,
    pub rejecting: &'a Version<'d>,
    /// Whether the accepting version is the old one.
    pub is_forward: bool,
    /// Whose prefixes graphs are written with.
    pub speakers: [&'d Document; 2],
    pub runner: &'a Runner<'a>,
    /// The accepting version's, on first use.
    pub vocabulary: OnceLock<Vocabulary>,
}

/// An element as the two versions have it. At least one of them does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edit {
    pub accepting: Option<Element>,
    pub rejecting: Option<Element>,
}

/// What is known of a difference that was not ruled out.
#[derive(Clone)]
pub(super) struct Verdict {
    pub kind: ChangeKind,
    pub evidence: Option<Evidence>,
    pub reason: Option<Reason>,
}

/// An element of the rejecting version that rejects, or may reject, what the other accepts.
pub(super) struct Hit {
    pub element: Element,
    /// The way to it that the verdict is about.
    pub route: Descent,
    pub verdict: Verdict,
    /// The targets at which it was proved to make no difference.
    pub harmless: Vec<(ShapeId, usize)>,
    /// The constraints that were left out of the shapes in it, and so are not to blame.
    pub disregarded: Arc<FxHashSet<ConstraintId>>,
}

impl Verdict {
    /// Whether nothing more can be learnt.
    pub fn is_final(&self) -> bool {
        matches!(self.kind, ChangeKind::Breaking | ChangeKind::Relaxing)
    }

    /// Takes in another verdict on the same edit, and says whether that one prevails.
    pub fn merge(&mut self, other: Self) -> bool {
        let prevails = !self.is_final() && (other.is_final() || other.kind < self.kind);
        let lesser = if prevails { std::mem::replace(self, other) } else { other };
        self.evidence = self.evidence.take().or(lesser.evidence);
        prevails
    }
}

impl Direction<'_, '_> {
    /// "The accepting version accepts a graph in which this probe fails at the target."
    pub fn question(&self, root: ShapeId, target: usize, probe: ShapeId) -> Question {
        let selected = Condition::Selected(REJECTING, root, target);
        let premise = Premise { valid_under: Some(ACCEPTING), vocabulary_of: None };
        Question { premise, ..some_node([selected, Condition::Reported(REJECTING, probe)]) }
    }

    /// Asks a question and, going forward, asks it again of the old vocabulary alone, unless the
    /// first graph keeps to that. `None` is a proof that no graph answers it.
    pub fn decide(&self, session: &mut Session<'_, '_>, question: &Question) -> Option<Verdict> {
        let kind = if self.is_forward { ChangeKind::Extension } else { ChangeKind::Relaxing };
        let any = self.verdict(kind, session.ask(question), question, session)?;
        if !self.is_forward {
            return Some(any);
        }
        if any.evidence.as_ref().is_some_and(|it| self.keeps_to_vocabulary(it)) {
            return Some(Verdict { kind: ChangeKind::Breaking, ..any });
        }
        Some(match self.decide_breaking(session, question) {
            None => any,
            Some(verdict) if verdict.is_final() => verdict,
            Some(verdict) => Verdict { evidence: any.evidence, ..verdict },
        })
    }

    fn keeps_to_vocabulary(&self, evidence: &Evidence) -> bool {
        let vocabulary = self.vocabulary.get_or_init(|| {
            let documents = [self.accepting, self.rejecting].map(|it| it.outline.document);
            Vocabulary::of_each(&documents, &self.runner.settings.semantics).swap_remove(ACCEPTING)
        });
        matches!(evidence, Evidence::Finite(it) if vocabulary.outsider(&it.triples).is_none())
    }

    /// Asks a question of the graphs that keep to the old vocabulary.
    pub fn decide_breaking(
        &self,
        session: &mut Session<'_, '_>,
        question: &Question,
    ) -> Option<Verdict> {
        let premise = Premise { vocabulary_of: Some(ACCEPTING), ..question.premise };
        let question = Question { premise, ..question.clone() };
        self.verdict(ChangeKind::Breaking, session.ask(&question), &question, session)
    }

    fn verdict(
        &self,
        kind: ChangeKind,
        answer: Answer,
        question: &Question,
        session: &mut Session<'_, '_>,
    ) -> Option<Verdict> {
        let evidence = Evidence::of(answer, question, session, &self.speakers).transpose()?;
        Some(match evidence.and_then(|evidence| self.confirmed(evidence)) {
            Ok(evidence) => Verdict { kind, evidence: Some(evidence), reason: None },
            Err(reason) => {
                Verdict { kind: ChangeKind::Unknown, evidence: None, reason: Some(reason) }
            }
        })
    }

    /// The prover has seen the graph fail a probe. It must also fail the document as written.
    fn confirmed(&self, evidence: Evidence) -> Result<Evidence, Reason> {
        let conforms =
            |data| self.rejecting.validator.conforms(&data, &self.runner.settings.budget);
        match evidence.data().map(conforms).transpose().map_err(unconfirmed)? {
            Some(true) => Err(accepted()),
            None | Some(false) => Ok(evidence),
        }
    }
}
