//! The command as a function, for its reports.

use std::ffi::OsString;

use super::Error;
use crate::budget::Cancellation;
use crate::cli::embedding::{self, Host, Transcript};
use crate::rdf::Provided;

/// A run of the command inside this process, with the same flags, limits and reports.
///
/// It reads `shapeproof.toml` and writes files as the command does, and is `--quiet`. It works on
/// threads of its own, and what the process holds when it starts does not count for `--memory`.
///
/// ```
/// use shapeproof::Invocation;
///
/// let draft = std::fs::read_to_string("docs/examples/v2.ttl")?;
/// let report = Invocation::new(["diff", "docs/examples/v1.ttl", "draft.ttl", "--timeout=10"])
///     .text("draft.ttl", &draft)
///     .run()?;
/// assert_eq!(report.holds(), Some(false));
/// assert!(report.json().contains(r#""bump": "major""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Invocation {
    arguments: Vec<OsString>,
    host: Host,
}

/// The answer of an [`Invocation`], in writing.
#[derive(Clone, Debug)]
pub struct Reports {
    holds: Option<bool>,
    transcript: Transcript,
}

impl Invocation {
    /// The arguments are those that follow `shapeproof` on a command line.
    pub fn new(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), host: Host::default() }
    }

    /// Lets `name` stand for a file with this text, wherever the arguments name shapes or data.
    pub fn text(mut self, name: impl Into<String>, text: &str) -> Self {
        self.host.provided.insert(name.into(), Provided::Text(text.as_bytes().into()));
        self
    }

    /// Lets `name` stand for several documents, merged into one.
    pub fn union(
        mut self,
        name: impl Into<String>,
        parts: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let parts = parts.into_iter().map(Into::into).collect();
        self.host.provided.insert(name.into(), Provided::Union(parts));
        self
    }

    /// What can end the run early, with the answer unknown and `--output` as it was.
    pub fn cancellation(mut self, cancellation: &Cancellation) -> Self {
        self.host.cancellation = cancellation.clone();
        self
    }

    /// Runs the command. What would give exit code 2 is an error.
    pub fn run(self) -> Result<Reports, Error> {
        let (holds, transcript) = embedding::run(&self.arguments, self.host)?;
        Ok(Reports { holds, transcript })
    }
}

impl Reports {
    /// The exit code: true for 0, false for 1, and `None` for 3, unknown.
    pub fn holds(&self) -> Option<bool> {
        self.holds
    }

    /// What the command prints, in the format of `--format`.
    pub fn text(&self) -> &str {
        &self.transcript.printed
    }

    /// What it prints with `--format json`.
    pub fn json(&self) -> &str {
        self.transcript.json.as_deref().expect("every command has this format")
    }

    /// What it prints with `--format html`, if it has that format.
    pub fn html(&self) -> Option<&str> {
        self.transcript.html.as_deref()
    }
}
