//! The rules about what no graph can do: asks about every situation, and reports those that the
//! prover rules out.

use indexmap::IndexMap;

use super::conflict::Explainer;
use super::situations::Planner;
use super::suspicion::{Situation, Suspicion};
use super::{Checker, Results, Rule};
use crate::analysis::parts::{Probes, VALID, conforms, some_node};
use crate::analysis::{Answer, Reason, Session};
use crate::logic::{Condition, Premise, Question};
use crate::shapes::{Component, Document, Selector};
use crate::validate::Severity;

const RULES: [Rule; 5] = [
    Rule::UnsatisfiableDocument,
    Rule::UnsatisfiableTarget,
    Rule::UnsatisfiableShape,
    Rule::ImpossibleValue,
    Rule::DeadAlternative,
];

/// How the question about a suspicion ended.
enum Outcome {
    Possible,
    Impossible(Question),
    Open(Reason),
    /// An alternative is open below something that is open too. That is not worth a word of its
    /// own, and yet it keeps the alternative from being dead everywhere.
    Overshadowed,
}

type Outcomes = Vec<(Suspicion, Outcome)>;

impl Checker<'_> {
    pub(super) fn impossibilities(&self, results: &mut Results) {
        if !RULES.into_iter().any(|rule| self.applies(rule)) {
            return;
        }
        let mut probes = Probes::new(self.outline.document);
        let (mut outcomes, premise) = self.document_outcome();
        let trees = Planner::new(&self.outline, &mut probes, premise, self.is_strict()).plan();
        outcomes.extend(self.explore(&probes.document, &trees));
        outcomes.extend(self.explore(&probes.document, &self.shapes_in_doubt(&outcomes)));

        let mut impossible = Vec::new();
        for (suspicion, outcome) in combine(outcomes) {
            match outcome {
                _ if !self.applies(suspicion.rule()) => {}
                Outcome::Possible | Outcome::Overshadowed => {}
                Outcome::Impossible(question) => impossible.push((suspicion, question)),
                Outcome::Open(why) => {
                    results.undecided.extend(self.leave_open(self.state(&suspicion), &why))
                }
            }
        }
        let impossible = merge_members(impossible, &mut probes);
        if impossible.is_empty() {
            return;
        }
        let explainer = Explainer::new(&self.outline, &probes, self.runner);
        let drafts = self.runner.map(&impossible, |(suspicion, question)| {
            let conflict =
                explainer.conflict(question, self.subject(suspicion).path.as_ref(), None);
            self.draft(suspicion, question, &conflict.unwrap_or_default())
        });
        results.drafts.extend(drafts.into_iter().flatten());
    }

    /// Whether a focus node has to conform to its shape, whatever the severities.
    pub(super) fn is_strict(&self) -> bool {
        self.runner.settings.semantics.severity == Severity::Info
    }

    /// Whether any graph is valid. If none is, everything would follow from that, and so the
    /// premise for the other questions leaves validity out.
    fn document_outcome(&self) -> (Outcomes, Premise) {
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
            self.explore(outline.document, &[Situation::leaf(question, Suspicion::Document)]);
        let is_unsatisfiable = matches!(outcomes[..], [(_, Outcome::Impossible(_))]);
        (outcomes, if is_unsatisfiable { Premise::default() } else { VALID })
    }

    /// The named and the outermost shapes that no focus node has yet been seen to conform to.
    fn shapes_in_doubt(&self, outcomes: &Outcomes) -> Vec<Situation> {
        let (outline, document) = (&self.outline, self.outline.document);
        let met = outcomes.iter().filter_map(|outcome| match outcome {
            (Suspicion::Target(shape, _), Outcome::Possible) if self.is_strict() => Some(*shape),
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

    fn explore(&self, document: &Document, trees: &[Situation]) -> Outcomes {
        let outcomes = self.runner.run(&[document], trees, |session, tree| {
            let mut outcomes = Vec::new();
            explore(session, tree, &mut outcomes);
            outcomes
        });
        outcomes.into_iter().flatten().collect()
    }
}

/// Settles a tree from its leaves up, and says whether its top is known to be possible.
fn explore(session: &mut Session<'_, '_>, situation: &Situation, outcomes: &mut Outcomes) -> bool {
    let mut below = Vec::new();
    let possible = situation.children.iter().filter(|child| explore(session, child, &mut below));
    let outcome = match possible.count() {
        0 => match session.ask(&situation.question) {
            Answer::Found(_) | Answer::Infinite(_) => Outcome::Possible,
            Answer::Impossible => Outcome::Impossible(situation.question.clone()),
            Answer::Unknown(reason) => Outcome::Open(reason),
        },
        _ => Outcome::Possible,
    };
    let is_possible = matches!(outcome, Outcome::Possible);
    match (&outcome, &situation.suspicion) {
        (Outcome::Impossible(_), _) => below.clear(),
        (Outcome::Open(_), Some(_)) => below.retain_mut(|(suspicion, inner)| {
            if !matches!(inner, Outcome::Open(_)) {
                return true;
            }
            *inner = Outcome::Overshadowed;
            suspicion.rule() == Rule::DeadAlternative
        }),
        _ => {}
    }
    outcomes.extend(situation.suspicion.clone().map(|suspicion| (suspicion, outcome)));
    outcomes.extend(below);
    is_possible
}

/// One outcome for each suspicion. A value has to be possible under every target of its shape,
/// and an alternative only somewhere.
fn combine(outcomes: Outcomes) -> IndexMap<Suspicion, Outcome> {
    let gravity = |outcome: &Outcome| match outcome {
        Outcome::Possible => 0,
        Outcome::Open(_) => 1,
        Outcome::Overshadowed => 2,
        Outcome::Impossible(_) => 3,
    };
    let mut combined: IndexMap<Suspicion, Outcome> = IndexMap::new();
    for (suspicion, outcome) in outcomes {
        let prevails = combined.get(&suspicion).is_none_or(|known| match suspicion.rule() {
            Rule::DeadAlternative => gravity(&outcome) < gravity(known),
            _ => gravity(&outcome) > gravity(known),
        });
        if prevails {
            combined.insert(suspicion, outcome);
        }
    }
    combined
}

/// Makes one suspicion of the dead members of each `sh:in`, with the question "any of them?".
fn merge_members(
    impossible: Vec<(Suspicion, Question)>,
    probes: &mut Probes,
) -> Vec<(Suspicion, Question)> {
    let mut merged = Vec::new();
    let mut lists: IndexMap<_, (Vec<_>, Vec<_>, Question)> = IndexMap::new();
    for (suspicion, mut question) in impossible {
        let Suspicion::Members(list, members) = suspicion else {
            merged.push((suspicion, question));
            continue;
        };
        // The last condition is the one that says "and it is this member".
        let Some(Condition::Claim(_, probe, _)) = question.nodes[0].pop() else { continue };
        let place = (list, question.nodes[0].clone());
        let (all, uses, _) = lists.entry(place).or_insert((Vec::new(), Vec::new(), question));
        all.extend(members);
        uses.push(probe);
    }
    for ((list, _), (members, uses, mut question)) in lists {
        let any = probes.add(None, [Component::Or(uses)]);
        question.nodes[0].push(conforms(any));
        merged.push((Suspicion::Members(list, members), question));
    }
    merged
}
