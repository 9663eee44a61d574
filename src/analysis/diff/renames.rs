//! Classes and predicates that keep their local names and move to another namespace.
//!
//! To the prover that is some constraints gone and others come, often a minor change. To the
//! maintainer it is the gravest of all, since data with the old names is no longer checked.

use indexmap::IndexMap;
use oxrdf::{NamedNode, NamedOrBlankNode};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::alignment::align;
use super::direction::Version;
use super::fingerprint::{component_hash, unordered};
use super::{Change, Note, NoteKind, Rename};
use crate::analysis::parts::{Element, Key, Outline, ShapeSet, is_conjunctive, phrase};
use crate::analysis::{Label, Subject};
use crate::rdf::{Renaming, local_name};
use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Opaque, Path, Selector, Shape, ShapeId};
use crate::terms::Filter;

/// Classes and predicates, each with the first element that names it.
type FirstUses<'d> = IndexMap<&'d NamedNode, Element, FxBuildHasher>;

/// A name that only the old version constrains, and one that only the new version does.
type Succession<'d> = [&'d NamedNode; 2];

/// The renames, and notes on the names that may have been renamed. Marks the changes that follow.
pub(super) fn find(
    versions: [&Version<'_>; 2],
    changes: &mut [Change],
    semantics: &Semantics,
) -> (Vec<Rename>, Vec<Note>) {
    let all = versions.map(|version| constrained(&version.outline));
    let own = [0, 1].map(|side| {
        let mut names = all[side].clone();
        names.retain(|name, _| !all[1 - side].contains_key(name));
        names
    });
    let documents = versions.map(|version| version.outline.document);
    let rebound = rebound(documents);
    let shapes = documents[0].shapes.iter().filter_map(|shape| match &shape.node {
        NamedOrBlankNode::NamedNode(name) => Some(name.as_str()),
        NamedOrBlankNode::BlankNode(_) => None,
    });
    let shapes: FxHashSet<_> = shapes.collect();
    let (mut renames, mut guesses) = (Vec::new(), Vec::new());
    for (namespaces @ [from, to], pairs) in moves(&own) {
        let [was, now] = namespaces.map(|it| it.split_once(':').map(|(_scheme, rest)| rest));
        if pairs.len() == 1 && was != now && !rebound.contains(&namespaces) {
            guesses.extend(pairs);
            continue;
        }
        let mut rename = rename(namespaces, &pairs, labels(versions, &own, pairs[0]));
        if pairs.iter().all(|[old, _]| shapes.contains(old.as_str())) {
            rename.message += ", as shapes and as the classes that those target";
        }
        let left = all[0].keys().filter(|name| namespace(name) == from).count() - pairs.len();
        let is_vacated = !all[1].keys().any(|name| namespace(name) == from);
        if is_vacated && left < pairs.len() {
            rename.arguments.push(format!("{from}={to}"));
            rename.undoing.push((from.into(), to.into()));
        } else {
            // Accepting that a part of a namespace moved does not accept the next part.
            let terms = pairs.iter().map(|[old, _]| Key::new(old.as_str()));
            rename.key = Key::new(&rename.key).set(terms).finish();
            rename.arguments.extend(pairs.iter().map(|&pair| argument(documents, pair)));
            rename
                .undoing
                .extend(pairs.iter().map(|it| it.map(|it| it.as_str().to_owned()).into()));
        }
        renames.push(rename);
    }
    if changes.is_empty() {
        renames.clear();
    }
    if let Some(first) = renames.first_mut() {
        // The names of shapes often move too, and what cannot be read may have one in it.
        let names_shapes = |from: &str| {
            let mut nodes = documents[0].shapes.iter().map(|shape| &shape.node);
            !all[0].keys().any(|name| name.as_str().starts_with(from))
                && nodes.any(
                    |it| matches!(it, NamedOrBlankNode::NamedNode(it) if namespace(it) == from),
                )
        };
        for [from, to] in rebound.into_iter().filter(|[from, _]| names_shapes(from)) {
            first.arguments.push(format!("{from}={to}"));
            first.undoing.push((from.into(), to.into()));
        }
        attribute(versions, &renames, changes, semantics);
    }
    guesses.extend(replacements(versions, &own));
    let moved = renames.iter().flat_map(|rename| &rename.terms);
    let mut seen: FxHashSet<_> = moved.map(|(old, _)| old).collect();
    guesses.retain(|[old, _]| seen.insert(old));
    let notes = guesses.into_iter().map(|pair| guess(versions, &own, pair)).collect();
    (renames, notes)
}

/// What gives the old version the names of the new one.
pub(super) fn undoing(renames: &[Rename]) -> Renaming {
    Renaming(renames.iter().flat_map(|it| it.undoing.clone()).collect())
}

fn namespace(name: &NamedNode) -> &str {
    &name.as_str()[..name.as_str().len() - local_name(name.as_str()).len()]
}

/// The names in the targets, paths and constraints that have an effect.
fn constrained<'d>(outline: &Outline<'d>) -> FirstUses<'d> {
    let mut names = FirstUses::default();
    for (name, element) in
        outline.below_targets(|_| true).iter().flat_map(|&s| names_in(outline, s))
    {
        names.entry(name).or_insert(element);
    }
    names
}

fn names_in<'d>(outline: &Outline<'d>, id: ShapeId) -> Vec<(&'d NamedNode, Element)> {
    let shape = &outline.document[id];
    let targets = shape.targets.iter().enumerate().filter_map(|(at, it)| match &it.selector {
        Selector::Class(name) | Selector::SubjectsOf(name) | Selector::ObjectsOf(name) => {
            Some((name, Element::Target(id, at)))
        }
        _ => None,
    });
    let steps = shape.path.iter().flat_map(Path::predicates).map(|it| (it, Element::Shape(id)));
    let parameters = outline.constraints(id).filter_map(|at| match outline.component(at) {
        Component::Class(name) => Some((name, Element::Constraint(at))),
        other => Some((other.paired_predicate()?, Element::Constraint(at))),
    });
    targets.chain(steps).chain(parameters).collect()
}

/// The names that left each namespace for each other. One that could have gone to several goes
/// with the most others.
fn moves<'d>([lost, gained]: &[FirstUses<'d>; 2]) -> Vec<([&'d str; 2], Vec<Succession<'d>>)> {
    let mut by_local_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for &name in gained.keys().filter(|name| !local_name(name.as_str()).is_empty()) {
        by_local_name.entry(local_name(name.as_str())).or_default().push(name);
    }
    let mut moves: IndexMap<_, Vec<_>> = IndexMap::new();
    for &old in lost.keys() {
        for &new in by_local_name.get(local_name(old.as_str())).into_iter().flatten() {
            moves.entry([old, new].map(namespace)).or_default().push([old, new]);
        }
    }
    moves.sort_by_key(|_, pairs| std::cmp::Reverse(pairs.len()));
    let mut taken = FxHashSet::default();
    moves.retain(|_, pairs| {
        pairs.retain(|[old, _]| taken.insert(*old));
        !pairs.is_empty()
    });
    moves.into_iter().collect()
}

/// The old and the new namespace of each prefix that was bound anew.
fn rebound([old, new]: [&Document; 2]) -> Vec<[&str; 2]> {
    let before = old.graph.prefixes.0.iter();
    let pairs = before.filter_map(|(name, was)| Some([was, new.graph.prefixes.0.get(name)?]));
    pairs.filter(|[was, now]| was != now).map(|pair| pair.map(String::as_str)).collect()
}

/// The argument of `--rename` for one name, in the prefixes of each version's files.
fn argument(documents: [&Document; 2], pair: Succession<'_>) -> String {
    let [was, now] = [0, 1].map(|side| documents[side].graph.prefixes.term(pair[side]));
    format!("{was}={now}").replace(['<', '>'], "")
}

/// Where the new name and the old one stand.
fn labels(
    versions: [&Version<'_>; 2],
    names: &[FirstUses<'_>; 2],
    pair: Succession<'_>,
) -> Vec<Label> {
    let label = |side: usize| {
        let (outline, element) = (&versions[side].outline, names[side][pair[side]]);
        let path = matches!(element, Element::Shape(_));
        let path = path.then(|| outline.parameter_label(element.shape(), "path")).flatten();
        Label { in_old: side == 0, ..path.unwrap_or_else(|| outline.label(element)) }
    };
    vec![label(1), label(0)]
}

fn rename([from, to]: [&str; 2], pairs: &[Succession<'_>], labels: Vec<Label>) -> Rename {
    let names = phrase::enumeration(pairs.iter().map(|[old, _]| local_name(old.as_str()).into()));
    Rename {
        from: from.into(),
        to: to.into(),
        terms: pairs.iter().map(|&[old, new]| (old.clone(), new.clone())).collect(),
        subject: Subject::default(),
        message: format!("{names} moved from <{from}> to <{to}>"),
        labels,
        key: Key::new("rename").text(from).text(to).finish(),
        arguments: Vec::new(),
        undoing: Vec::new(),
    }
}

fn guess(versions: [&Version<'_>; 2], names: &[FirstUses<'_>; 2], pair: Succession<'_>) -> Note {
    let [was, now] = [0, 1].map(|side| versions[side].outline.document.prefixes.term(pair[side]));
    let message = format!(
        "{was} may have been renamed to {now}, and data that has it is no longer checked for it; \
         --rename {} compares the two as one",
        phrase::argument(&argument(versions.map(|it| it.outline.document), pair))
    );
    let subject = versions[1].subject(names[1][pair[1]].shape());
    Note::new(NoteKind::PossibleRename, subject, message, labels(versions, names, pair))
}

/// The names that took the place of another: in a target, or as the only new path of a shape
/// with the constraints of the only one that it lost.
fn replacements<'d>(
    versions: [&Version<'d>; 2],
    names: &[FirstUses<'d>; 2],
) -> Vec<Succession<'d>> {
    let [old, new] = versions;
    let mut found = Vec::new();
    for (&name, &element) in names[0].iter().filter(|it| matches!(it.1, Element::Target(..))) {
        // Shapes with different names may have been paired only because they say the same.
        if let Some(partner @ Element::Target(shape, _)) = old.counterparts.of(element)
            && old.subject(element.shape()).iri == new.subject(shape).iri
        {
            let heirs = names_in(&new.outline, shape).into_iter();
            let heirs = heirs.filter(|(heir, at)| *at == partner && names[1].contains_key(heir));
            found.extend(heirs.map(|(heir, _)| [name, heir]));
        }
    }
    for shape in old.outline.below_targets(|_| true) {
        let Some(partner) = old.counterparts.shape(shape) else { continue };
        let mut alike: IndexMap<u64, [Vec<_>; 2]> = IndexMap::new();
        for (side, parent) in [shape, partner].into_iter().enumerate() {
            let outline = &versions[side].outline;
            for Shape { path, constraints, .. } in
                outline.children(parent).map(|link| &outline.document[link.child])
            {
                let Some(Path::Predicate(name)) = path else { continue };
                let says = constraints.iter().map(|it| component_hash(&it.component, |_| 0));
                if names[side].contains_key(name) && !constraints.is_empty() {
                    alike.entry(unordered(says)).or_default()[side].push(name);
                }
            }
        }
        let is_clear = |sides: &&[Vec<_>; 2]| sides.iter().all(|names| names.len() == 1);
        found.extend(alike.values().filter(is_clear).map(|[was, now]| [was[0], now[0]]));
    }
    found
}

/// Marks the changes whose elements are unedited once the renames are undone.
fn attribute(
    versions: [&Version<'_>; 2],
    renames: &[Rename],
    changes: &mut [Change],
    semantics: &Semantics,
) {
    let [old, new] = versions.map(|version| version.outline.document);
    let moved = moved(old, &undoing(renames));
    let [of_old, of_new] = align([&moved, new], semantics);
    let undone = [Version::new(&moved, of_old, semantics), Version::new(new, of_new, semantics)];
    let touched =
        [0, 1].map(|at| undone[at].outline.above(undone[at].edited(&undone[1 - at]), |_| true));
    let is_unedited = |side: usize, element: Element| {
        let operands = element.constraint().map(|id| undone[side].outline.component(id));
        let operands = operands.filter(|it| !is_conjunctive(it)).map(Component::shapes);
        !undone[side].is_edited(element)
            && !operands.iter().flatten().any(|shape| touched[side].contains(shape))
    };
    let numbered = renames.iter().enumerate();
    let rename_of: FxHashMap<_, _> = numbered
        .flat_map(|(at, it)| it.terms.iter().flat_map(move |(old, new)| [(old, at), (new, at)]))
        .collect();
    let nearest = |side: usize, element: Element| {
        let outline = &versions[side].outline;
        let first = |shapes: ShapeSet| {
            let mut names = shapes.into_iter().flat_map(|shape| names_in(outline, shape));
            names.find_map(|(name, _)| rename_of.get(name).copied())
        };
        let start = [element.shape()];
        first(outline.above(start, |_| true)).or_else(|| first(outline.below(start, |_| true)))
    };
    for change in changes {
        let sides = change.origin.edited.into_iter().enumerate();
        let mut elements = sides.filter_map(|(side, element)| Some((side, element?)));
        if elements.clone().all(|(side, element)| is_unedited(side, element)) {
            // One that is near no moved name can still have the new name of a shape in it.
            let was_edited = elements.clone().any(|(side, it)| versions[side].is_edited(it));
            let near = elements.find_map(|(side, element)| nearest(side, element));
            change.rename = near.or(was_edited.then_some(0));
        }
    }
}

/// A document with other names and the same ids, for the alignment alone.
fn moved(document: &Document, renaming: &Renaming) -> Document {
    let rename = |name: &mut NamedNode| *name = renaming.name(name);
    let reword = |opaque: &mut Opaque| {
        renaming.0.iter().for_each(|(from, to)| opaque.meaning = opaque.meaning.replace(from, to));
    };
    let mut document = document.clone();
    for (subclass, class) in document.subclasses.iter_mut().chain(&mut document.ontology) {
        [subclass, class].into_iter().for_each(rename);
    }
    for shape in &mut document.shapes {
        if let NamedOrBlankNode::NamedNode(name) = &mut shape.node {
            rename(name);
        }
        let mut paths: Vec<_> = shape.path.iter_mut().collect();
        while let Some(path) = paths.pop() {
            match path {
                Path::Predicate(name) => rename(name),
                Path::Sequence(parts) | Path::Alternative(parts) => paths.extend(parts),
                Path::Inverse(it)
                | Path::ZeroOrMore(it)
                | Path::OneOrMore(it)
                | Path::ZeroOrOne(it) => {
                    paths.push(it);
                }
            }
        }
        for target in &mut shape.targets {
            match &mut target.selector {
                Selector::Class(it) | Selector::SubjectsOf(it) | Selector::ObjectsOf(it) => {
                    rename(it)
                }
                Selector::Node(term) => *term = renaming.term(term),
                Selector::Opaque(opaque) => reword(opaque),
            }
        }
        for constraint in &mut shape.constraints {
            match &mut constraint.component {
                Component::Class(name)
                | Component::Equals(name)
                | Component::Disjoint(name)
                | Component::LessThan(name)
                | Component::LessThanOrEquals(name)
                | Component::Filter(Filter::Datatype(name)) => rename(name),
                Component::Opaque(opaque) => reword(opaque),
                Component::Closed(names) => names.iter_mut().for_each(rename),
                Component::HasValue(term) => *term = renaming.term(term),
                Component::Filter(Filter::In(terms)) => {
                    *terms = terms.iter().map(|term| renaming.term(term)).collect();
                }
                _ => {}
            }
        }
    }
    document
}
