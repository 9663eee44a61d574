//! The command `example`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::output::{Response, to_file};
use super::progress::Bar;
use super::verdict::{Printable, VerdictFormat};
use super::{Answered, CliError, Command, CommonFlags, Run};
use crate::analysis::{self, Breaches, Satisfiability};
use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::report::example as report;
use crate::shapes::Document;

#[derive(Args, Debug)]
pub(super) struct ExampleCommand {
    /// The document
    a: String,
    /// A node that conforms to this shape, in place of one for each target
    #[arg(long, value_name = "S")]
    shape: Option<String>,
    /// For each constraint, a graph that breaks it
    #[arg(long)]
    invalid: bool,
    /// Also write each invalid graph to a file in this directory
    #[arg(long, value_name = "DIRECTORY", requires = "invalid")]
    into: Option<PathBuf>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: VerdictFormat,
    #[command(flatten)]
    options: CommonFlags,
}

impl Command for ExampleCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let is_one_graph =
            matches!(self.format, VerdictFormat::Turtle | VerdictFormat::Dot | VerdictFormat::Svg);
        if self.invalid && (is_one_graph || self.options.file_is_rdf()) {
            return Err(CliError::Usage(
                "--invalid gives many graphs; --into DIRECTORY writes a file for each".into(),
            ));
        }
        let document = &run.load(&[&self.a])?;
        let shape = self.shape.as_ref().map(|name| document.find_shape(name)).transpose()?;
        let (settings, quiet) = (run.settings(&[document])?, self.options.quiet);
        if self.invalid {
            let breaches =
                Bar::proving(quiet, |bar| analysis::breaches(document, shape, &settings, bar))?;
            run.record(breaches.stats.clone());
            let caveats = &run.caveats(breaches.gaps.iter().any(|gap| gap.reason.is_none()));
            self.into
                .iter()
                .try_for_each(|directory| write_files(&breaches, directory, caveats))?;
            return run
                .answer(report::holds(&breaches).into(), self.list(&breaches, document, caveats));
        }
        let example =
            Bar::proving(quiet, |bar| analysis::example(document, shape, &settings, bar))?;
        run.record(example.stats.clone());
        let name = shape.map(|shape| document.shape_name(shape));
        run.answer(
            example.answer.holds().into(),
            self.answer(
                &example,
                name.as_deref(),
                &[document],
                &run.caveats(example.answer.holds() == Some(false)),
            ),
        )
    }

    fn ignores_targets(&self) -> bool {
        self.shape.is_some()
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let example = Satisfiability::Unknown(limit.into()).into();
        self.answer(&example, self.shape.as_deref(), &[], caveats)
    }
}

impl ExampleCommand {
    fn answer(
        &self,
        example: &analysis::Example,
        shape: Option<&str>,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let verdict =
            Printable { blocks: report::blocks(example, shape), json: report::to_json(example) };
        verdict.answer(self.format, &self.options, sources, caveats)
    }

    fn list(&self, breaches: &Breaches, document: &Document, caveats: &Caveats) -> Response {
        let report = |format| match format {
            VerdictFormat::Json => caveats.json(report::breaches_to_json(breaches)),
            VerdictFormat::Html => report::breaches_to_html(breaches, document, caveats),
            _ => report::breaches_to_text(breaches, self.options.printer(&[document]), caveats),
        };
        self.options.respond(self.format, |format| Response::Report(report(format)))
    }
}

fn write_files(breaches: &Breaches, directory: &Path, caveats: &Caveats) -> Result<(), CliError> {
    std::fs::create_dir_all(directory).map_err(CliError::writing(directory))?;
    report::breach_files(breaches, caveats).try_for_each(|(name, text)| {
        to_file(&directory.join(name), |out| out.write_all(text.as_bytes()))
    })
}
