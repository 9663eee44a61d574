//! Choosing among several models, with a SAT solver.
//!
//! All models agree with the forced values, so only the undefined gates, the *residue*, get
//! variables. Parts of the residue that share no gate are solved apart.
//!
//! A gate has a literal for "true" and one for "false", and each needs enough inputs to justify
//! it. In a total model one is the negation of the other; a partial model may have neither. A stable
//! model is a total one with no unfounded set, which is checked on each model that the solver finds.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::circuit::{Circuit, Gate, Wire};
use crate::fixpoint;
use shapeproof_model::budget::{Budget, Limit};
use shapeproof_model::semantics::{Recursion, Semantics, Truth};
use shapeproof_sat::{Lit, Solver};

/// The values by which the targets are judged.
pub(crate) struct GoalValues {
    pub values: Vec<Truth>,
    /// For each part of the residue that has no model, gates on a cycle that is to blame.
    pub paradoxes: Vec<Vec<Gate>>,
}

impl GoalValues {
    /// Whether there is a model, and all the wires were found true.
    pub fn grants(&self, wires: &[Wire]) -> bool {
        self.paradoxes.is_empty() && wires.iter().all(|wire| wire.read(&self.values) == Truth::True)
    }
}

/// What to ask of the models.
#[derive(Clone, Copy)]
pub(crate) enum ModelQuestion<'a> {
    /// One model, in which all these wires are true if that can be, and otherwise many.
    Brave(&'a [Wire]),
    /// Which of these wires are true in every model.
    Cautious(&'a [Wire]),
}

impl<'a> ModelQuestion<'a> {
    pub fn of(semantics: &Semantics, wires: &'a [Wire]) -> Self {
        if semantics.cautious { Self::Cautious(wires) } else { Self::Brave(wires) }
    }
}

/// Extends the forced values of a circuit, as far as the answer to the question goes.
pub(crate) fn choose(
    circuit: &Circuit,
    recursion: Recursion,
    question: ModelQuestion<'_>,
    budget: &Budget,
) -> Result<GoalValues, Limit> {
    let mut verdict = GoalValues { values: circuit.values.clone(), paradoxes: Vec::new() };
    let wires = match (recursion, question) {
        (Recursion::Stable | Recursion::Supported, ModelQuestion::Cautious(wires))
        | (
            Recursion::Stable | Recursion::Supported | Recursion::SupportedPartial,
            ModelQuestion::Brave(wires),
        ) => wires,
        // There is one model, or, of the partial ones, one that all others extend.
        _ => return Ok(verdict),
    };
    for part in parts(circuit, wires) {
        let mut search = ModelSearch::new(circuit, &part.gates, recursion, budget);
        if !search.solve(&[])? {
            verdict.paradoxes.push(paradox(circuit, &part.gates, recursion, budget)?);
            continue;
        }
        match question {
            ModelQuestion::Brave(_) => search.satisfy_most(part.wires, &mut verdict.values)?,
            ModelQuestion::Cautious(_) => search.keep_certain(part.wires, &mut verdict.values)?,
        }
    }
    if recursion == Recursion::SupportedPartial {
        verdict.values = fixpoint::consequences(circuit, verdict.values);
    }
    Ok(verdict)
}

/// A connected part of the residue, and the wires that are asked of it.
#[derive(Default)]
struct ResiduePart {
    gates: Vec<Gate>,
    wires: Vec<Wire>,
}

fn parts(circuit: &Circuit, wires: &[Wire]) -> impl Iterator<Item = ResiduePart> + use<> {
    let is_open = |wire: &Wire| wire.read(&circuit.values) == Truth::Undefined;
    let residue = (0..circuit.len() as Gate).filter(|&gate| is_open(&Wire::of(gate)));
    let mut connected = UnionFind::<Gate>::new(circuit.len());
    for gate in residue.clone() {
        for input in circuit.inputs(gate).iter().filter(|wire| is_open(wire)) {
            connected.union(gate, input.gate());
        }
    }
    let mut parts = IndexMap::<Gate, ResiduePart, FxBuildHasher>::default();
    residue.for_each(|gate| parts.entry(connected.find_mut(gate)).or_default().gates.push(gate));
    let mut seen = FxHashSet::default();
    for &wire in wires.iter().filter(|&&wire| is_open(&wire) && seen.insert(wire)) {
        parts[&connected.find_mut(wire.gate())].wires.push(wire);
    }
    parts.into_values()
}

/// Of gates that have no model, the first component that no model of those before it extends to.
fn paradox(
    circuit: &Circuit,
    gates: &[Gate],
    recursion: Recursion,
    budget: &Budget,
) -> Result<Vec<Gate>, Limit> {
    let mut components = fixpoint::components(circuit, gates);
    let (mut with_model, mut without) = (0, components.len());
    while without - with_model > 1 {
        let middle = with_model.midpoint(without);
        if ModelSearch::new(circuit, &components[..middle].concat(), recursion, budget).solve(&[])?
        {
            with_model = middle;
        } else {
            without = middle;
        }
    }
    Ok(components.swap_remove(with_model))
}

/// The models of some undefined gates, among which are all the undefined gates that they read.
struct ModelSearch<'a> {
    circuit: &'a Circuit,
    gates: &'a [Gate],
    stable: bool,
    solver: Solver,
    /// The literals for "false" and for "true".
    lits: FxHashMap<Gate, [Lit; 2]>,
}

impl<'a> ModelSearch<'a> {
    fn new(circuit: &'a Circuit, gates: &'a [Gate], recursion: Recursion, budget: &Budget) -> Self {
        let mut solver = Solver::new(budget);
        let mut new_lits = || {
            let yes = solver.new_lit();
            if recursion.is_total() {
                return [!yes, yes];
            }
            let no = solver.new_lit();
            solver.add_clause(&[!yes, !no]);
            [no, yes]
        };
        let lits = gates.iter().map(|&gate| (gate, new_lits())).collect();
        let mut search =
            Self { circuit, gates, stable: recursion == Recursion::Stable, solver, lits };
        for &gate in gates {
            search.justify(gate, false);
            search.justify(gate, true);
        }
        search
    }

    /// The literal that says that an undefined wire has this value.
    fn lit(&self, wire: Wire, value: bool) -> Lit {
        self.lits[&wire.gate()][usize::from(value != wire.is_negated())]
    }

    /// Whether the wire has this value in the last model.
    fn has(&self, wire: Wire, value: bool) -> bool {
        match wire.read(&self.circuit.values) {
            Truth::Undefined => self.solver.value(self.lit(wire, value)),
            forced => forced == value.into(),
        }
    }

    /// The gate has this value only if enough of its inputs do.
    fn justify(&mut self, gate: Gate, value: bool) {
        let mut need = self.circuit.need_for(gate, value) as usize;
        let mut inputs = Vec::new();
        for &wire in self.circuit.inputs(gate) {
            match wire.read(&self.circuit.values) {
                Truth::Undefined => inputs.push(self.lit(wire, value)),
                forced => need -= usize::from(forced == value.into()),
            }
        }
        let claim = self.lit(Wire::of(gate), value);
        require_at_least(&mut self.solver, claim, need, &inputs);
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Limit> {
        while self.solver.solve(assumptions)? {
            if !self.stable || !self.forbid_unfounded_sets() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Learns that a set that is unfounded in the last model needs an input that is false there.
    /// Returns whether there was such a set.
    fn forbid_unfounded_sets(&mut self) -> bool {
        let circuit = self.circuit;
        let unfounded =
            |gates: &[Gate]| fixpoint::unfounded(circuit, gates, true, |wire| self.has(wire, true));
        let true_gates: Vec<Gate> =
            self.gates.iter().copied().filter(|&gate| self.has(Wire::of(gate), true)).collect();
        // Small sets make strong clauses. The lowest component is always unfounded by itself.
        let components = fixpoint::components(circuit, &unfounded(&true_gates));
        let sets: Vec<Vec<Gate>> = components
            .iter()
            .map(|component| unfounded(component))
            .filter(|set| !set.is_empty())
            .collect();
        for set in &sets {
            let inputs = set.iter().flat_map(|&gate| circuit.inputs(gate));
            let absent = inputs.filter(|&&wire| {
                wire.read(&circuit.values) == Truth::Undefined && !self.has(wire, true)
            });
            let mut support: Vec<Lit> = absent.map(|&wire| self.lit(wire, true)).collect();
            let supported = self.solver.new_lit();
            support.push(!supported);
            self.solver.add_clause(&support);
            for &gate in set {
                self.solver.add_clause(&[self.lit(Wire::of(gate), false), supported]);
            }
        }
        !sets.is_empty()
    }

    /// Writes down a model of all the wires, or else of those left once each conflict lost one.
    fn satisfy_most(&mut self, wires: Vec<Wire>, values: &mut [Truth]) -> Result<(), Limit> {
        let mut wanted: Vec<Lit> = wires.into_iter().map(|wire| self.lit(wire, true)).collect();
        while !self.solve(&wanted)? {
            let core: FxHashSet<Lit> = self.solver.core().into_iter().collect();
            let last = wanted.iter().rposition(|lit| core.contains(lit));
            wanted.remove(last.expect("there is a model, so an assumption is to blame"));
        }
        for &gate in self.gates {
            if let Some(value) =
                [false, true].into_iter().find(|&value| self.has(Wire::of(gate), value))
            {
                values[gate as usize] = value.into();
            }
        }
        Ok(())
    }

    /// Writes down the wires that no total model makes false. The last call found a model.
    fn keep_certain(&mut self, mut wires: Vec<Wire>, values: &mut [Truth]) -> Result<(), Limit> {
        loop {
            wires.retain(|&wire| self.has(wire, true));
            let one_fails = self.solver.new_lit();
            let clause: Vec<Lit> =
                wires.iter().map(|&wire| self.lit(wire, false)).chain([!one_fails]).collect();
            self.solver.add_clause(&clause);
            if !self.solve(&[one_fails])? {
                wires
                    .iter()
                    .for_each(|wire| values[wire.gate() as usize] = (!wire.is_negated()).into());
                return Ok(());
            }
        }
    }
}

/// `claim` implies that at least `need` of the inputs are true, where 1 ≤ `need` ≤ their number.
///
/// A state (place, still needed) claims that many of the inputs from that place on. With
/// `spare` inputs that may be false there are `need × (spare + 1)` states.
fn require_at_least(solver: &mut Solver, claim: Lit, need: usize, inputs: &[Lit]) {
    let spare = inputs.len() - need;
    if spare == 0 {
        return inputs.iter().for_each(|&input| solver.add_clause(&[!claim, input]));
    }
    if need == 1 {
        return solver.add_clause(&[inputs, &[!claim]].concat());
    }
    let mut row: Vec<Lit> =
        std::iter::once(claim).chain((0..spare).map(|_| solver.new_lit())).collect();
    for taken in 0..need {
        let below: Vec<Lit> =
            (0..=spare).filter(|_| taken + 1 < need).map(|_| solver.new_lit()).collect();
        for (skipped, &state) in row.iter().enumerate() {
            let mut take_or_skip = vec![!state, inputs[taken + skipped]];
            take_or_skip.extend(row.get(skipped + 1));
            solver.add_clause(&take_or_skip);
            // Whether this input is true or not, the rest has all but one.
            if let Some(&rest) = below.get(skipped) {
                solver.add_clause(&[!state, rest]);
            }
        }
        row = below;
    }
}
