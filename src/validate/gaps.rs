//! Whether a verdict may rest on a constraint that cannot be evaluated.
//!
//! The validator takes such a constraint, a *gap*, to hold. Outside every negation that can only
//! hide failures. Below one it can also cause them, so a failure is sure only if it is still there
//! when all those gaps are undefined.

use oxrdf::BlankNode;
use rustc_hash::FxHashSet;

use super::{Recursion, Report, Semantics, Site, Undecided, Validator, negated};
use crate::budget::Budget;
use crate::rdf::Graph;
use crate::shapes::{Component, ConstraintId, Document, Opaque, OpaqueKind, Shape, ShapeId, sh};

/// The gaps of a document.
pub(super) struct Gaps {
    any: bool,
    /// Those below a negation.
    negated: FxHashSet<ConstraintId>,
    /// The document with each of those undefined, if there are any.
    doubted: Option<Document>,
}

impl Validator<'_> {
    /// [`Self::validate`], but with no answer where the verdict may rest on a query that was refused
    /// when the shapes were read. The standard calls that a failure, while it lets a validator pass
    /// over what it does not know.
    pub(crate) fn validate_unless_refused(
        &self,
        graph: &Graph,
        budget: &Budget,
    ) -> Result<Report, Undecided> {
        let (document, report) = (self.document(), self.validate(graph, budget)?);
        let is_refused = |site: &Site| {
            matches!(site, Site::Constraint(_)) && site.opaque(document).is_some_and(is_a_query)
        };
        let refused: Vec<Site> = report.left_out.iter().copied().filter(is_refused).collect();
        let suspect = if report.conforms {
            refused.first().copied()
        } else {
            let fails = |by: &Validator<'_>| Ok(by.validate(graph, budget)?.has_false_result());
            self.doubt(&refused, fails)?.map(Site::Constraint)
        };
        suspect.map_or(Ok(report), |site| {
            let location = Box::new(site.location(document).clone());
            Err(Undecided::Query { location, reason: "it cannot be run".into() })
        })
    }

    /// Whether some constraint cannot be evaluated.
    pub(crate) fn has_gaps(&self) -> bool {
        self.gaps().any
    }

    /// One of the constraints that a run left out, if its failure may rest on that. `fails` says
    /// whether another validator finds the failure too.
    pub(crate) fn doubt(
        &self,
        left_out: &[Site],
        fails: impl FnOnce(&Validator<'_>) -> Result<bool, Undecided>,
    ) -> Result<Option<ConstraintId>, Undecided> {
        let suspect = left_out.iter().find_map(|site| match site {
            Site::Constraint(id) => self.gaps().negated.get(id).copied(),
            Site::Target(..) => None,
        });
        let Some(doubted) = suspect.and_then(|_| self.gaps().doubted.as_ref()) else {
            return Ok(None);
        };
        // What is false in the one forced model is false in each of several.
        let recursion = match self.plan.semantics.recursion {
            Recursion::Stable => Recursion::WellFounded,
            Recursion::Supported | Recursion::SupportedPartial => Recursion::KripkeKleene,
            single => single,
        };
        let semantics = Semantics { recursion, ..self.plan.semantics.clone() };
        let is_sure = fails(&Validator::new(doubted, &semantics))?;
        Ok(suspect.filter(|_| !is_sure))
    }

    fn gaps(&self) -> &Gaps {
        self.gaps.get_or_init(|| Gaps::of(self.document()))
    }
}

impl Gaps {
    fn of(document: &Document) -> Self {
        let components = |shape: ShapeId| document[shape].constraints.iter().map(|c| &c.component);
        let gaps_in = |shape: ShapeId| {
            let places = components(shape).zip(0..).filter(|(component, _)| is_gap(component));
            places.map(move |(_, index)| ConstraintId { shape, index })
        };
        let mut pending: Vec<_> = document.ids().flat_map(components).flat_map(negated).collect();
        let mut below_negation = FxHashSet::default();
        while let Some(shape) = pending.pop() {
            if below_negation.insert(shape) {
                pending.extend(components(shape).flat_map(Component::shapes));
            }
        }
        let negated: FxHashSet<_> = below_negation.into_iter().flat_map(gaps_in).collect();
        let doubted = (!negated.is_empty()).then(|| {
            let mut doubted = document.clone();
            let liar = doubted.push(Shape::new(BlankNode::new_unchecked("undefined")));
            doubted[liar].constraints.push(Component::Not(liar).into());
            for id in &negated {
                doubted[id.shape].constraints[id.index as usize].component = Component::Node(liar);
            }
            doubted
        });
        Self { any: document.ids().flat_map(gaps_in).next().is_some(), negated, doubted }
    }
}

fn is_gap(component: &Component) -> bool {
    matches!(component, Component::Opaque(opaque) if !matches!(opaque.kind, OpaqueKind::Sparql(_)))
}

/// Whether a gap is an `sh:sparql` constraint, or an ill-formed one of the document's own components.
fn is_a_query(gap: &Opaque) -> bool {
    let is_custom = !gap.component.as_str().starts_with(sh("").as_str());
    gap.component == sh("SPARQLConstraintComponent")
        || is_custom && gap.kind == OpaqueKind::IllFormed
}
