//! End-to-end tests: each runs the command as a user would.

mod cases;
mod certificates;
mod check;
mod check_claims;
mod check_scope;
mod command_line;
mod defects;
mod diff;
mod draft;
#[path = "../tests/common/eprover.rs"]
mod eprover;
mod example;
mod habits;
mod help;
mod input;
mod labelled;
mod left_out;
#[cfg(unix)]
mod manual;
#[path = "../tests/common/outside.rs"]
mod outside;
mod pictures;
mod pipeline;
mod preserves;
mod published;
mod queries;
mod released;
mod results;
mod review;
mod rules;
mod sandbox;
mod subclasses;
mod tptp;
mod validate;
