//! Confirming a counterexample: validate it, run the rules, and validate it again.
//!
//! Nothing here trusts the bounds, and nothing that was left out may have a say.

use oxrdf::vocab::rdfs;
use oxrdf::{Term, Triple};

use crate::budget::{Budget, Limit};
use crate::rdf::Graph;
use crate::semantics::Semantics;
use crate::shapes::{ConstraintId, Document};
use crate::validate::{Report, RuleEngine, RuleLimits, Undecided, ValidationResult, Validator};

/// Rules that infer more than this from a small graph will hardly stop.
const MOST_INFERRED: usize = 10_000;
/// How many of them are taken out, one by one, to tell which are to blame.
const MOST_SUSPECTS: usize = 200;

pub(super) struct Trial<'d> {
    pub validator: Validator<'d>,
    engine: RuleEngine<'d>,
    /// Whether the data may have no subclass triples.
    is_flat: bool,
    budget: &'d Budget,
}

/// A valid graph that breaks a constraint once the rules have run.
pub(super) struct Exhibit {
    pub triples: Vec<Triple>,
    /// Each with the index of its rule.
    pub inferred: Vec<(Triple, usize)>,
    /// The focus node of the target that leads to the constraint.
    pub node: Term,
}

impl<'d> Trial<'d> {
    pub fn new(
        document: &'d Document,
        semantics: &Semantics,
        one_pass: bool,
        is_flat: bool,
        budget: &'d Budget,
    ) -> Self {
        let limits = RuleLimits { one_pass, max_inferred: Some(MOST_INFERRED) };
        let engine = RuleEngine::new(document, semantics, limits);
        Self { validator: Validator::new(document, semantics), engine, is_flat, budget }
    }

    /// The first of the graphs that breaks the constraint, with no triple that can go.
    pub fn first(
        &self,
        constraint: ConstraintId,
        graphs: impl IntoIterator<Item = Vec<Triple>>,
    ) -> Result<Option<Exhibit>, Limit> {
        for triples in graphs {
            let Some(mut best) = self.hear(constraint, triples)? else { continue };
            for place in (0..best.triples.len()).rev() {
                let fewer = [&best.triples[..place], &best.triples[place + 1..]].concat();
                best = self.hear(constraint, fewer).ok().flatten().unwrap_or(best);
            }
            return Ok(Some(best));
        }
        Ok(None)
    }

    /// Those of the inferred triples without which the constraint holds.
    pub fn culprits<'e>(
        &self,
        constraint: ConstraintId,
        exhibit: &'e Exhibit,
    ) -> Vec<&'e (Triple, usize)> {
        let mut needed: Vec<_> = exhibit.inferred.iter().collect();
        for place in (0..needed.len().min(MOST_SUSPECTS)).rev() {
            let others = needed.iter().enumerate().filter(|it| it.0 != place).map(|it| &it.1.0);
            let graph: Graph = exhibit.triples.iter().chain(others).map(Triple::as_ref).collect();
            let is_it = |it: &ValidationResult| {
                it.constraint == constraint && *it.target_node == exhibit.node
            };
            if self
                .validator
                .validate(&graph, self.budget)
                .is_ok_and(|it| it.results.iter().any(is_it))
            {
                needed.remove(place);
            }
        }
        needed
    }

    fn hear(
        &self,
        constraint: ConstraintId,
        triples: Vec<Triple>,
    ) -> Result<Option<Exhibit>, Limit> {
        match self.confirm(constraint, triples) {
            Err(Undecided::Limit(limit)) => Err(limit),
            outcome => Ok(outcome.ok().flatten()),
        }
    }

    fn confirm(
        &self,
        constraint: ConstraintId,
        triples: Vec<Triple>,
    ) -> Result<Option<Exhibit>, Undecided> {
        let Self { validator, budget, .. } = self;
        if self.is_flat && triples.iter().any(|it| it.predicate == rdfs::SUB_CLASS_OF) {
            return Ok(None);
        }
        let mut graph: Graph = triples.iter().map(Triple::as_ref).collect();
        let triples = graph.triples().map(Into::into).collect();
        let before = validator.validate(&graph, budget)?;
        if !before.conforms {
            return Ok(None);
        }
        validator.vouch_for(&before, &graph, budget)?;
        let inference = self.engine.run(&mut graph, 0, budget)?;
        if inference.doubt.is_some() {
            return Ok(None);
        }
        let after = validator.validate(&graph, budget)?;
        let Some(result) = after.results.iter().find(|it| it.constraint == constraint) else {
            return Ok(None);
        };
        let is_false = |report: Report| {
            report.results.iter().any(|it| it.constraint == constraint && !it.undefined)
        };
        if validator
            .doubt(&after.left_out, |by| by.validate(&graph, budget).map(is_false))?
            .is_some()
        {
            return Ok(None);
        }
        let inferred = inference.triples.into_iter().collect();
        Ok(Some(Exhibit { triples, inferred, node: Term::clone(&result.target_node) }))
    }
}
