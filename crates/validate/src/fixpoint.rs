//! The values that a semantics forces on a circuit.
//!
//! Counting true and false inputs gives the Kripke-Kleene model, in linear time. What stays
//! undefined depends on a cycle. The well-founded model goes on: a set of gates that could become
//! true only through each other is *unfounded*, and so false. `greatest` is its mirror image, in
//! which gates that could become false only through each other are true.
//!
//! Unfounded sets are sought in one strongly connected component at a time, dependencies first. A
//! component with no negation inside is settled by the first search, so stratified recursion stays
//! linear.

use rustc_hash::FxHashMap;
use shapeproof_model::components::Components;

use crate::circuit::{Circuit, Gate, Wire};
use shapeproof_model::budget::{Budget, Limit};
use shapeproof_model::semantics::{Recursion, Truth};

/// When a gate got its value. It follows from those of lower rank, or, in an unfounded set, of
/// the same rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    step: u32,
    pub unfounded: bool,
}

impl Rank {
    pub const NEVER: Self = Self { step: u32::MAX, unfounded: false };
}

/// The forced values, and the rank of each gate.
pub(crate) fn solve(
    circuit: &Circuit,
    recursion: Recursion,
    budget: &Budget,
) -> Result<(Vec<Truth>, Vec<Rank>), Limit> {
    let mut solver = Propagator::new(circuit, circuit.values.clone());
    solver.propagate();
    match recursion {
        Recursion::WellFounded | Recursion::Stable => solver.settle_cycles(false, budget)?,
        Recursion::Greatest => solver.settle_cycles(true, budget)?,
        // The others leave a cycle undefined.
        _ => {}
    }
    Ok((solver.values, solver.ranks))
}

/// Adds every value that follows from the given ones.
pub(crate) fn consequences(circuit: &Circuit, values: Vec<Truth>) -> Vec<Truth> {
    let mut solver = Propagator::new(circuit, values);
    solver.propagate();
    solver.values
}

/// The strongly connected components among `gates`, each after those that it depends on.
pub(crate) fn components(circuit: &Circuit, gates: &[Gate]) -> Vec<Vec<Gate>> {
    let inputs = |gate| circuit.inputs(gate).iter().map(|wire| wire.gate());
    let members = Components::among(gates, inputs).members.into_iter();
    members.map(|members| members.into_iter().map(|at| gates[at]).collect()).collect()
}

/// The greatest subset of `gates` that can get `value` only through its own members.
///
/// `possible` tells whether a wire that is negated, or comes from outside, can have that value.
pub(crate) fn unfounded(
    circuit: &Circuit,
    gates: &[Gate],
    value: bool,
    possible: impl Fn(Wire) -> bool,
) -> Vec<Gate> {
    let places: FxHashMap<Gate, usize> = gates.iter().copied().zip(0..).collect();
    let mut missing: Vec<u32> = gates.iter().map(|&gate| circuit.need_for(gate, value)).collect();
    let mut links = Vec::new();
    for (place, &gate) in gates.iter().enumerate() {
        for &wire in circuit.inputs(gate) {
            match places.get(&wire.gate()) {
                Some(&input) if !wire.is_negated() => links.push((input as u32, place as u32)),
                _ => missing[place] = missing[place].saturating_sub(possible(wire).into()),
            }
        }
    }
    let readers = Readers::new(gates.len(), links.iter().copied());
    let mut founded: Vec<u32> =
        (0..gates.len() as u32).filter(|&place| missing[place as usize] == 0).collect();
    while let Some(input) = founded.pop() {
        for &reader in readers.of(input) {
            let missing = &mut missing[reader as usize];
            if *missing == 1 {
                founded.push(reader);
            }
            *missing = missing.saturating_sub(1);
        }
    }
    gates.iter().zip(missing).filter(|&(_, missing)| missing > 0).map(|(&gate, _)| gate).collect()
}

/// For each number, the things that read it.
struct Readers<T> {
    bounds: Vec<u32>,
    readers: Vec<T>,
}

impl<T: Copy> Readers<T> {
    fn new(count: usize, links: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut bounds = vec![0; count + 1];
        links.clone().for_each(|(input, _)| bounds[input as usize] += 1);
        for place in 1..=count {
            bounds[place] += bounds[place - 1];
        }
        let mut readers: Vec<T> = links.clone().map(|(_, reader)| reader).collect();
        for (input, reader) in links {
            bounds[input as usize] -= 1;
            readers[bounds[input as usize] as usize] = reader;
        }
        Self { bounds, readers }
    }

    fn of(&self, input: u32) -> &[T] {
        &self.readers
            [self.bounds[input as usize] as usize..self.bounds[input as usize + 1] as usize]
    }
}

struct Propagator<'a> {
    circuit: &'a Circuit,
    /// The gates that read each gate, negated where they read its negation.
    readers: Readers<Wire>,
    /// How many more false inputs make a gate false, and how many more true ones make it true.
    missing: Vec<[u32; 2]>,
    values: Vec<Truth>,
    ranks: Vec<Rank>,
    /// The gates that have a value, in order. The first `told` have told their readers.
    trail: Vec<Gate>,
    told: usize,
}

impl<'a> Propagator<'a> {
    fn new(circuit: &'a Circuit, values: Vec<Truth>) -> Self {
        let gates = 0..circuit.len() as Gate;
        let links = gates.clone().flat_map(|gate| {
            circuit.inputs(gate).iter().map(move |input| {
                let reader = Wire::of(gate);
                (input.gate(), if input.is_negated() { reader.opposite() } else { reader })
            })
        });
        let mut solver = Self {
            circuit,
            readers: Readers::new(circuit.len(), links),
            missing: gates
                .clone()
                .map(|gate| [false, true].map(|value| circuit.need_for(gate, value)))
                .collect(),
            values: vec![Truth::Undefined; circuit.len()],
            ranks: vec![Rank::NEVER; circuit.len()],
            trail: Vec::with_capacity(circuit.len()),
            told: 0,
        };
        for (gate, value) in gates.zip(values) {
            if value != Truth::Undefined || circuit.need(gate) == 0 {
                solver.assign(gate, value != Truth::False, Rank::default());
            }
        }
        solver
    }

    fn assign(&mut self, gate: Gate, value: bool, rank: Rank) {
        self.values[gate as usize] = value.into();
        self.ranks[gate as usize] = rank;
        self.trail.push(gate);
    }

    fn next_rank(&self, unfounded: bool) -> Rank {
        Rank { step: self.trail.len() as u32, unfounded }
    }

    fn is_open(&self, gate: Gate) -> bool {
        self.values[gate as usize] == Truth::Undefined
    }

    /// Breadth first, so that ranks lead to a failure by a shortest way.
    fn propagate(&mut self) {
        while let Some(&input) = self.trail.get(self.told) {
            self.told += 1;
            for place in 0..self.readers.of(input).len() {
                let reader = self.readers.of(input)[place];
                let value = (self.values[input as usize] == Truth::True) != reader.is_negated();
                if self.is_open(reader.gate()) {
                    let missing = &mut self.missing[reader.gate() as usize][usize::from(value)];
                    *missing -= 1;
                    if *missing == 0 {
                        self.assign(reader.gate(), value, self.next_rank(false));
                    }
                }
            }
        }
    }

    /// Gives `default` to every set of gates that could get the other value only from itself.
    fn settle_cycles(&mut self, default: bool, budget: &Budget) -> Result<(), Limit> {
        let mut waiting = Vec::new();
        self.split((0..self.circuit.len() as Gate).collect(), &mut waiting);
        while let Some(mut component) = waiting.pop() {
            component.retain(|&gate| self.is_open(gate));
            if component.is_empty() {
                continue;
            }
            budget.check()?;
            let possible = |wire: Wire| wire.read(&self.values) != default.into();
            let unfounded = unfounded(self.circuit, &component, !default, possible);
            if !unfounded.is_empty() {
                let rank = self.next_rank(true);
                unfounded.into_iter().for_each(|gate| self.assign(gate, default, rank));
                self.propagate();
                self.split(component, &mut waiting);
            }
        }
        Ok(())
    }

    /// Stacks the components of the gates that are still open, with their dependencies on top.
    fn split(&self, mut gates: Vec<Gate>, waiting: &mut Vec<Vec<Gate>>) {
        gates.retain(|&gate| self.is_open(gate));
        if !gates.is_empty() {
            waiting.extend(components(self.circuit, &gates).into_iter().rev());
        }
    }
}
