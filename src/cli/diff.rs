//! The command `diff`.

use clap::{Args, ValueEnum};

use super::baseline::{Item, Section};
use super::listing::{Reporting, status};
use super::output::Response;
use super::progress::Bar;
use super::{Answered, CliError, Command, CommonFlags, Run, document_name};
use crate::analysis::{self, Change, ChangeKind};
use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::report::diff as report;
use crate::report::listing::Standing;
use crate::shapes::Document;

#[derive(Args, Debug)]
pub(super) struct DiffCommand {
    /// The old version
    old: String,
    /// The new version
    new: String,
    /// The changes that give exit code 1
    #[arg(long, value_name = "KIND", value_delimiter = ',', default_value = "breaking")]
    fail_on: Vec<FailingKind>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum FailingKind {
    /// Breaking changes
    Breaking,
    /// Those, and extensions
    Extension,
    /// Those, and relaxing changes: any change in meaning
    #[value(alias = "any")]
    Relaxing,
    /// Breaking changes, and unknown ones, which otherwise give exit code 3
    Unknown,
    /// None; an unknown change still gives exit code 3
    #[value(alias = "none")]
    Never,
}

impl FailingKind {
    fn covers(self, kind: ChangeKind) -> bool {
        match kind {
            ChangeKind::Breaking => self != Self::Never,
            ChangeKind::Extension => matches!(self, Self::Extension | Self::Relaxing),
            ChangeKind::Relaxing => self == Self::Relaxing,
            ChangeKind::Unknown => self == Self::Unknown,
        }
    }
}

impl Command for DiffCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let baseline = self.reporting.read_baseline()?;
        let [old, new] = &run.load_pair(&self.old, &self.new)?;
        let settings = run.settings(&[new, old])?;
        let diff = Bar::proving(self.options.quiet, |on_progress| {
            analysis::diff(old, new, &settings, on_progress)
        })?;
        run.record(diff.stats.clone());
        let items: Vec<_> = diff.changes.iter().map(|change| self.item(change)).collect();
        let standings = self.reporting.judge(Section::Diff, &items, baseline, run)?;
        let is_decided = diff.changes.iter().all(|change| change.kind != ChangeKind::Unknown);
        let caveats = run.caveats(is_decided || diff.compatible > 0);
        run.answer(status(&standings), self.answer(&diff, &standings, &[new, old], &caveats))
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        self.answer(
            &analysis::Diff::cut_off(document_name(&self.new), limit),
            &[Standing::Open],
            &[],
            caveats,
        )
    }
}

impl DiffCommand {
    fn item<'a>(&self, change: &'a Change) -> Item<'a> {
        // An unknown change with a graph is an extension at the least.
        let at_least =
            change.counterexample.as_ref().map(|_| change.kind.max(ChangeKind::Extension));
        let fails = |kind| self.fail_on.iter().any(|choice| choice.covers(kind));
        Item {
            key: &change.key,
            rule: change.kind.name(),
            subject: &change.subject,
            message: &change.message,
            standing: match change.kind {
                kind if fails(kind) || at_least.is_some_and(fails) => Standing::Failing,
                ChangeKind::Unknown => Standing::Open,
                _ => Standing::Passing,
            },
            is_cut_short: change.reason.as_ref().is_some_and(|reason| reason.limit.is_some()),
        }
    }

    fn answer(
        &self,
        diff: &analysis::Diff,
        standings: &[Standing],
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let title = format!("{} → {}", document_name(&self.old), document_name(&self.new));
        let listing = || report::listing(diff, standings, title);
        self.reporting.answer(
            listing,
            || report::to_json(diff, standings),
            &self.options,
            sources,
            caveats,
        )
    }
}
