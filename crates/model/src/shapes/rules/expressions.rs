//! Reading node expressions, and the functions that they call.

use std::sync::Arc;

use oxrdf::vocab::xsd;
use rustc_hash::FxHashMap;
use spargebra::Query;

use super::{NodeExpression, SparqlFunction};
use crate::rdf::{SourceNode, Statement};
use crate::shapes::paths::whole_path;
use crate::shapes::reader::{Fault, Reader, Reading};
use crate::shapes::sparql::read_pre_bound;
use crate::shapes::templates::Template;
use crate::shapes::vocabulary::{self, Property};
use crate::shapes::{Sparql, sh};
use crate::terms::XSD;

/// Every stage recurses over expressions, and one that uses a part twice is twice as large.
const MAX_DEPTH: usize = 64;
const MAX_PARTS: usize = 1_000;

#[derive(Default)]
pub struct NodeExpressionReader {
    functions: FxHashMap<SourceNode, Arc<SparqlFunction>>,
    ancestors: Vec<SourceNode>,
    parts: usize,
}

impl NodeExpressionReader {
    /// The expression that is a statement's object.
    pub fn read(&mut self, reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<NodeExpression> {
        (self.ancestors, self.parts) = (Vec::new(), 0);
        let expression = self.nested(reader, at);
        reader.spend(self.parts, at)?;
        expression
    }

    fn nested(&mut self, reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<NodeExpression> {
        let term = &reader.index.graph[at.object];
        self.parts += 1;
        if reader.index.local(at.object) == Some("this") {
            return Ok(NodeExpression::Focus);
        } else if !term.is_blank_node() {
            return Ok(NodeExpression::Constant(term.clone()));
        } else if self.ancestors.contains(&at.object) {
            return Err(Fault::IllFormed("a node expression contains itself".into()));
        } else if self.ancestors.len() >= MAX_DEPTH || self.parts > MAX_PARTS {
            return Err(Fault::Unsupported(format!(
                "a node expression may be nested {MAX_DEPTH} deep and have {MAX_PARTS} parts, at most"
            )));
        }
        self.ancestors.push(at.object);
        let expression = self.compound(reader, at);
        self.ancestors.pop();
        expression
    }

    fn compound(&mut self, reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<NodeExpression> {
        let index = reader.index;
        let is_operator = |name: &&str| vocabulary::property(name) != Some(Property::Annotation);
        let mut operators: Vec<_> = (index.graph.about(at.object))
            .filter_map(|it| Some((index.local(it.predicate).filter(is_operator)?, it)))
            .collect();
        operators.sort_by_key(|&(name, _)| (name == "nodes", name));
        let mut input = |nodes: &[(&str, &Statement)]| match nodes {
            [(_, nodes)] => self.nested(reader, nodes).map(Box::new),
            _ => Ok(Box::new(NodeExpression::Focus)),
        };
        match &operators[..] {
            [("path", path), nodes @ ..] if matches!(nodes, [] | [("nodes", _)]) => {
                Ok(NodeExpression::Path(input(nodes)?, whole_path(reader, path)?))
            }
            [("filterShape", shape), nodes @ ..] if matches!(nodes, [] | [("nodes", _)]) => {
                Ok(NodeExpression::Filter(input(nodes)?, reader.shape(shape)?))
            }
            [("union", list)] => self.members(reader, list).map(NodeExpression::Union),
            [("intersection", list)] => match self.members(reader, list)? {
                members if members.is_empty() => Err(reader.expected(list, "two or more members")),
                members => Ok(NodeExpression::Intersection(members)),
            },
            [] => self.call(reader, at),
            _ => {
                let names: Vec<_> = operators.iter().map(|it| index.show(it.1.predicate)).collect();
                let names = names.join(" and ");
                Err(Fault::Unsupported(format!("a node expression with {names} cannot be run")))
            }
        }
    }

    fn members(
        &mut self,
        reader: &mut Reader<'_, '_>,
        list: &Statement,
    ) -> Reading<Vec<NodeExpression>> {
        reader.members(list)?.iter().map(|member| self.nested(reader, member)).collect()
    }

    fn call(&mut self, reader: &mut Reader<'_, '_>, at: &Statement) -> Reading<NodeExpression> {
        let index = reader.index;
        let mut lists = index.graph.about(at.object).filter(|it| index.looks_like_list(it.object));
        let (Some(call), None, false) =
            (lists.next(), lists.next(), index.looks_like_list(at.object))
        else {
            return Err(reader.expected(at, "a node expression"));
        };
        let function = match self.functions.get(&call.predicate) {
            Some(known) => known.clone(),
            None => Arc::new(read_function(reader, call.predicate)?),
        };
        self.functions.insert(call.predicate, function.clone());
        let arguments = self.members(reader, call)?;
        if arguments.len() > function.parameters.len() {
            let name = index.show(call.predicate);
            return Err(Fault::IllFormed(format!("{name} has fewer parameters than arguments")));
        }
        Ok(NodeExpression::Call(function, arguments))
    }
}

fn read_function(reader: &mut Reader<'_, '_>, node: SourceNode) -> Reading<SparqlFunction> {
    let (index, name) = (reader.index, reader.index.show(node));
    let refuse = |fault: &str| Err(Fault::IllFormed(format!("the function {name} {fault}")));
    let text = match [index.values(node, "select"), index.values(node, "ask")].concat()[..] {
        [] => return Err(Fault::Unsupported(format!("{name} is no function in SPARQL"))),
        [text] => text,
        _ => return refuse("has more than one query"),
    };
    let (template, declarations) = (Template::new(index, node), index.values(node, "parameter"));
    let mut parameters = Vec::new();
    for (parameter, declaration) in template.parameters.into_iter().zip(declarations) {
        let order = order_of(reader, declaration.object)?;
        parameters.extend(parameter.variable.map(|it| (order, it, parameter.is_optional)));
    }
    if parameters.len() < declarations.len() {
        return refuse("has a parameter whose sh:path names no variable");
    }
    parameters.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
    let names: Vec<_> = parameters.iter().map(|it| it.1.as_str()).collect();
    let (query, survey) = read_pre_bound(reader, text, &names)?;
    let is_ask = index.iri(text.predicate) == Some(sh("ask"));
    let result = match (&query, survey.projection.as_deref()) {
        (Query::Ask { .. }, _) if is_ask => None,
        (Query::Select { .. }, Some([result])) if !is_ask => Some(result.clone()),
        _ => return refuse("needs an ASK, or a SELECT that returns one variable"),
    };
    Ok(SparqlFunction {
        parameters: parameters.into_iter().map(|it| (it.1, it.2)).collect(),
        body: Sparql::new(query, survey, Vec::new(), Vec::new()).into(),
        result,
    })
}

/// The `sh:order` of a shape, a rule or a parameter.
pub fn order_of(reader: &mut Reader<'_, '_>, node: SourceNode) -> Reading<f64> {
    const WHAT: &str = "a number";
    let Some(at) = reader.at_most_one(node, "order")? else { return Ok(0.0) };
    let literal = reader.index.literal(at.object).ok_or_else(|| reader.expected(at, WHAT))?;
    let order = literal.value().trim().parse().ok().filter(|order: &f64| !order.is_nan());
    let order = order.ok_or_else(|| reader.expected(at, WHAT))?;
    if literal.datatype() == xsd::STRING || !literal.datatype().as_str().starts_with(XSD) {
        reader.take_reading(at, &reader.mismatch(at, WHAT), &format!("it is read as {order}"));
    }
    // Minus zero must sort as zero.
    Ok(order + 0.0)
}
