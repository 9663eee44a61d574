//! RDF terms: lexical forms, ordering and patterns.
//!
//! A [`Filter`] is a constraint that looks at one term. [`Filter::try_accepts`] is its definition, on
//! which the validator rests, and against which the prover's theory of terms holds what it offers.

mod accept;
pub mod chars;
pub mod datatype;
pub mod duration;
mod filter;
pub mod moment;
pub mod numeral;
pub mod pattern;
pub mod value;

pub use accept::{PreparedFilter, language_matches};
pub use datatype::XSD;
pub use filter::{Comparison, Filter, Kinds, TermSet};
pub use pattern::{MatchUndecided, Pattern};
pub use value::{can_compare, is_clearly_less, is_number};
pub use value::{compare, is_well_formed};
