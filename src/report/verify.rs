//! The report of `verify`.

use serde_json::{Value, json};

use super::block::{Message, Tone};
use crate::checker::{Rejection, Thesis, ThesisKind};

/// What the checker made of a certificate.
pub(crate) struct Verification {
    file: String,
    /// The question, and what it claims in words. `None` if the run ended before that was known.
    claim: Option<(ThesisKind, String)>,
    rejection: Option<Rejection>,
}

impl Verification {
    pub(crate) fn new(thesis: &Thesis<'_>, file: &str, rejection: Option<Rejection>) -> Self {
        let is_fit = !matches!(rejection, Some(Rejection::OtherQuestion(_)));
        let claim = is_fit.then(|| (thesis.kind, claim(thesis)));
        Self { file: file.into(), claim, rejection }
    }

    pub(crate) fn cut_off(file: &str, rejection: Rejection) -> Self {
        Self { file: file.into(), claim: None, rejection: Some(rejection) }
    }

    pub(crate) fn holds(&self) -> Option<bool> {
        match self.rejection {
            Some(Rejection::Limit(_)) => None,
            ref other => Some(other.is_none()),
        }
    }

    pub(crate) fn block(&self) -> Message {
        let file = &self.file;
        let what =
            self.claim.as_ref().map_or("what was asked".into(), |it| format!("that {}", it.1));
        let message = match self.holds() {
            Some(true) => Message::new(Tone::Good, "verified", format!("{file} proves {what}")),
            Some(false) => {
                Message::new(Tone::Bad, "rejected", format!("{file} does not prove {what}"))
            }
            None => Message::new(
                Tone::Doubtful,
                "unknown",
                format!("cannot tell whether {file} proves {what}"),
            ),
        };
        self.rejection.iter().fold(message, |message, why| message.note(why.to_string()))
    }

    pub(crate) fn to_json(&self) -> Value {
        let mut report = json!({ "verdict": self.block().kind });
        if let Some((kind, claim)) = &self.claim {
            (report["question"], report["claim"]) = (kind.command().into(), claim.as_str().into());
        }
        self.rejection.iter().for_each(|why| report["reason"] = why.to_string().into());
        report
    }
}

fn claim(thesis: &Thesis<'_>) -> String {
    let name = |side: usize| {
        let side = side.min(thesis.documents.len() - 1);
        let (document, shape) = (thesis.documents[side], thesis.shapes.get(side));
        let name = &document.name;
        shape.map_or(name.clone(), |&it| format!("{} of {name}", document.shape_name(it)))
    };
    let (a, b) = (name(0), name(1));
    match (thesis.kind, thesis.shapes.is_empty()) {
        (ThesisKind::Implied, true) => {
            format!("every graph that is valid under {a} is valid under {b}")
        }
        (ThesisKind::Implied, false) => format!("every node that conforms to {a} conforms to {b}"),
        (ThesisKind::Equivalent, true) => format!("the same graphs are valid under {a} and {b}"),
        (ThesisKind::Equivalent, false) => format!("the same nodes conform to {a} and {b}"),
        (ThesisKind::Unsatisfiable, true) => format!("no graph is valid under {a}"),
        (ThesisKind::Unsatisfiable, false) => format!("no node can conform to {a}"),
        (ThesisKind::Compatible, _) => {
            format!("data that is valid under {a}, and keeps to its vocabulary, is valid under {b}")
        }
    }
}
