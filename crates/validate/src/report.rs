//! What validation says about a graph.

use std::sync::{Arc, OnceLock};

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Site;
use shapeproof_model::budget::Limit;
use shapeproof_model::rdf::{Location, Occurrence};
use shapeproof_model::shapes::{ConstraintId, Path, ShapeId};

/// Why validation has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    /// Time or memory ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A SPARQL query could not be run, or it reported a failure.
    #[error("{location}: the query failed: {reason}")]
    Query {
        /// Where the constraint or target stands.
        location: Box<Location>,
        /// What went wrong.
        reason: String,
    },
    /// A pattern is too large to compile, or backtracks too much on some value.
    #[error("{0}: matching the pattern takes too many steps")]
    Pattern(Box<Location>),
    /// The verdict rests on this constraint or target, which is ill-formed or unsupported.
    #[error("{0}: the verdict rests on a constraint or target that was left out")]
    LeftOut(Box<Location>),
    /// The verdict rests on the triples that this `sh:entailment` would infer.
    #[error("{0}: the verdict rests on sh:entailment, which is not applied")]
    Entailment(Box<Location>),
    /// The verdict rests on the triples of this rule, which is ill-formed or unsupported.
    #[error("{0}: the verdict rests on a rule that was left out")]
    Rule(Box<Location>),
    /// The rules infer more triples than they may.
    #[error("{location}: with this rule, more than {triples} triples are inferred")]
    Growth {
        /// Where the rule stands that passed the limit.
        location: Box<Location>,
        /// The limit.
        triples: usize,
    },
    /// A rule keeps making new terms.
    #[error("{location}: the rule still makes new terms after {passes} passes")]
    Endless {
        /// Where the rule stands.
        location: Box<Location>,
        /// The limit.
        passes: usize,
    },
    /// The data could not be fetched in full, for this reason.
    #[error("{0}")]
    Unfetched(String),
}

/// The outcome of validating a graph.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Whether the graph is valid, which it is exactly when `results` is empty.
    pub conforms: bool,
    /// By targeted shape, in the order of the document, and then by node, in the order of the data.
    pub results: Vec<ValidationResult>,
    /// The results whose severity is too low to make the graph invalid.
    pub below_threshold: Vec<ValidationResult>,
    /// What the run reached and could not evaluate, sorted. Such a constraint was taken to hold, and
    /// such a target to select nothing.
    pub left_out: Vec<Site>,
    /// How many distinct nodes the targets select.
    pub focus_nodes: usize,
    pub(crate) causes: Vec<Cause>,
    /// For the constraints of the results, and in a detailed report for those of the causes too.
    pub(crate) sources: FxHashMap<ConstraintId, SharedSource>,
    pub(crate) is_detailed: bool,
    /// What [`Self::root`] answers, for each cause.
    pub(crate) roots: OnceLock<Vec<(CauseId, u32)>>,
}

/// One `sh:ValidationResult`. Results share their terms, because there can be millions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValidationResult {
    /// `sh:focusNode`.
    pub focus_node: Arc<Term>,
    /// `sh:resultPath`.
    pub path: Option<Arc<Path>>,
    /// `sh:value`.
    pub value: Option<Arc<Term>>,
    /// The fields that are the same in all results of a constraint.
    pub source: Arc<ResultSource>,
    /// `sh:resultMessage`: the document's own messages, if it has any.
    pub messages: Arc<[Literal]>,
    /// The constraint that is not met.
    pub constraint: ConstraintId,
    /// The focus node of the target that led here.
    pub target_node: Arc<Term>,
    /// Whether the semantics leaves the constraint open, and does not force it to be false.
    pub undefined: bool,
    /// Whether the result stands for a cycle that no total assignment satisfies. No target need
    /// reach such a cycle: `target_node` is then a node on it.
    pub paradox: bool,
    /// Why the shapes that the constraint refers to fail, the main reason first.
    pub causes: Box<[CauseId]>,
    /// What the graph has instead. Only a detailed report tells.
    pub particulars: Option<Box<Particulars>>,
    /// What to show of the data. Only a detailed report tells.
    pub occurrence: Option<Occurrence>,
}

/// What the graph has where a constraint fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Particulars {
    /// The values that were counted or that clash, the one that the value was compared with, or the
    /// value's types.
    Terms { first: Box<[Term]>, total: usize },
    /// The places of the members of `sh:xone` that the value conforms to.
    Members(Vec<usize>),
    /// Whether it is the property that `sh:equals` names which has the value, and not the path.
    Side { is_other: bool },
    /// The path and the messages of a cause, where `sh:closed` or a query gives them.
    Own { path: Option<Arc<Path>>, messages: Arc<[Literal]> },
}

/// What the results of one constraint share.
#[derive(Clone, Debug)]
pub(crate) struct SharedSource {
    pub source: Arc<ResultSource>,
    pub path: Option<Arc<Path>>,
    pub messages: Arc<[Literal]>,
}

/// Where results come from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResultSource {
    /// `sh:sourceShape`.
    pub shape: NamedOrBlankNode,
    /// `sh:sourceConstraintComponent`.
    pub component: NamedNode,
    /// `sh:sourceConstraint`.
    pub constraint: Option<NamedOrBlankNode>,
    /// `sh:resultSeverity`.
    pub severity: NamedNode,
}

/// Names a [`Cause`] within its [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CauseId(pub(crate) u32);

/// One reason why a node does not conform to a nested shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// The nested shape.
    pub shape: ShapeId,
    /// A constraint of that shape, or of one of its property shapes.
    pub constraint: ConstraintId,
    /// The focus node of the constraint.
    pub node: Arc<Term>,
    /// The value that fails it.
    pub value: Option<Arc<Term>>,
    /// Whether the constraint is undefined, and not false.
    pub undefined: bool,
    /// Whether it fails because only a cycle through it could support it.
    pub unfounded: bool,
    /// Its own causes, the main one first. An innermost cause has none.
    pub causes: Box<[CauseId]>,
    /// As in a result.
    pub particulars: Option<Box<Particulars>>,
}

/// The main causes of a result, from the outermost inwards.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chain<'r> {
    /// Each is the main cause of the one before.
    pub steps: Vec<&'r Cause>,
    /// What comes after the last step.
    pub end: ChainEnd,
}

/// How a [`Chain`] ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChainEnd {
    /// The last step fails by itself.
    Innermost,
    /// The cause of the last step is the step with this index.
    Cycle(usize),
    /// There are more steps than were asked for.
    Cut,
}

impl std::ops::Index<CauseId> for Report {
    type Output = Cause;

    fn index(&self, id: CauseId) -> &Cause {
        &self.causes[id.0 as usize]
    }
}

impl Report {
    /// Whether some result is false, and not just undefined.
    pub fn has_false_result(&self) -> bool {
        self.results.iter().any(|result| !result.undefined)
    }

    /// A cause of a detailed report, as the result that its node would give if it were a target.
    pub(crate) fn as_result(&self, cause: &Cause) -> ValidationResult {
        let SharedSource { source, path, messages } = self.sources[&cause.constraint].clone();
        let (path, messages) = match cause.particulars.as_deref() {
            Some(Particulars::Own { path, messages }) => (path.clone(), messages.clone()),
            _ => (path, messages),
        };
        ValidationResult {
            focus_node: cause.node.clone(),
            path,
            value: cause.value.clone(),
            source,
            messages,
            constraint: cause.constraint,
            target_node: cause.node.clone(),
            undefined: cause.undefined,
            paradox: false,
            causes: cause.causes.clone(),
            particulars: cause.particulars.clone(),
            occurrence: None,
        }
    }

    /// A cause, its main cause, and so on. It does not end if they form a cycle.
    pub fn main_causes(&self, first: CauseId) -> impl Iterator<Item = CauseId> {
        std::iter::successors(Some(first), |&id| self[id].causes.first().copied())
    }

    /// The first of [`Self::main_causes`] that is innermost or lies on a cycle, and how many come
    /// before it. All the calls together take time linear in the report.
    pub fn root(&self, first: CauseId) -> (CauseId, usize) {
        let (root, distance) = self.roots.get_or_init(|| self.find_roots())[first.0 as usize];
        (root, distance as usize)
    }

    fn find_roots(&self) -> Vec<(CauseId, u32)> {
        let ids = (0..self.causes.len() as u32).map(CauseId);
        let mut roots: Vec<_> = ids.clone().map(|id| (id, 0)).collect();
        // Causes that nothing leads to are peeled off, until only cycles are left.
        let next = |id: CauseId| self[id].causes.first().copied();
        let mut referrers = vec![0_u32; roots.len()];
        ids.clone().filter_map(next).for_each(|id| referrers[id.0 as usize] += 1);
        let mut peeled: Vec<_> = ids.filter(|id| referrers[id.0 as usize] == 0).collect();
        let mut done = 0;
        while let Some(&id) = peeled.get(done) {
            done += 1;
            if let Some(next) = next(id) {
                referrers[next.0 as usize] -= 1;
                peeled.extend((referrers[next.0 as usize] == 0).then_some(next));
            }
        }
        for (id, next) in peeled.into_iter().rev().filter_map(|id| Some((id, next(id)?))) {
            let (root, distance) = roots[next.0 as usize];
            roots[id.0 as usize] = (root, distance + 1);
        }
        roots
    }

    /// Follows the main causes of a result for at most `most` steps.
    pub fn chain(&self, result: &ValidationResult, most: usize) -> Chain<'_> {
        let mut places = FxHashMap::default();
        let mut steps = Vec::new();
        let mut next = result.causes.first();
        while let Some(&id) = next {
            if let Some(place) = places.insert(id, steps.len()) {
                return Chain { steps, end: ChainEnd::Cycle(place) };
            }
            if steps.len() == most {
                return Chain { steps, end: ChainEnd::Cut };
            }
            steps.push(&self[id]);
            next = self[id].causes.first();
        }
        Chain { steps, end: ChainEnd::Innermost }
    }

    /// All the causes below a result that have none of their own, the main one first.
    pub fn innermost(&self, result: &ValidationResult) -> Vec<&Cause> {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<CauseId> = result.causes.iter().rev().copied().collect();
        let mut innermost = Vec::new();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                innermost.extend(self[id].causes.is_empty().then(|| &self[id]));
                pending.extend(self[id].causes.iter().rev());
            }
        }
        innermost
    }
}
