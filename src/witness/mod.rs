//! From a strategy to a small graph that the validator confirms.
//!
//! Anything may propose a [`Candidate`], but only the [`Judge`] makes a [`Witness`] of it. So a
//! mistake in the other modules can cost an answer, and cannot give a wrong graph.
//!
//! 1. `realise` folds the strategy (`unfold`) and chooses its terms (`labelling`).
//! 2. If the judge objects, `repair` tries small changes to that graph.
//! 3. Failing that, `search` asks a SAT solver for any graph of a few nodes.
//! 4. `polish` makes the witness small and readable.
//!
//! Where only an infinite graph was found, `infinite` presents it. That is the one graph that the
//! judge does not see.

mod candidate;
mod edit;
mod examiner;
mod infinite;
mod judge;
mod labelling;
mod lexicon;
mod objection;
mod polish;
mod realise;
mod repair;
mod search;
mod unfold;

pub use candidate::Candidate;
pub use infinite::InfiniteModel;
pub use judge::{Judge, Witness};
pub use objection::{Blame, Objection};
pub use polish::Polisher;
pub use realise::{Setback, realise};
pub use repair::repair;
pub use search::search;
pub use unfold::MOST_EDGES;
