//! What one rule infers from one state of the graph.
//!
//! A rule that makes nodes would make more in every pass. So the blank nodes of a template are made
//! once for each solution, and a rule that makes up terms fires once at each focus node.

use oxrdf::{BlankNode, Term, TermRef, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use spareval::QuerySolution;
use spargebra::term::{TermPattern, TriplePattern};

use super::snapshot::Snapshot;
use crate::Undecided;
use crate::data::{Data, Node};
use crate::sparql::RuleQuery;
use shapeproof_model::shapes::{
    Construct, Document, InferenceRule, NodeExpression, RuleAction, Sparql,
};

/// Takes a triple that was inferred at the focus node with this place.
type Sink<'s> = &'s mut dyn FnMut(usize, [TermRef<'_>; 3]) -> Result<(), Undecided>;

pub(super) struct CompiledRule<'d> {
    /// Its place among the document's rules.
    pub index: usize,
    pub rule: &'d InferenceRule,
    queries: Vec<(&'d Sparql, RuleQuery<'d>)>,
}

/// What the rules have made in earlier passes.
#[derive(Default)]
pub(super) struct FiringHistory {
    /// How often a rule has had a solution at a focus node. Only for templates with blank nodes.
    solutions: FxHashMap<(usize, Term, Vec<Option<Term>>), usize>,
    /// The focus nodes at which a rule that makes up terms has fired.
    spent: FxHashSet<(usize, Term)>,
    blank_nodes: usize,
}

impl<'d> CompiledRule<'d> {
    pub fn new(document: &'d Document, index: usize, rule: &'d InferenceRule) -> Self {
        let mut queries = Vec::new();
        if let RuleAction::Construct(Construct { body, .. }) = &rule.action {
            queries.push((&**body, RuleQuery::new(document, rule, body, ["this"].into_iter())));
        }
        for expression in rule.expressions() {
            if let NodeExpression::Call(function, _) = expression {
                let names = function.parameters.iter().map(|(name, _)| name.as_str());
                queries
                    .push((&function.body, RuleQuery::new(document, rule, &function.body, names)));
            }
        }
        Self { index, rule, queries }
    }

    pub fn query(&self, sparql: &Sparql) -> &RuleQuery<'d> {
        let own = self.queries.iter().find(|(own, _)| std::ptr::eq(*own, sparql));
        &own.expect("all the queries of a rule are prepared").1
    }

    /// Hands over each triple that it infers. What RDF does not allow as a triple is dropped.
    pub fn fire(
        &self,
        snapshot: &mut Snapshot<'_>,
        history: &mut FiringHistory,
        infer: &mut dyn FnMut(Triple) -> Result<(), Undecided>,
    ) -> Result<(), Undecided> {
        let mut focus = snapshot.focus_nodes(self.rule)?;
        let is_volatile = self.queries.iter().any(|(sparql, _)| sparql.is_volatile);
        let key = |data: &Data<'_>, node| (self.index, data.term(node).into_owned());
        focus.retain(|&node| !is_volatile || !history.spent.contains(&key(&snapshot.data, node)));
        if focus.is_empty() {
            return Ok(());
        }
        let mut has_fired = vec![false; focus.len()];
        let sink: Sink<'_> = &mut |place, [subject, predicate, object]| {
            let Ok(triple) = Triple::from_terms(subject, predicate, object) else { return Ok(()) };
            has_fired[place] = true;
            infer(triple)
        };
        match &self.rule.action {
            RuleAction::Triple(parts) => self.combine(parts, snapshot, &focus, sink)?,
            RuleAction::Construct(query) => {
                self.construct(query, snapshot, &focus, history, sink)?
            }
            RuleAction::LeftOut(_) => {
                snapshot.doubt.get_or_insert(Undecided::Rule(self.rule.location.clone().into()));
            }
        }
        let fired = focus.iter().zip(has_fired).filter(|&(_, has_fired)| has_fired && is_volatile);
        history.spent.extend(fired.map(|(&node, _)| key(&snapshot.data, node)));
        Ok(())
    }

    fn combine(
        &self,
        parts: &[NodeExpression; 3],
        snapshot: &mut Snapshot<'_>,
        focus: &[Node],
        sink: Sink<'_>,
    ) -> Result<(), Undecided> {
        let [subjects, predicates, objects] =
            parts.each_ref().map(|it| snapshot.evaluate(it, self, focus));
        let (subjects, predicates, objects) = (subjects?, predicates?, objects?);
        for place in 0..focus.len() {
            for &subject in &subjects[place] {
                snapshot.budget.check()?;
                for &predicate in &predicates[place] {
                    for &object in &objects[place] {
                        sink(place, [subject, predicate, object].map(|it| snapshot.data.term(it)))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn construct(
        &self,
        Construct { template, body }: &Construct,
        snapshot: &Snapshot<'_>,
        focus: &[Node],
        history: &mut FiringHistory,
        sink: Sink<'_>,
    ) -> Result<(), Undecided> {
        let (query, data) = (self.query(body), &snapshot.data);
        let ends = || template.iter().flat_map(|triple| [&triple.subject, &triple.object]);
        let has_blanks = ends().any(|end| matches!(end, TermPattern::BlankNode(_)));
        let is_alike_everywhere = !query.reads("this") && !body.is_volatile;
        let names_focus = template.iter().flat_map(patterns).any(|it| is_focus(&it));
        let is_once_enough = is_alike_everywhere && !names_focus && !has_blanks;
        let mut rows = Vec::new();
        for (place, &node) in
            focus.iter().enumerate().take(if is_once_enough { 1 } else { usize::MAX })
        {
            let this = data.term(node);
            if place == 0 || !is_alike_everywhere {
                rows = query.solutions(data, &[("this", this)], snapshot.budget)?;
            }
            snapshot.budget.check()?;
            let mut repeats = FxHashMap::default();
            for row in &rows {
                let mut blanks = FxHashMap::default();
                if has_blanks {
                    let repeat = repeats.entry(row.values()).or_insert(0);
                    *repeat += 1;
                    let key = (self.index, this.into(), row.values().to_vec());
                    let before = history.solutions.entry(key).or_default();
                    if *before >= *repeat {
                        continue;
                    }
                    *before = *repeat;
                    for end in ends() {
                        if let TermPattern::BlankNode(label) = end {
                            blanks.entry(label).or_insert_with(|| history.fresh_node(data));
                        }
                    }
                }
                for triple in template {
                    let parts = patterns(triple);
                    if let [Some(s), Some(p), Some(o)] =
                        parts.each_ref().map(|it| value(it, this, row, &blanks))
                    {
                        sink(place, [s, p, o])?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl FiringHistory {
    fn fresh_node(&mut self, data: &Data<'_>) -> BlankNode {
        loop {
            self.blank_nodes += 1;
            let node = BlankNode::new_unchecked(format!("inferred{}", self.blank_nodes));
            if data.find(node.as_ref().into()).is_none() {
                return node;
            }
        }
    }
}

fn patterns(triple: &TriplePattern) -> [TermPattern; 3] {
    [triple.subject.clone(), triple.predicate.clone().into(), triple.object.clone()]
}

fn is_focus(pattern: &TermPattern) -> bool {
    matches!(pattern, TermPattern::Variable(variable) if variable.as_str() == "this")
}

fn value<'a>(
    pattern: &'a TermPattern,
    this: TermRef<'a>,
    row: &'a QuerySolution,
    blanks: &'a FxHashMap<&BlankNode, BlankNode>,
) -> Option<TermRef<'a>> {
    match pattern {
        _ if is_focus(pattern) => Some(this),
        TermPattern::Variable(variable) => row.get(variable).map(Term::as_ref),
        TermPattern::BlankNode(label) => Some(blanks[label].as_ref().into()),
        TermPattern::NamedNode(iri) => Some(iri.into()),
        TermPattern::Literal(literal) => Some(literal.into()),
    }
}
