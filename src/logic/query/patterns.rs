//! Graph patterns, read from the inside out as SPARQL evaluates them.
//!
//! Which variables a solution binds decides what a join or a filter does with it. So a pattern is
//! read as a list of [`MatchCase`]s, in each of which that is fixed: `UNION` adds cases, and
//! `OPTIONAL` makes one with a match and one without.

use std::rc::Rc;

use indexmap::IndexMap;
use oxrdf::{Term, Variable};
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, GraphPattern, PropertyPathExpression,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

use super::expressions::ConditionReader;
use super::{
    Argument, FOCUS, QueryFormula as F, QueryRole, QueryVariable, TermRelation, may_be_empty,
};
use crate::shapes::{Path, Sparql};
use crate::terms::Filter;

const MOST_CASES: usize = 128;
/// Each case with one solution doubles the formula of a count.
const MOST_SINGLES: usize = 3;
/// A query may have this many operators, counted once for each case that reads them.
const MOST_STEPS: usize = 10_000;

/// A pattern is too large, or processors differ on what it means.
pub(super) struct Unreadable;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Optionals {
    /// Their variables are [`BoundValue::Unread`].
    Skipped,
    Read,
}

/// What a variable of the query stands for.
#[derive(Clone)]
pub(super) enum BoundValue {
    Term(Argument),
    /// The value of an expression, or nothing if that is an error.
    Computed(Rc<(Expression, QueryBindings)>),
    Count(Rc<SolutionCount>),
    /// Any term, or nothing. The number tells it from others.
    Unread(usize),
}

/// How many terms meet a formula, plus how many of some conditions hold.
pub(super) struct SolutionCount {
    variable: QueryVariable,
    formula: F,
    singles: Vec<F>,
}

impl SolutionCount {
    pub fn reaches(&self, least: u64) -> F {
        self.reaches_with(least, &self.singles)
    }

    fn reaches_with(&self, least: u64, singles: &[F]) -> F {
        match singles.split_first() {
            Some((single, rest)) if least > 0 => {
                let with_it = F::and([single.clone(), self.reaches_with(least - 1, rest)]);
                F::or([self.reaches_with(least, rest), with_it])
            }
            _ => F::at_least(least, self.variable, self.formula.clone()),
        }
    }
}

impl PartialEq for BoundValue {
    /// Whether both come from the same place in the query.
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Term(one), Self::Term(other)) => one == other,
            (Self::Computed(one), Self::Computed(other)) => Rc::ptr_eq(one, other),
            (Self::Count(one), Self::Count(other)) => Rc::ptr_eq(one, other),
            (Self::Unread(one), Self::Unread(other)) => one == other,
            _ => false,
        }
    }
}

/// By name. A variable that is absent is unbound.
pub(super) type QueryBindings = IndexMap<String, BoundValue>;

/// One solution for each choice of the variables that meets the conditions.
#[derive(Clone)]
struct MatchCase {
    bindings: QueryBindings,
    variables: Vec<QueryVariable>,
    conditions: Vec<F>,
    /// Whether a choice can stand for several solutions, or several for one.
    is_uncountable: bool,
}

impl MatchCase {
    /// The one solution of the empty pattern.
    fn new(input: &QueryBindings) -> Self {
        let (variables, conditions) = Default::default();
        Self { bindings: input.clone(), variables, conditions, is_uncountable: false }
    }

    fn given(mut self, condition: F) -> Self {
        self.conditions.push(condition);
        self
    }

    fn is_possible(&self) -> bool {
        !self.conditions.contains(&F::FALSE)
    }

    fn has_solution(self) -> F {
        F::exists(self.variables, F::and(self.conditions))
    }
}

fn any_solution(cases: impl IntoIterator<Item = MatchCase>) -> F {
    F::or(cases.into_iter().map(MatchCase::has_solution))
}

type Cases = Result<Vec<MatchCase>, Unreadable>;

pub(super) struct PatternReader {
    optionals: Optionals,
    pre_bound: QueryBindings,
    last_variable: QueryVariable,
    /// The variables that are a subject wherever they are bound, and so no literal.
    subjects: FxHashSet<QueryVariable>,
    steps: usize,
}

impl PatternReader {
    pub fn new(optionals: Optionals) -> Self {
        let (pre_bound, subjects) = Default::default();
        Self { optionals, pre_bound, last_variable: FOCUS, subjects, steps: 0 }
    }

    pub fn query(mut self, sparql: &Sparql, role: QueryRole<'_>) -> Result<F, Unreadable> {
        for (name, term) in &sparql.bindings {
            let bound = match term {
                Term::BlankNode(_) => self.unread(),
                _ => BoundValue::Term(Argument::Term(term.clone())),
            };
            self.pre_bound.insert(name.as_str().into(), bound);
        }
        let text = sparql.query.to_string();
        for name in ["currentShape", "shapesGraph"].into_iter().filter(|it| text.contains(it)) {
            let bound = self.unread();
            self.pre_bound.insert(name.into(), bound);
        }
        let focus = Argument::from(FOCUS);
        if matches!(role, QueryRole::Constraint(_)) {
            self.pre_bound.insert("this".into(), BoundValue::Term(focus.clone()));
        }
        match (&sparql.query, role) {
            (Query::Select { pattern, .. }, QueryRole::Constraint(_)) => self.matches(pattern),
            (Query::Select { pattern, .. }, QueryRole::Target) => {
                let cases = self.pattern(pattern, &self.pre_bound.clone())?.into_iter();
                Ok(any_solution(cases.map(|case| {
                    let is_focus = is_bound_to(case.bindings.get("this"), &focus);
                    case.given(is_focus)
                })))
            }
            (Query::Ask { pattern, .. }, QueryRole::Constraint(path)) => {
                let value = self.variable();
                self.pre_bound.insert("value".into(), BoundValue::Term(value.into()));
                let is_value = match path {
                    Some(path) => F::link(focus, path.clone(), value.into()),
                    None => F::same(&focus, &value.into()),
                };
                Ok(F::exists(vec![value], F::and([is_value, self.matches(pattern)?.negated()])))
            }
            _ => Err(Unreadable),
        }
    }

    /// That the whole query has a solution, which no positive `LIMIT` changes.
    fn matches(&mut self, pattern: &GraphPattern) -> Result<F, Unreadable> {
        match pattern {
            GraphPattern::Slice { inner, start: 0, length: None | Some(1..) } => {
                self.matches(inner)
            }
            _ => self.exists(pattern, &self.pre_bound.clone()),
        }
    }

    pub fn exists(
        &mut self,
        pattern: &GraphPattern,
        input: &QueryBindings,
    ) -> Result<F, Unreadable> {
        Ok(any_solution(self.pattern(pattern, input)?))
    }

    pub fn is_subject(&self, argument: &Argument) -> bool {
        argument.variable().is_some_and(|variable| self.subjects.contains(&variable))
    }

    pub fn step(&mut self) -> Result<(), Unreadable> {
        self.steps += 1;
        if self.steps > MOST_STEPS { Err(Unreadable) } else { Ok(()) }
    }

    fn variable(&mut self) -> QueryVariable {
        self.last_variable += 1;
        self.last_variable
    }

    fn unread(&mut self) -> BoundValue {
        BoundValue::Unread(self.variable())
    }

    /// The solutions that extend `input`: the pre-bound variables, and those around an `EXISTS`.
    fn pattern(&mut self, pattern: &GraphPattern, input: &QueryBindings) -> Cases {
        use GraphPattern as P;
        self.step()?;
        let mut cases = match pattern {
            P::Bgp { patterns } => {
                let mut case = MatchCase::new(input);
                for triple in patterns {
                    self.triple(&mut case, &triple.subject, &triple.predicate, &triple.object);
                }
                vec![case]
            }
            P::Path { subject, path, object } => vec![self.path(input, subject, path, object)],
            P::Values { variables, bindings } => self.values(input, variables, bindings),
            P::Join { left, right } => {
                let (left, right) = (self.pattern(left, input)?, self.pattern(right, input)?);
                let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
                pairs.take(MOST_CASES + 1).map(|(one, other)| self.join(one, other)).collect()
            }
            P::Union { left, right } => {
                [self.pattern(left, input)?, self.pattern(right, input)?].concat()
            }
            P::LeftJoin { left, right, expression } => {
                self.optional(input, left, right, expression.as_ref())?
            }
            P::Minus { left, right } if input.is_empty() => self.minus(left, right)?,
            P::Filter { inner, expr } => {
                let cases = self.pattern(inner, input)?.into_iter();
                cases.map(|case| self.filtered(case, Some(expr))).collect::<Cases>()?
            }
            P::Extend { variable, .. } if input.contains_key(variable.as_str()) => {
                return Err(Unreadable);
            }
            P::Extend { inner, variable, expression } => {
                let cases = self.pattern(inner, input)?.into_iter();
                cases.map(|case| self.extended(case, variable, expression)).collect()
            }
            P::Project { inner, variables } => self.projected(input, inner, variables)?,
            P::Group { inner, variables, aggregates } => {
                vec![self.grouped(input, inner, variables, aggregates)?]
            }
            P::OrderBy { inner, .. } => self.pattern(inner, input)?,
            P::Distinct { inner } | P::Reduced { inner } => {
                let cases = self.pattern(inner, input)?.into_iter();
                cases.map(|case| MatchCase { is_uncountable: true, ..case }).collect()
            }
            P::Slice { inner, .. } | P::Minus { left: inner, .. } => {
                self.pattern(inner, input)?.into_iter().map(|it| it.given(F::Unknown)).collect()
            }
            P::Graph { .. } => {
                vec![self.skipping(MatchCase::new(input), pattern).given(F::Unknown)]
            }
            P::Lateral { .. } | P::Service { .. } => return Err(Unreadable),
        };
        if cases.len() > MOST_CASES {
            return Err(Unreadable);
        }
        cases.retain(MatchCase::is_possible);
        Ok(cases)
    }

    /// The term that a name stands for in a triple or a table, which binds it if nothing has.
    fn named(&mut self, case: &mut MatchCase, name: String) -> Argument {
        let old = case.bindings.get(&name);
        if let Some(BoundValue::Term(argument)) = old {
            return argument.clone();
        }
        case.conditions.extend(old.map(|_| F::Unknown));
        let variable = self.variable();
        case.variables.push(variable);
        case.bindings.insert(name, BoundValue::Term(variable.into()));
        variable.into()
    }

    fn end(&mut self, case: &mut MatchCase, end: &TermPattern) -> Argument {
        match end {
            TermPattern::NamedNode(iri) => Argument::Term(iri.clone().into()),
            TermPattern::Literal(literal) => Argument::Term(literal.clone().into()),
            TermPattern::Variable(variable) => self.named(case, variable.as_str().into()),
            TermPattern::BlankNode(node) => self.named(case, node.to_string()),
        }
    }

    fn triple(
        &mut self,
        case: &mut MatchCase,
        subject: &TermPattern,
        predicate: &NamedNodePattern,
        object: &TermPattern,
    ) {
        let ends = [subject, &predicate.clone().into(), object].map(|end| self.end(case, end));
        self.subjects.extend(ends[0].variable().filter(|it| case.variables.contains(it)));
        case.conditions.push(TermRelation::Triple.of(ends.into()));
    }

    fn path(
        &mut self,
        input: &QueryBindings,
        subject: &TermPattern,
        written: &PropertyPathExpression,
        object: &TermPattern,
    ) -> MatchCase {
        use PropertyPathExpression::{OneOrMore, ZeroOrMore, ZeroOrOne};
        use TermPattern::{BlankNode, Variable};
        let mut case = MatchCase::new(input);
        let (from, to) = (self.end(&mut case, subject), self.end(&mut case, object));
        // Each way through a sequence or an alternative is a solution of its own.
        case.is_uncountable = !matches!(written, ZeroOrMore(_) | ZeroOrOne(_) | OneOrMore(_));
        let Some(path) = as_path(written) else { return case.given(F::Unknown) };
        // A walk of no length stays at a node of the graph, or at a constant that is written there.
        let may_stay = match (subject, object) {
            _ if !may_be_empty(&path) => F::TRUE,
            (Variable(_) | BlankNode(_), Variable(_) | BlankNode(_)) => F::InGraph(from.clone()),
            (Variable(_), _) | (_, Variable(_))
                if matches!(written, ZeroOrMore(_) | ZeroOrOne(_)) =>
            {
                F::TRUE
            }
            _ => F::or([F::InGraph(from.clone()), F::Unknown]),
        };
        case.given(F::link(from, path, to)).given(may_stay)
    }

    fn values(
        &mut self,
        input: &QueryBindings,
        names: &[Variable],
        rows: &[Vec<Option<GroundTerm>>],
    ) -> Vec<MatchCase> {
        // Rows that bind the same variables are one case.
        let mut tables = IndexMap::<Vec<bool>, Vec<_>>::new();
        for row in rows {
            tables.entry(row.iter().map(Option::is_some).collect()).or_default().push(row);
        }
        let case = |(is_bound, rows): (Vec<bool>, Vec<&Vec<Option<GroundTerm>>>)| {
            let mut case = MatchCase { is_uncountable: true, ..MatchCase::new(input) };
            let names = names.iter().zip(is_bound).filter(|(_, is_bound)| *is_bound);
            let columns: Vec<_> =
                names.map(|(name, _)| self.named(&mut case, name.as_str().into())).collect();
            case.given(F::or(rows.into_iter().map(|row| {
                F::and(columns.iter().zip(row.iter().flatten()).map(|(column, term)| {
                    F::test(column, Filter::In([term.clone().into()].into_iter().collect()))
                }))
            })))
        };
        tables.into_iter().map(case).collect()
    }

    fn join(&mut self, one: &MatchCase, other: &MatchCase) -> MatchCase {
        let mut case = one.clone();
        case.variables.extend(&other.variables);
        case.conditions.extend_from_slice(&other.conditions);
        case.is_uncountable |= other.is_uncountable;
        for (name, new) in &other.bindings {
            let (agree, bound) = match (one.bindings.get(name), new) {
                (None, _) => (F::TRUE, new.clone()),
                (Some(old), _) if old == new => continue,
                (Some(BoundValue::Term(old)), BoundValue::Term(new)) => {
                    let kept = if self.is_subject(new) { new } else { old };
                    (F::same(old, new), BoundValue::Term(kept.clone()))
                }
                (Some(term @ BoundValue::Term(_)), _) | (_, term @ BoundValue::Term(_)) => {
                    (F::Unknown, term.clone())
                }
                _ => (F::Unknown, self.unread()),
            };
            case.conditions.push(agree);
            case.bindings.insert(name.clone(), bound);
        }
        case
    }

    fn filtered(
        &mut self,
        case: MatchCase,
        filter: Option<&Expression>,
    ) -> Result<MatchCase, Unreadable> {
        let Some(filter) = filter else { return Ok(case) };
        let condition = ConditionReader::new(self, &case.bindings).is(true, filter)?;
        Ok(case.given(condition))
    }

    /// The case, in which nothing is known of the variables that the pattern may bind.
    fn skipping(&mut self, mut case: MatchCase, pattern: &GraphPattern) -> MatchCase {
        pattern.on_in_scope_variable(|name| {
            if !matches!(case.bindings.get(name.as_str()), Some(BoundValue::Term(_))) {
                case.bindings.insert(name.as_str().into(), self.unread());
            }
        });
        MatchCase { is_uncountable: true, ..case }
    }

    fn optional(
        &mut self,
        input: &QueryBindings,
        left: &GraphPattern,
        right: &GraphPattern,
        filter: Option<&Expression>,
    ) -> Cases {
        let left = self.pattern(left, input)?;
        if self.optionals == Optionals::Skipped {
            return Ok(left.into_iter().map(|case| self.skipping(case, right)).collect());
        }
        let (right, mut cases) = (self.pattern(right, input)?, Vec::new());
        for one in left {
            let mut additions = Vec::new();
            for other in &right {
                self.step()?;
                let addition = self.join(&MatchCase::new(&one.bindings), other);
                additions.push(self.filtered(addition, filter)?);
            }
            let unbound = MatchCase { bindings: QueryBindings::new(), ..one.clone() };
            cases.extend(additions.iter().map(|addition| self.join(&unbound, addition)));
            cases.push(one.given(any_solution(additions).negated()));
        }
        Ok(cases)
    }

    /// A solution is removed by one that agrees with it on at least one variable, and on all.
    fn minus(&mut self, left: &GraphPattern, right: &GraphPattern) -> Cases {
        let none = QueryBindings::new();
        let (left, right) = (self.pattern(left, &none)?, self.pattern(right, &none)?);
        let remaining = left.into_iter().map(|one| {
            let meeting = right
                .iter()
                .filter(|other| other.bindings.keys().any(|it| one.bindings.contains_key(it)));
            let removed =
                any_solution(meeting.map(|other| self.join(&MatchCase::new(&one.bindings), other)));
            one.given(removed.negated())
        });
        Ok(remaining.collect())
    }

    fn extended(&mut self, mut case: MatchCase, name: &Variable, value: &Expression) -> MatchCase {
        let bound = match value {
            // `GROUP BY` can bind a variable again.
            _ if case.bindings.contains_key(name.as_str()) => Some(self.unread()),
            Expression::Variable(other) => case.bindings.get(other.as_str()).cloned(),
            Expression::NamedNode(iri) => {
                Some(BoundValue::Term(Argument::Term(iri.clone().into())))
            }
            _ => Some(BoundValue::Computed((value.clone(), case.bindings.clone()).into())),
        };
        case.bindings.extend(bound.map(|bound| (name.as_str().into(), bound)));
        case
    }

    fn projected(
        &mut self,
        input: &QueryBindings,
        inner: &GraphPattern,
        names: &[Variable],
    ) -> Cases {
        let pre_bound = self.pre_bound.clone();
        let is_seen = |name: &String, _: &mut BoundValue| {
            pre_bound.contains_key(name) || names.iter().any(|it| it.as_str() == name)
        };
        let mut seen = input.clone();
        seen.retain(is_seen);
        let cases = self.pattern(inner, &seen)?.into_iter().map(|mut case| {
            case.bindings.retain(is_seen);
            self.join(&MatchCase::new(input), &case)
        });
        Ok(cases.collect())
    }

    fn grouped(
        &mut self,
        input: &QueryBindings,
        inner: &GraphPattern,
        keys: &[Variable],
        aggregates: &[(Variable, AggregateExpression)],
    ) -> Result<MatchCase, Unreadable> {
        let (mut members, mut group) = (self.pattern(inner, input)?, MatchCase::new(input));
        let mut has_known_keys = true;
        for name in keys.iter().map(Variable::as_str) {
            if members.iter().all(|it| matches!(it.bindings.get(name), Some(BoundValue::Term(_)))) {
                let key = self.named(&mut group, name.into());
                for member in &mut members {
                    member.conditions.push(is_bound_to(member.bindings.get(name), &key));
                }
            } else {
                (has_known_keys, group.is_uncountable) = (false, true);
                group.bindings.insert(name.into(), self.unread());
            }
        }
        for (name, aggregate) in aggregates {
            let count = self.count(&members, aggregate).filter(|_| has_known_keys);
            let bound = count.map_or_else(|| self.unread(), |it| BoundValue::Count(it.into()));
            group.bindings.insert(name.as_str().into(), bound);
        }
        // Without a key, even no solutions make a group.
        Ok(if keys.is_empty() { group } else { group.given(any_solution(members)) })
    }

    /// What the aggregate counts, if a formula can say it.
    fn count(
        &mut self,
        members: &[MatchCase],
        aggregate: &AggregateExpression,
    ) -> Option<SolutionCount> {
        let (name, is_distinct) = match aggregate {
            AggregateExpression::CountSolutions { distinct: false } => (None, false),
            AggregateExpression::FunctionCall {
                name: AggregateFunction::Count,
                expr: Expression::Variable(name),
                distinct,
            } => (Some(name.as_str()), *distinct),
            _ => return None,
        };
        let (counted, mut cases, mut singles) = (self.variable(), Vec::new(), Vec::new());
        for member in members {
            let term = match name.map(|name| member.bindings.get(name)) {
                Some(None) => continue,
                Some(Some(BoundValue::Term(term))) if is_distinct => term.clone(),
                // Solutions can be counted by the one variable in which they differ.
                None | Some(Some(BoundValue::Term(_))) if !member.is_uncountable => {
                    let conditions = F::and(member.conditions.clone());
                    match conditions.solved_for(member.variables.clone()).0[..] {
                        [only] if cases.is_empty() => only.into(),
                        [] if singles.len() < MOST_SINGLES => {
                            singles.push(member.clone().has_solution());
                            continue;
                        }
                        _ => return None,
                    }
                }
                _ => return None,
            };
            cases.push(member.clone().given(F::same(&counted.into(), &term)));
        }
        Some(SolutionCount { variable: counted, formula: any_solution(cases), singles })
    }
}

fn is_bound_to(bound: Option<&BoundValue>, term: &Argument) -> F {
    match bound {
        Some(BoundValue::Term(own)) => F::same(term, own),
        Some(_) => F::Unknown,
        None => F::FALSE,
    }
}

/// `None` for a path with a negated set of predicates, which SHACL does not have.
fn as_path(path: &PropertyPathExpression) -> Option<Path> {
    use PropertyPathExpression as P;
    Some(match path {
        P::NamedNode(predicate) => Path::Predicate(predicate.clone()),
        P::Reverse(inner) => Path::Inverse(as_path(inner)?.into()),
        P::Sequence(first, rest) => Path::Sequence(vec![as_path(first)?, as_path(rest)?]),
        P::Alternative(one, other) => Path::Alternative(vec![as_path(one)?, as_path(other)?]),
        P::ZeroOrMore(inner) => Path::ZeroOrMore(as_path(inner)?.into()),
        P::OneOrMore(inner) => Path::OneOrMore(as_path(inner)?.into()),
        P::ZeroOrOne(inner) => Path::ZeroOrOne(as_path(inner)?.into()),
        P::NegatedPropertySet(_) => return None,
    })
}
