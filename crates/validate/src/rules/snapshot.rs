//! One state of the graph, as the rules see it.

use oxrdf::{Literal, Term};

use super::RuleEngine;
use super::firing::CompiledRule;
use crate::circuit::Wire;
use crate::classes::Instances;
use crate::data::{Data, Node, ShapeAtom};
use crate::evaluate::Evaluator;
use crate::models::ModelQuestion;
use crate::{GoalSelection, Site, Undecided, targets};
use shapeproof_model::budget::Budget;
use shapeproof_model::rdf::Graph;
use shapeproof_model::shapes::{InferenceRule, NodeExpression, ShapeId, SparqlFunction};

/// For each focus node, some nodes that are sorted and distinct.
pub(super) type NodeSets = Vec<Vec<Node>>;

pub(super) struct Snapshot<'a> {
    engine: &'a RuleEngine<'a>,
    pub data: Data<'a>,
    pub budget: &'a Budget,
    classes: Instances,
    /// Sorted.
    goals: Vec<ShapeAtom>,
    unread_targets: Vec<Site>,
    /// The first thing that was reached and left out.
    pub doubt: Option<Undecided>,
}

impl<'a> Snapshot<'a> {
    pub fn new(
        engine: &'a RuleEngine<'a>,
        graph: &'a Graph,
        budget: &'a Budget,
    ) -> Result<Self, Undecided> {
        budget.check()?;
        let (plan, all) = (&engine.plan, GoalSelection::default());
        let mut data = Data::new(&plan.constants, graph);
        let classes = Instances::new(&data);
        let (goals, unread_targets) =
            targets::goals(&plan.targets, &plan.queries, &all, &mut data, &classes, budget)?;
        let mut snapshot =
            Self { engine, data, budget, classes, goals, unread_targets, doubt: None };
        for site in &plan.targets.conditional {
            let condition = site.condition(plan.document).expect("the target has a condition");
            let nodes = snapshot.conforming(condition, all.domain(&snapshot.data))?;
            snapshot
                .goals
                .extend(nodes.into_iter().map(|node| ShapeAtom { shape: site.shape(), node }));
            snapshot.goals.sort_unstable();
            snapshot.goals.dedup();
        }
        Ok(snapshot)
    }

    /// The nodes that the rule's shape targets and that meet its conditions.
    pub fn focus_nodes(&mut self, rule: &InferenceRule) -> Result<Vec<Node>, Undecided> {
        self.note_gap(self.unread_targets.iter().copied().find(|it| it.shape() == rule.shape));
        let rest = &self.goals[self.goals.partition_point(|goal| goal.shape < rule.shape)..];
        let goals = rest.iter().take_while(|goal| goal.shape == rule.shape);
        let nodes = goals.map(|goal| goal.node).collect();
        rule.conditions.iter().try_fold(nodes, |nodes, &shape| self.conforming(shape, nodes))
    }

    /// Those of the nodes at which a shape is true, whatever its severity.
    fn conforming(&mut self, shape: ShapeId, nodes: Vec<Node>) -> Result<Vec<Node>, Undecided> {
        if nodes.is_empty() {
            return Ok(nodes);
        }
        let plan = &self.engine.plan;
        let atoms: Vec<_> = nodes.iter().map(|&node| ShapeAtom { shape, node }).collect();
        let mut evaluator = Evaluator::new(plan, &self.data, &self.classes, self.budget);
        let doubtful = evaluator.doubtful(&atoms, &|_| ())?;
        let mut conforming = Vec::new();
        for atom in atoms {
            let mut holds = doubtful.binary_search(&atom).is_err();
            if !holds && !plan.semantics.recursion.has_one_model() {
                let wire = [evaluator.holds(atom)?];
                holds = wire != [Wire::FALSE]
                    && evaluator.choose(ModelQuestion::of(&plan.semantics, &wire))?.grants(&wire);
            }
            conforming.extend(holds.then_some(atom.node));
        }
        self.note_gap(evaluator.left_out.first().copied());
        Ok(conforming)
    }

    fn note_gap(&mut self, site: Option<Site>) {
        if let (None, Some(site)) = (&self.doubt, site) {
            let location = site.location(self.engine.plan.document).clone();
            self.doubt = Some(Undecided::LeftOut(location.into()));
        }
    }

    /// The value of one of a rule's expressions at each focus node.
    pub fn evaluate(
        &mut self,
        expression: &NodeExpression,
        rule: &CompiledRule<'_>,
        focus: &[Node],
    ) -> Result<NodeSets, Undecided> {
        let mut each = |all: &[NodeExpression]| -> Result<Vec<NodeSets>, Undecided> {
            all.iter().map(|operand| self.evaluate(operand, rule, focus)).collect()
        };
        let places = 0..focus.len();
        let mut sets: NodeSets = match expression {
            NodeExpression::Focus => focus.iter().map(|&node| vec![node]).collect(),
            NodeExpression::Constant(term) => {
                vec![vec![self.data.admit(term.as_ref())]; focus.len()]
            }
            NodeExpression::Path(nodes, path) => {
                let (mut sets, path) =
                    (self.evaluate(nodes, rule, focus)?, &self.engine.paths[path]);
                for set in &mut sets {
                    for node in std::mem::take(set) {
                        self.budget.check()?;
                        set.extend(
                            path.values(&self.data, node, usize::MAX)
                                .iter()
                                .flat_map(|it| it.iter()),
                        );
                    }
                }
                sets
            }
            NodeExpression::Filter(nodes, shape) => {
                let mut sets = self.evaluate(nodes, rule, focus)?;
                let passing = self.conforming(*shape, in_order(sets.concat()))?;
                sets.iter_mut().for_each(|set| set.retain(|it| passing.binary_search(it).is_ok()));
                sets
            }
            NodeExpression::Union(members) => {
                let members = each(members)?;
                places.map(|at| members.iter().flat_map(|it| &it[at]).copied().collect()).collect()
            }
            NodeExpression::Intersection(members) => {
                let mut members = each(members)?;
                let mut sets = members.pop().expect("an intersection has a member");
                for (at, set) in sets.iter_mut().enumerate() {
                    set.retain(|node| members.iter().all(|it| it[at].binary_search(node).is_ok()));
                }
                sets
            }
            NodeExpression::Call(function, arguments) => {
                let arguments = each(arguments)?;
                let call = |at| {
                    let arguments: Vec<_> = arguments.iter().map(|it: &NodeSets| &it[at]).collect();
                    self.call(function, rule, &arguments)
                };
                places.map(call).collect::<Result<_, _>>()?
            }
        };
        sets.iter_mut().for_each(|set: &mut Vec<Node>| *set = in_order(std::mem::take(set)));
        Ok(sets)
    }

    /// The results for each combination of arguments.
    fn call(
        &mut self,
        function: &SparqlFunction,
        rule: &CompiledRule<'_>,
        arguments: &[&Vec<Node>],
    ) -> Result<Vec<Node>, Undecided> {
        let mut combinations = vec![Vec::new()];
        for (place, (name, is_optional)) in function.parameters.iter().enumerate() {
            let values = arguments.get(place).map_or(&[][..], |values| values);
            if !values.is_empty() || !is_optional {
                let mut longer = Vec::new();
                for given in &combinations {
                    self.budget.check()?;
                    longer.extend(values.iter().map(|&it| [given, &[(name, it)][..]].concat()));
                }
                combinations = longer;
            }
        }
        let (query, mut results) = (rule.query(&function.body), Vec::new());
        for given in combinations {
            let given: Vec<_> =
                given.iter().map(|&(name, node)| (name.as_str(), self.data.term(node))).collect();
            let rows = query.solutions(&self.data, &given, self.budget)?;
            let result: Option<Term> = match &function.result {
                Some(variable) => rows.first().and_then(|row| row.get(variable)).cloned(),
                None => Some(Literal::from(!rows.is_empty()).into()),
            };
            results.extend(result.map(|term| self.data.admit(term.as_ref())));
        }
        Ok(results)
    }
}

fn in_order(mut nodes: Vec<Node>) -> Vec<Node> {
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
