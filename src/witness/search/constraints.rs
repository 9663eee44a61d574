//! What each constraint component comes to, given the values that a focus node may have.

use std::cmp::Ordering;

use indexmap::IndexSet;
use oxrdf::Term;

use super::circuit::SatWire;
use super::encoder::{EncodedAtom, Encoder, PossibleValues};
use crate::sat::Lit;
use crate::shapes::{Component, Qualified, ShapeId};
use crate::terms::compare;
use crate::witness::lexicon::language;

impl<'d> Encoder<'_, 'd> {
    /// Whether every value passes a test.
    fn each(
        &mut self,
        values: &PossibleValues,
        mut test: impl FnMut(&mut Self, usize) -> SatWire,
    ) -> SatWire {
        let mut parts = Vec::new();
        for &(node, is_value) in values {
            let passes = test(self, node);
            parts.push(self.circuit.any(vec![SatWire::Plain(!is_value), passes]));
        }
        self.circuit.all(parts)
    }

    pub fn constraint(
        &mut self,
        atom: EncodedAtom,
        component: &'d Component,
        values: &PossibleValues,
    ) -> SatWire {
        let count = |number: u64| usize::try_from(number).unwrap_or(usize::MAX);
        let present: Vec<Lit> = values.iter().map(|&(_, is_value)| is_value).collect();
        let (world, formula) = (&mut self.world, &mut self.circuit.formula);
        SatWire::Plain(match component {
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
    fn accepts(&mut self, atom: EncodedAtom, component: &Component, node: usize) -> SatWire {
        let at = |shape: &ShapeId| EncodedAtom { shape: *shape, node, ..atom };
        let inner: Vec<SatWire> = component.shapes().iter().map(|it| self.holds(at(it))).collect();
        let (world, formula) = (&mut self.world, &mut self.circuit.formula);
        SatWire::Plain(match component {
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

    fn exactly_one(&mut self, members: Vec<SatWire>) -> SatWire {
        let circuit = &mut self.circuit;
        let (mut none, mut one) = (circuit.all(Vec::new()), circuit.any(Vec::new()));
        for member in members {
            let not_this = circuit.not(member);
            let ways = vec![circuit.all(vec![one, not_this]), circuit.all(vec![none, member])];
            (none, one) = (circuit.all(vec![none, not_this]), circuit.any(ways));
        }
        one
    }

    fn at_least(
        &mut self,
        need: usize,
        atom: EncodedAtom,
        counted: &Qualified,
        values: &PossibleValues,
    ) -> SatWire {
        let mut counts = Vec::new();
        for &(node, is_value) in values {
            let conforms = self.holds(EncodedAtom { shape: counted.shape, node, ..atom });
            let mut conditions = vec![SatWire::Plain(is_value), conforms];
            for &shape in &counted.siblings {
                let sibling = self.holds(EncodedAtom { shape, node, ..atom });
                conditions.push(self.circuit.not(sibling));
            }
            counts.push(self.circuit.all(conditions));
        }
        self.circuit.at_least(need, counts)
    }

    fn has_unique_languages(&mut self, values: &PossibleValues) -> Lit {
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
}
