//! Many more values of a long path at once.
//!
//! No single change brings a count of a thousand nearer, so these graphs are built and not searched
//! for. A branch of the walks from the focus node is copied as often as it takes: beside itself,
//! which widens a sequence, or below itself, which lengthens a repeated path. Where that breaks
//! another constraint, it gets as many copies as are allowed, and the next branch makes up the rest.

use indexmap::{IndexMap, IndexSet};
use oxrdf::{Term, TermRef, Triple};

use super::paths::{Hop, Walks};
use super::substitutes::Substitutes;
use super::suspects::{Assessment, Suspect, assess};
use crate::budget::Limit;
use crate::logic::{DocumentId, Question};
use crate::semantics::Truth;
use crate::shapes::{Component, Path, Qualified};
use crate::witness::edit::{subject, triple};
use crate::witness::{Candidate, Judge};

/// How many triples one repair may validate on the way, and how many counts it may work on.
const EFFORT: usize = 1_000_000;
const MOST_ATTEMPTS: usize = 8;
const MOST_TRIPLES: usize = 150_000;
/// How many times one count may turn to another branch.
const MOST_ROUNDS: usize = 24;
/// Branches begin this near to a value, and have no more nodes than this.
const MOST_HOPS: usize = 8;
const MOST_NODES: usize = 1_024;

/// A focus node that should have more values.
struct Deficit<'a> {
    document: DocumentId,
    focus: &'a Term,
    path: &'a Path,
    qualified: Option<&'a Qualified>,
    wanted: usize,
}

impl<'a> Deficit<'a> {
    fn of<'d: 'a>(judge: &Judge<'d>, suspect: &'a Suspect<'_>) -> Option<Self> {
        let &Suspect::Constraint { document, id, ref focus, holds } = suspect else { return None };
        let shapes = judge.document(document);
        let (qualified, wanted) = match (&shapes[id].component, holds) {
            (Component::MinCount(least), true) => (None, *least),
            (Component::MaxCount(most), false) => (None, most.checked_add(1)?),
            (Component::QualifiedMinCount(of, least), true) => (Some(of), *least),
            (Component::QualifiedMaxCount(of, most), false) => (Some(of), most.checked_add(1)?),
            _ => return None,
        };
        let path = shapes[id.shape].path.as_ref().filter(|it| !matches!(it, Path::Predicate(_)))?;
        let wanted = usize::try_from(wanted).ok().filter(|it| (2..MOST_TRIPLES).contains(it))?;
        Some(Self { document, focus, path, qualified, wanted })
    }
}

pub(super) struct Growth<'a, 'd> {
    judge: &'a Judge<'d>,
    question: &'a Question,
    substitutes: Substitutes<'a>,
    effort: usize,
    attempts: usize,
}

impl<'a, 'd> Growth<'a, 'd> {
    pub fn new(judge: &'a Judge<'d>, question: &'a Question, substitutes: Substitutes<'a>) -> Self {
        Self { judge, question, substitutes, effort: 0, attempts: 0 }
    }

    /// Graphs with as many values as a suspect count needs, the most promising first.
    pub fn proposals(
        &mut self,
        graph: &Candidate,
        before: &Assessment,
        suspect: &Suspect<'_>,
    ) -> Result<Vec<Candidate>, Limit> {
        let deficit = Deficit::of(self.judge, suspect).filter(|_| self.attempts < MOST_ATTEMPTS);
        let Some(deficit) = deficit else { return Ok(Vec::new()) };
        let (mut graph, mut proposals) = (graph.clone(), Vec::new());
        'rounds: for round in 0..MOST_ROUNDS {
            let counted = self.counted(&graph, &deficit);
            let missing = deficit.wanted.saturating_sub(counted.len());
            self.attempts += usize::from(round == 0 && missing > 0);
            for graft in grafts(&graph, &deficit, &counted) {
                if missing == 0 || self.effort > EFFORT {
                    break;
                }
                let Some(once) = self.grafted(&graph, &graft, 1)? else { continue };
                let gain = self.counted(&once, &deficit).len().saturating_sub(counted.len());
                if gain == 0 {
                    continue;
                }
                let enough = missing.div_ceil(gain);
                if let Some(whole) = self.grafted(&graph, &graft, enough)? {
                    let distance = self.distance(&whole, before)?;
                    if distance.is_some_and(|it| it < before.distance) {
                        return Ok(vec![whole]);
                    }
                    // It may overshoot, or the count may be one fault of several.
                    proposals.push(whole);
                }
                if let Some(larger) = self.most_allowed(&graph, before, &graft, enough)? {
                    graph = larger;
                    continue 'rounds;
                }
            }
            break;
        }
        Ok(proposals.into_iter().rev().take(MOST_HOPS).collect())
    }

    /// The graph with the most copies, below a limit, that add no fault. Found by bisection.
    fn most_allowed(
        &mut self,
        graph: &Candidate,
        before: &Assessment,
        graft: &Graft,
        mut too_many: usize,
    ) -> Result<Option<Candidate>, Limit> {
        let (mut allowed, mut largest, mut copies) = (0, None, 1);
        while copies < too_many && copies > allowed && self.effort <= EFFORT {
            match self.grafted(graph, graft, copies)? {
                Some(larger) if self.distance(&larger, before)?.is_some() => {
                    (allowed, largest) = (copies, Some(larger));
                }
                _ => too_many = copies,
            }
            copies = allowed.midpoint(too_many);
        }
        Ok(largest)
    }

    /// `None` for a graph that is worse than before in some way.
    fn distance(&mut self, graph: &Candidate, before: &Assessment) -> Result<Option<usize>, Limit> {
        self.effort += graph.triples.len();
        let after = assess(self.judge, self.question, graph, self.substitutes.budget)?;
        let is_no_worse =
            |it: &Assessment| it.distance <= before.distance && it.results <= before.results;
        Ok(after.filter(is_no_worse).map(|it| it.distance))
    }

    fn counted(&mut self, graph: &Candidate, deficit: &Deficit<'_>) -> Vec<Term> {
        self.effort += graph.triples.len();
        let mut values = graph.values(deficit.focus, Some(deficit.path));
        if let Some(Qualified { shape, siblings }) = deficit.qualified {
            let budget = self.substitutes.budget;
            let hearing = self.judge.hear(graph, budget);
            let validator = self.judge.examiners[deficit.document].validator();
            values.retain(|value| {
                let truth = |&it| validator.truth(&hearing.graph, it, value.as_ref(), budget).ok();
                truth(shape) == Some(Truth::True)
                    && siblings.iter().all(|it| truth(it) == Some(Truth::False))
            });
        }
        values
    }

    /// `None` if the graph would be too large, or the terms run out.
    fn grafted(
        &mut self,
        graph: &Candidate,
        graft: &Graft,
        copies: usize,
    ) -> Result<Option<Candidate>, Limit> {
        if graph.triples.len() + copies * (graft.triples.len() + 1) > MOST_TRIPLES {
            return Ok(None);
        }
        let Some(twins) = self.substitutes.twins(graph, &graft.nodes, copies)? else {
            return Ok(None);
        };
        let (mut added, mut stock) = (Vec::new(), &graft.stock);
        for twins in &twins {
            let twin = |term| graft.nodes.get_index_of(term).map(|it| &twins[it]);
            added.extend(graft.entry.between(stock, &twins[0]));
            for (start, old) in &graft.triples {
                let [start, end] = [start, &old.object].map(|it| twin(it).unwrap_or(it));
                added.extend(triple(start, &old.predicate, end));
            }
            stock = twin(&graft.stock).unwrap_or(&graft.stock);
        }
        Ok(Some(graph.plus(added)))
    }
}

/// A branch to copy.
struct Graft {
    /// The hop that leads to its first node.
    entry: Hop,
    nodes: IndexSet<Term>,
    /// What it says of those nodes, each with its subject.
    triples: Vec<(Term, Triple)>,
    /// Where a copy is attached. If that is in the branch, each copy bears the next.
    stock: Term,
}

/// The branches that hold the last counted value or the first, the smallest first.
fn grafts(graph: &Candidate, deficit: &Deficit<'_>, counted: &[Term]) -> Vec<Graft> {
    let walks = Walks::new(graph, deficit.focus, deficit.path);
    let (descriptions, steps) = (graph.descriptions(), deficit.path.predicates());
    let mut stocks = IndexMap::<usize, IndexSet<TermRef<'_>>>::new();
    for value in counted.last().into_iter().chain(counted.first()) {
        let hops: Vec<usize> = walks.back_from(value).take(MOST_HOPS).collect();
        for (depth, &hop) in hops.iter().enumerate() {
            let below = hops[..=depth].iter().map(|&it| walks.hops[it].end());
            stocks
                .entry(hop)
                .or_default()
                .extend([walks.hops[hop].start()].into_iter().chain(below));
        }
    }
    let mut grafts = Vec::new();
    for (hop, stocks) in stocks {
        let (entry, branch) = (&walks.hops[hop], walks.branch(hop));
        let ends = branch.iter().map(|it| it.end());
        let nodes: IndexSet<_> =
            [entry.end()].into_iter().chain(ends.filter(|it| *it != entry.start())).collect();
        if nodes.len() > MOST_NODES {
            continue;
        }
        let own = nodes.iter().filter_map(|node| descriptions.get(node)).flatten().copied();
        // What the focus node has under `sh:equals`, it needs of each copy too.
        let paired = descriptions.get(&deficit.focus.as_ref()).into_iter().flatten().copied();
        let paired = paired
            .filter(|it| nodes.contains(&it.object.as_ref()) && !steps.contains(&&it.predicate));
        let all: IndexSet<&Triple> =
            own.chain(branch.iter().map(|it| &it.triple)).chain(paired).collect();
        let inner = all.into_iter().filter(|&it| *it != entry.triple);
        let triples: Vec<_> = inner.map(|it| (subject(it).into_owned(), it.clone())).collect();
        grafts.extend(stocks.into_iter().map(|stock| Graft {
            entry: entry.clone(),
            nodes: nodes.iter().map(|it| it.into_owned()).collect(),
            triples: triples.clone(),
            stock: stock.into_owned(),
        }));
    }
    grafts
}
