//! The result of checking a document.

use std::collections::BTreeMap;

use crate::analysis::{Evidence, Label, Subject, Unknown};
use crate::budget::Limit;
use crate::prover::Stats;

/// The defects of a document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// A cause stands before its consequences; otherwise the gravest come first.
    pub findings: Vec<Finding>,
    /// What may be a defect and could not be decided.
    pub undecided: Vec<OpenQuestion>,
    /// The work that it took.
    #[doc(hidden)]
    pub stats: Stats,
}

impl Check {
    /// What is known when a limit ends the run before any result is in: nothing.
    #[doc(hidden)]
    pub fn cut_off(document: &str, limit: Limit) -> Self {
        let question = OpenQuestion {
            rule: Rule::UnsatisfiableDocument,
            level: Level::Error,
            subject: Subject::default(),
            message: "the document was not checked".into(),
            label: Label::whole_document(document),
            reason: limit.into(),
            key: String::new(),
        };
        Self { findings: Vec::new(), undecided: vec![question], stats: Stats::default() }
    }
}

/// A defect that was proved, confirmed on a graph, or read off the text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of defect it is.
    pub rule: Rule,
    /// The level that the rule was given. A value that is impossible only within an alternative or
    /// a qualified value shape is at most a warning.
    pub level: Level,
    /// The shape and the path.
    pub subject: Subject,
    /// The defect in plain words, without the name of the shape.
    pub message: String,
    /// The main place first, then a smallest set of constraints that bring it about. Never empty.
    pub labels: Vec<Label>,
    /// What to know or to do about it.
    pub help: Option<String>,
    /// For the rules on recursion, a graph on which it shows.
    pub example: Option<Evidence>,
    /// The index of the earlier finding that this one follows from.
    pub cause: Option<usize>,
    /// Identifies the finding whatever its line, its file and the labels of blank nodes.
    pub key: String,
}

/// A possible defect that was neither proved nor ruled out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OpenQuestion {
    /// The rule that may apply.
    pub rule: Rule,
    /// The level that a finding would have.
    pub level: Level,
    /// The shape and the path.
    pub subject: Subject,
    /// What is open, in plain words.
    pub message: String,
    /// The place that it is about.
    pub label: Label,
    /// Why it is open.
    pub reason: Unknown,
    /// Identifies the question whatever its line, its file and the labels of blank nodes.
    pub key: String,
}

/// How grave a finding is, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// The document cannot mean what it says.
    Error,
    /// It probably does not mean what its author thinks.
    Warning,
    /// It could be shorter.
    Note,
}

impl Level {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// A sort of defect. One that tends to cause another comes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// The shapes graph breaks a syntax rule of SHACL.
    IllFormed,
    /// Something looks like a term of SHACL and is none.
    UnknownTerm,
    /// A shape is used and never described.
    UndefinedShape,
    /// No node can conform to a shape.
    UnsatisfiableShape,
    /// No valid graph has a focus node for a target.
    UnsatisfiableTarget,
    /// No graph is valid.
    UnsatisfiableDocument,
    /// An optional property can have no value.
    ImpossibleValue,
    /// A member of `sh:or`, `sh:xone` or `sh:in` can never be used.
    DeadAlternative,
    /// A constraint is always met.
    VacuousConstraint,
    /// The well-founded semantics rejects cyclic data that most validators accept.
    RecursionRejectsCycles,
    /// Recursion through negation can leave a shape neither true nor false.
    RecursionCanBeUndefined,
    /// Other constraints imply a constraint.
    RedundantConstraint,
    /// Something looks like a term of RDF, RDFS, OWL or XSD and is none.
    MisspeltTerm,
    /// A term stands where it does not do what its name suggests.
    MisusedTerm,
    /// The ontology does not declare a term of its namespace.
    UndeclaredTerm,
    /// An `sh:or` or `sh:xone` does not make the choice that it seems to.
    MisleadingUnion,
    /// A stricter constraint leaves another nothing to do.
    OverruledConstraint,
    /// No result can have a message.
    UnusedMessage,
    /// A result is graver than the shape that fails says.
    UnusedSeverity,
    /// No target leads to a shape.
    UnusedShape,
    /// A shape is a subclass of another, and inherits nothing.
    SubclassOfShape,
}

impl Rule {
    /// Every rule.
    #[doc(hidden)]
    pub const ALL: [Self; 21] = [
        Self::IllFormed,
        Self::UnknownTerm,
        Self::UndefinedShape,
        Self::UnsatisfiableShape,
        Self::UnsatisfiableTarget,
        Self::UnsatisfiableDocument,
        Self::ImpossibleValue,
        Self::DeadAlternative,
        Self::VacuousConstraint,
        Self::RecursionRejectsCycles,
        Self::RecursionCanBeUndefined,
        Self::RedundantConstraint,
        Self::MisspeltTerm,
        Self::MisusedTerm,
        Self::UndeclaredTerm,
        Self::MisleadingUnion,
        Self::OverruledConstraint,
        Self::UnusedMessage,
        Self::UnusedSeverity,
        Self::UnusedShape,
        Self::SubclassOfShape,
    ];

    /// The stable name.
    pub fn name(self) -> &'static str {
        match self {
            Self::IllFormed => "ill-formed",
            Self::UnknownTerm => "unknown-term",
            Self::UndefinedShape => "undefined-shape",
            Self::UnsatisfiableShape => "unsatisfiable-shape",
            Self::UnsatisfiableTarget => "unsatisfiable-target",
            Self::UnsatisfiableDocument => "unsatisfiable-document",
            Self::ImpossibleValue => "impossible-value",
            Self::DeadAlternative => "dead-alternative",
            Self::VacuousConstraint => "vacuous-constraint",
            Self::RecursionRejectsCycles => "recursion-rejects-cycles",
            Self::RecursionCanBeUndefined => "recursion-can-be-undefined",
            Self::RedundantConstraint => "redundant-constraint",
            Self::MisspeltTerm => "misspelt-term",
            Self::MisusedTerm => "misused-term",
            Self::UndeclaredTerm => "undeclared-term",
            Self::MisleadingUnion => "misleading-union",
            Self::OverruledConstraint => "overruled-constraint",
            Self::UnusedMessage => "unused-message",
            Self::UnusedSeverity => "unused-severity",
            Self::UnusedShape => "unused-shape",
            Self::SubclassOfShape => "subclass-of-shape",
        }
    }

    /// What the rule finds, in one sentence.
    pub fn summary(self) -> &'static str {
        match self {
            Self::IllFormed => "The shapes graph breaks a syntax rule of SHACL.",
            Self::UnknownTerm => "Something looks like a term of SHACL and is none.",
            Self::UndefinedShape => "A shape is used and never described.",
            Self::UnsatisfiableShape => "No node can conform to a shape.",
            Self::UnsatisfiableTarget => "No valid graph has a focus node for a target.",
            Self::UnsatisfiableDocument => "No graph is valid.",
            Self::ImpossibleValue => "An optional property can have no value.",
            Self::DeadAlternative => "A member of sh:or, sh:xone or sh:in can never be used.",
            Self::VacuousConstraint => "A constraint is always met.",
            Self::RecursionRejectsCycles => "Cyclic data that most validators accept is invalid.",
            Self::RecursionCanBeUndefined => "A shape can be neither true nor false.",
            Self::RedundantConstraint => "Other constraints imply a constraint.",
            Self::MisspeltTerm => {
                "Something looks like a term of RDF, RDFS, OWL or XSD and is none."
            }
            Self::MisusedTerm => "A term stands where it does not do what its name suggests.",
            Self::UndeclaredTerm => "The ontology does not declare a term of its namespace.",
            Self::MisleadingUnion => {
                "An sh:or or sh:xone does not make the choice that it seems to."
            }
            Self::OverruledConstraint => "A stricter constraint leaves another nothing to do.",
            Self::UnusedMessage => "No result can have a message.",
            Self::UnusedSeverity => "A result is graver than the shape that fails says.",
            Self::UnusedShape => "No target leads to a shape.",
            Self::SubclassOfShape => "A shape is a subclass of another, and inherits nothing.",
        }
    }

    /// Whether its findings are read off the text, whatever the shapes mean.
    pub(crate) fn is_textual(self) -> bool {
        use Rule::*;
        matches!(self, IllFormed | UnknownTerm | UndefinedShape | MisspeltTerm | MisusedTerm)
            || matches!(self, UndeclaredTerm | UnusedMessage | UnusedSeverity | UnusedShape)
            || self == SubclassOfShape
    }

    /// The level that it has unless it is given another.
    pub fn default_level(self) -> Level {
        match self {
            Self::IllFormed
            | Self::UnsatisfiableShape
            | Self::UnsatisfiableTarget
            | Self::UnsatisfiableDocument
            | Self::ImpossibleValue => Level::Error,
            Self::RedundantConstraint => Level::Note,
            _ => Level::Warning,
        }
    }
}

/// The rules to apply, with their levels. By default, all but the notes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rules(BTreeMap<Rule, Level>);

impl Default for Rules {
    fn default() -> Self {
        let mut rules = Self::with_notes();
        rules.0.retain(|_, level| *level != Level::Note);
        rules
    }
}

impl Rules {
    /// Every rule, at its default level.
    pub fn with_notes() -> Self {
        Self(Rule::ALL.into_iter().map(|rule| (rule, rule.default_level())).collect())
    }

    /// Gives a rule a level, or with `None` turns it off.
    pub fn set(&mut self, rule: Rule, level: Option<Level>) {
        match level {
            Some(level) => self.0.insert(rule, level),
            None => self.0.remove(&rule),
        };
    }

    /// The level of a rule that is on.
    pub fn level(&self, rule: Rule) -> Option<Level> {
        self.0.get(&rule).copied()
    }
}
