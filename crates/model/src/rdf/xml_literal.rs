//! The value of `rdf:parseType="Literal"`: its content in exclusive canonical XML, with comments.
//!
//! The parser would copy every namespace in scope into it, so it gets the finished text instead.

use std::collections::BTreeMap;
use std::error::Error;

use oxrdf::vocab::rdf;
use quick_xml::NsReader;
use quick_xml::escape::{escape, resolve_xml_entity, unescape_with};
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{QName, ResolveResult};
use rustc_hash::FxHashMap;

use super::foreign::RDF_12;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

type XmlReader<'a> = NsReader<&'a [u8]>;
type XmlResult<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// The entities that a document declares, expanded.
#[derive(Default)]
pub struct Entities(FxHashMap<String, String>);

impl Entities {
    /// Takes declarations whose values are in double quotes.
    pub fn declare(&mut self, declarations: &str) {
        for declaration in declarations.split("<!ENTITY").skip(1) {
            let name = declaration.split_whitespace().find(|&word| word != "%").unwrap_or_default();
            if let Some(Ok(value)) = declaration.split('"').nth(1).map(|it| self.expand(it)) {
                self.0.insert(name.into(), value);
            }
        }
    }

    fn expand(&self, text: &str) -> XmlResult<String> {
        let value = |name: &str| resolve_xml_entity(name).or_else(|| Some(self.0.get(name)?));
        Ok(unescape_with(text, value)?.into_owned())
    }

    /// In the value of an attribute, a line break or a tab is a space.
    fn attribute(&self, written: &[u8]) -> XmlResult<String> {
        self.expand(&str::from_utf8(written)?.replace(['\n', '\t'], " "))
    }
}

/// If `event` opens an XML literal, reads to its end and gives the element with a datatype instead.
pub fn as_typed_literal(
    event: &Event<'_>,
    reader: &mut XmlReader<'_>,
    entities: &Entities,
) -> XmlResult<Option<String>> {
    let (Event::Start(tag) | Event::Empty(tag)) = event else { return Ok(None) };
    let (mut attributes, mut is_literal) = (String::new(), false);
    for attribute in tag.attributes() {
        let attribute = attribute?;
        let (key, value) =
            (str::from_utf8(attribute.key.as_ref())?, entities.attribute(&attribute.value)?);
        let is_rdf = namespace(attribute.key, true, reader, entities)? == RDF;
        match (key.split_once(':').filter(|_| is_rdf), value.as_str()) {
            (Some((_, "parseType")), "Resource" | "Collection") => {}
            (Some((_, "parseType")), "Triple")
            | (Some((_, "annotation" | "annotationNodeID")), _) => {
                return Err(RDF_12.into());
            }
            // Any other value means `Literal`.
            (Some((prefix, "parseType")), _) => {
                is_literal = true;
                attributes += &format!(" {prefix}:datatype=\"{}\"", rdf::XML_LITERAL.as_str());
            }
            _ => attributes += &format!(" {key}=\"{}\"", in_attribute(&value)),
        }
    }
    if !is_literal {
        return Ok(None);
    }
    let content = match event {
        Event::Start(_) => canonical_content(reader, entities)?,
        _ => String::new(),
    };
    let name = str::from_utf8(tag.name().into_inner())?;
    Ok(Some(format!("<{name}{attributes}>{}</{name}>", escape(content))))
}

fn canonical_content(reader: &mut XmlReader<'_>, entities: &Entities) -> XmlResult<String> {
    let mut text = String::new();
    // For each open element, the namespaces that the text declares on it.
    let mut declared = Vec::new();
    loop {
        match reader.read_event()? {
            Event::Start(tag) => declared.push(open(&tag, &declared, reader, entities, &mut text)?),
            Event::Empty(tag) => {
                open(&tag, &declared, reader, entities, &mut text)?;
                text += &format!("</{}>", str::from_utf8(tag.name().as_ref())?);
            }
            Event::End(tag) if declared.pop().is_some() => {
                text += &format!("</{}>", str::from_utf8(tag.name().as_ref())?);
            }
            Event::End(_) | Event::Eof => return Ok(text),
            Event::Text(run) => text += &in_text(&entities.expand(str::from_utf8(&run)?)?),
            Event::CData(run) => text += &in_text(str::from_utf8(&run)?),
            Event::Comment(comment) => text += &format!("<!--{}-->", str::from_utf8(&comment)?),
            Event::PI(instruction) => {
                let data = str::from_utf8(instruction.content())?.trim_start();
                let space = if data.is_empty() { "" } else { " " };
                text += &format!("<?{}{space}{data}?>", str::from_utf8(instruction.target())?);
            }
            Event::Decl(_) | Event::DocType(_) => {}
        }
    }
}

/// Writes a start tag, which declares the namespaces that it uses unless one around it has.
fn open(
    tag: &BytesStart<'_>,
    around: &[BTreeMap<String, String>],
    reader: &XmlReader<'_>,
    entities: &Entities,
    text: &mut String,
) -> XmlResult<BTreeMap<String, String>> {
    let name = str::from_utf8(tag.name().into_inner())?;
    let prefix = name.split_once(':').map_or("", |(prefix, _)| prefix);
    let mut used =
        BTreeMap::from([(prefix.to_owned(), namespace(tag.name(), false, reader, entities)?)]);
    let mut attributes = BTreeMap::new();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        if attribute.key.as_namespace_binding().is_none() {
            let key = str::from_utf8(attribute.key.into_inner())?;
            let namespace = namespace(attribute.key, true, reader, entities)?;
            used.extend(key.split_once(':').map(|(prefix, _)| (prefix.into(), namespace.clone())));
            let value = in_attribute(&entities.attribute(&attribute.value)?);
            let order = (namespace, attribute.key.local_name().into_inner());
            attributes.insert(order, format!(" {key}=\"{value}\""));
        }
    }
    used.retain(|prefix, namespace| {
        let inherited = around.iter().rev().find_map(|declared| declared.get(prefix));
        prefix != "xml" && inherited.map_or("", String::as_str) != namespace
    });
    *text += &format!("<{name}");
    for (prefix, namespace) in &used {
        let colon = if prefix.is_empty() { "" } else { ":" };
        *text += &format!(" xmlns{colon}{prefix}=\"{}\"", in_attribute(namespace));
    }
    text.extend(attributes.into_values());
    text.push('>');
    Ok(used)
}

/// It is empty for a name in no namespace.
fn namespace(
    name: QName<'_>,
    is_attribute: bool,
    reader: &XmlReader<'_>,
    entities: &Entities,
) -> XmlResult<String> {
    match reader.resolve(name, is_attribute).0 {
        ResolveResult::Bound(namespace) => entities.attribute(namespace.as_ref()),
        ResolveResult::Unbound => Ok(String::new()),
        ResolveResult::Unknown(prefix) => {
            Err(format!("the prefix {}: is not declared", String::from_utf8_lossy(&prefix)).into())
        }
    }
}

fn in_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\r', "&#xD;")
}

fn in_attribute(value: &str) -> String {
    let value = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    value.replace('\t', "&#x9;").replace('\n', "&#xA;").replace('\r', "&#xD;")
}
