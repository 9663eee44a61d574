//! Spelling out a part of the shapes graph, for the `meaning` of an opaque constraint.
//!
//! Soundness rests on one thing: two equal texts describe isomorphic subgraphs. Blank nodes are
//! numbered as the text meets them, so that holds in any order of writing. The order is chosen by
//! a hash of each node's structure only so that equal subgraphs usually get equal texts.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use indexmap::IndexSet;
use oxrdf::vocab::rdfs;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};

use super::ShapeId;
use super::index::ShapeIndex;
use super::vocabulary::{self, Property};
use crate::rdf::{SourceNode, Statement};

/// What defines a function of SHACL's advanced features or of SHACL-JS.
const FUNCTION_PROPERTIES: [&str; 4] = ["parameter", "select", "ask", "jsFunctionName"];

/// The text of some statements and of all that hangs from them, and the shapes where it stops.
pub struct Description {
    pub text: String,
    pub mentions: Vec<ShapeId>,
}

/// Describes the predicates and objects of `statements`, without labels and messages.
pub fn describe(
    index: &ShapeIndex<'_>,
    whole: &LazyFingerprint,
    statements: &[&Statement],
) -> Description {
    let mut writer = Writer::new(index, DescriptionDepth::UpToShapes);
    writer.write_statements(statements.to_vec(), ValueUse::Reference);
    writer.write_pending();
    if writer.needs_whole_graph {
        let whole = whole.get_or_init(|| Fingerprint::new(index));
        let shape = whole.name(index, statements[0].subject);
        writer.text += &format!("\ngraph={} shape={shape}", whole.digest);
    }
    Description { text: writer.text, mentions: writer.mentions.into_iter().collect() }
}

/// It is worked out only if something reads the shapes graph.
pub type LazyFingerprint = OnceCell<Fingerprint>;

/// The whole graph in a few bytes. Graphs with one digest are isomorphic, by their `numbers`.
pub struct Fingerprint {
    pub digest: String,
    /// A number for each blank node.
    numbers: FxHashMap<SourceNode, usize>,
}

impl Fingerprint {
    pub fn new(index: &ShapeIndex<'_>) -> Self {
        let graph = index.graph;
        let mut writer = Writer::new(index, DescriptionDepth::Everything);
        let objects: FxHashSet<_> = graph.statements().iter().map(|at| at.object).collect();
        let subjects: IndexSet<_> = graph.statements().iter().map(|at| at.subject).collect();
        let mut subjects: Vec<_> = subjects.into_iter().collect();
        // A blank node is best numbered from the node that it hangs from.
        subjects.sort_by_cached_key(|&node| {
            let is_blank = graph[node].is_blank_node();
            (is_blank, is_blank && objects.contains(&node), writer.hash(node))
        });
        for subject in subjects {
            writer.text.push('\n');
            writer.write_node(subject, ValueUse::Constant);
            if graph[subject].is_named_node() {
                writer.write_statements(graph.about(subject).collect(), ValueUse::Constant);
            }
            writer.write_pending();
        }
        let digest =
            Sha256::digest(&writer.text).iter().map(|byte| format!("{byte:02x}")).collect();
        let numbers = writer.numbered.iter().enumerate().map(|(number, (node, _))| (*node, number));
        Self { digest, numbers: numbers.collect() }
    }

    /// A name that the node has in every graph with this digest.
    pub fn name(&self, index: &ShapeIndex<'_>, node: SourceNode) -> String {
        let number = self.numbers.get(&node);
        number.map_or_else(|| quoted(&index.graph[node]), |number| format!("_:{number}"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum DescriptionDepth {
    UpToShapes,
    Everything,
}

/// Whether a value stands for itself, or for what the graph says about it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ValueUse {
    Constant,
    Reference,
}

struct Writer<'a, 'g> {
    index: &'a ShapeIndex<'g>,
    extent: DescriptionDepth,
    text: String,
    mentions: IndexSet<ShapeId>,
    numbered: IndexSet<(SourceNode, ValueUse)>,
    pending: VecDeque<usize>,
    hashes: FxHashMap<SourceNode, u64>,
    needs_whole_graph: bool,
}

impl<'a, 'g> Writer<'a, 'g> {
    fn new(index: &'a ShapeIndex<'g>, extent: DescriptionDepth) -> Self {
        Self {
            index,
            extent,
            text: String::new(),
            mentions: IndexSet::new(),
            numbered: IndexSet::new(),
            pending: VecDeque::new(),
            hashes: FxHashMap::default(),
            needs_whole_graph: false,
        }
    }

    fn write_pending(&mut self) {
        while let Some(number) = self.pending.pop_front() {
            let (node, position) = self.numbered[number];
            self.text += &format!("\n_:{number}");
            self.write_statements(self.statements(node).collect(), position);
        }
    }

    fn write_statements(&mut self, mut statements: Vec<&Statement>, within: ValueUse) {
        let graph = self.index.graph;
        if statements.len() > 1 {
            statements.sort_by_cached_key(|s| (self.hash(s.predicate), self.hash(s.object)));
        }
        for statement in statements {
            self.needs_whole_graph |= self.reaches_out(statement);
            self.text += &format!(" {} ", quoted(&graph[statement.predicate]));
            self.write_node(statement.object, self.position(statement.predicate, within));
        }
    }

    fn write_node(&mut self, node: SourceNode, position: ValueUse) {
        let term = &self.index.graph[node];
        if self.extent == DescriptionDepth::UpToShapes
            && let Some(shape) = self.index.shape(node)
            && (position == ValueUse::Reference || term.is_blank_node())
        {
            // An extension may use a shape's name as well as its meaning.
            let name = if term.is_blank_node() { String::new() } else { quoted(term) };
            self.text += &format!("{name}#{}", self.mentions.insert_full(shape).0);
            return;
        }
        if !term.is_blank_node() {
            self.text += &quoted(term);
        }
        if term.is_blank_node() || self.is_definition(node, position) {
            let (number, is_new) = self.numbered.insert_full((node, position));
            self.text += &format!("_:{number}");
            self.pending.extend(is_new.then_some(number));
        }
    }

    /// Whether a name stands for a list, a query, a function or the like in this graph.
    fn is_definition(&self, node: SourceNode, position: ValueUse) -> bool {
        self.extent == DescriptionDepth::UpToShapes
            && (self.index.looks_like_list(node)
                || position == ValueUse::Reference
                    && self.statements(node).any(|s| self.index.local(s.predicate).is_some()))
    }

    fn position(&self, predicate: SourceNode, within: ValueUse) -> ValueUse {
        let is_constant = self.index.local(predicate).is_some_and(vocabulary::takes_data_terms);
        if is_constant { ValueUse::Constant } else { within }
    }

    /// Whether the effect of a statement depends on parts of the graph that do not hang from it.
    fn reaches_out(&self, at: &Statement) -> bool {
        let index = self.index;
        match index.local(at.predicate) {
            Some("closed") => index.local(at.object) == Some("ByTypes"),
            Some(name) => matches!(name, "nodeByExpression" | "uniqueValuesFor"),
            // A node expression calls a function by using it as a predicate.
            None => FUNCTION_PROPERTIES.iter().any(|name| index.has(at.predicate, name)),
        }
    }

    fn statements(&self, node: SourceNode) -> impl Iterator<Item = &'g Statement> + use<'a, 'g> {
        let (index, extent) = (self.index, self.extent);
        index.graph.about(node).filter(move |statement| {
            extent != DescriptionDepth::UpToShapes || !is_annotation(index, statement.predicate)
        })
    }

    /// A hash of a term, or of what hangs from a blank node, that ignores labels and order.
    fn hash(&mut self, root: SourceNode) -> u64 {
        let graph = self.index.graph;
        let mut stack = vec![(root, false)];
        while let Some((node, children_done)) = stack.pop() {
            if children_done {
                let edges = self.statements(node).map(|statement| {
                    let edge = (&graph[statement.predicate], self.hashes[&statement.object]);
                    FxBuildHasher.hash_one(edge)
                });
                let hash = edges.fold(1, u64::wrapping_add);
                self.hashes.insert(node, hash);
            } else if let Entry::Vacant(entry) = self.hashes.entry(node) {
                let is_blank = graph[node].is_blank_node();
                // The 0 is what a cycle back to this node finds.
                let hash = if is_blank { 0 } else { FxBuildHasher.hash_one(&graph[node]) };
                entry.insert(hash);
                if is_blank
                    && (self.extent != DescriptionDepth::UpToShapes
                        || self.index.shape(node).is_none())
                {
                    stack.push((node, true));
                    stack.extend(self.statements(node).map(|statement| (statement.object, false)));
                }
            }
        }
        self.hashes[&root]
    }
}

/// A term whose end cannot be mistaken, even if it is an IRI with a `>` in it.
pub fn quoted(term: &oxrdf::Term) -> String {
    format!("{:?}", term.to_string())
}

fn is_annotation(index: &ShapeIndex<'_>, predicate: SourceNode) -> bool {
    let is_one_of = |names: &[_]| index.graph.iri(predicate).is_some_and(|p| names.contains(&p));
    index.local(predicate).and_then(vocabulary::property) == Some(Property::Annotation)
        || is_one_of(&[rdfs::LABEL, rdfs::COMMENT, rdfs::SEE_ALSO, rdfs::IS_DEFINED_BY])
}
