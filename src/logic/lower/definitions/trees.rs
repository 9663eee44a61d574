//! Rolls a formula with one free variable up into a rule.
//!
//! Where its variables are linked without a cycle, and each filter looks at one of them, the formula
//! is a shape in another syntax. Elsewhere the rule errs to the [`BoundSide`] that was asked for.

use oxrdf::NamedNode;
use oxrdf::vocab::xsd;

use super::Definitions;
use crate::logic::query::{
    Argument, QueryFormula as F, QueryVariable, TermRelation, is_ordered_number, linked_to,
};
use crate::logic::{Atom, Role, Route, RuleId};
use crate::shapes::Path;
use crate::terms::Filter;

/// Splitting into cases multiplies, so only this many quantifiers are looked at.
const MOST_STEPS: usize = 1000;
/// A variable is replaced by each member of a list of up to this size.
const MOST_MEMBERS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum BoundSide {
    /// The rule holds only where the formula does.
    Sufficient,
    /// The rule holds wherever the formula does.
    Necessary,
}

impl BoundSide {
    fn opposite(self) -> Self {
        if self == Self::Sufficient { Self::Necessary } else { Self::Sufficient }
    }
}

pub(super) struct RollUp<'r, 'a> {
    definitions: &'r mut Definitions<'a>,
    /// Whether every rule so far says just what its formula says.
    pub is_exact: bool,
    steps: usize,
}

impl<'r, 'a> RollUp<'r, 'a> {
    pub fn new(definitions: &'r mut Definitions<'a>) -> Self {
        Self { definitions, is_exact: true, steps: 0 }
    }

    pub fn rule(&mut self, formula: &F, at: QueryVariable, side: BoundSide) -> RuleId {
        let here = Argument::from(at);
        match formula {
            F::Not(inner) => {
                let inner = self.rule(inner, at, side.opposite());
                self.definitions.rules.not(inner)
            }
            F::And(parts) | F::Or(parts) => {
                let parts = parts.iter().map(|part| self.rule(part, at, side)).collect();
                let rules = &mut self.definitions.rules;
                if matches!(formula, F::And(_)) { rules.and(parts) } else { rules.or(parts) }
            }
            F::Test(_, Filter::In(terms)) => self.definitions.one_of(terms),
            F::Test(_, filter) => self.definitions.rules.filter(filter.clone()),
            F::InGraph(node) if *node == here => {
                let rules = &mut self.definitions.rules;
                let steps = rules.signature.data_steps().into_iter();
                let edges =
                    steps.flat_map(|it| [it, it.inverse()]).map(|it| rules.has(it)).collect();
                rules.or(edges)
            }
            F::Link(..) if let Some((path, end)) = seen_from(formula, at) => {
                self.link(&path, end, side)
            }
            F::Exists(variables, parts) if formula.mentions(at) && self.steps < MOST_STEPS => {
                self.steps += 1;
                self.exists(variables, parts, at, side)
            }
            F::AtLeast(count, variable, body) => {
                let parts = body.clone().conjuncts();
                self.along_edge(*count, &[*variable], &parts, at, side).unwrap_or_else(|| {
                    let some = F::at_least(1, *variable, F::clone(body));
                    self.rule(&F::and([some, F::Unknown]), at, side)
                })
            }
            _ => self.unknown(side),
        }
    }

    fn unknown(&mut self, side: BoundSide) -> RuleId {
        self.is_exact = false;
        if side == BoundSide::Necessary { RuleId::TOP } else { RuleId::BOTTOM }
    }

    fn route(&mut self, path: &Path) -> Route {
        Route::of(path, &mut self.definitions.rules.signature)
    }

    /// A link to a constant, or back to where it starts.
    fn link(&mut self, path: &Path, end: &Argument, side: BoundSide) -> RuleId {
        let goal = match (end, self.route(path)) {
            (Argument::Term(term), _) => self.definitions.rules.name(term),
            (_, Route::Edge(steps)) => {
                let rules = &mut self.definitions.rules;
                let loops =
                    steps.iter().map(|it| rules.atom(Atom::Loop(it.forwards()), Vec::new()));
                let loops = loops.collect();
                return rules.or(loops);
            }
            _ => self.unknown(side),
        };
        let route = self.route(path);
        self.definitions.rules.exists(&route, goal)
    }

    fn exists(
        &mut self,
        variables: &[QueryVariable],
        parts: &[F],
        at: QueryVariable,
        side: BoundSide,
    ) -> RuleId {
        if let Some(rule) = self.along_edge(1, variables, parts, at, side) {
            return rule;
        }
        let exact = by_cases(variables, parts)
            .or_else(|| by_members(variables, parts))
            .or_else(|| by_counting(variables, parts));
        if let Some(formula) = exact {
            return self.rule(&formula, at, side);
        }
        let Some(blurred) = blurred(variables, parts) else {
            self.is_exact = false;
            return self.rule(&without_cycle(variables, parts, at, side), at, side);
        };
        let mut both = vec![self.rule(&blurred, at, side)];
        both.extend(self.by_order(variables, parts, at, side));
        let rules = &mut self.definitions.rules;
        if side == BoundSide::Necessary { rules.and(both) } else { rules.or(both) }
    }

    /// The rule, if all that the parts say of `at` is how it is linked to one variable.
    fn along_edge(
        &mut self,
        count: u64,
        variables: &[QueryVariable],
        parts: &[F],
        at: QueryVariable,
        side: BoundSide,
    ) -> Option<RuleId> {
        let (near, far): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.mentions(at));
        let (mut next, mut present, mut absent) = (None, Vec::new(), Vec::new());
        for part in near {
            let (link, routes) = match part {
                F::Not(link) => (&**link, &mut absent),
                link => (link, &mut present),
            };
            let (path, end) = seen_from(link, at)?;
            if *next.get_or_insert(end) != end {
                return None;
            }
            routes.push(self.route(&path));
        }
        let (next, first) = (next?.variable()?, present.first()?);
        let role = match (&present[1..], &absent[..]) {
            ([], []) => None,
            _ => Some(role(&present, &absent)?),
        };
        let others = variables.iter().copied().filter(|&it| it != next).collect();
        let beyond = F::exists(others, F::and(far.into_iter().cloned()));
        let beyond = self.rule(&beyond, next, side);
        let rules = &mut self.definitions.rules;
        Some(match role {
            Some(role) => rules.count(count, role, beyond),
            None => rules.at_least(count, first, beyond),
        })
    }

    /// What `sh:lessThan` and its kin say of an order between the values of two paths.
    fn by_order(
        &mut self,
        variables: &[QueryVariable],
        parts: &[F],
        at: QueryVariable,
        side: BoundSide,
    ) -> Option<RuleId> {
        let (is_strict, ends) = parts.iter().find_map(|part| match part {
            F::Related(order @ (TermRelation::Less | TermRelation::LessOrEqual), ends) => {
                Some((*order == TermRelation::Less, ends))
            }
            _ => None,
        })?;
        let path_to = |end: &Argument| {
            let mut links = parts.iter().filter_map(|part| seen_from(part, at));
            links.find(|link| link.1 == end).map(|link| link.0)
        };
        let paths @ [low, high] = &[path_to(&ends[0])?, path_to(&ends[1])?];
        let is_reversed = self.all_in_order(high, low, !is_strict);
        let has_pair = is_reversed.map(|it| self.definitions.rules.not(it));
        if side == BoundSide::Necessary {
            return has_pair;
        }
        // Nothing else may be asked of the two values.
        if variables.len() != 2 || parts.len() != 3 {
            return None;
        }
        let routes = paths.each_ref().map(|path| self.route(path));
        let mut cases = Vec::new();
        if let Some(all) = self.all_in_order(low, high, is_strict) {
            let rules = &mut self.definitions.rules;
            let [low, high] = routes.each_ref().map(|route| rules.exists(route, RuleId::TOP));
            cases.push(rules.and(vec![all, low, high]));
        }
        // Within a total order, a pair that is not in one order is in the other.
        let is_string = F::Test(at, Filter::Datatype(xsd::STRING.into()));
        for sort in [is_ordered_number(&at.into()), is_string] {
            let sort = self.rule(&sort, at, side);
            let rules = &mut self.definitions.rules;
            let [low, high] = routes.each_ref().map(|route| rules.for_all(route, sort));
            cases.extend(has_pair.map(|has_pair| rules.and(vec![has_pair, low, high])));
        }
        Some(self.definitions.rules.or(cases))
    }

    fn all_in_order(&mut self, low: &Path, high: &Path, is_strict: bool) -> Option<RuleId> {
        let high: &NamedNode = if let Path::Predicate(it) = high { it } else { return None };
        let (low, rules) = (self.route(low), &mut self.definitions.rules);
        let high = rules.signature.step(high);
        Some(if is_strict {
            rules.less_than(&low, high)
        } else {
            rules.less_than_or_equals(&low, high)
        })
    }
}

/// The path of a link from one of its ends, and the other end.
fn seen_from(link: &F, at: QueryVariable) -> Option<(Path, &Argument)> {
    match link {
        F::Link(from, path, to) if *from == at.into() => Some((path.clone(), to)),
        F::Link(from, path, to) if *to == at.into() => {
            Some((Path::Inverse(path.clone().into()), from))
        }
        _ => None,
    }
}

/// The edges that all of some routes take, and none of some others.
fn role(present: &[Route], absent: &[Route]) -> Option<Role> {
    let steps = |route: &Route| if let Route::Edge(it) = route { Some(it.clone()) } else { None };
    let mut present = present.iter().map(steps).collect::<Option<Vec<_>>>()?;
    present.sort_by_key(|steps| (std::cmp::Reverse(steps.len()), steps.clone()));
    let (any, all) = (present.remove(0), present.concat());
    let none = absent.iter().map(steps).collect::<Option<Vec<_>>>()?.concat();
    (all.len() == present.len()).then_some(Role { any, all, none })
}

fn replaced(variables: &[QueryVariable], parts: &[F], place: usize, new: F) -> F {
    let parts = parts[..place].iter().cloned().chain([new]).chain(parts[place + 1..].to_vec());
    F::exists(variables.to_vec(), F::and(parts))
}

/// Moves out a disjunction that is about several variables.
fn by_cases(variables: &[QueryVariable], parts: &[F]) -> Option<F> {
    parts.iter().enumerate().find_map(|(place, part)| match part {
        F::Or(cases) if part.free_variables().len() > 1 => {
            Some(F::or(cases.iter().map(|case| replaced(variables, parts, place, case.clone()))))
        }
        _ => None,
    })
}

/// Tries each member of a list, for a variable that is compared or stands as a predicate.
fn by_members(variables: &[QueryVariable], parts: &[F]) -> Option<F> {
    let leaves = || parts.iter().flat_map(F::leaves);
    let is_related = |it| leaves().any(|leaf| matches!(leaf, F::Related(..)) && leaf.mentions(it));
    parts.iter().find_map(|part| match part {
        F::Test(variable, Filter::In(terms))
            if terms.len() <= MOST_MEMBERS && is_related(*variable) =>
        {
            let body = F::and(parts.to_vec());
            let cases = terms.iter().map(|it| body.with(*variable, &Argument::Term(it.clone())));
            Some(F::or(cases.map(|case| F::exists(variables.to_vec(), case))))
        }
        _ => None,
    })
}

/// A neighbour other than some given term exists if there are two, or one and that term is none.
fn by_counting(variables: &[QueryVariable], parts: &[F]) -> Option<F> {
    let attempt = |place: usize, counted: &Argument, given: &Argument| {
        let counted = counted.variable().filter(|it| variables.contains(it))?;
        let mut rest = parts.to_vec();
        rest.remove(place);
        (0..rest.len()).find_map(|link| {
            let anchor = seen_from(&rest[link], counted)?.1.variable()?;
            let mut rest = rest.clone();
            let link = rest.remove(link);
            let (below, own, rest) = linked_to(counted, variables, rest);
            let own = F::and(own);
            if [Some(anchor), given.variable()].into_iter().flatten().any(|it| below.contains(&it))
                || own.free_variables().iter().any(|it| !below.contains(it))
            {
                return None;
            }
            let fits = F::and([link, F::exists(below[1..].to_vec(), own)]);
            let [one, two] = [1, 2].map(|count| F::at_least(count, counted, fits.clone()));
            let other = F::or([two, F::and([one, fits.with(counted, given).negated()])]);
            let above = variables.iter().copied().filter(|it| !below.contains(it)).collect();
            Some(F::exists(above, F::and(rest.into_iter().chain([other]))))
        })
    };
    parts.iter().enumerate().find_map(|(place, part)| {
        let F::Not(inner) = part else { return None };
        let F::Related(TermRelation::Same, ends) = &**inner else { return None };
        attempt(place, &ends[1], &ends[0]).or_else(|| attempt(place, &ends[0], &ends[1]))
    })
}

/// Forgets a relation between several variables, but for what it says of each.
fn blurred(variables: &[QueryVariable], parts: &[F]) -> Option<F> {
    let body = F::and(parts.to_vec());
    let blurred = body.rebuilt(&|leaf| match leaf {
        F::Related(relation, arguments) if leaf.free_variables().len() > 1 => {
            relation.blurred(arguments)
        }
        _ => leaf.clone(),
    });
    (blurred != body).then(|| F::exists(variables.to_vec(), blurred))
}

/// Every solution follows each link of `at`, whatever else closes a cycle there. A solution in
/// which two of its neighbours, or it and its neighbour, are one node has a cycle fewer.
fn without_cycle(
    variables: &[QueryVariable],
    parts: &[F],
    at: QueryVariable,
    side: BoundSide,
) -> F {
    let links = parts.iter().filter_map(|part| Some((part, seen_from(part, at)?.1)));
    if side == BoundSide::Necessary {
        let far = || parts.iter().filter(|part| !part.mentions(at)).cloned();
        let along = |link: &F| F::exists(variables.to_vec(), F::and(far().chain([link.clone()])));
        return F::and(links.map(|(link, _)| along(link)));
    }
    let (here, mut neighbours) = (at.into(), links.map(|(_, end)| end));
    let Some(first) = neighbours.next() else { return F::FALSE };
    let merged = F::same(neighbours.find(|it| *it != first).unwrap_or(&here), first);
    F::exists(variables.to_vec(), F::and(parts.iter().cloned().chain([merged])))
}
