//! What holds in every graph, and no definition says.
//!
//! Each opaque atom is held between a sufficient and a necessary condition that the logic can
//! express. Both hold in every RDF graph, so the axioms remove no real model.

mod classes;
mod orders;
mod paths;
mod queries;

use super::builder::RuleBuilder;
use super::classes::ClassRules;
use super::definitions::Notes;
use crate::logic::{Axiom, AxiomSet, Claim, OpaqueAtom, RuleId, Trigger};

#[derive(Default)]
pub(super) struct Laws {
    pub background: AxiomSet,
    /// How many of the opaque atoms have their bounds.
    bounded: usize,
}

struct Bounds {
    sufficient: RuleId,
    necessary: RuleId,
}

impl Laws {
    /// Bounds each opaque atom, and relates it to others. A law can make further atoms.
    pub fn of_atoms(&mut self, rules: &mut RuleBuilder, classes: &mut ClassRules, notes: &Notes) {
        queries::relate(self, notes);
        queries::of_types(rules, classes, self, notes);
        rules.routes.close(rules.rules.len());
        self.bound_new_atoms(rules);
        orders::relate(rules, self);
        self.bound_new_atoms(rules);
        paths::relate(rules, self);
    }

    fn bound_new_atoms(&mut self, rules: &mut RuleBuilder) {
        while let Some((&atom, meaning)) = rules.opaque.get_index(self.bounded) {
            self.bounded += 1;
            rules.origin = rules.origins[atom.index()];
            let Bounds { sufficient, necessary } = match &meaning.clone() {
                OpaqueAtom::LessThan(lower, upper) => orders::of_strict(rules, lower, *upper),
                OpaqueAtom::LessThanOrEquals(lower, upper) => orders::of_weak(rules, lower, *upper),
                on_path => paths::bounds(rules, self, atom, on_path),
            };
            self.is_necessary(atom, necessary);
            self.is_sufficient(atom, sufficient);
        }
        rules.origin = None;
    }

    fn add(&mut self, trigger: Trigger, rule: RuleId) {
        self.background.axioms.push(Axiom::truth(trigger, rule));
    }

    fn is_necessary(&mut self, atom: RuleId, necessary: RuleId) {
        if necessary != RuleId::TOP {
            self.passes_on(atom, necessary, [Claim::True, Claim::NotFalse]);
        }
    }

    fn is_sufficient(&mut self, atom: RuleId, sufficient: RuleId) {
        if sufficient != RuleId::BOTTOM {
            self.passes_on(atom, sufficient, [Claim::False, Claim::NotTrue]);
        }
    }

    fn passes_on(&mut self, atom: RuleId, rule: RuleId, claims: [Claim; 2]) {
        let axioms =
            claims.map(|claim| Axiom { trigger: Trigger::Claim(atom, claim), rule, claim });
        self.background.axioms.extend(axioms);
    }
}
