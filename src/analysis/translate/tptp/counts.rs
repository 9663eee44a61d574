//! Counting with equality: so many values, and exactly one member.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::formula::*;
use super::theory::{FoTheory, Weakening};

/// The formula of a count grows with its square, so a larger one is a relation of its own.
pub(super) const MOST_COUNTED: usize = 8;
/// So does that of `sh:xone`, which is therefore abbreviated after so many members.
const MEMBERS_PER_ABBREVIATION: usize = 8;

/// For each condition on `X` and `Y`, the relations that say how many `Y` there are at least.
#[derive(Default)]
pub(super) struct LargeCounts(IndexMap<FoFormula, BTreeMap<u128, RelationName>>);

impl LargeCounts {
    /// That so many terms meet a condition, which may also mention `X`.
    pub fn at_least(
        &mut self,
        theory: &mut FoTheory,
        count: u128,
        meets: impl Fn(&FoTerm) -> FoFormula,
    ) -> FoFormula {
        if count <= MOST_COUNTED as u128 {
            return distinct(count as usize, meets);
        }
        let stem = format!("at_least_{count}");
        let (name, _) = theory.relation(&stem, (stem.clone(), meets(Y)));
        let counts = self.0.entry(meets(Y)).or_default();
        if counts.insert(count, name.clone()).is_none() {
            theory.assert(for_all(&[X], implies(atom(&name, &[X]), distinct(MOST_COUNTED, meets))));
        }
        theory.weaken(Weakening::LargeCount);
        atom(&name, &[X])
    }

    pub fn state_laws(&self, theory: &mut FoTheory) {
        for counts in self.0.values() {
            for (fewer, more) in counts.values().zip(counts.values().skip(1)) {
                theory.assert(for_all(&[X], implies(atom(more, &[X]), atom(fewer, &[X]))));
            }
        }
    }
}

fn distinct(count: usize, meets: impl Fn(&FoTerm) -> FoFormula) -> FoFormula {
    let terms = if count == 1 { vec![Y.clone()] } else { further_variables(count) };
    terms.iter().enumerate().rfold(TRUE, |rest, (place, term)| {
        let is_new = terms[..place].iter().map(|earlier| not(equal(term, earlier)));
        exists(&[term], and(is_new.chain([meets(term), rest])))
    })
}

/// That one member holds at a term and all others fail. Each comes as these two formulas about it.
pub(super) fn exactly_one(
    theory: &mut FoTheory,
    term: &FoTerm,
    members: impl Iterator<Item = [FoFormula; 2]>,
) -> FoFormula {
    let (mut none, mut one) = (TRUE, FALSE);
    for (place, [holds, fails]) in members.enumerate() {
        if place > 0 && place % MEMBERS_PER_ABBREVIATION == 0 {
            [none, one] =
                [none, one].map(|it| atom(&theory.abbreviate("xone", &[term], it), &[term]));
        }
        one = or([and([one, fails.clone()]), and([none.clone(), holds])]);
        none = and([none, fails]);
    }
    one
}
