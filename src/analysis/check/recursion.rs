//! The rules about shapes that depend on themselves. Each speaks once for a group of such shapes.

use rustc_hash::FxHashSet;

use super::cascade::DraftFinding;
use super::conflict::{ConflictFinder, essence};
use super::{Checker, Results, Rule};
use crate::analysis::Evidence;
use crate::analysis::parts::{
    Element, Mention, Probes, conforms, some_node, spare_node, unconfirmed,
};
use crate::logic::{Claim, Condition, Question};
use crate::prover::{Reason, Session, Settings};
use crate::semantics::{Recursion, Semantics, Truth};
use crate::shapes::{Component, ShapeId};
use crate::validate::{Undecided, Validator};

/// From how many shapes of a group cyclic data is sought.
const CYCLES_TRIED: usize = 4;

/// A cycle of more references than this is first tried on a single node.
const LONG_CYCLE: usize = 16;

/// How many references of a cycle are pointed at.
const REFERENCES_SHOWN: usize = 6;

const NO_BASE_CASE: &str = "the recursion has no base case, and the well-founded semantics \
                            rejects cyclic data; `--recursion greatest` ends this conflict";

/// A question about a shape, and the cycle through it.
struct Attempt {
    shape: ShapeId,
    cycle: Vec<Mention>,
    question: Question,
}

/// The first attempt that has a graph, or else the first that is unknown.
type CycleOutcome = Option<(usize, Result<Evidence, Reason>)>;

/// The words of a rule.
struct Complaint {
    rule: Rule,
    message: &'static str,
    /// What follows "cannot tell whether".
    doubt: &'static str,
    help: &'static str,
}

const REJECTS_CYCLES: Complaint = Complaint {
    rule: Rule::RecursionRejectsCycles,
    message: "some data with a cycle does not conform, though most validators accept it",
    doubt: "the recursion rejects cyclic data that most validators accept",
    help: "under the well-founded semantics a node cannot conform because it conforms; \
           `--recursion greatest` accepts such cycles",
};

const CAN_BE_UNDEFINED: Complaint = Complaint {
    rule: Rule::RecursionCanBeUndefined,
    message: "some data leaves it undefined whether a node conforms",
    doubt: "any data leaves the shape neither true nor false",
    help: "the shape depends on its own negation; such a node is not valid here, and other \
           validators differ on it",
};

impl Checker<'_> {
    /// Looks for a loop in the data that the greatest semantics accepts, and confirms with the
    /// validator that the well-founded one does not.
    pub(super) fn rejected_cycles(&self, results: &mut Results) {
        let (outline, settings) = (&self.outline, self.runner.settings);
        if !self.applies(REJECTS_CYCLES.rule)
            || settings.semantics.recursion != Recursion::WellFounded
        {
            return;
        }
        let groups = outline.recursive_groups(outline.all_links().filter(|l| outline.invites(l)));
        if groups.is_empty() {
            return;
        }
        let mut probes = Probes::new(outline.document);
        let is_start = probes.add(None, [Component::HasValue(spare_node())]);
        let mut loops = |&shape: &ShapeId| self.loops(shape, is_start, &mut probes);
        let attempts: Vec<Vec<_>> = (groups.iter())
            .map(|shapes| shapes.iter().take(CYCLES_TRIED).flat_map(&mut loops).collect())
            .collect();

        let semantics = Semantics { recursion: Recursion::Greatest, ..settings.semantics.clone() };
        let greatest = Settings { semantics, ..settings.clone() };
        let validator = Validator::new(outline.document, &settings.semantics);
        let is_rejected = |shape, evidence: &Evidence| {
            let Some((data, node)) = evidence.data().zip(evidence.node()) else { return Ok(false) };
            Ok(validator.truth(&data, shape, node.as_ref(), &settings.budget)? != Truth::True)
        };
        let outcomes =
            self.runner.run_with(&greatest, &[&probes.document], &attempts, |session, attempts| {
                self.first_graph(session, attempts, is_rejected)
            });
        self.record(&REJECTS_CYCLES, &attempts, outcomes, results);
    }

    /// "A node that `is_start` conforms to the shape by way of a shortest cycle back to itself."
    fn loops(&self, shape: ShapeId, is_start: ShapeId, probes: &mut Probes) -> Vec<Attempt> {
        let cycle = self.outline.shortest_way(shape, shape, |link| self.outline.invites(link));
        // One node that loops on itself shows a long cycle better than as many nodes do.
        let stops = (cycle.len() > LONG_CYCLE).then_some(Some(is_start));
        let attempt = |stop| {
            let returns = self.around(&cycle, stop, is_start, probes);
            let question = some_node([shape, is_start, returns].map(conforms));
            Attempt { shape, cycle: cycle.clone(), question }
        };
        stops.into_iter().chain([None]).map(attempt).collect()
    }

    /// Looks for a graph in which a shape is neither true nor false.
    pub(super) fn undefined_truth(&self, results: &mut Results) {
        if !self.applies(CAN_BE_UNDEFINED.rule) {
            return;
        }
        let groups = self.outline.recursive_groups(self.outline.all_links());
        let mut attempts: Vec<_> = groups.iter().map(|shapes| self.negations(shapes)).collect();
        attempts.retain(|attempts| !attempts.is_empty());
        let outcomes = self.runner.run(&[self.outline.document], &attempts, |session, attempts| {
            self.first_graph(session, attempts, |_, _| Ok(true))
        });
        self.record(&CAN_BE_UNDEFINED, &attempts, outcomes, results);
    }

    /// "It is undefined", for each shape that a group negates within itself. Whatever is undefined
    /// goes back to one of those.
    fn negations(&self, group: &[ShapeId]) -> Vec<Attempt> {
        let outline = &self.outline;
        let members: FxHashSet<_> = group.iter().copied().collect();
        let is_inside = |link: &Mention| members.contains(&link.child);
        let attempt = |negation: Mention| {
            let (shape, negator) = (negation.child, negation.constraint.shape);
            let mut cycle = vec![negation];
            if shape != negator {
                cycle.extend(outline.shortest_way(shape, negator, is_inside));
            }
            let claims = [Claim::NotTrue, Claim::NotFalse];
            let question = some_node(claims.map(|claim| Condition::Claim(0, shape, claim)));
            Attempt { shape, cycle, question }
        };
        let links = group.iter().flat_map(|&shape| outline.children(shape));
        links.filter(|link| is_inside(link) && !outline.is_positive(link)).map(attempt).collect()
    }

    /// What to say of a conflict whose references go round in a circle, if the circle is to blame.
    pub(super) fn remark_on_cycle(
        &self,
        explainer: &ConflictFinder<'_>,
        question: &Question,
        conflict: &[Element],
    ) -> Option<&'static str> {
        let outline = &self.outline;
        let constraints = conflict.iter().filter_map(|element| element.constraint());
        let links = constraints.flat_map(|constraint| outline.links(constraint));
        let groups = outline.recursive_groups(links.filter(|link| outline.is_positive(link)));
        let is_well_founded = self.runner.settings.semantics.recursion == Recursion::WellFounded;
        (is_well_founded
            && !groups.is_empty()
            && !explainer.holds_under(Recursion::Greatest, question, conflict))
        .then_some(NO_BASE_CASE)
    }

    /// "The data follows these links, needs each of them, and ends at a node that is `last`."
    /// With a `stop`, every node on the way conforms to that.
    fn around(
        &self,
        cycle: &[Mention],
        stop: Option<ShapeId>,
        last: ShapeId,
        probes: &mut Probes,
    ) -> ShapeId {
        cycle.iter().rev().fold(last, |inner, link| {
            let mut components = vec![Component::Node(inner), Component::Node(link.child)];
            components.extend(stop.map(Component::Node));
            if let Component::Or(members) = self.outline.component(link.constraint) {
                let others = members.iter().filter(|&&member| member != link.child);
                components.extend(others.map(|&member| Component::Not(member)));
            }
            let here = probes.add(None, components);
            let path = &self.outline.document[link.constraint.shape].path;
            path.as_ref().map_or(here, |path| probes.some_value(path, here))
        })
    }

    /// Of the graphs that are found for the attempts, the first that `counts` for its shape.
    fn first_graph(
        &self,
        session: &mut Session<'_, '_>,
        attempts: &[Attempt],
        counts: impl Fn(ShapeId, &Evidence) -> Result<bool, Undecided>,
    ) -> CycleOutcome {
        let mut graph_for = |Attempt { shape, question, .. }: &Attempt| {
            Ok(match Evidence::find(question, session, &[self.outline.document])? {
                Some(evidence) if counts(*shape, &evidence).map_err(unconfirmed)? => Some(evidence),
                _ => None,
            })
        };
        let mut open = None;
        for (index, attempt) in attempts.iter().enumerate() {
            match graph_for(attempt) {
                Ok(Some(evidence)) => return Some((index, Ok(evidence))),
                Ok(None) => {}
                Err(reason) => open = open.or(Some((index, Err(reason)))),
            }
        }
        open
    }

    /// Reports the outcome for each group at the references of its cycle.
    fn record(
        &self,
        &Complaint { rule, message, doubt, help }: &Complaint,
        attempts: &[Vec<Attempt>],
        outcomes: Vec<CycleOutcome>,
        results: &mut Results,
    ) {
        for (attempts, outcome) in attempts.iter().zip(outcomes) {
            let Some((index, result)) = outcome else { continue };
            let Attempt { shape, cycle, .. } = &attempts[index];
            let references: Vec<_> =
                cycle.iter().map(|link| Element::Constraint(link.constraint)).collect();
            let references = essence(&self.outline, &references);
            let mut labels =
                references.iter().take(REFERENCES_SHOWN).map(|&e| self.outline.label_with_path(e));
            let mut allegation = self.allege(rule, Element::Shape(*shape), message.into());
            allegation.doubt = Some(doubt.into());
            allegation.label = labels.next().unwrap_or(allegation.label);
            match result {
                Err(reason) => results.undecided.extend(self.leave_open(allegation, &reason)),
                Ok(evidence) => {
                    let Some(mut finding) = self.uphold(allegation) else { continue };
                    finding.labels.extend(labels);
                    (finding.help, finding.example) = (Some(help.into()), Some(evidence));
                    let is_baseless =
                        |error: &DraftFinding| error.finding.help.as_deref() == Some(NO_BASE_CASE);
                    let grounds = results.grounds_of_error(|error| {
                        is_baseless(error)
                            && references.iter().any(|step| error.grounds.contains(step))
                    });
                    results.drafts.push(DraftFinding { finding, grounds });
                }
            }
        }
    }
}
