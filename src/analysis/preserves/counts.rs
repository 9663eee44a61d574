//! Bounds for the constraints that look at several values at once: counts, pairs and languages.
//!
//! SHACL says these only of paths. So a walk is split into *branches*, each a path or a constant
//! under a guard on the focus node, and the constraint is put to each few branches that can break it.

use oxrdf::{NamedNode, Term};

use super::bounds::{Bounder, ValueQuantifier};
use super::context::View;
use super::walk::{PredicateStep, Walk, joined};
use crate::shapes::{Component, Path, ShapeId};
use crate::terms::{Comparison, Filter};

/// The most branches of which pairs are taken, and of which larger sets are.
const MOST_BRANCHES: usize = 24;
const MOST_BRANCHES_IN_SETS: usize = 7;
/// How many productions one walk is split along.
const MOST_PRODUCTIONS: usize = 48;

/// Some of a walk's values. In an upper bound each value is in some branch whose guard holds, and
/// in a lower bound each such branch has only values.
#[derive(Clone)]
struct ValueBranch {
    guard: ShapeId,
    values: BranchValues,
}

#[derive(Clone, PartialEq)]
enum BranchValues {
    Focus,
    Path(Path),
    Constant(Term),
    /// Only in an upper bound.
    Any,
}

/// That the walk leads to at least so many nodes that conform to `counted`.
pub(super) fn at_least(
    bounds: &mut Bounder<'_, '_>,
    count: u64,
    walk: &Walk,
    counted: ShapeId,
    view: View,
) -> ShapeId {
    if count == 0 {
        return bounds.shapes.top;
    } else if let Some(path) = bounds.context.unchanged(walk, view) {
        return bounds.shapes.at_least(count, &path, counted);
    }
    let some = bounds.quantify(ValueQuantifier::Exists, walk, counted, view);
    if count == 1 {
        return some;
    }
    let branches = branches(bounds, walk, view);
    let enough = in_some_set(bounds, branches, count, view, |bounds, path, constants| {
        let are_counted =
            bounds.junction(true, constants, |bounds, it| bounds.at(it, counted, view));
        let is_constant = bounds.shapes.one_of(constants.iter().cloned());
        let is_other = bounds.shapes.not(is_constant);
        let (missing, others) =
            (count - constants.len() as u64, bounds.shapes.and([counted, is_other]));
        let has_others = match path {
            Some(path) => bounds.shapes.at_least(missing, path, others),
            None => bounds.shapes.constant(missing == 0),
        };
        bounds.shapes.and([are_counted, has_others])
    });
    bounds.shapes.and([some, enough])
}

/// That the walk's values break a pair constraint, or `sh:uniqueLang`.
pub(super) fn clash(
    bounds: &mut Bounder<'_, '_>,
    component: &Component,
    walk: &Walk,
    view: View,
) -> ShapeId {
    let Some(other) = component.paired_predicate() else {
        return shared_language(bounds, walk, view);
    };
    let other = &Walk::Step(PredicateStep::along(other.clone()));
    if matches!(component, Component::Equals(_)) {
        let sides = [(walk, other), (other, walk)];
        return bounds
            .junction(false, sides, |bounds, (one, other)| exceeds(bounds, one, other, view));
    }
    let (left, right) = (branches(bounds, walk, view), branches(bounds, other, view));
    let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
    let clashes = bounds.junction(false, pairs, |bounds, (one, other)| {
        let clash = pair_clash(bounds, component, &one.values, &other.values);
        bounds.shapes.and([one.guard, other.guard, clash.unwrap_or(bounds.unknown(view))])
    });
    let top = bounds.shapes.top;
    let [has_one, has_other] =
        [walk, other].map(|it| bounds.quantify(ValueQuantifier::Exists, it, top, view));
    bounds.shapes.and([has_one, has_other, clashes])
}

/// `None` if SHACL cannot say it.
fn pair_clash(
    bounds: &mut Bounder<'_, '_>,
    component: &Component,
    one: &BranchValues,
    other: &BranchValues,
) -> Option<ShapeId> {
    let (with, order): (fn(NamedNode) -> Component, _) = match component {
        Component::LessThan(_) => {
            (Component::LessThan, Some([Comparison::Less, Comparison::Greater]))
        }
        Component::LessThanOrEquals(_) => (
            Component::LessThanOrEquals,
            Some([Comparison::LessOrEqual, Comparison::GreaterOrEqual]),
        ),
        _ => (Component::Disjoint, None),
    };
    let mut against = |values: &BranchValues, constant: &Term, side: usize| {
        let fits = match (order, constant) {
            (None, _) => {
                let is_it = bounds.shapes.is(constant);
                bounds.shapes.not(is_it)
            }
            (Some(order), Term::Literal(bound)) => bounds
                .shapes
                .shape(None, Component::Filter(Filter::Range(order[side], bound.clone()))),
            (Some(_), _) => bounds.shapes.bottom,
        };
        all_of(bounds, values, fits)
    };
    let holds = match (one, other) {
        (values, BranchValues::Constant(constant)) => against(values, constant, 0)?,
        (BranchValues::Constant(constant), values) => against(values, constant, 1)?,
        (values, BranchValues::Path(Path::Predicate(other))) => {
            on(bounds, values, with(other.clone()))?
        }
        (BranchValues::Path(Path::Predicate(one)), values) if order.is_none() => {
            on(bounds, values, with(one.clone()))?
        }
        _ => return None,
    };
    Some(bounds.shapes.not(holds))
}

/// That one walk has a value which the other lacks.
fn exceeds(bounds: &mut Bounder<'_, '_>, one: &Walk, other: &Walk, view: View) -> ShapeId {
    let (own, others) = (branches(bounds, one, view), branches(bounds, other, view.negated()));
    bounds.junction(false, &own, |bounds, own| {
        // Several branches together may have all the values, though none has them alone.
        let is_covered =
            bounds.junction(false, others.iter().enumerate(), |bounds, (place, other)| {
                let covers = subset(bounds, &own.values, &other.values)
                    .filter(|_| view.is_upper || place == 0);
                let covers = covers.unwrap_or_else(|| {
                    let is_empty = all_of(bounds, &other.values, bounds.shapes.bottom)
                        .unwrap_or(bounds.shapes.bottom);
                    if view.is_upper { bounds.shapes.bottom } else { bounds.shapes.not(is_empty) }
                });
                bounds.shapes.and([other.guard, covers])
            });
        let is_empty = all_of(bounds, &own.values, bounds.shapes.bottom)
            .unwrap_or(bounds.unknown(view.negated()));
        let is_harmless = bounds.shapes.or([is_covered, is_empty]);
        let is_harmless = match (&own.values, others.first().map(|it| &it.values)) {
            // A predicate's values are among those of a path that equals it.
            (BranchValues::Path(Path::Predicate(own)), Some(other)) if view.is_upper => {
                let are_equal = on(bounds, other, Component::Equals(own.clone()))
                    .unwrap_or(bounds.shapes.bottom);
                let are_equal = bounds.shapes.and([others[0].guard, are_equal]);
                bounds.shapes.or([is_harmless, are_equal])
            }
            _ => is_harmless,
        };
        let exceeds = bounds.shapes.not(is_harmless);
        bounds.shapes.and([own.guard, exceeds])
    })
}

/// That all the values of one branch are values of the other, if SHACL can say it.
fn subset(
    bounds: &mut Bounder<'_, '_>,
    one: &BranchValues,
    other: &BranchValues,
) -> Option<ShapeId> {
    match (one, other) {
        (BranchValues::Any, _) | (_, BranchValues::Any) => None,
        _ if one == other => Some(bounds.shapes.top),
        (_, BranchValues::Constant(term)) => {
            let is_it = bounds.shapes.is(term);
            all_of(bounds, one, is_it)
        }
        (BranchValues::Constant(term), _) => on(bounds, other, Component::HasValue(term.clone())),
        (_, BranchValues::Path(wider @ Path::Predicate(predicate))) => {
            let both = match one {
                BranchValues::Path(path) => Path::Alternative(vec![path.clone(), wider.clone()]),
                _ => Path::ZeroOrOne(wider.clone().into()),
            };
            Some(bounds.shapes.shape(Some(&both), Component::Equals(predicate.clone())))
        }
        _ => None,
    }
}

fn shared_language(bounds: &mut Bounder<'_, '_>, walk: &Walk, view: View) -> ShapeId {
    let branches = branches(bounds, walk, view);
    in_some_set(bounds, branches, 2, view, |bounds, path, constants| {
        let tag = match constants.first() {
            Some(Term::Literal(literal)) => literal.language(),
            _ => None,
        };
        let holds = match (path, constants, tag) {
            (Some(path), [], _) => bounds.shapes.shape(Some(path), Component::UniqueLang),
            (_, [constant, more @ ..], Some(tag)) => {
                let has_tag = Component::Filter(Filter::Language(tag.to_ascii_lowercase()));
                let has_tag = bounds.shapes.shape(None, has_tag);
                let fits = [bounds.shapes.not(has_tag), bounds.shapes.is(constant)];
                let fits = bounds.shapes.or(fits);
                let other = path
                    .cloned()
                    .map(BranchValues::Path)
                    .or(more.first().cloned().map(BranchValues::Constant));
                other.and_then(|it| all_of(bounds, &it, fits)).unwrap_or(bounds.shapes.top)
            }
            _ => bounds.shapes.top,
        };
        bounds.shapes.not(holds)
    })
}

/// A constraint on the values of a branch.
fn on(
    bounds: &mut Bounder<'_, '_>,
    values: &BranchValues,
    component: Component,
) -> Option<ShapeId> {
    match values {
        BranchValues::Focus => Some(bounds.shapes.shape(None, component)),
        BranchValues::Path(path) => Some(bounds.shapes.shape(Some(path), component)),
        BranchValues::Constant(_) | BranchValues::Any => None,
    }
}

/// That all the values of a branch conform to a shape which reads no triple.
fn all_of(bounds: &mut Bounder<'_, '_>, values: &BranchValues, shape: ShapeId) -> Option<ShapeId> {
    match values {
        BranchValues::Constant(term) => {
            bounds.shapes.value_at(shape, term).map(|it| bounds.shapes.constant(it))
        }
        _ => on(bounds, values, Component::Node(shape)),
    }
}

/// That for some set of at most `size` branches, their guards hold, and so does what `shape` says
/// of their paths and their distinct constants.
fn in_some_set(
    bounds: &mut Bounder<'_, '_>,
    mut branches: Vec<ValueBranch>,
    size: u64,
    view: View,
    mut shape: impl FnMut(&mut Bounder<'_, '_>, Option<&Path>, &[Term]) -> ShapeId,
) -> ShapeId {
    cap(bounds, &mut branches, if size <= 2 { MOST_BRANCHES } else { MOST_BRANCHES_IN_SETS }, view);
    let unbounded = branches.extract_if(.., |it| it.values == BranchValues::Any);
    let mut cases: Vec<_> = unbounded.map(|it| it.guard).collect();
    let mut sets: Vec<Vec<&ValueBranch>> = vec![Vec::new()];
    for branch in &branches {
        let small = sets.iter().filter(|set| (set.len() as u64) < size);
        sets.extend(small.map(|set| [&set[..], &[branch]].concat()).collect::<Vec<_>>());
    }
    for set in sets {
        let (mut paths, mut constants, mut has_focus) = (Vec::new(), Vec::new(), false);
        for branch in &set {
            match &branch.values {
                BranchValues::Path(path) => paths.push(path.clone()),
                BranchValues::Constant(term) => constants.push(term.clone()),
                _ => has_focus = true,
            }
        }
        // A set with an empty path says no more than a smaller one, which the prover may not see.
        let top = bounds.shapes.top;
        let shared = paths.iter().filter(|_| set.len() > 1);
        let are_inhabited =
            bounds.junction(true, shared, |bounds, it| bounds.shapes.at_least(1, it, top));
        let holds = match (joined(paths, Path::Alternative), has_focus) {
            (Some(path), true) => shape(bounds, Some(&Path::ZeroOrOne(path.into())), &constants),
            (None, true) if constants.is_empty() => continue,
            (None, true) => bounds.unknown(view),
            (path, false) => shape(bounds, path.as_ref(), &constants),
        };
        cases.push(bounds.shapes.and(set.iter().map(|it| it.guard).chain([are_inhabited, holds])));
    }
    bounds.shapes.or(cases)
}

/// Leaves one branch for the same values, and no more than `most`. The first stays first.
fn cap(bounds: &mut Bounder<'_, '_>, branches: &mut Vec<ValueBranch>, most: usize, view: View) {
    for mut branch in std::mem::take(branches) {
        if branches.len() >= most && branches.iter().all(|it| it.values != branch.values) {
            branch.values = BranchValues::Any;
        }
        if branch.guard == bounds.shapes.bottom
            || branch.values == BranchValues::Any && !view.is_upper
        {
            continue;
        }
        match branches.iter_mut().find(|it| it.values == branch.values) {
            Some(same) => same.guard = bounds.shapes.or([same.guard, branch.guard]),
            None => branches.push(branch),
        }
    }
}

/// For a path, the first branch is the path in the given graph, or a part of that.
fn branches(bounds: &mut Bounder<'_, '_>, walk: &Walk, view: View) -> Vec<ValueBranch> {
    Splitter { bounds, stack: Vec::new(), productions: 0 }.split(walk, view, 0)
}

struct Splitter<'s, 'a, 'b> {
    bounds: &'s mut Bounder<'a, 'b>,
    /// The steps that are being split.
    stack: Vec<PredicateStep>,
    productions: usize,
}

impl Splitter<'_, '_, '_> {
    /// The walk is all of the last `whole` steps on the stack, but for tests.
    fn split(&mut self, walk: &Walk, view: View, whole: usize) -> Vec<ValueBranch> {
        let top = self.bounds.shapes.top;
        let always = |values| vec![ValueBranch { guard: top, values }];
        if let Some(path) = self.bounds.context.unchanged(walk, view) {
            return always(BranchValues::Path(path));
        }
        let mut branches = match walk {
            Walk::Step(step) => self.step(step, view, whole),
            Walk::Test(test) => vec![ValueBranch {
                guard: self.bounds.shared_test(test, view),
                values: BranchValues::Focus,
            }],
            Walk::Jump(term) => always(BranchValues::Constant(term.clone())),
            Walk::Anywhere | Walk::Unknown => always(BranchValues::Any),
            Walk::Alternative(all) => {
                all.iter().flat_map(|it| self.split(it, view, whole)).collect()
            }
            Walk::Sequence(all) => {
                let whole = if all.iter().filter(|it| moves(it)).count() > 1 { 0 } else { whole };
                all.iter().fold(always(BranchValues::Focus), |first, next| {
                    let second = self.split(next, view, whole);
                    let pairs =
                        first.iter().flat_map(|one| second.iter().map(move |other| (one, other)));
                    let mut both = pairs.map(|(one, other)| self.then(one, other, view)).collect();
                    cap(self.bounds, &mut both, MOST_BRANCHES, view);
                    both
                })
            }
            Walk::Repeated(inner) => {
                let given = walk.as_path(&|_| true).expect("only steps are repeated");
                // A walk that is new takes a new step after some given ones.
                let steps =
                    self.split(inner, view, 0).into_iter().filter(|it| !is_given(it, inner));
                let is_new = self.bounds.shapes.or(steps.map(|it| it.guard));
                let later = self.bounds.shapes.at_least(1, &given, is_new);
                let guard = self.bounds.shapes.or([is_new, later]);
                [
                    always(BranchValues::Path(given)),
                    vec![ValueBranch { guard, values: BranchValues::Any }],
                ]
                .concat()
            }
        };
        cap(self.bounds, &mut branches, MOST_BRANCHES, view);
        branches
    }

    fn step(&mut self, step: &PredicateStep, view: View, whole: usize) -> Vec<ValueBranch> {
        // A rule that only copies a predicate to itself, if by way of others, adds nothing.
        if self.stack[self.stack.len() - whole..].contains(step) {
            return Vec::new();
        }
        let top = self.bounds.shapes.top;
        let mut branches =
            vec![ValueBranch { guard: top, values: BranchValues::Path(step.path()) }];
        let is_recursive = self.stack.contains(step);

        self.stack.push(step.clone());
        for (walk, moment) in self.bounds.context.additions(step, view) {
            self.productions += 1;
            if is_recursive
                || self.productions > MOST_PRODUCTIONS
                || *walk == Walk::Unknown && view.is_upper
            {
                branches.push(ValueBranch { guard: top, values: BranchValues::Any });
                break;
            }
            branches.extend(self.split(walk, View { moment, ..view }, whole + 1));
        }
        self.stack.pop();
        branches
    }

    fn then(&mut self, one: &ValueBranch, other: &ValueBranch, view: View) -> ValueBranch {
        use BranchValues::{Any, Constant, Focus, Path as Along};
        let goes_on = match &one.values {
            Focus => other.guard,
            Constant(term) => self.bounds.at(term, other.guard, view),
            Any => self.bounds.shapes.top,
            Along(path) if view.is_upper || matches!(other.values, Constant(_)) => {
                self.bounds.shapes.at_least(1, path, other.guard)
            }
            Along(path) => self.bounds.shapes.for_all(path, other.guard),
        };
        let values = match (&one.values, &other.values) {
            (Focus, values) | (_, values @ Constant(_)) | (values, Focus) => values.clone(),
            (Along(first), Along(second)) => {
                Along(Path::Sequence(vec![first.clone(), second.clone()]))
            }
            _ => Any,
        };
        ValueBranch { guard: self.bounds.shapes.and([one.guard, goes_on]), values }
    }
}

fn moves(walk: &Walk) -> bool {
    match walk {
        Walk::Test(_) => false,
        Walk::Sequence(all) => all.iter().any(moves),
        _ => true,
    }
}

/// Whether a branch has just the values that the walk has in the given graph.
fn is_given(branch: &ValueBranch, walk: &Walk) -> bool {
    matches!(&branch.values, BranchValues::Path(path) if Some(path) == walk.as_path(&|_| true).as_ref())
}
