//! The edits that make no graph valid or invalid, and that a reviewer would still want to know of.

use std::collections::VecDeque;

use indexmap::IndexMap;
use oxrdf::Term;
use oxrdf::vocab::rdfs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::direction::Version;
use super::fingerprint::{fingerprints, hash, unordered};
use super::{Change, Note, NoteKind};
use crate::analysis::parts::{Element, ShapeSet};
use crate::analysis::{Label, Subject};
use crate::rdf::{SourceGraph, SourceNode};
use crate::shapes::{ConstraintId, Diagnostic, DiagnosticKind, Document, ShapeId, sh};

/// The values that a node has of a property, each as its digest and its place.
type Digests = Vec<(u64, Label)>;

/// Whatever comes in twos here has the old version first, and a `side` is an index into it.
pub(super) fn find(versions: [&Version<'_>; 2], changes: &[Change]) -> Vec<Note> {
    let mut notes = severities(versions, changes);
    notes.extend(unreached(versions));
    notes.extend(misspelt(versions));
    for (kind, property) in [
        (NoteKind::UndefinedShape, "deactivated"),
        (NoteKind::UndefinedShape, "severity"),
        (NoteKind::Rule, "rule"),
        (NoteKind::DefaultValue, "defaultValue"),
    ] {
        notes.extend(restated(versions, kind, property));
    }
    notes
}

/// Those of a deactivated shape too.
fn elements(document: &Document, shape: ShapeId) -> impl Iterator<Item = Element> + use<> {
    let indices = 0..document[shape].constraints.len() as u32;
    indices.map(move |index| Element::Constraint(ConstraintId { shape, index }))
}

fn severities([old, new]: [&Version<'_>; 2], changes: &[Change]) -> Vec<Note> {
    let (before, after) = (old.outline.document, new.outline.document);
    let reported: FxHashSet<_> = changes.iter().filter_map(|it| it.origin.edited[1]).collect();
    let note = |shape: ShapeId| {
        // A constraint can have moved to a shape of its own, with another severity.
        let own = elements(after, shape).chain([Element::Shape(shape)]);
        let mut partners = own.filter_map(|it| new.counterparts.of(it)).map(Element::shape);
        let partner = partners.find(|&it| before[it].severity != after[shape].severity)?;
        let label = |version: &Version<'_>, shape| {
            let stated = version.outline.parameter_label(shape, "severity");
            stated
                .or_else(|| version.outline.parameter_label(shape, "path"))
                .unwrap_or_else(|| version.outline.label(Element::Shape(shape)))
        };
        let labels = vec![label(new, shape), Label { in_old: true, ..label(old, partner) }];
        let what =
            new.outline.path(shape).map_or("the shape".into(), |it| it.display(&after.prefixes));
        let was = before.prefixes.term(&before[partner].severity);
        let now = after.prefixes.term(&after[shape].severity);
        let message = format!("{what} now has severity {now} (was {was})");
        Some(Note::new(NoteKind::Severity, new.subject(shape), message, labels))
    };
    let shapes = after.ids().filter(|&shape| !after[shape].constraints.is_empty());
    shapes.filter(|&shape| !reported.contains(&Element::Shape(shape))).filter_map(note).collect()
}

/// One note for each shape that was edited, added or removed where no target leads.
fn unreached(versions: [&Version<'_>; 2]) -> Vec<Note> {
    let documents = versions.map(|version| version.outline.document);
    let reached: [ShapeSet; 2] = versions.map(|version| {
        let mut shapes = version.outline.below_targets(|_| true);
        shapes.retain(|&shape| !version.outline.document[shape].deactivated);
        shapes
    });
    // By these, a shape that is blank or has another name is known to be the same.
    // The second of them looks past edits in the named shapes that it refers to.
    let contents = [0, 1].map(|side| {
        [&Document::default(), documents[1 - side]].map(|it| fingerprints(documents[side], it))
    });
    let known = contents.each_ref().map(|all| all.iter().flatten().collect::<FxHashSet<_>>());
    let is_known = |side: usize, shape: ShapeId| {
        contents[side].iter().any(|all| known[1 - side].contains(&all[shape.0 as usize]))
    };
    // By the name of the shape: its id in each version that has it, and the edits.
    let mut edits: IndexMap<String, ([Option<ShapeId>; 2], Vec<Label>)> = IndexMap::new();
    for side in [1, 0] {
        let (version, document) = (versions[side], documents[side]);
        for shape in document.ids().filter(|shape| !reached[side].contains(shape)) {
            let (owner, partner) = (document.owner(shape), version.counterparts.shape(shape));
            let twin = version.counterparts.shape(owner);
            // Such a one is left over from a list that cannot be read.
            let is_debris = document[owner].node.is_blank_node() && document[owner].path.is_none();
            if partner.is_some_and(|it| reached[1 - side].contains(&it))
                || twin.is_none() && (is_debris || is_known(side, owner))
            {
                continue;
            }
            let name = match twin.filter(|_| side == 0) {
                Some(twin) => documents[1].shape_name(twin),
                None => document.shape_name(owner),
            };
            for element in elements(document, shape).filter(|&it| version.is_edited(it)) {
                let (ids, labels) = edits.entry(name.clone()).or_default();
                (ids[side], ids[1 - side]) = (Some(owner), twin.or(ids[1 - side]));
                labels
                    .push(Label { in_old: side == 0, ..version.outline.label_with_path(element) });
            }
        }
    }
    let note = |(ids, labels): ([Option<ShapeId>; 2], Vec<Label>)| {
        let side = usize::from(ids[1].is_some());
        let (version, shape) = (versions[side], ids[side]?);
        let whole =
            || vec![Label { in_old: side == 0, ..version.outline.label(Element::Shape(shape)) }];
        let (fate, labels) = match ids {
            [Some(_), Some(_)] => ("was edited", labels),
            [_, None] => ("is gone", whole()),
            [None, _] => ("is new", whole()),
        };
        let message = match side {
            _ if documents[side][shape].deactivated => {
                format!("the shape {fate}, and is deactivated")
            }
            _ if reached[side].contains(&shape) => {
                format!("a deactivated part of the shape {fate}")
            }
            0 => format!("the shape {fate}, and no target led to it"),
            _ => format!("the shape {fate}, and no target leads to it"),
        };
        Some(Note::new(NoteKind::NoTarget, version.subject(shape), message, labels))
    };
    edits.into_values().filter_map(note).collect()
}

/// One note for each term that seems to be of SHACL and is not, if its shape did not have it.
fn misspelt([old, new]: [&Version<'_>; 2]) -> Vec<Note> {
    fn terms<'d>(version: &Version<'d>) -> impl Iterator<Item = &'d Diagnostic> {
        let diagnostics = version.outline.document.diagnostics.iter();
        diagnostics.filter(|it| matches!(it.kind, DiagnosticKind::UnknownTerm { .. }))
    }
    // Shapes get other names and are paired by guess, so a term is known by its path and number.
    let path = |version: &Version<'_>, it: &Diagnostic| version.outline.path(it.shape?).cloned();
    let mut unmatched: Vec<_> = terms(old).map(|it| (it, path(old, it))).collect();
    let mut added: Vec<_> = terms(new).collect();
    for needs_partner in [true, false] {
        added.retain(|now| {
            let partner = now.shape.and_then(|shape| new.counterparts.shape(shape));
            let twin = unmatched.iter().position(|(was, on)| {
                was.kind == now.kind
                    && if needs_partner { was.shape == partner } else { *on == path(new, now) }
            });
            twin.map(|at| unmatched.swap_remove(at)).is_none()
        });
    }
    let note = |it: &Diagnostic| {
        let subject = it.shape.map(|shape| new.subject(shape)).unwrap_or_default();
        let labels = vec![Label::new(it.locations.first()?, String::new())];
        Some(Note::new(
            NoteKind::UnknownTerm,
            subject,
            format!("a term was added: {}", it.message),
            labels,
        ))
    };
    added.into_iter().filter_map(note).collect()
}

/// One note for each node that has other values of `sh:{property}` than it had.
fn restated(versions: [&Version<'_>; 2], kind: NoteKind, property: &str) -> Vec<Note> {
    let predicate = sh(property);
    let mut holders: IndexMap<String, (Subject, [Digests; 2])> = IndexMap::new();
    for side in [1, 0] {
        let (version, document) = (versions[side], versions[side].outline.document);
        let (graph, new) = (&document.graph, versions[1].outline.document);
        let shapes: FxHashMap<Term, _> =
            document.ids().map(|id| (document[id].node.clone().into(), id)).collect();
        for at in graph.with_predicate(predicate.as_ref()) {
            let node = &graph[at.subject];
            let shape = shapes.get(node).copied();
            let is_defined = shape.is_some_and(|id| !document[id].constraints.is_empty())
                || ["select", "ask"]
                    .iter()
                    .any(|it| graph.values(at.subject, sh(it).as_ref()).next().is_some());
            if kind == NoteKind::UndefinedShape && (node.is_blank_node() || is_defined) {
                continue;
            }
            let iri = graph.iri(at.subject).map(Into::into);
            let subject = shape.map_or_else(
                || Subject { name: document.prefixes.term(node), iri, path: None },
                |id| version.subject(id),
            );
            let now = shape
                .and_then(|id| if side == 1 { Some(id) } else { version.counterparts.shape(id) });
            let identity =
                match now.map_or_else(|| subject.clone(), |id| versions[1].outline.subject(id)) {
                    _ if shape.is_none() && node.is_blank_node() => String::new(),
                    Subject { name, path, .. } => format!(
                        "{name} {}",
                        path.map(|it| it.display(&new.prefixes)).unwrap_or_default()
                    ),
                };
            let value = match &graph[at.object] {
                Term::BlankNode(_) => "…".into(),
                term => document.prefixes.term(term),
            };
            let label = Label::new(&graph.location(at), format!("sh:{property} {value}"));
            let digest = digest(graph, at.object, kind == NoteKind::Rule);
            let holder = holders.entry(identity).or_insert((subject, Default::default()));
            holder.1[side].push((digest, Label { in_old: side == 0, ..label }));
        }
    }
    let note = |(subject, values): (Subject, [Digests; 2])| {
        let [lost, gained] = [0, 1].map(|side| {
            let is_own = |(own, _): &&(u64, _)| values[1 - side].iter().all(|it| it.0 != *own);
            values[side].iter().filter(is_own).map(|it| it.1.clone()).collect::<Vec<_>>()
        });
        let on = subject.path.as_ref().map(|it| it.display(&versions[1].outline.document.prefixes));
        let on = on.map(|path| format!(" on {path}")).unwrap_or_default();
        let text = |label: &Label| label.text.trim_end_matches(" …").to_owned();
        let edit = match (lost.first().map(text), gained.first().map(text)) {
            (Some(was), Some(now)) if was != now => format!("{was}{on} became {now}"),
            (Some(_), Some(now)) => format!("{now}{on} was edited"),
            (Some(was), None) => format!("{was}{on} was removed"),
            (None, now) => format!("{}{on} was added", now?),
        };
        let message = match kind {
            NoteKind::UndefinedShape => {
                format!(
                    "{edit}, and the shape is not defined here; --with adds the files that define it"
                )
            }
            NoteKind::Rule => format!("{edit}, and rules are not compared"),
            _ => format!("{edit}, which validation does not use"),
        };
        Some(Note::new(kind, subject, message, [gained, lost].concat()))
    };
    holders.into_values().filter_map(note).collect()
}

/// A hash of a value and of the blank nodes that hang from it, whatever their labels and order.
/// A `definition` may have a name, and its queries may be laid out in any way.
fn digest(graph: &SourceGraph, value: SourceNode, is_definition: bool) -> u64 {
    let ground = |node| match &graph[node] {
        Term::BlankNode(_) => 0,
        Term::Literal(text) if is_definition => {
            hash(Vec::from_iter(text.value().split_whitespace()))
        }
        term => hash(term),
    };
    let mut parts = vec![ground(value)];
    let mut seen = FxHashSet::from_iter([value]);
    let is_open = is_definition || graph[value].is_blank_node();
    let mut queue = VecDeque::from_iter(is_open.then_some((value, 0)));
    while let Some((node, way)) = queue.pop_front() {
        let is_prose =
            |node| graph.iri(node).is_some_and(|it| [rdfs::LABEL, rdfs::COMMENT].contains(&it));
        for at in graph.about(node).filter(|at| !is_prose(at.predicate)) {
            let way = hash((way, ground(at.predicate)));
            parts.push(hash((way, ground(at.object))));
            if graph[at.object].is_blank_node() && seen.insert(at.object) {
                queue.push_back((at.object, way));
            }
        }
    }
    unordered(parts.into_iter())
}
