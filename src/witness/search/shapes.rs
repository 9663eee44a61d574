//! What each shape and target comes to at each node of the world.

use std::cmp::Ordering;

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, Wire};
use super::world::{Relation, World, table};
use crate::logic::DocumentId;
use crate::sat::Lit;
use crate::shapes::{Component, Opaque, OpaqueKind, Qualified, Selector, ShapeId};
use crate::terms::compare;
use crate::validate::Severity;
use crate::witness::Judge;

/// How deep shapes nest on the call stack. Those below wait their turn, as recursive ones do.
const MOST_NESTED_CALLS: usize = 32;

/// A shape at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atom {
    pub document: DocumentId,
    pub shape: ShapeId,
    pub node: usize,
    /// Whether constraints below the severity threshold are passed over.
    is_filtered: bool,
}

impl Atom {
    pub fn new(document: DocumentId, shape: ShapeId, node: usize) -> Self {
        Self { document, shape, node, is_filtered: false }
    }
}

/// The value nodes that an atom may have, each with whether it is one.
type Values = Vec<(usize, Lit)>;

pub(super) struct Encoder<'a, 'd> {
    pub judge: &'a Judge<'d>,
    pub world: World,
    pub circuit: Circuit,
    /// Past this size the formula is given up, and the rest of the encoding is nonsense.
    pub most: usize,
    atoms: FxHashMap<Atom, Wire>,
    postponed: Vec<(Atom, usize)>,
    depth: usize,
    hierarchies: FxHashMap<DocumentId, Hierarchy>,
    orders: FxHashMap<(usize, usize, bool), Lit>,
    /// The solver guesses what a query says, and the validator checks the guess.
    queries: FxHashMap<(&'d str, usize), Lit>,
}

/// The subclass relation, as one document sees it.
struct Hierarchy {
    /// For each IRI of the world, the classes that it lies under whatever the data says.
    above: FxHashMap<Term, FxHashSet<NamedNode>>,
    /// The pairs that `rdf:type/rdfs:subClassOf*` connects.
    types: Relation,
}

impl<'a, 'd> Encoder<'a, 'd> {
    pub fn new(judge: &'a Judge<'d>, world: World, circuit: Circuit, most: usize) -> Self {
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

    /// Encodes all that was put off.
    pub fn finish(&mut self) {
        while let Some((atom, gate)) = self.postponed.pop() {
            let body = self.body(atom);
            self.circuit.define(gate, body);
        }
        self.circuit.justify_claims(self.most);
    }

    pub fn holds(&mut self, atom: Atom) -> Wire {
        if let Some(&wire) = self.atoms.get(&atom) {
            return wire;
        }
        let is_recursive = self.judge.examiners[atom.document].validator().is_recursive(atom.shape);
        let wire = if is_recursive || self.depth >= MOST_NESTED_CALLS {
            let gate = self.circuit.reserve();
            self.postponed.push((atom, gate));
            Wire::Gate(gate)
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
    pub fn passes(&mut self, atom: Atom) -> Wire {
        self.holds(Atom { is_filtered: self.judge.semantics.severity != Severity::Info, ..atom })
    }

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

    fn values(&mut self, atom: Atom) -> Values {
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

    fn body(&mut self, atom: Atom) -> Wire {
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
                    parts.push(self.constraint(
                        Atom { is_filtered: false, ..atom },
                        component,
                        &values,
                    ));
                }
            }
        }
        self.circuit.all(parts)
    }

    /// Whether every value passes a test.
    fn each(&mut self, values: &Values, mut test: impl FnMut(&mut Self, usize) -> Wire) -> Wire {
        let mut parts = Vec::new();
        for &(node, is_value) in values {
            let passes = test(self, node);
            parts.push(self.circuit.any(vec![Wire::Plain(!is_value), passes]));
        }
        self.circuit.all(parts)
    }

    fn constraint(&mut self, atom: Atom, component: &'d Component, values: &Values) -> Wire {
        let count = |number: u64| usize::try_from(number).unwrap_or(usize::MAX);
        let present: Vec<Lit> = values.iter().map(|&(_, is_value)| is_value).collect();
        let (world, formula) = (&mut self.world, &mut self.circuit.formula);
        Wire::Plain(match component {
            Component::MinCount(least) => formula.at_least(count(*least), &present),
            Component::MaxCount(most) => {
                !formula.at_least(count(*most).saturating_add(1), &present)
            }
            Component::QualifiedMinCount(counted, least) => {
                return self.at_least(count(*least), atom, counted, values);
            }
            Component::QualifiedMaxCount(counted, most) => {
                let too_many = self.at_least(count(*most).saturating_add(1), atom, counted, values);
                return self.circuit.not(too_many);
            }
            Component::HasValue(term) => {
                let pair =
                    |&(node, is_value)| (is_value, world.test(node, formula, |it| it == term));
                let pairs: Vec<_> = values.iter().map(pair).collect();
                formula.any_pair(pairs)
            }
            Component::UniqueLang => self.has_unique_languages(values),
            Component::Equals(other) => {
                let others = &world.predicate(other, formula)[atom.node];
                let mut own = vec![formula.constant(false); others.len()];
                values.iter().for_each(|&(node, is_value)| own[node] = is_value);
                !formula.any_pair(own.iter().zip(others).flat_map(|(&a, &b)| [(a, !b), (!a, b)]))
            }
            Component::Disjoint(other) => {
                let others = &world.predicate(other, formula)[atom.node];
                !formula.any_pair(values.iter().map(|&(node, is_value)| (is_value, others[node])))
            }
            Component::Opaque(opaque) => self.query(opaque, atom.node, true),
            _ => return self.each(values, |it, node| it.accepts(atom, component, node)),
        })
    }

    /// Whether one value passes a component that judges each value by itself.
    fn accepts(&mut self, atom: Atom, component: &Component, node: usize) -> Wire {
        let at = |shape: &ShapeId| Atom { shape: *shape, node, ..atom };
        let inner: Vec<Wire> = component.shapes().iter().map(|it| self.holds(at(it))).collect();
        let (world, formula) = (&mut self.world, &mut self.circuit.formula);
        Wire::Plain(match component {
            Component::Class(class) => self.is_instance(atom.document, node, class),
            Component::Filter(filter) => {
                let filter = filter.prepare();
                world.test(node, formula, |term| filter.try_accepts(term.as_ref()) == Ok(true))
            }
            Component::Closed(allowed) => {
                let forbidden =
                    world.edges.iter().filter(|(predicate, _)| !allowed.contains(predicate));
                !formula.any(forbidden.flat_map(|(_, edges)| edges[node].iter().copied()))
            }
            Component::LessThan(other) | Component::LessThanOrEquals(other) => {
                let or_equal = matches!(component, Component::LessThanOrEquals(_));
                let others = &world.predicate(other, formula)[atom.node];
                let never = formula.constant(false);
                let possible = others.iter().enumerate().filter(|&(_, &edge)| edge != never);
                let pairs: Vec<_> =
                    possible.map(|(to, &edge)| (edge, !self.is_less(node, to, or_equal))).collect();
                !self.circuit.formula.any_pair(pairs)
            }
            Component::Not(_) => return self.circuit.not(inner[0]),
            Component::Or(_) => return self.circuit.any(inner),
            Component::Xone(_) => return self.exactly_one(inner),
            _ => return self.circuit.all(inner),
        })
    }

    fn exactly_one(&mut self, members: Vec<Wire>) -> Wire {
        let circuit = &mut self.circuit;
        let (mut none, mut one) = (circuit.all(Vec::new()), circuit.any(Vec::new()));
        for member in members {
            let not_this = circuit.not(member);
            let ways = vec![circuit.all(vec![one, not_this]), circuit.all(vec![none, member])];
            (none, one) = (circuit.all(vec![none, not_this]), circuit.any(ways));
        }
        one
    }

    fn at_least(&mut self, need: usize, atom: Atom, counted: &Qualified, values: &Values) -> Wire {
        let mut counts = Vec::new();
        for &(node, is_value) in values {
            let conforms = self.holds(Atom { shape: counted.shape, node, ..atom });
            let mut conditions = vec![Wire::Plain(is_value), conforms];
            for &shape in &counted.siblings {
                let sibling = self.holds(Atom { shape, node, ..atom });
                conditions.push(self.circuit.not(sibling));
            }
            counts.push(self.circuit.all(conditions));
        }
        self.circuit.at_least(need, counts)
    }

    fn has_unique_languages(&mut self, values: &Values) -> Lit {
        let language = |term: &Term| match term {
            Term::Literal(literal) => literal.language().map(str::to_ascii_lowercase),
            _ => None,
        };
        let (world, formula) = (&self.world, &mut self.circuit.formula);
        let terms = values.iter().flat_map(|&(node, _)| &world.nodes[node]);
        let tags: IndexSet<String> = terms.filter_map(|(term, _)| language(term)).collect();
        let mut repeats = Vec::new();
        for tag in &tags {
            let mut uses = Vec::new();
            for &(node, is_value) in values {
                let has_tag =
                    world.test(node, formula, |term| language(term).as_ref() == Some(tag));
                uses.push(formula.all([is_value, has_tag]));
            }
            repeats.push(formula.at_least(2, &uses));
        }
        !formula.any(repeats)
    }

    fn is_less(&mut self, low: usize, high: usize, or_equal: bool) -> Lit {
        let (world, formula) = (&self.world, &mut self.circuit.formula);
        let in_order = if or_equal { Ordering::is_le } else { Ordering::is_lt };
        *self.orders.entry((low, high, or_equal)).or_insert_with(|| {
            let mut pairs = Vec::new();
            for (term, choice) in world.nodes[low].iter().filter(|(term, _)| term.is_literal()) {
                let is_above =
                    |other: &Term| compare(term.as_ref(), other.as_ref()).is_some_and(in_order);
                pairs.push((*choice, world.test(high, formula, is_above)));
            }
            formula.any_pair(pairs)
        })
    }

    /// What the validator leaves out has the value that it gives it.
    fn query(&mut self, opaque: &'d Opaque, node: usize, default: bool) -> Lit {
        let formula = &mut self.circuit.formula;
        match opaque.kind {
            OpaqueKind::Sparql(_) => *self
                .queries
                .entry((&opaque.meaning, node))
                .or_insert_with(|| formula.solver.new_lit_preferring(default)),
            OpaqueKind::IllFormed | OpaqueKind::Unsupported => formula.constant(default),
        }
    }

    fn is_instance(&mut self, document: DocumentId, node: usize, class: &NamedNode) -> Lit {
        if !self.hierarchies.contains_key(&document) {
            let hierarchy = self.hierarchy(document);
            self.hierarchies.insert(document, hierarchy);
        }
        let Hierarchy { above, types } = &self.hierarchies[&document];
        let (world, formula) = (&self.world, &mut self.circuit.formula);
        let is_under = |term: &Term| above.get(term).is_some_and(|above| above.contains(class));
        let mut pairs = Vec::new();
        for (to, &is_type) in types[node].iter().enumerate() {
            if !formula.is_never(is_type) {
                pairs.push((is_type, world.test(to, formula, is_under)));
            }
        }
        formula.any_pair(pairs)
    }

    fn hierarchy(&mut self, document: DocumentId) -> Hierarchy {
        let examiner = &self.judge.examiners[document];
        let (world, formula) = (&mut self.world, &mut self.circuit.formula);
        let mut above = FxHashMap::default();
        for (term, _) in world.nodes.iter().flatten() {
            if let Term::NamedNode(iri) = term {
                above
                    .entry(term.clone())
                    .or_insert_with(|| examiner.with_superclasses([iri.clone()]));
            }
        }
        let direct = world.predicate(&rdf::TYPE.into(), formula);
        let Some(stated) = world.edges.get(&NamedNode::from(rdfs::SUB_CLASS_OF)) else {
            return Hierarchy { above, types: direct };
        };
        let size = world.len();
        let mut under =
            table(size, |sub, sup| match (&world.nodes[sub][..], &world.nodes[sup][..]) {
                _ if sub == sup => formula.constant(true),
                ([(sub, _)], [(Term::NamedNode(sup), _)])
                    if above.get(sub).is_some_and(|it| it.contains(sup)) =>
                {
                    formula.constant(true)
                }
                _ => stated[sub][sup],
            });
        formula.close(&mut under);
        let types = table(size, |node, class| {
            formula.any_pair((0..size).map(|via| (direct[node][via], under[via][class])))
        });
        Hierarchy { above, types: types.into() }
    }
}
