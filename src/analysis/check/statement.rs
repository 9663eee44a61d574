//! What is said of something impossible, if it is worth saying.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::cascade::DraftFinding;
use super::conflict::essence;
use super::deliberate::is_deliberate;
use super::scope::{Scope, ScopeStep, noun};
use super::suspicion::Suspicion;
use super::{Allegation, Checker, Level, repair};
use crate::analysis::parts::{Element, Key, phrase};
use crate::analysis::{Label, Subject};
use crate::semantics::Severity;
use crate::shapes::{Component, ConstraintId, Selector, ShapeId};

const OVERLAPS: &str = "whatever conforms to it also conforms to another member, and sh:xone allows one; did you mean sh:or?";

const MAY_OVERLAP: &str =
    "sh:xone rejects what conforms to a second member too; did you mean sh:or?";

const MAY_BE_MEANT: &str = "relax or remove this constraint; if such nodes are forbidden on purpose, a baseline can accept this finding";

const LOWER_SEVERITY: &str = "this rests on a shape with a lower sh:severity, which by the standard \
                              makes data invalid too; `--severity violation` leaves such shapes out";

impl Checker<'_> {
    /// The finding for a suspicion whose question the `conflict` rules out.
    pub(super) fn draft(
        &self,
        suspicion: &Suspicion,
        conflict: &[Element],
        remark: Option<&str>,
    ) -> Option<DraftFinding> {
        let essence = essence(&self.outline, conflict);
        if *suspicion != Suspicion::Document && is_deliberate(&self.outline, &essence) {
            return None;
        }
        let mut finding = self.uphold(self.state(suspicion))?;
        finding.level = self.level(suspicion, finding.level);
        let shown = essence.iter().filter(|&&element| Some(element) != suspicion.element());
        finding.labels.extend(shown.map(|&element| self.outline.label_with_path(element)));
        // Any place says more than the name of the document.
        if *suspicion == Suspicion::Document && finding.labels.len() > 1 {
            finding.labels.remove(0);
        }
        let is_value = matches!(suspicion, Suspicion::Value { .. });
        let path = finding.subject.path.as_ref().filter(|_| is_value);
        let involved: Vec<_> = essence.iter().copied().chain(suspicion.element()).collect();
        let constraints = essence.iter().filter_map(|element| element.constraint()).count();
        let known = repair::of_known_conflict(&self.outline, &involved, path);
        let remark = remark.or_else(|| self.remark(suspicion, conflict, &essence));
        finding.help = Some(match (known, remark) {
            (Some(repair), None | Some(MAY_BE_MEANT)) => repair,
            (Some(repair), Some(LOWER_SEVERITY)) => format!("{repair}; {LOWER_SEVERITY}"),
            (_, Some(remark)) => remark.into(),
            (None, None) => repair::of_any_conflict(finding.rule, constraints).into(),
        });
        Some(DraftFinding { finding, grounds: self.grounds(suspicion, &essence) })
    }

    /// The conflict and what it rules out: one constraint can rule out many things, of which none
    /// is the cause of another.
    fn grounds(&self, suspicion: &Suspicion, essence: &[Element]) -> BTreeSet<Element> {
        let is_on_its_path = |property| {
            let path = self.outline.path(property);
            essence.iter().any(|element| self.outline.path(element.shape()) == path)
        };
        let own = match *suspicion {
            _ if essence.is_empty() => None,
            Suspicion::Value { property, .. } if !is_on_its_path(property) => {
                Some(Element::Shape(property))
            }
            _ => suspicion.element(),
        };
        essence.iter().copied().chain(own).collect()
    }

    /// What the places of a conflict do not say by themselves.
    fn remark(
        &self,
        suspicion: &Suspicion,
        conflict: &[Element],
        essence: &[Element],
    ) -> Option<&'static str> {
        let constraints = || essence.iter().filter_map(|element| element.constraint());
        let is_own_xone = |id| {
            essence.contains(&Element::Constraint(id))
                && matches!(self.outline.component(id), Component::Xone(_))
        };
        let is_mild = || {
            let all = || conflict.iter().filter_map(|element| element.constraint());
            all().any(|id| self.outline.severity(id.shape) < Severity::Violation) && {
                let mild = self.milder_than(Severity::Violation);
                all().any(|id| mild.contains(&id))
            }
        };
        let is_reference = |id: &_| matches!(self.outline.component(*id), Component::Node(_));
        match suspicion {
            Suspicion::Alternative(link) if is_own_xone(link.constraint) => {
                let is_alone = constraints().filter(|id| !is_reference(id)).count() == 1;
                Some(if is_alone { OVERLAPS } else { MAY_OVERLAP })
            }
            Suspicion::Target(..) if constraints().count() == 1 => Some(MAY_BE_MEANT),
            Suspicion::Shape(_) => None,
            _ => (self.is_strict() && is_mild()).then_some(LOWER_SEVERITY),
        }
    }

    /// The constraints that a focus node need not meet under this `--severity`.
    pub(super) fn milder_than(&self, threshold: Severity) -> FxHashSet<ConstraintId> {
        let outline = &self.outline;
        (outline.below_targets(|link| outline.is_property(link)).into_iter())
            .filter(|&shape| outline.severity(shape) < threshold)
            .flat_map(|shape| outline.constraints(shape))
            .filter(|&id| !matches!(outline.component(id), Component::Property(_)))
            .collect()
    }

    pub(super) fn subject(&self, suspicion: &Suspicion) -> Subject {
        match *suspicion {
            Suspicion::Document => Subject::default(),
            Suspicion::Target(shape, _) | Suspicion::Shape(shape) => self.outline.subject(shape),
            Suspicion::Value { root, property, .. } => {
                Subject { path: self.outline.path(property).cloned(), ..self.outline.subject(root) }
            }
            Suspicion::Alternative(link) => self.outline.subject(link.constraint.shape),
            Suspicion::Members { list, .. } => self.outline.subject(list.shape),
        }
    }

    /// A suspicion in words.
    pub(super) fn state(&self, suspicion: &Suspicion) -> Allegation {
        let (outline, document, rule) = (&self.outline, self.outline.document, suspicion.rule());
        let key = Key::new(rule.name());
        let at = |element| (outline.label(element), key.element(outline, element));
        let (label, key) = match suspicion {
            Suspicion::Document => (Label::whole_document(&document.name), key),
            &Suspicion::Target(shape, index) => at(Element::Target(shape, index)),
            &Suspicion::Shape(shape) => at(Element::Shape(shape)),
            &Suspicion::Value { root, property, .. } => {
                let place = outline.parameter_label(property, "path");
                let place = place.unwrap_or_else(|| outline.label(Element::Shape(property)));
                (place, key.place(outline, root).place(outline, property))
            }
            Suspicion::Alternative(link) => {
                let member = document[link.child].node.clone().into();
                let text = phrase::shape(document, link.child);
                let key = key.place(outline, link.constraint.shape).shape(document, link.child);
                (outline.member_label(link.constraint, &member, text), key)
            }
            Suspicion::Members { list, dead, excused } => {
                let text = phrase::enumeration(dead.iter().map(|m| document.prefixes.term(m)));
                // Baselines know the finding by all that this constraint cannot use.
                let keys = dead.iter().chain(excused).map(|member| Key::new(&member.to_string()));
                let key = key.place(outline, list.shape).set(keys);
                (outline.member_label(*list, &dead[0], text), key)
            }
        };
        let subject = self.subject(suspicion);
        let [message, doubt] = self.words(suspicion, &subject, &label.text);
        Allegation { rule, subject, message, doubt: Some(doubt), label, key }
    }

    /// The level for a suspicion whose rule has this one.
    pub(super) fn level(&self, suspicion: &Suspicion, of_rule: Level) -> Level {
        if self.is_avoidable(suspicion) { of_rule.max(Level::Warning) } else { of_rule }
    }

    /// Whether a value is impossible only within a shape that the data need not conform to.
    fn is_avoidable(&self, suspicion: &Suspicion) -> bool {
        let Suspicion::Value { root, scope, .. } = suspicion else { return false };
        let (outline, document) = (&self.outline, self.outline.document);
        let stands_alone = |&id: &_| document.owner(id) == id || !document[id].targets.is_empty();
        scope.is_conditional()
            || !outline.above([*root], |link| outline.requires(link)).iter().any(stands_alone)
    }

    /// Where a property can have no value, unless that is wherever the named shape applies.
    fn whereabouts(&self, root: ShapeId, Scope { targets, steps }: &Scope) -> String {
        let (outline, document) = (&self.outline, self.outline.document);
        let is_part = document.owner(root) != root && targets.is_empty();
        let to_node = steps.iter().copied().take(steps.len() - 1);
        let steps: Vec<_> =
            is_part.then_some(ScopeStep::Conforms(root)).into_iter().chain(to_node).collect();
        let mut words = String::new();
        if !steps.is_empty() {
            words += &format!(" at a {}", noun(outline, &steps));
        }
        if !targets.is_empty() {
            let selected = |&index: &_| phrase::selected(document, outline.selector(root, index));
            let comma = if steps.is_empty() { "" } else { "," };
            words += &format!("{comma} for {}", phrase::enumeration(targets.iter().map(selected)));
        }
        words
    }

    /// That it cannot be, and that it can. `text` is what stands at its place.
    fn words(&self, suspicion: &Suspicion, subject: &Subject, text: &str) -> [String; 2] {
        let document = self.outline.document;
        let path = subject.path.as_ref().map(|path| path.display(&document.prefixes));
        let value = |list: ConstraintId| {
            noun(&self.outline, &Scope::of_constraints(&self.outline, list.shape).steps)
        };
        let no_or_any = |rest: String| [format!("no {rest}"), format!("any {rest}")];
        let never_or_ever = |who: String, what: &str| {
            [format!("{who} can never {what}"), format!("{who} can ever {what}")]
        };
        match *suspicion {
            Suspicion::Document => no_or_any("graph is valid under this document".into()),
            Suspicion::Target(shape, index) => match self.outline.selector(shape, index) {
                Selector::Node(node) => never_or_ever(document.prefixes.term(node), "be valid"),
                selector => {
                    no_or_any(format!("valid graph has {}", phrase::selected(document, selector)))
                }
            },
            Suspicion::Shape(_) => no_or_any("node can conform to this shape".into()),
            Suspicion::Value { root, ref scope, .. } => {
                let what = format!("have a value{}", self.whereabouts(root, scope));
                never_or_ever(path.unwrap_or_default(), &what)
            }
            Suspicion::Alternative(link) => {
                no_or_any(format!("{} can use the alternative {text}", value(link.constraint)))
            }
            Suspicion::Members { list, .. } => [
                format!("sh:in lists {text}, which no {} can be", value(list)),
                format!("any {} can be {text}, which sh:in lists", value(list)),
            ],
        }
    }
}
