//! Conditions on terms. Each is a relation of which the axioms say some things that are true.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, Term};

use super::formula::*;
use super::graph::TRIPLE;
use super::theory::{FoTheory, Weakening};
use crate::terms::{Comparison, Filter, Kinds, is_clearly_less, language_matches};

/// A law about pairs is stated for this many, so that the text stays linear in the documents.
const MOST_PAIRS: usize = 2500;

const LITERAL: &str = "literal";
const BLANK: &str = "blank";
/// Between a well-formed literal and its datatype.
const DATATYPE: &str = "datatype";
const LESS: &str = "less";
const AT_MOST: &str = "at_most";
const SAME_LANGUAGE: &str = "same_language";

#[derive(Default)]
pub(super) struct TermRelations {
    /// The filters that are relations of their own.
    pub primitives: IndexMap<Filter, RelationName>,
    /// The filters of the documents, but for kinds and lists.
    used: IndexSet<Filter>,
    /// The terms that the documents name as values or focus nodes.
    values: IndexSet<Term>,
    bounds: IndexSet<Literal>,
    has_order: bool,
}

impl TermRelations {
    pub fn value(&mut self, term: &Term) -> FoTerm {
        self.values.insert(term.clone());
        constant(term.clone())
    }

    pub fn passes(&mut self, theory: &mut FoTheory, filter: &Filter, term: &FoTerm) -> FoFormula {
        if !matches!(filter, Filter::Kind(_) | Filter::In(_)) {
            self.used.insert(filter.clone());
            theory.weaken(Weakening::Terms);
        }
        self.formula(filter, term)
    }

    pub fn in_order(&mut self, is_strict: bool, low: &FoTerm, high: &FoTerm) -> FoFormula {
        self.has_order = true;
        atom(if is_strict { LESS } else { AT_MOST }, &[low, high])
    }

    pub fn same_language(
        &mut self,
        theory: &mut FoTheory,
        one: &FoTerm,
        other: &FoTerm,
    ) -> FoFormula {
        let is_tagged = self.passes(theory, &Filter::LanguageIn(vec!["*".into()]), one);
        and([is_tagged, atom(SAME_LANGUAGE, &[one, other])])
    }

    fn formula(&mut self, filter: &Filter, term: &FoTerm) -> FoFormula {
        let blank = atom(BLANK, &[term]);
        match filter {
            Filter::Kind(kinds) => is_of_kind(*kinds, term),
            Filter::In(terms) => or(terms.iter().map(|it| equal(term, &self.value(it)))),
            Filter::Datatype(datatype) => atom(DATATYPE, &[term, &constant(datatype.clone())]),
            Filter::Range(comparison, bound) => {
                self.bounds.insert(bound.clone());
                let bound = &constant(bound.clone());
                match comparison {
                    Comparison::Less => self.in_order(true, term, bound),
                    Comparison::LessOrEqual => self.in_order(false, term, bound),
                    Comparison::GreaterOrEqual => self.in_order(false, bound, term),
                    Comparison::Greater => self.in_order(true, bound, term),
                }
            }
            Filter::MinLength(0) | Filter::MaxLength(u64::MAX) => not(blank),
            Filter::MaxLength(most) => {
                and([not(blank), not(self.formula(&Filter::MinLength(most + 1), term))])
            }
            Filter::LanguageIn(ranges) => or(ranges.iter().map(|range| {
                let range = Filter::LanguageIn(vec![range.to_ascii_lowercase()]);
                self.primitive("language", range, term)
            })),
            Filter::Language(_) => self.primitive("tag", filter.clone(), term),
            Filter::MinLength(_) => self.primitive("min_length", filter.clone(), term),
            Filter::Pattern(_) => self.primitive("pattern", filter.clone(), term),
        }
    }

    fn primitive(&mut self, stem: &str, filter: Filter, term: &FoTerm) -> FoFormula {
        let count = self.primitives.len();
        let name =
            self.primitives.entry(filter).or_insert_with(|| format!("{stem}_{count}").into());
        atom(name, &[term])
    }

    /// What is true of the relations in every graph.
    pub fn state_laws(&mut self, theory: &mut FoTheory) {
        let [literal, blank] = [LITERAL, BLANK].map(|kind| atom(kind, &[X]));
        theory.comment("Laws of terms. What is neither a literal nor blank is an IRI.".into());
        theory.assert(for_all(&[X], not(and([literal.clone(), blank]))));
        theory.assert(for_all(&[X, Y, Z], implies(atom(TRIPLE, &[X, Y, Z]), not(literal.clone()))));
        if !self.used.is_empty() {
            let [one, other] = [Y, Z].map(|datatype| atom(DATATYPE, &[X, datatype]));
            theory.assert(for_all(&[X, Y], implies(one.clone(), literal)));
            theory.assert(for_all(&[X, Y, Z], implies(and([one, other]), equal(Y, Z))));
        }
        self.state_values(theory);
        self.state_order(theory);
        self.state_texts(theory);
        self.state_languages(theory);
    }

    fn state_values(&mut self, theory: &mut FoTheory) {
        let signed = |holds, formula| if holds { formula } else { not(formula) };
        let (values, filters) = (self.values.clone(), self.used.clone());
        for value in &values {
            let [literal, blank] = [LITERAL, BLANK].map(|it| atom(it, &[&constant(value.clone())]));
            theory.assert(if value.is_literal() { literal } else { not(or([literal, blank])) });
        }
        for (value, filter) in pairs(&values, &filters) {
            if let Ok(passes) = filter.try_accepts(value.as_ref()) {
                theory.assert(signed(passes, self.formula(filter, &constant(value.clone()))));
            }
        }
    }

    /// The order is not transitive, since a decimal is rounded to meet a float.
    fn state_order(&self, theory: &mut FoTheory) {
        if !self.has_order {
            return;
        }
        let less = |low: &FoTerm, high: &FoTerm| atom(LESS, &[low, high]);
        let at_most = |low: &FoTerm, high: &FoTerm| atom(AT_MOST, &[low, high]);
        let literals = and([X, Y].map(|it| atom(LITERAL, &[it])));
        theory.assert(for_all(&[X, Y], iff(less(X, Y), and([at_most(X, Y), not(at_most(Y, X))]))));
        theory.assert(for_all(&[X, Y], implies(at_most(X, Y), literals)));
        for (low, high) in pairs(&self.bounds, &self.bounds) {
            if is_clearly_less(low.as_ref(), high.as_ref()) {
                let [low, high] = &[low, high].map(|it| constant(it.clone()));
                theory.assert(for_all(&[X], implies(at_most(X, low), less(X, high))));
                theory.assert(for_all(&[X], implies(at_most(high, X), less(low, X))));
            }
        }
    }

    fn state_texts(&self, theory: &mut FoTheory) {
        let mut lengths = BTreeMap::new();
        for (filter, name) in &self.primitives {
            let meaning = match filter {
                Filter::MinLength(least) => {
                    lengths.insert(least, atom(name, &[X]));
                    format!("at least {least} characters")
                }
                Filter::Pattern(it) => format!("{:?} with the flags {:?}", it.source(), it.flags()),
                _ => continue,
            };
            theory.comment(format!("{name}: {meaning}"));
            theory.assert(for_all(&[X], implies(atom(name, &[X]), not(atom(BLANK, &[X])))));
        }
        for (shorter, longer) in lengths.values().zip(lengths.values().skip(1)) {
            theory.assert(for_all(&[X], implies(longer.clone(), shorter.clone())));
        }
    }

    fn state_languages(&self, theory: &mut FoTheory) {
        let ranges = self.primitives.iter().filter_map(|(filter, name)| match filter {
            Filter::LanguageIn(ranges) => Some((&ranges[0][..], name)),
            _ => None,
        });
        let ranges: IndexSet<_> = ranges.collect();
        let is_tagged = atom(DATATYPE, &[X, &constant(rdf::LANG_STRING)]);
        for &(range, name) in &ranges {
            theory.comment(format!("{name}: the language range {range:?}"));
            let law = if range == "*" { iff } else { implies };
            theory.assert(for_all(&[X], law(atom(name, &[X]), is_tagged.clone())));
            if range == "*" {
                let same = atom(SAME_LANGUAGE, &[X, Y]);
                let follows = and([atom(name, &[X]), atom(SAME_LANGUAGE, &[Y, X])]);
                theory.assert(for_all(&[X, Y], implies(same, follows)));
            }
        }
        for (&(one, is_one), &(other, is_other)) in pairs(&ranges, &ranges) {
            let [is_one, is_other] = [is_one, is_other].map(|name| atom(name, &[X]));
            match (language_matches(one, other), language_matches(other, one)) {
                (true, false) => theory.assert(for_all(&[X], implies(is_one, is_other))),
                (false, false) if one < other => {
                    theory.assert(for_all(&[X], not(and([is_one, is_other]))));
                }
                _ => {}
            }
        }
    }
}

fn is_of_kind(kinds: Kinds, term: &FoTerm) -> FoFormula {
    // With IRIs among them, it is shorter to name the others.
    let named = [(LITERAL, kinds.literal), (BLANK, kinds.blank)].into_iter();
    let named = or(named.filter(|it| it.1 != kinds.iri).map(|it| atom(it.0, &[term])));
    if kinds.iri { not(named) } else { named }
}

fn pairs<'a, A, B>(
    these: &'a IndexSet<A>,
    those: &'a IndexSet<B>,
) -> impl Iterator<Item = (&'a A, &'a B)> {
    these.iter().flat_map(move |one| those.iter().map(move |other| (one, other))).take(MOST_PAIRS)
}
