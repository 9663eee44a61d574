//! The standard's validation report.

use std::io::{self, Write};

use oxrdf::vocab::rdf;
use oxrdf::{Literal, Triple};

use super::ValidationView;
use super::wording::Wording;
use crate::rdf::bracketed;

impl ValidationView<'_> {
    pub(crate) fn write_turtle(&self, out: &mut dyn Write) -> io::Result<()> {
        let (prefixes, wording) = (self.prefixes, Wording::new(self));
        for (name, namespace) in prefixes.iter() {
            writeln!(out, "@prefix {name}: {} .", bracketed(namespace))?;
        }
        let triples = self.report.triples(|result| {
            let lines = [vec![wording.description(result)], wording.explanation(result, false)];
            Some(Literal::from(lines.concat().join("; ")))
        });
        let mut current = None;
        for Triple { subject, predicate, object } in triples {
            if current.as_ref() == Some(&subject) {
                out.write_all(b" ;\n    ")?;
            } else {
                let end = if current.is_some() { " .\n" } else { "" };
                write!(out, "{end}\n{} ", prefixes.term(subject.as_ref()))?;
                current = Some(subject);
            }
            let verb = if predicate == rdf::TYPE { "a".into() } else { prefixes.term(&predicate) };
            write!(out, "{verb} {}", prefixes.term(&object))?;
        }
        out.write_all(b" .\n")?;
        out.write_all(self.caveats.comments("#").as_bytes())
    }
}
