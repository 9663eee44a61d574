//! XML catalogs, in which Protégé notes the local file of each import.

use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashSet;

use super::flaw::Flaw;
use super::imports::ontology_name;
use super::iris::has_scheme;
use super::source::Storage;
use super::{Input, ReadError, Source, xml};

const FILE_NAME: &str = "catalog-v001.xml";

/// The entries of some catalogs, in the order in which they apply.
#[derive(Default)]
pub struct Catalogs {
    entries: Vec<CatalogEntry>,
    tried: FxHashSet<Storage>,
}

struct CatalogEntry {
    catalog: Source,
    iri: String,
    /// Whether it is for every IRI that begins so.
    is_prefix: bool,
    reference: String,
}

impl Catalogs {
    /// Adds the catalog in a file's directory, if there is one, and those that it goes on to.
    pub fn add_beside(&mut self, file: &Source) -> Result<(), ReadError> {
        let mut pending = Vec::from_iter(file.follow(FILE_NAME)?);
        while let Some(catalog) = pending.pop() {
            if self.tried.insert(catalog.origin.identity()) && catalog.origin.is_file() {
                let text = Input::open(catalog.clone())?.whole_text(u64::MAX)?;
                let next = self.add(&catalog, &text);
                for next in next.map_err(|flaw| flaw.into_error(&catalog.name, &text))?.iter().rev()
                {
                    pending.extend(catalog.follow(next)?);
                }
            }
        }
        Ok(())
    }

    /// Adds the entries of one catalog, and gives its references to others.
    fn add(&mut self, catalog: &Source, text: &str) -> Result<Vec<String>, Flaw> {
        xml::check(text)?;
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut bases, mut next) = (Vec::<String>::new(), Vec::new());
        loop {
            let tag = match reader.read_event() {
                Ok(Event::Start(tag)) => tag,
                Ok(Event::End(_)) => {
                    bases.pop();
                    continue;
                }
                Ok(Event::Eof) | Err(_) => return Ok(next),
                Ok(_) => continue,
            };
            let outer = bases.last().map_or("", String::as_str);
            let base = joined(outer, &value(&tag, "xml:base").unwrap_or_default());
            let reference = |name| Some(joined(&base, &value(&tag, name)?));
            let entry = |iri, target, is_prefix| {
                let (iri, reference) = (value(&tag, iri)?, reference(target)?);
                Some(CatalogEntry { catalog: catalog.clone(), iri, is_prefix, reference })
            };
            match tag.local_name().as_ref() {
                b"uri" => self.entries.extend(entry("name", "uri", false)),
                b"rewriteURI" => {
                    self.entries.extend(entry("uriStartString", "rewritePrefix", true));
                }
                b"nextCatalog" => next.extend(reference("catalog")),
                _ => {}
            }
            bases.push(base);
        }
    }

    /// The file for an IRI: by an entry for just that IRI, or else by the longest prefix.
    pub fn find(&self, iri: &str) -> Result<Option<Source>, ReadError> {
        let fitting = self.entries.iter().filter_map(|entry| match entry.is_prefix {
            true => Some((entry, iri.strip_prefix(&entry.iri)?)),
            false => (ontology_name(&entry.iri) == ontology_name(iri)).then_some((entry, "")),
        });
        let mut fitting: Vec<_> = fitting.collect();
        fitting.sort_by_key(|(_, rest)| rest.len());
        for (entry, rest) in fitting {
            let file = entry.catalog.follow(&format!("{}{rest}", entry.reference))?;
            if let Some(file) = file.filter(|file| file.origin.is_file()) {
                let is_valid = oxiri::Iri::parse(iri).is_ok();
                return Ok(Some(if is_valid { Source { base: iri.into(), ..file } } else { file }));
            }
        }
        Ok(None)
    }
}

fn value(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.unescape_value().ok()?.into_owned())
}

/// A reference after a base, which may be relative too.
fn joined(base: &str, reference: &str) -> String {
    let is_absolute = has_scheme(reference) || reference.starts_with('/');
    let directory = if is_absolute { "" } else { base.trim_end_matches(|c| c != '/') };
    format!("{directory}{reference}")
}
