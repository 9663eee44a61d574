//! The commands `implies` and `equiv`.

use clap::Args;

use super::output::Response;
use super::pair::{Additions, RenameFlags};
use super::progress::Bar;
use super::verdict::{Printable, VerdictFormat};
use super::{Answered, CliError, Command, CommonFlags, Run};
use crate::analysis::{self, Analysis, Equivalence, Evidence, Implication, Sides};
use crate::budget::Limit;
use crate::report::block::Tone;
use crate::report::caveats::Caveats;
use crate::report::diff::change_to_json;
use crate::report::implies::{self as report, Names};
use crate::shapes::{Document, ShapeId};

type ShapePair = (ShapeId, ShapeId);

#[derive(Args, Debug)]
pub(super) struct ImpliesCommand {
    /// List every constraint of B that A does not ensure
    #[arg(long, conflicts_with = "shape")]
    all: bool,
    #[command(flatten)]
    pair: Comparands,
}

#[derive(Args, Debug)]
pub(super) struct EquivCommand {
    #[command(flatten)]
    pair: Comparands,
}

#[derive(Args, Debug)]
struct Comparands {
    /// The first document
    a: String,
    /// The second document
    b: String,
    /// Compare this shape of A with a shape of B, and ignore all targets
    #[arg(long, value_name = "S")]
    shape: Option<String>,
    /// The shape of B [default: the one with the name of S]
    #[arg(long, value_name = "T", requires = "shape")]
    other_shape: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: VerdictFormat,
    #[command(flatten)]
    additions: Additions,
    #[command(flatten)]
    renames: RenameFlags,
    #[command(flatten)]
    options: CommonFlags,
}

impl Command for ImpliesCommand {
    fn options(&self) -> &CommonFlags {
        &self.pair.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        if self.all {
            return self.list_failures(run);
        }
        self.pair.compare(run, |analysis, sides, names| {
            let implication = analysis.implies(sides);
            (implication.holds(), implication_verdict(&implication, names))
        })
    }

    fn ignores_targets(&self) -> bool {
        self.pair.shape.is_some()
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let unknown = Implication::Unknown(limit.into());
        let mut verdict = implication_verdict(&unknown, &self.pair.names(None));
        if self.all {
            let failures = analysis::Diff::cut_off(super::document_name(&self.pair.b), limit);
            verdict.json["failures"] = failures.changes.iter().map(change_to_json).collect();
        }
        self.pair.answer(verdict, &[], caveats)
    }
}

impl ImpliesCommand {
    fn list_failures(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let (pair, names) = (&self.pair, self.pair.names(None));
        let ([a, b], _) = &pair.load(run)?;
        let settings = run.settings(&[a, b])?;
        let failures = Bar::proving(pair.options.quiet, |on_progress| {
            analysis::failures(a, b, &settings, on_progress)
        })?;
        run.record(failures.stats.clone());
        // A graph that rests on nothing left out makes the firmest verdict.
        let graphs = failures.changes.iter().filter_map(|it| it.counterexample.clone());
        let firmest =
            graphs.min_by_key(|it| matches!(it, Evidence::Finite(it) if !it.left_out.is_empty()));
        let implication = match (firmest, failures.changes.iter().find_map(|it| it.reason.clone()))
        {
            (Some(Evidence::Finite(graph)), _) => Implication::NotImplied(graph),
            (Some(Evidence::Infinite(graph)), _) => Implication::NotImpliedInfinite(graph),
            (None, Some(reason)) => Implication::Unknown(reason),
            (None, None) => Implication::Implied,
        };
        let is_for_page = pair.format == VerdictFormat::Html;
        let blocks =
            report::failure_blocks(&implication, &failures, &names, &b.prefixes, is_for_page);
        let mut json = report::to_json(&implication);
        json["failures"] = failures.changes.iter().map(change_to_json).collect();
        let caveats = run.caveats(failures.changes.is_empty() || failures.compatible > 0);
        run.answer(
            implication.holds().into(),
            pair.answer(Printable { blocks, json }, &[a, b], &caveats),
        )
    }
}

impl Command for EquivCommand {
    fn options(&self) -> &CommonFlags {
        &self.pair.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        self.pair.compare(run, |analysis, sides, names| {
            let equivalence = analysis.equiv(sides);
            (equivalence.holds(), equivalence_verdict(&equivalence, names))
        })
    }

    fn ignores_targets(&self) -> bool {
        self.pair.shape.is_some()
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let unknown = Implication::Unknown(limit.into());
        let unknown = Equivalence { forward: unknown.clone(), backward: unknown };
        self.pair.answer(equivalence_verdict(&unknown, &self.pair.names(None)), &[], caveats)
    }
}

impl Comparands {
    fn compare(
        &self,
        run: &Run<'_>,
        decide: impl FnOnce(&Analysis<'_>, Sides, &Names) -> (Option<bool>, Printable),
    ) -> Result<Answered, CliError> {
        let (documents, shapes) = self.load(run)?;
        let [a, b] = &documents;
        let settings = run.settings(&[a, b])?;
        let analysis = Analysis::new(&[a, b], &settings);
        let names = self.names(shapes.map(|(s, t)| (a.shape_name(s), b.shape_name(t))));
        let (holds, verdict) = decide(&analysis, Sides::forward(shapes), &names);
        run.record(analysis.stats());
        // In an answer of `equiv`, one direction can be proved while the other fails.
        let caveats = run.caveats(verdict.blocks.iter().any(|block| block.tone == Tone::Good));
        run.answer(holds.into(), self.answer(verdict, &[a, b], &caveats))
    }

    /// The documents, in which no two IRIs are written alike, and the shapes that were asked for.
    fn load(&self, run: &Run<'_>) -> Result<([Document; 2], Option<ShapePair>), CliError> {
        let [mut a, b] = run.load_pair([&self.a, &self.b], &self.additions, &self.renames)?;
        let shapes = self.shapes(&a, &b)?;
        a.prefixes = a.prefixes.yielding_to(&b.prefixes).unwrap_or(a.prefixes);
        Ok(([a, b], shapes))
    }

    fn shapes(&self, a: &Document, b: &Document) -> Result<Option<ShapePair>, CliError> {
        let Some(name) = &self.shape else { return Ok(None) };
        let s = a.find_shape(name)?;
        let t = match &self.other_shape {
            Some(other) => b.find_shape(other)?,
            None => b.find_shape(&a[s].node.to_string()).or_else(|_| b.find_shape(name))?,
        };
        Ok(Some((s, t)))
    }

    /// `shapes` are the names that the documents give the shapes, once those are loaded.
    fn names(&self, shapes: Option<(String, String)>) -> Names {
        let other = self.other_shape.as_ref().or(self.shape.as_ref());
        let shapes = shapes.or_else(|| self.shape.clone().zip(other.cloned()));
        let [a, b] = [&self.a, &self.b].map(|spec| super::document_name(spec).to_owned());
        let (premise, conclusion) = match shapes {
            Some((s, t)) if a == b => (s, t),
            Some((s, t)) => (format!("{s} of {a}"), format!("{t} of {b}")),
            None => (a, b),
        };
        Names { premise, conclusion, are_shapes: self.shape.is_some() }
    }

    fn answer(&self, verdict: Printable, sources: &[&Document], caveats: &Caveats) -> Response {
        verdict.answer(self.format, &self.options, sources, caveats)
    }
}

fn implication_verdict(implication: &Implication, names: &Names) -> Printable {
    Printable {
        blocks: vec![report::block(implication, names)],
        json: report::to_json(implication),
    }
}

fn equivalence_verdict(equivalence: &Equivalence, names: &Names) -> Printable {
    Printable {
        blocks: report::equivalence_blocks(equivalence, names),
        json: report::equivalence_to_json(equivalence),
    }
}
