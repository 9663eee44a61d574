//! What each shape and target comes to at each node of the world. `constraints` and `classes`
//! supply the parts.

use rustc_hash::FxHashMap;

use super::circuit::{SatCircuit, SatWire};
use super::classes::EncodedSubclasses;
use super::world::World;
use crate::logic::DocumentId;
use crate::sat::Lit;
use crate::semantics::Severity;
use crate::shapes::{Component, Opaque, OpaqueKind, Selector, ShapeId};
use crate::witness::Judge;

/// How deep shapes nest on the call stack. Those below wait their turn, as recursive ones do.
const MOST_NESTED_CALLS: usize = 32;

/// A shape at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EncodedAtom {
    pub document: DocumentId,
    pub shape: ShapeId,
    pub node: usize,
    /// Whether constraints below the severity threshold are passed over.
    pub is_filtered: bool,
}

impl EncodedAtom {
    pub fn new(document: DocumentId, shape: ShapeId, node: usize) -> Self {
        Self { document, shape, node, is_filtered: false }
    }
}

/// The value nodes that an atom may have, each with whether it is one.
pub(super) type PossibleValues = Vec<(usize, Lit)>;

pub(super) struct Encoder<'a, 'd> {
    pub judge: &'a Judge<'d>,
    pub world: World,
    pub circuit: SatCircuit,
    /// Past this size the formula is given up, and the rest of the encoding is nonsense.
    most: usize,
    atoms: FxHashMap<EncodedAtom, SatWire>,
    postponed: Vec<(EncodedAtom, usize)>,
    depth: usize,
    pub hierarchies: FxHashMap<DocumentId, EncodedSubclasses>,
    /// Whether one node is less than another, or with `true` at most equal to it.
    pub orders: FxHashMap<(usize, usize, bool), Lit>,
    /// The solver guesses what a query says, and the validator checks the guess.
    queries: FxHashMap<(&'d str, usize), Lit>,
}

impl<'a, 'd> Encoder<'a, 'd> {
    pub fn new(judge: &'a Judge<'d>, world: World, circuit: SatCircuit, most: usize) -> Self {
        Self {
            judge,
            world,
            circuit,
            most,
            atoms: FxHashMap::default(),
            postponed: Vec::new(),
            depth: 0,
            hierarchies: FxHashMap::default(),
            orders: FxHashMap::default(),
            queries: FxHashMap::default(),
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.circuit.formula.size >= self.most
    }

    /// The work done on this formula so far.
    pub fn steps(&self) -> usize {
        let formula = &self.circuit.formula;
        formula.size + formula.solver.propagations() as usize
    }

    /// Encodes all that was put off.
    pub fn finish(&mut self) {
        while let Some((atom, gate)) = self.postponed.pop() {
            let body = self.body(atom);
            self.circuit.define(gate, body);
        }
        self.circuit.justify_claims(self.most);
    }

    /// Whether the node conforms to the shape.
    pub fn holds(&mut self, atom: EncodedAtom) -> SatWire {
        if let Some(&wire) = self.atoms.get(&atom) {
            return wire;
        }
        let is_recursive = self.judge.examiners[atom.document].validator().is_recursive(atom.shape);
        let wire = if is_recursive || self.depth >= MOST_NESTED_CALLS {
            let gate = self.circuit.reserve();
            self.postponed.push((atom, gate));
            SatWire::Gate(gate)
        } else {
            self.depth += 1;
            let body = self.body(atom);
            self.depth -= 1;
            body
        };
        self.atoms.insert(atom, wire);
        wire
    }

    /// Whether the node, as a focus node of the shape, leaves the graph valid.
    pub fn passes(&mut self, atom: EncodedAtom) -> SatWire {
        self.holds(EncodedAtom {
            is_filtered: self.judge.examiners[atom.document].validator().has_threshold(),
            ..atom
        })
    }

    /// Whether a target selects the node.
    pub fn selects(&mut self, document: DocumentId, selector: &'d Selector, node: usize) -> Lit {
        let formula = &mut self.circuit.formula;
        match selector {
            Selector::Node(term) => self.world.test(node, formula, |it| it == term),
            Selector::Class(class) => self.is_instance(document, node, class),
            Selector::SubjectsOf(predicate) => {
                let edges = self.world.predicate(predicate, formula);
                formula.any(edges[node].iter().copied())
            }
            Selector::ObjectsOf(predicate) => {
                let edges = self.world.predicate(predicate, formula);
                formula.any(edges.iter().map(|row| row[node]))
            }
            Selector::Opaque(opaque) => self.query(opaque, node, false),
        }
    }

    fn values(&mut self, atom: EncodedAtom) -> PossibleValues {
        let formula = &mut self.circuit.formula;
        let Some(path) = &self.judge.document(atom.document)[atom.shape].path else {
            return vec![(atom.node, formula.constant(true))];
        };
        let relation = self.world.path(path, formula);
        relation[atom.node]
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, it)| !formula.is_never(it))
            .collect()
    }

    fn body(&mut self, atom: EncodedAtom) -> SatWire {
        let shape = &self.judge.document(atom.document)[atom.shape];
        let mut parts = Vec::new();
        self.circuit.formula.size += 1;
        if !shape.deactivated && !self.is_too_large() {
            let values = self.values(atom);
            let counts =
                !atom.is_filtered || Severity::of(&shape.severity) >= self.judge.semantics.severity;
            for component in shape.constraints.iter().map(|it| &it.component) {
                if matches!(component, Component::Property(_)) {
                    parts.push(self.constraint(atom, component, &values));
                } else if counts {
                    let whole = EncodedAtom { is_filtered: false, ..atom };
                    parts.push(self.constraint(whole, component, &values));
                }
            }
        }
        self.circuit.all(parts)
    }

    /// What the validator leaves out has the value that it gives it.
    pub fn query(&mut self, opaque: &'d Opaque, node: usize, default: bool) -> Lit {
        let formula = &mut self.circuit.formula;
        match opaque.kind {
            OpaqueKind::Sparql(_) | OpaqueKind::Where => *self
                .queries
                .entry((&opaque.meaning, node))
                .or_insert_with(|| formula.solver.new_lit_preferring(default)),
            OpaqueKind::IllFormed | OpaqueKind::Unsupported => formula.constant(default),
        }
    }
}
