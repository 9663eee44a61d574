//! The prover's word on what the checker cannot redo: the theory of terms, and what a query means.

use oxrdf::BlankNode;

use crate::budget::{Budget, Limit};
use crate::checker::terms::FilterSet;
use crate::checker::{Expert, Expr, Exprs, Prop, QueryLaw, QuerySite, clause};
use crate::components::Components;
use crate::logic::{
    Atom, Claim, ClassModel, NormalForm, Operator, RuleId, Signature, Sort, Step, Trigger, lower,
};
use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Selector, Shape};
use crate::theory::TermTheory;

/// Works out each answer afresh, so that it takes nothing from a certificate.
pub struct TheoryExpert {
    theory: TermTheory,
    budget: Budget,
}

impl TheoryExpert {
    pub fn new(budget: &Budget) -> Self {
        Self { theory: TermTheory::default(), budget: budget.clone() }
    }

    /// A proved bound, below `cap`, on how many terms pass.
    pub(super) fn most(&mut self, filters: &FilterSet<'_>, cap: u64) -> Result<Option<u64>, Limit> {
        let met = filters.met.iter().map(|&it| (it.clone(), true));
        let conditions =
            Vec::from_iter(met.chain(filters.failed.iter().map(|&it| (it.clone(), false))));
        let found = self.theory.find(&conditions, 1, &self.budget)?;
        match found.terms.is_empty() && found.exhaustive {
            true => Ok(Some(0)),
            false if cap <= 1 => Ok(None),
            false => self.theory.capacity(&conditions, cap, &self.budget),
        }
    }
}

impl Expert for TheoryExpert {
    fn has_fewer(&mut self, filters: &FilterSet<'_>, count: u64) -> Result<bool, Limit> {
        Ok(self.most(filters, count)?.is_some())
    }

    fn translate(&mut self, queries: &[&QuerySite<'_>], exprs: &mut Exprs) -> Vec<QueryLaw> {
        if queries.is_empty() {
            return Vec::new();
        }
        let document = Document {
            shapes: queries.iter().map(|it| alone(it)).collect(),
            ..Document::default()
        };
        let lowered = lower(&[&document], &Semantics::default(), ClassModel::Independent, true);
        let formulas = formulas(&lowered, exprs);
        let mut laws = Vec::new();
        for (place, (site, shape)) in queries.iter().zip(&lowered.documents[0].shapes).enumerate() {
            let rule = shape.selectors.first().unwrap_or(&shape.rule);
            let both = formulas[rule.index()].map(|it| [[site.atom, it], [!site.atom, !it]]);
            laws.extend(
                both.into_iter()
                    .flatten()
                    .map(|implication| QueryLaw { implication, about: vec![place] }),
            );
        }
        // These relate queries to each other, and an order or a count in one to its parts.
        let claimed = |rule: RuleId, claim: Claim| {
            Some(formulas[rule.index()]?.signed(claim.is_affirmative()))
        };
        for axiom in &lowered.background.axioms {
            if let Trigger::Claim(rule, claim @ (Claim::True | Claim::False)) = axiom.trigger
                && let Some((given, then)) =
                    claimed(rule, claim).zip(claimed(axiom.rule, axiom.claim))
            {
                let origins = [rule, axiom.rule].map(|it| lowered.origins[it.index()]);
                let about: Vec<_> =
                    origins.iter().flatten().map(|it| it.shape.0 as usize).collect();
                laws.extend(
                    (!about.is_empty()).then_some(QueryLaw { implication: [given, then], about }),
                );
            }
        }
        laws
    }
}

/// A shape that has the query and nothing else.
fn alone(site: &QuerySite<'_>) -> Shape {
    let mut shape =
        Shape { path: site.path.cloned(), ..Shape::new(BlankNode::new_unchecked("query")) };
    match site.is_target {
        true => shape.targets.push(Selector::Opaque(site.opaque.clone()).into()),
        false => shape.constraints.push(Component::Opaque(site.opaque.clone()).into()),
    }
    shape
}

/// Each rule as a formula, unless it is about a class or a bridge. Only paths make cycles.
fn formulas(lowered: &NormalForm, exprs: &mut Exprs) -> Vec<Option<Prop>> {
    let NormalForm { rules, signature, .. } = lowered;
    let uses = rules
        .iter()
        .enumerate()
        .flat_map(|(user, it)| it.operands.iter().map(move |it| (user, it.index())));
    let (groups, mut formulas) = (Components::new(rules.len(), uses), vec![None; rules.len()]);
    for (members, &is_cyclic) in groups.members.iter().zip(&groups.is_cyclic) {
        let must_end = members.iter().any(|&it| rules[it].sort == Sort::Existential);
        let priorities = if must_end { [1, 0] } else { [0, 1] };
        for &rule in members.iter().filter(|_| is_cyclic) {
            formulas[rule] = Some(exprs.add(Expr::Name { number: rule as u32, priorities }));
        }
        let bodies = members.iter().map(|&rule| {
            let operands = rules[rule].operands.iter().map(|it| formulas[it.index()]);
            apply(rules[rule].operator, operands.collect::<Option<_>>()?, signature, exprs)
        });
        let bodies: Option<Vec<Prop>> = bodies.collect();
        for (place, &rule) in members.iter().enumerate() {
            formulas[rule] = bodies.as_ref().and_then(|bodies| match formulas[rule] {
                Some(name) => exprs.define(name, bodies[place]).then_some(name),
                None => Some(bodies[place]),
            });
        }
    }
    formulas
}

fn apply(
    operator: Operator,
    operands: Vec<Prop>,
    signature: &Signature,
    exprs: &mut Exprs,
) -> Option<Prop> {
    let mut count = |count, role, such| {
        let crate::logic::Role { any, all, none } = &signature[role];
        let mut edges = |steps: &[Step]| {
            steps.iter().map(|&it| edge(it, signature, exprs)).collect::<Option<Vec<_>>>()
        };
        let (any, all, none) = (edges(any)?, edges(all)?, edges(none)?);
        let along = exprs.or(any);
        let such = exprs.and(none.into_iter().map(|it| !it).chain(all).chain([such]));
        Some(exprs.at_least(count, along, such))
    };
    Some(match operator {
        Operator::AtLeast(least, role) => count(least, role, operands[0])?,
        Operator::All(role) => !count(1, role, !operands[0])?,
        Operator::Not => !operands[0],
        Operator::And => exprs.and(operands),
        Operator::Or => exprs.or(operands),
        Operator::Atom(atom) => match &signature[atom] {
            Atom::Class(_) => return None,
            Atom::Filter(filter) => exprs.filter(filter.clone()),
            Atom::Loop(step) => {
                let edge = edge(*step, signature, exprs)?;
                exprs.at_least(1, edge, Prop::SAME)
            }
            Atom::Opaque(_) => {
                exprs.add(Expr::Opaque(format!("lowered {}", atom.index()), operands))
            }
        },
    })
}

fn edge(step: Step, signature: &Signature, exprs: &mut Exprs) -> Option<Prop> {
    let forwards = if signature.unmentioned == Some(step.forwards()) {
        let named = signature
            .forward_steps()
            .filter(|&it| it != step.forwards() && signature.is_in_data(it));
        let named = clause(named.map(|it| exprs.edge(signature.predicate(it).clone())));
        exprs.add(Expr::EdgeOutside(named))
    } else {
        signature.is_in_data(step).then(|| exprs.edge(signature.predicate(step).clone()))?
    };
    Some(if step.is_inverse() { exprs.swap(forwards) } else { forwards })
}
