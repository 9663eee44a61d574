//! JSON-LD's contexts, which come from local files only, and its nesting.

use std::sync::{Arc, Mutex, PoisonError};

use oxrdfio::{LoadedDocument, RdfParser};
use serde_json::{Value, json};

use super::flaw::{Flaw, TRUNCATED};
use super::{Format, Input, Location, ReadError, ReadOptions, Source};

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

/// Whether a JSON text is JSON-LD, and more than a context. A JSON Schema has keywords further in.
pub fn has_nodes(text: &str) -> bool {
    let (mut depth, mut opened, mut keys) = (0_usize, None, Vec::new());
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (byte, opened) {
            (b'"', None) => opened = Some(at + 1),
            (b'"', Some(start)) => {
                opened = None;
                if depth == 1 && text[at + 1..].trim_start().starts_with(':') {
                    keys.push(&text[start..at]);
                }
            }
            (b'\\', Some(_)) => drop(bytes.next()),
            (b'{', None) => depth += 1,
            (b'}', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    keys.iter().any(|key| matches!(*key, "@context" | "@graph" | "@id"))
        && keys.iter().any(|key| *key != "@context")
}

/// Whether the parser objects to what the standard allows: beside `@type`, it ignores `@language`.
pub fn is_allowed(complaint: &str) -> bool {
    complaint.ends_with("Both @language and @type can't be set at the same time")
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

    /// The parser's complaint at the term that causes it, which the parser does not name.
    pub fn blame(&self, complaint: &str) -> Option<ReadError> {
        let referrers = self.referrers.lock().unwrap_or_else(PoisonError::into_inner);
        referrers.iter().rev().find_map(|(source, text)| {
            let document = serde_json::from_str(text).ok()?;
            let term = json!(faulty_term(&document, false, complaint)?).to_string();
            let context = text.find("\"@context\"").unwrap_or(0);
            let mut mentions = text[context..].match_indices(&term).map(|(at, _)| context + at);
            let at = mentions.find(|at| text[at + term.len()..].trim_start().starts_with(':'));
            Some(ReadError::Syntax {
                location: Location::at_offset(&source.name, text, at.unwrap_or(context)),
                message: format!("in the context's definition of {term}: {complaint}"),
            })
        })
    }

    fn text(&self, iri: &str) -> Result<String, String> {
        let mut referrers = self.referrers.lock().unwrap_or_else(PoisonError::into_inner);
        let unreadable = |error: ReadError| format!("a context cannot be read: {error}");
        let mut found = self.options.import(iri, &referrers[0].0).map_err(unreadable)?;
        found.retain(|source| source.passed_over.is_none());
        if let (Some(file), []) = (self.options.given_for(iri).next(), &found[..]) {
            let file = file.display();
            return Err(format!("{file}, the context <{iri}>, did not exist at this revision"));
        }
        if found.is_empty() {
            for (from, text) in referrers.iter() {
                found.extend(from.referred_to(iri, text).map_err(unreadable)?);
            }
            found.sort_by_cached_key(|source| !source.origin.is_file());
        }
        let Some(source) = found.into_iter().next() else {
            return Err(format!(
                "the context <{iri}> is never fetched; give a copy with --import {iri}=FILE"
            ));
        };
        let source = Source { base: iri.into(), ..source };
        let text = Input::open(source.clone()).and_then(|mut input| input.whole_text(u64::MAX));
        let text = text.map_err(unreadable)?;
        check(&text).map_err(|flaw| unreadable(flaw.into_error(&source.name, &text)))?;
        referrers.push((source, text.as_str().into()));
        Ok(text)
    }
}

/// The first term of any context in `value` whose definition alone draws the complaint.
fn faulty_term<'a>(value: &'a Value, is_context: bool, complaint: &str) -> Option<&'a str> {
    let draws_it = |term: &str, definition: &Value| {
        let alone =
            json!({ "@context": [{ "@vocab": "urn:any:" }, { term: definition }] }).to_string();
        let mut quads = RdfParser::from_format(Format::JsonLd.into()).lenient().for_slice(&alone);
        quads.any(|quad| quad.is_err_and(|error| error.to_string() == complaint))
    };
    match value {
        Value::Array(items) => items.iter().find_map(|it| faulty_term(it, is_context, complaint)),
        Value::Object(entries) => entries.iter().find_map(|(key, value)| match is_context {
            true => draws_it(key, value).then_some(key.as_str()),
            false => faulty_term(value, key == "@context", complaint),
        }),
        _ => None,
    }
}
