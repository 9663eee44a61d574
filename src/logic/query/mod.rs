//! SPARQL queries as formulas of first-order logic.
//!
//! This is the prover's one reading of a query. The lowering rolls the formula up into rules, the
//! laws compare two formulas, and the search for a counterexample takes its triples and terms from
//! it. The validator runs the query itself, and is the truth that the reading is tested against.
//!
//! ```text
//! SELECT $this { $this :p ?v OPTIONAL { ?v :q ?w } FILTER (!BOUND(?w) && ?v != :a) }
//!
//! ∃v. p(this, v) ∧ ¬(∃w. q(v, w)) ∧ ¬{a}(v)
//! ```
//!
//! | part | from | to |
//! |---|---|---|
//! | `patterns` | A graph pattern | The ways to match it, each with a fixed set of bound variables |
//! | `expressions` | An expression | When it is true, and when it is false. Otherwise it is an error. |
//! | `relations` | A comparison with a constant, or of a term with itself | Filters on one term |
//! | `formula` | Parts of a formula | The formula, with equalities solved and quantifiers pushed in |
//! | `entailment` | Two formulas | Whether one maps into the other |

mod entailment;
mod expressions;
mod formula;
mod patterns;
mod relations;

pub(crate) use entailment::entails;
pub(crate) use expressions::escaped;
pub(crate) use formula::{Argument, FOCUS, QueryFormula, QueryVariable, linked_to, may_be_empty};
pub(crate) use relations::{TermRelation, is_ordered_number};

use self::patterns::{Optionals, PatternReader, Unreadable};
use crate::shapes::{Path, Sparql};

/// A taller query is not read, which keeps the recursion shallow.
const MOST_HEIGHT: usize = 128;

/// What a query is used for.
#[derive(Clone, Copy)]
pub(crate) enum QueryRole<'a> {
    /// With the path of its shape.
    Constraint(Option<&'a Path>),
    Target,
}

/// That a constraint finds fault with [`FOCUS`], or that a target selects it.
pub(crate) fn finds(sparql: &Sparql, role: QueryRole<'_>) -> QueryFormula {
    if sparql.height > MOST_HEIGHT || sparql.query.dataset().is_some() {
        return QueryFormula::Unknown;
    }
    // Each `OPTIONAL` doubles the ways to match, and many only feed the message.
    let read = |optionals| PatternReader::new(optionals).query(sparql, role);
    match read(Optionals::Skipped) {
        Ok(formula) if !formula.leaves().contains(&&QueryFormula::Unknown) => formula,
        rough => read(Optionals::Read).or(rough).unwrap_or_else(|Unreadable| QueryFormula::Unknown),
    }
}

/// Whether triples of predicates that the query does not name can change what it finds.
pub(crate) fn sees_all_triples(sparql: &Sparql) -> bool {
    let asks_for_a_node = |role| {
        finds(sparql, role).leaves().iter().any(|leaf| matches!(leaf, QueryFormula::InGraph(_)))
    };
    sparql.has_open_predicate
        || [QueryRole::Constraint(None), QueryRole::Target].into_iter().any(asks_for_a_node)
}
