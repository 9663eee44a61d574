//! Reasons to refuse a text, found before it is parsed or in spite of the parser.

use std::sync::Arc;

use super::{Location, ReadError};

pub const TRUNCATED: &str = "the file ends too early; it may be truncated";

/// A reason to refuse a text, at a byte offset.
pub struct Flaw {
    pub at: usize,
    pub message: String,
    pub is_limit: bool,
}

impl Flaw {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into(), is_limit: false }
    }

    pub fn too_deep(at: usize, format: &str, most: usize) -> Self {
        let message = format!("{format} may be nested {most} deep, at most");
        Self { at, message, is_limit: true }
    }

    pub fn into_error(self, file: &Arc<str>, text: &str) -> ReadError {
        let (location, message) = (Location::at_offset(file, text, self.at), self.message);
        match self.is_limit {
            true => ReadError::Limit { location, message },
            false => ReadError::Syntax { location, message },
        }
    }
}

/// The first line of a message that may quote any amount of the input.
pub fn shortened(message: &str) -> String {
    const MOST_CHARACTERS: usize = 200;
    let kept: String = message.chars().take_while(|&c| c != '\n').take(MOST_CHARACTERS).collect();
    if kept.len() < message.len() { kept + "…" } else { kept }
}
