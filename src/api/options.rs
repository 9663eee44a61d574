//! The choices that a caller can make.

use std::path::PathBuf;
use std::time::Duration;

use oxrdf::NamedNode;

use crate::budget::{Budget, Cancellation};
use crate::prover::Settings;
use crate::semantics::{Recursion, Severity};
use crate::shapes::{LeftOut, LoadOptions};

/// How documents are read, what makes a graph valid, and how hard to try.
///
/// The defaults are those of the command, except that there is no limit on time or memory.
///
/// ```
/// use std::time::Duration;
/// use shapeproof::{Options, Recursion};
///
/// let options = Options::new().recursion(Recursion::Greatest).timeout(Duration::from_secs(10));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) loading: LoadOptions,
    pub(super) left_out: LeftOut,
    pub(super) all_shapes: bool,
    pub(super) rules: bool,
    pub(super) one_pass: bool,
    pub(super) fixed_classes: bool,
    settings: Settings,
    timeout: Option<Duration>,
    memory_bytes: Option<u64>,
    cancellation: Cancellation,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// What relative IRIs resolve against. By default, `file:///` and the file's path below the
    /// directory that was named.
    pub fn base(mut self, iri: impl Into<String>) -> Self {
        self.loading.read.base = Some(iri.into());
        self
    }

    /// Adds a local file for the IRI of an `owl:imports` or of a JSON-LD context.
    pub fn import(mut self, iri: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        self.loading.read.imports.push((iri.into(), file.into()));
        self
    }

    /// Whether an ill-formed shape is an error, and not a warning.
    pub fn strict(mut self, strict: bool) -> Self {
        self.loading.strict = strict;
        self
    }

    /// What becomes of a constraint or a target that cannot be read or run.
    pub fn left_out(self, left_out: LeftOut) -> Self {
        Self { left_out, ..self }
    }

    /// How cycles of shapes are read.
    pub fn recursion(mut self, recursion: Recursion) -> Self {
        self.settings.semantics.recursion = recursion;
        self
    }

    /// Whether, where a graph can have several models, all must meet the targets.
    pub fn cautious(mut self, cautious: bool) -> Self {
        self.settings.semantics.cautious = cautious;
        self
    }

    /// The lowest severity that makes a graph invalid.
    pub fn severity(mut self, severity: Severity) -> Self {
        self.settings.semantics.severity = severity;
        self
    }

    /// Adds `rdfs:subClassOf` triples that are in every data graph, as (subclass, superclass).
    pub fn ontology(mut self, pairs: impl IntoIterator<Item = (NamedNode, NamedNode)>) -> Self {
        self.settings.semantics.ontology.extend(pairs);
        self
    }

    /// Whether each document's own `rdfs:subClassOf` triples count for that document. Where two
    /// documents differ in those, proofs have [`assumptions`](crate::assumptions).
    pub fn subclasses_in_shapes(mut self, count: bool) -> Self {
        self.settings.semantics.subclasses_in_shapes = count;
        self
    }

    /// Whether [`diff`](crate::diff) also compares the named shapes that no target reaches.
    pub fn all_shapes(self, all_shapes: bool) -> Self {
        Self { all_shapes, ..self }
    }

    /// Whether [`validate`](crate::validate()) applies `sh:rule` first.
    ///
    /// ```
    /// use shapeproof::{Options, Shapes, validate};
    ///
    /// let text = "PREFIX sh: <http://www.w3.org/ns/shacl#>
    ///     <S> sh:targetNode <a> ; sh:path <p> ; sh:minCount 1 ;
    ///         sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate <p> ; sh:object 1 ] .";
    /// let shapes = Shapes::parse("default.ttl", text, &Options::new())?;
    /// assert!(!validate(&shapes, [], &Options::new())?.conforms);
    /// assert!(validate(&shapes, [], &Options::new().rules(true))?.conforms);
    /// # Ok::<(), shapeproof::Error>(())
    /// ```
    pub fn rules(self, rules: bool) -> Self {
        Self { rules, ..self }
    }

    /// Whether each rule runs once, and not until nothing new is inferred.
    pub fn one_pass(self, one_pass: bool) -> Self {
        Self { one_pass, ..self }
    }

    /// Whether [`preserves`](crate::preserves) assumes that the data has no `rdfs:subClassOf` triples
    /// besides those of the ontology.
    pub fn fixed_classes(self, fixed_classes: bool) -> Self {
        Self { fixed_classes, ..self }
    }

    /// Whether infinite graphs count.
    pub fn infinite(mut self, count: bool) -> Self {
        self.settings.infinite = count;
        self
    }

    /// The largest graph that a bounded search tries.
    pub fn max_nodes(mut self, nodes: usize) -> Self {
        self.settings.max_nodes = nodes;
        self
    }

    /// The time that each call may take, after which what is left is unknown. Reading files does
    /// not stop for it.
    pub fn timeout(self, time: Duration) -> Self {
        Self { timeout: Some(time), ..self }
    }

    /// The resident size of the whole process above which what is left is unknown. It is measured
    /// on Linux only.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_bytes: Some(bytes), ..self }
    }

    /// What can end calls early. Reading files does not stop for it.
    ///
    /// ```
    /// use shapeproof::{Cancellation, Options, Shapes};
    ///
    /// let cancellation = Cancellation::new();
    /// let options = Options::new().cancellation(&cancellation);
    /// let v1 = Shapes::load(&["docs/examples/v1.ttl"], &options)?;
    /// let v2 = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
    /// cancellation.cancel();
    /// assert_eq!(shapeproof::implies(&v1, &v2, &options).holds(), None);
    /// # Ok::<(), shapeproof::Error>(())
    /// ```
    pub fn cancellation(self, cancellation: &Cancellation) -> Self {
        Self { cancellation: cancellation.clone(), ..self }
    }

    /// The settings for a call whose clock starts now.
    pub(super) fn start(&self) -> Settings {
        let budget = Budget::new(self.timeout, self.memory_bytes).cancelled_by(&self.cancellation);
        Settings { budget, ..self.settings.clone() }
    }
}
