//! The global part of a question, indexed by what triggers it.

use rustc_hash::FxHashMap;

use super::Automaton;
use crate::logic::{Claim, Premise, Step, Trigger};
use crate::mu::StateId;

/// `νZ.(Θ ∧ [r]Z)`, as rules that fire when a state or an edge is asserted.
#[derive(Clone, Default)]
pub struct Axioms {
    by_state: FxHashMap<StateId, Vec<StateId>>,
    by_step: FxHashMap<Step, Vec<StateId>>,
    /// Each of these holds at some node.
    pub inhabited: Vec<StateId>,
}

impl Axioms {
    pub fn new(automaton: &Automaton, premise: Premise) -> Self {
        let Automaton { normal_form, equations, .. } = automaton;
        let targets = premise.valid_under.map(|id| &normal_form.documents[id].targets);
        let vocabulary = premise.vocabulary_of.map(|id| &normal_form.documents[id].vocabulary);
        let mut axioms = Self::default();
        for theory in [Some(&normal_form.background), targets, vocabulary].into_iter().flatten() {
            let inhabited = theory.inhabited.iter();
            axioms.inhabited.extend(inhabited.map(|&rule| equations.state(rule, Claim::True)));
            for axiom in &theory.axioms {
                let consequences = match axiom.trigger {
                    Trigger::Step(step) => axioms.by_step.entry(step).or_default(),
                    Trigger::Claim(rule, claim) => {
                        axioms.by_state.entry(equations.state(rule, claim)).or_default()
                    }
                };
                consequences.push(equations.state(axiom.rule, axiom.claim));
            }
        }
        let lists = axioms.by_state.values_mut().chain(axioms.by_step.values_mut());
        for states in lists.chain([&mut axioms.inhabited]) {
            states.sort();
            states.dedup();
        }
        axioms
    }

    /// Makes one state trigger another.
    pub fn add(&mut self, trigger: StateId, consequence: StateId) {
        self.by_state.entry(trigger).or_default().push(consequence);
    }

    /// What must hold wherever the state is asserted.
    pub fn of_state(&self, state: StateId) -> &[StateId] {
        self.by_state.get(&state).map_or(&[], Vec::as_slice)
    }

    /// What must hold at a node that has an edge along the step.
    pub fn of_step(&self, step: Step) -> &[StateId] {
        self.by_step.get(&step).map_or(&[], Vec::as_slice)
    }
}
