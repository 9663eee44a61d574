//! Finds the pitfalls of a stream, and the places of its triples, on its way to the parser.

use std::io::{self, BufRead, Read};

use super::literal_subjects;
use super::positions::PositionScanner;
use super::tokens::{Pitfall, Span, Token, Tokens};
use super::trail::Trail;

const BATCH_BYTES: u64 = 1 << 16;

/// Passes a text on, with a stand-in for each literal that is a subject, and goes through its
/// tokens in batches of whole lines. No token but a long string goes on from one line to the next.
pub struct PitfallScanner<R> {
    text: R,
    batch: Vec<u8>,
    handed_out: usize,
    lines_before: u32,
    open_quote: Option<u8>,
    /// Where the long string began that the last batch ended in.
    open_string: Option<Span>,
    until_subject: Option<usize>,
    positions: PositionScanner,
    pub trail: Trail,
    pub first_literal_subject: Option<Span>,
    /// The first in the text so far.
    pub pitfall: Option<Pitfall>,
}

impl<R: BufRead> PitfallScanner<R> {
    pub fn new(text: R) -> Self {
        let batch = Vec::new();
        Self {
            text,
            batch,
            handed_out: 0,
            lines_before: 0,
            open_quote: None,
            open_string: None,
            until_subject: Some(0),
            positions: PositionScanner::default(),
            trail: Trail::default(),
            first_literal_subject: None,
            pitfall: None,
        }
    }

    fn next_batch(&mut self) -> io::Result<()> {
        // A line of our own comes first, to open the string again.
        self.batch.clear();
        self.batch.extend(self.open_quote.into_iter().flat_map(|quote| [quote; 3]));
        self.batch.push(b'\n');
        self.handed_out = self.batch.len();
        self.text.by_ref().take(BATCH_BYTES).read_to_end(&mut self.batch)?;
        self.text.read_until(b'\n', &mut self.batch)?;

        // And one comes last, so that the end of the batch is not taken for the end of the text.
        let end = self.batch.len();
        self.batch.extend((!self.text.fill_buf()?.is_empty()).then_some(b'\n'));
        let mut tokens = Tokens::new(&self.batch, self.lines_before);
        tokens.until_subject = self.until_subject;
        while let Some((token, span)) = tokens.next() {
            let span = self.open_string.take().unwrap_or(span);
            if tokens.open_quote.is_some() {
                self.open_string = Some(span);
                continue;
            }
            self.positions.see(token, span);
            if matches!(token, Token::Mark(b'.' | b'}')) {
                self.positions.drain().for_each(|it| self.trail.push([it.subject, it.object]));
            }
        }
        (self.pitfall, self.open_quote) = (self.pitfall.or(tokens.pitfall), tokens.open_quote);
        self.until_subject = tokens.until_subject;
        let mut literals = tokens.literal_subjects;
        self.batch.truncate(end);
        if let Some(first) = literals.first() {
            self.first_literal_subject.get_or_insert(first.span);
            literals.iter_mut().for_each(|literal| literal.bytes.end = literal.bytes.end.min(end));
            self.batch = literal_subjects::replaced(&self.batch, &literals);
        }

        let lines = self.batch[self.handed_out..].iter().filter(|&&byte| byte == b'\n').count();
        self.lines_before = self.lines_before.saturating_add(lines as u32);
        Ok(())
    }
}

impl<R: BufRead> Read for PitfallScanner<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.handed_out == self.batch.len() {
            self.next_batch()?;
        }
        let length = (&self.batch[self.handed_out..]).read(buffer)?;
        self.handed_out += length;
        Ok(length)
    }
}
