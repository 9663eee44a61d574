//! The flags, the formats and the exit codes that `diff` and `check` share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::Value;

use super::baseline::{Baseline, Item, Section};
use super::output::Response;
use super::{CliError, CommonFlags, ExitStatus, Run, WrittenFile};
use crate::report::caveats::Caveats;
use crate::report::listing::{Listing, Standing};
use crate::shapes::Document;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum ListingFormat {
    /// For people
    #[default]
    Text,
    /// One line for each, as file:line:column: message
    Short,
    /// For scripts
    Json,
    /// For release notes and comments on pull requests
    Markdown,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, for test reports
    Junit,
    /// One page that stands alone, with the graphs drawn
    Html,
}

#[derive(Args, Debug)]
pub(super) struct Reporting {
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: ListingFormat,
    /// Show everything in full, and fold nothing
    #[arg(short, long)]
    verbose: bool,
    /// Accept what this file lists
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// List in this file all that has to be accepted now, and accept it
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
}

impl Reporting {
    pub(super) fn writes(&self) -> Vec<WrittenFile<'_>> {
        WrittenFile::of("--write-baseline", self.write_baseline.as_deref())
    }

    /// Reads the baseline, so that a bad one ends the run before the work starts.
    pub(super) fn read_baseline(&self, run: &Run<'_>) -> Result<Baseline, CliError> {
        match (&self.write_baseline, &self.baseline) {
            (Some(file), _) if file.exists() => Baseline::read(file),
            (None, Some(file)) => run.spare(file).and_then(|()| Baseline::read(file)),
            _ => Ok(Baseline::default()),
        }
    }

    /// The standing of each item once the baseline has had its say. Writes it, if that was asked.
    pub(super) fn judge(
        &self,
        section: Section,
        items: &[Item<'_>],
        mut baseline: Baseline,
        run: &Run<'_>,
    ) -> Result<Vec<Standing>, CliError> {
        let is_complete = run.budget.check().is_ok();
        match &self.write_baseline {
            Some(file) if is_complete => {
                baseline.replace(section, items);
                baseline.write(file)?;
            }
            Some(file) => {
                run.warn(&format!("{} is not written, as a limit was reached", file.display()))
            }
            None => {}
        }
        let (standings, unused) = baseline.apply(section, items);
        if let Some(file) = self.baseline.as_ref().filter(|_| unused > 0 && is_complete) {
            let file = file.display();
            run.warn(&format!(
                "{file}: {unused} of its entries no longer occur; --write-baseline drops them"
            ));
        }
        Ok(standings)
    }

    pub(super) fn answer<'a>(
        &self,
        listing: impl Fn() -> Listing<'a>,
        to_json: impl Fn() -> Value,
        options: &CommonFlags,
        documents: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let listing = || if self.verbose { listing().unfolded() } else { listing() };
        let report = |format| match format {
            ListingFormat::Text => listing().text(options.printer(documents), caveats),
            ListingFormat::Short => listing().short(caveats),
            ListingFormat::Json => caveats.json(to_json()),
            ListingFormat::Markdown => listing().markdown(caveats),
            ListingFormat::Github => listing().github(caveats),
            ListingFormat::Sarif => listing().sarif(caveats),
            ListingFormat::Junit => listing().junit(caveats),
            ListingFormat::Html => listing().html(documents, caveats),
        };
        options.respond(self.format, |format| Response::Report(report(format)))
    }
}

/// A definite no outranks an unknown.
pub(super) fn status(standings: &[Standing]) -> ExitStatus {
    if standings.contains(&Standing::Failing) {
        ExitStatus::No
    } else if standings.contains(&Standing::Open) {
        ExitStatus::Unknown
    } else {
        ExitStatus::Yes
    }
}
