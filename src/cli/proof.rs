//! The flags for checking a proof, and for writing its certificate.

use std::path::PathBuf;

use clap::Args;

use super::{CliError, Run, WrittenFile, output};
use crate::analysis::{self, Scrutiny, Unknown};
use crate::checker::Thesis;
use crate::prover::Settings;

#[derive(Args, Debug)]
pub(super) struct ProofFlags {
    /// Write the proof there, for `shapeproof verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Do not have the proof checked, unless its certificate is asked for
    #[arg(long)]
    no_check: bool,
}

impl ProofFlags {
    /// Has a proved thesis checked. It is unknown if the checker objects.
    pub(super) fn scrutinise(
        &self,
        run: &Run<'_>,
        thesis: &Thesis<'_>,
        settings: &Settings,
    ) -> Result<Scrutiny, Unknown> {
        if self.no_check && self.certificate.is_none() {
            return Ok(Scrutiny::Skipped);
        }
        run.timed("checking", || analysis::scrutinise(thesis, settings))
    }

    pub(super) fn writes(&self) -> Vec<WrittenFile<'_>> {
        WrittenFile::of("--certificate", self.certificate.as_deref())
    }

    /// Writes the certificate of the whole answer, or says that there is none.
    pub(super) fn write(&self, run: &Run<'_>, proof: Option<&Scrutiny>) -> Result<(), CliError> {
        let Some(file) = &self.certificate else { return Ok(()) };
        let why = match proof {
            Some(Scrutiny::Checked(proof)) => {
                return output::to_file(file, |out| write!(out, "{}", proof.certificate));
            }
            Some(_) => "the proof has no certificate",
            None => "the answer is no proof",
        };
        run.warn(&format!("--certificate: {} was not written, since {why}", file.display()));
        Ok(())
    }
}
