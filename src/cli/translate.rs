//! The command `translate`.

use clap::{Args, ValueEnum};
use serde_json::json;

use super::choice::{Choice, one_of};
use super::output::{Response, to_stderr};
use super::pair::{Additions, RenameFlags};
use super::{Answered, CliError, Command, CommonFlags, ExitStatus, Run};
use crate::analysis::{self, Dialect, Stage, TranslateError};
use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::shapes::Document;

const STAGES: &[Choice<Stage>] = &[
    ("normal-form", Stage::NormalForm, "One rule for each shape"),
    ("equations", Stage::Equations, "The fixed point equations"),
    ("formula", Stage::Formula, "The equations as one formula, which can be exponentially large"),
    ("automaton", Stage::Automaton, "The states, priorities and transitions"),
    ("game", Stage::Game, "The emptiness game, as far as it was explored"),
];

#[derive(Args, Debug)]
pub(super) struct TranslateCommand {
    /// The document. Alone, the question is whether any graph is valid under it
    a: String,
    /// With a second document, the question is whether A fails to imply it
    b: Option<String>,
    /// The stage to print
    #[arg(long, value_name = "STAGE", value_parser = one_of(STAGES))]
    to: Stage,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: StageFormat,
    #[command(flatten)]
    additions: Additions,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum StageFormat {
    /// For people
    #[default]
    Text,
    /// The text, in an object
    Json,
    /// The automaton, for Graphviz
    Dot,
    /// The game, for parity game solvers
    Pgsolver,
}

impl Command for TranslateCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let documents: Vec<Document> = match &self.b {
            Some(b) => {
                run.load_pair([&self.a, b], &self.additions, &RenameFlags::default())?.into()
            }
            None => {
                self.additions.refuse()?;
                vec![run.load(&[&self.a])?]
            }
        };
        let documents: Vec<_> = documents.iter().collect();
        let settings = run.settings(&documents)?;
        let translate = || analysis::translate(&documents, &settings, self.to, self.dialect());
        let caveats = &run.caveats(false);
        match run.timed("translation", translate) {
            Ok(text) => run.answer(ExitStatus::Yes, self.report(&text, caveats)),
            Err(TranslateError::Limit(limit)) => {
                run.answer(ExitStatus::Unknown, self.cut_off(limit, caveats))
            }
            Err(error) => Err(CliError::Usage(error.to_string())),
        }
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        self.options.respond(self.format, |format| match format {
            StageFormat::Json => {
                let report = json!({ "stage": self.stage_name(), "reason": limit.to_string() });
                Response::Report(caveats.json(report))
            }
            _ => Response::Nothing(format!("unknown: {limit}\n{}", caveats.text(""))),
        })
    }
}

impl TranslateCommand {
    fn report(&self, text: &str, caveats: &Caveats) -> Response {
        let report = |format| match format {
            StageFormat::Text => text.to_owned() + &caveats.text(""),
            StageFormat::Json => caveats.json(json!({ "stage": self.stage_name(), "text": text })),
            StageFormat::Dot => text.to_owned() + &caveats.comments("//"),
            // This format has no comments.
            StageFormat::Pgsolver => {
                caveats.text("").lines().for_each(to_stderr);
                text.to_owned()
            }
        };
        self.options.respond(self.format, |format| Response::Report(report(format)))
    }

    fn stage_name(&self) -> Option<&'static str> {
        STAGES.iter().find(|(_, stage, _)| *stage == self.to).map(|(name, ..)| *name)
    }

    fn dialect(&self) -> Dialect {
        match self.format {
            StageFormat::Text | StageFormat::Json => Dialect::Text,
            StageFormat::Dot => Dialect::Dot,
            StageFormat::Pgsolver => Dialect::PgSolver,
        }
    }
}
