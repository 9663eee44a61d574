//! Cycle reversion (Cosmadakis, Kanellakis and Vardi, 1990): axioms that hold in every finite graph.
//!
//! Take one step, which repeats: at least `n` neighbours along `r`, each of which has the bound `U`,
//! "at most `m` neighbours along `q` are `A`", where `q` leads back over each edge of `r`. Let `F`
//! be the nodes from which that goes on forever, and `G` the neighbours that it goes on through:
//!
//! ```text
//! F = A ∧ ≥n r.G        G = U ∧ F        (a greatest fixed point)
//! ```
//!
//! Count the edges from `F` to `G`. Then `n·|F| ≤ edges ≤ m·|G| ≤ m·|F|`. If `n > m`, a finite `F` is
//! empty. If `n = m`, all four are equal, so each node of `F` has `U`, `≥m q.F` and `≤n r.G`. With
//! several steps there is an `F` for each, and the products of `n` and of `m` are compared.
//!
//! This assumes nothing of the documents, so it does not matter where a cycle comes from.

use num_bigint::BigUint;

use super::{Automaton, Axioms};
use crate::logic::RoleId;
use crate::mu::{Body, Equations, Modal, StateId};

/// Each node needs `least` neighbours along the role, whose upper bound counts that node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CountedStep {
    /// What the bound allows.
    most: u64,
    bound: StateId,
    least: u64,
    role: RoleId,
}

impl CountedStep {
    /// The step along the role of a lower bound, if the upper one looks back over all its edges.
    pub fn new(automaton: &Automaton, lower: StateId, least: u64, upper: StateId) -> Option<Self> {
        let (&Body::AtLeast(forth), &Body::AllBut(back)) =
            (automaton.body(lower), automaton.body(upper))
        else {
            return None;
        };
        let seen = automaton.role(upper);
        let sees_all = seen.all.is_empty()
            && seen.none.is_empty()
            && automaton.role(lower).any.iter().all(|step| seen.any.contains(&step.inverse()));
        // The bounds of a reverted cycle would only give that cycle backwards.
        let is_usable = least > 0 && back.count > 0 && !automaton.equations.is_auxiliary(upper);
        let step = Self { most: back.count, bound: upper, least, role: forth.role };
        (sees_all && is_usable).then_some(step)
    }
}

/// Steps that repeat, and that together need at least as many nodes as they allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CountCycle {
    steps: Vec<CountedStep>,
    needs_more: bool,
}

impl CountCycle {
    /// The same for all rotations and repetitions of the steps.
    pub fn new(mut steps: Vec<CountedStep>) -> Option<Self> {
        // To need no more than is allowed applies to more nodes, and rules out needing more.
        if steps.iter().all(|step| step.least >= step.most) {
            steps.iter_mut().for_each(|step| step.least = step.most);
        }
        let rotated = |by: usize| [&steps[by..], &steps[..by]].concat();
        let period = (1..=steps.len()).find(|&by| rotated(by) == steps)?;
        let mut steps = (0..period).map(rotated).min()?;
        steps.truncate(period);
        let needed: BigUint = steps.iter().map(|step| step.least).product();
        let allowed: BigUint = steps.iter().map(|step| step.most).product();
        (needed >= allowed).then(|| Self { needs_more: needed > allowed, steps })
    }

    fn add_to(&self, equations: &mut Equations, axioms: &mut Axioms) {
        let endless: Vec<_> = self.steps.iter().map(|step| equations.declare(step.bound)).collect();
        for (index, &CountedStep { most, bound, least, role }) in self.steps.iter().enumerate() {
            let (this, next) = (endless[index], endless[(index + 1) % endless.len()]);
            let back = equations[bound].body.modal().expect("a bound is modal");
            let add = |equations: &mut Equations, body| {
                let state = equations.declare(bound);
                equations.define(state, body);
                state
            };
            let through = add(equations, Body::And(vec![bound, next]));
            let forth = Modal { count: least, role, operand: through };
            let goes_on = add(equations, Body::AtLeast(forth));
            equations.define(this, Body::And(vec![equations.dual(back.operand), goes_on]));

            // An axiom fires only on what is asserted, so the bound makes its node take sides.
            let sides = Body::Or(vec![equations.dual(next), next]);
            axioms.add(bound, add(equations, sides));
            if self.needs_more {
                axioms.add(next, StateId::FALSE);
                continue;
            }
            let comes_back = Body::AtLeast(Modal { count: most, operand: this, ..back });
            let no_others = Body::AllBut(Modal { operand: equations.dual(through), ..forth });
            axioms.add(next, bound);
            axioms.add(next, add(equations, comes_back));
            axioms.add(this, add(equations, no_others));
        }
    }
}

/// The automaton and the axioms with those of the cycles added. Every state keeps its number.
pub fn revert(
    automaton: &Automaton,
    axioms: &Axioms,
    cycles: &[CountCycle],
) -> (Automaton, Axioms) {
    let (mut equations, mut axioms) = (automaton.equations.clone(), axioms.clone());
    cycles.iter().for_each(|cycle| cycle.add_to(&mut equations, &mut axioms));
    (Automaton::of(automaton.normal_form.clone(), equations), axioms)
}
