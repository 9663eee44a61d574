//! For people: each constraint that fails once, with its source line, and its results below it.

use std::io::{self, Write};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::wording::{RESULTS_IN_FULL, Wording, one_line, own_message};
use super::{ValidationView, escape, grade, truth_name};
use crate::analysis::phrase::count;
use crate::report::block::{Message, Tone};
use crate::report::text::Printer;
use crate::shapes::ConstraintId;
use crate::validate::ValidationResult;

impl ValidationView<'_> {
    pub(crate) fn write_text(&self, printer: Printer<'_>, out: &mut dyn Write) -> io::Result<()> {
        let wording = Wording::new(self);
        let block = |message: Message| {
            let title = escape::line(&message.title).into();
            escape::page(&printer.block(&Message { title, ..message })).into_owned()
        };
        self.write_assignment(&wording, out)?;
        let mut groups = IndexMap::<ConstraintId, Vec<_>, FxBuildHasher>::default();
        self.results().for_each(|it| groups.entry(it.constraint).or_default().push(it));
        groups.sort_by_key(|&constraint, _| &self.document[constraint].location);
        for results in groups.values() {
            out.write_all(block(self.heading(results)).as_bytes())?;
            for (place, result) in results.iter().enumerate() {
                let (node, description) =
                    (wording.term(&result.focus_node), wording.description(result));
                let line = match self.data_location(result) {
                    Some(location) => format!("{location}: {node}: {description}"),
                    None => format!("{node}: {description}"),
                };
                write_line(out, "    at ", &line)?;
                if let Some(message) = own_message(result) {
                    write_line(out, "      message: ", &one_line(message))?;
                }
                for line in wording.explanation(result, place < RESULTS_IN_FULL) {
                    write_line(out, "      ", &line)?;
                }
            }
            writeln!(out)?;
        }
        for note in self.notes() {
            out.write_all(block(Message::new(Tone::Doubtful, "note", note)).as_bytes())?;
        }
        out.write_all(block(self.verdict()).as_bytes())?;
        out.write_all(escape::page(&self.caveats.text("")).as_bytes())
    }

    fn write_assignment(&self, wording: &Wording<'_>, out: &mut dyn Write) -> io::Result<()> {
        for entries in self.assignment.unwrap_or_default().chunk_by(|a, b| a.0 == b.0) {
            write_line(out, "shape ", &wording.shape(entries[0].0))?;
            for (_, node, truth) in entries {
                let line = format!("{:<9}  {}", truth_name(*truth), wording.term(node));
                write_line(out, "    ", &line)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn heading(&self, results: &[&ValidationResult]) -> Message {
        let (document, first) = (self.document, results[0]);
        let (shape, constraint) = (&document[first.constraint.shape], &document[first.constraint]);
        let (tone, kind) = grade(first);
        let on = shape.path.as_ref().map(|path| format!(" on {}", path.display(self.prefixes)));
        let title = format!(
            "{}: {}{}",
            document.shape_name(first.constraint.shape),
            constraint.component.display(document),
            on.unwrap_or_default()
        );
        Message::new(tone, kind, title)
            .at(&escape::location(&constraint.location), count(results.len() as u64, "result"))
    }

    fn verdict(&self) -> Message {
        let (report, name) = (self.report, &self.document.name);
        let nodes = count(report.focus_nodes as u64, "focus node");
        if report.conforms && report.focus_nodes == 0 {
            let title = format!("{name} finds no focus node in the data, so nothing was validated");
            Message::new(Tone::Doubtful, "conforms", title)
        } else if report.conforms {
            Message::new(
                Tone::Good,
                "conforms",
                format!("the data is valid under {name}, with {nodes}"),
            )
        } else {
            let results = count(report.results.len() as u64, "result");
            Message::new(
                Tone::Bad,
                "does not conform",
                format!("{results} under {name}, with {nodes}"),
            )
        }
    }

    fn notes(&self) -> Vec<String> {
        let (report, mut notes) = (self.report, Vec::new());
        if !report.below_threshold.is_empty() {
            let results = count(report.below_threshold.len() as u64, "result");
            notes.push(format!("not counted: {results} below the level of --severity"));
        }
        let is_unfounded = |result: &ValidationResult| {
            let root = result.causes.first().map(|&cause| &report[report.root(cause).0]);
            root.is_some_and(|root| root.unfounded && !root.undefined)
        };
        if report.results.iter().any(is_unfounded) {
            notes.push("--recursion greatest accepts a cycle that supports only itself".into());
        }
        notes
    }
}

/// Users' text stays on its line. It is the caller who sees that the line begins with ours.
fn write_line(out: &mut dyn Write, start: &str, rest: &str) -> io::Result<()> {
    [start, &escape::line(rest), "\n"].iter().try_for_each(|part| out.write_all(part.as_bytes()))
}
