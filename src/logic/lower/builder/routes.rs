//! The routes that rules were made for, by their languages, and what the documents ask of each.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::paths::Quantifier;
use crate::logic::{Route, RuleId, WalkLanguage};

/// One language of walks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RouteId(usize);

#[derive(Default)]
pub struct RouteEntry {
    /// The routes that have the language. The first stands for all.
    pub spellings: Vec<Route>,
    /// One edge needs none, and a very large route has none.
    pub language: Option<WalkLanguage>,
    /// The rules that some constraint asks of one value, or of all.
    pub tests: IndexSet<(Quantifier, RuleId)>,
    /// Each `n` above one for which some constraint asks whether there are `n` values.
    pub counts: IndexSet<u64>,
}

#[derive(Default)]
pub struct RouteBook {
    entries: Vec<RouteEntry>,
    by_route: FxHashMap<Route, RouteId>,
    by_language: FxHashMap<WalkLanguage, RouteId>,
    /// The first rule that no document asked for, once the laws have begun.
    first_derived: Option<usize>,
}

impl RouteBook {
    /// What is asked from this rule on is asked by laws, and is not noted.
    pub fn close(&mut self, next_rule: usize) {
        self.first_derived = Some(next_rule);
    }

    pub fn is_written(&self, rule: RuleId) -> bool {
        self.first_derived.is_none_or(|first| rule.index() < first)
    }

    pub fn id(&mut self, route: &Route) -> RouteId {
        if let Some(&id) = self.by_route.get(route) {
            return id;
        }
        let is_edge = matches!(route, Route::Edge(_));
        let language = if is_edge { None } else { WalkLanguage::of(route) };
        let new = RouteId(self.entries.len());
        let id = language.clone().map_or(new, |it| *self.by_language.entry(it).or_insert(new));
        if id == new {
            self.entries.push(RouteEntry { language, ..RouteEntry::default() });
        }
        if id == new || self.first_derived.is_none() {
            self.entries[id.0].spellings.push(route.clone());
        }
        self.by_route.insert(route.clone(), id);
        id
    }

    pub fn ids(&self) -> impl Iterator<Item = RouteId> + use<> {
        (0..self.entries.len()).map(RouteId)
    }

    /// The route to name in an atom. A law keeps the part that it took from a route: that can have
    /// the language of the whole, as in `p*/p*`, and the laws would never end.
    pub(super) fn shared(&mut self, route: &Route) -> Route {
        self.while_open(route).map_or(route, |entry| &entry.spellings[0]).clone()
    }

    pub(super) fn note_test(&mut self, route: &Route, quantifier: Quantifier, rule: RuleId) {
        if let Some(entry) = self.while_open(route) {
            entry.tests.insert((quantifier, rule));
        }
    }

    pub(super) fn note_count(&mut self, route: &Route, count: u64) {
        if let Some(entry) = self.while_open(route).filter(|_| count > 1) {
            entry.counts.insert(count);
        }
    }

    fn while_open(&mut self, route: &Route) -> Option<&mut RouteEntry> {
        let id = (self.first_derived.is_none() && *route != Route::Stay).then(|| self.id(route))?;
        Some(&mut self.entries[id.0])
    }
}

impl std::ops::Index<RouteId> for RouteBook {
    type Output = RouteEntry;

    fn index(&self, id: RouteId) -> &RouteEntry {
        &self.entries[id.0]
    }
}
