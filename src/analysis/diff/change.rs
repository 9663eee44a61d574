//! The result of comparing two versions of a document.

use oxrdf::NamedNode;

use super::impact::Impact;
use crate::analysis::parts::{Element, Key};
use crate::analysis::{Evidence, Label, Subject, Unknown};
use crate::budget::Limit;
use crate::prover::Stats;
use crate::rdf::Location;

/// Every change in meaning from one version to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diff {
    /// Those of one shape stand together, and shapes with graver changes come first.
    pub changes: Vec<Change>,
    /// The classes and predicates that moved to another namespace.
    pub renames: Vec<Rename>,
    /// The edits that did not count, and other things for a reviewer to know.
    pub notes: Vec<Note>,
    /// How many constraints of the new version were proved to reject nothing that was valid.
    pub compatible: usize,
    /// The work that it took.
    #[doc(hidden)]
    pub stats: Stats,
}

/// One constraint or target whose meaning differs, in one direction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// Which data it affects.
    pub kind: ChangeKind,
    /// The shape and the path.
    pub subject: Subject,
    /// The constraint component, or the property that declares a target, a severity or the like.
    pub component: Option<NamedNode>,
    /// What changed, in plain words, without the name of the shape.
    pub message: String,
    /// The main place first. Never empty.
    pub labels: Vec<Label>,
    /// Where it shows in the new version: for what is gone, the shape that had it.
    pub anchor: Location,
    /// The targets that lead to it, the nearest first, less those at which it was proved to make
    /// no difference.
    pub targets: Vec<String>,
    /// How many more of them there are than are listed.
    pub more_targets: usize,
    /// A graph that is valid under one version and, because of this change, not under the other.
    /// An unknown change has one if it is only open whether it is breaking or an extension.
    pub counterexample: Option<Evidence>,
    /// Why the kind is unknown.
    pub reason: Option<Unknown>,
    /// Identifies the change whatever its line, its file and the labels of blank nodes.
    pub key: String,
    /// The gravest `sh:resultSeverity` that it can give or take away. None for a whole document.
    pub severity: Option<NamedNode>,
    /// The index of the rename that it follows from.
    pub rename: Option<usize>,
    /// What it does to some data, once that is measured.
    pub(crate) impact: Option<Impact>,
    /// If the counterexample is about one shape and not the targets: its node and that shape.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only reports read it"))]
    pub(crate) conformer: Option<[String; 2]>,
    pub(super) origin: ChangeOrigin,
}

/// The parts of the documents that a change is about.
#[derive(Clone, Debug, Default)]
pub(super) struct ChangeOrigin {
    /// Whether it is the new version that rejects more.
    pub rejects: bool,
    /// What was edited, as the old version has it and as the new one does.
    pub edited: [Option<Element>; 2],
    /// What rejects more because of that, in the version that does.
    pub blamed: Vec<Element>,
}

/// Constrained classes and predicates that kept their local names and changed their namespace.
/// Data with the old names is no longer checked for them, so this calls for a major version.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rename {
    /// The old namespace.
    pub from: String,
    /// The new namespace.
    pub to: String,
    /// Each name as it was, and as it is.
    pub terms: Vec<(NamedNode, NamedNode)>,
    /// The move in plain words.
    pub message: String,
    /// Where the first name stands in the new version, and in the old one.
    pub labels: Vec<Label>,
    /// Identifies it in a baseline.
    pub key: String,
    /// The whole document.
    #[doc(hidden)]
    pub subject: Subject,
    /// The arguments of `--rename` that undo it.
    pub(crate) arguments: Vec<String>,
    /// The names and namespaces that those arguments stand for.
    pub(super) undoing: Vec<(String, String)>,
}

/// Something that is no change in meaning, and that a reviewer should know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub kind: NoteKind,
    /// The shape and the path.
    pub subject: Subject,
    /// In plain words, without the name of the shape.
    pub message: String,
    /// The main place first. Never empty.
    pub labels: Vec<Label>,
    /// Where it shows in the new version.
    pub anchor: Location,
    /// Identifies it whatever its line.
    pub key: String,
}

/// What a note is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NoteKind {
    /// If only violations counted, the next version would be another.
    Threshold,
    /// A single name seems to have taken the place of another.
    PossibleRename,
    /// A shape has another severity.
    Severity,
    /// A shape that is defined elsewhere was switched on or off, or given a severity.
    UndefinedShape,
    /// A shape was edited that no target leads to, or that is deactivated.
    NoTarget,
    /// An `sh:rule` was edited.
    Rule,
    /// An `sh:defaultValue` was edited.
    DefaultValue,
    /// A term was added that looks like one of SHACL and is none.
    UnknownTerm,
    /// An edit would be a change if only violations counted.
    ViolationsOnly,
    /// An edit of names that moved would be breaking if they had stayed.
    BehindRename,
}

impl NoteKind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Threshold => "threshold",
            Self::PossibleRename => "possible-rename",
            Self::Severity => "severity",
            Self::UndefinedShape => "undefined-shape",
            Self::NoTarget => "no-target",
            Self::Rule => "rule",
            Self::DefaultValue => "default-value",
            Self::UnknownTerm => "unknown-term",
            Self::ViolationsOnly => "violations-only",
            Self::BehindRename => "behind-rename",
        }
    }
}

impl Note {
    pub(super) fn new(
        kind: NoteKind,
        subject: Subject,
        message: String,
        labels: Vec<Label>,
    ) -> Self {
        let key = Key::new(kind.name()).text(&subject.name).text(&message).finish();
        Self { kind, subject, message, anchor: labels[0].location.clone(), labels, key }
    }
}

impl Change {
    /// An unknown change of the new version as a whole.
    pub(crate) fn unknown(new: &str, message: &str, reason: Unknown, key: String) -> Self {
        let label = Label::whole_document(new);
        Self {
            kind: ChangeKind::Unknown,
            subject: Subject::default(),
            component: None,
            message: message.into(),
            anchor: label.location.clone(),
            labels: vec![label],
            targets: Vec::new(),
            more_targets: 0,
            counterexample: None,
            reason: Some(reason),
            key,
            severity: None,
            rename: None,
            impact: None,
            conformer: None,
            origin: ChangeOrigin::default(),
        }
    }

    /// Whether it affects some node of the data that it was measured on.
    pub(crate) fn hits_data(&self) -> bool {
        self.impact.as_ref().is_some_and(|impact| impact.count > 0)
    }
}

/// Which data a change affects, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Data that keeps to the old version's predicates and classes was valid, and is not now.
    Breaking,
    /// It could not be decided.
    Unknown,
    /// Only data with other predicates or classes can have become invalid.
    Extension,
    /// Invalid data became valid.
    Relaxing,
}

impl ChangeKind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Breaking => "breaking",
            Self::Unknown => "unknown",
            Self::Extension => "extension",
            Self::Relaxing => "relaxing",
        }
    }
}

/// The part of the version number that the changes call for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bump {
    /// Some change is breaking, or there is a rename.
    Major,
    /// None is known to be breaking, and some change is unknown.
    Unknown,
    /// There are only extensions and relaxing changes.
    Minor,
    /// The two versions accept the same graphs.
    None,
}

impl Bump {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Major => "major",
            Self::Unknown => "unknown",
            Self::Minor => "minor",
            Self::None => "none",
        }
    }
}

impl Diff {
    /// What is known when a limit ends the run before any result is in: nothing.
    #[doc(hidden)]
    pub fn cut_off(new: &str, limit: Limit) -> Self {
        let message = "the two versions were not compared";
        let change = Change::unknown(new, message, limit.into(), String::new());
        let (renames, notes) = Default::default();
        Self { changes: vec![change], renames, notes, compatible: 0, stats: Stats::default() }
    }

    /// The part of the version number that the changes call for.
    pub fn bump(&self) -> Bump {
        match self.changes.iter().map(|change| change.kind).min() {
            _ if !self.renames.is_empty() => Bump::Major,
            Some(ChangeKind::Breaking) => Bump::Major,
            Some(ChangeKind::Unknown) => Bump::Unknown,
            Some(ChangeKind::Extension | ChangeKind::Relaxing) => Bump::Minor,
            None => Bump::None,
        }
    }
}
