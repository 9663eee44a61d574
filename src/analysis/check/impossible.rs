//! The rules about what no graph can do: asks about every situation, and reports those that the
//! prover rules out.

use super::conflict::ConflictFinder;
use super::interchangeable::Interchangeable;
use super::scope;
use super::shown::Shown;
use super::situations::Planner;
use super::suspicion::{Resolution, Resolutions, Situation, Suspicion};
use super::verdicts::{ListUses, combine, each_member, merge_members, merge_values};
use super::{Checker, OpenQuestion, Results, Rule};
use crate::analysis::parts::{Copies, Probes, VALID, conforms, some_node};
use crate::logic::{Condition, Premise, Question};
use crate::prover::{Answer, Session};
use crate::shapes::{Document, Selector};

const RULES: [Rule; 5] = [
    Rule::UnsatisfiableDocument,
    Rule::UnsatisfiableTarget,
    Rule::UnsatisfiableShape,
    Rule::ImpossibleValue,
    Rule::DeadAlternative,
];

impl Checker<'_> {
    pub(super) fn impossibilities(&self, results: &mut Results) {
        if !RULES.into_iter().any(|rule| self.applies(rule)) {
            return;
        }
        let mut probes = Probes::new(self.outline.document);
        let (mut outcomes, premise) = self.document_outcome();
        let members = Interchangeable::new(self.outline.document, &self.runner.settings.semantics);
        let trees =
            Planner::new(&self.outline, &mut probes, &members, premise, self.is_strict()).plan();
        let tolerated = self.milder_than(self.runner.settings.semantics.severity);
        let lenient = probes.prune(&self.outline, &tolerated);
        outcomes.extend(self.explore(&probes.document, &trees, Some(&lenient)));
        outcomes.extend(self.explore(&probes.document, &self.shapes_in_doubt(&outcomes), None));
        self.widen(&mut outcomes, &mut probes, &lenient);

        let outcomes = each_member(combine(merge_values(&self.outline, outcomes)));
        let lists = ListUses::new(&self.outline, &outcomes);
        let mut impossible = Vec::new();
        for (suspicion, outcome) in outcomes {
            let is_excused = lists.excuses(&suspicion);
            match outcome {
                _ if !self.applies(suspicion.rule()) => {}
                Resolution::Impossible(question) => {
                    impossible.push((suspicion, question, is_excused))
                }
                Resolution::Open(_, why) if !is_excused => {
                    let open = self.leave_open(self.state(&suspicion), &why);
                    results.undecided.extend(open.map(|open| OpenQuestion {
                        level: self.level(&suspicion, open.level),
                        ..open
                    }))
                }
                _ => {}
            }
        }
        let impossible = merge_members(&self.outline, impossible, &mut probes);
        if impossible.is_empty() {
            return;
        }
        let explainer = ConflictFinder::new(&self.outline, &probes, self.runner);
        let drafts = self.runner.map(&impossible, |(suspicion, question)| {
            let conflict =
                explainer.conflict(question, self.subject(suspicion).path.as_ref(), None);
            let conflict = conflict.unwrap_or_default();
            self.draft(suspicion, &conflict, self.remark_on_cycle(&explainer, question, &conflict))
        });
        results.drafts.extend(drafts.into_iter().flatten());
    }

    /// Whether a focus node has to conform to its shape, whatever the severities.
    pub(super) fn is_strict(&self) -> bool {
        self.runner.settings.semantics.is_strict(self.outline.document)
    }

    /// Whether any graph is valid. If none is, everything would follow from that, and so the
    /// premise for the other questions leaves validity out.
    fn document_outcome(&self) -> (Resolutions, Premise) {
        let outline = &self.outline;
        let selects_without_triples = |(shape, index)| {
            matches!(outline.selector(shape, index), Selector::Node(_) | Selector::Opaque(_))
        };
        let has_ontology = !self.runner.settings.semantics.ontology.is_empty();
        if !has_ontology && !outline.targets().any(selects_without_triples) {
            return (Vec::new(), VALID);
        }
        let question = Question { premise: VALID, ..Question::default() };
        let outcomes =
            self.explore(outline.document, &[Situation::leaf(question, Suspicion::Document)], None);
        let is_unsatisfiable = matches!(outcomes[..], [(_, Resolution::Impossible(_))]);
        (outcomes, if is_unsatisfiable { Premise::default() } else { VALID })
    }

    /// The named and the outermost shapes that no focus node has yet been seen to conform to.
    fn shapes_in_doubt(&self, outcomes: &Resolutions) -> Vec<Situation> {
        let (outline, document) = (&self.outline, self.outline.document);
        let is_strict = self.is_strict();
        let met = outcomes.iter().filter_map(|outcome| match outcome {
            (Suspicion::Target(shape, _), Resolution::Possible) if is_strict => Some(*shape),
            _ => None,
        });
        let met = outline.at_same_node(met);
        let situation =
            |shape| Situation::leaf(some_node([conforms(shape)]), Suspicion::Shape(shape));
        (document.ids())
            .filter(|&shape| document.owner(shape) == shape && !met.contains(&shape))
            .filter(|&shape| outline.constraints(shape).next().is_some())
            .map(situation)
            .collect()
    }

    /// A value that an alternative or a qualified shape rules out may be impossible without that
    /// shape too, as when the shape around it is closed. Then the wider claim takes its place.
    fn widen(&self, outcomes: &mut Resolutions, probes: &mut Probes, lenient: &Copies) {
        let mut wider = |(suspicion, outcome): &(Suspicion, Resolution)| {
            let (Resolution::Impossible(question) | Resolution::Open(question, _)) = outcome else {
                return None;
            };
            let &Suspicion::Value { root, property, ref scope } = suspicion else { return None };
            let scope = scope.is_conditional().then(|| scope.unconditional())?;
            let mut question = question.clone();
            *question.nodes[0].last_mut()? =
                conforms(scope::probe(&self.outline, probes, &scope.steps)?);
            Some(Situation::leaf(question, Suspicion::Value { root, property, scope }))
        };
        let (places, leaves): (Vec<_>, Vec<_>) =
            outcomes.iter().enumerate().filter_map(|(at, it)| Some((at, wider(it)?))).unzip();
        if leaves.is_empty() {
            return;
        }
        let answers = self.explore(&probes.document, &leaves, Some(lenient));
        for (at, wider) in places.into_iter().zip(answers) {
            if wider.1.gravity() >= outcomes[at].1.gravity() {
                outcomes[at] = wider;
            }
        }
    }

    /// With `lenient`, the node at the top of a tree need not meet what `--severity` filters out.
    fn explore(
        &self,
        document: &Document,
        trees: &[Situation],
        lenient: Option<&Copies>,
    ) -> Resolutions {
        let outcomes = self.runner.run(&[document], trees, |session, tree| {
            let mut outcomes = Vec::new();
            let is_possible = |question: &Question| {
                matches!(session.ask_briefly(&relaxed(question, lenient)), Answer::Found(_))
            };
            let shown = Shown::in_groups(tree, is_possible);
            explore(session, tree, lenient, &shown, &mut outcomes);
            outcomes
        });
        outcomes.into_iter().flatten().collect()
    }
}

/// Settles a tree from its leaves up, and says whether its top is known to be possible.
fn explore(
    session: &mut Session<'_, '_>,
    situation: &Situation,
    lenient: Option<&Copies>,
    shown: &Shown,
    outcomes: &mut Resolutions,
) -> bool {
    let Situation { question, children, .. } = situation;
    let mut below = Vec::new();
    let possible =
        children.iter().filter(|child| explore(session, child, lenient, shown, &mut below));
    let outcome = match possible.count() {
        0 if shown.has(situation) => Resolution::Possible,
        0 => match session.ask(&relaxed(question, lenient)) {
            Answer::Found(_) | Answer::Infinite(_) => Resolution::Possible,
            Answer::Impossible => Resolution::Impossible(question.clone()),
            Answer::Unknown(reason) => Resolution::Open(question.clone(), reason),
        },
        _ => Resolution::Possible,
    };
    let is_possible = matches!(outcome, Resolution::Possible);
    match (&outcome, &situation.suspicion) {
        (Resolution::Impossible(_), _) => below.clear(),
        (Resolution::Open(..), Some(_)) => below.retain_mut(|(suspicion, inner)| {
            if !matches!(inner, Resolution::Open(..)) {
                return true;
            }
            *inner = Resolution::Overshadowed;
            suspicion.rule() == Rule::DeadAlternative
        }),
        _ => {}
    }
    outcomes.extend(situation.suspicion.clone().map(|suspicion| (suspicion, outcome)));
    outcomes.extend(below);
    is_possible
}

/// The question with a lenient copy of the shape that it starts from.
fn relaxed(question: &Question, lenient: Option<&Copies>) -> Question {
    let mut question = question.clone();
    let first = question.nodes.iter_mut().flatten().next();
    if let (Some(Condition::Claim(_, root, _)), Some(lenient)) = (first, lenient) {
        *root = lenient.of(*root);
    }
    question
}
