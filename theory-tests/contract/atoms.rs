//! What each atom means. A new kind of atom gets its line here.

use std::cmp::Ordering;
use std::collections::HashSet;

use oxrdf::Term;
use shapeproof::logic::{Atom, OpaqueAtom, Route, Step};
use shapeproof::terms::compare;

use super::World;

impl World<'_> {
    pub(super) fn atom(&self, atom: &Atom, node: usize) -> bool {
        let term = &self.structure.nodes[node];
        match atom {
            Atom::Class(class) => self.classes[node].contains(&Term::from(class.clone())),
            Atom::Filter(filter) => filter.accepts(term.as_ref()),
            Atom::Loop(step) => self.structure.along(node, *step).contains(&node),
            Atom::Opaque(opaque) => self.opaque(opaque, node),
        }
    }

    fn opaque(&self, opaque: &OpaqueAtom, node: usize) -> bool {
        let (structure, mut findings) = (&self.structure, self.findings.iter());
        let (values, others) = (|it| structure.values(node, it), |it| structure.along(node, it));
        let term = &structure.nodes[node];
        match opaque {
            // A constraint that the validator leaves out holds, and such a target selects nothing.
            OpaqueAtom::Constraint(it) => {
                findings.find_map(|of| of.accepts(it, term)).unwrap_or(true)
            }
            OpaqueAtom::Target(it) => findings.find_map(|of| of.selects(it, term)).unwrap(),
            OpaqueAtom::AtLeast(..) => {
                unreachable!("a count depends on a rule, so the model has it")
            }
            OpaqueAtom::Equals(route, other) => values(route) == others(*other),
            OpaqueAtom::Disjoint(route, other) => values(route).is_disjoint(&others(*other)),
            OpaqueAtom::LessThan(route, other) => {
                self.in_order(node, route, *other, Ordering::is_lt)
            }
            OpaqueAtom::LessThanOrEquals(route, other) => {
                self.in_order(node, route, *other, Ordering::is_le)
            }
            OpaqueAtom::UniqueLang(route) => {
                let mut seen = HashSet::new();
                let tags = values(route).into_iter().filter_map(|it| tag(&structure.nodes[it]));
                tags.into_iter().all(|tag| seen.insert(tag))
            }
        }
    }

    fn in_order(&self, node: usize, route: &Route, other: Step, is: fn(Ordering) -> bool) -> bool {
        let term = |node: usize| self.structure.nodes[node].as_ref();
        let highs = self.structure.along(node, other);
        let is_below =
            |low| highs.iter().all(|&high| compare(term(low), term(high)).is_some_and(is));
        self.structure.values(node, route).into_iter().all(is_below)
    }
}

pub fn tag(term: &Term) -> Option<String> {
    let Term::Literal(literal) = term else { return None };
    literal.language().map(str::to_ascii_lowercase)
}
