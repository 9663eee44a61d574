//! What `implies`, `equiv` and `sat` have in common: looking for one graph.

use super::{ConfirmedGraph, InfiniteGraph, Unknown};
use crate::logic::Question;
use crate::prover::{Answer, Prover, Reason, Settings, Stats};
use crate::shapes::Document;
use crate::witness::Witness;

/// A prover whose answers come polished and ready to be shown.
pub struct Analysis<'d> {
    pub(super) prover: Prover<'d>,
}

/// How the search for a graph ended.
#[derive(Clone, Debug)]
pub(super) enum Searched {
    Impossible,
    /// With the index of the question that it answers.
    Found(usize, ConfirmedGraph),
    Infinite(InfiniteGraph),
    Unknown(Unknown),
}

impl<'d> Analysis<'d> {
    pub fn new(documents: &[&'d Document], settings: &Settings) -> Self {
        Self { prover: Prover::new(documents, settings) }
    }

    pub fn stats(&self) -> Stats {
        self.prover.stats()
    }

    /// Looks for a graph that fits any of the questions, to be written in the names of `speakers`.
    pub(super) fn search(&self, questions: &[Question], speakers: &[&Document]) -> Searched {
        match decisive(self.answers(questions)) {
            None | Some((_, Answer::Impossible)) => Searched::Impossible,
            Some((index, Answer::Found(witness))) => {
                let witness = self.prover.session().polish(&questions[index], witness);
                let better = || self.avoid_left_out(questions, index);
                let better = (!witness.left_out().is_empty()).then(better).flatten();
                let (index, witness) = better.unwrap_or((index, witness));
                Searched::Found(index, ConfirmedGraph::new(&witness, speakers))
            }
            Some((_, Answer::Infinite(model))) => {
                Searched::Infinite(InfiniteGraph::new(&model, speakers))
            }
            Some((_, Answer::Unknown(reason))) => {
                Searched::Unknown(Unknown::new(&reason, speakers))
            }
        }
    }

    /// The first question but `tried` that has a witness which rests on nothing left out.
    fn avoid_left_out(&self, questions: &[Question], tried: usize) -> Option<(usize, Witness)> {
        let others: Vec<usize> = (0..questions.len()).filter(|&index| index != tried).collect();
        let found = self.prover.run(
            &others,
            |session, &index| Some((index, session.avoid(&questions[index])?)),
            Option::is_some,
        );
        found.into_iter().flatten().next()
    }

    /// The answers up to the first graph. No question gets a long try before all have had a brief
    /// one, since any graph will do.
    fn answers(&self, questions: &[Question]) -> Vec<Answer> {
        let prover = &self.prover;
        if let [only] = questions {
            return vec![prover.session().ask(only)];
        }
        let mut answers = prover.run(questions, |session, it| session.ask_briefly(it), is_graph);
        if !answers.last().is_some_and(is_graph) {
            let is_open = |&index: &usize| matches!(answers[index], Answer::Unknown(_));
            let open: Vec<usize> = (0..answers.len()).filter(is_open).collect();
            let again = prover.run(&open, |session, &it| session.ask(&questions[it]), is_graph);
            open.into_iter().zip(again).for_each(|(index, answer)| answers[index] = answer);
        }
        answers
    }
}

fn is_graph(answer: &Answer) -> bool {
    matches!(answer, Answer::Found(_) | Answer::Infinite(_))
}

/// The first answer of the highest rank. A graph settles the matter whatever else is unknown, and
/// a limit is named before other reasons, because more time or memory may yet find a graph.
fn decisive(answers: Vec<Answer>) -> Option<(usize, Answer)> {
    answers.into_iter().enumerate().min_by_key(|(_, answer)| match answer {
        Answer::Found(_) => 0,
        Answer::Infinite(_) => 1,
        Answer::Unknown(Reason::Limit(_)) => 2,
        Answer::Unknown(_) => 3,
        Answer::Impossible => 4,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Limit;
    use crate::witness::InfiniteModel;

    #[test]
    fn a_graph_outranks_an_unknown_which_outranks_a_proof() {
        let graph = Answer::Infinite(InfiniteModel { graph: Default::default(), repeats: vec![] });
        let vague = Answer::Unknown(Reason::NoSmallGraph { nodes: 1 });
        let late = Answer::Unknown(Reason::Limit(Limit::Time));
        let answers = [Answer::Impossible, vague.clone(), vague, late, graph, Answer::Impossible];
        let winner = |count: usize| decisive(answers[..count].to_vec()).map(|(index, _)| index);
        let expected = [None, Some(0), Some(1), Some(1), Some(3), Some(4), Some(4)];
        assert_eq!([0, 1, 2, 3, 4, 5, 6].map(winner), expected);
    }
}
