//! The command `translate`.

use clap::{Args, ValueEnum};
use serde_json::json;

use super::choice::{Choice, one_of};
use super::output::{Response, to_stderr};
use super::pair::{Additions, RenameFlags};
use super::{Answered, CliError, Command, CommonFlags, ExitStatus, Run};
use crate::analysis::translate::tptp::{self, FoProblem};
use crate::analysis::{self, Dialect, Stage, TranslateError};
use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::semantics::Semantics;
use crate::shapes::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Destination {
    Of(Stage),
    Tptp,
}

use Destination::{Of, Tptp};

const STAGES: &[Choice<Destination>] = &[
    ("normal-form", Of(Stage::NormalForm), "One rule for each shape"),
    ("equations", Of(Stage::Equations), "The fixed point equations"),
    (
        "formula",
        Of(Stage::Formula),
        "The equations as one formula, which can be exponentially large",
    ),
    ("automaton", Of(Stage::Automaton), "The states, priorities and transitions"),
    ("game", Of(Stage::Game), "The emptiness game, as far as it was explored"),
    ("tptp", Tptp, "First-order axioms, and a conjecture that holds only if A implies B"),
];

#[derive(Args, Debug)]
pub(super) struct TranslateCommand {
    /// The document. Alone, the question is whether any graph is valid under it
    a: String,
    /// With a second document, the question is whether A fails to imply it
    b: Option<String>,
    /// The stage to print
    #[arg(long, value_name = "STAGE", value_parser = one_of(STAGES))]
    to: Destination,
    /// With --to tptp, ask about this shape of A, and ignore all targets
    #[arg(long, value_name = "S")]
    shape: Option<String>,
    /// The shape of B [default: the one with the name of S]
    #[arg(long, value_name = "T", requires = "shape", requires = "b")]
    other_shape: Option<String>,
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
        if self.shape.is_some() && self.to != Tptp {
            return Err(CliError::Usage("--shape needs --to tptp".into()));
        }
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
        let caveats = &run.caveats(false);
        let translation = run.timed("translation", || match (self.to, self.dialect()) {
            (Of(stage), dialect) => Ok(analysis::translate(&documents, &settings, stage, dialect)),
            (Tptp, Dialect::Text) => self.tptp(&documents, &settings.semantics).map(Ok),
            (Tptp, _) => Ok(Err(TranslateError::WrongDialect)),
        });
        match translation? {
            Ok(text) => run.answer(ExitStatus::Yes, self.report(&text, caveats)),
            Err(TranslateError::Limit(limit)) => {
                run.answer(ExitStatus::Unknown, self.cut_off(limit, caveats))
            }
            Err(error) => Err(CliError::Usage(error.to_string())),
        }
    }

    fn ignores_targets(&self) -> bool {
        self.shape.is_some()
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
    fn tptp(&self, documents: &[&Document], semantics: &Semantics) -> Result<String, CliError> {
        let (a, b) = (documents[0], documents.get(1).copied());
        let Some(name) = &self.shape else {
            return Ok(FoProblem::new((a, None), b.map(|b| (b, None)), semantics).to_string());
        };
        let shape = a.find_shape(name)?;
        let counterpart = |b: &Document| match &self.other_shape {
            Some(other) => b.find_shape(other),
            None => b.find_shape(&a[shape].node.to_string()).or_else(|_| b.find_shape(name)),
        };
        let b = b.map(|b| counterpart(b).map(|other| (b, Some(other)))).transpose()?;
        Ok(FoProblem::new((a, Some(shape)), b, semantics).to_string())
    }

    fn report(&self, text: &str, caveats: &Caveats) -> Response {
        let report = |format| match format {
            StageFormat::Text if self.to == Tptp => {
                let remarks = caveats.comments("");
                remarks.lines().map(|it| tptp::comment(it.trim_start())).collect::<String>() + text
            }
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
