//! The IRIs, numbers, booleans and strings that parameters take.

use oxrdf::NamedNode;
use oxrdf::vocab::xsd;

use super::DiagnosticKind;
use super::reader::{Reader, Reading};
use crate::rdf::{SourceNode, Statement};

/// The largest count or length that is read as a number. No graph in a machine reaches it.
pub const MAX_COUNT: u64 = 1_000_000_000_000_000_000;

impl<'g> Reader<'_, 'g> {
    pub fn iri(&self, at: &Statement) -> Reading<NamedNode> {
        self.index.iri(at.object).ok_or_else(|| self.expected(at, "an IRI"))
    }

    /// A count or a length. Any that is above [`MAX_COUNT`] comes back as some number above it.
    pub fn count(&mut self, at: &Statement, is_lower_bound: bool) -> Reading<u64> {
        const WHAT: &str = "an integer";
        let literal = self.index.literal(at.object).ok_or_else(|| self.expected(at, WHAT))?;
        let text = literal.value().trim();
        let whole = match text.split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
            _ => text,
        };
        let digits = whole.strip_prefix(['+', '-']).unwrap_or(whole);
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(self.expected(at, WHAT));
        }
        let (count, has_minus) = (digits.parse().unwrap_or(u64::MAX), whole.starts_with('-'));
        if has_minus && count > 0 && !is_lower_bound {
            // By the standard no node meets it, but people write -1 for "no bound".
            return Err(self.expected(at, "an integer that is not negative"));
        }
        if literal.datatype() != xsd::INTEGER || literal.value() != whole {
            self.take_reading(at, &self.mismatch(at, WHAT), &format!("it is read as {whole}"));
        }
        Ok(if has_minus { 0 } else { count })
    }

    /// Whether a boolean turns its feature on. The standard asks for the very term `true`.
    pub fn boolean(&mut self, at: &Statement) -> Reading<bool> {
        const WHAT: &str = "true or false";
        let literal = self.index.literal(at.object).ok_or_else(|| self.expected(at, WHAT))?;
        match (literal.datatype(), literal.value()) {
            (xsd::BOOLEAN, "true") => Ok(true),
            (xsd::BOOLEAN, "false" | "0") => Ok(false),
            (xsd::BOOLEAN, "1") => {
                let statement = self.index.show_statement(at);
                let message = format!("{statement} has no effect; only the term true has");
                self.report(DiagnosticKind::NoEffect, at, message);
                Ok(false)
            }
            (_, text) => {
                let value = text.trim().to_lowercase().parse();
                let value = value.map_err(|_| self.expected(at, WHAT))?;
                self.take_reading(at, &self.mismatch(at, WHAT), &format!("it is read as {value}"));
                Ok(value)
            }
        }
    }

    /// Whether the one value of a boolean parameter is there and turns its feature on.
    pub fn switch(&mut self, subject: SourceNode, name: &'g str) -> Reading<bool> {
        self.at_most_one(subject, name)?.map_or(Ok(false), |at| self.boolean(at))
    }

    pub fn string(&mut self, at: &Statement) -> Reading<&'g str> {
        const WHAT: &str = "a plain string";
        let literal = self.index.literal(at.object).ok_or_else(|| self.expected(at, WHAT))?;
        if literal.datatype() != xsd::STRING {
            self.take_reading(at, &self.mismatch(at, WHAT), "its text is used");
        }
        Ok(literal.value())
    }
}
