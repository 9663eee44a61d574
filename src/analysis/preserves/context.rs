//! A document with its productions: what they can reach, and which count at each moment.

use oxrdf::NamedNode;
use rustc_hash::FxHashSet;

use super::productions::{Production, Productions};
use super::walk::{PredicateStep, Walk};
use crate::analysis::parts::{Outline, ShapeSet};
use crate::logic::query::sees_all_triples;
use crate::prover::Reason;
use crate::rdf::Location;
use crate::semantics::{Recursion, Semantics};
use crate::shapes::{Component, ConstraintId, OpaqueKind, Path, Selector};

/// Which bound is wanted, and of which graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct View {
    pub is_upper: bool,
    pub moment: RunMoment,
}

/// A graph on the way from the given one to the last. A number is a [`Production::stage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum RunMoment {
    FirstPass(usize),
    /// Any that the stage sees. Each has what it saw in the first pass.
    AnyPass(usize),
    Last,
}

impl View {
    pub fn negated(self) -> Self {
        Self { is_upper: !self.is_upper, ..self }
    }
}

/// All that bounds depend on, but for the side that a question wants to be true.
pub(super) struct RuleContext<'a> {
    pub outline: &'a Outline<'a>,
    pub productions: &'a Productions,
    pub semantics: &'a Semantics,
    /// The shapes whose truth the rules may change.
    pub affected: ShapeSet,
    pub one_pass: bool,
}

impl<'a> RuleContext<'a> {
    /// Whether the rules may change the truth of a constraint at some node.
    pub fn affects(&self, id: ConstraintId) -> bool {
        self.productions.change_constraint(self.outline.document, id)
            || self.outline.links(id).any(|link| self.affected.contains(&link.child))
    }

    /// The walks that add to a step in this view, each with the moment of its own steps and tests.
    pub fn additions(
        &self,
        step: &PredicateStep,
        view: View,
    ) -> impl Iterator<Item = (&'a Walk, RunMoment)> + use<'a> {
        let Self { outline, productions, .. } = *self;
        let (rules, repeats) = (&outline.document.rules.all, self.repeats(view));
        let counts = move |production: &&Production| match view.moment {
            _ if !view.is_upper && !production.is_sure => false,
            RunMoment::FirstPass(stage) | RunMoment::AnyPass(stage) if !repeats => {
                rules[production.rule].precedes(&rules[stage])
            }
            _ => true,
        };
        let moment = move |stage| match (repeats, view.is_upper) {
            (false, _) => RunMoment::FirstPass(stage),
            (true, true) => RunMoment::AnyPass(stage),
            (true, false) => RunMoment::Last,
        };
        let direction = usize::from(step.is_inverse);
        productions
            .adding_to(&step.predicate)
            .filter(counts)
            .map(move |it| (&it.walks[direction], moment(it.stage)))
    }

    /// Whether the edges of this view include those of later passes.
    fn repeats(&self, view: View) -> bool {
        let Self { semantics, one_pass, .. } = *self;
        match view.moment {
            RunMoment::FirstPass(_) => false,
            RunMoment::AnyPass(_) => view.is_upper,
            // A greatest fixed point would be no lower bound.
            RunMoment::Last => {
                !one_pass && (view.is_upper || semantics.recursion == Recursion::WellFounded)
            }
        }
    }

    /// The number of the cycle that a step is on, if the edges of this view can go round it.
    pub fn cycle(&self, step: &PredicateStep, view: View) -> Option<usize> {
        self.productions.cycle(&step.predicate).filter(|_| self.repeats(view))
    }

    /// The path that a walk is, if nothing adds to it in this view.
    pub fn unchanged(&self, walk: &Walk, view: View) -> Option<Path> {
        walk.as_path(&|predicate| {
            self.additions(&PredicateStep::along(predicate.clone()), view).next().is_none()
        })
    }

    /// Whether a graph may be valid, and invalid once it has a hub.
    pub fn would_see_a_hub(&self) -> bool {
        let shapes = || self.outline.document.shapes.iter();
        let constraints =
            shapes().flat_map(|it| &it.constraints).filter_map(|it| match &it.component {
                Component::Opaque(opaque) => Some(opaque),
                _ => None,
            });
        let targets = shapes().flat_map(|it| &it.targets).filter_map(|it| match &it.selector {
            Selector::Opaque(opaque) => Some(opaque),
            _ => None,
        });
        constraints.chain(targets).any(|opaque| match &opaque.kind {
            OpaqueKind::Sparql(query) => sees_all_triples(query),
            kind => *kind == OpaqueKind::Where,
        })
    }

    /// The constraints whose results make a graph invalid, in the order written. `sh:property` has none
    /// of its own, unless it is on a cycle.
    pub fn reportable(&self) -> Vec<ConstraintId> {
        let Self { outline, semantics, .. } = self;
        let mut shapes = outline.below_targets(|link| outline.is_property(link));
        shapes.sort_unstable();
        let links =
            shapes.iter().flat_map(|&it| outline.children(it)).filter(|it| outline.is_property(it));
        let cyclic: FxHashSet<_> = outline.recursive_groups(links).into_iter().flatten().collect();
        let counts = |id: &ConstraintId| match outline.links(*id).find(|it| outline.is_property(it))
        {
            Some(link) => cyclic.contains(&id.shape) && cyclic.contains(&link.child),
            None => outline.severity(id.shape) >= semantics.severity,
        };
        let mut constraints: Vec<_> =
            shapes.into_iter().flat_map(|it| outline.constraints(it)).filter(counts).collect();
        constraints.sort_by_key(|&id| &outline.document[id].location);
        constraints
    }

    /// The shapes that validation may evaluate at other nodes afterwards.
    pub fn newly_visited(&self) -> ShapeSet {
        let Self { outline, productions, .. } = self;
        let document = outline.document;
        let targets = outline
            .targets()
            .filter(|&(id, place)| productions.change_target(outline.selector(id, place)));
        let rerouted =
            document.ids().filter(|&id| productions.change_path(document[id].path.as_ref()));
        let properties =
            rerouted.flat_map(|id| outline.children(id)).filter(|it| outline.is_property(it));
        let roots = targets.map(|it| it.0).chain(properties.map(|it| it.child));
        outline.below(roots, |link| outline.is_property(link))
    }

    /// The predicates that a constraint and the shapes in it name.
    pub fn read_by(&self, id: ConstraintId) -> Vec<NamedNode> {
        let outline = self.outline;
        let inner = outline.below(outline.component(id).shapes(), |_| true);
        let paths =
            [id.shape].into_iter().chain(inner).filter_map(|it| outline.document[it].path.as_ref());
        paths
            .flat_map(Path::predicates)
            .chain(outline.component(id).paired_predicate())
            .cloned()
            .collect()
    }

    /// What most likely keeps the bounds of a constraint apart.
    pub fn obstacle(&self, id: ConstraintId) -> Reason {
        let Self { outline, productions, .. } = self;
        let document = outline.document;
        let inner = outline.below(outline.component(id).shapes(), |_| true);
        let mut constraints =
            [id].into_iter().chain(inner.into_iter().flat_map(|it| outline.constraints(it)));
        let relaxed = |what: &str, location: &Location| Reason::Relaxed {
            what: what.into(),
            location: location.clone(),
        };
        if let Some(gap) = constraints.find(|&it| outline.component(it).left_out().is_some()) {
            return relaxed("a constraint that was left out", &document[gap].location);
        }
        let (read, all) = (self.read_by(id), productions.predicates());
        let suspects = all.flat_map(|predicate| productions.adding_to(&predicate));
        let suspect = suspects.min_by_key(|it| {
            (it.predicate.as_ref().is_some_and(|it| !read.contains(it)), it.is_sure)
        });
        match suspect.map(|it| &document.rules.all[it.rule]) {
            Some(rule) if rule.is_left_out() => relaxed("a rule that was left out", &rule.location),
            Some(rule) => relaxed("the exact effect of the rule", &rule.location),
            None => Reason::Unconfirmed("no graph was found".into()),
        }
    }
}
