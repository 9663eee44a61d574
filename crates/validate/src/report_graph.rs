//! A report in the standard's vocabulary.

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, TermRef, Triple};

use crate::{Report, ValidationResult};
use shapeproof_model::shapes::{Path, sh};

impl Report {
    /// The `sh:ValidationReport`, with the results below the threshold too. The triples are made as
    /// they are read: first those of the report's node, then those of one result after another.
    ///
    /// `message` is asked about the results that the document gives none.
    pub fn triples(
        &self,
        message: impl Fn(&ValidationResult) -> Option<Literal>,
    ) -> impl Iterator<Item = Triple> {
        let results = || self.results.iter().chain(&self.below_threshold).zip(1..);
        let stem = unused_label(results().map(|(result, _)| result));
        let report = BlankNode::new_unchecked(&stem);
        let head = [
            Triple::new(report.clone(), rdf::TYPE, sh("ValidationReport")),
            Triple::new(report.clone(), sh("conforms"), Literal::from(self.conforms)),
        ];
        let node = move |number: usize| BlankNode::new_unchecked(format!("{stem}-{number}"));
        let link = node.clone();
        let links = results()
            .map(move |(_, number)| Triple::new(report.clone(), sh("result"), link(number)));
        head.into_iter().chain(links).chain(results().flat_map(move |(result, number)| {
            let message = result.messages.is_empty().then(|| message(result)).flatten();
            describe(result, node(number), message)
        }))
    }
}

/// A label with which no blank node of the data or the shapes begins.
fn unused_label<'r>(results: impl Iterator<Item = &'r ValidationResult>) -> String {
    let mut stem = String::from("report");
    for result in results {
        let source = [Some(&result.source.shape), result.source.constraint.as_ref()];
        let source = source.into_iter().flatten().map(|node| node.as_ref().into());
        let data = [Some(&result.focus_node), result.value.as_ref()]
            .into_iter()
            .flatten()
            .map(|term| Term::as_ref(term));
        for term in data.chain(source) {
            while matches!(term, TermRef::BlankNode(blank) if blank.as_str().starts_with(&stem)) {
                stem.push('_');
            }
        }
    }
    stem
}

fn describe(result: &ValidationResult, node: BlankNode, message: Option<Literal>) -> Vec<Triple> {
    let mut paths = PathWriter { stem: node.as_str(), nodes: 0, triples: Vec::new() };
    let source = &result.source;
    let fields = [
        ("focusNode", Some(Term::clone(&result.focus_node))),
        ("resultPath", result.path.as_ref().map(|path| paths.write(path))),
        ("value", result.value.as_deref().cloned()),
        ("resultSeverity", Some(source.severity.clone().into())),
        ("sourceConstraintComponent", Some(source.component.clone().into())),
        ("sourceConstraint", source.constraint.clone().map(Term::from)),
        ("sourceShape", Some(source.shape.clone().into())),
    ];
    let messages = result.messages.iter().cloned().chain(message);
    let messages = messages.map(|message| ("resultMessage", Some(message.into())));
    let fields = fields
        .into_iter()
        .chain(messages)
        .filter_map(|(name, value)| Some(Triple::new(node.clone(), sh(name), value?)));
    let class = Triple::new(node.clone(), rdf::TYPE, sh("ValidationResult"));
    std::iter::once(class).chain(fields).chain(paths.triples).collect()
}

/// Writes a path as SHACL does, with blank nodes whose labels begin with `stem`.
struct PathWriter<'a> {
    stem: &'a str,
    nodes: usize,
    triples: Vec<Triple>,
}

impl PathWriter<'_> {
    fn write(&mut self, path: &Path) -> Term {
        let (name, inner) = match path {
            Path::Predicate(iri) => return iri.clone().into(),
            Path::Sequence(members) => return self.list(members),
            Path::Alternative(members) => ("alternativePath", self.list(members)),
            Path::Inverse(inner) => ("inversePath", self.write(inner)),
            Path::ZeroOrMore(inner) => ("zeroOrMorePath", self.write(inner)),
            Path::OneOrMore(inner) => ("oneOrMorePath", self.write(inner)),
            Path::ZeroOrOne(inner) => ("zeroOrOnePath", self.write(inner)),
        };
        self.node([(sh(name), inner)])
    }

    fn list(&mut self, members: &[Path]) -> Term {
        members.iter().rev().fold(rdf::NIL.into(), |rest, member| {
            let first = self.write(member);
            self.node([(rdf::FIRST.into(), first), (rdf::REST.into(), rest)])
        })
    }

    fn node<const N: usize>(&mut self, fields: [(NamedNode, Term); N]) -> Term {
        self.nodes += 1;
        let node = NamedOrBlankNode::from(BlankNode::new_unchecked(format!(
            "{}-{}",
            self.stem, self.nodes
        )));
        self.triples
            .extend(fields.map(|(predicate, object)| Triple::new(node.clone(), predicate, object)));
        node.into()
    }
}
