//! The language tags that some conditions allow.
//!
//! Unless a condition names the very tag, there are none or endless ones: a tag that meets the
//! conditions still does when cut back to the longest range that it must match, and given a
//! subtag that no condition mentions.

use oxrdf::Literal;

use crate::terms::Filter;

const FAMILIAR: [&str; 8] = ["en", "de", "fr", "es", "it", "nl", "pt", "ja"];
/// A subtag has at most eight characters.
const MAX_SUBTAG: u32 = 99_999_999;

pub enum Tags {
    One(String),
    /// These, if they meet the conditions, and their extensions. There may be others.
    Endless(Vec<String>),
}

type TagConditions<'a> = [(&'a Filter, bool)];

impl Tags {
    /// It is `None` if it is proved that no tag meets the conditions.
    pub fn meeting(conditions: &TagConditions) -> Option<Self> {
        let (mut stems, mut longest) = (Vec::new(), 0);
        for &(filter, holds) in conditions {
            let mentioned = match filter {
                Filter::Language(tag) if holds => {
                    return meets(conditions, tag).then(|| Self::One(tag.to_ascii_lowercase()));
                }
                Filter::Language(tag) => std::slice::from_ref(tag),
                Filter::LanguageIn(ranges) => ranges,
                _ => &[],
            };
            longest = mentioned.iter().map(String::len).fold(longest, usize::max);
            let ranges = mentioned.iter().filter(|range| holds && *range != "*");
            stems.extend(ranges.map(|range| range.to_ascii_lowercase()));
        }
        let unmentioned = "0".repeat(longest + 1);
        let can_grow = |stem: &String| meets(conditions, &format!("{stem}-{unmentioned}"));
        stems.retain(can_grow);
        if meets(conditions, &unmentioned) {
            let letters = || 'a'..='z';
            let pairs = letters().flat_map(|a| letters().map(move |b| format!("{a}{b}")));
            let others = FAMILIAR.into_iter().map(String::from).chain(pairs).chain(["x-a".into()]);
            stems.extend(others.filter(can_grow).take(FAMILIAR.len()));
        } else if stems.is_empty() {
            return None;
        }
        Some(Self::Endless(stems))
    }

    pub fn are_endless(&self) -> bool {
        matches!(self, Self::Endless(_))
    }

    pub fn each<'a>(&'a self, conditions: &'a TagConditions) -> impl Iterator<Item = String> + 'a {
        let (plain, stems) = match self {
            Self::One(tag) => (std::slice::from_ref(tag), &[][..]),
            Self::Endless(stems) => (&stems[..], &stems[..]),
        };
        // Private use, or else an extension. A range may rule out all that follow one of them.
        let mut joints = stems.iter().flat_map(|stem| ["x", "a", "aa"].map(|joint| (stem, joint)));
        let extensions = joints.find(|(stem, joint)| {
            let last = format!("{stem}-{joint}-{MAX_SUBTAG}");
            is_well_formed(&last) && meets(conditions, &last)
        });
        let extended = extensions.into_iter().flat_map(|(stem, joint)| {
            (1..=MAX_SUBTAG).map(move |n| format!("{stem}-{joint}-{n:02}"))
        });
        let tags = plain.iter().cloned().chain(extended);
        tags.filter(|tag| is_well_formed(tag) && meets(conditions, tag))
    }
}

fn meets(conditions: &TagConditions, tag: &str) -> bool {
    let literal = Literal::new_language_tagged_literal_unchecked("", tag);
    conditions.iter().all(|(filter, holds)| filter.accepts((&literal).into()) == *holds)
}

fn is_well_formed(tag: &str) -> bool {
    Literal::new_language_tagged_literal("", tag).is_ok()
}
