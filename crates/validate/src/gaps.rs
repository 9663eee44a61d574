//! Whether a verdict may rest on something that cannot be evaluated.
//!
//! The validator takes such a constraint, a *gap*, to hold. That can hide a failure, and below a
//! negation it can cause one. So a verdict is sure only if it stays when the gaps are undefined.

use std::sync::OnceLock;

use oxrdf::BlankNode;
use rustc_hash::FxHashSet;

use crate::{Report, Site, Undecided, ValidationResult, Validator};
use shapeproof_model::budget::Budget;
use shapeproof_model::rdf::Graph;
use shapeproof_model::semantics::{Recursion, Semantics};
use shapeproof_model::shapes::{
    Component, ConstraintId, Document, Opaque, Selector, Shape, ShapeId, sh,
};

/// The components that judge each value by itself, so that they hold where there is none.
const OF_EACH_VALUE: &str = "Class Datatype NodeKind MinExclusive MinInclusive MaxExclusive \
    MaxInclusive MinLength MaxLength Pattern LanguageIn In Not And Or Xone Node";

/// The gaps of a document.
pub(crate) struct Gaps {
    any: bool,
    /// Those below a negation.
    negated: FxHashSet<ConstraintId>,
    /// The document with each gap undefined.
    doubted: OnceLock<Document>,
}

impl Validator<'_> {
    /// Fails if the verdict of a report on this graph may rest on something that was left out.
    pub fn vouch_for(
        &self,
        report: &Report,
        graph: &Graph,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        let document = self.document();
        if let Some((_, location)) = document.entailment.first()
            && !report.results.iter().any(|result| survives_inference(result, document))
        {
            return Err(Undecided::Entailment(location.clone().into()));
        }
        let suspect = if report.conforms {
            self.doubt_success(&report.left_out, |by| by.conforms(graph, budget))?
        } else {
            let fails = |by: &Validator<'_>| Ok(by.validate(graph, budget)?.has_false_result());
            self.doubt(&report.left_out, fails)?.map(Site::Constraint)
        };
        let Some(site) = suspect else { return Ok(()) };
        let location = Box::new(site.location(document).clone());
        Err(match site.opaque(document) {
            Some(gap) if gap.component == sh("SPARQLConstraintComponent") => {
                Undecided::Query { location, reason: "it cannot be run".into() }
            }
            _ => Undecided::LeftOut(location),
        })
    }

    /// Whether some constraint cannot be evaluated.
    pub fn has_gaps(&self) -> bool {
        self.gaps().any
    }

    /// One of the constraints that a run left out, if its failure may rest on that. `fails` says
    /// whether another validator finds the failure too.
    pub fn doubt(
        &self,
        left_out: &[Site],
        fails: impl FnOnce(&Validator<'_>) -> Result<bool, Undecided>,
    ) -> Result<Option<ConstraintId>, Undecided> {
        let suspect = left_out.iter().find_map(|site| match site {
            Site::Constraint(id) => self.gaps().negated.get(id).copied(),
            Site::Target(..) => None,
        });
        Ok(if suspect.is_none() || fails(&self.doubter())? { None } else { suspect })
    }

    /// One of the things that a run left out, if its success may rest on that. `succeeds` says
    /// whether another validator succeeds too.
    pub fn doubt_success(
        &self,
        left_out: &[Site],
        succeeds: impl FnOnce(&Validator<'_>) -> Result<bool, Undecided>,
    ) -> Result<Option<Site>, Undecided> {
        let (constraints, targets): (Vec<Site>, Vec<Site>) =
            left_out.iter().partition(|site| matches!(site, Site::Constraint(_)));
        let can_fail = |target: &Site| !self.document()[target.shape()].constraints.is_empty();
        if let Some(target) = targets.into_iter().find(can_fail) {
            return Ok(Some(target));
        }
        let Some(&suspect) = constraints.first() else { return Ok(None) };
        // A gap may also decide whether a cycle through negation has any model.
        let is_sure = self.paradoxical().is_empty() && succeeds(&self.doubter())?;
        Ok((!is_sure).then_some(suspect))
    }

    /// A validator to which the gaps are undefined.
    fn doubter(&self) -> Validator<'_> {
        // What holds in the one forced model holds in each of several.
        let recursion = match self.plan.semantics.recursion {
            Recursion::Stable => Recursion::WellFounded,
            Recursion::Supported | Recursion::SupportedPartial => Recursion::KripkeKleene,
            single => single,
        };
        let doubted = self.gaps().doubted.get_or_init(|| with_gaps_undefined(self.document()));
        Validator::new(doubted, &Semantics { recursion, ..self.plan.semantics.clone() })
    }

    fn gaps(&self) -> &Gaps {
        self.gaps.get_or_init(|| Gaps::of(self.document()))
    }
}

impl Gaps {
    fn of(document: &Document) -> Self {
        let components = |shape: ShapeId| document[shape].constraints.iter().map(|c| &c.component);
        let gaps_in = |shape: ShapeId| {
            let places = components(shape).zip(0..).filter(|(it, _)| it.left_out().is_some());
            places.map(move |(_, index)| ConstraintId { shape, index })
        };
        let mut pending: Vec<_> =
            document.ids().flat_map(components).flat_map(Component::negated).collect();
        let mut below_negation = FxHashSet::default();
        while let Some(shape) = pending.pop() {
            if below_negation.insert(shape) {
                pending.extend(components(shape).flat_map(Component::shapes));
            }
        }
        Self {
            any: document.ids().flat_map(gaps_in).next().is_some(),
            negated: below_negation.into_iter().flat_map(gaps_in).collect(),
            doubted: OnceLock::new(),
        }
    }
}

/// Puts a shape that denies itself in the place of each gap.
fn with_gaps_undefined(document: &Document) -> Document {
    let mut doubted = document.clone();
    let liar = doubted.push(Shape::new(BlankNode::new_unchecked("undefined")));
    doubted[liar].constraints.push(Component::Not(liar).into());
    for id in document.ids() {
        let mut is_about_focus_node = false;
        for constraint in &mut doubted[id].constraints {
            if let Some(gap) = constraint.component.left_out() {
                is_about_focus_node |= !is_of_each_value(gap);
                constraint.component = Component::Node(liar);
            }
        }
        // Under a path, the liar would be asked about the values, and there may be none.
        if is_about_focus_node && doubted[id].path.is_some() {
            let inner = doubted.push(Shape { targets: Vec::new(), ..doubted[id].clone() });
            doubted[id].path = None;
            doubted[id].constraints =
                vec![Component::Property(inner).into(), Component::Node(liar).into()];
        }
    }
    doubted
}

fn is_of_each_value(gap: &Opaque) -> bool {
    OF_EACH_VALUE.split(' ').any(|name| gap.component == sh(&format!("{name}ConstraintComponent")))
}

/// Whether a result stays, whichever triples are added to the data.
fn survives_inference(result: &ValidationResult, document: &Document) -> bool {
    use Component::{Closed, Disjoint, Filter, LessThan, LessThanOrEquals, MaxCount, UniqueLang};
    // A query may select fewer nodes of a larger graph.
    let mut targets = document.shapes.iter().flat_map(|shape| &shape.targets);
    matches!(
        document[result.constraint].component,
        Filter(_)
            | MaxCount(_)
            | UniqueLang
            | Disjoint(_)
            | LessThan(_)
            | LessThanOrEquals(_)
            | Closed(_)
    ) && !targets.any(|target| matches!(target.selector, Selector::Opaque(_)))
}
