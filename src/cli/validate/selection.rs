//! The flags that say what is validated: `--shape`, `--focus` and `--background`.

use clap::Args;
use oxrdf::{Literal, NamedNode, Term};

use crate::cli::CliError;
use crate::rdf::{self, Graph, Prefixes, ReadOptions};
use crate::shapes::{Document, Selector, ShapeId};
use crate::validate::GoalSelection;

/// The schemes that a node may have without angle brackets, though no `//` follows them.
const BARE_SCHEMES: [&str; 6] = ["urn", "mailto", "tel", "tag", "did", "file"];

#[derive(Args, Debug)]
pub(super) struct SelectionFlags {
    /// Use only this shape's targets, or with --focus hold the node to it; may be repeated
    #[arg(long, value_name = "S")]
    shape: Vec<String>,
    /// Validate only this node, written as in Turtle; may be repeated
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    focus: Vec<String>,
    /// Triples that paths and sh:class see, and that give no focus nodes; may be repeated
    #[arg(long, value_name = "PATH")]
    pub(super) background: Vec<String>,
}

impl SelectionFlags {
    pub(super) fn ignores_targets(&self) -> bool {
        !self.shape.is_empty() && !self.focus.is_empty()
    }

    /// Refuses a shape with which nothing could fail, whatever the data.
    pub(super) fn shapes(&self, document: &Document) -> Result<Vec<ShapeId>, CliError> {
        let find = |name: &String| {
            let shape = document.find_shape(name)?;
            if document[shape].deactivated {
                Err(CliError::Usage(format!("the shape {name} is deactivated")))
            } else if self.focus.is_empty() && document[shape].targets.is_empty() {
                Err(CliError::Usage(format!(
                    "the shape {name} has no target; --focus names a node"
                )))
            } else {
                Ok(shape)
            }
        };
        self.shape.iter().map(find).collect()
    }

    /// The IRIs of `sh:targetNode`, and those of `--focus` that can be told before the data is read.
    pub(super) fn named_nodes(&self, document: &Document) -> Vec<NamedNode> {
        let targets = document.shapes.iter().flat_map(|shape| &shape.targets);
        let targeted = targets.filter_map(|target| match &target.selector {
            Selector::Node(term) => Some(term.clone()),
            _ => None,
        });
        let chosen = self.focus.iter().filter_map(|name| term(name, &document.prefixes));
        targeted.chain(chosen).filter_map(|term| term.try_into().ok()).collect()
    }

    /// `graph` was read from `data` and then from the background. Of `prefixes`, the first that make
    /// a name one of its nodes are used.
    pub(super) fn selection(
        &self,
        shapes: Vec<ShapeId>,
        graph: &Graph,
        (data, options): (&[&str], &ReadOptions),
        prefixes: [&Prefixes; 2],
    ) -> Result<GoalSelection, CliError> {
        let node = |name: &String| {
            let readings: Vec<_> = prefixes.iter().filter_map(|it| term(name, it)).collect();
            let bare = NamedNode::new_unchecked(name).into();
            let is_known = |term: &&Term| graph.terms().id(term.as_ref()).is_some();
            let known = readings.iter().chain([&bare]).find(is_known);
            known.or(readings.first()).cloned().ok_or_else(|| {
                CliError::Usage(format!(
                    "--focus {name} is no <IRI>, literal, blank node or name with a known prefix"
                ))
            })
        };
        let mut background = 0;
        if !self.background.is_empty() {
            let data = rdf::sources(data, options)?;
            let is_data = |file: &str| data.iter().any(|source| *source.name == *file);
            let shares = rdf::shares_of_files(graph).skip_while(|(file, _)| is_data(file));
            background = shares.map(|(_, triples)| triples).sum();
        }
        let nodes = self.focus.iter().map(node).collect::<Result<_, _>>()?;
        Ok(GoalSelection { shapes, nodes, background })
    }
}

/// A term as Turtle or a report in JSON writes it.
fn term(text: &str, prefixes: &Prefixes) -> Option<Term> {
    if let Ok(term) = text.parse() {
        return Some(term);
    }
    if let Some((string, datatype)) = text.rsplit_once("^^") {
        let string: Literal = string.parse().ok()?;
        return Some(Literal::new_typed_literal(string.value(), prefixes.expand(datatype)?).into());
    }
    let (scheme, rest) = text.split_once(':')?;
    let bare = || NamedNode::new(text).ok();
    let iri = match rest.starts_with("//") {
        true => bare(),
        false => {
            prefixes.expand(text).or_else(|| bare().filter(|_| BARE_SCHEMES.contains(&scheme)))
        }
    };
    iri.map(Term::from)
}
