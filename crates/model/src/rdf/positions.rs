//! Where each triple of a Turtle, TriG, N-Triples or N-Quads text stands.
//!
//! The parser reports no positions, so this scanner walks the text again and yields one
//! [`TripleSpans`] per triple, in the parser's order. It builds no terms and checks nothing: the parser
//! stays the authority on what the triples are.
//!
//! The parser has a triple once its object is complete, except that it links a list in at the token
//! after the opening bracket. Where one token completes several triples, it gives the last first.

use std::ops::Range;

use super::tokens::{Span, Token, Tokens};

/// Where one triple stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TripleSpans {
    /// The subject's name, or its opening bracket.
    pub subject: Span,
    /// From the predicate to the end of the object, as far as that is on one line. An object that
    /// follows a comma on a later line, or is in a list, stands for itself.
    pub statement: Span,
    /// The object, or its opening bracket.
    pub object: Span,
}

/// A subject whose triples are being read: of a statement, in `[ ]`, or a list's current cell.
#[derive(Clone, Copy, Default)]
struct OpenSubject {
    subject: Option<Span>,
    predicate: Option<Span>,
    /// How many objects the predicate has had, or how many members the list.
    objects: u32,
    /// No further object may come. A term in that position is an N-Quads graph name.
    complete: bool,
    is_list: bool,
    /// Which place links this list to its parent.
    link: Option<usize>,
}

/// One place for each triple of the tokens that the parser has accepted.
pub fn places(tokens: &mut Tokens<'_>) -> Vec<TripleSpans> {
    let mut scanner = PositionScanner::default();
    tokens.for_each(|(token, span)| scanner.see(token, span));
    scanner.drain().collect()
}

#[derive(Default)]
pub struct PositionScanner {
    /// How many terms of a directive are still to come.
    arguments: usize,
    frame: OpenSubject,
    outer: Vec<OpenSubject>,
    places: Vec<TripleSpans>,
    /// The runs of several places that one token completes, and where the current run starts.
    batches: Vec<Range<usize>>,
    batch_start: usize,
}

impl PositionScanner {
    pub fn see(&mut self, token: Token, span: Span) {
        match token {
            _ if self.arguments > 0 => self.arguments -= 1,
            Token::Directive { arguments } => self.arguments = arguments,
            Token::Term => {
                self.next_cell(span);
                self.term(span, span);
            }
            Token::PlainString | Token::SuffixedString => {
                self.next_cell(span);
                self.end_batch();
                self.term(span, span);
            }
            Token::Mark(b'[') => {
                self.next_cell(span);
                self.open(OpenSubject { subject: Some(span), ..OpenSubject::default() });
            }
            Token::Mark(b'(') => self.open_list(span),
            Token::Mark(b']' | b')') => self.close(span),
            Token::Mark(b',') => self.frame.complete = false,
            Token::Mark(b';') => {
                self.frame = OpenSubject { subject: self.frame.subject, ..OpenSubject::default() };
            }
            Token::Mark(_) => self.frame = OpenSubject::default(),
        }
        if !matches!(token, Token::PlainString | Token::Mark(b'(')) {
            self.end_batch();
        }
    }

    /// Hands out the places so far. No statement may be open.
    pub fn drain(&mut self) -> impl Iterator<Item = TripleSpans> {
        for batch in self.batches.drain(..) {
            self.places[batch].reverse();
        }
        self.batch_start = 0;
        self.places.drain(..)
    }

    fn end_batch(&mut self) {
        let batch = self.batch_start..self.places.len();
        self.batch_start = batch.end;
        self.batches.extend((batch.len() > 1).then_some(batch));
    }

    fn open(&mut self, frame: OpenSubject) {
        self.outer.push(std::mem::replace(&mut self.frame, frame));
    }

    fn open_list(&mut self, bracket: Span) {
        self.next_cell(bracket);
        self.end_batch();
        let before = self.places.len();
        self.term(bracket, bracket);
        let link = (self.places.len() > before).then_some(before);
        self.open(OpenSubject {
            subject: Some(bracket),
            is_list: true,
            link,
            ..OpenSubject::default()
        });
    }

    fn close(&mut self, bracket: Span) {
        self.next_cell(bracket);
        let inner = std::mem::replace(&mut self.frame, self.outer.pop().unwrap_or_default());
        if !inner.is_list {
            self.term(inner.subject.unwrap_or(bracket), bracket);
        } else if let Some(link) = inner.link.and_then(|link| self.places.get_mut(link)) {
            link.statement = link.statement.through(bracket);
        }
    }

    /// The `rdf:rest` triple that comes before a list's next member, or its end.
    fn next_cell(&mut self, at: Span) {
        if self.frame.is_list && self.frame.objects > 0 {
            self.places.push(TripleSpans { subject: at, statement: at, object: at });
        }
    }

    /// Takes a complete term, given its first and last tokens.
    fn term(&mut self, first: Span, last: Span) {
        let frame = &mut self.frame;
        let Some(subject) = frame.subject else { return frame.subject = Some(first) };
        let start = match frame.predicate {
            _ if frame.is_list => first,
            None => return frame.predicate = Some(first),
            Some(_) if frame.complete => return,
            Some(predicate) if frame.objects > 0 && predicate.line != first.line => first,
            Some(predicate) => predicate,
        };
        frame.objects += 1;
        frame.complete = true;
        let statement = start.through(first).through(last);
        self.places.push(TripleSpans { subject, statement, object: first });
    }
}
