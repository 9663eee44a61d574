//! Graphs to learn a document by: one that is `valid`, and one for each way to be `invalid`.

mod invalid;
mod valid;

pub use invalid::{Breach, Breaches, breaches};
pub use valid::{Example, example};

use super::parts::{Element, Outline};
use super::{Label, Subject, Unknown};
use crate::prover::Reason;

/// A target or a constraint for which there is no graph to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gap {
    /// The shape and the path.
    pub subject: Subject,
    /// The target or the constraint.
    pub label: Label,
    /// Why it is not known whether there is one; `None` if it is proved that there is none.
    pub reason: Option<Unknown>,
}

impl Gap {
    fn new(outline: &Outline<'_>, element: Element, reason: Option<Reason>) -> Self {
        let reason = reason.map(|reason| Unknown::new(&reason, &[outline.document]));
        Self { subject: outline.subject(element.shape()), label: outline.label(element), reason }
    }
}
