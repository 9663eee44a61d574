//! Terms in the text of a query. One that a store could read as anything else is never written.

use oxrdf::{NamedNodeRef, TermRef};

/// How many terms one query lists. Stores limit the length of a list.
pub(crate) const TERMS_PER_QUERY: usize = 500;

/// Whether every store reads the IRI as it is written. Some remove dot segments.
pub(crate) fn is_writable(iri: NamedNodeRef<'_>) -> bool {
    let mut segments = iri.as_str().split(['/', '?', '#']);
    NamedNodeRef::new(iri.as_str()).is_ok() && !segments.any(|it| it == "." || it == "..")
}

/// The IRI of a term that a query can look up. Stores look up literals by value, or not at all.
pub(crate) fn address(term: TermRef<'_>) -> Option<NamedNodeRef<'_>> {
    match term {
        TermRef::NamedNode(iri) if is_writable(iri) => Some(iri),
        _ => None,
    }
}

/// A string that needs no escape. SPARQL expands `\u` before it parses, and stores disagree on that.
pub(crate) fn string(text: &str) -> Option<String> {
    let is_plain = |c: char| !c.is_control() && c != '"' && c != '\\';
    text.chars().all(is_plain).then(|| format!("\"{text}\""))
}

pub(crate) fn joined(terms: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    terms.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(separator)
}

/// A pattern that binds a variable to each of some IRIs.
pub(crate) fn values(variable: &str, iris: impl IntoIterator<Item = impl ToString>) -> String {
    format!("VALUES {variable} {{ {} }}", joined(iris, " "))
}

/// The triple pattern of one step.
pub(crate) fn edge(from: &str, predicate: impl ToString, inverse: bool, to: &str) -> String {
    let [subject, object] = if inverse { [to, from] } else { [from, to] };
    format!("{subject} {} {object} .", predicate.to_string())
}

/// That one of some variables is a blank node. Given a bare `isBlank`, Virtuoso's optimiser fails.
pub(crate) fn blank_filter(variables: &[&str]) -> String {
    let tests = joined(variables.iter().map(|it| format!("isBlank({it})")), " || ");
    format!("FILTER(COALESCE({tests}, false))")
}

pub(crate) fn union(patterns: impl IntoIterator<Item = String>) -> String {
    joined(patterns.into_iter().map(|it| format!("{{ {it} }}")), " UNION ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_end_a_term_is_not_written() {
        let writable = |iri| is_writable(NamedNodeRef::new_unchecked(iri));
        assert!(["urn:x:é", "http://example.org/a.b/c?d=e#f"].into_iter().all(writable));
        let odd = ["urn:a> ?p ?o", "urn:a b", r"urn:\u003E", "relative", "http://a/b/../c"];
        assert!(!odd.into_iter().any(writable));
        assert_eq!(string("it's {é}").as_deref(), Some("\"it's {é}\""));
        assert!(["a\"", r"\u0022", "a\nb"].into_iter().all(|text| string(text).is_none()));
    }
}
