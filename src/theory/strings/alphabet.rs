//! Classes of characters that an automaton treats alike, and how plain each is to read.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::terms::chars::{CharSet, END};

/// Which characters a string may use. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plainness {
    Alphanumeric,
    Printable,
    Any,
}

/// Ranges of characters, the plainest first. A character counts under the first that holds it.
const PREFERENCE: [(char, char, Plainness); 8] = [
    ('a', 'z', Plainness::Alphanumeric),
    ('0', '9', Plainness::Alphanumeric),
    ('A', 'Z', Plainness::Alphanumeric),
    ('-', '/', Plainness::Printable),
    ('!', '~', Plainness::Printable),
    (' ', ' ', Plainness::Printable),
    ('À', char::MAX, Plainness::Any),
    ('\0', char::MAX, Plainness::Any),
];

/// A division of the code points, as the start and the class of each stretch.
#[derive(Clone)]
pub struct Alphabet(Vec<(u32, u32)>);

impl Alphabet {
    pub fn of_set(set: &CharSet) -> Self {
        let flips = set.ranges().flat_map(|range| [(range.start, 1), (range.end, 0)]);
        Self([(0, 0)].into_iter().chain(flips).collect())
    }

    /// The coarsest partition that separates whatever one of these does.
    pub fn refining(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self(vec![(0, 0)]), |a, b| {
            let mut starts: Vec<u32> = a.0.iter().chain(&b.0).map(|&(start, _)| start).collect();
            starts.sort();
            starts.dedup();
            let mut classes = FxHashMap::default();
            let classify = |start| {
                let fresh = classes.len() as u32;
                (start, *classes.entry((a.class_of(start), b.class_of(start))).or_insert(fresh))
            };
            Self(starts.into_iter().map(classify).collect())
        })
    }

    pub fn class_of(&self, code_point: u32) -> u32 {
        self.0[self.0.partition_point(|&(start, _)| start <= code_point) - 1].1
    }
}

/// Characters that are interchangeable, and equally plain.
pub struct Letter {
    pub chars: CharSet,
    pub first: char,
    pub plainness: Plainness,
}

/// The classes that refine these partitions, the plainest first.
pub fn classes(parts: impl Iterator<Item = Alphabet>) -> Vec<Letter> {
    let preferred = PREFERENCE.map(|(a, b, _)| Alphabet::of_set(&CharSet::between(a, b)));
    let Alphabet(stretches) = Alphabet::refining(preferred.into_iter().chain(parts));
    let ends = stretches.iter().skip(1).map(|&(start, _)| start).chain([END]);
    let mut members: FxHashMap<u32, Vec<Range<u32>>> = FxHashMap::default();
    for (&(start, class), end) in stretches.iter().zip(ends) {
        members.entry(class).or_default().push(start..end);
    }
    let class = |ranges| {
        let chars = CharSet::from_ranges(ranges);
        let first = chars.first_from(0)?;
        Some(Letter { chars, first, plainness: PREFERENCE[rank(first)].2 })
    };
    let mut classes: Vec<Letter> = members.into_values().filter_map(class).collect();
    classes.sort_by_key(|class| (rank(class.first), class.first));
    classes
}

/// The plainest character of a set.
pub fn plainest(set: &CharSet) -> Option<char> {
    PREFERENCE.iter().find_map(|&(a, b, _)| set.first_from(a as u32).filter(|&c| c <= b))
}

fn rank(c: char) -> usize {
    PREFERENCE.iter().take_while(|&&(first, last, _)| !(first..=last).contains(&c)).count()
}
