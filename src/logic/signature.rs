//! The predicates, roles and atoms that rules are made of, each stored once.

use indexmap::{IndexMap, IndexSet};
use oxrdf::{NamedNode, NamedNodeRef, Term, TermRef};
use rustc_hash::FxBuildHasher;

use super::{Role, RoleId, Route, Step};
use crate::terms::Filter;

/// An index into the signature's atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AtomId(u32);

impl AtomId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A property of one node that no rule defines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The node is an instance of the class, by the subclass triples of the data and those that
    /// count for all documents.
    Class(NamedNode),
    /// The node's term passes the filter. The name `{c}` is the filter that only `c` passes.
    Filter(Filter),
    /// The node has an edge to itself along this forward step.
    Loop(Step),
    /// The game chooses its value freely, as far as the axioms allow. This only adds models.
    Opaque(OpaqueAtom),
}

impl Atom {
    pub fn name(term: &Term) -> Self {
        Self::Filter(Filter::In([term.clone()].into_iter().collect()))
    }
}

/// What an opaque atom stands for, together with the operands of its rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum OpaqueAtom {
    /// A constraint outside SHACL Core, by its meaning.
    Constraint(String),
    /// A target outside SHACL Core, by its meaning.
    Target(String),
    /// The route leads to at least this many nodes that meet the operand.
    AtLeast(u64, Route),
    Equals(Route, Step),
    Disjoint(Route, Step),
    LessThan(Route, Step),
    LessThanOrEquals(Route, Step),
    UniqueLang(Route),
}

/// The vocabulary of a set of rules.
#[derive(Debug, Default)]
pub struct Signature {
    predicates: IndexSet<NamedNode, FxBuildHasher>,
    roles: IndexSet<Role, FxBuildHasher>,
    atoms: IndexSet<Atom, FxBuildHasher>,
    /// The step that stands for every predicate which the signature lacks.
    pub unmentioned: Option<Step>,
    /// The step whose edges are the subclass triples that all documents have in their shapes.
    /// Classes follow it, and nothing else sees it.
    pub subclass_in_shapes: Option<Step>,
    /// The steps that lead from each node to each value of a route. Only laws see them.
    pub bridges: IndexMap<Step, Route, FxBuildHasher>,
}

impl Signature {
    pub(super) fn step(&mut self, predicate: &NamedNode) -> Step {
        let known = self.predicates.get_index_of(predicate);
        Step::forward(known.unwrap_or_else(|| self.predicates.insert_full(predicate.clone()).0))
    }

    pub(super) fn add_role(&mut self, role: Role) -> RoleId {
        RoleId(self.roles.insert_full(role).0 as u32)
    }

    pub(super) fn add_atom(&mut self, atom: Atom) -> AtomId {
        AtomId(self.atoms.insert_full(atom).0 as u32)
    }

    pub fn find_step(&self, predicate: NamedNodeRef<'_>) -> Option<Step> {
        self.predicates.get_index_of(&predicate.into_owned()).map(Step::forward)
    }

    pub fn predicate(&self, step: Step) -> &NamedNode {
        &self.predicates[step.predicate()]
    }

    /// Whether an edge along the step is a triple of the data.
    pub fn is_in_data(&self, step: Step) -> bool {
        self.subclass_in_shapes != Some(step.forwards()) && !self.is_bridge(step)
    }

    pub fn is_bridge(&self, step: Step) -> bool {
        self.bridges.contains_key(&step.forwards())
    }

    pub(super) fn add_bridge(&mut self, route: &Route) -> Step {
        let step = self.fresh_step(&format!("bridge{}-", self.bridges.len() + 1));
        self.bridges.insert(step, route.clone());
        step
    }

    /// The forward step along each predicate that data can have.
    pub(super) fn data_steps(&self) -> Vec<Step> {
        self.forward_steps().filter(|&step| self.is_in_data(step)).collect()
    }

    /// A step along a predicate that no document mentions.
    pub(super) fn fresh_step(&mut self, stem: &str) -> Step {
        let iri = |n| NamedNode::new_unchecked(format!("http://example.org/{stem}{n}"));
        let fresh = (1..).map(iri).find(|iri| !self.predicates.contains(iri));
        self.step(&fresh.expect("there are more numbers than predicates"))
    }

    /// The forward step along each predicate.
    pub fn forward_steps(&self) -> impl Iterator<Item = Step> + use<> {
        (0..self.predicates.len()).map(Step::forward)
    }

    /// The IRIs among the atoms' terms and classes that are not valid, and were read as written.
    pub fn invalid_iris(&self) -> Vec<Term> {
        let terms = self.atoms.iter().flat_map(|atom| match atom {
            Atom::Filter(Filter::In(terms)) => terms.iter().map(Term::as_ref).collect(),
            Atom::Class(class) => vec![class.into()],
            _ => Vec::new(),
        });
        let is_invalid = |term: &TermRef<'_>| match term {
            TermRef::NamedNode(iri) => NamedNodeRef::new(iri.as_str()).is_err(),
            _ => false,
        };
        let invalid: IndexSet<TermRef<'_>> = terms.filter(is_invalid).collect();
        invalid.into_iter().map(TermRef::into_owned).collect()
    }

    /// One more than the largest [`Step::index`].
    pub fn step_count(&self) -> usize {
        2 * self.predicates.len()
    }
}

impl std::ops::Index<RoleId> for Signature {
    type Output = Role;

    fn index(&self, id: RoleId) -> &Role {
        &self.roles[id.0 as usize]
    }
}

impl std::ops::Index<AtomId> for Signature {
    type Output = Atom;

    fn index(&self, id: AtomId) -> &Atom {
        &self.atoms[id.0 as usize]
    }
}
