//! From offsets in a text to lines and columns, at a cost that does not grow with a line's length.

use std::ops::Range;

use super::tokens::Span;

/// How many bytes lie between two running counts of characters.
const STRIDE: usize = 64;

pub struct TextRuler<'a> {
    bytes: &'a [u8],
    line_starts: Vec<usize>,
    /// How many characters start before each stride.
    counts: Vec<usize>,
}

impl<'a> TextRuler<'a> {
    pub fn new(text: &'a str) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let mut counts = vec![0];
        for stride in text.as_bytes().chunks(STRIDE) {
            counts.push(counts[counts.len() - 1] + characters(stride));
        }
        Self {
            bytes: text.as_bytes(),
            line_starts: [0].into_iter().chain(breaks).collect(),
            counts,
        }
    }

    /// The part of a range that is on its first line.
    pub fn span(&self, range: Range<usize>) -> Span {
        let line = self.line_starts.partition_point(|&start| start <= range.start);
        let end = self.line_starts.get(line).map_or(range.end, |next| range.end.min(next - 1));
        let [margin, start, end] =
            [self.line_starts[line - 1], range.start, end].map(|at| self.characters_before(at));
        Span { line: line as u32, column: (start - margin + 1) as u32, width: (end - start) as u32 }
    }

    fn characters_before(&self, at: usize) -> usize {
        self.counts[at / STRIDE] + characters(&self.bytes[at - at % STRIDE..at])
    }
}

/// Counts the bytes that do not continue a character.
fn characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
