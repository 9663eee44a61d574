//! The theory of terms: which terms meet some filters and fail others.
//!
//! Terms fall into *sorts*: blank nodes, IRIs, tagged strings, and the literals of each datatype.
//! Within a sort a term is given by its text, and every filter is a condition on that text, nearly
//! always a regular one. So each sort that the filters allow is *covered* by a few automata.
//!
//! Two rules keep the answers sound. A cover may hold too many texts, never too few, so running
//! through it proves that there are no other terms. And no term is returned before the filters
//! themselves have passed it. Everything else only decides which terms come first.
//!
//! Ill-formed literals and tags outside BCP 47 are never offered, and never ruled out. An IRI that
//! Turtle cannot write, such as one with a space, exists only where a list names it: a caller whose
//! graphs can have others must count them itself.

mod demand;
mod durations;
mod forms;
mod interval;
mod moments;
mod numbers;
mod samples;
mod search;
mod sort;
mod strings;
mod tags;

use oxrdf::Term;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Limit};
use crate::terms::{Filter, Pattern};
use demand::TermDemand;
pub(crate) use forms::letters;
use search::TextSearch;
use strings::Automata;

/// A cover with no more texts than this is run through, to count its terms exactly.
const SMALL_COVER: u64 = 8192;
/// The cache of answers starts afresh when it holds this many terms and conditions.
const MAX_CACHED_ITEMS: usize = 200_000;

/// Terms that meet some conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// They are distinct, and the plainest come first.
    pub terms: Vec<Term>,
    /// It is proved that no other term meets the conditions.
    pub exhaustive: bool,
}

/// Finds and counts terms. It keeps automata and answers, which never changes what it says.
///
/// A condition is a filter, and whether a term must meet it (`true`) or fail it (`false`).
#[derive(Default)]
pub struct TermTheory {
    automata: Automata,
    answers: FxHashMap<(Vec<(Filter, bool)>, usize), Found>,
    cached_items: usize,
}

impl TermTheory {
    /// Up to `wanted` terms that meet the conditions.
    ///
    /// No terms and `exhaustive` is a conflict. Too few terms without it is "don't know".
    pub fn find(
        &mut self,
        conditions: &[(Filter, bool)],
        wanted: usize,
        budget: &Budget,
    ) -> Result<Found, Limit> {
        let demand = TermDemand::new(conditions);
        // Equal lists may differ in order, so an answer drawn from a list is not kept.
        if let Some(listed) = demand.listed {
            return demand.select(listed, wanted, budget);
        }
        let key = (conditions.to_vec(), wanted);
        if let Some(found) = self.answers.get(&key) {
            return Ok(found.clone());
        }
        let found = TextSearch::new(&demand, wanted, &mut self.automata, budget).run()?;
        self.cached_items += 1 + conditions.len() + found.terms.len();
        if self.cached_items > MAX_CACHED_ITEMS {
            (self.answers, self.cached_items) = Default::default();
        } else {
            self.answers.insert(key, found.clone());
        }
        Ok(found)
    }

    /// A proved bound, below `cap`, on how many terms meet the conditions.
    pub fn capacity(
        &mut self,
        conditions: &[(Filter, bool)],
        cap: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        let demand = TermDemand::new(conditions);
        let bound = match demand.listed {
            Some(listed) => listed.len() as u64,
            None => match self.size_of_cover(&demand, cap.max(SMALL_COVER), budget)? {
                Some(size) => size,
                None => return Ok(None),
            },
        };
        if demand.listed.is_some() || bound <= SMALL_COVER {
            let found = self.find(conditions, cap.min(bound + 1) as usize, budget)?;
            if found.exhaustive {
                return Ok(Some(found.terms.len() as u64).filter(|&count| count < cap));
            }
        }
        Ok((bound < cap).then_some(bound))
    }

    /// How many terms the covers hold, less those that a list excludes, if that is below the cap.
    fn size_of_cover(
        &mut self,
        demand: &TermDemand,
        cap: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        if demand.allows_blank_nodes() {
            return Ok(None);
        }
        let room = cap.saturating_add(demand.excluded.iter().map(|set| set.len() as u64).sum());
        let mut size = 0;
        for sort in sort::allowed(demand) {
            // The last regions are the loosest, and the likeliest to end the count at once.
            for region in sort.forms(demand).cover.into_iter().rev() {
                let texts = self.automata.product(demand.within(region), budget)?;
                match texts.count(&demand.lengths, room - size, budget)? {
                    Some(count) if count == 0 || !sort.is_endless() => size += count,
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some(size.saturating_sub(demand.count_excluded(budget)?)))
    }
}

/// Whether the theory has an exact automaton for a pattern. It has none for a back-reference, a
/// lookbehind of more than one character, or enormous counts.
pub fn is_regular(pattern: &Pattern) -> bool {
    strings::is_exact(pattern.syntax())
}
