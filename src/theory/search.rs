//! Tries texts against the filters: first the plain ones of every sort, then the covers.

use indexmap::IndexSet;
use oxrdf::{BlankNode, Term};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Found;
use super::demand::TermDemand;
use super::forms::{EXAMPLE, Forms};
use super::samples::samples;
use super::sort::{self, Annotation, TermSort};
use crate::budget::{Budget, Limit};
use crate::terms::{MatchUndecided, is_well_formed};
use crate::theory::strings::{Automata, Plainness, Region, Stop};

/// A region is given up once this many of its texts have failed the filters.
const MAX_MISSES: usize = 10_000;
/// A text counts as one more miss for every so many bytes.
const BYTES_PER_MISS: usize = 256;
/// A match that ran out of steps was slow, so it counts as this many misses.
const MISSES_PER_UNDECIDED: usize = 2000;

pub struct TextSearch<'a> {
    demand: &'a TermDemand<'a>,
    wanted: usize,
    automata: &'a mut Automata,
    budget: &'a Budget,
    terms: IndexSet<Term, FxBuildHasher>,
    /// How often a text has met the conditions, even if its term was known or excluded.
    hits: usize,
    /// Some term of a cover was passed over without being refuted.
    has_gaps: bool,
}

impl<'a> TextSearch<'a> {
    pub fn new(
        demand: &'a TermDemand,
        wanted: usize,
        automata: &'a mut Automata,
        budget: &'a Budget,
    ) -> Self {
        let terms = IndexSet::default();
        Self { demand, wanted, automata, budget, terms, hits: 0, has_gaps: false }
    }

    pub fn run(mut self) -> Result<Found, Limit> {
        let exhaustive = match self.all_sorts() {
            Ok(()) => !self.has_gaps,
            Err(Stop::Enough | Stop::GaveUp) => false,
            Err(Stop::Limit(limit)) => return Err(limit),
        };
        Ok(Found { terms: self.terms.into_iter().take(self.wanted).collect(), exhaustive })
    }

    fn all_sorts(&mut self) -> Result<(), Stop> {
        let demand = self.demand;
        let mut sorts = Vec::new();
        for sort in sort::allowed(demand) {
            let forms = sort.forms(demand);
            if let Some(label) = sort.labels(demand).next().filter(|_| !forms.cover.is_empty()) {
                self.plain_texts(&forms, &label)?;
            }
            sorts.push((sort, forms));
        }
        if demand.allows_blank_nodes() {
            for n in 1.. {
                self.keep(BlankNode::new_unchecked(format!("b{n}")).into())?;
            }
        }
        self.has_gaps = false;
        sorts.iter().try_for_each(|(sort, forms)| self.cover(sort, forms))
    }

    fn plain_texts(&mut self, forms: &Forms, label: &Annotation) -> Result<(), Stop> {
        if let Some(series) = &forms.series {
            let mut seen = FxHashSet::default();
            for text in (0..).map(series) {
                if self.offer(&text, label)? != Ok(true) || !seen.insert(text) {
                    break;
                }
            }
        }
        for hint in &forms.hints {
            self.offer(hint, label).map(drop)?;
        }
        for region in &forms.plain {
            self.region(region, label, &[Plainness::Alphanumeric, Plainness::Printable])?;
        }
        Ok(())
    }

    fn cover(&mut self, sort: &TermSort, forms: &Forms) -> Result<(), Stop> {
        let levels = [Plainness::Alphanumeric, Plainness::Printable, Plainness::Any];
        for label in sort.labels(self.demand) {
            let hits = self.hits;
            for region in &forms.cover {
                self.has_gaps |= !self.region(region, &label, &levels)?;
            }
            // Another label would fare no better.
            if self.hits == hits || !sort.is_endless() {
                return Ok(());
            }
        }
        self.has_gaps = true;
        Ok(())
    }

    /// Offers the texts of a region, and says whether the last level was run through.
    fn region(
        &mut self,
        region: &Region,
        label: &Annotation,
        levels: &[Plainness],
    ) -> Result<bool, Stop> {
        let (demand, budget) = (self.demand, self.budget);
        let texts = self.automata.product(demand.within(region.clone()), budget)?;
        if texts.is_empty() {
            return Ok(true);
        }
        let mut finished = false;
        for &plainness in levels {
            finished =
                self.listing(label, |visit| texts.each(&demand.lengths, plainness, budget, visit))?;
        }
        if !finished {
            self.samples(label)?;
            self.listing(label, |visit| texts.scattered(&demand.lengths, budget, visit))?;
        }
        Ok(finished)
    }

    /// Offers the texts of a listing until too many have missed, and says whether it ended.
    fn listing(
        &mut self,
        label: &Annotation,
        list: impl FnOnce(&mut dyn FnMut(&str) -> Result<(), Stop>) -> Result<(), Stop>,
    ) -> Result<bool, Stop> {
        let mut misses = 0;
        let outcome = list(&mut |text| {
            misses += match self.offer(text, label)? {
                Ok(true) => 0,
                Ok(false) => 1 + text.len() / BYTES_PER_MISS,
                Err(MatchUndecided) => MISSES_PER_UNDECIDED,
            };
            if misses > MAX_MISSES { Err(Stop::GaveUp) } else { Ok(()) }
        });
        match outcome {
            Err(Stop::GaveUp) => Ok(false),
            other => other.map(|()| true),
        }
    }

    /// Offers texts written straight from the patterns.
    fn samples(&mut self, label: &Annotation) -> Result<(), Stop> {
        let required = self.demand.patterns.iter().filter(|(_, holds)| *holds);
        for sample in required.flat_map(|(pattern, _)| samples(pattern.syntax())) {
            if self.offer(&sample, label)? == Ok(false) && matches!(label, Annotation::Iri) {
                self.offer(&format!("{EXAMPLE}{sample}"), label).map(drop)?;
            }
        }
        Ok(())
    }

    /// Keeps the term of a text if it meets the conditions, and says whether it does, lists aside.
    fn offer(
        &mut self,
        text: &str,
        label: &Annotation,
    ) -> Result<Result<bool, MatchUndecided>, Stop> {
        self.budget.check()?;
        let Some(term) = label.attach(text) else {
            // Lenient parsers take it for an IRI, so it is neither shown nor ruled out.
            self.has_gaps = true;
            return Ok(Ok(false));
        };
        if matches!(&term, Term::Literal(literal) if !is_well_formed(literal.as_ref())) {
            return Ok(Ok(false));
        }
        let verdict = self.demand.admits(term.as_ref());
        self.has_gaps |= verdict.is_err();
        if verdict == Ok(true) {
            self.hits += 1;
            self.keep(term)?;
        }
        Ok(verdict)
    }

    fn keep(&mut self, term: Term) -> Result<(), Stop> {
        self.budget.check()?;
        if self.demand.excludes(&term) {
            return Ok(());
        }
        self.terms.insert(term);
        if self.terms.len() >= self.wanted { Err(Stop::Enough) } else { Ok(()) }
    }
}
