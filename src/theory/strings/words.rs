//! Lists the strings of an automaton, the shortest and plainest first, without dead ends.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Plainness, ProductDfa};
use crate::budget::{Budget, Limit};

/// No string longer than this is written out.
const MAX_LENGTH: u64 = 1 << 24;
/// The most states that the layers may describe together, at one bit each.
const MAX_LAYER_BITS: usize = 1 << 28;
const MAX_WALKS: usize = 512;
const WALKS_PER_LENGTH: usize = 32;

/// Why a listing ended before its last string.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// The caller has what it wanted.
    Enough,
    /// Going on would take too much work.
    GaveUp,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl ProductDfa {
    /// Visits the accepted strings of these lengths. It returns `Ok` only if none was left out.
    pub fn each(
        &self,
        lengths: &RangeInclusive<u64>,
        plainness: Plainness,
        budget: &Budget,
        visit: &mut dyn FnMut(&str) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut layers = Layers::new(self, plainness);
        for length in *lengths.start().max(&1)..=*lengths.end() {
            layers.extend_to(length, budget)?;
            if layers.finishes(0, length) {
                self.each_of_length(length, plainness, &layers, visit)?;
            } else if layers.never_starts_from(length) {
                break;
            }
        }
        // The empty string is the shortest, but a poor example.
        if lengths.contains(&0) && layers.finishes(0, 0) {
            visit("")?;
        }
        if self.complete { Ok(()) } else { Err(Stop::GaveUp) }
    }

    /// Visits some accepted strings that differ all along, where [`Self::each`] would vary only
    /// their ends. They are the same on every run.
    pub fn scattered(
        &self,
        lengths: &RangeInclusive<u64>,
        budget: &Budget,
        visit: &mut dyn FnMut(&str) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let plainness = Plainness::Printable;
        let mut layers = Layers::new(self, plainness);
        let mut walks = 0;
        for length in *lengths.start()..=MAX_LENGTH.min(*lengths.end()) {
            layers.extend_to(length, budget)?;
            if walks >= MAX_WALKS || layers.never_starts_from(length) {
                break;
            }
            for _ in (0..WALKS_PER_LENGTH).filter(|_| layers.finishes(0, length)) {
                walks += 1;
                let (mut state, mut text) = (0, String::new());
                for left in (0..length).rev() {
                    let steps: Vec<(u32, u32)> = (self.edges[state].iter())
                        .filter(|edge| self.class(edge).plainness <= plainness)
                        .filter(|edge| layers.finishes(edge.target as usize, left))
                        .flat_map(|edge| {
                            self.class(edge).chars.ranges().flatten().map(|c| (c, edge.target))
                        })
                        .collect();
                    let (c, target) =
                        steps[FxBuildHasher.hash_one((walks, left)) as usize % steps.len()];
                    text.extend(char::from_u32(c));
                    state = target as usize;
                }
                visit(&text)?;
            }
        }
        Ok(())
    }

    /// Turns like an odometer, whose wheels are the choices of an edge and a character.
    fn each_of_length(
        &self,
        length: u64,
        plainness: Plainness,
        layers: &Layers,
        visit: &mut dyn FnMut(&str) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if length > MAX_LENGTH {
            return Err(Stop::GaveUp);
        }
        let mut text = String::new();
        let mut taken: Vec<(u32, u32)> = Vec::new();
        let (mut state, mut from_edge, mut from_char) = (0, 0, 0);
        loop {
            let left = length - taken.len() as u64;
            let edges = (0..).zip(&self.edges[state as usize]).skip(from_edge as usize);
            let mut viable = edges.filter(|(_, edge)| {
                left > 0
                    && self.class(edge).plainness <= plainness
                    && layers.finishes(edge.target as usize, left - 1)
            });
            let choice = viable.find_map(|(index, edge)| {
                let from = if index == from_edge { from_char } else { 0 };
                Some((index, edge.target, self.class(edge).chars.first_from(from)?))
            });
            if let Some((index, target, c)) = choice {
                taken.push((state, index));
                text.push(c);
                (state, from_edge, from_char) = (target, 0, 0);
                continue;
            }
            if left == 0 {
                visit(&text)?;
            }
            let (Some(last), Some(c)) = (taken.pop(), text.pop()) else { return Ok(()) };
            ((state, from_edge), from_char) = (last, c as u32 + 1);
        }
    }
}

/// Layer n holds the states that can accept after exactly n more characters. Each layer follows
/// from the one before, so they repeat, and a length of a million costs no more than the period.
struct Layers {
    sources: Vec<Vec<usize>>,
    layers: IndexSet<Vec<u64>, FxBuildHasher>,
    /// The layer that comes again after the last, once that is known.
    repeats_from: Option<usize>,
}

impl Layers {
    fn new(product: &ProductDfa, plainness: Plainness) -> Self {
        let first = bits(product.len(), product.accepting.iter());
        let layers = IndexSet::from_iter([first]);
        Self { sources: product.sources(plainness), layers, repeats_from: None }
    }

    fn extend_to(&mut self, length: u64, budget: &Budget) -> Result<(), Stop> {
        while self.repeats_from.is_none() && self.layers.len() as u64 <= length {
            budget.check()?;
            let (states, count) = (self.sources.len(), self.layers.len());
            if states.max(1024) * count > MAX_LAYER_BITS {
                return Err(Stop::GaveUp);
            }
            let last = members(&self.layers[count - 1]);
            let next = bits(states, last.flat_map(|state| &self.sources[state]));
            if let (index, false) = self.layers.insert_full(next) {
                self.repeats_from = Some(index);
            }
        }
        Ok(())
    }

    fn finishes(&self, state: usize, length: u64) -> bool {
        let index = match self.repeats_from.map(|from| from as u64) {
            Some(from) if length > from => {
                from + (length - from) % (self.layers.len() as u64 - from)
            }
            _ => length,
        };
        self.layers[index as usize][state / 64] >> (state % 64) & 1 == 1
    }

    /// Whether it is known that no accepted string is this long or longer.
    fn never_starts_from(&self, length: u64) -> bool {
        self.repeats_from.is_some_and(|from| {
            let mut period = from as u64..self.layers.len() as u64;
            length >= from as u64 && period.all(|length| !self.finishes(0, length))
        })
    }
}

fn bits<'a>(states: usize, members: impl Iterator<Item = &'a usize>) -> Vec<u64> {
    let mut words = vec![0; states.div_ceil(64)];
    members.for_each(|state| words[state / 64] |= 1 << (state % 64));
    words
}

fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    let occupied = words.iter().enumerate().filter(|&(_, &word)| word != 0);
    occupied.flat_map(|(i, word)| {
        (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| i * 64 + bit)
    })
}
