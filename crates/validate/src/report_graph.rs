//! A report in the standard's vocabulary.

use std::borrow::Cow;

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, TermRef, Triple};

use crate::{Cause, Report, ValidationResult};
use shapeproof_model::shapes::{Path, sh};

impl Report {
    /// The `sh:ValidationReport`, with the results below the threshold too. The triples are made as
    /// they are read: first those of the report's node, then those of one result after another.
    /// In a detailed report the causes follow, each once, as the `sh:detail` of what they explain.
    ///
    /// `message` is asked about the results that the document gives none.
    pub fn triples(
        &self,
        message: impl Fn(&ValidationResult) -> Option<Literal>,
    ) -> impl Iterator<Item = Triple> {
        let results = || self.results.iter().chain(&self.below_threshold);
        let causes = if self.is_detailed { &self.causes[..] } else { &[] };
        let details = || causes.iter().map(|cause| Cow::Owned(self.as_result(cause)));
        let stem = unused_label(results().map(Cow::Borrowed).chain(details()));
        let report = BlankNode::new_unchecked(&stem);
        let head = [
            Triple::new(report.clone(), rdf::TYPE, sh("ValidationReport")),
            Triple::new(report.clone(), sh("conforms"), Literal::from(self.conforms)),
        ];
        let node = move |index: usize| BlankNode::new_unchecked(format!("{stem}-{}", index + 1));
        let (link, count) = (node.clone(), results().count());
        let links = (0..count).map(move |it| Triple::new(report.clone(), sh("result"), link(it)));
        let heights = heights(causes);
        let all = results().map(Cow::Borrowed).chain(details()).enumerate();
        head.into_iter().chain(links).chain(all.flat_map(move |(index, result)| {
            let message = result.messages.is_empty().then(|| message(&result)).flatten();
            // Readers follow `sh:detail` to its end, so it closes no cycle.
            let height = index.checked_sub(count).map_or(u32::MAX, |cause| heights[cause]);
            let below = result.causes.iter().map(|id| id.0 as usize);
            let below = below.filter(|&cause| heights.get(cause).is_some_and(|&it| it < height));
            describe(&result, node(index), message, below.map(|cause| node(count + cause)))
        }))
    }
}

/// For each cause, when a depth-first search leaves it. Only an edge that closes a cycle leads to
/// one that is no lower.
fn heights(causes: &[Cause]) -> Vec<u32> {
    const OPEN: u32 = u32::MAX;
    let (mut heights, mut left) = (vec![0; causes.len()], 0);
    let mut pending: Vec<_> = (0..causes.len()).rev().map(|cause| (cause, false)).collect();
    while let Some((cause, is_leaving)) = pending.pop() {
        if is_leaving {
            left += 1;
            heights[cause] = left;
        } else if heights[cause] == 0 {
            heights[cause] = OPEN;
            pending.push((cause, true));
            pending.extend(causes[cause].causes.iter().map(|id| (id.0 as usize, false)));
        }
    }
    heights
}

/// A label with which no blank node of the data or the shapes begins.
fn unused_label<'r>(results: impl Iterator<Item = Cow<'r, ValidationResult>>) -> String {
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

fn describe(
    result: &ValidationResult,
    node: BlankNode,
    message: Option<Literal>,
    details: impl Iterator<Item = BlankNode>,
) -> Vec<Triple> {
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
        .chain(details.map(|detail| ("detail", Some(detail.into()))))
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
