//! What the judge asks about one document.

use std::sync::OnceLock;

use oxrdf::{NamedNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::objection::Blame;
use crate::logic::DocumentId;
use crate::semantics::Semantics;
use crate::shapes::{ConstraintId, Document, Selector, ShapeId};
use crate::validate::{Report, ValidationResult, Validator};

/// A document, and what is worked out from it on first use.
pub(super) struct Examiner<'d> {
    pub id: DocumentId,
    pub document: &'d Document,
    semantics: Semantics,
    validator: OnceLock<Validator<'d>>,
    superclasses: OnceLock<FxHashMap<NamedNode, Vec<NamedNode>>>,
    targets: OnceLock<FxHashMap<Selector, Vec<ShapeId>>>,
}

impl<'d> Examiner<'d> {
    pub fn new(id: DocumentId, document: &'d Document, semantics: &Semantics) -> Self {
        Self {
            id,
            document,
            semantics: semantics.clone(),
            validator: OnceLock::new(),
            superclasses: OnceLock::new(),
            targets: OnceLock::new(),
        }
    }

    pub fn validator(&self) -> &Validator<'d> {
        self.validator.get_or_init(|| Validator::new(self.document, &self.semantics))
    }

    /// The shapes that have this target.
    pub fn targeting(&self, selector: Selector) -> &[ShapeId] {
        let targets = self.targets.get_or_init(|| {
            let mut targets = FxHashMap::<_, Vec<_>>::default();
            for shape in self.document.ids() {
                for target in &self.document[shape].targets {
                    targets.entry(target.selector.clone()).or_default().push(shape);
                }
            }
            targets
        });
        targets.get(&selector).map_or(&[], Vec::as_slice)
    }

    /// The direct superclasses that come from outside the data.
    pub fn superclasses(&self, class: &NamedNode) -> &[NamedNode] {
        let above = self.superclasses.get_or_init(|| {
            let own = self.semantics.own_subclasses(self.document);
            let mut above = FxHashMap::<_, Vec<_>>::default();
            for (sub, sup) in self.semantics.ontology.iter().chain(own) {
                above.entry(sub.clone()).or_default().push(sup.clone());
            }
            above
        });
        above.get(class).map_or(&[], Vec::as_slice)
    }

    /// The classes, and all that are above them by triples from outside the data.
    pub fn with_superclasses(
        &self,
        classes: impl IntoIterator<Item = NamedNode>,
    ) -> FxHashSet<NamedNode> {
        let (mut all, mut pending) = (FxHashSet::default(), Vec::from_iter(classes));
        while let Some(class) = pending.pop() {
            if all.insert(class.clone()) {
                pending.extend_from_slice(self.superclasses(&class));
            }
        }
        all
    }

    /// The innermost cause of a result.
    pub fn blame(&self, report: &Report, result: &ValidationResult) -> Blame {
        match report.innermost(result).first() {
            Some(cause) => self.blame_at(cause.constraint, &cause.node),
            None => self.blame_at(result.constraint, &result.focus_node),
        }
    }

    pub fn blame_at(&self, id: ConstraintId, node: &Term) -> Blame {
        let constraint = &self.document[id];
        Blame {
            document: self.id,
            constraint: id,
            location: constraint.location.clone(),
            written: constraint.component.display(self.document),
            node: node.clone(),
        }
    }
}
