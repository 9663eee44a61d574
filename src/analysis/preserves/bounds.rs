//! Shapes about the given graph that bound what holds once the rules have added to it.
//!
//! **Contract.** Where a lower bound is true, the real shape is true. Where an upper bound is false,
//! the real shape is false. A negation swaps the two sides, and what cannot be said is false in a
//! lower bound and true in an upper one.
//!
//! A step along a predicate is a given edge, or the walk of a production, which is read at the
//! moment at which its rule runs. In the first pass a rule sees only those before it. If passes
//! repeat, the upper bound is a least fixed point over all the rules, and so is the lower one, since
//! the last graph is closed under them.
//!
//! With the rule "a lead is a worker":
//!
//! ```text
//! sh:class :Worker afterwards  =  sh:class :Worker  or  sh:class :Lead afterwards
//! ```
//!
//! Some walks leave the neighbourhood of a node. They go through a *hub*: a fresh node with an edge
//! to every other, which any graph can be given without the document noticing.

use std::sync::Arc;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedNodeRef, Term};
use rustc_hash::FxHashMap;

use super::builder::ShapeBuilder;
use super::context::{RuleContext, View};
use super::walk::{NodeTest, PredicateStep, Walk};
use super::{constraints, counts};
use crate::logic::Hierarchy;
use crate::semantics::Recursion;
use crate::shapes::{Component, ConstraintId, Path, ShapeId};

/// The predicate of the hub's edges.
pub(super) const HUB: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:shapeproof:hub");

/// Definitions that nest deeper than this wait for their turn, which keeps the stack small.
const MOST_NESTED_DEFINITIONS: usize = 24;
/// How many steps of recursive productions a lower bound unfolds.
const MOST_UNFOLDINGS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ValueQuantifier {
    Exists,
    ForAll,
}

impl ValueQuantifier {
    /// More edges make "every" harder to meet, so its bounds take those of the other side.
    fn edges(self, view: View) -> View {
        if self == Self::ForAll { view.negated() } else { view }
    }
}

/// A shape that may be defined by way of itself.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Definiendum {
    Shape(ShapeId),
    /// The node is one at which validation evaluates the shape.
    Visited(ShapeId),
    Test(Arc<NodeTest>),
    Instance(NamedNode),
    Step(ValueQuantifier, PredicateStep, ShapeId),
}

#[derive(Clone, Copy)]
enum Definition {
    /// With the shape that stands for it meanwhile, once one was needed.
    Underway(Option<ShapeId>),
    Done(ShapeId),
}

/// The steps that one walk has taken among predicates that depend on each other.
#[derive(Default)]
struct Calls {
    cycle: Option<usize>,
    /// For an upper bound, where each step begins, and all that may come after it. A walk may so
    /// return to another caller than its own, which keeps its language regular.
    automaton: FxHashMap<PredicateStep, [ShapeId; 2]>,
    /// For a lower bound, the steps that are being unfolded, and how many have been.
    stack: Vec<PredicateStep>,
    unfolded: usize,
}

/// Makes bounds, each once.
pub(super) struct Bounder<'a, 'b> {
    pub shapes: &'b mut ShapeBuilder,
    pub context: &'a RuleContext<'a>,
    hierarchy: Hierarchy<'a>,
    /// Whether questions want upper bounds to be true, as a proof does, or lower ones.
    is_for_proof: bool,
    /// Whether the data is taken to have no subclass triples.
    is_flat: bool,
    /// Whether a bound rests on that.
    pub assumes_flat: bool,
    has_hub: bool,
    definitions: FxHashMap<(Definiendum, View), Definition>,
    waiting: Vec<(Definiendum, View, ShapeId)>,
    depth: usize,
    calls: Calls,
}

impl<'a, 'b> Bounder<'a, 'b> {
    pub fn new(
        context: &'a RuleContext<'a>,
        shapes: &'b mut ShapeBuilder,
        is_for_proof: bool,
        is_flat: bool,
    ) -> Self {
        let RuleContext { outline, semantics, .. } = context;
        let (definitions, waiting, depth, calls) = Default::default();
        let hierarchy = Hierarchy::seen_by(outline.document, semantics);
        let has_hub = !is_for_proof || !context.would_see_a_hub();
        Self {
            shapes,
            context,
            hierarchy,
            is_for_proof,
            is_flat,
            assumes_flat: false,
            has_hub,
            definitions,
            waiting,
            depth,
            calls,
        }
    }

    /// Two shapes: that validation comes to the constraint at a node, and that it holds there.
    pub fn obligation(&mut self, id: ConstraintId, view: View) -> [ShapeId; 2] {
        let visited = self.defined(Definiendum::Visited(id.shape), view);
        let holds = constraints::holds(self, id, view.negated());
        while let Some((what, view, declared)) = self.waiting.pop() {
            let body = self.define(&what, view);
            self.shapes.widen(declared, body);
        }
        [visited, holds]
    }

    pub fn unknown(&self, view: View) -> ShapeId {
        self.shapes.constant(view.is_upper)
    }

    pub fn defined(&mut self, what: Definiendum, view: View) -> ShapeId {
        let key = (what, view);
        match self.definitions.get_mut(&key) {
            Some(Definition::Done(shape)) => return *shape,
            Some(Definition::Underway(shape)) => {
                return *shape.get_or_insert_with(|| self.shapes.declare());
            }
            None if self.depth >= MOST_NESTED_DEFINITIONS => {
                let declared = self.shapes.declare();
                self.waiting.push((key.0.clone(), view, declared));
                self.definitions.insert(key, Definition::Done(declared));
                return declared;
            }
            None => _ = self.definitions.insert(key.clone(), Definition::Underway(None)),
        }
        let body = self.define(&key.0, view);
        if let Some(Definition::Underway(Some(declared))) =
            self.definitions.insert(key, Definition::Done(body))
        {
            self.shapes.widen(declared, body);
        }
        body
    }

    fn define(&mut self, what: &Definiendum, view: View) -> ShapeId {
        let outer = std::mem::take(&mut self.calls);
        self.depth += 1;
        let body = match what {
            Definiendum::Shape(id) => {
                let own = self.context.outline.constraints(*id);
                self.junction(true, own, |this, it| constraints::holds(this, it, view))
            }
            Definiendum::Visited(id) => constraints::visited(self, *id, view),
            Definiendum::Test(test) => self.test(test, view),
            Definiendum::Instance(class) => self.instance(class, view),
            Definiendum::Step(quantifier, step, then) => {
                self.calls.cycle = self.context.cycle(step, quantifier.edges(view));
                // An upper bound blurs the tests within a cycle, so the outermost stay outside it.
                match self.calls.cycle {
                    Some(_) if !view.is_upper => self.call(step, *then, view),
                    _ => self.unfold(*quantifier, step, *then, view),
                }
            }
        };
        self.depth -= 1;
        self.calls = outer;
        body
    }

    /// The conjunction or the disjunction of a shape for each item. It stops at one that decides.
    pub fn junction<T>(
        &mut self,
        is_all: bool,
        items: impl IntoIterator<Item = T>,
        mut shape: impl FnMut(&mut Self, T) -> ShapeId,
    ) -> ShapeId {
        let mut members = Vec::new();
        for item in items {
            members.push(shape(self, item));
            if members.last() == Some(&self.shapes.constant(!is_all)) {
                break;
            }
        }
        self.shapes.junction(is_all, members)
    }

    pub fn shape(&mut self, id: ShapeId, view: View) -> ShapeId {
        if self.context.affected.contains(&id) {
            self.defined(Definiendum::Shape(id), view)
        } else {
            id
        }
    }

    pub fn fails(&mut self, id: ShapeId, view: View) -> ShapeId {
        let holds = self.shape(id, view.negated());
        self.shapes.not(holds)
    }

    pub fn shared_test(&mut self, test: &Arc<NodeTest>, view: View) -> ShapeId {
        self.defined(Definiendum::Test(test.clone()), view)
    }

    pub fn test(&mut self, test: &NodeTest, view: View) -> ShapeId {
        match test {
            NodeTest::Unknown => self.unknown(view),
            NodeTest::Given(component) => self.shapes.shape(None, component.clone()),
            NodeTest::Instance(class) => self.defined(Definiendum::Instance(class.clone()), view),
            NodeTest::Conforms(shape) => self.shape(*shape, view),
            NodeTest::Not(inner) => {
                let holds = self.test(inner, view.negated());
                self.shapes.not(holds)
            }
            NodeTest::And(all) => self.junction(true, all, |this, it| this.test(it, view)),
            NodeTest::Or(all) => self.junction(false, all, |this, it| this.test(it, view)),
            NodeTest::Reaches(count, walk, end) => {
                let end = self.test(end, view);
                counts::at_least(self, *count, walk, end, view)
            }
        }
    }

    fn instance(&mut self, class: &NamedNode, view: View) -> ShapeId {
        let (typed, up) =
            (PredicateStep::along(rdf::TYPE), Walk::Step(PredicateStep::along(rdfs::SUB_CLASS_OF)));
        let given = self.shapes.shape(None, Component::Class(class.clone()));
        let keeps_subclasses = self.context.unchanged(&up, view).is_some();
        if keeps_subclasses && self.context.additions(&typed, view).next().is_none() {
            return given;
        }
        let known = self.hierarchy.at_or_below(class).into_iter().map(|it| it.clone().into());
        let mut below = vec![self.shapes.one_of(known)];
        if keeps_subclasses && self.is_flat {
            self.assumes_flat |= view.is_upper;
        } else {
            // Paths do not see the document's own subclass triples, so any of those may lead on.
            let RuleContext { outline, semantics, .. } = self.context;
            let own = semantics.own_subclasses(outline.document).filter(|_| view.is_upper);
            below.push(self.shapes.one_of(own.map(|pair| pair.0.clone().into())));
            let goal = self.shapes.or(below.clone());
            below.push(self.quantify(
                ValueQuantifier::Exists,
                &Walk::Repeated(up.into()),
                goal,
                view,
            ));
        }
        let below = self.shapes.or(below);
        let gained = match keeps_subclasses && self.context.cycle(&typed, view).is_none() {
            true => self.inferred(ValueQuantifier::Exists, &typed, below, view),
            false => self.step(ValueQuantifier::Exists, &typed, below, view),
        };
        self.shapes.or([given, gained])
    }

    /// That some node, or every node, that the walk leads to conforms to `then`, a bound in this view.
    pub fn quantify(
        &mut self,
        quantifier: ValueQuantifier,
        walk: &Walk,
        then: ShapeId,
        view: View,
    ) -> ShapeId {
        let is_all = quantifier == ValueQuantifier::ForAll;
        let of_edges = quantifier.edges(view);
        if then == self.shapes.constant(is_all) {
            return then;
        } else if let Some(path) = self.context.unchanged(walk, of_edges) {
            return self.given(quantifier, &path, then);
        }
        match walk {
            Walk::Step(step) => self.step(quantifier, step, then, view),
            Walk::Test(test) => {
                let passes = self.shared_test(test, of_edges);
                let guard = if is_all { self.shapes.not(passes) } else { passes };
                self.shapes.junction(!is_all, [guard, then])
            }
            Walk::Jump(term) => self.at(term, then, view),
            Walk::Anywhere if then == self.shapes.constant(!is_all) => then,
            Walk::Anywhere if self.has_hub => self.given(quantifier, &through_the_hub(), then),
            Walk::Anywhere | Walk::Unknown => self.unknown(view),
            Walk::Sequence(all) => {
                all.iter().rev().fold(then, |then, it| self.quantify(quantifier, it, then, view))
            }
            Walk::Alternative(all) => {
                self.junction(is_all, all, |this, it| this.quantify(quantifier, it, then, view))
            }
            Walk::Repeated(_) if is_all => self.by_duality(walk, then, view),
            Walk::Repeated(_)
                if !view.is_upper && self.context.semantics.recursion != Recursion::WellFounded =>
            {
                walk.as_path(&|_| true)
                    .map_or(self.shapes.bottom, |path| self.given(quantifier, &path, then))
            }
            Walk::Repeated(inner) => {
                let again = self.shapes.declare();
                let next = self.shapes.or([then, again]);
                let body = self.quantify(quantifier, inner, next, view);
                self.shapes.widen(again, body);
                body
            }
        }
    }

    /// "Every" along a walk with loops is a greatest fixed point, which only negation can say.
    fn by_duality(&mut self, walk: &Walk, then: ShapeId, view: View) -> ShapeId {
        let fails = self.shapes.not(then);
        let some_fails = self.quantify(ValueQuantifier::Exists, walk, fails, view.negated());
        self.shapes.not(some_fails)
    }

    pub fn given(&mut self, quantifier: ValueQuantifier, path: &Path, then: ShapeId) -> ShapeId {
        match quantifier {
            ValueQuantifier::Exists => self.shapes.at_least(1, path, then),
            ValueQuantifier::ForAll => self.shapes.for_all(path, then),
        }
    }

    /// That a term conforms to `then`. The hub's edge to it is asked for where it helps the question.
    pub fn at(&mut self, term: &Term, then: ShapeId, view: View) -> ShapeId {
        if let Some(holds) = self.shapes.value_at(then, term) {
            return self.shapes.constant(holds);
        } else if !self.has_hub {
            return self.unknown(view);
        }
        let is_it = self.shapes.is(term);
        if view.is_upper == self.is_for_proof {
            let both = self.shapes.and([is_it, then]);
            return self.shapes.at_least(1, &through_the_hub(), both);
        }
        let is_other = self.shapes.not(is_it);
        let either = self.shapes.or([is_other, then]);
        self.shapes.for_all(&through_the_hub(), either)
    }

    pub fn step(
        &mut self,
        quantifier: ValueQuantifier,
        step: &PredicateStep,
        then: ShapeId,
        view: View,
    ) -> ShapeId {
        match self.context.cycle(step, quantifier.edges(view)) {
            Some(_) if quantifier == ValueQuantifier::ForAll => {
                self.by_duality(&Walk::Step(step.clone()), then, view)
            }
            cycle @ Some(_) if cycle == self.calls.cycle => self.call(step, then, view),
            _ => self.defined(Definiendum::Step(quantifier, step.clone(), then), view),
        }
    }

    /// "Some" along a step of the cycle that the walk is in.
    fn call(&mut self, step: &PredicateStep, then: ShapeId, view: View) -> ShapeId {
        if !view.is_upper {
            if self.calls.stack.contains(step) || self.calls.unfolded >= MOST_UNFOLDINGS {
                return self.given(ValueQuantifier::Exists, &step.path(), then);
            }
            self.calls.unfolded += 1;
            self.calls.stack.push(step.clone());
            let unfolded = self.unfold(ValueQuantifier::Exists, step, then, view);
            self.calls.stack.pop();
            return unfolded;
        }
        if !self.calls.automaton.contains_key(step) {
            let states @ [entry, exit] = [self.shapes.declare(), self.shapes.declare()];
            self.calls.automaton.insert(step.clone(), states);
            let body = self.unfold(ValueQuantifier::Exists, step, exit, view);
            self.shapes.widen(entry, body);
        }
        let [entry, exit] = self.calls.automaton[step];
        self.shapes.widen(exit, then);
        entry
    }

    fn unfold(
        &mut self,
        quantifier: ValueQuantifier,
        step: &PredicateStep,
        then: ShapeId,
        view: View,
    ) -> ShapeId {
        let edges = [
            self.given(quantifier, &step.path(), then),
            self.inferred(quantifier, step, then, view),
        ];
        self.shapes.junction(quantifier == ValueQuantifier::ForAll, edges)
    }

    /// Quantifies over the edges that the rules add.
    fn inferred(
        &mut self,
        quantifier: ValueQuantifier,
        step: &PredicateStep,
        then: ShapeId,
        view: View,
    ) -> ShapeId {
        let is_all = quantifier == ValueQuantifier::ForAll;
        self.junction(
            is_all,
            self.context.additions(step, quantifier.edges(view)),
            |this, (walk, moment)| this.quantify(quantifier, walk, then, View { moment, ..view }),
        )
    }
}

fn through_the_hub() -> Path {
    let edge = Path::Predicate(HUB.into());
    Path::Sequence(vec![Path::Inverse(edge.clone().into()), edge])
}
