//! The parts of the SHACL 1.2 draft that are shorthand for SHACL Core.
//!
//! Each is spelt out in blank shapes, so no later stage needs to know of it. The outermost of those
//! keeps the [`Shorthand`], by which reports name the constraint as it was written.

use indexmap::{IndexMap, IndexSet};
use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, rdfs};

use super::index::ShapeIndex;
use super::paths::whole_path;
use super::reader::{CurrentShape, Reader, Reading};
use super::sparql::own_query;
use super::vocabulary::{NODE_KINDS, component_of, sh};
use super::{Component, Opaque, OpaqueKind, Path, Qualified, ShapeId, Shorthand};
use crate::rdf::{SourceNode, Statement};
use crate::terms::{Filter, Kinds, Pattern};

const IRI: Kinds = Kinds { iri: true, blank: false, literal: false };
const LITERAL: Kinds = Kinds { iri: false, blank: false, literal: true };
const LINE_BREAK: &str = "[\u{c}\r\n\u{b}]";

/// Whether the statement is one that [`read_shorthand`] reads. SHACL 1.0 gives none of them a meaning.
pub fn is_shorthand(index: &ShapeIndex<'_>, name: &str, at: &Statement) -> bool {
    let is_blank = index.graph[at.object].is_blank_node();
    match name {
        "class" | "datatype" | "nodeKind" => is_blank && index.looks_like_list(at.object),
        "equals" | "disjoint" | "lessThan" | "lessThanOrEquals" => is_blank,
        _ => matches!(name, "someValue" | "singleLine" | "rootClass"),
    }
}

pub fn read_shorthand(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
    name: &str,
    at: &Statement,
) -> Reading<Option<Component>> {
    let component = match name {
        "class" | "datatype" => {
            let member = |iri| match name {
                "class" => Component::Class(iri),
                _ => Component::Filter(Filter::Datatype(iri)),
            };
            let members = iris(reader, at)?.into_iter();
            Component::Or(members.map(|iri| reader.add_shape(at, None, [member(iri)])).collect())
        }
        "nodeKind" => Component::Filter(Filter::Kind(node_kinds(reader, at)?)),
        "someValue" => {
            let wanted = reader.shape(at)?;
            let wanted = reader.add_shape(at, None, [Component::Node(wanted)]);
            if shape.path.is_some() { some_value(wanted) } else { whole(wanted) }
        }
        "singleLine" if !reader.boolean(at)? => return Ok(None),
        "singleLine" => {
            let pattern = Pattern::new(LINE_BREAK, "").expect("the pattern is valid");
            let broken = [Filter::Kind(LITERAL), Filter::Pattern(pattern)].map(Component::Filter);
            Component::Not(reader.add_shape(at, None, broken))
        }
        "rootClass" => {
            let up = Path::ZeroOrMore(Path::Predicate(rdfs::SUB_CLASS_OF.into()).into());
            let roots = iris(reader, at)?;
            let below = Component::Property(leads_to(reader, at, up, roots));
            whole(reader.add_shape(at, None, [Component::Filter(Filter::Kind(IRI)), below]))
        }
        _ => return pair(reader, shape, name, at).map(Some),
    };
    Ok(Some(written_as(reader, component, name, at)))
}

/// `sh:closed sh:ByTypes`: a node may have the predicates of some type, and each only if it has such
/// a type.
pub fn closed_by_types(
    reader: &mut Reader<'_, '_>,
    at: &Statement,
    ignored: Vec<NamedNode>,
) -> Reading<[Component; 2]> {
    let mut allowed: IndexSet<NamedNode> = [rdf::TYPE.into()].into_iter().chain(ignored).collect();
    let key = Vec::from_iter(allowed.clone());
    if let Some(known) = reader.closed_by_types.get(&key) {
        return Ok(known.clone());
    }
    let mut conditions = Vec::new();
    for (predicate, types) in types_by_predicate(reader.index) {
        reader.spend(types.len(), at)?;
        if allowed.insert(predicate.clone()) {
            let path = Some(Path::Predicate(predicate));
            let unused = reader.add_shape(at, path, [Component::MaxCount(0)]);
            let typed = leads_to(reader, at, Path::Predicate(rdf::TYPE.into()), types);
            conditions.push(Component::Or(vec![unused, typed]));
        }
    }
    let by_types = whole(reader.add_shape(at, None, conditions));
    let both = [
        Component::Closed(allowed.into_iter().collect()),
        written_as(reader, by_types, "closed", at),
    ];
    reader.closed_by_types.insert(key, both.clone());
    Ok(both)
}

/// The draft's `collectProperties`, turned round.
fn types_by_predicate(index: &ShapeIndex<'_>) -> IndexMap<NamedNode, Vec<NamedNode>> {
    let (graph, classes) = (index.graph, index.classes());
    let node_shapes = index.instances_of(&[sh("NodeShape"), sh("ShapeClass")]);
    let mut targeting = IndexMap::<SourceNode, Vec<SourceNode>>::new();
    for at in graph.with_predicate(sh("targetClass").as_ref()) {
        targeting.entry(at.object).or_default().push(at.subject);
    }
    let mut types: Vec<_> = index.shapes.keys().chain(&classes).copied().collect();
    types.sort_unstable();
    types.dedup();
    let mut by_predicate = IndexMap::<_, Vec<_>>::new();
    for (start, class) in types.into_iter().filter_map(|node| Some((node, index.iri(node)?))) {
        let (mut reached, mut next) = (IndexSet::from([start]), 0);
        while let Some(&node) = reached.get_index(next) {
            next += 1;
            let properties = index.values(node, "property").iter();
            let paths = properties.flat_map(|property| index.values(property.object, "path"));
            for predicate in paths.filter_map(|path| index.iri(path.object)) {
                by_predicate.entry(predicate).or_default().push(class.clone());
            }
            if classes.contains(&node) {
                reached.extend(graph.values(node, rdfs::SUB_CLASS_OF).map(|at| at.object));
                reached.extend(targeting.get(&node).into_iter().flatten());
            }
            if node_shapes.contains(&node) {
                reached.extend(index.values(node, "node").iter().map(|at| at.object));
            }
        }
    }
    by_predicate
}

/// A pair whose other side is a longer path is a query. If it says the same as a pair of Core with
/// the sides swapped, it mentions that one, and proofs use it.
fn pair(
    reader: &mut Reader<'_, '_>,
    shape: CurrentShape<'_>,
    name: &str,
    at: &Statement,
) -> Reading<Component> {
    let other = whole_path(reader, at)?;
    let own = shape.path.map(|path| format!("$this {path} ?value ."));
    let theirs = format!("$this {other} ?value .");
    let order = |own, less| {
        format!("{own} $this {other} ?other FILTER(!COALESCE(?value {less} ?other, false))")
    };
    let body = match (name, own) {
        ("equals", Some(own)) => format!(
            "{{ {own} FILTER NOT EXISTS {{ {theirs} }} }} UNION {{ {theirs} FILTER NOT EXISTS {{ {own} }} }}"
        ),
        ("equals", None) => format!(
            "{{ FILTER NOT EXISTS {{ $this {other} $this }} }} UNION {{ {theirs} FILTER(!sameTerm(?value, $this)) }}"
        ),
        ("disjoint", Some(own)) => format!("{own} {theirs}"),
        ("disjoint", None) => format!("$this {other} $this"),
        ("lessThan", Some(own)) => order(own, "<"),
        (_, Some(own)) => order(own, "<="),
        (_, None) => return Err(shape.needs_path(name).expect_err("it has no path")),
    };
    let swapped = match (name, shape.path) {
        ("equals", Some(Path::Predicate(own))) => Some(Component::Equals(own.clone())),
        ("disjoint", Some(Path::Predicate(own))) => Some(Component::Disjoint(own.clone())),
        _ => None,
    };
    let text = format!("SELECT DISTINCT $this ?value ?other WHERE {{ {body} }}");
    let kind = OpaqueKind::Sparql(own_query(&text)?.into());
    let mentions = Vec::from_iter(swapped.map(|it| reader.add_shape(at, Some(other), [it])));
    Ok(Component::Opaque(Opaque { component: component_of(name), meaning: text, mentions, kind }))
}

/// An IRI, or a list of them.
fn iris(reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<Vec<NamedNode>> {
    match reader.index.iri(at.object) {
        Some(only) => Ok(vec![only]),
        None => reader.members(at)?.iter().map(|member| reader.iri(member)).collect(),
    }
}

/// No data that can be read has a triple term.
fn node_kinds(reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<Kinds> {
    let mut all = Kinds { iri: false, blank: false, literal: false };
    for member in reader.members(at)? {
        let name = reader.index.local(member.object);
        match NODE_KINDS.iter().find(|(kind, _)| name == Some(kind)) {
            Some((_, Kinds { iri, blank, literal })) => {
                all = Kinds {
                    iri: all.iri | iri,
                    blank: all.blank | blank,
                    literal: all.literal | literal,
                }
            }
            None if name == Some("TripleTerm") => {}
            None => return Err(reader.expected(&member, "node kinds")),
        }
    }
    Ok(all)
}

/// Like `sh:node`, but reports take it as one constraint, where they would list those of the shape.
fn whole(shape: ShapeId) -> Component {
    Component::Or(vec![shape])
}

fn some_value(shape: ShapeId) -> Component {
    Component::QualifiedMinCount(Qualified { shape, siblings: Vec::new() }, 1)
}

/// The shape of the nodes from which the path leads to one of the IRIs.
fn leads_to(
    reader: &mut Reader<'_, '_>,
    at: &Statement,
    path: Path,
    ends: Vec<NamedNode>,
) -> ShapeId {
    let listed = Filter::In(ends.into_iter().map(Into::into).collect());
    let end = reader.add_shape(at, None, [Component::Filter(listed)]);
    reader.add_shape(at, Some(path), [some_value(end)])
}

fn written_as(
    reader: &mut Reader<'_, '_>,
    core: Component,
    name: &str,
    at: &Statement,
) -> Component {
    let index = reader.index;
    let value = match index.list(at.object) {
        Ok(members) => {
            let members: String = members.iter().map(|it| index.show(it.object) + " ").collect();
            format!("( {members})")
        }
        Err(_) => index.show(at.object),
    };
    if let Some(&outermost) = core.shapes().first() {
        reader.added_mut(outermost).shorthand = Some(Shorthand { parameter: name.into(), value });
    }
    core
}
