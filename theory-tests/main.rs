//! The theorems that the procedure rests on, as seeded property tests.
//!
//! `SHAPEPROOF_CASES` sets how many cases each test tries, and `SHAPEPROOF_SEED` the first seed.

mod case;
mod certificates;
mod contract;
mod corners;
#[path = "../tests/common/eprover.rs"]
mod eprover;
mod explained;
mod finite;
mod generators;
mod hard;
mod implication;
mod judge;
mod orders;
#[path = "../tests/common/outside.rs"]
mod outside;
mod paths;
mod planted;
mod queries;
mod random;
mod reports;
mod rewrites;
mod rules;
mod search;
mod steps;
mod structure;
mod terms;
mod tptp;
mod traces;
mod translation;
