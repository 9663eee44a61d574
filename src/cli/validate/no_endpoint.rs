//! What stands for `endpoint.rs` in a build that has no HTTP.

use clap::Args;

use super::ValidationInput;
use crate::cli::progress::Bar;
use crate::cli::{CliError, Run};
use crate::semantics::Semantics;
use crate::shapes::Document;
use crate::validate::Undecided;

#[derive(Args, Debug)]
pub(super) struct EndpointFlags {
    #[arg(long, hide = true)]
    endpoint: Option<String>,
}

impl EndpointFlags {
    pub(super) fn name(&self) -> Option<String> {
        None
    }

    pub(super) fn add_to(
        &self,
        files: ValidationInput,
        _: (&Document, &Semantics),
        _: bool,
        _: &Bar,
        _: &Run<'_>,
    ) -> Result<Result<ValidationInput, Undecided>, CliError> {
        const MISSING: &str = "this build has no --endpoint, which takes the feature `endpoint`";
        if self.endpoint.is_some() { Err(CliError::Usage(MISSING.into())) } else { Ok(Ok(files)) }
    }
}
