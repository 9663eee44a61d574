//! Running the parsers, and saying in plain words where and why one stops.
//!
//! They run leniently, so that an IRI which other tools accept is no reason to refuse a file. What
//! else that lets through is checked here, in `tokens` and in `iris`. Every IRI that comes out has a
//! scheme, and every language tag is in lower case.

use std::cell::Cell;
use std::io::{BufRead, ErrorKind};
use std::sync::Arc;

use bitvec::bitvec;
use indexmap::IndexSet;
use oxiri::Iri;
use oxrdf::{Literal, Quad, Term, Triple};
use oxrdfio::{RdfParseError, RdfParser};

use super::flaw::{Flaw, TRUNCATED, shortened};
use super::json_ld::{self, Contexts};
use super::pitfalls::PitfallScanner;
use super::tokens::Pitfall;
use super::xml::{self, Feed};
use super::{
    Format, Location, ReadError, ReadOptions, ReadSummary, ReadWarning, ReadWarningKind, Source,
    iris, literal_subjects,
};

/// The parser for one file.
pub struct Parser<'a> {
    pub source: &'a Source,
    pub format: Format,
    pub options: &'a ReadOptions,
}

impl Parser<'_> {
    /// Parses a text that is in memory. In Turtle's family, finding its pitfalls is left to the
    /// caller, who goes through the tokens anyway.
    pub fn text(&self, text: &str, mut sink: impl FnMut(Triple)) -> Result<ReadSummary, ReadError> {
        self.text_with_progress(text, |triple, _| sink(triple))
    }

    /// [`Self::text`], which in RDF/XML also tells how many bytes it had read for each triple.
    pub fn text_with_progress(
        &self,
        text: &str,
        mut sink: impl FnMut(Triple, usize),
    ) -> Result<ReadSummary, ReadError> {
        match self.format {
            Format::RdfXml | Format::JsonLd if text.trim().is_empty() => Ok(ReadSummary::default()),
            Format::RdfXml => self.xml(text, sink),
            Format::JsonLd => self.json_ld(text, |triple| sink(triple, 0)),
            _ => self.turtle(text, |triple| sink(triple, 0)),
        }
    }

    /// Parses a stream in one of the formats of Turtle's family.
    pub fn stream(
        &self,
        text: impl BufRead,
        mut sink: impl FnMut(Triple),
    ) -> Result<ReadSummary, ReadError> {
        let mut scanner = PitfallScanner::new(text);
        let mut quads = self.parser()?.for_reader(&mut scanner);
        let mut is_skipped = bitvec![0; 0];
        let outcome = self.drain(&mut quads, |triple| {
            let is_stand_in = literal_subjects::is_stand_in(triple.subject.as_ref().into());
            is_skipped.push(is_stand_in);
            if !is_stand_in {
                sink(triple);
            }
        });
        let outcome = outcome.map(|has_named_graphs| ReadSummary {
            has_named_graphs,
            ..ReadSummary::new(quads.prefixes())
        });
        let mut summary = self.first_error(outcome, scanner.pitfall)?;
        summary.trail = scanner.trail.fitted_to(is_skipped.len());
        summary.trail.remove(&is_skipped);
        let first = scanner.first_literal_subject;
        summary.warnings.extend(first.map(|it| literal_subjects::warning(it, &self.source.name)));
        Ok(summary)
    }

    fn turtle(&self, text: &str, sink: impl FnMut(Triple)) -> Result<ReadSummary, ReadError> {
        let mut quads = self.parser()?.for_slice(text);
        let has_named_graphs = self.drain(quads.by_ref().map(|quad| Ok(quad?)), sink)?;
        Ok(ReadSummary { has_named_graphs, ..ReadSummary::new(quads.prefixes()) })
    }

    /// Tells whether some triple was in a named graph.
    fn drain(
        &self,
        quads: impl Iterator<Item = Result<Quad, RdfParseError>>,
        mut sink: impl FnMut(Triple),
    ) -> Result<bool, ReadError> {
        // The other formats' parsers resolve what is relative.
        let base = self.format.is_line_based().then(|| self.base());
        let mut has_named_graphs = false;
        for quad in quads {
            let quad = quad.map_err(|error| self.error(error))?;
            has_named_graphs |= !quad.graph_name.is_default_graph();
            let mut triple = Triple::from(quad);
            if let Some(base) = &base {
                iris::resolve(&mut triple, base);
            }
            sink(triple);
        }
        Ok(has_named_graphs)
    }

    /// At a quote that is left open, the parser stops only further on, or not at all.
    pub fn first_error<T>(
        &self,
        outcome: Result<T, ReadError>,
        pitfall: Option<Pitfall>,
    ) -> Result<T, ReadError> {
        let Some(Pitfall { span, message }) = pitfall else { return outcome };
        let location = span.in_file(&self.source.name);
        match &outcome {
            Err(ReadError::Syntax { location: stop, .. })
                if (stop.line, stop.column) < (span.line, span.column) =>
            {
                outcome
            }
            _ => Err(ReadError::Syntax { location, message: message.into() }),
        }
    }

    fn xml(
        &self,
        text: &str,
        mut sink: impl FnMut(Triple, usize),
    ) -> Result<ReadSummary, ReadError> {
        let refuse = |flaw: Flaw| flaw.into_error(&self.source.name, text);
        xml::check(text).map_err(refuse)?;
        let read = Cell::new(0);
        let mut quads = self.parser()?.for_reader(Feed::new(text, &read));
        let (base, mut found, mut searched) = (self.base(), ReadSummary::default(), 0);
        while let Some(quad) = quads.next() {
            let triple = quad.map_err(|error| error.to_string()).and_then(|it| tidied(it, &base));
            let triple = triple.map_err(|message| {
                let tag = text.as_bytes()[..read.get()].iter().rposition(|&byte| byte == b'<');
                refuse(Flaw::new(tag.unwrap_or(0), message))
            })?;
            sink(triple, read.get());
            // Namespaces are forgotten as their elements close.
            if text.get(searched..read.get()).is_some_and(|new| new.contains("xmlns")) {
                found.merge(ReadSummary::new(quads.prefixes()));
            }
            searched = read.get();
        }
        Ok(found)
    }

    fn json_ld(&self, text: &str, mut sink: impl FnMut(Triple)) -> Result<ReadSummary, ReadError> {
        let name = &self.source.name;
        let refuse = |message| ReadError::Syntax { location: Location::line(name, 0), message };
        json_ld::check(text).map_err(|flaw| flaw.into_error(name, text))?;
        let contexts = Arc::new(Contexts::new(self.source, text, self.options));
        let loader = contexts.clone();
        let quads = self.parser()?.for_slice(text);
        let mut quads = quads.with_document_loader(move |iri| Ok(loader.load(iri)?));
        let (base, mut undefined) = (self.base(), IndexSet::new());
        let mut has_named_graphs = false;
        for quad in &mut quads {
            let quad = match quad {
                Ok(quad) => quad,
                Err(error) if json_ld::is_allowed(&error.to_string()) => continue,
                Err(error) => {
                    let cause = contexts.failure().map(refuse);
                    let cause = cause.or_else(|| contexts.blame(&error.to_string()));
                    return Err(cause.unwrap_or_else(|| self.error(error.into())));
                }
            };
            has_named_graphs |= !quad.graph_name.is_default_graph();
            if quad.predicate.as_str().contains(':') && !quad.predicate.as_str().starts_with("_:") {
                sink(tidied(quad, &base).map_err(refuse)?);
            } else {
                undefined.insert(format!("{:?}", quad.predicate.as_str()));
            }
        }
        let mut found = ReadSummary { has_named_graphs, ..ReadSummary::new(quads.prefixes()) };
        found.warnings.extend(undefined.into_iter().map(|key| ReadWarning {
            kind: ReadWarningKind::Iri,
            message: format!("the context does not define the key {key}, so it gives no triple"),
            location: match text.find(&key) {
                Some(at) => Location::at_offset(name, text, at),
                None => Location::line(name, 0),
            },
        }));
        Ok(found)
    }

    fn base(&self) -> Iri<&str> {
        Iri::parse_unchecked(&self.source.base)
    }

    fn parser(&self) -> Result<RdfParser, ReadError> {
        let base = &self.source.base;
        let parser = RdfParser::from_format(self.format.into()).lenient().with_base_iri(base);
        parser.map_err(|error| ReadError::Base { iri: base.clone(), reason: error.to_string() })
    }

    fn error(&self, error: RdfParseError) -> ReadError {
        let error = match error {
            // This is how the parser says that its buffer is full.
            RdfParseError::Io(cause) if cause.kind() == ErrorKind::OutOfMemory => {
                let location = Location::line(&self.source.name, 0);
                let message = "a term in data may take 16 MiB, at most".into();
                return ReadError::Limit { location, message };
            }
            RdfParseError::Io(cause) => return ReadError::io(&self.source.name, cause),
            RdfParseError::Syntax(error) => error,
        };
        let mut location = Location::line(&self.source.name, 0);
        let text = error.to_string();
        let Some(range) = error.location() else {
            return ReadError::Syntax { location, message: text };
        };
        location.line = range.start.line as u32 + 1;
        location.column = range.start.column as u32 + 1;
        // The parsers begin with the place, in words.
        let message = match text.split_once(": ").map_or(text.as_str(), |(_, message)| message) {
            early if early.starts_with("Unexpected end") => TRUNCATED,
            message => message,
        };
        ReadError::Syntax { location, message: shortened(message) }
    }
}

/// A triple of RDF/XML or JSON-LD as Turtle would give it, unless Turtle could not write its tag.
fn tidied(quad: Quad, base: &Iri<&str>) -> Result<Triple, String> {
    let mut triple = Triple::from(quad);
    iris::resolve(&mut triple, base);
    if let Term::Literal(literal) = &mut triple.object
        && let Some(tag) = literal.language()
    {
        *literal = match tag {
            "" => Literal::new_simple_literal(literal.value()),
            _ if is_tag_in_turtle(tag) => {
                Literal::new_language_tagged_literal_unchecked(literal.value(), tag.to_lowercase())
            }
            _ => return Err(shortened(&format!("{tag:?} is not a language tag"))),
        };
    }
    Ok(triple)
}

fn is_tag_in_turtle(tag: &str) -> bool {
    tag.split('-').enumerate().all(|(place, subtag)| {
        let fits = |byte: u8| byte.is_ascii_alphabetic() || place > 0 && byte.is_ascii_digit();
        !subtag.is_empty() && subtag.bytes().all(fits)
    })
}
