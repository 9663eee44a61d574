//! Shapes and constraints in short, much as they are written.

use oxrdf::{LiteralRef, NamedOrBlankNode, Term};

use crate::shapes::{Component, Document, OpaqueKind, Selector, ShapeId, Sparql};

/// How many members of a list, or constraints of a blank shape, are spelt out.
const SHOWN: usize = 3;

/// How many characters a rendering may have, if it can be cut.
const LONGEST: usize = 100;

/// How much of a constraint is spelt out.
#[derive(Clone, Copy)]
struct Detail {
    /// Levels of blank shapes.
    depth: usize,
    /// Members of a list of shapes.
    members: usize,
}

/// A shape's name, or what is in its brackets.
pub fn shape(document: &Document, id: ShapeId) -> String {
    fitted(|detail| shape_within(document, id, detail))
}

/// A constraint, with what is in the brackets of the blank shapes that it mentions.
pub fn constraint(document: &Document, component: &Component) -> String {
    fitted(|detail| constraint_within(document, component, detail))
}

/// The fullest rendering that is short enough, or else the start of the barest.
fn fitted(render: impl Fn(Detail) -> String) -> String {
    let fits = |text: &String| text.chars().count() <= LONGEST;
    let render = |(depth, members)| render(Detail { depth, members });
    let fullest = [(2, SHOWN + 1), (1, SHOWN + 1), (1, 2)].into_iter().map(render).find(fits);
    fullest.unwrap_or_else(|| shortened(render((1, 1))))
}

/// Cuts a list of terms between its members, or a long string anywhere. A name stays whole.
fn shortened(text: String) -> String {
    // The first two spaces follow the parameter and the bracket.
    let spaces = text.char_indices().take(LONGEST).filter(|(_, c)| *c == ' ');
    match spaces.skip(2).last() {
        Some((end, _)) if text.ends_with(" )") && !text.contains('[') => {
            format!("{} … )", &text[..end])
        }
        _ if text.ends_with('"') => text.chars().take(LONGEST).chain("…\"".chars()).collect(),
        _ => text,
    }
}

/// The nodes that a target selects: "instances of ex:Person".
pub fn selected(document: &Document, selector: &Selector) -> String {
    let name = |term: Term| document.prefixes.term(&term);
    match selector {
        Selector::Node(node) => name(node.clone()),
        Selector::Class(class) => format!("instances of {}", name(class.clone().into())),
        Selector::SubjectsOf(predicate) => {
            format!("subjects of {}", name(predicate.clone().into()))
        }
        Selector::ObjectsOf(predicate) => format!("objects of {}", name(predicate.clone().into())),
        Selector::Opaque(it) if let Some(condition) = it.condition() => {
            format!("the nodes that conform to {}", shape(document, condition))
        }
        Selector::Opaque(_) => "the nodes of an sh:target".into(),
    }
}

/// "a", "a and b", "a, b, c and 4 more".
pub(crate) fn enumeration(items: impl IntoIterator<Item = String>) -> String {
    enumeration_with_rest(items, 0)
}

/// An [`enumeration`] of some items, and of `rest` more that are not given.
pub(crate) fn enumeration_with_rest(
    items: impl IntoIterator<Item = String>,
    rest: usize,
) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(SHOWN + 1).collect();
    let more = items.count() + rest;
    match shown.pop() {
        None => String::new(),
        Some(only) if shown.is_empty() => only,
        Some(last) if more == 0 => format!("{} and {last}", shown.join(", ")),
        Some(_) => format!("{} and {} more", shown.join(", "), more + 1),
    }
}

/// A word as a shell has to be given it.
pub(crate) fn argument(word: &str) -> String {
    match word.chars().all(|c| c.is_alphanumeric() || "-_./:=#".contains(c)) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// "1 value", "2 values".
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn shape_within(document: &Document, id: ShapeId, detail: Detail) -> String {
    let shape = &document[id];
    if let NamedOrBlankNode::NamedNode(iri) = &shape.node {
        return document.prefixes.term(iri);
    }
    let path = shape.path.iter().map(|p| format!("sh:path {}", p.display(&document.prefixes)));
    let shown = if detail.depth == 0 { 0 } else { SHOWN - 1 };
    let constraints = shape.constraints.iter().take(shown);
    let constraints = constraints.map(|c| {
        constraint_within(document, &c.component, Detail { depth: detail.depth - 1, ..detail })
    });
    let rest = (shape.constraints.len() > shown).then(|| "…".into());
    let parts: Vec<_> = path.chain(constraints).chain(rest).collect();
    if parts.is_empty() { "[]".into() } else { format!("[ {} ]", parts.join(" ; ")) }
}

fn constraint_within(document: &Document, component: &Component, detail: Detail) -> String {
    let shape = |id: &ShapeId| shape_within(document, *id, detail);
    let list = |ids: &[ShapeId]| {
        let shown: String = ids.iter().take(detail.members).map(|id| shape(id) + " ").collect();
        format!("( {shown}{})", if ids.len() > detail.members { "… " } else { "" })
    };
    match component {
        _ if component.shorthand(document).is_some() => component.display(document),
        Component::Not(id) => format!("sh:not {}", shape(id)),
        Component::Node(id) => format!("sh:node {}", shape(id)),
        Component::Property(id) => format!("sh:property {}", shape(id)),
        Component::And(ids) => format!("sh:and {}", list(ids)),
        Component::Or(ids) => format!("sh:or {}", list(ids)),
        Component::Xone(ids) => format!("sh:xone {}", list(ids)),
        Component::Opaque(opaque) => {
            let text = component.display(document);
            let name = text.trim_end_matches(" …");
            match &opaque.kind {
                OpaqueKind::IllFormed => format!("an ill-formed {name}"),
                OpaqueKind::Sparql(query) if let Some(title) = title(document, query) => {
                    format!("{name} {title}")
                }
                _ => name.into(),
            }
        }
        _ => component.display(document),
    }
}

/// What tells a query from others: its name, or else its message without the links in it.
fn title(document: &Document, query: &Sparql) -> Option<String> {
    if let Some(NamedOrBlankNode::NamedNode(name)) = &query.source {
        return Some(document.prefixes.term(name));
    }
    let words = query.messages.first()?.value().split(' ').filter(|word| !word.contains("://"));
    let message = words.collect::<Vec<_>>().join(" ");
    (!message.is_empty()).then(|| LiteralRef::new_simple_literal(&message).to_string())
}
