//! What a conjunction of bounds leaves of a total order.

use std::cmp::Ordering;

use crate::theory::strings::{Cut, Form, Region};

/// The values above one cut and below another.
#[derive(Clone)]
pub struct Interval<T> {
    pub lower: Option<Cut<T>>,
    pub upper: Option<Cut<T>>,
    order: fn(&T, &T) -> Ordering,
}

impl<T> Interval<T> {
    pub fn everything(order: fn(&T, &T) -> Ordering) -> Self {
        Self { lower: None, upper: None, order }
    }

    fn is_below(&self, a: &Cut<T>, b: &Cut<T>) -> bool {
        (self.order)(&a.value, &b.value).then(a.after.cmp(&b.after)).is_lt()
    }

    /// Keeps the values above the cut, or those below it.
    pub fn keep(&mut self, above: bool, cut: Cut<T>) {
        if above && self.lower.as_ref().is_none_or(|lower| self.is_below(lower, &cut)) {
            self.lower = Some(cut);
        } else if !above && self.upper.as_ref().is_none_or(|upper| self.is_below(&cut, upper)) {
            self.upper = Some(cut);
        }
    }

    /// Whether the cuts meet or cross. If not, a sparse order may still have nothing between them.
    pub fn is_empty(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(a), Some(b)) if !self.is_below(a, b))
    }

    /// The texts of the values, given the form of the texts above a cut.
    pub fn region(self, above: fn(Cut<T>) -> Form) -> Option<Region> {
        if self.is_empty() {
            return None;
        }
        let sides = [(self.lower, true), (self.upper, false)];
        Some(sides.into_iter().filter_map(|(cut, inside)| Some((above(cut?), inside))).collect())
    }
}
