//! The command `validate`.

use std::time::Duration;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::output::Response;
use super::progress::Bar;
use super::{Answered, CliError, Command, CommonFlags, ExitStatus, Run};
use crate::budget::Limit;
use crate::rdf::{Graph, Intake, Prefixes};
use crate::report::block::advice;
use crate::report::caveats::Caveats;
use crate::report::json;
use crate::report::text::printable;
use crate::report::validate::ValidationView;
use crate::semantics::Semantics;
use crate::shapes::{Document, Sparql};
use crate::validate::{Sought, Undecided, Validator};

#[derive(Args, Debug)]
pub(super) struct ValidateCommand {
    /// The shapes; repeat the flag to merge several documents
    #[arg(short, long, value_name = "A", required = true)]
    shapes: Vec<String>,
    /// The data; several files are merged
    #[arg(required = true)]
    data: Vec<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: ValidationFormat,
    /// Also print whether each named shape is true, false or undefined at each node
    #[arg(long)]
    assignment: bool,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum ValidationFormat {
    /// For people
    #[default]
    Text,
    /// For scripts
    Json,
    /// The standard's validation report
    Turtle,
}

impl Command for ValidateCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        if self.assignment && self.format == ValidationFormat::Turtle {
            return Err(CliError::Usage("--assignment needs --format text or json".into()));
        }
        let mut document = run.load(&self.shapes)?;
        let semantics = &run.settings(&[&document])?.semantics;
        let bar = Bar::new(self.options.quiet);
        let (graph, of_data) = self.read_data(&mut document, semantics, &bar, run)?;
        let (document, budget) = (&document, &run.budget);
        let validator = Validator::new(document, semantics).with_progress(|at| bar.validating(at));
        let outcome = run.timed("validation", || {
            let assignment = self.assignment.then(|| validator.assignment(&graph, budget));
            let report = validator.validate(&graph, budget)?;
            let doubt = validator.vouch_for(&report, &graph, budget).err();
            Ok((report, doubt, assignment.transpose()?))
        });
        bar.clear();
        let (report, doubt, assignment) = match &outcome {
            Ok((report, doubt, assignment)) => (report, doubt, assignment.as_deref()),
            Err(why) => {
                return run
                    .answer(ExitStatus::Unknown, self.unknown(why, None, &run.caveats(false)));
            }
        };
        if report.focus_nodes == 0 && document.shapes.iter().any(|it| !it.targets.is_empty()) {
            run.warn(&no_focus_nodes(document, &graph));
        }
        let (mut prefixes, caveats) = (document.prefixes.clone(), &run.caveats(false));
        prefixes.merge(&of_data);
        let validation = ValidationView {
            report,
            assignment,
            document,
            semantics,
            prefixes: &prefixes,
            caveats,
        };
        if let Some(why) = doubt {
            return run.answer(ExitStatus::Unknown, self.unknown(why, Some(&validation), caveats));
        }
        run.stream(Some(report.conforms).into(), |out| match self.format {
            ValidationFormat::Text => validation.write_text(self.options.printer(&[document]), out),
            ValidationFormat::Json => validation.write_json(out),
            ValidationFormat::Turtle => validation.write_turtle(out),
        })
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        self.unknown(&limit.into(), None, caveats)
    }

    fn default_timeout(&self) -> Duration {
        Duration::from_secs(600)
    }
}

impl ValidateCommand {
    /// The triples that matter, and their prefixes. Queries that the merging of named graphs would
    /// mislead are left out of the document.
    fn read_data(
        &self,
        document: &mut Document,
        semantics: &Semantics,
        bar: &Bar,
        run: &Run<'_>,
    ) -> Result<(Graph, Prefixes), CliError> {
        let (graph, summary) = {
            let (validator, sought) = (Validator::new(document, semantics), Sought::by(document));
            let is_relevant = validator.relevance();
            let intake = Intake {
                // An assignment lists every node, whether or not the shapes can see it.
                keeps: &|it| self.assignment || is_relevant(it) || sought.resembles(it),
                on_progress: &|triples| bar.reading(triples),
            };
            let (data, reading) = (run.inputs(&self.data)?, self.options.loading().read);
            run.timed("reading data", || Graph::read(&data, &reading, intake))?
        };
        bar.suspend(|| run.warn_of_reading(summary.warnings));
        if summary.has_named_graphs {
            let fault = "the query looks into named graphs, and those of the data were merged";
            let diagnostics = document.leave_out_queries(Sparql::reads_named_graphs, fault);
            bar.suspend(|| run.admit(document, &diagnostics));
        }
        Ok((graph, summary.prefixes))
    }

    /// `partial` is the report that gives no verdict, if the run came so far.
    fn unknown(
        &self,
        why: &Undecided,
        partial: Option<&ValidationView<'_>>,
        caveats: &Caveats,
    ) -> Response {
        let advice = match why {
            Undecided::Limit(limit) => format!("; {}", advice(*limit)),
            _ if partial.is_some() => "; --left-out ignore gives a verdict without it".into(),
            _ => String::new(),
        };
        let text = printable(&format!("unknown: {why}{advice}\n")).into_owned() + &caveats.text("");
        match self.format {
            ValidationFormat::Text => Response::Report(text),
            ValidationFormat::Json => {
                let mut value = json!({
                    "conforms": null, "results": [], "reason": why.to_string(), "focusNodes": null,
                });
                let scope = partial.map_or_else(|| caveats.fields(&[]), ValidationView::scope);
                scope.into_iter().for_each(|(name, field)| value[name] = field);
                Response::Report(json::render(&value))
            }
            ValidationFormat::Turtle => Response::Nothing(text),
        }
    }
}

fn no_focus_nodes(document: &Document, graph: &Graph) -> String {
    let warning = format!("the targets of {} select no focus node in the data", document.name);
    match Sought::by(document).near_miss(graph) {
        Some((used, sought)) => format!("{warning}; it has <{used}> where they have <{sought}>"),
        None => warning,
    }
}
