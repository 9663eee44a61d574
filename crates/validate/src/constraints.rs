//! What each constraint component asks of a focus node and its values.

use std::cmp::Ordering;

use oxrdf::TermRef;

use crate::circuit::Wire;
use crate::data::{Node, ShapeAtom};
use crate::evaluate::{ChecksWanted, Evaluator};
use crate::path::CompiledPath;
use crate::sparql::{self, QueryViolation};
use crate::{Site, Undecided};
use shapeproof_model::shapes::{Component, ConstraintId, OpaqueKind, Qualified, ShapeId};
use shapeproof_model::terms::compare;

/// One thing that a constraint asks. It is a validation result unless its wire is true.
pub(crate) struct Requirement {
    pub constraint: ConstraintId,
    pub about: About,
    pub holds: Wire,
}

/// What a check points at, besides the focus node.
pub(crate) enum About {
    /// The values as a whole.
    Focus,
    Value(Node),
    /// A value, and the one that it is compared with.
    Pair {
        value: Node,
        other: Node,
    },
    /// Values that may not be there together.
    Clash(Box<[Node]>),
    /// A triple that `sh:closed` forbids.
    Triple([Node; 3]),
    Solution(Box<QueryViolation>),
}

impl Evaluator<'_> {
    /// The checks of an atom that are not known to be true, in the order of the document.
    pub fn checks(&mut self, atom: ShapeAtom) -> Result<Vec<Requirement>, Undecided> {
        let near = self.near_values(atom)?;
        let mut checks = Vec::new();
        for constraint in self.plan.constraints(atom.shape) {
            self.check_at(constraint, atom.node, near.as_deref(), ChecksWanted::All, &mut checks)?;
        }
        Ok(checks)
    }

    /// Adds the checks of one constraint that are not known to be true, given the values if they
    /// are near.
    pub fn check_at(
        &mut self,
        constraint: ConstraintId,
        focus: Node,
        near: Option<&[Node]>,
        wanted: ChecksWanted,
        checks: &mut Vec<Requirement>,
    ) -> Result<(), Undecided> {
        match near {
            Some(values) => self.check(constraint, focus, values, checks),
            None => {
                let values = self.telling_values(constraint, focus, wanted)?;
                self.check(constraint, focus, &values, checks)
            }
        }
    }

    fn check(
        &mut self,
        constraint: ConstraintId,
        focus: Node,
        values: &[Node],
        checks: &mut Vec<Requirement>,
    ) -> Result<(), Undecided> {
        let (plan, data) = (self.plan, self.data);
        let operands = plan.operands(constraint);
        let others = || data.objects(focus, operands[0]);
        let has = |nodes: &[Node], node: Node| nodes.binary_search(&node).is_ok();
        let mut ask = |about: About, holds: Wire| {
            if holds != Wire::TRUE {
                checks.push(Requirement { constraint, about, holds });
            }
        };
        let component = &plan.document[constraint].component;
        match component {
            // Its results are the triples, as those of `sh:closed` are.
            Component::Or(by_types)
                if component
                    .shorthand(plan.document)
                    .is_some_and(|it| it.parameter == "closed") =>
            {
                for condition in plan.constraints(by_types[0]) {
                    let shape = plan.document[condition].component.shapes()[0];
                    let Some(CompiledPath::Step(step)) = plan[shape].route else { continue };
                    for &node in values {
                        let (predicate, holds) =
                            (data.node(step.predicate), self.accepts(condition, node)?);
                        let objects = data.neighbours(node, step);
                        objects.iter().for_each(|&object| {
                            ask(About::Triple([node, predicate, object]), holds)
                        });
                    }
                }
            }
            Component::Class(_)
            | Component::Filter(_)
            | Component::Not(_)
            | Component::And(_)
            | Component::Or(_)
            | Component::Xone(_)
            | Component::Node(_)
            | Component::Property(_) => {
                for &value in values {
                    ask(About::Value(value), self.accepts(constraint, value)?);
                }
            }
            Component::MinCount(least) => ask(About::Focus, (values.len() as u64 >= *least).into()),
            Component::MaxCount(most) => ask(About::Focus, (values.len() as u64 <= *most).into()),
            Component::HasValue(term) => {
                // A blank node of the shapes is none of the data, whatever its label.
                let is_there = !term.is_blank_node() && has(values, data.node(operands[0]));
                ask(About::Focus, is_there.into());
            }
            Component::QualifiedMinCount(counted, least) => {
                ask(About::Focus, self.at_least(*least, counted, values)?)
            }
            Component::QualifiedMaxCount(counted, most) => {
                let too_many = self.at_least(most.saturating_add(1), counted, values)?;
                ask(About::Focus, self.circuit.not(too_many));
            }
            Component::UniqueLang => {
                let tagged =
                    |&value: &Node| Some((language(data.term(value))?.to_ascii_lowercase(), value));
                let mut tagged: Vec<_> = values.iter().filter_map(tagged).collect();
                tagged.sort_unstable();
                for clash in tagged.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
                    ask(About::Clash(clash.iter().map(|&(_, value)| value).collect()), Wire::FALSE);
                }
            }
            Component::Equals(_) => {
                let others = others();
                values
                    .iter()
                    .for_each(|&value| ask(About::Value(value), has(&others, value).into()));
                others
                    .iter()
                    .for_each(|&other| ask(About::Value(other), has(values, other).into()));
            }
            Component::Disjoint(_) => others()
                .iter()
                .for_each(|&other| ask(About::Value(other), (!has(values, other)).into())),
            Component::LessThan(_) | Component::LessThanOrEquals(_) => {
                let in_order = if matches!(component, Component::LessThan(_)) {
                    Ordering::is_lt
                } else {
                    Ordering::is_le
                };
                let others = others();
                for &value in values {
                    self.spend(others.len())?;
                    for &other in others.iter() {
                        ask(
                            About::Pair { value, other },
                            compare(data.term(value), data.term(other))
                                .is_some_and(in_order)
                                .into(),
                        );
                    }
                }
            }
            Component::Closed(_) => {
                for triple @ [_, predicate, _] in
                    values.iter().flat_map(|&value| data.matching([Some(value), None, None]))
                {
                    let allowed = data
                        .constant(predicate)
                        .is_some_and(|iri| operands.binary_search(&iri).is_ok());
                    ask(About::Triple(triple), allowed.into());
                }
            }
            Component::Opaque(opaque) => match &opaque.kind {
                OpaqueKind::Sparql(query) => {
                    for solution in sparql::violations(
                        &plan.queries,
                        data,
                        query,
                        constraint,
                        focus,
                        values,
                        self.budget,
                    )? {
                        ask(About::Solution(Box::new(solution)), Wire::FALSE);
                    }
                }
                _ => {
                    self.left_out.insert(Site::Constraint(constraint));
                }
            },
        }
        Ok(())
    }

    /// Whether one value passes a constraint that judges each value by itself.
    pub fn accepts(&mut self, constraint: ConstraintId, node: Node) -> Result<Wire, Undecided> {
        let (plan, data) = (self.plan, self.data);
        Ok(match &plan.document[constraint].component {
            Component::Class(_) => {
                let class = data.node(plan.operands(constraint)[0]);
                self.classes.is_instance(data, node, class).into()
            }
            Component::Filter(filter) => {
                let undecided =
                    |_| Undecided::Pattern(Box::new(plan.document[constraint].location.clone()));
                filter.try_accepts(data.term(node)).map_err(undecided)?.into()
            }
            &Component::Node(shape) | &Component::Property(shape) => {
                self.holds(ShapeAtom { shape, node })?
            }
            &Component::Not(shape) => self.fails(ShapeAtom { shape, node })?,
            Component::And(members) => {
                let members = self.each(members, node)?;
                self.circuit.all(members)
            }
            Component::Or(members) => self.any(members, node)?,
            Component::Xone(members) => self.exactly_one(members, node)?,
            _ => unreachable!("the component judges the values together"),
        })
    }

    fn fails(&mut self, atom: ShapeAtom) -> Result<Wire, Undecided> {
        let holds = self.holds(atom)?;
        Ok(self.circuit.not(holds))
    }

    fn each(&mut self, shapes: &[ShapeId], node: Node) -> Result<Vec<Wire>, Undecided> {
        shapes.iter().map(|&shape| self.holds(ShapeAtom { shape, node })).collect()
    }

    fn any(&mut self, members: &[ShapeId], node: Node) -> Result<Wire, Undecided> {
        let mut open = Vec::new();
        for &shape in members {
            match self.holds(ShapeAtom { shape, node })? {
                Wire::TRUE => return Ok(Wire::TRUE),
                Wire::FALSE => {}
                wire => open.push(wire),
            }
        }
        Ok(self.circuit.at_least(1, open))
    }

    /// Some member holds and each other does not. Running conjunctions keep the size linear.
    fn exactly_one(&mut self, members: &[ShapeId], node: Node) -> Result<Wire, Undecided> {
        let (mut none, mut one) = (Wire::TRUE, Wire::FALSE);
        for member in self.each(members, node)?.into_iter().filter(|&member| member != Wire::FALSE)
        {
            let not_this = self.circuit.not(member);
            let ways =
                vec![self.circuit.all(vec![one, not_this]), self.circuit.all(vec![none, member])];
            one = self.circuit.at_least(1, ways);
            none = self.circuit.all(vec![none, not_this]);
        }
        Ok(one)
    }

    pub fn at_least(
        &mut self,
        need: u64,
        counted: &Qualified,
        values: &[Node],
    ) -> Result<Wire, Undecided> {
        let counts = values
            .iter()
            .map(|&value| self.is_counted(counted, value))
            .collect::<Result<_, _>>()?;
        Ok(self.circuit.at_least(need, counts))
    }

    pub fn is_counted(&mut self, counted: &Qualified, node: Node) -> Result<Wire, Undecided> {
        let mut conditions = vec![self.holds(ShapeAtom { shape: counted.shape, node })?];
        for &shape in &counted.siblings {
            conditions.push(self.fails(ShapeAtom { shape, node })?);
        }
        Ok(self.circuit.all(conditions))
    }
}

fn language(term: TermRef<'_>) -> Option<&str> {
    match term {
        TermRef::Literal(literal) => literal.language(),
        _ => None,
    }
}
