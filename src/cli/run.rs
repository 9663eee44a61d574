//! What every command does: load, warn, and answer.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError, mpsc};
use std::time::Duration;

use clap::ValueEnum;
use web_time::Instant;

use rustc_hash::FxHashSet;

use super::journal::Journal;
use super::output::{Output, Response, to_stderr};
use super::pair::{Additions, RenameFlags};
use super::{CliError, Command, CommonFlags, ExitStatus, document_name, ontology, written};
use crate::budget::Budget;
use crate::logic;
use crate::prover::{Settings, Shortcuts, Stats};
use crate::rdf::{ReadWarning, Renaming};
use crate::report::caveats::{Caveats, Warning};
use crate::report::stats;
use crate::shapes::{
    self, Component, Diagnostic, DiagnosticKind, Document, LeftOut, Selector, Subclass,
};

/// One run of a command.
pub(super) struct Run<'a> {
    pub(super) options: &'a CommonFlags,
    pub(super) budget: Budget,
    command: &'a dyn Command,
    journal: &'a Journal,
    output: &'a Output,
    end: &'a mpsc::Sender<Result<ExitStatus, CliError>>,
    start: Instant,
    stages: Mutex<Vec<(&'static str, Duration)>>,
    prover_stats: OnceLock<Stats>,
    stdin_is_taken: AtomicBool,
    ontology: OnceLock<Vec<Subclass>>,
    renaming: OnceLock<Renaming>,
}

/// Proof that a command has answered. The process may end at any moment after that.
pub(super) struct Answered(());

impl<'a> Run<'a> {
    pub(super) fn new(
        command: &'a dyn Command,
        budget: Budget,
        output: &'a Output,
        journal: &'a Journal,
        end: &'a mpsc::Sender<Result<ExitStatus, CliError>>,
    ) -> Self {
        Self {
            options: command.options(),
            command,
            journal,
            budget,
            output,
            end,
            start: Instant::now(),
            stages: Mutex::default(),
            prover_stats: OnceLock::new(),
            stdin_is_taken: AtomicBool::new(false),
            ontology: OnceLock::new(),
            renaming: OnceLock::new(),
        }
    }

    /// Loads one document and prints its warnings.
    pub(super) fn load(&self, specs: &[impl AsRef<str>]) -> Result<Document, CliError> {
        let mut document = self.timed("loading", || self.load_silently(specs))?;
        self.journal.warn(self.warnings(&document, &document.diagnostics));
        self.apply_left_out(&mut document);
        Ok(document)
    }

    /// Loads two documents at once and prints their warnings.
    pub(super) fn load_pair(
        &self,
        [a, b]: [&str; 2],
        additions: &Additions,
        renames: &RenameFlags,
    ) -> Result<[Document; 2], CliError> {
        let specs = additions.specs([a, b], &self.options.loading().read)?;
        let both = || rayon::join(|| self.read_shapes(&specs[0]), || self.read_shapes(&specs[1]));
        let (first, second) = self.timed("loading", both);
        let mut pair = [first?, second?];
        let renaming = renames.resolve(&pair)?;
        let [first, second] = &mut pair;
        self.rename(first, &renaming)?;
        (first.name, second.name) = (document_name(&specs[0][0]).into(), document_name(b).into());
        let unchanged = &Renaming::default();
        self.read_ontology(&mut [(&specs[0][0], first, &renaming), (b, second, unchanged)])?;
        self.renaming.get_or_init(|| renaming);
        let [of_a, of_b] = pair.each_ref().map(|it| self.warnings(it, &it.diagnostics));
        self.journal.warn(Warning::merged(of_b, of_a));
        pair.iter_mut().for_each(|document| self.apply_left_out(document));
        Ok(pair)
    }

    /// For a command whose second document is optional.
    pub(super) fn load_one_or_two(
        &self,
        a: &str,
        b: Option<&str>,
        additions: &Additions,
        renames: &RenameFlags,
    ) -> Result<Vec<Document>, CliError> {
        if let Some(b) = b {
            return self.load_pair([a, b], additions, renames).map(Vec::from);
        }
        additions.refuse()?;
        renames.refuse()?;
        Ok(vec![self.load(&[a])?])
    }

    fn rename(&self, document: &mut Document, renaming: &Renaming) -> Result<(), CliError> {
        for pair in &renaming.0 {
            let alone = Renaming(vec![pair.clone()]);
            if !document.mentions.all.iter().any(|name| alone.iri(name.as_str()).is_some()) {
                self.warn(&format!("--rename: {} does not have <{}>", document.name, pair.0));
            }
        }
        if !renaming.0.is_empty() {
            *document = document.renamed(renaming, &self.options.loading())?;
        }
        Ok(())
    }

    /// What was done to the names of the first of two documents.
    pub(super) fn renaming(&self) -> &Renaming {
        self.renaming.get_or_init(Renaming::default)
    }

    fn load_silently(&self, specs: &[impl AsRef<str>]) -> Result<Document, CliError> {
        let mut document = self.read_shapes(specs)?;
        if self.command.applies_rules() {
            document.adopt_rules(&self.options.loading())?;
        }
        self.read_ontology(&mut [(specs[0].as_ref(), &mut document, &Renaming::default())])?;
        Ok(document)
    }

    fn read_shapes(&self, specs: &[impl AsRef<str>]) -> Result<Document, CliError> {
        Ok(shapes::load(&self.inputs(specs)?, &self.options.loading())?)
    }

    fn read_ontology(
        &self,
        documents: &mut [(&str, &mut Document, &Renaming)],
    ) -> Result<(), CliError> {
        let shared = ontology::attach(self, documents)?;
        self.ontology.get_or_init(|| shared);
        Ok(())
    }

    /// The names of inputs that are about to be read, unless the run would spoil one.
    pub(super) fn inputs<'s>(
        &self,
        specs: &'s [impl AsRef<str>],
    ) -> Result<Vec<&'s str>, CliError> {
        let specs: Vec<&str> = specs.iter().map(AsRef::as_ref).collect();
        // A second reading would find nothing, and an empty document gives a confident answer to
        // the wrong question.
        if specs.iter().any(|spec| drains_stdin(spec))
            && self.stdin_is_taken.swap(true, Ordering::SeqCst)
        {
            return Err(CliError::Usage("standard input (-) can be read only once".into()));
        }
        specs.iter().try_for_each(|spec| self.spare(Path::new(spec)))?;
        Ok(specs)
    }

    /// Refuses an input that the run would write over.
    pub(super) fn spare(&self, input: &Path) -> Result<(), CliError> {
        written::spare(self.command, input)
    }

    /// Takes note of some diagnostics of a document, and applies `--left-out` to it.
    pub(super) fn admit(&self, document: &mut Document, diagnostics: &[Diagnostic]) {
        self.journal.warn(self.warnings(document, diagnostics));
        self.apply_left_out(document);
    }

    fn warnings(&self, document: &Document, diagnostics: &[Diagnostic]) -> Vec<Warning> {
        let is_moot = |it: &&Diagnostic| {
            self.command.ignores_targets() && it.kind == DiagnosticKind::NoTargets
        };
        let (reported, others): (Vec<_>, Vec<_>) = diagnostics
            .iter()
            .filter(|it| !is_moot(it))
            .partition(|it| self.command.reports(&it.kind));
        let warning = |it| Warning::of(it, document, self.options.left_out == LeftOut::Ignore);
        let omissions = reported.into_iter().filter(|it| document.omitted(it).is_some());
        self.journal.keep(omissions.map(warning));
        others.into_iter().map(warning).collect()
    }

    fn apply_left_out(&self, document: &mut Document) {
        if self.options.left_out == LeftOut::Ignore {
            document.ignore_left_out();
        }
    }

    pub(super) fn warn(&self, message: &str) {
        self.journal.warn(vec![Warning::plain(message)]);
    }

    /// For files that hold no shapes.
    pub(super) fn warn_of_reading(&self, warnings: Vec<ReadWarning>) {
        let warning = |it: ReadWarning| Warning::of(&it.into(), &Document::default(), false);
        self.journal.warn(warnings.into_iter().map(warning).collect());
    }

    /// What the reader of an answer must know, which depends on whether it has a proof.
    pub(super) fn caveats(&self, has_proof: bool) -> Caveats {
        self.journal.caveats(has_proof)
    }

    /// Also hints at the subclass triples of `documents` if they do not count.
    pub(super) fn settings(&self, documents: &[&Document]) -> Result<Settings, CliError> {
        let options = self.options;
        let mut settings = Settings {
            semantics: options.semantics(),
            infinite: options.infinite,
            max_nodes: options.max_nodes,
            shortcuts: if options.no_shortcuts { Shortcuts::NONE } else { Shortcuts::ALL },
            budget: self.budget.clone(),
            ..Settings::default()
        };
        settings.semantics.ontology = self.ontology.get().cloned().unwrap_or_default();
        let is_decided = options.subclasses_in_shapes || !options.ontology.is_empty();
        if !is_decided
            && !options.quiet
            && let Some(document) =
                documents.iter().find(|each| has_subclasses_for(each, documents))
        {
            to_stderr(&format!(
                "hint: {} has rdfs:subClassOf triples, and SHACL reads those from the data alone; \
                 --subclasses-in-shapes makes them count",
                document.name
            ));
        }
        self.journal.assume(logic::assumptions(documents, &settings.semantics));
        Ok(settings)
    }

    /// Does some work, and notes its time for `--stats`.
    pub(super) fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.stages.lock().unwrap_or_else(PoisonError::into_inner).push((stage, start.elapsed()));
        result
    }

    /// Notes the prover's work for `--stats`.
    pub(super) fn record(&self, stats: Stats) {
        self.prover_stats.get_or_init(|| stats);
    }

    /// Writes the answer and ends the run.
    pub(super) fn answer(
        &self,
        status: ExitStatus,
        answer: Response,
    ) -> Result<Answered, CliError> {
        self.end_with(status, || self.output.write(answer))
    }

    /// [`Self::answer`] for a report that is too long to hold in memory.
    pub(super) fn stream<F: ValueEnum>(
        &self,
        status: ExitStatus,
        format: F,
        write: impl Fn(F, &mut dyn Write) -> io::Result<()>,
    ) -> Result<Answered, CliError> {
        if self.options.host.get().is_none() {
            return self.end_with(status, || self.output.stream(|out| write(format, out)));
        }
        let in_memory = |format| {
            let mut bytes = Vec::new();
            write(format, &mut bytes).expect("memory takes every write");
            Response::Report(String::from_utf8(bytes).expect("reports are UTF-8"))
        };
        self.answer(status, self.options.respond(format, in_memory))
    }

    fn end_with(
        &self,
        status: ExitStatus,
        write: impl FnOnce() -> Result<(), CliError>,
    ) -> Result<Answered, CliError> {
        if self.output.claim() {
            write()?;
            if self.options.stats {
                let stages = self.stages.lock().unwrap_or_else(PoisonError::into_inner);
                let table = stats::table(&stages, self.prover_stats.get(), self.start.elapsed());
                to_stderr(table.trim_end());
            }
            self.end.send(Ok(status)).map_err(|_| CliError::Bug)?;
        }
        Ok(Answered(()))
    }
}

/// By its other names, standard input can be read again if it comes from a file.
fn drains_stdin(spec: &str) -> bool {
    spec == "-" || ["/dev/stdin", "/dev/fd/0"].contains(&spec) && !Path::new(spec).is_file()
}

/// Whether a document puts a class below one that some target or `sh:class` names. Subclass triples
/// between shapes that are not classes would change nothing if they counted.
fn has_subclasses_for(document: &Document, users: &[&Document]) -> bool {
    let above: FxHashSet<_> = document.subclasses.iter().map(|(_, class)| class).collect();
    users.iter().flat_map(|it| &it.shapes).any(|shape| {
        let mut targets = shape.targets.iter().map(|it| &it.selector);
        let mut components = shape.constraints.iter().map(|it| &it.component);
        targets.any(|it| matches!(it, Selector::Class(class) if above.contains(class)))
            || components.any(|it| matches!(it, Component::Class(class) if above.contains(class)))
    })
}
