//! Arguments and exit codes.
//!
//! Each subcommand is a module with its arguments, which implement [`Command`]. The [`watchdog`]
//! runs it on a thread of its own, with a [`Run`] to load documents and to answer through.

mod baseline;
mod check;
mod choice;
mod config;
mod diff;
pub(crate) mod embedding;
mod error;
mod example;
mod habits;
mod help;
mod implies;
mod journal;
mod listing;
mod machine;
mod manual;
mod ontology;
mod options;
mod output;
mod pair;
mod preserves;
mod progress;
mod proof;
mod rules;
mod run;
mod sat;
mod translate;
mod validate;
mod verdict;
mod verify;
mod watchdog;
mod written;

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Duration;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::shapes::DiagnosticKind;
use error::CliError;
use options::CommonFlags;
use run::{Answered, Run};
use written::WrittenFile;

/// Proves things about SHACL shapes without any data
#[derive(Parser)]
#[command(name = "shapeproof", version, after_help = help::CLOSING)]
struct Cli {
    #[command(subcommand)]
    command: Commands,
}

#[derive(Subcommand)]
enum Commands {
    #[command(flatten)]
    Question(Box<Questions>),
    /// Print a completion script for a shell
    Completions(manual::Completions),
    /// Print the man page, or write one for each command
    Man(manual::Man),
}

#[derive(Subcommand)]
enum Questions {
    /// Every change in meaning, each with a graph that shows it
    Diff(diff::DiffCommand),
    /// Shapes, targets and properties that can never be satisfied, and other mistakes
    Check(check::CheckCommand),
    /// A small valid graph with a focus node for each target
    Example(example::ExampleCommand),
    /// Is every graph that is valid under A valid under B?
    Implies(implies::ImpliesCommand),
    /// Are the same graphs valid under A and B?
    Equiv(implies::EquivCommand),
    /// Is any graph valid under A?
    Sat(sat::SatCommand),
    /// Is every valid graph still valid after the rules of A have run?
    Preserves(preserves::PreservesCommand),
    /// Does a certificate prove what it claims of these documents?
    Verify(verify::VerifyCommand),
    /// Validate data against shapes
    Validate(validate::ValidateCommand),
    /// Print a stage of the procedure
    Translate(translate::TranslateCommand),
}

impl Questions {
    fn into_command(self) -> Arc<dyn Command> {
        match self {
            Self::Diff(command) => Arc::new(command),
            Self::Check(command) => Arc::new(command),
            Self::Example(command) => Arc::new(command),
            Self::Implies(command) => Arc::new(command),
            Self::Equiv(command) => Arc::new(command),
            Self::Sat(command) => Arc::new(command),
            Self::Preserves(command) => Arc::new(command),
            Self::Verify(command) => Arc::new(command),
            Self::Validate(command) => Arc::new(command),
            Self::Translate(command) => Arc::new(command),
        }
    }
}

/// A subcommand that reads documents.
trait Command: Send + Sync {
    fn options(&self) -> &CommonFlags;

    /// Does the work, and ends in [`Run::answer`].
    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError>;

    /// The report for a run that was cut off at a limit, in a stage that did not stop by itself.
    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> output::Response;

    /// The files that it is asked to write, besides that of `--output`.
    fn writes(&self) -> Vec<WrittenFile<'_>> {
        Vec::new()
    }

    /// Whether the question is about single shapes, so that a lack of targets needs no warning.
    fn ignores_targets(&self) -> bool {
        false
    }

    /// Whether the documents' `sh:rule` count.
    fn applies_rules(&self) -> bool {
        false
    }

    /// Whether the answer itself has a diagnostic, so that it needs no warning.
    fn reports(&self, _kind: &DiagnosticKind) -> bool {
        false
    }

    /// The time limit unless the user sets one.
    fn default_timeout(&self) -> Duration {
        Duration::from_secs(60)
    }
}

/// How a run ends. The numbers are its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ExitStatus {
    Yes = 0,
    No = 1,
    Error = 2,
    Unknown = 3,
}

impl From<Option<bool>> for ExitStatus {
    fn from(holds: Option<bool>) -> Self {
        holds.map_or(Self::Unknown, |holds| if holds { Self::Yes } else { Self::No })
    }
}

/// Is the `shapeproof` command: takes its arguments, the program's name first, prints to standard
/// output and standard error, and gives its exit code.
///
/// The process must end then, since threads may still be at work. `--help` and a mistake in the
/// arguments end it at once. To go on afterwards, use an [`Invocation`](crate::Invocation).
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let (mut parser, arguments) = (parser(), Vec::from_iter(arguments));
    let tips = habits::tips(&parser, &arguments);
    let given = parser.clone().try_get_matches_from(&arguments);
    let given = given.unwrap_or_else(|error| habits::with_tips(error, tips.clone()).exit());
    let matches = config::with_defaults(&mut parser, arguments, given);
    let parse = |matches| {
        habits::format_hint(&parser, &matches).inspect(|hint| output::to_stderr(hint));
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    };
    let outcome = matches.map(parse).and_then(|cli| match cli.command {
        Commands::Question(question) => {
            let command = question.into_command();
            let output = Arc::new(output::Output::new(command.options()));
            watchdog::supervise(command, &output)
        }
        Commands::Completions(command) => command.run(),
        Commands::Man(command) => command.run(),
    });
    let status = outcome.unwrap_or_else(|error| {
        output::to_stderr(&format!("error: {error}"));
        // Some flags of other tools parse as ours, as `-sf` does, and go wrong only later.
        tips.iter().for_each(|tip| output::to_stderr(&format!("  tip: {tip}")));
        ExitStatus::Error
    });
    status as u8
}

fn parser() -> clap::Command {
    Cli::command().mut_subcommands(|command| match command.get_name() {
        "completions" | "man" => command,
        _ => help::laid_out(command),
    })
}

/// What reports call a document, before it is loaded.
fn document_name(spec: &str) -> &str {
    if spec == "-" { "<stdin>" } else { spec }
}
