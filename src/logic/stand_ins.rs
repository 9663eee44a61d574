//! A few language tags that stand for all those that no document mentions.
//!
//! Filters tell such tags apart only by the ranges that they match. Those ranges are prefixes of one
//! another, so the longest settles them all: it is the tag's *kind*.

use indexmap::{IndexMap, IndexSet};
use oxrdf::Literal;

use super::Step;
use crate::terms::language_matches;

/// The kind of the tags that match no other range.
pub(super) const ANY_RANGE: &str = "*";

/// The change of a graph up to which the rules for `sh:uniqueLang` are right: where values of a node
/// along one of the `steps` share a tag that no document mentions, swap that tag with its stand-in
/// among those values. No shape and no target notices.
pub struct StandIns {
    pub steps: IndexSet<Step>,
    /// Each kind, with a well-formed tag of that very kind if one was found.
    pub(super) kinds: IndexMap<String, Option<String>>,
}

impl StandIns {
    /// Ranges and tags are in lower case.
    pub(super) fn new(ranges: &IndexSet<String>, mentioned: &IndexSet<String>) -> Self {
        let kinds = [ANY_RANGE].into_iter().chain(ranges.iter().map(String::as_str));
        let kinds = kinds.map(|kind| (kind.to_owned(), None)).collect();
        let mut stand_ins = Self { steps: IndexSet::new(), kinds };
        for place in 0..stand_ins.kinds.len() {
            let kind = stand_ins.kinds.keys()[place].clone();
            stand_ins.kinds[place] = candidates(&kind).into_iter().find(|tag| {
                !mentioned.contains(tag)
                    && stand_ins.kind_of(tag) == kind
                    && Literal::new_language_tagged_literal("", tag).is_ok()
            });
        }
        stand_ins
    }

    /// The stand-in for a tag that no document mentions.
    pub fn of(&self, tag: &str) -> Option<&str> {
        self.kinds[self.kind_of(tag)].as_deref()
    }

    fn kind_of(&self, tag: &str) -> &str {
        let matched = self.kinds.keys().skip(1).filter(|range| language_matches(tag, range));
        matched.max_by_key(|range| range.len()).map_or(ANY_RANGE, String::as_str)
    }
}

/// The most familiar first.
fn candidates(kind: &str) -> Vec<String> {
    let suffixes = match kind {
        ANY_RANGE => return ["en", "de", "fr", "tlh"].map(String::from).into(),
        _ if kind.contains('-') => ["x-a", "x-b", "a-aa"],
        _ => ["gb", "x-a", "us"],
    };
    suffixes.map(|suffix| format!("{kind}-{suffix}")).into()
}
