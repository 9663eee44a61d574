//! Constraints that nothing can fail.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use oxrdf::vocab::xsd;

use super::cascade::DraftFinding;
use super::{Allegation, Checker, Finding, Results, Rule};
use crate::analysis::parts::{Element, Probes, conforms, fails, phrase, some_node};
use crate::prover::Answer;
use crate::shapes::{Component, ConstraintId, Path};
use crate::terms::Filter;

const UNANCHORED: &str =
    "a pattern may match any part of a value, even an empty one; ^ and $ anchor it";

/// A component, and its path if that matters.
type WrittenComponent<'a> = (Option<&'a Path>, &'a Component);

impl Checker<'_> {
    pub(super) fn vacuous_constraints(&self, results: &mut Results) {
        if !self.applies(Rule::VacuousConstraint) {
            return;
        }
        let alike = self.possibly_vacuous();
        let mut probes = Probes::new(self.outline.document);
        let string = probes.add(None, [Component::Filter(Filter::Datatype(xsd::STRING.into()))]);
        let question = |&(path, component): &WrittenComponent<'_>| {
            // A blank node fails every pattern, which is not what a pattern is for.
            let is_string = is_pattern(component).then_some(conforms(string));
            some_node([fails(probes.add(path, [component.clone()]))].into_iter().chain(is_string))
        };
        let questions: Vec<_> = alike.keys().map(question).collect();
        let answers = self.runner.run(&[&probes.document], &questions, |session, question| {
            match session.ask(question) {
                Answer::Unknown(reason) => Err(reason),
                answer => Ok(matches!(answer, Answer::Impossible)),
            }
        });
        for (constraints, is_vacuous) in alike.into_values().zip(answers) {
            for id in constraints {
                match &is_vacuous {
                    Ok(false) => {}
                    Ok(true) => {
                        let finding = self.uphold(self.vacuity(id));
                        let draft = finding.map(|it| self.explain_vacuity(id, it, results));
                        results.drafts.extend(draft);
                    }
                    Err(why) => results.undecided.extend(self.leave_open(self.vacuity(id), why)),
                }
            }
        }
    }

    /// The constraints that are worth a question. One serves all that say the same.
    fn possibly_vacuous(&self) -> IndexMap<WrittenComponent<'_>, Vec<ConstraintId>> {
        let mut alike: IndexMap<_, Vec<_>> = IndexMap::new();
        for id in self.outline.all_constraints() {
            let path = self.outline.document[id.shape].path.as_ref();
            let component = self.outline.component(id);
            if may_be_vacuous(path, component) {
                let path = path.filter(|_| !component.is_about_each_value());
                alike.entry((path, component)).or_default().push(id);
            }
        }
        alike
    }

    fn vacuity(&self, id: ConstraintId) -> Allegation {
        let component = self.outline.component(id);
        let fault = if is_pattern(component) { "matches every string" } else { "is always met" };
        let message = format!("{} {fault}", phrase::constraint(self.outline.document, component));
        self.allege(Rule::VacuousConstraint, Element::Constraint(id), message)
    }

    /// Adds advice or the members that are to blame, and finds the grounds.
    fn explain_vacuity(
        &self,
        id: ConstraintId,
        mut finding: Finding,
        results: &Results,
    ) -> DraftFinding {
        let outline = &self.outline;
        let mut grounds = BTreeSet::from([Element::Constraint(id)]);
        finding.help = Some("make it stricter, or remove it".into());
        match outline.component(id) {
            Component::Filter(Filter::Pattern(_)) => finding.help = Some(UNANCHORED.into()),
            Component::Not(shape) => {
                grounds.extend(results.grounds_of_error(|DraftFinding { finding, .. }| {
                    finding.rule == Rule::UnsatisfiableShape
                        && finding.labels[0] == outline.label(Element::Shape(*shape))
                }));
            }
            Component::Or(members) => {
                let is_empty = |member: &&_| outline.constraints(**member).next().is_none();
                for &member in members.iter().filter(is_empty) {
                    let node = &outline.document[member].node;
                    let text = "this member constrains nothing".into();
                    finding.labels.push(outline.member_label(id, &node.clone().into(), text));
                    finding.help = Some("give each member a constraint, or take it out".into());
                    grounds.insert(Element::Shape(member));
                    // That a name is undefined is reported of the shape that uses it.
                    grounds.extend(node.is_named_node().then_some(Element::Shape(id.shape)));
                }
            }
            _ => {}
        }
        DraftFinding { finding, grounds }
    }
}

fn is_pattern(component: &Component) -> bool {
    matches!(component, Component::Filter(Filter::Pattern(_)))
}

/// False for what some node plainly fails, and for what plainly is there only as documentation.
fn may_be_vacuous(path: Option<&Path>, component: &Component) -> bool {
    match component {
        Component::MinCount(0) | Component::QualifiedMinCount(_, 0) => false,
        Component::MinCount(_) | Component::QualifiedMinCount(..) => {
            !matches!(path, Some(Path::Predicate(_)))
        }
        Component::Filter(filter) => matches!(filter, Filter::Pattern(_)),
        Component::Not(_) | Component::Or(_) | Component::Xone(_) => true,
        Component::Equals(_) | Component::QualifiedMaxCount(..) => true,
        _ => false,
    }
}
