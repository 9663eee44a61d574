//! XPath regular expressions.

mod case;
mod classes;
mod matcher;
mod parser;
pub mod syntax;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub use classes::WORD_AT_BOUNDARY;
pub use matcher::MatchUndecided;
use matcher::Matcher;
use syntax::Syntax;

/// A compiled `sh:pattern` with its `sh:flags`. Equal when both texts are.
#[derive(Clone)]
pub struct Pattern(Arc<Parsed>);

struct Parsed {
    source: String,
    flags: String,
    syntax: Syntax,
    matcher: OnceLock<Matcher>,
}

impl Pattern {
    /// Compiles a pattern, or says in plain words what is wrong with it.
    pub fn new(source: &str, flags: &str) -> Result<Self, String> {
        let syntax = parser::parse(source, flags)?;
        let (source, flags) = (source.into(), flags.into());
        Ok(Self(Arc::new(Parsed { source, flags, syntax, matcher: OnceLock::new() })))
    }

    /// A built-in grammar, which must match the whole text.
    pub fn whole(grammar: &str) -> Self {
        Self::new(&format!("^({grammar})$"), "s").expect("a built-in grammar is well-formed")
    }

    /// The pattern as written.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// The flags as written.
    pub fn flags(&self) -> &str {
        &self.0.flags
    }

    /// Whether the pattern matches somewhere in the text.
    pub fn matches(&self, text: &str) -> Result<bool, MatchUndecided> {
        let is_blind =
            |node: &Syntax| matches!(node, Syntax::BackReference { ignore_case: true, .. });
        if !text.is_ascii() && self.syntax().contains(&is_blind) && case::misleads_engine(text) {
            return Err(MatchUndecided);
        }
        self.0.matcher.get_or_init(|| Matcher::new(&self.0.syntax)).matches(text)
    }

    pub fn syntax(&self) -> &Syntax {
        &self.0.syntax
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        (self.source(), self.flags()) == (other.source(), other.flags())
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.source(), self.flags()).hash(state);
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.source()).field(&self.flags()).finish()
    }
}
