//! Applying the rules of SHACL Advanced Features to a graph.
//!
//! A *pass* is the standard's one iteration: shapes in their `sh:order`, and the rules of a shape in
//! theirs. What has the same order runs on the same graph, so the result does not depend on the
//! order of writing. The standard leaves repetition open. Here passes repeat until one adds nothing.
//!
//! | part | job |
//! |---|---|
//! | this file | Passes, their order and their limits |
//! | `snapshot` | The focus nodes, conditions and node expressions on one state of the graph |
//! | `firing` | What one rule infers there, and the nodes that it makes |

mod firing;
mod snapshot;

use indexmap::IndexMap;
use oxrdf::Triple;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::data::{Data, Node};
use crate::gaps::survives_inference;
use crate::path::CompiledPath;
use crate::plan::CompiledDocument;
use crate::targets::TargetIndex;
use crate::{GoalSelection, Undecided, Validator};
use firing::{CompiledRule, FiringHistory};
use shapeproof_model::budget::Budget;
use shapeproof_model::rdf::Graph;
use shapeproof_model::semantics::Semantics;
use shapeproof_model::shapes::{Document, NodeExpression, Path};
use snapshot::Snapshot;

/// By default the rules may infer so many triples, and so many more for each that is given.
const MOST_INFERRED: usize = 1_000_000;
const MOST_INFERRED_PER_TRIPLE: usize = 10;

/// Only new terms can keep passes from ending. One rule may bring some in so many passes.
const MOST_INVENTIVE_PASSES: usize = 100;

/// How far the rules run.
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleLimits {
    /// Whether to stop after the first pass.
    pub one_pass: bool,
    /// The most triples that they may infer, if not the default.
    pub max_inferred: Option<usize>,
}

/// What the rules did to a graph.
#[derive(Debug, Default)]
pub struct InferredGraph {
    /// The triples that it gained, each with the index of the first rule that inferred it.
    pub triples: InferredTriples,
    /// How many of them joined the background.
    pub background: usize,
    /// Why these may not be the right triples: the run reached something that was left out.
    pub doubt: Option<Undecided>,
}

type InferredTriples = IndexMap<Triple, usize, FxBuildHasher>;

/// The rules of a document, compiled for any number of graphs.
pub struct RuleEngine<'d> {
    /// Its targets are only those of the shapes that have rules.
    plan: CompiledDocument<'d>,
    paths: FxHashMap<&'d Path, CompiledPath>,
    rules: Vec<CompiledRule<'d>>,
    limits: RuleLimits,
}

impl<'d> RuleEngine<'d> {
    pub fn new(document: &'d Document, semantics: &Semantics, limits: RuleLimits) -> Self {
        let rules = &document.rules.all;
        let mut plan = CompiledDocument::new(document, semantics);
        let with_rules: FxHashSet<_> = rules.iter().map(|rule| rule.shape).collect();
        let mut targeting = Document { shapes: document.shapes.clone(), ..Document::default() };
        document.ids().for_each(|id| targeting[id].deactivated = !with_rules.contains(&id));
        plan.targets = TargetIndex::new(&targeting, &mut plan.constants);
        let mut paths = FxHashMap::default();
        for expression in rules.iter().flat_map(|rule| rule.expressions()) {
            if let NodeExpression::Path(_, path) = expression {
                paths.insert(path, CompiledPath::new(path, &mut plan.constants));
            }
        }
        let rules = rules.iter().enumerate();
        let rules = rules.map(|(index, rule)| CompiledRule::new(document, index, rule)).collect();
        Self { plan, paths, rules, limits }
    }

    /// Adds what the rules infer. They run on the background too, which is the last so many triples,
    /// and what they say of its nodes joins it.
    pub fn run(
        &self,
        graph: &mut Graph,
        background: usize,
        budget: &Budget,
    ) -> Result<InferredGraph, Undecided> {
        let by_default = MOST_INFERRED + MOST_INFERRED_PER_TRIPLE * graph.len();
        let mut run = RuleRun {
            engine: self,
            budget,
            most: self.limits.max_inferred.unwrap_or(by_default),
            history: FiringHistory::default(),
            inventive_passes: FxHashMap::default(),
            inference: InferredGraph::default(),
        };
        let (behind, mut front) =
            (self.background_nodes(graph, background), graph.len() - background);
        loop {
            let before = graph.len();
            for stage in self.rules.chunk_by(|a, b| a.rule.shape_order == b.rule.shape_order) {
                let new = run.stage(stage, graph)?;
                let (back, fore): (Vec<_>, Vec<_>) = new.iter().partition(|(triple, _)| {
                    let subject = graph.terms().id(triple.subject.as_ref().into());
                    subject.is_some_and(|subject| behind.contains(&subject))
                });
                self.insert(graph, front, fore.iter().copied());
                self.insert(graph, graph.len(), back.iter().copied());
                front += fore.len();
                run.inference.background += back.len();
                run.inference.triples.extend(new);
            }
            if self.limits.one_pass || graph.len() == before {
                return Ok(run.inference);
            }
        }
    }

    /// Fails if the verdict on the graph after an inference may rest on what that left out. It does
    /// not if the given triples have a violation that no others can mend.
    pub fn vouch_for(
        &self,
        inference: &InferredGraph,
        graph: &Graph,
        selection: &GoalSelection,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        let Some(doubt) = &inference.doubt else { return Ok(()) };
        let is_given =
            |it: &oxrdf::TripleRef<'_>| !inference.triples.contains_key(&it.into_owned());
        let given: Graph = graph.triples().filter(is_given).collect();
        let background = selection.background - inference.background;
        let report = Validator::new(self.plan.document, &self.plan.semantics)
            .with_selection(GoalSelection { background, ..selection.clone() })
            .validate(&given, budget)?;
        let is_sure = report.results.iter().any(|it| survives_inference(it, self.plan.document));
        if is_sure { Ok(()) } else { Err(doubt.clone()) }
    }

    fn background_nodes(&self, graph: &Graph, background: usize) -> FxHashSet<Node> {
        if background == 0 {
            return FxHashSet::default();
        }
        let selection = GoalSelection { background, ..GoalSelection::default() };
        let own = selection.domain(&Data::new(&self.plan.constants, graph));
        let nodes =
            selection.split(graph).1.iter().flat_map(|&[subject, _, object]| [subject, object]);
        nodes.filter(|node| own.binary_search(node).is_err()).collect()
    }

    fn insert<'t>(
        &self,
        graph: &mut Graph,
        place: usize,
        new: impl Iterator<Item = (&'t Triple, &'t usize)>,
    ) {
        let placed = new.map(|(triple, &rule)| (triple, &self.rules[rule].rule.location));
        graph.insert(place, &placed.collect::<Vec<_>>());
    }
}

/// The passes over one graph.
struct RuleRun<'e, 'd> {
    engine: &'e RuleEngine<'d>,
    budget: &'e Budget,
    most: usize,
    history: FiringHistory,
    /// By rule.
    inventive_passes: FxHashMap<usize, usize>,
    inference: InferredGraph,
}

impl RuleRun<'_, '_> {
    /// The new triples of the shapes of one order. Each sees its own, and not those of the others.
    fn stage(
        &mut self,
        rules: &[CompiledRule<'_>],
        graph: &Graph,
    ) -> Result<InferredTriples, Undecided> {
        let engine = self.engine;
        let mut shared = Snapshot::new(engine, graph, self.budget)?;
        let mut new = InferredTriples::default();
        for of_shape in rules.chunk_by(|a, b| a.rule.shape == b.rule.shape) {
            let (mut own, mut seen) = (InferredTriples::default(), None::<Graph>);
            for peers in of_shape.chunk_by(|a, b| a.rule.order == b.rule.order) {
                if own.is_empty() {
                    self.fire(peers, &mut shared, &mut own)?;
                    continue;
                }
                let seen = seen.get_or_insert_with(|| graph.clone());
                engine.insert(seen, seen.len(), own.iter().skip(seen.len() - graph.len()));
                self.fire(peers, &mut Snapshot::new(engine, seen, self.budget)?, &mut own)?;
            }
            for (triple, rule) in own {
                new.entry(triple).or_insert(rule);
                self.check_growth(new.len(), &engine.rules[rule])?;
            }
        }
        Ok(new)
    }

    /// Adds to `new` what some rules infer and the graph lacks.
    fn fire(
        &mut self,
        rules: &[CompiledRule<'_>],
        snapshot: &mut Snapshot<'_>,
        new: &mut InferredTriples,
    ) -> Result<(), Undecided> {
        let graph = snapshot.data.graph;
        let mut history = std::mem::take(&mut self.history);
        for rule in rules {
            let mut is_inventive = false;
            rule.fire(snapshot, &mut history, &mut |triple| {
                let parts = triple.as_ref();
                let terms = [parts.subject.into(), parts.predicate.into(), parts.object];
                match terms.map(|term| graph.terms().id(term)) {
                    [Some(s), Some(p), Some(o)] if graph.contains([s, p, o]) => return Ok(()),
                    ids => is_inventive |= ids.contains(&None),
                }
                new.entry(triple).or_insert(rule.index);
                self.check_growth(new.len(), rule)
            })?;
            if is_inventive {
                let passes = self.inventive_passes.entry(rule.index).or_default();
                *passes += 1;
                if *passes > MOST_INVENTIVE_PASSES {
                    let location = rule.rule.location.clone().into();
                    return Err(Undecided::Endless { location, passes: MOST_INVENTIVE_PASSES });
                }
            }
        }
        self.history = history;
        self.inference.doubt = self.inference.doubt.take().or(snapshot.doubt.take());
        Ok(())
    }

    fn check_growth(&self, pending: usize, rule: &CompiledRule<'_>) -> Result<(), Undecided> {
        if self.inference.triples.len() + pending <= self.most {
            return Ok(());
        }
        Err(Undecided::Growth { location: rule.rule.location.clone().into(), triples: self.most })
    }
}
