//! Choosing a term for each node of an outline, and writing down its triples.

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Candidate;
use super::lexicon::language;
use super::unfold::Skeleton;
use crate::automaton::ClusterId;
use crate::budget::Limit;
use crate::emptiness::{Problem, Strategy};
use crate::logic::{Atom, Claim};
use crate::mu::StateId;
use crate::terms::Filter;
use crate::theory::{Found, TermTheory};

/// When the children of one node run out of terms, this many of them are reported.
const MOST_SCARCE_TERMS: usize = 64;

pub(super) struct Labelling {
    /// By node.
    pub terms: Vec<Term>,
    /// Terms that the game did not treat as the one node that they are: several nodes have them, or
    /// a node has them without their axioms.
    pub contested: IndexSet<Term>,
    /// Whether all that was contested is that unrelated nodes share a literal.
    pub shares_only_literals: bool,
}

/// The terms that pass one set of tests, found as they are needed.
struct Pool {
    conditions: Vec<(Filter, bool)>,
    found: Found,
    /// How many were asked for last.
    wanted: usize,
    /// No earlier term is free.
    next: usize,
    /// Once it is, the terms that need no further axioms stand first.
    is_used_up: bool,
}

impl Pool {
    fn next(&mut self, labeller: &mut Labeller) -> Result<Option<Term>, Limit> {
        if self.next >= self.found.terms.len() && self.found.terms.len() == self.wanted {
            self.wanted = 2 * self.wanted + 2;
            self.found =
                labeller.theory.find(&self.conditions, self.wanted, &labeller.problem.budget)?;
            // A longer list need not begin with the shorter one.
            self.next = 0;
        }
        self.next += 1;
        Ok(self.found.terms.get(self.next - 1).cloned())
    }

    fn size(&self) -> usize {
        if self.found.terms.len() < self.wanted { self.found.terms.len() } else { usize::MAX }
    }
}

struct Labeller<'l> {
    problem: &'l Problem,
    theory: &'l mut TermTheory,
    terms: Vec<Option<Term>>,
    used: FxHashSet<Term>,
    contested: IndexSet<Term>,
    shares_only_literals: bool,
    /// The neighbours that each node has in each cluster, which must differ.
    broods: FxHashMap<(usize, ClusterId), Vec<usize>>,
    parents: Vec<Vec<(usize, ClusterId)>>,
}

/// Terms for all nodes, different wherever they can be. Fails with the tests of a node for which
/// no term was found.
pub(super) fn label(
    problem: &Problem,
    theory: &mut TermTheory,
    strategy: &Strategy,
    outline: &Skeleton,
) -> Result<Result<Labelling, Vec<StateId>>, Limit> {
    let mut groups: IndexMap<Vec<StateId>, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (node, &plan) in outline.plans.iter().enumerate().skip(problem.names.len()) {
        let tests = strategy.plans[plan].tests.iter().copied();
        let tests = tests.filter(|&state| problem.automaton.filter(state).is_some());
        groups.entry(tests.collect()).or_default().push(node);
    }
    let mut pools = Vec::new();
    for (tests, nodes) in &groups {
        let conditions = problem.conditions(tests);
        let wanted = nodes.len() + 8;
        let found = theory.find(&conditions, wanted, &problem.budget)?;
        if found.terms.is_empty() {
            return Ok(Err(tests.clone()));
        }
        pools.push((Pool { conditions, found, wanted, next: 0, is_used_up: false }, tests, nodes));
    }
    pools.sort_by_key(|(pool, ..)| pool.size());

    let mut labeller = Labeller::new(problem, theory, outline);
    for (mut pool, tests, nodes) in pools {
        for &node in nodes {
            problem.budget.check()?;
            let term = labeller.choose(&mut pool, tests, node)?;
            labeller.used.insert(term.clone());
            labeller.terms[node] = Some(term);
        }
    }
    let terms = labeller.terms.into_iter().flatten().collect();
    let Labeller { contested, shares_only_literals, .. } = labeller;
    Ok(Ok(Labelling { terms, contested, shares_only_literals }))
}

impl<'l> Labeller<'l> {
    fn new(problem: &'l Problem, theory: &'l mut TermTheory, outline: &Skeleton) -> Self {
        let mut terms: Vec<_> = problem.names.iter().cloned().map(Some).collect();
        terms.resize(outline.plans.len(), None);
        let (mut broods, mut parents) =
            (FxHashMap::<_, Vec<_>>::default(), vec![Vec::new(); terms.len()]);
        for &(from, step, to) in &outline.edges {
            for (from, step, to) in [(from, step, to), (to, step.inverse(), from)] {
                let brood = (from, problem.automaton.clusters.of(step));
                broods.entry(brood).or_default().push(to);
                parents[to].push(brood);
            }
        }
        let (used, contested) = Default::default();
        Self {
            problem,
            theory,
            terms,
            used,
            contested,
            shares_only_literals: true,
            broods,
            parents,
        }
    }

    fn choose(&mut self, pool: &mut Pool, tests: &[StateId], node: usize) -> Result<Term, Limit> {
        while let Some(term) = pool.next(self)? {
            if !self.used.contains(&term) && !self.lacks_axioms(&term, tests) {
                return self.with_own_language(term, pool, node);
            }
        }
        if !std::mem::replace(&mut pool.is_used_up, true) {
            pool.found.terms.sort_by_cached_key(|term| self.lacks_axioms(term, tests));
        }
        let siblings: FxHashSet<&Term> = self.siblings(node).collect();
        let free = pool.found.terms.iter().find(|term| !siblings.contains(term));
        let term = free.unwrap_or(&pool.found.terms[0]).clone();
        let (is_siblings, lacks_axioms) = (free.is_none(), self.lacks_axioms(&term, tests));
        let scarce = if is_siblings { &pool.found.terms[..] } else { &[] };
        self.shares_only_literals &= term.is_literal() && !is_siblings && !lacks_axioms;
        self.contested.extend(scarce.iter().take(MOST_SCARCE_TERMS).chain([&term]).cloned());
        Ok(term)
    }

    fn siblings(&self, node: usize) -> impl Iterator<Item = &Term> {
        let nodes = self.parents[node].iter().flat_map(|brood| &self.broods[brood]);
        nodes.filter_map(|&sibling| self.terms[sibling].as_ref())
    }

    /// Whether the term triggers axioms that a node with these tests has not met.
    fn lacks_axioms(&self, term: &Term, tests: &[StateId]) -> bool {
        let Problem { automaton, axioms, .. } = self.problem;
        automaton.normal_form.names.get(term).is_some_and(|&rule| {
            let name = automaton.equations.state(rule, Claim::True);
            !axioms.of_state(name).is_empty() && !tests.contains(&name)
        })
    }

    /// The game counts only some language tags, and relies on the others being all different.
    fn with_own_language(&mut self, term: Term, pool: &Pool, node: usize) -> Result<Term, Limit> {
        let is_counted = pool.conditions.iter().any(|it| matches!(it.0, Filter::Language(_)));
        let Some(tag) = language(&term).filter(|_| is_counted) else { return Ok(term) };
        let taken: IndexSet<String> = self.siblings(node).filter_map(language).collect();
        if !taken.contains(&tag) {
            return Ok(term);
        }
        let mut conditions = pool.conditions.clone();
        conditions.extend(taken.into_iter().map(|tag| (Filter::Language(tag), false)));
        let found = self.theory.find(&conditions, 8, &self.problem.budget)?;
        let unused = found.terms.iter().min_by_key(|other| self.used.contains(*other));
        Ok(unused.cloned().unwrap_or(term))
    }
}

impl Labelling {
    /// The graph, with the first few entries of the goal as its nodes. The game makes no literal a
    /// subject.
    pub fn candidate(
        &self,
        problem: &Problem,
        strategy: &Strategy,
        outline: &Skeleton,
        nodes: usize,
    ) -> Candidate {
        let automaton = &problem.automaton;
        let subject = |node: usize| NamedOrBlankNode::try_from(self.terms[node].clone()).ok();
        let types = outline.plans.iter().enumerate().flat_map(|(node, &plan)| {
            strategy.plans[plan].tests.iter().filter_map(move |&state| {
                match automaton.test(state)? {
                    (Atom::Class(class), true) => {
                        Some(Triple::new(subject(node)?, rdf::TYPE, class.clone()))
                    }
                    _ => None,
                }
            })
        });
        let signature = &automaton.normal_form.signature;
        let in_data = outline.edges.iter().filter(|edge| signature.is_in_data(edge.1));
        let edges = in_data.filter_map(|&(from, step, to)| {
            let (from, to) = if step.is_inverse() { (to, from) } else { (from, to) };
            let predicate = signature.predicate(step).clone();
            Some(Triple::new(subject(from)?, predicate, self.terms[to].clone()))
        });
        let triples: IndexSet<Triple, FxBuildHasher> = types.chain(edges).collect();
        let nodes = outline.entries[..nodes].iter().map(|&node| self.terms[node].clone());
        Candidate { triples: triples.into_iter().collect(), nodes: nodes.collect() }
    }
}
