//! The validator, held against the standard, the literature and the definitions of the semantics.

mod definitions;
mod enumeration;
mod examples;
mod far;
#[path = "../common/outside.rs"]
mod outside;
#[path = "../common/papers.rs"]
mod papers;
#[path = "../common/recursions.rs"]
mod recursions;
mod results;
mod sparql;
mod support;
mod w3c;
