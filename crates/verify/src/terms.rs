//! How many terms can meet some filters and fail others, as far as that is plain to see.

use std::cmp::Ordering;
use std::mem::discriminant;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, Term};
use rustc_hash::FxHashSet;
use shapeproof_model::terms::value::Value;
use shapeproof_model::terms::{
    Comparison, Filter, can_compare, compare, is_clearly_less, language_matches,
};

/// Filters that a term must meet, and others that it must fail.
#[derive(Clone, Debug, Default)]
pub struct FilterSet<'a> {
    pub met: Vec<&'a Filter>,
    pub failed: Vec<&'a Filter>,
}

impl FilterSet<'_> {
    /// No more terms than this pass. `None` if no bound is plain.
    pub fn most(&self) -> Option<u64> {
        if let Some(listed) = self.listed() {
            return Some(self.count_among(listed.iter()));
        }
        if self.met.iter().any(|it| matches!(it, Filter::Datatype(of) if *of == xsd::BOOLEAN)) {
            let spelt = |text| Term::from(Literal::new_typed_literal(text, xsd::BOOLEAN));
            return Some(self.count_among(["true", "false", "1", "0"].map(spelt).iter()));
        }
        let has_text = self.allows_a_length();
        let is_open =
            self.allows_blank_nodes() || has_text && (self.allows_iris() || self.allows_literals());
        (!is_open).then_some(0)
    }

    /// About how many tests [`Self::most`] makes.
    pub fn cost(&self) -> usize {
        let size = |filter: &&Filter| match filter {
            Filter::LanguageIn(ranges) => ranges.len(),
            _ => 1,
        };
        let all: usize = self.met.iter().chain(&self.failed).map(size).sum();
        match self.listed() {
            Some(listed) => all + listed.len() * (all + 1 - self.unwanted_terms().count()),
            None => all * (1 + self.met.iter().map(size).sum::<usize>()),
        }
    }

    /// The shortest list that the term must be in.
    fn listed(&self) -> Option<&indexmap::IndexSet<Term>> {
        let lists = self.met.iter().filter_map(|it| match it {
            Filter::In(terms) => Some(&**terms),
            _ => None,
        });
        lists.min_by_key(|terms| terms.len())
    }

    fn unwanted_terms(&self) -> impl Iterator<Item = &Term> {
        self.failed.iter().filter_map(|it| only_term(it))
    }

    /// A term on which a pattern gives up is counted.
    fn count_among<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> u64 {
        let unwanted: FxHashSet<_> = self.unwanted_terms().collect();
        let failed: Vec<_> = self.failed.iter().filter(|it| only_term(it).is_none()).collect();
        let passes = |term: &&Term| {
            !unwanted.contains(term)
                && self.met.iter().all(|it| it.try_accepts(term.as_ref()) != Ok(false))
                && failed.iter().all(|it| it.try_accepts(term.as_ref()) != Ok(true))
        };
        terms.filter(passes).count() as u64
    }

    /// A blank node meets no filter but its kind.
    fn allows_blank_nodes(&self) -> bool {
        let accepts = |it: &&Filter| matches!(it, Filter::Kind(kinds) if kinds.blank);
        self.met.iter().all(accepts) && !self.failed.iter().any(accepts)
    }

    fn allows_iris(&self) -> bool {
        let has_kind = |it: &&Filter| matches!(it, Filter::Kind(kinds) if kinds.iri);
        let is_about_text = |it: &&Filter| {
            matches!(it, Filter::MinLength(_) | Filter::MaxLength(_) | Filter::Pattern(_))
        };
        self.met.iter().all(|it| has_kind(it) || is_about_text(it))
            && !self.failed.iter().any(has_kind)
    }

    /// For the terms that have a text, which blank nodes do not.
    fn allows_a_length(&self) -> bool {
        let (mut least, mut most) = (0, i128::MAX);
        let signed = self.met.iter().map(|it| (it, true));
        for (filter, is_met) in signed.chain(self.failed.iter().map(|it| (it, false))) {
            match (filter, is_met) {
                (&&Filter::MinLength(length), true) => least = least.max(i128::from(length)),
                (&&Filter::MinLength(length), false) => most = most.min(i128::from(length) - 1),
                (&&Filter::MaxLength(length), true) => most = most.min(i128::from(length)),
                (&&Filter::MaxLength(length), false) => least = least.max(i128::from(length) + 1),
                _ => {}
            }
        }
        least <= most
    }

    fn allows_literals(&self) -> bool {
        let allows = |it: &&Filter, is_met| !matches!(it, Filter::Kind(of) if of.literal != is_met);
        let refused: Vec<_> =
            self.failed.iter().flat_map(|it| ranges(it).unwrap_or_default()).collect();
        let is_refused = |range: &&str| refused.iter().any(|it| includes(it, range));
        let is_possible = |filter: &&Filter| {
            ranges(filter).is_none_or(|ranges| !ranges.iter().all(is_refused))
                && !self.failed.iter().any(|other| entails(filter, other))
                && !self.met.iter().any(|other| excludes(filter, other))
        };
        self.met.iter().all(|it| allows(it, true) && is_possible(it))
            && self.failed.iter().all(|it| allows(it, false))
    }
}

fn only_term(filter: &Filter) -> Option<&Term> {
    match filter {
        Filter::In(terms) if terms.len() == 1 => terms.first(),
        _ => None,
    }
}

/// The language ranges of a filter that accepts exactly the literals whose tags match one of them.
fn ranges(filter: &Filter) -> Option<Vec<&str>> {
    match filter {
        Filter::LanguageIn(ranges) => Some(ranges.iter().map(String::as_str).collect()),
        Filter::Datatype(datatype) if *datatype == rdf::LANG_STRING => Some(vec!["*"]),
        _ => None,
    }
}

/// Whether a range matches each tag that another one matches.
fn includes(wide: &str, narrow: &str) -> bool {
    wide == "*" || narrow != "*" && language_matches(narrow, wide)
}

/// Whether each literal that meets the one filter meets the other.
fn entails(given: &Filter, other: &Filter) -> bool {
    use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual};
    let (Filter::Range(own, bound), Filter::Range(goal, limit)) = (given, other) else {
        return false;
    };
    let (low, high) = match (own, goal) {
        (Greater | GreaterOrEqual, Greater | GreaterOrEqual) => (limit, bound),
        (Less | LessOrEqual, Less | LessOrEqual) => (bound, limit),
        _ => return false,
    };
    // Rounding keeps the order of two bounds of one type, but can make them equal.
    let [one, other] = [low, high].map(|it| Value::of_term(it.into()).as_ref().map(discriminant));
    let may_be_equal = matches!(own, Greater | Less) || !matches!(goal, Greater | Less);
    let is_in_order = compare(low.into(), high.into()).is_some_and(Ordering::is_le);
    is_clearly_less(low.as_ref(), high.as_ref()) || one == other && may_be_equal && is_in_order
}

/// Whether no literal meets both.
fn excludes(one: &Filter, other: &Filter) -> bool {
    match (one, other) {
        _ if let (Some(these), Some(those)) = (ranges(one), ranges(other)) => {
            !these.iter().any(|a| those.iter().any(|b| includes(a, b) || includes(b, a)))
        }
        (Filter::Datatype(one), Filter::Datatype(other)) => one != other,
        (Filter::LanguageIn(_), Filter::Datatype(_) | Filter::Range(..)) => true,
        (Filter::Datatype(datatype), Filter::Range(_, bound)) => {
            !can_compare(datatype.as_ref(), bound.datatype())
        }
        (Filter::Range(_, own), Filter::Range(comparison, bound)) => {
            let opposite = match comparison {
                Comparison::Less => Comparison::GreaterOrEqual,
                Comparison::LessOrEqual => Comparison::Greater,
                Comparison::GreaterOrEqual => Comparison::Less,
                Comparison::Greater => Comparison::LessOrEqual,
            };
            !can_compare(own.datatype(), bound.datatype())
                || entails(one, &Filter::Range(opposite, bound.clone()))
        }
        _ => false,
    }
}
