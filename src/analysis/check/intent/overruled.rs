//! Constraints that others leave nothing to do, where that is unlikely to be mere repetition.

use indexmap::{IndexMap, IndexSet};

use super::Defect;
use super::company::Company;
use crate::analysis::check::Rule;
use crate::analysis::parts::{Element, Outline, Probes, conforms, phrase, some_node};
use crate::analysis::runner::Runner;
use crate::prover::{Answer, Reason};
use crate::shapes::{Component, ConstraintId};
use crate::terms::{Comparison, Filter, is_clearly_less};

/// For each use of a constraint, the constraints on the same values.
fn neighbours(
    outline: &Outline<'_>,
    company: &Company<'_, '_>,
    id: ConstraintId,
) -> Vec<Vec<ConstraintId>> {
    let path = outline.document[id.shape].path.as_ref();
    company.on_path(id.shape, path, outline.severity(id.shape))
}

fn defect(
    outline: &Outline<'_>,
    id: ConstraintId,
    by: &IndexSet<ConstraintId>,
    words: [String; 2],
) -> Defect {
    let element = Element::Constraint(id);
    let related = by.iter().map(|&it| outline.label_with_path(Element::Constraint(it)));
    let defect = Defect::of(Rule::OverruledConstraint, outline, element, words).beside(related);
    Defect { unless_blamed: vec![element], ..defect }
}

/// Bounds that allow more than another of their kind, which holds wherever they do.
pub(super) fn bounds(outline: &Outline<'_>, company: &Company<'_, '_>) -> Vec<Defect> {
    let document = outline.document;
    let overruled = |id: ConstraintId| {
        let is_stricter =
            |other: &ConstraintId| is_stricter(outline.component(*other), outline.component(id));
        let uses = neighbours(outline, company, id).into_iter();
        let by: IndexSet<_> =
            uses.map(|it| it.into_iter().find(is_stricter)).collect::<Option<_>>()?;
        let named = |it: &ConstraintId| {
            let text = outline.label(Element::Constraint(*it)).text;
            match document.owner(it.shape) == document.owner(id.shape) {
                true => text,
                false => format!("{text} of {}", document.shape_name(it.shape)),
            }
        };
        let message = format!(
            "{} loosens nothing, because {} still {}",
            outline.label_with_path(Element::Constraint(id)).text,
            phrase::enumeration(by.iter().map(named)),
            if by.len() == 1 { "holds" } else { "hold" }
        );
        let help = "all constraints hold at once, so none can loosen another: relax or deactivate the stricter one, or remove this one";
        Some(defect(outline, id, &by, [message, help.into()]))
    };
    outline
        .all_constraints()
        .filter(|&id| is_bound(outline.component(id)))
        .filter_map(overruled)
        .collect()
}

fn is_bound(component: &Component) -> bool {
    use Filter::{MaxLength, MinLength, Range};
    matches!(
        component,
        Component::MinCount(_)
            | Component::MaxCount(_)
            | Component::Filter(MinLength(_) | MaxLength(_) | Range(..))
    )
}

/// Whether two bounds are of one kind, and the first allows less.
fn is_stricter(a: &Component, b: &Component) -> bool {
    use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual};
    use Filter::{MaxLength, MinLength, Range};
    match (a, b) {
        (Component::MinCount(a), Component::MinCount(b)) => a > b,
        // To forbid a property is no attempt to bound it.
        (Component::MaxCount(a), Component::MaxCount(b)) => (1..*b).contains(a),
        (Component::Filter(a), Component::Filter(b)) => match (a, b) {
            (MinLength(a), MinLength(b)) => a > b,
            (MaxLength(a), MaxLength(b)) => a < b,
            (Range(Less | LessOrEqual, low), Range(Less | LessOrEqual, high))
            | (Range(Greater | GreaterOrEqual, high), Range(Greater | GreaterOrEqual, low)) => {
                is_clearly_less(low.as_ref(), high.as_ref())
            }
            _ => false,
        },
        _ => false,
    }
}

/// Constraints that count values of a sort that a neighbour does not let in: `sh:uniqueLang` where
/// no value has a language, and `sh:qualifiedMaxCount` where none conforms.
pub(super) fn counts_of_nothing(
    outline: &Outline<'_>,
    company: &Company<'_, '_>,
    runner: &Runner<'_>,
) -> Vec<Defect> {
    let candidates: Vec<_> = (outline.all_constraints())
        .filter_map(|id| {
            Some((id, counted(outline.component(id))?, neighbours(outline, company, id)))
        })
        .collect();
    let mut pairs = IndexSet::new();
    for (_, counted, uses) in &candidates {
        let others = uses.iter().flatten().map(|&it| outline.component(it));
        pairs.extend(others.filter(|it| it.is_about_each_value()).map(|other| (counted, other)));
    }
    let exclusions = exclusions(outline, pairs, runner);
    let judge = |(id, counted, uses): &(ConstraintId, Component, Vec<Vec<ConstraintId>>)| {
        let is_about_tags = *outline.component(*id) == Component::UniqueLang;
        let verdict = |&other: &ConstraintId| match outline.component(other) {
            Component::MaxCount(1) if is_about_tags => Some((other, None)),
            component => Some((other, exclusions.get(&(counted, component))?.clone())),
        };
        let best =
            |it: &Vec<_>| it.iter().filter_map(verdict).min_by_key(|(_, doubt)| doubt.is_some());
        let (by, doubts): (IndexSet<_>, Vec<_>) = uses.iter().map(best).collect::<Option<_>>()?;
        let (why, help) = match outline.component(by[0]) {
            Component::MaxCount(_) => {
                ("allows only one value", "for one value in each language, remove sh:maxCount 1")
            }
            _ if is_about_tags => (
                "allows no value with a language tag",
                "tagged strings have sh:datatype rdf:langString; for one plain string, use sh:maxCount 1",
            ),
            _ => (
                "allows no value that it would count",
                "make sh:qualifiedValueShape describe some of the values that are allowed",
            ),
        };
        let own = outline.label_with_path(Element::Constraint(*id)).text;
        let other = outline.label(Element::Constraint(by[0])).text;
        let message = match by.len() {
            1 => format!("{own} can never fail, because {other} {why}"),
            _ => format!("{own} can never fail beside the constraints shown"),
        };
        let mut defect = defect(outline, *id, &by, [message, help.into()]);
        defect.allegation.doubt = Some(format!("{own} can ever fail"));
        Some(Defect { doubt: doubts.into_iter().flatten().next(), ..defect })
    };
    candidates.iter().filter_map(judge).collect()
}

/// What a value has to meet for a constraint to count it.
fn counted(component: &Component) -> Option<Component> {
    match component {
        Component::UniqueLang => Some(Component::Filter(Filter::LanguageIn(vec!["*".into()]))),
        Component::QualifiedMaxCount(values, _) => Some(Component::Node(values.shape)),
        _ => None,
    }
}

/// The pairs that no node meets both of, and with a reason those for which that is unknown.
fn exclusions<'c>(
    outline: &Outline<'_>,
    pairs: IndexSet<(&'c Component, &'c Component)>,
    runner: &Runner<'_>,
) -> IndexMap<(&'c Component, &'c Component), Option<Reason>> {
    if pairs.is_empty() {
        return IndexMap::new();
    }
    let mut probes = Probes::new(outline.document);
    let both = |&(a, b): &(&Component, &Component)| {
        some_node([conforms(probes.add(None, [a.clone(), b.clone()]))])
    };
    let questions: Vec<_> = pairs.iter().map(both).collect();
    let answers =
        runner.run(&[&probes.document], &questions, |session, it| match session.ask(it) {
            Answer::Impossible => Some(None),
            Answer::Unknown(reason) => Some(Some(reason)),
            _ => None,
        });
    pairs.into_iter().zip(answers).filter_map(|(pair, answer)| Some((pair, answer?))).collect()
}
