//! One question from start to finish: play the game, try the graph, and learn from the validator.
//!
//! The game starts from the most relaxed problem, since a loss there is already a proof. When a
//! won game gives no graph that the validator confirms, the problem is made more exact, and after
//! that Builder is steered away from what the logic cannot see into.
//!
//! A session keeps only the searches of the most relaxed problems. Every other is dropped with its
//! game, so what it learned of one case or of finite graphs reaches no other question.

use std::cell::OnceCell;
use std::collections::VecDeque;

use indexmap::IndexMap;

use super::approach::{Approach, names_to_add};
use super::relaxation::{explain, left_out_states, suspects};
use super::{Answer, Prover, Reason};
use crate::budget::Limit;
use crate::emptiness::{Emptiness, Ending, Problem, Strategy};
use crate::logic::{ClassModel, Premise, Question};
use crate::mu::StateId;
use crate::witness::{InfiniteModel, Witness, realise, repair};

/// How many games one question may play with states excluded.
const MOST_UNDER_APPROXIMATIONS: usize = 6;

/// A series of questions on one thread, each of which profits from the earlier ones.
pub struct Session<'p, 'd> {
    prover: &'p Prover<'d>,
    /// Each with the number of its lemmas that the other sessions know.
    searches: IndexMap<(ClassModel, Premise), (Emptiness, usize)>,
}

/// One question, while it is worked on.
struct Inquiry<'q, 'd> {
    prover: &'q Prover<'d>,
    question: &'q Question,
    /// Whether repairs, under-approximations and the bounded search are worth their time.
    is_patient: bool,
    /// Whether there is an answer already, so that a long game is not worth finishing.
    is_optional: bool,
    small_graph: OnceCell<Result<Option<Witness>, Limit>>,
}

enum Outcome {
    /// No graph that the approach covers fits the question.
    Lost,
    /// No graph was found, and none is ruled out.
    Inconclusive,
    Confirmed(Witness),
    /// More exact approaches to try in its place.
    Refined(Vec<Approach>),
    /// With the states that may be to blame, in groups that are worth excluding.
    Stuck(Reason, Vec<Vec<StateId>>),
}

impl<'p, 'd> Session<'p, 'd> {
    pub(super) fn new(prover: &'p Prover<'d>) -> Self {
        Self { prover, searches: IndexMap::new() }
    }

    /// Searches for a graph. One that is found is confirmed, but not yet small or readable.
    pub fn ask(&mut self, question: &Question) -> Answer {
        self.decide(question, true).unwrap_or_else(|limit| Answer::Unknown(Reason::Limit(limit)))
    }

    /// Like [`Self::ask`], but gives up where only a repair, an under-approximation or the bounded
    /// search is left.
    pub fn ask_briefly(&mut self, question: &Question) -> Answer {
        self.decide(question, false).unwrap_or_else(|limit| Answer::Unknown(Reason::Limit(limit)))
    }

    /// Shrinks a witness and gives its nodes readable names. One that rests on something left out
    /// gives way to one that does not.
    pub fn polish(&mut self, question: &Question, witness: Witness) -> Witness {
        let witness = self.shrink(question, witness);
        if witness.left_out().is_empty() {
            witness
        } else {
            self.avoid(question).unwrap_or(witness)
        }
    }

    /// A polished witness that rests on nothing left out, if a short search finds one.
    pub(crate) fn avoid(&mut self, question: &Question) -> Option<Witness> {
        let prover = self.prover;
        let classes = ClassModel::needed_by(&prover.documents);
        let gaps = left_out_states(&prover.documents, prover.automaton(classes));
        if gaps.is_empty() || !prover.is_exact() || question.invalid_under.is_some() {
            return None;
        }
        let inquiry = Inquiry { is_optional: true, ..Inquiry::new(prover, question, false) };
        let Ok(Answer::Found(witness)) =
            self.play_all(&inquiry, Approach::new(classes).under_approximated(&gaps))
        else {
            return None;
        };
        Some(self.shrink(question, witness)).filter(|witness| witness.left_out().is_empty())
    }

    fn shrink(&self, question: &Question, witness: Witness) -> Witness {
        let Prover { polisher, settings, .. } = self.prover;
        self.prover.timed("shrinking", || polisher.polish(question, witness, &settings.budget))
    }

    fn decide(&mut self, question: &Question, is_patient: bool) -> Result<Answer, Limit> {
        let (prover, settings) = (self.prover, &self.prover.settings);
        settings.budget.check()?;
        let inquiry = Inquiry::new(prover, question, is_patient);
        let reason = if prover.is_exact() && question.invalid_under.is_none() {
            match self.play_all(&inquiry, Approach::default())? {
                Answer::Unknown(reason) => reason,
                answer => return Ok(answer),
            }
        } else {
            Reason::NoSmallGraph { nodes: settings.max_nodes }
        };
        if !is_patient {
            return Ok(Answer::Unknown(reason));
        }
        Ok(match (inquiry.small_graph(), reason) {
            (Ok(Some(witness)), _) => Answer::Found(witness),
            (_, Reason::OnlyInfinite(model)) if settings.infinite => Answer::Infinite(model),
            (searched, reason) => searched.map(|_| Answer::Unknown(reason))?,
        })
    }

    /// As long as every game is lost or refined, the approaches in the queue cover every graph that
    /// is not ruled out. Any other outcome leaves a reason, and with it no proof.
    fn play_all(&mut self, inquiry: &Inquiry, first: Approach) -> Result<Answer, Limit> {
        let mut approaches = VecDeque::from([first]);
        let (mut reason, mut under_approximations) =
            (None, if inquiry.is_patient { MOST_UNDER_APPROXIMATIONS } else { 0 });
        while let Some(approach) = approaches.pop_front() {
            match self.attempt(inquiry, &approach)? {
                Outcome::Lost => {}
                Outcome::Inconclusive => {
                    reason.get_or_insert_with(|| Reason::Unconfirmed("no graph was found".into()));
                }
                Outcome::Confirmed(witness) => return Ok(Answer::Found(witness)),
                Outcome::Refined(more) => more.into_iter().for_each(|it| approaches.push_front(it)),
                Outcome::Stuck(why, groups) => {
                    if reason.is_none() || matches!(why, Reason::OnlyInfinite(_)) {
                        reason = Some(why);
                    }
                    let groups = &groups[..groups.len().min(under_approximations)];
                    approaches
                        .extend(groups.iter().map(|group| approach.under_approximated(group)));
                    under_approximations -= groups.len();
                }
            }
        }
        Ok(reason.map_or(Answer::Impossible, Answer::Unknown))
    }

    fn attempt(&mut self, inquiry: &Inquiry, approach: &Approach) -> Result<Outcome, Limit> {
        let (prover, mut own) = (self.prover, None);
        let base = &mut self.search((approach.classes, inquiry.question.premise)).0;
        let search = match approach.problem(base.problem()) {
            Some(problem) => own.insert(base.narrowed_to(problem)),
            None => base,
        };
        // A long game is often a long way round to a small graph, or to two short games.
        let (before, cases) = (search.effort(), approach.cases(search.problem()));
        let has_other_way = || matches!(inquiry.small_graph(), Ok(Some(_))) || cases.is_some();
        let long_game = prover.settings.long_game;
        let gives_up = |round| round == long_game && (inquiry.is_optional || has_other_way());
        let ending = prover.timed("game", || play(search, inquiry.question, long_game, gives_up));
        prover.record(|stats| stats.add_effort(before, search.effort()));
        match ending? {
            Ending::Won(strategy) => {
                prover.timed("confirmation", || inquiry.confirm(approach, search, &strategy))
            }
            Ending::Lost => Ok(Outcome::Lost),
            Ending::LostUnderApproximation => Ok(Outcome::Inconclusive),
            Ending::GivenUp if inquiry.is_optional => Ok(Outcome::Inconclusive),
            Ending::GivenUp => Ok(match inquiry.small_graph()? {
                Some(witness) => Outcome::Confirmed(witness),
                None => {
                    prover.record(|stats| stats.splits += 1);
                    Outcome::Refined(cases.expect("it was given up for one of the two").into())
                }
            }),
        }
    }

    fn search(&mut self, key: (ClassModel, Premise)) -> &mut (Emptiness, usize) {
        let new = || (Emptiness::new(self.prover.problem(key.0, key.1)), 0);
        self.searches.entry(key).or_insert_with(new)
    }

    /// Gives each session what the others have proved since the last time.
    pub(super) fn exchange_lemmas(sessions: &mut [Self]) {
        let mut news = Vec::new();
        for (author, session) in sessions.iter().enumerate() {
            for (&key, (search, told)) in &session.searches {
                news.push((author, key, search.lemmas()[*told..].to_vec()));
            }
        }
        for (reader, session) in sessions.iter_mut().enumerate() {
            for (_, key, lemmas) in news.iter().filter(|item| item.0 != reader) {
                let (search, _) = session.search(*key);
                lemmas.iter().for_each(|lemma| search.adopt(lemma.clone()));
            }
            session.searches.values_mut().for_each(|(search, told)| *told = search.lemmas().len());
        }
    }
}

impl<'q, 'd> Inquiry<'q, 'd> {
    fn new(prover: &'q Prover<'d>, question: &'q Question, is_patient: bool) -> Self {
        Self { prover, question, is_patient, is_optional: false, small_graph: OnceCell::new() }
    }

    fn small_graph(&self) -> Result<Option<Witness>, Limit> {
        self.small_graph.get_or_init(|| self.prover.small_graph(self.question)).clone()
    }

    /// A graph from the strategy, or what to make of there being none.
    fn confirm(
        &self,
        approach: &Approach,
        search: &mut Emptiness,
        strategy: &Strategy,
    ) -> Result<Outcome, Limit> {
        let Self { prover: Prover { judge, documents, settings, .. }, question, .. } = self;
        let setback = match realise(judge, question, search, strategy)? {
            Ok(witness) => return Ok(Outcome::Confirmed(witness)),
            Err(setback) => setback,
        };
        let groups = suspects(search.problem(), strategy, &setback);
        let mendable = setback.rejected.as_ref().filter(|_| self.is_patient && !groups.is_empty());
        if let Some((candidate, _)) = mendable
            && let Some(witness) = repair(judge, question, candidate, &settings.budget)?
        {
            return Ok(Outcome::Confirmed(witness));
        }
        let more_names = || names_to_add(search.problem(), strategy, &setback, &groups);
        if let Some(refined) = approach.refined(documents, strategy, more_names) {
            return Ok(Outcome::Refined(vec![refined]));
        }
        let finite = || {
            approach.for_finite_graphs(search.problem(), strategy).filter(|_| !settings.infinite)
        };
        if let Some(refined) = approach.with_exact_bound(search.problem(), strategy).or_else(finite)
        {
            // These games are the hardest, and are played for proofs above all.
            let small = if self.is_patient { self.small_graph()? } else { None };
            return Ok(small.map_or(Outcome::Refined(vec![refined]), Outcome::Confirmed));
        }
        let reason = match InfiniteModel::of(question, search, strategy)? {
            Some(model) => Reason::OnlyInfinite(model),
            None => explain(documents, search.problem(), strategy, &setback, &groups),
        };
        Ok(Outcome::Stuck(reason, groups))
    }
}

/// The states that the question's nodes must meet.
fn goal(problem: &Problem, question: &Question) -> Vec<Vec<StateId>> {
    let state = |&condition| {
        let (rule, claim) = problem.automaton.normal_form.claim(condition);
        problem.automaton.equations.state(rule, claim)
    };
    question.nodes.iter().map(|conditions| conditions.iter().map(state).collect()).collect()
}

/// Most goals fail by themselves, so the nodes that every valid graph has come second. They join in
/// once the goal is met, or has taken `long_game` rounds, since they may be what fails at once.
fn play(
    search: &mut Emptiness,
    question: &Question,
    long_game: u64,
    gives_up: impl Fn(u64) -> bool,
) -> Result<Ending, Limit> {
    let mut goal = goal(search.problem(), question);
    let axioms = search.problem().axioms.clone();
    if !goal.is_empty() && !axioms.inhabited.is_empty() {
        match search.solve(&goal, |round| round == long_game)? {
            Ending::Won(_) | Ending::GivenUp => {}
            ending => return Ok(ending),
        }
    }
    goal.extend(axioms.inhabited.iter().map(|&state| vec![state]));
    search.solve(&goal, gives_up)
}
