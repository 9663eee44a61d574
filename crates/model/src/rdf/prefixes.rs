//! The user's prefixes, for reading and writing names the way that they do.

use indexmap::IndexMap;
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNode, TermRef};

/// Prefix names and their namespaces, in order of preference.
#[derive(Clone, Debug, Default)]
pub struct Prefixes(pub IndexMap<String, String>);

/// Available unless the user has bound their names otherwise.
const CONVENTIONAL: [(&str, &str); 5] = [
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("sh", "http://www.w3.org/ns/shacl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// Whether an ontology is one of the standard vocabularies.
pub(super) fn is_conventional(ontology: &str) -> bool {
    CONVENTIONAL.iter().any(|(_, namespace)| namespace.strip_suffix('#') == Some(ontology))
}

/// The standard vocabulary that an IRI is in.
pub(super) fn conventional_namespace(iri: &str) -> Option<&'static str> {
    CONVENTIONAL.into_iter().map(|(_, namespace)| namespace).find(|it| iri.starts_with(it))
}

impl<N: Into<String>, I: Into<String>> FromIterator<(N, I)> for Prefixes {
    fn from_iter<T: IntoIterator<Item = (N, I)>>(pairs: T) -> Self {
        Self(pairs.into_iter().map(|(name, iri)| (name.into(), iri.into())).collect())
    }
}

impl Prefixes {
    /// Adds the other's prefixes. Where both bind a name, this one's binding stays.
    pub fn merge(&mut self, other: &Self) {
        for (name, namespace) in &other.0 {
            self.0.entry(name.clone()).or_insert_with(|| namespace.clone());
        }
    }

    /// These prefixes with the other's binding wherever the two differ, so that no two IRIs are
    /// written alike. `None` if they agree.
    pub fn yielding_to(&self, other: &Self) -> Option<Self> {
        let own: IndexMap<_, _> = self.iter().collect();
        let clashes = other.iter().filter(|(name, it)| own.get(name).is_some_and(|own| own != it));
        let clashes: Self = clashes.collect();
        (!clashes.0.is_empty()).then(|| Self(self.0.clone().into_iter().chain(clashes.0).collect()))
    }

    /// The user's prefixes, then the conventional ones whose names are free.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        let own = self.0.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()));
        own.chain(CONVENTIONAL.into_iter().filter(|(name, _)| !self.0.contains_key(*name)))
    }

    /// The IRI that a prefixed name stands for, if its prefix is known.
    pub fn expand(&self, name: &str) -> Option<NamedNode> {
        let (prefix, local) = name.split_once(':')?;
        let (_, namespace) = self.iter().find(|(name, _)| *name == prefix)?;
        Some(NamedNode::new_unchecked(format!("{namespace}{}", local.replace('\\', ""))))
    }

    /// An IRI in Turtle: a prefixed name where one fits.
    pub fn iri(&self, iri: &str) -> String {
        match self.split(iri) {
            Some((prefix, local)) => format!("{prefix}:{local}"),
            None => bracketed(iri),
        }
    }

    /// A term in Turtle.
    pub fn term<'a>(&self, term: impl Into<TermRef<'a>>) -> String {
        match term.into() {
            TermRef::NamedNode(iri) => self.iri(iri.as_str()),
            TermRef::BlankNode(blank) => blank.to_string(),
            TermRef::Literal(literal) if is_bare(literal) => literal.value().into(),
            TermRef::Literal(literal) => match written_datatype(literal) {
                Some(datatype) => {
                    let string = LiteralRef::new_simple_literal(literal.value());
                    format!("{string}^^{}", self.iri(datatype))
                }
                None => literal.to_string(),
            },
        }
    }

    /// The prefix that [`Self::term`] uses for a term.
    pub(super) fn used_by(&self, term: TermRef<'_>) -> Option<&str> {
        let iri = match term {
            TermRef::NamedNode(iri) => iri.as_str(),
            TermRef::Literal(literal) => written_datatype(literal)?,
            TermRef::BlankNode(_) => return None,
        };
        self.split(iri).map(|(prefix, _)| prefix)
    }

    /// The first prefix that leaves the shortest local name, and that name.
    fn split<'a>(&self, iri: &'a str) -> Option<(&str, &'a str)> {
        self.iter()
            .filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)))
            .filter(|(prefix, local)| is_prefix_name(prefix) && is_local_name(local))
            .min_by_key(|(_, local)| local.len())
    }
}

/// The last part of an IRI, whatever the prefixes.
pub fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).next().unwrap_or(iri)
}

/// All of an IRI but its [`local_name`].
pub fn namespace(iri: &str) -> &str {
    &iri[..iri.len() - local_name(iri).len()]
}

/// An IRI in angle brackets, with the characters that Turtle forbids there escaped.
pub fn bracketed(iri: &str) -> String {
    let mut text = String::from("<");
    for c in iri.chars() {
        if c.is_control() || " <>\"{}|^`\\".contains(c) {
            text += &format!("\\u{:04X}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text + ">"
}

fn written_datatype(literal: LiteralRef<'_>) -> Option<&str> {
    let implied = literal.language().is_some() || literal.datatype() == xsd::STRING;
    (!implied && !is_bare(literal)).then(|| literal.datatype().as_str())
}

/// Whether Turtle reads the lexical form alone as this very literal.
fn is_bare(literal: LiteralRef<'_>) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = literal.value().strip_prefix(['+', '-']).unwrap_or(literal.value());
    match literal.datatype() {
        xsd::BOOLEAN => matches!(literal.value(), "true" | "false"),
        xsd::INTEGER => !unsigned.is_empty() && digits(unsigned),
        xsd::DECIMAL => unsigned.split_once('.').is_some_and(|(whole, fraction)| {
            digits(whole) && !fraction.is_empty() && digits(fraction)
        }),
        _ => false,
    }
}

/// Letters that every version of Turtle allows at the start of a name.
fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic()
        || c.is_alphabetic() && matches!(c, 'À'..='˿' | 'Ͱ'..='\u{1fff}' | '、'..='\u{d7ff}')
}

fn is_prefix_name(name: &str) -> bool {
    name.is_empty() || name.starts_with(is_letter) && is_local_name(name)
}

/// Local names that need no escapes.
fn is_local_name(name: &str) -> bool {
    name.chars().all(|c| is_letter(c) || matches!(c, '0'..='9' | '_' | '-' | '.'))
        && !name.starts_with(['-', '.'])
        && !name.ends_with('.')
}
