//! What `diff`, `check` and `example` share: ways to ask and to speak about a part of a document.
//!
//! The prover knows only whole shapes. So these commands find a constraint or a target in the
//! `outline`, follow `routes` to it, and isolate it in `probes`, which they put in `questions`.
//! What they report has `labels` in short `phrase`s, a `key` for baselines, and `evidence`.

mod evidence;
mod key;
mod labels;
mod outline;
pub(crate) mod phrase;
mod probes;
mod questions;
mod routes;

pub use evidence::Evidence;
pub use labels::{Label, Subject};

pub(super) use evidence::{accepted, unconfirmed};
pub(super) use key::Key;
pub(super) use outline::{
    Element, Mention, Outline, ShapeSet, constraints_of, is_conjunctive, is_positive,
};
pub(super) use probes::{ALWAYS, Copies, Imported, Probes, bare, map_shapes};
pub(super) use questions::{VALID, conforms, fails, some_node, spare_node};
pub(super) use routes::Descent;
