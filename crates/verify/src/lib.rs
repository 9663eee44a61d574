//! The checker: documents and a certificate in, accepted or not out.
//!
//! It is the second opinion on every proof, so it cannot import the prover, and it does no search.
//! It reads SHACL into a small logic of its own, and lists what must be shown. A certificate is a
//! list of *clauses*, each true of every two terms in every graph that meets the premises.
//!
//! Read the modules in this order:
//!
//! | module | job |
//! |---|---|
//! | `logic` | The formulas, and what each means |
//! | `shapes` | The formula of each shape and target |
//! | `thesis` | The question, as premises and goals |
//! | `laws`, `terms` | The clauses that hold in every graph |
//! | `certificate` | The steps, and their text |
//! | `check` | Why each step holds |
//!
//! For example, let each `ex:C` have at most one `ex:p` under A, and at most two under B. With `c`
//! for the class, the premise is `¬c ∨ ¬≥2 p` and the goal is `¬c ∨ ¬≥3 p`. The clause `¬p ∨ p` is
//! true by propagation. It says that whatever `≥3 p` counts, `≥2 p` counts too, so counting gives
//! `¬≥3 p ∨ ≥2 p`. Propagation from that and the premise gives the goal.
//!
//! # What is trusted
//!
//! - This crate.
//! - `shapeproof-model`: the parsers, the typed documents, which terms a filter accepts, the order of
//!   values, the vocabulary of a document, and that opaque constraints of equal meaning agree.
//! - The [`Expert`], for those steps alone that the result lists as [`Assumed`].

mod certificate;
mod check;
pub mod laws;
mod logic;
mod shapes;
pub mod terms;
mod thesis;

pub use certificate::{
    Abbreviation, Certificate, Connective, Malformed, Principle, Proof, ProofStep,
};
pub use check::{Assumed, Expert, Rejection, check};
pub use logic::{Approximant, Expr, Exprs, Induction, Prop, clause};
pub use shapes::{EncodedShape, QuerySite};
pub use thesis::{Encoding, Obligation, QueryLaw, Thesis, ThesisKind};
