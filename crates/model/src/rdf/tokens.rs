//! Turtle's tokens, told apart only as far as finding positions and pitfalls needs.
//!
//! They end where the lenient parser ends them, in any text. The lexer in `graph` has the opposite
//! contract: it builds terms, and gives up at whatever is odd.

use std::sync::Arc;

use super::Location;
use super::foreign::RDF_12;
use super::literal_subjects::LiteralSubject;

/// A stretch of one line, in characters counted from 1. All zero where it is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub line: u32,
    pub column: u32,
    pub width: u32,
}

impl Span {
    pub fn in_file(self, file: &Arc<str>) -> Location {
        Location { file: file.clone(), line: self.line, column: self.column, width: self.width }
    }

    /// This span, extended to the end of a later one if that is on the same line.
    pub fn through(self, later: Self) -> Self {
        if later.line != self.line {
            return self;
        }
        Self { width: (later.column + later.width).saturating_sub(self.column), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// An IRI, a name, a blank node label, a number or a boolean.
    Term,
    /// A string without a tag or a datatype. Only the next token tells a parser that it has none.
    PlainString,
    /// A string with a tag or a datatype.
    SuffixedString,
    /// A keyword, and how many terms after it belong to it.
    Directive { arguments: usize },
    /// Punctuation.
    Mark(u8),
}

/// A token that the lenient parser would misread, and what is wrong with it.
#[derive(Clone, Copy, Debug)]
pub struct Pitfall {
    pub span: Span,
    pub message: &'static str,
}

const OPEN_STRING: &str = "this string is not closed on its line";
const OPEN_IRI: &str = "this IRI is not closed on its line";
/// The parser would drop the dot from the name.
const LAST_DOT: &str = "the last name ends in an escaped dot; end the file with a line break";

/// The tokens of a text, each with the span of its first line.
pub struct Tokens<'a> {
    rest: &'a [u8],
    line: u32,
    column: u32,
    /// The first among the tokens so far.
    pub pitfall: Option<Pitfall>,
    /// The quote of a long string that the text has ended in.
    pub open_quote: Option<u8>,
    /// How many tokens come before the next subject, once that is known.
    pub until_subject: Option<usize>,
    pub literal_subjects: Vec<LiteralSubject>,
    length: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8], first_line: u32) -> Self {
        Self {
            rest: text,
            line: first_line,
            column: 1,
            pitfall: None,
            open_quote: None,
            until_subject: Some(0),
            literal_subjects: Vec::new(),
            length: text.len(),
        }
    }

    /// Takes a token that may not hold a line break.
    fn advance_in_line(&mut self, length: usize, message: &'static str) -> Span {
        let span = self.advance(length);
        // Over the last line break alone, the file is more likely cut short.
        if self.line - span.line > u32::from(self.rest.is_empty() && self.column == 1) {
            self.pitfall.get_or_insert(Pitfall { span, message });
        }
        span
    }

    fn advance(&mut self, length: usize) -> Span {
        let (taken, rest) = self.rest.split_at(length.min(self.rest.len()));
        let mut span = Span { line: self.line, column: self.column, width: 0 };
        for &byte in taken {
            if byte == b'\n' {
                (self.line, self.column) = (self.line.saturating_add(1), 1);
            } else if byte & 0xc0 != 0x80 {
                self.column = self.column.saturating_add(1);
                span.width += u32::from(self.line == span.line);
            }
        }
        self.rest = rest;
        span
    }

    fn skip_blanks(&mut self) {
        loop {
            self.advance(run(self.rest, |byte| byte.is_ascii_whitespace()));
            if !self.rest.starts_with(b"#") {
                return;
            }
            self.advance(run(self.rest, |byte| byte != b'\n'));
        }
    }

    fn literal(&mut self) -> (Token, Span) {
        let (quote, length) = (self.rest[0], string_length(self.rest));
        let string = if self.rest.starts_with(&[quote; 3]) {
            self.open_quote = (length > self.rest.len()).then_some(quote);
            self.advance(length)
        } else {
            self.advance_in_line(length, OPEN_STRING)
        };
        self.skip_blanks();
        if self.rest.starts_with(b"^^") {
            self.advance(2);
            self.skip_blanks();
        } else if !self.rest.starts_with(b"@") {
            return (Token::PlainString, string);
        } else if self.rest[..word_length(self.rest)].windows(2).any(|pair| pair == b"--") {
            self.pitfall.get_or_insert(Pitfall { span: string, message: RDF_12 });
        }
        (
            Token::SuffixedString,
            string.through(self.advance_in_line(word_length(self.rest), OPEN_IRI)),
        )
    }

    fn token(&mut self) -> Option<(Token, Span)> {
        Some(match *self.rest {
            [] => return None,
            [b'"' | b'\'', ..] => self.literal(),
            [b'.', b'0'..=b'9', ..] => (Token::Term, self.advance(number_length(self.rest))),
            [mark, ..] if b".,;[](){}".contains(&mark) => (Token::Mark(mark), self.advance(1)),
            _ => {
                let word = &self.rest[..word_length(self.rest).clamp(1, self.rest.len())];
                let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
                let token = if is("@prefix") || is("prefix") {
                    Token::Directive { arguments: 2 }
                } else if is("@base") || is("base") {
                    Token::Directive { arguments: 1 }
                } else if is("graph") {
                    Token::Directive { arguments: 0 }
                } else {
                    Token::Term
                };
                let span = self.advance_in_line(word.len(), OPEN_IRI);
                if word.ends_with(b"\\.") && self.rest.iter().all(|&byte| byte == b'.') {
                    self.pitfall.get_or_insert(Pitfall { span, message: LAST_DOT });
                }
                (token, span)
            }
        })
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Span);

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_blanks();
        let (before, is_subject) = (self.rest, self.until_subject == Some(0));
        if let [b'<', b'<', ..] | [b'{', b'|', ..] | [b'~', ..] = before {
            let span = Span { line: self.line, column: self.column, width: 1 };
            self.pitfall.get_or_insert(Pitfall { span, message: RDF_12 });
        }
        let (token, span) = self.token()?;
        self.until_subject = match token {
            Token::Mark(b'.' | b'{' | b'}') => Some(0),
            Token::Directive { arguments } if arguments > 0 => Some(arguments),
            _ => self.until_subject.and_then(|tokens| tokens.checked_sub(1)),
        };
        if is_subject {
            let bytes = self.length - before.len()..self.length - self.rest.len();
            let written = &before[..bytes.len()];
            if written == b"@version" || written.eq_ignore_ascii_case(b"version") {
                self.pitfall.get_or_insert(Pitfall { span, message: RDF_12 });
            } else if is_literal(written) && self.open_quote.is_none() {
                self.literal_subjects.push(LiteralSubject { bytes, span });
            }
        }
        Some((token, span))
    }
}

fn is_literal(token: &[u8]) -> bool {
    matches!(
        token,
        [b'"' | b'\'' | b'0'..=b'9', ..] | [b'+' | b'-' | b'.', _, ..] | b"true" | b"false"
    )
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !belongs(byte)).unwrap_or(bytes.len())
}

/// It is more than the bytes that are left if the string is not closed.
fn string_length(bytes: &[u8]) -> usize {
    let quote = if bytes.starts_with(&[bytes[0]; 3]) { &bytes[..3] } else { &bytes[..1] };
    let mut at = quote.len();
    while at < bytes.len() && !bytes[at..].starts_with(quote) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    at + quote.len()
}

fn word_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'<', ..] => run(bytes, |byte| byte != b'>') + 1,
        [b'@', tag @ ..] => 1 + tag_length(tag),
        [b'0'..=b'9' | b'+' | b'-', ..] => number_length(bytes),
        _ => name_length(bytes),
    }
}

fn tag_length(bytes: &[u8]) -> usize {
    let mut end = run(bytes, |byte| byte.is_ascii_alphabetic());
    while let [b'-', subtag @ ..] = &bytes[end..] {
        end += 1 + run(subtag, |byte| byte.is_ascii_alphanumeric());
    }
    end
}

fn number_length(bytes: &[u8]) -> usize {
    let digits = |at: usize| at + run(&bytes[at..], |byte| byte.is_ascii_digit());
    let signed = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let mut end = digits(signed(0));
    if let [b'.', b'0'..=b'9' | b'e' | b'E', ..] = bytes[end..] {
        end = digits(end + 1);
    }
    if let Some(b'e' | b'E') = bytes.get(end) {
        end = digits(signed(end + 1));
    }
    end
}

/// A name may hold dots, but does not end in one, and no local name begins with a dot or a hyphen.
fn name_length(bytes: &[u8]) -> usize {
    let (mut at, mut end) = (0, 0);
    let mut local_start = None;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'.' | b'-' if local_start == Some(at) => break,
            b':' if local_start.is_some() && bytes.starts_with(b"_:") => break,
            b':' => local_start = local_start.or(Some(at + 1)),
            b'\\' => at += 1,
            b'.' | b'-' | b'_' | b'%' | 0x80.. => {}
            _ if byte.is_ascii_alphanumeric() => {}
            _ => break,
        }
        at += 1;
        if byte != b'.' {
            end = at;
        }
    }
    end
}
