//! `validate --endpoint`, against real stores and against a mock that can be made to fail.

mod agreement;
mod command;
mod faults;
mod mock;
#[path = "../common/outside.rs"]
mod outside;
#[path = "../common/papers.rs"]
mod papers;
#[expect(dead_code, unused_imports, reason = "it has what the theory tests need too")]
#[path = "../../theory-tests/random/mod.rs"]
mod random;
#[path = "../common/recursions.rs"]
mod recursions;
#[expect(dead_code, reason = "it has what the corpus needs too")]
#[path = "../../corpus/sandbox.rs"]
mod sandbox;
mod servers;
mod suites;
