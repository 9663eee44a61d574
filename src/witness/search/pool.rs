//! The terms that a slot may take: a few for each way in which the filters can tell terms apart.

use std::cmp::Ordering;

use indexmap::IndexSet;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use rustc_hash::FxHashMap;

use super::signature::SearchSpace;
use crate::budget::{Budget, Limit};
use crate::logic::query::{QueryFormula, QueryRole, finds};
use crate::shapes::{Component, OpaqueKind};
use crate::terms::{Comparison, Filter, Kinds, compare};
use crate::theory::{TermTheory, letters};
use crate::witness::Judge;
use crate::witness::lexicon::{plain_literal, same_value};

/// The pool has about this many terms at most.
const MOST_TERMS: usize = 160;

/// How often the theory of terms is asked.
const MOST_QUERIES: usize = 200;

/// Only this many of the members of one `sh:in` are looked at.
const MOST_MEMBERS: usize = 256;

type Conditions = Vec<(Filter, bool)>;

/// The terms for a world of up to so many slots, the most useful first.
pub(super) fn pool(
    judge: &Judge<'_>,
    signature: &SearchSpace,
    slots: usize,
    budget: &Budget,
) -> Result<Vec<Term>, Limit> {
    let shapes = signature.shapes.iter().map(|&(id, shape, _)| &judge.document(id)[shape]);
    let (mut filters, mut wishes) = (IndexSet::new(), IndexSet::new());
    // No more terms than fit are of use, however many slots there are.
    let slots = slots.min(MOST_TERMS);
    let (terms, theory) = Default::default();
    let mut pool = TermPool {
        terms,
        theory,
        queries: 0,
        slots,
        has_order: false,
        has_languages: false,
        budget,
    };
    for shape in shapes {
        let mut own = Conditions::new();
        for constraint in &shape.constraints {
            match &constraint.component {
                Component::Filter(filter) => own.push((filter.clone(), true)),
                Component::HasValue(term) => {
                    filters.extend([Filter::In([term.clone()].into_iter().collect())])
                }
                Component::LessThan(_) | Component::LessThanOrEquals(_) => pool.has_order = true,
                Component::Opaque(it) if let OpaqueKind::Sparql(query) = &it.kind => {
                    let formula = finds(query, QueryRole::Constraint(shape.path.as_ref()));
                    filters.extend(formula.leaves().into_iter().filter_map(|leaf| match leaf {
                        QueryFormula::Test(_, filter) => Some(filter.clone()),
                        _ => None,
                    }));
                }
                Component::UniqueLang => pool.has_languages = true,
                _ => {}
            }
        }
        filters.extend(own.iter().map(|(filter, _)| filter.clone()));
        wishes.extend((own.len() > 1).then_some(own));
    }
    pool.add_plain(&filters);
    for wish in wishes.iter().take(MOST_QUERIES / 2) {
        pool.ask(wish)?;
    }
    pool.cover(&filters)?;
    if pool.has_order {
        pool.add_equals()?;
    }
    pool.terms.retain(|it| !it.is_blank_node() && judge.is_legal(it.as_ref()));
    Ok(pool.thinned_out(&filters))
}

struct TermPool<'a> {
    terms: IndexSet<Term>,
    theory: TermTheory,
    queries: usize,
    slots: usize,
    /// Whether a shape compares the values of two properties, and whether one has `sh:uniqueLang`.
    has_order: bool,
    has_languages: bool,
    budget: &'a Budget,
}

impl TermPool<'_> {
    /// The terms that the filters name, and plain ones.
    fn add_plain(&mut self, filters: &IndexSet<Filter>) {
        let mut datatypes = IndexSet::from([NamedNode::from(xsd::STRING)]);
        datatypes.extend(self.has_order.then(|| xsd::INTEGER.into()));
        let mut tags = IndexSet::<&str>::from_iter(
            ["en", "de", "fr"].into_iter().filter(|_| self.has_languages),
        );
        for filter in filters {
            match filter {
                Filter::Datatype(datatype) => datatypes.extend([datatype.clone()]),
                Filter::Range(_, bound) => self.terms.extend([bound.clone().into()]),
                Filter::In(members) => {
                    self.terms.extend(members.iter().take(MOST_MEMBERS).cloned())
                }
                Filter::LanguageIn(ranges) => tags.extend(ranges.iter().map(String::as_str)),
                _ => {}
            }
        }
        for place in 0..self.slots {
            let typed = datatypes.iter().map(|datatype| plain_literal(datatype.as_ref(), place));
            let tagged = tags
                .iter()
                .filter_map(|&tag| Literal::new_language_tagged_literal(letters(place), tag).ok());
            self.terms.extend(typed.chain(tagged).map(Term::from));
        }
    }

    /// Adds terms that meet the conditions, and returns whether it knows of any.
    fn ask(&mut self, conditions: &[(Filter, bool)]) -> Result<bool, Limit> {
        self.queries += 1;
        let found = self.theory.find(conditions, self.slots, self.budget)?;
        self.terms.extend(found.terms.iter().cloned());
        Ok(!found.terms.is_empty())
    }

    /// Other terms of the same value, such as `01` beside `1`, for the first of each datatype.
    fn add_equals(&mut self) -> Result<(), Limit> {
        let mut datatypes = IndexSet::new();
        let literals = self.terms.iter().filter_map(|term| Literal::try_from(term.clone()).ok());
        let firsts: Vec<_> =
            literals.filter(|it| datatypes.insert(it.datatype().into_owned())).collect();
        for literal in firsts {
            let mut conditions = vec![(Filter::Datatype(literal.datatype().into()), true)];
            conditions.extend(same_value(&literal));
            self.ask(&conditions)?;
        }
        Ok(())
    }

    /// Splits the IRIs and the literals by one filter after another, and asks for terms of each part.
    fn cover(&mut self, filters: &IndexSet<Filter>) -> Result<(), Limit> {
        let only = |iri| vec![(Filter::Kind(Kinds { iri, blank: false, literal: !iri }), true)];
        let mut parts = vec![only(false), only(true)];
        for filter in filters.iter().filter(|filter| !matches!(filter, Filter::Kind(_))) {
            let mut halves = Vec::new();
            for (part, holds) in parts.iter().flat_map(|part| [(part, true), (part, false)]) {
                let half = [&part[..], &[(filter.clone(), holds)]].concat();
                if self.queries < MOST_QUERIES && self.ask(&half)? {
                    halves.push(half);
                }
            }
            // With too many filters to combine, each is at least met by itself.
            if self.queries >= MOST_QUERIES && self.queries < 2 * MOST_QUERIES {
                self.ask(&[(filter.clone(), true)])?;
            }
            parts = halves;
        }
        if !self.has_order {
            return Ok(());
        }
        // Terms that are ordered against each other need company within their part.
        for part in &parts {
            for bound in [Literal::from(0), Literal::new_simple_literal("")] {
                let at_least = (Filter::Range(Comparison::GreaterOrEqual, bound), true);
                self.ask(&[&part[..], &[at_least]].concat())?;
            }
        }
        Ok(())
    }

    /// Keeps the first few of the terms that nothing can tell apart.
    fn thinned_out(self, filters: &IndexSet<Filter>) -> Vec<Term> {
        let Self { terms, slots, has_order, has_languages, .. } = self;
        let filters: Vec<_> = filters.iter().map(Filter::prepare).collect();
        let mut counts = FxHashMap::<_, usize>::default();
        let mut ranked = Vec::new();
        for term in terms {
            let verdicts: Vec<bool> =
                filters.iter().map(|it| it.try_accepts(term.as_ref()) == Ok(true)).collect();
            let literal = Literal::try_from(term.clone()).ok();
            let is_ordered = has_order && compare(term.as_ref(), term.as_ref()).is_some();
            let datatype =
                literal.as_ref().filter(|_| is_ordered).map(|it| it.datatype().into_owned());
            let tag = literal
                .as_ref()
                .filter(|_| has_languages)
                .and_then(|it| it.language().map(str::to_owned));
            let is_equal = |(_, other): &(usize, Term)| {
                compare(term.as_ref(), other.as_ref()).is_some_and(Ordering::is_eq)
            };
            let repeats_a_value = is_ordered && ranked.iter().any(is_equal);
            let count = counts
                .entry((verdicts, term.is_literal(), datatype, tag, repeats_a_value))
                .or_default();
            ranked.extend((*count < slots).then_some((*count, term)));
            *count += 1;
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().take(MOST_TERMS).map(|(_, term)| term).collect()
    }
}
