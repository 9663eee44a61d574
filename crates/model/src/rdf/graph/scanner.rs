//! Turtle, N-Triples and N-Quads straight into numbered terms, with no allocation for each.
//!
//! The scanner reads a subset of what the general parser reads, and reads it alike. It reports no
//! error: it stops at the first statement that is odd in any way, and the general parser takes over.

use indexmap::IndexMap;
use oxiri::Iri;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, TermRef};
use rustc_hash::FxBuildHasher;

use super::lexer::Lexer;
use super::{GraphBuilder, TermId};
use crate::rdf::Format;
use crate::rdf::tokens::Span;
use crate::rdf::trail::{Odometer, TripleStart};

/// How deep brackets may nest on the call stack.
const MOST_NESTING: u32 = 64;

/// What a statement's meaning depends on, besides its text.
#[derive(Clone, PartialEq, Eq)]
pub struct ScanContext {
    pub format: Format,
    pub base: Iri<String>,
    pub prefixes: IndexMap<String, Iri<String>, FxBuildHasher>,
}

/// The whole statements at the start of some text.
pub struct Scan {
    pub graph: GraphBuilder,
    /// One for each triple.
    pub starts: Vec<TripleStart>,
    /// How many bytes they take.
    pub length: usize,
    /// Where the rest of the text begins.
    pub end: Span,
    /// The context after them.
    pub context: ScanContext,
}

/// Scans text that ends with a line. An unlabelled node gets a label that no file can have, and that
/// no scan with another `serial` number gives.
pub fn scan(text: &str, context: ScanContext, serial: usize) -> Scan {
    let mut scanner = Scanner {
        lexer: Lexer::new(text),
        odometer: Odometer::new(text),
        graph: GraphBuilder::default(),
        starts: Vec::new(),
        context,
        iri: String::new(),
        text: String::new(),
        serial,
    };
    loop {
        let (end, triples) = (scanner.here(), scanner.graph.triples.len());
        let length = text.len() - scanner.lexer.rest().len();
        if length == text.len() || scanner.statement().is_none() {
            let Scanner { mut graph, mut starts, context, .. } = scanner;
            graph.triples.truncate(triples);
            starts.truncate(triples);
            return Scan { graph, starts, length, end, context };
        }
    }
}

struct Scanner<'t> {
    lexer: Lexer<'t>,
    odometer: Odometer<'t>,
    graph: GraphBuilder,
    starts: Vec<TripleStart>,
    context: ScanContext,
    /// Room for the IRI and the string that are being read.
    iri: String,
    text: String,
    serial: usize,
}

impl Scanner<'_> {
    /// Where the next token begins.
    fn here(&mut self) -> Span {
        self.lexer.peek();
        self.odometer.place_of(self.lexer.rest())
    }

    fn add(&mut self, triple: [TermId; 3], starts: TripleStart) {
        self.graph.triples.push(triple);
        self.starts.push(starts);
    }

    fn statement(&mut self) -> Option<()> {
        if self.context.format.is_line_based() {
            return self.line();
        }
        if let Some((keyword, has_dot)) = self.directive_keyword() {
            return self.directive(keyword, has_dot);
        }
        let (first, triples) = (self.lexer.peek()?, self.graph.triples.len());
        let (start, subject) = (self.here(), self.node(0)?);
        let stands_alone = first == b'[' && self.graph.triples.len() > triples;
        if !(stands_alone && self.lexer.peek()? == b'.') {
            self.properties(subject, start, 0)?;
        }
        self.lexer.expect(b'.')
    }

    /// A statement of N-Triples or N-Quads, which has a line to itself.
    fn line(&mut self) -> Option<()> {
        let (line, _) = self.lexer.rest().split_once('\n')?;
        let after = Lexer::new(&self.lexer.rest()[line.len()..]);
        self.lexer = Lexer::new(line);
        let (start, subject, predicate) = (self.here(), self.resource()?, self.named()?);
        let starts = [start, self.here()];
        let object = if self.lexer.peek()? == b'"' { self.literal("\"") } else { self.resource() }?;
        if self.context.format == Format::NQuads && self.lexer.peek()? != b'.' {
            self.resource()?;
        }
        self.lexer.expect(b'.')?;
        self.lexer.peek().is_none().then_some(())?;
        self.add([subject, predicate, object], starts);
        self.lexer = after;
        Some(())
    }

    /// Passes over the keyword of a directive, and tells whether a dot must end it.
    fn directive_keyword(&mut self) -> Option<(Directive, bool)> {
        let mut ahead = Lexer::new(self.lexer.rest());
        matches!(ahead.peek()?, b'@' | b'P' | b'p' | b'B' | b'b').then_some(())?;
        let has_dot = ahead.eat_text("@");
        let word = ahead.word();
        let is = |keyword| word == keyword || !has_dot && word.eq_ignore_ascii_case(keyword);
        let keyword =
            if is("prefix") { Directive::Prefix } else { is("base").then_some(Directive::Base)? };
        ahead.rest().starts_with([' ', '\t', '\n']).then_some(())?;
        self.lexer = ahead;
        Some((keyword, has_dot))
    }

    /// The context changes only once the directive is whole, because a part of one is read again.
    fn directive(&mut self, keyword: Directive, has_dot: bool) -> Option<()> {
        self.lexer.peek()?;
        let name = self.lexer.word();
        let is_sound = match keyword {
            Directive::Prefix => {
                name.chars().next().is_none_or(char::is_alphabetic) && self.lexer.eat_text(":")
            }
            Directive::Base => name.is_empty(),
        };
        let iri = self.lexer.iri(&self.context.base, &mut self.iri)?;
        let iri = Iri::parse(iri.to_owned()).ok()?;
        (is_sound && (!has_dot || self.lexer.eat(b'.'))).then_some(())?;
        match keyword {
            Directive::Prefix => _ = self.context.prefixes.insert(name.into(), iri),
            Directive::Base => self.context.base = iri,
        }
        Some(())
    }

    /// Predicates and their objects, up to the mark that ends them.
    fn properties(&mut self, subject: TermId, start: Span, depth: u32) -> Option<()> {
        loop {
            let predicate = if self.keyword("a") { self.intern(rdf::TYPE) } else { self.named()? };
            loop {
                let (at, object) = (self.here(), self.object(depth)?);
                self.add([subject, predicate, object], [start, at]);
                if !self.lexer.eat(b',') {
                    break;
                }
            }
            let mut goes_on = false;
            while self.lexer.eat(b';') {
                goes_on = true;
            }
            if !goes_on || matches!(self.lexer.peek()?, b'.' | b']') {
                return Some(());
            }
        }
    }

    /// Passes over a word if it is this one, and no prefix.
    fn keyword(&mut self, keyword: &str) -> bool {
        if self.lexer.peek() != keyword.bytes().next() {
            return false;
        }
        let mut ahead = Lexer::new(self.lexer.rest());
        let found =
            ahead.word() == keyword && !ahead.rest().trim_start_matches('.').starts_with(':');
        if found {
            self.lexer = ahead;
        }
        found
    }

    fn object(&mut self, depth: u32) -> Option<TermId> {
        match self.lexer.peek()? {
            b'"' if self.lexer.rest().starts_with("\"\"\"") => self.literal("\"\"\""),
            b'"' => self.literal("\""),
            b'\'' if self.lexer.rest().starts_with("'''") => self.literal("'''"),
            b'\'' => self.literal("'"),
            b'0'..=b'9' | b'+' | b'-' | b'.' => {
                let (text, datatype) = self.lexer.number()?;
                Some(self.intern(LiteralRef::new_typed_literal(text, datatype)))
            }
            _ => match ["true", "false"].into_iter().find(|word| self.keyword(word)) {
                Some(word) => Some(self.intern(LiteralRef::new_typed_literal(word, xsd::BOOLEAN))),
                None => self.node(depth),
            },
        }
    }

    /// Whatever can be a subject.
    fn node(&mut self, depth: u32) -> Option<TermId> {
        match self.lexer.peek()? {
            b'[' | b'(' if depth == MOST_NESTING => None,
            b'[' => {
                let start = self.here();
                self.lexer.expect(b'[')?;
                let node = self.unlabelled();
                if self.lexer.peek()? != b']' {
                    self.properties(node, start, depth + 1)?;
                }
                self.lexer.expect(b']').and(Some(node))
            }
            b'(' => self.collection(depth + 1),
            _ => self.resource(),
        }
    }

    fn collection(&mut self, depth: u32) -> Option<TermId> {
        let start = self.here();
        self.lexer.expect(b'(')?;
        let [first, rest, nil] = [rdf::FIRST, rdf::REST, rdf::NIL].map(|iri| self.intern(iri));
        let next = |this: &mut Self| if this.lexer.eat(b')') { nil } else { this.unlabelled() };
        let head = next(self);
        let mut cell = head;
        while cell != nil {
            let (at, member) = (self.here(), self.object(depth)?);
            let (end, after) = (self.here(), next(self));
            self.add([cell, first, member], [start, at]);
            self.add([cell, rest, after], [end, end]);
            cell = after;
        }
        Some(head)
    }

    fn unlabelled(&mut self) -> TermId {
        let label = format!("[{} {}]", self.serial, self.graph.terms.len());
        self.intern(BlankNodeRef::new_unchecked(&label))
    }

    fn resource(&mut self) -> Option<TermId> {
        if self.lexer.peek()? != b'_' {
            return self.named();
        }
        let label = self.lexer.label()?;
        Some(self.intern(BlankNodeRef::new_unchecked(label)))
    }

    fn named(&mut self) -> Option<TermId> {
        let iri = iri(&mut self.lexer, &self.context, &mut self.iri)?;
        Some(self.graph.terms.intern(iri.into()))
    }

    fn literal(&mut self, quotes: &str) -> Option<TermId> {
        self.lexer.string(quotes, &mut self.text)?;
        let literal = if self.lexer.eat_text("@") {
            self.iri.replace_range(.., self.lexer.language()?);
            self.iri.make_ascii_lowercase();
            LiteralRef::new_language_tagged_literal_unchecked(&self.text, &self.iri)
        } else if self.lexer.eat_text("^^") {
            let datatype = iri(&mut self.lexer, &self.context, &mut self.iri)?;
            (datatype != rdf::LANG_STRING).then_some(())?;
            LiteralRef::new_typed_literal(&self.text, datatype)
        } else {
            LiteralRef::new_simple_literal(&self.text)
        };
        Some(self.graph.terms.intern(literal.into()))
    }

    fn intern<'a>(&mut self, term: impl Into<TermRef<'a>>) -> TermId {
        self.graph.terms.intern(term.into())
    }
}

#[derive(Clone, Copy)]
enum Directive {
    Prefix,
    Base,
}

/// An IRI in angle brackets, or a prefixed name.
fn iri<'a, 't: 'a>(
    lexer: &mut Lexer<'t>,
    context: &ScanContext,
    buffer: &'a mut String,
) -> Option<NamedNodeRef<'a>> {
    if lexer.peek()? == b'<' {
        return lexer.iri(&context.base, buffer).map(NamedNodeRef::new_unchecked);
    }
    let namespace = context.prefixes.get(lexer.word())?;
    lexer.eat_text(":").then_some(())?;
    namespace.as_str().clone_into(buffer);
    let has_escapes = lexer.local_name(buffer)?;
    // Where the namespace has no path, the local name can become a host or a port.
    if has_escapes || namespace.path().is_empty() {
        Iri::parse(buffer.as_str()).ok()?;
    }
    Some(NamedNodeRef::new_unchecked(buffer))
}
