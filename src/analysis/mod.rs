//! The commands, each reduced to questions for the prover.
//!
//! | part | job |
//! |---|---|
//! | `prover`, `settings`, `stats` | documents, lowered once, and questions dealt to threads |
//! | `session`, `approach`, `relaxation`, `answer` | one question, from the game to its answer |
//! | `search`, `implies`, `equiv`, `sat` | the commands that look for one graph |
//! | `runner`, `parts`, `diff`, `check`, `example` | the commands that ask many questions |
//! | `graphs`, `unknown` | answers as a caller sees them |
//! | `translate` | each stage, written out |

mod answer;
mod approach;
mod check;
mod diff;
mod entailment;
mod equiv;
mod example;
mod graphs;
mod implies;
mod parts;
mod prover;
mod relaxation;
mod runner;
mod sat;
mod search;
mod session;
mod settings;
mod stats;
mod translate;
mod unknown;

pub use crate::witness::InfiniteModel;
pub use answer::{Answer, Reason};
pub use check::{Check, Finding, Level, OpenQuestion, Rule, Rules, check};
pub use diff::{Bump, Change, ChangeKind, Diff};
pub use entailment::diff;
pub use equiv::Equivalence;
pub use example::{Breach, Breaches, Example, Gap, breaches, example};
pub use graphs::{ConfirmedGraph, Failure, InfiniteGraph, Violation};
pub use implies::{Implication, Sides};
pub(crate) use parts::phrase;
pub use parts::{Evidence, Label, Subject};
pub use prover::Prover;
pub use runner::{OnProgress, UnsupportedSemantics};
pub use sat::Satisfiability;
pub use search::Analysis;
pub use session::Session;
pub use settings::{Settings, Shortcuts};
pub use stats::Stats;
pub use translate::{Dialect, Stage, TranslateError, translate};
pub use unknown::Unknown;
