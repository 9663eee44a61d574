//! A smallest set of constraints and targets that makes a question impossible.
//!
//! The `ranking` orders the candidates by how near they are to what was asked. The shortest run of
//! them that still rules the graph out is found by galloping, and QuickXplain (Junker, 2004) then
//! drops all that it can. Each test asks the question of an `excerpt`. A set is returned only if the
//! prover has shown it to conflict; where a test is unknown, it may not be the smallest.

mod excerpt;
mod ranking;

use crate::analysis::parts::{Element, Outline, Probes};
use crate::analysis::runner::Runner;
use crate::logic::Question;
use crate::prover::{Answer, Settings};
use crate::semantics::Recursion;
use crate::shapes::{Component, ConstraintId, Path};
use excerpt::excerpt;
use ranking::{Relevance, Triggers};

/// How many candidates are tried first, and by what factor that number grows.
const FIRST_RUN: usize = 8;
const GALLOP: usize = 3;

/// Finds the conflicts of one document.
pub(super) struct ConflictFinder<'a> {
    outline: &'a Outline<'a>,
    probes: &'a Probes,
    runner: &'a Runner<'a>,
    settings: Settings,
    triggers: Triggers<'a>,
}

impl<'a> ConflictFinder<'a> {
    pub fn new(outline: &'a Outline<'a>, probes: &'a Probes, runner: &'a Runner<'a>) -> Self {
        let triggers = Triggers::new(outline, &runner.settings.semantics);
        Self { outline, probes, runner, settings: runner.proofs_only(), triggers }
    }

    /// The conflict, in the order of the document. `path` is the one that the question is about.
    /// `None` if it cannot be shown without the `excluded` constraint, or within the budget.
    pub fn conflict(
        &self,
        question: &Question,
        path: Option<&Path>,
        excluded: Option<ConstraintId>,
    ) -> Option<Vec<Element>> {
        let mut ranking = Relevance::new(self, question, path)
            .filter(|e| excluded.is_none() || e.constraint() != excluded);
        let mut candidates: Vec<Element> = ranking.by_ref().take(FIRST_RUN).collect();
        while !self.rules_out(question, &candidates) {
            let before = candidates.len();
            candidates.extend(ranking.by_ref().take(before * (GALLOP - 1)));
            if candidates.len() == before || self.settings.budget.check().is_err() {
                return None;
            }
        }
        let mut conflict = self.quick_xplain(question, &mut Vec::new(), true, &candidates);
        conflict.sort_by_cached_key(|&element| self.outline.label(element).location);
        // A limit fails every test, which would leave all the candidates in.
        self.settings.budget.check().ok().map(|()| conflict)
    }

    /// What `background` needs of the `candidates`, which together with it rule the graph out.
    fn quick_xplain(
        &self,
        question: &Question,
        background: &mut Vec<Element>,
        has_grown: bool,
        candidates: &[Element],
    ) -> Vec<Element> {
        if has_grown && self.rules_out(question, background) {
            return Vec::new();
        }
        if candidates.len() <= 1 {
            return candidates.to_vec();
        }
        let (near, far) = candidates.split_at(candidates.len() / 2);
        let size = background.len();
        background.extend(near);
        let mut needed = self.quick_xplain(question, background, true, far);
        background.truncate(size);
        background.extend(&needed);
        needed.extend(self.quick_xplain(question, background, !needed.is_empty(), near));
        background.truncate(size);
        needed
    }

    /// Whether a conflict is shown to be one under another reading of recursion too.
    pub fn holds_under(
        &self,
        recursion: Recursion,
        question: &Question,
        conflict: &[Element],
    ) -> bool {
        let mut settings = self.settings.clone();
        settings.semantics.recursion = recursion;
        self.rules_out_with(&settings, question, conflict)
    }

    fn rules_out(&self, question: &Question, kept: &[Element]) -> bool {
        self.rules_out_with(&self.settings, question, kept)
    }

    fn rules_out_with(&self, settings: &Settings, question: &Question, kept: &[Element]) -> bool {
        if self.settings.budget.check().is_err() {
            return false;
        }
        let (mut document, question) = excerpt(self.probes, question, kept);
        if self.settings.semantics.subclasses_in_shapes {
            document.subclasses.clone_from(&self.outline.document.subclasses);
        }
        let answer =
            self.runner.with_session(settings, &[&document], |session| session.ask(&question));
        matches!(answer, Answer::Impossible)
    }
}

/// A conflict without the constraints that merely lead to the others, if there are others.
pub(super) fn essence(outline: &Outline<'_>, conflict: &[Element]) -> Vec<Element> {
    let is_glue = |element: &Element| {
        let component = element.constraint().map(|id| outline.component(id));
        matches!(component, Some(Component::Property(_) | Component::And(_)))
    };
    let is_all_glue = conflict.iter().filter(|e| e.constraint().is_some()).all(is_glue);
    conflict.iter().copied().filter(|element| is_all_glue || !is_glue(element)).collect()
}
