//! Where each triple of a JSON-LD text stands.
//!
//! The parser reads a whole object before it gives a triple, and only it knows what a key means. So
//! it parses the text once more, with each value replaced by a mark that says where the value
//! stood. The same triples come out in the same order, with marks for their terms.

use std::ops::Range;

use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef, Triple};
use rustc_hash::FxHashMap;

use super::positions::TripleSpans;
use super::ruler::TextRuler;

/// A mark is this and a number. As an absolute IRI, it is left alone by any context.
const MARK: &str = "x-place:";

/// Keys whose value says what the object around them stands for.
const WRAPPERS: [&str; 5] = ["@id", "id", "@value", "@list", "@set"];

/// Keys whose value steers the parser.
const DIRECTIVES: [&str; 3] = ["@context", "@language", "@direction"];

/// These steer it too, if a class brings a context of its own.
const TYPES: [&str; 2] = ["@type", "type"];

/// A string, a number, a boolean, or an opening bracket.
#[derive(Clone, Default)]
struct JsonValue {
    range: Range<usize>,
    /// The key of the property that it is a value of, and the object that has that key.
    property: Option<(Range<usize>, usize)>,
    is_verbatim: bool,
}

/// One place for each of the predicates that the text gave, unless marking it changes them.
pub fn places(
    text: &str,
    predicates: &[NamedNodeRef<'_>],
    parse: impl Fn(&str) -> Vec<Triple>,
) -> Option<Vec<TripleSpans>> {
    [&[][..], &TYPES].into_iter().find_map(|also_verbatim| {
        let values = values(text, also_verbatim);
        let triples = parse(&marked(text, &values));
        let is_same = triples.iter().map(|it| it.predicate.as_ref()).eq(predicates.iter().copied());
        is_same.then(|| located(&triples, &values, &TextRuler::new(text)))
    })
}

/// The values of a text that is known to be JSON.
fn values(text: &str, also_verbatim: &[&str]) -> Vec<JsonValue> {
    let mut values = Vec::<JsonValue>::new();
    // The brackets that are open, and the key that waits for its value.
    let (mut open, mut key) = (Vec::<usize>::new(), None::<Range<usize>>);
    let mut tokens = tokens(text).peekable();
    while let Some(range) = tokens.next() {
        let token = &text[range.clone()];
        if matches!(token, "}" | "]") {
            open.pop();
        } else if tokens.next_if(|next| &text[next.clone()] == ":").is_some() {
            key = Some(range);
        } else if token != "," {
            let around = open.last().copied();
            let mut value = around.map(|it| values[it].clone()).unwrap_or_default();
            if let (Some(key), Some(object)) = (key.take(), around) {
                let name = text[key.clone()].trim_matches('"');
                value.is_verbatim |= DIRECTIVES.contains(&name) || also_verbatim.contains(&name);
                if !WRAPPERS.contains(&name) {
                    value.property = Some((key, object));
                }
            }
            open.extend(matches!(token, "{" | "[").then_some(values.len()));
            values.push(JsonValue { range, ..value });
        }
    }
    values
}

fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_bare = |byte: u8| !byte.is_ascii_whitespace() && !b"{}[]:,\"".contains(&byte);
    let (bytes, mut end) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = end + bytes.get(end..)?.iter().position(|it| !it.is_ascii_whitespace())?;
        end = start + 1;
        if bytes[start] == b'"' {
            while *bytes.get(end)? != b'"' {
                end += if bytes[end] == b'\\' { 2 } else { 1 };
            }
            end += 1;
        } else if is_bare(bytes[start]) {
            end += bytes[end..].iter().take_while(|&&byte| is_bare(byte)).count();
        }
        Some(start..end)
    })
}

fn marked(text: &str, values: &[JsonValue]) -> String {
    let (mut marked, mut copied) = (String::new(), 0);
    for (number, value) in values.iter().enumerate() {
        let token = &text[value.range.clone()];
        if !value.is_verbatim && !matches!(token, "{" | "[" | "null" | "\"@json\"") {
            marked += &text[copied..value.range.start];
            marked += &format!("\"{MARK}{number}\"");
            copied = value.range.end;
        }
    }
    marked + &text[copied..]
}

/// The value that a marked term came from.
fn mark(term: TermRef<'_>) -> Option<usize> {
    let text = match term {
        TermRef::NamedNode(iri) => iri.as_str(),
        TermRef::Literal(literal) => literal.value(),
        TermRef::BlankNode(_) => return None,
    };
    text.strip_prefix(MARK)?.parse().ok()
}

fn located(triples: &[Triple], values: &[JsonValue], ruler: &TextRuler<'_>) -> Vec<TripleSpans> {
    // A node without a name is where its values are: a list's cell at its member, and any other at
    // the object that has the key. Its triples come after the one that leads to it.
    let mut unnamed = FxHashMap::<TermRef<'_>, (usize, bool)>::default();
    let origin = |term, unnamed: &FxHashMap<_, _>| {
        let marked = mark(term).filter(|&it| it < values.len()).map(|it| (it, false));
        marked.or_else(|| unnamed.get(&term).copied())
    };
    for triple in triples.iter().rev().filter(|it| it.subject.is_blank_node()) {
        let Some((value, _)) = origin(triple.object.as_ref(), &unnamed) else { continue };
        let node = match &values[value].property {
            _ if triple.predicate == rdf::FIRST => (value, true),
            Some((_, object)) if triple.predicate != rdf::REST => (*object, false),
            _ => continue,
        };
        unnamed.insert(triple.subject.as_ref().into(), node);
    }

    let span = |value: usize| ruler.span(values[value].range.clone());
    let mut last = TripleSpans::default();
    let mut places = Vec::new();
    for triple in triples {
        let subject = origin(triple.subject.as_ref().into(), &unnamed).map(|(it, _)| span(it));
        last = match origin(triple.object.as_ref(), &unnamed) {
            Some((value, is_list)) => {
                let object = span(value);
                let in_list = triple.predicate == rdf::FIRST || triple.predicate == rdf::REST;
                let key = values[value].property.clone().map(|(key, _)| ruler.span(key));
                let key = key.filter(|key| !in_list && (is_list || key.line == object.line));
                let statement = key.map_or(object, |key| key.through(object));
                TripleSpans { subject: subject.unwrap_or(object), statement, object }
            }
            // What is empty, or was not marked, is shown at its subject or else at the last triple.
            None => {
                subject.map_or(last, |it| TripleSpans { subject: it, statement: it, object: it })
            }
        };
        places.push(last);
    }
    places
}
