//! The command `translate`.

use clap::{Args, ValueEnum};
use serde_json::json;

use super::choice::{Choice, one_of};
use super::implies::ShapeFlags;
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
#[command(mut_arg("shape", |it| {
    it.help("With --to tptp, ask about this shape of A, and ignore all targets")
}))]
#[command(mut_arg("other_shape", |it| it.requires("b")))]
pub(super) struct TranslateCommand {
    /// The document. Alone, the question is whether any graph is valid under it
    a: String,
    /// With a second document, the question is whether A fails to imply it
    b: Option<String>,
    /// The stage to print
    #[arg(long, value_name = "STAGE", value_parser = one_of(STAGES))]
    to: Destination,
    #[command(flatten)]
    shapes: ShapeFlags,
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
        if self.shapes.are_given() && self.to != Tptp {
            return Err(CliError::Usage("--shape needs --to tptp".into()));
        }
        let (a, b) = (&self.a, self.b.as_deref());
        let documents = run.load_one_or_two(a, b, &self.additions, &RenameFlags::default())?;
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
        self.shapes.are_given()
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
        let shapes = self.shapes.find(documents)?;
        let side = |at: usize| (documents[at], shapes.get(at).copied());
        Ok(FoProblem::new(side(0), self.b.is_some().then(|| side(1)), semantics).to_string())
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
