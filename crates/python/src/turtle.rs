//! Reads the graphs of a report, since rdflib's parser would rewrite their literals.

use oxttl::TurtleParser;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use shapeproof::oxrdf::vocab::xsd;
use shapeproof::oxrdf::{Term, Triple};

/// A term's kind and its text, and a literal's datatype or language.
type TermParts = (&'static str, String, Option<String>, Option<String>);
type NamespaceBindings = Vec<(String, String)>;

/// The prefixes and the triples.
#[pyfunction]
pub(crate) fn parse_turtle(text: &str) -> PyResult<(NamespaceBindings, Vec<[TermParts; 3]>)> {
    // A graph has the IRIs of its documents, even those that were read with a warning.
    let mut parser = TurtleParser::new().lenient().for_slice(text);
    let split = |it: Triple| [it.subject.into(), it.predicate.into(), it.object].map(parts);
    let triples: Result<_, _> = parser.by_ref().map(|triple| triple.map(split)).collect();
    let triples = triples.map_err(|error| PyValueError::new_err(error.to_string()))?;
    Ok((parser.prefixes().map(|(name, iri)| (name.into(), iri.into())).collect(), triples))
}

fn parts(term: Term) -> TermParts {
    match term {
        Term::NamedNode(iri) => ("iri", iri.into_string(), None, None),
        Term::BlankNode(node) => ("blank", node.into_string(), None, None),
        Term::Literal(literal) => {
            let (datatype, language) = (literal.datatype(), literal.language());
            let is_typed = language.is_none() && datatype != xsd::STRING;
            let datatype = is_typed.then(|| datatype.as_str().into());
            ("literal", literal.value().into(), datatype, language.map(Into::into))
        }
    }
}
