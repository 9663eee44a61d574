//! The findings that loading has already made.

use rustc_hash::FxHashSet;

use super::cascade::DraftFinding;
use super::repair::Mender;
use super::{Allegation, Checker, Results, Rule};
use crate::analysis::Label;
use crate::analysis::parts::{Element, Key};
use crate::shapes::{Diagnostic, DiagnosticKind};

impl Rule {
    /// The rule under which a diagnostic is a finding. The others are about reading, not shapes.
    pub(crate) fn of(kind: &DiagnosticKind) -> Option<Self> {
        match kind {
            DiagnosticKind::IllFormed { .. } => Some(Self::IllFormed),
            DiagnosticKind::UnknownTerm { .. } => Some(Self::UnknownTerm),
            DiagnosticKind::UndefinedShape => Some(Self::UndefinedShape),
            DiagnosticKind::NoEffect => Some(Self::VacuousConstraint),
            _ => None,
        }
    }
}

impl Checker<'_> {
    pub(super) fn diagnostics(&self, results: &mut Results) {
        let mut seen = FxHashSet::default();
        let document = self.outline.document;
        let mender = Mender::new(document, &self.written);
        // Values that share a predicate are one mistake. Outside Turtle each has a line of its own.
        let is_new = |d: &&Diagnostic| {
            let line = d.locations.first();
            let line =
                line.map(|at| (at.file.clone(), document.graph.is_turtle(at).then_some(at.line)));
            seen.insert((line, d.shape, d.message.clone()))
        };
        for diagnostic in document.diagnostics.iter().filter(is_new) {
            let Some(rule) = Rule::of(&diagnostic.kind) else { continue };
            let mut labels = diagnostic.locations.iter().map(|at| Label::new(at, String::new()));
            let key = Key::new(rule.name()).text(match &diagnostic.kind {
                DiagnosticKind::UnknownTerm { key, .. } => key,
                _ => &diagnostic.message,
            });
            let allegation = Allegation {
                rule,
                subject: diagnostic.shape.map(|id| self.outline.subject(id)).unwrap_or_default(),
                message: diagnostic.message.clone(),
                doubt: None,
                label: labels.next().unwrap_or_else(|| Label::whole_document(&document.name)),
                key: diagnostic.shape.map_or(key, |shape| key.place(&self.outline, shape)),
            };
            let Some(mut finding) = self.uphold(allegation) else { continue };
            finding.labels.extend(labels);
            finding.help = mender.repair(diagnostic);
            // These leave a shape emptier than it looks, which can make an `sh:or` vacuous.
            let empties = matches!(rule, Rule::UnknownTerm | Rule::UndefinedShape);
            let grounds = diagnostic.shape.filter(|_| empties).map(Element::Shape);
            results.drafts.push(DraftFinding { finding, grounds: grounds.into_iter().collect() });
        }
    }
}
