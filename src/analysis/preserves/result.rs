//! The result of asking which constraints survive the rules.

use indexmap::IndexSet;
use oxrdf::{NamedNode, Triple};

use super::trial::{Exhibit, Trial};
use crate::analysis::graphs::merged_prefixes;
use crate::analysis::parts::{Element, Key, Outline, phrase};
use crate::analysis::{ConfirmedGraph, Label, Subject, Unknown};
use crate::budget::Limit;
use crate::prover::{Reason, Settings, Stats};
use crate::shapes::{ConstraintId, ShapeId, sh};

const TARGETS_LISTED: usize = 20;

/// What the rules can do to each constraint that a validation report can name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[must_use]
pub struct Preservation {
    /// Those that valid data can break once the rules have run. Each has a counterexample.
    pub broken: Vec<ConstraintAfterRules>,
    /// Those for which there is neither a counterexample nor a proof. Each has a reason.
    pub unknown: Vec<ConstraintAfterRules>,
    /// Those that are proved to hold afterwards.
    pub safe: Vec<ConstraintAfterRules>,
    /// The work that it took.
    #[doc(hidden)]
    pub stats: Stats,
}

/// One constraint, and what the rules can do to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConstraintAfterRules {
    /// The shape and the path.
    pub subject: Subject,
    /// The constraint component.
    pub component: NamedNode,
    /// The `sh:resultSeverity` of its results.
    pub severity: NamedNode,
    /// What can become of it, in plain words, without the name of the shape.
    pub message: String,
    /// Where it stands, and then the rules that break it.
    pub labels: Vec<Label>,
    /// The targets that lead to it, the nearest first.
    pub targets: Vec<String>,
    /// How many more of them there are than are listed.
    pub more_targets: usize,
    /// A graph that is valid, and breaks it once the rules have run.
    pub counterexample: Option<ConfirmedGraph>,
    /// All that the rules infer from that graph. What breaks the constraint comes first.
    pub inferred: Vec<Triple>,
    /// Why it is unknown.
    pub reason: Option<Unknown>,
    /// Identifies it whatever its line, its file and the labels of blank nodes.
    pub key: String,
    #[doc(hidden)]
    pub id: ConstraintId,
}

impl Preservation {
    /// What is known when a limit ends the run before any result is in: nothing.
    #[doc(hidden)]
    pub fn cut_off(document: &str, limit: Limit) -> Self {
        let all = ConstraintAfterRules {
            subject: Subject::default(),
            component: sh("ConstraintComponent"),
            severity: sh("Violation"),
            message: "the constraints were not examined".into(),
            labels: vec![Label::whole_document(document)],
            targets: Vec::new(),
            more_targets: 0,
            counterexample: None,
            inferred: Vec::new(),
            reason: Some(limit.into()),
            key: String::new(),
            id: ConstraintId { shape: ShapeId(0), index: 0 },
        };
        Self { unknown: vec![all], ..Self::default() }
    }

    /// Whether every valid graph stays valid: yes, no, or `None` for unknown.
    pub fn holds(&self) -> Option<bool> {
        (!self.broken.is_empty() || self.unknown.is_empty()).then_some(self.broken.is_empty())
    }
}

/// How the questions about a constraint ended.
pub(super) enum Fate {
    Safe,
    Broken(Exhibit),
    Unknown(Reason),
}

pub(super) fn describe(
    id: ConstraintId,
    fate: Fate,
    outline: &Outline<'_>,
    trial: &Trial<'_>,
    settings: &Settings,
) -> ConstraintAfterRules {
    let (document, element) = (outline.document, Element::Constraint(id));
    let what = outline.label_with_path(element).text;
    let above = outline.above([id.shape], |link| outline.is_property(link));
    let mut targets = above.iter().flat_map(|&shape| &document[shape].targets);
    let listed =
        targets.by_ref().take(TARGETS_LISTED).map(|it| phrase::selected(document, &it.selector));
    let mut entry = ConstraintAfterRules {
        subject: outline.subject(id.shape),
        component: outline.component(id).written_iri(document),
        severity: document[id.shape].severity.clone(),
        message: format!("{what} still holds after the rules"),
        labels: vec![outline.label(element)],
        targets: listed.collect(),
        more_targets: targets.count(),
        counterexample: None,
        inferred: Vec::new(),
        reason: None,
        key: Key::new("preserves").element(outline, element).finish(),
        id,
    };
    match fate {
        Fate::Safe => {}
        Fate::Unknown(reason) => {
            entry.message = format!("{what} may fail after the rules");
            entry.reason = Some(Unknown::new(&reason, &[document]));
        }
        Fate::Broken(exhibit) => {
            entry.message = format!("{what} can fail after the rules");
            let culprits = trial.culprits(id, &exhibit);
            let rules: IndexSet<_> =
                culprits.iter().map(|it| &document.rules.all[it.1].location).collect();
            entry.labels.extend(rules.into_iter().map(|it| Label::new(it, "sh:rule".into())));
            let others = exhibit.inferred.iter().filter(|it| !culprits.contains(it));
            entry.inferred =
                culprits.iter().copied().chain(others).map(|it| it.0.clone()).collect();
            let after = [&exhibit.triples[..], &entry.inferred].concat();
            let mut graph = ConfirmedGraph {
                triples: after,
                node: Some(exhibit.node),
                violation: None,
                left_out: Vec::new(),
                prefixes: merged_prefixes(&[document]),
            };
            graph.blame(&trial.validator, |it| it == id, &settings.budget);
            entry.counterexample = Some(ConfirmedGraph { triples: exhibit.triples, ..graph });
        }
    }
    entry
}
