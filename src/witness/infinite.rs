//! A strategy's infinite forest as a model, where no finite graph was confirmed.
//!
//! No validator can confirm it, so it is given only if nothing in it was relaxed.

use oxrdf::Term;
use rustc_hash::FxHashSet;

use super::Candidate;
use super::labelling::label;
use super::unfold::{Folding, unfold};
use crate::budget::Limit;
use crate::components::Components;
use crate::emptiness::{Emptiness, Plan, Strategy};
use crate::logic::{Atom, Question};
use crate::mu::StateId;
use crate::terms::Filter;

/// An infinite graph, presented finitely: the graph is what results from replacing each repeating
/// node by a fresh copy of its original and all that hangs below it, without end.
#[derive(Clone, Debug)]
pub struct InfiniteModel {
    pub graph: Candidate,
    /// Pairs of a repeating node and its original.
    pub repeats: Vec<(Term, Term)>,
}

impl InfiniteModel {
    /// The strategy's forest, if it is infinite and is an RDF graph just as it stands: no atom in
    /// it is opaque, no bound was ignored, and there are terms for all its nodes.
    pub fn of(
        question: &Question,
        search: &mut Emptiness,
        strategy: &Strategy,
    ) -> Result<Option<Self>, Limit> {
        let (problem, theory) = search.terms();
        let (automaton, plans) = (&problem.automaton, &strategy.plans);
        let below = plans
            .iter()
            .enumerate()
            .flat_map(|(from, plan)| plan.branches.iter().map(move |it| (from, it.plan)));
        let is_infinite = Components::new(plans.len(), below).is_cyclic.contains(&true);
        let is_relaxed = |&state: &StateId| {
            matches!(
                automaton.test(state),
                Some((Atom::Opaque(_) | Atom::Filter(Filter::Language(_)), _))
            )
        };
        if !is_infinite
            || !strategy.ignored_bounds.is_empty()
            || plans.iter().flat_map(|it| &it.tests).any(is_relaxed)
        {
            return Ok(None);
        }
        let Some(outline) = unfold(automaton, strategy, problem.named_nodes(), Folding::INFINITE)
        else {
            return Ok(None);
        };
        let Ok(labelling) = label(problem, theory, strategy, &outline)? else { return Ok(None) };

        // Every copy of a node needs a term of its own, unless nothing can see that they share one.
        let has_endless_terms = |node: usize, plan: &Plan| {
            let limits = |(filter, value): (&Filter, bool)| match filter {
                Filter::In(_) | Filter::MaxLength(_) => value,
                Filter::MinLength(_) => !value,
                Filter::Pattern(_) => true,
                _ => false,
            };
            !labelling.terms[node].is_literal()
                && !plan.tests.iter().filter_map(|&it| automaton.filter(it)).any(limits)
        };
        let is_seen = |step| automaton.clusters[automaton.clusters.of(step)].is_seen;
        let seen: FxHashSet<usize> = outline
            .edges
            .iter()
            .filter(|edge| is_seen(edge.1.inverse()))
            .map(|edge| edge.2)
            .collect();
        let mut nodes = outline.plans.iter().enumerate().skip(problem.named_nodes());
        let has_terms = nodes.all(|(node, &plan)| {
            let plan = &plans[plan];
            let is_inert =
                plan.branches.is_empty() && plan.edges.is_empty() && !seen.contains(&node);
            has_endless_terms(node, plan) || (is_inert && labelling.terms[node].is_literal())
        });
        let term = |node: usize| labelling.terms[node].clone();
        Ok((has_terms && labelling.shares_only_literals).then(|| Self {
            graph: labelling.candidate(problem, strategy, &outline, question.nodes.len()),
            repeats: outline
                .repeats
                .iter()
                .map(|&(repeat, original)| (term(repeat), term(original)))
                .collect(),
        }))
    }
}
