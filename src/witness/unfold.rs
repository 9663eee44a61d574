//! From a strategy, whose forest can be infinite, to the outline of a finite graph.
//!
//! A child is *folded* when an earlier node with the same plan takes its place. That node meets all
//! that the parent asks of it, but gains a neighbour that it may not want, so there are several
//! ways to fold and the validator decides between them.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Place};
use crate::emptiness::{Branch, Strategy};
use crate::logic::Step;

/// No graph with more edges is built.
pub const MOST_EDGES: usize = 2_500_000;

/// Nodes with plans and no terms yet. The named nodes come first.
#[derive(Default)]
pub(super) struct Skeleton {
    pub plans: Vec<usize>,
    pub edges: Vec<(usize, Step, usize)>,
    /// For each entry of the goal, its node.
    pub entries: Vec<usize>,
    /// Nodes that stand for a fresh copy of another, and of all below it.
    pub repeats: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reuse {
    Ancestors,
    /// Any node, unless it counts its neighbours along the edge.
    Uncounted,
    Any,
    /// None: the outline presents the forest itself.
    AsRepeats,
}

#[derive(Clone, Copy)]
pub(super) struct Folding {
    pub reuse: Reuse,
    /// A cycle's length is a multiple of this.
    pub laps: usize,
}

impl Folding {
    /// From the most natural to the most forced.
    pub const FINITE: [Self; 5] = [
        Self { reuse: Reuse::Ancestors, laps: 1 },
        Self { reuse: Reuse::Uncounted, laps: 1 },
        Self { reuse: Reuse::Any, laps: 1 },
        Self { reuse: Reuse::Uncounted, laps: 2 },
        Self { reuse: Reuse::Uncounted, laps: 3 },
    ];
    pub const INFINITE: Self = Self { reuse: Reuse::AsRepeats, laps: 1 };

    /// A tree can be exponentially large, and is worth having only while it is small.
    fn most_nodes(self, strategy: &Strategy) -> usize {
        let branches = strategy.plans.iter().flat_map(|plan| &plan.branches);
        let children = branches.fold(0, |sum: u64, branch| sum.saturating_add(branch.count));
        match self.reuse {
            Reuse::Ancestors => 300 + strategy.entries.len(),
            _ => 20_000 + 3 * (children.min(MOST_EDGES as u64) as usize + strategy.entries.len()),
        }
    }
}

/// Nodes may stand in for each other if they agree on the plan, on which of their parent's
/// children with that plan they are, and on their depth up to the laps.
type Identity = (usize, u64, usize);

struct Unfolding<'u> {
    automaton: &'u Automaton,
    strategy: &'u Strategy,
    folding: Folding,
    outline: Skeleton,
    /// By node. `None` is the identity of one that never stands in.
    lineage: Vec<(Option<Identity>, Option<usize>)>,
    first: FxHashMap<Identity, usize>,
}

/// `None` if the graph would be too large.
pub(super) fn unfold(
    automaton: &Automaton,
    strategy: &Strategy,
    names: usize,
    folding: Folding,
) -> Option<Skeleton> {
    let (outline, lineage, first) = Default::default();
    let mut this = Unfolding { automaton, strategy, folding, outline, lineage, first };
    (0..names).for_each(|plan| _ = this.add(plan, None, None));
    let mut roots = FxHashMap::default();
    for &plan in &strategy.entries {
        let root = || if plan < names { plan } else { this.add(plan, Some((plan, 0, 0)), None) };
        let node = *roots.entry(plan).or_insert_with(root);
        this.outline.entries.push(node);
    }
    let most_nodes = folding.most_nodes(strategy);
    let mut node = 0;
    while node < this.outline.plans.len() {
        if node < names || this.lineage[node].0.is_some() {
            this.expand(node, most_nodes)?;
        }
        node += 1;
    }
    Some(this.outline)
}

impl Unfolding<'_> {
    fn add(&mut self, plan: usize, identity: Option<Identity>, parent: Option<usize>) -> usize {
        let node = self.outline.plans.len();
        self.outline.plans.push(plan);
        self.lineage.push((identity, parent));
        identity.into_iter().for_each(|identity| _ = self.first.entry(identity).or_insert(node));
        node
    }

    fn expand(&mut self, node: usize, most_nodes: usize) -> Option<()> {
        let plan = &self.strategy.plans[self.outline.plans[node]];
        for &(step, to) in &plan.edges {
            let to = if let Place::Named(name) = to { usize::from(name) } else { node };
            self.outline.edges.push((node, step, to));
        }
        let lap = self.lineage[node].0.map_or(0, |identity| identity.2 + 1) % self.folding.laps;
        let mut copies: FxHashMap<usize, u64> = FxHashMap::default();
        // A child across a bridge only stands for a value that the path itself leads to.
        let signature = &self.automaton.normal_form.signature;
        let is_real = |branch: &&Branch| !branch.steps.iter().all(|&it| signature.is_bridge(it));
        for branch in plan.branches.iter().filter(is_real) {
            let edges = branch.count.checked_mul(branch.steps.len() as u64)?;
            if edges > MOST_EDGES.saturating_sub(self.outline.edges.len()) as u64 {
                return None;
            }
            let copy = copies.entry(branch.plan).or_default();
            for index in *copy..*copy + branch.count {
                let child = self.child(node, branch, (branch.plan, index, lap));
                self.outline.edges.extend(branch.steps.iter().map(|&step| (node, step, child)));
                if self.outline.plans.len() > most_nodes {
                    return None;
                }
            }
            *copy += branch.count;
        }
        Some(())
    }

    fn child(&mut self, parent: usize, branch: &Branch, identity: Identity) -> usize {
        let clusters = &self.automaton.clusters;
        let is_counted = clusters[clusters.of(branch.steps[0].inverse())].is_counted;
        let is_leaf = self.strategy.plans[branch.plan].branches.is_empty();
        let first = self.first.get(&identity).copied();
        let earlier = match self.folding.reuse {
            Reuse::AsRepeats if let Some(original) = first.filter(|_| !is_leaf) => {
                let repeat = self.add(branch.plan, None, Some(parent));
                self.outline.repeats.push((repeat, original));
                Some(repeat)
            }
            Reuse::AsRepeats => None,
            Reuse::Any => first,
            Reuse::Uncounted if !is_counted => first,
            _ if is_leaf || first.is_none() => None,
            _ => std::iter::successors(Some(parent), |&node| self.lineage[node].1)
                .find(|&node| self.lineage[node].0 == Some(identity)),
        };
        earlier.unwrap_or_else(|| self.add(branch.plan, Some(identity), Some(parent)))
    }
}
