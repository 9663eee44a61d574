//! Language tags and ranges from a few subtags, so that one is often a prefix of another.

use fastrand::Rng;

use super::{chance, pick};

const LANGUAGES: [&str; 6] = ["en", "en", "en", "de", "fr", "x"];
const SUBTAGS: [&str; 7] = ["gb", "GB", "us", "x", "x", "a", "b"];

/// A tag that Turtle can write. It need not be one of BCP 47.
pub fn tag(rng: &mut Rng) -> String {
    let language = pick(rng, &LANGUAGES);
    extended(rng, language)
}

pub fn range(rng: &mut Rng) -> String {
    if chance(rng, 8) { pick(rng, &["*", "", "en-", "en-*", "e"]).into() } else { tag(rng) }
}

/// The tag with up to two more subtags.
pub fn extended(rng: &mut Rng, tag: &str) -> String {
    let count = pick(rng, &[0, 0, 1, 1, 1, 2]);
    (0..count).fold(tag.to_owned(), |tag, _| format!("{tag}-{}", pick(rng, &SUBTAGS)))
}
