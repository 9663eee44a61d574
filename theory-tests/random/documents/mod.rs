//! Random documents, and pairs that are alike enough for implication to be in doubt.

mod beyond;

use fastrand::Rng;

use super::schema::{Description, Schema, Value};
use super::{CLASSES, LITERALS, MORE_CLASSES, NAMES, PREDICATES, chance, pick, tags};

/// Which part of SHACL a document may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    /// Classes, named nodes, the Boolean connectives, and "some" and "all" over predicates and
    /// their inverses, with recursion of any kind.
    Alcio,
    /// Every component, path form and target of SHACL Core.
    Core,
    /// Also queries that are trees.
    Trees,
    /// Also any other queries, what the validator leaves out, and constants that are easy to get wrong.
    Everything,
}

/// How deep blank shapes nest.
const DEPTH: u8 = 2;

const DATATYPES: [&str; 7] = [
    "xsd:integer",
    "xsd:string",
    "xsd:boolean",
    "xsd:decimal",
    "xsd:double",
    "xsd:date",
    "rdf:langString",
];
const KINDS: [&str; 6] = [
    "sh:IRI",
    "sh:Literal",
    "sh:BlankNode",
    "sh:BlankNodeOrIRI",
    "sh:BlankNodeOrLiteral",
    "sh:IRIOrLiteral",
];
const RANGES: [&str; 4] =
    ["sh:minInclusive", "sh:minExclusive", "sh:maxInclusive", "sh:maxExclusive"];
const BOUNDS: [&str; 8] = ["0", "1", "1", "2", "1.5", "1e0", "\"a\"", "\"2000-01-01\"^^xsd:date"];
const PATTERNS: [&str; 6] = ["\"a\"", "\"^a\"", "\"b$\"", "\"^[ab]$\"", "\"^[0-9]+$\"", "\"^.?$\""];
const LANGUAGES: [&str; 3] = ["\"en\"", "\"de\"", "\"en-GB\""];
/// The numbered shapes have no path, so they make no cycle of `sh:property` alone.
const PROPERTY_CYCLES: [&str; 3] = [
    ":loop sh:targetClass :A ; sh:path :p ; sh:property :loop .",
    ":loop sh:targetClass :A ; sh:path :p ; sh:property :loop ; sh:class :B ; sh:severity sh:Info .",
    ":loop sh:targetNode :a ; sh:path :p ; sh:property [ sh:path :q ; sh:property :loop ] .",
];

/// A random document with at least one target.
pub fn schema(rng: &mut Rng, fragment: Fragment) -> Schema {
    Generator::new(rng, fragment).schema()
}

/// Two documents. Most often the second is the first with a few changes.
pub fn pair(rng: &mut Rng, fragment: Fragment) -> [Schema; 2] {
    let mut generator = Generator::new(rng, fragment);
    let first = generator.schema();
    let mut second = first.clone();
    match generator.rng.u8(..10) {
        0 | 1 => second = generator.schema(),
        2 | 3 => generator.retarget(&mut second),
        _ => (0..generator.rng.u8(1..3)).for_each(|_| generator.mutate(&mut second)),
    }
    if generator.rng.bool() { [first, second] } else { [second, first] }
}

/// Each document favours a few features, since faults hide where two of them meet.
struct Generator<'r> {
    rng: &'r mut Rng,
    fragment: Fragment,
    shapes: usize,
    predicates: Vec<&'static str>,
    /// Out of a hundred.
    references: u8,
    inverses: u8,
    long_paths: u8,
    queries: u8,
    languages: u8,
    tags: Vec<String>,
    /// The features of Core that are in use, as numbers for [`Self::core_constraint`].
    features: Vec<u8>,
}

const FEATURES: u8 = 16;

fn term(text: impl ToString) -> Value {
    Value::Term(text.to_string())
}

impl<'r> Generator<'r> {
    fn new(rng: &'r mut Rng, fragment: Fragment) -> Self {
        let is_core = fragment != Fragment::Alcio;
        let is_everything = fragment == Fragment::Everything;
        let mut predicates = PREDICATES[..rng.usize(1..=2)].to_vec();
        if is_core && chance(rng, 15) {
            predicates.push("rdf:type");
            predicates.extend(rng.bool().then_some("rdfs:subClassOf"));
        }
        Self {
            shapes: rng.usize(1..=3),
            references: pick(rng, if is_core { &[0, 15, 40] } else { &[25, 45, 70] }),
            inverses: pick(rng, if is_core { &[0, 15, 40] } else { &[15, 35, 50] }),
            long_paths: if is_core { pick(rng, &[0, 0, 15, 50]) } else { 0 },
            features: (0..rng.u8(2..7)).map(|_| rng.u8(..FEATURES)).collect(),
            queries: match fragment {
                Fragment::Trees => pick(rng, &[20, 50]),
                Fragment::Everything => pick(rng, &[0, 0, 15, 40]),
                _ => 0,
            },
            languages: if is_everything { pick(rng, &[0, 0, 20, 70]) } else { 0 },
            tags: if is_everything { tags::family(rng) } else { Vec::new() },
            predicates,
            fragment,
            rng,
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        chance(self.rng, percent)
    }

    fn one_of(&mut self, choices: &[&str]) -> Value {
        term(pick(self.rng, choices))
    }

    fn predicate(&mut self) -> Value {
        term(pick(self.rng, &self.predicates))
    }

    fn is_core(&self) -> bool {
        self.fragment != Fragment::Alcio
    }

    /// Whether to draw from beyond Core this time.
    fn goes_beyond(&mut self, percent: u8) -> bool {
        self.fragment == Fragment::Everything && self.chance(percent)
    }

    fn draws_a_query(&mut self) -> bool {
        matches!(self.fragment, Fragment::Trees | Fragment::Everything) && self.chance(self.queries)
    }

    fn class(&mut self) -> Value {
        if self.goes_beyond(60) { self.one_of(&MORE_CLASSES) } else { self.one_of(&CLASSES) }
    }

    fn schema(&mut self) -> Schema {
        let shapes = (0..self.shapes).map(|_| self.constraints(DEPTH, false)).collect();
        let has_subclass = self.is_core() && self.chance(10);
        let mut extras = Vec::from_iter(has_subclass.then_some(":A rdfs:subClassOf :B ."));
        if self.is_core() && self.chance(8) {
            extras.push(pick(self.rng, &PROPERTY_CYCLES));
        }
        let extras = extras.into_iter().map(String::from).collect();
        let mut schema = Schema { shapes, stem: "s", extras };
        if matches!(self.fragment, Fragment::Trees | Fragment::Everything) {
            schema.extras.extend(self.declarations());
        }
        self.retarget(&mut schema);
        schema
    }

    fn retarget(&mut self, schema: &mut Schema) {
        for shape in &mut schema.shapes {
            shape.retain(|(predicate, _)| !predicate.starts_with("sh:target"));
        }
        for _ in 0..pick(self.rng, &[1, 1, 2, 2, 3]) {
            let target = self.target();
            schema.shapes[self.rng.usize(..self.shapes)].insert(0, target);
        }
    }

    fn target(&mut self) -> (&'static str, Value) {
        if self.draws_a_query() {
            return self.query_target();
        }
        match self.rng.u8(..10) {
            0..3 => ("sh:targetNode", self.constant(15)),
            3..7 => ("sh:targetClass", self.class()),
            7 | 8 => ("sh:targetSubjectsOf", self.predicate()),
            _ => ("sh:targetObjectsOf", self.predicate()),
        }
    }

    /// Drops something, adds something, or draws a nested shape anew.
    fn mutate(&mut self, schema: &mut Schema) {
        let place = self.rng.usize(..self.shapes);
        match self.rng.u8(..6) {
            0 | 1 => {
                let mut simpler = schema.simplifications();
                self.rng.shuffle(&mut simpler);
                if let Some(simpler) = simpler.into_iter().find(Schema::is_well_formed) {
                    *schema = simpler;
                }
            }
            2 => schema.shapes[place].insert(0, self.target()),
            _ => self.mutate_within(&mut schema.shapes[place], DEPTH),
        }
    }

    fn mutate_within(&mut self, shape: &mut Description, depth: u8) {
        let has_path = shape.iter().any(|(predicate, _)| *predicate == "sh:path");
        let place = self.rng.usize(..=shape.len());
        match shape.get_mut(place) {
            Some(("sh:path", path)) => *path = self.path(2),
            Some((predicate, count)) if predicate.ends_with("Count") && self.is_core() => {
                *count = term(self.rng.u8(..4));
            }
            Some((_, Value::Blank(inner))) => self.mutate_within(inner, depth.saturating_sub(1)),
            Some(("sh:or" | "sh:and" | "sh:xone", Value::List(members))) => {
                members.push(self.shape(depth.saturating_sub(1)));
            }
            Some((_, reference @ Value::Shape(_))) => *reference = self.shape(depth.min(1)),
            _ => self.add_constraint(shape, depth.min(1), has_path),
        }
    }

    fn constraints(&mut self, depth: u8, has_path: bool) -> Description {
        let mut shape = Vec::new();
        for _ in 0..pick(self.rng, if depth == DEPTH { &[1, 2, 2] } else { &[1, 1, 2] }) {
            self.add_constraint(&mut shape, depth, has_path);
        }
        shape
    }

    /// Most parameters may stand only once in a shape, so a repeated one is dropped.
    fn add_constraint(&mut self, shape: &mut Description, depth: u8, has_path: bool) {
        let constraint = match self.is_core() && self.chance(if has_path { 70 } else { 35 }) {
            _ if self.draws_a_query() => vec![self.query_constraint()],
            _ if self.goes_beyond(self.languages) => self.language_constraint(has_path),
            _ if self.goes_beyond(10) => vec![self.odd_constraint(depth, has_path)],
            true => self.core_constraint(depth, has_path),
            false if has_path => self.quantifier(depth),
            false => vec![self.connective(depth)],
        };
        let may_repeat = ["sh:property", "sh:node", "sh:not", "sh:or", "sh:and", "sh:class"];
        let clashes = |(new, _): &(&str, Value)| {
            !may_repeat.contains(new) && shape.iter().any(|(old, _)| old == new)
        };
        if !constraint.iter().any(clashes) {
            shape.extend(constraint);
        }
    }

    fn shape(&mut self, depth: u8) -> Value {
        match self.chance(self.references) {
            true => Value::Shape(self.rng.usize(..self.shapes)),
            false => Value::Blank(self.constraints(depth, false)),
        }
    }

    fn members(&mut self, depth: u8) -> Value {
        let count = pick(self.rng, &[2, 2, 2, 2, 2, 2, 3, 3, 1, 0]);
        Value::List((0..count).map(|_| self.shape(depth)).collect())
    }

    fn constant(&mut self, literals: u8) -> Value {
        match self.is_core() && self.chance(literals) {
            _ if self.goes_beyond(25) => self.odd_constant(),
            true => self.one_of(&LITERALS),
            false if self.predicates.contains(&"rdf:type") && self.rng.bool() => {
                self.one_of(&CLASSES)
            }
            false => self.one_of(&NAMES),
        }
    }

    fn connective(&mut self, depth: u8) -> (&'static str, Value) {
        let Some(inner) = depth.checked_sub(1) else {
            let named = Value::Shape(self.rng.usize(..self.shapes));
            return match (self.chance(self.references), self.rng.u8(..10)) {
                (true, 0..5) => ("sh:not", named),
                (true, _) => ("sh:node", named),
                (false, 0..5) => ("sh:class", self.class()),
                (false, 5..8) => ("sh:hasValue", self.constant(40)),
                (false, _) => ("sh:not", Value::Blank(vec![self.connective(0)])),
            };
        };
        match self.rng.u8(..20) {
            0..9 => ("sh:property", self.property(inner)),
            9..13 => ("sh:not", self.shape(inner)),
            // Now and then a disjunction costs no depth, so that its members can be rich.
            13 => ("sh:or", self.members(depth)),
            14..17 => ("sh:or", self.members(inner)),
            17 => ("sh:and", self.members(inner)),
            _ => self.connective(0),
        }
    }

    fn property(&mut self, depth: u8) -> Value {
        let mut shape = vec![("sh:path", self.path(2))];
        shape.extend(self.constraints(depth, true));
        Value::Blank(shape)
    }

    fn quantifier(&mut self, depth: u8) -> Description {
        match self.rng.u8(..20) {
            0..8 => {
                vec![
                    ("sh:qualifiedValueShape", self.shape(depth)),
                    ("sh:qualifiedMinCount", term(1)),
                ]
            }
            8..14 => vec![("sh:node", self.shape(depth))],
            14 | 15 => vec![self.connective(depth)],
            16 => vec![("sh:minCount", term(1))],
            17 => vec![("sh:maxCount", term(0))],
            18 => vec![("sh:hasValue", self.constant(40))],
            _ => {
                vec![
                    ("sh:qualifiedValueShape", self.shape(depth)),
                    ("sh:qualifiedMaxCount", term(0)),
                ]
            }
        }
    }

    fn path(&mut self, depth: u8) -> Value {
        let wrap = |form, inner| Value::Blank(vec![(form, inner)]);
        if depth == 0 || !self.chance(self.long_paths) {
            let predicate = self.predicate();
            return if self.chance(self.inverses) {
                wrap("sh:inversePath", predicate)
            } else {
                predicate
            };
        }
        let (first, second) = (self.path(depth - 1), self.path(depth - 1));
        match self.rng.u8(..9) {
            0 | 1 => Value::List(vec![first, second]),
            2 | 3 => wrap("sh:alternativePath", Value::List(vec![first, second])),
            4 | 5 => wrap("sh:zeroOrMorePath", first),
            6 => wrap("sh:oneOrMorePath", first),
            7 => wrap("sh:zeroOrOnePath", first),
            _ => wrap("sh:inversePath", first),
        }
    }

    fn core_constraint(&mut self, depth: u8, has_path: bool) -> Description {
        let feature = pick(self.rng, &self.features);
        if has_path && self.chance(35) {
            let bound = pick(self.rng, &["sh:minCount", "sh:maxCount"]);
            return vec![(bound, term(pick(self.rng, &[1, 1, 1, 2, 2, 3])))];
        }
        vec![match feature {
            0 | 1 if has_path => return self.qualified_count(depth),
            2 if has_path => ("sh:uniqueLang", term(true)),
            3 if has_path => {
                (pick(self.rng, &["sh:lessThan", "sh:lessThanOrEquals"]), self.one_of(&PREDICATES))
            }
            0 | 1 | 4 if depth > 0 => ("sh:xone", self.members(depth - 1)),
            2 | 5 => {
                let count = self.rng.usize(1..3);
                (
                    "sh:languageIn",
                    Value::List((0..count).map(|_| self.one_of(&LANGUAGES)).collect()),
                )
            }
            3 | 6 => (pick(self.rng, &RANGES), self.one_of(&BOUNDS)),
            7 => ("sh:equals", self.one_of(&PREDICATES)),
            8 => ("sh:disjoint", self.one_of(&PREDICATES)),
            9 => {
                let ignored = ["rdf:type", ":p", ":q"].into_iter().filter(|_| self.rng.bool());
                let ignored = Value::List(ignored.map(term).collect());
                return vec![("sh:closed", term(true)), ("sh:ignoredProperties", ignored)];
            }
            10 => {
                ("sh:in", Value::List((0..self.rng.u8(1..4)).map(|_| self.constant(60)).collect()))
            }
            11 => ("sh:nodeKind", self.one_of(&KINDS)),
            12 if self.chance(15) => {
                return vec![("sh:pattern", self.one_of(&PATTERNS)), ("sh:flags", term("\"i\""))];
            }
            12 => ("sh:pattern", self.one_of(&PATTERNS)),
            13 => (pick(self.rng, &["sh:minLength", "sh:maxLength"]), term(self.rng.u8(..3))),
            14 if self.chance(20) => ("sh:deactivated", term(true)),
            14 => ("sh:severity", self.one_of(&["sh:Warning", "sh:Info"])),
            _ => ("sh:datatype", self.one_of(&DATATYPES)),
        }]
    }

    fn qualified_count(&mut self, depth: u8) -> Description {
        let mut shape = vec![("sh:qualifiedValueShape", self.shape(depth))];
        let which = self.rng.u8(..5);
        shape.extend((which < 3).then(|| ("sh:qualifiedMinCount", term(self.rng.u8(1..3)))));
        shape.extend((which > 1).then(|| ("sh:qualifiedMaxCount", term(self.rng.u8(..3)))));
        shape.extend(self.chance(40).then(|| ("sh:qualifiedValueShapesDisjoint", term(true))));
        shape
    }
}
