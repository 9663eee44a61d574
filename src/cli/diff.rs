//! The command `diff`.

use std::time::Duration;

use clap::{Args, ValueEnum};

use super::baseline::{Item, Section};
use super::listing::{Reporting, status};
use super::output::Response;
use super::pair::{Additions, RenameFlags};
use super::progress::Bar;
use super::proof::ProofFlags;
use super::{Answered, CliError, Command, CommonFlags, Run, WrittenFile, document_name};
use crate::analysis::{self, Change, ChangeKind, Diff, Rename, Scrutiny};
use crate::budget::Limit;
use crate::checker::{Thesis, ThesisKind};
use crate::prover::Settings;
use crate::rdf::{Graph, Intake, Prefixes, read_triples};
use crate::report::caveats::Caveats;
use crate::report::diff::Review;
use crate::report::listing::Standing;
use crate::semantics::Semantics;
use crate::shapes::Document;
use crate::validate::Validator;

#[derive(Args, Debug)]
pub(super) struct DiffCommand {
    /// The old version, or a revision of git at which to read NEW
    old: String,
    /// The new version
    new: String,
    /// The changes that give exit code 1
    #[arg(long, value_name = "KIND", value_delimiter = ',', default_value = "breaking")]
    fail_on: Vec<FailingKind>,
    /// Also compare the named shapes that no target reaches
    #[arg(long)]
    all_shapes: bool,
    /// Count the focus nodes of this data that each change affects
    #[arg(long, value_name = "PATH")]
    data: Vec<String>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    additions: Additions,
    #[command(flatten)]
    renames: RenameFlags,
    #[command(flatten)]
    proof: ProofFlags,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum FailingKind {
    /// Breaking changes and renames
    Breaking,
    /// Those, and extensions
    Extension,
    /// Those, and relaxing changes: any change in meaning
    #[value(alias = "any")]
    Relaxing,
    /// Breaking changes, and unknown ones, which otherwise give exit code 3
    Unknown,
    /// None; an unknown change still gives exit code 3
    #[value(alias = "none")]
    Never,
}

impl FailingKind {
    fn covers(self, kind: ChangeKind) -> bool {
        match kind {
            ChangeKind::Breaking => self != Self::Never,
            ChangeKind::Extension => matches!(self, Self::Extension | Self::Relaxing),
            ChangeKind::Relaxing => self == Self::Relaxing,
            ChangeKind::Unknown => self == Self::Unknown,
        }
    }
}

impl Command for DiffCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.proof.writes().into_iter().chain(self.reporting.writes()).collect()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let baseline = self.reporting.read_baseline(run)?;
        let mut pair = run.load_pair([&self.old, &self.new], &self.additions, &self.renames)?;
        if self.all_shapes {
            analysis::target_all_shapes(pair.each_mut());
        }
        let documents @ [old, new] = pair.each_ref();
        let (settings, quiet) = (&run.settings(&[new, old])?, self.options.quiet);
        let mut prefixes = new.prefixes.clone();
        let data = self.read_data(documents, &settings.semantics, &mut prefixes, run)?;
        let mut diff =
            Bar::proving(quiet, |progress| analysis::diff(old, new, settings, progress))?;
        run.record(diff.stats.clone());
        let scrutiny = self.scrutinise(&mut diff, documents, settings, run);
        self.proof.write(run, scrutiny.as_ref())?;
        let measure = |data| {
            run.timed("validation", || analysis::measure(&mut diff, documents, &data, settings))
        };
        let focus_nodes = data.map(measure).transpose().unwrap_or_else(|why| {
            run.warn(&format!("--data: no nodes are counted: {why}"));
            None
        });
        let renames = diff.renames.iter().map(|rename| self.rename_item(rename));
        let items: Vec<_> = renames.chain(diff.changes.iter().map(|it| self.item(it))).collect();
        let mut standings = self.reporting.judge(Section::Diff, &items, baseline, run)?;
        accept_renames(&diff, &mut standings);
        Bar::proving(quiet, |progress| {
            analysis::weigh_renames(&mut diff, documents, settings, progress)?;
            analysis::weigh_violations(&mut diff, documents, settings, progress)
        })?;
        let is_decided = diff.changes.iter().all(|change| change.kind != ChangeKind::Unknown);
        let caveats = Caveats { scrutiny, ..run.caveats(is_decided || diff.compatible > 0) };
        let review =
            Review { diff: &diff, standings: &standings, prefixes: &prefixes, focus_nodes };
        run.answer(status(&standings), self.answer(&review, &[new, old], &caveats))
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let (diff, prefixes) =
            (&Diff::cut_off(document_name(&self.new), limit), &Prefixes::default());
        let review = Review { diff, standings: &[Standing::Open], prefixes, focus_nodes: None };
        self.answer(&review, &[], caveats)
    }

    fn ignores_targets(&self) -> bool {
        self.all_shapes
    }

    fn default_timeout(&self) -> Duration {
        Duration::from_secs(if self.data.is_empty() { 60 } else { 600 })
    }
}

/// A rename is accepted with the breaks that follow from it, if it has any and all are accepted.
/// The harmless changes that follow from it are then accepted too.
fn accept_renames(diff: &Diff, standings: &mut [Standing]) {
    let (of_renames, of_changes) = standings.split_at_mut(diff.renames.len());
    for (index, own) in of_renames.iter_mut().enumerate() {
        let changes = diff.changes.iter().zip(&mut *of_changes);
        let following: Vec<_> = changes.filter(|(it, _)| it.rename == Some(index)).collect();
        let mut breaks =
            following.iter().filter(|(it, _)| it.kind == ChangeKind::Breaking).peekable();
        if breaks.peek().is_some() && breaks.all(|(_, it)| **it == Standing::Accepted) {
            *own = Standing::Accepted;
        }
        for (_, standing) in following {
            if (*own, *standing) == (Standing::Accepted, Standing::Passing) {
                *standing = Standing::Accepted;
            }
        }
    }
}

impl DiffCommand {
    /// If no change breaks old data, has that checked. An objection becomes an unknown change.
    fn scrutinise(
        &self,
        diff: &mut Diff,
        documents: [&Document; 2],
        settings: &Settings,
        run: &Run<'_>,
    ) -> Option<Scrutiny> {
        let may_break = |it: &Change| matches!(it.kind, ChangeKind::Breaking | ChangeKind::Unknown);
        if diff.changes.iter().any(may_break) {
            return None;
        }
        let (kind, semantics) = (ThesisKind::Compatible, &settings.semantics);
        let thesis = Thesis { kind, documents: documents.into(), shapes: Vec::new(), semantics };
        let scrutiny = self.proof.scrutinise(run, &thesis, settings);
        let object = |reason| {
            let message = "old data may have become invalid";
            diff.changes
                .insert(0, Change::unknown(&documents[1].name, message, reason, "rejected".into()));
            diff.compatible = 0;
        };
        scrutiny.map_err(object).ok()
    }

    /// The triples that either version can see, with the names that `--rename` gives them.
    fn read_data(
        &self,
        documents: [&Document; 2],
        semantics: &Semantics,
        prefixes: &mut Prefixes,
        run: &Run<'_>,
    ) -> Result<Option<Graph>, CliError> {
        if self.data.is_empty() {
            return Ok(None);
        }
        let (specs, options) = (run.inputs(&self.data)?, self.options.loading().read);
        let validators = documents.map(|document| Validator::new(document, semantics));
        let [before, after] = validators.each_ref().map(Validator::relevance);
        let (bar, renaming) = (Bar::new(self.options.quiet), run.renaming());
        let (graph, summary) = run.timed("reading data", || {
            if renaming.0.is_empty() {
                let on_progress = &|triples| bar.reading(triples);
                return Graph::read(
                    &specs,
                    &options,
                    Intake { keeps: &|it| before(it) || after(it), subjects: &[], on_progress },
                );
            }
            let mut triples = Vec::new();
            let summary = read_triples(&specs, &options, |it| triples.push(renaming.triple(&it)))?;
            Ok((triples.into_iter().collect(), summary))
        })?;
        bar.clear();
        run.warn_of_reading(summary.warnings);
        // Nodes are named with these, so they must not differ from the old version's either.
        prefixes.merge(&documents[0].prefixes);
        prefixes.merge(&summary.prefixes);
        Ok(Some(graph))
    }

    fn rename_item<'a>(&self, rename: &'a Rename) -> Item<'a> {
        let fails = self.fail_on.iter().any(|choice| choice.covers(ChangeKind::Breaking));
        Item {
            key: &rename.key,
            rule: "rename",
            subject: &rename.subject,
            message: &rename.message,
            standing: if fails { Standing::Failing } else { Standing::Passing },
            is_cut_short: false,
        }
    }

    fn item<'a>(&self, change: &'a Change) -> Item<'a> {
        // An unknown change with a graph is an extension at the least.
        let at_least =
            change.counterexample.as_ref().map(|_| change.kind.max(ChangeKind::Extension));
        let fails = |kind| self.fail_on.iter().any(|choice| choice.covers(kind));
        Item {
            key: &change.key,
            rule: change.kind.name(),
            subject: &change.subject,
            message: &change.message,
            standing: match change.kind {
                kind if fails(kind) || at_least.is_some_and(fails) => Standing::Failing,
                ChangeKind::Unknown => Standing::Open,
                _ => Standing::Passing,
            },
            is_cut_short: change.reason.as_ref().is_some_and(|reason| reason.limit.is_some()),
        }
    }

    fn answer(&self, review: &Review<'_>, sources: &[&Document], caveats: &Caveats) -> Response {
        let title = format!("{} → {}", document_name(&self.old), document_name(&self.new));
        let (listing, to_json) = (|| review.listing(title.clone()), || review.to_json());
        self.reporting.answer(listing, to_json, &self.options, sources, caveats)
    }
}
