//! The standard's validation report.

use std::borrow::Cow;
use std::io::{self, Write};

use oxrdf::vocab::rdf;
use oxrdf::{Literal, TermRef, Triple};

use super::wording::Wording;
use super::{ValidationView, escape};
use crate::rdf::bracketed;
use crate::report::markup::changes_layout;

impl ValidationView<'_> {
    pub(crate) fn write_turtle(&self, out: &mut dyn Write) -> io::Result<()> {
        let (prefixes, wording) = (self.prefixes, Wording::new(self));
        for (name, namespace) in prefixes.iter().filter(|(name, _)| !name.contains(changes_layout))
        {
            writeln!(out, "@prefix {name}: {} .", escape::line(&bracketed(namespace)))?;
        }
        let triples = self.report.triples(|result| {
            let lines = [vec![wording.description(result)], wording.explanation(result, false)];
            let lines: Vec<_> = lines.iter().flatten().map(|line| line.trim_start()).collect();
            Some(Literal::from(lines.join("; ")))
        });
        let term = |term: TermRef<'_>| {
            let text = prefixes.term(term);
            match escape::line(&text) {
                Cow::Borrowed(_) => text,
                // A label has no escapes, and no meaning either.
                Cow::Owned(label) if term.is_blank_node() => label.replace('\\', "_"),
                Cow::Owned(escaped) => escaped,
            }
        };
        let mut current = None;
        for Triple { subject, predicate, object } in triples {
            if current.as_ref() == Some(&subject) {
                out.write_all(b" ;\n    ")?;
            } else {
                let end = if current.is_some() { " .\n" } else { "" };
                write!(out, "{end}\n{} ", term(subject.as_ref().into()))?;
                current = Some(subject);
            }
            let verb = if predicate == rdf::TYPE { "a".into() } else { term((&predicate).into()) };
            write!(out, "{verb} {}", term(object.as_ref()))?;
        }
        out.write_all(b" .\n")?;
        out.write_all(escape::page(&self.caveats.comments("#")).as_bytes())
    }
}
