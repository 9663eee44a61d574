//! The questions that can be asked about a graph.

use std::sync::OnceLock;

use bitvec::bitvec;
use oxrdf::{NamedNodeRef, Term, TermRef};

use crate::circuit::Wire;
use crate::classes::Instances;
use crate::data::{Data, Node, ShapeAtom};
use crate::evaluate::Evaluator;
use crate::gaps::{self, Gaps};
use crate::models::ModelQuestion;
use crate::plan::CompiledDocument;
use crate::{GoalSelection, Report, Shortlist, Site, Undecided, explain, targets};
use shapeproof_model::budget::{Budget, Progress};
use shapeproof_model::rdf::Graph;
use shapeproof_model::semantics::{Recursion, Semantics, Truth};
use shapeproof_model::shapes::{ConstraintId, Document, ShapeId, sh};

/// A document compiled for validating any number of graphs, from any number of threads.
pub struct Validator<'d> {
    plan: CompiledDocument<'d>,
    gaps: OnceLock<Gaps>,
    selection: GoalSelection,
    shortlist: Option<&'d Shortlist>,
    is_detailed: bool,
    on_progress: Box<dyn Fn(Progress) + Send + Sync + 'd>,
}

impl<'d> Validator<'d> {
    /// Compiles a document, in time linear in its size.
    pub fn new(document: &'d Document, semantics: &Semantics) -> Self {
        let plan = CompiledDocument::new(document, semantics);
        Self {
            plan,
            gaps: OnceLock::new(),
            selection: GoalSelection::default(),
            shortlist: None,
            is_detailed: false,
            on_progress: Box::new(|_| ()),
        }
    }

    /// Has every run call back now and then, from any of its threads.
    pub fn with_progress(self, on_progress: impl Fn(Progress) + Send + Sync + 'd) -> Self {
        Self { on_progress: Box::new(on_progress), ..self }
    }

    /// Narrows the goals of every run that has those of the targets.
    pub fn with_selection(self, selection: GoalSelection) -> Self {
        Self { selection, ..self }
    }

    /// Puts these goals, if any are given, in the place of those that the targets find in a graph.
    #[doc(hidden)]
    pub fn with_shortlist(self, shortlist: Option<&'d Shortlist>) -> Self {
        Self { shortlist, ..self }
    }

    /// Has reports tell what only their readers need: particulars, occurrences and `sh:detail`.
    pub fn detailed(self) -> Self {
        Self { is_detailed: true, ..self }
    }

    /// The document that was compiled.
    pub fn document(&self) -> &'d Document {
        self.plan.document
    }

    /// Whether a shape depends on itself.
    pub fn is_recursive(&self, shape: ShapeId) -> bool {
        self.plan[shape].is_recursive
    }

    /// The shapes that can leave a graph with no model.
    pub fn paradoxical(&self) -> &[ShapeId] {
        &self.plan.paradoxical
    }

    /// Whether the target at a place of a shape selects a node.
    pub fn selects(
        &self,
        graph: &Graph,
        target: (ShapeId, usize),
        node: TermRef<'_>,
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        Ok(self.first_unselected(graph, [(target, node)], budget)?.is_none())
    }

    /// The place of the first of these nodes that its target does not select. The graph is indexed
    /// once for all.
    pub fn first_unselected<'n>(
        &self,
        graph: &Graph,
        pairs: impl IntoIterator<Item = ((ShapeId, usize), TermRef<'n>)>,
        budget: &Budget,
    ) -> Result<Option<usize>, Undecided> {
        let data = Data::new(&self.plan.constants, graph);
        let classes = Instances::new(&data);
        for (place, (target, node)) in pairs.into_iter().enumerate() {
            let site = Site::Target(target.0, target.1 as u32);
            let is_selected = if site.condition(self.document()).is_none() {
                targets::selects(&self.plan.queries, &data, &classes, target, node, budget)?
            } else {
                let mut nodes = data.domain([].into_iter());
                nodes.retain(|&it| Some(it) == data.find(node));
                !self.conforming(site, nodes, &data, &classes, budget)?.is_empty()
            };
            if !is_selected {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// Tells whether triples with a predicate can change a report. The others need not be loaded.
    pub fn relevance(&self) -> impl Fn(NamedNodeRef<'_>) -> bool + Sync {
        let sees_all = self.plan.sees_all_triples();
        move |predicate| sees_all || self.plan.constants.terms.id(predicate.into()).is_some()
    }

    /// Whether the graph is valid. Cheaper than [`Self::validate`].
    pub fn conforms(&self, graph: &Graph, budget: &Budget) -> Result<bool, Undecided> {
        self.run(graph, None, budget, |evaluator, goals| {
            let doubtful = evaluator.doubtful(goals, &self.on_progress)?;
            if self.plan.has_threshold {
                return Ok(evaluator.judge(&doubtful)?.conforms(&self.plan));
            }
            let wires = wires(evaluator, &doubtful)?;
            if wires.contains(&Wire::FALSE) {
                return Ok(false);
            }
            Ok(evaluator.choose(ModelQuestion::of(&self.plan.semantics, &wires))?.grants(&wires))
        })
    }

    /// Whether the graph is valid, and all that is wrong with it.
    pub fn validate(&self, graph: &Graph, budget: &Budget) -> Result<Report, Undecided> {
        self.run(graph, None, budget, |evaluator, goals| self.report(evaluator, goals))
    }

    /// The report that there would be if this node were the only target, for this shape.
    pub fn explain(
        &self,
        graph: &Graph,
        shape: ShapeId,
        node: TermRef<'_>,
        budget: &Budget,
    ) -> Result<Report, Undecided> {
        self.run(graph, Some((shape, node)), budget, |evaluator, goals| {
            self.report(evaluator, goals)
        })
    }

    /// Whether a node, which the graph need not mention, conforms to a shape. Targets and the
    /// severity threshold play no part.
    ///
    /// With several models the answer is true if one of them says so (if all do, when cautious),
    /// false if all say so, and undefined otherwise or if there is no model.
    pub fn truth(
        &self,
        graph: &Graph,
        shape: ShapeId,
        node: TermRef<'_>,
        budget: &Budget,
    ) -> Result<Truth, Undecided> {
        self.run(graph, Some((shape, node)), budget, |evaluator, goals| {
            evaluator.doubtful(goals, &self.on_progress)?;
            let yes = [evaluator.holds(goals[0])?];
            let no = [yes[0].opposite()];
            Ok(if evaluator.choose(ModelQuestion::of(&self.plan.semantics, &yes))?.grants(&yes) {
                Truth::True
            } else if evaluator.choose(ModelQuestion::Cautious(&no))?.grants(&no) {
                Truth::False
            } else {
                Truth::Undefined
            })
        })
    }

    /// The value of each shape that has a name or a target, at each subject, object and focus node,
    /// by shape and then by node.
    ///
    /// With several models it is one that meets the targets if any does, or, when cautious, what
    /// all agree on. Whatever is tied to a cycle that has no model is undefined.
    pub fn assignment(
        &self,
        graph: &Graph,
        budget: &Budget,
    ) -> Result<Vec<(ShapeId, Term, Truth)>, Undecided> {
        self.run(graph, None, budget, |evaluator, goals| {
            let nodes = evaluator.data.domain(goals.iter().map(|goal| goal.node));
            let document = self.document();
            let is_listed = |&id: &ShapeId| {
                document[id].node.is_named_node() || !document[id].targets.is_empty()
            };
            let mut atoms = Vec::new();
            for shape in document.ids().filter(is_listed) {
                budget.check()?;
                atoms.extend(nodes.iter().map(|&node| ShapeAtom { shape, node }));
            }
            let doubtful = evaluator.doubtful(&atoms, &self.on_progress)?;
            let values = if self.plan.semantics.cautious {
                let both: Vec<Wire> = wires(evaluator, &doubtful)?
                    .iter()
                    .flat_map(|&wire| [wire, wire.opposite()])
                    .collect();
                evaluator.choose(ModelQuestion::Cautious(&both))?.values
            } else {
                evaluator.judge(goals)?.values
            };
            let entry = |atom: ShapeAtom| {
                let wire = if doubtful.binary_search(&atom).is_ok() {
                    evaluator.holds(atom)?
                } else {
                    Wire::TRUE
                };
                Ok((atom.shape, evaluator.data.term(atom.node).into_owned(), wire.read(&values)))
            };
            atoms.into_iter().map(entry).collect()
        })
    }

    /// Fails if the verdict of a report on this graph may rest on something that was left out.
    pub fn vouch_for(
        &self,
        report: &Report,
        graph: &Graph,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        let document = self.document();
        if let Some((_, location)) = document.entailment.first()
            && !report.results.iter().any(|result| gaps::survives_inference(result, document))
        {
            return Err(Undecided::Entailment(location.clone().into()));
        }
        let suspect = if report.conforms {
            self.doubt_success(&report.left_out, |by| by.conforms(graph, budget))?
        } else {
            let fails = |by: &Validator<'_>| Ok(by.validate(graph, budget)?.has_false_result());
            self.doubt(&report.left_out, fails)?.map(Site::Constraint)
        };
        let Some(site) = suspect else { return Ok(()) };
        let location = Box::new(site.location(document).clone());
        Err(match site.opaque(document) {
            Some(gap) if gap.component == sh("SPARQLConstraintComponent") => {
                Undecided::Query { location, reason: "it cannot be run".into() }
            }
            _ => Undecided::LeftOut(location),
        })
    }

    /// Whether some results do not make a graph invalid.
    pub fn has_threshold(&self) -> bool {
        self.plan.has_threshold
    }

    /// Whether some constraint cannot be evaluated.
    pub fn has_gaps(&self) -> bool {
        self.gaps().any
    }

    /// One of the constraints that a run left out, if its failure may rest on that. `fails` says
    /// whether another validator finds the failure too.
    pub fn doubt(
        &self,
        left_out: &[Site],
        fails: impl FnOnce(&Validator<'_>) -> Result<bool, Undecided>,
    ) -> Result<Option<ConstraintId>, Undecided> {
        let suspect = left_out.iter().find_map(|site| match site {
            Site::Constraint(id) => self.gaps().negated.get(id).copied(),
            Site::Target(..) => None,
        });
        Ok(if suspect.is_none() || fails(&self.doubter())? { None } else { suspect })
    }

    /// One of the things that a run left out, if its success may rest on that. `succeeds` says
    /// whether another validator succeeds too.
    pub fn doubt_success(
        &self,
        left_out: &[Site],
        succeeds: impl FnOnce(&Validator<'_>) -> Result<bool, Undecided>,
    ) -> Result<Option<Site>, Undecided> {
        let (constraints, targets): (Vec<Site>, Vec<Site>) =
            left_out.iter().partition(|site| matches!(site, Site::Constraint(_)));
        let can_fail = |target: &Site| !self.document()[target.shape()].constraints.is_empty();
        if let Some(target) = targets.into_iter().find(can_fail) {
            return Ok(Some(target));
        }
        let Some(&suspect) = constraints.first() else { return Ok(None) };
        // A gap may also decide whether a cycle through negation has any model.
        let is_sure = self.paradoxical().is_empty() && succeeds(&self.doubter())?;
        Ok((!is_sure).then_some(suspect))
    }

    /// A validator to which the gaps are undefined.
    fn doubter(&self) -> Validator<'_> {
        // What holds in the one forced model holds in each of several.
        let recursion = match self.plan.semantics.recursion {
            Recursion::Stable => Recursion::WellFounded,
            Recursion::Supported | Recursion::SupportedPartial => Recursion::KripkeKleene,
            single => single,
        };
        let doubted = self.gaps().doubted.get_or_init(|| gaps::undefined_in(self.document()));
        Validator::new(doubted, &Semantics { recursion, ..self.plan.semantics.clone() })
            .with_selection(self.selection.clone())
            .with_shortlist(self.shortlist)
    }

    fn gaps(&self) -> &Gaps {
        self.gaps.get_or_init(|| Gaps::of(self.document()))
    }

    /// Sets up a run on the goals of the targets, or on the one given.
    fn run<T>(
        &self,
        graph: &Graph,
        only: Option<(ShapeId, TermRef<'_>)>,
        budget: &Budget,
        work: impl FnOnce(&mut Evaluator<'_>, &[ShapeAtom]) -> Result<T, Undecided>,
    ) -> Result<T, Undecided> {
        budget.check()?;
        let mut data = Data::new(&self.plan.constants, graph);
        let classes = Instances::new(&data);
        let (mut goals, left_out) = match only {
            Some((shape, term)) => (vec![ShapeAtom { shape, node: data.admit(term) }], Vec::new()),
            None => targets::goals(
                &self.plan.targets,
                &self.plan.queries,
                &self.selection,
                &mut data,
                &classes,
                budget,
            )?,
        };
        let conditional = self.plan.targets.conditional.iter().filter(|_| only.is_none());
        for &site in conditional.filter(|site| self.selection.has_targets_of(site.shape())) {
            let nodes =
                self.conforming(site, self.selection.domain(&data), &data, &classes, budget)?;
            goals.extend(nodes.into_iter().map(|node| ShapeAtom { shape: site.shape(), node }));
            goals.sort_unstable();
            goals.dedup();
        }
        if let (Some(shortlist), None) = (self.shortlist, only) {
            let atom = |(shape, node): &(ShapeId, Term)| ShapeAtom {
                shape: *shape,
                node: data.admit(node.as_ref()),
            };
            goals = targets::in_order(shortlist.goals.iter().map(atom).collect());
        }
        let mut evaluator = Evaluator::new(&self.plan, &data, &classes, budget);
        evaluator.left_out.extend(left_out);
        work(&mut evaluator, &goals)
    }

    /// Those of the nodes that conform to the shape of an `sh:targetWhere`.
    fn conforming(
        &self,
        site: Site,
        mut nodes: Vec<Node>,
        data: &Data<'_>,
        classes: &Instances,
        budget: &Budget,
    ) -> Result<Vec<Node>, Undecided> {
        let shape = site.condition(self.document()).expect("the target has a condition");
        let atoms: Vec<_> = nodes.iter().map(|&node| ShapeAtom { shape, node }).collect();
        let failing =
            Evaluator::new(&self.plan, data, classes, budget).doubtful(&atoms, &|_| ())?;
        nodes.retain(|&node| failing.binary_search(&ShapeAtom { shape, node }).is_err());
        Ok(nodes)
    }

    fn report(
        &self,
        evaluator: &mut Evaluator<'_>,
        goals: &[ShapeAtom],
    ) -> Result<Report, Undecided> {
        let doubtful = evaluator.doubtful(goals, &self.on_progress)?;
        let outcome = evaluator.judge(&doubtful)?;
        Ok(Report {
            focus_nodes: self.shortlist.map_or_else(|| distinct_nodes(goals), |it| it.focus_nodes),
            ..explain::report(evaluator, outcome, self.is_detailed)?
        })
    }
}

fn distinct_nodes(goals: &[ShapeAtom]) -> usize {
    let nodes = || goals.iter().map(|goal| goal.node.index());
    let mut seen = bitvec![0; nodes().max().map_or(0, |last| last + 1)];
    nodes().for_each(|node| seen.set(node, true));
    seen.count_ones()
}

fn wires(evaluator: &mut Evaluator<'_>, atoms: &[ShapeAtom]) -> Result<Vec<Wire>, Undecided> {
    atoms.iter().map(|&atom| evaluator.holds(atom)).collect()
}
