//! Workflow commands, which GitHub Actions shows as annotations.

use super::{Entry, Listing};
use crate::analysis::Level;
use crate::rdf::Location;
use crate::report::caveats::{Caveats, Remark};
use crate::report::text::printable;

impl Listing<'_> {
    pub(crate) fn github(&self, caveats: &Caveats) -> String {
        let remark = |remark: Remark| {
            annotation("warning", remark.location.as_ref(), remark.kind, &remark.text)
        };
        let lines = self.shown().map(entry).chain(caveats.remarks().into_iter().map(remark));
        lines.collect::<String>() + &caveats.closing(&self.summary) + "\n"
    }
}

fn entry(entry: &Entry<'_>) -> String {
    let command = match entry.level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "notice",
    };
    let message = format!("{}\n{}", entry.headline(), entry.details());
    annotation(command, Some(entry.anchor), entry.rule, &message)
}

fn annotation(command: &str, place: Option<&Location>, title: &str, message: &str) -> String {
    let mut properties = String::new();
    if let Some(place) = place {
        properties += &format!("file={},", property(place.file.trim_start_matches("./")));
        if place.line > 0 {
            let end = place.column + place.width.saturating_sub(1);
            properties += &format!("line={},col={},endColumn={end},", place.line, place.column);
        }
    }
    let title = property(&format!("shapeproof: {title}"));
    format!("::{command} {properties}title={title}::{}\n", data(message.trim_end()))
}

/// A line break would end the command, and let the user's text start another.
fn data(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
