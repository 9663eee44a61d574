//! Which nodes of some data each change affects.
//!
//! A report names one cause for each nested failure, so it cannot tell. Instead each element that
//! is to blame gets a probe: the shapes that lead to it, cut down to doing so. Its counterpart gets
//! one too. The probes of a version are validated together, and a change affects the focus nodes of
//! the results that its probe has and the counterpart's lacks.

use indexmap::IndexSet;
use oxrdf::Term;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::direction::Version;
use super::{Change, ChangeKind, Diff, alignment};
use crate::analysis::parts::{ALWAYS, Element, Probes, ShapeSet};
use crate::prover::Settings;
use crate::rdf::Graph;
use crate::shapes::{Component, Constraint, Document, ShapeId};
use crate::validate::{Report, Undecided, Validator};

/// How many of the affected nodes are kept.
const NODES_KEPT: usize = 5;

/// The focus nodes that have a validation result under one version only, because of a change.
#[derive(Clone, Debug)]
pub struct Impact {
    pub count: usize,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only reports read it"))]
    pub first: Vec<Term>,
}

/// What a probe tests.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gauge {
    /// Whether an element rejects. A shape stands for all its targets.
    Element(Element),
    /// Whether the way to a shape rejects by itself, as one through a cycle can.
    WayTo(ShapeId),
}

/// The focus node and the value of each result of each gauge.
type Readings = FxHashMap<Gauge, IndexSet<(Term, Option<Term>), FxBuildHasher>>;

/// Gives each change its impact, and puts those first that have any. Returns how many focus nodes
/// the targets of each version select.
pub fn measure(
    diff: &mut Diff,
    [old, new]: [&Document; 2],
    data: &Graph,
    settings: &Settings,
) -> Result<[usize; 2], Undecided> {
    let Settings { semantics, budget, .. } = settings;
    let [of_old, of_new] = alignment::align([old, new], semantics);
    let versions = [Version::new(old, of_old, semantics), Version::new(new, of_new, semantics)];
    let [before, after] = versions.each_ref().map(|it| it.validator.validate(data, budget));
    let reports = [before?, after?];
    let failing = [0, 1].map(|side| failing_shapes(&versions[side], &reports[side]));

    // For each change, pairs of a gauge and the one to subtract, each with its side.
    let comparisons = |change: &Change| {
        let side = usize::from(change.origin.rejects);
        let version = &versions[side];
        let blamed = change.origin.blamed.iter().flat_map(|&element| match element {
            Element::Shape(id) => {
                version.outline.constraints(id).map(Element::Constraint).collect()
            }
            _ => vec![element],
        });
        let compared = |element: Element| {
            let partner = match element {
                Element::Target(root, _) => version.counterparts.of(Element::Shape(root)),
                _ => version.counterparts.of(element),
            };
            let otherwise = (side, Gauge::WayTo(element.shape()));
            [
                (side, Gauge::Element(element)),
                partner.map_or(otherwise, |it| (1 - side, Gauge::Element(it))),
            ]
        };
        blamed.filter(|it| failing[side].contains(&it.shape())).map(compared).collect::<Vec<_>>()
    };
    let comparisons: Vec<_> = diff.changes.iter().map(comparisons).collect();
    let [before, after] = [0, 1].map(|side| {
        let gauges = comparisons.iter().flatten().flatten().filter(|it| it.0 == side);
        read(&versions[side], gauges.map(|it| it.1).collect(), &reports[side], data, settings)
    });
    let readings = [before?, after?];

    for (change, comparisons) in diff.changes.iter_mut().zip(comparisons) {
        let mut nodes = IndexSet::<_, FxBuildHasher>::default();
        for pair in comparisons {
            let [own, other] = pair.map(|(side, gauge)| &readings[side][&gauge]);
            nodes.extend(own.difference(other).map(|(node, _)| node));
        }
        // What the validator could not run has no results, which is not to say that it passes.
        let has_gaps = !reports[usize::from(change.origin.rejects)].left_out.is_empty();
        let is_blind =
            change.origin.blamed.is_empty() || change.kind == ChangeKind::Unknown && has_gaps;
        let first = nodes.iter().take(NODES_KEPT).map(|&node| node.clone()).collect();
        change.impact =
            (!is_blind || !nodes.is_empty()).then_some(Impact { count: nodes.len(), first });
    }
    diff.changes.sort_by_key(|change| !change.hits_data());
    Ok(reports.each_ref().map(|report| report.focus_nodes))
}

/// The shapes that can have a part in some result. No other needs a probe.
fn failing_shapes(version: &Version<'_>, report: &Report) -> ShapeSet {
    let outline = &version.outline;
    let constraints: IndexSet<_, FxBuildHasher> =
        report.results.iter().map(|it| it.constraint).collect();
    let mut shapes =
        outline.above(constraints.iter().map(|it| it.shape), |it| outline.is_property(it));
    let operands = constraints.iter().flat_map(|&id| outline.component(id).shapes());
    shapes.extend(outline.below(operands, |link| outline.requires(link)));
    shapes
}

/// Validates the probes of one version. Only nodes that have a result in its `report` count.
fn read(
    version: &Version<'_>,
    gauges: IndexSet<Gauge, FxBuildHasher>,
    report: &Report,
    data: &Graph,
    settings: &Settings,
) -> Result<Readings, Undecided> {
    let mut readings: Readings = gauges.iter().map(|&gauge| (gauge, IndexSet::default())).collect();
    if gauges.is_empty() || report.results.is_empty() {
        return Ok(readings);
    }
    let mut probes = Probes::new(version.outline.document);
    probes.document.shapes.iter_mut().for_each(|shape| shape.targets.clear());
    let mut gauge_of = FxHashMap::default();
    for gauge in gauges {
        gauge_of.extend(probe(version, gauge, &mut probes).into_iter().map(|shape| (shape, gauge)));
    }
    let validator = Validator::new(&probes.document, &settings.semantics);
    let invalid: FxHashSet<_> =
        report.results.iter().flat_map(|it| [&it.focus_node, &it.target_node]).collect();
    for result in validator.validate(data, &settings.budget)?.results {
        if invalid.contains(&result.focus_node)
            && let Some(gauge) = gauge_of.get(&result.constraint.shape)
        {
            let reading = (Term::clone(&result.focus_node), result.value.as_deref().cloned());
            readings.entry(*gauge).or_default().insert(reading);
        }
    }
    Ok(readings)
}

/// Adds the shapes of a probe, with their targets. They alone have its results.
fn probe(version: &Version<'_>, gauge: Gauge, probes: &mut Probes) -> Vec<ShapeId> {
    let (outline, document) = (&version.outline, version.outline.document);
    let mut whole = |root: ShapeId, targets: &[_]| {
        let shape = probes.add(None, [Component::Node(root)]);
        probes.document[shape].targets = targets.to_vec();
        vec![shape]
    };
    let (holder, last) = match gauge {
        Gauge::Element(Element::Shape(root)) => return whole(root, &document[root].targets),
        Gauge::Element(Element::Target(root, at)) => {
            return whole(root, &document[root].targets[at..=at]);
        }
        Gauge::Element(Element::Constraint(id)) => match document[id].component {
            Component::Property(child) => (id.shape, Constraint::from(Component::Node(child))),
            _ => (id.shape, document[id].clone()),
        },
        Gauge::WayTo(shape) => (shape, ALWAYS.into()),
    };
    let copies = probes.skeleton(outline, holder, last);
    for (&shape, &copy) in &copies {
        probes.document[copy].targets.clone_from(&document[shape].targets);
    }
    copies.into_values().collect()
}
