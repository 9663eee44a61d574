//! What an edit did to the text, from the old version to the new: in words, and as places.

use indexmap::IndexSet;
use oxrdf::{NamedNode, Term};

use super::ChangeKind;
use super::direction::{Direction, Edit, Version};
use super::wording::Written;
use crate::analysis::parts::{Element, Key, phrase};
use crate::analysis::{Label, Subject};
use crate::shapes::{Component, ConstraintId, Path, Selector, Shape, ShapeId, sh};
use crate::terms::Filter;

/// How many members that a list lost, and how many that it gained, are pointed at.
const MEMBERS_LABELLED: usize = 5;

/// An edit, in the order of time.
pub(super) struct Revision<'a, 'd> {
    /// As the new version has it or, if it is gone, as the old one did.
    pub element: Element,
    old: Side<'a, 'd>,
    new: Side<'a, 'd>,
    /// Whether it is seen by data that it now rejects, and not by data that it admits.
    rejects: bool,
}

/// One version of an edited element.
#[derive(Clone, Copy)]
struct Side<'a, 'd> {
    version: &'a Version<'d>,
    element: Option<Element>,
    is_old: bool,
}

/// A member of a list that the other version's list lacks.
struct ListMember {
    term: Term,
    text: String,
    shape: Option<ShapeId>,
}

impl<'a, 'd> Revision<'a, 'd> {
    pub fn new(direction: &Direction<'a, 'd>, edit: Edit) -> Self {
        let rejects = direction.is_forward;
        let accepting =
            Side { version: direction.accepting, element: edit.accepting, is_old: rejects };
        let rejecting =
            Side { version: direction.rejecting, element: edit.rejecting, is_old: !rejects };
        let (old, new) = if rejects { (accepting, rejecting) } else { (rejecting, accepting) };
        let element = new.element.or(old.element).expect("one version has the element");
        Self { element, old, new, rejects }
    }

    /// The side that [`Self::element`] is of, and the other.
    fn sides(&self) -> [Side<'a, 'd>; 2] {
        if self.new.element.is_some() { [self.new, self.old] } else { [self.old, self.new] }
    }

    pub fn subject(&self) -> Subject {
        self.sides()[0].version.subject(self.element.shape())
    }

    /// The constraint component, or the property that was edited.
    pub fn component(&self) -> NamedNode {
        let outline = &self.sides()[0].version.outline;
        sh(match self.element {
            Element::Constraint(id) => return outline.component(id).written_iri(outline.document),
            Element::Shape(_) => self.switch(),
            Element::Target(shape, index) => match outline.selector(shape, index) {
                Selector::Node(_) => "targetNode",
                Selector::Class(_) => "targetClass",
                Selector::SubjectsOf(_) => "targetSubjectsOf",
                Selector::ObjectsOf(_) => "targetObjectsOf",
                Selector::Opaque(_) => "target",
            },
        })
    }

    pub fn key(&self, kind: ChangeKind) -> Key {
        let key = Key::new(kind.name()).text(if self.rejects { ">" } else { "<" });
        [self.old, self.new].into_iter().fold(key, |key, side| match side.element {
            Some(element) => key.element(&side.version.outline, element),
            None => key.text(""),
        })
    }

    /// The edit in words, and its places with the main one first.
    pub fn account(&self) -> (String, Vec<Label>) {
        let [main, other] = self.sides();
        let mut labels: Vec<_> = [main, other].into_iter().filter_map(Side::label).collect();
        let message = match self.element {
            Element::Target(..) => self.retargeted(),
            Element::Shape(shape) => self.switched(shape, &mut labels),
            Element::Constraint(_) => self.reconstrained(&mut labels),
        };
        labels.extend(main.path_edit(self.element.shape(), other));
        (message + &self.reclassed().unwrap_or_default(), labels)
    }

    /// The element as the old version has it, and as the new one does.
    pub fn elements(&self) -> [Option<Element>; 2] {
        [self.old.element, self.new.element]
    }

    /// The edit of a constraint or a target, in words that say nothing of its effect.
    pub fn bare_account(&self) -> Option<String> {
        let text = |side: Side<'_, '_>| {
            let element = side.element.filter(|it| !matches!(it, Element::Shape(_)))?;
            Some(side.version.outline.label_with_path(element).text)
        };
        Some(match (text(self.old), text(self.new)) {
            (Some(was), Some(now)) if was == now => {
                format!("{now}, or what it refers to, was edited")
            }
            (Some(_), Some(now)) => format!("{} became {now}", self.old.label()?.text),
            (Some(was), None) => format!("{was} was removed"),
            (None, now) => format!("{} was added", now?),
        })
    }

    /// The subclasses that came and went, if the element is about the same class as before.
    fn reclassed(&self) -> Option<String> {
        let class = self.old.class().filter(|&class| self.new.class() == Some(class))?;
        let [was, now] = [self.old, self.new].map(|side| side.version.hierarchy.at_or_below(class));
        let prefixes = &self.new.version.outline.document.prefixes;
        let clause = |classes: IndexSet<&NamedNode>, when| {
            let verb = if classes.len() == 1 { "is" } else { "are" };
            let names = phrase::enumeration(classes.iter().map(|it| prefixes.term(*it)));
            (!classes.is_empty())
                .then(|| format!("{names} {verb} {when} below {}", prefixes.term(class)))
        };
        let clauses = [clause(&now - &was, "now"), clause(&was - &now, "no longer")];
        let clauses: Vec<_> = clauses.into_iter().flatten().collect();
        (!clauses.is_empty()).then(|| format!(": {}", clauses.join(", and ")))
    }

    fn retargeted(&self) -> String {
        match (self.old.selected(), self.new.selected()) {
            (Some(was), Some(now)) if was == now && self.new.is_query_target() => {
                let effect = match self.rejects {
                    true => "applies to nodes that it did not",
                    false => "no longer applies to some nodes",
                };
                format!("the sh:target was edited, and the shape {effect}")
            }
            (Some(was), Some(now)) if was == now => {
                format!("the target for {now} selects other nodes now")
            }
            (Some(was), Some(now)) if self.rejects => {
                format!("the shape now applies to {now} (was {was})")
            }
            (Some(was), Some(now)) => format!("the shape no longer applies to {was} (now {now})"),
            (Some(was), None) => format!("the shape no longer applies to {was}"),
            (None, now) => format!("the shape now applies to {}", now.unwrap_or_default()),
        }
    }

    /// The property in which two versions of a shape differ.
    fn switch(&self) -> &'static str {
        if self.old.is_deactivated() != self.new.is_deactivated() {
            "deactivated"
        } else {
            "severity"
        }
    }

    /// Words a change of `sh:deactivated` or `sh:severity`, and points there.
    fn switched(&self, shape: ShapeId, labels: &mut Vec<Label>) -> String {
        let place = |side: Side<'_, '_>| side.parameter_label(side.element?.shape(), self.switch());
        let places: Vec<_> = self.sides().into_iter().filter_map(place).collect();
        if !places.is_empty() {
            *labels = places;
        }
        let document = self.sides()[0].version.outline.document;
        let what = match &document[shape].path {
            Some(path) => format!("the shape for {}", path.display(&document.prefixes)),
            None => "the shape".into(),
        };
        match (self.old.is_deactivated(), self.new.is_deactivated()) {
            (false, true) => format!("{what} is now deactivated"),
            (true, false) => format!("{what} is no longer deactivated"),
            _ => {
                let severity = document.prefixes.term(&document[shape].severity);
                format!("{what} now has severity {severity}")
            }
        }
    }

    /// Words an edit of a constraint, and points at the members and modifiers that differ.
    fn reconstrained(&self, labels: &mut Vec<Label>) -> String {
        let Self { old, new, rejects, .. } = *self;
        let (was, now) = match (old.written(), new.written()) {
            (Some(was), Some(now)) => (was, now),
            (Some(was), None) => {
                let Some(heir) = self.heir(was) else { return was.removed() };
                labels.push(new.version.outline.label(Element::Constraint(heir.id)));
                return format!("{} (now {})", was.removed(), heir.text());
            }
            (None, now) => return now.map(Written::added).unwrap_or_default(),
        };
        if [was, now].iter().any(|it| matches!(it.component(), Component::Opaque(_))) {
            return was.became(now, rejects);
        }
        let lost = old.members_beyond(was.component(), now.component());
        let gained = new.members_beyond(now.component(), was.component());
        for (side, list, members) in [(new, now.id, &gained), (old, was.id, &lost)] {
            let shown = members.iter().take(MEMBERS_LABELLED);
            labels.extend(shown.flat_map(|member| side.member_labels(list, member)));
        }
        if let Some(name) = self.edited_modifier(was.component(), now.component()) {
            labels.extend(new.parameter_label(now.id.shape, name));
            labels.extend(old.parameter_label(was.id.shape, name));
        }
        if lost.is_empty() && gained.is_empty() {
            return was.became(now, rejects);
        }
        let texts =
            |members: Vec<ListMember>| members.into_iter().map(|member| member.text).collect();
        now.relisted(texts(lost), texts(gained), rejects)
    }

    /// The union that a shape gained as it lost a constraint. Without it, the loss reads as though
    /// anything went.
    fn heir(&self, lost: Written<'_>) -> Option<Written<'a>> {
        let Version { outline, counterparts, .. } = self.new.version;
        let shape = self.old.version.counterparts.shape(lost.id.shape)?;
        let mut unions = outline.constraints(shape).filter(|&id| {
            matches!(outline.component(id), Component::Or(_) | Component::Xone(_))
                && counterparts.constraint(id).is_none()
        });
        let id = unions.next().filter(|_| unions.next().is_none() && lost.judges_each_value())?;
        Some(Written { outline, id })
    }

    /// The parameter, other than the main one, in which two constraints differ.
    fn edited_modifier(&self, was: &Component, now: &Component) -> Option<&'static str> {
        match (was, now) {
            (Component::Filter(Filter::Pattern(was)), Component::Filter(Filter::Pattern(now))) => {
                (was.flags() != now.flags()).then_some("flags")
            }
            (Component::QualifiedMinCount(was, _), Component::QualifiedMinCount(now, _))
            | (Component::QualifiedMaxCount(was, _), Component::QualifiedMaxCount(now, _)) => {
                match self.old.version.counterparts.shape(was.shape) == Some(now.shape) {
                    true => (was.siblings.len() != now.siblings.len())
                        .then_some("qualifiedValueShapesDisjoint"),
                    false => Some("qualifiedValueShape"),
                }
            }
            _ => None,
        }
    }
}

impl<'a> Side<'a, '_> {
    /// A label, marked with this side's version.
    fn own(self, label: Label) -> Label {
        Label { in_old: self.is_old, ..label }
    }

    fn label(self) -> Option<Label> {
        Some(self.own(self.version.outline.label(self.element?)))
    }

    fn parameter_label(self, shape: ShapeId, name: &str) -> Option<Label> {
        self.version.outline.parameter_label(shape, name).map(|label| self.own(label))
    }

    fn written(self) -> Option<Written<'a>> {
        Some(Written { outline: &self.version.outline, id: self.element?.constraint()? })
    }

    /// The nodes that the element selects, if it is a target.
    fn selected(self) -> Option<String> {
        let Element::Target(shape, index) = self.element? else { return None };
        let outline = &self.version.outline;
        Some(phrase::selected(outline.document, outline.selector(shape, index)))
    }

    fn is_query_target(self) -> bool {
        let Some(Element::Target(shape, index)) = self.element else { return false };
        let selector = self.version.outline.selector(shape, index);
        matches!(selector, Selector::Opaque(it) if it.condition().is_none())
    }

    /// The class of an `sh:class` or of a class target.
    fn class(self) -> Option<&'a NamedNode> {
        let outline = &self.version.outline;
        match self.element? {
            Element::Target(shape, index)
                if let Selector::Class(class) = outline.selector(shape, index) =>
            {
                Some(class)
            }
            Element::Constraint(id) if let Component::Class(class) = outline.component(id) => {
                Some(class)
            }
            _ => None,
        }
    }

    fn is_deactivated(self) -> bool {
        self.element.is_some_and(|e| self.version.outline.document[e.shape()].deactivated)
    }

    /// Both versions of the path, if it was edited on this shape or on one that it is written in.
    fn path_edit(self, shape: ShapeId, other: Self) -> Vec<Label> {
        let (outline, counterparts) = (&self.version.outline, &self.version.counterparts);
        let enclosing = outline.above([shape], |link| counterparts.shape(link.child).is_none());
        let pair =
            enclosing.iter().find_map(|&own| Some((own, counterparts.with_other_path(own)?)));
        let labels = pair.into_iter().flat_map(|(own, partner)| {
            [self.parameter_label(own, "path"), other.parameter_label(partner, "path")]
        });
        labels.flatten().collect()
    }

    /// The members of this side's list that the other side's lacks.
    fn members_beyond(self, own: &Component, other: &Component) -> Vec<ListMember> {
        let document = self.version.outline.document;
        let plain =
            |term: Term| ListMember { text: document.prefixes.term(&term), term, shape: None };
        match (own, other) {
            (Component::Filter(Filter::In(own)), Component::Filter(Filter::In(other))) => {
                own.difference(other).cloned().map(plain).collect()
            }
            (Component::Closed(own), Component::Closed(other)) => {
                own.iter().filter(|p| !other.contains(p)).map(|p| plain(p.clone().into())).collect()
            }
            (Component::And(own) | Component::Or(own) | Component::Xone(own), other) => {
                let other = other.shapes();
                let is_kept =
                    |id| self.version.counterparts.shape(id).is_some_and(|s| other.contains(&s));
                let member = |id: ShapeId| {
                    let Shape { node, path, .. } = &document[id];
                    let mut text = phrase::shape(document, id);
                    // A name does not show that it is the path that was edited.
                    if let Some(path) = path.as_ref().filter(|_| node.is_named_node()) {
                        text += &format!(" on {}", path.display(&document.prefixes));
                    }
                    ListMember { term: node.clone().into(), text, shape: Some(id) }
                };
                own.iter().copied().filter(|&id| !is_kept(id)).map(member).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Where a member stands. A closed shape has no list: its properties say what it allows.
    fn member_labels(self, list: ConstraintId, member: &ListMember) -> Vec<Label> {
        let outline = &self.version.outline;
        if !matches!(outline.component(list), Component::Closed(_)) {
            let place = self.own(outline.member_label(list, &member.term, member.text.clone()));
            let repathed =
                member.shape.filter(|&s| self.version.counterparts.with_other_path(s).is_some());
            let path = repathed.and_then(|shape| self.parameter_label(shape, "path"));
            return [place].into_iter().chain(path).collect();
        }
        let names_it = |&shape: &ShapeId| match &outline.document[shape].path {
            Some(Path::Predicate(predicate)) => member.term == predicate.clone().into(),
            _ => false,
        };
        let label = match outline.children(list.shape).map(|link| link.child).find(names_it) {
            Some(property) => self.parameter_label(property, "path"),
            None => self.parameter_label(list.shape, "ignoredProperties"),
        };
        label.into_iter().collect()
    }
}
