//! A graph in the RDF format that the name of a file promises.
//!
//! Only Turtle can hold every graph that an answer comes with. What another format would garble is
//! refused, since the file would no longer be the graph that the validator confirmed.

use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser, RdfSerializer};
use rustc_hash::FxHashSet;

use super::figure::Figure;
use super::markup::is_xml_char;
use crate::rdf::{Format, Prefixes, write_turtle};

/// The ill-formed tag that the serializer writes for a predicate that does not end in a name.
const NAMELESS_ELEMENT: &str = "<oxprefix: ";

/// Why a graph cannot be written in a format.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Unwritable {
    #[error("the graph is infinite, and only Turtle can say how it goes on")]
    Infinite,
    #[error("this format cannot hold some term of the graph; Turtle can")]
    Term,
}

/// The text of a file with this name. It is Turtle unless the extension says otherwise.
pub(crate) fn text(figure: &Figure, name: &str) -> Result<String, Unwritable> {
    match Format::of_name(name) {
        None | Some(Format::Turtle | Format::TriG) => Ok(figure.turtle()),
        Some(_) if !figure.repeats.is_empty() => Err(Unwritable::Infinite),
        Some(format) => faithful(&figure.triples, format.into()),
    }
}

/// [`text`] for triples that are no figure.
pub(crate) fn of_triples(
    triples: &[Triple],
    prefixes: &Prefixes,
    name: &str,
) -> Result<String, Unwritable> {
    match Format::of_name(name) {
        None | Some(Format::Turtle | Format::TriG) => Ok(write_turtle(triples, prefixes)),
        Some(format) => faithful(triples, format.into()),
    }
}

fn faithful(triples: &[Triple], format: RdfFormat) -> Result<String, Unwritable> {
    let text = serialize(triples, format);
    text.filter(|text| reads_back(text, triples, format)).ok_or(Unwritable::Term)
}

fn serialize(triples: &[Triple], format: RdfFormat) -> Option<String> {
    let mut serializer = RdfSerializer::from_format(format).for_writer(Vec::new());
    triples.iter().try_for_each(|triple| serializer.serialize_triple(triple)).ok()?;
    let text = String::from_utf8(serializer.finish().ok()?).ok()?;
    if format != RdfFormat::RdfXml {
        return Some(text);
    }
    // A reader of XML turns a bare carriage return into a line feed.
    let text = text.replace('\r', "&#13;");
    (text.chars().all(is_xml_char) && !text.contains(NAMELESS_ELEMENT)).then_some(text)
}

fn reads_back(text: &str, triples: &[Triple], format: RdfFormat) -> bool {
    let quads = RdfParser::from_format(format).lenient().for_slice(text);
    let read: Result<FxHashSet<Triple>, _> = quads.map(|quad| quad.map(Triple::from)).collect();
    read.is_ok_and(|read| read == triples.iter().cloned().collect())
}
