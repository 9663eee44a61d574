//! Proves things about [SHACL](https://www.w3.org/TR/shacl/) shapes without any data.
//!
//! Load documents as [`Shapes`], and ask [`implies`], [`equiv`], [`sat()`], [`diff`], [`check`] or
//! [`example`]. Each answer is a proof, a small graph that the validator has confirmed, or
//! [`Unknown`] with the reason. [`validate()`] is that validator.
//!
//! ```
//! use shapeproof::{Implication, Options, Shapes};
//!
//! let options = Options::new();
//! let at_most = |count: u32| {
//!     let text = format!(
//!         "PREFIX sh: <http://www.w3.org/ns/shacl#>  PREFIX ex: <http://example.org/>
//!          ex:Emails sh:targetClass ex:Person ; sh:path ex:email ; sh:maxCount {count} ."
//!     );
//!     Shapes::parse("emails.ttl", &text, &options)
//! };
//! let (one, two) = (at_most(1)?, at_most(2)?);
//! assert_eq!(shapeproof::implies(&one, &two, &options).holds(), Some(true));
//!
//! let Implication::NotImplied(graph) = shapeproof::implies(&two, &one, &options) else { panic!() };
//! assert!(graph.to_string().contains(r#"ex:email "a", "b""#));
//! # Ok::<(), shapeproof::Error>(())
//! ```
//!
//! Calls do their work on [`rayon`]'s current thread pool, and give the same result at any number
//! of threads.
//!
//! With the default feature `cli`, an `Invocation` runs any command with any of its flags, and gives
//! its reports as text, JSON and HTML.
//!
//! # Stability
//!
//! The interface is what this documentation shows. Later versions may add fields and variants to
//! the types that are marked non-exhaustive, and may change the wording of messages and which graph
//! is found.

mod api;
#[cfg(test)]
#[path = "../tests/common/outside.rs"]
mod outside;

pub use analysis::{
    ConfirmedGraph, Equivalence, Evidence, Failure, Implication, InfiniteGraph, Label,
    Satisfiability, Subject, Unknown, Violation,
};
pub use api::{
    Error, Options, Shape, Shapes, Validation, ValidationResult, assumptions, check, diff, equiv,
    example, implies, preserves, read_data, sat, validate,
};
#[cfg(feature = "cli")]
pub use api::{Invocation, Reports};
pub use budget::{Cancellation, Limit};
#[cfg(feature = "cli")]
pub use cli::main;
/// The terms and triples in this interface are those of this version of `oxrdf`.
pub use oxrdf;
pub use rdf::Location;
pub use semantics::{Recursion, Severity};
pub use shapes::{LeftOut, Path};

/// The result of [`diff`].
pub mod changes {
    pub use crate::analysis::{Bump, Change, ChangeKind, Diff, Note, NoteKind, Rename};
}

/// The rules and the result of [`check`].
pub mod findings {
    pub use crate::analysis::{Check, Finding, Level, OpenQuestion, Rule, Rules};
}

/// The result of [`example`].
pub mod examples {
    pub use crate::analysis::{Example, Gap};
}

/// The result of [`preserves`].
pub mod preservation {
    pub use crate::analysis::{ConstraintAfterRules, Preservation};
}

/// Certificates, and the checker that accepts them.
pub mod proofs {
    pub use crate::analysis::CheckedProof;
    pub use crate::api::Theorem;
    pub use crate::checker::{Certificate, Malformed, Rejection};
}

/// The causes of an [`Error`].
pub mod errors {
    pub use crate::analysis::UnsupportedSemantics;
    pub use crate::rdf::ReadError;
    pub use crate::shapes::{LoadError, NoSuchShape};
    pub use crate::validate::Undecided;
}

// The stages are public so that the theory tests can reach them. They are no part of the
// compatibility promise.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod certify;
#[cfg(feature = "cli")]
mod cli;
#[doc(hidden)]
pub mod emptiness;
#[doc(hidden)]
pub mod game;
#[doc(hidden)]
pub mod logic;
#[doc(hidden)]
pub mod mu;
#[doc(hidden)]
pub mod prover;
#[cfg(feature = "cli")]
mod report;
#[doc(hidden)]
pub mod theory;
#[doc(hidden)]
pub mod witness;

#[doc(hidden)]
pub use shapeproof_model::{budget, components, rdf, semantics, shapes, terms};
#[doc(hidden)]
pub use {shapeproof_sat as sat, shapeproof_validate as validate, shapeproof_verify as checker};
