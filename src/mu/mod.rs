//! From rules to the graded hybrid μ-calculus.
//!
//! Two mutually recursive functions translate a shape: tr⁺ says "is true" and tr⁻ says "is false".
//! A negation swaps them (Figure 4 and Theorem 3 of the paper; Theorem 4 for documents).
//! [`Formula`] is their result written out, which can be exponentially large.
//! [`Equations`] is the same with one equation for each shape and claim, which is linear,
//! and with priorities in place of the nesting of fixed points.

mod equations;
mod formula;

pub use equations::{Body, Equation, Equations, Modal, StateId};
pub use formula::{Fixpoint, Formula, TooLarge};
