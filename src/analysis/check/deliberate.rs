//! What is impossible on purpose, and so no defect.

use super::conflict::{ConflictFinder, essence};
use crate::analysis::parts::{Element, Outline, Probes, VALID, some_node};
use crate::analysis::runner::Runner;
use crate::logic::{Condition, Question};
use crate::shapes::Component;
use crate::terms::Filter;

/// Whether the essence of a conflict is one constraint that plainly means "never".
pub(super) fn is_deliberate(outline: &Outline<'_>, essence: &[Element]) -> bool {
    let components = essence.iter().filter_map(|e| e.constraint()).map(|id| outline.component(id));
    let mut components = components.filter(|component| !matches!(component, Component::Node(_)));
    match (components.next(), components.next()) {
        (Some(Component::MaxCount(0)), None) => true,
        (Some(Component::Or(members) | Component::Xone(members)), None) => members.is_empty(),
        (Some(Component::Filter(Filter::In(members))), None) => members.is_empty(),
        (Some(Component::Not(shape)), None) => {
            let shape = &outline.document[*shape];
            shape.node.is_blank_node() && shape.constraints.is_empty()
        }
        _ => false,
    }
}

/// Of some targets that have no focus node in any valid graph, those that are meant to have none.
pub(in crate::analysis) fn forbidden_targets(
    outline: &Outline<'_>,
    impossible: impl Iterator<Item = Element>,
    runner: &Runner<'_>,
) -> Vec<Element> {
    let probes = Probes::new(outline.document);
    let finder = ConflictFinder::new(outline, &probes, runner);
    let forbidden = runner.map(&Vec::from_iter(impossible), |&target| {
        let Element::Target(shape, index) = target else { return None };
        let question =
            Question { premise: VALID, ..some_node([Condition::Selected(0, shape, index)]) };
        let conflict = finder.conflict(&question, None, None)?;
        is_deliberate(outline, &essence(outline, &conflict)).then_some(target)
    });
    forbidden.into_iter().flatten().collect()
}
