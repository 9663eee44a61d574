//! Sets of characters.

use std::ops::Range;

const SURROGATES: Range<u32> = 0xD800..0xE000;
pub const END: u32 = 0x11_0000;

/// A set of Unicode scalar values, as the sorted code points at which membership flips.
///
/// It never holds a surrogate, so equal sets have equal representations.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet(Vec<u32>);

impl CharSet {
    pub fn any() -> Self {
        Self::from_ranges(std::iter::once(0..END))
    }

    pub fn one(c: char) -> Self {
        Self::between(c, c)
    }

    pub fn between(first: char, last: char) -> Self {
        Self::from_ranges(std::iter::once(first as u32..last as u32 + 1))
    }

    /// The scalar values in these ranges of code points, which may overlap.
    pub fn from_ranges(ranges: impl IntoIterator<Item = Range<u32>>) -> Self {
        let around_surrogates = |range: Range<u32>| {
            let below = range.start..range.end.min(SURROGATES.start);
            [below, range.start.max(SURROGATES.end)..range.end.min(END)]
        };
        let mut ranges: Vec<_> = ranges.into_iter().flat_map(around_surrogates).collect();
        ranges.retain(|range| !range.is_empty());
        ranges.sort_by_key(|range| range.start);
        let mut flips: Vec<u32> = Vec::new();
        for range in ranges {
            match flips.last_mut() {
                Some(end) if range.start <= *end => *end = range.end.max(*end),
                _ => flips.extend([range.start, range.end]),
            }
        }
        Self(flips)
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<u32>> + '_ {
        self.0.chunks_exact(2).map(|pair| pair[0]..pair[1])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> u64 {
        self.ranges().map(|range| range.len() as u64).sum()
    }

    pub fn contains(&self, c: char) -> bool {
        self.first_from(c as u32) == Some(c)
    }

    /// The lowest member that is not below the code point.
    pub fn first_from(&self, code_point: u32) -> Option<char> {
        let flips = self.0.partition_point(|&flip| flip <= code_point);
        char::from_u32(if flips % 2 == 1 { code_point } else { *self.0.get(flips)? })
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges().chain(other.ranges()))
    }

    pub fn complement(&self) -> Self {
        let flips: Vec<u32> = [&[0], &self.0[..], &[END]].concat();
        Self::from_ranges(flips.chunks_exact(2).map(|pair| pair[0]..pair[1]))
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }
}
