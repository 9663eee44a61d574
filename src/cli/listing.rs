//! The flags, the formats and the exit codes that `diff` and `check` share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::Value;

use super::baseline::{Baseline, Item, Section};
use super::output::Answer;
use super::{Error, Options, Run, Status};
use crate::report::caveats::Caveats;
use crate::report::listing::{Listing, Standing};
use crate::shapes::Document;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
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
    format: Format,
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
    /// Reads the baseline, so that a bad one ends the run before the work starts.
    pub(super) fn read_baseline(&self) -> Result<Baseline, Error> {
        match (&self.write_baseline, &self.baseline) {
            (Some(file), _) if file.exists() => Baseline::read(file),
            (None, Some(file)) => Baseline::read(file),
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
    ) -> Result<Vec<Standing>, Error> {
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
        listing: impl FnOnce() -> Listing<'a>,
        to_json: impl FnOnce() -> Value,
        options: &Options,
        documents: &[&Document],
        caveats: &Caveats,
    ) -> Answer {
        Answer::Report(match self.format {
            Format::Text => listing().text(options.printer(documents), self.verbose, caveats),
            Format::Short => listing().short(caveats),
            Format::Json => caveats.json(to_json()),
            Format::Markdown => listing().markdown(caveats),
            Format::Github => listing().github(caveats),
            Format::Sarif => listing().sarif(caveats),
            Format::Junit => listing().junit(caveats),
            Format::Html => listing().html(documents, caveats),
        })
    }
}

/// A definite no outranks an unknown.
pub(super) fn status(standings: &[Standing]) -> Status {
    if standings.contains(&Standing::Failing) {
        Status::No
    } else if standings.contains(&Standing::Open) {
        Status::Unknown
    } else {
        Status::Yes
    }
}
