//! Random queries that are trees, each of which the lowering must translate exactly.
//!
//! No variable has the name of a parameter, which would make it a constant and cut the tree in two.

use fastrand::Rng;

use super::queries::quoted;
use super::{chance, pick};

const EDGES: [&str; 6] = [":p", ":p", ":p", ":q", ":q", "^:p"];
const PATHS: [&str; 8] =
    [":p|:q", ":p/:q", ":p+", ":q*", ":p?", ":p*/:q*", "a", "a/rdfs:subClassOf*"];
/// The end of an optional edge, and what is counted.
const COUNTED: [(&str, &str); 6] = [
    ("?end", "?end"),
    ("?end", "?end"),
    ("?end", "*"),
    (":a", "*"),
    ("?end", "?this"),
    ("?end", "DISTINCT ?this"),
];
const OPERATORS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];
const TERMS: [&str; 8] = [":a", ":b", ":A", "1", "01", "'a'", "'a'@en", "true"];
const BOUNDS: [&str; 13] = [
    "0",
    "1",
    "1",
    "-1",
    "1.5",
    "1e0",
    "'1'^^xsd:int",
    "'NaN'^^xsd:double",
    "'a'",
    "true",
    "'2000-01-01'^^xsd:date",
    "'a'^^:unknown",
    ":a",
];

/// A `SELECT` query, as a string of Turtle.
pub fn select(rng: &mut Rng, is_target: bool, has_path: bool) -> String {
    let mut writer = TreeWriter { rng, variables: 0 };
    let (edge, count) = (pick(writer.rng, &EDGES), writer.count());
    let query = match writer.rng.u8(..12) {
        _ if has_path => format!("{{ ?this $PATH ?value . {} }}", writer.about("?value", 1)),
        0 => format!(
            "{{ ?this {edge} ?end FILTER ({}) }} GROUP BY ?this HAVING (COUNT(*) {count})",
            condition(writer.rng, "?end")
        ),
        1 if !is_target => {
            let (end, counted) = pick(writer.rng, &COUNTED);
            format!(
                "{{ OPTIONAL {{ ?this {edge} {end} }} }} GROUP BY ?this HAVING (COUNT({counted}) {count})"
            )
        }
        2 => format!(
            "{{ ?this {edge} ?end . {} }} GROUP BY ?this HAVING (COUNT(DISTINCT ?end) {count})",
            writer.about("?end", 1)
        ),
        3 if is_target => format!("{{ VALUES ?this {{ :a :b 1 }} {} }}", writer.about("?this", 1)),
        _ if is_target => format!("{{ {} {} }}", writer.link("?this", 1), writer.about("?this", 1)),
        _ => format!("{{ {} }}", writer.about("?this", 2)),
    };
    quoted(&format!("SELECT ?this {query}"))
}

/// An `ASK` query, as a string of Turtle.
pub fn ask(rng: &mut Rng) -> String {
    let mut writer = TreeWriter { rng, variables: 0 };
    let about_focus = if chance(writer.rng, 20) { writer.about("?this", 0) } else { String::new() };
    quoted(&format!("ASK {{ {} {about_focus} }}", writer.about("?value", 1)))
}

/// A filter on one variable, which is true, false or an error.
pub fn condition(rng: &mut Rng, it: &str) -> String {
    let text = if rng.bool() { format!("STR({it})") } else { it.into() };
    let (equality, operator) = (pick(rng, &OPERATORS[..2]), pick(rng, &OPERATORS));
    match rng.u8(..22) {
        0..4 => format!("{it} {operator} {}", pick(rng, &BOUNDS)),
        4 => format!("{} {operator} {it}", pick(rng, &BOUNDS)),
        5 => format!("{it} {equality} {}", pick(rng, &TERMS)),
        6 => format!("sameTerm({it}, {})", pick(rng, &TERMS)),
        7 => {
            let members: Vec<_> = (0..rng.u8(..3)).map(|_| pick(rng, &TERMS)).collect();
            format!("{it} {} ({})", pick(rng, &["IN", "NOT IN"]), members.join(", "))
        }
        8 => format!("{}({it})", pick(rng, &["isIRI", "isBlank", "isLiteral", "isNumeric"])),
        9 => format!("LANG({it}) {equality} '{}'", pick(rng, &["en", "en-gb", "de", ""])),
        10 => format!("langMatches(LANG({it}), '{}')", pick(rng, &["en", "EN-gb", "*"])),
        11 => format!("STRLEN({text}) {operator} {}", rng.i8(-1..3)),
        12 => format!("REGEX({text}, {})", pick(rng, &["'^a'", "'b$'", "'^A', 'i'", "'^.$'"])),
        13 => {
            let function = pick(rng, &["STRSTARTS", "STRENDS", "CONTAINS"]);
            format!("{function}({text}, '{}')", pick(rng, &["a", "1", ".", ""]))
        }
        14 => format!("STR({it}) {equality} '{}'", pick(rng, &["a", "1", "01", "A"])),
        15 => format!("DATATYPE({it}) {equality} {}", pick(rng, &["xsd:string", ":unknown"])),
        16 => pick(rng, &["BOUND(?unbound)", "?unbound = 1", "isIRI(?unbound)", "true"]).into(),
        17 | 18 => format!("!({})", condition(rng, it)),
        19 | 20 => {
            format!(
                "({}) {} ({})",
                condition(rng, it),
                pick(rng, &["&&", "||"]),
                condition(rng, it)
            )
        }
        _ => format!("IF({}, {}, false)", condition(rng, it), condition(rng, it)),
    }
}

struct TreeWriter<'r> {
    rng: &'r mut Rng,
    variables: usize,
}

impl TreeWriter<'_> {
    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("?x{}", self.variables)
    }

    fn count(&mut self) -> String {
        format!("{} {}", pick(self.rng, &OPERATORS), self.rng.u8(..3))
    }

    /// Patterns that bind the variable by their first triple.
    fn link(&mut self, it: &str, depth: u8) -> String {
        let (next, edge) = (self.variable(), pick(self.rng, &EDGES));
        let path = if chance(self.rng, 25) { pick(self.rng, &PATHS) } else { edge };
        match self.rng.u8(..12) {
            0 => format!("{it} a {} .", pick(self.rng, &[":A", ":B"])),
            1 => format!("{it} {path} {} .", pick(self.rng, &TERMS)),
            2 => format!("{it} {path} [] ."),
            3 => format!("{next} {path} {it} . {}", self.about(&next, depth)),
            4 => format!("{it} :p {next} ; {edge} {next} . {}", self.about(&next, depth)),
            5 => format!("{it} {edge} {next} FILTER NOT EXISTS {{ {it} :q {next} }}"),
            6 => {
                let (twin, filter) = (self.variable(), condition(self.rng, &next));
                format!(
                    "{it} {edge} {next}, {twin} FILTER (!sameTerm({next}, {twin}) && ({filter}))"
                )
            }
            _ => format!("{it} {path} {next} . {}", self.about(&next, depth)),
        }
    }

    /// Patterns and filters for a group in which the variable is bound.
    fn about(&mut self, it: &str, depth: u8) -> String {
        let filter = format!("FILTER ({})", condition(self.rng, it));
        let Some(depth) = depth.checked_sub(1) else {
            return if chance(self.rng, 70) { filter } else { String::new() };
        };
        let (link, next) = (self.link(it, depth), self.variable());
        match self.rng.u8(..14) {
            0 | 1 => filter,
            2 => format!("{link} {}", self.about(it, depth)),
            3 => format!("{{ {link} }} UNION {{ {} }}", self.link(it, depth)),
            4..7 => format!("FILTER NOT EXISTS {{ {link} }}"),
            7 => format!("FILTER (EXISTS {{ {link} }} || {})", condition(self.rng, it)),
            8 | 9 => {
                let (edge, test) = (pick(self.rng, &EDGES), condition(self.rng, &next));
                let test = pick(self.rng, &["!BOUND(?)", "!BOUND(?) || TEST", "TEST"])
                    .replace('?', &next)
                    .replace("TEST", &test);
                format!(
                    "OPTIONAL {{ {it} {edge} {next} . {} }} FILTER ({test})",
                    self.about(&next, depth)
                )
            }
            10 => format!("BIND ({it} AS {next}) FILTER ({})", condition(self.rng, &next)),
            _ => link,
        }
    }
}
