//! Everything that a document seems to allow, as trees of questions.
//!
//! At the root of a tree a node conforms to a shape. Below that it has a value for a property,
//! below that the value uses one member of an `sh:or`, and so on. A graph for a situation serves
//! for all above it, and of an impossible branch only the top is a finding.

use indexmap::{IndexMap, IndexSet};

use super::interchangeable::Interchangeable;
use super::scope::{self, Scope, ScopeStep};
use super::suspicion::{Situation, Suspicion};
use crate::analysis::parts::{Mention, Outline, Probes, conforms, is_conjunctive, some_node};
use crate::logic::{Condition, Premise, Question};
use crate::shapes::{Component, ConstraintId, Path, Selector, ShapeId};
use crate::terms::{Filter, TermSet};

/// A shape that is nested deeper than this starts a tree of its own.
const DEEPEST: usize = 24;

/// The top of a tree, and what is to be suspected in it.
struct Vantage {
    root: ShapeId,
    /// The target that selects the node at the top, if one does.
    target: Option<usize>,
    question: Question,
    /// Whether a property that can have no value is reported.
    values: bool,
    /// Whether this tree has a say in which alternatives are dead.
    alternatives: bool,
}

/// Builds the trees.
pub(super) struct Planner<'a, 'd> {
    outline: &'a Outline<'d>,
    probes: &'a mut Probes,
    members: &'a Interchangeable<'d>,
    /// What holds of the graphs in which targets play a part.
    premise: Premise,
    /// Whether a focus node of a target has to conform, whatever the severities.
    is_strict: bool,
    /// The shapes that have trees of their own.
    roots: IndexSet<ShapeId>,
}

impl<'a, 'd> Planner<'a, 'd> {
    pub fn new(
        outline: &'a Outline<'d>,
        probes: &'a mut Probes,
        members: &'a Interchangeable<'d>,
        premise: Premise,
        is_strict: bool,
    ) -> Self {
        Self { outline, probes, members, premise, is_strict, roots: IndexSet::new() }
    }

    pub fn plan(mut self) -> Vec<Situation> {
        let (outline, document) = (self.outline, self.outline.document);
        let is_root = |&id: &ShapeId| {
            let (shape, parents) = (&document[id], outline.parents(id));
            let stands_alone = shape.node.is_named_node() && shape.path.is_none();
            !shape.targets.is_empty() || parents.is_empty() || stands_alone
        };
        self.roots = outline.in_force().into_iter().filter(is_root).collect();
        let mut trees = self.plan_roots(0);
        // No tree goes under a negation, where a shared property may use what is dead elsewhere.
        let negated = outline.all_links().filter(|link| !outline.invites(link));
        let negated = outline.below(negated.map(|link| link.child), |_| true);
        let is_shared =
            |&id: &ShapeId| document[id].path.is_some() && outline.parents(id).len() > 1;
        let planned = self.roots.len();
        self.roots.extend(negated.into_iter().filter(is_shared));
        trees.extend(self.plan_roots(planned));
        // In a document that no graph satisfies, each node target may be to blame on its own.
        if self.premise.valid_under.is_none() {
            let targets =
                outline.targets().filter(|&(root, index)| self.is_node_target(root, index));
            trees.extend(targets.map(|(root, index)| {
                Situation::leaf(self.target_question(root, index), Suspicion::Target(root, index))
            }));
        }
        trees
    }

    /// The trees of the roots from the `first` on, and of the roots that those give rise to.
    fn plan_roots(&mut self, first: usize) -> Vec<Situation> {
        // A shape that is only ever negated may well describe what no valid graph has.
        let wanted = self.outline.below_targets(|link| self.outline.invites(link));
        let (mut trees, mut planned) = (Vec::new(), first);
        while let Some(&root) = self.roots.get_index(planned) {
            self.plan_root(root, wanted.contains(&root), &mut trees);
            planned += 1;
        }
        trees
    }

    fn is_node_target(&self, root: ShapeId, index: usize) -> bool {
        matches!(self.outline.selector(root, index), Selector::Node(_))
    }

    /// "A valid graph has a focus node for this target."
    fn target_question(&self, root: ShapeId, index: usize) -> Question {
        // Saying that it conforms keeps the target itself out of most conflicts.
        let conformance = self.is_strict.then_some(conforms(root));
        let conditions = [Condition::Selected(0, root, index)].into_iter().chain(conformance);
        Question { premise: self.premise, ..some_node(conditions) }
    }

    fn plan_root(&mut self, root: ShapeId, is_wanted: bool, trees: &mut Vec<Situation>) {
        let shape = &self.outline.document[root];
        if shape.deactivated {
            return;
        }
        // A node target has its focus node in every graph, so the document's question covers it.
        let is_general = |&index: &usize| !self.is_node_target(root, index);
        let targets: Vec<_> = (0..shape.targets.len()).filter(is_general).collect();
        // An alternative is dead only if it is dead wherever the shape is used.
        let has_one_use =
            targets.len() == 1 && shape.targets.len() == 1 && self.outline.parents(root).is_empty();
        for &target in &targets {
            let question = self.target_question(root, target);
            let context = Vantage {
                root,
                target: Some(target),
                question,
                values: true,
                alternatives: has_one_use,
            };
            trees.push(self.tree(context, Some(Suspicion::Target(root, target))));
        }
        if !has_one_use {
            let premise = if is_wanted { self.premise } else { Premise::default() };
            let question = Question { premise, ..some_node([conforms(root)]) };
            let context = Vantage {
                root,
                target: None,
                question,
                values: targets.is_empty(),
                alternatives: true,
            };
            let tree = self.tree(context, None);
            trees.extend((!tree.children.is_empty()).then_some(tree));
        }
    }

    fn tree(&mut self, context: Vantage, suspicion: Option<Suspicion>) -> Situation {
        let children = self.at_node(&context, &[], vec![context.root], Vec::new());
        Situation { question: context.question, suspicion, children }
    }

    /// The situations at the node that `steps` lead to, given shapes and constraints that hold there.
    fn at_node(
        &mut self,
        context: &Vantage,
        steps: &[ScopeStep],
        mut pending: Vec<ShapeId>,
        mut constraints: Vec<ConstraintId>,
    ) -> Vec<Situation> {
        let (outline, document) = (self.outline, self.outline.document);
        let mut properties: IndexMap<&Path, Vec<ShapeId>> = IndexMap::new();
        let (mut situations, mut borrowed, mut is_closed) = (Vec::new(), Vec::new(), false);
        let mut seen = IndexSet::new();
        while !pending.is_empty() || !constraints.is_empty() {
            for shape in std::mem::take(&mut pending).into_iter().filter(|&s| seen.insert(s)) {
                match &document[shape].path {
                    Some(_) if document[shape].deactivated => {}
                    Some(path) => properties.entry(path).or_default().push(shape),
                    None => constraints.extend(outline.constraints(shape)),
                }
            }
            for constraint in std::mem::take(&mut constraints) {
                match outline.component(constraint) {
                    component if is_conjunctive(component) => {
                        for child in component.shapes() {
                            match self.is_inline(child, steps) {
                                true => pending.push(child),
                                false => borrowed.push(child),
                            }
                        }
                    }
                    Component::Closed(_) => is_closed = true,
                    _ => situations.extend(self.choices(context, steps, constraint)),
                }
            }
        }
        if context.values {
            self.add_borrowed(&borrowed, is_closed, &mut properties);
        }
        for shapes in properties.into_values() {
            situations.extend(self.value(context, steps, &shapes, |shape| seen.contains(&shape)));
        }
        situations
    }

    /// Adds the properties of shapes that have trees of their own, where they meet new company.
    fn add_borrowed(
        &self,
        borrowed: &[ShapeId],
        is_closed: bool,
        properties: &mut IndexMap<&'d Path, Vec<ShapeId>>,
    ) {
        let (outline, document) = (self.outline, self.outline.document);
        if borrowed.len() < 2 && !is_closed {
            return;
        }
        // For each path: its first lender, its shapes, and whether it has new company.
        let mut lent: IndexMap<&Path, (usize, IndexSet<ShapeId>, bool)> = IndexMap::new();
        for (lender, &shape) in borrowed.iter().enumerate() {
            for property in outline.at_same_node([shape]) {
                let Some(path) = &document[property].path else { continue };
                let (first, shapes, is_met) =
                    lent.entry(path).or_insert((lender, IndexSet::new(), is_closed));
                *is_met |= shapes.insert(property) && *first != lender;
            }
        }
        for (path, (_, shapes, _)) in lent.into_iter().filter(|(_, lent)| lent.2) {
            let active = shapes.into_iter().filter(|&shape| !document[shape].deactivated);
            active.for_each(|shape| properties.entry(path).or_default().push(shape));
        }
    }

    /// "There is a value on this path", and what can be asked about that value.
    fn value(
        &mut self,
        context: &Vantage,
        steps: &[ScopeStep],
        shapes: &[ShapeId],
        is_own: impl Fn(ShapeId) -> bool,
    ) -> Option<Situation> {
        let outline = self.outline;
        let components =
            || shapes.iter().flat_map(|&s| outline.constraints(s)).map(|c| outline.component(c));
        if components().any(|component| *component == Component::MaxCount(0)) {
            return None;
        }
        let is_required =
            components().any(|component| matches!(component, Component::MinCount(1..)));
        let steps = [steps, &[ScopeStep::Along(shapes[0])]].concat();
        let own = shapes.iter().filter(|&&shape| is_own(shape));
        let constraints = own.flat_map(|&shape| outline.constraints(shape)).collect();
        let children = self.at_node(context, &steps, Vec::new(), constraints);
        let scope = Scope { targets: context.target.into_iter().collect(), steps: steps.clone() };
        let suspicion = Suspicion::Value { root: context.root, property: shapes[0], scope };
        let suspicion = (context.values && !is_required).then_some(suspicion);
        self.situation(context, &steps, suspicion, children)
    }

    /// The situations in which the node uses each option that a constraint offers.
    fn choices(
        &mut self,
        context: &Vantage,
        steps: &[ScopeStep],
        constraint: ConstraintId,
    ) -> Vec<Situation> {
        let options: Vec<_> = match self.outline.component(constraint) {
            Component::Or(members) | Component::Xone(members) => {
                let distinct = members.iter().copied().collect::<IndexSet<_>>().into_iter();
                let suspicion = |child| Suspicion::Alternative(Mention { constraint, child });
                distinct.map(|child| (child, Some(suspicion(child)))).collect()
            }
            Component::Filter(Filter::In(members)) if context.alternatives => {
                let option = |group: &TermSet| {
                    let is_member = match group.len() {
                        1 => Component::HasValue(group[0].clone()),
                        _ => Component::Filter(Filter::In(group.clone())),
                    };
                    let (dead, excused) = (group.clone(), Vec::new());
                    let suspicion = Suspicion::Members { list: constraint, dead, excused };
                    (self.probes.add(None, [is_member]), Some(suspicion))
                };
                self.members.groups(members).iter().map(option).collect()
            }
            Component::QualifiedMinCount(values, 1..) => vec![(values.shape, None)],
            _ => Vec::new(),
        };
        let situation = |(shape, suspicion): (_, Option<_>)| {
            let steps = [steps, &[ScopeStep::Conforms(shape)]].concat();
            let children = match !self.probes.is_probe(shape) && self.is_inline(shape, &steps) {
                true => self.at_node(context, &steps, vec![shape], Vec::new()),
                false => Vec::new(),
            };
            self.situation(context, &steps, suspicion.filter(|_| context.alternatives), children)
        };
        options.into_iter().filter_map(situation).collect()
    }

    /// Whether a shape is looked at where it is used. If not, it gets a tree of its own.
    fn is_inline(&mut self, shape: ShapeId, steps: &[ScopeStep]) -> bool {
        let is_shared_property = self.outline.document[shape].path.is_some() && steps.is_empty();
        let is_inline = !self.roots.contains(&shape)
            && steps.len() < DEEPEST
            && (self.outline.parents(shape).len() == 1 || is_shared_property);
        if !is_inline {
            self.roots.insert(shape);
        }
        is_inline
    }

    /// The situation at the end of `steps`, unless there is nothing to learn from it.
    fn situation(
        &mut self,
        context: &Vantage,
        steps: &[ScopeStep],
        suspicion: Option<Suspicion>,
        children: Vec<Situation>,
    ) -> Option<Situation> {
        if suspicion.is_none() && children.is_empty() {
            return None;
        }
        let mut question = context.question.clone();
        question.nodes[0].push(conforms(scope::probe(self.outline, self.probes, steps)?));
        Some(Situation { question, suspicion, children })
    }
}
