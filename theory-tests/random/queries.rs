//! Random SPARQL over the vocabulary of the random documents. Some of it breaks a rule of SHACL.

use fastrand::Rng;
use shapeproof::terms::XSD;

use super::{NAMESPACE, chance, pick, trees};

const VARIABLES: [&str; 5] = ["?this", "?this", "?u", "?u", "?v"];
const CONSTANTS: [&str; 7] = ["[]", "[]", ":a", ":A", "1", "01", "'a'@en"];
const OPERATORS: [&str; 8] = ["=", "=", "!=", "!=", "<", "<=", ">", ">="];
const PREDICATES: [&str; 4] = [":p", ":p", ":q", "a"];
const PATHS: [&str; 14] = [
    ":p|:q",
    ":p*/:q?",
    "(:p?/:q*)|^:q",
    "(:p?)+",
    "^:p",
    ":p/:q",
    ":p/^:p",
    ":p*",
    ":q?",
    "^(:p|:q)+",
    "!:p",
    "?any",
    "rdfs:subClassOf",
    "a/rdfs:subClassOf*",
];

/// A `SELECT` query, as a string of Turtle.
pub fn select(rng: &mut Rng, is_target: bool, has_path: bool) -> String {
    if chance(rng, 30) {
        return trees::select(rng, is_target, has_path);
    }
    let mut writer = Writer { rng, is_bound: !is_target };
    let start = if has_path { "?this $PATH ?u ." } else { "" };
    let pattern = format!("{start} {}", writer.pattern(2));
    quoted(&writer.select(&pattern))
}

/// An `ASK` query, as a string of Turtle.
pub fn ask(rng: &mut Rng) -> String {
    if chance(rng, 30) {
        return trees::ask(rng);
    }
    let pattern = Writer { rng, is_bound: true }.pattern(1);
    quoted(&format!("ASK {{ {} }}", pattern.replace("?v", "?value")))
}

pub(super) fn quoted(query: &str) -> String {
    let rdfs = "http://www.w3.org/2000/01/rdf-schema#";
    let prefixes = format!("PREFIX : <{NAMESPACE}> PREFIX rdfs: <{rdfs}> PREFIX xsd: <{XSD}>");
    format!(r#""""{prefixes} {query} """"#)
}

struct Writer<'r> {
    rng: &'r mut Rng,
    /// Whether `?this` is bound beforehand, so that the query may not assign it.
    is_bound: bool,
}

impl Writer<'_> {
    fn variable(&mut self) -> &'static str {
        pick(self.rng, &VARIABLES)
    }

    fn assigned(&mut self) -> &'static str {
        if self.is_bound && chance(self.rng, 95) { "?w" } else { self.variable() }
    }

    fn end(&mut self) -> &'static str {
        if chance(self.rng, 25) { pick(self.rng, &CONSTANTS) } else { self.variable() }
    }

    fn expression(&mut self) -> String {
        let (one, other) = (self.variable(), self.variable());
        match self.rng.u8(..7) {
            0..3 => one.into(),
            3 => format!("STR({one})"),
            4 => format!("COALESCE({one}, {other})"),
            _ => pick(self.rng, &CONSTANTS[2..]).into(),
        }
    }

    fn condition(&mut self) -> String {
        let (variable, value) = (self.variable(), self.expression());
        match self.rng.u8(..16) {
            0..4 => format!("{variable} {} {value}", pick(self.rng, &OPERATORS)),
            4 | 5 => format!("!sameTerm({variable}, {value})"),
            6 => format!("sameTerm({variable}, {value})"),
            7 => format!("!BOUND({variable})"),
            8 => format!("!({})", self.condition()),
            9 => format!(
                "({}) {} ({})",
                self.condition(),
                pick(self.rng, &["&&", "||"]),
                self.condition()
            ),
            10 => format!("{variable} {} ({value}, :a)", pick(self.rng, &["IN", "NOT IN"])),
            11 => format!("DATATYPE({variable}) = xsd:{}", pick(self.rng, &["integer", "string"])),
            12 => format!("STRSTARTS(STR({variable}), {value})"),
            13 => pick(self.rng, &["?w", "?w = 1", "?n > 1", "?n = 0", "STR(?w) = '01'"]).into(),
            _ => trees::condition(self.rng, variable),
        }
    }

    /// Two values side by side, or one behind the other, and something that links them.
    fn pair(&mut self) -> String {
        let paths = [":p", ":p", ":p", ":q", ":q", "^:p", ":p|:q", ":p*"];
        let [one, other, third] = [(); 3].map(|()| pick(self.rng, &paths));
        let (start, [left, right]) = pick(
            self.rng,
            &[
                ("?this", ["?u", "?v"]),
                ("?this", ["?u", "?v"]),
                ("?u", ["?this", "?v"]),
                ("?u", ["?this", "?u"]),
            ],
        );
        let link = match self.rng.u8(..8) {
            0 => format!("{left} {third} {right} ."),
            1 => format!("FILTER NOT EXISTS {{ {left} {third} {right} }}"),
            2 | 3 => format!("FILTER (!sameTerm({left}, {right}))"),
            4 => format!("FILTER (!({left} {} {right}))", pick(self.rng, &OPERATORS)),
            _ => format!("FILTER ({left} {} {right})", pick(self.rng, &OPERATORS)),
        };
        let more = chance(self.rng, 30).then(|| format!("FILTER ({})", self.condition()));
        format!("?this {one} ?u . {start} {other} ?v . {link} {}", more.unwrap_or_default())
    }

    fn select(&mut self, pattern: &str) -> String {
        let (key, value, assigned) = (self.variable(), self.expression(), self.assigned());
        let (returned, modifiers) = match self.rng.u8(..if self.is_bound { 9 } else { 13 }) {
            0..3 => ("?this".into(), String::new()),
            3 => ("*".into(), String::new()),
            4 => {
                let slice = pick(self.rng, &["", "", "LIMIT 1", "LIMIT 0", "OFFSET 1"]);
                ("DISTINCT ?this".into(), format!("ORDER BY {key} {slice}"))
            }
            5 => ("?this (COUNT(*) AS ?n)".into(), "GROUP BY ?this".into()),
            6 => {
                let counted = pick(self.rng, &["*", "?u", "?v", "DISTINCT ?u", "DISTINCT ?v"]);
                let (operator, count) = (pick(self.rng, &OPERATORS), self.rng.u8(..3));
                let keys = pick(self.rng, &["?this", "?this", "?this ?u"]);
                (
                    "?this".into(),
                    format!("GROUP BY {keys} HAVING (COUNT({counted}) {operator} {count})"),
                )
            }
            7 => ("?this".into(), format!("GROUP BY ?this ({value} AS {assigned})")),
            8 => ("?this".into(), format!("VALUES {assigned} {{ :a UNDEF }}")),
            9 => (format!("({value} AS ?this)"), String::new()),
            10 => (format!("(COUNT({key}) AS ?this)"), String::new()),
            11 => (format!("({key} AS ?this)"), format!("GROUP BY {key}")),
            _ => ("?this".into(), format!("GROUP BY ({value} AS ?this)")),
        };
        format!("SELECT {returned} {{ {pattern} }} {modifiers}")
    }

    fn pattern(&mut self, depth: u8) -> String {
        if depth > 0 && chance(self.rng, 15) {
            return self.pair();
        }
        if depth == 0 || chance(self.rng, 30) {
            let paths = if chance(self.rng, 35) { &PATHS[..] } else { &PREDICATES[..] };
            let path = pick(self.rng, paths);
            return format!("{} {path} {} .", self.end(), self.end());
        }
        let (one, other) = (self.pattern(depth - 1), self.pattern(depth - 1));
        match self.rng.u8(..if self.is_bound { 13 } else { 14 }) {
            0..4 => format!("{one} {other}"),
            4 => format!("{{ {one} }} UNION {{ {other} }}"),
            5 => format!("{one} OPTIONAL {{ {other} }}"),
            6 => format!("{one} FILTER NOT EXISTS {{ {other} }}"),
            7 => format!("{one} FILTER EXISTS {{ {other} }}"),
            8 => format!("{one} FILTER ({})", self.condition()),
            9 => format!("{{ {one} BIND ({} AS {}) }} {other}", self.expression(), self.assigned()),
            10 => format!("{one} VALUES {} {{ :a 1 UNDEF }}", self.assigned()),
            11 => format!("{one} {{ {} }}", self.select(&other)),
            12 => {
                let graph = pick(self.rng, &["$shapesGraph", "?g", ":a"]);
                format!("{one} GRAPH {graph} {{ {other} }}")
            }
            _ => format!("{one} MINUS {{ {other} }}"),
        }
    }
}
