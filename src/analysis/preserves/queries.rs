//! Queries as tests and walks.
//!
//! The prover's formula for a query is rolled up along a spanning tree of its variables. Whatever
//! that tree misses, such as an edge that closes a cycle, becomes an unknown test.

use oxrdf::{NamedNode, Term, Variable};
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{TermPattern, TriplePattern};

use super::walk::{NodeTest, Walk};
use crate::logic::query::{
    Argument, FOCUS, QueryFormula as F, QueryRole, QueryVariable, TermRelation, finds,
};
use crate::shapes::{Component, Sparql};
use crate::terms::{Filter, Kinds};

/// A formula is split into no more cases than this.
const MOST_CASES: usize = 64;

/// The subjects of the patterns that are added to a query, to tell where its template's variables
/// are in the formula.
const MARKERS: [&str; 3] =
    ["urn:shapeproof:subject", "urn:shapeproof:predicate", "urn:shapeproof:object"];

/// That a constraint finds fault with the node, or that a target selects it.
pub(super) fn finding(sparql: &Sparql, role: QueryRole<'_>) -> NodeTest {
    roll_up(&finds(sparql, role).renamed_apart(&mut (FOCUS + 1)), FOCUS)
}

/// One way for a rule's query to give a triple: wherever the body holds, the head is inferred.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    pub head: [Argument; 3],
    pub body: Vec<F>,
    /// The ends of the head that are new blank nodes.
    made: Vec<QueryVariable>,
}

impl Clause {
    /// The clauses for one triple of a template, or `None` if the query is not read.
    pub fn all(triple: &TriplePattern, sparql: &Sparql) -> Option<Vec<Self>> {
        let head = [triple.subject.clone(), triple.predicate.clone().into(), triple.object.clone()];
        let mut next = FOCUS + 1;
        let formula =
            finds(&marked(sparql, &head), QueryRole::Constraint(None)).renamed_apart(&mut next);
        let mut clauses = Vec::new();
        for mut body in cases(&formula, FOCUS)? {
            let markers: Vec<_> = body.extract_if(.., |part| marker(part).is_some()).collect();
            let mut made = Vec::new();
            let [subject, predicate, object] = [0, 1, 2].map(|place| match &head[place] {
                TermPattern::NamedNode(iri) => Some(Argument::Term(iri.clone().into())),
                TermPattern::Literal(literal) => Some(Argument::Term(literal.clone().into())),
                TermPattern::BlankNode(_) => {
                    made.push(next + place);
                    Some((next + place).into())
                }
                TermPattern::Variable(_) => markers
                    .iter()
                    .filter_map(marker)
                    .find(|it| it.0 == place)
                    .map(|it| it.1.clone()),
            });
            // The subject and the object may be one new node, which two unknown ones allow for.
            clauses
                .extend(Self { head: [subject?, predicate?, object?], body, made }.by_predicate());
        }
        Some(clauses)
    }

    /// One clause for each predicate, if the body lists them.
    fn by_predicate(self) -> Vec<Self> {
        let listed = self.body.iter().find_map(|part| match part {
            F::Test(variable, Filter::In(terms)) if self.head[1] == (*variable).into() => {
                Some((*variable, terms))
            }
            _ => None,
        });
        let Some((variable, terms)) = listed.filter(|it| it.0 != FOCUS) else { return vec![self] };
        let with = |term: &Term| {
            let value = Argument::Term(term.clone());
            let head =
                self.head.clone().map(|it| if it == variable.into() { value.clone() } else { it });
            let body = F::and(self.body.iter().map(|part| part.with(variable, &value))).conjuncts();
            Self { head, body, made: self.made.clone() }
        };
        terms.iter().map(with).collect()
    }

    /// From the head's subject to its object, where `$this` meets the test.
    pub fn walk(&self, is_focus: &NodeTest) -> Walk {
        let [subject, _, object] = &self.head;
        let root = subject.variable().unwrap_or(QueryVariable::MAX);
        let others: Vec<_> = [FOCUS].into_iter().chain(object.variable()).collect();
        let mut tree = SpanningTree::of(root, self.body.clone(), &others);
        tree.tests.extend(subject.term().map(NodeTest::is));
        tree.require(FOCUS, is_focus);
        let blank = Filter::Kind(Kinds { iri: false, blank: true, literal: false });
        let is_new = [Component::Filter(blank), Component::Closed(Vec::new())].map(NodeTest::Given);
        let is_new = NodeTest::And(is_new.into_iter().chain([NodeTest::Unknown]).collect());
        self.made.iter().for_each(|&variable| tree.require(variable, &is_new));
        match object {
            Argument::Variable(object) => tree.walk_to(*object),
            Argument::Term(term) => {
                Walk::Sequence(vec![Walk::test(tree.test()), Walk::Jump(term.clone())])
            }
        }
    }

    /// Whether its body leads from the head's subject to `$this`.
    pub fn is_anchored(&self) -> bool {
        let mut seen = Vec::new();
        if let Some(subject) = self.head[0].variable() {
            SpanningTree::grown(subject, &mut self.body.clone(), &mut seen);
        }
        seen.contains(&FOCUS)
    }
}

/// The query, whose solutions must bind the variables of the head, with a marker for each.
fn marked(sparql: &Sparql, head: &[TermPattern; 3]) -> Sparql {
    let mut marked = sparql.clone();
    let Query::Select { pattern, .. } = &mut marked.query else { return marked };
    let mut patterns = Vec::new();
    for (end, marker) in head.iter().zip(MARKERS) {
        let TermPattern::Variable(variable) = end else { continue };
        let expr = Expression::Bound(variable.clone());
        *pattern = GraphPattern::Filter { expr, inner: std::mem::take(pattern).into() };
        patterns.push(TriplePattern {
            subject: NamedNode::new_unchecked(marker).into(),
            predicate: Variable::new_unchecked(marker).into(),
            object: end.clone(),
        });
    }
    let right = GraphPattern::Bgp { patterns }.into();
    *pattern = GraphPattern::Join { left: std::mem::take(pattern).into(), right };
    marked
}

/// If the formula is a marker, its place in the head and what stands there.
fn marker(formula: &F) -> Option<(usize, &Argument)> {
    let F::Related(TermRelation::Triple, parts) = formula else { return None };
    let Term::NamedNode(subject) = parts[0].term()? else { return None };
    Some((MARKERS.iter().position(|&it| it == subject.as_str())?, &parts[2]))
}

/// Conjunctions of which one holds, for some values of the variables other than `kept`.
fn cases(formula: &F, kept: QueryVariable) -> Option<Vec<Vec<F>>> {
    let solved = |parts| {
        let all = F::and(parts);
        let variables = all.free_variables().into_iter().filter(|&it| it != kept).collect();
        Some(all.solved_for(variables).1).filter(|it| *it != F::FALSE).map(F::conjuncts)
    };
    Some(opened(formula)?.into_iter().filter_map(solved).collect())
}

/// Drops the outer quantifiers, and splits the disjunctions that are about more than one node.
fn opened(formula: &F) -> Option<Vec<Vec<F>>> {
    let has_marker = || formula.leaves().into_iter().any(|leaf| marker(leaf).is_some());
    let cases = match formula {
        F::And(parts) | F::Exists(_, parts) => {
            parts.iter().try_fold(vec![Vec::new()], |cases, part| {
                let more = opened(part).filter(|more| cases.len() * more.len() <= MOST_CASES)?;
                let longer =
                    |case: &Vec<F>| Vec::from_iter(more.iter().map(|it| [&case[..], it].concat()));
                Some(cases.iter().flat_map(longer).collect())
            })?
        }
        F::Or(parts) if formula.free_variables().len() > 1 || has_marker() => {
            parts.iter().map(opened).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => vec![vec![formula.clone()]],
    };
    (cases.len() <= MOST_CASES).then_some(cases)
}

/// A formula with no other free variable, as a test on this one.
fn roll_up(formula: &F, variable: QueryVariable) -> NodeTest {
    let each = |parts: &[F]| parts.iter().map(|part| roll_up(part, variable)).collect();
    match formula {
        F::And(parts) => NodeTest::And(each(parts)),
        F::Or(parts) => NodeTest::Or(each(parts)),
        F::Not(inner) => NodeTest::Not(roll_up(inner, variable).into()),
        F::Test(_, filter) => NodeTest::Given(Component::Filter(filter.clone())),
        F::Link(from, path, to) => match (from.term(), Walk::along(path), to.term()) {
            (None, walk, Some(end)) => NodeTest::some(walk, NodeTest::is(end)),
            (Some(end), walk, None) => NodeTest::some(walk.inverse(), NodeTest::is(end)),
            (Some(start), walk, Some(end)) => NodeTest::some(
                Walk::Sequence(vec![Walk::Jump(start.clone()), walk]),
                NodeTest::is(end),
            ),
            (None, walk, None) => {
                NodeTest::And(vec![NodeTest::some(walk, NodeTest::TRUE), NodeTest::Unknown])
            }
        },
        F::Exists(..) => cases(formula, variable).map_or(NodeTest::Unknown, |cases| {
            NodeTest::Or(
                cases.into_iter().map(|it| SpanningTree::of(variable, it, &[]).test()).collect(),
            )
        }),
        F::AtLeast(count, counted, body) => {
            let mut tree = SpanningTree::of(variable, body.clone().conjuncts(), &[*counted]);
            let (walk, values) = tree.branches.remove(0);
            tree.tests.push(NodeTest::Reaches(*count, walk, values.test().into()));
            tree.test()
        }
        F::InGraph(_) | F::Related(..) | F::Unknown => NodeTest::Unknown,
    }
}

/// A variable, what is said of it alone, and the variables that hang below it.
struct SpanningTree {
    variable: QueryVariable,
    tests: Vec<NodeTest>,
    branches: Vec<(Walk, Self)>,
}

impl SpanningTree {
    /// It has all the variables of the parts, and these others.
    fn of(root: QueryVariable, mut parts: Vec<F>, others: &[QueryVariable]) -> Self {
        let mut seen = Vec::new();
        let mut tree = Self::grown(root, &mut parts, &mut seen);
        let rest: Vec<_> =
            others.iter().copied().chain(parts.iter().flat_map(F::free_variables)).collect();
        for variable in rest {
            if !seen.contains(&variable) {
                tree.branches.push((Walk::Anywhere, Self::grown(variable, &mut parts, &mut seen)));
            }
        }
        tree.tests.extend((!parts.is_empty()).then_some(NodeTest::Unknown));
        tree
    }

    /// Takes the parts that it covers.
    fn grown(variable: QueryVariable, parts: &mut Vec<F>, seen: &mut Vec<QueryVariable>) -> Self {
        seen.push(variable);
        let own =
            parts.extract_if(.., |part| part.free_variables().iter().all(|&it| it == variable));
        let (tests, mut branches) =
            (own.map(|part| roll_up(&part, variable)).collect(), Vec::new());
        loop {
            let onwards = parts.iter().enumerate().find_map(|(place, part)| {
                let F::Link(Argument::Variable(from), path, Argument::Variable(to)) = part else {
                    return None;
                };
                match (
                    *from == variable && !seen.contains(to),
                    *to == variable && !seen.contains(from),
                ) {
                    (true, _) => Some((place, Walk::along(path), *to)),
                    (_, true) => Some((place, Walk::along(path).inverse(), *from)),
                    _ => None,
                }
            });
            let Some((place, walk, next)) = onwards else {
                return Self { variable, tests, branches };
            };
            parts.remove(place);
            branches.push((walk, Self::grown(next, parts, seen)));
        }
    }

    fn has(&self, variable: QueryVariable) -> bool {
        self.variable == variable || self.branches.iter().any(|it| it.1.has(variable))
    }

    fn require(&mut self, variable: QueryVariable, test: &NodeTest) {
        self.tests.extend((self.variable == variable).then(|| test.clone()));
        self.branches.iter_mut().for_each(|it| it.1.require(variable, test));
    }

    fn test(self) -> NodeTest {
        let below = self.branches.into_iter().map(|(walk, tree)| NodeTest::some(walk, tree.test()));
        NodeTest::And(self.tests.into_iter().chain(below).collect())
    }

    fn walk_to(mut self, goal: QueryVariable) -> Walk {
        let next =
            self.branches.iter().position(|it| it.1.has(goal)).map(|it| self.branches.remove(it));
        let onwards = next.into_iter().flat_map(|(walk, tree)| [walk, tree.walk_to(goal)]);
        Walk::Sequence([Walk::test(self.test())].into_iter().chain(onwards).collect())
    }
}
