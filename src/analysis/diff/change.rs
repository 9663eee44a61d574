//! The result of comparing two versions of a document.

use oxrdf::NamedNode;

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
}

impl Change {
    /// An unknown change of the new version as a whole.
    pub(super) fn unknown(new: &str, message: &str, reason: Unknown, key: String) -> Self {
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
        }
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
    /// Some change is breaking.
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
        Self { changes: vec![change], compatible: 0, stats: Stats::default() }
    }

    /// The part of the version number that the changes call for.
    pub fn bump(&self) -> Bump {
        match self.changes.iter().map(|change| change.kind).min() {
            Some(ChangeKind::Breaking) => Bump::Major,
            Some(ChangeKind::Unknown) => Bump::Unknown,
            Some(ChangeKind::Extension | ChangeKind::Relaxing) => Bump::Minor,
            None => Bump::None,
        }
    }
}
