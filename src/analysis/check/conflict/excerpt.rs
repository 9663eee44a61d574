//! A small document with only some of the constraints and targets of a large one.
//!
//! An excerpt is never stricter than its source, so what it rules out the source does too. Under a
//! negation, dropping a constraint would make it stricter, so there it keeps shapes whole.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::analysis::parts::{Element, Probes, bare, constraints_of, is_positive, map_shapes};
use crate::logic::{Claim, Condition, Question};
use crate::shapes::{Constraint, Document, Selector, Shape, ShapeId, Target};

/// How much of a shape an excerpt has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    /// The constraints and targets that are kept.
    Cut,
    /// All its constraints, and no target.
    Whole,
    /// This target, for the question to name, and nothing for it to demand.
    Selecting(usize),
}

/// The shapes of an excerpt, in the order of their new ids.
#[derive(Default)]
struct Contents(IndexSet<(ShapeId, Extent)>);

/// The document with only the `kept` elements and the probes, and the question in its terms.
pub(super) fn excerpt(
    probes: &Probes,
    question: &Question,
    kept: &[Element],
) -> (Document, Question) {
    let source = &probes.document;
    let mut contents = Contents::default();
    let mut kept_of: FxHashMap<ShapeId, Vec<Element>> = FxHashMap::default();
    for &element in kept {
        kept_of.entry(element.shape()).or_default().push(element);
        if let Element::Target(shape, _) = element {
            contents.id(shape, Extent::Cut);
        }
    }
    let mut question = question.clone();
    for condition in question.nodes.iter_mut().flatten() {
        *condition = contents.condition(*condition);
    }

    let mut document = Document { graph: source.graph.clone(), ..Document::default() };
    while let Some(&(id, extent)) = contents.0.get_index(document.shapes.len()) {
        let elements = match extent {
            Extent::Selecting(index) => vec![Element::Target(id, index)],
            Extent::Cut if !probes.is_probe(id) => kept_of.remove(&id).unwrap_or_default(),
            _ => constraints_of(source, id).map(Element::Constraint).collect(),
        };
        document.push(contents.shape(&source[id], &elements, extent));
    }
    (document, question)
}

impl Contents {
    fn id(&mut self, shape: ShapeId, extent: Extent) -> ShapeId {
        ShapeId(self.0.insert_full((shape, extent)).0 as u32)
    }

    fn condition(&mut self, condition: Condition) -> Condition {
        match condition {
            Condition::Selected(document, shape, index) => {
                Condition::Selected(document, self.id(shape, Extent::Selecting(index)), 0)
            }
            Condition::Claim(document, shape, claim) => {
                let extent = if claim == Claim::True { Extent::Cut } else { Extent::Whole };
                Condition::Claim(document, self.id(shape, extent), claim)
            }
            Condition::Reported(document, shape) => {
                Condition::Reported(document, self.id(shape, Extent::Whole))
            }
        }
    }

    fn shape(&mut self, source: &Shape, elements: &[Element], extent: Extent) -> Shape {
        let mut shape = bare(source);
        for element in elements {
            match *element {
                Element::Target(_, index) => {
                    shape.targets.push(self.target(&source.targets[index]))
                }
                Element::Constraint(id) => {
                    let constraint = &source.constraints[id.index as usize];
                    shape.constraints.push(self.constraint(constraint, extent));
                }
                Element::Shape(_) => {}
            }
        }
        shape
    }

    fn target(&mut self, target: &Target) -> Target {
        let mut target = target.clone();
        if let Selector::Opaque(opaque) = &mut target.selector {
            opaque.mentions.iter_mut().for_each(|shape| *shape = self.id(*shape, Extent::Whole));
        }
        target
    }

    fn constraint(&mut self, constraint: &Constraint, extent: Extent) -> Constraint {
        let Constraint { component, location } = constraint;
        let component = map_shapes(component, |child| {
            self.id(child, if is_positive(component, child) { extent } else { Extent::Whole })
        });
        Constraint { component, location: location.clone() }
    }
}
