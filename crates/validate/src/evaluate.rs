//! Deciding atoms: on the spot where that is safe, and through the circuit where it is not.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Gate, Wire};
use crate::classes::Instances;
use crate::data::{Data, ShapeAtom, Values};
use crate::fixpoint::{self, Rank};
use crate::pages::Pages;
use crate::plan::{CompiledDocument, Method};
use crate::reach::Far;
use crate::{Site, Undecided};
use shapeproof_model::budget::{Budget, Limit};
use shapeproof_model::semantics::Truth;
use shapeproof_model::shapes::{ConstraintId, ShapeId};

/// How much work, in nodes looked at, lies between two readings of the clock.
const WORK_PER_POLL: usize = 4096;

/// A path leads far from a node if walking it takes more moves than this.
pub(crate) const NEAR: usize = 64;

/// How many of a constraint's checks are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChecksWanted {
    /// One that fails, if there is any.
    One,
    All,
}

/// What one thread knows about the atoms of one graph.
pub(crate) struct Evaluator<'a> {
    pub plan: &'a CompiledDocument<'a>,
    pub data: &'a Data<'a>,
    pub classes: &'a Instances,
    pub budget: &'a Budget,
    pub circuit: Circuit,
    pub left_out: BTreeSet<Site>,
    pub far: FxHashMap<ShapeId, Far>,
    /// The constant or the gate of each atom that is not decided directly.
    wires: Pages<ShapeId, Wire>,
    /// Atoms whose gate has no rule yet.
    pending: Vec<(ShapeAtom, Gate)>,
    /// Empty until the circuit is solved.
    ranks: Vec<Rank>,
    work_since_poll: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        plan: &'a CompiledDocument<'a>,
        data: &'a Data<'a>,
        classes: &'a Instances,
        budget: &'a Budget,
    ) -> Self {
        Self {
            plan,
            data,
            classes,
            budget,
            circuit: Circuit::new(),
            left_out: BTreeSet::new(),
            far: FxHashMap::default(),
            wires: Pages::default(),
            pending: Vec::new(),
            ranks: Vec::new(),
            work_since_poll: 0,
        }
    }

    /// Whether the node conforms to the shape. Once the circuit is solved, the wire is a constant
    /// unless the atom is undefined.
    pub fn holds(&mut self, atom: ShapeAtom) -> Result<Wire, Undecided> {
        let method = self.plan[atom.shape].method;
        if method == Method::Direct {
            return self.decide(atom);
        }
        let wire = match self.wires.get(atom.shape, atom.node) {
            Some(&wire) => wire,
            None => {
                let wire = if method == Method::Circuit {
                    self.postpone(atom)
                } else {
                    self.decide(atom)?
                };
                *self.wires.slot(atom.shape, atom.node) = Some(wire);
                wire
            }
        };
        Ok(match wire.read(&self.circuit.values) {
            Truth::Undefined => wire,
            known => (known == Truth::True).into(),
        })
    }

    /// Stops at the first constraint that fails.
    fn decide(&mut self, atom: ShapeAtom) -> Result<Wire, Undecided> {
        let near = self.near_values(atom)?;
        let mut checks = Vec::new();
        for &index in &self.plan[atom.shape].order {
            let constraint = ConstraintId { shape: atom.shape, index };
            self.check_at(constraint, atom.node, near.as_deref(), ChecksWanted::One, &mut checks)?;
            if !checks.is_empty() {
                return Ok(Wire::FALSE);
            }
        }
        Ok(Wire::TRUE)
    }

    fn postpone(&mut self, atom: ShapeAtom) -> Wire {
        assert!(self.ranks.is_empty(), "the circuit holds every atom that its own atoms refer to");
        let gate = self.circuit.reserve();
        self.pending.push((atom, gate));
        Wire::of(gate)
    }

    /// Gives a rule to each atom that was postponed, and to all that those refer to. It goes on
    /// past a failing constraint, because the report will ask about the others.
    pub fn ground(&mut self) -> Result<(), Undecided> {
        while let Some((atom, gate)) = self.pending.pop() {
            let near = self.near_values(atom)?;
            let (mut inputs, mut checks) = (Vec::new(), Vec::new());
            for constraint in self.plan.constraints(atom.shape) {
                if near.is_none()
                    && let Some(wire) = self.far_wire(constraint, atom.node)?
                {
                    inputs.push(wire);
                    continue;
                }
                self.check_at(
                    constraint,
                    atom.node,
                    near.as_deref(),
                    ChecksWanted::All,
                    &mut checks,
                )?;
            }
            inputs.extend(checks.iter().map(|check| check.holds));
            self.circuit.define(gate, inputs.len(), &inputs);
        }
        Ok(())
    }

    /// Works out the values that the semantics forces. No atom can join the circuit afterwards.
    pub fn solve(&mut self) -> Result<(), Undecided> {
        self.ground()?;
        if self.circuit.len() > 1 {
            (self.circuit.values, self.ranks) =
                fixpoint::solve(&self.circuit, self.plan.semantics.recursion, self.budget)?;
        }
        Ok(())
    }

    /// When an atom got its value. Those outside the circuit come first.
    pub fn rank(&self, atom: ShapeAtom) -> Rank {
        let gate = self.wires.get(atom.shape, atom.node).map_or(0, |wire| wire.gate());
        self.ranks.get(gate as usize).copied().unwrap_or_default()
    }

    /// For each set of gates, the first atom that has its gate there.
    pub fn first_atoms(&self, sets: &[Vec<Gate>]) -> Vec<ShapeAtom> {
        if sets.is_empty() {
            return Vec::new();
        }
        let atoms: FxHashMap<Gate, ShapeAtom> = self
            .wires
            .iter()
            .map(|(shape, node, wire)| (wire.gate(), ShapeAtom { shape, node }))
            .collect();
        sets.iter()
            .filter_map(|gates| gates.iter().filter_map(|gate| atoms.get(gate).copied()).min())
            .collect()
    }

    /// The value nodes.
    pub fn values(&mut self, atom: ShapeAtom) -> Result<Values, Limit> {
        Ok(self.values_within(atom, usize::MAX)?.expect("no walk is that long"))
    }

    /// The value nodes, unless the path leads far.
    pub fn near_values(&mut self, atom: ShapeAtom) -> Result<Option<Values>, Limit> {
        if self.far.get(&atom.shape).is_some_and(|far| far.reach.has_started_at(atom.node)) {
            return Ok(None);
        }
        self.values_within(atom, NEAR)
    }

    fn values_within(&mut self, atom: ShapeAtom, moves: usize) -> Result<Option<Values>, Limit> {
        let values = match &self.plan[atom.shape].route {
            Some(route) => route.values(self.data, atom.node, moves),
            None => Some(Values::One(atom.node)),
        };
        self.spend(values.as_ref().map_or(moves, |values| values.len() + 1))?;
        Ok(values)
    }

    /// Counts work, and now and then asks the budget whether to go on.
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.budget.report_steps(work);
        self.work_since_poll += work;
        if self.work_since_poll < WORK_PER_POLL {
            return Ok(());
        }
        self.work_since_poll = 0;
        self.budget.check()
    }
}
