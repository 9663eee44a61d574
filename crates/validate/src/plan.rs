//! Everything that can be worked out from the document alone.

use crate::constants::{Constant, Constants, GivenSubclasses};
use crate::path::CompiledPath;
use crate::references::{Group, References};
use crate::sparql::Queries;
use crate::targets::TargetIndex;
use shapeproof_model::semantics::{Semantics, Severity};
use shapeproof_model::shapes::{Component, ConstraintId, Document, Shape, ShapeId};

/// How deep shapes may nest on the call stack. Those above go into the circuit.
const MOST_NESTED_CALLS: u32 = 32;

/// How the atoms of a shape are decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// On the spot: the answer is cheap, or asked for only once.
    Direct,
    /// On the spot, once for each node.
    Remembered,
    /// In the circuit: the shape reaches recursion, or nests too deep for the stack.
    Circuit,
}

/// A compiled shape.
pub(crate) struct CompiledShape {
    pub route: Option<CompiledPath>,
    /// By constraint.
    operands: Vec<Vec<Constant>>,
    /// The places of the constraints, cheapest first. A deactivated shape has none.
    pub order: Vec<u32>,
    pub method: Method,
    /// Whether its results reach the severity threshold.
    pub counts: bool,
    /// Whether it reaches itself.
    pub is_recursive: bool,
    /// Whether it reaches itself through `sh:property` alone.
    pub is_own_property: bool,
}

/// A compiled document.
pub(crate) struct CompiledDocument<'d> {
    pub document: &'d Document,
    pub semantics: Semantics,
    pub constants: Constants,
    pub targets: TargetIndex,
    pub queries: Queries<'d>,
    /// The shapes that can leave a graph with no model: those that negate a shape of their own
    /// cycle, if models must be total.
    pub paradoxical: Vec<ShapeId>,
    /// Whether some results do not make a graph invalid.
    pub has_threshold: bool,
    rules: Vec<CompiledShape>,
}

impl std::ops::Index<ShapeId> for CompiledDocument<'_> {
    type Output = CompiledShape;

    fn index(&self, shape: ShapeId) -> &CompiledShape {
        &self.rules[shape.0 as usize]
    }
}

impl<'d> CompiledDocument<'d> {
    pub fn new(document: &'d Document, semantics: &Semantics) -> Self {
        let mut constants = Constants::new();
        let ontology = [&semantics.ontology[..], &document.ontology].concat();
        let own_subclasses =
            if semantics.subclasses_in_shapes { &document.subclasses[..] } else { &[] };
        let rules = document
            .shapes
            .iter()
            .map(|shape| CompiledShape::new(shape, semantics, &mut constants));
        let rules: Vec<CompiledShape> = rules.collect();
        let targets = TargetIndex::new(document, &mut constants);
        constants.ontology = GivenSubclasses::new(&ontology, &mut constants);
        constants.own_subclasses = GivenSubclasses::new(own_subclasses, &mut constants);
        let mut plan = Self {
            document,
            semantics: semantics.clone(),
            targets,
            queries: Queries::new(document),
            paradoxical: Vec::new(),
            has_threshold: rules.iter().any(|rule| !rule.counts),
            rules,
            constants,
        };
        let references = References::of(document);
        plan.choose_methods(&references);
        let groups = references.along_properties().groups();
        for shape in groups.into_iter().filter(|group| group.is_cycle).flat_map(|it| it.shapes) {
            plan.rules[shape.0 as usize].is_own_property = true;
        }
        plan
    }

    /// The constraints of a shape, in the order of the document. A deactivated shape has none.
    pub fn constraints(&self, shape: ShapeId) -> impl Iterator<Item = ConstraintId> + use<> {
        (0..self[shape].order.len() as u32).map(move |index| ConstraintId { shape, index })
    }

    /// The terms that a constraint names, sorted.
    pub fn operands(&self, constraint: ConstraintId) -> &[Constant] {
        &self[constraint.shape].operands[constraint.index as usize]
    }

    /// Whether every triple can matter, and not only those whose predicate is a constant.
    pub fn sees_all_triples(&self) -> bool {
        let mut constraints = self.document.ids().flat_map(|shape| self.constraints(shape));
        constraints.any(|id| matches!(self.document[id].component, Component::Closed(_)))
            || self.queries.sites().any(|site| !self.document[site.shape()].deactivated)
            || !self.paradoxical.is_empty()
            || !self.targets.conditional.is_empty()
    }

    fn choose_methods(&mut self, references: &References) {
        let mut heights = vec![0_u32; self.rules.len()];
        for Group { shapes, is_cycle, negating } in references.groups() {
            let below = references.inner(shapes[0]).map(|inner| heights[inner.0 as usize]).max();
            let height = if is_cycle { u32::MAX } else { below.unwrap_or(0).saturating_add(1) };
            for shape in shapes {
                let method = if height > MOST_NESTED_CALLS {
                    Method::Circuit
                } else if self.is_worth_remembering(references, shape) {
                    Method::Remembered
                } else {
                    Method::Direct
                };
                heights[shape.0 as usize] = height;
                let rule = &mut self.rules[shape.0 as usize];
                (rule.method, rule.is_recursive) = (method, is_cycle);
            }
            if self.semantics.recursion.is_total() {
                self.paradoxical.extend(negating);
            }
        }
    }

    /// Whether a shape looks beyond its focus node, and can be asked about one node many times.
    fn is_worth_remembering(&self, references: &References, id: ShapeId) -> bool {
        let shape = &self.document[id];
        let is_cheap = |component: &Component| {
            matches!(component, Component::Filter(_) | Component::Class(_) | Component::HasValue(_))
        };
        if shape.path.is_none()
            && shape.constraints.iter().all(|constraint| is_cheap(&constraint.component))
        {
            return false;
        }
        let mut referrers = references.referrers(id);
        let first = referrers.next();
        first.is_some_and(|first| self.document[first].path.is_some() || referrers.next().is_some())
    }
}

impl CompiledShape {
    fn new(shape: &Shape, semantics: &Semantics, constants: &mut Constants) -> Self {
        let constraints = if shape.deactivated { &[] } else { &shape.constraints[..] };
        let mut order: Vec<u32> = (0..constraints.len() as u32).collect();
        order.sort_by_key(|&place| match &constraints[place as usize].component {
            Component::Opaque(_) => 2,
            component => u8::from(!component.shapes().is_empty()),
        });
        Self {
            route: shape
                .path
                .as_ref()
                .filter(|_| !shape.deactivated)
                .map(|path| CompiledPath::new(path, constants)),
            operands: constraints
                .iter()
                .map(|constraint| operands(&constraint.component, constants))
                .collect(),
            order,
            method: Method::Direct,
            counts: Severity::of(&shape.severity) >= semantics.severity,
            is_recursive: false,
            is_own_property: false,
        }
    }
}

fn operands(component: &Component, constants: &mut Constants) -> Vec<Constant> {
    let mut operands = match component {
        Component::Class(iri)
        | Component::Equals(iri)
        | Component::Disjoint(iri)
        | Component::LessThan(iri)
        | Component::LessThanOrEquals(iri) => vec![constants.add(iri)],
        Component::HasValue(term) => vec![constants.add(term)],
        Component::Closed(allowed) => allowed.iter().map(|iri| constants.add(iri)).collect(),
        _ => Vec::new(),
    };
    operands.sort_unstable();
    operands
}
