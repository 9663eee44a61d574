//! The command `validate`.

use std::time::Duration;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::output::Answer;
use super::progress::Bar;
use super::{Answered, Command, Error, Options, Run, Status};
use crate::budget::Limit;
use crate::rdf::{Graph, Intake};
use crate::report::block::advice;
use crate::report::json;
use crate::report::text::printable;
use crate::report::validate::Validation;
use crate::validate::{Undecided, Validator};

#[derive(Args, Debug)]
pub(super) struct Validate {
    /// The shapes; repeat the flag to merge several documents
    #[arg(short, long, value_name = "A", required = true)]
    shapes: Vec<String>,
    /// The data; several files are merged
    #[arg(required = true)]
    data: Vec<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also print whether each named shape is true, false or undefined at each node
    #[arg(long)]
    assignment: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For people
    #[default]
    Text,
    /// For scripts
    Json,
    /// The standard's validation report
    Turtle,
}

impl Command for Validate {
    fn options(&self) -> &Options {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, Error> {
        if self.assignment && self.format == Format::Turtle {
            return Err(Error::Usage("--assignment needs --format text or json".into()));
        }
        let document = &run.load(&self.shapes)?;
        let semantics = &run.settings(&[document])?.semantics;
        let bar = Bar::new(self.options.quiet);
        let validator = Validator::new(document, semantics).with_progress(|at| bar.validating(at));

        // An assignment lists every node, whether or not the shapes can see it.
        let is_relevant = validator.relevance();
        let intake = Intake {
            keeps: &|predicate| self.assignment || is_relevant(predicate),
            on_progress: &|triples| bar.reading(triples),
        };
        let (data, reading) = (run.inputs(&self.data)?, self.options.loading().read);
        let (graph, summary) =
            run.timed("reading data", || Graph::read(&data, &reading, intake))?;
        for warning in &summary.warnings {
            bar.suspend(|| run.warn(&warning.to_string()));
        }

        let outcome = run.timed("validation", || {
            let assignment = self.assignment.then(|| validator.assignment(&graph, &run.budget));
            Ok((validator.validate_unless_refused(&graph, &run.budget)?, assignment.transpose()?))
        });
        bar.clear();
        let (report, assignment) = match &outcome {
            Ok((report, assignment)) => (report, assignment.as_deref()),
            Err(undecided) => return run.answer(Status::Unknown, self.unknown(undecided)),
        };
        let mut prefixes = document.prefixes.clone();
        prefixes.merge(&summary.prefixes);
        let validation =
            Validation { report, assignment, document, semantics, prefixes: &prefixes };
        run.stream(Some(report.conforms).into(), |out| match self.format {
            Format::Text => validation.write_text(self.options.printer(&[document]), out),
            Format::Json => validation.write_json(out),
            Format::Turtle => validation.write_turtle(out),
        })
    }

    fn cut_off(&self, limit: Limit) -> Answer {
        self.unknown(&limit.into())
    }

    fn default_timeout(&self) -> Duration {
        Duration::from_secs(600)
    }
}

impl Validate {
    fn unknown(&self, why: &Undecided) -> Answer {
        let text = match why {
            Undecided::Limit(limit) => format!("unknown: {why}; {}\n", advice(*limit)),
            _ => format!("unknown: {why}\n"),
        };
        match self.format {
            Format::Text => Answer::Report(printable(&text).into()),
            Format::Json => {
                let value = json!({ "conforms": null, "results": [], "reason": why.to_string() });
                Answer::Report(json::render(&value))
            }
            Format::Turtle => Answer::Nothing(text),
        }
    }
}
