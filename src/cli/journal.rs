//! The warnings of a run: printed as they arise, and kept for its answer.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::CommonFlags;
use super::output::to_stderr;
use crate::report::caveats::{Caveats, Warning};

/// The most kinds of warning that are printed at once.
const WARNINGS_SHOWN: usize = 20;

/// The command writes it, and the watchdog reads it too.
pub(super) struct Journal {
    warnings: Mutex<Vec<Warning>>,
    assumptions: OnceLock<Vec<String>>,
    is_quiet: bool,
    /// Whether the report goes to a file, and may be read far from standard error.
    is_filed: bool,
}

impl Journal {
    pub(super) fn new(options: &CommonFlags) -> Self {
        Self {
            warnings: Mutex::default(),
            assumptions: OnceLock::new(),
            is_quiet: options.quiet,
            is_filed: options.file().is_some() && !options.file_is_rdf(),
        }
    }

    pub(super) fn warn(&self, warnings: Vec<Warning>) {
        if !self.is_quiet {
            let remarks = Warning::remarks(&warnings);
            for remark in remarks.iter().take(WARNINGS_SHOWN) {
                to_stderr(&format!("warning: {}", remark.text));
            }
            if let more @ 1.. = remarks.len().saturating_sub(WARNINGS_SHOWN) {
                to_stderr(&format!("warning: {more} more, which --format json lists"));
            }
        }
        self.keep(warnings);
    }

    /// Keeps warnings without printing them.
    pub(super) fn keep(&self, warnings: impl IntoIterator<Item = Warning>) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
    }

    /// Notes what any proof of this run assumes about the data.
    pub(super) fn assume(&self, assumptions: Vec<String>) {
        self.assumptions.get_or_init(|| assumptions);
    }

    pub(super) fn caveats(&self, has_proof: bool) -> Caveats {
        Caveats {
            warnings: self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone(),
            assumed: has_proof.then(|| self.assumptions.get().cloned().unwrap_or_default()),
            scrutiny: None,
            were_shown: !self.is_quiet && !self.is_filed,
        }
    }
}
