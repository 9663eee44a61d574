//! Reads the value of one statement, under the policy for what is ill-formed.
//!
//! Reading a value either succeeds, perhaps with a warning that it took the one obvious reading,
//! or ends in a [`Fault`]. A fault never drops a constraint: it becomes an opaque one, or it ends
//! the load.

use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, NamedNode, Term};
use rustc_hash::FxHashMap;

use super::index::{NotAList, ShapeIndex};
use super::meaning::{LazyFingerprint, describe};
use super::templates::Templates;
use super::{
    Component, Constraint, Diagnostic, DiagnosticKind, LoadError, Opaque, OpaqueKind, Path, Shape,
    ShapeId,
};
use crate::rdf::{SourceNode, Statement};
use crate::terms::{Pattern, TermSet};

/// Shapes can share a list or a path, and each gets its own copy. This many members and steps may
/// be made beyond the size of the graph.
const MAX_COPIES: usize = 5_000_000;

/// The largest count or length that is read as a number. No graph in a machine reaches it.
pub const MAX_COUNT: u64 = 1_000_000_000_000_000_000;

/// Why a value was not read.
pub enum Fault {
    /// It has no obvious reading; the text says what is wrong.
    IllFormed(String),
    /// It belongs to an extension of SHACL; the text says which.
    Unsupported(String),
    Fatal(LoadError),
}

pub type Reading<T> = Result<T, Fault>;

impl From<LoadError> for Fault {
    fn from(error: LoadError) -> Self {
        Self::Fatal(error)
    }
}

/// The shape that is being read.
#[derive(Clone, Copy)]
pub struct CurrentShape<'a> {
    pub node: SourceNode,
    pub path: Option<&'a Path>,
}

impl CurrentShape<'_> {
    pub fn needs_path(self, name: &str) -> Reading<()> {
        match self.path {
            Some(_) => Ok(()),
            None => Err(Fault::IllFormed(format!("sh:{name} needs a shape with an sh:path"))),
        }
    }
}

pub struct Reader<'a, 'g> {
    pub index: &'a ShapeIndex<'g>,
    pub templates: &'a Templates,
    pub fingerprint: LazyFingerprint,
    pub diagnostics: Vec<Diagnostic>,
    patterns: FxHashMap<(&'g str, &'g str), Result<Pattern, String>>,
    /// The lists of `sh:in`, by their first cells.
    term_sets: FxHashMap<SourceNode, TermSet>,
    /// The shape that is being read. It answers for the queries and lists that it uses.
    pub current: Option<ShapeId>,
    /// The shapes that spell out shorthand. Their ids follow those of the graph's shapes.
    pub added: Vec<Shape>,
    /// What `sh:closed sh:ByTypes` comes to, by the predicates that are allowed in any case.
    pub closed_by_types: FxHashMap<Vec<NamedNode>, [Component; 2]>,
    copies_left: usize,
}

impl<'a, 'g> Reader<'a, 'g> {
    pub fn new(index: &'a ShapeIndex<'g>, templates: &'a Templates) -> Self {
        Self {
            index,
            templates,
            fingerprint: LazyFingerprint::default(),
            diagnostics: Vec::new(),
            patterns: FxHashMap::default(),
            term_sets: FxHashMap::default(),
            current: None,
            added: Vec::new(),
            closed_by_types: FxHashMap::default(),
            copies_left: MAX_COPIES + index.graph.statements().len(),
        }
    }

    pub fn report(&mut self, kind: DiagnosticKind, at: &Statement, message: String) {
        let shape = self.index.shape(at.subject).or(self.current);
        let locations = vec![self.index.graph.location(at)];
        self.diagnostics.push(Diagnostic { kind, message, shape, locations });
    }

    /// Warns that a statement is ill-formed, and says which obvious reading it gets.
    pub fn take_reading(&mut self, at: &Statement, fault: &str, reading: &str) {
        let message = format!("{fault}; {reading}");
        self.report(DiagnosticKind::IllFormed { has_reading: true }, at, message);
    }

    /// The fault of a statement whose value is not what its predicate takes.
    pub fn expected(&self, at: &Statement, what: &str) -> Fault {
        Fault::IllFormed(self.mismatch(at, what))
    }

    pub fn mismatch(&self, at: &Statement, what: &str) -> String {
        let (parameter, value) = (self.index.show(at.predicate), self.index.show(at.object));
        format!("{parameter} takes {what}, not {value}")
    }

    /// Reports a fault at the first of `statements`, and makes the atom that stands for them all.
    pub fn opaque(
        &mut self,
        fault: Fault,
        component: NamedNode,
        path: Option<&Path>,
        statements: &[&Statement],
    ) -> Result<Opaque, LoadError> {
        let kind = self.leave_out(fault, statements[0])?;
        let description = describe(self.index, &self.fingerprint, statements);
        let path = path.map(Path::to_string);
        let meaning = format!("{component} {path:?}{}", description.text);
        self.spend(meaning.len() / size_of::<Term>(), statements[0])?;
        Ok(Opaque { component, meaning, mentions: description.mentions, kind })
    }

    /// Reports the fault that keeps a constraint or a target from being evaluated.
    pub fn leave_out(&mut self, fault: Fault, at: &Statement) -> Result<OpaqueKind, LoadError> {
        let (kind, diagnostic, reason) = match fault {
            Fault::IllFormed(reason) => {
                (OpaqueKind::IllFormed, DiagnosticKind::IllFormed { has_reading: false }, reason)
            }
            Fault::Unsupported(reason) => {
                (OpaqueKind::Unsupported, DiagnosticKind::Unsupported, reason)
            }
            Fault::Fatal(error) => return Err(error),
        };
        let message = format!("{reason}; proofs treat it as unknown, and validation leaves it out");
        self.report(diagnostic, at, message);
        Ok(kind)
    }

    /// Accounts for members or steps that are copied out of the graph.
    pub fn spend(&mut self, copies: usize, at: &Statement) -> Result<(), LoadError> {
        self.copies_left =
            self.copies_left.checked_sub(copies).ok_or_else(|| LoadError::Limit {
                location: self.index.graph.location(at),
                message: format!(
                    "shared lists, paths and queries expand to more than {MAX_COPIES} parts"
                ),
            })?;
        Ok(())
    }

    /// The members of the list that is a statement's object.
    pub fn list(&mut self, at: &Statement) -> Reading<Vec<&'g Statement>> {
        let index = self.index;
        let fault = match index.list(at.object) {
            Ok(members) => {
                self.spend(members.len(), at)?;
                return Ok(members);
            }
            Err(fault) => fault,
        };
        let (parameter, value) = (index.show(at.predicate), index.show(at.object));
        let mut values = index.graph.about(at.subject).filter(|s| s.predicate == at.predicate);
        Err(Fault::IllFormed(if fault == NotAList::Cyclic {
            let message = format!("the list of {parameter} is cyclic");
            return Err(LoadError::Cyclic { location: index.graph.location(at), message }.into());
        } else if index.looks_like_list(at.object) {
            format!("the list of {parameter} has a cell without exactly one rdf:first and rdf:rest")
        } else if index.graph[at.object].is_named_node() && values.nth(1).is_none() {
            format!("{parameter} takes a list, and the document does not define {value} as one")
        } else {
            format!("{parameter} takes one list, written ( … )")
        }))
    }

    /// The members of that list as a set, which all shapes with the same list share.
    pub fn terms(&mut self, at: &Statement) -> Reading<TermSet> {
        if let Some(known) = self.term_sets.get(&at.object) {
            return Ok(known.clone());
        }
        let graph = self.index.graph;
        let members = self.list(at)?.into_iter().map(|at| &graph[at.object]);
        // The data has blank nodes of its own, and a counterexample could not name these.
        let terms: TermSet = members.filter(|term| !term.is_blank_node()).cloned().collect();
        self.term_sets.insert(at.object, terms.clone());
        Ok(terms)
    }

    /// For each member of that list, the statement with the member as its object.
    pub fn members(&mut self, at: &Statement) -> Reading<Vec<Statement>> {
        Ok(self.list(at)?.into_iter().map(|member| at.with_object(member.object)).collect())
    }

    /// A blank shape that the graph does not have, placed at the statement that it spells out.
    pub fn add_shape(
        &mut self,
        at: &Statement,
        path: Option<Path>,
        components: impl IntoIterator<Item = Component>,
    ) -> ShapeId {
        let (id, location) =
            (self.index.shapes.len() + self.added.len(), self.index.graph.location(at));
        let placed = |component| Constraint { component, location: location.clone() };
        let constraints = components.into_iter().map(placed).collect();
        let blank = Shape::new(BlankNode::new_unchecked(format!("spelt{id}")));
        self.added.push(Shape { location, path, constraints, ..blank });
        ShapeId(id as u32)
    }

    pub fn added_mut(&mut self, id: ShapeId) -> &mut Shape {
        &mut self.added[id.0 as usize - self.index.shapes.len()]
    }

    /// The shape that is a statement's object.
    pub fn shape(&self, at: &Statement) -> Reading<ShapeId> {
        self.index.shape(at.object).ok_or_else(|| self.expected(at, "a shape"))
    }

    /// The one value of a parameter that modifies another, if it has any.
    pub fn at_most_one(
        &self,
        subject: SourceNode,
        name: &'g str,
    ) -> Reading<Option<&'g Statement>> {
        match self.index.values(subject, name) {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => Err(Fault::IllFormed(format!("sh:{name} has more than one value"))),
        }
    }

    pub fn iri(&self, at: &Statement) -> Reading<NamedNode> {
        self.index.iri(at.object).ok_or_else(|| self.expected(at, "an IRI"))
    }

    /// A count or a length. Any that is above [`MAX_COUNT`] comes back as some number above it.
    pub fn count(&mut self, at: &Statement, is_lower_bound: bool) -> Reading<u64> {
        const WHAT: &str = "an integer";
        let literal = self.index.literal(at.object).ok_or_else(|| self.expected(at, WHAT))?;
        let text = literal.value().trim();
        let whole = match text.split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
            _ => text,
        };
        let digits = whole.strip_prefix(['+', '-']).unwrap_or(whole);
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(self.expected(at, WHAT));
        }
        let (count, has_minus) = (digits.parse().unwrap_or(u64::MAX), whole.starts_with('-'));
        if has_minus && count > 0 && !is_lower_bound {
            // By the standard no node meets it, but people write -1 for "no bound".
            return Err(self.expected(at, "an integer that is not negative"));
        }
        if literal.datatype() != xsd::INTEGER || literal.value() != whole {
            self.take_reading(at, &self.mismatch(at, WHAT), &format!("it is read as {whole}"));
        }
        Ok(if has_minus { 0 } else { count })
    }

    /// Whether a boolean turns its feature on. The standard asks for the very term `true`.
    pub fn boolean(&mut self, at: &Statement) -> Reading<bool> {
        const WHAT: &str = "true or false";
        let literal = self.index.literal(at.object).ok_or_else(|| self.expected(at, WHAT))?;
        match (literal.datatype(), literal.value()) {
            (xsd::BOOLEAN, "true") => Ok(true),
            (xsd::BOOLEAN, "false" | "0") => Ok(false),
            (xsd::BOOLEAN, "1") => {
                let statement = self.index.show_statement(at);
                let message = format!("{statement} has no effect; only the term true has");
                self.report(DiagnosticKind::NoEffect, at, message);
                Ok(false)
            }
            (_, text) => {
                let value = text.trim().to_lowercase().parse();
                let value = value.map_err(|_| self.expected(at, WHAT))?;
                self.take_reading(at, &self.mismatch(at, WHAT), &format!("it is read as {value}"));
                Ok(value)
            }
        }
    }

    /// Whether the one value of a boolean parameter is there and turns its feature on.
    pub fn switch(&mut self, subject: SourceNode, name: &'g str) -> Reading<bool> {
        self.at_most_one(subject, name)?.map_or(Ok(false), |at| self.boolean(at))
    }

    pub fn string(&mut self, at: &Statement) -> Reading<&'g str> {
        const WHAT: &str = "a plain string";
        let literal = self.index.literal(at.object).ok_or_else(|| self.expected(at, WHAT))?;
        if literal.datatype() != xsd::STRING {
            self.take_reading(at, &self.mismatch(at, WHAT), "its text is used");
        }
        Ok(literal.value())
    }

    pub fn pattern(&mut self, shape: SourceNode, at: &Statement) -> Reading<Pattern> {
        let source = self.string(at)?;
        let flags = self.at_most_one(shape, "flags")?.map_or(Ok(""), |at| self.string(at))?;
        let compiled = self.patterns.entry((source, flags));
        compiled.or_insert_with(|| Pattern::new(source, flags)).clone().map_err(|reason| {
            Fault::IllFormed(format!("{} is not valid: {reason}", self.index.show_statement(at)))
        })
    }
}
