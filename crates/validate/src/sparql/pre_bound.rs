//! The queries of rules and functions, which are no constraint and no target.

use std::sync::OnceLock;

use oxrdf::TermRef;
use rustc_hash::FxHashMap;
use spareval::QuerySolution;

use super::rewrite::Prepared;
use super::{Call, Queries};
use crate::data::Data;
use crate::{Site, Undecided};
use shapeproof_model::budget::Budget;
use shapeproof_model::shapes::{Document, InferenceRule, Sparql};

/// A query of a rule, prepared for some pre-bound variables.
pub(crate) struct RuleQuery<'d> {
    rule: &'d InferenceRule,
    sparql: &'d Sparql,
    /// The first target of the rule's shape lends it a site, and with that its `$currentShape`.
    site: Site,
    queries: Queries<'d>,
}

impl<'d> RuleQuery<'d> {
    pub fn new<'n>(
        document: &'d Document,
        rule: &'d InferenceRule,
        sparql: &'d Sparql,
        names: impl Iterator<Item = &'n str>,
    ) -> Self {
        let site = Site::Target(rule.shape, 0);
        let prepared = Prepared::new(&sparql.query, names.chain(["currentShape", "shapesGraph"]));
        let prepared = FxHashMap::from_iter([(site, prepared.into())]);
        let queries = Queries { document, prepared, shapes_graph: OnceLock::new() };
        Self { rule, sparql, site, queries }
    }

    /// Whether its solutions can depend on the variable's value.
    pub fn reads(&self, name: &str) -> bool {
        let prepared = self.queries.prepared[&self.site].get();
        !matches!(prepared, Some(Ok(prepared)) if prepared.pre_bound(name).is_none())
    }

    /// An `ASK` has one solution if it is true.
    pub fn solutions(
        &self,
        data: &Data<'_>,
        given: &[(&str, TermRef<'_>)],
        budget: &Budget,
    ) -> Result<Vec<QuerySolution>, Undecided> {
        let Self { rule, sparql, site, ref queries } = *self;
        Call { queries, data, sparql, site, budget }.run(given).map_err(|mut why| {
            if let Undecided::Query { location, .. } | Undecided::Pattern(location) = &mut why {
                **location = rule.location.clone();
            }
            why
        })
    }
}
