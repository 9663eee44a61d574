//! The axioms as they are gathered, and the places where they say less than SHACL does.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::formula::{FoFormula, FoTerm, RelationName, atom, for_all, iff};

/// A reason for which an implication can hold and have no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weakening {
    Classes,
    RepeatedPath,
    Recursion,
    Terms,
    LargeCount,
    Opaque,
    /// Under a total semantics, the second document may have no model.
    Paradox,
    Entailment,
}

#[derive(Debug)]
pub enum FoLine {
    Comment(String),
    Axiom(FoFormula),
}

#[derive(Default)]
pub(super) struct FoTheory {
    pub lines: Vec<FoLine>,
    /// With the places that each is about.
    pub weakened: BTreeMap<Weakening, IndexSet<String>>,
    /// That `Y` is one step from `X`, and that it is one or more, for each closure.
    pub closures: Vec<[FoFormula; 2]>,
    /// The weakenings that have no place yet.
    unplaced: Vec<Weakening>,
    relations: FxHashMap<(String, FoFormula), RelationName>,
}

impl FoTheory {
    pub fn comment(&mut self, text: String) {
        self.lines.push(FoLine::Comment(text));
    }

    pub fn assert(&mut self, axiom: FoFormula) {
        self.lines.push(FoLine::Axiom(axiom));
    }

    pub fn define(&mut self, relation: &str, variables: &[&FoTerm], body: FoFormula) {
        self.assert(for_all(variables, iff(atom(relation, variables), body)));
    }

    /// The relation that a text and a formula identify, and whether it is new.
    pub fn relation(&mut self, stem: &str, key: (String, FoFormula)) -> (RelationName, bool) {
        let count = self.relations.len();
        let name = self.relations.entry(key).or_insert_with(|| format!("{stem}_{count}").into());
        (name.clone(), self.relations.len() > count)
    }

    /// A relation that is defined as the formula.
    pub fn abbreviate(&mut self, stem: &str, of: &[&FoTerm], body: FoFormula) -> RelationName {
        let (name, is_new) = self.relation(stem, (stem.into(), body.clone()));
        if is_new {
            self.define(&name, of, body);
        }
        name
    }

    pub fn weaken(&mut self, weakening: Weakening) {
        self.unplaced.push(weakening);
    }

    /// Names the place of all that was weakened since the last call.
    pub fn blame(&mut self, place: impl Fn() -> String) {
        for weakening in self.unplaced.drain(..) {
            self.weakened.entry(weakening).or_default().insert(place());
        }
    }
}
