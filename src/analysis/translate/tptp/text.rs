//! TPTP's syntax for first-order formulas, which has printable ASCII only.

use std::fmt::{self, Display, Formatter};

use oxrdf::Term;
use oxrdf::vocab::xsd;

use super::counts::MOST_COUNTED;
use super::{FoFormula, FoLine, FoProblem, FoTerm, Weakening};

/// A line of comment, which no text can end early.
pub fn comment(text: &str) -> String {
    format!("% {}\n", escaped(&text.replace('…', "..."), ""))
}

/// With Turtle's escapes for all but printable ASCII, and for the characters in `also`.
fn escaped(text: &str, also: &str) -> String {
    let escape = |it: char| match it {
        ' '..='~' if !also.contains(it) => it.into(),
        ..='\u{FFFF}' => format!("\\u{:04X}", u32::from(it)),
        _ => format!("\\U{:08X}", u32::from(it)),
    };
    text.chars().map(escape).collect()
}

impl Display for FoProblem {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&comment(&self.claim))?;
        for (weakening, places) in &self.weakened {
            write!(f, "%\n{}", comment(&format!("Weakened: {weakening}")))?;
            places.iter().try_for_each(|place| f.write_str(&comment(&format!("  {place}"))))?;
        }
        if self.weakened.is_empty() {
            f.write_str(&comment("Nothing is weakened."))?;
        }
        let mut number = 0;
        for line in &self.lines {
            match line {
                FoLine::Comment(text) => write!(f, "\n{}", comment(text))?,
                FoLine::Axiom(axiom) => {
                    number += 1;
                    writeln!(f, "fof(axiom_{number}, axiom, {axiom}).")?;
                }
            }
        }
        self.conjecture.iter().try_for_each(|it| writeln!(f, "\nfof(implied, conjecture, {it})."))
    }
}

impl Display for Weakening {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Classes => "rdfs:subClassOf* is a transitive relation, and maybe not the least.",
            Self::RepeatedPath => {
                "a repeated path is a transitive relation, and maybe not the least."
            }
            Self::Recursion => "a recursive shape is any solution of its definition.",
            Self::Terms => {
                "datatypes, orders, lengths, patterns and languages have only a few laws."
            }
            Self::LargeCount => {
                return write!(f, "counting beyond {MOST_COUNTED} only gives the smaller counts.");
            }
            Self::Opaque => "a query, or what is left out, is a relation without axioms.",
            Self::Paradox => "a cycle through negation may have no model, so nothing follows.",
            Self::Entailment => "the documents may infer different triples, so nothing follows.",
        })
    }
}

impl Display for FoTerm {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Nothing inside a term can pass for its end, so different terms have different texts.
        let inner = |text: &str| escaped(text, "\\\"<>");
        let text = match self {
            Self::Variable(number @ ..3) => return f.write_str(["X", "Y", "Z"][*number]),
            Self::Variable(number) => return write!(f, "V{}", number - 2),
            Self::Constant(Term::NamedNode(iri)) => format!("<{}>", inner(iri.as_str())),
            Self::Constant(Term::BlankNode(node)) => format!("_:{}", inner(node.as_str())),
            Self::Constant(Term::Literal(literal)) => {
                match (inner(literal.value()), literal.language()) {
                    (text, Some(tag)) => format!("\"{text}\"@{}", inner(tag)),
                    (text, None) if literal.datatype() == xsd::STRING => format!("\"{text}\""),
                    (text, None) => format!("\"{text}\"^^<{}>", inner(literal.datatype().as_str())),
                }
            }
        };
        // In double quotes it is a "distinct object", which equals no other.
        write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

impl Display for FoFormula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(relation, arguments) if arguments.is_empty() => f.write_str(relation),
            Self::Atom(relation, arguments) => write!(f, "{relation}({})", joined(arguments, ", ")),
            Self::Equal(one, other) => write!(f, "{one} = {other}"),
            Self::Not(inner) => match &**inner {
                Self::Equal(one, other) => write!(f, "{one} != {other}"),
                _ => write!(f, "~ {inner}"),
            },
            Self::And(parts) if parts.is_empty() => f.write_str("$true"),
            Self::Or(parts) if parts.is_empty() => f.write_str("$false"),
            Self::And(parts) => write!(f, "({})", joined(parts, " & ")),
            Self::Or(parts) => write!(f, "({})", joined(parts, " | ")),
            Self::Implies(sides) => write!(f, "({})", joined(&sides[..], " => ")),
            Self::Iff(sides) => write!(f, "({})", joined(&sides[..], " <=> ")),
            Self::ForAll(variables, body) => write!(f, "! [{}] : {body}", joined(variables, ", ")),
            Self::Exists(variables, body) => write!(f, "? [{}] : {body}", joined(variables, ", ")),
        }
    }
}

fn joined(parts: &[impl Display], separator: &str) -> String {
    parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}
