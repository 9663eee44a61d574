//! For each constraint, a graph that breaks it and, if that can be had, no other.
//!
//! The attempts go from cheap to thorough: one prover for all constraints on their nearest routes,
//! then one for each on a few routes, and last one question for all routes at once. Only that last
//! can show that no graph breaks a constraint which some node fails.

use oxrdf::NamedNode;

use super::Gap;
use crate::analysis::parts::{
    ALWAYS, Descent, Element, Outline, Probes, accepted, conforms, fails, is_conjunctive,
    some_node, spare_node, unconfirmed,
};
use crate::analysis::runner::Runner;
use crate::analysis::{Evidence, Label, OnProgress, Subject, UnsupportedSemantics};
use crate::logic::{Condition, Premise, Question};
use crate::prover::{Answer, Reason, Session, Settings, Stats};
use crate::shapes::{ConstraintId, Document, Selector, ShapeId};
use crate::validate::Validator;

/// How many routes to a constraint are tried one by one.
const ROUTES_TRIED: usize = 4;

/// "The graph is valid under the second document", which lacks the constraint.
const OTHERWISE_VALID: Premise = Premise { valid_under: Some(1), vocabulary_of: None };

/// An invalid graph for each constraint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breaches {
    /// In the order of the document.
    pub breaches: Vec<Breach>,
    /// The constraints without one.
    pub gaps: Vec<Gap>,
    /// The work that it took.
    pub stats: Stats,
}

/// A graph that breaks a constraint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// The shape and the path.
    pub subject: Subject,
    /// The constraint.
    pub label: Label,
    /// Its constraint component.
    pub component: NamedNode,
    /// The graph.
    pub graph: Evidence,
    /// Whether it is known to be valid without this constraint.
    /// Some can only be broken with others.
    pub alone: bool,
}

/// For each constraint that a target requires, or else that `shape` does, a graph that breaks it.
pub fn breaches(
    document: &Document,
    shape: Option<ShapeId>,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Breaches, UnsupportedSemantics> {
    let runner = Runner::new(settings, on_progress)?;
    let aimed = shape.map(|shape| aimed_at(document, shape));
    let outline = Outline::new(aimed.as_ref().unwrap_or(document));
    let mut constraints = outline.required_constraints();
    let within = shape.map(|shape| outline.below([shape], |link| outline.requires(link)));
    constraints.retain(|id| within.as_ref().is_none_or(|shapes| shapes.contains(&id.shape)));
    constraints.retain(|&id| !is_conjunctive(outline.component(id)));

    let validator = Validator::new(outline.document, &settings.semantics);
    let outcomes =
        Breaker { outline: &outline, validator, runner: &runner }.break_each(&constraints);
    let (mut breaches, mut gaps) = (Vec::new(), Vec::new());
    for (&id, outcome) in constraints.iter().zip(outcomes) {
        let element = Element::Constraint(id);
        match outcome {
            Ok(Some((graph, alone))) => breaches.push(Breach {
                subject: outline.subject(id.shape),
                label: outline.label(element),
                component: outline.component(id).written_iri(outline.document),
                graph,
                alone,
            }),
            outcome => gaps.push(Gap::new(&outline, element, outcome.err())),
        }
    }
    Ok(Breaches { breaches, gaps, stats: runner.into_stats() })
}

/// The document, with a node target for a shape that no target leads to.
fn aimed_at(document: &Document, shape: ShapeId) -> Document {
    let mut aimed = document.clone();
    if Outline::new(document).routes(shape).next().is_none() {
        aimed[shape].targets.push(Selector::Node(spare_node()).into());
    }
    aimed
}

/// A graph that breaks a constraint, and whether it breaks no other. `None` is a proof that no
/// graph does what was asked.
type BreachOutcome = Result<Option<(Evidence, bool)>, Reason>;

struct Breaker<'a> {
    outline: &'a Outline<'a>,
    validator: Validator<'a>,
    runner: &'a Runner<'a>,
}

impl Breaker<'_> {
    /// Breaking one constraint and no other is a question about a document without it, and so takes
    /// a prover of its own. Mostly it is enough to keep the rest of the targeted shape, which one
    /// prover can do for all.
    fn break_each(&self, constraints: &[ConstraintId]) -> Vec<BreachOutcome> {
        let mut probes = Probes::new(self.outline.document);
        let questions = |&id: &ConstraintId| {
            let route = self.outline.routes(id.shape).next().expect("a target requires it");
            let mut question = breaking(&mut probes, id, &route);
            let rest = probes.swapped(id, ALWAYS);
            question.nodes[0].push(conforms(probes.replaced(&route.links, rest)));
            (question, some_node([fails(probes.only(id))]))
        };
        let questions: Vec<_> = constraints.iter().map(questions).collect();
        let easy =
            self.runner.run(
                &[&probes.document],
                &questions,
                |session, (near, anywhere)| match self.find(session, near) {
                    Ok(Some((graph, Some(1)))) => Some(Ok(Some((graph, true)))),
                    Ok(None) if matches!(session.ask(anywhere), Answer::Impossible) => {
                        Some(Ok(None))
                    }
                    _ => None,
                },
            );
        let jobs: Vec<_> = constraints.iter().zip(easy).collect();
        self.runner.map(&jobs, |(id, easy)| easy.clone().unwrap_or_else(|| self.break_one(**id)))
    }

    fn break_one(&self, id: ConstraintId) -> BreachOutcome {
        self.runner.settings.budget.check().map_err(Reason::Limit)?;
        let mut probes = Probes::new(self.outline.document);
        let routes = self.outline.routes(id.shape).take(ROUTES_TRIED);
        let questions: Vec<_> = routes.map(|route| breaking(&mut probes, id, &route)).collect();
        match self.first_breach(id, &probes, &questions) {
            Ok(None) => self.break_on_any_route(id, probes),
            outcome => outcome,
        }
    }

    /// A target may guarantee on one route what it does not on a longer one.
    fn break_on_any_route(&self, id: ConstraintId, mut probes: Probes) -> BreachOutcome {
        let outline = self.outline;
        let with = probes.skeleton(outline, id.shape, outline.document[id].clone());
        let without = probes.skeleton(outline, id.shape, ALWAYS.into());
        let question = |(root, index)| {
            let reported = Condition::Reported(0, *with.get(&root)?);
            // A cycle of references can fail by itself, which is no breach of the constraint.
            Some(some_node([
                Condition::Selected(0, root, index),
                reported,
                conforms(without[&root]),
            ]))
        };
        let questions: Vec<_> = outline.targets().filter_map(question).collect();
        let links =
            outline.all_links().filter(|l| outline.requires(l) && with.contains_key(&l.child));
        match self.first_breach(id, &probes, &questions) {
            Ok(None) if !outline.recursive_groups(links).is_empty() => {
                Err(Reason::Unconfirmed("only data with a cycle could break it, if any".into()))
            }
            outcome => outcome,
        }
    }

    /// A graph for one of the questions, if possible one that is valid without the constraint.
    fn first_breach(
        &self,
        id: ConstraintId,
        probes: &Probes,
        questions: &[Question],
    ) -> BreachOutcome {
        let mut without = self.outline.document.clone();
        without[id.shape].constraints[id.index as usize].component = ALWAYS;
        self.runner.with_session(self.runner.settings, &[&probes.document, &without], |session| {
            let mut first = |premise, alone| {
                let mut outcome = Ok(None);
                for question in questions {
                    match self.find(session, &Question { premise, ..question.clone() }) {
                        Ok(Some((graph, _))) => return Ok(Some((graph, alone))),
                        Ok(None) => {}
                        Err(reason) => outcome = outcome.and(Err(reason)),
                    }
                }
                outcome
            };
            match first(OTHERWISE_VALID, true) {
                Ok(None) | Err(_) => first(Premise::default(), false),
                found => found,
            }
        })
    }

    /// A graph, and for a finite one how many results the document as written has for it.
    fn find(
        &self,
        session: &mut Session<'_, '_>,
        question: &Question,
    ) -> Result<Option<(Evidence, Option<usize>)>, Reason> {
        let Some(graph) = Evidence::find(question, session, &[self.outline.document])? else {
            return Ok(None);
        };
        let report =
            graph.data().map(|data| self.validator.validate(&data, &self.runner.settings.budget));
        match report.transpose().map_err(unconfirmed)?.map(|report| report.results.len()) {
            Some(0) => Err(accepted()),
            results => Ok(Some((graph, results))),
        }
    }
}

/// "A focus node of the route's target fails this constraint at the route's end."
fn breaking(probes: &mut Probes, id: ConstraintId, route: &Descent) -> Question {
    let alone = probes.only(id);
    let reported = Condition::Reported(0, probes.narrowed(&route.links, alone));
    some_node([Condition::Selected(0, route.root, route.target), reported])
}
