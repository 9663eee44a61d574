//! Places in source files.

use std::fmt;
use std::sync::Arc;

/// A place in a source file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Location {
    /// The file, as the user named it.
    pub file: Arc<str>,
    /// Counted from 1; 0 where the format gives no positions.
    pub line: u32,
    /// In characters, counted from 1; 0 where the format gives no positions.
    pub column: u32,
    /// How many characters of the line to underline.
    pub width: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.file),
            line => write!(f, "{}:{line}:{}", self.file, self.column),
        }
    }
}

impl Location {
    /// The start of a line, or the file as a whole if `line` is 0.
    #[doc(hidden)]
    pub fn line(file: &Arc<str>, line: u32) -> Self {
        Self { file: file.clone(), line, column: line.min(1), width: 0 }
    }

    /// The place of a byte offset into a file's text.
    pub(super) fn at_offset(file: &Arc<str>, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() as u32 + 1;
        Self { column, ..Self::line(file, before.matches('\n').count() as u32 + 1) }
    }
}

/// The decoded text of a file, kept so that reports can show its lines.
#[derive(Clone, Debug)]
pub struct SourceText {
    text: String,
    line_starts: Vec<usize>,
}

impl SourceText {
    pub fn new(text: String) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        Self { line_starts: std::iter::once(0).chain(breaks).collect(), text }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// A line without its line break, counted from 1.
    pub fn line(&self, number: u32) -> Option<&str> {
        let index = number.checked_sub(1)? as usize;
        let start = *self.line_starts.get(index)?;
        let end = self.line_starts.get(index + 1).map_or(self.text.len(), |next| next - 1);
        Some(&self.text[start..end])
    }
}
