//! From the text of a query to its algebra, within limits that keep every later stage's stack small.

use spargebra::{Query, SparqlParser};

use super::survey::{Survey, survey};
use super::text::{outline, with_renamed_keys};
use crate::shapes::reader::{Fault, Reading};

const MAX_BYTES: usize = 100_000;
const MAX_NESTING: usize = 64;
const MAX_DOUBLINGS: usize = 16;
const MAX_HEIGHT: usize = 500;

/// The parser recurses once for each operator of a chain, so its stack grows with the text.
const LEAST_STACK: usize = 4 << 20;
const STACK_PER_BYTE: usize = 1 << 10;

/// Parses a query that may use these prefixes.
pub fn parse(text: &str, prefixes: &[(&str, &str)]) -> Reading<(Query, Survey)> {
    let outline = outline(text);
    if text.len() > MAX_BYTES || outline.nesting > MAX_NESTING {
        return Err(too_large());
    }
    if outline.doublings > MAX_DOUBLINGS {
        return Err(Fault::Unsupported(format!(
            "a query may nest !, REGEX, REPLACE and SUBSTR {MAX_DOUBLINGS} deep, at most"
        )));
    }
    let mut parser = SparqlParser::new();
    for (name, namespace) in prefixes {
        parser = parser.with_prefix(*name, *namespace).map_err(|_| {
            Fault::IllFormed(format!("the query's prefix {name}: does not stand for an IRI"))
        })?;
    }
    let text = &with_renamed_keys(text);
    let run = || {
        let mut query = parser.parse_query(text).map_err(|error| not_sparql(&error.to_string()))?;
        let survey = survey(&mut query, text);
        if survey.height > MAX_HEIGHT { Err(too_large()) } else { Ok((query, survey)) }
    };
    crate::stack::with_stack(LEAST_STACK + STACK_PER_BYTE * text.len(), run)
        .map_err(|cause| Fault::Unsupported(format!("the query was not parsed: {cause}")))?
}

fn too_large() -> Fault {
    Fault::Unsupported(format!(
        "a query may have {MAX_BYTES} bytes, brackets {MAX_NESTING} deep \
         and chains of {MAX_HEIGHT} operators, at most"
    ))
}

/// The parser goes on to list every token that could have come, which helps nobody.
fn not_sparql(error: &str) -> Fault {
    let place = error.strip_prefix("error at ").and_then(|rest| rest.split_once(": "));
    Fault::IllFormed(match place.and_then(|(place, _)| place.split_once(':')) {
        Some((line, column)) => {
            format!("the query is not valid SPARQL at its line {line}, column {column}")
        }
        None => format!("the query is not valid SPARQL: {error}"),
    })
}
