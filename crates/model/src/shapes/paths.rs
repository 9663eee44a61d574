//! Reading property paths.

use oxrdf::vocab::rdf;

use super::index::ShapeIndex;
use super::reader::{Fault, Reader, Reading};
use super::vocabulary::PATH_OPERATORS;
use super::{DiagnosticKind, LoadError, Path};
use crate::rdf::{SourceNode, Statement};

/// Every stage recurses over paths, so their depth is bounded here.
const MAX_DEPTH: usize = 100;
/// A path that uses a part twice is twice as large as it is written.
const MAX_STEPS: usize = 10_000;

/// The progress through one `sh:path`.
struct PathProgress<'a> {
    root: &'a Statement,
    ancestors: Vec<SourceNode>,
    steps: usize,
}

/// The path of a shape, if it has one.
pub fn path_of(reader: &mut Reader<'_, '_>, shape: SourceNode) -> Reading<Option<Path>> {
    let Some((first, others)) = reader.index.values(shape, "path").split_first() else {
        return Ok(None);
    };
    let (path, fault) = (whole_path(reader, first)?, "sh:path has more than one value");
    for other in others {
        if whole_path(reader, other)? != path {
            return Err(Fault::IllFormed(fault.into()));
        }
    }
    if let Some(second) = others.first() {
        reader.take_reading(second, fault, "they are equal, and are read as one");
    }
    Ok(Some(path))
}

/// The path that is a statement's object.
pub fn whole_path(reader: &mut Reader<'_, '_>, root: &Statement) -> Reading<Path> {
    let mut walk = PathProgress { root, ancestors: Vec::new(), steps: 0 };
    let path = part_of_path(reader, root.object, &mut walk);
    reader.spend(walk.steps, root)?;
    path
}

fn part_of_path(
    reader: &mut Reader<'_, '_>,
    node: SourceNode,
    walk: &mut PathProgress<'_>,
) -> Reading<Path> {
    enter(reader.index, node, walk)?;
    let index = reader.index;
    let operators: Vec<_> = PATH_OPERATORS
        .into_iter()
        .flat_map(|name| index.values(node, name).iter().map(move |at| (name, at.object)))
        .collect();
    let path = match (index.iri(node), operators.as_slice()) {
        (Some(iri), _) if iri != rdf::NIL => {
            if index.looks_like_list(node) || !operators.is_empty() {
                let name = index.show(node);
                let message =
                    format!("{name} is read as a predicate; only a blank node is a longer path");
                reader.report(DiagnosticKind::NoEffect, walk.root, message);
            }
            Path::Predicate(iri)
        }
        _ if index.looks_like_list(node) => {
            if !operators.is_empty() {
                let fault = "a path is both a list and something else";
                reader.take_reading(walk.root, fault, "it is read as the list");
            }
            several(reader, node, Path::Sequence, walk)?
        }
        (_, [("alternativePath", list)]) => several(reader, *list, Path::Alternative, walk)?,
        (_, [(name, inner)]) => {
            let inner = Box::new(part_of_path(reader, *inner, walk)?);
            match *name {
                "inversePath" => Path::Inverse(inner),
                "zeroOrMorePath" => Path::ZeroOrMore(inner),
                "oneOrMorePath" => Path::OneOrMore(inner),
                _ => Path::ZeroOrOne(inner),
            }
        }
        (_, []) => return Err(Fault::IllFormed(format!("{} is not a path", index.show(node)))),
        _ => return Err(Fault::IllFormed("one node of a path has several operators".into())),
    };
    walk.ancestors.pop();
    Ok(path)
}

/// A sequence or an alternative.
fn several(
    reader: &mut Reader<'_, '_>,
    list: SourceNode,
    combine: fn(Vec<Path>) -> Path,
    walk: &mut PathProgress<'_>,
) -> Reading<Path> {
    if !reader.index.looks_like_list(list) {
        return Err(Fault::IllFormed("sh:alternativePath takes one list, written ( … )".into()));
    }
    match reader.list(&walk.root.with_object(list))?.as_slice() {
        [] => Err(Fault::IllFormed("a list of paths is empty".into())),
        [only] => {
            let fault = "a list of paths needs at least two members";
            reader.take_reading(walk.root, fault, "it is read as its one member");
            part_of_path(reader, only.object, walk)
        }
        members => {
            let paths = members.iter().map(|member| part_of_path(reader, member.object, walk));
            paths.collect::<Reading<_>>().map(combine)
        }
    }
}

fn enter(
    index: &ShapeIndex<'_>,
    node: SourceNode,
    walk: &mut PathProgress<'_>,
) -> Result<(), LoadError> {
    let location = || index.graph.location(walk.root);
    if walk.ancestors.contains(&node) {
        let message = "this path is cyclic: it contains itself".into();
        return Err(LoadError::Cyclic { location: location(), message });
    }
    if walk.ancestors.len() > MAX_DEPTH || walk.steps >= MAX_STEPS {
        let message =
            format!("a path may be nested {MAX_DEPTH} deep and have {MAX_STEPS} parts, at most");
        return Err(LoadError::Limit { location: location(), message });
    }
    walk.ancestors.push(node);
    walk.steps += 1;
    Ok(())
}
