//! Conditions that look at one term and at no triple.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use oxrdf::{Literal, NamedNode, Term};

use super::Pattern;

/// A condition on a single term. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    /// `sh:nodeKind`.
    Kind(Kinds),
    /// `sh:datatype`: a well-formed literal of exactly this datatype.
    Datatype(NamedNode),
    /// `sh:minInclusive` and its kin: the term stands in this relation to the bound.
    Range(Comparison, Literal),
    /// `sh:minLength`.
    MinLength(u64),
    /// `sh:maxLength`.
    MaxLength(u64),
    /// `sh:pattern`.
    Pattern(Pattern),
    /// `sh:languageIn`: the tag matches one of these basic language ranges.
    LanguageIn(Vec<String>),
    /// The language tag is exactly this one, in lower case. `sh:uniqueLang` counts these.
    Language(String),
    /// `sh:in`.
    In(TermSet),
}

/// A set of node kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds {
    pub iri: bool,
    pub blank: bool,
    pub literal: bool,
}

/// How a value must compare with another. Incomparable values fail all four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessOrEqual,
    GreaterOrEqual,
    Greater,
}

/// Terms in the order written. Two sets are equal whatever their order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermSet {
    /// The sum of the terms' hashes, so that a long list costs no more as a key than a short one.
    hash: u64,
    terms: Arc<IndexSet<Term>>,
}

impl FromIterator<Term> for TermSet {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        let terms: IndexSet<Term> = terms.into_iter().collect();
        let hashes = terms.iter().map(|term| rustc_hash::FxBuildHasher.hash_one(term));
        Self { hash: hashes.fold(0, u64::wrapping_add), terms: Arc::new(terms) }
    }
}

impl std::ops::Deref for TermSet {
    type Target = IndexSet<Term>;

    fn deref(&self) -> &Self::Target {
        &self.terms
    }
}

impl Hash for TermSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}
