//! The filters against the standards, and the theory against the filters.

mod patterns;
mod pool;
mod properties;
mod theory;
mod values;

use oxrdf::{Literal, NamedNode, Term};

use shapeproof::terms::datatype::XSD;
use shapeproof::terms::{Comparison, Filter, Kinds, Pattern};

fn xsd(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{XSD}{name}"))
}

/// Reads `text^datatype`, `text@tag`, or a plain string.
fn literal(short: &str) -> Literal {
    match (short.rsplit_once('^'), short.rsplit_once('@')) {
        (Some((text, datatype)), _) => Literal::new_typed_literal(text, xsd(datatype)),
        (_, Some((text, tag))) => Literal::new_language_tagged_literal(text, tag).unwrap(),
        _ => Literal::new_simple_literal(short),
    }
}

/// Reads `<iri>` or a literal.
fn term(short: &str) -> Term {
    match short.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        Some(iri) => NamedNode::new(iri).unwrap().into(),
        None => literal(short).into(),
    }
}

/// Reads a condition such as `type integer`, `not >= 5^integer` or `match ^a+$`.
fn condition(short: &str) -> (Filter, bool) {
    if let Some(rest) = short.strip_prefix("not ") {
        return (condition(rest).0, false);
    }
    let (name, value) = short.split_once(' ').unwrap();
    let filter = match name {
        "kind" => {
            let [iri, blank, literal] = ["iri", "blank", "literal"].map(|it| value.contains(it));
            Filter::Kind(Kinds { iri, blank, literal })
        }
        "type" if value.contains(':') => Filter::Datatype(NamedNode::new(value).unwrap()),
        "type" => Filter::Datatype(xsd(value)),
        "<" => Filter::Range(Comparison::Less, literal(value)),
        "<=" => Filter::Range(Comparison::LessOrEqual, literal(value)),
        ">=" => Filter::Range(Comparison::GreaterOrEqual, literal(value)),
        ">" => Filter::Range(Comparison::Greater, literal(value)),
        "min" => Filter::MinLength(value.parse().unwrap()),
        "max" => Filter::MaxLength(value.parse().unwrap()),
        "match" => Filter::Pattern(Pattern::new(value, "").unwrap()),
        "languages" => Filter::LanguageIn(value.split(' ').map(String::from).collect()),
        "tag" => Filter::Language(value.into()),
        "in" => Filter::In(value.split(' ').map(term).collect()),
        _ => panic!("no such condition: {short}"),
    };
    (filter, true)
}

/// Reads conditions that are separated by `; `.
fn conditions(short: &str) -> Vec<(Filter, bool)> {
    short.split("; ").filter(|it| !it.is_empty()).map(condition).collect()
}

fn meets(term: &Term, conditions: &[(Filter, bool)]) -> bool {
    conditions.iter().all(|(filter, holds)| filter.try_accepts(term.as_ref()) == Ok(*holds))
}
