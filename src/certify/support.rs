//! The set of support: the formulas that stem from the conclusion's failing.
//!
//! Between two versions of a schema, the conflict is nearly always with one of those. The others
//! can mostly be met, and showing that is the larger part of a search that looks everywhere.

use std::ops::Range;

use crate::checker::{EncodedShape, Expr, Exprs, Prop};

pub(super) struct SetOfSupport {
    /// The numbers of the formulas that the conclusion has, and the premise does not.
    own: Range<usize>,
    /// By number, whether a formula's negation is in the set, and whether it is itself.
    members: Vec<[bool; 2]>,
}

impl SetOfSupport {
    /// From the shapes of each document. The formulas of the premise were numbered first.
    pub fn new(documents: &[Vec<EncodedShape>]) -> Self {
        let end = |shapes: &Vec<EncodedShape>| {
            let formulas = shapes.iter().flat_map(|it| {
                let parts = it.constraints.iter().chain(it.targets.iter().flatten());
                parts.chain([&it.certain, &it.possible, &it.required])
            });
            formulas.map(|it| it.index() + 1).max()
        };
        let [start, end] =
            [documents.first(), documents.last()].map(|it| it.and_then(end).unwrap_or(0));
        Self { own: start..end, members: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.own.is_empty()
    }

    pub fn contains(&mut self, exprs: &Exprs, prop: Prop) -> bool {
        for index in self.members.len()..=prop.index() {
            let (formula, is_own) = (Prop::at(index as u32), self.own.contains(&index));
            let operands = exprs[formula].operands();
            self.members.push(match exprs[formula] {
                Expr::Name { .. } => [is_own, false],
                _ if is_own && !exprs.is_recursive(formula) => [true; 2],
                _ => [false, true].map(|sign| operands.iter().any(|it| self.has(it.signed(sign)))),
            });
        }
        self.has(prop)
    }

    fn has(&self, prop: Prop) -> bool {
        self.members[prop.index()][usize::from(prop.is_positive())]
    }
}
