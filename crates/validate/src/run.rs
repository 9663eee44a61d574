//! From goals to the findings that stand.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::Undecided;
use crate::circuit::Wire;
use crate::data::ShapeAtom;
use crate::evaluate::Evaluator;
use crate::findings::{FailedCheck, FindingsWalk};
use crate::models::{self, GoalValues, ModelQuestion};
use crate::plan::{CompiledDocument, Method};
use shapeproof_model::budget::{OnProgress, Progress};
use shapeproof_model::semantics::Truth;

/// Fewer goals than this are not worth waking other threads for.
const GOALS_PER_BATCH: usize = 2048;
/// So many goals, and their values, fit in the cache together.
const GOALS_PER_WARM_UP: usize = 64;

/// A goal that is not met.
pub(crate) struct UnmetGoal {
    pub goal: ShapeAtom,
    pub findings: Vec<FailedCheck>,
}

/// What a run found.
pub(crate) struct RunFindings {
    pub failures: Vec<UnmetGoal>,
    /// An atom on each cycle that leaves the graph without a model.
    pub paradoxes: Vec<ShapeAtom>,
    /// The values of the gates by which the goals were judged.
    pub values: Vec<Truth>,
}

impl Evaluator<'_> {
    /// The goals that are not known to be true. The circuit is solved afterwards.
    pub fn doubtful(
        &mut self,
        goals: &[ShapeAtom],
        on_progress: OnProgress<'_>,
    ) -> Result<Vec<ShapeAtom>, Undecided> {
        let plan = self.plan;
        let (recursive, mut plain): (Vec<ShapeAtom>, Vec<ShapeAtom>) =
            goals.iter().partition(|goal| plan[goal.shape].method == Method::Circuit);
        let done = AtomicUsize::new(0);
        let advance = |more: usize| {
            on_progress(Progress {
                done: done.fetch_add(more, Ordering::Relaxed) + more,
                total: goals.len(),
            })
        };
        let mut doubtful = self.not_true_in_parallel(&mut plain, &advance)?;
        for batch in recursive.chunks(GOALS_PER_BATCH) {
            self.not_true(batch)?;
            self.ground()?;
            advance(batch.len());
        }
        // Any node can leave the graph without a model, whether or not a goal reaches it.
        if !plan.paradoxical.is_empty() {
            for node in self.data.domain(goals.iter().map(|goal| goal.node)) {
                for &shape in &plan.paradoxical {
                    self.holds(ShapeAtom { shape, node })?;
                }
                self.ground()?;
            }
        }
        self.solve()?;
        doubtful.extend(self.not_true(&recursive)?);
        doubtful.sort_unstable();
        Ok(doubtful)
    }

    fn not_true(&mut self, goals: &[ShapeAtom]) -> Result<Vec<ShapeAtom>, Undecided> {
        let mut failing = Vec::new();
        for &goal in goals {
            if self.holds(goal)? != Wire::TRUE {
                failing.push(goal);
            }
        }
        Ok(failing)
    }

    /// For goals outside the circuit. Each thread takes every n-th batch and remembers its own
    /// atoms, so that none is decided more than n times.
    fn not_true_in_parallel(
        &mut self,
        goals: &mut [ShapeAtom],
        advance: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<ShapeAtom>, Undecided> {
        if goals.len() <= GOALS_PER_BATCH {
            return self.not_true(goals).inspect(|_| advance(goals.len()));
        }
        let (plan, data, classes, budget) = (self.plan, self.data, self.classes, self.budget);
        // Terms are stored in the order of the data, so that is the quickest order to read them in.
        let places = data.graph.first_places();
        goals.par_sort_by_cached_key(|goal| (goal.shape, places.get(goal.node.index()).copied()));
        drop(places);
        // Threads repeat some of each other's work, which would make a count of steps vary.
        let is_metered = self.budget.steps().is_some();
        let threads = if is_metered { 1 } else { rayon::current_num_threads() };
        let work = |thread: usize| {
            let mut evaluator = Evaluator::new(plan, data, classes, budget);
            let mut failing = Vec::new();
            for (place, batch) in
                goals.chunks(GOALS_PER_BATCH).enumerate().skip(thread).step_by(threads)
            {
                for goals in batch.chunks(GOALS_PER_WARM_UP) {
                    data.graph.warm_up(goals.iter().map(|goal| goal.node));
                    failing.extend(evaluator.not_true(goals).map_err(|error| (place, error))?);
                }
                advance(batch.len());
            }
            Ok((failing, evaluator.left_out))
        };
        let shares: Vec<Result<_, (usize, Undecided)>> =
            (0..threads).into_par_iter().map(work).collect();
        // The error of the earliest batch is the same at any number of threads.
        if let Some((_, error)) =
            shares.iter().filter_map(|share| share.as_ref().err()).min_by_key(|(place, _)| place)
        {
            return Err(error.clone());
        }
        let mut failing = Vec::new();
        for (share, left_out) in shares.into_iter().flatten() {
            failing.extend(share);
            self.left_out.extend(left_out);
        }
        Ok(failing)
    }

    /// Settles what is undefined, as far as the semantics has several models.
    pub fn choose(&self, question: ModelQuestion<'_>) -> Result<GoalValues, Undecided> {
        Ok(models::choose(&self.circuit, self.plan.semantics.recursion, question, self.budget)?)
    }

    /// Judges the doubtful goals, under a threshold by the findings that reach it.
    pub fn judge(&mut self, doubtful: &[ShapeAtom]) -> Result<RunFindings, Undecided> {
        let plan = self.plan;
        let mut walk = FindingsWalk::default();
        let mut failures = Vec::with_capacity(doubtful.len());
        let mut asked = Vec::new();
        for &goal in doubtful {
            let findings = walk.findings(self, goal)?;
            if !plan.has_threshold {
                asked.push(self.holds(goal)?);
            }
            // A cautious run must also learn which findings are true in every model.
            let matters = |finding: &&FailedCheck| {
                plan.semantics.cautious || plan.has_threshold && finding.counts(plan)
            };
            asked.extend(findings.iter().filter(matters).map(|finding| finding.check.holds));
            failures.push(UnmetGoal { goal, findings });
        }
        let verdict = self.choose(ModelQuestion::of(&plan.semantics, &asked))?;
        let is_met = |wire: Wire| wire.read(&verdict.values) == Truth::True;
        let mut unmet = Vec::with_capacity(failures.len());
        for mut failure in failures {
            failure.findings.retain(|finding| !is_met(finding.check.holds));
            if !failure.findings.is_empty()
                || !plan.has_threshold && !is_met(self.holds(failure.goal)?)
            {
                unmet.push(failure);
            }
        }
        Ok(RunFindings {
            failures: unmet,
            paradoxes: self.first_atoms(&verdict.paradoxes),
            values: verdict.values,
        })
    }
}

impl RunFindings {
    pub fn conforms(&self, plan: &CompiledDocument<'_>) -> bool {
        let counts = |finding: &FailedCheck| finding.counts(plan);
        let is_fatal = |failure: &UnmetGoal| {
            failure.findings.is_empty() || failure.findings.iter().any(counts)
        };
        self.paradoxes.is_empty() && !self.failures.iter().any(is_fatal)
    }
}
