//! `sh:uniqueLang`, as one count for each language tag that matters.
//!
//! Those are the tags that the documents mention, and the [`StandIns`] for the others. Moving a clash
//! to a stand-in gives one node other literals than its neighbours have, so it needs the values to
//! be that node's alone. Where anything else can see them, an opaque atom stands for a clash on any
//! other tag.

use indexmap::IndexSet;
use oxrdf::Term;
use rustc_hash::FxHashSet;

use crate::logic::lower::builder::RuleBuilder;
use crate::logic::stand_ins::{ANY_RANGE, StandIns};
use crate::logic::{OpaqueAtom, Route, RuleId, Signature, Step};
use crate::shapes::{self, Component, Document, Selector};
use crate::terms::{Filter, language_matches};

/// Each count on a long route brings counts on its parts, and the game has to combine them all.
const MOST_TAGS_ON_A_LONG_ROUTE: usize = 3;

pub struct Languages {
    pub mentioned: Vec<String>,
    pub stand_ins: StandIns,
    /// Forward steps whose values are compared or counted with those of another step or node.
    entangled: FxHashSet<Step>,
    /// Whether something can look from a literal at the triples that have it, along any predicate.
    looks_back: bool,
}

impl Languages {
    pub fn of(documents: &[&Document], signature: &mut Signature) -> Self {
        let is_query = |it: &shapes::Opaque| !it.is_left_out();
        let (mut ranges, mut terms) = (IndexSet::new(), Vec::new());
        let (mut entangled, mut looks_back) = (FxHashSet::default(), false);
        for shape in documents.iter().flat_map(|document| &document.shapes) {
            let route = shape.path.as_ref().map(|path| Route::of(path, signature));
            let mut stands_alone = matches!(&route, Some(Route::Edge(steps)) if steps.len() == 1);
            let steps = route.map_or(Vec::new(), |route| route.steps());
            looks_back |= steps.iter().any(|step| step.is_inverse());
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
                    Component::Opaque(opaque) => looks_back |= is_query(opaque),
                    _ => {}
                }
            }
            entangled.extend(steps.iter().filter(|_| !stands_alone));
            for target in &shape.targets {
                match &target.selector {
                    Selector::Node(term) => terms.push(term),
                    Selector::ObjectsOf(_) => looks_back = true,
                    Selector::Opaque(opaque) => looks_back |= is_query(opaque),
                    Selector::Class(_) | Selector::SubjectsOf(_) => {}
                }
            }
        }
        ranges.shift_remove(ANY_RANGE);
        let mut mentioned = ranges.clone();
        mentioned.extend(terms.into_iter().filter_map(|term| match term {
            Term::Literal(literal) => literal.language().map(str::to_ascii_lowercase),
            _ => None,
        }));
        let stand_ins = StandIns::new(&ranges, &mentioned);
        Self { mentioned: mentioned.into_iter().collect(), stand_ins, entangled, looks_back }
    }

    fn counted_tags(&self) -> Vec<String> {
        self.mentioned.iter().chain(self.stand_ins.kinds.values().flatten()).cloned().collect()
    }

    fn has_stand_ins_along(&self, step: Step) -> bool {
        !self.looks_back
            && !self.entangled.contains(&step)
            && self.stand_ins.kinds.values().all(Option::is_some)
    }

    pub fn unique_lang(&mut self, rules: &mut RuleBuilder, route: &Route) -> RuleId {
        let tags = self.counted_tags().into_iter();
        if tags.len() > MOST_TAGS_ON_A_LONG_ROUTE && !matches!(route, Route::Edge(_)) {
            let tagged = in_language(rules, vec![ANY_RANGE.into()]);
            return opaque_unique_lang(rules, route, vec![tagged]);
        }
        let tags: Vec<_> = tags.map(|tag| rules.filter(Filter::Language(tag))).collect();
        let mut parts: Vec<_> = tags.iter().map(|&tag| rules.at_most(1, route, tag)).collect();
        match route {
            Route::Edge(steps)
                if let [step] = steps[..]
                    && self.has_stand_ins_along(step) =>
            {
                self.stand_ins.steps.insert(step);
            }
            _ => {
                let kinds = self.kinds_less(rules, tags);
                parts.push(opaque_unique_lang(rules, route, kinds));
            }
        }
        rules.and(parts)
    }

    /// For each kind of tag, the rule that a term has such a tag, and none of those that are counted.
    fn kinds_less(&self, rules: &mut RuleBuilder, counted: Vec<RuleId>) -> Vec<RuleId> {
        let kinds: Vec<String> = self.stand_ins.kinds.keys().cloned().collect();
        let counted = rules.or(counted);
        let uncounted = rules.not(counted);
        let rule = |kind: &String| {
            let longer = kinds.iter().filter(|&it| it != kind && language_matches(it, kind));
            let (within, longer) = (
                in_language(rules, vec![kind.clone()]),
                in_language(rules, longer.cloned().collect()),
            );
            let no_longer = rules.not(longer);
            rules.and(vec![within, no_longer, uncounted])
        };
        kinds.iter().map(rule).collect()
    }
}

/// A clash takes two values of one kind.
fn opaque_unique_lang(rules: &mut RuleBuilder, route: &Route, kinds: Vec<RuleId>) -> RuleId {
    let too_few = kinds.into_iter().map(|kind| rules.at_most(1, route, kind)).collect();
    let too_few = rules.and(too_few);
    let atom = rules.on_route(route, OpaqueAtom::UniqueLang, Vec::new());
    rules.or(vec![atom, too_few])
}

fn in_language(rules: &mut RuleBuilder, ranges: Vec<String>) -> RuleId {
    if ranges.is_empty() { RuleId::BOTTOM } else { rules.filter(Filter::LanguageIn(ranges)) }
}
