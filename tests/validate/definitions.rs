//! Small random schemas, and each semantics by its definition: try every assignment.

use fastrand::Rng;
use shapeproof::semantics::{Recursion, Truth};

/// The body of a shape.
#[derive(Clone, Debug)]
pub enum Formula {
    Marked,
    Name(usize),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Xone(Vec<Self>),
    All(Path, Box<Self>),
    AtLeast(usize, Path, Box<Self>),
    AtMost(usize, Path, Box<Self>),
    /// Some value meets the first and not the second, and none the second and not the first.
    Siblings(Path, Box<[Self; 2]>),
}

#[derive(Clone, Copy, Debug)]
pub enum Path {
    Forward,
    Backward,
    Star,
}

/// Shapes `:s0`, `:s1`, … with targets, and a graph on `:n0`, `:n1`, …
#[derive(Debug)]
pub struct World {
    pub bodies: Vec<Formula>,
    pub nodes: usize,
    /// Atoms: `shape * nodes + node`.
    pub targets: Vec<usize>,
    edges: Vec<(usize, usize)>,
    marked: Vec<bool>,
}

/// A truth for each atom.
pub type Assignment = Vec<Truth>;

impl Formula {
    fn random(rng: &mut Rng, names: usize, depth: u32) -> Self {
        let path = [Path::Forward, Path::Forward, Path::Backward, Path::Star][rng.usize(..4)];
        let (kind, count) = (if depth == 0 { rng.u8(..4) } else { rng.u8(2..15) }, rng.usize(..2));
        let mut inner = || Self::random(rng, names, depth - 1);
        match kind {
            0 => Self::Marked,
            1..=3 => Self::Name(rng.usize(..names)),
            4..=6 => Self::Not(inner().into()),
            7 => Self::And(vec![inner(), inner()]),
            8 => Self::Or(vec![inner(), inner()]),
            9 => Self::Xone((0..count + 2).map(|_| inner()).collect()),
            10 | 11 => Self::All(path, inner().into()),
            12 => Self::AtLeast(count + 1, path, inner().into()),
            13 => Self::AtMost(count, path, inner().into()),
            _ => Self::Siblings(path, [inner(), inner()].into()),
        }
    }
}

impl World {
    pub fn random(rng: &mut Rng) -> Self {
        let (names, nodes) = [(1, 4), (2, 2), (2, 3), (3, 2), (4, 1)][rng.usize(..5)];
        let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
        Self {
            bodies: (0..names).map(|_| Formula::random(rng, names, 2)).collect(),
            nodes,
            targets: (0..rng.usize(..3)).map(|_| rng.usize(..names * nodes)).collect(),
            edges: pairs.filter(|_| rng.u8(..5) < 2).collect(),
            marked: (0..nodes).map(|_| rng.bool()).collect(),
        }
    }

    pub fn data(&self) -> String {
        let nodes = (0..self.nodes).map(|node| format!(":n{node} :is :n{node} .\n"));
        nodes.chain(self.edges.iter().map(|(from, to)| format!(":n{from} :p :n{to} .\n"))).collect()
    }

    pub fn shapes(&self) -> String {
        let bodies = self.bodies.iter().enumerate();
        let bodies = bodies.map(|(name, body)| format!(":s{name} {} .\n", self.turtle(body)));
        let target =
            |atom| format!(":s{} sh:targetNode :n{} .\n", atom / self.nodes, atom % self.nodes);
        bodies.chain(self.targets.iter().map(target)).collect()
    }

    fn turtle(&self, formula: &Formula) -> String {
        let blank = |inner: &Formula| format!("[ {} ]", self.turtle(inner));
        let list = |members: &[Formula]| members.iter().map(blank).collect::<String>();
        let path = |path: &Path| match path {
            Path::Forward => "sh:path :p",
            Path::Backward => "sh:path [ sh:inversePath :p ]",
            Path::Star => "sh:path [ sh:zeroOrMorePath :p ]",
        };
        let counted = |along, inner, bound: &str, count: usize| {
            let (along, inner) = (path(along), blank(inner));
            format!("{along} ; sh:qualifiedValueShape {inner} ; sh:qualified{bound}Count {count}")
        };
        match formula {
            Formula::Marked => {
                let marked = (0..self.nodes).filter(|&node| self.marked[node]);
                format!("sh:in ( {})", marked.map(|node| format!(":n{node} ")).collect::<String>())
            }
            Formula::Name(name) if self.bodies[*name].has_path() => format!("sh:property :s{name}"),
            Formula::Name(name) => format!("sh:node :s{name}"),
            Formula::Not(inner) => format!("sh:not {}", blank(inner)),
            Formula::And(members) => format!("sh:and ( {} )", list(members)),
            Formula::Or(members) => format!("sh:or ( {} )", list(members)),
            Formula::Xone(members) => format!("sh:xone ( {} )", list(members)),
            Formula::All(along, inner) => match **inner {
                Formula::Name(_) => format!("{} ; {}", path(along), self.turtle(inner)),
                _ if inner.has_path() => format!("{} ; sh:property {}", path(along), blank(inner)),
                _ => format!("{} ; sh:node {}", path(along), blank(inner)),
            },
            Formula::AtLeast(count, along, inner) => counted(along, inner, "Min", *count),
            Formula::AtMost(count, along, inner) => counted(along, inner, "Max", *count),
            Formula::Siblings(along, pair) => format!(
                "sh:property [ {} ; {disjoint} ] , [ {} ; {disjoint} ]",
                counted(along, &pair[0], "Min", 1),
                counted(along, &pair[1], "Max", 0),
                disjoint = "sh:qualifiedValueShapesDisjoint true"
            ),
        }
    }

    fn values(&self, path: Path, node: usize) -> Vec<usize> {
        let has_edge = |from, to| self.edges.contains(&(from, to));
        let step = |reached: Vec<usize>, _| {
            let is_next = |&to: &usize| reached.iter().any(|&at| at == to || has_edge(at, to));
            (0..self.nodes).filter(is_next).collect()
        };
        match path {
            Path::Forward => (0..self.nodes).filter(|&to| has_edge(node, to)).collect(),
            Path::Backward => (0..self.nodes).filter(|&from| has_edge(from, node)).collect(),
            Path::Star => (0..self.nodes).fold(vec![node], step),
        }
    }

    /// Kleene's tables. A name has its truth from `plain`, and under any negation from `negated`.
    fn truth(&self, formula: &Formula, node: usize, plain: &[Truth], negated: &[Truth]) -> Truth {
        let yes = |inner: &Formula, node| self.truth(inner, node, plain, negated);
        let fixed = |inner: &Formula, node| self.truth(inner, node, negated, negated);
        let over = |path: &Path| self.values(*path, node).into_iter();
        match formula {
            Formula::Marked => self.marked[node].into(),
            Formula::Name(name) => plain[name * self.nodes + node],
            Formula::Not(inner) => !fixed(inner, node),
            Formula::And(members) => all(members.iter().map(|member| yes(member, node))),
            Formula::Or(members) => at_least(1, members.iter().map(|member| yes(member, node))),
            Formula::Xone(members) => {
                let only = |chosen: usize| {
                    all(members.iter().enumerate().map(|(place, member)| {
                        if place == chosen { yes(member, node) } else { !fixed(member, node) }
                    }))
                };
                at_least(1, (0..members.len()).map(only))
            }
            Formula::All(path, inner) => all(over(path).map(|value| yes(inner, value))),
            Formula::AtLeast(count, path, inner) => {
                at_least(*count, over(path).map(|value| yes(inner, value)))
            }
            Formula::AtMost(count, path, inner) => {
                !at_least(count + 1, over(path).map(|value| fixed(inner, value)))
            }
            Formula::Siblings(path, pair) => {
                let first = over(path).map(|it| yes(&pair[0], it).min(!fixed(&pair[1], it)));
                let second = over(path).map(|it| fixed(&pair[1], it).min(!fixed(&pair[0], it)));
                at_least(1, first).min(!at_least(1, second))
            }
        }
    }

    fn step(&self, plain: &[Truth], negated: &[Truth]) -> Assignment {
        let at_each_node =
            |body| (0..self.nodes).map(move |at| self.truth(body, at, plain, negated));
        self.bodies.iter().flat_map(at_each_node).collect()
    }

    /// Whether the assignment is what iteration reaches from `start`, with negations read from it.
    fn is_reached_from(&self, start: Truth, assignment: &[Truth]) -> bool {
        let start = vec![start; assignment.len()];
        let steps = 0..2 * assignment.len();
        steps.fold(start, |current, _| self.step(&current, assignment)) == assignment
    }

    /// The partial assignments in which each value is justified, and the rest is left open.
    pub fn faithful_assignments(&self) -> Vec<Assignment> {
        let atoms = (self.bodies.len() * self.nodes) as u32;
        let decode = |code: usize| {
            let truths = [Truth::False, Truth::Undefined, Truth::True];
            (0..atoms).map(|atom| truths[code / 3_usize.pow(atom) % 3]).collect()
        };
        let is_faithful = |it: &Assignment| extends(&self.step(it, it), it);
        (0..3_usize.pow(atoms)).map(decode).filter(is_faithful).collect()
    }

    /// The models of a semantics, chosen among the faithful assignments.
    pub fn models(&self, recursion: Recursion, faithful: &[Assignment]) -> Vec<Assignment> {
        let is_total = |it: &Assignment| !it.contains(&Truth::Undefined);
        let fixed_points = faithful.iter().filter(|it| self.step(it, it) == **it).cloned();
        let reached =
            |start| fixed_points.clone().filter(move |it| self.is_reached_from(start, it));
        match recursion {
            Recursion::WellFounded => least_decided(reached(Truth::False).collect()),
            Recursion::Greatest => least_decided(reached(Truth::True).collect()),
            Recursion::KripkeKleene => least_decided(fixed_points.collect()),
            Recursion::Stable => reached(Truth::False).filter(is_total).collect(),
            Recursion::Supported => fixed_points.filter(is_total).collect(),
            Recursion::SupportedPartial => fixed_points.collect(),
            other => panic!("{other:?} has no definition here"),
        }
    }

    pub fn meets_targets(&self, assignment: &Assignment) -> bool {
        self.targets.iter().all(|&atom| assignment[atom] == Truth::True)
    }
}

impl Formula {
    fn has_path(&self) -> bool {
        matches!(self, Self::All(..) | Self::AtLeast(..) | Self::AtMost(..))
    }
}

fn all(truths: impl Iterator<Item = Truth>) -> Truth {
    truths.min().unwrap_or(Truth::True)
}

fn at_least(count: usize, truths: impl Iterator<Item = Truth>) -> Truth {
    let mut truths: Vec<_> = truths.collect();
    truths.sort();
    truths.into_iter().nth_back(count - 1).unwrap_or(Truth::False)
}

/// Whether `more` has every value that `less` has.
pub fn extends(more: &[Truth], less: &[Truth]) -> bool {
    more.iter().zip(less).all(|(more, less)| *less == Truth::Undefined || more == less)
}

fn least_decided(assignments: Vec<Assignment>) -> Vec<Assignment> {
    let least = assignments.iter().find(|less| assignments.iter().all(|it| extends(it, less)));
    vec![least.expect("a monotone operator has a least fixed point").clone()]
}
