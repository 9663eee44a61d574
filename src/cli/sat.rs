//! The command `sat`.

use clap::Args;

use super::output::Answer;
use super::verdict::{Format, Verdict};
use super::{Answered, Command, Error, Options, Run, document_name};
use crate::analysis::{Analysis, Satisfiability};
use crate::budget::Limit;
use crate::report::caveats::Caveats;
use crate::report::sat as report;
use crate::shapes::Document;

#[derive(Args, Debug)]
pub(super) struct Sat {
    /// The document
    a: String,
    /// Ask whether any node can conform to this shape, and ignore all targets
    #[arg(long, value_name = "S")]
    shape: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: Options,
}

impl Command for Sat {
    fn options(&self) -> &Options {
        &self.options
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, Error> {
        let document = &run.load(&[&self.a])?;
        let shape = self.shape.as_ref().map(|name| document.find_shape(name)).transpose()?;
        let settings = run.settings(&[document])?;
        let analysis = Analysis::new(&[document], &settings);
        let outcome = analysis.sat(0, shape);
        run.record(analysis.stats());
        let name = shape.map(|shape| document.shape_name(shape));
        let caveats = run.caveats(outcome.holds() == Some(false));
        run.answer(
            outcome.holds().into(),
            self.answer(&outcome, name.as_deref(), &[document], &caveats),
        )
    }

    fn ignores_targets(&self) -> bool {
        self.shape.is_some()
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Answer {
        self.answer(&Satisfiability::Unknown(limit.into()), self.shape.as_deref(), &[], caveats)
    }
}

impl Sat {
    fn answer(
        &self,
        outcome: &Satisfiability,
        shape: Option<&str>,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Answer {
        let verdict = Verdict {
            blocks: vec![report::block(outcome, document_name(&self.a), shape)],
            json: report::to_json(outcome),
        };
        verdict.answer(self.format, &self.options, sources, caveats)
    }
}
