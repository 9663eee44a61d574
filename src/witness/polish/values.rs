//! Plain values: `"a"`, `1`, `2000-01-01`.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNodeRef, Term, Triple};
use rustc_hash::FxHashSet;

use super::Draft;
use crate::terms::is_well_formed;
use crate::theory::letters;
use crate::witness::edit::{is_typing, subject};
use crate::witness::lexicon::{Usual, plain_literal};

/// How many plain values of each datatype are tried in one place.
const TRIES_PER_DATATYPE: usize = 2;

impl Draft<'_, '_> {
    /// Gives each object that has no triples of its own the plainest value that will do.
    pub(super) fn simplify_values(&mut self) {
        let graph = self.graph().clone();
        let described = graph.descriptions();
        let is_leaf = |triple: &&Triple| {
            !described.contains_key(&triple.object.as_ref())
                && (triple.object.is_literal() || !is_typing(&triple.predicate))
        };
        for triple in graph.triples.iter().filter(is_leaf) {
            if self.is_spent() {
                return;
            }
            if self.graph().triples.contains(triple) {
                self.simplify(triple);
            }
        }
    }

    fn simplify(&mut self, triple: &Triple) {
        let old = &triple.object;
        let graph = self.graph();
        let is_shared = graph.nodes.contains(old)
            || graph.triples.iter().any(|other| other.object == *old && other != triple);
        for new in self.plainer_values(triple) {
            if self.attempt(|graph| graph.redirected(triple, &new))
                || is_shared && self.attempt(|graph| graph.replaced(old, &new))
            {
                return;
            }
        }
    }

    /// Values that the subject does not have yet, the plainest first, down to the present one.
    fn plainer_values(&self, triple: &Triple) -> Vec<Term> {
        let lexicon = self.judge.lexicon();
        let is_sibling = |other: &&Triple| {
            subject(other) == subject(triple)
                && other.predicate == triple.predicate
                && *other != triple
        };
        let triples = &self.graph().triples;
        let taken: FxHashSet<&Term> =
            triples.iter().filter(is_sibling).map(|t| &t.object).collect();
        let typed =
            |datatype: NamedNodeRef<'_>| series(&taken, |place| plain_literal(datatype, place));

        // A node of its own is named after this property, and a shared one after some other.
        let is_shared = triples
            .iter()
            .any(|other| other.object == triple.object && other.predicate != triple.predicate);
        let terms = self.graph().terms();
        let mut names =
            lexicon.names("value").map(Term::from).filter(|name| !terms.contains(&name.as_ref()));
        let own_node = names.next().filter(|_| {
            triple.object.is_literal() || is_shared && !lexicon.mentions(&triple.object)
        });

        let mut values = Vec::new();
        match lexicon
            .usual(&triple.predicate)
            .or(is_typing(&triple.predicate).then_some(Usual::Resource))
        {
            Some(Usual::Literal(datatype)) => values.extend(typed(datatype.as_ref())),
            Some(Usual::Resource) if triple.object.is_literal() => values.extend(own_node.clone()),
            Some(Usual::Resource) => return own_node.into_iter().collect(),
            None => {}
        }
        values.extend(typed(xsd::STRING));
        if let Term::Literal(literal) = &triple.object {
            values.extend(plainer_of_its_kind(literal, &taken));
        }
        values.extend(own_node.filter(|_| !triple.object.is_literal()));
        let mut seen = FxHashSet::default();
        let plainer = values.into_iter().take_while(|value| *value != triple.object);
        plainer.filter(|value| seen.insert(value.clone())).collect()
    }
}

/// The first few values that are not taken. Some datatypes have few, so the search is cut off.
fn series(taken: &FxHashSet<&Term>, value: impl Fn(usize) -> Literal) -> Vec<Term> {
    let values = (0..taken.len() + TRIES_PER_DATATYPE).map(|place| value(place).into());
    values.filter(|value| !taken.contains(value)).take(TRIES_PER_DATATYPE).collect()
}

/// For a literal that no plain string can replace.
fn plainer_of_its_kind(literal: &Literal, taken: &FxHashSet<&Term>) -> Vec<Term> {
    if let Some(tag) = literal.language() {
        let tagged = |tag: &str| {
            series(taken, |place| {
                Literal::new_language_tagged_literal_unchecked(letters(place), tag)
            })
        };
        return ["en", "de", tag].into_iter().flat_map(tagged).collect();
    }
    let datatype = literal.datatype();
    let mut values = series(taken, |place| plain_literal(xsd::INTEGER, place));
    values.push(Literal::from(0).into());
    values.extend(series(taken, |place| plain_literal(datatype, place)));
    values.extend(modern_moments(literal));
    // One zero is enough to make another term of the same number.
    let digits = literal.value().strip_prefix("00").map(|it| it.trim_start_matches('0'));
    let padded = digits.map(|it| Literal::new_typed_literal(format!("0{it}"), datatype));
    values.extend(padded.filter(|it| is_well_formed(it.as_ref())).map(Term::from));
    values
}

/// A pattern can force a date into a form that is not the plainest. It need not be in the year 0,
/// which many tools cannot read.
fn modern_moments(literal: &Literal) -> Vec<Term> {
    let datatype = literal.datatype();
    let plain = plain_literal(datatype, 0);
    let zoned = plain.value().starts_with("2000").then(|| format!("{}Z", plain.value()));
    let moved =
        zoned.as_ref().and(literal.value().strip_prefix("0000")).map(|rest| format!("2000{rest}"));
    zoned
        .into_iter()
        .chain(moved)
        .map(|text| Literal::new_typed_literal(text, datatype).into())
        .collect()
}
