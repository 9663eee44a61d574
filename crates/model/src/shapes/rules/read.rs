//! Reading each `sh:rule`: its type, its conditions and its order.

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode};
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::term::TermPattern;

use super::expressions::{NodeExpressionReader, order_of};
use super::{Construct, InferenceRule, RuleAction, RuleSet};
use crate::rdf::{SourceNode, Statement};
use crate::shapes::index::ShapeIndex;
use crate::shapes::lints::lint_reference;
use crate::shapes::load::tidy;
use crate::shapes::reader::{Fault, Reader, Reading};
use crate::shapes::sparql::read_pre_bound;
use crate::shapes::templates::Templates;
use crate::shapes::{DiagnosticKind, Document, LoadError, ShapeId, Sparql, sh};

/// The rules of a document whose shapes have been read.
pub fn read_rules(index: &ShapeIndex<'_>, templates: &Templates, document: &Document) -> RuleSet {
    let predicate = sh("rule");
    let mut reader = RuleReader {
        reader: Reader::new(index, templates),
        expressions: NodeExpressionReader::default(),
        triple_rules: index.instances_of(&[sh("TripleRule")]),
        sparql_rules: index.instances_of(&[sh("SPARQLRule")]),
    };
    let statements = index.graph.with_predicate(predicate.as_ref());
    let mut all: Vec<_> = statements.filter_map(|at| reader.rule(at, document)).collect();
    all.sort_by(|a, b| {
        let by_shape = a.shape_order.total_cmp(&b.shape_order).then(a.shape.cmp(&b.shape));
        by_shape.then(a.order.total_cmp(&b.order))
    });
    let mut diagnostics = reader.reader.diagnostics;
    tidy(&mut diagnostics);
    RuleSet { all, diagnostics, is_adopted: false }
}

struct RuleReader<'a, 'g> {
    reader: Reader<'a, 'g>,
    expressions: NodeExpressionReader,
    triple_rules: FxHashSet<SourceNode>,
    sparql_rules: FxHashSet<SourceNode>,
}

impl RuleReader<'_, '_> {
    /// The rule that is a statement's object, unless it cannot fire.
    fn rule(&mut self, at: &Statement, document: &Document) -> Option<InferenceRule> {
        let index = self.reader.index;
        self.reader.current = index.shape(at.subject);
        let Some(shape) = self.reader.current.filter(|&id| !document[id].targets.is_empty()) else {
            let message = "sh:rule has no effect on a shape without a target";
            self.reader.report(DiagnosticKind::NoEffect, at, message.into());
            return None;
        };
        let switch = self.reader.switch(at.object, "deactivated");
        if document[shape].deactivated || matches!(switch, Ok(true)) {
            return None;
        }
        let mut rule = InferenceRule {
            shape,
            location: index.graph.location(at),
            shape_order: 0.0,
            order: 0.0,
            conditions: Vec::new(),
            action: RuleAction::LeftOut(self.only_predicate(at.object).map(|it| vec![it])),
        };
        if let Err(fault) = self.fill(&mut rule, at).and(switch) {
            rule.action = RuleAction::LeftOut(rule.predicates());
            self.leave_out(fault, at);
        }
        Some(rule)
    }

    /// Reads as much of a rule as comes before its first fault.
    fn fill(&mut self, rule: &mut InferenceRule, at: &Statement) -> Reading<()> {
        rule.action = self.action(at)?;
        rule.conditions = self.conditions(at.object)?;
        rule.shape_order = order_of(&mut self.reader, at.subject)?;
        rule.order = order_of(&mut self.reader, at.object)?;
        Ok(())
    }

    fn leave_out(&mut self, fault: Fault, at: &Statement) {
        let ill_formed = DiagnosticKind::IllFormed { has_reading: false };
        let (kind, reason) = match fault {
            Fault::IllFormed(reason) => (ill_formed, reason),
            Fault::Fatal(LoadError::Cyclic { message, .. }) => (ill_formed, message),
            Fault::Unsupported(reason) | Fault::Fatal(LoadError::Limit { message: reason, .. }) => {
                (DiagnosticKind::Unsupported, reason)
            }
            Fault::Fatal(error) => (DiagnosticKind::Unsupported, error.to_string()),
        };
        self.reader.report(kind, at, format!("{reason}; the rule is left out"));
    }

    /// The predicate of all that a triple rule infers, whatever else is wrong with it.
    fn only_predicate(&self, rule: SourceNode) -> Option<NamedNode> {
        let index = self.reader.index;
        let [at] = index.values(rule, "predicate") else { return None };
        let is_triple_rule = self.triple_rules.contains(&rule);
        index.iri(at.object).filter(|iri| is_triple_rule && *iri != sh("this"))
    }

    fn action(&mut self, at: &Statement) -> Reading<RuleAction> {
        let (index, rule) = (self.reader.index, at.object);
        let has_query = index.has(rule, "construct");
        let is_triple_rule = match [&self.triple_rules, &self.sparql_rules]
            .map(|it| it.contains(&rule))
        {
            [true, true] => !has_query,
            [true, false] => true,
            [false, true] => false,
            [false, false] => {
                if let Some(typing) = index.graph.values(rule, rdf::TYPE).next() {
                    let name = index.show(typing.object);
                    return Err(Fault::Unsupported(format!("a rule of type {name} cannot be run")));
                }
                if has_query == index.has(rule, "predicate") {
                    return Err(self.reader.expected(at, "an sh:TripleRule or an sh:SPARQLRule"));
                }
                let meant = if has_query { "SPARQLRule" } else { "TripleRule" };
                let reading = format!("this one is read as an sh:{meant}");
                self.reader.take_reading(at, "a rule needs a type", &reading);
                !has_query
            }
        };
        if !is_triple_rule {
            return self.construct(rule).map(RuleAction::Construct);
        }
        let mut part = |name| {
            let value = exactly_one(&self.reader, rule, name)?;
            self.expressions.read(&mut self.reader, value)
        };
        Ok(RuleAction::Triple(Box::new([part("subject")?, part("predicate")?, part("object")?])))
    }

    fn construct(&mut self, rule: SourceNode) -> Reading<Construct> {
        let text = exactly_one(&self.reader, rule, "construct")?;
        let (query, survey) = read_pre_bound(&mut self.reader, text, &["this"])?;
        let Query::Construct { mut template, dataset, pattern, base_iri } = query else {
            return Err(Fault::IllFormed("sh:construct takes a CONSTRUCT query".into()));
        };
        // The parser gives random labels to blank nodes that have none.
        let mut blanks = indexmap::IndexSet::new();
        for end in template.iter_mut().flat_map(|it| [&mut it.subject, &mut it.object]) {
            if let TermPattern::BlankNode(blank) = end {
                *blank =
                    BlankNode::new_unchecked(format!("t{}", blanks.insert_full(blank.clone()).0));
            }
        }
        let select = Query::Select { dataset, pattern, base_iri };
        Ok(Construct { template, body: Sparql::new(select, survey, Vec::new(), Vec::new()).into() })
    }

    fn conditions(&mut self, rule: SourceNode) -> Reading<Vec<ShapeId>> {
        let (index, mut shapes) = (self.reader.index, Vec::new());
        for &at in index.values(rule, "condition") {
            let mut members = vec![*at];
            if index.looks_like_list(at.object) {
                members = self.reader.members(at)?;
                let fault = self.reader.mismatch(at, "a shape");
                self.reader.take_reading(at, &fault, "each member is read as a condition");
            }
            for member in &members {
                match index.shape(member.object) {
                    Some(shape) => shapes.push(shape),
                    None if index.graph[member.object].is_literal() => {
                        return Err(self.reader.expected(member, "a shape"));
                    }
                    // Nothing makes it a shape, so it has no constraint.
                    None => {}
                }
                lint_reference(&mut self.reader, member, member.object);
            }
        }
        Ok(shapes)
    }
}

fn exactly_one<'g>(
    reader: &Reader<'_, 'g>,
    rule: SourceNode,
    name: &'g str,
) -> Reading<&'g Statement> {
    let value = reader.at_most_one(rule, name)?;
    value.ok_or_else(|| Fault::IllFormed(format!("the rule needs an sh:{name}")))
}
