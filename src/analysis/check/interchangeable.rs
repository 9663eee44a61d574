//! The members of long lists that nothing in a document tells apart.
//!
//! Swapping two such terms throughout a graph changes the result of no constraint and no target. So
//! a graph that uses one of them shows that each can be used, and one question serves for all.

use indexmap::{IndexMap, IndexSet};
use oxrdf::Term;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Opaque, OpaqueKind, Selector};
use crate::terms::{Filter, TermSet};

/// The members of a list up to this length are asked about one by one.
const SHORT_LIST: usize = 16;

/// The members of each `sh:in` of a document, in groups.
pub(super) struct Interchangeable<'d>(FxHashMap<&'d TermSet, Vec<TermSet>>);

/// The terms of the long lists, each with the number of its group so far.
#[derive(Default)]
struct TermPartition<'d> {
    groups: IndexMap<&'d Term, usize, FxBuildHasher>,
    numbers_used: usize,
}

impl<'d> Interchangeable<'d> {
    pub fn new(document: &'d Document, semantics: &Semantics) -> Self {
        let components = || {
            let constraints = document.shapes.iter().flat_map(|shape| &shape.constraints);
            constraints.map(|it| &it.component)
        };
        let filters = components().filter_map(|component| match component {
            Component::Filter(filter) => Some(filter),
            _ => None,
        });
        let filters: IndexSet<&Filter, FxBuildHasher> = filters.collect();
        let lists = filters.iter().filter_map(|filter| match filter {
            Filter::In(members) => Some(members),
            _ => None,
        });

        let mut partition = TermPartition::default();
        if !has_query(document) {
            let long = lists.clone().filter(|members| members.len() > SHORT_LIST);
            partition.groups.extend(long.flat_map(|it| it.iter()).map(|term| (term, 0)));
        }
        if !partition.groups.is_empty() {
            let is_order =
                |it| matches!(it, &Component::LessThan(_) | Component::LessThanOrEquals(_));
            let has_order = components().any(is_order);
            partition.split_by(|term| match term {
                Term::Literal(literal) => Some((literal.language(), has_order.then_some(term))),
                _ => None,
            });
            filters.iter().for_each(|filter| partition.split_by_filter(filter));
            named(document, semantics).iter().for_each(|term| partition.split_off([term]));
        }
        Self(lists.map(|members| (members, partition.groups_of(members))).collect())
    }

    /// The groups, in the order of their first members.
    pub fn groups(&self, list: &TermSet) -> &[TermSet] {
        &self.0[list]
    }
}

impl<'d> TermPartition<'d> {
    fn split_by<K: std::hash::Hash + Eq>(&mut self, key: impl Fn(&'d Term) -> K) {
        let mut numbers = IndexSet::<_, FxBuildHasher>::default();
        for (term, group) in &mut self.groups {
            *group = numbers.insert_full((*group, key(term))).0;
        }
        self.numbers_used = numbers.len();
    }

    /// Parts these terms from all others, at a cost that follows their number.
    fn split_off<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        let mut numbers = IndexSet::<_, FxBuildHasher>::default();
        for term in terms {
            let Some(place) = self.groups.get_index_of(&term) else { continue };
            self.groups[place] = self.numbers_used + numbers.insert_full(self.groups[place]).0;
        }
        self.numbers_used += numbers.len();
    }

    fn split_by_filter(&mut self, filter: &Filter) {
        if let Filter::In(members) = filter {
            return self.split_off(members.iter());
        }
        let filter = filter.prepare();
        // A term on which a pattern is undecided is like no other.
        self.split_by(|term| filter.try_accepts(term.as_ref()).map_err(|_| term));
    }

    fn groups_of(&self, list: &TermSet) -> Vec<TermSet> {
        let mut groups = IndexMap::<_, Vec<Term>, FxBuildHasher>::default();
        for term in list.iter() {
            let group = self.groups.get(term).filter(|_| list.len() > SHORT_LIST);
            groups.entry(group.ok_or(term)).or_default().push(term.clone());
        }
        groups.into_values().map(TermSet::from_iter).collect()
    }
}

/// A query can tell any two terms apart, by their text.
fn has_query(document: &Document) -> bool {
    let is_query = |it: &Opaque| matches!(it.kind, OpaqueKind::Sparql(_));
    document.shapes.iter().any(|shape| {
        let mut components = shape.constraints.iter().map(|it| &it.component);
        let mut selectors = shape.targets.iter().map(|it| &it.selector);
        components.any(|it| matches!(it, Component::Opaque(it) if is_query(it)))
            || selectors.any(|it| matches!(it, Selector::Opaque(it) if is_query(it)))
    })
}

/// The terms that stand as a node or a class anywhere but in a list.
fn named(document: &Document, semantics: &Semantics) -> Vec<Term> {
    let constraints = document.shapes.iter().flat_map(|shape| &shape.constraints);
    let in_constraints = constraints.filter_map(|it| match &it.component {
        Component::HasValue(term) => Some(term.clone()),
        Component::Class(class) => Some(class.clone().into()),
        _ => None,
    });
    let targets = document.shapes.iter().flat_map(|shape| &shape.targets);
    let in_targets = targets.filter_map(|it| match &it.selector {
        Selector::Node(term) => Some(term.clone()),
        Selector::Class(class) => Some(class.clone().into()),
        _ => None,
    });
    let pairs = semantics.own_subclasses(document).chain(&semantics.ontology);
    let in_pairs = pairs.chain(&document.ontology).flat_map(|(sub, class)| [sub, class]);
    in_constraints.chain(in_targets).chain(in_pairs.cloned().map(Term::from)).collect()
}
