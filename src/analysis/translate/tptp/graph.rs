//! Triples, paths and classes, as one document sees them.

use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};

use super::formula::*;
use super::theory::{FoTheory, Weakening};
use crate::semantics::Semantics;
use crate::shapes::{Document, Path, Subclass};

/// The triples of the data, with those that every revision of the ontology has.
pub(super) const TRIPLE: &str = "triple";

/// Each closure is compared with the first few, which keeps the text linear.
const CLOSURES_COMPARED: usize = 4;

pub(super) struct GraphView {
    /// With the triples that only this document's revision of the ontology has.
    pub triple: RelationName,
    /// From a class to those directly above it, for `sh:class` and class targets.
    pub subclass: PathRelation,
}

/// A path, as a relation that costs one atom wherever it is used.
pub(super) enum PathRelation {
    /// That of a node shape.
    Identity,
    Step(RelationName, FoTerm),
    Inverse(Box<Self>),
    Defined(RelationName),
}

impl PathRelation {
    pub fn leads(&self, from: &FoTerm, to: &FoTerm) -> FoFormula {
        match self {
            Self::Identity => equal(from, to),
            Self::Step(triple, predicate) => atom(triple, &[from, predicate, to]),
            Self::Inverse(inner) => inner.leads(to, from),
            Self::Defined(name) => atom(name, &[from, to]),
        }
    }
}

impl GraphView {
    pub fn new(theory: &mut FoTheory, document: &Document, semantics: &Semantics) -> Self {
        let (mut triple, below) = (RelationName::from(TRIPLE), &constant(rdfs::SUB_CLASS_OF));
        if !document.ontology.is_empty() {
            let own = and([equal(Z, below), is_one_of(&document.ontology)]);
            triple = theory.abbreviate(TRIPLE, &[X, Z, Y], or([atom(TRIPLE, &[X, Z, Y]), own]));
        }
        let mut subclass = PathRelation::Step(triple.clone(), below.clone());
        if semantics.subclasses_in_shapes && !document.subclasses.is_empty() {
            let either = or([subclass.leads(X, Y), is_one_of(&document.subclasses)]);
            subclass = PathRelation::Defined(theory.abbreviate("subclass", &[X, Y], either));
        }
        Self { triple, subclass }
    }

    pub fn step(&self, predicate: &NamedNode) -> PathRelation {
        PathRelation::Step(self.triple.clone(), constant(predicate.clone()))
    }

    pub fn path(&self, theory: &mut FoTheory, path: &Path) -> PathRelation {
        let mut leads = |path, from, to| self.path(theory, path).leads(from, to);
        let body = match path {
            Path::Predicate(predicate) => return self.step(predicate),
            Path::Inverse(inner) => return PathRelation::Inverse(self.path(theory, inner).into()),
            Path::Alternative(parts) => or(parts.iter().map(|part| leads(part, X, Y))),
            Path::Sequence(parts) => {
                let stops = further_variables(parts.len() - 1);
                let ends: Vec<_> = [X].into_iter().chain(&stops).chain([Y]).collect();
                let step =
                    |(part, ends): (_, &[_])| self.path(theory, part).leads(ends[0], ends[1]);
                let steps = and(parts.iter().zip(ends.windows(2)).map(step));
                if stops.is_empty() { steps } else { FoFormula::Exists(stops, steps.into()) }
            }
            Path::ZeroOrOne(inner) => or([equal(X, Y), leads(inner, X, Y)]),
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) => {
                let step = self.path(theory, inner);
                let repeated = closure(theory, &step);
                theory.weaken(Weakening::RepeatedPath);
                if matches!(path, Path::OneOrMore(_)) {
                    return repeated;
                }
                or([equal(X, Y), repeated.leads(X, Y)])
            }
        };
        PathRelation::Defined(theory.abbreviate("path", &[X, Y], body))
    }

    /// From a node to its classes.
    pub fn instance(&self, theory: &mut FoTheory) -> PathRelation {
        let (is_a, above) = (self.step(&rdf::TYPE.into()), closure(theory, &self.subclass));
        let inherited = exists(&[Z], and([is_a.leads(X, Z), above.leads(Z, Y)]));
        theory.weaken(Weakening::Classes);
        let body = or([is_a.leads(X, Y), inherited]);
        PathRelation::Defined(theory.abbreviate("instance", &[X, Y], body))
    }

    /// That `X` is a subject or an object.
    pub fn has_node(&self) -> FoFormula {
        exists(&[Y, Z], or([[X, Y, Z], [Z, Y, X]].map(|triple| atom(&self.triple, &triple))))
    }
}

/// That `X` and `Y` are one of the pairs. Their order in the file makes no difference.
fn is_one_of(pairs: &[Subclass]) -> FoFormula {
    let mut pairs = pairs.to_vec();
    pairs.sort_unstable();
    let is_it = |(sub, class)| and([equal(X, &constant(sub)), equal(Y, &constant(class))]);
    or(pairs.into_iter().map(is_it))
}

/// One step or more. First-order logic cannot say that it is the least such relation.
fn closure(theory: &mut FoTheory, step: &PathRelation) -> PathRelation {
    if let PathRelation::Inverse(forwards) = step {
        return PathRelation::Inverse(closure(theory, forwards).into());
    }
    let (name, is_new) = theory.relation("closure", ("closure".into(), step.leads(X, Y)));
    let walk = PathRelation::Defined(name);
    if is_new {
        let longer = exists(&[Z], and([step.leads(X, Z), walk.leads(Z, Y)]));
        let joined = and([walk.leads(X, Z), walk.leads(Z, Y)]);
        theory.assert(for_all(&[X, Y], iff(walk.leads(X, Y), or([step.leads(X, Y), longer]))));
        theory.assert(for_all(&[X, Y, Z], implies(joined, walk.leads(X, Y))));
        theory.assert(for_all(&[X, Y], implies(walk.leads(X, Y), exists(&[Z], step.leads(Z, Y)))));
        let own = [step.leads(X, Y), walk.leads(X, Y)];
        for other in Vec::from_iter(theory.closures.iter().take(CLOSURES_COMPARED).cloned()) {
            theory.assert(induction(&own, &other));
            theory.assert(induction(&other, &own));
        }
        theory.closures.push(own);
    }
    walk
}

/// A closure that includes the step of another includes all of it.
fn induction([step, narrow]: &[FoFormula; 2], [_, wide]: &[FoFormula; 2]) -> FoFormula {
    let is_included = |part: &FoFormula| for_all(&[X, Y], implies(part.clone(), wide.clone()));
    implies(is_included(step), is_included(narrow))
}
