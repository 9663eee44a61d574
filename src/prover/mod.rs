//! Answers questions about a fixed set of documents, on all cores.
//!
//! | part | job |
//! |---|---|
//! | this file | The documents, lowered once, and questions dealt to threads |
//! | `session` | One question, from the game to its `answer` |
//! | `approach` | How its problem is refined, split into cases or under-approximated |
//! | `relaxation` | Which relaxed constraint is to blame for an unknown |

mod answer;
mod approach;
mod relaxation;
mod session;
mod settings;
mod stats;

pub use answer::{Answer, Reason};
pub use session::Session;
pub use settings::{Settings, Shortcuts};
pub use stats::Stats;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use web_time::Instant;

use crate::automaton::{Automaton, Axioms};
use crate::budget::Limit;
use crate::emptiness::Problem;
use crate::logic::{ClassModel, FixpointReading, Premise, Question, Strata, lower};
use crate::semantics::{Recursion, Semantics};
use crate::shapes::Document;
use crate::witness::{self, Judge, Polisher, Witness};

/// Jobs are dealt to this many sessions whatever the number of threads, since what a session has
/// learned shapes the graphs that it finds.
const LANES: usize = 8;

/// Documents, lowered once, for any number of questions.
pub struct Prover<'d> {
    pub(crate) documents: Vec<&'d Document>,
    pub(crate) settings: Settings,
    judge: Arc<Judge<'d>>,
    polisher: Polisher<'d>,
    /// By [`ClassModel`].
    automata: [OnceLock<Arc<Automaton>>; 2],
    axioms: Mutex<FxHashMap<(ClassModel, Premise), Arc<Axioms>>>,
    is_exact: OnceLock<bool>,
    stats: Mutex<Stats>,
}

impl<'d> Prover<'d> {
    pub fn new(documents: &[&'d Document], settings: &Settings) -> Self {
        let judge = Arc::new(Judge::new(documents, &settings.semantics));
        Self {
            documents: documents.to_vec(),
            settings: settings.clone(),
            polisher: Polisher::new(judge.clone()),
            judge,
            automata: Default::default(),
            axioms: Mutex::default(),
            is_exact: OnceLock::new(),
            stats: Mutex::default(),
        }
    }

    /// Whether the game decides questions about these documents. Under the semantics that have
    /// several models it does only where those provably come down to the well-founded one.
    pub fn is_exact(&self) -> bool {
        let Semantics { recursion, cautious, .. } = self.settings.semantics;
        // With no cycle through negation there is one stable model, and with no cycle at all one
        // supported model. A cautious reading of partial models still has the empty one.
        let total_under = match recursion {
            Recursion::WellFounded | Recursion::Greatest | Recursion::KripkeKleene => return true,
            Recursion::Stable => FixpointReading::WellFounded,
            Recursion::Supported => FixpointReading::KripkeKleene,
            Recursion::SupportedPartial if !cautious => FixpointReading::KripkeKleene,
            _ => return false,
        };
        *self.is_exact.get_or_init(|| {
            let strata = Strata::new(
                &self.automaton(ClassModel::Independent).normal_form.rules,
                total_under,
            );
            strata.bottom_up().all(|rule| strata.is_total(rule))
        })
    }

    pub fn session(&self) -> Session<'_, 'd> {
        Session::new(self)
    }

    /// Does `work` for each job on all cores, and stops after the first result that is `last`.
    /// The results are in order, and do not depend on the number of threads.
    ///
    /// The jobs go in growing waves, between which the sessions tell each other what they proved.
    pub fn run<J: Sync, R: Send>(
        &self,
        jobs: &[J],
        work: impl Fn(&mut Session<'_, 'd>, &J) -> R + Sync,
        last: impl Fn(&R) -> bool + Sync,
    ) -> Vec<R> {
        let mut lanes: Vec<_> = (0..LANES).map(|_| self.session()).collect();
        let mut results = Vec::new();
        let end = AtomicUsize::new(jobs.len());
        while results.len() < end.load(Ordering::Relaxed) {
            let start = results.len();
            let wave: Vec<usize> = (start..jobs.len().min(4 * start + 1)).collect();
            let share = |(session, share): (&mut Session<'_, 'd>, &[usize])| -> Vec<R> {
                let wanted = share.iter().take_while(|&&index| index < end.load(Ordering::Relaxed));
                let each = wanted.map(|&index| {
                    let result = work(session, &jobs[index]);
                    if last(&result) {
                        end.fetch_min(index + 1, Ordering::Relaxed);
                    }
                    result
                });
                each.collect()
            };
            let shares: Vec<Vec<R>> = if wave.len() == 1 {
                vec![share((&mut lanes[0], &wave))]
            } else {
                let shares = wave.par_chunks(wave.len().div_ceil(LANES));
                lanes.par_iter_mut().zip(shares).with_max_len(1).map(share).collect()
            };
            results.extend(shares.into_iter().flatten());
            if results.len() < end.load(Ordering::Relaxed) {
                Session::exchange_lemmas(&mut lanes);
            }
        }
        results.truncate(end.into_inner());
        results
    }

    pub fn stats(&self) -> Stats {
        self.stats.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn reading(&self) -> FixpointReading {
        match self.settings.semantics.recursion {
            Recursion::Greatest => FixpointReading::Greatest,
            Recursion::KripkeKleene => FixpointReading::KripkeKleene,
            _ => FixpointReading::WellFounded,
        }
    }

    pub(crate) fn automaton(&self, classes: ClassModel) -> &Arc<Automaton> {
        self.automata[classes as usize].get_or_init(|| {
            let Settings { semantics, shortcuts, .. } = &self.settings;
            let rules = || lower(&self.documents, semantics, classes, shortcuts.sharing);
            let normal_form = self.timed("normal form", rules);
            let automaton = self.timed("automaton", || Automaton::new(normal_form, self.reading()));
            self.record(|stats| stats.states += automaton.equations.states().len() as u64);
            Arc::new(automaton)
        })
    }

    /// The most relaxed problem for a premise: it has no named nodes, excludes no state, and covers
    /// infinite graphs.
    pub(crate) fn problem(&self, classes: ClassModel, premise: Premise) -> Problem {
        let automaton = self.automaton(classes).clone();
        let mut known = self.axioms.lock().unwrap_or_else(PoisonError::into_inner);
        let axioms = known.entry((classes, premise));
        Problem {
            axioms: axioms.or_insert_with(|| Arc::new(Axioms::new(&automaton, premise))).clone(),
            automaton,
            names: Vec::new(),
            exact_bounds: Vec::new(),
            watches_ascents: false,
            excluded: Vec::new(),
            learning: self.settings.shortcuts.learning,
            simulation: self.settings.shortcuts.sharing,
            budget: self.settings.budget.clone(),
        }
    }

    pub(crate) fn small_graph(&self, question: &Question) -> Result<Option<Witness>, Limit> {
        let Settings { max_nodes, budget, .. } = &self.settings;
        self.timed("bounded search", || witness::search(&self.judge, question, *max_nodes, budget))
    }

    fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let time = start.elapsed();
        self.record(|stats| stats.add_time(stage, time));
        result
    }

    fn record(&self, change: impl FnOnce(&mut Stats)) {
        change(&mut self.stats.lock().unwrap_or_else(PoisonError::into_inner));
    }
}
