//! A document as a tree of Turtle, which can be printed, shuffled and shrunk.

use std::fmt;

use fastrand::Rng;
use shapeproof::shapes::{DiagnosticKind, Document, parse_turtle};

use super::PREFIXES;

/// The predicates and objects of one subject.
pub type Description = Vec<(&'static str, Value)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Term(String),
    /// A named shape, by its place in the schema.
    Shape(usize),
    Blank(Description),
    List(Vec<Value>),
}

/// Named shapes `:s0`, `:s1`, …, each with all that is nested in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    pub(super) shapes: Vec<Description>,
    /// What comes before the number in a shape's name.
    pub(super) stem: &'static str,
    /// Other statements.
    pub(super) extras: Vec<String>,
}

impl Schema {
    /// Reads the schema as a user's file is read.
    pub fn document(&self, name: &str) -> Document {
        parse_turtle(name, &format!("{PREFIXES}{self}"))
            .unwrap_or_else(|error| panic!("{error} in\n{self}"))
    }

    /// Whether it is read with no complaint about its syntax.
    pub fn is_well_formed(&self) -> bool {
        let is_ill_formed =
            |kind: &DiagnosticKind| matches!(kind, DiagnosticKind::IllFormed { .. });
        parse_turtle("a.ttl", &format!("{PREFIXES}{self}"))
            .is_ok_and(|document| !document.diagnostics.iter().any(|it| is_ill_formed(&it.kind)))
    }

    /// The same meaning, with other names for the shapes and everything in another order.
    pub fn disguised(&self, rng: &mut Rng) -> Self {
        let mut places: Vec<usize> = (0..self.shapes.len()).collect();
        rng.shuffle(&mut places);
        let mut shapes = self.shapes.clone();
        for (shape, &place) in self.shapes.iter().zip(&places) {
            shapes[place] = shape.clone();
            disguise(&mut shapes[place], &places, rng);
        }
        Self { shapes, stem: "t", extras: self.extras.clone() }
    }

    /// Every schema that is one step simpler.
    pub fn simplifications(&self) -> Vec<Self> {
        let mut simpler = Vec::new();
        for (place, shape) in self.shapes.iter().enumerate() {
            let emptied = (shape.len() > 1).then(Vec::new);
            for description in emptied.into_iter().chain(simpler_descriptions(shape)) {
                let mut schema = self.clone();
                schema.shapes[place] = description;
                simpler.push(schema);
            }
        }
        simpler.extend(without_one(&self.extras).map(|extras| Self { extras, ..self.clone() }));
        simpler
    }

    /// Simplifies schemas for as long as `still_fails`. One that is well-formed stays so.
    pub fn shrink(mut schemas: Vec<Self>, still_fails: impl Fn(&[Self]) -> bool) -> Vec<Self> {
        let step = |schemas: &[Self]| {
            let changes = schemas.iter().enumerate().flat_map(|(place, schema)| {
                schema.simplifications().into_iter().map(move |simpler| (place, simpler))
            });
            let was_well_formed: Vec<_> = schemas.iter().map(Self::is_well_formed).collect();
            let mut trials = changes
                .filter(|(place, simpler)| !was_well_formed[*place] || simpler.is_well_formed())
                .map(|(place, simpler)| {
                    [&schemas[..place], &[simpler], &schemas[place + 1..]].concat()
                });
            trials.find(|trial| still_fails(trial))
        };
        while let Some(simpler) = step(&schemas) {
            schemas = simpler;
        }
        schemas
    }

    fn write(&self, value: &Value) -> String {
        match value {
            Value::Term(term) => term.clone(),
            Value::Shape(place) => format!(":{}{place}", self.stem),
            Value::Blank(description) => {
                let pairs =
                    description.iter().map(|(p, value)| format!("{p} {}", self.write(value)));
                format!("[ {} ]", pairs.collect::<Vec<_>>().join(" ; "))
            }
            Value::List(members) => {
                let members: Vec<_> = members.iter().map(|member| self.write(member)).collect();
                format!("( {} )", members.join(" "))
            }
        }
    }
}

/// Turtle, without the prefixes.
impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, shape) in self.shapes.iter().enumerate() {
            write!(f, ":{}{place} a sh:NodeShape", self.stem)?;
            for (predicate, value) in shape {
                write!(f, " ;\n    {predicate} {}", self.write(value))?;
            }
            writeln!(f, " .")?;
        }
        self.extras.iter().try_for_each(|statement| writeln!(f, "{statement}"))
    }
}

fn disguise(description: &mut Description, places: &[usize], rng: &mut Rng) {
    fn visit(value: &mut Value, places: &[usize], rng: &mut Rng) {
        match value {
            Value::Term(_) => {}
            Value::Shape(place) => *place = places[*place],
            Value::Blank(description) => disguise(description, places, rng),
            Value::List(members) => {
                members.iter_mut().for_each(|member| visit(member, places, rng));
                rng.shuffle(members);
            }
        }
    }
    rng.shuffle(description);
    // The order of a sequence path matters.
    for (_, value) in description.iter_mut().filter(|(predicate, _)| *predicate != "sh:path") {
        visit(value, places, rng);
    }
}

fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|place| [&items[..place], &items[place + 1..]].concat())
}

fn simpler_descriptions(description: &Description) -> Vec<Description> {
    let mut simpler: Vec<_> = without_one(description).collect();
    for (place, (predicate, value)) in description.iter().enumerate() {
        for value in simpler_values(value) {
            let mut changed = description.clone();
            changed[place] = (predicate, value);
            simpler.push(changed);
        }
    }
    simpler
}

fn simpler_values(value: &Value) -> Vec<Value> {
    match value {
        Value::Term(_) | Value::Shape(_) => Vec::new(),
        Value::Blank(description) => {
            let is_nested = |(predicate, value): &&(&str, Value)| {
                predicate.ends_with("Path")
                    || *predicate != "sh:path" && !matches!(value, Value::Term(_))
            };
            let nested = description.iter().filter(is_nested).flat_map(|(_, value)| match value {
                Value::List(members) => members.clone(),
                other => vec![other.clone()],
            });
            nested.chain(simpler_descriptions(description).into_iter().map(Value::Blank)).collect()
        }
        Value::List(members) => {
            let mut simpler = members.clone();
            simpler.extend(without_one(members).map(Value::List));
            for (place, member) in members.iter().enumerate() {
                for member in simpler_values(member) {
                    let list = [&members[..place], &[member], &members[place + 1..]].concat();
                    simpler.push(Value::List(list));
                }
            }
            simpler
        }
    }
}
