//! Reading some IRIs as others.

use std::sync::LazyLock;

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use regex::{Captures, Regex};

use super::Prefixes;
use super::prefixes::{bracketed, conventional_namespace};

/// The names in a query, and the strings and comments that can hide one.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?sx)
        """ (?: \\. | [^\\] )*? """ | ''' (?: \\. | [^\\] )*? '''
        | " (?: \\. | [^\\"\n] )* " | ' (?: \\. | [^\\'\n] )* ' | \# [^\n]* | [?$] \w+
        | (?: (?i: PREFIX ) \s+ (?<declared> [\w.\-]* ) : \s* )?
          < (?<iri> [^<>"{}|^`\x00-\x20]* ) >
        | (?<name> (?: \w [\w.\-]* )? : (?: \.* (?: [\w:%\-] | \\. ) )* )
    "#;
    Regex::new(pattern).expect("the pattern is valid")
});

/// Pairs of a name and what it is read as. A name that ends in neither a letter nor a digit is a
/// namespace, and stands for every IRI that starts with it. The longest name that fits counts.
#[derive(Clone, Debug, Default)]
pub struct Renaming(pub Vec<(String, String)>);

impl Renaming {
    /// What an IRI is read as, if some pair is about it.
    pub fn iri(&self, iri: &str) -> Option<String> {
        // No one who renames `http://` means the standards too.
        let shortest = conventional_namespace(iri).map_or(0, str::len);
        let fits = |(from, _): &&(String, String)| match from.ends_with(char::is_alphanumeric) {
            true => iri == from,
            false => iri.starts_with(from) && from.len() >= shortest,
        };
        let (from, to) = self.0.iter().filter(fits).max_by_key(|(from, _)| from.len())?;
        let has_moved = to.len() > from.len() && iri.starts_with(to);
        (!has_moved).then(|| format!("{to}{}", &iri[from.len()..]))
    }

    pub fn name(&self, name: &NamedNode) -> NamedNode {
        self.iri(name.as_str()).map_or_else(|| name.clone(), NamedNode::new_unchecked)
    }

    pub fn resource(&self, node: &NamedOrBlankNode) -> NamedOrBlankNode {
        match node {
            NamedOrBlankNode::NamedNode(name) => self.name(name).into(),
            blank => blank.clone(),
        }
    }

    pub fn term(&self, term: &Term) -> Term {
        match term {
            Term::NamedNode(name) => self.name(name).into(),
            Term::Literal(it) if let Some(datatype) = self.iri(it.datatype().as_str()) => {
                Literal::new_typed_literal(it.value(), NamedNode::new_unchecked(datatype)).into()
            }
            _ => term.clone(),
        }
    }

    pub fn triple(&self, Triple { subject, predicate, object }: &Triple) -> Triple {
        Triple::new(self.resource(subject), self.name(predicate), self.term(object))
    }

    pub(super) fn prefixes(&self, prefixes: &Prefixes) -> Prefixes {
        prefixes.0.iter().map(|(name, it)| (name, self.iri(it).unwrap_or(it.clone()))).collect()
    }

    /// The text of a query that has these prefixes. Those are renamed where they are declared, so
    /// only a name that would not follow its prefix is written out.
    pub(super) fn query(&self, text: &str, mut prefixes: Prefixes) -> String {
        let mut rename = |token: &Captures<'_>| {
            if let Some(iri) = token.name("iri").map(|it| it.as_str()) {
                if let Some(name) = token.name("declared") {
                    prefixes.0.insert(name.as_str().into(), iri.into());
                }
                let head = &token[0][..token[0].len() - iri.len() - 2];
                return Some(format!("{head}{}", bracketed(&self.iri(iri)?)));
            }
            let name = token.name("name")?.as_str();
            let meant = self.name(&prefixes.expand(name)?);
            (self.prefixes(&prefixes).expand(name)? != meant).then(|| bracketed(meant.as_str()))
        };
        NAME.replace_all(text, |it: &Captures<'_>| rename(it).unwrap_or(it[0].into())).into()
    }
}
