//! Constraints that neither version has: the accepting one's, with a single edit applied.

use rustc_hash::FxHashSet;

use super::direction::{Edit, Version};
use crate::analysis::parts::{ALWAYS, Copies, Element, Imported, Mention, Probes, map_shapes};
use crate::shapes::{Component, ConstraintId, Document, ShapeId};

/// An edit below a constraint.
pub(super) struct Inner {
    pub edit: Edit,
    /// In the accepting version, from that constraint down to the shape that is edited.
    pub descent: Vec<Mention>,
    /// For an addition: in the rejecting version, from that shape's partner down to what is added.
    pub addition: Vec<Mention>,
}

/// Both versions in one document, and the hybrids made of them.
pub(super) struct Hybrids<'a> {
    /// The rejecting version keeps its ids here.
    pub probes: Probes,
    rejecting: &'a Version<'a>,
    accepting: Imported,
    /// The rejecting version's shapes, referring to the accepting one's where they have partners.
    unedited: Copies,
}

impl<'a> Hybrids<'a> {
    pub fn new(accepting: &Document, rejecting: &'a Version<'a>) -> Self {
        let outline = &rejecting.outline;
        let mut probes = Probes::new(outline.document);
        let accepting = probes.import(accepting);
        let partner = |id| Some((id, accepting.shape(rejecting.counterparts.shape(id)?)));
        let partners = outline.document.ids().filter_map(partner).collect();
        let unedited = probes.graft(outline, &FxHashSet::default(), partners);
        Self { probes, rejecting, accepting, unedited }
    }

    /// A shape with the path of `holder`, and the hybrid as its one constraint.
    pub fn add(&mut self, holder: ShapeId, inner: &Inner) -> ShapeId {
        let descent: Vec<_> = inner.descent.iter().map(|link| self.accepting.link(link)).collect();
        let after = inner.edit.rejecting.and_then(Element::constraint);
        let after = after.map_or(ALWAYS, |id| self.without_inner_edits(id));
        let probes = &mut self.probes;
        let (Some(top), Some(last)) = (descent.first(), descent.last()) else {
            return probes.variant(holder, vec![after.into()]);
        };
        let edited = match (inner.edit.accepting, inner.edit.rejecting) {
            (Some(Element::Constraint(before)), _) => {
                probes.swapped(self.accepting.constraint(before), after)
            }
            (_, Some(Element::Constraint(added))) => {
                let added = probes.variant(added.shape, vec![after.into()]);
                let added = probes.narrowed(&inner.addition, added);
                probes.add(None, [Component::And(vec![last.child, added])])
            }
            (_, switched) => switched.map_or(last.child, Element::shape),
        };
        let operand = probes.replaced(&descent[1..], edited);
        let alone = probes.redirected(top, operand).into();
        probes.variant(holder, vec![alone])
    }

    /// A constraint of the rejecting version, without the edits to the shapes that it mentions.
    fn without_inner_edits(&self, id: ConstraintId) -> Component {
        map_shapes(self.rejecting.outline.component(id), |child| {
            let partner = self.rejecting.counterparts.shape(child);
            partner.map_or(self.unedited.of(child), |partner| self.accepting.shape(partner))
        })
    }
}
