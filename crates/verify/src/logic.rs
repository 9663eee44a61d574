//! The checker's logic: two variables, counting, and fixed points.
//!
//! A formula is true or false of two RDF terms in a graph, `x` and `y`. Think of `y` as the node in
//! hand, and of `x` as the one that we came from. A *unary* formula looks at `y` alone. Terms that
//! no triple has are terms too, and nothing rests on the graph being finite.
//!
//! Names and repeated paths are defined by themselves. Following their definitions is a parity game:
//! a formula is true if it can be justified so that, on each endless chain of reasons, the highest
//! [priority](Exprs::priority) that keeps coming back is even.

use std::ops::{Index, Not};

use indexmap::IndexSet;
use oxrdf::{NamedNode, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};
use shapeproof_model::terms::{Filter, Kinds};

/// A formula or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Prop(u32);

impl Prop {
    pub const TRUE: Self = Self::at(0);
    pub const FALSE: Self = Self(1);
    /// `x` and `y` are one term.
    pub const SAME: Self = Self::at(1);
    /// `y` is a literal.
    pub const LITERAL: Self = Self::at(2);
    /// `y` has a language tag.
    pub const TAGGED: Self = Self::at(3);

    /// The formula with this number.
    pub const fn at(index: u32) -> Self {
        Self(2 * index)
    }

    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn unsigned(self) -> Self {
        Self(self.0 & !1)
    }

    /// Itself or its negation.
    pub fn signed(self, is_kept: bool) -> Self {
        if is_kept { self } else { !self }
    }
}

impl Not for Prop {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A disjunction, sorted and without `FALSE`.
pub fn clause(members: impl IntoIterator<Item = Prop>) -> Vec<Prop> {
    let mut members: Vec<_> = members.into_iter().filter(|&it| it != Prop::FALSE).collect();
    members.sort_unstable();
    members.dedup();
    members
}

/// A formula, whose operands were made before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    And(Vec<Prop>),
    /// The operand, with `x` and `y` exchanged.
    Swap(Prop),
    /// Both operands are true of `y` and `z`, for at least so many terms `z`.
    AtLeast {
        count: u64,
        along: Prop,
        such: Prop,
    },
    /// The same for one term and a unary `such`, defined by the parts of a path.
    Reach {
        along: Prop,
        such: Prop,
    },
    /// A shape on a cycle. The priorities are those of it and of its negation.
    Name {
        number: u32,
        priorities: [u8; 2],
    },
    /// A name that needs no number, since its body does not begin with it.
    Gate {
        body: Prop,
        priorities: [u8; 2],
    },
    /// The operand is true, and its rank is within a bound.
    Within(Approximant, Prop),

    // Formulas that a chain of reasons ends at.
    Same,
    /// The graph has the triple from `x` to `y`.
    Edge(NamedNode),
    /// It has one whose predicate is none of these edges.
    EdgeOutside(Vec<Prop>),
    /// `x` is a direct subclass of `y` in all documents' shapes, or in one's revision of the ontology.
    Subclass(Option<usize>),
    /// One path after the other.
    Then(Prop, Prop),
    /// A path, any number of times.
    Star(Prop),
    Filter(Filter),
    /// `y` is an instance of a class, which the operand spells out.
    Instance(Prop),
    /// Two values of this path from `y` have one language tag.
    Clash(Prop),
    /// Some value of the one path is not below (or, if not strict, at most) some value of the other.
    Disorder {
        lower: Prop,
        upper: Prop,
        is_strict: bool,
    },
    /// What lies outside SHACL Core, by its meaning and the shapes that it mentions.
    Opaque(String, Vec<Prop>),
}

/// Ranks count how often a justification passes the odd `priority` before it passes a higher one.
/// Each induction has a bound on them, an ordinal about which nothing is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Induction {
    /// An induction that stands inside another has a higher number.
    pub number: u32,
    pub priority: u8,
}

/// The ranks below the bound of an induction, or up to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Approximant {
    pub induction: Induction,
    pub is_strict: bool,
}

/// What a formula has anywhere inside.
#[derive(Clone, Copy, Default)]
struct Traits {
    is_binary: bool,
    is_recursive: bool,
    innermost: Option<Induction>,
}

/// Formulas, each stored once. So a shape that two documents have is one formula.
pub struct Exprs {
    all: IndexSet<Expr, FxBuildHasher>,
    traits: Vec<Traits>,
    bodies: FxHashMap<Prop, Prop>,
    /// How many operands have been looked at.
    pub(crate) work: usize,
}

impl Default for Exprs {
    fn default() -> Self {
        let mut exprs = Self {
            all: IndexSet::default(),
            traits: Vec::new(),
            bodies: FxHashMap::default(),
            work: 0,
        };
        exprs.add(Expr::And(Vec::new()));
        exprs.add(Expr::Same);
        exprs.add(Expr::Filter(Filter::Kind(Kinds { iri: false, blank: false, literal: true })));
        exprs.add(Expr::Filter(Filter::LanguageIn(vec!["*".into()])));
        exprs
    }
}

impl Index<Prop> for Exprs {
    type Output = Expr;

    fn index(&self, prop: Prop) -> &Expr {
        &self.all[prop.index()]
    }
}

impl Expr {
    pub fn operands(&self) -> Vec<Prop> {
        match *self {
            Self::And(ref all) | Self::EdgeOutside(ref all) | Self::Opaque(_, ref all) => {
                all.clone()
            }
            Self::Swap(one)
            | Self::Gate { body: one, .. }
            | Self::Within(_, one)
            | Self::Star(one)
            | Self::Instance(one)
            | Self::Clash(one) => vec![one],
            Self::AtLeast { along: one, such: other, .. }
            | Self::Reach { along: one, such: other }
            | Self::Then(one, other)
            | Self::Disorder { lower: one, upper: other, .. } => vec![one, other],
            Self::Name { .. } | Self::Same | Self::Edge(_) => Vec::new(),
            Self::Subclass(_) | Self::Filter(_) => Vec::new(),
        }
    }
}

impl Exprs {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, expr: Expr) -> Prop {
        let operands = expr.operands();
        self.work += operands.len() + 1;
        let (index, is_new) = self.all.insert_full(expr);
        if is_new {
            self.traits.push(self.traits_of(&self.all[index], &operands));
        }
        Prop::at(index as u32)
    }

    fn traits_of(&self, expr: &Expr, operands: &[Prop]) -> Traits {
        let inside = || operands.iter().map(|it| self.traits[it.index()]);
        let is_binary = match expr {
            Expr::And(_) | Expr::Within(..) => inside().any(|it| it.is_binary),
            Expr::Swap(_) | Expr::Same | Expr::Then(..) | Expr::Star(_) => true,
            Expr::Edge(_) | Expr::EdgeOutside(_) | Expr::Subclass(_) => true,
            _ => false,
        };
        let is_recursive = match expr {
            Expr::And(_) | Expr::AtLeast { .. } | Expr::Reach { .. } | Expr::Then(..) => {
                inside().any(|it| it.is_recursive)
            }
            _ => matches!(expr, Expr::Name { .. } | Expr::Gate { .. } | Expr::Star(_)),
        };
        let own = if let Expr::Within(bound, _) = expr { Some(bound.induction) } else { None };
        let innermost = inside().map(|it| it.innermost).fold(own, Option::max);
        Traits { is_binary, is_recursive, innermost }
    }

    pub fn is_unary(&self, prop: Prop) -> bool {
        !self.traits[prop.index()].is_binary
    }

    /// Whether a chain of reasons for it may have no end.
    pub fn is_recursive(&self, prop: Prop) -> bool {
        self.traits[prop.index()].is_recursive
    }

    /// The innermost induction whose bound it mentions.
    pub fn innermost(&self, prop: Prop) -> Option<Induction> {
        self.traits[prop.index()].innermost
    }

    pub fn and(&mut self, members: impl IntoIterator<Item = Prop>) -> Prop {
        let mut members: Vec<_> = members.into_iter().filter(|&it| it != Prop::TRUE).collect();
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [only] | [only @ Prop::FALSE, ..] => only,
            _ => self.add(Expr::And(members)),
        }
    }

    pub fn or(&mut self, members: impl IntoIterator<Item = Prop>) -> Prop {
        !self.and(members.into_iter().map(Not::not))
    }

    pub fn swap(&mut self, prop: Prop) -> Prop {
        let swapped = match self[prop] {
            _ if [Prop::TRUE, Prop::SAME].contains(&prop.unsigned()) => return prop,
            Expr::Swap(inner) => inner,
            _ => self.add(Expr::Swap(prop.unsigned())),
        };
        swapped.signed(prop.is_positive())
    }

    pub fn at_least(&mut self, count: u64, along: Prop, such: Prop) -> Prop {
        match count {
            0 => Prop::TRUE,
            _ if [along, such].contains(&Prop::FALSE) => Prop::FALSE,
            _ => self.add(Expr::AtLeast { count, along, such }),
        }
    }

    /// Some value of the path meets the unary formula.
    pub fn reach(&mut self, along: Prop, such: Prop) -> Prop {
        debug_assert!(self.is_unary(such));
        match (&self[along], along.is_positive()) {
            _ if along == Prop::SAME || such == Prop::FALSE => such,
            (Expr::Then(..) | Expr::Star(_), true) | (Expr::And(_), false) => {
                self.add(Expr::Reach { along, such })
            }
            _ => self.at_least(1, along, such),
        }
    }

    pub fn edge(&mut self, predicate: impl Into<NamedNode>) -> Prop {
        self.add(Expr::Edge(predicate.into()))
    }

    /// `y` is one of the terms.
    pub fn among(&mut self, terms: impl IntoIterator<Item = Term>) -> Prop {
        self.filter(Filter::In(terms.into_iter().collect()))
    }

    pub fn filter(&mut self, filter: Filter) -> Prop {
        match &filter {
            Filter::In(terms) if terms.is_empty() => Prop::FALSE,
            _ => self.add(Expr::Filter(filter)),
        }
    }

    /// Gives a name its body. False if it has another one.
    pub fn define(&mut self, name: Prop, body: Prop) -> bool {
        *self.bodies.entry(name).or_insert(body) == body
    }

    /// What a formula is defined as, unless it is a conjunction, a count or the end of a chain.
    pub fn body(&mut self, prop: Prop) -> Option<Prop> {
        let body = match self[prop] {
            Expr::Name { .. } => *self.bodies.get(&prop.unsigned())?,
            Expr::Gate { body, .. } => body,
            Expr::Reach { along, such } => match self[along].clone() {
                Expr::Then(first, rest) => {
                    let rest = self.reach(rest, such);
                    self.reach(first, rest)
                }
                Expr::Star(step) => {
                    let further = self.reach(step, prop.unsigned());
                    self.or([such, further])
                }
                Expr::And(refused) => {
                    let ways: Vec<_> = refused.iter().map(|&it| self.reach(!it, such)).collect();
                    self.or(ways)
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(body.signed(prop.is_positive()))
    }

    /// A search along a path must come to an end. A look at all of its values need not.
    pub fn priority(&self, prop: Prop) -> u8 {
        match self[prop] {
            Expr::Name { priorities, .. } | Expr::Gate { priorities, .. } => {
                priorities[usize::from(!prop.is_positive())]
            }
            Expr::Reach { along, .. } if matches!(self[along], Expr::Star(_)) => {
                prop.is_positive().into()
            }
            _ => 0,
        }
    }

    /// [`Expr::Within`], or the plain formula where no induction could gain from its rank.
    pub fn within(&mut self, bound: Approximant, prop: Prop) -> Prop {
        let is_ranked = self.is_recursive(prop) && self.priority(prop) <= bound.induction.priority;
        if is_ranked { self.add(Expr::Within(bound, prop)) } else { prop }
    }

    /// The bound and the operand of a positive [`Expr::Within`].
    pub fn approximant(&self, prop: Prop) -> Option<(Approximant, Prop)> {
        match self[prop] {
            Expr::Within(bound, inner) if prop.is_positive() => Some((bound, inner)),
            _ => None,
        }
    }
}
