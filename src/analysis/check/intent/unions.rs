//! Unions of shapes that describe properties.
//!
//! Such a member speaks of all the values on its paths. So it holds where there are none, unless it
//! requires one; and several members on one path do not let each value choose.

use std::cell::LazyCell;

use indexmap::IndexSet;

use super::Defect;
use super::company::Company;
use crate::analysis::check::Rule;
use crate::analysis::parts::{Element, Outline, is_conjunctive, phrase, spare_node, unconfirmed};
use crate::analysis::runner::Runner;
use crate::rdf::Graph;
use crate::semantics::{Severity, Truth};
use crate::shapes::{Component, ConstraintId, Path, ShapeId};
use crate::terms::Filter;
use crate::validate::Validator;

pub(super) fn unions<'d>(
    outline: &Outline<'d>,
    company: &Company<'_, 'd>,
    runner: &Runner<'_>,
) -> Vec<Defect> {
    let (document, settings) = (outline.document, runner.settings);
    let validator = LazyCell::new(|| Validator::new(document, &settings.semantics));
    let (nothing, node) = (Graph::default(), spare_node());
    let mut defects = Vec::new();
    for union in outline.all_constraints().filter_map(|id| Union::at(outline, company, id)) {
        // Members about the very same properties choose among sorts of values, which may be optional.
        if !union.is_exclusive && union.has_one_topic() {
            defects.extend(union.all_or_nothing());
            continue;
        }
        let (mut lax, mut doubtful) = (Vec::new(), None);
        for member in union.possibly_lax() {
            match validator.truth(&nothing, member, node.as_ref(), &settings.budget) {
                Ok(Truth::True) => lax.push(member),
                Ok(_) => {}
                Err(undecided) => doubtful = Some((member, unconfirmed(undecided))),
            }
        }
        match doubtful {
            _ if !lax.is_empty() => defects.push(union.lax(&lax)),
            Some((member, why)) => {
                defects.push(Defect { doubt: Some(why), ..union.lax(&[member]) })
            }
            None => {}
        }
    }
    defects
}

/// An `sh:or` or an `sh:xone`.
struct Union<'a, 'd> {
    outline: &'a Outline<'d>,
    company: &'a Company<'a, 'd>,
    id: ConstraintId,
    is_exclusive: bool,
    members: Vec<UnionMember<'d>>,
}

struct UnionMember<'d> {
    shape: ShapeId,
    /// Empty if it also says something of the node itself, or is written as a condition.
    paths: IndexSet<&'d Path>,
    /// The constraints on those paths.
    components: Vec<&'d Component>,
}

impl<'a, 'd> Union<'a, 'd> {
    fn at(
        outline: &'a Outline<'d>,
        company: &'a Company<'a, 'd>,
        id: ConstraintId,
    ) -> Option<Self> {
        let component = outline.component(id);
        let (Component::Or(members) | Component::Xone(members)) = component else { return None };
        let is_exclusive = matches!(component, Component::Xone(_));
        let member = |&shape: &ShapeId| {
            let (paths, components) = description(outline, shape).unwrap_or_default();
            UnionMember { shape, paths, components }
        };
        (members.len() > 1 && component.shorthand(outline.document).is_none()).then(|| Self {
            outline,
            company,
            id,
            is_exclusive,
            members: members.iter().map(member).collect(),
        })
    }

    fn has_one_topic(&self) -> bool {
        self.members.iter().all(|member| member.paths == self.members[0].paths)
    }

    /// Whether a constraint on a path passes a test beside the union, wherever that is used.
    fn has_beside(&self, path: &Path, test: impl Fn(&Component) -> bool) -> bool {
        let passes =
            |all: &Vec<ConstraintId>| all.iter().any(|&id| test(self.outline.component(id)));
        self.outline.document[self.id.shape].path.is_none()
            && self.company.on_path(self.id.shape, Some(path), Severity::Info).iter().all(passes)
    }

    /// The members that describe properties of which none is required beside the union.
    fn possibly_lax(&self) -> impl Iterator<Item = ShapeId> {
        let is_required =
            |path: &&Path| self.has_beside(path, |it| matches!(it, Component::MinCount(1..)));
        // "The status is one of these, or else …" is meant to hold where there is no status.
        let is_test =
            |it: &&Component| matches!(it, Component::Filter(Filter::In(_) | Filter::Range(..)));
        (self.members.iter())
            .filter(move |member| self.is_exclusive || !member.components.iter().all(is_test))
            .filter(move |member| !member.paths.is_empty() && !member.paths.iter().any(is_required))
            .map(|member| member.shape)
    }

    fn lax(&self, lax: &[ShapeId]) -> Defect {
        let (outline, document) = (self.outline, self.outline.document);
        let names = phrase::enumeration(lax.iter().map(|&it| phrase::shape(document, it)));
        let bare = "for a node with no values at all";
        let message = match (self.is_exclusive, lax.len()) {
            (false, count) => format!(
                "{names} {} {bare}, so sh:or accepts such a node{}",
                if count == 1 { "holds" } else { "hold" },
                if outline.path(self.id.shape).is_some() { ", even a literal" } else { "" }
            ),
            (true, 1) => format!(
                "{names} holds {bare}, and sh:xone lets a node use another member only if it breaks this one"
            ),
            (true, count) => format!(
                "{count} members of sh:xone hold {bare}, so only a node that breaks {} of them can conform",
                if count == 2 { "one" } else { "all but one" }
            ),
        };
        let help = "sh:minCount 1 is probably missing: require in each member the property that tells it from the others";
        let label = |&it: &ShapeId| {
            let member = document[it].node.clone().into();
            outline.member_label(self.id, &member, phrase::shape(document, it))
        };
        self.defect([message, help.into()]).beside(lax.iter().map(label))
    }

    /// The defect of members that each give a sort to the values on one path, which can be several.
    fn all_or_nothing(&self) -> Option<Defect> {
        let [path] = Vec::from_iter(&self.members[0].paths)[..] else { return None };
        let is_sort = |it: &&Component| {
            matches!(
                it,
                Component::Class(_) | Component::Filter(Filter::Datatype(_) | Filter::Kind(_))
            )
        };
        let only_sorts =
            |it: &UnionMember<'_>| !it.components.is_empty() && it.components.iter().all(is_sort);
        // Whoever comes to use a shape may allow one value beside it.
        let is_used = !self.outline.document[self.id.shape].targets.is_empty()
            || !self.outline.parents(self.id.shape).is_empty();
        if !is_used
            || !self.members.iter().all(only_sorts)
            || self.has_beside(path, |it| matches!(it, Component::MaxCount(0 | 1)))
        {
            return None;
        }
        let path = path.display(&self.outline.document.prefixes);
        Some(self.defect([
            format!("sh:or asks all the values of {path} to meet one and the same member"),
            format!("to let each value choose, write sh:property [ sh:path {path} ; sh:or ( … ) ]"),
        ]))
    }

    fn defect(&self, words: [String; 2]) -> Defect {
        let element = Element::Constraint(self.id);
        let defect = Defect::of(Rule::MisleadingUnion, self.outline, element, words);
        let members = self.outline.at_same_node(self.members.iter().map(|member| member.shape));
        let unless_blamed = members.into_iter().map(Element::Shape).chain([element]).collect();
        Defect { unless_blamed, ..defect }
    }
}

/// The paths of a shape and the constraints on them, if it has no others and none is a condition.
fn description<'d>(
    outline: &Outline<'d>,
    member: ShapeId,
) -> Option<(IndexSet<&'d Path>, Vec<&'d Component>)> {
    let (mut paths, mut on_paths) = (IndexSet::new(), Vec::new());
    for shape in outline.at_same_node([member]) {
        let components = || outline.constraints(shape).map(|id| outline.component(id));
        match &outline.document[shape].path {
            None if components().all(is_conjunctive) => {}
            Some(path) if !components().any(is_condition) => {
                paths.insert(path);
                on_paths.extend(components());
            }
            _ => return None,
        }
    }
    Some((paths, on_paths))
}

/// Whether a constraint is how one writes "unless", which is meant to hold where there is no value.
fn is_condition(component: &Component) -> bool {
    use Component::{MaxCount, Not, Opaque, QualifiedMaxCount};
    matches!(component, MaxCount(0) | QualifiedMaxCount(_, 0) | Not(_) | Opaque(_))
        || component.paired_predicate().is_some()
}
