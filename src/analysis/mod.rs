//! The commands, each reduced to questions for the prover.
//!
//! | part | job |
//! |---|---|
//! | `search`, `implies`, `equiv`, `sat` | the commands that look for one graph |
//! | `runner`, `parts`, `diff`, `check`, `example`, `preserves` | the commands that ask many questions |
//! | `scrutiny` | the checker's say on a proof, and its causes |
//! | `graphs`, `unknown` | answers as a caller sees them |
//! | `translate` | each stage, written out |

mod check;
mod diff;
mod entailment;
mod equiv;
mod example;
mod graphs;
mod implies;
mod imports;
mod parts;
mod preserves;
mod runner;
mod sat;
mod scrutiny;
mod search;
pub mod translate;
mod unknown;

pub use check::{Check, Finding, Level, OpenQuestion, Rule, Rules, check};
pub use diff::{Bump, Change, ChangeKind, Diff, Note, NoteKind, Rename};
pub use diff::{diff, failures, measure, target_all_shapes, weigh_renames, weigh_violations};
pub use equiv::Equivalence;
pub use example::{Breach, Breaches, Example, Gap, breaches, example};
pub use graphs::{ConfirmedGraph, Failure, InfiniteGraph, Violation};
pub use implies::{Implication, Sides};
#[cfg(feature = "cli")]
pub(crate) use parts::phrase;
pub use parts::{Evidence, Label, Subject};
pub use preserves::{ConstraintAfterRules, Preservation, RuleScope, consequence, preserves};
pub use runner::UnsupportedSemantics;

use crate::budget::OnProgress;
pub use sat::Satisfiability;
pub use scrutiny::{Assurance, CheckedProof, Scrutiny, assurances, scrutinise, verify};
pub use search::Analysis;
pub use translate::{Dialect, Stage, TranslateError, translate};
pub use unknown::Unknown;
