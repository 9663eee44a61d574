//! Recursive shapes as gates that are wired in cycles, and claims about those gates as literals.
//!
//! A claim needs enough claims about the gate's inputs to justify it, and says which ones it
//! *uses*. That alone would let a cycle justify itself. On a finite graph the parity condition of
//! the automaton comes to this: no cycle of uses may have an odd highest priority. Such cycles are
//! forbidden as the solver proposes them.

use indexmap::IndexMap;
use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxBuildHasher;

use super::formula::Cnf;
use crate::components::Components;
use crate::logic::Claim;
use crate::sat::Lit;
use crate::semantics::Recursion;

/// A truth value that depends on the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SatWire {
    /// True or false, as no recursion lies below it.
    Plain(Lit),
    Gate(usize),
}

#[derive(Clone)]
enum SatGate {
    AtLeast(usize, Vec<SatWire>),
    Not(SatWire),
}

/// A claim, and the model in which it is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stance {
    pub claim: Claim,
    /// One of several models, which the solver chooses; or else what the semantics forces.
    pub model: Option<usize>,
}

impl Stance {
    pub fn forced(claim: Claim) -> Self {
        Self { claim, model: None }
    }

    pub fn chosen(claim: Claim, model: usize) -> Self {
        Self { claim, model: Some(model) }
    }

    fn negated(self) -> Self {
        Self { claim: self.claim.under_negation(), ..self }
    }

    /// A cycle of uses is bad if its highest priority is 3.
    fn priority(self, recursion: Recursion) -> u8 {
        let [on_true, on_false, on_not_true, on_not_false] = match (self.model, recursion) {
            (Some(_), Recursion::Stable) => [3, 4, 4, 3],
            (Some(_), _) => [4; 4],
            (None, Recursion::WellFounded | Recursion::Stable) => [3, 2, 4, 3],
            (None, Recursion::Greatest) => [2, 3, 3, 4],
            (None, _) => [3, 3, 4, 4],
        };
        match self.claim {
            Claim::True => on_true,
            Claim::False => on_false,
            Claim::NotTrue => on_not_true,
            Claim::NotFalse => on_not_false,
        }
    }
}

pub(super) struct SatCircuit {
    pub formula: Cnf,
    recursion: Recursion,
    gates: Vec<SatGate>,
    claims: IndexMap<(usize, Stance), Lit, FxBuildHasher>,
    /// Pairs of places in `claims`, and the literal that says that the first uses the second.
    uses: Vec<(usize, usize, Lit)>,
}

impl SatCircuit {
    pub fn new(formula: Cnf, recursion: Recursion) -> Self {
        Self {
            formula,
            recursion,
            gates: Vec::new(),
            claims: IndexMap::default(),
            uses: Vec::new(),
        }
    }

    /// A gate to be defined later, before [`Self::justify_claims`].
    pub fn reserve(&mut self) -> usize {
        self.gates.push(SatGate::AtLeast(1, Vec::new()));
        self.gates.len() - 1
    }

    pub fn define(&mut self, gate: usize, wire: SatWire) {
        self.gates[gate] = SatGate::AtLeast(1, vec![wire]);
    }

    fn add(&mut self, gate: SatGate) -> SatWire {
        self.formula.size += 1;
        self.gates.push(gate);
        SatWire::Gate(self.gates.len() - 1)
    }

    pub fn not(&mut self, wire: SatWire) -> SatWire {
        match wire {
            SatWire::Plain(lit) => SatWire::Plain(!lit),
            SatWire::Gate(_) => self.add(SatGate::Not(wire)),
        }
    }

    pub fn all(&mut self, wires: Vec<SatWire>) -> SatWire {
        self.at_least(wires.len(), wires)
    }

    pub fn any(&mut self, wires: Vec<SatWire>) -> SatWire {
        self.at_least(1, wires)
    }

    pub fn at_least(&mut self, need: usize, mut wires: Vec<SatWire>) -> SatWire {
        let [never, always] =
            [false, true].map(|value| SatWire::Plain(self.formula.constant(value)));
        let need = need.saturating_sub(wires.iter().filter(|&&wire| wire == always).count());
        wires.retain(|&wire| wire != always && wire != never);
        let plain = |wire: &SatWire| match *wire {
            SatWire::Plain(lit) => Some(lit),
            SatWire::Gate(_) => None,
        };
        match wires.iter().map(plain).collect::<Option<Vec<Lit>>>() {
            _ if need == 0 => always,
            _ if need > wires.len() => never,
            Some(lits) => SatWire::Plain(self.formula.at_least(need, &lits)),
            None if wires.len() == 1 => wires[0],
            None => self.add(SatGate::AtLeast(need, wires)),
        }
    }

    /// A literal that is true only if the claim about the wire is.
    pub fn claim(&mut self, wire: SatWire, stance: Stance) -> Lit {
        match wire {
            SatWire::Plain(lit) if stance.claim.is_affirmative() => lit,
            SatWire::Plain(lit) => !lit,
            SatWire::Gate(gate) => {
                let place = self.place(gate, stance);
                self.claims[place]
            }
        }
    }

    fn place(&mut self, gate: usize, stance: Stance) -> usize {
        self.claims.get_index_of(&(gate, stance)).unwrap_or_else(|| {
            let lit = self.formula.fresh();
            // Claims that contradict each other. Only in a chosen model could both be justified;
            // for the others this saves the solver from finding that out cycle by cycle.
            let rivals = match stance.claim {
                Claim::True | Claim::False => {
                    &[stance.claim.dual(), stance.claim.under_negation()][..]
                }
                _ => &[stance.claim.dual()],
            };
            for &claim in rivals {
                if let Some(&rival) = self.claims.get(&(gate, Stance { claim, ..stance })) {
                    self.formula.require(&[!lit, !rival]);
                }
            }
            self.claims.insert_full((gate, stance), lit).0
        })
    }

    /// Makes each claim depend on the claims that justify it, while the formula is below a size.
    pub fn justify_claims(&mut self, most: usize) {
        let mut place = 0;
        while let Some((&(gate, stance), &lit)) = self.claims.get_index(place)
            && self.formula.size < most
        {
            let (need, inputs, stance) = match self.gates[gate].clone() {
                SatGate::Not(input) => (1, vec![input], stance.negated()),
                SatGate::AtLeast(need, inputs) if stance.claim.is_affirmative() => {
                    (need, inputs, stance)
                }
                SatGate::AtLeast(need, inputs) => (inputs.len() + 1 - need, inputs, stance),
            };
            let mut reasons = Vec::new();
            for &input in &inputs {
                let mut reason = self.claim(input, stance);
                if let SatWire::Gate(input) = input {
                    let used = if need == inputs.len() { lit } else { self.formula.fresh() };
                    self.formula.require(&[!used, reason]);
                    self.formula.require(&[!used, lit]);
                    let to = self.place(input, stance);
                    self.uses.push((place, to, used));
                    reason = used;
                }
                reasons.push(reason);
            }
            let enough = self.formula.at_least(need, &reasons);
            self.formula.require(&[!lit, enough]);
            place += 1;
        }
    }

    /// Forbids a bad cycle in each part of the last model that has one. Returns whether any has.
    pub fn forbid_bad_cycles(&mut self) -> bool {
        self.formula.size += self.uses.len();
        let priority = |place: usize| {
            self.claims.get_index(place).map(|((_, stance), _)| stance.priority(self.recursion))
        };
        let is_live = |&&(from, _, used): &&(usize, usize, Lit)| {
            self.formula.solver.value(used) && priority(from) != Some(4)
        };
        let live = self.uses.iter().filter(is_live);
        let graph = DiGraph::<(), Lit>::from_edges(
            live.map(|&(from, to, used)| (from as u32, to as u32, used)),
        );
        let mut clauses = Vec::new();
        let ends = graph.edge_references().map(|it| (it.source().index(), it.target().index()));
        for members in Components::new(graph.node_count(), ends).cyclic() {
            let group: Vec<_> = members.iter().copied().map(NodeIndex::new).collect();
            let Some(&odd) = group.iter().find(|node| priority(node.index()) == Some(3)) else {
                continue;
            };
            let way_back =
                |first: NodeIndex| astar(&graph, first, |node| node == odd, |_| 1, |_| 0);
            for first in graph.edges(odd).filter(|edge| group.contains(&edge.target())) {
                let nodes = way_back(first.target()).map(|(_, nodes)| nodes).unwrap_or_default();
                let steps = nodes.windows(2).filter_map(|step| graph.find_edge(step[0], step[1]));
                clauses
                    .push(steps.chain([first.id()]).map(|edge| !graph[edge]).collect::<Vec<_>>());
            }
        }
        clauses.iter().for_each(|clause| self.formula.require(clause));
        !clauses.is_empty()
    }
}
