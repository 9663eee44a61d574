//! Certificates, and their text.
//!
//! ```text
//! shapeproof certificate 1
//! implies
//! proof 8
//! premise -6 -7 : :
//! propagation 5 -5 : :
//! count 6 -8 : 8 -6 : 2
//! propagation -7 -8 : : 1 3
//! end
//! ```
//!
//! Formulas and steps are numbered from 1. The number after `proof` says how many formulas the
//! checker makes of the documents, and the certificate's own come after those. So nothing in it
//! can be read as a shape, a premise or a goal.

use std::fmt;
use std::str::FromStr;

use crate::logic::{Approximant, Induction, Prop};
use crate::thesis::ThesisKind;

const HEADING: &str = "shapeproof certificate";
/// It covers the steps, and the order in which the checker makes the formulas of a document.
const VERSION: &str = "1";

const KINDS: [(&str, ThesisKind); 4] = [
    ("implies", ThesisKind::Implied),
    ("equiv", ThesisKind::Equivalent),
    ("sat", ThesisKind::Unsatisfiable),
    ("diff", ThesisKind::Compatible),
];

const PRINCIPLES: [(&str, Principle); 11] = [
    ("premise", Principle::Premise),
    ("conjunction", Principle::Conjunction),
    ("definition", Principle::Definition),
    ("law", Principle::Law),
    ("terms", Principle::Terms),
    ("symmetry", Principle::Symmetry),
    ("propagation", Principle::Propagation),
    ("count", Principle::Count),
    ("hypothesis", Principle::Hypothesis),
    ("induction", Principle::Induction),
    ("conclusion", Principle::Conclusion),
];

/// A proof that a separate checker can follow. It displays as its text, and parses from that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    #[doc(hidden)]
    pub kind: ThesisKind,
    /// One for each part of the thesis.
    #[doc(hidden)]
    pub proofs: Vec<Proof>,
}

/// The proof of one implication.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    /// How many formulas the documents and the queries give.
    pub known: u32,
    /// Pairs of names that are bisimilar.
    pub same: Vec<[u32; 2]>,
    /// The queries that the expert is to translate, by their places in the encoding.
    pub queries: Vec<u32>,
    pub abbreviations: Vec<Abbreviation>,
    pub steps: Vec<ProofStep>,
}

/// One more formula, made of earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abbreviation {
    pub connective: Connective,
    pub operands: Vec<Prop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Swap,
    AtLeast(u64),
    Reach,
    Within(Approximant),
}

/// One step: a clause, and why it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProofStep {
    pub principle: Principle,
    pub clause: Vec<Prop>,
    /// The formulas that the principle is applied to.
    pub about: Vec<Prop>,
    /// Earlier steps, by their places.
    pub from: Vec<u32>,
}

/// The kinds of step. The module `check` says what each asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Principle {
    Premise,
    Conjunction,
    Definition,
    Law,
    Terms,
    Symmetry,
    Propagation,
    Count,
    Hypothesis,
    Induction,
    Conclusion,
}

/// A text is no certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {fault}")]
#[non_exhaustive]
pub struct Malformed {
    /// It counts from 1.
    pub line: usize,
    /// What is wrong there.
    pub fault: &'static str,
}

impl ThesisKind {
    /// The command that asks the question.
    pub fn command(self) -> &'static str {
        word_for(&KINDS, self)
    }
}

impl Proof {
    /// How many numbers it has.
    pub(crate) fn size(&self) -> usize {
        let steps =
            self.steps.iter().map(|it| 1 + it.clause.len() + it.about.len() + it.from.len());
        steps.chain(self.abbreviations.iter().map(|it| 1 + it.operands.len())).sum()
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let props = |props: &[Prop]| -> String {
            let sign = |it: Prop| if it.is_positive() { "" } else { "-" };
            props.iter().map(|&it| format!(" {}{}", sign(it), it.index() + 1)).collect()
        };
        writeln!(f, "{HEADING} {VERSION}\n{}", self.kind.command())?;
        for proof in &self.proofs {
            writeln!(f, "proof {}", proof.known)?;
            proof.same.iter().try_for_each(|[a, b]| writeln!(f, "same {} {}", a + 1, b + 1))?;
            proof.queries.iter().try_for_each(|place| writeln!(f, "query {}", place + 1))?;
            for Abbreviation { connective, operands } in &proof.abbreviations {
                match connective {
                    Connective::And => write!(f, "and"),
                    Connective::Swap => write!(f, "swap"),
                    Connective::AtLeast(count) => write!(f, "at-least {count}"),
                    Connective::Reach => write!(f, "reach"),
                    Connective::Within(Approximant { induction, is_strict }) => {
                        let word = if *is_strict { "below" } else { "up-to" };
                        write!(f, "{word} {} {}", induction.number, induction.priority)
                    }
                }?;
                writeln!(f, "{}", props(operands))?;
            }
            for ProofStep { principle, clause, about, from } in &proof.steps {
                let from: String = from.iter().map(|step| format!(" {}", step + 1)).collect();
                let word = word_for(&PRINCIPLES, *principle);
                writeln!(f, "{word}{} :{} :{from}", props(clause), props(about))?;
            }
        }
        writeln!(f, "end")
    }
}

impl FromStr for Certificate {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Self, Malformed> {
        let mut lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
        match lines.next().and_then(|line| line.strip_prefix(HEADING)).map(str::trim) {
            Some(VERSION) => {}
            Some(_) => {
                return Err(Malformed { line: 1, fault: "this version reads format 1 only" });
            }
            None => return Err(Malformed { line: 1, fault: "it is no shapeproof certificate" }),
        }
        let kind = lines.next().and_then(|line| meaning_of(&KINDS, line));
        let kind =
            kind.ok_or(Malformed { line: 2, fault: "expected implies, equiv, sat or diff" })?;
        let (mut proofs, mut has_ended, mut line) = (Vec::new(), false, 2);
        for text in lines {
            line += 1;
            match text {
                "" => {}
                _ if has_ended => return Err(Malformed { line, fault: "text follows the end" }),
                "end" => has_ended = true,
                _ => read_line(text, &mut proofs).map_err(|fault| Malformed { line, fault })?,
            }
        }
        let certificate = has_ended.then_some(Self { kind, proofs });
        certificate.ok_or(Malformed { line, fault: "the certificate is cut off" })
    }
}

type Parsing<T> = Result<T, &'static str>;

fn read_line(line: &str, proofs: &mut Vec<Proof>) -> Parsing<()> {
    let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
    let words = &mut rest.split_ascii_whitespace();
    if word == "proof" {
        proofs.push(Proof { known: number(words.next())?, ..Proof::default() });
        return words.next().map_or(Ok(()), |_| Err("the line has too many numbers"));
    }
    let proof = proofs.last_mut().ok_or("expected a line that starts with `proof`")?;
    let made = proof.known as usize + proof.abbreviations.len();
    if let Some(principle) = meaning_of(&PRINCIPLES, word) {
        let mut parts = rest.splitn(3, ':').map(str::split_ascii_whitespace);
        let mut part = || parts.next().ok_or("a step has three parts, with colons between them");
        let (clause, about) = (props(part()?, made)?, props(part()?, made)?);
        let from = part()?.map(|it| place(Some(it))).collect::<Parsing<Vec<_>>>()?;
        if from.iter().any(|&step| step as usize >= proof.steps.len()) {
            return Err("the step rests on itself or on a later one");
        }
        proof.steps.push(ProofStep { principle, clause, about, from });
        return Ok(());
    }
    let connective = match word {
        "same" | "query" => {
            match word {
                "same" => proof.same.push([place(words.next())?, place(words.next())?]),
                _ => proof.queries.push(place(words.next())?),
            }
            return words.next().map_or(Ok(()), |_| Err("the line has too many numbers"));
        }
        "and" => Connective::And,
        "swap" => Connective::Swap,
        "at-least" => Connective::AtLeast(number(words.next())?),
        "reach" => Connective::Reach,
        "below" | "up-to" => {
            let (number, priority) = (number(words.next())?, number(words.next())?);
            let induction = Induction { number, priority };
            Connective::Within(Approximant { induction, is_strict: word == "below" })
        }
        _ => return Err("the line starts with an unknown word"),
    };
    proof.abbreviations.push(Abbreviation { connective, operands: props(words, made)? });
    Ok(())
}

fn number<N: FromStr>(word: Option<&str>) -> Parsing<N> {
    word.and_then(|word| word.parse().ok()).ok_or("a number is missing, or out of range")
}

fn place(word: Option<&str>) -> Parsing<u32> {
    let number: u32 = number(word)?;
    (1..1 << 31).contains(&number).then(|| number - 1).ok_or("a number is out of range")
}

fn props<'t>(words: impl Iterator<Item = &'t str>, made: usize) -> Parsing<Vec<Prop>> {
    let prop = |word: &str| match place(Some(word.strip_prefix('-').unwrap_or(word)))? {
        index if index as usize >= made => Err("a formula is used before it is made"),
        index => Ok(Prop::at(index).signed(!word.starts_with('-'))),
    };
    words.map(prop).collect()
}

fn word_for<T: PartialEq>(table: &[(&'static str, T)], meaning: T) -> &'static str {
    table.iter().find(|row| row.1 == meaning).expect("the table has every value").0
}

fn meaning_of<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|row| row.0 == word).map(|row| row.1)
}
