//! The JSON of SPARQL results. Stores write labels and IRIs that a strict parser would refuse, such
//! as Virtuoso's `nodeID://b1`.

use std::io::Read;

use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use serde::Deserialize;

/// A solution as the store wrote it. Every query has some of these variables, and no other.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RawRow {
    s: Option<RawTerm>,
    p: Option<RawTerm>,
    o: Option<RawTerm>,
    /// `STR(?o)`, for the datatypes that a store may print otherwise than it holds them.
    text: Option<RawTerm>,
    count: Option<RawTerm>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
struct RawTerm {
    #[serde(rename = "type")]
    kind: RawKind,
    value: Box<str>,
    datatype: Option<Box<str>>,
    #[serde(rename = "xml:lang")]
    language: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
enum RawKind {
    Uri,
    Bnode,
    #[serde(alias = "typed-literal")]
    Literal,
}

/// Fails unless the text is one whole document.
pub(crate) fn read(text: impl Read) -> serde_json::Result<Vec<RawRow>> {
    #[derive(Deserialize)]
    struct RawAnswer {
        results: RawResults,
    }
    #[derive(Deserialize)]
    struct RawResults {
        bindings: Vec<RawRow>,
    }
    serde_json::from_reader(text).map(|it: RawAnswer| it.results.bindings)
}

impl RawRow {
    pub fn count(&self) -> Option<usize> {
        self.count.as_ref()?.value.parse().ok()
    }

    pub fn blank_labels(&self) -> impl Iterator<Item = &str> {
        let blank = [&self.s, &self.o].into_iter().flatten().filter(|it| it.kind == RawKind::Bnode);
        blank.map(|it| &*it.value)
    }

    /// `?s`, `?p` and `?o`.
    pub fn into_terms(mut self) -> [Option<Term>; 3] {
        if let (Some(object), Some(text)) = (&mut self.o, self.text)
            && object.misprints(&text.value)
        {
            object.value = text.value;
        }
        [self.s, self.p, self.o].map(|it| it.map(RawTerm::into_term))
    }
}

impl RawTerm {
    /// Virtuoso prints `true` as `1`, and six digits of a floating-point number.
    fn misprints(&self, held: &str) -> bool {
        let texts = [&*self.value, held];
        match self.datatype.as_deref() {
            Some(it) if it == xsd::BOOLEAN.as_str() => true,
            Some(it) if it == xsd::FLOAT.as_str() => {
                matches!(texts.map(str::parse::<f32>), [Ok(a), Ok(b)] if a.is_finite() && a != b)
            }
            Some(it) if it == xsd::DOUBLE.as_str() => {
                matches!(texts.map(str::parse::<f64>), [Ok(a), Ok(b)] if a.is_finite() && a != b)
            }
            _ => false,
        }
    }

    fn into_term(self) -> Term {
        match (self.kind, self.language.filter(|it| !it.is_empty()), self.datatype) {
            (RawKind::Uri, ..) => NamedNode::new_unchecked(self.value).into(),
            (RawKind::Bnode, ..) => BlankNode::new_unchecked(self.value).into(),
            (_, Some(tag), _) => {
                let tag = tag.to_ascii_lowercase();
                Literal::new_language_tagged_literal_unchecked(self.value, tag).into()
            }
            (_, _, Some(datatype)) => {
                Literal::new_typed_literal(self.value, NamedNode::new_unchecked(datatype)).into()
            }
            _ => Literal::new_simple_literal(self.value).into(),
        }
    }
}
