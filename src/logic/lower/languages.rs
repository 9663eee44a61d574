//! `sh:uniqueLang`, as one count for each language tag that matters.
//!
//! Tags that the documents do not mention differ only in the ranges that they match, so one
//! representative of each kind will do: the tags of a node's values can be permuted until a clash
//! falls on it. That argument needs those values to be the node's alone. Where an inverse path or
//! a second predicate can see them, an opaque atom stands for a clash on any other tag.

use indexmap::IndexSet;
use oxrdf::{Literal, Term};
use rustc_hash::FxHashSet;

use super::Lowering;
use crate::logic::{Atom, Opaque, Route, RuleId, Signature, Step};
use crate::shapes::{Component, Document, Selector};
use crate::terms::{Filter, language_matches};

/// The change of a graph up to which the rules for `sh:uniqueLang` are right: where values of a node
/// along one of the `steps` share a tag that no document mentions, swap that tag with its stand-in
/// among those values.
pub struct StandIns {
    pub steps: IndexSet<Step>,
    /// For each kind of tag, the longest range that it matches, and its stand-in.
    kinds: Vec<(String, String)>,
}

impl StandIns {
    /// The stand-in for a tag that no document mentions.
    pub fn of(&self, tag: &str) -> Option<&str> {
        let kinds = self.kinds.iter().filter(|(range, _)| language_matches(tag, range));
        kinds.max_by_key(|(range, _)| (range != "*", range.len())).map(|(_, tag)| tag.as_str())
    }
}

pub(super) struct Languages {
    pub mentioned: Vec<String>,
    pub stand_ins: StandIns,
    /// The mentioned tags, and one for each kind of the others.
    representatives: Vec<String>,
    /// Whether every kind of tag has a well-formed representative.
    is_complete: bool,
    /// Forward steps whose values something else can see.
    entangled: FxHashSet<Step>,
}

impl Languages {
    pub fn of(documents: &[&Document], signature: &mut Signature) -> Self {
        let (mut ranges, mut terms) = (IndexSet::new(), Vec::new());
        let mut entangled = FxHashSet::default();
        for shape in documents.iter().flat_map(|document| &document.shapes) {
            let route = shape.path.as_ref().map(|path| Route::of(path, signature));
            let steps = route.map_or(Vec::new(), |route| route.steps());
            let mut stands_alone = matches!(steps[..], [step] if !step.is_inverse());
            for constraint in &shape.constraints {
                match &constraint.component {
                    Component::Filter(Filter::LanguageIn(more)) => {
                        ranges.extend(more.iter().map(|range| range.to_ascii_lowercase()));
                    }
                    Component::Filter(Filter::In(more)) => terms.extend(more.iter()),
                    Component::HasValue(term) => terms.push(term),
                    Component::Equals(other)
                    | Component::Disjoint(other)
                    | Component::LessThan(other)
                    | Component::LessThanOrEquals(other) => {
                        stands_alone = false;
                        entangled.insert(signature.step(other));
                    }
                    _ => {}
                }
            }
            entangled.extend(steps.iter().filter(|_| !stands_alone).map(|step| step.forwards()));
            terms.extend(shape.targets.iter().filter_map(|target| match &target.selector {
                Selector::Node(term) => Some(term),
                _ => None,
            }));
        }
        ranges.shift_remove("*");
        let mut mentioned = ranges.clone();
        mentioned.extend(terms.into_iter().filter_map(|term| match term {
            Term::Literal(literal) => literal.language().map(str::to_ascii_lowercase),
            _ => None,
        }));

        let unmentioned = |tag: &String| !mentioned.contains(tag);
        let others = ["en", "de", "fr", "tlh"].map(String::from).into_iter().find(unmentioned);
        let longer = ranges.iter().map(|range| {
            let suffixes = if range.contains('-') { ["x-a", "x-b"] } else { ["gb", "x-a"] };
            suffixes.into_iter().map(|suffix| format!("{range}-{suffix}")).find(unmentioned)
        });
        let fresh: Vec<Option<String>> = [others].into_iter().chain(longer).collect();
        let is_tag = |tag: &String| Literal::new_language_tagged_literal("", tag).is_ok();
        let kinds = ["*".to_owned()].into_iter().chain(ranges).zip(fresh.clone());
        let kinds = kinds.filter_map(|(range, tag)| Some((range, tag?))).collect();
        Self {
            stand_ins: StandIns { steps: IndexSet::new(), kinds },
            is_complete: fresh.iter().all(|tag| tag.as_ref().is_some_and(is_tag)),
            representatives: mentioned.iter().cloned().chain(fresh.into_iter().flatten()).collect(),
            mentioned: mentioned.into_iter().collect(),
            entangled,
        }
    }

    fn are_enough_for(&self, route: &Route) -> bool {
        self.is_complete
            && route.steps().iter().all(|step| !self.entangled.contains(&step.forwards()))
    }
}

impl Lowering<'_> {
    pub(super) fn unique_lang(&mut self, route: &Route) -> RuleId {
        let is_edge = matches!(route, Route::Edge(_));
        let tags = if is_edge { self.languages.representatives.clone() } else { Vec::new() };
        let tags: Vec<_> = tags.into_iter().map(|tag| self.filter(Filter::Language(tag))).collect();
        let mut parts: Vec<_> = tags.iter().map(|&tag| self.at_most(1, route, tag)).collect();
        if !is_edge || !self.languages.are_enough_for(route) {
            let tagged = self.filter(Filter::LanguageIn(vec!["*".into()]));
            let represented = self.rules.or(tags);
            let unrepresented = self.rules.not(represented);
            let other = self.rules.and(vec![tagged, unrepresented]);
            let too_few_to_clash = self.at_most(1, route, other);
            let atom = self.rules.atom(Atom::Opaque(Opaque::UniqueLang(route.clone())), Vec::new());
            parts.push(self.rules.or(vec![atom, too_few_to_clash]));
        } else {
            self.languages.stand_ins.steps.extend(route.steps());
        }
        self.rules.and(parts)
    }
}
