//! Sets of strings as automata: their intersection, their size and their plainest members.
//!
//! A [`Form`] becomes a nondeterministic automaton, which is made deterministic as far as it is
//! run. A [`ProductDfa`] runs several side by side, over classes of characters that none of them
//! tells apart.

mod alphabet;
mod dfa;
mod nfa;
mod order;
mod product;
mod shelf;
mod words;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, Limit};
use crate::terms::Pattern;
pub(super) use alphabet::{Plainness, plainest};
use dfa::Dfa;
use nfa::Nfa;
pub(super) use nfa::is_exact;
pub(super) use product::ProductDfa;
use shelf::Shelf;
pub(super) use words::Stop;

/// A cache starts afresh when its automata have this many states together.
const MAX_CACHED_STATES: usize = 500_000;

/// A set of strings. `Number` and `Moment` say nothing of a string outside their grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// Those in which the pattern matches.
    Pattern(Pattern),
    /// Those above a cut, by code point.
    Text(Cut<String>),
    /// The decimal numerals above a cut.
    Number(Cut<String>),
    /// The dates or times whose local reading is above a cut.
    Moment(Cut<ClockReading>),
}

/// The place just below or just above a value. Cuts are ordered as those places are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cut<T> {
    pub value: T,
    pub after: bool,
}

/// A date or time without its zone, split where the way to compare it changes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ClockReading {
    pub year: Option<String>,
    /// The fields of fixed width, with their separators.
    pub fields: String,
    /// The digits of the fraction of a second, without trailing zeros.
    pub fraction: String,
}

/// The strings that are in each form marked true, and in none marked false.
pub(super) type Region = Vec<(Form, bool)>;

/// Builds automata, and keeps them for the next question.
#[derive(Default)]
pub(super) struct Automata {
    dfas: IndexMap<(Form, bool), Dfa, FxBuildHasher>,
    products: Shelf,
    states: usize,
}

impl Automata {
    /// An automaton for the region. If a pattern is not regular, it accepts more strings.
    pub fn product(&mut self, region: Region, budget: &Budget) -> Result<Arc<ProductDfa>, Limit> {
        if let Some(product) = self.products.get(&region) {
            return Ok(product);
        }
        // The automaton of a bound can be long, and often the patterns alone leave nothing.
        let patterns: Region =
            region.iter().filter(|(form, _)| matches!(form, Form::Pattern(_))).cloned().collect();
        if (2..region.len()).contains(&patterns.len()) {
            let wider = self.product(patterns, budget)?;
            if wider.is_empty() {
                return Ok(wider);
            }
        }
        if self.states > MAX_CACHED_STATES {
            (self.dfas, self.states) = Default::default();
        }
        let mut factors = Vec::new();
        for key @ (form, inside) in &region {
            budget.check()?;
            let entry = self.dfas.entry(key.clone());
            factors.push((entry.index(), *inside));
            entry.or_insert_with(|| {
                let nfa = match form {
                    Form::Pattern(pattern) => Nfa::of_pattern(pattern.syntax(), *inside),
                    Form::Text(cut) => order::texts_above(cut),
                    Form::Number(cut) => order::numbers_above(cut),
                    Form::Moment(cut) => order::moments_above(cut),
                };
                self.states += nfa.states.len();
                Dfa::new(nfa)
            });
        }
        let mut dfas: Vec<&mut Dfa> = self.dfas.values_mut().collect();
        let product = ProductDfa::explore(&mut dfas, &factors, budget);
        self.dfas.retain(|_, dfa| !dfa.has_overflowed);
        let product = Arc::new(product?);
        self.states += product.len();
        self.products.put(region, product.clone());
        Ok(product)
    }
}
