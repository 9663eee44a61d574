//! What the graph has where a check fails, and where it has it. Only readers need this.

use oxrdf::{Term, TermRef};

use crate::Undecided;
use crate::circuit::Wire;
use crate::constants::Constant;
use crate::constraints::About;
use crate::data::{Node, ShapeAtom};
use crate::evaluate::{Evaluator, NEAR};
use crate::findings::FailedCheck;
use crate::report::Particulars;
use shapeproof_model::rdf::Occurrence;
use shapeproof_model::shapes::{Component, Document, Selector};

/// The most terms that are named.
const TERMS_NAMED: usize = 5;

/// What was found in place of what a constraint asks for, if its result does not show that.
pub(crate) fn of(
    evaluator: &mut Evaluator<'_>,
    failed: &FailedCheck,
) -> Result<Option<Particulars>, Undecided> {
    let (plan, data, FailedCheck { focus, check }) = (evaluator.plan, evaluator.data, failed);
    if check.holds != Wire::FALSE {
        return Ok(None);
    }
    let terms = |nodes: &[Node]| {
        let first = nodes.iter().take(TERMS_NAMED).map(|&node| data.term(node).into_owned());
        Particulars::Terms { first: first.collect(), total: nodes.len() }
    };
    let atom = ShapeAtom { shape: check.constraint.shape, node: *focus };
    let component = &plan.document[check.constraint].component;
    Ok(match (representative(component, plan.document), &check.about) {
        (_, About::Clash(values)) => Some(terms(values)),
        (_, About::Pair { other, .. }) => Some(terms(&[*other])),
        (Component::Class(_), &About::Value(value)) => {
            Some(terms(&data.objects(value, Constant::TYPE)))
        }
        (Component::Equals(_), &About::Value(value)) => {
            let triple = [*focus, data.node(plan.operands(check.constraint)[0]), value];
            Some(Particulars::Side { is_other: data.matching(triple.map(Some)).next().is_some() })
        }
        (Component::Xone(members), &About::Value(node)) => {
            let mut matched = Vec::new();
            for (place, &shape) in members.iter().enumerate() {
                let holds = evaluator.holds(ShapeAtom { shape, node })? == Wire::TRUE;
                matched.extend(holds.then_some(place));
            }
            (!matched.is_empty()).then_some(Particulars::Members(matched))
        }
        (Component::MinCount(2..) | Component::MaxCount(_) | Component::HasValue(_), _) => {
            evaluator.near_values(atom)?.map(|values| terms(&values))
        }
        (
            Component::QualifiedMinCount(counted, 2..) | Component::QualifiedMaxCount(counted, _),
            _,
        ) => {
            let Some(values) = evaluator.near_values(atom)? else { return Ok(None) };
            let mut conforming = Vec::new();
            for &value in values.iter() {
                let counts = evaluator.is_counted(counted, value)? == Wire::TRUE;
                conforming.extend(counts.then_some(value));
            }
            Some(terms(&conforming))
        }
        _ => None,
    })
}

/// The component itself, or for a list of classes or datatypes that of its first member.
pub fn representative<'d>(component: &'d Component, document: &'d Document) -> &'d Component {
    match (component, component.shorthand(document).map(|it| it.parameter.as_str())) {
        (Component::Or(members), Some("class" | "datatype")) => {
            document[members[0]].constraints.first().map_or(component, |it| &it.component)
        }
        _ => component,
    }
}

/// The triple that has the value to blame, or else the focus node.
pub(crate) fn occurrence(
    evaluator: &Evaluator<'_>,
    goal: ShapeAtom,
    FailedCheck { focus, check }: &FailedCheck,
) -> Occurrence {
    let (plan, data, focus) = (evaluator.plan, evaluator.data, *focus);
    let (route, component) =
        (&plan[check.constraint.shape].route, &plan.document[check.constraint].component);
    let stated = |triple: [Node; 3]| data.graph.contains(triple).then_some(triple);
    let leading_to = |value: Node| route.as_ref()?.last_triple(data, focus, value, NEAR);
    let triple = match &check.about {
        About::Focus => None,
        &About::Value(value) if matches!(component, Component::Equals(_)) => {
            let other = data.node(plan.operands(check.constraint)[0]);
            stated([focus, other, value]).or_else(|| leading_to(value))
        }
        &About::Value(value) | &About::Pair { value, .. } => leading_to(value),
        About::Clash(values) => values.last().copied().and_then(leading_to),
        &About::Triple(triple) => Some(triple),
        About::Solution(solution) => {
            let find = |term: Option<TermRef<'_>>| data.find(term?);
            let predicate = find(solution.path.as_ref().map(TermRef::from));
            find(solution.value.as_ref().map(Term::as_ref)).and_then(|value| match predicate {
                Some(predicate) => stated([focus, predicate, value]),
                None => leading_to(value),
            })
        }
    };
    // A term that the data only mentions may stand in many triples. One of them made it a target.
    let selecting = || {
        let is_only_mentioned = focus == goal.node && data.graph.outgoing(focus, None).is_empty();
        let mut targets = plan.document[goal.shape].targets.iter().filter(|_| is_only_mentioned);
        targets.find_map(|target| match &target.selector {
            Selector::ObjectsOf(predicate) => {
                data.graph.matching([None, Some(data.find(predicate.into())?), Some(focus)]).next()
            }
            _ => None,
        })
    };
    let triple = triple.and_then(stated).or_else(selecting);
    triple.map_or(Occurrence::Node(focus), Occurrence::Triple)
}
