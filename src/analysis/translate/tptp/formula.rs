//! Formulas of first-order logic with equality, and without function symbols.

use std::sync::Arc;

use oxrdf::Term;

/// The name of a relation: a lower-case letter, and then ASCII letters, digits and underscores.
pub type RelationName = Arc<str>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FoTerm {
    Variable(usize),
    /// Different constants are different elements.
    Constant(Term),
}

pub(super) const X: &FoTerm = &FoTerm::Variable(0);
pub(super) const Y: &FoTerm = &FoTerm::Variable(1);
pub(super) const Z: &FoTerm = &FoTerm::Variable(2);

pub(super) fn constant(term: impl Into<Term>) -> FoTerm {
    FoTerm::Constant(term.into())
}

/// Variables other than [`X`], [`Y`] and [`Z`].
pub(super) fn further_variables(count: usize) -> Vec<FoTerm> {
    (3..3 + count).map(FoTerm::Variable).collect()
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FoFormula {
    Atom(RelationName, Vec<FoTerm>),
    Equal(FoTerm, FoTerm),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Implies(Box<[Self; 2]>),
    Iff(Box<[Self; 2]>),
    ForAll(Vec<FoTerm>, Box<Self>),
    Exists(Vec<FoTerm>, Box<Self>),
}

use FoFormula as F;

pub(super) const TRUE: F = F::And(Vec::new());
pub(super) const FALSE: F = F::Or(Vec::new());

pub(super) fn atom(relation: &str, arguments: &[&FoTerm]) -> F {
    F::Atom(relation.into(), arguments.iter().copied().cloned().collect())
}

pub(super) fn equal(one: &FoTerm, other: &FoTerm) -> F {
    F::Equal(one.clone(), other.clone())
}

pub(super) fn not(formula: F) -> F {
    match formula {
        F::Not(inner) => *inner,
        _ if formula == TRUE => FALSE,
        _ if formula == FALSE => TRUE,
        _ => F::Not(formula.into()),
    }
}

pub(super) fn and(parts: impl IntoIterator<Item = F>) -> F {
    let conjuncts = |part| if let F::And(inner) = part { inner } else { vec![part] };
    junction(parts.into_iter().flat_map(conjuncts).collect(), FALSE, F::And)
}

pub(super) fn or(parts: impl IntoIterator<Item = F>) -> F {
    let disjuncts = |part| if let F::Or(inner) = part { inner } else { vec![part] };
    junction(parts.into_iter().flat_map(disjuncts).collect(), TRUE, F::Or)
}

fn junction(mut parts: Vec<F>, decisive: F, join: fn(Vec<F>) -> F) -> F {
    match parts.len() {
        1 => parts.remove(0),
        _ if parts.contains(&decisive) => decisive,
        _ => join(parts),
    }
}

pub(super) fn implies(premise: F, conclusion: F) -> F {
    F::Implies([premise, conclusion].into())
}

pub(super) fn iff(one: F, other: F) -> F {
    F::Iff([one, other].into())
}

pub(super) fn for_all(variables: &[&FoTerm], body: F) -> F {
    F::ForAll(variables.iter().copied().cloned().collect(), body.into())
}

pub(super) fn exists(variables: &[&FoTerm], body: F) -> F {
    F::Exists(variables.iter().copied().cloned().collect(), body.into())
}

impl FoFormula {
    /// Gives a new name to each relation for which there is one.
    pub(super) fn rename(&mut self, new_name: &impl Fn(&str) -> Option<RelationName>) {
        let parts = match self {
            Self::Atom(name, _) => return *name = new_name(name).unwrap_or_else(|| name.clone()),
            Self::Equal(..) => return,
            Self::And(parts) | Self::Or(parts) => &mut parts[..],
            Self::Implies(sides) | Self::Iff(sides) => &mut sides[..],
            Self::Not(inner) | Self::ForAll(_, inner) | Self::Exists(_, inner) => {
                std::slice::from_mut(&mut **inner)
            }
        };
        parts.iter_mut().for_each(|part| part.rename(new_name));
    }
}
