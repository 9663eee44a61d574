//! The command `check`.

use clap::{Args, ValueEnum};

use super::baseline::{Item, Section};
use super::listing::{Reporting, status};
use super::output::Response;
use super::progress::Bar;
use super::{Answered, CliError, Command, CommonFlags, Run, WrittenFile, document_name};
use crate::analysis::{self, Finding, Level, Rule, Rules};
use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::report::check as report;
use crate::report::listing::Standing;
use crate::shapes::{DiagnosticKind, Document};

#[derive(Args, Debug)]
pub(super) struct CheckCommand {
    /// The document; several are merged into one
    #[arg(required = true, value_name = "A")]
    documents: Vec<String>,
    /// Also report constraints that others imply
    #[arg(long)]
    notes: bool,
    /// Give a rule the level error, warning or note, or turn it off
    #[arg(long = "rule", value_name = "RULE=LEVEL", value_parser = rule_level)]
    rules: Vec<(Rule, Option<Level>)>,
    /// The lowest level that gives exit code 1
    #[arg(long, value_name = "LEVEL", default_value = "error")]
    fail_on: FailingLevel,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum FailingLevel {
    Error,
    Warning,
    /// Implies --notes
    #[value(alias = "any")]
    Note,
    /// An undecided error still gives exit code 3
    #[value(alias = "none")]
    Never,
}

impl FailingLevel {
    fn lowest(self) -> Option<Level> {
        match self {
            Self::Error => Some(Level::Error),
            Self::Warning => Some(Level::Warning),
            Self::Note => Some(Level::Note),
            Self::Never => None,
        }
    }
}

impl Command for CheckCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.reporting.writes()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let baseline = self.reporting.read_baseline(run)?;
        let document = &run.load(&self.documents)?;
        let (settings, rules) = (run.settings(&[document])?, self.rules());
        let check = Bar::proving(self.options.quiet, |on_progress| {
            analysis::check(document, &rules, &settings, on_progress)
        })?;
        run.record(check.stats.clone());
        let standings = self.reporting.judge(Section::Check, &self.items(&check), baseline, run)?;
        let is_read_off = |it: &Finding| {
            it.rule.is_textual() || document.diagnostics.iter().any(|d| d.message == it.message)
        };
        let is_proved = |it: &Finding| it.example.is_none() && !is_read_off(it);
        let caveats = run.caveats(check.findings.iter().any(is_proved));
        run.answer(status(&standings), self.answer(&check, &standings, &[document], &caveats))
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        self.answer(
            &analysis::Check::cut_off(&self.title(), limit),
            &[Standing::Open],
            &[],
            caveats,
        )
    }

    fn reports(&self, kind: &DiagnosticKind) -> bool {
        Rule::of(kind).is_some()
    }
}

impl CheckCommand {
    fn rules(&self) -> Rules {
        let with_notes = self.notes || self.fail_on == FailingLevel::Note;
        let mut rules = if with_notes { Rules::with_notes() } else { Rules::default() };
        self.rules.iter().for_each(|&(rule, level)| rules.set(rule, level));
        rules
    }

    fn items<'a>(&self, check: &'a analysis::Check) -> Vec<Item<'a>> {
        let fails = |level| Some(level) <= self.fail_on.lowest();
        let findings = check.findings.iter().map(|finding| Item {
            key: &finding.key,
            rule: finding.rule.name(),
            subject: &finding.subject,
            message: &finding.message,
            standing: if fails(finding.level) { Standing::Failing } else { Standing::Passing },
            is_cut_short: false,
        });
        let questions = check.undecided.iter().map(|open| {
            let is_cut_short = open.reason.limit.is_some();
            let matters = fails(open.level) || open.level == Level::Error || is_cut_short;
            Item {
                key: &open.key,
                rule: open.rule.name(),
                subject: &open.subject,
                message: &open.message,
                standing: if matters { Standing::Open } else { Standing::Passing },
                is_cut_short,
            }
        });
        findings.chain(questions).collect()
    }

    fn title(&self) -> String {
        self.documents.iter().map(|spec| document_name(spec)).collect::<Vec<_>>().join(", ")
    }

    fn answer(
        &self,
        check: &analysis::Check,
        standings: &[Standing],
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let listing = || report::listing(check, standings, self.title());
        self.reporting.answer(
            listing,
            || report::to_json(check, standings),
            &self.options,
            sources,
            caveats,
        )
    }
}

fn rule_level(text: &str) -> Result<(Rule, Option<Level>), String> {
    let (name, level) = text.split_once('=').ok_or("expected RULE=LEVEL")?;
    let rule = Rule::ALL.into_iter().find(|rule| rule.name() == name);
    let rule =
        rule.ok_or_else(|| format!("the rules are {}", Rule::ALL.map(Rule::name).join(", ")))?;
    let known = [Level::Error, Level::Warning, Level::Note].into_iter().find(|l| l.name() == level);
    match known {
        None if level != "off" => Err("the levels are error, warning, note and off".into()),
        level => Ok((rule, level)),
    }
}
