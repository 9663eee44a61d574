//! For CI systems: each result as an entry of a listing, at its place in the data.

use oxrdf::Term;
use rustc_hash::FxHashMap;

use super::wording::{RESULTS_IN_FULL, Wording, one_line, own_message};
use super::{ValidationView, escape, grade};
use crate::analysis::phrase::count;
use crate::analysis::{Label, Level, Subject};
use crate::rdf::Location;
use crate::report::block::{Message, Tone, headline};
use crate::report::listing::{Entry, Listing, Standing};
use crate::validate::ValidationResult;

/// What the entries of a [`Listing`] borrow.
pub(crate) struct ResultList {
    title: String,
    items: Vec<ListedResult>,
    summary: String,
}

struct ListedResult {
    tone: Tone,
    kind: &'static str,
    standing: Standing,
    subject: Subject,
    message: String,
    notes: Vec<String>,
    /// The first is where to show it.
    labels: Vec<Label>,
    key: String,
}

impl ResultList {
    /// Of each constraint it has the first `most` results.
    pub(crate) fn new(view: &ValidationView<'_>, title: &str, most: usize) -> Self {
        let (wording, report) = (Wording::new(view), view.report);
        let (mut items, mut seen) = (Vec::new(), FxHashMap::default());
        for (index, result) in view.results().enumerate() {
            let before: &mut usize = seen.entry(result.constraint).or_default();
            *before += 1;
            if *before <= most {
                let counts = index < report.results.len();
                let standing = if counts { Standing::Failing } else { Standing::Passing };
                items.push(item(view, &wording, result, standing, *before <= RESULTS_IN_FULL));
            }
        }
        let nodes = count(report.focus_nodes as u64, "focus node");
        let mut summary = match (report.results.len() as u64, report.focus_nodes) {
            (0, 0) => "No focus node was found, so nothing was validated.".into(),
            (0, _) => format!("The data conforms, with {nodes}."),
            (all, _) => {
                format!("The data does not conform: {}, with {nodes}.", count(all, "result"))
            }
        };
        if let below @ 1.. = report.below_threshold.len() as u64 {
            summary += &format!(" Not counted: {} below --severity.", count(below, "result"));
        }
        if items.len() < view.results().count() {
            summary += &format!(" Each constraint shows its first {most}; --format text has all.");
        }
        Self { title: escape::line(title).into(), items, summary }
    }

    /// The list of a run that has no verdict. Its one entry keeps it from looking like a success.
    pub(crate) fn unknown(title: &str, reason: &str, at: &Location) -> Self {
        let item = ListedResult {
            tone: Tone::Doubtful,
            kind: "unknown",
            standing: Standing::Open,
            subject: Subject::default(),
            message: escape::line(reason).into(),
            notes: Vec::new(),
            labels: vec![label(at, "")],
            key: "unknown".into(),
        };
        let summary = "It is unknown whether the data conforms.".into();
        Self { title: escape::line(title).into(), items: vec![item], summary }
    }

    pub(crate) fn listing(&self) -> Listing<'_> {
        Listing {
            command: "validate",
            title: self.title.clone(),
            entries: self.items.iter().map(entry).collect(),
            summary: self.summary.clone(),
        }
    }
}

fn item(
    view: &ValidationView<'_>,
    wording: &Wording<'_>,
    result: &ValidationResult,
    standing: Standing,
    in_full: bool,
) -> ListedResult {
    let (document, shape) = (view.document, result.constraint.shape);
    let constraint = &document[result.constraint];
    let (node, written) =
        (wording.term(&result.focus_node), constraint.component.display(document));
    let in_data = view.data_location(result).map(|at| label(at, &node));
    let own = own_message(result).map(|it| format!("; message: {}", one_line(it)));
    let message = format!("{node}: {}{}", wording.description(result), own.unwrap_or_default());
    let notes = wording.explanation(result, in_full).into_iter();
    let subject = Subject {
        name: escape::line(&document.shape_name(shape)).into(),
        iri: Term::from(document[document.owner(shape)].node.clone()).try_into().ok(),
        path: result.path.as_deref().cloned(),
    };
    let path = subject.path.as_ref().map(ToString::to_string).unwrap_or_default();
    let value = result.value.as_deref().map(|it| wording.term(it)).unwrap_or_default();
    let (tone, kind) = grade(result);
    ListedResult {
        tone,
        kind,
        standing,
        key: format!("{} {path} {written} {} {value}", subject.name, result.focus_node),
        subject,
        message: escape::line(&message).into(),
        notes: notes.map(|note| escape::line(&note).into()).collect(),
        labels: in_data.into_iter().chain([label(&constraint.location, &written)]).collect(),
    }
}

fn label(at: &Location, text: &str) -> Label {
    Label::new(&escape::location(at), escape::line(text).into())
}

fn entry(item: &ListedResult) -> Entry<'_> {
    let (level, meaning) = match (item.standing, item.tone) {
        (Standing::Open, _) => (Level::Warning, "Validation has no answer."),
        (_, Tone::Bad) => (Level::Error, "The data breaks a constraint."),
        (_, Tone::Doubtful) => (Level::Warning, "The data breaks a constraint that warns."),
        _ => (Level::Note, "The data breaks a constraint that informs."),
    };
    let mut block = Message::new(item.tone, item.kind, headline(&item.subject, &item.message));
    block.places.extend(item.labels.iter().map(|it| (it.location.clone(), String::new())));
    block.notes.clone_from(&item.notes);
    Entry {
        rule: item.kind,
        meaning,
        level,
        subject: &item.subject,
        message: &item.message,
        labels: &item.labels,
        anchor: &item.labels[0].location,
        key: &item.key,
        standing: item.standing,
        folded: None,
        block,
    }
}
