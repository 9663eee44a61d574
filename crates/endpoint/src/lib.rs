//! Validation of data that is behind a SPARQL endpoint.
//!
//! The store never gives a verdict. It only rules out focus nodes that surely conform, and the
//! validator judges the others, the *suspects*, on an [`Excerpt`] that has all they reach. So the
//! report is the one that the whole graph would give.
//!
//! 1. `screen` turns a shape into a `condition` that every violating node meets. `term_tests` and
//!    `regex` say what a store may be trusted to decide about one term; the rest counts as a doubt.
//! 2. `targets` asks for the focus nodes that meet it.
//! 3. `crawl` fetches what those reach, along the `itinerary` of the shapes. No query can name a
//!    blank node, so `blanks` gets all their triples in one answer.
//!
//! `excerpt` strings these together. Below them, `store` makes sure that an answer is whole, `http`
//! talks to the one URL, `rows` reads its answers and `syntax` writes the terms of queries.

mod blanks;
mod condition;
mod crawl;
mod edges;
mod error;
mod excerpt;
mod http;
mod itinerary;
mod regex;
mod rows;
mod screen;
mod store;
mod syntax;
mod targets;
mod term_tests;
mod tls;

pub use error::EndpointError;
pub use excerpt::{Excerpt, ExcerptRequest, Overfetch};
pub use http::{Credentials, Endpoint, Traffic};
pub use store::Store;
