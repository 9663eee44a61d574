//! What the reader must know beside an answer: what was left out, what its proofs assume, and the
//! warnings. Every format of every command writes these from here.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::json::{self, Fields};
use super::text::printable;
use crate::analysis::Scrutiny;
use crate::analysis::phrase::count;
use crate::checker::ThesisKind;
use crate::rdf::Location;
use crate::shapes::{Diagnostic, DiagnosticKind, Document, Omitted};

/// The most places that the closing line of a text names.
const PLACES_NAMED: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Caveats {
    pub(crate) warnings: Vec<Warning>,
    /// What the answer's proofs assume of the data. `None` if it has no proof.
    pub(crate) assumed: Option<Vec<String>>,
    /// What the checker made of the proof. `None` if the answer has none that it could be given.
    pub(crate) scrutiny: Option<Scrutiny>,
    /// Whether the reader of a text has seen the warnings on standard error.
    pub(crate) were_shown: bool,
}

/// One odd thing in the input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warning {
    message: String,
    shape: Option<String>,
    /// Its place, and its place in the other document if both have it.
    locations: Vec<Location>,
    omitted: Option<Omitted>,
    is_ignored: bool,
}

/// One line for the reader.
pub(crate) struct Remark {
    /// `left out`, `ignored`, `assumed` or `warning`.
    pub(crate) kind: &'static str,
    pub(crate) location: Option<Location>,
    /// It starts with the location.
    pub(crate) text: String,
}

impl Warning {
    pub(crate) fn plain(message: &str) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    /// `ignores` tells whether what cannot be evaluated counts as not written.
    pub(crate) fn of(diagnostic: &Diagnostic, document: &Document, ignores: bool) -> Self {
        let (omitted, mut message) = (document.omitted(diagnostic), diagnostic.message.clone());
        let is_ignored = ignores
            && diagnostic.kind != DiagnosticKind::Rule
            && !matches!(omitted, None | Some(Omitted::Import | Omitted::File));
        if is_ignored {
            // What follows the last semicolon says what becomes of it otherwise.
            message.truncate(message.rfind("; ").unwrap_or(message.len()));
            message += "; it counts as not written";
        }
        let shape = diagnostic.shape.map(|shape| document.shape_name(shape));
        let locations = diagnostic.locations.iter().take(1).cloned().collect();
        Self { message, shape, locations, omitted, is_ignored }
    }

    /// The warnings of two documents. One that both have is there once, at its place in `main`.
    pub(crate) fn merged(mut main: Vec<Self>, other: Vec<Self>) -> Vec<Self> {
        let mut unmatched: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, it) in main.iter().enumerate().rev() {
            unmatched.entry((it.message.clone(), it.shape.clone())).or_default().push(index);
        }
        let mut own = Vec::new();
        for it in other {
            match unmatched.get_mut(&(it.message.clone(), it.shape.clone())).and_then(Vec::pop) {
                Some(twin) => main[twin].locations.extend(it.locations),
                None => own.push(it),
            }
        }
        [own, main].concat()
    }

    /// One remark for all the warnings that say the same.
    pub(crate) fn remarks<'w>(warnings: impl IntoIterator<Item = &'w Self>) -> Vec<Remark> {
        let mut groups: IndexMap<&str, (&Self, usize)> = IndexMap::new();
        for warning in warnings {
            groups.entry(&warning.message).or_insert((warning, 0)).1 += 1;
        }
        let remark = |(first, number): (&Self, usize)| {
            let location = first.locations.first().cloned();
            let parts = location.iter().map(Location::to_string).chain(first.shape.clone());
            let mut text = parts.chain([first.message.clone()]).collect::<Vec<_>>().join(": ");
            if number > 1 {
                text += &format!(" (and {} more like it)", number - 1);
            }
            let kind = match first.omitted {
                None => "warning",
                Some(_) if first.is_ignored => "ignored",
                Some(_) => "left out",
            };
            Remark { kind, location, text }
        };
        groups.into_values().map(remark).collect()
    }
}

impl Remark {
    /// Its kind and text, on one line.
    pub(crate) fn line(&self) -> String {
        format!("{}: {}", self.kind, printable(&self.text).replace('\n', " "))
    }
}

impl Caveats {
    /// All that there is to say, the plain warnings last.
    pub(crate) fn remarks(&self) -> Vec<Remark> {
        let plain = Warning::remarks(self.warnings.iter().filter(|it| it.omitted.is_none()));
        Warning::remarks(self.left_out())
            .into_iter()
            .chain(self.assumptions())
            .chain(plain)
            .collect()
    }

    /// The summary of an answer, and then how much it leaves out and assumes. It adds no user's text.
    pub(crate) fn closing(&self, summary: &str) -> String {
        self.closing_with(summary, 0)
    }

    /// The end of a text: what standard error has not shown, and the closing line.
    pub(crate) fn text(&self, summary: &str) -> String {
        let unseen = Warning::remarks(self.left_out().filter(|_| !self.were_shown));
        let closing = self.closing_with(summary, if self.were_shown { PLACES_NAMED } else { 0 });
        let lines = unseen.into_iter().chain(self.assumptions()).map(|remark| remark.line());
        lines.chain((!closing.is_empty()).then_some(closing)).map(|line| line + "\n").collect()
    }

    /// The remarks and the closing line, each after the mark that starts a comment.
    pub(crate) fn comments(&self, mark: &str) -> String {
        let closing = Some(self.closing("")).filter(|line| !line.is_empty());
        let lines = self.remarks().into_iter().map(|remark| remark.line()).chain(closing);
        lines.map(|line| format!("{mark} {line}\n")).collect()
    }

    /// A JSON report with the caveats' fields. The places that its own `leftOut` has are marked.
    pub(crate) fn json(&self, mut report: Value) -> String {
        let reached = report["leftOut"].as_array().cloned().unwrap_or_default();
        self.fields(&reached).into_iter().for_each(|(name, value)| report[name] = value);
        json::render(&report)
    }

    /// `reached` are the places that the validator came to and could not evaluate.
    pub(crate) fn fields(&self, reached: &[Value]) -> Fields {
        let entry = |warning: &Warning| {
            let places: Vec<_> = warning.locations.iter().map(json::location).collect();
            let met = places.iter().find(|place| reached.contains(place));
            let mut entry = met.or(places.first()).cloned().unwrap_or_default();
            entry["kind"] = warning.omitted.map(noun).into();
            entry["message"] = warning.message.as_str().into();
            entry["ignored"] = warning.is_ignored.into();
            entry["reached"] = met.is_some().into();
            entry
        };
        let mut left_out: Vec<_> = self.left_out().map(entry).collect();
        left_out.sort_by_key(|entry| entry["reached"] == false);
        let warnings = Warning::remarks(&self.warnings).into_iter().map(|remark| remark.text);
        let mut fields =
            json::fields(json!({ "leftOut": left_out, "warnings": warnings.collect::<Value>() }));
        if self.assumed.is_some() {
            let checked = matches!(self.scrutiny, Some(Scrutiny::Checked(_)));
            let assumed: Value = self.assumptions().map(|remark| remark.text).collect();
            fields.insert("proof".into(), json!({ "checked": checked, "assumed": assumed }));
        }
        fields
    }

    fn left_out(&self) -> impl Iterator<Item = &Warning> {
        self.warnings.iter().filter(|warning| warning.omitted.is_some())
    }

    fn assumptions(&self) -> impl Iterator<Item = Remark> {
        let remark = |text: &String| Remark { kind: "assumed", location: None, text: text.clone() };
        let steps = match &self.scrutiny {
            Some(Scrutiny::Checked(proof)) => &proof.assumed[..],
            Some(Scrutiny::Unchecked(gap)) => std::slice::from_ref(gap),
            Some(Scrutiny::Skipped) | None => &[],
        };
        self.assumed.iter().flatten().chain(steps).map(remark)
    }

    fn check(&self) -> Option<String> {
        let Scrutiny::Checked(proof) = self.scrutiny.as_ref()? else {
            return Some("The proof is not checked.".into());
        };
        let subject = match proof.certificate.kind {
            ThesisKind::Compatible => "The proof that no old data breaks",
            _ => "The proof",
        };
        Some(match proof.assumed.len() as u64 {
            0 => format!("{subject} is checked."),
            steps => format!("{subject} is checked, but for {}.", count(steps, "assumed step")),
        })
    }

    fn closing_with(&self, summary: &str, most_places: usize) -> String {
        let tally = |heading: &str, is_ignored: bool| {
            let all: Vec<_> = self.left_out().filter(|it| it.is_ignored == is_ignored).collect();
            let mut kinds: Vec<_> = all.iter().filter_map(|it| it.omitted).collect();
            kinds.sort_unstable();
            let counts = kinds.chunk_by(|a, b| a == b).map(|it| match it[0] {
                // One warning stands for all the imports of a file.
                Omitted::Import => format!("imports of {}", count(it.len() as u64, "file")),
                kind => count(it.len() as u64, noun(kind)),
            });
            let mut tally = counts.collect::<Vec<_>>().join(", ");
            let places = all.iter().filter_map(|it| it.locations.first()).take(most_places);
            let places = places.map(Location::to_string).collect::<Vec<_>>().join(", ");
            if !places.is_empty() {
                let rest = if all.len() > most_places { ", …" } else { "" };
                tally += &format!(" ({}{rest})", printable(&places).replace('\n', " "));
            }
            (!all.is_empty()).then(|| format!("{heading}: {tally}."))
        };
        let assumptions = self.assumed.as_ref().map_or(0, Vec::len) as u64;
        let sentences = [
            (!summary.is_empty()).then(|| summary.to_owned()),
            tally("Left out", false),
            tally("Ignored, as --left-out asks", true),
            self.check(),
            (assumptions > 0).then(|| {
                format!("The proof rests on {} about the data.", count(assumptions, "assumption"))
            }),
        ];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

fn noun(omitted: Omitted) -> &'static str {
    match omitted {
        Omitted::Constraint => "constraint",
        Omitted::Target => "target",
        Omitted::Entailment => "entailment regime",
        Omitted::Rule => "rule",
        Omitted::Import => "import",
        Omitted::File => "file",
    }
}
