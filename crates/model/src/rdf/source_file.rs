//! One file of shapes, parsed and placed, and not yet merged with the others.

use indexmap::IndexSet;
use oxrdf::{Term, Triple};
use rustc_hash::FxBuildHasher;

use super::location::SourceText;
use super::parse::Parser;
use super::positions::{TripleSpans, places};
use super::tokens::Tokens;
use super::{Format, Input, Prefixes, ReadError, ReadOptions, ReadWarning, Source};
use super::{json_positions, literal_subjects, xml_positions};

/// The most text that one file of shapes may hold.
const MAX_BYTES: u64 = 256 << 20;

/// What is kept of a file once its triples are in a graph.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub source: Source,
    pub format: super::Format,
    pub text: SourceText,
    pub prefixes: Prefixes,
}

pub struct ParsedFile {
    pub file: SourceFile,
    /// Each once. Blank nodes still have the parser's labels.
    pub terms: Vec<Term>,
    /// Indices into `terms`, in the order in which the objects are written, or in RDF/XML and
    /// JSON-LD as the parser gives them.
    pub triples: Vec<([u32; 3], TripleSpans)>,
    pub warnings: Vec<ReadWarning>,
}

impl ParsedFile {
    pub fn read(source: Source, options: &ReadOptions) -> Result<Self, ReadError> {
        let mut input = Input::open(source)?;
        let text = input.whole_text(MAX_BYTES)?;
        let mut warnings: Vec<_> = input.encoding_warning().into_iter().collect();
        let Input { source, format, .. } = input;

        let mut tokens =
            Tokens::new(if format.is_turtle_family() { text.as_bytes() } else { &[] }, 1);
        let parser = Parser { source: &source, format, options };
        let parse = |text: &str| {
            let (mut terms, mut triples) = (IndexSet::<Term, FxBuildHasher>::default(), Vec::new());
            let mut progress = Vec::new();
            let summary =
                parser.text_with_progress(text, |Triple { subject, predicate, object }, read| {
                    progress.extend((format == Format::RdfXml).then_some(read));
                    let triple = [subject.into(), predicate.into(), object];
                    triples.push(triple.map(|term| terms.insert_full(term).0 as u32));
                });
            (summary, terms, triples, progress)
        };
        let (mut parsed, mut places) = rayon::join(|| parse(&text), || places(&mut tokens));
        let literals = &tokens.literal_subjects;
        if !literals.is_empty() {
            parsed = parse(&String::from_utf8_lossy(&literal_subjects::replaced(
                text.as_bytes(),
                literals,
            )));
            warnings
                .extend(literals.iter().map(|it| literal_subjects::warning(it.span, &source.name)));
        }
        let (summary, terms, triples, progress) = parsed;
        let summary = parser.first_error(summary, tokens.pitfall)?;
        let predicates = triples.iter().filter_map(|triple| match &terms[triple[1] as usize] {
            Term::NamedNode(iri) => Some(iri.as_ref()),
            _ => None,
        });
        if format == Format::RdfXml {
            places = xml_positions::places(&text, predicates.zip(progress));
        } else if format == Format::JsonLd {
            let reparse = |marked: &str| {
                let mut triples = Vec::new();
                parser.text(marked, |it| triples.push(it)).map(|_| triples).unwrap_or_default()
            };
            let found = json_positions::places(&text, &Vec::from_iter(predicates), reparse);
            places = found.unwrap_or_default();
        }
        if places.len() != triples.len() {
            places = vec![TripleSpans::default(); triples.len()];
        }
        let mut triples: Vec<_> = triples.into_iter().zip(places).collect();
        triples.retain(|([subject, ..], _)| {
            !literal_subjects::is_stand_in(terms[*subject as usize].as_ref())
        });
        if format.is_turtle_family() {
            triples.sort_by_key(|(_, place)| (place.object.line, place.object.column));
        }
        warnings.extend(summary.warnings);
        let file =
            SourceFile { source, format, text: SourceText::new(text), prefixes: summary.prefixes };
        Ok(Self { file, terms: terms.into_iter().collect(), triples, warnings })
    }
}
