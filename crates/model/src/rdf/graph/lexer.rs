//! The tokens of Turtle, for the scanner. `None` means "not for me": the text may still be sound.

use oxiri::Iri;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use crate::rdf::byte_set::ByteSet;
use crate::rdf::iris::plain_length;

static PLAIN_NAME: ByteSet = ByteSet::of(true, b"-._");
static LANGUAGE: ByteSet = ByteSet::of(true, b"-");
static ENDS_RUN_OF_TEXT: ByteSet = ByteSet::of(false, b"\"'\\\n");
static ESCAPABLE_IN_NAME: ByteSet = ByteSet::of(false, b"_~.-!$&'()*+,;=/?#@%");

/// A place in some text.
pub struct Lexer<'t> {
    rest: &'t str,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { rest: text }
    }

    pub fn rest(&self) -> &'t str {
        self.rest
    }

    /// Passes over white space and comments, to the first byte of the next token.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
            match self.rest.bytes().next()? {
                b'#' => self.take_while(|byte| byte != b'\n'),
                byte => return Some(byte),
            };
        }
    }

    /// Passes over the next token if it is this mark.
    #[inline]
    pub fn eat(&mut self, mark: u8) -> bool {
        let found = self.peek() == Some(mark);
        self.take(found.into());
        found
    }

    #[inline]
    pub fn expect(&mut self, mark: u8) -> Option<()> {
        self.eat(mark).then_some(())
    }

    /// Passes over this text if it follows at once.
    #[inline]
    pub fn eat_text(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    #[inline]
    fn take(&mut self, bytes: usize) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(bytes);
        taken
    }

    /// The test must treat all bytes above ASCII alike.
    #[inline]
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'t str {
        self.take(self.rest.bytes().position(|byte| !test(byte)).unwrap_or(self.rest.len()))
    }

    /// `<…>`, resolved.
    pub fn iri<'a>(&mut self, base: &Iri<String>, buffer: &'a mut String) -> Option<&'a str>
    where
        't: 'a,
    {
        self.expect(b'<')?;
        let plain = self.take(plain_length(self.rest));
        if !plain.is_empty() && self.eat_text(">") {
            return Some(plain);
        }
        let mut written = plain.to_owned();
        loop {
            written += self.take_while(|byte| !matches!(byte, b'>' | b'\\' | b'\n'));
            if self.eat_text(">") {
                break;
            }
            written.push(self.unicode_escape()?);
        }
        *buffer = base.resolve(&written).ok()?.into_inner();
        Some(buffer)
    }

    /// A keyword, a prefix, a label, or a piece of a local name. It may be empty.
    #[inline]
    pub fn word(&mut self) -> &'t str {
        let start = self.rest;
        self.pass_name_characters();
        let word = start[..start.len() - self.rest.len()].trim_end_matches('.');
        self.rest = &start[word.len()..];
        word
    }

    #[inline]
    fn pass_name_characters(&mut self) {
        self.take_while(|byte| PLAIN_NAME.has(byte));
        while let Some(rest) = self.rest.strip_prefix(is_letter_above_ascii) {
            self.rest = rest;
            self.take_while(|byte| PLAIN_NAME.has(byte));
        }
    }

    /// Appends what follows the colon of a prefixed name to its namespace, and tells whether it
    /// has escapes.
    pub fn local_name(&mut self, iri: &mut String) -> Option<bool> {
        if self.rest.starts_with(['-', '.']) {
            return None;
        }
        let mut has_escapes = false;
        loop {
            *iri += self.word();
            let after_dots = self.rest.trim_start_matches('.');
            let dots = self.rest.len() - after_dots.len();
            match after_dots.as_bytes() {
                [b':', ..] => *iri += self.take(dots + 1),
                [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                    *iri += self.take(dots + 3);
                }
                &[b'\\', escaped, ..] if ESCAPABLE_IN_NAME.has(escaped) => {
                    *iri += &self.take(dots + 2)[..dots];
                    iri.push(escaped.into());
                    has_escapes = true;
                }
                _ => return Some(has_escapes),
            }
        }
    }

    /// `_:label`.
    pub fn label(&mut self) -> Option<&'t str> {
        self.eat_text("_:").then_some(())?;
        let label = self.word();
        let is_whole = !self.rest.trim_start_matches('.').starts_with(':');
        (is_whole && !label.is_empty() && !label.starts_with(['-', '.'])).then_some(label)
    }

    /// A string that opens and closes with `quotes`, unescaped.
    pub fn string(&mut self, quotes: &str, text: &mut String) -> Option<()> {
        self.eat_text(quotes).then_some(())?;
        text.clear();
        loop {
            *text += self.take_while(|byte| !ENDS_RUN_OF_TEXT.has(byte));
            if self.eat_text(quotes) {
                return Some(());
            }
            match self.rest.as_bytes() {
                [] => return None,
                [b'\n', ..] if quotes.len() == 1 => return None,
                [b'\\', b'u' | b'U', ..] => text.push(self.unicode_escape()?),
                [b'\\', letter, ..] => {
                    let place = b"tbnrf\"'\\".iter().position(|known| known == letter)?;
                    text.push(b"\t\x08\n\r\x0c\"'\\"[place].into());
                    self.take(2);
                }
                _ => *text += self.take(1),
            }
        }
    }

    fn unicode_escape(&mut self) -> Option<char> {
        let length = if self.eat_text("\\u") { 4 } else { self.eat_text("\\U").then_some(8)? };
        let digits = self.rest.get(..length).filter(|digits| !digits.starts_with('+'))?;
        self.take(length);
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }

    /// What follows the `@` of a literal.
    pub fn language(&mut self) -> Option<&'t str> {
        let tag = self.take_while(|byte| LANGUAGE.has(byte));
        let mut subtags = tag.split('-');
        let is_sound = subtags.clone().all(|subtag| (1..=8).contains(&subtag.len()))
            && subtags.next()?.bytes().all(|byte| byte.is_ascii_alphabetic());
        is_sound.then_some(tag)
    }

    /// A bare number, and its datatype.
    pub fn number(&mut self) -> Option<(&'t str, NamedNodeRef<'static>)> {
        let start = self.rest;
        let digits = |lexer: &mut Self| !lexer.take_while(|byte| byte.is_ascii_digit()).is_empty();
        _ = self.eat_text("+") || self.eat_text("-");
        let mut datatype = digits(self).then_some(xsd::INTEGER);
        match self.rest.as_bytes() {
            [b'.', b'0'..=b'9', ..] => {
                self.take(1);
                datatype = digits(self).then_some(xsd::DECIMAL);
            }
            [b'.', b'e' | b'E', ..] => return None,
            _ => {}
        }
        if self.eat_text("e") || self.eat_text("E") {
            _ = self.eat_text("+") || self.eat_text("-");
            datatype = datatype.and(digits(self).then_some(xsd::DOUBLE));
        }
        Some((&start[..start.len() - self.rest.len()], datatype?))
    }
}

/// The letters of most scripts. Each can stand anywhere in a name and in an IRI.
fn is_letter_above_ascii(c: char) -> bool {
    matches!(c, 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='\u{2FF}' | '\u{37F}'..='\u{1FFF}' | '\u{3001}'..='\u{D7FF}')
}
