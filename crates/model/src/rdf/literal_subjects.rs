//! Statements whose subject is a literal. RDF has none, but rdflib writes them.
//!
//! The parser gets an IRI in the literal's place, so that it still checks the rest of the statement.

use std::ops::Range;
use std::sync::Arc;

use oxrdf::TermRef;

use super::tokens::Span;
use super::{ReadWarning, ReadWarningKind};

const STAND_IN: &str = "urn:x-shapeproof:literal-as-subject";

/// A literal at the start of a statement.
pub struct LiteralSubject {
    pub bytes: Range<usize>,
    pub span: Span,
}

/// The text with the stand-in for each literal, and every line where it was.
pub fn replaced(text: &[u8], literals: &[LiteralSubject]) -> Vec<u8> {
    let (mut result, mut copied) = (Vec::with_capacity(text.len()), 0);
    for LiteralSubject { bytes, .. } in literals {
        result.extend(&text[copied..bytes.start]);
        result.extend(format!("<{STAND_IN}>").bytes());
        result.extend(text[bytes.clone()].iter().filter(|&&byte| byte == b'\n'));
        copied = bytes.end;
    }
    result.extend(&text[copied..]);
    result
}

pub fn is_stand_in(term: TermRef<'_>) -> bool {
    matches!(term, TermRef::NamedNode(iri) if iri.as_str() == STAND_IN)
}

pub fn warning(at: Span, file: &Arc<str>) -> ReadWarning {
    ReadWarning {
        kind: ReadWarningKind::LiteralSubject,
        message: "a literal cannot be a subject in RDF; statements about literals are skipped"
            .into(),
        location: at.in_file(file),
    }
}
