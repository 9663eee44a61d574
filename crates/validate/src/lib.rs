//! The concrete validator: a document and a graph in, a report out.
//!
//! It is the second opinion on every counterexample, so it cannot import the prover. The two share
//! only the model and the SAT solver.
//!
//! An *atom* is a shape at a node, and a *goal* is an atom that a target asks for. A constraint at
//! a focus node comes to a few *checks*, each of which is a validation result unless it is true.
//! A run has five steps, which `validator` and `run` string together:
//!
//! 1. `targets` lists the goals, within a `selection`.
//! 2. `evaluate` decides the atoms of shapes that reach no recursion on the spot. Each other atom
//!    that a goal reaches becomes a gate of a `circuit`, wired to the atoms that it refers to.
//!    `constraints` says what each component means, once, for both cases. `far` keeps long paths
//!    from being walked once for each focus node.
//! 3. `fixpoint` gives the gates the values that the semantics forces.
//! 4. `findings` collects the checks that are not true, under the goals that are not. If the
//!    semantics has several models, `models` then lets a SAT solver settle what is undefined.
//! 5. `explain` turns the findings into a `report`, on request with their `particulars`.
//!
//! `plan` holds what depends on the document alone, so the cost of a run follows the graph. No step
//! recurses over the data. What cannot be evaluated is left out, and `gaps` tells whether a verdict
//! may rest on that.

mod circuit;
mod classes;
mod constants;
mod constraints;
mod data;
mod evaluate;
mod explain;
mod far;
mod findings;
mod fixpoint;
mod gaps;
mod models;
mod near_miss;
mod pages;
mod particulars;
mod path;
mod plan;
mod reach;
mod references;
mod report;
mod report_graph;
mod rules;
mod run;
mod selection;
mod site;
mod sparql;
mod targets;
mod validator;

pub use near_miss::Sought;
pub use particulars::representative;
pub use report::{
    Cause, CauseId, Chain, ChainEnd, Particulars, Report, ResultSource, Undecided, ValidationResult,
};
pub use rules::{InferredGraph, RuleEngine, RuleLimits};
pub use selection::{GoalSelection, Shortlist};
pub use site::Site;
pub use validator::Validator;
