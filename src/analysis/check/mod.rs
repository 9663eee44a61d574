//! The defects of one document.
//!
//! The empty graph is valid under most documents, so the questions are about what else is: a focus
//! node for each target, a value for each property, a use for each alternative. `situations` lists
//! those questions and `impossible` finds the ones that no graph answers. `verdicts` joins the
//! answers about one property or list. Each gets a `statement`, which keeps to its `scope`, and a
//! `conflict`: a smallest set of constraints that rules it out. The other rules have a module each,
//! and those about what the author must have meant are in `intent`. Every finding has a `repair`.
//! Last, `cascade` finds which findings follow from which.

mod cascade;
mod conflict;
mod deliberate;
mod diagnostics;
mod finding;
mod impossible;
mod intent;
mod interchangeable;
mod recursion;
mod redundancy;
mod repair;
mod scope;
mod shown;
mod situations;
mod statement;
mod suspicion;
mod terms;
mod vacuity;
mod verdicts;
mod written;

pub(super) use deliberate::forbidden_targets;
pub use finding::{Check, Finding, Level, OpenQuestion, Rule, Rules};

use std::collections::BTreeSet;

use super::parts::{Element, Key, Outline};
use super::runner::Runner;
use super::{Label, OnProgress, Subject, Unknown, UnsupportedSemantics};
use crate::prover::{Reason, Settings};
use crate::shapes::Document;
use cascade::DraftFinding;
use intent::Defect;
use written::WrittenShapes;

/// Applies some rules to a document.
pub fn check(
    document: &Document,
    rules: &Rules,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Check, UnsupportedSemantics> {
    let runner = Runner::new(settings, on_progress)?;
    let checker = Checker {
        outline: Outline::new(document),
        written: WrittenShapes::new(document),
        rules,
        runner: &runner,
    };
    // If time runs out, the errors should be among what was found.
    let steps = [
        Checker::diagnostics,
        Checker::impossibilities,
        Checker::vacuous_constraints,
        Checker::rejected_cycles,
        Checker::undefined_truth,
        Checker::unmet_intents,
        Checker::redundant_constraints,
    ];
    let mut results = Results::default();
    steps.iter().for_each(|step| step(&checker, &mut results));
    results
        .undecided
        .sort_by(|a, b| (a.level, &a.label.location).cmp(&(b.level, &b.label.location)));
    results.undecided.dedup_by(|a, b| a.key == b.key && a.label == b.label);
    let findings = cascade::arrange(results.drafts);
    Ok(Check { findings, undecided: results.undecided, stats: runner.into_stats() })
}

/// One run over a document. Each module adds its rules.
struct Checker<'a> {
    outline: Outline<'a>,
    written: WrittenShapes<'a>,
    rules: &'a Rules,
    runner: &'a Runner<'a>,
}

/// What has been found so far.
#[derive(Default)]
struct Results {
    drafts: Vec<DraftFinding>,
    undecided: Vec<OpenQuestion>,
}

impl Results {
    /// The grounds of the first error that passes a test, for a consequence of it to take over.
    fn grounds_of_error(&self, test: impl Fn(&DraftFinding) -> bool) -> BTreeSet<Element> {
        let mut errors =
            self.drafts.iter().filter(|draft| draft.finding.rule.default_level() == Level::Error);
        errors.find(|draft| test(draft)).map(|draft| draft.grounds.clone()).unwrap_or_default()
    }
}

/// A statement that a rule makes, whether or not it turns out to be true.
struct Allegation {
    rule: Rule,
    subject: Subject,
    message: String,
    /// What follows "cannot tell whether", if the message would not read well there.
    doubt: Option<String>,
    label: Label,
    key: Key,
}

impl Checker<'_> {
    fn applies(&self, rule: Rule) -> bool {
        self.rules.level(rule).is_some()
    }

    fn allege(&self, rule: Rule, element: Element, message: String) -> Allegation {
        Allegation {
            rule,
            subject: self.outline.subject(element.shape()),
            message,
            doubt: None,
            label: self.outline.label(element),
            key: Key::new(rule.name()).element(&self.outline, element),
        }
    }

    /// The finding for an allegation that is true, if its rule is on.
    fn uphold(&self, allegation: Allegation) -> Option<Finding> {
        let Allegation { rule, subject, message, label, key, .. } = allegation;
        Some(Finding {
            rule,
            level: self.rules.level(rule)?,
            subject,
            message,
            labels: vec![label],
            help: None,
            example: None,
            cause: None,
            key: key.finish(),
        })
    }

    /// The question that an allegation leaves open, if its rule is on.
    fn leave_open(&self, allegation: Allegation, reason: &Reason) -> Option<OpenQuestion> {
        let Allegation { rule, subject, message, doubt, label, key } = allegation;
        Some(OpenQuestion {
            rule,
            level: self.rules.level(rule)?,
            subject,
            message: format!("cannot tell whether {}", doubt.unwrap_or(message)),
            label,
            reason: Unknown::new(reason, &[self.outline.document]),
            key: key.text("undecided").finish(),
        })
    }

    fn unmet_intents(&self, results: &mut Results) {
        let grounds = results.drafts.iter().flat_map(|draft| &draft.grounds);
        let blamed: BTreeSet<_> =
            grounds.flat_map(|&it| [it, Element::Shape(it.shape())]).collect();
        let applies = |rule| self.applies(rule);
        for defect in intent::defects(&self.outline, &self.written, self.runner, applies) {
            let Defect { allegation, related, help, unless_blamed, doubt } = defect;
            match doubt {
                _ if unless_blamed.iter().any(|element| blamed.contains(element)) => {}
                Some(why) => results.undecided.extend(self.leave_open(allegation, &why)),
                None => results.drafts.extend(self.uphold(allegation).map(|mut finding| {
                    finding.labels.extend(related);
                    Finding { help: Some(help), ..finding }.into()
                })),
            }
        }
    }
}
