//! Conditions on nodes, and their SPARQL.
//!
//! What a store cannot be trusted to decide is replaced by a condition that errs to a known side.

use std::ops::Not;

use crate::syntax::joined;

/// The side to which a condition errs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Caution {
    /// It holds only where the exact one does.
    Surely,
    /// It holds wherever the exact one does.
    Possibly,
}

impl Caution {
    /// What stands for a condition of which nothing is known.
    pub fn unknown(self) -> NodeCondition {
        NodeCondition::constant(self == Self::Possibly)
    }
}

impl Not for Caution {
    type Output = Self;

    fn not(self) -> Self {
        if self == Self::Surely { Self::Possibly } else { Self::Surely }
    }
}

/// A formula in negation normal form. The empty `All` is true, and the empty `Any` false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum NodeCondition {
    /// Whether an expression is true, as opposed to false or an error, is as given.
    Test(bool, String),
    /// Whether a pattern has a solution that meets a condition is as given.
    Exists(bool, String, Box<NodeCondition>),
    All(Vec<NodeCondition>),
    Any(Vec<NodeCondition>),
}

use NodeCondition::{All, Any, Exists, Test};

impl NodeCondition {
    pub const TRUE: Self = All(Vec::new());
    pub const FALSE: Self = Any(Vec::new());

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn test(expression: String) -> Self {
        Test(true, expression)
    }

    pub fn exists(pattern: String, condition: Self) -> Self {
        if condition == Self::FALSE { condition } else { Exists(true, pattern, condition.into()) }
    }

    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for condition in conditions {
            match condition {
                All(more) => parts.extend(more),
                Any(none) if none.is_empty() => return Self::FALSE,
                other => parts.push(other),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { All(parts) }
    }

    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(conditions.into_iter().map(Not::not))
    }

    /// Patterns of which one has a solution exactly where the condition holds. Each is as flat as it
    /// can be: stores plan joins well, and disjunctions and nested `EXISTS` badly.
    pub fn patterns(&self) -> Vec<String> {
        match self {
            Any(parts) if !parts.iter().all(Self::is_about_terms) || parts.is_empty() => {
                parts.iter().flat_map(Self::patterns).collect()
            }
            Exists(true, pattern, inner) => {
                inner.patterns().iter().map(|rest| format!("{pattern} {rest}")).collect()
            }
            _ => vec![self.pattern()],
        }
    }

    fn is_about_terms(&self) -> bool {
        match self {
            Test(..) => true,
            Exists(..) => false,
            All(parts) | Any(parts) => parts.iter().all(Self::is_about_terms),
        }
    }

    pub fn pattern(&self) -> String {
        match self {
            All(parts) => joined(parts.iter().map(Self::pattern), " "),
            Exists(true, pattern, inner) => format!("{pattern} {}", inner.pattern()),
            _ => format!("FILTER({})", self.expression()),
        }
    }

    fn expression(&self) -> String {
        let not = |is: &bool| if *is { "" } else { "!" };
        match self {
            Test(is, test) => format!("{}COALESCE({test}, false)", not(is)),
            Exists(is, pattern, inner) => {
                format!("{}EXISTS {{ {pattern} {} }}", not(is), inner.pattern())
            }
            All(parts) => format!("({})", joined(parts.iter().map(Self::expression), " && ")),
            Any(parts) => format!("({})", joined(parts.iter().map(Self::expression), " || ")),
        }
    }
}

impl Not for NodeCondition {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Test(is, test) => Test(!is, test),
            Exists(is, pattern, inner) => Exists(!is, pattern, inner),
            All(parts) => Any(parts.into_iter().map(Not::not).collect()),
            Any(parts) => All(parts.into_iter().map(Not::not).collect()),
        }
    }
}
