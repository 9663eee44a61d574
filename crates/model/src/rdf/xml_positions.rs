//! Where each triple of an RDF/XML text stands.
//!
//! The parser gives a triple as soon as it has read some tag: the start of a node for its type and
//! attributes, and the end of a property for its value. So how far it has read names an element.

use std::ops::Range;

use oxrdf::NamedNodeRef;
use oxrdf::vocab::rdf;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::positions::TripleSpans;
use super::ruler::TextRuler;

struct XmlElement<'a> {
    tag: BytesStart<'a>,
    /// The start tag.
    opening: Range<usize>,
    end: usize,
    parent: Option<usize>,
    children: Vec<usize>,
}

/// One place for each triple, given its predicate and how far the parser had read for it.
pub fn places<'p>(
    text: &str,
    triples: impl Iterator<Item = (NamedNodeRef<'p>, usize)>,
) -> Vec<TripleSpans> {
    let (ruler, (elements, by_end_of_tag)) = (TextRuler::new(text), elements(text));
    let opening = |index: usize| ruler.span(elements[index].opening.clone());
    // The cells of a collection come at its end, the last first, each with `rdf:rest` first.
    let mut cells = FxHashMap::<usize, usize>::default();
    let place = |(predicate, read): (NamedNodeRef<'_>, usize)| {
        let Some(&index) = by_end_of_tag.get(&read) else { return TripleSpans::default() };
        let (element, own) = (&elements[index], opening(index));
        if names(element.tag.local_name().as_ref(), predicate) {
            return TripleSpans {
                subject: element.parent.map_or(own, opening),
                statement: ruler.span(element.opening.start..element.end),
                object: element.children.first().copied().map_or(own, opening),
            };
        }
        if predicate == rdf::FIRST || predicate == rdf::REST {
            let seen = cells.entry(index).or_default();
            *seen += usize::from(predicate == rdf::REST);
            if let Some(&member) = element.children.iter().rev().nth(seen.saturating_sub(1)) {
                let member = opening(member);
                return TripleSpans { subject: member, statement: member, object: member };
            }
        }
        let statement = element.attribute(predicate).map_or(own, |range| ruler.span(range));
        TripleSpans { subject: own, statement, object: statement }
    };
    triples.map(place).collect()
}

/// The elements, and for the offset after each tag the element that it belongs to.
fn elements(text: &str) -> (Vec<XmlElement<'_>>, FxHashMap<usize, usize>) {
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut elements, mut by_end_of_tag) = (Vec::<XmlElement<'_>>::new(), FxHashMap::default());
    let mut open = None::<usize>;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event();
        let end = reader.buffer_position() as usize;
        let stays_open = matches!(event, Ok(Event::Start(_)));
        match (event, open) {
            (Ok(Event::Start(tag) | Event::Empty(tag)), parent) => {
                let index = elements.len();
                if let Some(parent) = parent {
                    elements[parent].children.push(index);
                }
                let children = Vec::new();
                elements.push(XmlElement { tag, opening: start..end, end, parent, children });
                by_end_of_tag.insert(end, index);
                open = if stays_open { Some(index) } else { parent };
            }
            (Ok(Event::End(_)), Some(index)) => {
                elements[index].end = end;
                by_end_of_tag.insert(end, index);
                open = elements[index].parent;
            }
            (Ok(Event::Eof) | Err(_), _) => return (elements, by_end_of_tag),
            _ => {}
        }
    }
}

impl XmlElement<'_> {
    /// Where the attribute for a predicate stands, from its name to its closing quote.
    fn attribute(&self, predicate: NamedNodeRef<'_>) -> Option<Range<usize>> {
        let mut attributes = self.tag.attributes();
        let found = attributes.with_checks(false).flatten().find(|it| {
            it.key.as_namespace_binding().is_none()
                && names(it.key.local_name().as_ref(), predicate)
        })?;
        // Both are slices of the tag, which begins after its `<`.
        let offset = |part: &[u8]| {
            Some(
                self.opening.start
                    + 1
                    + part.as_ptr().addr().checked_sub(self.tag.as_ptr().addr())?,
            )
        };
        Some(offset(found.key.as_ref())?..offset(&found.value)? + found.value.len() + 1)
    }
}

/// Whether a name without its prefix can stand for the predicate.
fn names(local: &[u8], predicate: NamedNodeRef<'_>) -> bool {
    let namespace = predicate.as_str().as_bytes().strip_suffix(local);
    namespace.and_then(<[u8]>::last).is_some_and(|last| !last.is_ascii_alphabetic())
}
