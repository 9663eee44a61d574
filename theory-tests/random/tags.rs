//! Language tags and ranges that Turtle can write. They need not be those of BCP 47.

use fastrand::Rng;

use super::{chance, pick};

const LANGUAGES: [&str; 5] = ["en", "en", "de", "fr", "x"];
/// Regions, a variant, and the single letters that begin an extension or private use.
const SUBTAGS: [&str; 7] = ["gb", "GB", "us", "1996", "x", "a", "b"];
const ODD_RANGES: [&str; 5] = ["*", "", "en-", "en-*", "e"];

/// A few tags, most of which are another with one more subtag.
pub fn family(rng: &mut Rng) -> Vec<String> {
    let mut tags = vec![pick(rng, &LANGUAGES).to_owned()];
    for _ in 0..rng.u8(..5) {
        let parent = pick(rng, &tags);
        tags.push(if chance(rng, 15) { pick(rng, &LANGUAGES).into() } else { child(rng, &parent) });
    }
    tags
}

pub fn range(rng: &mut Rng, family: &[String]) -> String {
    if chance(rng, 3) { pick(rng, &ODD_RANGES).into() } else { pick(rng, family) }
}

/// The tag with one more subtag.
pub fn child(rng: &mut Rng, tag: &str) -> String {
    format!("{tag}-{}", pick(rng, &SUBTAGS))
}
