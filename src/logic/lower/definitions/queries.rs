//! The rules of SPARQL constraints and targets.
//!
//! A query that is a tree has a rule like any shape. Any other lies between a tree that gives a
//! solution and a tree that every solution meets, and an opaque atom decides what those leave open.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::Definitions;
use super::trees::{BoundSide, RollUp};
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::query::{FOCUS, QueryFormula, QueryRole, finds};
use crate::logic::{Atom, Axiom, AxiomSet, OpaqueAtom, Operator, RuleId, Trigger};
use crate::shapes::{Component, Document, OpaqueKind, Sparql};
use crate::terms::Filter;

/// The rule that a query finds a node: a constraint finds fault with it, or a target selects it.
#[derive(Clone)]
pub(in crate::logic::lower) struct QueryRule {
    pub finds: RuleId,
    pub formula: QueryFormula,
    /// Unless the query is a tree.
    pub relaxation: Option<QueryRelaxation>,
}

#[derive(Clone, Copy)]
pub(in crate::logic::lower) struct QueryRelaxation {
    atom: RuleId,
    sufficient: RuleId,
    necessary: RuleId,
}

impl QueryRule {
    pub(super) fn of(
        definitions: &mut Definitions<'_>,
        meaning: &str,
        sparql: &Sparql,
        role: QueryRole<'_>,
    ) -> Self {
        if let Some(known) = definitions.notes.queries.get(meaning) {
            return known.clone();
        }
        let formula = finds(sparql, role);
        let mut roll_up = RollUp::new(definitions);
        let necessary = roll_up.rule(&formula, FOCUS, BoundSide::Necessary);
        let mut query = Self { finds: necessary, formula, relaxation: None };
        if !roll_up.is_exact {
            let sufficient =
                RollUp::new(definitions).rule(&query.formula, FOCUS, BoundSide::Sufficient);
            let rules = &mut definitions.rules;
            let atom = match role {
                QueryRole::Target => rules.opaque(OpaqueAtom::Target(meaning.into()), Vec::new()),
                QueryRole::Constraint(_) => {
                    let holds = rules.opaque(OpaqueAtom::Constraint(meaning.into()), Vec::new());
                    rules.not(holds)
                }
            };
            let in_between = rules.and(vec![necessary, atom]);
            query.finds = rules.or(vec![sufficient, in_between]);
            query.relaxation = Some(QueryRelaxation { atom, sufficient, necessary });
        }
        definitions.notes.queries.insert(meaning.into(), query.clone());
        query
    }

    /// Adds to Θ that each node which the query selects meets a rule.
    pub(super) fn require(&self, rules: &mut RuleBuilder, required: RuleId, theory: &mut AxiomSet) {
        let mut triggers_of = |rule| triggers(rules, rule, &mut FxHashSet::default());
        let triggers = match self.relaxation {
            None => triggers_of(self.finds),
            Some(QueryRelaxation { atom, sufficient, necessary }) => {
                theory.axioms.push(Axiom::truth(Trigger::truth(atom), required));
                triggers_of(necessary).or_else(|| triggers_of(sufficient))
            }
        };
        let law = rules.implication(self.finds, required);
        // Without a trigger, the query selects only what someone asserts that it does.
        for trigger in triggers.unwrap_or_else(|| vec![Trigger::truth(self.finds)]) {
            theory.axioms.push(Axiom::truth(trigger, law));
            if let Trigger::Claim(rule, _) = trigger
                && rules.names.values().any(|&name| name == rule)
            {
                theory.inhabited.push(rule);
            }
        }
    }
}

/// The language tags that constraints test for, which `sh:uniqueLang` must therefore count.
pub(super) fn tags(documents: &[&Document]) -> IndexSet<String> {
    let shapes = documents.iter().flat_map(|document| &document.shapes);
    let mut tags = IndexSet::new();
    for constraint in shapes.flat_map(|shape| &shape.constraints) {
        if let Component::Opaque(opaque) = &constraint.component
            && let OpaqueKind::Sparql(sparql) = &opaque.kind
        {
            for leaf in finds(sparql, QueryRole::Constraint(None)).leaves() {
                if let QueryFormula::Test(_, Filter::Language(tag)) = leaf {
                    tags.insert(tag.clone());
                }
            }
        }
    }
    tags
}

/// Edges and names, of which a node that meets the rule has one.
fn triggers(
    rules: &mut RuleBuilder,
    rule: RuleId,
    open: &mut FxHashSet<RuleId>,
) -> Option<Vec<Trigger>> {
    if !open.insert(rule) {
        // A loop of a path that takes no step finds nothing new.
        return Some(Vec::new());
    }
    let body = rules.rules[rule.index()].clone();
    let mut operands = |rules: &mut RuleBuilder| -> Vec<_> {
        body.operands.iter().map(|&operand| triggers(rules, operand, open)).collect()
    };
    let found = match body.operator {
        Operator::And => operands(rules).into_iter().flatten().min_by_key(Vec::len),
        Operator::Or => {
            operands(rules).into_iter().collect::<Option<Vec<_>>>().map(|it| it.concat())
        }
        Operator::AtLeast(_, role) => {
            Some(rules.signature[role].any.iter().copied().map(Trigger::Step).collect())
        }
        Operator::Atom(atom) => match rules.signature[atom].clone() {
            Atom::Loop(step) => Some(vec![Trigger::Step(step)]),
            Atom::Filter(Filter::In(terms)) => {
                Some(terms.iter().map(|term| Trigger::truth(rules.name(term))).collect())
            }
            _ => None,
        },
        Operator::Not | Operator::All(_) => None,
    };
    open.remove(&rule);
    found
}
