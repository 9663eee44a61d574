//! The flags for checking a proof, and for writing its certificate.

use std::path::PathBuf;

use clap::Args;

use super::run::is_same_file;
use super::{CliError, Run, output};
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

    /// Refuses a file that the run reads or writes anyway.
    pub(super) fn spare<'s>(
        &self,
        run: &Run<'_>,
        inputs: impl IntoIterator<Item = &'s String>,
    ) -> Result<(), CliError> {
        let Some(file) = &self.certificate else { return Ok(()) };
        let is_input = |spec: &&String| is_same_file(file, spec);
        let input = inputs.into_iter().find(is_input).cloned();
        match input.or_else(|| run.options.ontology.iter().find(is_input).cloned()) {
            Some(spec) => Err(format!("--certificate would overwrite the input {spec}")),
            None if file.as_os_str() == "-" => Err("--certificate needs the name of a file".into()),
            None if run.options.file() == Some(file) => {
                Err("--certificate and --output name the same file".into())
            }
            None => Ok(()),
        }
        .map_err(CliError::Usage)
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
