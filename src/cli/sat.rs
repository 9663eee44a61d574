//! The command `sat`.

use clap::Args;

use super::output::Response;
use super::proof::ProofFlags;
use super::verdict::{Printable, VerdictFormat};
use super::{Answered, CliError, Command, CommonFlags, Run, WrittenFile, document_name};
use crate::analysis::{Analysis, Satisfiability};
use crate::budget::Limit;
use crate::checker::{Thesis, ThesisKind};
use crate::report::caveats::Caveats;
use crate::report::sat as report;
use crate::shapes::Document;

#[derive(Args, Debug)]
pub(super) struct SatCommand {
    /// The document
    a: String,
    /// Ask whether any node can conform to this shape, and ignore all targets
    #[arg(long, value_name = "S")]
    shape: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: VerdictFormat,
    #[command(flatten)]
    proof: ProofFlags,
    #[command(flatten)]
    options: CommonFlags,
}

impl Command for SatCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.proof.writes()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        let document = &run.load(&[&self.a])?;
        let shape = self.shape.as_ref().map(|name| document.find_shape(name)).transpose()?;
        let settings = run.settings(&[document])?;
        let analysis = Analysis::new(&[document], &settings);
        let (mut outcome, mut scrutiny) = (analysis.sat(0, shape), None);
        run.record(analysis.stats());
        if outcome.holds() == Some(false) {
            let (kind, semantics) = (ThesisKind::Unsatisfiable, &settings.semantics);
            let thesis = Thesis {
                kind,
                documents: vec![document],
                shapes: Vec::from_iter(shape),
                semantics,
            };
            match self.proof.scrutinise(run, &thesis, &settings) {
                Ok(found) => scrutiny = Some(found),
                Err(unknown) => outcome = Satisfiability::Unknown(unknown),
            }
        }
        self.proof.write(run, scrutiny.as_ref())?;
        let name = shape.map(|shape| document.shape_name(shape));
        let caveats = Caveats { scrutiny, ..run.caveats(outcome.holds() == Some(false)) };
        run.answer(
            outcome.holds().into(),
            self.answer(&outcome, name.as_deref(), &[document], &caveats),
        )
    }

    fn ignores_targets(&self) -> bool {
        self.shape.is_some()
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        self.answer(&Satisfiability::Unknown(limit.into()), self.shape.as_deref(), &[], caveats)
    }
}

impl SatCommand {
    fn answer(
        &self,
        outcome: &Satisfiability,
        shape: Option<&str>,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let verdict = Printable {
            blocks: vec![report::block(outcome, document_name(&self.a), shape)],
            json: report::to_json(outcome),
        };
        verdict.answer(self.format, &self.options, sources, caveats)
    }
}
