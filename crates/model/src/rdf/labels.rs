//! Blank node labels that are the same in every run and differ between files.

use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashMap;

/// What a file is read as. A blank node of the shapes is never one of the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    Data,
    Shapes,
}

/// Relabels the blank nodes of one file.
///
/// With `b` for data and `s` for shapes, the `n`th unlabelled node of file `f` is `bn_f`, and the
/// node that it labels `x` is `bf-x`. The first file drops the `_f`, and the first data file keeps
/// every label that cannot be taken for one of these.
#[derive(Debug)]
pub struct BlankLabels {
    role: FileRole,
    file: usize,
    numbers: FxHashMap<BlankNode, usize>,
}

impl BlankLabels {
    pub fn new(role: FileRole, file: usize) -> Self {
        Self { role, file, numbers: FxHashMap::default() }
    }

    pub fn relabel(&mut self, mut triple: Triple) -> Triple {
        if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
            self.relabel_node(node);
        }
        if let Term::BlankNode(node) = &mut triple.object {
            self.relabel_node(node);
        }
        triple
    }

    pub(super) fn relabel_node(&mut self, node: &mut BlankNode) {
        let (letter, file) = (if self.role == FileRole::Data { 'b' } else { 's' }, self.file);
        let label = node.as_str();
        // Parsers give unlabelled nodes 128 random bits, and JSON-LD allows any text as a label.
        let random = node.as_ref().unique_id().is_some_and(|id| id > u64::MAX.into());
        let label = if random || oxrdf::BlankNodeRef::new(label).is_err() {
            let next = self.numbers.len() + 1;
            match (*self.numbers.entry(node.clone()).or_insert(next), file) {
                (number, 0) => format!("{letter}{number}"),
                (number, _) => format!("{letter}{number}_{file}"),
            }
        } else if (self.role, file) == (FileRole::Data, 0)
            && !matches!(label.as_bytes(), [b'b' | b's', b'0'..=b'9', ..])
        {
            return;
        } else {
            format!("{letter}{file}-{label}")
        };
        *node = BlankNode::new_unchecked(label);
    }
}
