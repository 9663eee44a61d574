//! Clauses about the terms that pass some filters.

use rustc_hash::FxHashMap;

use super::expert::TheoryExpert;
use super::ledger::{ClauseId, Ledger};
use crate::budget::{Budget, Limit};
use crate::checker::terms::FilterSet;
use crate::checker::{Expr, Exprs, Principle, Prop};

/// More filters than these are not thinned out.
const MOST_TO_THIN: usize = 64;

/// Who must see that there are few terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Authority {
    Checker,
    Expert,
}

pub(super) struct TermClauses {
    expert: TheoryExpert,
    known: FxHashMap<(Vec<Prop>, u64, Authority), Option<ClauseId>>,
}

impl TermClauses {
    pub fn new(budget: &Budget) -> Self {
        Self { expert: TheoryExpert::new(budget), known: FxHashMap::default() }
    }

    /// A clause which says that fewer than `cap` terms pass: that some of the filters fail, or else
    /// how many pass those.
    pub fn scarcity(
        &mut self,
        ledger: &mut Ledger,
        mut filters: Vec<Prop>,
        cap: u64,
        authority: Authority,
    ) -> Result<Option<ClauseId>, Limit> {
        filters.sort_unstable();
        let key = (filters.clone(), cap, authority);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let mut clause = None;
        if let Some(most) = self.most(&ledger.exprs, &filters, cap, authority)? {
            for place in (0..filters.len()).rev().filter(|_| key.0.len() <= MOST_TO_THIN) {
                let fewer = [&filters[..place], &filters[place + 1..]].concat();
                if self.most(&ledger.exprs, &fewer, most + 1, authority)?.is_some() {
                    filters = fewer;
                }
            }
            let members = match most {
                0 => filters.into_iter().map(|it| !it).collect(),
                _ => {
                    let passes = ledger.exprs.and(filters);
                    vec![!ledger.exprs.at_least(most + 1, Prop::TRUE, passes)]
                }
            };
            clause = Some(ledger.axiom(Principle::Terms, members, &[]));
        }
        Ok(*self.known.entry(key).or_insert(clause))
    }

    fn most(
        &mut self,
        exprs: &Exprs,
        filters: &[Prop],
        cap: u64,
        authority: Authority,
    ) -> Result<Option<u64>, Limit> {
        let mut set = FilterSet::default();
        for &prop in filters {
            let Expr::Filter(filter) = &exprs[prop] else { continue };
            if prop.is_positive() { &mut set.met } else { &mut set.failed }.push(filter);
        }
        match set.most().filter(|&most| most < cap) {
            None if authority == Authority::Expert && !filters.is_empty() => {
                self.expert.most(&set, cap)
            }
            plain => Ok(plain),
        }
    }
}
