//! Data in RDF/XML or JSON-LD. Placing its triples costs more than parsing them, so that waits until
//! a place is asked for.

use super::parse::Parser;
use super::positions::TripleSpans;
use super::{Format, ReadOptions, Source, json_positions, xml_positions};

/// A text that has been parsed once, and all that it takes to parse it again.
#[derive(Debug)]
pub struct UnplacedText {
    pub source: Source,
    pub format: Format,
    pub options: ReadOptions,
    pub text: String,
}

impl UnplacedText {
    /// One for each triple in the parser's order, or none at all.
    pub fn places(&self) -> Vec<TripleSpans> {
        let Self { source, format, options, text } = self;
        let (parser, mut found) = (Parser { source, format: *format, options }, Vec::new());
        if parser.text_with_progress(text, |it, read| found.push((it.predicate, read))).is_err() {
            return Vec::new();
        }
        let found = found.iter().map(|(predicate, read)| (predicate.as_ref(), *read));
        if *format == Format::RdfXml {
            return xml_positions::places(text, found);
        }
        let reparse = |marked: &str| {
            let mut triples = Vec::new();
            parser.text(marked, |it| triples.push(it)).map(|_| triples).unwrap_or_default()
        };
        let predicates: Vec<_> = found.map(|(predicate, _)| predicate).collect();
        json_positions::places(text, &predicates, reparse).unwrap_or_default()
    }
}
