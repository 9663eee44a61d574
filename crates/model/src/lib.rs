//! What a SHACL document says: from files to typed shapes, and the choices that give them meaning.
//!
//! This crate is all that the validator and the prover have in common. It is a part of
//! `shapeproof`, and only what that crate documents is stable.

pub mod budget;
pub mod components;
#[cfg(test)]
#[path = "../../../tests/common/outside.rs"]
mod outside;
pub mod rdf;
pub mod semantics;
pub mod shapes;
pub mod stack;
pub mod terms;
pub mod vocabulary;
