//! Reading property paths.

use oxrdf::vocab::rdf;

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

impl Reader<'_, '_> {
    /// The path of a shape, if it has one.
    pub fn path_of(&mut self, shape: SourceNode) -> Reading<Option<Path>> {
        let Some((first, others)) = self.index.values(shape, "path").split_first() else {
            return Ok(None);
        };
        let (path, fault) = (self.whole_path(first)?, "sh:path has more than one value");
        for other in others {
            if self.whole_path(other)? != path {
                return Err(Fault::IllFormed(fault.into()));
            }
        }
        if let Some(second) = others.first() {
            self.take_reading(second, fault, "they are equal, and are read as one");
        }
        Ok(Some(path))
    }

    fn whole_path(&mut self, root: &Statement) -> Reading<Path> {
        let mut walk = PathProgress { root, ancestors: Vec::new(), steps: 0 };
        let path = self.path(root.object, &mut walk);
        self.spend(walk.steps, root)?;
        path
    }

    fn path(&mut self, node: SourceNode, walk: &mut PathProgress<'_>) -> Reading<Path> {
        self.enter(node, walk)?;
        let index = self.index;
        let operators: Vec<_> = PATH_OPERATORS
            .into_iter()
            .flat_map(|name| index.values(node, name).iter().map(move |at| (name, at.object)))
            .collect();
        let path = match (index.iri(node), operators.as_slice()) {
            (Some(iri), _) if iri != rdf::NIL => {
                if index.looks_like_list(node) || !operators.is_empty() {
                    let name = index.show(node);
                    let message = format!(
                        "{name} is read as a predicate; only a blank node is a longer path"
                    );
                    self.report(DiagnosticKind::NoEffect, walk.root, message);
                }
                Path::Predicate(iri)
            }
            _ if index.looks_like_list(node) => {
                if !operators.is_empty() {
                    let fault = "a path is both a list and something else";
                    self.take_reading(walk.root, fault, "it is read as the list");
                }
                self.several(node, Path::Sequence, walk)?
            }
            (_, [("alternativePath", list)]) => self.several(*list, Path::Alternative, walk)?,
            (_, [(name, inner)]) => {
                let inner = Box::new(self.path(*inner, walk)?);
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
        &mut self,
        list: SourceNode,
        combine: fn(Vec<Path>) -> Path,
        walk: &mut PathProgress<'_>,
    ) -> Reading<Path> {
        if !self.index.looks_like_list(list) {
            return Err(Fault::IllFormed(
                "sh:alternativePath takes one list, written ( … )".into(),
            ));
        }
        match self.list(&walk.root.with_object(list))?.as_slice() {
            [] => Err(Fault::IllFormed("a list of paths is empty".into())),
            [only] => {
                let fault = "a list of paths needs at least two members";
                self.take_reading(walk.root, fault, "it is read as its one member");
                self.path(only.object, walk)
            }
            members => {
                let paths = members.iter().map(|member| self.path(member.object, walk));
                paths.collect::<Reading<_>>().map(combine)
            }
        }
    }

    fn enter(&self, node: SourceNode, walk: &mut PathProgress<'_>) -> Result<(), LoadError> {
        let location = || self.index.graph.location(walk.root);
        if walk.ancestors.contains(&node) {
            let message = "this path is cyclic: it contains itself".into();
            return Err(LoadError::Cyclic { location: location(), message });
        }
        if walk.ancestors.len() > MAX_DEPTH || walk.steps >= MAX_STEPS {
            let message = format!(
                "a path may be nested {MAX_DEPTH} deep and have {MAX_STEPS} parts, at most"
            );
            return Err(LoadError::Limit { location: location(), message });
        }
        walk.ancestors.push(node);
        walk.steps += 1;
        Ok(())
    }
}
