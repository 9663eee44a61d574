//! A command inside another program, its host, which gets the report in place of standard output.

use std::ffi::OsString;
use std::sync::Arc;

use clap::FromArgMatches;
use rustc_hash::FxHashMap;

use super::output::Output;
use super::{Cli, CliError, Commands, ExitStatus, config, parser, watchdog};
use crate::Error;
use crate::budget::Cancellation;
use crate::rdf::Provided;

/// What a host gives a run besides the arguments.
#[derive(Clone, Debug, Default)]
pub(crate) struct Host {
    pub(crate) provided: FxHashMap<String, Provided>,
    pub(crate) cancellation: Cancellation,
}

/// What a run has to say to its host.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transcript {
    pub(crate) printed: String,
    pub(crate) json: Option<String>,
    pub(crate) html: Option<String>,
}

/// The answer and the reports. `arguments` start with the name of the command.
pub(crate) fn run(arguments: &[OsString], host: Host) -> Result<(Option<bool>, Transcript), Error> {
    let arguments = [&["shapeproof".into()], arguments].concat();
    let usage = |error| Error::Usage(config::objection(&error));
    let mut parser = parser().mut_subcommands(|command| command.mut_args(without_terminal));
    let given = parser.clone().try_get_matches_from(&arguments).map_err(usage)?;
    let matches = config::with_defaults(&mut parser, arguments, given)?;
    let Commands::Question(question) = Cli::from_arg_matches(&matches).map_err(usage)?.command
    else {
        return Err(Error::Usage("only a command that reads documents has a report".into()));
    };
    let command = question.into_command();
    command.options().host.get_or_init(|| host);
    let output = Arc::new(Output::new(command.options()));
    let status = watchdog::supervise(command, &output)?;
    let transcript = output.transcript().map(|mut it| std::mem::take(&mut *it));
    let holds = (status != ExitStatus::Unknown).then_some(status == ExitStatus::Yes);
    Ok((holds, transcript.unwrap_or_default()))
}

/// The terminal, if there is one, is the host's.
fn without_terminal(flag: clap::Arg) -> clap::Arg {
    match flag.get_id().as_str() {
        "quiet" => flag.default_value("true"),
        "color" => flag.default_value("never"),
        _ => flag,
    }
}

impl From<CliError> for Error {
    fn from(error: CliError) -> Self {
        match error {
            CliError::Usage(message) => Self::Usage(message),
            CliError::Read(cause) => cause.into(),
            CliError::Load(cause) => cause.into(),
            CliError::NoSuchShape(cause) => cause.into(),
            CliError::Semantics(cause) => cause.into(),
            other => Self::Failed(other.to_string()),
        }
    }
}
