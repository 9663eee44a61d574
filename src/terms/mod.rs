//! RDF terms: lexical forms, ordering and patterns, and finding terms that meet filters.
//!
//! A [`Filter`] is a constraint that looks at one term. [`Filter::try_accepts`] is its definition, on
//! which the validator rests. The [`Theory`] answers the opposite question for the analysis, which
//! terms pass, and holds each one that it offers against that definition.

mod accept;
mod chars;
mod datatype;
mod duration;
mod filter;
mod moment;
mod numeral;
mod pattern;
mod strings;
#[cfg(test)]
mod tests;
mod theory;
mod value;

pub(crate) use accept::{PreparedFilter, language_matches};
pub(crate) use datatype::XSD;
pub use filter::{Comparison, Filter, Kinds, TermSet};
pub use pattern::{Pattern, Undecided};
pub(crate) use theory::letters;
pub use theory::{Found, Theory};
pub(crate) use value::{can_compare, is_clearly_less, is_number};
pub use value::{compare, is_well_formed};
