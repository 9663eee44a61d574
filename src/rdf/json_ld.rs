//! JSON-LD's contexts, which come from local files only, and its nesting.

use std::sync::{Arc, Mutex, PoisonError};

use oxiri::Iri;
use oxrdfio::LoadedDocument;

use super::flaw::{Flaw, TRUNCATED};
use super::{Format, Input, ReadError, ReadOptions, Source};

/// The parser recurses once for each level.
const MAX_NESTING: usize = 250;

/// Finds an early end, and too deep a nesting.
pub fn check(text: &str) -> Result<(), Flaw> {
    let (mut depth, mut in_string) = (0_usize, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => drop(bytes.next()),
            // The parser has a better message for a string that is not closed.
            (b'\n', true) if at + 1 < text.len() => return Ok(()),
            (b'{' | b'[', false) if depth == MAX_NESTING => {
                return Err(Flaw::too_deep(at, "JSON", MAX_NESTING));
            }
            (b'{' | b'[', false) => depth += 1,
            (b'}' | b']', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    if depth == 0 { Ok(()) } else { Err(Flaw::new(text.trim_end().len(), TRUNCATED)) }
}

/// Finds the contexts that one file refers to.
pub struct Contexts {
    options: ReadOptions,
    /// The file, and the contexts loaded so far, each with its text.
    referrers: Mutex<Vec<(Source, Arc<str>)>>,
    /// The parser would bury this in a message of its own.
    failure: Mutex<Option<String>>,
}

impl Contexts {
    pub fn new(source: &Source, text: &str, options: &ReadOptions) -> Self {
        let referrers = Mutex::new(vec![(source.clone(), text.into())]);
        Self { options: options.clone(), referrers, failure: Mutex::default() }
    }

    pub fn load(&self, iri: &str) -> Result<LoadedDocument, String> {
        let text = self.text(iri).inspect_err(|failure| {
            *self.failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(failure.clone());
        })?;
        Ok(LoadedDocument { url: iri.into(), content: text.into(), format: Format::JsonLd.into() })
    }

    /// Why a context could not be loaded, if one could not.
    pub fn failure(&self) -> Option<String> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn text(&self, iri: &str) -> Result<String, String> {
        let mut referrers = self.referrers.lock().unwrap_or_else(PoisonError::into_inner);
        let unreadable = |error: ReadError| format!("a context cannot be read: {error}");
        let source = match self.options.import(iri).map_err(unreadable)?.into_iter().next() {
            Some(source) => source,
            None => referrers.iter().find_map(|(from, text)| nearby(iri, from, text)).ok_or_else(
                || {
                    format!(
                        "the context <{iri}> is never fetched; give a copy with --import {iri}=FILE"
                    )
                },
            )?,
        };
        let source = Source { base: iri.into(), ..source };
        let text = Input::open(source.clone()).and_then(|mut input| input.whole_text(u64::MAX));
        let text = text.map_err(unreadable)?;
        check(&text).map_err(|flaw| unreadable(flaw.into_error(&source.name, &text)))?;
        referrers.push((source, text.as_str().into()));
        Ok(text)
    }
}

/// The file that `from` means by a relative reference that resolves to `iri`.
///
/// The base is no real path, so the IRI alone does not lead to the file: the reference does.
fn nearby(iri: &str, from: &Source, text: &str) -> Option<Source> {
    let base = Iri::parse_unchecked(from.base.as_str());
    let mut strings = text.split('"').filter(|s| !s.contains(':') && !s.starts_with('/'));
    from.neighbour(strings.find(|string| base.resolve_unchecked(string).as_str() == iri)?)
}
