//! Keeping users' text from giving orders to a terminal or to the runner of a CI job.

use std::borrow::Cow;

use crate::rdf::Location;
use crate::report::markup::changes_layout;

/// The text on one line. What could be obeyed is written as `\uXXXX`, which inside a string of JSON
/// or Turtle means the same.
pub fn line(text: &str) -> Cow<'_, str> {
    escaped(text, char::is_control)
}

/// The same for text that has its layout and its colours already.
pub fn page(text: &str) -> Cow<'_, str> {
    escaped(text, |c| c.is_control() && !matches!(c, '\n' | '\t' | '\u{1b}'))
}

/// In some formats a line begins with the file, whose name may therefore not look like a command.
pub fn location(at: &Location) -> Location {
    let (mut escaped, file) = (at.clone(), line(&at.file));
    let directory = if file.trim_start().starts_with("::") { "./" } else { "" };
    escaped.file = format!("{directory}{file}").into();
    escaped
}

fn escaped(text: &str, is_control: impl Fn(char) -> bool) -> Cow<'_, str> {
    // Without early exits this is done many bytes at a time.
    let is_odd = text.bytes().fold(false, |odd, byte| odd | !(b' '..=b'~').contains(&byte));
    if !is_odd && !text.contains("##") {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        if is_control(c) || changes_layout(c) || c == '[' && opens_command(&text[..at]) {
            escaped += &format!("\\u{:04X}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// Runners obey `##[`, `##vso[` and `##teamcity[` anywhere in a line.
fn opens_command(before: &str) -> bool {
    before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).ends_with("##")
}
