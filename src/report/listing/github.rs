//! Workflow commands, which GitHub Actions shows as annotations.

use rustc_hash::FxHashSet;

use super::{Entry, Listing, Standing};
use crate::analysis::Level;
use crate::rdf::Location;
use crate::report::caveats::{Caveats, Remark};
use crate::report::text::printable;

impl Listing<'_> {
    pub(crate) fn github(&self, caveats: &Caveats) -> String {
        let remark = |remark: Remark| {
            annotation("warning", remark.location.as_ref(), remark.kind, &remark.text)
        };
        // Only the first ten of a level are shown, so what is no news goes last.
        let mut said = FxHashSet::default();
        let mut entries: Vec<_> = self.shown().collect();
        entries.sort_by_cached_key(|it| {
            let is_repetition = !said.insert((it.rule, it.message)) || it.folded.is_some();
            (it.standing != Standing::Failing, it.standing != Standing::Open, is_repetition)
        });
        // What was left out casts doubt on the exit code, so it outranks what is only reported.
        let (grave, passing) =
            entries.split_at(entries.partition_point(|it| it.standing != Standing::Passing));
        let lines = grave
            .iter()
            .copied()
            .map(entry)
            .chain(caveats.remarks().into_iter().map(remark))
            .chain(passing.iter().copied().map(entry));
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
