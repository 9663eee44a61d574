//! IRIs that are relative, or not valid. Other tools read most of the invalid ones, so most get only
//! a warning.

use std::sync::Arc;

use oxiri::Iri;
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, TermRef, Triple};

use super::byte_set::ByteSet;
use super::flaw::shortened;
use super::prefixes::bracketed;
use super::{Location, ReadError, ReadWarning, ReadWarningKind};

/// What an IRI can hold anywhere.
static PLAIN: ByteSet = ByteSet::of(true, b"-._~!$&'()*+,;=:@/?");
static SCHEME: ByteSet = ByteSet::of(true, b"+-.");

/// How many bytes at the start of a text are an absolute IRI that needs no closer look. This is
/// quick enough for any data, and blind to faults in a host or a port.
#[inline]
pub fn plain_length(text: &str) -> usize {
    if !has_scheme(text) {
        return 0;
    }
    let head = PLAIN.span(text);
    text[head..].strip_prefix('#').map_or(head, |fragment| head + 1 + PLAIN.span(fragment))
}

#[inline]
pub fn has_scheme(iri: &str) -> bool {
    iri.starts_with(|c: char| c.is_ascii_alphabetic())
        && iri.bytes().find(|&byte| !SCHEME.has(byte)) == Some(b':')
}

/// Resolves the relative IRIs that a lenient parser has let through.
pub fn resolve(triple: &mut Triple, base: &Iri<&str>) {
    let resolved = |iri: &str| {
        (!has_scheme(iri))
            .then(|| NamedNode::new_unchecked(base.resolve_unchecked(iri).into_inner()))
    };
    let resolve = |iri: &mut NamedNode| {
        if let Some(absolute) = resolved(iri.as_str()) {
            *iri = absolute;
        }
    };
    if let NamedOrBlankNode::NamedNode(subject) = &mut triple.subject {
        resolve(subject);
    }
    resolve(&mut triple.predicate);
    match &mut triple.object {
        Term::NamedNode(object) => resolve(object),
        Term::Literal(literal) => {
            if let Some(datatype) = resolved(literal.datatype().as_str()) {
                *literal = Literal::new_typed_literal(literal.value(), datatype);
            }
        }
        Term::BlankNode(_) => {}
    }
}

/// The IRI that a term is, or has as its datatype.
pub fn iri_in(term: TermRef<'_>) -> Option<&str> {
    match term {
        TermRef::NamedNode(iri) => Some(iri.as_str()),
        TermRef::Literal(literal) => Some(literal.datatype().as_str()),
        TermRef::BlankNode(_) => None,
    }
}

/// A warning if the IRI is not valid. One that has run over its closing bracket is an error.
/// `is_on_line` tells whether the place shows the IRI, which only Turtle's family is sure to do.
pub fn check(
    iri: &str,
    is_on_line: bool,
    at: impl FnOnce() -> Location,
) -> Result<Option<ReadWarning>, ReadError> {
    let Err(reason) = Iri::parse(iri) else { return Ok(None) };
    let shown = shortened(&bracketed(iri));
    if has_overrun(iri) {
        let message = format!("an IRI cannot hold a line break or an angle bracket: {shown}");
        return Err(ReadError::Syntax { location: at(), message });
    }
    let reason = match iri.matches('#').count() {
        2.. => "it has more than one #".into(),
        _ if iri.contains(' ') => "it has a space".into(),
        _ => reason.to_string().escape_debug().to_string().replace("\\'", "'"),
    };
    // Where the line shows the IRI, the message leaves it out, so that repetitions are grouped.
    let location = at();
    let what = if is_on_line && location.line > 0 {
        "this IRI".into()
    } else {
        format!("the IRI {shown}")
    };
    let message = format!("{what} is not valid ({reason}); it is read as written");
    Ok(Some(ReadWarning { kind: ReadWarningKind::Iri, message, location }))
}

fn has_overrun(iri: &str) -> bool {
    iri.contains(['\n', '<', '>'])
}

/// Checks the IRIs of a file of data. One odd IRI is worth a warning, and a million no more.
pub struct Watch {
    file: Arc<str>,
    pub outcome: Result<Option<ReadWarning>, ReadError>,
}

impl Watch {
    pub fn new(file: &Arc<str>) -> Self {
        Self { file: file.clone(), outcome: Ok(None) }
    }

    pub fn see(&mut self, Triple { subject, predicate, object }: &Triple) {
        let terms = [subject.as_ref().into(), predicate.as_ref().into(), object.as_ref()];
        for iri in terms.into_iter().filter_map(iri_in) {
            let is_news = match self.outcome {
                Ok(None) => plain_length(iri) < iri.len(),
                Ok(Some(_)) => has_overrun(iri),
                Err(_) => false,
            };
            if is_news {
                self.outcome = check(iri, false, || Location::line(&self.file, 0));
            }
        }
    }
}
