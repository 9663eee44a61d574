//! One message, before it has a format: a headline, places in the source, notes and a graph.

use rustc_hash::FxHashSet;

use super::figure::Figure;
use super::text::abridged;
use crate::analysis::{
    ConfirmedGraph, Evidence, Failure, InfiniteGraph, Label, Subject, Unknown, Violation,
};
use crate::budget::Limit;
use crate::rdf::{Location, Prefixes};

/// The most places that a message shows.
pub(super) const PLACES_SHOWN: usize = 8;

/// The colour of a headline, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tone {
    Bad,
    Doubtful,
    /// Harmless to old data.
    Novel,
    Good,
    /// No verdict at all.
    Aside,
}

/// One message.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) tone: Tone,
    /// What comes before the colon.
    pub(crate) kind: String,
    pub(crate) title: String,
    /// The main one first, each with what to write under it.
    pub(crate) places: Vec<(Location, String)>,
    /// Each may have several lines.
    pub(crate) notes: Vec<String>,
    /// The note that says how to repair it.
    pub(crate) help: Option<String>,
    /// It comes after the notes.
    pub(crate) figure: Option<Figure>,
    /// Notes that text has after the figure.
    pub(crate) afterwords: Vec<String>,
    /// What follows the title in brackets.
    pub(crate) tags: Vec<String>,
    /// The kind and the shape of each entry that is folded under it.
    pub(crate) folded: Vec<(String, String)>,
    /// What its kind means, if a legend should say so.
    pub(crate) legend: Option<&'static str>,
}

impl Message {
    pub(crate) fn new(tone: Tone, kind: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            tone,
            kind: kind.into(),
            title: title.into(),
            places: vec![],
            notes: vec![],
            help: None,
            figure: None,
            afterwords: vec![],
            tags: vec![],
            folded: vec![],
            legend: None,
        }
    }

    /// The tags, to follow a title.
    pub(super) fn tagline(&self) -> String {
        if self.tags.is_empty() { String::new() } else { format!(" [{}]", self.tags.join(", ")) }
    }

    /// The title as it is shown.
    pub(super) fn heading(&self) -> String {
        abridged(&self.title) + &self.tagline()
    }

    pub(crate) fn at(mut self, location: &Location, label: impl Into<String>) -> Self {
        self.places.push((location.clone(), abridged(&label.into())));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(super) fn help(mut self, help: Option<String>) -> Self {
        self.notes.extend(help.clone());
        Self { help, ..self }
    }

    /// Adds a graph under a caption, and what its confirmation left out.
    pub(super) fn graph(self, caption: &str, graph: &ConfirmedGraph) -> Self {
        let figure = Figure::finite(caption, graph);
        Self { title: self.title + figure.proviso(), figure: Some(figure), ..self }
    }

    /// What the headline says if the graph rests on something that was left out.
    pub(crate) fn proviso(&self) -> &'static str {
        self.figure.as_ref().map_or("", Figure::proviso)
    }

    pub(super) fn infinite_graph(self, caption: &str, graph: &InfiniteGraph) -> Self {
        Self { figure: Some(Figure::infinite(caption, graph)), ..self }
    }

    /// Points at the constraint that a counterexample breaks, and at the cause of that.
    pub(super) fn violation(mut self, graph: &ConfirmedGraph) -> Self {
        let violations =
            std::iter::successors(graph.violation.as_deref(), |outer| outer.cause.as_deref());
        for violation in violations {
            let mut label = failure(violation, &graph.prefixes);
            if violation.location.line == 0 {
                label = format!("{} {label}", violation.constraint);
            }
            self = self.at(&violation.location, label);
        }
        self
    }

    /// Points at places. What stands there is spelt out only where its line cannot be shown.
    pub(super) fn labelled(
        mut self,
        labels: &[Label],
        remark: impl Fn(usize, &Label) -> String,
    ) -> Self {
        for (index, label) in labels.iter().enumerate().take(PLACES_SHOWN) {
            let text =
                if label.location.line == 0 { label.text.clone() } else { remark(index, label) };
            self = self.at(&label.location, text);
        }
        match labels.len().saturating_sub(PLACES_SHOWN) {
            0 => self,
            more => self.note(format!("and {more} more places, which --format json lists")),
        }
    }

    pub(super) fn evidence(self, caption: &str, evidence: Option<&Evidence>) -> Self {
        match evidence {
            Some(Evidence::Finite(graph)) => self.graph(caption, graph),
            Some(Evidence::Infinite(graph)) => self.infinite_graph(caption, graph),
            None => self,
        }
    }

    /// Says why something is unknown, and what would help.
    pub(super) fn reason(mut self, unknown: Option<&Unknown>) -> Self {
        if let Some(unknown) = unknown {
            self.notes.push(unknown.to_string());
            self.notes.extend(unknown.limit.map(|limit| advice(limit).into()));
        }
        self
    }

    /// The message for a question that has no answer.
    pub(super) fn unknown(title: &str, unknown: &Unknown) -> Self {
        let mut block = Self::new(Tone::Doubtful, "unknown", title).reason(Some(unknown));
        block.places.extend(unknown.location.iter().map(|at| (at.clone(), String::new())));
        match &unknown.model {
            Some(model) => block.infinite_graph("--infinite counts this one", model),
            None => block,
        }
    }
}

/// One message of each kind that has a legend, with that legend, the gravest first.
pub(super) fn legend<'m>(
    blocks: impl Iterator<Item = &'m Message>,
) -> Vec<(&'m Message, &'static str)> {
    let mut legend: Vec<_> = blocks.filter_map(|it| Some((it, it.legend?))).collect();
    let mut seen = FxHashSet::default();
    legend.retain(|(it, _)| seen.insert(&it.kind));
    legend.sort_by_key(|(it, _)| it.tone);
    legend
}

/// A message, after the name of the shape that it is about.
pub(super) fn headline(subject: &Subject, message: &str) -> String {
    if subject.name.is_empty() { message.into() } else { format!("{}: {message}", subject.name) }
}

/// What the user can do about a limit.
pub(crate) fn advice(limit: Limit) -> &'static str {
    match limit {
        Limit::Memory => "--memory allows more memory",
        Limit::Cancelled => "a run that is left to finish may tell",
        _ => "--timeout allows more time",
    }
}

/// How a constraint fails, to be written under it.
fn failure(violation: &Violation, prefixes: &Prefixes) -> String {
    let node = prefixes.term(&violation.node);
    let place = match &violation.value {
        Some(value) if violation.edges.is_some() => {
            format!("for the value {} of {node}", prefixes.term(value))
        }
        _ => format!("at {node}"),
    };
    match violation.failure {
        Failure::False => format!("fails {place}"),
        Failure::Unfounded => format!("fails {place}: only a cycle supports it"),
        Failure::Undefined => format!("is undefined {place}"),
    }
}
