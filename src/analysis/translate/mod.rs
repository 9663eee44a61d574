//! Each stage of the procedure in a form that can be read.
//!
//! With one document the question is whether it is satisfiable, and with two whether some graph is
//! valid under the first and not under the second. [`tptp`] puts the same question to other
//! provers, and uses no stage.

mod formula;
mod game;
mod notation;
mod rules;
mod states;
pub mod tptp;

use notation::Notation;

use crate::budget::Limit;
use crate::logic::{ClassModel, Premise};
use crate::prover::{Prover, Settings};
use crate::shapes::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    NormalForm,
    Equations,
    Formula,
    Automaton,
    Game,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Text,
    Dot,
    PgSolver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TranslateError {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("only the automaton can be written as DOT, and only the game in PGSolver's format")]
    WrongDialect,
    #[error("the formula is too large to write out; `--to equations` says the same in linear size")]
    TooLarge,
    #[error("under this semantics these documents have no translation, only a bounded search")]
    NoTranslation,
}

/// One stage for one or two documents.
pub fn translate(
    documents: &[&Document],
    settings: &Settings,
    stage: Stage,
    dialect: Dialect,
) -> Result<String, TranslateError> {
    let prover = Prover::new(documents, settings);
    if !prover.is_exact() {
        return Err(TranslateError::NoTranslation);
    }
    let premise = Premise { valid_under: Some(0), ..Premise::default() };
    let problem = prover.problem(ClassModel::needed_by(documents), premise);
    let notation = Notation::new(documents, &problem.automaton);
    let lines = match (stage, dialect) {
        (Stage::NormalForm, Dialect::Text) => rules::normal_form(&notation),
        (Stage::Equations, Dialect::Text) => states::equations(&notation),
        (Stage::Formula, Dialect::Text) => formula::formula(&notation, prover.reading())?,
        (Stage::Automaton, Dialect::Text) => states::automaton(&notation),
        (Stage::Automaton, Dialect::Dot) => states::dot(&notation),
        (Stage::Game, Dialect::Text) => game::Played::new(&notation, &problem)?.text(),
        (Stage::Game, Dialect::PgSolver) => game::Played::new(&notation, &problem)?.pgsolver(),
        _ => return Err(TranslateError::WrongDialect),
    };
    Ok(lines.join("\n") + "\n")
}
