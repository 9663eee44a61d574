//! A list of conditions, sorted by what they speak of.

use std::ops::RangeInclusive;

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, Term, TermRef};
use rustc_hash::FxHashSet;

use super::Found;
use crate::budget::{Budget, Limit};
use crate::terms::value::Value;
use crate::terms::{Comparison, Filter, Kinds, MatchUndecided, Pattern, PreparedFilter, TermSet};
use crate::theory::strings::{Form, Region};

/// A range filter, and whether it must hold.
#[derive(Clone, Copy)]
pub struct Range<'a> {
    pub comparison: Comparison,
    pub bound: Value<'a>,
    pub holds: bool,
}

impl Range<'_> {
    /// Whether the filter is one that high values meet.
    pub fn faces_up(&self) -> bool {
        matches!(self.comparison, Comparison::Greater | Comparison::GreaterOrEqual)
    }

    /// Whether the filter flips just after its bound, and not just before.
    pub fn flips_after(&self) -> bool {
        matches!(self.comparison, Comparison::Greater | Comparison::LessOrEqual)
    }

    pub fn admits(&self, value: &Value) -> bool {
        self.comparison.holds(value.compare(&self.bound)) == self.holds
    }
}

pub struct TermDemand<'a> {
    pub kinds: Kinds,
    pub datatypes: Vec<(&'a NamedNode, bool)>,
    pub ranges: Vec<Range<'a>>,
    pub lengths: RangeInclusive<u64>,
    pub patterns: Vec<(&'a Pattern, bool)>,
    pub languages: Vec<(&'a Filter, bool)>,
    /// The shortest list that the term must be in.
    pub listed: Option<&'a TermSet>,
    pub excluded: Vec<&'a TermSet>,
    /// Every condition but the exclusions.
    tests: Vec<(PreparedFilter<'a>, bool)>,
}

const NO_KIND: Kinds = Kinds { iri: false, blank: false, literal: false };

impl<'a> TermDemand<'a> {
    pub fn new(conditions: &'a [(Filter, bool)]) -> Self {
        let mut demand = Self {
            kinds: Kinds { iri: true, blank: true, literal: true },
            datatypes: Vec::new(),
            ranges: Vec::new(),
            lengths: 0..=u64::MAX,
            patterns: Vec::new(),
            languages: Vec::new(),
            listed: None,
            excluded: Vec::new(),
            tests: Vec::new(),
        };
        for (filter, holds) in conditions {
            demand.add(filter, *holds);
        }
        demand
    }

    fn add(&mut self, filter: &'a Filter, holds: bool) {
        match filter {
            Filter::Kind(kinds) => {
                self.kinds.iri &= kinds.iri == holds;
                self.kinds.blank &= kinds.blank == holds;
                self.kinds.literal &= kinds.literal == holds;
            }
            Filter::Datatype(datatype) => self.datatypes.push((datatype, holds)),
            Filter::Range(comparison, bound) => match Value::of_term(bound.into()) {
                Some(bound) => self.ranges.push(Range { comparison: *comparison, bound, holds }),
                None if holds => self.kinds = NO_KIND,
                None => {}
            },
            Filter::MinLength(least) if holds => self.narrow(Some(*least), Some(u64::MAX)),
            Filter::MinLength(least) => self.narrow(Some(0), least.checked_sub(1)),
            Filter::MaxLength(most) if holds => self.narrow(Some(0), Some(*most)),
            Filter::MaxLength(most) => self.narrow(most.checked_add(1), Some(u64::MAX)),
            Filter::Pattern(pattern) => {
                // The automata would miss this clash for a pattern that is not regular.
                if self.patterns.contains(&(pattern, !holds)) {
                    self.kinds = NO_KIND;
                }
                self.patterns.push((pattern, holds));
            }
            Filter::LanguageIn(_) | Filter::Language(_) => self.languages.push((filter, holds)),
            Filter::In(set) if !holds => return self.excluded.push(set),
            Filter::In(set) => {
                self.listed = self.listed.filter(|other| other.len() <= set.len()).or(Some(set));
            }
        }
        self.tests.push((filter.prepare(), holds));
    }

    /// A missing end is one that no length reaches.
    fn narrow(&mut self, least: Option<u64>, most: Option<u64>) {
        let (least, most) = least.zip(most).unwrap_or((1, 0));
        self.lengths = least.max(*self.lengths.start())..=most.min(*self.lengths.end());
    }

    /// Whether the term meets the conditions, leaving aside the lists that it must not be in.
    pub fn admits(&self, term: TermRef<'_>) -> Result<bool, MatchUndecided> {
        let mut verdict = Ok(true);
        for (filter, holds) in &self.tests {
            match filter.try_accepts(term) {
                Ok(accepted) if accepted != *holds => return Ok(false),
                Ok(_) => {}
                Err(undecided) => verdict = Err(undecided),
            }
        }
        verdict
    }

    pub fn excludes(&self, term: &Term) -> bool {
        self.excluded.iter().any(|set| set.contains(term))
    }

    /// Only a list tells one blank node from another.
    pub fn allows_blank_nodes(&self) -> bool {
        self.kinds.blank && self.admits((&BlankNode::new_from_unique_id(0)).into()) == Ok(true)
    }

    /// The part of a region that the patterns allow.
    pub fn within(&self, mut region: Region) -> Region {
        region.extend(self.patterns.iter().map(|&(it, holds)| (Form::Pattern(it.clone()), holds)));
        region
    }

    /// The members of a list that meet the conditions, in its order.
    pub fn select(&self, list: &TermSet, wanted: usize, budget: &Budget) -> Result<Found, Limit> {
        let mut found = Found { terms: Vec::new(), exhaustive: true };
        for term in list.iter().filter(|term| !self.excludes(term)) {
            budget.check()?;
            match self.admits(term.as_ref()) {
                Ok(true) if found.terms.len() == wanted => {
                    return Ok(Found { exhaustive: false, ..found });
                }
                Ok(true) => found.terms.push(term.clone()),
                Ok(false) => {}
                Err(MatchUndecided) => found.exhaustive = false,
            }
        }
        Ok(found)
    }

    /// How many terms of the covers fail only by being in a list.
    pub fn count_excluded(&self, budget: &Budget) -> Result<u64, Limit> {
        let mut excluded = FxHashSet::default();
        for term in self.excluded.iter().flat_map(|set| set.iter()) {
            budget.check()?;
            // A list may hold what RDF does not allow, and no cover has counted that.
            let is_covered = match term {
                Term::NamedNode(iri) => NamedNode::new(iri.as_str()).is_ok(),
                Term::Literal(it) => it.language().is_some() || it.datatype() != rdf::LANG_STRING,
                Term::BlankNode(_) => false,
            };
            if is_covered && self.admits(term.as_ref()) == Ok(true) {
                excluded.insert(term);
            }
        }
        Ok(excluded.len() as u64)
    }
}
