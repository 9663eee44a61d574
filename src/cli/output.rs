//! Standard output, standard error, the file of `--output`, and what a host gets in their place.

mod whole_file;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::{ColorChoice, ValueEnum};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::embedding::Transcript;
use super::{CliError, CommonFlags};
use crate::budget::Cancellation;
use crate::rdf::Format;
use crate::report::figure::Figure;
use crate::report::graph_file;
use crate::report::text::{Printer, printable};
use crate::shapes::Document;

/// What a command has to say.
#[derive(Clone, Debug)]
pub(super) enum Response {
    /// It goes to the file of `--output`, or else to standard output.
    Report(String),
    /// The report goes to standard output, and the graph, if any, to the file of `--output`.
    Graph { report: String, graph: Option<Box<Figure>> },
    /// There is nothing to write in the format that was asked for; says why, on standard error.
    Nothing(String),
    /// For a host: the response that was asked for, and the same answer in two more formats.
    Several { asked: Box<Self>, json: Option<String>, html: Option<String> },
}

/// Where the one answer of a run goes.
#[derive(Debug)]
pub(super) struct Output {
    file: Option<PathBuf>,
    claimed: AtomicBool,
    /// What takes the place of standard output, for a host.
    transcript: Option<Mutex<Transcript>>,
    cancellation: Cancellation,
}

impl Output {
    pub(super) fn new(options: &CommonFlags) -> Self {
        Self {
            file: options.file().map(Path::to_owned),
            claimed: AtomicBool::new(false),
            transcript: options.host.get().map(|_| Mutex::default()),
            cancellation: options.host.get().map(|it| it.cancellation.clone()).unwrap_or_default(),
        }
    }

    /// A cancelled run leaves the file as it was, as one does that is killed.
    fn file(&self) -> Option<&Path> {
        self.file.as_deref().filter(|_| !self.cancellation.is_cancelled())
    }

    pub(super) fn transcript(&self) -> Option<MutexGuard<'_, Transcript>> {
        self.transcript.as_ref().map(|it| it.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// True only once, so that the command and the watchdog do not both answer.
    pub(super) fn claim(&self) -> bool {
        let is_first = !self.claimed.swap(true, Ordering::SeqCst);
        // A host's process goes on, and has other runs that write.
        if is_first && self.transcript.is_none() {
            whole_file::reserve_for_this_thread();
        }
        is_first
    }

    pub(super) fn write(&self, answer: Response) -> Result<(), CliError> {
        match answer {
            Response::Report(report) if self.file().is_none() => self.print(report),
            Response::Report(report) => self.stream(|out| out.write_all(report.as_bytes())),
            Response::Graph { report, graph } => {
                if let (Some(file), Some(graph)) = (self.file(), graph) {
                    let text = graph_file::text(&graph, &file.to_string_lossy());
                    let text = text.map_err(io::Error::other).map_err(CliError::writing(file))?;
                    self.stream(|out| out.write_all(text.as_bytes()))?;
                }
                self.print(report)
            }
            Response::Nothing(why) => {
                if self.transcript.is_none() {
                    to_stderr(why.trim_end());
                }
                Ok(())
            }
            Response::Several { asked, json, html } => {
                if let Some(mut transcript) = self.transcript() {
                    (transcript.json, transcript.html) = (json, html);
                }
                self.write(*asked)
            }
        }
    }

    fn print(&self, report: String) -> Result<(), CliError> {
        let Some(mut transcript) = self.transcript() else {
            return to_stdout(|out| out.write_all(report.as_bytes()));
        };
        transcript.printed = report;
        Ok(())
    }

    pub(super) fn stream(&self, write: impl Writing) -> Result<(), CliError> {
        match &self.file {
            Some(file) if file.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz")) => {
                to_file(file, |out| {
                    let mut zipped = GzEncoder::new(out, Compression::default());
                    buffered(&mut zipped, write)?;
                    zipped.try_finish()
                })
            }
            Some(file) => to_file(file, write),
            None => to_stdout(write),
        }
    }
}

/// Writes something, once it is told where to.
pub(super) trait Writing: FnOnce(&mut dyn Write) -> io::Result<()> {}

impl<F: FnOnce(&mut dyn Write) -> io::Result<()>> Writing for F {}

impl CommonFlags {
    /// The answer in the format that was asked for. A host also gets it as JSON and as HTML.
    pub(super) fn respond<F: ValueEnum>(
        &self,
        asked: F,
        write: impl Fn(F) -> Response,
    ) -> Response {
        let asked = write(asked);
        if self.host.get().is_none() {
            return asked;
        }
        let written_as = |name| match write(F::from_str(name, false).ok()?) {
            Response::Report(report) | Response::Graph { report, .. } => Some(report),
            Response::Nothing(_) | Response::Several { .. } => None,
        };
        Response::Several {
            asked: asked.into(),
            json: written_as("json"),
            html: written_as("html"),
        }
    }

    /// The file of `--output`, unless it is `-`.
    pub(super) fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|file| *file != Path::new("-"))
    }

    /// Whether the file of `--output` has the extension of an RDF format.
    pub(super) fn file_is_rdf(&self) -> bool {
        self.file().is_some_and(|file| Format::of_name(&file.to_string_lossy()).is_some())
    }

    pub(super) fn printer<'d>(&self, documents: &'d [&'d Document]) -> Printer<'d> {
        Printer { documents, colour: self.colour() }
    }

    /// Whether a text report has colour.
    pub(super) fn colour(&self) -> bool {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                self.file().is_none()
                    && io::stdout().is_terminal()
                    && !is_set("NO_COLOR")
                    && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
            }
        }
    }
}

/// A reader that has seen enough, as `head` does, is no error: the exit code is still the answer.
pub(super) fn to_stdout(write: impl Writing) -> Result<(), CliError> {
    match buffered(io::stdout().lock(), write) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(CliError::Write { file: "standard output".into(), cause })
        }
        _ => Ok(()),
    }
}

/// Writes a file whole, or leaves it as it was.
pub(super) fn to_file(path: &Path, write: impl Writing) -> Result<(), CliError> {
    whole_file::write(path, write).map_err(CliError::writing(path))
}

/// Writes a line. If that fails, there is nowhere to say so.
pub(super) fn to_stderr(line: &str) {
    writeln!(io::stderr().lock(), "{}", printable(line)).ok();
}

fn buffered(out: impl Write, write: impl Writing) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}
