//! The commands, each reduced to questions for the prover.

mod answer;
mod approach;
mod check;
mod diff;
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
mod translate;

pub use crate::witness::InfiniteModel;
pub use answer::{Answer, Reason};
pub use check::{Check, Finding, Level, OpenQuestion, Rule, Rules, check};
pub use diff::{Bump, Change, ChangeKind, Diff, diff};
pub use equiv::Equivalence;
pub use example::{Breach, Breaches, Example, Gap, breaches, example};
pub use graphs::{ConfirmedGraph, Failure, InfiniteGraph, Violation};
pub use implies::{Implication, Sides};
pub(crate) use parts::phrase;
pub use parts::{Evidence, Label, Subject};
pub use prover::{Prover, Settings, Shortcuts, Stats};
pub use runner::{OnProgress, UnsupportedSemantics};
pub use sat::Satisfiability;
pub use search::{Analysis, Unknown};
pub use session::Session;
pub use translate::{Dialect, Stage, TranslateError, translate};
