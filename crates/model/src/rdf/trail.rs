//! Where the triples of a file of data stand, in about four bytes for each.
//!
//! A pipe cannot be read again, and a second pass over a file would cost as much as the first. So
//! the readers note what they pass, and only [`locate`](super::locate) makes locations of it.

use std::sync::Arc;

use bitvec::slice::BitSlice;

use super::tokens::Span;
use super::unplaced::UnplacedText;

/// Where the subject and the object of a triple begin.
pub type TripleStart = [Span; 2];

/// The starts of some triples, in order. Each line is stored as its distance from the last.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// Numbers in LEB128.
    bytes: Vec<u8>,
    len: usize,
    line: u32,
    /// With this, what stands for a line is the number of the triple in that text, counted from 0.
    pub unplaced: Option<Arc<UnplacedText>>,
}

impl Trail {
    /// The trail of a text that has so many triples, whose places are not known yet.
    pub fn deferred(text: UnplacedText, triples: u32) -> Self {
        let numbers = (0..triples).map(|line| [Span { line, ..Span::default() }; 2]);
        Self { unplaced: Some(Arc::new(text)), ..numbers.collect() }
    }

    /// This trail if it is that of so many triples, and otherwise one that has no lines.
    pub fn fitted_to(self, triples: usize) -> Self {
        if self.len == triples {
            self
        } else {
            (0..triples).map(|_| TripleStart::default()).collect()
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, starts: TripleStart) {
        for Span { line, column, .. } in starts {
            let ahead = line.wrapping_sub(self.line).cast_signed();
            self.write(((ahead << 1) ^ (ahead >> 31)).cast_unsigned());
            self.write(column);
            self.line = line;
        }
        self.len += 1;
    }

    fn write(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    pub fn iter(&self) -> impl Iterator<Item = TripleStart> {
        let (mut bytes, mut line) = (self.bytes.iter(), 0_u32);
        let mut read = move || {
            let mut number = 0;
            for (&byte, shift) in bytes.by_ref().zip((0..).step_by(7)) {
                number |= u32::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    break;
                }
            }
            number
        };
        let mut span = move || {
            let zigzag = read();
            line = line.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
            Span { line, column: read(), width: 0 }
        };
        (0..self.len).map(move |_| [span(), span()])
    }

    /// Removes the triples whose bit is set.
    pub fn remove(&mut self, marked: &BitSlice) {
        if marked.any() {
            let all = self.iter().zip(marked.iter().by_vals());
            let kept = all.filter_map(|(it, is_marked)| (!is_marked).then_some(it)).collect();
            *self = Self { unplaced: self.unplaced.take(), ..kept };
        }
    }
}

impl FromIterator<TripleStart> for Trail {
    fn from_iter<I: IntoIterator<Item = TripleStart>>(starts: I) -> Self {
        let mut trail = Self::default();
        starts.into_iter().for_each(|starts| trail.push(starts));
        trail
    }
}

/// Counts lines and characters on a way forwards through a text.
pub struct Odometer<'t> {
    unseen: &'t str,
    at: Span,
}

impl<'t> Odometer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { unseen: text, at: Span::START }
    }

    /// Where a slice of the text begins. It may not begin before the last one did.
    pub fn place_of(&mut self, slice: &str) -> Span {
        let passed;
        (passed, self.unseen) =
            self.unseen.split_at(slice.as_ptr().addr() - self.unseen.as_ptr().addr());
        let last_line = match passed.rsplit_once('\n') {
            Some((lines, last)) => {
                let breaks = 1 + lines.bytes().filter(|&byte| byte == b'\n').count();
                self.at = Span { line: self.at.line + breaks as u32, ..Span::START };
                last
            }
            None => passed,
        };
        let characters =
            if last_line.is_ascii() { last_line.len() } else { last_line.chars().count() };
        self.at.column = self.at.column.saturating_add(characters as u32);
        self.at
    }
}

impl Span {
    pub const START: Self = Self { line: 1, column: 1, width: 0 };

    /// This place in a part of a text, as a place in the whole, where the part begins at `start`.
    pub fn counted_from(self, start: Self) -> Self {
        match self.line {
            1 => Self { column: start.column.saturating_add(self.column - 1), ..start },
            line => Self { line: start.line.saturating_add(line - 1), ..self },
        }
    }
}
