//! From a shape to queries that find every node that violates it, and few others.
//!
//! Recursion, long paths and whatever else has no plain query count as unknown. That adds suspects
//! and loses none: a node that conforms whatever the unknown parts are conforms in every semantics.

use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedNodeRef, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::condition::Caution::{self, Possibly, Surely};
use crate::condition::NodeCondition;
use crate::syntax::{TERMS_PER_QUERY, edge, joined};
use crate::term_tests::{is_among, is_same, passes, surely_ordered};
use shapeproof_model::shapes::{Component, Document, Path, Qualified, ShapeId};
use shapeproof_model::terms::{Comparison, Filter};

/// How deep the shapes below a target are unfolded, and how many constraints and steps in all.
const MOST_DEPTH: usize = 8;
const MOST_PARTS: usize = 2000;

/// What the queries depend on besides the shapes.
pub(crate) struct ScreenContext<'a> {
    pub document: &'a Document,
    /// For each class that the shapes name, itself and those below it that have instances in the store.
    pub classes: FxHashMap<&'a NamedNode, Vec<NamedNode>>,
    /// The predicates of triples that the store does not have.
    pub local: FxHashSet<NamedNodeRef<'a>>,
}

impl ScreenContext<'_> {
    /// Patterns to join with one that binds `?o`. If that violates the shape, one has a solution.
    pub fn patterns(&self, shape: ShapeId, may_be_literal: bool) -> Vec<String> {
        let mut screen = Screen { context: self, open: Vec::new(), variables: 0, parts: 0 };
        let focus = Anchor { variable: "?o".into(), may_be_literal, is_joined: true };
        let patterns = (!screen.conforms(shape, &focus, Surely)).patterns();
        if patterns.iter().any(String::is_empty) { vec![String::new()] } else { patterns }
    }
}

/// A node that a condition is about.
#[derive(Clone)]
struct Anchor {
    variable: String,
    may_be_literal: bool,
    /// Whether a failure here is found by joins alone. Only then can a subquery count: within
    /// `EXISTS`, stores disagree on what it sees, and run it once for each row.
    is_joined: bool,
}

impl Anchor {
    fn nested(&self) -> Self {
        Self { is_joined: false, ..self.clone() }
    }
}

/// A condition on the value that a path leads to.
type OnValue<'f, 'a> = &'f dyn Fn(&mut Screen<'a>, &Anchor) -> NodeCondition;

struct Screen<'a> {
    context: &'a ScreenContext<'a>,
    /// The shapes that are being unfolded.
    open: Vec<ShapeId>,
    variables: usize,
    parts: usize,
}

impl<'a> Screen<'a> {
    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("?v{}", self.variables)
    }

    fn is_spent(&mut self) -> bool {
        self.parts += 1;
        self.parts > MOST_PARTS
    }

    fn conforms(&mut self, id: ShapeId, at: &Anchor, certainty: Caution) -> NodeCondition {
        let shape = &self.context.document[id];
        if shape.deactivated {
            return NodeCondition::TRUE;
        }
        if self.open.contains(&id) || self.open.len() == MOST_DEPTH || self.is_spent() {
            return certainty.unknown();
        }
        self.open.push(id);
        let path = shape.path.as_ref();
        let components = || shape.constraints.iter().map(|it| &it.component);
        let mut parts: Vec<_> =
            components().map(|it| self.meets(it, path, at, certainty)).collect();
        let is_rejected: OnValue<'_, 'a> = &|this, value| {
            !NodeCondition::all(components().map(|it| this.accepts(it, value, certainty)))
        };
        parts.push(!self.some(path, at, !certainty, is_rejected));
        self.open.pop();
        NodeCondition::all(parts)
    }

    /// What a component asks of each value by itself.
    fn accepts(&mut self, component: &Component, at: &Anchor, certainty: Caution) -> NodeCondition {
        let (v, nested) = (&at.variable, &at.nested());
        match component {
            Component::Filter(filter) => passes(filter, v, certainty),
            Component::Class(class) => self.is_instance(class, v, certainty),
            Component::Node(shape) | Component::Property(shape) => {
                self.conforms(*shape, at, certainty)
            }
            Component::Not(shape) => !self.conforms(*shape, nested, !certainty),
            Component::And(shapes) => {
                NodeCondition::all(shapes.iter().map(|&it| self.conforms(it, at, certainty)))
            }
            Component::Or(shapes) => {
                NodeCondition::any(shapes.iter().map(|&it| self.conforms(it, nested, certainty)))
            }
            Component::Xone(shapes) if shapes.len().pow(2) > MOST_PARTS => certainty.unknown(),
            Component::Xone(shapes) => NodeCondition::any((0..shapes.len()).map(|chosen| {
                NodeCondition::all(shapes.iter().enumerate().map(|(place, &shape)| {
                    if place == chosen {
                        self.conforms(shape, nested, certainty)
                    } else {
                        !self.conforms(shape, nested, !certainty)
                    }
                }))
            })),
            Component::Closed(allowed) => self.is_closed(allowed, v, certainty),
            _ => NodeCondition::TRUE,
        }
    }

    /// What a component asks of the values together.
    fn meets(
        &mut self,
        component: &Component,
        path: Option<&Path>,
        at: &Anchor,
        certainty: Caution,
    ) -> NodeCondition {
        let (any, nested): (OnValue<'_, 'a>, _) = (&|_, _| NodeCondition::TRUE, &at.nested());
        let other = component.paired_predicate().cloned().map(Path::Predicate);
        let other = other.as_ref();
        match component {
            &Component::MinCount(least) => self.at_least(least, path, at, certainty, any),
            &Component::MaxCount(most) => {
                !self.at_least(most.saturating_add(1), path, at, !certainty, any)
            }
            Component::QualifiedMinCount(counted, least) => {
                let counts: OnValue<'_, 'a> = &|this, it| this.is_counted(counted, it, certainty);
                self.at_least(*least, path, at, certainty, counts)
            }
            Component::QualifiedMaxCount(counted, most) => {
                let counts: OnValue<'_, 'a> = &|this, it| this.is_counted(counted, it, !certainty);
                !self.at_least(most.saturating_add(1), path, at, !certainty, counts)
            }
            Component::HasValue(Term::BlankNode(_)) => NodeCondition::FALSE,
            Component::HasValue(term) => {
                let filter = Filter::In([term.clone()].into_iter().collect());
                self.some(path, nested, certainty, &|_, it| {
                    passes(&filter, &it.variable, certainty)
                })
            }
            Component::Opaque(_) => certainty.unknown(),
            // Of the remaining components, only failures are looked for.
            _ if certainty == Possibly => NodeCondition::TRUE,
            Component::UniqueLang => !self.some_pair([path, path], at, &|a, b| {
                let tag = |v| format!("LCASE(LANG({v}))");
                NodeCondition::test(format!(
                    "isLiteral({a}) && isLiteral({b}) && LANG({a}) != \"\" && {} = {} && \
                     STR({a}) != STR({b})",
                    tag(a),
                    tag(b)
                ))
            }),
            Component::Disjoint(_) => {
                !self.some_pair([path, other], at, &|a, b| is_same(a, b, Possibly))
            }
            Component::LessThan(_) => {
                !self.some_pair([path, other], at, &|a, b| !surely_ordered(a, Comparison::Less, b))
            }
            Component::LessThanOrEquals(_) => !self.some_pair([path, other], at, &|a, b| {
                !surely_ordered(a, Comparison::LessOrEqual, b)
            }),
            Component::Equals(_) => {
                NodeCondition::all([[path, other], [other, path]].map(|[one, another]| {
                    !self.some(one, nested, Possibly, &|this, a| {
                        let is_it = |b: &Anchor| is_same(&a.variable, &b.variable, Surely);
                        !this.some(another, nested, Surely, &|_, b| is_it(b))
                    })
                }))
            }
            _ => NodeCondition::TRUE,
        }
    }

    fn is_counted(
        &mut self,
        counted: &Qualified,
        at: &Anchor,
        certainty: Caution,
    ) -> NodeCondition {
        let own = self.conforms(counted.shape, at, certainty);
        let siblings = counted.siblings.iter().map(|&it| !self.conforms(it, at, !certainty));
        NodeCondition::all([own].into_iter().chain(siblings))
    }

    fn is_instance(&mut self, class: &NamedNode, v: &str, certainty: Caution) -> NodeCondition {
        let (classes, variable) = (&self.context.classes[class], self.fresh());
        let has_more = classes.len() > TERMS_PER_QUERY || self.context.local.contains(&rdf::TYPE);
        match (&classes[..], is_among(&variable, classes.iter().take(TERMS_PER_QUERY))) {
            _ if has_more && certainty == Possibly => NodeCondition::TRUE,
            (_, None) => NodeCondition::FALSE,
            ([only], _) => NodeCondition::exists(format!("{v} a {only} ."), NodeCondition::TRUE),
            (_, Some(test)) => {
                NodeCondition::exists(format!("{v} a {variable} ."), NodeCondition::test(test))
            }
        }
    }

    fn is_closed(&mut self, allowed: &[NamedNode], v: &str, certainty: Caution) -> NodeCondition {
        let is_foreign = |local: &NamedNodeRef<'_>| allowed.iter().all(|it| it != local);
        if allowed.len() > TERMS_PER_QUERY || self.context.local.iter().any(is_foreign) {
            return certainty.unknown();
        }
        let (predicate, object) = (self.fresh(), self.fresh());
        let is_allowed = is_among(&predicate, allowed).map(NodeCondition::test);
        !NodeCondition::exists(edge(v, &predicate, false, &object), !NodeCondition::any(is_allowed))
    }

    /// That possibly a value of each of two paths make a pair of some kind.
    fn some_pair(
        &mut self,
        [one, other]: [Option<&Path>; 2],
        at: &Anchor,
        is_such: &dyn Fn(&str, &str) -> NodeCondition,
    ) -> NodeCondition {
        self.some(one, at, Possibly, &|this, a| {
            this.some(other, at, Possibly, &|_, b| is_such(&a.variable, &b.variable))
        })
    }

    /// That some value of a path meets a condition, which errs to the same side.
    fn some(
        &mut self,
        path: Option<&Path>,
        at: &Anchor,
        certainty: Caution,
        then: OnValue<'_, 'a>,
    ) -> NodeCondition {
        match path {
            Some(path) => self.along((path, false), at, certainty, then),
            None => then(self, at),
        }
    }

    fn along(
        &mut self,
        (path, inverse): (&Path, bool),
        at: &Anchor,
        certainty: Caution,
        then: OnValue<'_, 'a>,
    ) -> NodeCondition {
        if self.is_spent() {
            return certainty.unknown();
        }
        match path {
            Path::Predicate(predicate) => {
                let value = self.value(at, inverse);
                let step = edge(&at.variable, predicate, inverse, &value.variable);
                let found = NodeCondition::exists(step, then(self, &value));
                if self.context.local.contains(&predicate.as_ref()) {
                    self.or_unknown(found, at, certainty, then)
                } else {
                    unless_literal(found, at, inverse, certainty)
                }
            }
            Path::Inverse(inner) => self.along((inner, !inverse), at, certainty, then),
            Path::Sequence(parts) => self.along_each((parts, inverse), at, certainty, then),
            Path::Alternative(parts) => NodeCondition::any(
                parts.iter().map(|part| self.along((part, inverse), at, certainty, then)),
            ),
            Path::ZeroOrOne(inner) => NodeCondition::any([
                then(self, at),
                self.along((inner, inverse), at, certainty, then),
            ]),
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) => {
                let here = matches!(path, Path::ZeroOrMore(_)).then(|| then(self, at));
                let further = self.along((inner, inverse), at, certainty, &|this, next| {
                    let found = then(this, next);
                    this.or_unknown(found, next, certainty, then)
                });
                NodeCondition::any(here.into_iter().chain([further]))
            }
        }
    }

    fn along_each(
        &mut self,
        (parts, inverse): (&[Path], bool),
        at: &Anchor,
        certainty: Caution,
        then: OnValue<'_, 'a>,
    ) -> NodeCondition {
        let split = if inverse { parts.split_last() } else { parts.split_first() };
        let Some((first, rest)) = split else { return then(self, at) };
        self.along((first, inverse), at, certainty, &|this, next| {
            this.along_each((rest, inverse), next, certainty, then)
        })
    }

    /// For a path that also has values which no query finds.
    fn or_unknown(
        &mut self,
        found: NodeCondition,
        at: &Anchor,
        certainty: Caution,
        then: OnValue<'_, 'a>,
    ) -> NodeCondition {
        let unseen = self.value(at, false);
        match certainty {
            Surely => found,
            Possibly => NodeCondition::constant(then(self, &unseen) != NodeCondition::FALSE),
        }
    }

    fn value(&mut self, from: &Anchor, inverse: bool) -> Anchor {
        Anchor { variable: self.fresh(), may_be_literal: !inverse, is_joined: from.is_joined }
    }

    /// That so many values of a path meet a condition, which errs to the same side.
    fn at_least(
        &mut self,
        least: u64,
        path: Option<&Path>,
        at: &Anchor,
        certainty: Caution,
        then: OnValue<'_, 'a>,
    ) -> NodeCondition {
        let nested = &at.nested();
        if least <= 1 {
            let some = self.some(path, nested, certainty, then);
            return if least == 0 { NodeCondition::TRUE } else { some };
        }
        if let Some(steps) = path.and_then(|path| self.chain(path)).filter(|_| at.is_joined) {
            return self.counted(least, &steps, at, certainty, then);
        }
        if least > 2 && certainty == Surely {
            return NodeCondition::FALSE;
        }
        self.some(path, nested, certainty, &|this, a| {
            let second = this.some(path, nested, certainty, &|this, b| {
                NodeCondition::all([then(this, b), !is_same(&a.variable, &b.variable, !certainty)])
            });
            NodeCondition::all([then(this, a), second])
        })
    }

    /// The steps of a path that is one join, in which none but the first goes backwards.
    fn chain<'p>(&self, path: &'p Path) -> Option<Vec<(&'p NamedNode, bool)>> {
        let step = |path: &'p Path| match path {
            Path::Predicate(predicate) => Some((predicate, false)),
            Path::Inverse(inner) if let Path::Predicate(predicate) = &**inner => {
                Some((predicate, true))
            }
            _ => None,
        };
        let parts =
            if let Path::Sequence(parts) = path { parts } else { std::slice::from_ref(path) };
        let steps: Vec<_> = parts.iter().map(step).collect::<Option<_>>()?;
        let is_stored = steps.iter().all(|it| !self.context.local.contains(&it.0.as_ref()));
        (is_stored && steps.iter().skip(1).all(|it| !it.1)).then_some(steps)
    }

    /// [`Self::at_least`], by a subquery whose join finds the failures.
    fn counted(
        &mut self,
        least: u64,
        steps: &[(&NamedNode, bool)],
        at: &Anchor,
        certainty: Caution,
        then: OnValue<'_, 'a>,
    ) -> NodeCondition {
        let (mut value, mut edges) = (at.nested(), Vec::new());
        for &(predicate, inverse) in steps {
            let next = self.value(&value, inverse);
            edges.push(edge(&value.variable, predicate, inverse, &next.variable));
            value = next;
        }
        let values = NodeCondition::exists(joined(edges, " "), then(self, &value));
        if values == NodeCondition::FALSE {
            return values;
        }
        let (focus, v, least) = (&at.variable, &value.variable, least.min(i32::MAX as u64));
        let having = |test: String| {
            let query = format!("SELECT {focus} WHERE {{ {} }} GROUP BY {focus}", values.pattern());
            NodeCondition::exists(format!("{{ {query} HAVING({test}) }}"), NodeCondition::TRUE)
        };
        let enough = match certainty {
            Possibly => having(format!("COUNT(*) >= {least}")),
            Surely if least == i32::MAX as u64 => NodeCondition::FALSE,
            Surely => NodeCondition::all([
                values.clone(),
                !having(format!("COUNT(DISTINCT {v}) < {least}")),
            ]),
        };
        unless_literal(enough, at, steps[0].1, certainty)
    }
}

/// Some stores join literals by value, so a step backwards from one is unknown.
fn unless_literal(
    found: NodeCondition,
    at: &Anchor,
    inverse: bool,
    certainty: Caution,
) -> NodeCondition {
    if !inverse || !at.may_be_literal || found == NodeCondition::FALSE {
        return found;
    }
    let is_literal = NodeCondition::test(format!("isLiteral({})", at.variable));
    match certainty {
        Surely => NodeCondition::all([!is_literal, found]),
        Possibly => NodeCondition::any([is_literal, found]),
    }
}
