//! Constraints on paths that lead far, such as `next*` on a long list.
//!
//! Listing the values for each focus node would take quadratic time. But most constraints turn on a
//! few *telling* values: those that fail, or the first few that count. Each region of the path's
//! `Reachability` keeps a *sample* of the telling values beyond it, and the constraint is checked on that.
//! Where the values' shapes are recursive, each region gets a gate instead.

use crate::Undecided;
use crate::circuit::Wire;
use crate::data::{Node, ShapeAtom, Values};
use crate::evaluate::{ChecksWanted, Evaluator};
use crate::path::CompiledPath;
use crate::reach::{Far, Sample};
use shapeproof_model::shapes::{Component, ConstraintId, Qualified};

/// A sample of this size may lack some telling values.
const FULL_SAMPLE: usize = 16;

/// Which values a constraint turns on.
#[derive(Clone, Copy)]
enum Telling<'d> {
    /// Those that it does not accept.
    Failing,
    /// Any, up to a count.
    Any,
    /// Those that a qualified count counts.
    Counted(&'d Qualified),
    Only(Node),
}

impl<'a> Evaluator<'a> {
    /// Values on which the constraint has the checks that it has on all values.
    pub fn telling_values(
        &mut self,
        constraint: ConstraintId,
        focus: Node,
        wanted: ChecksWanted,
    ) -> Result<Values, Undecided> {
        if let Some(telling) = self.telling(constraint) {
            let sample = self.sample(constraint, telling, focus)?;
            let is_enough = sample.len() < FULL_SAMPLE
                || match telling {
                    Telling::Failing => wanted == ChecksWanted::One,
                    Telling::Counted(counted) => {
                        self.at_least(FULL_SAMPLE as u64, counted, &sample)? == Wire::TRUE
                    }
                    Telling::Any | Telling::Only(_) => true,
                };
            if is_enough {
                return Ok(Values::Many(sample.to_vec()));
            }
        }
        Ok(self.values(ShapeAtom { shape: constraint.shape, node: focus })?)
    }

    fn telling(&self, constraint: ConstraintId) -> Option<Telling<'a>> {
        let is_small = |count: &u64| *count < FULL_SAMPLE as u64;
        match &self.plan.document[constraint].component {
            Component::MinCount(count) | Component::MaxCount(count) => {
                is_small(count).then_some(Telling::Any)
            }
            Component::QualifiedMinCount(counted, count)
            | Component::QualifiedMaxCount(counted, count) => {
                is_small(count).then_some(Telling::Counted(counted))
            }
            Component::HasValue(_) => {
                Some(Telling::Only(self.data.node(self.plan.operands(constraint)[0])))
            }
            component => component.is_about_each_value().then_some(Telling::Failing),
        }
    }

    fn sample(
        &mut self,
        constraint: ConstraintId,
        telling: Telling<'_>,
        focus: Node,
    ) -> Result<Sample, Undecided> {
        self.with_far(constraint, focus, |this, far, start| {
            let known = far.samples.entry(constraint.index).or_default();
            far.reach.fold(start, known, |values, below| {
                this.spend(1 + values.len() + below.len())?;
                let mut sample: Vec<Node> =
                    below.iter().flat_map(|it| it.iter().copied()).collect();
                for &value in values {
                    let tells = match telling {
                        Telling::Failing => this.accepts(constraint, value)? != Wire::TRUE,
                        Telling::Any => true,
                        Telling::Counted(counted) => {
                            this.is_counted(counted, value)? != Wire::FALSE
                        }
                        Telling::Only(node) => value == node,
                    };
                    sample.extend(tells.then_some(value));
                }
                sample.sort_unstable();
                sample.dedup();
                sample.truncate(FULL_SAMPLE);
                Ok(below.into_iter().find(|it| **it == sample).unwrap_or_else(|| sample.into()))
            })
        })
    }

    /// A wire for a constraint that asks something of all values or of some, and `None` for others.
    /// Regions form no cycle, so their gates change nothing that the semantics says.
    pub fn far_wire(
        &mut self,
        constraint: ConstraintId,
        focus: Node,
    ) -> Result<Option<Wire>, Undecided> {
        let component = &self.plan.document[constraint].component;
        let some = match component {
            Component::QualifiedMinCount(counted, 1) | Component::QualifiedMaxCount(counted, 0) => {
                Some(counted)
            }
            _ if component.is_about_each_value() => None,
            _ => return Ok(None),
        };
        let wire = self.with_far(constraint, focus, |this, far, start| {
            let known = far.wires.entry(constraint.index).or_default();
            far.reach.fold(start, known, |values, mut wires| {
                this.spend(1 + values.len() + wires.len())?;
                for &value in values {
                    wires.push(match some {
                        Some(counted) => this.is_counted(counted, value)?,
                        None => this.accepts(constraint, value)?,
                    });
                }
                let need = if some.is_some() { 1 } else { wires.len() as u64 };
                Ok(this.circuit.at_least(need, wires))
            })
        })?;
        let is_negated = matches!(component, Component::QualifiedMaxCount(..));
        Ok(Some(if is_negated { self.circuit.not(wire) } else { wire }))
    }

    /// Lends out what is known of a shape's path. The work cannot need it again, because the atoms
    /// of recursive shapes are only postponed.
    fn with_far<T>(
        &mut self,
        constraint: ConstraintId,
        focus: Node,
        work: impl FnOnce(&mut Self, &mut Far, usize) -> Result<T, Undecided>,
    ) -> Result<T, Undecided> {
        let Some(CompiledPath::Automaton(automaton)) = &self.plan[constraint.shape].route else {
            unreachable!("one step does not lead far");
        };
        let mut far = self.far.remove(&constraint.shape).unwrap_or_default();
        let start = far.reach.start(automaton, self.data, focus);
        let outcome = work(self, &mut far, start);
        self.far.insert(constraint.shape, far);
        outcome
    }
}
