//! What the RDF/XML parser leaves undone: checking that a file is whole and of a bounded size, and
//! some of XML's own rules.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, Read};
use std::sync::LazyLock;

use quick_xml::NsReader;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};
use regex::{Captures, Regex};
use rustc_hash::FxHashMap;

use super::flaw::{Flaw, TRUNCATED};
use super::xml_literal::{self, Entities};

/// The parser takes time in the square of the depth. Some writers nest two levels per list member.
const MAX_NESTING: usize = 20_000;

/// Entities may make a text this many times as long, and `FREE_BYTES` more.
const MAX_GROWTH: usize = 10;
const FREE_BYTES: usize = 1 << 20;

/// Finds an early end, too deep a nesting, and entities that expand without measure.
pub fn check(text: &str) -> Result<(), Flaw> {
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut depth, mut has_root) = (0, false);
    loop {
        let at = reader.buffer_position() as usize;
        match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_NESTING => {
                return Err(Flaw::too_deep(at, "XML", MAX_NESTING));
            }
            Ok(Event::Start(_)) => (depth, has_root) = (depth + 1, true),
            Ok(Event::Empty(_)) => has_root = true,
            Ok(Event::End(_)) => depth -= 1,
            Ok(Event::DocType(declarations)) => {
                let declarations = double_quoted(&String::from_utf8_lossy(&declarations));
                if !entities_fit(&declarations, text) {
                    let message =
                        format!("entities may make a file {MAX_GROWTH} times as long, at most");
                    return Err(Flaw { at, message, is_limit: true });
                }
            }
            Ok(Event::Eof) if depth == 0 && has_root => return Ok(()),
            Ok(Event::Eof) => return Err(Flaw::new(text.trim_end().len(), TRUNCATED)),
            Err(quick_xml::Error::Syntax(_)) if reader.buffer_position() as usize >= text.len() => {
                return Err(Flaw::new(at, TRUNCATED));
            }
            Err(error) => return Err(Flaw::new(at, error.to_string())),
            Ok(_) => {}
        }
    }
}

/// The tags that open the elements at the beginning of a text.
pub fn tags(head: &str) -> impl Iterator<Item = BytesStart<'_>> {
    let mut reader = quick_xml::Reader::from_str(head);
    let events =
        std::iter::from_fn(move || reader.read_event().ok().filter(|it| *it != Event::Eof));
    events.filter_map(|event| match event {
        Event::Start(tag) | Event::Empty(tag) => Some(tag),
        _ => None,
    })
}

/// Whether the root of an XML text is `rdf:RDF` or describes a node.
pub fn is_rdf(head: &str) -> bool {
    let is_name =
        |key: &[u8]| key.ends_with(b":about") || key.ends_with(b":nodeID") || key == b"rdf:ID";
    tags(head).next().is_some_and(|root| {
        matches!(root.local_name().as_ref(), b"RDF" | b"NodeShape" | b"PropertyShape")
            || root.name().as_ref() == b"rdf:Description"
            || root.attributes().flatten().any(|attribute| is_name(attribute.key.as_ref()))
    })
}

fn entities_fit(declarations: &str, text: &str) -> bool {
    let mut sizes = FxHashMap::default();
    let expanded = |text: &str, sizes: &FxHashMap<&str, usize>| {
        let names = text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
        names
            .filter_map(|name| sizes.get(name))
            .fold(text.len(), |sum, size| sum.saturating_add(*size))
    };
    let most = FREE_BYTES + MAX_GROWTH * text.len();
    for declaration in declarations.split("<!ENTITY").skip(1) {
        let name = declaration.split_whitespace().find(|&word| word != "%").unwrap_or_default();
        let size = expanded(declaration.split('"').nth(1).unwrap_or_default(), &sizes);
        if size > most {
            return false;
        }
        sizes.insert(name, size);
    }
    expanded(text, &sizes) <= most
}

/// Declarations with the value of every entity in double quotes, which the parser asks for.
fn double_quoted(declarations: &str) -> String {
    static SINGLE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(<!ENTITY\s+[^\s>]+\s+)'([^']*)'").expect("the pattern is valid")
    });
    let requote =
        |entity: &Captures<'_>| format!("{}\"{}\"", &entity[1], entity[2].replace('"', "&quot;"));
    SINGLE.replace_all(declarations, requote).into_owned()
}

/// Hands a checked text to the parser piece by piece, so that how far it has `read` tells where it
/// failed. On the way, the text is put into the plainest form that means the same.
pub struct Feed<'a> {
    text: &'a str,
    events: NsReader<&'a [u8]>,
    entities: Entities,
    read: &'a Cell<usize>,
    piece: Cow<'a, str>,
    handed_out: usize,
}

impl<'a> Feed<'a> {
    pub fn new(text: &'a str, read: &'a Cell<usize>) -> Self {
        let events = NsReader::from_str(text);
        Self { text, events, entities: Entities::default(), read, piece: "".into(), handed_out: 0 }
    }

    fn next_piece(&mut self) -> io::Result<Option<Cow<'a, str>>> {
        let event = self.events.read_event().map_err(io::Error::other)?;
        let end = self.events.buffer_position() as usize;
        let written = &self.text[self.read.replace(end)..end];
        if written.contains(":parseType") || written.contains(":annotation") {
            let element = xml_literal::as_typed_literal(&event, &mut self.events, &self.entities);
            if let Some(element) = element.map_err(io::Error::other)? {
                self.read.set(self.events.buffer_position() as usize);
                return Ok(Some(element.into()));
            }
        }
        Ok(Some(match event {
            Event::Eof => return Ok(None),
            // The parser takes only one run of text in an element, and these would split it.
            Event::Comment(_) | Event::PI(_) => "".into(),
            Event::CData(text) => escape(String::from_utf8_lossy(&text)).into_owned().into(),
            // In the value of an attribute, a line break or a tab is a space.
            Event::Start(_) | Event::Empty(_) if written.contains(['\n', '\t']) => {
                written.replace(['\n', '\t'], " ").into()
            }
            Event::DocType(_) => {
                let declarations = double_quoted(written);
                self.entities.declare(&declarations);
                declarations.into()
            }
            _ => written.into(),
        }))
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.handed_out == self.piece.len() {
            let Some(piece) = self.next_piece()? else { return Ok(0) };
            (self.piece, self.handed_out) = (piece, 0);
        }
        let length = (&self.piece.as_bytes()[self.handed_out..]).read(buffer)?;
        self.handed_out += length;
        Ok(length)
    }
}
