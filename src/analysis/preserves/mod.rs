//! Which constraints valid data can break once the rules have run (Pareti and Konstantinidis,
//! *A Review of SHACL*, Section 8).
//!
//! "The constraint fails afterwards" is said of the graph before, by shapes that are added to the
//! document. The prover then looks for a valid graph that meets them:
//!
//! 1. If none meets the upper bound, the constraint is safe.
//! 2. One that does, or that meets the lower bound, may be a counterexample, and so may a guess.
//! 3. It is one if it passes the `trial`. Failing that, the answer is unknown.
//!
//! | part | job |
//! |---|---|
//! | `walk`, `queries` | Node expressions, targets and queries, as tests and walks |
//! | `productions`, `context` | The walks that add to each predicate, and when |
//! | `bounds`, `constraints`, `counts`, `builder` | Shapes that bound what holds afterwards |
//! | `guesses`, `trial` | Graphs for rules that no bound captures; confirming a graph |
//! | `result`, `consequence` | The answer; the shapes that still hold |

mod bounds;
mod builder;
mod consequence;
mod constraints;
mod context;
mod counts;
mod guesses;
mod productions;
mod queries;
mod result;
mod trial;
mod walk;

pub use consequence::consequence;
pub use result::{ConstraintAfterRules, Preservation};

use oxrdf::Triple;

use super::parts::{Outline, VALID, conforms, fails, some_node};
use super::runner::Runner;
use super::{OnProgress, UnsupportedSemantics};
use crate::budget::Limit;
use crate::logic::{Claim, Condition, Question};
use crate::prover::{Answer, Reason, Session, Settings};
use crate::semantics::Recursion;
use crate::shapes::{ConstraintId, Document};
use bounds::{Bounder, HUB};
use builder::ShapeBuilder;
use context::{RuleContext, RunMoment, View};
use productions::Productions;
use result::{Fate, describe};
use trial::Trial;

/// How many guesses of each sort are tried for one constraint.
const MOST_GUESSES: usize = 400;

/// How the rules run, and on which data.
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleScope {
    pub one_pass: bool,
    /// Whether the data has no `rdfs:subClassOf` triples but those of the ontology.
    pub fixed_classes: bool,
}

/// The questions about one constraint.
struct Challenge {
    constraint: ConstraintId,
    /// Every counterexample fits it.
    possible: Question,
    /// Only counterexamples fit it, if the hub is taken at its word.
    certain: Option<Question>,
    /// A graph that breaks the constraint with no help from the rules.
    invalid: Question,
}

/// What the document's rules, which it has adopted, can do to its constraints.
pub fn preserves(
    document: &Document,
    scope: RuleScope,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Preservation, UnsupportedSemantics> {
    let (outline, productions) = (&Outline::new(document), &Productions::of(document));
    let settings = &with_least_fixed_points(outline, settings);
    let (runner, semantics) = (Runner::new(settings, on_progress)?, &settings.semantics);
    let all = outline.document.ids().flat_map(|shape| outline.constraints(shape));
    let changed = all.filter(|&id| productions.change_constraint(document, id));
    let affected = outline.above(changed.map(|id| id.shape), |_| true);
    let context =
        RuleContext { outline, productions, semantics, affected, one_pass: scope.one_pass };
    let trial =
        Trial::new(document, semantics, scope.one_pass, scope.fixed_classes, &settings.budget);

    let mut fates: Vec<_> = context.reportable().into_iter().map(|id| (id, Fate::Safe)).collect();
    let moved = context.newly_visited();
    let is_at_risk = |id: ConstraintId| {
        !settings.shortcuts.sharing || moved.contains(&id.shape) || context.affects(id)
    };
    // Data without subclass triples comes first, since its counterexamples are the telling ones.
    for is_flat in [true, false] {
        let is_open = |it: &&mut (_, Fate)| is_at_risk(it.0) && !matches!(it.1, Fate::Broken(_));
        let mut open: Vec<_> = fates.iter_mut().filter(is_open).collect();
        let (probes, challenges, assumes_flat) =
            challenges(&context, open.iter().map(|it| it.0), is_flat);
        let settle = |session: &mut Session<'_, '_>, it: &Challenge| {
            settle(session, it, &context, &trial)
                .unwrap_or_else(|limit| Fate::Unknown(Reason::Limit(limit)))
        };
        open.iter_mut()
            .zip(runner.run(&[&probes], &challenges, settle))
            .for_each(|(it, fate)| it.1 = fate);
        if scope.fixed_classes || !assumes_flat {
            break;
        }
    }

    let mut result = Preservation::default();
    for (id, fate) in fates {
        let fate =
            match (fate, document.entailment.first().filter(|_| !document.rules.all.is_empty())) {
                (Fate::Safe, Some((_, location))) => Fate::Unknown(Reason::Relaxed {
                    what: "sh:entailment".into(),
                    location: location.clone(),
                }),
                (fate, _) => fate,
            };
        let list = match fate {
            Fate::Safe => &mut result.safe,
            Fate::Broken(_) => &mut result.broken,
            Fate::Unknown(_) => &mut result.unknown,
        };
        list.push(describe(id, fate, outline, &trial, settings));
    }
    Ok(Preservation { stats: runner.into_stats(), ..result })
}

/// Bounds are tighter under the well-founded semantics, which without recursion is the same.
fn with_least_fixed_points(outline: &Outline<'_>, settings: &Settings) -> Settings {
    let (mut settings, links) =
        (settings.clone(), outline.document.ids().flat_map(|it| outline.children(it)));
    if settings.semantics.recursion == Recursion::Greatest
        && outline.recursive_groups(links).is_empty()
    {
        settings.semantics.recursion = Recursion::WellFounded;
    }
    settings
}

/// The document with the shapes that the questions name, and whether those assume flat classes.
fn challenges(
    context: &RuleContext<'_>,
    constraints: impl Iterator<Item = ConstraintId>,
    is_flat: bool,
) -> (Document, Vec<Challenge>, bool) {
    let (constraints, mut shapes) =
        (Vec::from_iter(constraints), ShapeBuilder::new(context.outline.document));
    let mut assumes_flat = false;
    let views =
        [(true, RunMoment::Last), (false, RunMoment::Last), (false, RunMoment::FirstPass(0))];
    let views = views.map(|(is_upper, moment)| View { is_upper, moment });
    let [upper, lower, given] = views.map(|view @ View { is_upper, .. }| {
        let mut bounds = Bounder::new(context, &mut shapes, is_upper, is_flat);
        let each = constraints.iter().map(|&id| bounds.obligation(id, view));
        let each: Vec<_> = each.collect();
        assumes_flat |= is_upper && bounds.assumes_flat;
        each
    });
    let challenge = |(place, &constraint): (usize, _)| {
        let ([may_be_visited, surely_holds], [is_visited, may_hold]) = (upper[place], lower[place]);
        let possible = [Condition::Claim(0, may_be_visited, Claim::NotFalse), fails(surely_holds)];
        let certain = [conforms(is_visited), fails(may_hold)];
        let is_worth_asking =
            upper[place] != lower[place] && is_visited != shapes.bottom && may_hold != shapes.top;
        Challenge {
            constraint,
            possible: Question { premise: VALID, ..some_node(possible) },
            certain: is_worth_asking.then(|| Question { premise: VALID, ..some_node(certain) }),
            invalid: some_node([conforms(given[place][0]), fails(shapes.only(constraint))]),
        }
    };
    let challenges = constraints.iter().enumerate().map(challenge).collect();
    (shapes.finish(), challenges, assumes_flat)
}

fn settle(
    session: &mut Session<'_, '_>,
    challenge: &Challenge,
    context: &RuleContext<'_>,
    trial: &Trial<'_>,
) -> Result<Fate, Limit> {
    let (RuleContext { outline, productions, .. }, id) = (context, challenge.constraint);
    let document = outline.document;
    let by_deferring = |session: &mut Session<'_, '_>| {
        let invalid = graph_of(session.ask(&challenge.invalid), &challenge.invalid, session)?
            .unwrap_or_default();
        trial.first(id, guesses::deferring(&invalid, document, productions).take(MOST_GUESSES))
    };
    // With such a rule the bounds are far apart, and the graphs between them tell nothing.
    let guesses_first = productions.allow_anything();
    if guesses_first && let Some(exhibit) = by_deferring(session)? {
        return Ok(Fate::Broken(exhibit));
    }
    let (possible, reason) = match session.ask(&challenge.possible) {
        Answer::Impossible => return Ok(Fate::Safe),
        Answer::Unknown(Reason::Limit(limit)) => return Err(limit),
        Answer::Unknown(reason) => (None, Some(reason)),
        answer => (graph_of(answer, &challenge.possible, session)?, None),
    };
    let mut exhibit = trial.first(id, possible.clone())?;
    if let (None, Some(certain)) = (&exhibit, &challenge.certain) {
        exhibit = trial.first(id, graph_of(session.ask(certain), certain, session)?)?;
    }
    if exhibit.is_none() && !guesses_first {
        exhibit = by_deferring(session)?;
    }
    if let (None, Some(valid)) = (&exhibit, &possible) {
        exhibit =
            trial.first(id, guesses::extending(valid, context.read_by(id)).take(MOST_GUESSES))?;
    }
    Ok(exhibit.map_or_else(
        || Fate::Unknown(reason.unwrap_or_else(|| context.obstacle(id))),
        Fate::Broken,
    ))
}

/// The polished graph of an answer, without the hub.
fn graph_of(
    answer: Answer,
    question: &Question,
    session: &mut Session<'_, '_>,
) -> Result<Option<Vec<Triple>>, Limit> {
    match answer {
        Answer::Found(witness) => {
            let triples = session.polish(question, witness).graph().triples.clone();
            Ok(Some(triples.into_iter().filter(|it| it.predicate != HUB).collect()))
        }
        Answer::Unknown(Reason::Limit(limit)) => Err(limit),
        _ => Ok(None),
    }
}
