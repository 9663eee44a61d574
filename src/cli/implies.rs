//! The commands `implies` and `equiv`.

use clap::Args;

use super::output::Response;
use super::pair::{Additions, RenameFlags};
use super::progress::Bar;
use super::proof::ProofFlags;
use super::verdict::{Printable, VerdictFormat};
use super::{Answered, CliError, Command, CommonFlags, Run, WrittenFile};
use crate::analysis::{self, Analysis, Equivalence, Evidence, Implication, Scrutiny, Sides};
use crate::budget::Limit;
use crate::checker::{Thesis, ThesisKind};
use crate::prover::Settings;
use crate::report::caveats::Caveats;
use crate::report::diff::change_to_json;
use crate::report::implies::{self as report, Names};
use crate::shapes::{Document, ShapeId};

#[derive(Args, Debug)]
pub(super) struct ImpliesCommand {
    /// List every constraint of B that A does not ensure
    #[arg(long, conflicts_with = "shape")]
    all: bool,
    /// With a yes, name for each constraint of B the constraints of A that ensure it
    #[arg(short, long)]
    verbose: bool,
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
    #[command(flatten)]
    shapes: ShapeFlags,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: VerdictFormat,
    #[command(flatten)]
    additions: Additions,
    #[command(flatten)]
    renames: RenameFlags,
    #[command(flatten)]
    proof: ProofFlags,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Args, Debug)]
pub(super) struct ShapeFlags {
    /// Compare this shape of A with a shape of B, and ignore all targets
    #[arg(long, value_name = "S")]
    shape: Option<String>,
    /// The shape of B [default: the one with the name of S]
    #[arg(long, value_name = "T", requires = "shape")]
    other_shape: Option<String>,
}

/// Two documents, loaded, and what is asked of them.
struct Matchup {
    documents: [Document; 2],
    /// One of each, or none.
    shapes: Vec<ShapeId>,
    settings: Settings,
    names: Names,
}

impl Command for ImpliesCommand {
    fn options(&self) -> &CommonFlags {
        &self.pair.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.pair.proof.writes()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let (pair, matchup) = (&self.pair, &self.pair.load(run)?);
        let (mut implication, failures) = match self.all {
            true => self.failures(run, matchup).map(|(it, failures)| (it, Some(failures)))?,
            false => (matchup.decide(run, Analysis::implies), None),
        };
        let thesis = matchup.thesis(ThesisKind::Implied);
        let scrutiny = pair.scrutinise(run, &thesis, &matchup.settings, &mut [&mut implication]);
        pair.proof.write(run, scrutiny.as_ref())?;

        let mut verdict = implication_verdict(&implication, &matchup.names);
        if let Some(failures) = &failures {
            let (prefixes, is_for_page) =
                (&matchup.documents[1].prefixes, pair.format == VerdictFormat::Html);
            verdict.blocks = report::failure_blocks(
                &implication,
                failures,
                &matchup.names,
                prefixes,
                is_for_page,
            );
            verdict.json["failures"] = failures.changes.iter().map(change_to_json).collect();
        }
        if self.verbose && implication.holds() == Some(true) {
            let assurances = run.timed("causes", || analysis::assurances(&thesis, &run.budget));
            verdict.blocks[0].notes.extend(report::assurance_notes(assurances.as_deref()));
            verdict.json["causes"] = assurances.as_deref().map(report::assurances_to_json).into();
        }
        let has_proof = scrutiny.is_some() || failures.is_some_and(|it| it.compatible > 0);
        let caveats = Caveats { scrutiny, ..run.caveats(has_proof) };
        run.answer(implication.holds().into(), pair.answer(verdict, &thesis.documents, &caveats))
    }

    fn ignores_targets(&self) -> bool {
        self.pair.shapes.are_given()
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
    fn failures(
        &self,
        run: &Run<'_>,
        matchup: &Matchup,
    ) -> Result<(Implication, analysis::Diff), CliError> {
        let Matchup { documents: [a, b], settings, .. } = matchup;
        let failures = Bar::proving(self.pair.options.quiet, |on_progress| {
            analysis::failures(a, b, settings, on_progress)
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
        Ok((implication, failures))
    }
}

impl Command for EquivCommand {
    fn options(&self) -> &CommonFlags {
        &self.pair.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.pair.proof.writes()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let (pair, matchup) = (&self.pair, &self.pair.load(run)?);
        let mut equivalence = matchup.decide(run, Analysis::equiv);
        let both = matchup.thesis(ThesisKind::Equivalent);
        // One direction can be proved while the other fails.
        let Equivalence { forward, backward } = &mut equivalence;
        let scrutiny = match [&forward, &backward].map(|it| it.holds() == Some(true)) {
            [true, true] => {
                pair.scrutinise(run, &both, &matchup.settings, &mut [forward, backward])
            }
            [true, false] => {
                pair.scrutinise(run, &both.parts()[0], &matchup.settings, &mut [forward])
            }
            [false, _] => {
                pair.scrutinise(run, &both.parts()[1], &matchup.settings, &mut [backward])
            }
        };
        pair.proof.write(run, scrutiny.as_ref().filter(|_| equivalence.holds() == Some(true)))?;
        let caveats = run.caveats(scrutiny.is_some());
        let (verdict, caveats) =
            (equivalence_verdict(&equivalence, &matchup.names), Caveats { scrutiny, ..caveats });
        run.answer(equivalence.holds().into(), pair.answer(verdict, &both.documents, &caveats))
    }

    fn ignores_targets(&self) -> bool {
        self.pair.shapes.are_given()
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let unknown = Implication::Unknown(limit.into());
        let unknown = Equivalence { forward: unknown.clone(), backward: unknown };
        self.pair.answer(equivalence_verdict(&unknown, &self.pair.names(None)), &[], caveats)
    }
}

impl ShapeFlags {
    pub(super) fn are_given(&self) -> bool {
        self.shape.is_some()
    }

    /// One shape of each document, or none.
    pub(super) fn find(&self, documents: &[&Document]) -> Result<Vec<ShapeId>, CliError> {
        let Some(name) = &self.shape else { return Ok(Vec::new()) };
        let s = documents[0].find_shape(name)?;
        let t = match (documents, &self.other_shape) {
            ([_, b], Some(other)) => b.find_shape(other)?,
            ([a, b], None) => {
                b.find_shape(&a[s].node.to_string()).or_else(|_| b.find_shape(name))?
            }
            (_, Some(_)) => {
                return Err(CliError::Usage("--other-shape needs two documents".into()));
            }
            (_, None) => return Ok(vec![s]),
        };
        Ok(vec![s, t])
    }
}

impl Matchup {
    fn decide<'d, R>(&'d self, run: &Run<'_>, ask: impl FnOnce(&Analysis<'d>, Sides) -> R) -> R {
        let analysis = Analysis::new(&self.documents.each_ref(), &self.settings);
        let answer =
            ask(&analysis, Sides::forward(self.shapes.first_chunk().map(|&[s, t]| (s, t))));
        run.record(analysis.stats());
        answer
    }

    fn thesis(&self, kind: ThesisKind) -> Thesis<'_> {
        let (documents, semantics) = (self.documents.iter().collect(), &self.settings.semantics);
        Thesis { kind, documents, shapes: self.shapes.clone(), semantics }
    }
}

impl Comparands {
    /// In the documents, no two IRIs are written alike.
    fn load(&self, run: &Run<'_>) -> Result<Matchup, CliError> {
        let [mut a, b] = run.load_pair([&self.a, &self.b], &self.additions, &self.renames)?;
        let shapes = self.shapes.find(&[&a, &b])?;
        a.prefixes = a.prefixes.yielding_to(&b.prefixes).unwrap_or(a.prefixes);
        let settings = run.settings(&[&a, &b])?;
        let names =
            self.names(shapes.first_chunk().map(|&[s, t]| (a.shape_name(s), b.shape_name(t))));
        Ok(Matchup { documents: [a, b], shapes, settings, names })
    }

    /// If the implications that make up a thesis are proved, has that checked. An objection makes
    /// them unknown.
    fn scrutinise(
        &self,
        run: &Run<'_>,
        thesis: &Thesis<'_>,
        settings: &Settings,
        implications: &mut [&mut Implication],
    ) -> Option<Scrutiny> {
        implications.iter().all(|it| it.holds() == Some(true)).then_some(())?;
        let object = |unknown: analysis::Unknown| {
            implications.iter_mut().for_each(|it| **it = Implication::Unknown(unknown.clone()));
        };
        self.proof.scrutinise(run, thesis, settings).map_err(object).ok()
    }

    /// `shapes` are the names that the documents give the shapes, once those are loaded.
    fn names(&self, shapes: Option<(String, String)>) -> Names {
        let ShapeFlags { shape, other_shape } = &self.shapes;
        let shapes = shapes.or_else(|| shape.clone().zip(other_shape.clone().or(shape.clone())));
        let [a, b] = [&self.a, &self.b].map(|spec| super::document_name(spec).to_owned());
        let (premise, conclusion) = match shapes {
            Some((s, t)) if a == b => (s, t),
            Some((s, t)) => (format!("{s} of {a}"), format!("{t} of {b}")),
            None => (a, b),
        };
        Names { premise, conclusion, are_shapes: shape.is_some() }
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
