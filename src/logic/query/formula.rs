//! Formulas about the terms and triples of a graph.
//!
//! The constructors keep three invariants. A negation stands only on a leaf or a quantifier. The
//! parts of an `Exists` are linked by its variables, and none is an equality that could be solved.
//! No quantifier stands inside another of the same variable, so substitution captures nothing.

use std::collections::BTreeSet;

use oxrdf::Term;

use super::TermRelation;
use crate::shapes::Path;
use crate::terms::Filter;

pub(crate) type QueryVariable = usize;

/// The one free variable of a query's formula.
pub(crate) const FOCUS: QueryVariable = 0;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Argument {
    Variable(QueryVariable),
    /// Never a blank node.
    Term(Term),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum QueryFormula {
    /// The second is a value of the path at the first, as in SHACL. The path is no inverse.
    Link(Argument, Path, Argument),
    /// It is the subject or the object of some triple.
    InGraph(Argument),
    Test(QueryVariable, Filter),
    Related(TermRelation, Vec<Argument>),
    /// Something that was not read. Two of these have nothing to do with each other.
    Unknown,
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Exists(Vec<QueryVariable>, Vec<Self>),
    /// At least so many terms, two or more, meet the formula.
    AtLeast(u64, QueryVariable, Box<Self>),
}

impl QueryFormula {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    pub fn constant(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub fn link(from: Argument, path: Path, to: Argument) -> Self {
        match path {
            Path::Inverse(inner) => Self::link(to, *inner, from),
            _ if from == to && may_be_empty(&path) => Self::TRUE,
            _ => Self::Link(from, path, to),
        }
    }

    pub fn test(argument: &Argument, filter: Filter) -> Self {
        match argument {
            Argument::Variable(variable) => Self::Test(*variable, filter),
            Argument::Term(term) => {
                filter.try_accepts(term.as_ref()).map_or(Self::Unknown, Self::constant)
            }
        }
    }

    pub fn same(one: &Argument, other: &Argument) -> Self {
        TermRelation::Same.of(vec![one.clone(), other.clone()])
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Unknown => self,
            Self::Not(inner) => *inner,
            Self::And(parts) => Self::or(parts.into_iter().map(Self::negated)),
            Self::Or(parts) => Self::and(parts.into_iter().map(Self::negated)),
            _ => Self::Not(self.into()),
        }
    }

    /// The formula if `holds`, and otherwise its negation.
    pub fn signed(self, holds: bool) -> Self {
        if holds { self } else { self.negated() }
    }

    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts.into_iter().flat_map(Self::conjuncts) {
            if part == Self::FALSE || flat.iter().any(|other| part.is_opposite_of(other)) {
                return Self::FALSE;
            }
            if !flat.contains(&part) {
                flat.push(part);
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::And(flat) }
    }

    /// The lists of one variable become one list.
    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        let disjuncts = |part| if let Self::Or(inner) = part { inner } else { vec![part] };
        let (mut flat, mut lists) = (Vec::new(), indexmap::IndexMap::<_, Vec<Term>>::new());
        for part in parts.into_iter().flat_map(disjuncts) {
            match part {
                Self::Test(variable, Filter::In(terms)) => {
                    lists.entry(variable).or_default().extend(terms.iter().cloned());
                }
                _ if part == Self::TRUE || flat.iter().any(|it| part.is_opposite_of(it)) => {
                    return Self::TRUE;
                }
                _ if flat.contains(&part) => {}
                _ => flat.push(part),
            }
        }
        let list = |(variable, terms): (_, Vec<_>)| {
            Self::Test(variable, Filter::In(terms.into_iter().collect()))
        };
        flat.extend(lists.into_iter().map(list));
        if flat.len() == 1 { flat.remove(0) } else { Self::Or(flat) }
    }

    pub fn exists(variables: Vec<QueryVariable>, body: Self) -> Self {
        let (mut variables, body) = body.solved_for(variables);
        let mut parts = body.knowing_its_nodes().conjuncts();
        while let Some(place) = (0..parts.len()).find(|&place| can_be_opened(&parts, place)) {
            let Self::Exists(more, inner) = parts.remove(place) else { unreachable!() };
            variables.extend(more);
            parts.extend(inner);
        }
        let is_bound = |part: &Self| variables.iter().any(|&variable| part.mentions(variable));
        let (mut bound, mut free): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_bound);
        for &variable in &variables {
            let (linked, group, rest) = linked_to(variable, &variables, bound);
            free.extend((!group.is_empty()).then_some(Self::Exists(linked, group)));
            bound = rest;
        }
        Self::and(free)
    }

    pub fn at_least(count: u64, variable: QueryVariable, body: Self) -> Self {
        match count {
            0 => Self::TRUE,
            1 => Self::exists(vec![variable], body),
            _ => {
                let parts = body.factored().conjuncts().into_iter();
                let (bound, free): (Vec<_>, Vec<_>) = parts.partition(|it| it.mentions(variable));
                let is_too_few = |part: &Self| match part {
                    Self::Test(_, Filter::In(terms)) => (terms.len() as u64) < count,
                    _ => matches!(part, Self::Related(TermRelation::Same, _)),
                };
                if bound.iter().any(is_too_few) {
                    return Self::FALSE;
                }
                let counted = Self::AtLeast(count, variable, Self::and(bound).into());
                Self::and(free.into_iter().chain([counted]))
            }
        }
    }

    /// Takes out of a disjunction what all its cases have in common.
    fn factored(self) -> Self {
        let Self::Or(cases) = &self else { return self };
        let is_common = |part: &&Self| cases.iter().all(|case| case.parts().contains(part));
        let own = |case: &Self| Self::and(case.parts().iter().filter(|it| !is_common(it)).cloned());
        let common = cases.iter().take(1).flat_map(Self::parts).filter(is_common).cloned();
        Self::and(common.chain([Self::or(cases.iter().map(own))]))
    }

    /// Replaces each of these variables that a part equates with another, and returns the rest.
    pub fn solved_for(self, mut variables: Vec<QueryVariable>) -> (Vec<QueryVariable>, Self) {
        let solution = self.parts().iter().find_map(|part| {
            let Self::Related(TermRelation::Same, sides) = part else { return None };
            [(1, 0), (0, 1)].into_iter().find_map(|(solved, other)| {
                let place = variables.iter().position(|&it| sides[solved] == it.into())?;
                Some((place, sides[other].clone()))
            })
        });
        match solution {
            Some((place, value)) => {
                self.with(variables.remove(place), &value).solved_for(variables)
            }
            None => (variables, self),
        }
    }

    /// Drops the question whether a term is in the graph where the formula's other parts settle it.
    fn knowing_its_nodes(self) -> Self {
        if !self.leaves().iter().any(|leaf| matches!(leaf, Self::InGraph(_))) {
            return self;
        }
        let (mut nodes, mut kept) = (self.linked_nodes(Vec::new()), Vec::new());
        for part in self.parts() {
            if let Self::InGraph(node) = part
                && !nodes.contains(&node)
            {
                kept.push(part.clone());
                nodes = self.linked_nodes([nodes, vec![node]].concat());
            }
        }
        let rest = self.rebuilt(&|leaf| match leaf {
            Self::InGraph(node) if nodes.contains(&node) => Self::TRUE,
            _ => leaf.clone(),
        });
        Self::and([rest].into_iter().chain(kept))
    }

    /// Some nodes of the graph, and the terms that must then be nodes too if the links hold.
    fn linked_nodes<'f>(&'f self, mut nodes: Vec<&'f Argument>) -> Vec<&'f Argument> {
        let mut before = None;
        while before.replace(nodes.len()) != Some(nodes.len()) {
            for part in self.parts() {
                let Self::Link(from, path, to) = part else { continue };
                if !may_be_empty(path) || nodes.contains(&from) || nodes.contains(&to) {
                    for end in [from, to] {
                        nodes.extend((!nodes.contains(&end)).then_some(end));
                    }
                }
            }
        }
        nodes
    }

    /// The formula with a value in the place of a free variable.
    pub fn with(&self, variable: QueryVariable, value: &Argument) -> Self {
        self.rebuilt(&|leaf| {
            leaf.leaf_with(|it| if it == variable { value.clone() } else { it.into() })
        })
    }

    /// The formula with a variable of its own, from `next` on, for each quantifier.
    pub fn renamed_apart(&self, next: &mut QueryVariable) -> Self {
        self.renamed(next, &mut Vec::new())
    }

    fn renamed(&self, next: &mut usize, names: &mut Vec<(QueryVariable, QueryVariable)>) -> Self {
        let depth = names.len();
        for &variable in self.quantified() {
            names.push((variable, *next));
            *next += 1;
        }
        let new: Vec<_> = names[depth..].iter().map(|name| name.1).collect();
        let mut parts: Vec<_> = self.children().iter().map(|it| it.renamed(next, names)).collect();
        names.truncate(depth);
        match self {
            Self::Not(_) => Self::Not(parts.remove(0).into()),
            Self::And(_) => Self::And(parts),
            Self::Or(_) => Self::Or(parts),
            Self::Exists(..) => Self::Exists(new, parts),
            Self::AtLeast(count, ..) => Self::AtLeast(*count, new[0], parts.remove(0).into()),
            leaf => leaf.leaf_with(|old| {
                names.iter().find(|name| name.0 == old).map_or(old, |name| name.1).into()
            }),
        }
    }

    /// The formula with another in the place of each leaf.
    pub fn rebuilt(&self, replace: &dyn Fn(&Self) -> Self) -> Self {
        let parts = self.children().iter().map(|part| part.rebuilt(replace));
        match self {
            Self::Not(_) => Self::and(parts).negated(),
            Self::And(_) => Self::and(parts),
            Self::Or(_) => Self::or(parts),
            // Only what has changed is simplified again, or nesting would multiply the work.
            Self::Exists(variables, old) => match parts.collect::<Vec<_>>() {
                new if new == *old => self.clone(),
                new => Self::exists(variables.clone(), Self::and(new)),
            },
            Self::AtLeast(count, variable, _) => {
                Self::at_least(*count, *variable, Self::and(parts))
            }
            leaf => replace(leaf),
        }
    }

    fn leaf_with(&self, value: impl Fn(QueryVariable) -> Argument) -> Self {
        let new =
            |argument: &Argument| argument.variable().map_or_else(|| argument.clone(), &value);
        match self {
            Self::Link(from, path, to) => Self::link(new(from), path.clone(), new(to)),
            Self::InGraph(node) => Self::InGraph(new(node)),
            Self::Test(variable, filter) => Self::test(&value(*variable), filter.clone()),
            Self::Related(relation, arguments) => relation.of(arguments.iter().map(new).collect()),
            _ => self.clone(),
        }
    }

    pub fn conjuncts(self) -> Vec<Self> {
        if let Self::And(parts) = self { parts } else { vec![self] }
    }

    fn parts(&self) -> &[Self] {
        if let Self::And(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    fn children(&self) -> &[Self] {
        match self {
            Self::And(parts) | Self::Or(parts) | Self::Exists(_, parts) => parts,
            Self::Not(inner) | Self::AtLeast(_, _, inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    fn quantified(&self) -> &[QueryVariable] {
        match self {
            Self::Exists(variables, _) => variables,
            Self::AtLeast(_, variable, _) => std::slice::from_ref(variable),
            _ => &[],
        }
    }

    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Not(_) | Self::And(_) | Self::Or(_) | Self::Exists(..) | Self::AtLeast(..) => {
                self.children().iter().flat_map(Self::leaves).collect()
            }
            leaf => vec![leaf],
        }
    }

    /// What a leaf is about.
    pub fn arguments(&self) -> Vec<Argument> {
        match self {
            Self::Link(from, _, to) => vec![from.clone(), to.clone()],
            Self::InGraph(node) => vec![node.clone()],
            Self::Test(variable, _) => vec![(*variable).into()],
            Self::Related(_, arguments) => arguments.clone(),
            _ => Vec::new(),
        }
    }

    pub fn free_variables(&self) -> BTreeSet<QueryVariable> {
        let mut free: BTreeSet<_> =
            self.arguments().iter().filter_map(Argument::variable).collect();
        free.extend(self.children().iter().flat_map(Self::free_variables));
        free.retain(|variable| !self.quantified().contains(variable));
        free
    }

    /// Whether the variable occurs, free or bound.
    pub fn mentions(&self, variable: QueryVariable) -> bool {
        let is_it = |argument: &Argument| argument.variable() == Some(variable);
        match self {
            Self::Link(from, _, to) => is_it(from) || is_it(to),
            Self::InGraph(node) => is_it(node),
            Self::Test(tested, _) => *tested == variable,
            Self::Related(_, arguments) => arguments.iter().any(is_it),
            _ => {
                self.quantified().contains(&variable)
                    || self.children().iter().any(|part| part.mentions(variable))
            }
        }
    }

    fn is_opposite_of(&self, other: &Self) -> bool {
        let denies = |one: &Self, other: &Self| matches!(one, Self::Not(it) if **it == *other);
        (denies(self, other) || denies(other, self)) && !self.leaves().contains(&&Self::Unknown)
    }
}

/// Whether a part is an `Exists` between several variables, whose own occur in no other part.
fn can_be_opened(parts: &[QueryFormula], place: usize) -> bool {
    let QueryFormula::Exists(own, _) = &parts[place] else { return false };
    let mut others = parts[..place].iter().chain(&parts[place + 1..]);
    parts[place].free_variables().len() > 1
        && others.all(|other| own.iter().all(|&variable| !other.mentions(variable)))
}

/// The variables and the parts that are reached from `start` by way of `variables`, and the other
/// parts.
pub(crate) fn linked_to(
    start: QueryVariable,
    variables: &[QueryVariable],
    mut rest: Vec<QueryFormula>,
) -> (Vec<QueryVariable>, Vec<QueryFormula>, Vec<QueryFormula>) {
    let (mut linked, mut group, mut done) = (vec![start], Vec::new(), 0);
    while let Some(&variable) = linked.get(done) {
        for part in rest.extract_if(.., |part| part.mentions(variable)) {
            let new = variables.iter().filter(|it| !linked.contains(it) && part.mentions(**it));
            linked.extend(new.collect::<Vec<_>>());
            group.push(part);
        }
        done += 1;
    }
    (linked, group, rest)
}

/// Whether the path can end where it starts, without a step. A query may also need that term to be
/// in the graph, which [`QueryFormula::InGraph`] says.
pub(crate) fn may_be_empty(path: &Path) -> bool {
    match path {
        Path::Predicate(_) => false,
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => true,
        Path::Inverse(inner) | Path::OneOrMore(inner) => may_be_empty(inner),
        Path::Sequence(parts) => parts.iter().all(may_be_empty),
        Path::Alternative(parts) => parts.iter().any(may_be_empty),
    }
}

impl Argument {
    pub fn term(&self) -> Option<&Term> {
        if let Self::Term(term) = self { Some(term) } else { None }
    }

    pub fn variable(&self) -> Option<QueryVariable> {
        if let Self::Variable(variable) = self { Some(*variable) } else { None }
    }
}

impl From<QueryVariable> for Argument {
    fn from(variable: QueryVariable) -> Self {
        Self::Variable(variable)
    }
}
