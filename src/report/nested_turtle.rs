//! Turtle as shapes are written: with blank nodes in brackets, and lists in parentheses.

use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term, Triple};
use rustc_hash::FxHashMap;

use crate::rdf::Prefixes;

/// A blank node that is nested deeper than this gets a label.
const MOST_DEPTH: usize = 32;

/// It declares all the prefixes, since queries may borrow them.
pub(crate) fn write(triples: &[Triple], prefixes: &Prefixes) -> String {
    let mut writer =
        NestingWriter { unwritten: IndexMap::new(), uses: FxHashMap::default(), prefixes };
    for triple in triples {
        let subject = writer.unwritten.entry(triple.subject.clone().into()).or_default();
        subject.push((&triple.predicate, &triple.object));
        *writer.uses.entry(&triple.object).or_default() += 1;
    }
    let declaration = |(name, iri)| match Prefixes::default().term(&NamedNode::new_unchecked(iri)) {
        escaped if escaped.starts_with('<') => format!("@prefix {name}: {escaped} .\n"),
        _ => format!("@prefix {name}: <{iri}> .\n"),
    };
    let mut text: String = prefixes.iter().map(declaration).collect();
    let mut subjects: Vec<_> = writer.unwritten.keys().cloned().collect();
    // Those that can be nested are left to their one user, unless that never comes to them.
    subjects.sort_by_key(|subject| writer.can_be_nested(subject));
    for subject in subjects {
        if let Some(properties) = writer.properties(&subject, 1) {
            let is_anonymous = subject.is_blank_node() && !writer.uses.contains_key(&subject);
            let name = if is_anonymous { "[]".into() } else { prefixes.term(&subject) };
            text += &format!("\n{name} {} .\n", properties.join(" ;\n    "));
        }
    }
    text
}

struct NestingWriter<'t> {
    /// What is said of each subject. It is emptied when that is written.
    unwritten: IndexMap<Term, Vec<(&'t NamedNode, &'t Term)>>,
    uses: FxHashMap<&'t Term, usize>,
    prefixes: &'t Prefixes,
}

impl<'t> NestingWriter<'t> {
    fn can_be_nested(&self, term: &Term) -> bool {
        term.is_blank_node() && self.uses.get(term) == Some(&1)
    }

    /// `None` if they are written already.
    fn properties(&mut self, subject: &Term, depth: usize) -> Option<Vec<String>> {
        let pairs = std::mem::take(self.unwritten.get_mut(subject)?);
        let line = |(predicate, object): (&NamedNode, _)| {
            let verb =
                if *predicate == rdf::TYPE { "a".into() } else { self.prefixes.term(predicate) };
            format!("{verb} {}", self.object(object, depth))
        };
        (!pairs.is_empty()).then(|| pairs.into_iter().map(line).collect())
    }

    fn object(&mut self, term: &'t Term, depth: usize) -> String {
        if *term == rdf::NIL.into() {
            return "()".into();
        } else if !self.can_be_nested(term) || depth > MOST_DEPTH {
            return self.prefixes.term(term);
        } else if !self.unwritten.contains_key(term) {
            return "[]".into();
        } else if let Some(cells) = self.list(term) {
            cells.iter().for_each(|(cell, _)| self.unwritten[*cell].clear());
            let members: String =
                cells.into_iter().map(|it| self.object(it.1, depth + 1) + " ").collect();
            return format!("( {members})");
        }
        match self.properties(term, depth + 1) {
            Some(lines) if lines.iter().map(String::len).sum::<usize>() < 70 => {
                format!("[ {} ]", lines.join(" ; "))
            }
            Some(lines) => {
                let [outer, inner] = [depth, depth + 1].map(|it| "    ".repeat(it));
                format!("[\n{inner}{}\n{outer}]", lines.join(&format!(" ;\n{inner}")))
            }
            None => self.prefixes.term(term),
        }
    }

    /// The cells with their members, if nothing else is said of them.
    fn list(&self, mut cell: &'t Term) -> Option<Vec<(&'t Term, &'t Term)>> {
        let mut cells = Vec::new();
        while *cell != rdf::NIL.into() {
            let pairs =
                self.unwritten.get(cell).filter(|it| it.len() == 2 && self.can_be_nested(cell))?;
            let value = |predicate| Some(pairs.iter().find(|it| *it.0 == predicate)?.1);
            cells.push((cell, value(rdf::FIRST)?));
            cell = value(rdf::REST)?;
        }
        Some(cells)
    }
}
